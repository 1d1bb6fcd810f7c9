"""The rows of a tidy table, from which some are chosen by their labels."""

from __future__ import annotations

import functools
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from seimei.engine.arrays import Floats
from seimei.inputs.coverage import FileCoverage
from seimei.model.axes import Key
from seimei.model.scope import Prefer, Where
from seimei.readers.table import Table
from seimei.text import Text


@dataclass(frozen=True, eq=False)
class Rows:
    """A tidy table as plain arrays, which are quick to cut up."""

    name: str
    keys: Mapping[str, NDArray[Any]]
    values: Mapping[str, Floats]
    labels: NDArray[Any]
    origin: Callable[[int, str], Text]
    stated: FileCoverage = field(default_factory=FileCoverage)

    @classmethod
    def of(cls, table: Table, with_keys: bool = True) -> Rows:
        frame = table.numbers
        keys = {key: table.coded(key).objects() for key in table.keys if with_keys}
        values = {column: frame[column].to_numpy(dtype=np.float64) for column in table.values}
        stated = FileCoverage(
            table.dates,
            table.stated_nationality,
            table.nationality_key,
            table.by_childs_sex,
            table.read_as_mx,
            table.stated_tfr,
        )
        return cls(table.name, keys, values, frame.index.to_numpy(), table.origin, stated)

    def __getitem__(self, chosen: NDArray[Any]) -> Rows:
        chosen = np.asarray(chosen)
        if chosen.dtype == bool and chosen.all():
            return self
        keys = {key: cells[chosen] for key, cells in self.keys.items()}
        values = {column: cells[chosen] for column, cells in self.values.items()}
        return replace(self, keys=keys, values=values, labels=self.labels[chosen])

    def renamed(self, old: str, new: str) -> Rows:
        return replace(
            self,
            values={new if name == old else name: cells for name, cells in self.values.items()},
            origin=lambda row, column: self.origin(row, old if column == new else column),
        )

    @functools.cached_property
    def _with_label(self) -> dict[tuple[str, Key], Rows]:
        """A template asks for the same rows many times over."""
        return {}

    def with_label(self, key: str, label: Key) -> Rows:
        if (key, label) not in self._with_label:
            self._with_label[key, label] = self[self.keys[key] == label]
        return self._with_label[key, label]

    def of_years(self, years: Sequence[Key]) -> Rows:
        if set(self.distinct("year")) <= set(years):
            return self
        return self[np.isin(self.keys["year"], np.array(years, dtype=object))]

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
                rows = rows if len(present) == 1 else rows.with_label(key, value)
        return rows
