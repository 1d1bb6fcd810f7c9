"""What the headings of value columns mean: a measure, a unit, and the keys that run across the page."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from seimei.labels.ages import age_or_none, date_readings
from seimei.labels.headings import (
    COUNTS,
    is_identifier,
    key_or_none,
    measure_or_none,
    symbol_or_none,
    tidy_name,
)
from seimei.labels.marks import is_repeat, is_unknown
from seimei.labels.sexes import is_total, sex_or_none
from seimei.labels.spelling import squeezed
from seimei.labels.statuses import status_or_none
from seimei.labels.units import rate_divisor, states_unit
from seimei.labels.years import year_or_none
from seimei.readers.table import UNKNOWN
from seimei.readers.titles import Keys

UNNAMED = "value"
_BRACKETED = re.compile(r"[(\[【〔]([^()\[\]【】〔〕]*)[)\]】〕]")
_PLAIN_UNITS = re.compile(r"人|件|組|年|歳|yr|nr|years?|persons?|number|.*=100")
_UNIT_WORDS = re.compile(r"(?i)[%‰]|(?<![a-z])(?:per[ _]?(?:[\d,]+|cent)(?: \w+)?|pct|(?:in )?thousands)$")
_BY_ORDER = re.compile(r"(?i)(tfr|mab|asfr)(40(?=_|$))?_?(?:([1-9])(p)?)?")
_COMPACT = re.compile(r"([A-Za-z]+?)(\d{4})([MF]?)")
_ERA_LETTER = re.compile(r"[A-Za-z]\d+")
_AS_RATE = {"deaths": "mx", "births": "fertility", "population": "share"}


@dataclass
class Meaning:
    """One value column. `name` is None until the title or the user supplies it."""

    parts: list[str]
    name: str | None = None
    keys: Keys = field(default_factory=dict)
    loose: list[str] = field(default_factory=list)
    """`total` or `unknown`, where the heading does not say of which key."""
    has_unit: bool = True
    is_chosen: bool = False

    @property
    def heading(self) -> str:
        return " ".join(self.parts)


class _Context(NamedTuple):
    """What the other headings and the key columns show, which settles how one heading is read."""

    letters_are_sexes: bool
    letters_are_eras: bool
    ages_down: bool
    ages_across: bool


class ColumnOptions:
    """The user's `--column NAME=HEADING` options, and which of them found a column."""

    def __init__(self, columns: Mapping[str, str]) -> None:
        self.columns = dict(columns)
        self.used: set[str] = set()
        self.seen: dict[str, None] = {}

    def name_for(self, *spellings: str | None) -> str | None:
        """The name given to a column known by any of these. Case counts only between lx and Lx."""
        for name, heading in self.columns.items():
            for spelling in filter(None, spellings):
                symbols = {symbol_or_none(re.split("[_ ]", text)[-1]) for text in (heading, spelling)} - {
                    None
                }
                if squeezed(heading) == squeezed(spelling) and len(symbols) < 2:
                    self.used.add(name)
                    return name
        return None


def meanings(headings: list[list[str]], keys_down: Collection[str]) -> list[Meaning]:
    """The meaning of each heading. It may depend on the others: `F` is a sex only next to `M`."""
    words = {squeezed(word) for parts in headings for part in parts for word in [part, *_words(part)]}
    letters = {"m", "f"} <= words or any(_COMPACT.fullmatch(part) for parts in headings for part in parts)
    # R1 and R2 are symbols beside R0 or L0, and years of an era only where every column has a year.
    has_ages = "age" in keys_down or "duration" in keys_down
    eras = "year" not in keys_down and all(any(map(year_or_none, parts)) for parts in headings)
    ages_across = not has_ages and any(age_or_none(part) for parts in headings for part in parts)
    found = [_meaning(parts, _Context(letters, eras, has_ages, ages_across)) for parts in headings]
    told_apart = {(meaning.name, *sorted(_without(meaning.keys, "heading").items())) for meaning in found}
    if len(told_apart) == len(found):
        for meaning in found:
            meaning.keys = _without(meaning.keys, "heading")
    _undo_lone_splits(found)
    _place_totals(found)
    return found


def _without(keys: Keys, name: str) -> Keys:
    return {key: label for key, label in keys.items() if key != name}


def _words(part: str) -> list[str]:
    """A heading in pieces: `人口（男）` is 人口 and 男, and `qx1895M` is qx, 1895 and M."""
    text = unicodedata.normalize("NFKC", part).strip()
    if compact := _COMPACT.fullmatch(text):
        return [word for word in compact.groups() if word]
    outside = _UNIT_WORDS.sub("", _BRACKETED.sub(" ", text).strip()).strip(" _,")
    if measure_or_none(outside) or status_or_none(outside) or sex_or_none(outside) or year_or_none(outside):
        words = [outside]
    else:
        outside = re.sub(r"(?i)never[ _-]married", "single", outside)
        outside = re.sub(r"^([男女][性子]?)の?(?=人口|死亡)|(?<=[口数率])([男女])$", r" \1\2 ", outside)
        words = re.split(r"[\s_・,/:]+|\.(?!\d)", re.sub(r"(?<=[口数率命])(?=[A-Za-z])", " ", outside))
    return [word for word in [*words, *_BRACKETED.findall(text)] if word.strip()]


def _meaning(parts: list[str], context: _Context) -> Meaning:
    letters, eras, has_ages, ages_across = context
    meaning = Meaning(parts)
    measures: list[tuple[bool, str]] = []
    unread: list[str] = []

    def take(word: str, whole: bool) -> bool:
        if is_total(word) or is_unknown(word):
            meaning.loose.append("total" if is_total(word) else UNKNOWN)
        elif (sex := sex_or_none(word)) and (letters or not word.isascii() or len(word) > 1):
            meaning.keys["sex"] = sex
        elif status := status_or_none(word):
            meaning.keys["status"] = status
        elif whole and ages_across and date_readings(word):
            meaning.keys["age"] = word
        elif (year := year_or_none(word)) and (eras or not _ERA_LETTER.fullmatch(word)):
            meaning.keys["year"] = year
        elif whole and not has_ages and age_or_none(word):
            meaning.keys["age"] = word
        elif symbol := symbol_or_none(word):
            measures.append((True, symbol))
        elif not _BRACKETED.search(unicodedata.normalize("NFKC", word)) and (name := measure_or_none(word)):
            measures.append((False, name))
        else:
            return False
        return True

    for part in parts:
        if order := _BY_ORDER.fullmatch(part):
            measures.append((True, (measure_or_none(order[1]) or "") + (order[2] or "")))
            if order[3]:
                meaning.keys["order"] = order[3] + "+" * bool(order[4])
        elif not has_ages and is_repeat(part):
            meaning.keys["age"] = part
        elif not (_PLAIN_UNITS.fullmatch(part) or take(part, whole=True)):
            left = [word for word in _words(part) if not take(word, whole=False) and not _is_unit(word)]
            unread += [word for word in left if key_or_none(word) not in ("age", "year", "sex", "status")]
    symbols = [name for is_symbol, name in measures if is_symbol]
    names = [name for _, name in measures if name != UNNAMED]
    if len(parts) > 1 and symbol_or_none(parts[-1]):
        meaning.name = symbols[-1]
    elif unread and len(parts) == 1 and is_identifier(parts[0]):
        return Meaning(parts, tidy_name(parts[0]), has_unit=False)
    elif unread and len(parts) > 1 and names and all(word not in parts[-1] for word in unread):
        # Words over a known measure, such as an area, matter only if they tell two columns apart.
        meaning.name = names[-1]
        meaning.keys["heading"] = " ".join(unread)
    elif unread:
        own = [word for part in parts for word in _words(part) if word in unread or measure_or_none(word)]
        meaning.name = tidy_name(" ".join(own)) or None
    elif names:
        meaning.name = symbols[-1] if symbols else "share" if "share" in names else names[-1]
    if meaning.name in COUNTS and rate_divisor(meaning.heading) > 1:
        meaning.name = _AS_RATE.get(meaning.name, f"{meaning.name}_rate")
    return meaning


def _is_unit(word: str) -> bool:
    return states_unit(f"({word})") or bool(_PLAIN_UNITS.fullmatch(squeezed(word)))


def _undo_lone_splits(found: list[Meaning]) -> None:
    """`deaths_male` is deaths by sex beside `deaths_female`. Alone, it is a name of the user's own."""
    names = Counter(meaning.name for meaning in found)
    for i, meaning in enumerate(found):
        is_by_sex = "sex" in meaning.keys and names[meaning.name] == 1
        if is_by_sex and meaning.name == "births" and not all("sex" in other.keys for other in found):
            # Births of girls beside a count of women must not pass for all their births.
            is_lone = True
        elif len(meaning.parts) != 1 or not is_identifier(meaning.heading):
            is_lone = False
        elif meaning.name is None:
            kin = [other for other in found if other.name is None and other is not meaning]
            is_lone = bool(meaning.keys or meaning.loose) and not any(
                meaning.loose or other.loose or other.keys.keys() & meaning.keys.keys() for other in kin
            )
        else:
            is_lone = bool(meaning.keys) and names[meaning.name] == 1
        if is_lone and len(found) > 1:
            found[i] = Meaning(meaning.parts, tidy_name(meaning.heading), has_unit=False)


def _place_totals(found: list[Meaning]) -> None:
    """総数 stands for whichever keys its neighbours have and it lacks."""
    across = list(dict.fromkeys(key for meaning in found for key in meaning.keys))
    for meaning in found:
        lacking = [key for key in across if key not in meaning.keys]
        if UNKNOWN in meaning.loose and lacking:
            key = next((key for key in ("age", "status") if key in lacking), lacking[0])
            meaning.keys[key] = UNKNOWN
            lacking.remove(key)
        elif UNKNOWN in meaning.loose:
            meaning.name = tidy_name(meaning.heading)
        for key in lacking:
            several = len({other.keys.get(key) for other in found} - {None}) > 1
            has_kin = any(key in other.keys for other in found if other.name == meaning.name)
            if "total" in meaning.loose or (key not in ("year", "age") and (several or has_kin)):
                meaning.keys[key] = "total"
