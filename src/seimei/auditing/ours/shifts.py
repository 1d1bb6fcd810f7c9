"""Where the template's cells stand once rows and columns have been inserted or deleted."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from seimei.auditing.findings import Spot
from seimei.auditing.formula_tokens import moved
from seimei.sheets.grid import Area, Place

ROWS, COLUMNS = 0, 1
LAST_ROW = 1_048_576


class Shift(NamedTuple):
    """So many rows or columns inserted before the template's line `at`, or, if negative, deleted from it."""

    sheet: str
    axis: int
    at: int
    lines: int
    contents: Mapping[tuple[int, int], Any] = {}
    """What inserted lines hold, by their offset and the template's line across them."""

    def takes(self, line: int) -> bool:
        return self.at <= line < self.at - self.lines


class Shifts:
    """Maps places as built to places now, and back. Sheets go by their names as built."""

    def __init__(self, shifts: Sequence[Shift] = ()) -> None:
        self.all = tuple(shifts)
        self.sheets = {shift.sheet for shift in shifts}
        self._along: dict[tuple[str, int], list[Shift]] = {}
        for shift in sorted(shifts, key=lambda shift: shift.at):
            self._along.setdefault((shift.sheet, shift.axis), []).append(shift)

    def line(self, sheet: str, axis: int, line: int) -> tuple[int, bool]:
        """Where a line is now, or the next one if it is gone; and whether it is gone."""
        now, gone = line, False
        for shift in self._along.get((sheet, axis), ()):
            if shift.at <= line:
                now += max(shift.lines, shift.at - line)
                gone = gone or shift.takes(line)
        return now, gone

    def start(self, shift: Shift) -> int:
        """The first inserted line, or the one that has taken the place of those deleted."""
        return self.line(shift.sheet, shift.axis, shift.at)[0] - max(shift.lines, 0)

    def place(self, sheet: str, place: Place) -> Place | None:
        if sheet not in self.sheets:
            return place
        row, no_row = self.line(sheet, ROWS, place[0])
        column, no_column = self.line(sheet, COLUMNS, place[1])
        return None if no_row or no_column else (row, column)

    def area(self, area: Area) -> Area | None:
        sheet = area.sheet
        if sheet not in self.sheets:
            return area
        top, left = self.line(sheet, ROWS, area.top)[0], self.line(sheet, COLUMNS, area.left)[0]
        bottom, no_bottom = self.line(sheet, ROWS, area.bottom)
        right, no_right = self.line(sheet, COLUMNS, area.right)
        now = Area(sheet, top, left, bottom - no_bottom, right - no_right)
        return now if min(now.shape) > 0 else None

    def formula(self, formula: str, sheet: str) -> str:
        reads_moved = sheet in self.sheets or any(name in formula for name in self.sheets)
        return moved(formula, sheet, self.area) if reads_moved else formula

    def line_before(self, sheet: str, axis: int, now: int) -> int | None:
        """The template's line that now stands here. None for an inserted one."""
        line = now
        for shift in self._along.get((sheet, axis), ()):
            if shift.at <= line < shift.at + shift.lines:
                return None
            if line >= shift.at:
                line -= shift.lines
        return line

    def place_before(self, sheet: str, now: Place) -> Place | None:
        row, column = self.line_before(sheet, ROWS, now[0]), self.line_before(sheet, COLUMNS, now[1])
        return None if row is None or column is None else (row, column)

    def contents(self) -> Iterator[tuple[Spot, Any]]:
        """What the inserted lines hold, where it stands now."""
        for shift in self.all:
            for (offset, line), value in shift.contents.items():
                along, across = self.start(shift) + offset, self.line(shift.sheet, 1 - shift.axis, line)[0]
                yield (shift.sheet, (along, across) if shift.axis == ROWS else (across, along)), value
