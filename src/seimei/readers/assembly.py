"""The stack as a tidy table: one row for each combination of keys, in a standard order."""

from __future__ import annotations

import numpy as np
import pandas as pd

from seimei.errors import InputError
from seimei.labels.ages import age_or_none
from seimei.labels.statuses import STATUSES
from seimei.readers.grid import Ints
from seimei.readers.keys import AXES, Labels
from seimei.readers.long_table import Stack, combined
from seimei.readers.notes import Notes
from seimei.readers.table import Table
from seimei.readers.value_columns import Strip

_ORDERS = {"sex": ("female", "male", "unknown", "total"), "status": STATUSES}


def assemble(stack: Stack, name: str, sha256: str, notes: Notes, used: frozenset[str]) -> Table:
    entries = np.flatnonzero(stack.kept)
    if not len(entries):
        raise InputError("the table holds totals only, with no ages under them.")
    ranks = [(_ranks(key, labels), labels.codes) for key, labels in stack.keys.items()]
    position = combined([(rank[codes], len(rank)) for rank, codes in ranks], len(stack.kept))
    entries = entries[np.argsort(position[entries], kind="stable")]
    is_new = np.r_[True, np.diff(position[entries]) != 0]
    row_of = np.full(len(stack.kept), -1)
    row_of[entries] = np.cumsum(is_new) - 1
    first = entries[is_new]
    keys = {key: labels.taken(first) for key, labels in stack.keys.items()}
    columns: dict[str, object] = {
        key: pd.Series(own.names).array.take(own.codes) for key, own in keys.items()
    }
    sources: dict[str, Ints] = {}
    found = [_by_row(stack.faults, row_of)]
    for column, values in stack.values.items():
        holders = entries[np.array([column in part.strips for part in stack.parts])[stack.part[entries]]]
        found.append(_repeats(stack, holders, row_of))
        sources[column] = np.full(len(first), -1)
        sources[column][row_of[holders]] = holders
        columns[column] = np.where(sources[column] < 0, np.nan, values[sources[column]])
    faults: dict[int, str] = {}
    for each in [*found, _by_row(stack.mismatches, row_of)]:
        faults |= {row: fault for row, fault in each.items() if row not in faults}
    cells = _Cells(stack, sources, first)
    return Table(
        name,
        sha256,
        pd.DataFrame(columns, copy=False),
        tuple(stack.keys),
        cells.origin,
        cells.decimals,
        notes.decisions(),
        tuple(notes.adjustments),
        cells.address,
        used,
        faults,
        keys,
    )


def _by_row(faults: dict[int, str], row_of: Ints) -> dict[int, str]:
    return {int(row_of[entry]): fault for entry, fault in faults.items() if row_of[entry] >= 0}


def _ranks(key: str, labels: Labels) -> Ints:
    """Years and ages ascend. Areas and other text stay in the order of the file."""

    def rank(code: int) -> tuple[float, str]:
        label = labels.names[code]
        if key in AXES:
            age = age_or_none(label)
            return age.lower if age else np.inf, str(label)
        if key in _ORDERS:
            return _ORDERS[key].index(label) if label in _ORDERS[key] else len(STATUSES) + code, ""
        return (0, str(label)) if key in ("year", "order") else (code, "")

    return np.argsort(sorted(range(len(labels.names)), key=rank))


def _repeats(stack: Stack, holders: Ints, row_of: Ints) -> dict[int, str]:
    """The first repeated row of each table."""
    again = np.flatnonzero(np.diff(row_of[holders]) == 0)
    if not len(again):
        return {}
    faults = {}
    for i in again[np.unique(stack.groups(AXES)[holders[again]], return_index=True)[1]]:
        one, other = holders[i], holders[i + 1]
        remedy = "Delete one; or, if a column tells them apart, name it, as in --column area=HEADING."
        if stack.parts[stack.part[one]].grid is not stack.parts[stack.part[other]].grid:
            remedy = "Choose a sheet with --sheet."
        places = f"{stack.place(one)} and {stack.place(other)}"
        faults[int(row_of[one])] = f"{stack.described(one)} is repeated, in {places}. {remedy}"
    return faults


class _Cells:
    """Where each value came from, worked out only when asked."""

    def __init__(self, stack: Stack, sources: dict[str, Ints], first: Ints) -> None:
        self.stack, self.sources, self.first = stack, sources, first

    def _source(self, row: int, column: str) -> tuple[Strip, int] | None:
        entry = self.sources[column][row] if column in self.sources else -1
        if entry < 0:
            return None
        return self.stack.parts[self.stack.part[entry]].strips[column], int(self.stack.row[entry])

    def origin(self, row: int, column: str) -> str:
        source = self._source(row, column)
        if source is None:
            place = self.stack.place(self.first[row], column)
            return f"{place}, which has no {column}" if column in self.sources else place
        strip, at = source
        place, entry = strip.grid.place(at, strip.column), self.sources[column][row]
        if entry in self.stack.remainders:
            return f"{place}, by the total less the sum of its ages"
        if np.isnan(self.stack.values[column][entry]):
            text = strip.grid.text(at, strip.column)
            if text:
                return f"{place}, which holds {text[:40]!r}"
            # The workbook library reads an error value, or a formula never calculated, as an empty cell.
            return f"{place}, which is empty" + (" or an error" if strip.grid.sheet is not None else "")
        return place

    def decimals(self, row: int, column: str) -> int | None:
        source = self._source(row, column)
        return None if source is None else source[0].decimals(source[1])

    def address(self, row: int, column: str) -> tuple[str | None, str]:
        if source := self._source(row, column):
            strip, at = source
            return strip.grid.sheet, f"{strip.grid.letter(strip.column)}{at + 1}"
        entry = self.first[row]
        part = self.stack.parts[self.stack.part[entry]]
        if column not in part.key_columns:
            return part.grid.sheet, ""
        return part.grid.sheet, f"{part.grid.letter(part.key_columns[column])}{self.stack.row[entry] + 1}"
