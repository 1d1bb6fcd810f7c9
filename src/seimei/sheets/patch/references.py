"""Finds the references in any formula that an owner may have written, and rewrites them.

openpyxl's tokenizer will not do here: it refuses `A1#`, and takes `A1:INDEX(` for a function.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from openpyxl.utils import column_index_from_string, get_column_letter

from seimei.sheets.grid import Area

LAST_ROW, LAST_COLUMN = 1_048_576, 16_384
BROKEN = "#REF!"
_LETTER = r"""[^\s'"!()\[\]{},;:+\-*/^&=<>%#@$]"""
_COLUMN, _ROW = r"\$?[A-Za-z]{1,3}", r"\$?[0-9]{1,7}"
_CELL = _COLUMN + _ROW
_TOKEN = re.compile(
    rf"""
    "(?:[^"]|"")*" | \#[A-Z/0]+[!?]?
    | (?: (?P<sheet> '(?:[^']|'')+' | \[\d+\]{_LETTER}* | (?:(?!{_CELL}:){_LETTER}+:)?{_LETTER}+ ) ! )?
      (?: (?P<cells> {_CELL}(?::(?:(?P=sheet)!)?{_CELL})? | {_COLUMN}:{_COLUMN} | {_ROW}:{_ROW} )
          (?!{_LETTER}|[(\[!])
        | (?P<word> {_LETTER}+ ) (?P<call> \( )? )
    | (?P<table> \[(?:[^\[\]]|\[[^\]]*\])*\] )
    """,
    re.VERBOSE,
)
_CORNER = re.compile(r"(?:(\$?)([A-Za-z]+))?(?:(\$?)([0-9]+))?")
_PLAIN_TITLE = re.compile(r"(?![A-Za-z]{1,3}\d+$|[RrCc]\d*$|[Rr]\d*[Cc]\d*$)[^\W\d]\w*")


class Token(NamedTuple):
    """A piece of a formula. Of `cells`, `name` and `function`, at most one is filled."""

    text: str
    sheet: str
    """The sheet before its `!`, without quotes. Empty if there is none."""
    cells: str
    name: str
    function: str
    is_table_column: bool

    @property
    def is_in_other_file(self) -> bool:
        return "[" in self.sheet

    @property
    def spans_sheets(self) -> bool:
        return ":" in self.sheet and not self.is_in_other_file

    def area(self, own_sheet: str) -> Area:
        return area_of(self.sheet or own_sheet, self.cells)


def _token(found: re.Match[str]) -> Token:
    written, word = found["sheet"] or "", found["word"] or ""
    return Token(
        text=found[0],
        sheet=written[1:-1].replace("''", "'") if written.startswith("'") else written,
        cells=(found["cells"] or "").replace(f"{written}!", ""),
        name="" if found["call"] else word,
        function=word.upper() if found["call"] else "",
        is_table_column=bool(found["table"]),
    )


def tokens(formula: str) -> Iterator[Token]:
    return map(_token, _TOKEN.finditer(formula))


def rewritten(formula: str, rewrite: Callable[[Token], str]) -> str:
    return _TOKEN.sub(lambda found: rewrite(_token(found)), formula)


def areas_in(formula: str, sheet: str) -> list[Area]:
    """The ranges of this workbook that a formula on `sheet` names outright."""
    return [token.area(sheet) for token in tokens(formula) if token.cells and not token.is_in_other_file]


def _corners(cells: str) -> list[tuple[str, ...]]:
    return [found.groups("") for part in cells.split(":") if (found := _CORNER.fullmatch(part))]


def area_of(sheet: str, cells: str) -> Area:
    """From such as `$B$6:B40`, `C:C` or `3:5`."""
    corners = _corners(cells)
    rows = [int(row) for *_, row in corners if row] or [1, LAST_ROW]
    columns = [column_index_from_string(letters) for _, letters, _, _ in corners if letters]
    columns = columns or [1, LAST_COLUMN]
    return Area(sheet, min(rows), min(columns), max(rows), max(columns))


def spelt_like(cells: str, area: Area) -> str:
    """The address of `area`, with the dollar signs of `cells`. Whole rows or columns stay whole."""
    corners = _corners(cells)
    if len(corners) == 1 and area.shape != (1, 1):
        corners *= 2
    places = (area.top, area.left), (area.bottom, area.right)
    return ":".join(
        (before_letters + get_column_letter(column) if letters else "")
        + (f"{before_digits}{row}" if digits else "")
        for (before_letters, letters, before_digits, digits), (row, column) in zip(
            corners, places, strict=False
        )
    )


def prefix(title: str) -> str:
    """What stands before a reference to this sheet."""
    return f"{title}!" if _PLAIN_TITLE.fullmatch(title) else "'" + title.replace("'", "''") + "'!"


def holds(area: Area, place: tuple[int, int]) -> bool:
    return area.top <= place[0] <= area.bottom and area.left <= place[1] <= area.right


def overlap(one: Area, other: Area) -> bool:
    """Whether two ranges share a cell."""
    share_rows = one.top <= other.bottom and other.top <= one.bottom
    return one.sheet == other.sheet and share_rows and one.left <= other.right and other.left <= one.right
