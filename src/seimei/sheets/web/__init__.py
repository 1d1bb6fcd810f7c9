"""The sheets of a compiled workbook as HTML, with tables, and with charts in SVG.

Give `sheet_html` a `values_only.value_sheet`, and put `STYLE` in the page. No script is needed, nothing is
fetched, and every text is escaped.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby

from seimei.sheets.values_only import ValueSheet
from seimei.sheets.web.charts import figure_html
from seimei.sheets.web.markup import STYLE, words_html
from seimei.sheets.web.tables import table_html

__all__ = ["STYLE", "sheet_html", "sheet_title", "words_html"]
_HEADINGS = {"title": "h2", "subtitle": "h3"}


def sheet_title(page: ValueSheet) -> str:
    """The sheet's first title, or else its name."""
    cells = (page.sheet.cells[row, 1] for row in sorted(page.sheet.paragraphs))
    titles = (str(cell.content) for cell in cells if cell.style.kind in _HEADINGS and cell.content)
    return next(titles, page.sheet.name)


def sheet_html(page: ValueSheet, lang: str, identifier: str, *, titled: bool = True) -> str:
    """One `<section>`, whose title is an `<h2>`. Every `id` in it starts with `identifier`.

    `lang` is `ja`, `en` or `both`. Without `titled`, the title is left out, and the subtitles move up.
    """
    return "\n".join([f'<section id="{identifier}">', *_parts(page, lang, identifier, titled), "</section>"])


def _parts(page: ValueSheet, lang: str, identifier: str, titled: bool) -> Iterator[str]:
    sheet, title = page.sheet, sheet_title(page)
    paragraphs, filled = set(sheet.paragraphs), {row for row, _ in sheet.cells}
    headings = _HEADINGS if titled else {"subtitle": "h2"}
    if titled and not any(sheet.cells[row, 1].style.kind == "title" for row in paragraphs):
        yield f"<h2>{words_html(title, lang)}</h2>"

    def kind_of(row: int) -> str:
        return "paragraph" if row in paragraphs else "chart" if row in page.plots else "table"

    def block_of(row: int) -> int:
        return sum(start <= row for start in sheet.block_rows)

    for (_, kind), run in groupby(
        sorted(filled | set(page.plots)), lambda row: (block_of(row), kind_of(row))
    ):
        rows = list(run)
        if kind == "table":
            yield table_html(page, range(rows[0], rows[-1] + 1), title, lang)
        elif kind == "chart":
            yield figure_html(page.plots[rows[0]], title, lang, f"{identifier}-{rows[0]}")
        for cell in (sheet.cells[row, 1] for row in rows if kind == "paragraph"):
            words, style = words_html(str(cell.content or ""), lang), cell.style.kind
            title = str(cell.content) if style in _HEADINGS and words else title
            if words and style in headings:
                yield f"<{headings[style]}>{words}</{headings[style]}>"
            elif words and style != "title":
                yield f'<p class="{style}">{words}</p>'
