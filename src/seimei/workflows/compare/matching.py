"""Which cell of one version of a workbook is which of another, though rows and columns have moved."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from difflib import SequenceMatcher

from seimei.auditing.any.model.cells import ACROSS, DOWN, spot_on
from seimei.auditing.any.model.workbook import AnyWorkbook
from seimei.auditing.findings import Spot
from seimei.sheets.grid import Area

_LONGEST_SEARCH = 2_000


class Matching:
    def __init__(self, old: AnyWorkbook, new: AnyWorkbook) -> None:
        self._books = old, new
        self.sheets = _paired_sheets(old, new)
        """The new title of each old sheet that is still there."""
        self.lines = {
            (title, axis): _paired(_signatures(old, title, axis), _signatures(new, now, axis))
            for title, now in self.sheets.items()
            for axis in (DOWN, ACROSS)
        }
        """By old sheet, and 0 for rows or 1 for columns: the new number of each filled line that is kept."""

    def spot(self, spot: Spot) -> Spot | None:
        """Where an old cell is now. None if its sheet, row or column is gone."""
        sheet, (row, column) = spot
        if sheet not in self.sheets:
            return None
        now = self.lines[sheet, 0].get(row), self.lines[sheet, 1].get(column)
        return (self.sheets[sheet], (now[0], now[1])) if now[0] and now[1] else None

    def area(self, area: Area) -> Area:
        """As a spreadsheet rewrites a reference. An empty or lost line moves with the one before it."""
        if area.sheet not in self.sheets:
            return area
        edges = []
        for side, edge in enumerate(area[1:]):
            kept = self.lines[area.sheet, side % 2]
            before = edge if edge in kept else max((line for line in kept if line < edge), default=None)
            edges.append(edge if before is None else kept[before] + edge - before)
        return Area(self.sheets[area.sheet], *edges)

    def unmatched(self, is_new: bool) -> Iterator[tuple[str, int, list[int]]]:
        """The sheet, axis and numbers of the rows and columns that only the old, or only the new, has."""
        for (title, axis), kept in self.lines.items():
            own, known = (self.sheets[title], set(kept.values())) if is_new else (title, kept.keys())
            lines = self._books[is_new].cells.lines
            if numbers := [
                n for sheet, along, n in lines if (sheet, along) == (own, 1 - axis) and n not in known
            ]:
                yield own, axis, numbers


def _paired_sheets(old: AnyWorkbook, new: AnyWorkbook) -> dict[str, str]:
    """By title; and a sheet that has gone with a new one that has most of its words."""
    pairs = {title: title for title in old.sheets if title in new.sheets}

    def words(book: AnyWorkbook, title: str) -> set[str]:
        return {
            value
            for spot, value in book.cells.stored.items()
            if spot[0] == title and book.cells.is_label(spot)
        }

    added = {title: words(new, title) for title in new.sheets if title not in pairs}
    for title in [title for title in old.sheets if title not in pairs]:
        own = words(old, title)
        best = max(added, key=lambda other: len(own & added[other]), default=None)
        if best is not None and 2 * len(own & added[best]) >= len(own):
            pairs[title] = best
            del added[best]
    return pairs


def _signatures(book: AnyWorkbook, title: str, axis: int) -> dict[int, Hashable]:
    """What tells each row or column from the others: its first label or age, or else its first value."""
    cells, signatures = book.cells, {}
    for line, positions in cells.lines.items():
        if line[:2] == (title, 1 - axis):
            spots = [spot_on(*line, position) for position in positions[:12]]
            ages = [spot for spot in spots if spot in book.tables.age_cells and not book.runs.has(spot)]
            labels = [spot for spot in spots if cells.is_label(spot)]
            first = min((*ages[:1], *labels[:1]), default=spots[0])
            signatures[line[2]] = book.values.get(first)
    return signatures


def _paired(old: dict[int, Hashable], new: dict[int, Hashable]) -> dict[int, int]:
    before, after = list(old), list(new)
    pairs = _alike(list(old.values()), list(new.values()))
    return {before[one]: after[other] for one, other in pairs}


def _alike(old: Sequence[Hashable], new: Sequence[Hashable]) -> Iterator[tuple[int, int]]:
    """Lines that differ are paired in order, as a heading may have been reworded."""
    if old == new:
        yield from enumerate(range(len(new)))
        return
    matcher = SequenceMatcher(None, old, new, autojunk=len(new) > _LONGEST_SEARCH)
    for _, old_start, old_end, new_start, new_end in matcher.get_opcodes():
        yield from zip(range(old_start, old_end), range(new_start, new_end), strict=False)
