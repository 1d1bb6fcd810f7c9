"""The long table as a tidy table: one row for each combination of keys, in a standard order."""

from __future__ import annotations

import numpy as np
import pandas as pd

from seimei.column_names import column_word
from seimei.engine.arrays import Floats
from seimei.errors import InputError, Option, Remedy
from seimei.file_cells import at_cell, cell_of
from seimei.labels.ages import age_or_none
from seimei.labels.statuses import STATUSES
from seimei.readers.coded_labels import Labels
from seimei.readers.grid import CODE, Flags, Ints
from seimei.readers.keys import AXES
from seimei.readers.long_table import LongTable, choose_a_sheet, combined
from seimei.readers.notes import Notes
from seimei.readers.table import Table
from seimei.readers.value_columns import ValueColumn
from seimei.text import AND, Text, joined, tr

_ORDERS = {"sex": ("female", "male", "unknown", "total"), "status": STATUSES}


def assemble(long_table: LongTable, name: str, sha256: str, notes: Notes, used: frozenset[str]) -> Table:
    entries = np.flatnonzero(long_table.kept)
    if not len(entries):
        raise InputError(tr("the table holds totals only, with no ages under them."))
    entries, is_new = _in_order(long_table, entries)
    row_of = np.full(len(long_table.kept), -1, dtype=CODE)
    row_of[entries] = np.cumsum(is_new, dtype=CODE) - 1
    first = entries if is_new.all() else entries[is_new]
    keys = {key: labels.taken(first) for key, labels in long_table.keys.items()}
    columns: dict[str, Floats] = {}
    sources: dict[str, Ints] = {}
    found = [_by_row(long_table.faults, row_of)]
    for column, values in long_table.values.items():
        in_part = np.array([column in part.value_columns for part in long_table.parts])
        if in_part.all() and len(first) == len(entries):
            sources[column], columns[column] = first, values[first]
            continue
        holders = entries[in_part[long_table.part[entries]]]
        found.append(_repeats(long_table, holders, row_of))
        sources[column] = np.full(len(first), -1)
        sources[column][row_of[holders]] = holders
        columns[column] = np.where(sources[column] < 0, np.nan, values[sources[column]])
    faults: dict[int, InputError] = {}
    for each in [*found, _by_row(long_table.mismatches, row_of)]:
        faults |= {row: fault for row, fault in each.items() if row not in faults}
    cells = _Cells(long_table, sources, first)
    return Table(
        name,
        sha256,
        pd.DataFrame(columns, pd.RangeIndex(len(first)), copy=False),
        tuple(long_table.keys),
        cells.origin,
        cells.decimals,
        notes.decisions(),
        tuple(notes.adjustments),
        cells.address,
        used,
        faults,
        keys,
        stated_tfr=_by_tidy_row(long_table.stated_tfr, entries, row_of),
    )


def _in_order(long_table: LongTable, entries: Ints) -> tuple[Ints, Flags]:
    """The entries as the tidy table has them, and whether each has other keys than the one before."""
    ranked = (_ranked(key, labels) for key, labels in long_table.keys.items())
    position = combined(ranked, len(long_table.kept))
    if len(entries) < len(position):
        position = position[entries]
    if (position[1:] < position[:-1]).any():
        order = np.argsort(position, kind="stable")
        entries, position = entries[order], position[order]
    return entries, np.r_[True, position[1:] != position[:-1]]


def _by_tidy_row(figures: Floats | None, entries: Ints, row_of: Ints) -> Floats | None:
    """A row may join entries from several of the file's tables, of which only one has a figure."""
    if figures is None:
        return None
    by_row = np.full(row_of.max() + 1, np.nan)
    known = entries[~np.isnan(figures[entries])]
    by_row[row_of[known]] = figures[known]
    return by_row


def _by_row(faults: dict[int, InputError], row_of: Ints) -> dict[int, InputError]:
    return {int(row_of[entry]): fault for entry, fault in faults.items() if row_of[entry] >= 0}


def _ranked(key: str, labels: Labels) -> tuple[Ints, int]:
    """Each entry's rank, and how many ranks there are.

    Years and ages ascend. Areas and other text stay in the order of the file.
    """

    def rank(code: int) -> tuple[float, str]:
        label = labels.names[code]
        if key in (*AXES, "spouse_age"):
            age = age_or_none(label)
            return age.lower if age else np.inf, str(label)
        if key in _ORDERS:
            return _ORDERS[key].index(label) if label in _ORDERS[key] else len(STATUSES) + code, ""
        return (0, str(label)) if key in ("year", "order") else (code, "")

    codes = list(range(len(labels.names)))
    in_order = sorted(codes, key=rank)
    return labels.codes if in_order == codes else np.argsort(in_order).astype(CODE)[labels.codes], len(codes)


def _repeats(long_table: LongTable, holders: Ints, row_of: Ints) -> dict[int, InputError]:
    """The first repeated row of each table."""
    again = np.flatnonzero(np.diff(row_of[holders]) == 0)
    if not len(again):
        return {}
    faults = {}
    for i in again[np.unique(long_table.groups(AXES)[holders[again]], return_index=True)[1]]:
        one, other = holders[i], holders[i + 1]
        remedy = Remedy(
            tr("Delete one; or, if a column tells them apart, name it."),
            Option("--column", "area" if long_table.keys.keys() & set(AXES) else "age", "HEADING"),
        )
        if long_table.parts[long_table.part[one]].grid is not long_table.parts[long_table.part[other]].grid:
            remedy = choose_a_sheet(long_table.parts)
        places = joined(long_table.place(one), long_table.place(other), between=AND)
        cause = tr("{keys} is repeated, in {places}.", keys=long_table.described(one), places=places)
        faults[int(row_of[one])] = InputError(cause, remedies=[remedy])
    return faults


class _Cells:
    """Where each value came from, worked out only when asked."""

    def __init__(self, long_table: LongTable, sources: dict[str, Ints], first: Ints) -> None:
        self.long_table, self.sources, self.first = long_table, sources, first

    def _source(self, row: int, column: str) -> tuple[ValueColumn, int] | None:
        entry = self.sources[column][row] if column in self.sources else -1
        if entry < 0:
            return None
        return self.long_table.parts[self.long_table.part[entry]].value_columns[column], int(
            self.long_table.row[entry]
        )

    def origin(self, row: int, column: str) -> Text:
        source = self._source(row, column)
        if source is None:
            place = self.long_table.place(self.first[row], column)
            return (
                tr("{place}, which has no {column}", place=place, column=column_word(column))
                if column in self.sources
                else place
            )
        value_column, at = source
        place, entry = value_column.grid.place(at, value_column.column), self.sources[column][row]
        if entry in self.long_table.remainders:
            words = tr("{place}, by the total less the sum of its ages", place=place)
        elif not np.isnan(self.long_table.values[column][entry]):
            words = place
        elif text := value_column.grid.text(at, value_column.column):
            words = tr("{place}, which holds {text!r}", place=place, text=text[:40])
        elif value_column.grid.sheet is None:
            words = tr("{place}, which is empty", place=place)
        else:
            # The workbook library reads an error value, or a formula never calculated, as an empty cell.
            words = tr("{place}, which is empty or an error", place=place)
        return at_cell(words, cell_of(place))

    def decimals(self, row: int, column: str) -> int | None:
        source = self._source(row, column)
        return None if source is None else source[0].decimals(source[1])

    def address(self, row: int, column: str) -> tuple[str | None, str]:
        if source := self._source(row, column):
            value_column, at = source
            return value_column.grid.sheet, f"{value_column.grid.letter(value_column.column)}{at + 1}"
        entry = self.first[row]
        part = self.long_table.parts[self.long_table.part[entry]]
        if column not in part.key_columns:
            return part.grid.sheet, ""
        return (
            part.grid.sheet,
            f"{part.grid.letter(part.key_columns[column])}{self.long_table.row[entry] + 1}",
        )
