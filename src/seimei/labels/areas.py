"""Which areas are parts of others, by their names and codes."""

from __future__ import annotations

import functools
import re
from collections.abc import Mapping, Sequence

from seimei.labels.area_codes import are_different_codes
from seimei.labels.marks import is_unknown
from seimei.labels.sexes import is_total
from seimei.labels.spelling import squeezed

Area = Mapping[str, str | int]
"""Its `area`, `area_code` and `region`, as far as a file gives them."""
AREA_KEYS = ("area_code", "region", "area")
_WHOLE_COUNTRY = frozenset({"全国", "全国計", "national", "wholecountry", "allareas"})
_GROUPS_OF_TOWNS = ("郡", "市部", "郡部", "区部", "市計", "町村計", "保健所", "医療圏")
_PREFECTURE_NAME = re.compile(r"\d*_?(北海道|東京都|\D{1,4}[府県])")
_PREFECTURE_CODE = re.compile(r"\d?[1-9]000|[1-9]0000|\d\d000\d")


@functools.lru_cache(maxsize=2**15)
def is_whole(label: object) -> bool:
    """Whether a label stands for all the others, as 全国 or the code 00000 does."""
    word = squeezed(label)
    return is_total(word) or word in _WHOLE_COUNTRY or (len(word) > 1 and set(word) == {"0"})


def are_different_areas(key: str, one: object, other: object) -> bool:
    """Whether two files' labels under one of `AREA_KEYS` show that they mean different areas."""
    if key == "area_code":
        return are_different_codes(one, other)
    if key == "region":
        first, second = (_PREFECTURE_NAME.fullmatch(squeezed(label)) for label in (one, other))
        return bool(first and second and first[1] != second[1])
    # One file may put the prefecture's name before the city's, and another not.
    short, long = sorted([str(one), str(other)], key=len)
    return not (long.endswith(short) or (is_whole(one) and is_whole(other)))


def parents_of(areas: Sequence[Area]) -> dict[int, int]:
    """For each area that is part of a listed one, the position of that one.

    Japan's five-digit codes nest: a ward in its city, and a municipality in its prefecture.
    """
    codes = [str(area.get("area_code", "")) for area in areas]
    names = [squeezed(area.get("area", "")) for area in areas]
    is_japanese = not all(name.isascii() for name in names) or not any(names)
    if is_japanese and all(code.isdecimal() and len(code) <= 6 for code in codes):
        # A sixth digit is a check digit.
        width = max(5, *map(len, codes))
        codes = [code.zfill(width)[:5] for code in codes]
    else:
        codes = [""] * len(areas)
    position = {code: i for i, code in enumerate(codes) if code}
    wholes = [i for i, area in enumerate(areas) if any(map(is_whole, area.values()))]
    regions = {areas[i]["region"]: i for i in wholes if not is_whole(areas[i].get("region", "total"))}
    top = next((i for i in wholes if i not in regions.values()), None)
    if top is not None:
        # A prefecture that stands among its own towns must not be added to the nation beside them.
        for i, area in enumerate(areas):
            if "region" in area and names[i] == squeezed(area["region"]) and is_prefecture(area):
                regions.setdefault(area["region"], i)
    cities = sorted(code for code, i in position.items() if code[2] == "1" and not names[i].endswith("区"))
    parents = {}
    for i, (area, code, name) in enumerate(zip(areas, codes, names, strict=True)):
        above = [position.get(f"{code[:2]}000"), regions.get(area.get("region", "")), top]
        if code[2:3] == "1" and name.endswith("区"):
            above[:0] = [position[city] for city in reversed(cities) if f"{code[:3]}00" <= city < code]
        parent = next((at for at in above if at is not None and at != i), None)
        # A county repeats its towns and villages.
        if parent is not None and i != top and not (code and name.endswith("郡")):
            parents[i] = parent
    return parents


def is_prefecture(area: Area) -> bool:
    name = area.get("area", "")
    name = squeezed(area.get("region", name) if is_whole(name) else name)
    return bool(_PREFECTURE_NAME.fullmatch(name) or _PREFECTURE_CODE.fullmatch(str(area.get("area_code"))))


def is_outside_any_prefecture(area: Area) -> bool:
    """Vital statistics list events abroad, and those of unknown address, beside the prefectures."""
    name = area.get("area", "")
    return is_unknown(name) or squeezed(name) == "外国"


def japanese_code(area: Area) -> str:
    """The five digits of a Japanese area's code, without any check digit. Empty for any other code."""
    code, name = str(area.get("area_code", "")), str(area.get("area", ""))
    is_japanese = code.isdecimal() and 4 <= len(code) <= 6 and not (name and name.isascii())
    return code.zfill(5)[:5] if is_japanese else ""


def totals_among(areas: Sequence[Area]) -> set[int]:
    """The positions of those that are no small area: totals, and events abroad or of no address."""
    names = [squeezed(area.get("area", "")) for area in areas]
    found = set(parents_of(areas).values())
    found |= {i for i, area in enumerate(areas) if is_whole(names[i]) or is_outside_any_prefecture(area)}
    prefectures = {i for i, area in enumerate(areas) if is_prefecture(area)}
    for wider in (prefectures, {i for i, name in enumerate(names) if name.endswith(_GROUPS_OF_TOWNS)}):
        if len(found | wider) < len(areas):
            found |= wider
    regions = [squeezed(area.get("region", "")) for area in areas]
    return found | {
        i for i, name in enumerate(names) if name and name == regions[i] and regions.count(name) > 1
    }
