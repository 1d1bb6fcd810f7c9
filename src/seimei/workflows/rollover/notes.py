"""The user's Notes sheet, cell for cell."""

from __future__ import annotations

import datetime
from typing import Any

from openpyxl.utils.datetime import to_excel

from seimei.auditing.ours.audited_workbook import formula_in
from seimei.sheets.grid import Cell, Layout, Place, Style, address
from seimei.sheets.standard import NOTES
from seimei.text import Text, tr
from seimei.workflows.loaded_workbook import LoadedWorkbook

_TIMES = (datetime.datetime, datetime.date, datetime.time, datetime.timedelta)


def notes_of(old: LoadedWorkbook) -> tuple[dict[Place, Cell], list[Text]]:
    """The cells that the user wrote, and what else on the sheet cannot come along."""
    title = old.audited.titles.get(NOTES.name)
    if title is None:
        return {}, []
    ours, values = old.built.layout.sheets[NOTES.name].cells, old.saved.values[title]
    cells, frozen, dressed = {}, [], []
    for place, cell in sorted(old.saved.cells(title).items()):
        if cell.value is None or (place in ours and values.get(place) == ours[place].content):
            continue
        formula = formula_in(cell)
        cells[place] = _cell(values.get(place, formula) if formula else cell.value, cell.number_format)
        if formula:
            frozen.append(place)
        font = cell.font
        if place not in ours and (font.b or font.i or font.u or font.strike or cell.fill.fill_type):
            dressed.append(place)
    lost = []
    for places, words in (
        (frozen, tr("formulas (their last results are kept)")),
        (dressed, tr("formatting (the contents are kept)")),
    ):
        if listed := ", ".join(map(address, places)):
            lost.append(tr("Notes!{listed}: {words}.", listed=listed, words=words))
    return cells, lost


def _cell(value: Any, number_format: str) -> Cell:
    if isinstance(value, _TIMES):
        value = to_excel(value)  # type: ignore[no-untyped-call]
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Cell("label", Style("number", number_format), value)
    return Cell("label", Style("words"), str(value).upper() if isinstance(value, bool) else str(value))


def put_notes(layout: Layout, cells: dict[Place, Cell]) -> None:
    sheet = layout.sheets[NOTES.name]
    rows = {row for row, _ in cells}
    sheet.cells |= cells
    # A heading runs across its row, and would cover a note beside it.
    sheet.paragraphs = [row for row in sheet.paragraphs if row not in rows]
    sheet.last_row = max([sheet.last_row, *rows])
