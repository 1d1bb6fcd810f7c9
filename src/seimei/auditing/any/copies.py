"""The tables of anyone's file in the report, as the reader saw them."""

from __future__ import annotations

from typing import Any

import numpy as np
from openpyxl import Workbook
from openpyxl.styles import Alignment
from openpyxl.utils import get_column_letter

from seimei.auditing.findings import Audit
from seimei.auditing.report_cells import COLUMN_WIDTH, add_sheet, set_up_page, write
from seimei.readers.formats import file_grids
from seimei.readers.grid import NUMBER, Grid
from seimei.sheets.canvas import number_style


def copy_grids(report: Workbook, audit: Audit) -> dict[str | None, Any]:
    """Add the sheets that have findings, and return each by its title in the audited file."""
    content, named = audit.file.content, {finding.sheet for finding in audit.findings}
    grids = file_grids(content, encoding=audit.encoding)[0]
    sheets: dict[str | None, Any] = {}
    for grid in grids:
        if grid.sheet in named or len(grids) == 1:
            sheets[grid.sheet] = add_sheet(report, grid.sheet)
            _copy_grid(grid, sheets[grid.sheet])
    return sheets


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
        sheet.column_dimensions[get_column_letter(column)].width = COLUMN_WIDTH
    set_up_page(sheet, landscape=False)
    sheet.sheet_view.showGridLines = True
