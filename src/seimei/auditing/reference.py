"""Another file's figures, each matched with the cell of the workbook that should equal it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from seimei.auditing.audited_workbook import AuditedWorkbook
from seimei.auditing.findings import Spot
from seimei.engine.arrays import Floats
from seimei.errors import InputError
from seimei.inputs.labelled_array import INTERVAL_KEYS, LabelledArray
from seimei.inputs.recipe_builder import RecipeBuilder
from seimei.inputs.source_tables import Rows, SourceTables
from seimei.labels.headings import measure_or_none, symbol_or_none
from seimei.model.axes import Axis, Key
from seimei.model.quantities import Input, Quantity, decimals_needed
from seimei.model.recipe import Recipe
from seimei.readers import Reading, Table
from seimei.readers.recorded_options import reusing_options
from seimei.templates import template_named
from seimei.text import Text, plain

_KEY_OF_SYMBOL = {"x": "age", "t": "duration", "y": "year"}
_SEXES = ("female", "male", "total")
_MOST_PRINTED, _ENOUGH_FIGURES = 10, 10


class Figure(NamedTuple):
    spot: Spot
    value: float
    origin: Text
    decimals: int | None = None


def read_files(reading: Reading, recipe: Recipe) -> list[Table]:
    """Each file with the options that the workbook was built with, unless the user gives others."""

    tables = reusing_options(recipe.options, reading).tables()
    reading.refuse_unused(tables)
    return tables


def printed_decimals(table: Table, labels: Sequence[int], column: str, figures: Floats) -> Floats:
    """The decimals to which each figure was rounded, though a program may have added or dropped zeros."""
    shown = np.array([table.decimals(label, column) for label in labels], dtype=np.float64)
    most = int(np.nan_to_num(shown).max(initial=0))
    longest = figures[shown == most]
    if not 0 < most < _MOST_PRINTED or len(longest) < _ENOUGH_FIGURES:
        return shown
    if 2 * len(longest) > len(shown) and (np.round(longest * 10**most) % 10 != 0).all():
        return np.where(np.isnan(shown), np.nan, most)
    return np.minimum(shown, decimals_needed(figures))


def own_rows(table: Table, recipe: Recipe) -> Rows:
    """The rows for the workbook's own area, sex and year, where the file has others too."""
    rows = Rows.of(table)
    varying = {key for source in recipe.inputs.values() for key in (*source.over, *source.where)}
    for key in rows.keys.keys() & recipe.facts.keys() - varying:
        chosen = rows.keys[key].astype(str) == recipe.facts[key]
        rows = rows[chosen] if chosen.any() else rows
    return rows


def input_figures(
    subject: AuditedWorkbook, files: Sequence[Rows], refusals: list[InputError]
) -> dict[str, list[Figure]]:
    """By input. The files are taken as by a build; if they are too few, each column stands alone."""
    recipe, supply = subject.layout.recipe, SourceTables(files)
    builder = RecipeBuilder(supply, recipe.settings, recipe.printed)
    try:
        template_named(recipe.template).prepare(builder)
    except InputError:
        builder = RecipeBuilder(supply, recipe.settings)
    figures = {}
    for name, source in recipe.inputs.items():
        taken = builder.sources.get(name)
        try:
            if source.column and taken and (taken.column, taken.over) == (source.column, source.over):
                keys = tuple(builder.axes[axis] for axis in taken.axes)
                origin = builder.arrays[name].origin if name in builder.arrays else lambda _: ""
                series = LabelledArray(source.column, {}, source.over, keys, builder.values[name], origin)
            elif any(source.column in rows.values for rows in files):
                series = supply.take(source.column, source.over, _stated(source.where, files, source.column))
            else:
                continue
        except InputError as error:
            refusals.append(error)
            continue
        if found := list(_matched(subject, subject.layout.quantities[f"input_{name}"], source.over, series)):
            figures[name] = found
    return figures


def _stated(where: Mapping[str, Key], files: Sequence[Rows], column: str) -> dict[str, Key]:
    """A file of one sex or one year need not say which. An age is never left unsaid."""
    keys = {key for rows in files if column in rows.values for key in rows.keys}
    return {key: value for key, value in where.items() if key in keys or key in INTERVAL_KEYS}


def result_figures(
    subject: AuditedWorkbook, table: Table, rows: Rows, column: str, refusals: list[InputError]
) -> list[list[list[Figure]]]:
    """For each part of the column, such as one sex: its figures under each quantity that it could be."""
    decimals = printed_decimals(table, rows.labels.tolist(), column, rows.values[column])
    values, shown = SourceTables([rows]), SourceTables([replace(rows, values={column: decimals})])
    parts: dict[object, list[list[Figure]]] = {}
    for quantity in _called(subject, column):
        over = [_key_of(axis, rows) for axis in quantity.axes]
        words = {quantity.scope, *quantity.full_name.split("_")[1:]}
        where: dict[str, Key] = {
            key: value
            for key in rows.keys.keys() - {*over, *INTERVAL_KEYS}
            for value in (_SEXES if key == "sex" else rows.distinct(key))
            if value in words
        }
        if "" in over or any(key in rows.keys and key not in over for key in INTERVAL_KEYS):
            continue
        order = sorted(over, key=lambda key: key not in INTERVAL_KEYS)
        try:
            series, digits = (supply.take(column, order, where) for supply in (values, shown))
        except InputError as error:
            refusals.append(error)
            continue
        if found := list(_matched(subject, quantity, over, series, digits)):
            parts.setdefault(tuple(sorted(where.items())), []).append(found)
    return list(parts.values())


def _called(subject: AuditedWorkbook, column: str) -> list[Quantity]:
    """The quantities of that name; else those with that symbol; else those with that label."""
    book = subject.layout.book
    computed = [quantity for quantity in (*book.results, *book.quantities) if not isinstance(quantity, Input)]
    by_name = [q for q in computed if column in (q.full_name, q.name, q.name.removeprefix("result_"))]
    by_symbol = [q for q in computed if column in (q.shown_symbol, symbol_or_none(q.shown_symbol))]
    return by_name or by_symbol or [q for q in computed if measure_or_none(q.label.en) == column]


def _key_of(axis: Axis, rows: Rows) -> str:
    for key in (axis.name.partition("_")[0], _KEY_OF_SYMBOL.get(axis.symbol, "")):
        if key in rows.keys:
            return key
    return next((key for key in rows.keys if not set(axis.keys).isdisjoint(rows.distinct(key))), "")


def _matched(
    subject: AuditedWorkbook,
    quantity: Quantity,
    over: Sequence[str],
    series: LabelledArray,
    digits: LabelledArray | None = None,
) -> Iterator[Figure]:
    if len(over) != len(quantity.axes):
        return
    positions = [{str(key): i for i, key in enumerate(keys)} for keys in series.keys]
    for index in quantity.indices():
        keys = {key: str(axis.keys[i]) for key, axis, i in zip(over, quantity.axes, index, strict=True)}
        at = tuple(known.get(keys[key], -1) for key, known in zip(series.over, positions, strict=True))
        spot = subject.home(quantity.full_name, index)
        if -1 not in at and not np.isnan(series.values[at]) and subject.cell(spot).role != "label":
            decimals = None if digits is None or np.isnan(digits.values[at]) else int(digits.values[at])
            yield Figure(spot, float(series.values[at]), plain(series.origin(at)), decimals)
