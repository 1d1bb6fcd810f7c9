"""A few cells far below or beside everything else on a sheet.

A sheet is read as a rectangle, so one memo in its last row would cost as much as a million rows.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from seimei.limits import check_shape
from seimei.readers.grid import Flags, Ints
from seimei.readers.notes import listed
from seimei.text import Text, tr

Position = tuple[int, int]
"""A row and a column, counted from 0."""
Rows = list[list[str | float]]

SMALL_SHEET = 1_000_000
"""A rectangle of up to this many cells is read whole, whatever lies in its corners."""
MOST_STRAYS = 20
_FAR_ROWS, _FAR_COLUMNS = 1_000, 50


def find_strays(filled: Sequence[Position]) -> set[Position]:
    """The strays among a sheet's filled cells. A sheet that is too large even without them is refused."""
    if not filled:
        return set()
    positions = np.array(filled, dtype=np.intp)
    is_stray = np.zeros(len(positions), dtype=bool)
    if np.prod(positions.max(axis=0) + 1.0) > SMALL_SHEET:
        is_far = _past_a_gap(positions[:, 0], _FAR_ROWS) | _past_a_gap(positions[:, 1], _FAR_COLUMNS)
        is_stray = is_stray if is_far.all() else is_far
    check_shape(*(positions[~is_stray].max(axis=0) + 1).tolist())
    return {filled[i] for i in np.flatnonzero(is_stray).tolist()}


def _past_a_gap(indices: Ints, gap: int) -> Flags:
    """Which cells lie past a long run of empty rows, or columns, that has only a few cells after it."""
    last = np.sort(indices)[-MOST_STRAYS - 1 :]
    before_gap = last[:-1][np.diff(last) > gap]
    is_past: Flags = indices > (before_gap[0] if len(before_gap) else last[-1])
    return is_past


def rows_without_strays(cells: Mapping[Position, str | float]) -> tuple[Rows, set[Position]]:
    """A sheet's filled cells as rows, and the strays that were left out."""
    strays = find_strays(list(cells))
    kept = sorted(cells.keys() - strays)
    rows: Rows = [[] for _ in range(kept[-1][0] + 1 if kept else 0)]
    for row, column in kept:
        rows[row] += [""] * (column - len(rows[row])) + [cells[row, column]]
    return rows, strays


def stray_notes(sheet: str, strays: set[Position]) -> list[Text]:
    if not strays:
        return []
    from openpyxl.utils import get_column_letter

    cells = listed(f"{sheet}!{get_column_letter(column + 1)}{row + 1}" for row, column in sorted(strays))
    return [tr("Set aside, as they lie far from the rest of the sheet: {cells}.", cells=cells)]
