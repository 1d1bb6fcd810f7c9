"""The files' rows, cut into one group for each value of the `--by` columns."""

from __future__ import annotations

from collections.abc import Mapping, Sequence, Sized
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from seimei.errors import InputError
from seimei.inputs.source_tables import Rows
from seimei.labels.headings import COUNTS, key_or_none, tidy_name
from seimei.labels.sexes import is_total
from seimei.labels.spelling import squeezed
from seimei.model.axes import Key
from seimei.readers.grid import Ints
from seimei.readers.long_table import combined
from seimei.readers.table import Table

AREA = ("area_code", "region", "area")
_WHOLE_COUNTRY = frozenset({"全国", "全国計", "national", "wholecountry", "allareas"})


class Group(NamedTuple):
    labels: dict[str, Key]
    """Its keys as the files spell them. An area brings its code and region."""
    rows: list[Ints | None]
    """Its positions in each table, or None in a table that has no rows for it."""

    @property
    def name(self) -> str:
        return " ".join(map(str, self.labels.values()))


@dataclass(frozen=True)
class Grouping:
    by: Sequence[str]
    """The keys that tell the groups apart."""
    tables: Sequence[Table]
    rows: Sequence[Rows]
    groups: Sequence[Group]

    def rows_of(self, group: Group) -> list[Rows]:
        """The group's part of each table. A fault that the reader found there is refused."""
        parts = []
        for table, rows, chosen in zip(self.tables, self.rows, group.rows, strict=True):
            if chosen is None:
                raise InputError(f"it has no rows for {group.name}.", table.name)
            parts.append(rows[chosen])
            table.refuse_faults(parts[-1].labels)
        return parts


def is_whole(label: object) -> bool:
    """Whether a label stands for all the others, as 全国 or the code 00000 does."""
    word = squeezed(label)
    return is_total(word) or word in _WHOLE_COUNTRY or (len(word) > 1 and set(word) == {"0"})


def grouped(asked: Sequence[str], tables: Sequence[Table], rows: Sequence[Rows], named: int) -> Grouping:
    """A table that lacks a key serves every value of it. The last `named` tables came from `--input`."""
    by = list(dict.fromkeys(key for name in asked for key in _keys(name, tables)))
    for table, own in list(zip(tables, rows, strict=True))[: len(tables) - named]:
        counts = sorted(COUNTS.intersection(own.values) - {"standard_population"})
        if counts and (lacking := [key for key in by if key not in table.keys]):
            raise InputError(
                f"it has no {lacking[0]} column, so every {lacking[0]} would get the same {counts[0]}. Name "
                f"one with --column {lacking[0]}=HEADING. If that is meant, give --input {counts[0]}=FILE.",
                table.name,
            )
    shown = [key for name in by for key in (AREA if name in AREA else [name])]
    cuts = [_cut(table, by, list(dict.fromkeys(shown))) for table in tables]
    whole = [cut for table, cut in zip(tables, cuts, strict=True) if set(by) <= set(table.keys)]
    if not whole:
        raise InputError(f"no one file has all of {', '.join(by)}.", "--by")
    labels: dict[tuple[str, ...], dict[str, Key]] = {}
    for cut in whole:
        for identity, (own_labels, _) in cut.items():
            labels[identity] = own_labels | labels.get(identity, {})
    picks = [[i for i, key in enumerate(by) if key in table.keys] for table in tables]
    groups = []
    for identity, own_labels in labels.items():
        found = (cut.get(tuple(identity[i] for i in pick)) for cut, pick in zip(cuts, picks, strict=True))
        group = Group(
            {key: own_labels[key] for key in shown if key in own_labels}, [f and f[1] for f in found]
        )
        # One file may well have a total that another lacks.
        if all(part is not None for part in group.rows) or not any(map(is_whole, group.labels.values())):
            groups.append(group)
    return Grouping(by, tables, rows, groups)


def _keys(asked: str, tables: Sequence[Table]) -> list[str]:
    """Areas go by their code where every file has one, since two municipalities may share a name."""
    held = list(dict.fromkeys(key for table in tables for key in table.keys))
    spellings = (asked, tidy_name(asked), asked.lower(), key_or_none(asked))
    if "area" in spellings:
        having = [set(table.keys) for table in tables if {"area", "area_code"} & set(table.keys)]
        for keys in (["area_code"], ["region", "area"], ["area"]) if having else ():
            if all(own.issuperset(keys) for own in having):
                return keys
        if having:
            raise InputError("one file has only the areas' codes, and another only their names.", "--by")
    for name in spellings:
        if name in held:
            return [name]
    raise InputError(f"no file has a column {asked}. The files can be split by: {', '.join(held)}.", "--by")


def _cut(
    table: Table, by: Sequence[str], shown: Sequence[str]
) -> Mapping[tuple[str, ...], tuple[dict[str, Key], Ints]]:
    """Labels and positions, by the spelling of the keys that the table has, in the order of the table."""
    frame, keys = table.frame, [key for key in by if key in table.keys]
    if not keys:
        return {(): ({}, np.arange(len(frame)))}
    spelled = [_spelled(*table.coded(key)) for key in keys]
    numbers, first = numbered(spelled)
    order, edges = np.argsort(numbers, kind="stable"), [0, *np.bincount(numbers).cumsum().tolist()]
    identities = zip(
        *([words[code] for code in codes[first].tolist()] for codes, words in spelled), strict=True
    )
    labels = {key: frame[key].iloc[first].tolist() for key in shown if key in table.keys}
    return {
        identity: ({key: cells[i] for key, cells in labels.items()}, order[edges[i] : edges[i + 1]])
        for i, identity in enumerate(identities)
    }


def numbered(columns: Sequence[tuple[Ints, Sized]]) -> tuple[Ints, Ints]:
    """From columns of codes with their labels: each row's combination, and the first row of each."""
    numbers = pd.factorize(combined([(codes, len(labels)) for codes, labels in columns], len(columns[0][0])))[
        0
    ]
    return numbers, np.flatnonzero(np.diff(np.maximum.accumulate(numbers), prepend=-1))


def _spelled(codes: Ints, labels: Sequence[Key]) -> tuple[Ints, list[str]]:
    """Codes into spellings that hold across files: one may pad a name, or drop the zero of 01100."""
    words = (squeezed(label) for label in labels)
    again, distinct = pd.factorize(np.array([w.lstrip("0") if w.isdecimal() else w for w in words], object))
    return again[codes], distinct.tolist()
