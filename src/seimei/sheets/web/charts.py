"""A chart as an HTML figure: the drawing, its legend, and its numbers for those who cannot see it."""

from __future__ import annotations

from html import escape

from seimei.sheets.canvas import number_style
from seimei.sheets.number_formats import number_text
from seimei.sheets.values_only import Plot, Series
from seimei.sheets.web.markup import words_html
from seimei.sheets.web.tables import ruled_table, scrolling
from seimei.text import Text, joined, tr

_NO_NUMBER = "…"
_THEN = Text("", ". ")


def figure_html(plot: Plot, title: str, lang: str, identifier: str) -> str:
    # Importing matplotlib takes a second, which a page with no chart need not wait for.
    from seimei.sheets.web.svg import chart_svg, legend

    keys = [f"<li>{key}{words_html(name.shown(lang), lang, ' ')}</li>" for name, key in legend(plot).items()]
    summary = words_html(
        joined(tr("The numbers in this chart"), plot.unit, between=_THEN).shown(lang), lang, " "
    )
    return "\n".join(
        [
            f"<figure>{scrolling(chart_svg(plot, title, lang, identifier), title)}",
            f'<ul class="legend">{"".join(keys)}</ul>' if len(keys) > 1 else "",
            f"<details><summary>{summary}</summary>{_numbers(plot, title, lang)}</details></figure>",
        ]
    )


def _numbers(plot: Plot, title: str, lang: str) -> str:
    stub, columns, labels = plot.drawing.along.label, plot.series, plot.labels
    if plot.x and plot.drawing.kind == "funnel":
        stub, columns = columns[0].name, [plot.x, columns[0]._replace(name=plot.drawing.y_title or stub)]

    def heading(words: Text, scope: str) -> str:
        return f'<th scope="{scope}">{words_html(words.shown(lang), lang)}</th>'

    def row(number: int) -> str:
        cells = (f'<td class="number">{escape(_shown(plot, one, number))}</td>' for one in columns)
        return heading(labels[number], "row") + "".join(cells)

    header = "".join(heading(words, "col") for words in (stub, *(one.name for one in columns)))
    return ruled_table(title, [header], map(row, range(len(labels))))


def _shown(plot: Plot, series: Series, number: int) -> str:
    """In the unit of the chart's own scale. The left side of a pyramid has no sign."""
    value, decimals = series.values[number], series.decimals
    if not isinstance(value, int | float):
        return _NO_NUMBER
    pattern = number_style("number", decimals, "").number_format
    if plot.drawing.y_format.endswith("%") and decimals is not None:
        pattern = number_style("number", decimals - 2, "").number_format + "%"
    return number_text(abs(value) if plot.drawing.kind == "pyramid" else value, pattern)
