"""One table, cut into a part for each combination of some of its keys."""

from __future__ import annotations

from collections.abc import Mapping, Sequence, Sized
from typing import NamedTuple

import numpy as np

from seimei.labels.area_codes import without_check_digits
from seimei.readers.grid import CODE, Flags, Ints, factorised, factorised_runs, first_rows
from seimei.readers.long_table import combined
from seimei.readers.table import Table

NO_PART = -1
Spellings = Mapping[str, dict[str, int]]
"""For each key, a code for each of its labels. All the tables of a batch share them."""


class Cut(NamedTuple):
    """The parts are numbered in the table's order."""

    codes: Mapping[str, Ints]
    """For each key that the table is cut by, the code of each part's label."""
    order: Ints
    """The table's rows, part by part."""
    edges: Ints
    """Where each part starts in `order`, and where the last one ends."""

    @classmethod
    def of(cls, table: Table, spellings: Spellings) -> Cut:
        """Cut by the keys of `spellings`, which gains the table's labels."""
        if not spellings:
            return cls({}, np.arange(len(table.numbers)), np.array([0, len(table.numbers)]))
        columns = {key: _shared_codes(table, key, known) for key, known in spellings.items()}
        parts, first = numbered([(columns[key], known) for key, known in spellings.items()])
        codes = {key: column[first] for key, column in columns.items()}
        return cls(codes, np.argsort(parts, kind="stable"), np.r_[0, np.bincount(parts).cumsum()])

    @property
    def first_rows(self) -> Ints:
        return self.order[self.edges[:-1]]

    def parts_with(self, codes: Mapping[str, Ints]) -> Ints:
        """The part that has each combination of labels, or `NO_PART`."""
        if not self.codes:
            return np.zeros_like(next(iter(codes.values())))
        count = len(self.edges) - 1
        # The parts come first and all differ, so each is given its own number.
        both = [np.concatenate([own, codes[key]]) for key, own in self.codes.items()]
        numbers = numbered_by_value(both)[0][count:]
        return np.where(numbers < count, numbers, NO_PART)

    def rows(self, parts: Ints) -> Ints:
        """The rows of parts that are of one size, as (rows, parts)."""
        size = self.edges[parts[0] + 1] - self.edges[parts[0]]
        return self.order.take(np.arange(size)[:, None] + self.edges[parts])

    def patterns(self, column: Ints) -> Ints:
        """The same number for parts that have the same run of codes in a column."""
        return factorised_runs(column.take(self.order), self.edges)

    def has_several(self, column: Ints) -> Flags:
        """For each part, whether its rows differ in a column of codes."""
        codes = column.take(self.order)
        is_change = np.r_[False, codes[1:] != codes[:-1]]
        is_change[self.edges[:-1]] = False
        return np.logical_or.reduceat(is_change, self.edges[:-1])


def numbered(columns: Sequence[tuple[Ints, Sized]]) -> tuple[Ints, Ints]:
    """From columns of codes with their labels: each row's combination, and the first row of each."""
    merged = combined([(codes, len(labels)) for codes, labels in columns], len(columns[0][0]))
    numbers = factorised(merged)[0]
    return numbers, first_rows(numbers)


def numbered_by_value(columns: Sequence[Ints]) -> tuple[Ints, Ints]:
    """As `numbered`, for codes that come without labels."""
    return numbered([(codes, range(codes.max() + 1)) for codes in columns])


def _shared_codes(table: Table, key: str, known: dict[str, int]) -> Ints:
    """Files agree in these, though one may pad a name, or write 01100 as 1100 or 011002."""
    codes, labels = table.coded(key)
    shared = [known.setdefault(label, len(known)) for label in without_check_digits(labels)]
    return codes if shared == list(range(len(shared))) else np.array(shared, CODE)[codes]
