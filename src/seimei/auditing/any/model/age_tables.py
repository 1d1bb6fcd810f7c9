"""Finds the tables by age in any workbook: a line of ages, and the lines of figures beside it."""

from __future__ import annotations

import math
import re
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

import numpy as np

from seimei.auditing.any.model.cells import Cells, is_words, spot_on
from seimei.auditing.any.model.graph import Line
from seimei.auditing.any.model.recalculation import Values
from seimei.auditing.findings import Spot
from seimei.engine.arrays import Floats
from seimei.labels.ages import Age, age_or_none
from seimei.labels.headings import key_or_none

_FEWEST_AGES, _OLDEST = 5, 130
_STEPS = (1, 4, 5, 9, 10)
_HEADING_LINES = 3


@dataclass(eq=False)
class Measure:
    """One column of a table, or one row if its ages run across."""

    table: AgeTable = field(repr=False)
    spots: list[Spot]
    headings: list[str]
    """The nearest comes first."""
    is_computed: bool
    """Whether most of its filled cells are."""


@dataclass(eq=False)
class AgeTable:
    direction: int
    spots: list[Spot]
    """The cells of the ages."""
    ages: list[Age]
    labels: list[str]
    measures: list[Measure] = field(default_factory=list)

    @property
    def sheet(self) -> str:
        return self.spots[0][0]

    @cached_property
    def lower(self) -> Floats:
        return np.array([age.lower for age in self.ages], dtype=np.float64)

    @cached_property
    def index_at(self) -> dict[int, int]:
        """Which age stands in each row, or in each column if the ages run across."""
        return {place[self.direction]: index for index, (_, place) in enumerate(self.spots)}

    def is_special(self, index: int) -> bool:
        """Whether this age may rightly be worked out in its own way: the first, 1-4, or the last."""
        return index in (0, len(self.ages) - 1) or (index == 1 and self.lower[2] - self.lower[1] == 4)


class AgeTables:
    def __init__(self, cells: Cells, values: Values) -> None:
        self._cells, self._values = cells, values
        self.all: list[AgeTable] = []
        self.measure_at: dict[Spot, tuple[Measure, int]] = {}
        """The measure that a cell belongs to, and the index of its age."""
        self.age_cells: set[Spot] = set()
        self._words: dict[Line, list[int]] = {}
        found = [table for line in cells.lines for table in self._ages_on(line)]
        starts = {table.spots[0] for table in found}
        for table in found:
            self.age_cells.update(table.spots)
            if table.spots[0] not in self.measure_at and self._add_measures(table, starts):
                self.all.append(table)

    def _ages_on(self, line: Line) -> Iterator[AgeTable]:
        direction = line[1]
        run: list[tuple[Spot, Age]] = []
        positions = self._cells.lines[line]
        for position in (*positions, 0) if len(positions) >= _FEWEST_AGES else ():
            spot = spot_on(*line, position)
            age = _age(self._values.get(spot))
            if run and not (age and _follows(run[-1], (spot, age), direction)):
                if len(run) >= _FEWEST_AGES and self._are_ages(run, line):
                    spots = [spot for spot, _ in run]
                    labels = [_label(self._values[spot]) for spot in spots]
                    yield AgeTable(direction, spots, [age for _, age in run], labels)
                run = []
            if age:
                run.append((spot, age))

    def _are_ages(self, run: list[tuple[Spot, Age]], line: Line) -> bool:
        """Bare numbers from 1 may be serial numbers, codes or months, unless their heading says age."""
        steps = [after.lower - age.lower for (_, age), (_, after) in pairwise(run)]
        if len(set(steps[2:])) > 2:
            return False
        if run[0][1].lower % 5 == 0 or any(age.upper is not None for _, age in run):
            return True
        return any(key_or_none(words) == "age" for words in self.headings(line, run[0][0][1][line[1]]))

    def headings(self, line: Line, position: int) -> list[str]:
        """The nearest words before a position on a line, and the words just before those."""
        if line not in self._words:
            positions = self._cells.lines.get(line, ())
            self._words[line] = [p for p in positions if is_heading(self._values.get(spot_on(*line, p)))]
        before = self._words[line][: bisect_left(self._words[line], position)][-_HEADING_LINES:]
        near = [p for p in reversed(before) if before[-1] - p < _HEADING_LINES]
        return [words for p in near if (words := self._values[spot_on(*line, p)].strip())]

    def _add_measures(self, table: AgeTable, starts: set[Spot]) -> bool:
        """Go on from the ages until two lines hold no figures, or another table's ages begin."""
        cells, direction = self._cells, table.direction
        positions = list(table.index_at)
        number, empty = table.spots[0][1][1 - direction], 0
        while empty < 2:
            number += 1
            spots = [spot_on(table.sheet, direction, number, position) for position in positions]
            if spots[0] in starts and (empty or len(table.measures) > 1):
                break
            figures = [s for s in spots if s in cells.filled and not is_words(self._values.get(s))]
            if len(figures) < (len(spots) / 2 if empty else min(len(spots) / 4, 3) + 1):
                empty += 1
                continue
            empty = 0
            is_computed = 2 * sum(map(cells.is_computed, figures)) > len(figures)
            headings = self.headings((table.sheet, direction, number), positions[0])
            measure = Measure(table, spots, headings, is_computed)
            table.measures.append(measure)
            self.measure_at.update((spot, (measure, index)) for index, spot in enumerate(spots))
        return bool(table.measures)


def is_heading(value: object) -> bool:
    """Words, but not a column's number such as (3)."""
    return isinstance(value, str) and is_words(value) and not re.fullmatch(r"\W*\d{0,2}\W*", value)


def _age(value: object) -> Age | None:
    if isinstance(value, str):
        return age_or_none(value)
    if isinstance(value, int | float) and 0 <= value <= _OLDEST and value == int(value):
        return Age(float(value))
    return None


def _follows(earlier: tuple[Spot, Age], later: tuple[Spot, Age], direction: int) -> bool:
    """Yearbooks leave a line empty after every fifth age."""
    is_near = later[0][1][direction] - earlier[0][1][direction] <= 2
    return is_near and earlier[1].upper != math.inf and later[1].lower - earlier[1].lower in _STEPS


def _label(value: object) -> str:
    return value.strip() if isinstance(value, str) else f"{value:g}"
