"""A web page as one sheet: its tables one below another, with its other lines of text between them."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from html.parser import HTMLParser

from seimei.errors import InputError, Remedy
from seimei.limits import check_shape
from seimei.readers.grid import Grid, coded, make_grid
from seimei.text import tr

# A raised footnote number would otherwise become a digit of its cell.
_UNSEEN = frozenset({"script", "style", "title", "xml", "sup", "rt", "rp"})
_WITHOUT_END = frozenset({"br", "col", "hr", "img", "input", "link", "meta", "wbr"})
_LINE_BREAKS = frozenset({"br", "p", "div", "li", "caption", "h1", "h2", "h3", "h4", "h5", "h6"})
_CELLS, _ROW_GROUPS = ("td", "th"), ("thead", "tbody", "tfoot")
_BREAK = "\0"


def html_grid(text: str) -> Grid:
    page = _Page()
    page.feed(text)
    page.close()
    if page.tables:
        raise InputError(
            tr("a table in it is never closed: the file may be cut off."),
            remedies=[Remedy(tr("Download or save it again."))],
        )
    page.end_text()
    return make_grid(*coded(page.rows))


@dataclass
class _Table:
    row: list[str] | None = None
    in_cell: bool = False
    column: int = 0
    next_column: int = 0
    rows_seen: int = 0
    merged_until: dict[int, int] = field(default_factory=dict)
    """For a column under a cell that spans rows, the last row of the table that it covers."""


class _Page(HTMLParser):
    """A merged cell has its text in its first place alone, as in a workbook. End tags may be left out."""

    def __init__(self) -> None:
        super().__init__()
        self.rows: list[list[str]] = []
        self.tables: list[_Table] = []
        self._text: list[str] = []
        self._unseen: list[str] = []

    def handle_data(self, data: str) -> None:
        if not self._unseen:
            self._text.append(data)

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        attributes = {name: value or "" for name, value in attrs}
        if tag == "table" or (self.tables and tag in ("tr", *_CELLS, *_ROW_GROUPS)):
            self.end_text()
            self._start_table_part(tag, attributes)
        elif tag in _LINE_BREAKS:
            self._text.append(_BREAK)
        is_hidden = tag == "span" and re.search(r"display:\s*none", attributes.get("style", ""))
        if tag not in _WITHOUT_END and (tag in _UNSEEN or is_hidden or tag in self._unseen):
            self._unseen.append(tag)

    def handle_endtag(self, tag: str) -> None:
        if self._unseen[-1:] == [tag]:
            self._unseen.pop()
        elif tag in _LINE_BREAKS:
            self._text.append(_BREAK)
        elif self.tables and tag in ("table", "tr", *_CELLS):
            self.end_text()
            if tag == "tr":
                self.tables[-1].row = None
            elif tag == "table":
                self.tables.pop()
                self.rows.append([])

    def _start_table_part(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "table":
            self.tables.append(_Table())
            return
        table = self.tables[-1]
        if tag in _ROW_GROUPS:
            table.row, table.merged_until = None, {}
            return
        if tag == "tr" or table.row is None:
            table.row, table.next_column = [], 0
            table.rows_seen += 1
            self.rows.append(table.row)
        if tag in _CELLS:
            while table.merged_until.get(table.next_column, 0) >= table.rows_seen:
                table.next_column += 1
            table.in_cell, table.column = True, table.next_column
            table.next_column += _span(attributes, "colspan")
            check_shape(len(self.rows), table.next_column)
            last_row = table.rows_seen + _span(attributes, "rowspan") - 1
            table.merged_until |= dict.fromkeys(range(table.column, table.next_column), last_row)

    def end_text(self) -> None:
        """Put the text so far into the open cell, or else each line of it into a row of its own."""
        lines = [line for part in "".join(self._text).split(_BREAK) if (line := " ".join(part.split()))]
        self._text, self._unseen = [], []
        table = self.tables[-1] if self.tables else None
        if table and table.in_cell and table.row is not None:
            # With only a space between them, 123 over 456 would read as one number.
            text = re.sub(r"(?<=\d)\n(?=\d)", " / ", "\n".join(lines)).replace("\n", " ")
            table.row += [""] * (table.column - len(table.row)) + [text]
            table.in_cell = False
        else:
            self.rows += [[line] for line in lines]


def _span(attributes: dict[str, str], name: str) -> int:
    digits = re.match(r"\s*(\d{1,6})", attributes.get(name, ""))
    return max(int(digits[1]), 1) if digits else 1
