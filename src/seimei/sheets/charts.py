"""Draws native charts over the ranges that show their quantities."""

from __future__ import annotations

import copy
import functools
import math
from typing import Any, TypeVar

from openpyxl.chart import AreaChart, BarChart, LineChart, ScatterChart
from openpyxl.chart.axis import ChartLines
from openpyxl.chart.data_source import AxDataSource, NumDataSource, NumRef, StrRef
from openpyxl.chart.error_bar import ErrorBars
from openpyxl.chart.legend import LegendEntry
from openpyxl.chart.marker import Marker
from openpyxl.chart.series import Series, SeriesLabel, XYSeries
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.chart.text import RichText
from openpyxl.chart.text import Text as ChartText
from openpyxl.chart.title import Title
from openpyxl.descriptors.serialisable import Serialisable
from openpyxl.drawing.line import LineProperties
from openpyxl.drawing.text import CharacterProperties, Paragraph, ParagraphProperties, RegularTextRun

from seimei.sheets.chart_xml import Plotted
from seimei.sheets.grid import Drawing, Layout, Part
from seimei.sheets.looks import CHART_SIZE_CM, COLOURS
from seimei.text import Text, clean

Element = TypeVar("Element", bound=Serialisable)
CURVE_COLOUR = "555555"
# So many names fit under a ranked chart. Of more, only some are shown.
MOST_NAMES = 45
_LEAST_ON_A_LOG_SCALE = 1e-5
# Unlike the colours, these survive a grey print.
_DASHES = ("solid", "dash", "sysDot", "dashDot")


def native_chart(drawing: Drawing, layout: Layout) -> Any:
    """The openpyxl chart."""
    y_format = drawing.y_format
    if drawing.kind in ("ranked", "funnel"):
        chart = (_ranked if drawing.kind == "ranked" else _funnel)(drawing, layout)
    else:
        chart = _frame(drawing)
        chart.series = [_series(drawing, layout, number) for number in range(len(drawing.series))]
        dress(chart, drawing.along.label, drawing.y_title, layout.recipe.lang)
    chart.y_axis.number_format = f"{y_format};{y_format}" if drawing.kind == "pyramid" else y_format
    chart.y_axis.numFmt.sourceLinked = False
    if drawing.log:
        chart.y_axis.scaling.logBase, chart.x_axis.crosses = 10, "min"
        # Left to itself, LibreOffice draws nothing once a value is 0.
        chart.y_axis.scaling.min = _LEAST_ON_A_LOG_SCALE
    return chart


def start_of_log_axis(drawing: Drawing, layout: Layout, plotted: Plotted) -> float | None:
    """A power of ten, with room for next year's figures to halve. None if there is nothing to go by."""
    areas = (layout.area_of(part, drawing.scale) for _, part in drawing.series)
    positive = [v for area in areas for v in plotted(area) if isinstance(v, float) and 0 < v < math.inf]
    return 10.0 ** math.floor(math.log10(min(positive)) - math.log10(2)) if positive else None


def _frame(drawing: Drawing) -> Any:
    if drawing.kind == "area":
        return AreaChart(grouping="stacked")
    if drawing.kind != "line":
        stacked = drawing.kind != "bar"
        return BarChart(
            barDir="bar" if drawing.kind == "pyramid" else "col",
            grouping="stacked" if stacked else "clustered",
            overlap=100 if stacked else None,
            gapWidth=10 if drawing.kind == "pyramid" else 40,
        )
    chart: Any = ScatterChart(scatterStyle="lineMarker")
    chart.x_axis.number_format, chart.x_axis.axPos = "0", "b"
    chart.x_axis.numFmt.sourceLinked = False
    first, last = drawing.along.points[0], drawing.along.points[-1]
    ends = (first.lower, last.lower + 1) if drawing.along.widths else (first.key, last.key)
    if not isinstance(ends[0], str) and not isinstance(ends[1], str) and ends[0] < ends[1]:
        step = next((s for s in (1, 2, 5, 10, 20, 50, 100) if ends[1] - ends[0] <= 12 * s), 1000)
        chart.x_axis.scaling.min, chart.x_axis.majorUnit = ends[0] // step * step, step
        chart.x_axis.scaling.max = -(-ends[1] // step) * step
    return chart


def _series(drawing: Drawing, layout: Layout, number: int) -> Series:
    name, part = drawing.series[number]
    values = _numbers(layout, part, drawing.scale)
    colour = COLOURS[number % len(COLOURS)]
    series: Series
    if drawing.kind == "line":
        marker = dot(colour, 4) if drawing.markers else Marker("none")
        series = XYSeries(idx=number, order=number, yVal=values, smooth=False, marker=marker)
        under = _range(layout, drawing.x) if drawing.x else layout.labels[drawing.along.name][0].absolute()
        series.xVal = AxDataSource(numRef=NumRef(under))
        series.spPr = _stroke(colour, _DASHES[number % len(_DASHES)])
    else:
        series = Series(idx=number, order=number, val=values, spPr=GraphicalProperties(solidFill=colour))
        series.cat = AxDataSource(strRef=StrRef(layout.labels[drawing.along.name][0].absolute()))
        series.invertIfNegative = False
    series.tx = _label(name, layout)
    return series


def _ranked(drawing: Drawing, layout: Layout) -> Any:
    assert drawing.x is not None
    chart: Any = LineChart()
    estimate, (_, below), (_, above), *others = drawing.series
    for number, (name, part) in enumerate((estimate, *others)):
        series = Series(idx=number, order=number, tx=_label(name, layout))
        series.val = NumDataSource(NumRef(_range_with_a_blank(layout, part)))
        series.cat = AxDataSource(strRef=StrRef(_range_with_a_blank(layout, drawing.x)))
        chart.series.append(_as_dots(series, number, drawing))
    minus, plus, stroke = _numbers(layout, below), _numbers(layout, above), _thin(COLOURS[0], "solid")
    chart.series[0].errBars = ErrorBars(
        "y", "both", "cust", noEndCap=True, plus=plus, minus=minus, spPr=stroke
    )
    # openpyxl writes minus before plus, and the format has them the other way round.
    order = ("errDir", "errBarType", "errValType", "noEndCap", "plus", "minus", "spPr")
    chart.series[0].errBars.__elements__ = order
    dress(chart, None, drawing.y_title, layout.recipe.lang)
    chart.x_axis.tickLblSkip = -(-len(drawing.along) // MOST_NAMES)
    return chart


def _range_with_a_blank(layout: Layout, part: Part) -> str:
    """With any empty cell below it. Without one, LibreOffice draws each #N/A of a line chart as 0."""
    area = layout.area_of(part)
    sheet = layout.sheets.get(area.sheet)
    is_free = area.left == area.right and sheet and (area.bottom + 1, area.left) not in sheet.cells
    return (area._replace(bottom=area.bottom + 1) if is_free else area).absolute()


def _funnel(drawing: Drawing, layout: Layout) -> Any:
    assert drawing.x is not None
    chart: Any = ScatterChart(scatterStyle="lineMarker")
    dots = [(name, drawing.x, part) for name, part in drawing.series]
    labels, repeated = [label for label, _, _ in drawing.curves], []
    for number, (name, x, y) in enumerate((*dots, *drawing.curves)):
        series = XYSeries(idx=number, order=number, yVal=_numbers(layout, y), tx=_label(name, layout))
        series.xVal, series.smooth = AxDataSource(numRef=NumRef(_range(layout, x))), False
        if number < len(dots):
            chart.series.append(_as_dots(series, number, drawing))
            continue
        style = list(dict.fromkeys(labels)).index(name)
        series.marker, series.spPr = Marker("none"), _thin(CURVE_COLOUR, _DASHES[style % len(_DASHES)])
        chart.series.append(series)
        if name in labels[: number - len(dots)]:
            repeated.append(LegendEntry(idx=number, delete=True))
    dress(chart, drawing.along.label, drawing.y_title, layout.recipe.lang)
    if chart.legend:
        chart.legend.legendEntry = repeated
    chart.x_axis.scaling.logBase, chart.x_axis.axPos, chart.y_axis.crosses = 10, "b", "min"
    chart.x_axis.number_format = "General"
    chart.x_axis.numFmt.sourceLinked = False
    return chart


def _as_dots(series: Series, number: int, drawing: Drawing) -> Series:
    series.marker = dot(COLOURS[number % len(COLOURS)], 5 if len(drawing.along) <= MOST_NAMES else 3)
    if number:
        series.marker.symbol = "diamond"
    series.spPr, series.smooth = GraphicalProperties(ln=LineProperties(noFill=True)), False
    return series


def _thin(colour: str, dash: Any) -> GraphicalProperties:
    return GraphicalProperties(ln=LineProperties(w=9525, solidFill=colour, prstDash=dash))


def _numbers(layout: Layout, part: Part, scale: float = 1) -> NumDataSource:
    return NumDataSource(NumRef(_range(layout, part, scale)))


def _label(name: Text, layout: Layout) -> SeriesLabel:
    return SeriesLabel(v=clean(name.shown(layout.recipe.lang, "  ")))


def _range(layout: Layout, part: Part, scale: float = 1) -> str:
    return layout.area_of(part, scale).absolute()


def dress(chart: Any, x_title: Text | None, y_title: Text | None, lang: str) -> None:
    """The size, legend and axes that every chart has."""
    chart.width, chart.height = CHART_SIZE_CM
    chart.roundedCorners = False
    chart.varyColors = False
    if len(chart.series) > 1:
        chart.legend.position, chart.legend.overlay, chart.legend.txPr = "b", False, _small()
    else:
        chart.legend = None
    for axis, title in ((chart.x_axis, x_title), (chart.y_axis, y_title)):
        axis.delete, axis.tickLblPos, axis.txPr, axis.majorTickMark = False, "low", _small(), "out"
        axis.title = _title(clean(title.shown(lang, "  "))) if title else None
    chart.x_axis.majorGridlines = None
    chart.y_axis.majorGridlines = ChartLines(GraphicalProperties(ln=LineProperties(solidFill="DDDDDD")))


def dot(colour: str, size: int) -> Marker:
    return Marker("circle", size, GraphicalProperties(solidFill=colour, ln=LineProperties(solidFill=colour)))


def _written_once(part: Element) -> Element:
    """openpyxl is slow to turn a part into XML, and these are the same in every chart."""
    tree = functools.cache(part.to_tree)
    part.to_tree = lambda *given, **named: copy.deepcopy(tree(*given, **named))  # type: ignore[method-assign]
    return part


def _font() -> CharacterProperties:
    return CharacterProperties(sz=900, b=False)


@functools.cache
def _small() -> RichText:
    paragraph = Paragraph(pPr=ParagraphProperties(defRPr=_font()), endParaRPr=_font())
    return _written_once(RichText(p=[paragraph]))


@functools.lru_cache(maxsize=256)
def _title(words: str) -> Title:
    paragraph = Paragraph(pPr=ParagraphProperties(defRPr=_font()), r=[RegularTextRun(rPr=_font(), t=words)])
    return _written_once(Title(tx=ChartText(rich=RichText(p=[paragraph])), overlay=False))


@functools.cache
def _stroke(colour: str, dash: Any) -> GraphicalProperties:
    return _written_once(GraphicalProperties(ln=LineProperties(w=19050, solidFill=colour, prstDash=dash)))
