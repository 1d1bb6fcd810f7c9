"""The runs of a workbook: stretches of a column or row whose formulas follow one rule.

In a run, each formula is the one before it with every reference moved on by a constant step. That takes in
formulas that were filled down, and also sums over five ages at a time and a row that reads a column. Rows and
columns that are wholly empty are not counted.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby

from seimei.auditing.any.model.age_tables import AgeTables, Measure
from seimei.auditing.any.model.cells import ACROSS, DOWN, Cells, spot_on
from seimei.auditing.any.model.patterns import Pattern
from seimei.auditing.findings import Spot
from seimei.sheets.grid import Area

FEWEST = 3
_WIDEST_BREAK = 12


@dataclass(eq=False)
class Run:
    direction: int
    stretch: list[Spot]
    """The unbroken cells of the line on which it lies."""
    members: list[int]
    """The indices in `stretch` of the cells that follow the rule, in order."""
    steps: list[float]
    """How far the top, left, bottom and right of each reference move from one cell to the next."""
    measure: Measure | None
    """The column of a table by age that `stretch` is."""
    breaks: list[int] = field(default_factory=list)
    """The other cells between its first member and its last."""

    @property
    def spots(self) -> list[Spot]:
        return [self.stretch[index] for index in self.members]

    def nearest(self, index: int) -> int:
        at = bisect_left(self.members, index)
        return min(self.members[max(at - 1, 0) : at + 1], key=lambda member: abs(member - index))


class Runs:
    def __init__(self, cells: Cells, tables: AgeTables) -> None:
        self._cells = cells
        self._used: dict[tuple[str, int], list[int]] = {}
        """The rows, or the columns, of each sheet that hold anything."""
        for sheet, direction, number in cells.lines:
            self._used.setdefault((sheet, 1 - direction), []).append(number)
        self._ranks = {key: {n: rank for rank, n in enumerate(used)} for key, used in self._used.items()}
        self.all: list[Run] = []
        self.of: tuple[dict[Spot, Run], dict[Spot, Run]] = ({}, {})
        """For each direction, the run of which a cell is a member."""
        self.broken_at: dict[Spot, tuple[Run, int]] = {}
        """The run within which a cell lies without being a member, and the cell's index there."""
        for table in tables.all:
            for measure in table.measures:
                self._add_runs(measure.spots, table.direction, measure)
        for direction, stretch in self._stretches(tables):
            self._add_runs(stretch, direction, None)

    def has(self, spot: Spot) -> bool:
        return spot in self.of[DOWN] or spot in self.of[ACROSS]

    def fit(self, run: Run, index: int) -> Pattern | None:
        """The formula that would follow the rule at this index. None if it would run off the filled cells."""
        member = run.nearest(index)
        model, place = self._cells.formulas[run.stretch[member]], run.stretch[index][1]
        areas, steps = [], iter(run.steps)
        for area in model.areas(run.stretch[member][1]):
            edges = [
                self._moved(area.sheet, side % 2, edge, next(steps) * (index - member))
                for side, edge in enumerate(area[1:])
            ]
            if 0 in edges or edges[0] > edges[2] or edges[1] > edges[3]:
                return None
            areas.append(Area(area.sheet, *edges))
        return model.reading(areas, place)

    def _rank(self, sheet: str, direction: int, number: int) -> float:
        """How many filled rows or columns come before this one. An empty one lies between two ranks."""
        ranks = self._ranks.get((sheet, direction))
        if ranks is None:
            return number
        return ranks[number] if number in ranks else bisect_left(self._used[sheet, direction], number) - 0.5

    def _moved(self, sheet: str, direction: int, number: int, by: float) -> int:
        used = self._used.get((sheet, direction))
        if not by or used is None:
            return max(int(number + by), 0)
        rank = self._rank(sheet, direction, number) + by
        return used[int(rank)] if rank == int(rank) and 0 <= rank < len(used) else 0

    def _edges(self, spot: Spot) -> list[float]:
        areas = self._cells.formulas[spot].areas(spot[1])
        return [self._rank(a.sheet, side % 2, edge) for a in areas for side, edge in enumerate(a[1:])]

    def _stretches(self, tables: AgeTables) -> Iterator[tuple[int, list[Spot]]]:
        """Those that do not run along a table's ages. Words end a stretch, and so do three empty cells."""
        cells = self._cells
        for (sheet, direction, number), positions in cells.lines.items():
            used, ranks = self._used[sheet, direction], self._ranks[sheet, direction]
            stretch: list[Spot] = []
            last = 0
            for position in positions if len(positions) >= FEWEST else ():
                spot, rank = spot_on(sheet, direction, number, position), ranks[position]
                within = tables.measure_at.get(spot)
                is_apart = (within and within[0].table.direction == direction) or (
                    spot not in cells.formulas and cells.is_label(spot)
                )
                if stretch and (is_apart or rank - last > FEWEST):
                    yield direction, stretch
                    stretch = []
                if not is_apart:
                    if stretch and rank - last > 1:
                        stretch += [spot_on(sheet, direction, number, p) for p in used[last + 1 : rank]]
                    stretch.append(spot)
                    last = rank
            yield direction, stretch

    def _add_runs(self, stretch: list[Spot], direction: int, measure: Measure | None) -> None:
        """The longest stretch of like formulas sets the first rule, which is followed as far as it holds."""
        if len(stretch) < FEWEST:
            return
        formulas, arrays = self._cells.formulas, self._cells.arrays
        patterns = [formulas.get(spot) for spot in stretch]
        for index in (i for i, spot in enumerate(stretch) if spot in arrays) if arrays else ():
            patterns[index] = patterns[index] if arrays[stretch[index]].shape == (1, 1) else None
        # A formula that reads nothing, such as =1/3, is an input.
        patterns = [pattern if pattern and pattern.references else None for pattern in patterns]
        forms = [pattern.form if pattern else None for pattern in patterns]
        taken = [False] * len(stretch)
        for start in self._seeds(stretch, patterns, forms, taken):
            if taken[start] or taken[start + 1]:
                continue
            steps = self._steps(stretch[start], stretch[start + 1], direction)
            run = Run(direction, stretch, [], steps, measure)
            before = self._followers(run, start, -1, patterns, taken)
            run.members = [*reversed(before), start, *self._followers(run, start, 1, patterns, taken)]
            if len(run.members) >= FEWEST:
                span = range(run.members[0], run.members[-1] + 1)
                run.breaks = sorted(set(span) - set(run.members))
                taken[span.start : span.stop] = [True] * len(span)
                self.all.append(run)
                for index in run.breaks:
                    self.broken_at.setdefault(stretch[index], (run, index))
                self.of[direction].update(dict.fromkeys(run.spots, run))

    def _seeds(
        self, stretch: list[Spot], patterns: list[Pattern | None], forms: list[int | None], taken: list[bool]
    ) -> Iterator[int]:
        """Where a rule may start: at copies of one formula, the most first; then at formulas of one form."""
        copies, start = [], 0
        for pattern, same in groupby(patterns):
            length = len(list(same))
            if pattern is not None and length > 1:
                copies.append((start, length))
            start += length
        yield from (start for start, _ in sorted(copies, key=lambda seed: -seed[1]))
        for index in range(len(stretch) - 2):
            is_alike = forms[index] is not None and forms[index] == forms[index + 1] == forms[index + 2]
            if is_alike and not taken[index] and patterns[index] is not patterns[index + 1]:
                one, two, three = map(self._edges, stretch[index : index + 3])
                if all(b - a == c - b for a, b, c in zip(one, two, three, strict=True)):
                    yield index

    def _steps(self, first: Spot, second: Spot, direction: int) -> list[float]:
        pattern = self._cells.formulas[first]
        if pattern is not self._cells.formulas[second]:
            return [b - a for a, b in zip(self._edges(first), self._edges(second), strict=True)]
        return [
            int(side % 2 == direction and not is_fixed)
            for reference in pattern.references
            for side, is_fixed in enumerate(reference.fixed)
        ]

    def _followers(
        self, run: Run, start: int, way: int, patterns: list[Pattern | None], taken: list[bool]
    ) -> list[int]:
        """The cells on one side of `start` that follow the rule. It may resume after a short break."""
        stretch, model = run.stretch, patterns[start]
        is_filled_down = model is patterns[start + 1]
        found, last = [], start
        for index in range(start + way, len(stretch) if way > 0 else -1, way):
            pattern, near = patterns[index], patterns[last]
            if taken[index] or abs(index - last) > _WIDEST_BREAK + 1:
                break
            if pattern is None or near is None or pattern.form != near.form:
                continue
            distance = stretch[index][1][run.direction] - stretch[last][1][run.direction]
            is_copy = is_filled_down and pattern is near and distance == index - last
            if is_copy or all(
                b - a == step * (index - last)
                for a, b, step in zip(
                    self._edges(stretch[last]), self._edges(stretch[index]), run.steps, strict=True
                )
            ):
                found.append(index)
                last = index
        return found
