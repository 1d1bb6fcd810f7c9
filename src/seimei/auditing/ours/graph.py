"""Which of the template's cells read which."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cached_property

from seimei.auditing.findings import Spot
from seimei.auditing.formula_tokens import areas
from seimei.sheets.grid import Area, Layout

_Line = tuple[str, int, int]
"""A sheet, 0 for a row or 1 for a column, and its number."""


class Graph:
    def __init__(self, layout: Layout) -> None:
        self.layout = layout

    def reads(self, spot: Spot) -> list[Area]:
        cell = self.layout.sheets[spot[0]].cells.get(spot[1])
        if cell is not None and cell.call is not None:
            return [argument for argument in cell.call.arguments if isinstance(argument, Area)]
        return areas(str(cell.content), spot[0]) if cell is not None and cell.role == "formula" else []

    def precedents(self, spot: Spot) -> Iterator[Spot]:
        return ((area.sheet, place) for area in self.reads(spot) for place in area.places())

    def ancestors(self, spot: Spot) -> list[Spot]:
        """Every cell that this one follows from, nearest first."""
        found, seen, opened = [spot], {spot}, set()
        for each in found:
            for area in self.reads(each):
                if area not in opened:
                    opened.add(area)
                    new = [(area.sheet, place) for place in area.places() if (area.sheet, place) not in seen]
                    seen.update(new)
                    found += new
        return found[1:]

    @cached_property
    def readers(self) -> dict[Area, list[Spot]]:
        readers: dict[Area, list[Spot]] = {}
        for name, sheet in self.layout.sheets.items():
            for place in sheet.cells:
                for area in self.reads((name, place)):
                    readers.setdefault(area, []).append((name, place))
        return readers

    @cached_property
    def _ranges(self) -> dict[_Line, list[Area]]:
        """Each range under the columns that it covers, or under its rows if they are fewer."""
        ranges: dict[_Line, list[Area]] = {}
        for area in self.readers:
            if area.shape != (1, 1):
                tall = area.shape[0] >= area.shape[1]
                for line in range(area.left, area.right + 1) if tall else range(area.top, area.bottom + 1):
                    ranges.setdefault((area.sheet, int(tall), line), []).append(area)
        return ranges

    def dependents(self, spots: Iterable[Spot]) -> set[Spot]:
        """Every other cell that follows from these."""
        queue = list(spots)
        start, seen, waiting = set(queue), set(queue), dict(self._ranges)
        for sheet, (row, column) in queue:
            hit = [Area(sheet, row, column, row, column)]
            for line in ((sheet, 0, row), (sheet, 1, column)):
                if ranges := waiting.get(line):
                    inside = {a for a in ranges if a.top <= row <= a.bottom and a.left <= column <= a.right}
                    if inside:
                        waiting[line] = [area for area in ranges if area not in inside]
                        hit += inside
            new = {reader for area in hit for reader in self.readers.get(area, ())} - seen
            seen |= new
            queue += new
        return seen - start
