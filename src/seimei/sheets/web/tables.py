"""Rows of a sheet as an HTML table, with its headings marked for screen readers."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from html import escape
from itertools import takewhile

from seimei.sheets.grid import Area, Cell, Place, Style
from seimei.sheets.number_formats import number_text
from seimei.sheets.values_only import ValueSheet
from seimei.sheets.web.markup import attribute, words_html

_HEADER_KINDS = {"head", "head_left", "mark"}
_STUB_KINDS = {"stub", "stub_total", "words"}
_EMPTY = Cell("label", Style("words"))


def table_html(page: ValueSheet, rows: range, title: str, lang: str) -> str:
    """A block with no heavy rule over it is a diagram, and keeps each cell's own rules."""
    return _Table(page, rows, lang).html(title)


def scrolling(content: str, title: str) -> str:
    """On a narrow screen it scrolls sideways, by keyboard too."""
    return f'<div class="scroll" role="group" tabindex="0" aria-label="{attribute(title)}">{content}</div>'


def ruled_table(title: str, header: Iterable[str], body: Iterable[str]) -> str:
    """`header` and `body` hold the cells of each row, as HTML."""
    parts = f"<thead>{_rows(header)}</thead><tbody>{_rows(body)}</tbody>"
    return scrolling(f'<table class="ruled" aria-label="{attribute(title)}">{parts}</table>', title)


def _rows(rows: Iterable[str]) -> str:
    return "".join(f"\n<tr>{cells}</tr>" for cells in rows)


class _Table:
    def __init__(self, page: ValueSheet, rows: range, lang: str) -> None:
        self.page, self.rows, self.lang = page, rows, lang
        self.width = max(column for row, column in page.sheet.cells if row in rows)
        merges = [area for area in page.sheet.merges if area.top in rows]
        self.merges: dict[Place, Area] = {(area.top, area.left): area for area in merges}
        self.covered = {place for area in merges for place in area.places()} - self.merges.keys()

    def cell(self, row: int, column: int) -> Cell:
        return self.page.sheet.cells.get((row, column), _EMPTY)

    def html(self, title: str) -> str:
        columns = range(1, self.width + 1)
        if "T" not in self.cell(self.rows[0], 1).style.rules:
            drawn = _rows(self._cells(row, columns, "drawn") for row in self.rows)
            return scrolling(f'<table class="drawn" role="presentation">{drawn}</table>', title)
        header = list(takewhile(lambda row: self.cell(row, 1).style.kind in _HEADER_KINDS, self.rows))
        panels = self._panels(header)
        body = [
            self._cells(row, panel, "body")
            for panel in panels
            for row in self.rows[len(header) :]
            if any(self._content(row, column) for column in panel)
        ]
        return ruled_table(title, (self._cells(row, panels[0], "header") for row in header), body)

    def _panels(self, header: Sequence[int]) -> list[range]:
        """The columns of each panel. Panels that stand side by side on paper follow each other here."""
        for size in (size for size in range(2, self.width // 2 + 1) if header and self.width % size == 0):
            if self.cell(header[-1] + 1, size + 1).style.kind in _STUB_KINDS and all(
                self.cell(row, column).content == self.cell(row, column + size).content
                for row in header
                for column in range(1, self.width - size + 1)
            ):
                return [range(left, left + size) for left in range(1, self.width + 1, size)]
        return [range(1, self.width + 1)]

    def _content(self, row: int, column: int) -> str:
        cell = self.cell(row, column)
        value = self.page.numbers.get((row, column), cell.content)
        if isinstance(value, int | float):
            return escape(number_text(value, cell.style.number_format))
        return words_html(value or "", self.lang)

    def _cells(self, row: int, columns: range, part: str) -> str:
        cells = []
        for column in (column for column in columns if (row, column) not in self.covered):
            style, content = self.cell(row, column).style, self._content(row, column)
            area = self.merges.get((row, column))
            rules = style.rules + (self.cell(area.bottom, area.right).style.rules if area else "")
            classes = [
                style.kind,
                *(f"rule-{edge}" for edge in sorted(set(rules.lower())) if part == "drawn"),
            ]
            tag, attributes = "td", f' class="{" ".join(classes)}"'
            if part == "header":
                tag, attributes = "th", f'{attributes} scope="col"'
            elif part == "body" and column == columns[0] and style.kind in _STUB_KINDS:
                tag, attributes = "th", f'{attributes} scope="row"'
            if area:
                spans = zip(("rowspan", "colspan"), area.shape, strict=True)
                attributes += "".join(f' {name}="{size}"' for name, size in spans if size > 1)
            cells.append(f"<{tag}{attributes}>{content}</{tag}>")
        return "".join(cells)
