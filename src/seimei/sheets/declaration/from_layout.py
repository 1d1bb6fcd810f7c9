"""A compiled workbook as a declaration to store."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import groupby
from operator import itemgetter
from typing import TypeVar

from seimei.model.axes import Axis
from seimei.model.quantities import At, Input, Quantity, Typed
from seimei.sheets.declaration import schema
from seimei.sheets.declaration.filling import formula_runs, indices_down
from seimei.sheets.grid import Area, ArrayCall, Cell, Drawing, Layout, Part, Place, Sheet, Style
from seimei.sheets.twins import FIRST_TWIN_COLUMN, TWINS
from seimei.text import Text

T = TypeVar("T")


def declaration_of(layout: Layout, inputs: Mapping[str, Sequence[float | None]]) -> schema.Declaration:
    """`inputs` are the numbers as built, row by row."""
    book, writer = layout.book, _Writer(layout)
    quantities = [writer.quantity(quantity) for quantity in layout.quantities.values()]
    sheets = [writer.sheet(sheet) for sheet in layout.sheets.values()]
    return schema.Declaration(
        record=list(layout.record),
        inputs={name: list(numbers) for name, numbers in sorted(inputs.items())},
        title=book.title,
        subject=book.subject,
        source=book.source,
        conventions=list(book.conventions),
        axes=writer.axes,
        quantities=quantities,
        results=[result.full_name for result in book.results],
        checks=[(check.label, check.formula, check.limit, check.warning) for check in book.checks],
        styles=list(writer.styles),
        sheets=sheets,
        axis_labels={name: list(map(_range, runs)) for name, runs in sorted(layout.labels.items())},
        names={name: _range(area) for name, area in layout.names.items()},
        scopes=dict(sorted(layout.scopes.items())),
        kinds=dict(sorted(layout.kinds.items())),
    )


class _Writer:
    """Numbers the axes and the styles as it meets them, so that each is stored once."""

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.axes: list[schema.StoredAxis] = []
        self.styles: dict[Style, int] = {}
        self._axis_numbers: dict[Axis, int] = {}

    def axis(self, axis: Axis) -> int:
        if axis not in self._axis_numbers:
            stored = schema.StoredAxis(
                name=axis.name,
                symbol=axis.symbol,
                label=axis.label,
                keys=list(axis.keys),
                names=list((axis.names or {}).items()),
                widths=[float(width) if math.isfinite(width) else None for width in axis.widths or ()],
                start=float(axis.start),
            )
            if stored not in self.axes:
                self.axes.append(stored)
            self._axis_numbers[axis] = self.axes.index(stored)
        return self._axis_numbers[axis]

    def quantity(self, quantity: Quantity) -> schema.StoredQuantity:
        home, rounding = self.layout.homes[quantity.full_name], quantity.printed
        return schema.StoredQuantity(
            name=quantity.name,
            scope=quantity.scope,
            label=quantity.label,
            full_label=quantity.full_label,
            symbol=quantity.symbol,
            source=quantity.source,
            axes=[self.axis(axis) for axis in quantity.axes],
            home=(home.sheet, home.row, home.column, list(home.down)),
            equations=_runs(self.layout.equations.get(quantity.full_name, ())),
            units=[(count, Text(*unit)) for count, unit in _by_cell(quantity, quantity.unit)],
            decimals=_by_cell(quantity, quantity.decimals),
            rounding=None if rounding is None else (rounding.mode, _by_cell(quantity, rounding.digits)),
            function=quantity.function,
            limits=(quantity.least, quantity.most) if isinstance(quantity, Input) else None,
            typed_for=(quantity.of.full_name, quantity.editable) if isinstance(quantity, Typed) else None,
        )

    def sheet(self, sheet: Sheet) -> schema.StoredSheet:
        if sheet.name == TWINS:
            sheet = replace(sheet, cells={p: c for p, c in sheet.cells.items() if p[1] < FIRST_TWIN_COLUMN})
        stored = schema.StoredSheet(
            name=sheet.name,
            last_row=sheet.last_row,
            published=sheet.published,
            for_readers=sheet.for_readers,
            charts=[self._chart(row, drawing) for row, drawing in sheet.drawings.items()],
            merges=list(map(_corners, sheet.merges)),
            headings=list(map(_corners, sheet.headings)),
            paragraphs=list(sheet.paragraphs),
            tall=sorted(sheet.tall),
            block_rows=list(sheet.block_rows),
            widths=list(map(float, sheet.widths)),
            live=sorted((*place, cell.live) for place, cell in sheet.cells.items() if cell.live),
            titles=[(*place, title) for place, title in sheet.titles.items()],
        )
        for place, cells in _columns_of_like_cells(sheet):
            first = cells[0]
            styles = [self.styles.setdefault(cell.style, len(self.styles)) for cell in cells]
            if first.quantity is None:
                stored.labels.append(schema.Labels(*place, _runs(styles), [cell.content for cell in cells]))
                continue
            stored.figures += _figures(place, styles, first.quantity, cells)
            if first.role == "call":
                stored.calls += [_call(cell.call) for cell in cells if cell.call and cell.content]
        return stored

    def _chart(self, row: int, drawing: Drawing) -> schema.StoredChart:
        return schema.StoredChart(
            row=row,
            kind=drawing.kind,
            along=self.axis(drawing.along),
            series=[(name, _part(part)) for name, part in drawing.series],
            x=None if drawing.x is None else _part(drawing.x),
            y_title=drawing.y_title,
            y_format=drawing.y_format,
            log=drawing.log,
            markers=drawing.markers,
            curves=[(name, _part(x), _part(y)) for name, x, y in drawing.curves],
            scale=drawing.scale,
        )


def _columns_of_like_cells(sheet: Sheet) -> Iterator[tuple[Place, list[Cell]]]:
    """Cells one below the other that share their quantity, role and scale, with the first's place."""
    cells = sheet.cells
    run: list[Cell] = []
    start = below = (0, 0)
    for place in sorted(cells, key=itemgetter(1, 0)):
        cell = cells[place]
        if (
            place == below
            and cell.quantity is (first := run[0]).quantity
            and cell.role == first.role
            and cell.scale == first.scale
        ):
            run.append(cell)
        else:
            if run:
                yield start, run
            start, run = place, [cell]
        below = place[0] + 1, place[1]
    yield start, run


def _figures(
    place: Place, styles: list[int], quantity: Quantity, cells: list[Cell]
) -> Iterator[schema.Figures]:
    """One run for each stretch of consecutive indices."""
    indices, start = [cell.index for cell in cells], 0
    while start < len(cells):
        first, stop = cells[start], start + 1
        across = stop < len(cells) and len(first.index) == 2 and indices[stop][0] == first.index[0]
        following = indices_down(first.index, along=1 if across else 0)
        next(following)
        while stop < len(cells) and indices[stop] == next(following, None):
            stop += 1
        is_formula = first.role == "formula"
        yield schema.Figures(
            row=place[0] + start,
            column=place[1],
            styles=_runs(styles[start:stop]),
            count=stop - start,
            role=first.role,
            quantity=quantity.full_name,
            index=list(first.index),
            along=1 if across else 0,
            scale=first.scale,
            formulas=formula_runs([str(cell.content) for cell in cells[start:stop]]) if is_formula else [],
        )
        start = stop


def _runs(values: Iterable[T]) -> list[tuple[int, T]]:
    return [(len(list(run)), value) for value, run in groupby(values)]


def _by_cell(quantity: Quantity, value: T | Callable[[At], T] | None) -> list[tuple[int, T]]:
    """A field that may depend on the position, such as the unit, for every cell of the quantity."""
    if value is None:
        return []
    if callable(value):
        return _runs(value(quantity.at(index)) for index in quantity.indices())
    return [(math.prod(quantity.shape), value)]


def _corners(area: Area) -> schema.Corners:
    return area.top, area.left, area.bottom, area.right


def _range(area: Area) -> schema.Range:
    return schema.Range(sheet=area.sheet, corners=_corners(area))


def _part(part: Part) -> schema.Part:
    return part.quantity, list(part.start), list(part.stop)


def _call(call: ArrayCall) -> schema.StoredCall:
    arguments = [_range(argument) if isinstance(argument, Area) else argument for argument in call.arguments]
    return schema.StoredCall(corners=_corners(call.area), name=call.name, arguments=arguments, pick=call.pick)
