"""A sheet or a text file as a rectangle of cells, with each distinct cell understood once."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property, partial, reduce
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import DTypeLike, NDArray

from seimei.csv_text import original_text
from seimei.engine.arrays import Floats
from seimei.errors import InputError, Remedy
from seimei.file_cells import FileCell, at_cell
from seimei.labels.marks import is_missing, without_flag
from seimei.labels.numbers import number_or_none
from seimei.labels.spelling import is_blank, normal
from seimei.limits import check_shape
from seimei.text import Text, plain, tr

Ints = NDArray[np.signedinteger[Any]]
CODE = np.int32
"""For the codes that a large file keeps. It holds the most cells allowed, but not a product of two codes."""
Flags = NDArray[np.bool_]
BLANK, NUMBER, MARK, WORDS = range(4)
_LONG_RUN = 8
# Left to itself, pandas makes room for as many values as there are rows, and is five times as slow.
_factorize = partial(pd.factorize, size_hint=1024)

# The usual spellings, which a large file should not send through the full parser.
_COMMON = re.compile(r" *-?(?:[1-9]\d{0,2}(?:,\d{3}){1,4}|\d{1,15})(?:\.\d+)? *", re.ASCII)
_POINTED = re.compile(r"[-+−△▲]?[\d \u00a0\u202f]*[.,][\d.,]*\d(?:[eE][-+]?\d+)? ?(?:[%‰]|[a-z]{1,3})?")
_EITHER = re.compile(r"\D?[1-9]\d{0,2}[.,]\d{3}\D*")
_SWAP = str.maketrans(".,", ",.")
_JOINED_KEYS = re.compile(r"\w+(?:,\w+)+\\\w+")


@dataclass(frozen=True, eq=False)
class Grid:
    """`codes[row, column]` indexes `cells`, `numbers` and `kinds`. A cell is text or a number."""

    sheet: str | None
    codes: Ints
    cells: list[Any]
    numbers: Floats
    kinds: NDArray[np.int8]
    file_columns: Sequence[int]
    decimal_comma: bool = False
    number_format: Callable[[int, int], str | None] = lambda row, column: None

    @cached_property
    def kind_at(self) -> NDArray[np.int8]:
        """The kind of each cell, by row and column."""
        kinds = np.empty(self.codes.shape, np.int8, order="F")
        for column, codes in enumerate(self.codes.T):
            kinds[:, column] = self.kinds.take(codes)
        return kinds

    @cached_property
    def filled_in_row(self) -> Ints:
        """How many cells of each row hold anything."""
        counts: Ints = (self.kind_at != BLANK).sum(axis=1, dtype=np.int32)
        return counts

    def text(self, row: int, column: int) -> str:
        return self.spelled(self.codes[row, column])

    def spelled(self, code: int) -> str:
        cell = self.cells[code]
        if not isinstance(cell, str):
            return str(cell).removesuffix(".0")
        text = original_text(cell) if self.sheet is None else cell
        return "" if self.kinds[code] == BLANK else unicodedata.normalize("NFC", text).strip()

    def texts(self, row: int) -> dict[int, str]:
        """The cells of a row that hold anything, by column."""
        filled = np.flatnonzero(self.kind_at[row]).tolist()
        return {column: self.text(row, column) for column in filled}

    def letter(self, column: int) -> str:
        letters, rest = "", self.file_columns[column] + 1
        while rest:
            rest, last = divmod(rest - 1, 26)
            letters = chr(ord("A") + last) + letters
        return letters

    def place(self, row: int, column: int | None = None) -> Text:
        """A row or a cell as the user would look for it: `row 19, column C`, or `Sheet1!C19`."""
        if column is None:
            words = self.on_sheet(tr("row {row}", row=row + 1))
        elif self.sheet is None:
            words = tr("row {row}, column {letter}", row=row + 1, letter=self.letter(column))
        else:
            words = plain(f"{self.sheet}!{self.letter(column)}{row + 1}")
        return at_cell(words, FileCell(self.sheet, row, column))

    def on_sheet(self, place: Text) -> Text:
        """Add the sheet's name to a row or a column, if the file has sheets."""
        return place if self.sheet is None else tr("{place} of sheet {sheet}", place=place, sheet=self.sheet)

    def decimals(self, row: int, column: int) -> int | None:
        """The decimals that a number showed, counting two more for `%`."""
        code = self.codes[row, column]
        if self.kinds[code] != NUMBER:
            return None
        text = self.spelled(code)
        if isinstance(self.cells[code], str):
            text = normal(without_flag(text.translate(_SWAP) if self.decimal_comma else text))
        elif fixed := re.search(r"0(?:\.(0+))?(?![\d.#,eE])(%?)", self._plain_format(row, column)):
            return len(fixed[1] or "") + 2 * len(fixed[2])
        exponent = Decimal(re.sub(r"[^\d.e+-]", "", text)).as_tuple().exponent
        return -int(exponent) + {"%": 2, "‰": 3}.get(text[-1], 0)

    def _plain_format(self, row: int, column: int) -> str:
        shown = re.sub(r'"[^"]*"|\[[^]]*]|[\\_*].', "", self.number_format(row, column) or "").split(";")[0]
        return "" if "e" in shown.lower() else shown


def factorised(values: NDArray[Any], dtype: DTypeLike = np.intp) -> tuple[Ints, NDArray[Any]]:
    """A code for each value, and the distinct values, of which a long column mostly has few."""
    is_new = np.r_[True, values[1:] != values[:-1]]
    if np.count_nonzero(is_new) * _LONG_RUN > len(values):
        codes, distinct = _factorize(values)
        return codes.astype(dtype, copy=False), distinct
    # An area or a sex stands in many rows together, of which only the first need be looked up.
    starts = np.flatnonzero(is_new)
    codes, distinct = _factorize(values[starts])
    return np.repeat(codes.astype(dtype), np.diff(starts, append=len(values))), distinct


def factorised_rows(columns: Sequence[NDArray[Any]]) -> Ints:
    """The same code for rows that agree in every column."""
    is_new = np.r_[True, reduce(np.logical_or, (column[1:] != column[:-1] for column in columns))]
    starts = np.flatnonzero(is_new)
    codes = np.zeros(len(starts), dtype=np.intp)
    for column in columns:
        codes = factorised(codes * len(starts) + factorised(column[starts])[0])[0]
    return np.repeat(codes, np.diff(starts, append=len(is_new)))


def factorised_runs(values: Ints, edges: Ints) -> Ints:
    """The same code for runs of `values` that are equal. `edges` has the start of each, and the last end."""
    content, places = values.tobytes(), pairwise((edges * values.itemsize).tolist())
    seen: dict[bytes, int] = {}
    return np.array([seen.setdefault(content[start:end], len(seen)) for start, end in places], np.intp)


def first_rows(codes: Ints) -> Ints:
    """Where each code first stands, if the codes were given out in order."""
    codes = codes[: codes.argmax() + 1]
    rises = np.flatnonzero(np.r_[True, codes[1:] > codes[:-1]])
    highest = np.maximum.accumulate(codes[rises])
    return rises[np.searchsorted(highest, np.arange(highest[-1] + 1))]


def positions_by_code(codes: Ints) -> list[Ints]:
    """For 0, 1 and each further code, the positions that have it."""
    return np.split(np.argsort(codes, kind="stable"), np.bincount(codes).cumsum()[:-1])


def coded(rows: Sequence[Sequence[object]]) -> tuple[Ints, list[Any]]:
    """Rows of any lengths as a rectangle of codes, and the cell that each code stands for."""
    width = max(map(len, rows), default=0)
    check_shape(len(rows), width)
    cells = np.full((len(rows), width), "", dtype=object, order="F")
    for i, row in enumerate(rows):
        cells[i, : len(row)] = row
    codes, distinct = pd.factorize(cells.ravel(order="F"))
    return codes.reshape(cells.shape, order="F"), distinct.tolist()


def make_grid(codes: Ints, distinct: list[Any], sheet: str | None = None, semicolons: bool = False) -> Grid:
    codes, distinct, file_columns = _split_joined_keys(codes, distinct)
    numbers = np.array(
        [
            float(cell) if type(cell) is float or cell.replace(".", "", 1).isdecimal() else math.nan
            for cell in distinct
        ],
        dtype=float,
    )
    rest = np.flatnonzero(~np.isfinite(numbers)).tolist()
    kinds = np.full(len(distinct), NUMBER, dtype=np.int8)
    grid = Grid(sheet, codes, distinct, numbers, kinds, file_columns)
    if semicolons or any(_may_have_decimal_comma(str(distinct[code])) for code in rest):
        grid = replace(grid, decimal_comma=_has_decimal_commas(grid, semicolons))
    if grid.decimal_comma:
        rest = [code for code, cell in enumerate(distinct) if isinstance(cell, str) and not cell.isdecimal()]
    for code in rest:
        text = original_text(str(distinct[code]))
        number = _number(text.translate(_SWAP) if grid.decimal_comma else text)
        numbers[code] = math.nan if number is None else number
        if number is None:
            kinds[code] = BLANK if is_blank(text) else MARK if is_missing(text.strip()) else WORDS
    return grid


def _number(text: str) -> float | None:
    if text[:1].isalpha():
        return None
    return float(text.replace(",", "")) if _COMMON.fullmatch(text) else number_or_none(without_flag(text))


def _may_have_decimal_comma(text: str) -> bool:
    return "," in text and not _COMMON.fullmatch(text) and bool(_POINTED.fullmatch(text.strip()))


def _split_joined_keys(codes: Ints, cells: list[Any]) -> tuple[Ints, list[Any], list[int]]:
    """Eurostat joins its keys in one column, under a heading such as `unit,sex,age,geo\\time`."""
    columns = list(range(codes.shape[1]))
    for (top, at), code in np.ndenumerate(codes[:20, :3]):
        if _JOINED_KEYS.fullmatch(str(cells[code]).strip()):
            count = cells[code].count(",") + 1
            joined = [str(cells[code]) for code in codes[:, at]]
            keys, more = coded([key.split(",", (count - 1) * (i >= top)) for i, key in enumerate(joined)])
            split = np.hstack([codes[:, :at], keys + len(cells), codes[:, at + 1 :]])
            return split, cells + more, columns[:at] + [at] * count + columns[at + 1 :]
    return codes, cells, columns


def _has_decimal_commas(grid: Grid, semicolons: bool) -> bool:
    """`0,5` and `1.234,5` show a decimal comma, `0.5` and `1,234,567` a point, and `1,234` neither."""
    commas, points, either = 0, 0, []
    for code, cell in enumerate(grid.cells):
        if not isinstance(cell, str) or cell.isdecimal() or not _POINTED.fullmatch(text := cell.strip()):
            continue
        if _EITHER.fullmatch(text):
            either.append(code)
        elif _number(text) is not None:
            points += 1
        elif _number(text.translate(_SWAP)) is not None:
            commas += 1
    # One stray 12,5 must not turn every 1,234 of an English file into a fraction.
    if commas > points and (semicolons or commas > 1 or not either):
        return True
    if semicolons and commas == points and (unsettled := np.isin(grid.codes, either)).any():
        row, column = np.argwhere(unsettled)[0]
        raise InputError(
            tr(
                "{place} holds {text}, and nothing in the file shows whether that mark starts the decimals "
                "or parts the thousands.",
                place=grid.place(row, column),
                text=grid.text(row, column),
            ),
            remedies=[Remedy(tr("Save the file as a workbook."))],
        )
    return False
