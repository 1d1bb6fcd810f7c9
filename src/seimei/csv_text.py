"""CSV that a spreadsheet opens without running any of its text as a formula."""

from __future__ import annotations

import csv
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain
from numbers import Integral, Real
from types import SimpleNamespace

from seimei.long_columns import LongColumn, encoded

# Text that already starts with apostrophes gets one more, so that taking one off always restores it.
_FORMULA = re.compile(r"'*(?:[\t\r\n]|\s*[=+\-@＝＋－＠])")


def csv_text(rows: Iterable[Sequence[object]]) -> str:
    """Numbers in full, None and NaN as empty cells, and an apostrophe before text such as `=1+1`."""
    lines: list[str] = []
    # The writer quotes only those line breaks that its own terminator holds.
    writer = csv.writer(SimpleNamespace(write=lines.append), lineterminator="\r\n")
    writer.writerows(map(_field, row) for row in rows)
    return "".join(f"{line[:-2]}\n" for line in lines)


def csv_bytes(rows: Iterable[Sequence[object]]) -> bytes:
    text = csv_text(rows)
    return encoded([_byte_order_mark(text.isascii()), text])


def csv_bytes_of_columns(columns: Mapping[str, LongColumn]) -> bytes:
    """As `csv_bytes`, for two or more long columns by their headings. It is several times as quick."""
    is_ascii = all(map(str.isascii, columns)) and all(column.is_ascii for column in columns.values())
    spelt = (one.numbers() if one.holds_numbers else one.spelt(_quoted_field) for one in columns.values())
    lines = ("\n".join([*map(",".join, zip(*piece, strict=True)), ""]) for piece in zip(*spelt, strict=True))
    return encoded(chain([_byte_order_mark(is_ascii), csv_text([list(columns)])], lines))


def _quoted_field(cell: object) -> str:
    field = _field(cell)
    if '"' in field:
        return '"' + field.replace('"', '""') + '"'
    return f'"{field}"' if "," in field or "\n" in field or "\r" in field else field


def _byte_order_mark(is_ascii: bool) -> str:
    """Excel reads Japanese rightly only after one. A file in ASCII does without."""
    return "" if is_ascii else "\ufeff"


def original_text(field: str) -> str:
    """The text that `csv_text` was given."""
    return field[1:] if field.startswith("'") and _FORMULA.match(field) else field


def _field(cell: object) -> str:
    if isinstance(cell, str):
        return f"'{cell}" if _FORMULA.match(cell) else cell
    if isinstance(cell, float):
        return "" if math.isnan(cell) else repr(float(cell)).removesuffix(".0")
    if isinstance(cell, Real):
        return str(cell) if isinstance(cell, Integral) else _field(float(cell))
    return "" if cell is None else _field(str(cell))
