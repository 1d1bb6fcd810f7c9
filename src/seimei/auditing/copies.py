"""The audited tables in a report: their values and looks, with nothing hidden and each finding marked."""

from __future__ import annotations

import re
from copy import copy
from typing import Any

import numpy as np
from openpyxl import Workbook
from openpyxl.cell import MergedCell
from openpyxl.comments import Comment
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter, range_boundaries
from openpyxl.worksheet.properties import PageSetupProperties

from seimei.auditing.audited_workbook import NOTES, AuditedWorkbook
from seimei.auditing.findings import KINDS, Audit, Finding, is_number
from seimei.auditing.visibility import LOWEST_ROW, NARROWEST_COLUMN
from seimei.readers.grid import NUMBER, Grid
from seimei.readers.text_files import text_grid
from seimei.readers.workbooks import is_workbook, workbook_grids
from seimei.sheets.canvas import number_style
from seimei.sheets.grid import Place
from seimei.sheets.styles import BODY_SIZE, FONT
from seimei.sheets.xlsx_xml import ERRORS
from seimei.text import clean

MARKED, AFFECTED = PatternFill("solid", "FFA8A8"), PatternFill("solid", "FFEBD6")
_WIDTH = 12


def write(cell: Any, value: object) -> None:
    """Text stays text, even if it starts with =."""
    if isinstance(value, str):
        cell.value = clean(value) or None
        cell.data_type = "e" if value in ERRORS else "s" if value else "n"
    elif is_number(value) or isinstance(value, bool):
        cell.value = value


def set_up_page(sheet: Any, landscape: bool, one_page_wide: bool = True) -> None:
    sheet.sheet_view.showGridLines = False
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=one_page_wide)
    setup, margins = sheet.page_setup, sheet.page_margins
    setup.paperSize, setup.fitToHeight = sheet.PAPERSIZE_A4, 0
    setup.orientation = "landscape" if landscape else "portrait"
    margins.left = margins.right = margins.top = 0.55
    margins.bottom, margins.footer = 0.6, 0.3
    sheet.oddFooter.center.text = "&A  &P / &N"


def target(finding: Finding) -> str:
    """Where a link to the finding leads."""
    return finding.cell or "A1"


def copy_tables(workbook: Workbook, audit: Audit) -> dict[str | None, str]:
    """Add the sheets, and return what each is called in the report."""
    sheets: dict[str | None, Any] = {}
    named = {finding.sheet for finding in audit.findings}

    def added(title: str | None) -> Any:
        sheets[title] = workbook.create_sheet(re.sub(r"[\\/*?:\[\]]", "_", clean(title or "Table"))[:29])
        return sheets[title]

    if audit.subject is None:
        content = audit.file.content
        grids = (
            workbook_grids(content, None, True)[0]
            if is_workbook(content)
            else [text_grid(content, audit.encoding)[0]]
        )
        for grid in grids:
            if grid.sheet in named or len(grids) == 1:
                _copy_grid(grid, added(grid.sheet))
    else:
        for title in audit.subject.stored.values:
            if title in named or _is_table(audit.subject, title):
                _copy_sheet(audit, audit.subject, title, added(title))
        changed = {spot for finding in audit.findings if finding.effect for spot in finding.effect.changed}
        for now in filter(None, map(audit.subject.now, changed)):
            if now[0] in sheets:
                sheets[now[0]].cell(*now[1]).fill = AFFECTED
    for number, finding in enumerate(audit.findings, 1):
        if finding.sheet in sheets and finding.cell:
            _mark(sheets[finding.sheet], finding, f"{number}. {KINDS[finding.kind].shown(audit.lang, ' ')}")
    return {title: sheet.title for title, sheet in sheets.items()}


def _is_table(subject: AuditedWorkbook, title: str) -> bool:
    name = subject.names.get(title, NOTES)
    if name in (NOTES, "Record") or name.startswith("Working"):
        return False
    return any(cell.quantity for cell in subject.layout.sheets[name].cells.values())


def _copy_sheet(audit: Audit, subject: AuditedWorkbook, title: str, sheet: Any) -> None:
    source: Any = subject.stored.workbook[title]
    name, values = subject.names.get(title), subject.stored.values[title]
    ours = subject.layout.sheets[name].cells if name else {}
    unreadable = {
        p for f in audit.findings if f.sheet == title and f.kind in ("format", "hidden") for p in f.places
    }
    last_row = max((row for row, _ in values), default=0) + 1
    if name:
        last_row += subject.layout.sheets[name].last_row
    styles: dict[tuple[int, ...], Any] = {}
    for place, own in subject.stored.cells(title).items():
        if place[0] > last_row:
            continue
        cell, before = sheet.cell(*place), subject.shifts.place_before(name or "", place)
        computed = audit.values.get((name, before)) if own.data_type == "f" and name and before else None
        write(cell, values.get(place, computed))
        key = tuple(own._style or ())
        if key not in styles:
            for part in ("font", "fill", "border", "alignment", "number_format"):
                setattr(cell, part, copy(getattr(own, part)))
            styles[key] = cell._style
        cell._style = copy(styles[key])
        if place in unreadable and before in ours:
            cell.font, cell.number_format = Font(FONT, BODY_SIZE), ours[before].style.number_format
    for merged in source.merged_cells.ranges:
        if merged.max_row <= last_row and unreadable.isdisjoint(merged.cells):
            sheet.merge_cells(merged.coord)
    for number, row in source.row_dimensions.items():
        if number <= last_row and row.ht and row.ht >= LOWEST_ROW:
            sheet.row_dimensions[number].height = row.ht
    for column in source.column_dimensions.values():
        width = column.width if column.width >= NARROWEST_COLUMN else _WIDTH
        for number in range(column.min or 1, min(column.max or 0, sheet.max_column) + 1):
            sheet.column_dimensions[get_column_letter(number)].width = width
    fitting = source.sheet_properties.pageSetUpPr
    set_up_page(sheet, source.page_setup.orientation == "landscape", not fitting or bool(fitting.fitToPage))
    sheet.page_setup.scale, sheet.print_title_rows = source.page_setup.scale, source.print_title_rows


def _copy_grid(grid: Grid, sheet: Any) -> None:
    wrapped = Alignment("center", "center", wrap_text=True)
    for row, column in np.argwhere(grid.kind_at).tolist():
        cell = sheet.cell(row + 1, grid.file_columns[column] + 1)
        if grid.kind_at[row, column] == NUMBER:
            cell.value, decimals = float(grid.numbers[grid.codes[row, column]]), grid.decimals(row, column)
            # Without its commas, so that a year is a year.
            cell.number_format = number_style("number", decimals, "").number_format.removeprefix("#,##")
        else:
            write(cell, grid.text(row, column))
            if np.count_nonzero(grid.kind_at[row]) > 2:
                cell.alignment = wrapped
    for column in range(1, sheet.max_column + 1):
        sheet.column_dimensions[get_column_letter(column)].width = _WIDTH
    set_up_page(sheet, landscape=False)
    sheet.sheet_view.showGridLines = True


def _mark(sheet: Any, finding: Finding, note: str) -> None:
    left, top, right, bottom = range_boundaries(target(finding))
    rows = range(top or 1, min(bottom or sheet.max_row, sheet.max_row + 1) + 1)
    columns = range(left or 1, min(right or sheet.max_column, sheet.max_column + 1) + 1)
    places: list[Place] = list(finding.places) or [(row, column) for row in rows for column in columns]
    cells = [cell for cell in (sheet.cell(*place) for place in places) if not isinstance(cell, MergedCell)]
    for cell in cells:
        cell.fill = MARKED
    if cells:
        earlier = f"{cells[0].comment.text}\n" if cells[0].comment else ""
        cells[0].comment = Comment(earlier + note, "seimei", height=60, width=260)
