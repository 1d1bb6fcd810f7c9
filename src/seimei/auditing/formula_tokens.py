"""A formula's meaning, whichever way a spreadsheet has spelled it. openpyxl's tokenizer reads it."""

from __future__ import annotations

import functools
import re
from collections.abc import Callable, Collection
from typing import Literal, NamedTuple

from openpyxl.formula.tokenizer import Token as Lexeme
from openpyxl.formula.tokenizer import Tokenizer, TokenizerError
from openpyxl.utils import column_index_from_string, get_column_letter

from seimei.sheets.grid import Area

Token = Area | float | str
BROKEN = "#REF!"
_PREFIX = re.compile(r"('(?:[^']|'')+'|[^'!#\"]+)!")
_CORNER = r"(\$?)([A-Za-z]{1,3})(\$?)(\d{1,7})"
_CELLS = re.compile(rf"{_CORNER}(?::{_CORNER})?")
# What Excel, xlwings Lite and LibreOffice put before a function that the file format does not know.
_MARKS = re.compile(r"^(?:@|_XLFN\.|_XLWS\.|_XLUDF\.|_XLL\.|_XLDUDF_|ORG\.SEIMEI\.FUNCTIONS\.GET)+")
_ADD_IN = re.compile(r"(?:.*[\\/])?seimei\.xlam'?", re.IGNORECASE)
_FILE = re.compile(r"\[|\.(?:xl\w{1,2}|ods|csv)'?$", re.IGNORECASE)


class _Piece(NamedTuple):
    """One token, as it is written."""

    kind: Literal["cells", "name", "function", "number", "other"]
    text: str
    prefix: str = ""
    """The sheet or the file that stands before its `!`."""

    @property
    def bare(self) -> str:
        return self.text.strip().removeprefix(f"{self.prefix}!")

    def area(self, sheet: str) -> Area:
        """`sheet` is the one that the formula stands on."""
        corners = re.findall(_CORNER, self.bare)
        rows = [int(row) for *_, row in corners]
        columns = [column_index_from_string(letters) for _, letters, _, _ in corners]
        return Area(unquoted(self.prefix) or sheet, min(rows), min(columns), max(rows), max(columns))


@functools.lru_cache(maxsize=2**15)
def _pieces(formula: str) -> tuple[_Piece, ...]:
    """A formula that is not well formed is one piece, which equals no token of a sound formula."""
    try:
        return tuple(map(_piece, Tokenizer("=" + formula.removeprefix("=")).items))
    except (TokenizerError, IndexError):  # A surplus ")" raises the second.
        return (_Piece("other", "#" + formula),)


def _piece(lexeme: Lexeme) -> _Piece:
    text = lexeme.value
    if lexeme.subtype == Lexeme.NUMBER:
        return _Piece("number", text)
    is_function = lexeme.type == Lexeme.FUNC and lexeme.subtype == Lexeme.OPEN
    if not is_function and lexeme.subtype not in (Lexeme.RANGE, Lexeme.LOGICAL, Lexeme.ERROR):
        return _Piece("other", text)
    piece = _Piece("function" if is_function else "name", text, split_prefix(text.strip())[0])
    return _Piece("cells", text, piece.prefix) if _CELLS.fullmatch(piece.bare) else piece


def is_add_in(path: str) -> bool:
    return bool(_ADD_IN.fullmatch(path.lstrip("'")))


def function_name(written: str) -> str:
    """A function's name in capitals, without its bracket or a host's marks."""
    return _MARKS.sub("", written.upper().removesuffix("("))


def split_prefix(written: str) -> tuple[str, str]:
    """The sheet or file that stands before a `!`, as it is written, and the rest."""
    prefix = _PREFIX.match(written)
    return (prefix[1], written[prefix.end() :]) if prefix else ("", written)


def unquoted(prefix: str) -> str:
    return prefix[1:-1].replace("''", "'") if prefix.startswith("'") else prefix


def file_in(prefix: str, add_ins: Collection[str] = ()) -> str | None:
    """The other file that a prefix names, by a number such as `[1]` or by a path. The add-in is none."""
    if not _FILE.search(prefix) or prefix in add_ins or is_add_in(prefix):
        return None
    return "".join(prefix.strip("'").partition("]")[:2])


def tokens(formula: str, sheet: str, add_ins: Collection[str] = ()) -> list[Token]:
    """A formula's tokens, without what changes no value: case, spaces, `$`, and what precedes a function.

    `add_ins` are the file's own numbers for its links to the add-in, such as `[1]`.
    """
    found: list[Token] = []
    for piece in _pieces("=" + formula.removeprefix("=").removeprefix("+")):
        if piece.kind == "cells":
            found.append(piece.area(sheet))
        elif piece.kind == "number":
            found.append(float(piece.text))
        elif piece.kind != "other":
            is_ours = not piece.prefix or piece.prefix in add_ins or is_add_in(piece.prefix)
            name = function_name(piece.bare)
            found.append(name if is_ours else f"{piece.prefix}!{name}")
            if piece.kind == "function":
                found.append("(")
        elif piece.text.strip():
            found.append(piece.text)
    return found


def areas(formula: str, sheet: str) -> list[Area]:
    """The cells and ranges that a formula reads."""
    return [piece.area(sheet) for piece in _pieces(formula) if piece.kind == "cells"]


def other_files(formula: str, add_ins: Collection[str] = ()) -> list[str]:
    """The other files that a formula reads, as it names them: by a number such as `[1]`, or by a path."""
    return [file for piece in _pieces(formula) if (file := file_in(piece.prefix, add_ins))]


def quoted(sheet: str) -> str:
    """A sheet's name as a formula writes it."""
    needs_no_quotes = re.fullmatch(r"(?![A-Za-z]{1,3}\d+$)[^\W\d]\w*", sheet)
    return sheet if needs_no_quotes else "'" + sheet.replace("'", "''") + "'"


def with_areas(formula: str, sheet: str, spell: Callable[[Area], str]) -> str:
    """The formula with other words for each reference."""
    return _rewritten(formula, lambda piece: spell(piece.area(sheet)))


def moved(formula: str, sheet: str, move: Callable[[Area], Area | None]) -> str:
    """The formula as a spreadsheet rewrites it when the cells that it reads are moved or deleted."""

    def reference(piece: _Piece) -> str:
        area = move(piece.area(sheet))
        if area is None:
            return BROKEN
        places = (area.top, area.left), (area.bottom, area.right)
        written = zip(re.findall(_CORNER, piece.bare), places, strict=False)
        cells = ":".join(
            f"{was[0]}{get_column_letter(column)}{was[2]}{row}" for was, (row, column) in written
        )
        return f"{quoted(area.sheet)}!{cells}" if piece.prefix else cells

    return _rewritten(formula, reference)


def _rewritten(formula: str, reference: Callable[[_Piece], str]) -> str:
    pieces = _pieces(formula)
    if not any(piece.kind == "cells" for piece in pieces):
        return formula
    return "=" + "".join(reference(piece) if piece.kind == "cells" else piece.text for piece in pieces)
