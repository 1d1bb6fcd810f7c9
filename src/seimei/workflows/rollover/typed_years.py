"""The years in words that the owner typed, Western or by era."""

from __future__ import annotations

import re
from collections.abc import Mapping

from seimei.labels.years import year_or_none
from seimei.model.captions import ERAS

_LETTERS = dict(zip("RHSTM", (era for _, era in ERAS), strict=True))
_ERA = "|".join([*_LETTERS.values(), *(rf"(?<![A-Za-z]){letter}(?=\.?\d)" for letter in "RHS")])
_NUMBER = r"元|\d{1,2}(?!\d)"
_TO = r"年?\s?[-–~～〜－]\s?"
# The year of a model or a standard population is part of its name.
_OF_A_STANDARD = r"(?!年?[)）]?\s?(?:モデル|基準|(?i:model|standard)))"
_YEAR = re.compile(
    rf"(?P<era>{_ERA})(?P<gap>[. ]?)(?P<count>{_NUMBER})"
    rf"(?:(?P<to>{_TO})(?P<last_count>{_NUMBER}))?{_OF_A_STANDARD}"
    rf"|(?<![\d.,])(?P<western>\d{{4}})(?![\d人]|[.,]\d)"
    rf"(?:(?P<dash>{_TO})(?P<short>\d\d)(?![\d-]))?{_OF_A_STANDARD}"
)
_WIDE = str.maketrans("0123456789", "０１２３４５６７８９")


def _by_era(era: str, count: str) -> int:
    year = year_or_none(f"{era}{count}年")
    return year if isinstance(year, int) else 0


def _years_of(found: re.Match[str]) -> list[int]:
    """One year, or the two ends of a period whose second is shortened."""
    if found["era"]:
        return [_by_era(found["era"], count) for count in (found["count"], found["last_count"]) if count]
    first = int(found["western"])
    last = first + (int(found["short"] or first) - first) % 100
    return [first, last] if 0 < last - first <= 30 else [first]


def years_named(text: str) -> set[int]:
    return {year for found in _YEAR.finditer(text) for year in _years_of(found)}


def _era_and_count(year: int, like: re.Match[str]) -> tuple[str, str]:
    start, era = next(((start, era) for start, era in ERAS if year >= start), ERAS[-1])
    if like["era"] in _LETTERS:
        return next(letter for letter, name in _LETTERS.items() if name == era), str(year - start + 1)
    return era, "元" if year == start else str(year - start + 1)


def with_years_moved(text: str, moved: Mapping[int, int]) -> str:
    """Each year is written as it was: 令和4年 becomes 令和5年, and 2018-20 becomes 2019-21."""

    def move(found: re.Match[str]) -> str:
        old = _years_of(found)
        first, *last = new = [moved.get(year, year) for year in old]
        if new == old:
            return found[0]
        if found["era"]:
            era, count = _era_and_count(first, found)
            words = era + found["gap"] + count
            for last_era, last_count in (_era_and_count(year, found) for year in last):
                words += found["to"] + ("" if last_era == era else last_era) + last_count
        elif last:
            words = f"{first}{found['dash']}{last[0] % 100:02}"
        else:
            words = str(first) + found[0][4:]
        return words.translate(_WIDE) if re.search("[０-９]", found[0]) else words

    return _YEAR.sub(move, text)
