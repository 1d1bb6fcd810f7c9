"""Age groups: one label at a time, and a run of labels as intervals that fit together."""

from __future__ import annotations

import datetime
import functools
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from seimei.engine.arrays import Floats
from seimei.engine.intervals import OPEN
from seimei.errors import InputError
from seimei.labels.numbers import is_error, number_or_none
from seimei.labels.spelling import is_blank, squeezed
from seimei.labels.words import words
from seimei.text import tr

OLDEST = 200
MOST_AGES = 2_000
_LONGEST_LABEL = 500
_N = r"(\d{1,3}(?:\.\d+)?)"
# A label is matched once each of its words has been replaced by its meaning in words.txt, in capitals.
_MEANINGS = ("age", "from", "to", "and_over", "at_least", "under", "short_of", "at_most", "and_under")
_OPEN = rf"AT_LEAST{_N}|(?:FROM)?{_N}(?:\+|-|~|AND_OVER)"
_UNDER = rf"UNDER{_N}|{_N}SHORT_OF"
_UP_TO = rf"(?:AT_MOST|~){_N}|{_N}AND_UNDER"
_RANGE = rf"(?:FROM)?{_N}(?:-|~|TO)(?:AGE)?{_N}"
_HALF_OPEN = rf"(?:FROM)?{_N}(?:AND_OVER|-|~|TO)(?:{_UNDER})"
_DATE = re.compile(r"(\d{4})[-/](\d\d?)[-/](\d\d?)(?:t?00:00(?::00)?)?")
_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_HEADINGS = re.compile(r"x|t|.*(?:age|年齢|年令|duration|期間).*")
_EXCEL_EPOCH = datetime.date(1899, 12, 30)
_DATE_SERIALS = (20_000, 80_000)


class Age(NamedTuple):
    """One label. `upper` is None for a bare number, OPEN for 85+, and 9 for `5-9`.

    With `ends_before`, as in `<1`, the upper end is known to be exclusive.
    """

    lower: float
    upper: float | None = None
    ends_before: bool = False


@dataclass(frozen=True)
class AgeGroups:
    """Intervals with no gaps. `last_width` is None where a bare number left the last one unsaid."""

    bounds: tuple[float, ...]
    last_width: float | None

    def __len__(self) -> int:
        return len(self.bounds)

    @property
    def lower(self) -> Floats:
        return np.array(self.bounds, dtype=np.float64)

    @property
    def edges(self) -> tuple[float, ...]:
        """The bounds, and the end of the last group. A bare last number counts as one year wide."""
        return (*self.bounds, self.bounds[-1] + (self.last_width or 1))

    @classmethod
    def from_edges(cls, edges: Sequence[float]) -> AgeGroups:
        return cls(tuple(edges[:-1]), edges[-1] - edges[-2])

    @cached_property
    def labels(self) -> tuple[str, ...]:
        """The standard spelling: `0`, `1-4`, `85+`."""
        widths = [after - lower for lower, after in pairwise(self.bounds)]
        return tuple(map(age_label, self.bounds, [*widths, self.last_width]))


@functools.lru_cache(maxsize=1024)
def age_label(lower: float, width: float | None) -> str:
    if width == OPEN:
        return f"{lower:g}+"
    if width is None or width <= 1 or lower % 1 or width % 1:
        return f"{lower:g}"
    return f"{lower:g}-{lower + width - 1:g}"


def is_age_heading(cell: object) -> bool:
    heading = squeezed(cell)
    return bool(_HEADINGS.fullmatch(heading)) or heading in words("age_heading")


def age_or_none(cell: object) -> Age | None:
    """What one label says, or None if it is not an age."""
    if not isinstance(cell, str):
        value = number_or_none(cell)
        return Age(value) if value is not None and 0 <= value <= OLDEST else None
    return _labelled_age(cell)


@functools.cache
def _meaning_of_word() -> dict[str, str]:
    meanings = {word: meaning.upper() for meaning in _MEANINGS for word in words(meaning)}
    return (
        meanings | dict.fromkeys([*words("years"), *"[]()"], "") | dict.fromkeys(words("under_one"), "UNDER1")
    )


@functools.cache
def _words_by_initial() -> dict[str, list[str]]:
    """The longest come first, so that "and over" is not taken for the French "an"."""
    by_initial: dict[str, list[str]] = {}
    for word in sorted(_meaning_of_word(), key=len, reverse=True):
        by_initial.setdefault(word[0], []).append(word)
    return by_initial


def _in_meanings(label: str) -> str | None:
    """`85AND_OVER` for `85 ans et plus`. None if the label has a word that no age has."""
    rest, parts = squeezed(label), []
    while rest:
        word = next(filter(rest.startswith, _words_by_initial().get(rest[0], ())), rest[0])
        if word not in _meaning_of_word() and not (word.isdecimal() or word in ".+-~"):
            return None
        parts.append(_meaning_of_word().get(word, word))
        rest = rest[len(word) :]
    return "".join(parts).removeprefix("AGE")


@functools.lru_cache(maxsize=1024)
def _labelled_age(label: str) -> Age | None:
    text = _in_meanings(label) if len(label) <= _LONGEST_LABEL else None
    if text is None:
        return None
    if re.fullmatch(_N, text):
        age = Age(float(text))
    elif found := re.fullmatch(_RANGE, text):
        age = Age(float(found[1]), float(found[2]))
    elif found := re.fullmatch(_HALF_OPEN, text):
        age = Age(float(found[1]), float(found[2] or found[3]), ends_before=True)
    elif found := re.fullmatch(_OPEN, text):
        age = Age(float(found[1] or found[2]), OPEN)
    elif found := re.fullmatch(_UNDER, text):
        age = Age(0, float(found[1] or found[2]), ends_before=True)
    elif found := re.fullmatch(_UP_TO, text):
        age = Age(0, float(found[1] or found[2]))
    else:
        return None
    in_order = age.upper is None or age.lower < age.upper or (age.lower == age.upper and not age.ends_before)
    return age if in_order and age.lower <= OLDEST else None


def date_readings(cell: object) -> list[Age]:
    """The groups that Excel may have turned into this date: 1-4 becomes 4 January, or 1 April."""
    text = squeezed(cell)
    serial = number_or_none(cell)
    if serial is not None and _DATE_SERIALS[0] < serial < _DATE_SERIALS[1] and serial % 1 == 0:
        text = str(_EXCEL_EPOCH + datetime.timedelta(serial))
    for month, name in enumerate(_MONTHS, 1):
        text = re.sub(rf"^(\d\d?)-{name}$|^{name}-(\d\d?)$", rf"{month}月\1\2日", text)
    if found := _DATE.fullmatch(text):
        year, month, day = map(int, found.groups())
        pairs = [(month, day), (day, month), (month, year % 100)]
    elif found := re.fullmatch(r"(\d\d?)月(\d\d?)日|(\d\d?)/(\d\d?)/\d{2,4}", text):
        month, day = (int(part) for part in found.groups() if part)
        pairs = [(month, day), (day, month)]
    else:
        return []
    return [Age(lower, upper) for lower, upper in dict.fromkeys(pairs) if lower < upper] or [Age(-1, -1)]


def age_groups(cells: Sequence[object], argument: str = "ages") -> AgeGroups:
    """A run of labels or lower bounds, youngest first. Repeats, overlaps and gaps are refused."""
    if not 0 < len(cells) <= MOST_AGES:
        raise InputError(
            tr("there are {count:,} ages; from 1 to {most:,} are allowed.", count=len(cells), most=MOST_AGES),
            argument,
        )
    ages = _each_age(cells, argument)
    ends = _upper_ends(ages)
    for i, (age, after) in enumerate(pairwise(ages)):
        first, second, end = _typed(cells[i]), _typed(cells[i + 1]), ends[i]
        if after.lower == age.lower:
            raise InputError(
                tr("{first} and {second} repeat the same age.", first=first, second=second),
                argument,
                (i + 1,),
            )
        if after.lower < age.lower:
            raise InputError(
                tr(
                    "{first} and {second} are out of order. Sort the ages, youngest first.",
                    first=first,
                    second=second,
                ),
                argument,
                (i + 1,),
            )
        if end is not None and after.lower < end:
            raise InputError(
                tr("{first} and {second} overlap.", first=first, second=second), argument, (i + 1,)
            )
        if end is not None and after.lower > end:
            missing = age_label(end, after.lower - end)
            raise InputError(
                tr(
                    "there is a gap between {first} and {second}: {missing} is missing.",
                    first=first,
                    second=second,
                    missing=missing,
                ),
                argument,
                (i + 1,),
            )
    _refuse_skipped_bound(ages, argument)
    last = ends[-1]
    return AgeGroups(tuple(age.lower for age in ages), None if last is None else last - ages[-1].lower)


def _typed(cell: object) -> str:
    return f"{cell:g}" if isinstance(cell, float) else str(cell).strip()[:40]


def _each_age(cells: Sequence[object], argument: str) -> list[Age]:
    read = [age_or_none(cell) for cell in cells]
    ages: list[Age] = []
    for i, (cell, age) in enumerate(zip(cells, read, strict=True)):
        if age is None:
            following = zip(cells[i + 1 : i + 2], read[i + 1 : i + 2], strict=True)
            after = [
                one for typed, known in following for one in ([known] if known else date_readings(typed))
            ]
            try:
                age = _settle_date(cell, ages[-1] if ages else None, after)
            except InputError as error:
                raise error.at(None, argument, (i,)) from None
        ages.append(age)
    return ages


def _settle_date(cell: object, before: Age | None, after: list[Age]) -> Age:
    """`after` holds what the next cell may mean: it may be a date too."""
    readings = date_readings(cell)
    if not readings:
        if is_blank(cell) or is_error(cell):
            raise InputError(tr("the cell holds no age. Enter one, or end the range before it."))
        raise InputError(tr("{cell!r} is not an age. Write it as 0, 1-4 or 85+.", cell=_typed(cell)))
    if before is not None:
        end = before.lower if before.upper is None else before.upper
        readings = [age for age in readings if age.lower == end + (not before.ends_before)]
    if after:
        readings = [age for age in readings if any(age.upper == one.lower - 1 for one in after)]
    if len(readings) != 1 or (before is None and not after):
        raise InputError(
            tr(
                "{cell} is a date: Excel turns labels such as 1-4 into dates. Format the column as text "
                "and type the label again.",
                cell=_typed(cell),
            )
        )
    return readings[0]


def _upper_ends(ages: list[Age]) -> list[float | None]:
    """Where each interval ends, if its label says so. Among labelled groups, a bare number is one year."""
    ranges = [age.upper not in (None, OPEN) and not age.ends_before for age in ages]
    touching = [
        age.upper == after.lower
        for (age, after), is_range in zip(pairwise(ages), ranges, strict=False)
        if is_range
    ]
    exclusive = bool(touching) and sum(touching) * 2 > len(touching)
    bounds_only = _are_lower_bounds(ages[: ranges.index(True) + 1]) if any(ranges) else False
    ends: list[float | None] = []
    for i, age in enumerate(ages):
        if age.upper is None:
            is_one_year = any(ranges[i:]) and (any(ranges[:i]) or not bounds_only)
            ends.append(age.lower + 1 if is_one_year else None)
        else:
            ends.append(age.upper + (not (exclusive or age.ends_before)))
    return ends


def _are_lower_bounds(ages: list[Age]) -> bool:
    """Whether bare numbers step up to the first labelled group at its own width, as in 55, 60, 65-69."""
    if len(ages) < 3:
        return False
    before, last_bare, group = ages[-3:]
    step = group.lower - last_bare.lower
    return last_bare.lower - before.lower > 1 and group.upper in (group.lower + step - 1, group.lower + step)


def _refuse_skipped_bound(ages: list[Age], argument: str) -> None:
    """Among bare numbers at an even step, one lone wider step is a missing row."""
    steps = [after.lower - age.lower for age, after in pairwise(ages)]
    if len(steps) < 4:
        return
    usual, count = Counter(steps).most_common(1)[0]
    if count < 0.6 * len(steps):
        return
    for i, step in enumerate(steps):
        if step < 1.5 * usual or ages[i].upper is not None or (ages[i].lower == 0 and step >= 5):
            continue
        if all(other <= usual for other in steps[max(i - 1, 0) : i] + steps[i + 1 : i + 2]):
            lower = ages[i].lower
            raise InputError(
                tr(
                    "there is a gap between {lower:g} and {upper:g}: {missing:g} is missing. If the group is "
                    "that wide, write it as {label}.",
                    lower=lower,
                    upper=lower + step,
                    missing=lower + usual,
                    label=age_label(lower, step),
                ),
                argument,
                (i + 1,),
            )
