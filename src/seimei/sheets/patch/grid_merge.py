"""The cells, rows and columns of one of our sheets: the new ones in the owner's formats, and theirs."""

from __future__ import annotations

from collections.abc import Mapping
from difflib import SequenceMatcher
from itertools import groupby
from typing import NamedTuple

from lxml import etree

from seimei.sheets.grid import Area, Place, address
from seimei.sheets.patch.following import Follower
from seimei.sheets.patch.formats import Formats
from seimei.sheets.patch.package import Element, remove
from seimei.sheets.patch.plan import COLUMNS, ROWS, Move, Plan, Remarks
from seimei.sheets.patch.references import LAST_COLUMN, LAST_ROW, area_of, holds, overlap
from seimei.sheets.patch.spreadsheet import FORMULA, MAIN, VALUE, Worksheet, is_on, text_runs
from seimei.text import tr

Attributes = dict[str, str]
_DISPLACED = tr("moved to the side of its table, as its place is taken or gone")
_UNMERGED = tr("a merged range that no longer fits among the tables")
# For rows and for columns: the attribute of the size, and by how much a spreadsheet rounds it on saving.
_SIZES = {ROWS: ("ht", 0.9), COLUMNS: ("width", 0.3)}
# Columns further than this from any cell are only moved as a whole.
_MARGIN = 64


class Versions(NamedTuple):
    """One of our sheets in each of the three files."""

    saved: Worksheet
    built: Worksheet
    fresh: Worksheet


def is_filled(cell: Element) -> bool:
    return len(cell) > 0


class GridMerge:
    """Except for their cells, `built` must already name the saved file's places, and `fresh` the copy's."""

    def __init__(self, sheets: Versions, plan: Plan, formats: Formats, remarks: Remarks) -> None:
        self._sheets, self._plan, self._formats, self._remarks = sheets, plan, formats, remarks
        self._title = sheets.saved.title
        self._built = _moved_cells(sheets.built, plan.built_to_saved)
        self.cells = _moved_cells(sheets.fresh, plan.fresh_to_copy)
        """The copy's cells."""
        self.owners: dict[Place, Place] = {}
        """Where each of the owner's own cells has gone."""
        self._displaced: dict[Place, Place] = {}
        self._merged = [
            area for one in sheets.fresh.items("mergeCells") for area in sheets.saved.areas(one.get("ref"))
        ]
        widest = max(column for _, column in sheets.saved.cells or [(1, 1)])
        self._edge = max(
            plan.saved_to_copy.nearest_line(self._title, COLUMNS, widest),
            *(column for _, column in self.cells),
            *(area.right for area in self._merged),
        )

    def merge_cells(self) -> None:
        saved = self._sheets.saved
        for place, cell in self.cells.items():
            cell.set("s", self._style(place, cell.get("s", "0")))
        ours = set(self.cells)
        for place, cell in saved.cells.items():
            if (self._title, place) in self._plan.retyped:
                self._keep_words(place, cell)
            elif not self._plan.origins.is_ours(self._title, place):
                self._keep_own(place, cell, ours)

    def _style(self, place: Place, fresh_style: str) -> str:
        model = self._plan.origins.model(self._title, place)
        own, built = (model and cells.get(model.place) for cells in (self._sheets.saved.cells, self._built))
        if model is None or own is None or built is None:
            return self._formats.adopted(fresh_style)
        return self._formats.merged(own.get("s", "0"), built.get("s", "0"), fresh_style, model.is_same)

    def _keep_words(self, place: Place, cell: Element) -> None:
        if target := self._plan.saved_to_copy.place(self._title, place):
            if words := self._plan.retyped[self._title, place]:
                _reword(self._sheets.saved, cell, words)
            self.cells[target], self.owners[place] = cell, target

    def _keep_own(self, place: Place, cell: Element, ours: set[Place]) -> None:
        target = self._plan.saved_to_copy.place(self._title, place)
        is_free = target is not None and target not in ours
        if is_filled(cell):
            is_covered = target is not None and any(holds(area, target) for area in self._merged)
            target = target if target and is_free and not is_covered else self._displace(place)
            self.cells[target], self.owners[place] = cell, target
        elif target and is_free:
            self.cells.setdefault(target, cell)

    def _displace(self, place: Place) -> Place:
        """A free cell beyond all the others, in the nearest row."""
        if place not in self._displaced:
            row = self._plan.saved_to_copy.nearest_line(self._title, ROWS, place[0])
            column = self._edge + 1 + place[1]
            while (row, column) in self._displaced.values():
                column += 1
            self._displaced[place] = row, column
            self._remarks.note(_DISPLACED, f"{self._title}!{address(place)} → {address((row, column))}")
        return self._displaced[place]

    @property
    def displaced(self) -> Mapping[Place, Place]:
        return self._displaced

    def place_of(self, place: Place) -> Place:
        """Where a cell goes, or else where its comment can stand."""
        return (
            self.owners.get(place)
            or self._plan.saved_to_copy.place(self._title, place)
            or self._displace(place)
        )

    def merged_ranges(self, follower: Follower) -> list[Element]:
        """Ours, and those that the owner added."""
        saved, built, fresh = self._sheets
        as_built = {(a.top, a.left) for one in built.items("mergeCells") for a in saved.areas(one.get("ref"))}
        kept, taken = fresh.items("mergeCells"), list(self._merged)
        filled = [place for place, cell in self.cells.items() if is_filled(cell)]
        for element in saved.items("mergeCells"):
            old = area_of(self._title, element.get("ref", ""))
            if (old.top, old.left) in as_built:
                continue
            new = follower.region(old)
            if new is None or any(overlap(new, other) for other in taken):
                is_lost = new not in taken and not self._plan.origins.is_ours(
                    self._title, (old.top, old.left)
                )
            elif not (is_lost := any(holds(new, p) and p != (new.top, new.left) for p in filled)):
                element.set("ref", new.address())
                kept.append(element)
                taken.append(new)
            if is_lost:
                self._remarks.lose(_UNMERGED, f"{self._title}!{old.address()}")
        return kept

    def _lines(self, axis: int, saved: Mapping[int, Attributes]) -> dict[int, Attributes]:
        """The copy's rows or columns. The owner's sizes stay, and grow by as much as ours must."""
        read = _rows if axis == ROWS else _columns
        _, built_sheet, fresh_sheet = self._sheets
        built = _moved_lines(read(built_sheet), built_sheet.title, axis, self._plan.built_to_saved)
        fresh = _moved_lines(read(fresh_sheet), fresh_sheet.title, axis, self._plan.fresh_to_copy)
        move = self._plan.saved_to_copy
        lines = _moved_lines({n: one for n, one in saved.items() if n not in built}, self._title, axis, move)
        size, rounding = _SIZES[axis]
        for line, new in fresh.items():
            model = self._plan.origins.model_line(self._title, axis, line) or 0
            own, was = saved.get(model, {}), built.get(model, {})
            is_same = bool(model) and move.line(self._title, axis, model) == line
            lines[line] = {**new, **own} if is_same else dict(new)
            if size in new and size in was and size in own:
                growth = float(new[size]) - float(was[size])
                if abs(float(own[size]) - float(was[size])) <= rounding + float(was[size]) / 30:
                    lines[line][size] = new[size]
                elif is_same or not (growth or is_on(own.get("hidden"))):
                    lines[line][size] = f"{float(own[size]) + max(growth, 0):.6g}"
        return lines

    def write(self) -> None:
        saved = self._sheets.saved
        rows = self._lines(ROWS, _rows(saved))
        columns = _columns(saved, self._edge + _MARGIN)
        saved.set_items("cols", _column_elements(self._lines(COLUMNS, columns), saved, self._edge + _MARGIN))
        for old, new in self.owners.items():
            formula = saved.cells[old].find(FORMULA)
            if formula is not None and formula.get("ref"):
                height, width = area_of("", formula.get("ref", "")).shape
                formula.set("ref", Area("", *new, new[0] + height - 1, new[1] + width - 1).address())
        write_rows(saved, rows, self.cells)


def write_rows(sheet: Worksheet, rows: Mapping[int, Attributes], cells: Mapping[Place, Element]) -> None:
    data = sheet.child("sheetData")
    old_rows = list(data)
    elements = {
        number: etree.SubElement(data, f"{MAIN}row", {"r": str(number), **rows.get(number, {})})
        for number in sorted(rows.keys() | {row for row, _ in cells})
        if number <= LAST_ROW
    }
    for place in sorted(cells):
        cells[place].set("r", address(place))
        elements[place[0]].append(cells[place])
    for row in old_rows:
        remove(row)
    corner = max(row for row, _ in cells), max(column for _, column in cells)
    sheet.child("dimension").set("ref", Area("", 1, 1, *corner).address())
    sheet.rows, sheet.cells = elements, dict(cells)


def _moved_cells(sheet: Worksheet, move: Move) -> dict[Place, Element]:
    return {new: cell for place, cell in sheet.cells.items() if (new := move.place(sheet.title, place))}


def _moved_lines(lines: Mapping[int, Attributes], sheet: str, axis: int, move: Move) -> dict[int, Attributes]:
    return {new: one for line, one in lines.items() if (new := move.line(sheet, axis, line))}


def _without(element: Element, *names: str) -> Attributes:
    return {name: value for name, value in element.items() if name not in names}


def _rows(sheet: Worksheet) -> dict[int, Attributes]:
    return {number: _without(row, "r", "spans") for number, row in sheet.rows.items()}


def _columns(sheet: Worksheet, last: int = LAST_COLUMN) -> dict[int, Attributes]:
    return {
        number: _without(span, "min", "max")
        for span in sheet.items("cols")
        for number in range(int(span.get("min", 1)), min(int(span.get("max", 1)), last) + 1)
    }


def _column_elements(columns: Mapping[int, Attributes], saved: Worksheet, last: int) -> list[Element]:
    """Equal neighbours make one element. The saved file's columns beyond `last` follow as they were."""
    spans = []
    for (_, attributes), run in groupby(
        enumerate(sorted(columns)), lambda at: (at[1] - at[0], columns[at[1]])
    ):
        numbers = [number for _, number in run]
        spans.append((numbers[0], numbers[-1], attributes))
    first_free = max([last, *columns]) + 1
    spans += [
        (max(int(span.get("min", 1)), first_free), int(span.get("max", 1)), _without(span, "min", "max"))
        for span in saved.items("cols")
        if int(span.get("max", 1)) >= first_free
    ]
    return [etree.Element(f"{MAIN}col", {"min": str(a), "max": str(b), **rest}) for a, b, rest in spans]


def _reword(sheet: Worksheet, cell: Element, words: str) -> None:
    """Give a text cell other words. Each letter keeps the font of the one that it replaces."""
    old = sheet.text(cell)
    if old is None:
        return
    text = etree.fromstring(etree.tostring(old))
    text.tag = f"{MAIN}is"
    runs = text_runs(text)
    run_of = [number for number, run in enumerate(runs) for _ in run.text or ""]
    pieces = [""] * len(runs)
    matcher = SequenceMatcher(None, "".join(run.text or "" for run in runs), words, autojunk=False)
    for action, start, _, new_start, new_stop in matcher.get_opcodes():
        for offset, letter in enumerate(words[new_start:new_stop]):
            at = start + offset if action == "equal" else start
            pieces[run_of[min(at, len(run_of) - 1)]] += letter
    for run, piece in zip(runs, pieces, strict=True):
        run.text = piece
    for child in (*text.findall(f"{MAIN}rPh"), *cell.findall(VALUE), *cell.findall(f"{MAIN}is")):
        remove(child)
    cell.set("t", "inlineStr")
    cell.insert(0, text)
