"""The cells of CSV and other separated text, as codes. pandas does the parsing."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, pairwise, repeat
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from seimei.cores import in_threads
from seimei.errors import InputError, Remedy
from seimei.labels.ages import age_or_none
from seimei.labels.numbers import number_or_none
from seimei.limits import LIMITS, check_shape
from seimei.readers.grid import CODE, Ints, factorised, factorised_rows, first_rows
from seimei.text import tr

SAMPLE = 30_000
"""So many characters at the start of a file show what kind of file it is."""
_PIECE = 1_500_000
"""So many characters are parsed at a time, so that the parser needs little memory."""
_Coded = tuple[NDArray[Any], NDArray[Any]]
"""A code for each cell of a column, and the distinct cells."""


def separated_cells(text: str, separator: str, lines: int) -> tuple[Ints, list[str]]:
    """A rectangle of codes, and the cell that each code stands for."""

    def rows(part: str) -> Iterator[list[str]]:
        return csv.reader(io.StringIO(part), delimiter=separator, skipinitialspace=True)

    # The sample may end inside a very long row, and would then show too few columns.
    start = text if _may_have_long_line(text, LIMITS["columns"] // 2) else text[:SAMPLE]
    try:
        try:
            codes, cells = _parsed(text, separator, _kinds(rows(start), lines), _PIECE)
        except pd.errors.ParserError:
            # A later row has more cells, or a piece ended inside quotation marks.
            codes, cells = _parsed(text, separator, _kinds(rows(text), lines), len(text))
        end = [] if text.endswith("\n") else list(rows("\n".join(text.rsplit("\n", 3)[1:])))
    except (pd.errors.ParserError, csv.Error) as error:
        cause = tr("a quotation mark is never closed: the file may be cut off.")
        # pandas counts from 0, and from the empty row that is put before the file's first.
        if row := re.search(r"starting at row (\d+)", str(error)):
            cause = tr("a quotation mark in row {row} is never closed: the file may be cut off.", row=row[1])
        raise InputError(cause) from None
    if len(end) == 3 and len(end[0]) == len(end[1]) > len(end[2]) and any(map(_is_figure, end[2])):
        raise InputError(
            tr("the file stops in the middle of row {row}, so it is cut off.", row=len(codes)),
            remedies=[Remedy(tr("Download or save it again."))],
        )
    return codes, cells


def count_lines(text: str) -> int:
    """As `text.count("\\n")`, in a fifth of the time."""
    pieces = (np.frombuffer(text[piece].encode(), np.uint8) for piece in _pieces(text, _PIECE))
    return sum(int(np.count_nonzero(piece == ord("\n"))) for piece in pieces)


def _may_have_long_line(text: str, size: int) -> bool:
    """Whether some line may be longer than `size`. None is, if each stretch of half that has a line end."""
    step = max(size // 2, 1)
    return any(text.find("\n", at, at + step) < 0 for at in range(0, len(text) - step + 1, step))


def _is_figure(cell: str) -> bool:
    return number_or_none(cell) is not None or age_or_none(cell) is not None


def _kinds(sample: Iterable[list[str]], lines: int) -> list[str]:
    """Each column's dtype. Cells as bytes of a fixed size cost a fraction of what they do as objects."""
    sizes = [0]
    for row in sample:
        check_shape(lines, len(row))
        sizes[: len(row)] = map(max, map(len, map(str.encode, row)), chain(sizes, repeat(0)))
    return [f"S{size // 8 * 8 + 16}" if size < 64 else "O" for size in sizes]


def _parsed(text: str, separator: str, kinds: Sequence[str], piece_size: int) -> tuple[Ints, list[str]]:
    """If a column's cells outgrow their size, the text is parsed again with that column as objects."""

    def coded_columns(piece: slice) -> list[_Coded]:
        columns = map(_coded, _columns(text[piece], separator, kinds))
        return [(codes.astype(np.min_scalar_type(len(own))), own) for codes, own in columns]

    columns = list(zip(*in_threads(coded_columns, _pieces(text, piece_size)), strict=True))
    if (wider := list(map(_wide_enough, kinds, columns))) != list(kinds):
        return _parsed(text, separator, wider, piece_size)
    codes = np.empty((len(kinds), sum(len(part) for part, _ in columns[0])), dtype=CODE)
    cells: list[str] = []
    for column, parts in zip(codes, columns, strict=True):
        cells += _texts(_merge(parts, column, first_code=len(cells)))
    return codes.T, cells


def _pieces(text: str, size: int) -> list[slice]:
    """Of whole lines."""
    edges = [0]
    while edges[-1] < len(text):
        edges.append(text.find("\n", edges[-1] + size) + 1 or len(text))
    return [slice(start, stop) for start, stop in pairwise(edges)]


def _columns(piece: str, separator: str, kinds: Sequence[str]) -> list[NDArray[Any]]:
    # pandas refuses a row that has too many cells, unless it is the first. So an empty one goes before it.
    frame = pd.read_csv(
        io.BytesIO(f'""{separator * (len(kinds) - 1)}\n{piece}'.encode()),
        sep=separator,
        names=range(len(kinds)),
        # To look up a dtype's name, pandas changes the filters of warnings, which is unsafe in a thread.
        dtype=dict(enumerate(map(np.dtype, kinds))),
        na_filter=False,
        skip_blank_lines=False,
        skipinitialspace=True,
        low_memory=False,
    )
    return [np.asarray(frame[number].array, dtype=kind)[1:] for number, kind in enumerate(kinds)]


def _wide_enough(kind: str, parts: Sequence[_Coded]) -> str:
    """The column's dtype, or that of objects if some cell fills its last byte, and so may have been cut."""
    lengths = (np.strings.str_len(own).max() for _, own in parts)
    return "O" if kind == "O" or max(lengths) == np.dtype(kind).itemsize else kind


def _coded(cells: NDArray[Any]) -> _Coded:
    if cells.dtype.kind != "S":
        return pd.factorize(cells)
    first, *rest = np.ascontiguousarray(cells).view(np.uint64).reshape(len(cells), -1).T
    if rest := [eight_bytes for eight_bytes in rest if eight_bytes.any()]:
        codes = factorised_rows([first, *rest])
        return codes, cells[first_rows(codes)]
    codes, short = factorised(first)
    return codes, short.view("S8")


def _merge(parts: Sequence[_Coded], column: Ints, first_code: int) -> NDArray[Any]:
    """Fill `column` with codes that hold in all its parts, and return the cells that they stand for."""
    shared, distinct = _coded(np.concatenate([own for _, own in parts]))
    shared, row, seen = (shared + first_code).astype(CODE), 0, 0
    for codes, own in parts:
        column[row : row + len(codes)] = shared[seen : seen + len(own)].take(codes)
        row, seen = row + len(codes), seen + len(own)
    return distinct


def _texts(cells: NDArray[Any]) -> list[str]:
    listed: list[Any] = cells.tolist()
    return b"\0".join(listed).decode("utf-8").split("\0") if cells.dtype.kind == "S" else listed
