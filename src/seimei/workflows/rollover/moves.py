"""Where each cell of the owner's file goes in the copy.

A saved place is taken back to its place as built, from there to the new layout, and then past the lines that
the owner inserted.
"""

from __future__ import annotations

from collections.abc import Mapping
from itertools import count

from seimei.auditing.findings import same
from seimei.auditing.ours.audited_workbook import NOTES, AuditedWorkbook
from seimei.auditing.ours.shifts import Shift, Shifts
from seimei.auditing.ours.what_if import WhatIf
from seimei.sheets.grid import Area, Place
from seimei.sheets.patch.correspondence import Correspondence, End
from seimei.sheets.patch.plan import COLUMNS, ROWS, Model, Spot
from seimei.sheets.patch.references import LAST_COLUMN, LAST_ROW, holds
from seimei.workflows.build import Built

_LAST = {ROWS: LAST_ROW, COLUMNS: LAST_COLUMN}
_LONGEST_TITLE = 31


class Rearranged:
    """From a layout to a file in which its sheets are renamed, and lines inserted or deleted."""

    def __init__(self, titles: Mapping[str, str], shifts: Shifts) -> None:
        self.titles, self.shifts = titles, shifts

    def title(self, sheet: str) -> str | None:
        return self.titles.get(sheet)

    def affects(self, sheet: str) -> bool:
        return sheet in self.shifts.sheets or self.titles.get(sheet, sheet) != sheet

    def area(self, area: Area) -> Area | None:
        new, title = self.shifts.area(area), self.title(area.sheet)
        return _within_sheet(new._replace(sheet=title), area) if new and title else None

    def line(self, sheet: str, axis: int, line: int) -> int | None:
        now, is_gone = self.shifts.line(sheet, axis, line)
        return None if is_gone else now

    def nearest_line(self, sheet: str, axis: int, line: int) -> int:
        return self.shifts.line(sheet, axis, line)[0]

    def place(self, sheet: str, place: Place) -> Place | None:
        return self.shifts.place(sheet, place)


def _within_sheet(new: Area, old: Area) -> Area:
    """Whole rows and whole columns stay whole."""
    if old.shape[0] == LAST_ROW:
        new = new._replace(top=1, bottom=LAST_ROW)
    if old.shape[1] == LAST_COLUMN:
        new = new._replace(left=1, right=LAST_COLUMN)
    return new._replace(bottom=min(new.bottom, LAST_ROW), right=min(new.right, LAST_COLUMN))


class SavedToCopy:
    """Sheets go by their titles in the saved file."""

    def __init__(self, audited: AuditedWorkbook, new: Built, match: Correspondence) -> None:
        self._audited, self._match = audited, match
        self._names = {title: name for title, name in audited.names.items() if name != NOTES}
        self._added = {title: set(places) for title, places in audited.added.items()}
        self._staying = {title: name for title, name in self._names.items() if name in new.layout.sheets}
        titles = {name: audited.titles.get(name, name) for name in new.layout.sheets}
        self.renamed = _free_titles(audited, titles)
        """New titles for the owner's sheets that have the title of a new sheet of ours."""
        inserted = [s for s in audited.shifts.all if s.lines > 0 and s.sheet in self._staying.values()]
        again = [(shift, self._in_new_layout(shift)) for shift in inserted]
        if again and not _is_harmless(new, [shift for _, shift in again]):
            again = [pair for pair in again if _is_harmless(new, [pair[1]])]
        self.set_aside = [shift for shift in inserted if shift not in [old for old, _ in again]]
        """Inserted lines that would change our figures where they stood. They go beyond the last line."""
        self.fresh_to_copy = Rearranged(titles, Shifts([shift for _, shift in again]))
        self._inserted: dict[tuple[str, int, int], int] = {}
        starts: dict[tuple[str, int], int] = {}
        for old, shift in sorted(again, key=lambda pair: (pair[1].at, pair[0].at)):
            before = starts.get((shift.sheet, shift.axis), 0)
            self._put(old, shift.at + before)
            starts[shift.sheet, shift.axis] = before + shift.lines
        for shift in self.set_aside:
            self._put(shift, self._last_line(shift.sheet, shift.axis) + 2)

    def _in_new_layout(self, shift: Shift) -> Shift:
        rows_or_columns, across = (
            self._match.lines(shift.sheet, axis) for axis in (shift.axis, 1 - shift.axis)
        )
        contents = {(offset, across.nearest(line)): value for (offset, line), value in shift.contents.items()}
        return shift._replace(at=rows_or_columns.nearest(shift.at), contents=contents)

    def _put(self, shift: Shift, first: int) -> None:
        title, start = self._audited.titles[shift.sheet], self._audited.shifts.start(shift)
        self._inserted |= {
            (title, shift.axis, start + offset): first + offset for offset in range(shift.lines)
        }

    def _last_line(self, name: str, axis: int) -> int:
        title = self._audited.titles[name]
        used = [self.line(title, axis, place[axis]) or 0 for place in self._added[title]]
        used += [
            line for (sheet, along, _), line in self._inserted.items() if (sheet, along) == (title, axis)
        ]
        return max(
            [self.fresh_to_copy.nearest_line(name, axis, self._match.lines(name, axis).new_size), *used]
        )

    def title(self, sheet: str) -> str | None:
        if sheet in self._names and sheet not in self._staying:
            return None
        return self.renamed.get(sheet, sheet)

    def affects(self, sheet: str) -> bool:
        return sheet in self._names or sheet in self.renamed

    def line(self, sheet: str, axis: int, line: int) -> int | None:
        if (name := self._staying.get(sheet)) is None:
            return None if sheet in self._names else line
        built = self._audited.shifts.line_before(name, axis, line)
        if built is None:
            return self._inserted.get((sheet, axis, line))
        new = self._match.lines(name, axis).line(built)
        return new and self.fresh_to_copy.nearest_line(name, axis, new)

    def nearest_line(self, sheet: str, axis: int, line: int) -> int:
        if (exact := self.line(sheet, axis, line)) or (name := self._staying.get(sheet)) is None:
            return exact or line
        built = self._audited.shifts.line_before(name, axis, line) or line
        return self.fresh_to_copy.nearest_line(name, axis, self._match.lines(name, axis).nearest(built))

    def _as_built(self, sheet: str, place: Place) -> Place | None:
        """None unless it is one of our cells."""
        name = self._names.get(sheet)
        built = self._audited.shifts.place_before(name, place) if name else None
        return built if name and built in self._audited.layout.sheets[name].cells else None

    def _in_copy(self, spot: Spot | None) -> Spot | None:
        place = spot and self.fresh_to_copy.place(*spot)
        return (self.fresh_to_copy.titles[spot[0]], place) if spot and place else None

    def place(self, sheet: str, place: Place) -> Place | None:
        if built := self._as_built(sheet, place):
            spot = self._in_copy(self._match.cell(self._names[sheet], built))
            return spot[1] if spot and spot[0] == sheet else None
        row, column = (self.line(sheet, axis, place[axis]) for axis in (ROWS, COLUMNS))
        return (row, column) if row and column else None

    def area(self, area: Area) -> Area | None:
        if area.sheet not in self._names:
            return area._replace(sheet=self.renamed.get(area.sheet, area.sheet))
        built = self._area_as_built(area)
        first, last = (self._corner(area, built, end) for end in ("first", "last"))
        if first is None or last is None or first[0] != last[0]:
            return None
        new = _within_sheet(Area(first[0], *first[1], *last[1]), area)
        figures = filter(None, map(self._in_copy, self._match.figures_in(built)))
        is_together = all(sheet == new.sheet and holds(new, place) for sheet, place in figures)
        # On another sheet, other columns may stand between those of the range.
        is_together &= first[0] == area.sheet or new.shape[1] == area.shape[1]
        return new if is_together and min(new.shape) > 0 else None

    def _area_as_built(self, area: Area) -> Area:
        """Without any inserted lines at its edges."""
        name = self._names[area.sheet]

        def edge(axis: int, start: int, step: int) -> int:
            lines = (self._audited.shifts.line_before(name, axis, line) for line in count(start, step))
            return next(line for line in lines if line is not None)

        first = edge(ROWS, area.top, 1), edge(COLUMNS, area.left, 1)
        return Area(name, *first, edge(ROWS, area.bottom, -1), edge(COLUMNS, area.right, -1))

    def _corner(self, area: Area, built: Area, end: End) -> Spot | None:
        place = area[1:3] if end == "first" else area[3:]
        if self._as_built(area.sheet, place):
            return self._in_copy(self._match.corner(built, end))
        if area.sheet not in self._staying:
            return None

        def line(axis: int) -> int | None:
            if area.shape[axis] in (1, _LAST[axis]):
                return self.line(area.sheet, axis, place[axis]) or (None if area.shape[axis] == 1 else 1)
            if end == "first":
                return self.nearest_line(area.sheet, axis, place[axis])
            after = self.nearest_line(area.sheet, axis, place[axis] + 1)
            return self.line(area.sheet, axis, place[axis]) or after - 1

        row, column = line(ROWS), line(COLUMNS)
        return (area.sheet, (row, column)) if row and column else None

    def is_ours(self, sheet: str, place: Place) -> bool:
        if place in self._added[sheet]:
            return False
        return bool(self._as_built(sheet, place)) or place in self._audited.saved.values[sheet]

    def _before_insertions(self, name: str, axis: int, line: int) -> int:
        return self.fresh_to_copy.shifts.line_before(name, axis, line) or line

    def model(self, sheet: str, place: Place) -> Model | None:
        name = self._names[sheet]
        model = self._match.model(name, self.fresh_to_copy.shifts.place_before(name, place) or place)
        saved = model and self._audited.shifts.place(name, model.place)
        return model._replace(place=saved) if model and saved else None

    def model_line(self, sheet: str, axis: int, line: int) -> int | None:
        name = self._names[sheet]
        for built in self._match.lines(name, axis).models(self._before_insertions(name, axis, line))[:1]:
            saved, is_gone = self._audited.shifts.line(name, axis, built)
            return None if is_gone else saved
        return None


def _free_titles(audited: AuditedWorkbook, ours: Mapping[str, str]) -> dict[str, str]:
    theirs = [title for title in audited.saved.workbook.sheetnames if title not in audited.names]
    wanted = {title.casefold() for title in ours.values()}
    taken = wanted | {title.casefold() for title in theirs}
    renamed = {}
    for title in (title for title in theirs if title.casefold() in wanted):
        numbered = (f"{title[: _LONGEST_TITLE - 5]} ({number})" for number in count(2))
        renamed[title] = next(one for one in numbered if one.casefold() not in taken)
    return renamed


def _is_harmless(new: Built, inserted: list[Shift]) -> bool:
    """Whether all our figures stay the same with these lines, and what they hold, among them."""
    sheets = new.layout.sheets.items()
    typed = {
        (name, p): new.values[name].get(p)
        for name, one in sheets
        for p, c in one.cells.items()
        if c.role == "typed"
    }
    # Inputs that are yet to be typed would make every figure an error, and hide any difference.
    typed = {spot: 0.5 if value is None else value for spot, value in typed.items()}
    plain, shifted = (WhatIf(new.layout, typed, Shifts(shifts)).run() for shifts in ([], inserted))
    return bool(plain and shifted and all(same(value, shifted[spot]) for spot, value in plain.items()))
