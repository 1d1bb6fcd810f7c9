"""The fit of a sheet whose figures will not change, as a published one's. It can be set closer to them."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import replace
from itertools import accumulate

from seimei.sheets.fit import PAGE_HEIGHT, SMALLEST_SCALE, WIDEST_PORTRAIT, Fit, block_breaks, fit
from seimei.sheets.grid import Area, Cell, Place, Sheet, Style, Value

_SPARE_ROW = Cell("label", Style("note"), " ")
_ROOM_FOR_NEXT_YEAR = 1.2
"""How much of a column's width, in digits, its present figures do not need."""
_HEADER_KINDS = ("head", "head_left", "mark")
_TITLE_KINDS = ("title", "subtitle")


def add_spare_row(sheet: Sheet) -> None:
    """When it fits a sheet to its pages, LibreOffice leaves out a last row that starts just at the foot."""
    sheet.last_row += 1
    sheet.cells[sheet.last_row, 1] = _SPARE_ROW


def stand_upright(sheet: Sheet, values: Mapping[Place, Value]) -> None:
    """Narrow the columns, if that lets a long sheet stand upright. It is for a PDF: Excel needs more room."""
    fitted = fit(sheet, values)
    is_long = fitted.landscape and sum(fitted.heights.values()) > PAGE_HEIGHT[True]
    cut = (sum(fitted.widths) - WIDEST_PORTRAIT + 0.01) / len(fitted.widths)
    # Bold totals need all their room, and words would wrap.
    can_narrow = all(cell.style.kind not in ("total", "words") for cell in sheet.cells.values())
    if is_long and cut <= _ROOM_FOR_NEXT_YEAR and can_narrow:
        sheet.widths = [width - cut for width in fitted.widths]


def final_fit(sheet: Sheet, values: Mapping[Place, Value]) -> Fit:
    """A table that runs over a page fills its pages evenly, and has its title and header on each."""
    first = fit(sheet, values)
    if not sheet.block_rows:
        return first
    closer = _with_units_over_their_tables(sheet) if first.one_page_wide else sheet
    fitted = first if closer is sheet else fit(closer, values)
    last = sheet.last_printed_row or sheet.last_row
    if sheet.cells.get((last, 1)) is _SPARE_ROW:
        fitted.heights[last] = 1
    if fitted.pages_tall or sheet.name == "About":
        return fitted
    if len(sheet.block_rows) == 1 and (header_end := _end_of_header(sheet)):
        return _shared_among_pages(sheet, fitted, header_end, last)
    if title_rows(sheet) != [1]:
        return fitted
    breaks = block_breaks(sheet, fitted.heights, fitted.page_height - fitted.heights[1])
    return fitted._replace(breaks=breaks, repeated_rows=1)


def title_rows(sheet: Sheet) -> list[int]:
    return [row for row in sheet.paragraphs if sheet.cells[row, 1].style.kind in _TITLE_KINDS]


def _with_units_over_their_tables(sheet: Sheet) -> Sheet:
    """A unit ends where its table does, which may be well short of the page's edge."""
    units = [row for row in sheet.paragraphs if sheet.cells[row, 1].style.kind == "unit"]
    if not units:
        return sheet
    right_edges = dict(sorted(sheet.cells))
    merges = [Area(sheet.name, row, 1, row, right_edges.get(row + 1, 1)) for row in units]
    merges = [area for area in merges if area.right > 1]
    paragraphs = [row for row in sheet.paragraphs if all(area.top != row for area in merges)]
    return replace(sheet, paragraphs=paragraphs, merges=[*sheet.merges, *merges])


def _end_of_header(sheet: Sheet) -> int | None:
    """The last row of the first table's header."""
    if sheet.headings:
        return sheet.headings[0].bottom
    rows = (
        row for (row, column), cell in sheet.cells.items() if column == 1 and cell.style.kind in _HEADER_KINDS
    )
    return min(rows, default=None)


def _shared_among_pages(sheet: Sheet, fitted: Fit, header_end: int, last: int) -> Fit:
    """Shrunk if that saves a page. Otherwise it breaks into like parts, at every fifth age if it has ages."""
    repeated = sum(fitted.heights[row] for row in range(1, header_end + 1))
    room = fitted.page_height - repeated
    if room < repeated or last <= header_end:
        return fitted
    rows = range(header_end + 1, last + 1)
    above = dict(zip(rows, accumulate((fitted.heights[row] for row in rows), initial=0.0), strict=False))
    height = above[last] + fitted.heights[last]
    pages = math.ceil(height / room)
    fewest = math.ceil(height / (PAGE_HEIGHT[fitted.landscape] * 100 / SMALLEST_SCALE - repeated))
    fitted = fitted._replace(repeated_rows=header_end)
    if fitted.one_page_wide and fewest < pages:
        return fitted._replace(pages_tall=fewest, breaks=[])
    for possible in ([row for row in rows if row in sheet.tall], list(rows)):
        starts = [_nearest(possible, above, height * page / pages) for page in range(1, pages) if possible]
        edges = [0, *(above[row] for row in starts), height]
        if all(edges[page + 1] - edges[page] <= room for page in range(len(edges) - 1)):
            return fitted._replace(breaks=[row - 1 for row in starts])
    return fitted


def _nearest(rows: list[int], above: Mapping[int, float], height: float) -> int:
    return min(rows, key=lambda row: abs(above[row] - height))
