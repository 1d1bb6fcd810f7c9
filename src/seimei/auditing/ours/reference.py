"""Another file's figures, each matched with the cell of the workbook that should equal it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from seimei.auditing.findings import Spot
from seimei.auditing.ours.audited_workbook import AuditedWorkbook
from seimei.auditing.printed_digits import printed_decimals
from seimei.errors import InputError
from seimei.inputs.labelled_array import INTERVAL_KEYS, LabelledArray
from seimei.inputs.recipe_builder import RecipeBuilder
from seimei.inputs.rows import Rows
from seimei.inputs.source_tables import SourceTables
from seimei.labels.headings import measure_or_none, symbol_or_none
from seimei.model.axes import Axis, Key
from seimei.model.quantities import Input, Quantity
from seimei.model.recipe import Recipe
from seimei.readers import Reading, Table
from seimei.readers.recorded_options import reusing_options
from seimei.templates import template_named
from seimei.text import Text, plain

_KEY_OF_SYMBOL = {"x": "age", "t": "duration", "y": "year"}
_SEXES = ("female", "male", "total")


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


def own_rows(table: Table, recipe: Recipe) -> Rows:
    """The rows for the workbook's own area, sex and year, where the file has others too."""
    rows = Rows.of(table)
    varying = {key for source in recipe.inputs.values() for key in (*source.over, *source.where)}
    for key in rows.keys.keys() & recipe.facts.keys() - varying:
        chosen = rows.keys[key].astype(str) == recipe.facts[key]
        rows = rows[chosen] if chosen.any() else rows
    return rows


def input_figures(
    audited: AuditedWorkbook, files: Sequence[Rows], refusals: list[InputError]
) -> dict[str, list[Figure]]:
    """The files' figures for each input.

    The files are prepared as a build would prepare them. If some are missing, each column is taken alone.
    """
    recipe, source_tables = audited.layout.recipe, SourceTables(files)
    builder = RecipeBuilder(source_tables, recipe.settings, recipe.printed)
    try:
        template_named(recipe.template).prepare(builder)
    except InputError:
        builder = RecipeBuilder(source_tables, recipe.settings)
    figures = {}
    for name, source in recipe.inputs.items():
        taken = builder.sources.get(name)
        try:
            if source.column and taken and (taken.column, taken.over) == (source.column, source.over):
                keys = tuple(builder.axes[axis] for axis in taken.axes)
                origin = builder.arrays[name].origin if name in builder.arrays else lambda _: ""
                array = LabelledArray(source.column, {}, source.over, keys, builder.values[name], origin)
            elif any(source.column in rows.values for rows in files):
                array = source_tables.take(
                    source.column, source.over, _stated(source.where, files, source.column)
                )
            else:
                continue
        except InputError as error:
            refusals.append(error)
            continue
        if found := list(_matched(audited, audited.layout.quantities[f"input_{name}"], source.over, array)):
            figures[name] = found
    return figures


def _stated(where: Mapping[str, Key], files: Sequence[Rows], column: str) -> dict[str, Key]:
    """The keys to look for. A file of one sex or one year need not name it, but an age must be named."""
    keys = {key for rows in files if column in rows.values for key in rows.keys}
    return {key: value for key, value in where.items() if key in keys or key in INTERVAL_KEYS}


def result_figures(
    audited: AuditedWorkbook, table: Table, rows: Rows, column: str, refusals: list[InputError]
) -> list[list[list[Figure]]]:
    """Match a column with results. Each part of it, such as one sex, gets a list for each likely quantity."""
    decimals = printed_decimals(table, rows.labels.tolist(), column, rows.values[column])
    values, shown = SourceTables([rows]), SourceTables([replace(rows, values={column: decimals})])
    parts: dict[object, list[list[Figure]]] = {}
    for quantity in _quantities_called(audited, column):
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
            array, digits = (source_tables.take(column, order, where) for source_tables in (values, shown))
        except InputError as error:
            refusals.append(error)
            continue
        if found := list(_matched(audited, quantity, over, array, digits)):
            parts.setdefault(tuple(sorted(where.items())), []).append(found)
    return list(parts.values())


def _quantities_called(audited: AuditedWorkbook, column: str) -> list[Quantity]:
    """The quantities of that name; else those with that symbol; else those with that label."""
    book = audited.layout.book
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
    audited: AuditedWorkbook,
    quantity: Quantity,
    over: Sequence[str],
    array: LabelledArray,
    digits: LabelledArray | None = None,
) -> Iterator[Figure]:
    if len(over) != len(quantity.axes):
        return
    positions = [{str(key): i for i, key in enumerate(keys)} for keys in array.keys]
    for index in quantity.indices():
        keys = {key: str(axis.keys[i]) for key, axis, i in zip(over, quantity.axes, index, strict=True)}
        at = tuple(known.get(keys[key], -1) for key, known in zip(array.over, positions, strict=True))
        spot = audited.home(quantity.full_name, index)
        if -1 not in at and not np.isnan(array.values[at]) and audited.cell(spot).role != "label":
            decimals = None if digits is None or np.isnan(digits.values[at]) else int(digits.values[at])
            yield Figure(spot, float(array.values[at]), plain(array.origin(at)), decimals)
