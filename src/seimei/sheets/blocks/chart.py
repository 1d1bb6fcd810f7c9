"""Makes room for a chart, and works out which parts of which quantities it plots."""

from __future__ import annotations

from seimei.model.axes import Axis
from seimei.model.blocks import Chart, Column
from seimei.sheets.blocks.columns import Leaf, leaves
from seimei.sheets.canvas import Canvas
from seimei.sheets.grid import Drawing, Part
from seimei.sheets.looks import CHART_ROWS
from seimei.text import plain


def place_chart(chart: Chart, canvas: Canvas) -> None:
    along, quantities = chart.along, canvas.layout.quantities
    canvas.heading(chart.title)
    canvas.sheet.drawings[canvas.row] = Drawing(
        kind=chart.kind,
        along=along,
        series=tuple(
            (plain(leaf.headings[-1][1]), _plotted(leaf, along))
            for leaf in leaves(chart.series, along, quantities)
        ),
        x=None if chart.x is None else _plotted(next(leaves([chart.x], along, quantities)), along),
        scale=chart.scale,
        y_title=chart.y_title,
        y_format=chart.y_format,
        log=chart.log,
        markers=chart.markers,
        curves=tuple((label, _whole(x, canvas), _whole(y, canvas)) for label, x, y in chart.curves),
    )
    canvas.row += CHART_ROWS
    for note in chart.notes:
        canvas.paragraph(note)


def _whole(column: Column, canvas: Canvas) -> Part:
    """A quantity along its own first axis."""
    axis = canvas.quantity(column.name).axes[0]
    return _plotted(next(leaves([column], axis, canvas.layout.quantities)), axis)


def _plotted(leaf: Leaf, along: Axis) -> Part:
    """The part of a quantity that lies along the chart's axis."""
    axis = leaf.quantity.axes[leaf.along]
    start = (axis.match(along.points[0]) or (0, 0))[0]
    stop = (axis.match(along.points[-1]) or (0, len(axis) - 1))[1]
    return Part(leaf.quantity.full_name, leaf.index_at(start), leaf.index_at(stop))
