"""A workbook's inputs as tidy figures again, which can be matched with another's or taken anew."""

from __future__ import annotations

import functools
import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from seimei.engine.arrays import Floats
from seimei.inputs.labelled_array import INTERVAL_KEYS
from seimei.inputs.rows import Rows
from seimei.labels.years import year_or_none
from seimei.model.axes import Key
from seimei.model.recipe import Inputs, Recipe
from seimei.text import tr


class Entry(NamedTuple):
    """What one input cell holds, whichever input a template keeps it in."""

    column: str
    """Its tidy column; for a setting, `=` and the input's name."""
    year: Key | None
    keys: frozenset[tuple[str, Key]]
    """Every other key."""

    @property
    def is_setting(self) -> bool:
        return self.column.startswith("=")


Figures = dict[Entry, float]


def entries(recipe: Recipe, name: str) -> Iterator[Entry]:
    """One for each cell of an input, row by row."""
    source = recipe.inputs[name]
    for place in product(*(recipe.axes[axis] for axis in source.axes)):
        keys = {**source.where, **dict(zip(source.over or source.axes, place, strict=True))}
        yield Entry(source.column or f"={name}", keys.pop("year", None), frozenset(keys.items()))


def figures_of(recipe: Recipe, inputs: Inputs) -> Figures:
    """Every input cell that holds a number."""
    return {
        entry: number
        for name in recipe.inputs
        for entry, number in zip(entries(recipe, name), inputs[name].ravel().tolist(), strict=True)
        if not math.isnan(number)
    }


def looked_up(recipe: Recipe, name: str, figures: Figures, years: Mapping[Key, Key]) -> Floats:
    """Another workbook's figures in the shape of this input, each year standing for its own in `years`."""
    found = [
        figures.get(entry if entry.year is None else entry._replace(year=years.get(entry.year, "")), np.nan)
        for entry in entries(recipe, name)
    ]
    return np.reshape(found, [len(recipe.axes[axis]) for axis in recipe.inputs[name].axes])


def end_of(year: Key) -> int | None:
    """The last calendar year of `2020`, `令和2年` or `2018-2020`."""
    found = year_or_none(year)
    return None if found is None else int(str(found)[-4:])


def years_of(figures: Mapping[Entry, object]) -> list[Key]:
    years = {entry.year for entry in figures if entry.year is not None}
    return sorted(years, key=lambda year: (end_of(year) or 0, str(year)))


def paired_years(own: Figures, other: Figures) -> dict[Key, Key]:
    """Pair the years of two workbooks, from the last backwards."""
    return dict(zip(reversed(years_of(own)), reversed(years_of(other)), strict=False))


def rows_from(figures: Figures, name: str, sex: str | None) -> list[Rows]:
    """The data among the figures, as a template takes them. `name` is what messages call their file."""
    groups: dict[tuple[str, tuple[str, ...]], list[tuple[dict[str, Key], float]]] = {}
    for entry, number in figures.items():
        if not entry.is_setting:
            named: dict[str, Key | None] = {"sex": sex, "year": entry.year, **dict(entry.keys)}
            keys = {key: value for key, value in named.items() if value is not None}
            groups.setdefault((entry.column, tuple(sorted(keys))), []).append((keys, number))
    return [
        Rows(
            name,
            {key: np.array([keys[key] for keys, _ in cells], dtype=object) for key in names},
            {column: np.array([number for _, number in cells])},
            np.arange(len(cells)),
            lambda row, column: tr("sheet Input"),
        )
        for (column, names), cells in groups.items()
    ]


def without(figures: Figures, tables: Sequence[Rows]) -> Figures:
    """Drop the figures that the tables replace: each column, year and sex that they have at any age."""
    offered: dict[str, list[dict[str, Key]]] = {}
    for rows in tables:
        names = [key for key in rows.keys if key not in INTERVAL_KEYS]
        for column, values in rows.values.items():
            filled = rows[~np.isnan(values)]
            lines = {tuple(filled.keys[name][i] for name in names) for i in range(len(filled.labels))}
            offered.setdefault(column, []).extend(dict(zip(names, line, strict=True)) for line in lines)

    @functools.cache
    def is_offered(column: str, year: Key | None, keys: frozenset[tuple[str, Key]]) -> bool:
        return any(
            year in (None, line.get("year")) and keys <= line.items() for line in offered.get(column, ())
        )

    return {
        entry: number
        for entry, number in figures.items()
        if not is_offered(
            entry.column, entry.year, frozenset(k for k in entry.keys if k[0] not in INTERVAL_KEYS)
        )
    }
