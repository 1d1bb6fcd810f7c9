"""A sum, or a call of ours, whose range stops short of its table."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cached_property
from itertools import takewhile
from typing import NamedTuple

from seimei.auditing.any.checks.wording import would_fit
from seimei.auditing.any.inspection import Fault, some
from seimei.auditing.any.model.age_tables import AgeTable
from seimei.auditing.any.model.cells import ACROSS, DOWN, beside, bounds, first_of
from seimei.auditing.any.model.patterns import Pattern
from seimei.auditing.any.model.workbook import AnyWorkbook
from seimei.auditing.findings import Spot, is_number, same, sentences
from seimei.labels.spelling import normal
from seimei.sheets.grid import Area
from seimei.text import tr

_OVER_A_WHOLE = frozenset({"SUM", "SUMPRODUCT", "AVERAGE", "SUBTOTAL", "PRODUCT"})
_MOST_LEFT_OUT, _MOST_LEFT_OUT_FIRST = 3, 1
_AGE_IN_WORDS = re.compile(r"(?<![\d.,])\d{1,3}(?![\d,])")


class _InTable(NamedTuple):
    table: AgeTable
    spots: list[Spot]
    """The line of ages or figures on which a cell lies."""
    at: int


class ShortRanges:
    def __init__(self, workbook: AnyWorkbook) -> None:
        self._workbook = workbook
        self._after_shared_end: dict[object, list[Spot]] = {}
        is_call = workbook.recalculation.is_call
        self.formulas = {
            spot: pattern
            for spot, pattern in workbook.formulas.items()
            if not pattern.functions.isdisjoint(_OVER_A_WHOLE) or is_call(pattern)
        }

    def faults(self) -> Iterator[Fault]:
        for spot, pattern in self.formulas.items():
            areas = pattern.areas(spot[1])
            missed = [self._left_out(spot, number, area) for number, area in enumerate(areas)]
            if not any(missed):
                continue
            missed = [
                own or self._alongside(area, areas, missed) for area, own in zip(areas, missed, strict=True)
            ]
            cells = [cell for some_cells in missed for cell in some_cells]
            # An age, or a zero, adds nothing to a sum. But a function takes the last age for an open group.
            is_call = self._workbook.recalculation.is_call(pattern)
            figures = [cell for cell in cells if cell not in self._workbook.tables.age_cells]
            if not any(self._workbook.values.get(cell) != 0 for cell in (cells if is_call else figures)):
                continue
            whole = [bounds([*_ends(area), *more]) for area, more in zip(areas, missed, strict=True)]
            if not _line_up(areas, whole) or set(cells) & {first_of(a) for a in areas if a.shape == (1, 1)}:
                continue
            fit = pattern.reading(whole, spot[1])
            if not is_call and self._changes_nothing(spot, fit, missed):
                continue
            cause = tr(
                "The formula {formula} stops short of its table, and leaves out {cells}.",
                formula=self._workbook.cells.formula(spot),
                cells=some(figures or cells, 3),
            )
            yield Fault("range", [spot], sentences(cause, would_fit(fit, spot)), {spot: fit})

    def _changes_nothing(self, spot: Spot, fit: Pattern, missed: list[list[Spot]]) -> bool:
        values, result = self._workbook.values, self._workbook.recalculation.result(fit, spot)
        if result is not None:
            return same(result, values.get(spot))
        is_a_test = not {"=", "<>", "<", ">", "<=", ">="}.isdisjoint(fit.symbols)
        return is_a_test or any(cells and not any(map(values.get, cells)) for cells in missed)

    def _alongside(self, area: Area, areas: list[Area], missed: list[list[Spot]]) -> list[Spot]:
        """The figures after a range that is read beside one which stops short, as L is beside fertility."""
        within, values = self._in_table(_ends(area)[1]), self._workbook.values
        for other, cells in zip(areas, missed, strict=True):
            if within and cells and max(other.shape) == max(area.shape) and cells[0] > _ends(other)[1]:
                after = within.spots[within.at + 1 :][: len(cells)]
                return after if all(map(values.get, after)) else []
        return []

    def _left_out(self, spot: Spot, number: int, area: Area) -> list[Spot]:
        """In a column of sums that all end at one cell, the short sums follow the long ones."""
        runs = self._workbook.runs.of
        key = runs[DOWN].get(spot) or runs[ACROSS].get(spot), number, _ends(area)[1]
        if key[0] and key in self._after_shared_end:
            return self._after_shared_end[key]
        missed = self._past_either_end(spot, number, area)
        if missed and min(missed) > key[2]:
            self._after_shared_end[key] = missed
        return missed

    def _past_either_end(self, spot: Spot, number: int, area: Area) -> list[Spot]:
        if area.shape[0] + area.shape[1] < 4:
            return []
        first, last = _ends(area)
        within = self._in_table(last) or self._in_table(first)
        if within and not self._in_table(last):
            # It may end on the empty line after every fifth age.
            last = beside(last, within.table.direction, -1)
        direction = within.table.direction if within else DOWN if area.shape[0] > area.shape[1] else ACROSS
        if area.shape[direction] < 3:
            return []
        missed = []
        for end, way in ((last, 1), (first, -1)):
            cells = (
                self._beyond_in_table(end, way, area) if within else self._beyond(spot, end, way, direction)
            )
            if cells and not self._is_meant(spot, number, cells, way, direction):
                missed += cells
        return missed

    @cached_property
    def _age_places(self) -> dict[Spot, _InTable]:
        tables = self._workbook.tables.all
        return {
            spot: _InTable(table, table.spots, i) for table in tables for i, spot in enumerate(table.spots)
        }

    def _in_table(self, spot: Spot) -> _InTable | None:
        within = self._workbook.tables.measure_at.get(spot)
        return _InTable(within[0].table, within[0].spots, within[1]) if within else self._age_places.get(spot)

    def _beyond_in_table(self, end: Spot, way: int, area: Area) -> list[Spot]:
        """The figures past one end of a range, if they are too few for the range to be a band of ages."""
        within = self._in_table(end)
        if within is None:
            return []
        table, spots, at = within
        most = max(_MOST_LEFT_OUT, len(spots) // 10) if way > 0 else _MOST_LEFT_OUT_FIRST
        beyond = spots[at + 1 :] if way > 0 else spots[:at][::-1]
        values, ages = self._workbook.values, self._workbook.tables.age_cells
        cells = list(takewhile(lambda spot: spot in ages or is_number(values.get(spot)), beyond[: most + 3]))
        # Fertility is 0 at all the ages after 49.
        if len(cells) > most and cells[0] not in ages and all(values[cell] == 0 for cell in cells[-2:]):
            cells = list(takewhile(values.get, cells))
        return cells if len(cells) <= min(most, area.shape[table.direction] // 2) else []

    def _beyond(self, spot: Spot, end: Spot, way: int, direction: int) -> list[Spot]:
        """Outside a table by age: the figures that lie between a range and its total, on the same line."""
        if end[0] != spot[0] or end[1][1 - direction] != spot[1][1 - direction]:
            return []
        distance = (spot[1][direction] - end[1][direction]) * way
        if distance > _MOST_LEFT_OUT + 2:
            return []
        between = [beside(end, direction, way * steps) for steps in range(1, distance)]
        cells = [cell for cell in between if cell in self._workbook.cells.filled]
        pattern = self._workbook.cells.formulas.get
        is_like = all(
            is_number(self._workbook.values.get(cell)) and pattern(cell) is pattern(end) for cell in cells
        )
        return cells if is_like else []

    def _is_meant(self, spot: Spot, number: int, cells: list[Spot], way: int, direction: int) -> bool:
        """Whether this end moves from cell to cell, or another band takes over, or a label names the age."""
        workbook, side = self._workbook, direction + (2 if way > 0 else 0)
        if any(spot in members and members[spot].steps[4 * number + side] for members in workbook.runs.of):
            return True
        if spot in cells or (cells[0], -way) in self._ends_of_bands:
            return True
        within = self._in_table(cells[0])
        if within is None:
            return False
        boundary = within.table.lower[within.at if way > 0 else within.at + 1]
        words = f"{workbook.heading(spot)} {self.formulas[spot].references[number].name}"
        if own := self._in_table(spot):
            words += f" {own.table.labels[own.at]}"
            # In a table's own column, a sum may run from the next age on.
            if way < 0 and not workbook.recalculation.is_call(self.formulas[spot]):
                return True
        return not {boundary, boundary - 1}.isdisjoint(map(float, _AGE_IN_WORDS.findall(normal(words))))

    @cached_property
    def _ends_of_bands(self) -> set[tuple[Spot, int]]:
        """Where the sums that stand outside any table start (-1) and stop (1). A band may be one cell."""
        ends: set[tuple[Spot, int]] = set()
        for spot, pattern in self._workbook.formulas.items():
            if self._in_table(spot):
                continue
            around = (beside(spot, direction, way) for direction in (DOWN, ACROSS) for way in (-1, 1))
            is_copy = pattern.tree.kind == "reference" and any(one in self.formulas for one in around)
            for area in pattern.areas(spot[1]) if is_copy or spot in self.formulas else ():
                ends.update(zip(_ends(area), (-1, 1), strict=True))
        return ends


def _ends(area: Area) -> tuple[Spot, Spot]:
    return first_of(area), (area.sheet, (area.bottom, area.right))


def _line_up(areas: list[Area], whole: list[Area]) -> bool:
    """Whether ranges of one length would stay so. If not, one of them already spans its table."""
    lengths: dict[int, set[int]] = {}
    for area, longer in zip(areas, whole, strict=True):
        if max(area.shape) > 2:
            lengths.setdefault(max(area.shape), set()).add(max(longer.shape))
    return all(len(after) == 1 for after in lengths.values())
