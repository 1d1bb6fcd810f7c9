"""Where a template gets its numbers: the tables read from files, or nothing, for an empty template."""

from __future__ import annotations

import functools
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from types import MappingProxyType
from typing import Any

import numpy as np
from numpy.typing import NDArray

from seimei.engine.arrays import Floats
from seimei.errors import InputError
from seimei.inputs.labelled_array import INTERVAL_KEYS, LabelledArray
from seimei.labels.ages import AgeGroups, age_groups, age_or_none
from seimei.model.axes import Key
from seimei.model.quantities import Index
from seimei.readers.table import UNKNOWN, Table
from seimei.text import Text, joined

Where = Mapping[str, Key]
Prefer = Mapping[str, Sequence[Key]]
"""For a key that a file may lack: the values that will do, best first."""
ANY: Mapping[str, Any] = MappingProxyType({})
_MOST_LISTED = 12


@dataclass(frozen=True, eq=False)
class Rows:
    """A tidy table as plain arrays, which are quick to cut up."""

    name: str
    keys: Mapping[str, NDArray[Any]]
    values: Mapping[str, Floats]
    labels: NDArray[Any]
    origin: Callable[[int, str], Text]

    @classmethod
    def of(cls, table: Table) -> Rows:
        frame = table.frame
        keys = {key: frame[key].to_numpy(dtype=object) for key in table.keys}
        values = {column: frame[column].to_numpy(dtype=np.float64) for column in table.values}
        return cls(table.name, keys, values, frame.index.to_numpy(), table.origin)

    def __getitem__(self, chosen: Any) -> Rows:
        keys = {key: cells[chosen] for key, cells in self.keys.items()}
        values = {column: cells[chosen] for column, cells in self.values.items()}
        return replace(self, keys=keys, values=values, labels=self.labels[chosen])

    def distinct(self, key: str) -> list[Key]:
        return list(dict.fromkeys(self.keys[key].tolist())) if key in self.keys else []

    def matching(self, where: Where, prefer: Prefer) -> Rows | None:
        rows = self
        for key, wanted in {**prefer, **{key: (value,) for key, value in where.items()}}.items():
            if key in rows.keys or key in where:
                present = rows.distinct(key)
                value = next((value for value in wanted if value in present), None)
                if value is None:
                    return None
                rows = rows if len(present) == 1 else rows[rows.keys[key] == value]
        return rows


class SourceTables:
    blank = False

    def __init__(self, tables: Sequence[Rows]) -> None:
        self.tables = tables
        self.described: dict[str, dict[Key, str]] = {}
        """For each key that no axis took, such as the year: its values, and a column that had each."""
        self.taken: set[str] = set()
        """The files from which anything was taken."""

    def _holding(self, column: str, where: Where, prefer: Prefer) -> list[Rows]:
        found = (rows.matching(where, prefer) for rows in self.tables if column in rows.values)
        return [rows for rows in found if rows is not None and not np.isnan(rows.values[column]).all()]

    def has(self, column: str, where: Where = ANY, prefer: Prefer = ANY) -> bool:
        return bool(self._holding(column, where, prefer))

    def distinct(self, key: str, column: str, where: Where = ANY, blank: Sequence[Key] = ()) -> list[Key]:
        """The values of a key among the rows that have this column. An empty template gets `blank`."""
        known = (rows[~np.isnan(rows.values[column])] for rows in self._holding(column, where, {}))
        return list(dict.fromkeys(value for rows in known for value in rows.distinct(key)))

    def choose(
        self, forms: Mapping[str, Sequence[str]], chosen: str | None, where: Where = ANY, prefer: Prefer = ANY
    ) -> str:
        """The first of several forms of input whose columns are all here, or the one that the user chose."""
        allowed = {chosen: forms[chosen]} if chosen else forms
        for name, columns in allowed.items():
            if self.blank or all(self.has(column, where, prefer) for column in columns):
                return name
        raise self._lacking(
            "; or ".join(" and ".join(columns) for columns in allowed.values()), where, prefer
        )

    def _lacking(self, wanted: str, where: Where, prefer: Prefer) -> InputError:
        asked = {**{key: values[0] for key, values in prefer.items()}, **where}
        whom = ", ".join(f"{key} {value}" for key, value in asked.items())
        found = "; ".join(f"{rows.name} has {', '.join(rows.values) or 'no numbers'}" for rows in self.tables)
        return InputError(
            f"this template needs {wanted}{f' (for {whom})' * bool(whom)}, but "
            f"{found or 'no file was given'}. "
            "Add a file, or name a column with --column NAME=HEADING."
        )

    def take(
        self, column: str, over: Sequence[str] = ("age",), where: Where = ANY, prefer: Prefer = ANY
    ) -> LabelledArray:
        """One column over some keys. Every other key must have a single value."""
        parts = self._holding(column, where, prefer)
        if not parts:
            raise self._lacking(column, where, prefer)
        parts = [self._narrowed(rows, column, over, {*where, *prefer}) for rows in parts]
        self.taken.update(rows.name for rows in parts)
        try:
            return _arranged(parts, column, tuple(over), where)
        except InputError as error:
            raise error.at(", ".join(rows.name for rows in parts), column) from None

    def _narrowed(self, rows: Rows, column: str, over: Sequence[str], settled: set[str]) -> Rows:
        if missing := [key for key in over if key not in rows.keys]:
            raise InputError(
                f"there is no {missing[0]} column. Name one with --column {missing[0]}=HEADING.", rows.name
            )
        for key in rows.keys:
            if key in over or key in settled:
                continue
            present = rows.distinct(key)
            if len(present) > 1:
                present = rows[~np.isnan(rows.values[column])].distinct(key)
                if key != "sex" and "total" in present:
                    present = ["total"]
                if len(present) > 1:
                    raise InputError(
                        f"it has several values of {key}: {_listed(present)}. Choose one, as in "
                        f"--where {key}={present[-1 if key == 'year' else 0]}.",
                        rows.name,
                    )
                rows = rows[rows.keys[key] == present[0]]
            self.described.setdefault(key, {}).setdefault(present[0], column)
        return rows


class BlankTables(SourceTables):
    """Empty cells over the given ages and years. It has no optional column."""

    blank = True

    def __init__(self, ages: AgeGroups, years: Sequence[int], keys: Prefer = ANY) -> None:
        super().__init__([])
        self.ages = ages
        self.keys: dict[str, Sequence[Key]] = {
            "year": years,
            **dict.fromkeys(INTERVAL_KEYS, ages.labels),
            **keys,
        }

    def distinct(self, key: str, column: str, where: Where = ANY, blank: Sequence[Key] = ()) -> list[Key]:
        return list(self.keys.setdefault(key, blank) or blank)

    def take(
        self, column: str, over: Sequence[str] = ("age",), where: Where = ANY, prefer: Prefer = ANY
    ) -> LabelledArray:
        keys = tuple(tuple(self.keys[key]) for key in over)
        intervals = self.ages if over and over[0] in INTERVAL_KEYS else None
        return LabelledArray(
            column, where, tuple(over), keys, np.full(tuple(map(len, keys)), np.nan), lambda _: "", intervals
        )


def _listed(values: Sequence[Key]) -> str:
    if len(values) <= _MOST_LISTED:
        return ", ".join(map(str, values))
    return f"{', '.join(map(str, values[:6]))} ... {', '.join(map(str, values[-3:]))} ({len(values)} in all)"


@functools.lru_cache(maxsize=256)
def _in_order(labels: tuple[Key, ...]) -> tuple[tuple[Key, ...], AgeGroups]:
    known = [label for label in labels if label != UNKNOWN]
    known.sort(key=lambda label: age.lower if (age := age_or_none(label)) else -1)
    groups = age_groups(known)
    if any(bound % 1 for bound in groups.bounds):
        raise InputError("a template takes ages in whole years.")
    return tuple(known), groups


def _arranged(parts: Sequence[Rows], column: str, over: tuple[str, ...], where: Where) -> LabelledArray:
    """Rows as an array. The place after the last age holds the unknown ages until they are split off."""
    cells = [[cell for rows in parts for cell in rows.keys[key].tolist()] for key in over]
    axes = [tuple(dict.fromkeys(found)) for found in cells]
    groups = None
    if over and over[0] in INTERVAL_KEYS:
        known, groups = _in_order(axes[0])
        axes[0] = (*known, UNKNOWN)
    if "year" in over:
        axes[over.index("year")] = tuple(sorted(axes[over.index("year")], key=str))
    numbers = np.concatenate([rows.values[column] for rows in parts])
    flat = np.zeros(len(numbers), dtype=np.intp)
    for axis, found in zip(axes, cells, strict=True):
        position = {key: i for i, key in enumerate(axis)}
        flat = flat * len(axis) + np.array([position[cell] for cell in found])
    shape = tuple(map(len, axes))
    filled = np.flatnonzero(~np.isnan(numbers))
    if len(set(flat[filled].tolist())) < len(filled):
        raise InputError(f"it is given more than once. Keep one file, or choose with --input {column}=FILE.")
    source = np.full(int(np.prod(shape)), -1)
    source[flat] = np.arange(len(numbers))
    source[flat[filled]] = filled
    source = source.reshape(shape)
    values = np.where(source >= 0, numbers[source], np.nan)

    def origin(index: Index) -> Text | str:
        number = int(source[index])
        for rows in parts if number >= 0 else ():
            if number < len(rows.labels):
                return joined(rows.name, rows.origin(rows.labels[number], column), between=", ")
            number -= len(rows.labels)
        return ""

    if groups is None:
        return LabelledArray(column, where, over, tuple(axes), values, origin)
    unknown = np.nan_to_num(values[-1])
    keys = (groups.labels, *axes[1:])
    return LabelledArray(
        column, where, over, keys, values[:-1], origin, groups, np.asarray(unknown) if unknown.any() else None
    )
