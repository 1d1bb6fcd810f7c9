"""The way round a workbook: the linked list on About, the colour of each tab, and what is printed."""

from __future__ import annotations

from seimei.sheets import previous
from seimei.sheets.canvas import Canvas
from seimei.sheets.equations_sheet import EQUATIONS
from seimei.sheets.grid import Layout, Sheet
from seimei.sheets.standard import NOTES, RECORD
from seimei.sheets.twins import TWINS
from seimei.text import Text, tr, tr_in

LINK = "link"
"""The kind of a cell that holds a sheet's name, and leads to that sheet."""
_STANDARD = {
    "Input": tr("The figures and captions to type"),
    EQUATIONS: tr("Every equation, with its unit and source"),
    "Checks": tr("The checks and their verdict"),
    NOTES.name: tr("Your own notes"),
    RECORD: tr("How the workbook was built"),
}
_TO_TYPE, _TABLES, _VERDICT, _WORKINGS = "F0C419", "0072B2", "009E73", "A6A6A6"


def place_contents(layout: Layout) -> None:
    """Add the list to the foot of About, once the sheets are in their order."""
    canvas = Canvas.below(layout, "About")
    canvas.sheet.block_rows.append(canvas.row)
    canvas.paragraph(tr_in("list of sheets", "Contents"), "subtitle")
    sheets = [sheet for sheet in layout.sheets.values() if sheet is not canvas.sheet]
    for sheet in sheets:
        row, rules = canvas.row, ("T" if sheet is sheets[0] else "t") + ("B" if sheet is sheets[-1] else "")
        for column, kind in enumerate(("words", "words", "words", LINK), 1):
            canvas.label((row, column), "", kind, rules)
        canvas.label((row, 1), _description(sheet), "words", rules)
        canvas.merge((row, 1), (row, 3))
        canvas.sheet.cells[row, 4].content = sheet.name
        canvas.row += 1
    canvas.sheet.last_row = canvas.row - 1


def _description(sheet: Sheet) -> Text | str:
    if sheet.name in _STANDARD:
        return _STANDARD[sheet.name]
    if len(sheet.drawings) > 1 and not sheet.headings:
        return tr_in("list of sheets", "Figures")
    if (1, 1) not in sheet.titles:
        return sheet.block_titles.get(1, "")
    # The captions are left out, as this list does not follow them.
    return sheet.titles[1, 1].without_captions()


def is_working(name: str) -> bool:
    """Whether a sheet is for tracing a figure, and so is left out when the whole workbook is printed."""
    return name in (EQUATIONS, TWINS, RECORD, previous.SHEET) or name.rstrip("0123456789") == "Working"


def tab_colour(name: str) -> str:
    if is_working(name):
        return _WORKINGS
    return _TO_TYPE if name in ("Input", NOTES.name) else _VERDICT if name in ("About", "Checks") else _TABLES
