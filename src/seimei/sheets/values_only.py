"""Sheets with values in place of formulas, for a workbook that is only to be read."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import Any

from openpyxl.chart.data_source import NumData, NumVal, StrData, StrVal
from openpyxl.worksheet.cell_range import CellRange

from seimei.model.blocks import Chart, Table
from seimei.model.book import Book, Page
from seimei.model.quantities import Index, Quantity, Typed
from seimei.model.recipe import Recipe
from seimei.sheets.blocks.columns import leaves
from seimei.sheets.calculate import Values
from seimei.sheets.charts import native_chart
from seimei.sheets.grid import Cell, Drawing, Layout, Place, Sheet, Style, Value
from seimei.sheets.layout import place_page
from seimei.sheets.standard import working_pages
from seimei.sheets.write import workbook_bytes
from seimei.sheets.xlsx_xml import ERRORS
from seimei.text import clean

Lookup = Callable[[str, Quantity, Index], Value | None]
"""What a quantity shows on a sheet. None is an empty cell."""


def sheets_bytes(layout: Layout, names: Sequence[str], lookup: Lookup) -> bytes:
    """Some sheets of a compiled workbook. A chart holds within itself any figures from the other sheets."""
    sheets: dict[str, Sheet] = {}
    values: Values = {}
    for name in names:
        sheets[name], values[name] = _with_values(layout.sheets[name], lookup)
    kept = replace(
        layout,
        sheets=sheets,
        quantities={name: q for name, q in layout.quantities.items() if not isinstance(q, Typed)},
        labels={
            axis: sorted(runs, key=lambda run: run.sheet not in sheets)
            for axis, runs in layout.labels.items()
        },
        names={
            name: layout.area(name)
            for name, home in layout.homes.items()
            if name.startswith("result_") and home.sheet in sheets
        },
    )
    left_out = {name: sheet for name, sheet in layout.sheets.items() if name not in sheets}
    return workbook_bytes(kept, values, draw=partial(_detached_chart, left_out, lookup))


def pages_bytes(book: Book, recipe: Recipe, quantities: Mapping[str, Quantity], lookup: Lookup) -> bytes:
    """The book's pages, with none of the standard sheets."""
    layout = Layout(book, recipe, dict(quantities))
    for page in book.pages:
        place_page(layout, page)
    for page in _pages_for_charts(layout):
        place_page(layout, page)
    return sheets_bytes(layout, [page.name for page in book.pages], lookup)


def rows_bytes(book: Book, recipe: Recipe, tables: Mapping[str, Sequence[Sequence[Value | None]]]) -> bytes:
    """A sheet for each table, from cell A1, with nothing merged and every number in full."""
    layout = Layout(book, recipe, {})
    styles = {kind: Style(kind) for kind in ("mark", "words", "number")}
    values: Values = {name: {} for name in tables}
    for name, rows in tables.items():
        sheet = layout.sheets[name] = Sheet(name, last_row=len(rows))
        for row, cells in enumerate(rows, 1):
            for column, value in enumerate(cells, 1):
                if isinstance(value, str):
                    sheet.cells[row, column] = Cell("label", styles["words" if row > 1 else "mark"], value)
                elif value is not None:
                    sheet.cells[row, column] = Cell("typed", styles["number"])
                    values[name][row, column] = value
    return workbook_bytes(layout, values)


def _with_values(sheet: Sheet, lookup: Lookup) -> tuple[Sheet, dict[Place, Value]]:
    """A copy of the sheet that has no formulas, and the numbers and errors that stand in their place."""
    cells, values = dict(sheet.cells), {}
    for place, cell in sheet.cells.items():
        if cell.quantity is None:
            continue
        value = lookup(sheet.name, cell.quantity, cell.index)
        if value is None or (isinstance(value, str) and value not in ERRORS):
            cells[place] = Cell("label", cell.style, value)
        else:
            cells[place] = Cell("typed", cell.style)
            values[place] = value if isinstance(value, str) else value * cell.scale
    return replace(sheet, cells=cells), values


def _pages_for_charts(layout: Layout) -> list[Page]:
    """Homes for the series and the axis labels that a chart needs and no page shows whole."""
    charts = [block for page in layout.book.pages for block in page.blocks if isinstance(block, Chart)]
    drawn = {
        leaf.quantity.full_name: leaf.quantity
        for chart in charts
        for leaf in leaves([*chart.series, *filter(None, [chart.x])], chart.along, layout.quantities)
    }
    homeless = [quantity for name, quantity in drawn.items() if name not in layout.homes]
    pages = working_pages(homeless)
    labelled = {*layout.labels, *(axis.name for quantity in homeless for axis in quantity.axes)}
    unlabelled = {c.along.name: c for c in charts if c.x is None and c.along.name not in labelled}
    if tables := [Table(chart.title, chart.along, chart.series) for chart in unlabelled.values()]:
        pages.append(Page(f"Working{len(pages) + 1}", tables))
    return pages


def _detached_chart(left_out: Mapping[str, Sheet], lookup: Lookup, drawing: Drawing, layout: Layout) -> Any:
    """The chart, with each reference to a sheet that is left out replaced by the values that stood there."""

    def shown(cell: Cell | None) -> Value | None:
        if cell is None or cell.quantity is None:
            return cell.content if cell else None
        return lookup("", cell.quantity, cell.index)

    chart = native_chart(drawing, layout)
    for series in chart.series:
        limits = (series.errBars.plus, series.errBars.minus) if series.errBars else ()
        for source in filter(None, (series.xVal, series.yVal, series.val, series.cat, *limits)):
            sheet, _, cells = (source.numRef or source.strRef).f.partition("!")
            if sheet in left_out:
                _embed(source, [shown(left_out[sheet].cells.get(p)) for p in chain(*CellRange(cells).rows)])
    return chart


def _embed(source: Any, values: Sequence[Value | None]) -> None:
    if source.numRef:
        # Six digits are more than a chart can show, and Excel limits the length of a series.
        points = [NumVal(i, v=f"{v:.6g}") for i, v in enumerate(values) if isinstance(v, int | float)]
        source.numRef, source.numLit = None, NumData("General", len(values), points)
    else:
        words = [StrVal(i, clean(str(v))) for i, v in enumerate(values) if v is not None]
        source.strRef, source.strLit = None, StrData(len(values), words)
