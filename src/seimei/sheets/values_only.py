"""Pages with values in place of formulas, for a workbook that is only to be read."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from itertools import chain
from typing import Any, NamedTuple

from openpyxl.chart.data_source import NumData, NumVal, StrData, StrVal
from openpyxl.worksheet.cell_range import CellRange

from seimei.model.blocks import Chart, Table
from seimei.model.book import Book, Page
from seimei.model.quantities import Index, Quantity, Typed
from seimei.model.recipe import Recipe
from seimei.sheets.blocks.columns import leaves
from seimei.sheets.calculate import Values
from seimei.sheets.grid import Cell, Drawing, Layout, Place, Sheet, Style, Value
from seimei.sheets.layout import place_page
from seimei.sheets.standard import working_pages
from seimei.sheets.write import workbook_bytes
from seimei.sheets.xlsx_xml import ERRORS

Lookup = Callable[[str, Quantity, Index], Value | None]
"""What a quantity shows on a sheet. None is an empty cell."""


def static_bytes(book: Book, recipe: Recipe, quantities: Mapping[str, Quantity], lookup: Lookup) -> bytes:
    """The book's pages and no others. A chart holds within itself any figures that no page has whole."""
    layout = Layout(book, recipe, {name: q for name, q in quantities.items() if not isinstance(q, Typed)})
    for page in book.pages:
        place_page(layout, page)
    layout.names = {name: layout.area(name) for name in layout.homes if name.startswith("result_")}
    scaffolding = _chart_pages(layout)
    for page in scaffolding:
        place_page(layout, page)
    values: Values = {name: {} for name in layout.sheets}
    for name, sheet in layout.sheets.items():
        for place, cell in sheet.cells.items():
            if cell.quantity is None:
                continue
            value = lookup(name, cell.quantity, cell.index)
            if value is None or (isinstance(value, str) and value not in ERRORS):
                cell.role, cell.content = "label", value
            else:
                cell.role, values[name][place] = (
                    "typed",
                    value if isinstance(value, str) else value * cell.scale,
                )
    gone = {}
    for page in scaffolding:
        cells = layout.sheets.pop(page.name).cells
        gone[page.name] = {place: cell.content for place, cell in cells.items()} | values[page.name]
    for sheet in layout.sheets.values():
        sheet.drawings = {row: _Detached(drawing, gone) for row, drawing in sheet.drawings.items()}
    return workbook_bytes(layout, values)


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
                    sheet.cells[row, column], values[name][row, column] = (
                        Cell("typed", styles["number"]),
                        value,
                    )
    return workbook_bytes(layout, values)


def _chart_pages(layout: Layout) -> list[Page]:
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


class _Detached(NamedTuple):
    """A chart whose references to sheets that are gone become the values that stood there."""

    drawing: Drawing
    gone: Mapping[str, Mapping[Place, Value | None]]

    def native(self, layout: Layout) -> Any:
        chart = self.drawing.native(layout)
        for series in chart.series:
            for source in filter(None, (series.xVal, series.yVal, series.val, series.cat)):
                self._detach(source)
        return chart

    def _detach(self, source: Any) -> None:
        sheet, _, cells = (source.numRef or source.strRef).f.partition("!")
        if sheet not in self.gone:
            return
        found = [self.gone[sheet].get(place) for place in chain(*CellRange(cells).rows)]
        if source.numRef:
            # Six digits are more than a chart can show, and Excel limits the length of a series.
            points = [NumVal(i, v=f"{v:.6g}") for i, v in enumerate(found) if isinstance(v, int | float)]
            source.numRef, source.numLit = None, NumData("General", len(found), points)
        else:
            words = [StrVal(i, str(v)) for i, v in enumerate(found) if v is not None]
            source.strRef, source.strLit = None, StrData(len(found), words)
