"""The chosen rows of one column as an array, and what they say of their years, area and people."""

from __future__ import annotations

import functools
from collections.abc import Sequence

import numpy as np

from seimei.errors import InputError, Option, Remedy
from seimei.file_cells import at_cell, cell_of
from seimei.inputs.coverage import Coverage
from seimei.inputs.labelled_array import INTERVAL_KEYS, LabelledArray
from seimei.inputs.rows import Rows
from seimei.labels.ages import AgeGroups, age_groups, age_or_none
from seimei.labels.areas import AREA_KEYS, Area
from seimei.labels.headings import COUNTS
from seimei.labels.nationalities import nationality_or_none
from seimei.model.axes import Key
from seimei.model.quantities import Index
from seimei.model.scope import Where
from seimei.readers.table import UNKNOWN
from seimei.text import COMMA, Text, joined, tr


def arranged(parts: Sequence[Rows], column: str, over: tuple[str, ...], where: Where) -> LabelledArray:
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
        remedies = [Remedy(tr("Keep one file, or say which to use."), Option("--input", column, "FILE"))]
        if len(dates := coverage_of(parts, column).dates) > 1 and column == "population":
            advice = tr("To take the population of 1 July from these counts, give their month.")
            remedies.insert(0, Remedy(advice, Option("--set", "population_month", dates[0].month)))
        raise InputError(tr("it is given more than once."), remedies=remedies)
    source = np.full(int(np.prod(shape)), -1)
    source[flat] = np.arange(len(numbers))
    source[flat[filled]] = filled
    source = source.reshape(shape)
    values = np.where(source >= 0, numbers[source], np.nan)

    def origin(index: Index) -> Text | str:
        number = int(source[index])
        for rows in parts if number >= 0 else ():
            if number < len(rows.labels):
                place = rows.origin(rows.labels[number], column)
                return at_cell(joined(rows.name, place, between=COMMA), cell_of(place, rows.name))
            number -= len(rows.labels)
        return ""

    if groups is None:
        return LabelledArray(column, where, over, tuple(axes), values, origin)
    if column in COUNTS and (values[-1] < 0).any():
        index = (len(known), *map(int, np.argwhere(np.asarray(values[-1]) < 0)[0]))
        cause = tr("{value:g} is negative.", value=float(values[index]))
        raise LabelledArray(column, where, over, tuple(axes), values, origin).fault(index, cause)
    known_ages = LabelledArray(column, where, over, (groups.labels, *axes[1:]), values[:-1], origin, groups)
    return known_ages.with_unknown(np.nan_to_num(values[-1]))


@functools.lru_cache(maxsize=256)
def _in_order(labels: tuple[Key, ...]) -> tuple[tuple[Key, ...], AgeGroups]:
    known = [label for label in labels if label != UNKNOWN]
    known.sort(key=lambda label: age.lower if (age := age_or_none(label)) else -1)
    groups = age_groups(known)
    if any(bound % 1 for bound in groups.bounds):
        raise InputError(tr("a template takes ages in whole years."))
    return tuple(known), groups


def coverage_of(parts: Sequence[Rows], column: str) -> Coverage:
    years = [(rows, year) for rows in parts for year in rows.distinct("year")]
    dates = (rows.stated.dates.get(year) for rows, year in years if isinstance(year, int))
    rows, stated = parts[0], parts[0].stated
    nationality = stated.stated_nationality
    if stated.nationality_key and stated.nationality_key in rows.keys:
        nationality = nationality_or_none(rows.keys[stated.nationality_key][0])
    return Coverage(
        years=tuple(dict.fromkeys(year for _, year in years)),
        dates=tuple(dict.fromkeys(filter(None, dates))),
        nationality=nationality,
        areas=tuple(map(_area_of, parts)),
        read_as_mx=stated.read_as_mx if column == "mx" else None,
    )


def _area_of(rows: Rows) -> Area:
    found = {key: rows.distinct(key) for key in AREA_KEYS}
    return {key: labels[0] for key, labels in found.items() if len(labels) == 1 and labels[0]}
