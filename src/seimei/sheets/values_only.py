"""Sheets with values in place of formulas, for a workbook or a web page that is only to be read."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from seimei.model.axes import Axis
from seimei.model.blocks import Table
from seimei.model.book import Book
from seimei.model.quantities import Index, Quantity
from seimei.model.recipe import Recipe
from seimei.sheets.blocks import place_block
from seimei.sheets.calculate import Values
from seimei.sheets.canvas import Canvas
from seimei.sheets.final_fit import add_spare_row, stand_upright
from seimei.sheets.grid import Cell, Drawing, Layout, Part, Place, Sheet, Style, Value
from seimei.sheets.layout import place_page
from seimei.sheets.long_tables import moved, part_of_sheet, parts_to_print
from seimei.sheets.wide_tables import repeat_titles
from seimei.sheets.write import workbook_bytes
from seimei.text import Text, one_language, plain, tr

Lookup = Callable[[str, Quantity, Index], Value | None]
"""What a quantity shows on a sheet: a number, or words in its place. None is an empty cell."""


class Series(NamedTuple):
    name: Text
    values: list[Value | None]
    """One for each point of its axis. Anything but a number is a gap, unless these are a chart's names."""
    decimals: int | None

    @property
    def numbers(self) -> list[float | None]:
        return [value if isinstance(value, int | float) else None for value in self.values]

    def times(self, scale: float) -> Series:
        """With as many significant digits as before."""
        values = [value * scale if isinstance(value, int | float) else value for value in self.values]
        decimals = self.decimals and max(0, self.decimals - round(math.log10(scale)))
        return Series(self.name, values, decimals)


class PlottedCurve(NamedTuple):
    along: Axis
    x: Series
    y: Series


@dataclass(frozen=True)
class Plot:
    """A chart with the numbers that it plots."""

    title: str
    drawing: Drawing
    series: list[Series]
    x: Series | None
    """What stands under the chart, if not the labels of the axis: numbers, or a ranked chart's names."""
    curves: list[PlottedCurve]
    widest_bar: float = 0
    """Of all the pyramids on its sheet, which share one scale."""

    @property
    def unit(self) -> Text:
        """What must stand beside its numbers. Empty, unless they are multiplied as a table's are."""
        title = self.drawing.y_title
        return tr("Unit: {unit}", unit=title) if title and self.drawing.scale != 1 else plain("")

    @property
    def labels(self) -> list[Text]:
        """What each point is called."""
        along = self.drawing.along
        if self.x and self.drawing.kind == "ranked":
            return [plain("" if name is None else name) for name in self.x.values]
        return [plain(along.shown(number)) for number in range(len(along))]


@dataclass
class ValueSheet:
    """A sheet without formulas. Its words are labels, and its numbers are typed cells."""

    sheet: Sheet
    numbers: dict[Place, float] = field(default_factory=dict)
    plots: dict[int, Plot] = field(default_factory=dict)
    """By the row at which each starts."""

    def write(self, place: Place, words: str | None) -> None:
        """Change the words of a label."""
        self.sheet.cells[place] = replace(self.sheet.cells[place], content=words)

    def set_number_format(self, place: Place, pattern: str) -> None:
        cell = self.sheet.cells[place]
        self.sheet.cells[place] = replace(cell, style=cell.style._replace(number_format=pattern))

    def add_notes(self, notes: Sequence[str]) -> None:
        """Put lines of small print under the last block."""
        sheet = self.sheet
        for note in notes:
            sheet.last_row += 1
            sheet.cells[sheet.last_row, 1] = Cell("label", Style("note"), note)
            sheet.paragraphs = [*sheet.paragraphs, sheet.last_row]


def value_sheet(layout: Layout, name: str, lookup: Lookup) -> ValueSheet:
    """A copy of one sheet of a compiled workbook. Each figure in it, and in its charts, is from `lookup`."""
    sheet = layout.sheets[name]
    copy = ValueSheet(replace(sheet, cells=dict(sheet.cells), titles={}))
    for place, cell in sheet.cells.items():
        if cell.quantity is None:
            continue
        value = lookup(name, cell.quantity, cell.index)
        if isinstance(value, int | float):
            copy.sheet.cells[place] = Cell("typed", cell.style)
            copy.numbers[place] = value * cell.scale
        else:
            copy.sheet.cells[place] = Cell("label", cell.style, value)
    for row, drawing in sheet.drawings.items():
        copy.plots[row] = _plot(layout, sheet, row, drawing, lookup)
    pyramids = {row: plot for row, plot in copy.plots.items() if plot.drawing.kind == "pyramid"}
    bars = [abs(bar) for plot in pyramids.values() for side in plot.series for bar in side.numbers if bar]
    copy.plots |= {row: replace(plot, widest_bar=max(bars, default=0)) for row, plot in pyramids.items()}
    return copy


def _plot(layout: Layout, sheet: Sheet, row: int, drawing: Drawing, lookup: Lookup) -> Plot:
    def series(name: Text, part: Part, along: Axis = drawing.along) -> Series:
        quantity = layout.quantities[part.quantity]
        running = [axis.symbol for axis in quantity.axes].index(along.symbol)
        spans = (quantity.axes[running].match(point) for point in along.points)
        indices = [span and (*part.start[:running], span[0], *part.start[running + 1 :]) for span in spans]
        values = [lookup(sheet.name, quantity, index) if index else None for index in indices]
        decimals = None if quantity.decimals is None else quantity.digits(quantity.decimals, part.start)
        return Series(name, values, decimals)

    def curve(name: Text, x: Part, y: Part) -> PlottedCurve:
        along = layout.quantities[x.quantity].axes[0]
        own = layout.quantities[y.quantity].axes[0]
        return PlottedCurve(along, series(drawing.along.label, x, along), series(name, y, own))

    title = sheet.cells.get((row - 1, 1))
    return Plot(
        title=str(title.content or "") if title else "",
        drawing=drawing,
        series=[series(name, part).times(drawing.scale) for name, part in drawing.series],
        x=series(drawing.along.label, drawing.x) if drawing.x else None,
        curves=[curve(*one) for one in drawing.curves],
    )


def sheets_bytes(layout: Layout, sheets: Sequence[ValueSheet], *, for_pdf: bool = False) -> bytes:
    """A workbook of these sheets alone. `layout` says where their quantities stand.

    A chart that the sheets' tables cannot supply gets a table of its own, below what is printed.
    """
    if for_pdf:
        sheets = [part for number, one in enumerate(sheets) for part in _printed_apart(one, number)]
    own = {one.sheet.name: one for one in sheets}
    kept = Layout(layout.book, layout.recipe, {})
    kept.homes = {name: home for name, home in layout.homes.items() if home.sheet in own}
    kept.labels = {axis: runs for axis, runs in layout.labels.items() if runs[0].sheet in own}
    kept.names = {name: layout.area(name) for name in kept.homes if name.startswith("result_")}
    values: Values = {}
    for name, one in own.items():
        sheet = kept.sheets[name] = replace(
            one.sheet, cells=dict(one.sheet.cells), drawings={}, merges=list(one.sheet.merges)
        )
        values[name] = dict(one.numbers)
        if for_pdf and not one.plots:
            stand_upright(sheet, values[name])
        if for_pdf:
            add_spare_row(sheet)
        for row, plot in one.plots.items():
            if _is_tabled(plot.drawing, kept, own):
                sheet.drawings[row] = plot.drawing
            else:
                sheet.drawings[row] = _with_own_table(plot, sheet, values[name], kept)
        repeat_titles(sheet, values[name])
    return workbook_bytes(kept, values)


def _printed_apart(page: ValueSheet, number: int) -> list[ValueSheet]:
    """The parts get new names, so that no chart looks for a figure where it used to stand."""
    can_part = len(page.sheet.block_rows) > 1 and not page.plots
    parts = parts_to_print(page.sheet, page.numbers) if can_part else []
    if len(parts) < 2:
        return [page]
    return [
        ValueSheet(part_of_sheet(page.sheet, rows, f"Printed_{number}_{part}"), moved(page.numbers, rows))
        for part, rows in enumerate(parts)
    ]


def _is_tabled(drawing: Drawing, layout: Layout, sheets: Mapping[str, ValueSheet]) -> bool:
    """Whether all that a chart plots has its home in the sheets, as numbers. A mark would be drawn as 0."""

    def is_there(part: Part) -> bool:
        home = layout.homes.get(part.quantity)
        return home is not None and all(
            place in sheets[home.sheet].numbers for place in layout.area_of(part).places()
        )

    has_axis = is_there(drawing.x) if drawing.x else drawing.along.name in layout.labels
    parts = [part for _, part in drawing.series] + [part for _, x, y in drawing.curves for part in (x, y)]
    return drawing.scale == 1 and has_axis and all(map(is_there, parts))


def _with_own_table(plot: Plot, sheet: Sheet, values: dict[Place, Value], layout: Layout) -> Drawing:
    """Put a chart's numbers under the sheet's last row, and return the chart over those cells.

    The numbers cannot go inside the chart itself, because LibreOffice then draws it wrongly.
    """
    title = tr("The numbers in this chart: {title}", title=" ".join(plot.title.split("\n")))
    drawing, sheet.last_printed_row = plot.drawing, sheet.last_printed_row or sheet.last_row

    def add_table(axis: Axis, columns: Sequence[Series], worded: Series | None = None) -> list[Part]:
        along = replace(axis, name=f"plot {len(layout.labels)}")
        named = {f"{along.name} {number}": one for number, one in enumerate(columns)}
        shown = {name: one.values if one is worded else one.numbers for name, one in named.items()}
        quantities = {
            name: Quantity(name, one.name, over=along, symbol="", decimals=one.decimals)
            for name, one in named.items()
        }
        scratch = Layout(layout.book, layout.recipe, quantities)
        canvas = Canvas(scratch, sheet.name)
        canvas.row = sheet.last_row + 3
        canvas.paragraph(title.shown(one_language(layout.recipe.lang)), "note")
        canvas.paragraph(plot.unit.shown(one_language(layout.recipe.lang)), "note")
        place_block(Table(None, along, list(named), numbered=False), canvas)
        table = value_sheet(scratch, sheet.name, lambda _, one, index: shown[one.name][index[0]])
        sheet.cells |= table.sheet.cells
        sheet.merges += table.sheet.merges
        sheet.paragraphs, sheet.last_row = [*sheet.paragraphs, *table.sheet.paragraphs], canvas.row - 1
        values.update(table.numbers)
        layout.homes |= scratch.homes
        layout.labels |= scratch.labels
        return [Part(name, (0,), (len(along) - 1,)) for name in named]

    along = replace(drawing.along, name=f"plot {len(layout.labels)}")
    names = plot.x if drawing.kind == "ranked" else None
    parts = add_table(along, [plot.x, *plot.series] if plot.x else plot.series, worded=names)
    x = parts.pop(0) if plot.x else None
    curves = []
    for curve in plot.curves:
        curve_x, curve_y = add_table(curve.along, [curve.x, curve.y])
        curves.append((curve.y.name, curve_x, curve_y))
    series = tuple((one.name, part) for one, part in zip(plot.series, parts, strict=True))
    return replace(drawing, along=along, series=series, x=x, curves=tuple(curves), scale=1)


def pages_bytes(book: Book, recipe: Recipe, quantities: Mapping[str, Quantity], lookup: Lookup) -> bytes:
    """The book's pages, with none of the standard sheets."""
    layout = Layout(book, recipe, dict(quantities))
    for page in book.pages:
        place_page(layout, page)
    return sheets_bytes(layout, [value_sheet(layout, page.name, lookup) for page in book.pages])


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
