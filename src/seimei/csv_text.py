"""CSV that a spreadsheet opens without running any of its text as a formula."""

from __future__ import annotations

import csv
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import groupby
from numbers import Integral, Real
from types import SimpleNamespace

import msgspec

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
    return _encoded(csv_text(rows))


def csv_bytes_of_columns(columns: Mapping[str, Sequence[object]]) -> bytes:
    """As `csv_bytes`, for two or more long columns by their headings. It is several times as quick."""
    parts: list[list[str]] = []
    for is_numbers, run in groupby(columns.values(), holds_numbers):
        alike = list(run)
        parts += [number_lines(alike)] if is_numbers else map(_fields, alike)
    lines = map(",".join, zip(*parts, strict=True))
    return _encoded("\n".join([",".join(_fields(list(columns))), *lines, ""]))


def holds_numbers(cells: Sequence[object]) -> bool:
    """Whether there are cells, and each is a number or None."""
    return bool(cells) and not isinstance(cells[0], str) and set(map(type, cells)) <= {float, int, type(None)}


def number_lines(columns: Sequence[Sequence[object]], between: str = ",") -> list[str]:
    """Each row of columns that hold numbers. They are written in full, and None or NaN as nothing."""
    # This gives the same digits as `repr`, in a tenth of the time.
    listed = msgspec.json.encode(list(zip(*columns, strict=True))).decode()[2:-1].replace("],[", "]")
    listed = listed.replace(".0,", ",").replace(".0]", "]").replace("null", "")
    return listed.replace(",", between).split("]")[:-1]


def _fields(cells: Sequence[object]) -> list[str]:
    fields = {cell: _quoted(_field(cell)) for cell in set(cells)}
    return list(map(fields.__getitem__, cells))


def _quoted(field: str) -> str:
    needs_quotes = "," in field or '"' in field or "\n" in field or "\r" in field
    return '"' + field.replace('"', '""') + '"' if needs_quotes else field


def _encoded(text: str) -> bytes:
    """UTF-8. Excel reads Japanese rightly only after a byte order mark, which ASCII does without."""
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")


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
