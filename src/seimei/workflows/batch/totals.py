"""The areas' counts, added up and set against their total."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from seimei.labels.headings import COUNTS
from seimei.labels.marks import is_unknown
from seimei.labels.spelling import squeezed
from seimei.model.axes import Key
from seimei.readers.keys import AXES
from seimei.readers.table import Table
from seimei.text import SENTENCE_GAP, Text, joined, tr
from seimei.workflows.batch.groups import AREA, Grouping, is_whole, numbered

_NO_AREAS = ("year", "sex", "status", "order", "cause", *AXES)
PREFECTURES = 47
_PREFECTURE_NAME = re.compile(r"\d*_?(?:北海道|東京都|\D{1,4}[府県])")
_PREFECTURE_CODE = re.compile(r"\d?[1-9]000|[1-9]0000|\d\d000\d")
# The smallest prefecture has 0.4% of the nation. A far smaller shortfall is no absent prefecture.
_LEAST_ABSENT_SHARE = 0.001


class Reconciled(NamedTuple):
    """One count of one total, such as the deaths of men in the whole country."""

    labels: dict[str, Key]
    column: str
    total: float
    parts: float
    agrees: bool
    worst: str
    """The age at which the two differ most, with that difference. Empty if they agree at every age."""
    absent_prefectures: int = 0
    """How many prefectures the file lacks, where that is why the rest fall short of the nation."""

    @property
    def outcome(self) -> str:
        return "ok" if self.agrees else "partial" if self.absent_prefectures else "differs"

    @property
    def reason(self) -> Text:
        parts, total = f"{self.parts:,.10g}", f"{self.total:,.10g}"
        sums = tr(
            "{column}: the areas add up to {parts}, and the total is {total}.",
            column=self.column,
            parts=parts,
            total=total,
        )
        worst = tr("They differ most at {age}.", age=self.worst) if self.worst else ""
        return joined(sums, worst, between=SENTENCE_GAP)


def reconcile(grouping: Grouping) -> Iterator[Reconciled]:
    by_area = bool(set(AREA) & set(grouping.by))
    wanted = AREA if by_area else [key for key in grouping.by if key not in _NO_AREAS][:1]
    for table in grouping.tables:
        keys = [key for key in wanted if key in table.keys]
        if keys and (columns := [name for name in table.values if name in COUNTS]):
            yield from _in_table(table, keys, columns)


def _parents(areas: Sequence[Mapping[str, Key]]) -> dict[int, int]:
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


def _in_table(table: Table, keys: list[str], columns: list[str]) -> Iterator[Reconciled]:
    frame = table.frame
    numbers, first = numbered([table.coded(key) for key in keys])
    rows = zip(*(frame[key].iloc[first].tolist() for key in keys), strict=True)
    areas: list[Any] = [dict(zip(keys, row, strict=True)) for row in rows]
    parents = _parents(areas)
    if not parents:
        return
    others = [key for key in table.keys if key not in keys]
    owner = np.array([parents.get(i, -1) for i in range(len(areas))])[numbers]
    parts = frame.assign(_area=owner)[owner >= 0].groupby(["_area", *others], sort=False)[columns]
    wholes = frame.assign(_area=numbers)[np.isin(numbers, list(parents.values()))]
    sums, sizes, totals = (
        parts.sum(),
        parts.size(),
        wholes.groupby(["_area", *others], sort=False)[columns].sum(),
    )
    ages = [key for key in others if key in AXES]
    kept = ["_area", *(key for key in others if key not in ages)]
    for column in columns:
        both = pd.concat({"total": totals[column], "parts": sums[column], "size": sizes}, axis=1)
        decimals = table.decimals(wholes.index[0], column)
        # Whole persons add up exactly. Anything else was rounded, area by area.
        both["allowed"] = 1e-6 + (0.5 * 10.0**-decimals if decimals else 0) * (both["size"].fillna(0) + 1)
        for number, of_area in both.reset_index().groupby("_area", sort=False):
            area = int(str(number))
            members = [areas[i] for i, parent in parents.items() if parent == area]
            absent = 0 if area in parents else _absent_prefectures(members, of_area)
            for labels, cells in of_area.groupby(kept, sort=False):
                if cells["total"].notna().any() and cells["parts"].notna().any():
                    named = areas[area] | dict(zip(kept[1:], labels[1:], strict=True))
                    compared = _compared(named, column, cells, ages[:1])
                    if absent and not compared.agrees and _only_falls_short(cells, len(members)):
                        compared = compared._replace(absent_prefectures=absent)
                    yield compared


def _absent_prefectures(members: Sequence[Mapping[str, Key]], cells: pd.DataFrame) -> int:
    """How many prefectures a file lacks. It is 0 unless the nation's members are whole prefectures."""
    present = [area for area in members if not _is_outside_any_prefecture(area)]
    if not present or not all(map(_is_prefecture, present)):
        return 0
    shortfall = (cells["total"] - cells["parts"]).sum()
    return (
        max(PREFECTURES - len(present), 0) if shortfall >= _LEAST_ABSENT_SHARE * cells["total"].sum() else 0
    )


def _is_prefecture(area: Mapping[str, Key]) -> bool:
    name = area.get("area", "")
    name = squeezed(area.get("region", name) if is_whole(name) else name)
    return bool(_PREFECTURE_NAME.fullmatch(name) or _PREFECTURE_CODE.fullmatch(str(area.get("area_code"))))


def _is_outside_any_prefecture(area: Mapping[str, Key]) -> bool:
    """Vital statistics list events abroad, and those of unknown address, beside the prefectures."""
    name = area.get("area", "")
    return is_unknown(name) or squeezed(name) == "外国"


def _only_falls_short(cells: pd.DataFrame, members: int) -> bool:
    """Whether every member has rows here, and at no age do they exceed the total."""
    exceeds = cells["parts"] - cells["total"] > cells["allowed"]
    return bool(cells["size"].max() == members and not exceeds.any())


def _compared(labels: dict[str, Key], column: str, cells: pd.DataFrame, ages: list[str]) -> Reconciled:
    total, parts = float(cells["total"].sum()), float(cells["parts"].sum())
    # An age can be compared only where every area has it.
    gaps = (cells["parts"] - cells["total"])[cells["size"] == cells["size"].max()]
    gaps = gaps[gaps.abs() > cells["allowed"][gaps.index]]
    worst = ""
    if ages and len(gaps):
        row = gaps.abs().idxmax()
        worst = f"{ages[0]} {cells[ages[0]][row]} ({gaps[row]:+,.10g})"
    return Reconciled(
        labels, column, total, parts, abs(parts - total) <= cells["allowed"].sum() and not worst, worst
    )
