"""Which cell of a new layout is which cell of an old one.

A figure is known by its quantity and its keys. A label goes with the figures in its row and column.
"""

from __future__ import annotations

import functools
import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from difflib import SequenceMatcher
from typing import Literal

from seimei.model.axes import Axis, Key
from seimei.model.quantities import Index, Quantity
from seimei.sheets.calculate import Values
from seimei.sheets.grid import Area, Cell, Layout, Place, Sheet
from seimei.sheets.patch.plan import COLUMNS, ROWS, Model, Spot
from seimei.sheets.patch.references import holds

End = Literal["first", "last"]
Signatures = tuple[Callable[[int], Hashable], Callable[[int], Hashable]]
"""What an old line and a new line are compared by."""


class Lines:
    """Where one sheet's rows, or its columns, go. Those beyond our last keep their distance from it."""

    def __init__(self, pairs: Mapping[int, int], old_size: int, new_size: int) -> None:
        self._pairs, self._old_size, self.new_size = pairs, old_size, new_size
        self._backwards = {new: old for old, new in pairs.items()}
        self._old, self._new = sorted(pairs), sorted(self._backwards)

    def line(self, old: int) -> int | None:
        return old + self.new_size - self._old_size if old > self._old_size else self._pairs.get(old)

    def nearest(self, old: int) -> int:
        """A line that is gone gives way to the one after its predecessor."""
        before = bisect_left(self._old, old)
        return self.line(old) or (self._pairs[self._old[before - 1]] + 1 if before else 1)

    def models(self, new: int) -> list[int]:
        """The old line that this one is. For an added line, those before and after it."""
        if new > self.new_size:
            return [new - self.new_size + self._old_size]
        if new in self._backwards:
            return [self._backwards[new]]
        after = bisect_left(self._new, new)
        before = self._backwards[self._new[after - 1]] if after else 0
        # The line after `before` may be one that the added line replaces.
        return [line for line in (before, before + 1) if 1 <= line <= self._old_size]


class Correspondence:
    def __init__(
        self, old: Layout, old_values: Values, new: Layout, new_values: Values, years: Mapping[Key, Key]
    ) -> None:
        """`years` are the keys of the old year axes that stand for other years in the new ones."""
        self.old, self.new, self._years = old, new, years
        self._values = old_values, new_values
        self._old_spots, self._new_spots = _spots_of_figures(old), _spots_of_figures(new)
        self.lines = functools.cache(self._lines)
        self.cell = functools.cache(self._cell)
        self._positions = functools.cache(self._positions_on)
        self._runs = functools.cache(self._runs_of)
        self._sources = functools.cache(self._sources_of)

    def _positions_on(self, old: Axis, new: Axis) -> list[int | None]:
        """For each position on an old axis, the position of the same key on the new."""
        positions = {_meaning(new, key): number for number, key in enumerate(new.keys)}
        years = self._years if old.name.partition("_")[0] == "year" else {}
        return [positions.get(_meaning(old, years.get(key, key))) for key in old.keys]

    def _counterpart(self, cell: Cell) -> tuple[Quantity, Quantity] | None:
        old = cell.quantity
        new = self.new.quantities.get(old.full_name) if old else None
        return (old, new) if old and new and len(old.axes) == len(new.axes) else None

    def _figure(self, sheet: str, place: Place, chosen: Mapping[int, int | None] = {}) -> Spot | None:
        """Where a figure is now. `chosen` gives its new position on some axes outright."""
        cell = self.old.sheets[sheet].cells[place]
        if (quantities := self._counterpart(cell)) is None:
            return None
        old, new = quantities
        index = tuple(
            chosen[number] if number in chosen else self._positions(old_axis, new_axis)[at]
            for number, (old_axis, new_axis, at) in enumerate(
                zip(old.axes, new.axes, cell.index, strict=True)
            )
        )
        spots = self._new_spots.get((new.full_name, index, cell.scale), [])
        if here := [spot for spot in spots if spot[0] == sheet]:
            before = [
                spot for spot in self._old_spots[old.full_name, cell.index, cell.scale] if spot[0] == sheet
            ]
            return here[min(before.index((sheet, place)), len(here) - 1)]
        home = self.new.homes[new.full_name].sheet
        return min(spots, key=lambda spot: spot[0] != home, default=None)

    def _runs_of(self, sheet: str, axis: int) -> dict[Place, list[Place]]:
        """For each cell, the figures of its own table in its row, or in its column."""
        cells, runs = self.old.sheets[sheet].cells, dict[Place, list[Place]]()
        for place in sorted(cells):
            starts_panel = axis == ROWS and cells[place].style.kind.startswith("stub")
            runs[place] = [] if starts_panel else runs.get(_step(place, 1 - axis, -1), [])
            if cells[place].quantity:
                runs[place].append(place)
        return runs

    def _guides(self, sheet: str, place: Place, axis: int) -> list[Place]:
        """The figures that show where a cell's row or column goes, the nearest first."""
        if self.old.sheets[sheet].cells[place].quantity:
            return [place]
        return sorted(
            self._runs(sheet, axis)[place], key=lambda other: abs(other[1 - axis] - place[1 - axis])
        )

    def _located(self, sheet: str, place: Place, find: Callable[[Place], Spot | None]) -> Spot | None:
        """Where a cell goes, given a way to `find` where a figure goes."""
        led: dict[int, Spot] = {}
        for axis in (ROWS, COLUMNS):
            if guides := self._guides(sheet, place, axis):
                if (spot := next(filter(None, map(find, guides)), None)) is None:
                    return None
                led[axis] = spot
        target, *others = {spot[0] for spot in led.values()} or {sheet}
        if others or target not in self.new.sheets:
            return None

        def line(axis: int) -> int | None:
            if axis in led:
                return led[axis][1][axis]
            return self.lines(sheet, axis).line(place[axis]) if target == sheet else place[axis]

        row, column = line(ROWS), line(COLUMNS)
        return (target, (row, column)) if row and column else None

    def _cell(self, sheet: str, place: Place) -> Spot | None:
        """Where one of our cells is now. None if the new layout has no such cell."""
        if self.old.sheets[sheet].cells[place].quantity:
            return self._figure(sheet, place)
        return self._located(sheet, place, lambda guide: self._figure(sheet, guide))

    def corner(self, area: Area, end: End) -> Spot | None:
        """Where a corner of a range goes, if it is one of our cells. A range over all keys stays so."""
        place = (area.top, area.left) if end == "first" else (area.bottom, area.right)
        cells = self.old.sheets[area.sheet].cells

        def find(guide: Place) -> Spot | None:
            chosen: dict[int, int | None] = {}
            quantities = self._counterpart(cells[guide])
            for axis, length in enumerate(area.shape):
                number = _axis_along(cells, guide, axis)
                if quantities and length > 1 and number is not None and guide[axis] == place[axis]:
                    old, new = (quantity.axes[number] for quantity in quantities)
                    chosen[number] = self._end_on(old, new, cells[guide].index[number], end, length)
            return self._figure(area.sheet, guide, chosen)

        return self._located(area.sheet, place, find)

    def _end_on(self, old: Axis, new: Axis, at: int, end: End, length: int) -> int | None:
        point = old.points[at]
        if length >= len(old) and (point.first if end == "first" else point.last):
            return 0 if end == "first" else len(new) - 1
        if old.widths is None or new.widths is None:
            return self._positions(old, new)[at]
        # Ages that are grouped otherwise serve if a group starts or ends at the same age.
        if end == "first":
            return next((one.number for one in new.points if one.lower == point.lower), None)
        upper = point.lower + point.width
        return next((one.number for one in new.points if one.lower + one.width == upper), None)

    def figures_in(self, area: Area) -> Iterator[Spot | None]:
        """Where each figure of an old range is now."""
        cells = self.old.sheets[area.sheet].cells
        is_small = area.shape[0] * area.shape[1] < len(cells)
        for place in area.places() if is_small else cells:
            if place in cells and cells[place].quantity and holds(area, place):
                yield self.cell(area.sheet, place)

    def _lines(self, sheet: str, axis: int) -> Lines:
        """Lines are paired by the figures in them, the rest by their words, and then by their styles."""
        old, new = self.old.sheets[sheet], self.new.sheets[sheet]
        votes = Counter(
            (place[axis], spot[1][axis])
            for place, cell in old.cells.items()
            if cell.quantity and (spot := self.cell(sheet, place)) and spot[0] == sheet
        )
        led: dict[int, int] = {}
        for (line, target), _ in votes.most_common():
            led.setdefault(line, target)
        targets = set(led.values())
        old_words, old_kinds = _signatures(old, self._values[0][sheet], axis)
        new_words, new_kinds = _signatures(new, self._values[1][sheet], axis)
        ways: list[Signatures] = [
            (lambda line: led.get(line, "old"), lambda line: line if line in targets else "new"),
            (old_words.get, new_words.get),
            (old_kinds.get, new_kinds.get),
        ]
        old_size, new_size = _size(old, axis), _size(new, axis)
        pairs = _paired(range(1, old_size + 1), range(1, new_size + 1), ways)
        return Lines(dict(pairs), old_size, new_size)

    def _sources_of(self, sheet: str) -> tuple[dict[Place, Place], dict[tuple[int, int, str], Place]]:
        """The old cell of each new one; and the last old figure of each name in each row and column."""
        same, last = dict[Place, Place](), dict[tuple[int, int, str], Place]()
        for place, cell in sorted(self.old.sheets[sheet].cells.items()):
            if (spot := self.cell(sheet, place)) and spot[0] == sheet:
                same.setdefault(spot[1], place)
            if cell.quantity:
                last |= {(axis, place[axis], cell.quantity.name): place for axis in (ROWS, COLUMNS)}
        return same, last

    def model(self, sheet: str, place: Place) -> Model | None:
        """The old cell that a new one is, or else a neighbour of the same sort."""
        same, last = self._sources(sheet)
        if place in same:
            return Model(same[place], is_same=True)
        cell, old_cells = self.new.sheets[sheet].cells.get(place), self.old.sheets[sheet].cells
        if cell is None:
            return None
        rows, columns = (self.lines(sheet, axis).models(place[axis]) for axis in (ROWS, COLUMNS))
        near = [(row, column) for row in rows for column in columns if (row, column) in old_cells]
        if cell.quantity:
            name = cell.quantity.name
            keys = [*((ROWS, row, name) for row in rows), *((COLUMNS, column, name) for column in columns)]
            near = [one for one in near if (quantity := old_cells[one].quantity) and quantity.name == name]
            near += [last[key] for key in keys if key in last]
        alike = (one for one in near if old_cells[one].style.kind == cell.style.kind)
        return next((Model(one, is_same=False) for one in alike), None)


def _spots_of_figures(layout: Layout) -> dict[tuple[str, Index | tuple[int | None, ...], float], list[Spot]]:
    spots: dict[tuple[str, Index | tuple[int | None, ...], float], list[Spot]] = {}
    for name, sheet in layout.sheets.items():
        for place, cell in sorted(sheet.cells.items()):
            if cell.quantity:
                spots.setdefault((cell.quantity.full_name, cell.index, cell.scale), []).append((name, place))
    return spots


def _meaning(axis: Axis, key: Key) -> Hashable:
    """A key that only numbers the lines of a list, as on Checks, means what its line says."""
    is_numbered = axis.names and axis.keys[0] in (0, 1) and axis.widths is None
    return axis.names[key].en if is_numbered and axis.names and key in axis.names else key


def _step(place: Place, axis: int, by: int) -> Place:
    return (place[0] + by, place[1]) if axis == ROWS else (place[0], place[1] + by)


def _axis_along(cells: Mapping[Place, Cell], place: Place, axis: int) -> int | None:
    """Which of a figure's axes changes from row to row, or from column to column."""
    cell = cells[place]
    for by in (-1, 1):
        other = cells.get(_step(place, axis, by))
        if other and other.quantity is cell.quantity and other.index != cell.index:
            return next(
                n for n, pair in enumerate(zip(cell.index, other.index, strict=True)) if len(set(pair)) > 1
            )
    return None


def _size(sheet: Sheet, axis: int) -> int:
    return sheet.last_row if axis == ROWS else max(column for _, column in sheet.cells)


def _signatures(
    sheet: Sheet, values: Mapping[Place, object], axis: int
) -> tuple[dict[int, Hashable], dict[int, Hashable]]:
    """What each line says, but for its years; and the style of its first cell."""
    words, kinds = dict[int, list[str]](), dict[int, Hashable]()
    for place, cell in sorted(sheet.cells.items()):
        shown = cell.content if cell.role == "label" else values.get(place)
        kinds.setdefault(place[axis], cell.style.kind if axis == ROWS else None)
        if isinstance(shown, str) and axis == ROWS:
            words.setdefault(place[axis], []).append(re.sub(r"\d{4}|\d+(?=年)", "", shown))
    return {line: tuple(said) for line, said in words.items()}, kinds


def _paired(old: range, new: range, ways: Sequence[Signatures]) -> Iterator[tuple[int, int]]:
    """Pair lines in order by the first way, and those left between the pairs by the next."""
    if not ways:
        return
    of_old, of_new = ways[0]
    matcher = SequenceMatcher(None, list(map(of_old, old)), list(map(of_new, new)), autojunk=False)
    for action, old_start, old_stop, new_start, new_stop in matcher.get_opcodes():
        if action == "equal":
            yield from zip(old[old_start:old_stop], new[new_start:new_stop], strict=True)
        elif action == "replace":
            yield from _paired(old[old_start:old_stop], new[new_start:new_stop], ways[1:])
