"""Which formulas read which cells.

A column of `SUM(L5:L$105)` reads a number of cells that grows with the square of its length. So a range is
cut into aligned blocks of 1, 2, 4, ... cells, and each block reads its two halves: any range is a few blocks.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from typing import Any, NamedTuple

from seimei.auditing.any.model.cells import ACROSS, DOWN, Cells, spot_on
from seimei.auditing.findings import Spot
from seimei.sheets.grid import Area

Line = tuple[str, int, int]
"""A sheet, a direction, and the number of the column or row."""


class _Block(NamedTuple):
    """`size` of the filled cells of a line, from the one that has `start` others before it."""

    line: Line
    start: int
    size: int


_Vertex = Any
"""A cell or a block."""


class Graph:
    def __init__(self, cells: Cells) -> None:
        self._cells = cells
        self._reads: dict[_Vertex, list[_Vertex]] = {}
        self._readers: dict[_Vertex, list[_Vertex]] = defaultdict(list)
        self._blocks: dict[Area, list[_Vertex]] = {}
        self._line_numbers: dict[tuple[str, int], list[int]] = defaultdict(list)
        for sheet, direction, number in cells.lines:
            self._line_numbers[sheet, direction].append(number)
        for spot, pattern in cells.formulas.items():
            self._link(spot, self._vertices(pattern.areas(spot[1])))
        for spot, lead in cells.leads.items():
            if spot != lead:
                self._link(spot, [lead])

    def _link(self, reader: _Vertex, read: list[_Vertex]) -> None:
        self._reads[reader] = read
        for vertex in read:
            self._readers[vertex].append(reader)

    def _vertices(self, areas: Iterable[Area]) -> list[_Vertex]:
        vertices: list[_Vertex] = []
        for area in areas:
            sheet, top, left, bottom, right = area
            if top == bottom and left == right:
                vertices.append((sheet, (top, left)))
                continue
            if area not in self._blocks:
                self._blocks[area] = list(self._cut(area))
            vertices += self._blocks[area]
        return vertices

    def _cut(self, area: Area) -> Iterator[_Vertex]:
        direction = DOWN if area.shape[0] >= area.shape[1] else ACROSS
        first, last = area[1:3], area[3:5]
        numbers = self._line_numbers[area.sheet, direction]
        crossed = slice(
            bisect_left(numbers, first[1 - direction]), bisect_right(numbers, last[1 - direction])
        )
        for number in numbers[crossed]:
            line = area.sheet, direction, number
            positions = self._cells.lines[line]
            start, stop = bisect_left(positions, first[direction]), bisect_right(positions, last[direction])
            while start < stop:
                size = 1 << (stop - start).bit_length() - 1
                size = min(size, start & -start or size)
                yield self._block(line, start, size)
                start += size

    def _block(self, line: Line, start: int, size: int) -> _Vertex:
        if size == 1:
            return spot_on(*line, self._cells.lines[line][start])
        block, half = _Block(line, start, size), size // 2
        if block not in self._reads:
            self._link(block, [self._block(line, start, half), self._block(line, start + half, half)])
        return block

    def cells_in(self, areas: Iterable[Area]) -> list[Spot]:
        """The cells that these areas hold, each once. Of a range, only those that are filled."""
        return _through_blocks(self._vertices(areas), self._reads)

    def precedents(self, *spots: Spot) -> list[Spot]:
        return _through_blocks([read for spot in spots for read in self._reads.get(spot, ())], self._reads)

    def readers(self, *spots: Spot) -> list[Spot]:
        """The formulas that read these cells. A range is not counted as reading its empty cells."""
        return _through_blocks([one for spot in spots for one in self._readers.get(spot, ())], self._readers)

    def is_read(self, spot: Spot) -> bool:
        return bool(self._readers.get(spot))

    def empty_cells_read(self) -> list[Spot]:
        """The empty cells that some formula names by themselves."""
        filled = self._cells.filled
        return [vertex for vertex in self._readers if vertex not in filled and not isinstance(vertex, _Block)]

    def dependents(self, spots: Iterable[Spot]) -> list[Spot]:
        """Every other cell that follows from these, nearest first."""
        return _reached(spots, self._readers)

    def ancestors(self, spots: Iterable[Spot]) -> list[Spot]:
        """Every other cell that these follow from, nearest first."""
        return _reached(spots, self._reads)

    @cached_property
    def order(self) -> dict[Spot, int]:
        """Numbers the computed cells, each after all that it reads. A cycle and its dependents are absent."""
        ordered = _peeled(self._reads, self._reads.__getitem__, lambda vertex: self._readers.get(vertex, ()))
        return {vertex: number for number, vertex in enumerate(ordered)}

    @cached_property
    def cycles(self) -> list[list[Spot]]:
        """The cells of each circular reference. Cycles that lead into each other count as one."""
        left = {vertex: None for vertex in self._reads if vertex not in self.order}
        for vertex in _peeled(left, lambda vertex: self._readers.get(vertex, ()), self._reads.__getitem__):
            del left[vertex]
        ties = {one: [v for v in (*self._reads[one], *self._readers[one]) if v in left] for one in left}
        cycles: list[list[Spot]] = []
        seen: set[Spot] = set()
        for vertex in left:
            if vertex not in seen and not isinstance(vertex, _Block):
                cycles.append([vertex, *_reached([vertex], ties)])
                seen.update(cycles[-1])
        return cycles


def _through_blocks(start: list[_Vertex], edges: dict[_Vertex, list[_Vertex]]) -> list[Spot]:
    found, waiting, seen = [], start[::-1], set()
    while waiting:
        vertex = waiting.pop()
        if vertex not in seen:
            seen.add(vertex)
            if isinstance(vertex, _Block):
                waiting += edges.get(vertex, [])[::-1]
            else:
                found.append(vertex)
    return found


def _reached(start: Iterable[Spot], edges: dict[_Vertex, list[_Vertex]]) -> list[Spot]:
    queue = list(dict.fromkeys(start))
    count, seen = len(queue), set(queue)
    for vertex in queue:
        for other in edges.get(vertex, ()):
            if other not in seen:
                seen.add(other)
                queue.append(other)
    return [vertex for vertex in queue[count:] if not isinstance(vertex, _Block)]


def _peeled(
    vertices: dict[_Vertex, Any],
    before: Callable[[_Vertex], Iterable[_Vertex]],
    after: Callable[[_Vertex], Iterable[_Vertex]],
) -> list[_Vertex]:
    """Kahn's algorithm: take each vertex as soon as all that stand before it have been taken."""
    waiting = {vertex: sum(map(vertices.__contains__, before(vertex))) for vertex in vertices}
    taken = [vertex for vertex, count in waiting.items() if not count]
    for vertex in taken:
        for other in after(vertex):
            if other in waiting:
                waiting[other] -= 1
                if not waiting[other]:
                    taken.append(other)
    return taken
