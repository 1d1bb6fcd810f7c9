"""How the report writes a cell, sets up a page and marks a finding."""

from __future__ import annotations

import re
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import MergedCell
from openpyxl.comments import Comment
from openpyxl.styles import PatternFill
from openpyxl.utils import range_boundaries
from openpyxl.worksheet.properties import PageSetupProperties

from seimei.auditing.findings import Finding, is_number
from seimei.sheets.grid import Place
from seimei.sheets.xlsx_xml import ERRORS
from seimei.text import clean

MARKED, AFFECTED = PatternFill("solid", "FFA8A8"), PatternFill("solid", "FFEBD6")
COLUMN_WIDTH = 12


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


def add_sheet(report: Workbook, title: str | None) -> Any:
    """A sheet for a copy. A text file has no title of its own."""
    return report.create_sheet(re.sub(r"[\\/*?:\[\]]", "_", clean(title or "Table"))[:29])


def mark(sheet: Any, finding: Finding, note: str) -> None:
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
