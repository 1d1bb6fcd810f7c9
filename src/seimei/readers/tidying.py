"""The one function that turns grids and a layout into the tidy table."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from types import MappingProxyType

import numpy as np

from seimei.readers.assembly import assemble
from seimei.readers.coverage import with_coverage
from seimei.readers.detection import no_table
from seimei.readers.grid import NUMBER, Grid
from seimei.readers.keys import AXES, in_one_spelling
from seimei.readers.layout import Layout, TableLayout, column_letters
from seimei.readers.long_table import long_table_of
from seimei.readers.notes import Notes
from seimei.readers.parts import Part, parts_of
from seimei.readers.table import Table
from seimei.readers.totals import compare_totals, settle_axis
from seimei.text import tr

_NO_FIGURES = re.compile(r"(?i)code|id$|index|decimals|notes?|コード|階層|注|備考")


def tidy_table(
    grids: Sequence[Grid], layout: Layout, notes: Notes, renamed: Mapping[str, str] = MappingProxyType({})
) -> Table:
    """`renamed` gives keys other names. The table's `used` says which of those names applied."""
    parts = parts_of(grids, layout, notes)
    used = set()
    for part in parts:
        for own in [own for own, name in renamed.items() if own in part.keys and name not in part.keys]:
            part.keys[renamed[own]] = part.keys.pop(own)
            used.add(renamed[own])
    if not any(part.keys for part in parts):
        raise no_table()
    long_table = long_table_of(parts, notes)
    if not long_table.keys:
        raise no_table()
    for key in long_table.keys.keys() & {"area", "region", "cause"}:
        long_table.keys[key] = in_one_spelling(long_table.keys[key])
    for axis in (*AXES, "spouse_age"):
        if axis in long_table.keys:
            settle_axis(long_table, axis, notes)
    compare_totals(long_table, notes)
    if not notes.was_chosen_from:
        _warn_of_loss(grids, layout, parts, notes)
    table = assemble(long_table, layout.file, layout.sha256, notes, frozenset(used))
    return replace(with_coverage(table, long_table, layout), layout=layout, warnings=tuple(notes.warnings))


def _warn_of_loss(grids: Sequence[Grid], layout: Layout, parts: Sequence[Part], notes: Notes) -> None:
    """Most of a file's numbers should be read. Labels and codes do not count, and totals count as read."""
    left = {grid.sheet: grid.kind_at == NUMBER for grid in grids}
    letters = {grid.sheet: column_letters(grid) for grid in grids}
    for table in layout.tables:
        sums = [one.row for one in table.aside_rows if one.why in ("summary", "infant")]
        left[table.sheet][[*table.heading_rows, *table.title_rows, *sums]] = False
        for letter in _labelling(table):
            left[table.sheet][
                table.first_row : (table.last_row or 0) + 1, letters[table.sheet].index(letter)
            ] = False
    total = sum(int(np.count_nonzero(numbers)) for numbers in left.values())
    for part in parts:
        for column in part.value_columns.values():
            left[part.grid.sheet][:, column.column][part.rows] = False
    lost = {grid: int(np.count_nonzero(left[grid.sheet])) for grid in grids}
    if 2 * sum(lost.values()) > total:
        grid = max(lost, key=lost.__getitem__)
        row, at = np.unravel_index(left[grid.sheet].argmax(), grid.codes.shape)
        notes.warn(
            tr(
                "Most of the file's numbers were set aside: {lost:,} of {total:,}, such as {place}. If you "
                "need them, read it by a layout (--save-layout, --layout).",
                lost=sum(lost.values()),
                total=total,
                place=grid.place(int(row), int(at)),
            )
        )


def _labelling(table: TableLayout) -> list[str]:
    """The columns of labels and codes: the keys, whatever stands before the values, and remarks."""
    first = next((i for i, column in enumerate(table.columns) if column.value), 0)
    last_key = max((i for i, column in enumerate(table.columns[:first]) if column.key), default=0)
    return [
        column.letter
        for i, column in enumerate(table.columns)
        if column.key or (not column.value and (i < last_key or _NO_FIGURES.search(column.heading or "")))
    ]
