"""All the parts of a file, one under another, with a shared set of labels for each key."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from seimei.column_names import column_word, key_word
from seimei.engine.arrays import Floats
from seimei.errors import InputError, Option, Remedy
from seimei.labels.names import label_word
from seimei.labels.spelling import normal
from seimei.readers.coded_labels import Labels
from seimei.readers.grid import CODE, Flags, Ints, factorised
from seimei.readers.keys import AXES, KEY_ORDER, constant, understood
from seimei.readers.notes import Notes
from seimei.readers.parts import Part
from seimei.text import COMMA, Text, joined, tr

# Keys of the reader's own making, kept only where they tell rows apart.
_SPARE = ("section", "series")


@dataclass
class LongTable:
    """Entry i is row `row[i]` of `parts[part[i]]`. Entries that are not `kept` stay out of the table."""

    parts: list[Part]
    part: Ints
    row: Ints
    keys: dict[str, Labels]
    values: dict[str, Floats]
    kept: Flags
    faults: dict[int, InputError] = field(default_factory=dict)
    mismatches: dict[int, InputError] = field(default_factory=dict)
    """Totals that do not fit. A repeated row causes these too, and is the better thing to report."""
    remainders: set[int] = field(default_factory=set)
    """Entries that hold a total less the sum of its ages."""
    stated_tfr: Floats | None = None
    """For each entry, the TFR in its table's total row, or NaN. None if no table has such a row."""

    def groups(self, without: Iterable[str] = (), by_measures: bool = False) -> Ints:
        """A number for each combination of the other keys."""
        columns = [(each.codes, len(each.names)) for key, each in self.keys.items() if key not in without]
        if by_measures:
            kinds = list(dict.fromkeys(frozenset(part.value_columns) for part in self.parts))
            kind = np.array([kinds.index(frozenset(part.value_columns)) for part in self.parts])
            columns.append((kind[self.part], len(kinds)))
        return factorised(combined(columns, len(self.row)))[0]

    def place(self, entry: int, key: str | None = None) -> Text:
        """The row of an entry, or the cell of one of its keys or values."""
        part = self.parts[int(self.part[entry])]
        column = (
            part.value_columns[key].column if key in part.value_columns else part.key_columns.get(key or "")
        )
        return part.grid.place(self.row[entry], column)

    def described(self, entry: int, without: Iterable[str] = ()) -> Text:
        named = (
            joined(key_word(key), label_word(key, each.names[each.codes[entry]]), between=" ")
            for key, each in self.keys.items()
            if key not in without
        )
        return joined(*named, between=COMMA)

    def set_aside(self, entries: Flags, axis: str, reason: str, notes: Notes) -> None:
        self.kept &= ~entries
        which = np.flatnonzero(entries)
        for chosen in np.split(which, np.flatnonzero(np.diff(self.part[which])) + 1) if len(which) else []:
            part = self.parts[self.part[chosen[0]]]
            if axis in part.key_columns:
                notes.rows_aside(part.grid, self.row[chosen], reason)
            else:
                for value_column in part.value_columns.values():
                    notes.add(
                        tr(
                            "Column {letter} was set aside where other ages cover it.",
                            letter=part.grid.letter(value_column.column),
                        ),
                        part.grid,
                    )


def combined(columns: Iterable[tuple[Ints, int]], length: int) -> Ints:
    """Merge columns of codes into one number a row, which sorts as the columns would.

    Each column comes with the number of its labels.
    """
    numbers: Ints = np.zeros(length, dtype=CODE)
    size = 1
    for codes, count in columns:
        if size * count > 2**60:
            numbers, size = pd.factorize(numbers, sort=True)[0], length
        if size * count > np.iinfo(CODE).max:
            numbers = numbers.astype(np.int64, copy=False)
        if count > 1:
            numbers *= count
            numbers += codes
            size *= count
    return numbers


def long_table_of(parts: list[Part], notes: Notes) -> LongTable:
    # A file's own `series` says which series a year belongs to, even where no year comes twice.
    meant = ["series"] if any("series" in part.keys for part in parts) else []
    for part in parts:
        if "year" in part.keys and any("_" in str(name) for name in part.keys["year"].names):
            # e-Stat gives a census year twice: 2020年, and 2020年_不詳補完値 with the unknowns shared out.
            part.keys["series"] = part.keys["year"].mapped(lambda text: text.partition("_")[2] or "原数値")
    names = list(dict.fromkeys(key for part in parts for key in part.keys))
    _mark_measures_of_both_sexes(parts)
    for key in names:
        _refuse_unlike(parts, key)
    order = [key for key in KEY_ORDER if key not in AXES] + [key for key in names if key not in KEY_ORDER]
    sizes = [len(part.rows) for part in parts]
    values = {
        name: _one_after_another(
            [
                p.value_columns[name].values(p.rows)
                if name in p.value_columns
                else np.full(len(p.rows), np.nan)
                for p in parts
            ]
        )
        for name in dict.fromkeys(name for part in parts for name in part.value_columns)
    }
    long_table = LongTable(
        parts,
        np.repeat(np.arange(len(parts), dtype=CODE), sizes),
        _one_after_another([part.rows for part in parts]),
        {key: _joined(parts, key) for key in [*order, *AXES] if key in names},
        values,
        np.ones(sum(sizes), dtype=bool),
    )
    for key in ("area", "region"):
        if key in long_table.keys:
            long_table.keys[key] = _in_one_case(long_table.keys[key], notes)
    _drop_idle_keys(long_table, notes, meant)
    if both := long_table.keys.keys() & values.keys():
        raise InputError(
            tr("two columns are both named {name}.", name=column_word(both.pop())),
            remedies=[Remedy(tr("Change one heading."))],
        )
    _find_unread_labels(long_table)
    return long_table


def _one_after_another(arrays: list[NDArray[Any]]) -> NDArray[Any]:
    """Most files have one part, whose long arrays need no copy."""
    return arrays[0] if len(arrays) == 1 else np.concatenate(arrays)


def _mark_measures_of_both_sexes(parts: list[Part]) -> None:
    """In a list of measures such as "Births" and "Female population", one that names no sex is of both."""
    by_sex = [part for part in parts if "sex" in part.keys]
    measures = {name for part in by_sex for name in part.value_columns}
    lists = {id(part.key_columns) for part in by_sex}
    for part in parts:
        is_in_same_list = id(part.key_columns) in lists
        if "sex" not in part.keys and is_in_same_list and measures.isdisjoint(part.value_columns):
            part.keys["sex"] = constant("total", len(part.rows))


def choose_a_sheet(parts: Iterable[Part]) -> Remedy:
    sheets = list(dict.fromkeys(part.grid.sheet for part in parts if part.grid.sheet))
    return Remedy(tr("Choose one sheet."), Option("--sheet", value="NAME", choices=sheets))


def _refuse_unlike(parts: list[Part], key: str) -> None:
    lacking = next((part for part in parts if key not in part.keys), None)
    if lacking is None or key not in KEY_ORDER:
        return
    having = next(part for part in parts if key in part.keys)
    cause = tr(
        "the table at {having} is by {key}, and the one at {lacking} is not.",
        having=having.grid.place(having.rows[0]),
        key=key_word(key),
        lacking=lacking.grid.place(lacking.rows[0]),
    )
    same_sheet = having.grid is lacking.grid
    raise InputError(
        cause,
        remedies=[
            Remedy(tr("Give both their {key}.", key=key_word(key))) if same_sheet else choose_a_sheet(parts)
        ],
    )


def _joined(parts: list[Part], key: str) -> Labels:
    position: dict[int | str, int] = {}

    @cache
    def code_of(text: str) -> int:
        return position.setdefault(understood(key, text) or text, len(position))

    columns = []
    for part in parts:
        labels = part.keys.get(key) or constant("", len(part.rows))
        codes = np.zeros(len(labels.names), dtype=CODE)
        present = factorised(labels.codes, CODE)[1]
        codes[present] = [code_of(str(labels.names[code])) for code in present]
        is_unchanged = np.array_equal(codes, np.arange(len(codes)))
        columns.append(labels.codes if is_unchanged else codes[labels.codes])
    return Labels(_one_after_another(columns), list(position))


def _in_one_case(areas: Labels, notes: Notes) -> Labels:
    """BELGIUM and Belgium are one area, under the spelling that is not all in capitals."""
    if len({normal(str(name)) for name in areas.names}) == len(areas.names):
        return areas
    usual: dict[str, str] = {}
    for name in sorted(map(str, areas.names), key=lambda name: (name.isupper() or name.islower(), name)):
        if usual.setdefault(normal(name), name) != name:
            notes.add(tr("{other} was read as {name}.", other=name, name=usual[normal(name)]))
    return areas.mapped(lambda name: usual[normal(name)])


def _is_identifier(long_table: LongTable, key: str, axes: list[str]) -> bool:
    """Whether each label of a key goes with one age only, as a code for each row does."""
    own = long_table.keys[key]
    ages = [(each.codes, len(each.names)) for axis, each in long_table.keys.items() if axis in axes]
    pairs = combined([(own.codes, len(own.names)), *ages], len(own.codes))
    return any(count > 2 for _, count in ages) and len(pd.unique(pairs)) == len(pd.unique(own.codes))


def _drop_idle_keys(long_table: LongTable, notes: Notes, meant: list[str]) -> None:
    """Drop the keys that tell no tables apart, such as remarks or a second spelling of the ages."""
    axes = [axis for axis in AXES if axis in long_table.keys] or ["year"]
    for key in [key for key in reversed(long_table.keys) if key not in (*KEY_ORDER, *meant)]:
        if len(long_table.keys[key].names) == 1 and key not in _SPARE:
            continue
        if len(long_table.keys[key].names) > 1:
            if long_table.groups([key], by_measures=True).max() < long_table.groups(by_measures=True).max():
                continue
            is_idle = key in _SPARE or _is_identifier(long_table, key, axes)
            if not is_idle and long_table.groups([key, *axes]).max() == long_table.groups(axes).max():
                continue
        del long_table.keys[key]
        if key not in _SPARE:
            notes.add(tr("Column {key} tells no rows apart, and was set aside.", key=key_word(key)))


def _find_unread_labels(long_table: LongTable) -> None:
    remedies = {
        "year": Remedy(tr("Write it as 2020, 令和2年 or 2017-2019.")),
        "sex": Remedy(tr("Write it as female, male or total.")),
    }
    for key in (key for key in remedies if key in long_table.keys):
        labels = long_table.keys[key]
        for entry in np.flatnonzero(labels.where(lambda text: understood(key, text) is None)).tolist():  # noqa: B023
            text = str(labels.names[labels.codes[entry]])
            cause = tr("the {key} is missing.", key=key_word(key))
            if text:
                cause = tr("{text!r} is not a {key}.", text=text[:40], key=key_word(key))
            long_table.faults[entry] = InputError(
                cause, place=long_table.place(entry, key), remedies=[remedies[key]]
            )
