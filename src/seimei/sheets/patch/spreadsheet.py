"""A package read as a workbook: its sheets, their cells, and what these hold."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property

from lxml import etree
from openpyxl.formula.tokenizer import TokenizerError
from openpyxl.formula.translate import Translator, TranslatorError
from openpyxl.utils import coordinate_to_tuple
from openpyxl.xml.constants import SHEET_MAIN_NS

from seimei.sheets.grid import Area, Place, address
from seimei.sheets.patch.package import RELATION_ID, ROOT, Element, Package, local_name, remove
from seimei.sheets.patch.references import area_of

MAIN = f"{{{SHEET_MAIN_NS}}}"
FORMULA, VALUE = f"{MAIN}f", f"{MAIN}v"
Stored = float | str | bool | None
"""What a cell holds or last computed. An error value is text, such as `#N/A`."""
# The schema fixes the order of a worksheet's elements.
_SHEET_ORDER = """
    sheetPr dimension sheetViews sheetFormatPr cols sheetData sheetCalcPr sheetProtection protectedRanges
    scenarios autoFilter sortState dataConsolidate customSheetViews mergeCells phoneticPr
    conditionalFormatting dataValidations hyperlinks printOptions pageMargins pageSetup headerFooter rowBreaks
    colBreaks customProperties cellWatches ignoredErrors smartTags drawing legacyDrawing legacyDrawingHF
    drawingHF picture oleObjects controls AlternateContent webPublishItems tableParts extLst
""".split()  # noqa: SIM905


def insert_in_order(parent: Element, child: Element, order: Sequence[str]) -> Element:
    """Put a child before the first of those that must follow it."""
    later = order[order.index(local_name(child)) + 1 :]
    parent.insert(next((i for i, one in enumerate(parent) if local_name(one) in later), len(parent)), child)
    return child


def child_of(parent: Element, name: str, order: Sequence[str]) -> Element:
    """The child of that name, which is made if there is none."""
    found = parent.find(MAIN + name)
    return insert_in_order(parent, etree.Element(MAIN + name), order) if found is None else found


def is_on(value: str | None) -> bool:
    return value in ("1", "true")


def text_runs(text: Element) -> list[Element]:
    """The pieces of a cell's or a comment's text, without its phonetic readings."""
    return [*text.findall(f"{MAIN}t"), *text.findall(f"{MAIN}r/{MAIN}t")]


def words_of(text: Element) -> str:
    return "".join(run.text or "" for run in text_runs(text))


class Worksheet:
    """Any sheet. A chart sheet has no cells."""

    def __init__(self, book: Spreadsheet, title: str, part: str) -> None:
        self.book, self.title, self.part = book, title, part

    @property
    def root(self) -> Element:
        return self.book.package.xml(self.part)

    @cached_property
    def rows(self) -> dict[int, Element]:
        rows, number = {}, 0
        for row in self.root.iterfind(f"{MAIN}sheetData/{MAIN}row"):
            number = int(row.get("r", number + 1))
            rows[number] = row
        return rows

    @cached_property
    def cells(self) -> dict[Place, Element]:
        cells = {}
        for number, row in self.rows.items():
            column = 0
            for cell in row.iterchildren(f"{MAIN}c"):
                column = coordinate_to_tuple(at)[1] if (at := cell.get("r")) else column + 1
                cells[number, column] = cell
        return cells

    @cached_property
    def _shared_formulas(self) -> dict[str | None, tuple[str, Place]]:
        formulas = ((place, cell.find(FORMULA)) for place, cell in self.cells.items())
        return {
            formula.get("si"): (formula.text, place)
            for place, formula in formulas
            if formula is not None and formula.get("t") == "shared" and formula.text
        }

    def formula(self, place: Place) -> str | None:
        """A cell's formula without its `=`, written out if the file shares it with other cells."""
        formula = self.cells[place].find(FORMULA)
        if formula is None:
            return None
        if formula.get("t") != "shared" or formula.text:
            return formula.text or ""
        text, origin = self._shared_formulas[formula.get("si")]
        try:
            return str(Translator(f"={text}", address(origin)).translate_formula(address(place)))[1:]
        except (TokenizerError, TranslatorError) as error:
            raise ValueError(text) from error

    def text(self, cell: Element) -> Element | None:
        """The element that holds a cell's typed text."""
        if cell.get("t") == "s" and (number := cell.findtext(VALUE)):
            return self.book.strings[int(number)]
        return cell.find(f"{MAIN}is")

    def value(self, place: Place) -> Stored:
        cell = self.cells.get(place)
        if cell is None:
            return None
        if (text := self.text(cell)) is not None:
            return words_of(text)
        stored, kind = cell.findtext(VALUE), cell.get("t", "n")
        if stored is None or kind in ("str", "e", "d"):
            return stored
        return None if not stored else is_on(stored) if kind == "b" else float(stored)

    def areas(self, addresses: str | None) -> list[Area]:
        """From a list such as `A1:B2 D4`."""
        return [area_of(self.title, one) for one in (addresses or "").split()]

    def find(self, name: str) -> Element | None:
        return self.root.find(MAIN + name)

    def items(self, name: str) -> list[Element]:
        """The children of a list such as `mergeCells`."""
        return self.root.findall(f"{MAIN}{name}/*")

    def child(self, name: str) -> Element:
        return child_of(self.root, name, _SHEET_ORDER)

    def insert(self, element: Element) -> None:
        insert_in_order(self.root, element, _SHEET_ORDER)

    def set_items(self, name: str, items: Iterable[Element]) -> None:
        """The schema allows no empty list."""
        listing = self.child(name)
        listing[:] = list(items)
        for total in {"count", "manualBreakCount"}.intersection(listing.keys()):
            listing.set(total, str(len(listing)))
        if not len(listing):
            remove(listing)


class Spreadsheet:
    def __init__(self, content: bytes) -> None:
        self.package = Package(content)
        self.part = self.package.related(ROOT, "officeDocument") or "xl/workbook.xml"
        self.root = self.package.xml(self.part)
        parts = {relation.id: relation.part for relation in self.package.relations(self.part)}
        self.entries = {entry.get("name", ""): entry for entry in self.root.iterfind(f"{MAIN}sheets/*")}
        """The workbook's list of its sheets, by title."""
        self.sheets = {
            title: Worksheet(self, title, parts[entry.get(RELATION_ID, "")])
            for title, entry in self.entries.items()
            if entry.get(RELATION_ID) in parts
        }

    @cached_property
    def strings(self) -> list[Element]:
        part = self.package.related(self.part, "sharedStrings")
        return self.package.xml(part).findall(f"{MAIN}si") if part else []

    @property
    def styles(self) -> Element:
        return self.package.xml(self.package.related(self.part, "styles") or "xl/styles.xml")

    def names(self) -> dict[tuple[str | None, str], Element]:
        """The defined names, by the sheet that each is local to, if any, and the name in lower case."""
        titles = dict(enumerate(entry.get("name") for entry in self.root.iterfind(f"{MAIN}sheets/*")))
        return {
            (titles.get(int(name.get("localSheetId", -1))), name.get("name", "").lower()): name
            for name in self.root.iterfind(f"{MAIN}definedNames/*")
        }
