"""Makes formulas, and everything else that names cells, follow the cells that move."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Mapping

from seimei.sheets.grid import Area, Place, address
from seimei.sheets.patch.package import Element, local_name, remove
from seimei.sheets.patch.plan import COLUMNS, ROWS, Move, Remarks
from seimei.sheets.patch.references import (
    BROKEN,
    LAST_COLUMN,
    LAST_ROW,
    Token,
    area_of,
    prefix,
    rewritten,
    spelt_like,
)
from seimei.sheets.patch.spreadsheet import FORMULA, MAIN, Spreadsheet, Worksheet
from seimei.text import tr

_BROKEN = tr(
    "a reference to figures that the new workbook lacks, or no longer has together (it is now #REF!)"
)
_RESIZED = tr("a range has changed size with its table, so check anything that counts its rows or columns")
_UNFOLLOWED = tr("INDIRECT, OFFSET and ranges of several sheets cannot follow cells that move, so check them")
_PIVOT = tr("a pivot table shows its old figures until it is refreshed")
_GONE = tr("a rule or a link on cells that the new workbook lacks")
_FORMULA_TAGS = ("f", "formula", "formula1", "formula2", "calculatedColumnFormula", "totalsRowFormula")
_FORMULA_ATTRIBUTES = ("location", "textlink", "fmlaLink", "fmlaRange")
_VML_SHAPE = re.compile(rb"<(\w+:)ClientData\b.*?</\1ClientData>", re.DOTALL)


class Follower:
    def __init__(
        self, move: Move, remarks: Remarks | None = None, dropped_names: Mapping[str, str] = {}
    ) -> None:
        """`dropped_names` has what each name that the copy lacks referred to, by the name in lower case."""
        self.move, self._remarks, self._dropped_names = move, remarks or Remarks(), dropped_names

    def formula(self, formula: str, sheet: str, where: str) -> str:
        """`sheet` is the one that it stands on, and `where` is what a remark calls it."""

        def followed(token: Token) -> str:
            if token.is_in_other_file:
                return token.text
            if token.function in ("INDIRECT", "OFFSET") or token.spans_sheets:
                self._remarks.note(_UNFOLLOWED, where)
            if token.name.lower() in self._dropped_names:
                return self.formula(self._dropped_names[token.name.lower()], sheet, where)
            if not self.move.affects(token.sheet or sheet):
                return token.text
            if token.cells:
                return self._reference(token, sheet, where)
            if token.name and token.sheet and (title := self.move.title(token.sheet)) != token.sheet:
                return prefix(title) + token.name if title else BROKEN
            return token.text

        return rewritten(formula, followed)

    def _reference(self, token: Token, sheet: str, where: str) -> str:
        old = token.area(sheet)
        new = self.move.area(old)
        if new is None:
            self._remarks.lose(_BROKEN, where)
            return BROKEN
        if new.shape != old.shape:
            self._remarks.note(_RESIZED, where)
        needs_sheet = token.sheet or new.sheet != self.move.title(sheet)
        if new == old:
            return token.text
        return (prefix(new.sheet) if needs_sheet else "") + spelt_like(token.cells, new)

    def region(self, area: Area) -> Area | None:
        """Where a range goes that is formatted or printed, and need not hold the very same figures."""
        new, title = self.move.area(area), self.move.title(area.sheet)
        if title is None or (new and new.sheet == title):
            return new if title else None
        top, left = self.nearest(area.sheet, (area.top, area.left))
        below, beside = self.nearest(area.sheet, (area.bottom + 1, area.right + 1))
        new = Area(title, top, left, min(below - 1, LAST_ROW), min(beside - 1, LAST_COLUMN))
        return new if min(new.shape) > 0 and area.shape != (1, 1) else None

    def nearest(self, sheet: str, place: Place) -> Place:
        return self.move.nearest_line(sheet, ROWS, place[0]), self.move.nearest_line(sheet, COLUMNS, place[1])

    def regions(self, formula: str, sheet: str) -> str:
        """As `formula`, for a print area or print titles. Empty if nothing is left."""

        def followed(token: Token) -> str:
            area = self.region(token.area(sheet)) if token.cells else None
            return prefix(area.sheet) + spelt_like(token.cells, area) if area else BROKEN

        if not self.move.affects(sheet):
            return formula
        return rewritten(formula, followed).replace(f"{BROKEN},", "").replace(BROKEN, "").rstrip(",")

    def _addresses(self, addresses: str, sheet: str) -> str:
        moved = ((one, self.region(area_of(sheet, one))) for one in addresses.split())
        return " ".join(spelt_like(one, area) for one, area in moved if area)

    def cells(self, sheet: Worksheet, places: Collection[Place]) -> None:
        """Rewrite the formulas of these cells. The cells themselves are not moved."""
        before = {place: formula for place in places if (formula := sheet.formula(place))}
        after = {
            place: self.formula(formula, sheet.title, f"{sheet.title}!{address(place)}")
            for place, formula in before.items()
        }
        if after == before and not self.move.affects(sheet.title):
            return
        for place, text in after.items():
            for element in sheet.cells[place].iterchildren(FORMULA):
                element.text = text
                if element.get("t") == "shared":
                    for name in ("t", "si", "ref"):
                        element.attrib.pop(name, "")

    def elements(self, root: Element, sheet: str, where: str) -> None:
        """Follow every formula and address in some XML that belongs to a sheet."""
        for element in list(root.iter("{*}*")):
            name = local_name(element)
            if name in _FORMULA_TAGS and element.text:
                element.text = self.formula(element.text, sheet, where)
            for attribute in (*_FORMULA_ATTRIBUTES, *(["val"] if name == "cfvo" else [])):
                is_to_other_file = attribute == "location" and any(
                    key.endswith("}id") for key in element.attrib
                )
                if (formula := element.get(attribute)) and not is_to_other_file:
                    element.set(attribute, self.formula(str(formula), sheet, where))
            if self.move.affects(sheet) and name not in ("selection", "dimension"):
                self._own_addresses(element, sheet)

    def _own_addresses(self, element: Element, sheet: str) -> None:
        name = local_name(element)
        attribute = next((one for one in ("sqref", "ref") if element.get(one)), None)
        old = element.get(attribute) if attribute else element.text if name == "sqref" else None
        if old is None:
            return
        if not (new := self._addresses(old, sheet)):
            self._remarks.lose(_GONE, f"{sheet}!{old}")
            _remove_with_empty_lists(element if attribute else element.getparent())
        elif attribute:
            element.set(attribute, new)
        else:
            element.text = new

    def sheet(self, sheet: Worksheet, settled: Collection[str] = ()) -> None:
        """Follow all of a sheet but its cells and comments. `settled` are charts that need no following."""
        title, package = sheet.title, sheet.book.package
        for child in list(sheet.root):
            if local_name(child) != "sheetData":
                self.elements(child, title, title)
                self._anchors(child, title)
        for axis, name in ((ROWS, "rowBreaks"), (COLUMNS, "colBreaks")):
            for page_break in sheet.items(name) if self.move.affects(title) else ():
                page_break.set(
                    "id", str(self.move.nearest_line(title, axis, int(page_break.get("id", 0)) + 1) - 1)
                )
        for relation in package.relations(sheet.part, "drawing", "table", "ctrlProp", "pivotTable"):
            self.elements(package.xml(relation.part), title, title)
            self._anchors(package.xml(relation.part), title)
            for chart in package.relations(relation.part, "chart", "chartEx"):
                if chart.part not in settled:
                    self.elements(package.xml(chart.part), "", title)

    def _anchors(self, root: Element, sheet: str) -> None:
        """A drawing keeps its size, and goes where its top left corner goes."""
        for start in root.iter("{*}from") if self.move.affects(sheet) else ():
            if (place := anchored_at(start)) and (anchor := start.getparent()) is not None:
                move_anchor(anchor, self.nearest(sheet, place))

    def comments(self, sheet: Worksheet, place_of: Callable[[Place], Place]) -> None:
        """Move the comments, and the boxes that show them. Form controls are in the same part."""
        package = sheet.book.package
        for relation in package.relations(sheet.part, "comments", "threadedComment"):
            for comment in package.xml(relation.part).iterfind(".//*[@ref]"):
                area = area_of(sheet.title, comment.get("ref", ""))
                comment.set("ref", address(place_of((area.top, area.left))))
        for relation in package.relations(sheet.part, "vmlDrawing"):
            # VML is often not well formed, so it is edited as text.
            package.parts[relation.part] = _VML_SHAPE.sub(
                lambda shape: self._vml_shape(shape[0], sheet.title, place_of), package.parts[relation.part]
            )

    def _vml_shape(self, shape: bytes, sheet: str, place_of: Callable[[Place], Place]) -> bytes:
        xml = re.sub(
            r"(:Fmla(?:Link|Range)>)([^<]+)(?=</)",
            lambda found: found[1] + self.formula(found[2], sheet, sheet),
            shape.decode(errors="surrogateescape"),
        )
        row, column = (re.search(rf":{tag}>\s*(\d+)", xml) for tag in ("Row", "Column"))
        if row and column:
            old = int(row[1]) + 1, int(column[1]) + 1
            new = place_of(old)
            down, across = new[0] - old[0], new[1] - old[1]

            def moved_box(found: re.Match[str]) -> str:
                steps = zip(found[2].split(","), (across, 0, down, 0) * 2, strict=False)
                return found[1] + ", ".join(str(max(int(number) + step, 0)) for number, step in steps)

            if down or across:
                xml = re.sub(r"(:Row>)\s*\d+", rf"\g<1>{new[0] - 1}", xml)
                xml = re.sub(r"(:Column>)\s*\d+", rf"\g<1>{new[1] - 1}", xml)
                xml = re.sub(r"(:Anchor>)(\s*\d[\d,\s]*)", moved_box, xml)
        return xml.encode(errors="surrogateescape")

    def pivot_sources(self, book: Spreadsheet) -> None:
        for relation in book.package.relations(book.part, "pivotCacheDefinition"):
            cache = book.package.xml(relation.part)
            for source in cache.iter(f"{MAIN}worksheetSource"):
                sheet, cells = source.get("sheet", ""), source.get("ref")
                if cells and self.move.affects(sheet) and (area := self.region(area_of(sheet, cells))):
                    source.set("sheet", area.sheet)
                    source.set("ref", spelt_like(cells, area))
                cache.set("refreshOnLoad", "1")
                self._remarks.note(_PIVOT, sheet or source.get("name", ""))


def anchored_at(corner: Element) -> Place | None:
    """The cell of a drawing's `from` or `to`."""
    row, column = corner.findtext("{*}row"), corner.findtext("{*}col")
    return (int(row) + 1, int(column) + 1) if row and column else None


def move_anchor(anchor: Element, to: Place) -> None:
    [old] = [anchored_at(start) or to for start in anchor.iterchildren("{*}from")]
    for axis, tag in ((ROWS, "row"), (COLUMNS, "col")):
        for line in anchor.iterfind(f"*/{{*}}{tag}"):
            line.text = str(int(line.text or 0) + to[axis] - old[axis])


def _remove_with_empty_lists(element: Element | None) -> None:
    parent = None if element is None else element.getparent()
    remove(element)
    if parent is not None and not len(parent):
        _remove_with_empty_lists(parent)
