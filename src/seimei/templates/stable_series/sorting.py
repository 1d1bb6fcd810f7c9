"""The files' rows, sorted by year and series."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

import numpy as np

from seimei.errors import InputError
from seimei.inputs.source_tables import BlankTables, Rows, SourceTables
from seimei.labels.spelling import squeezed
from seimei.model.axes import Key
from seimei.templates.stable_series.years import MAIN, SERIES, Year

_WORDS = {word: name for name, label in SERIES.items() if name != MAIN for word in label}


def by_line(files: SourceTables, columns: Collection[str]) -> dict[Year, SourceTables]:
    """A supply for each year of each series, in order, from the files that have any of these columns."""
    if isinstance(files, BlankTables):
        return {Year(year): BlankTables(files.ages, [], files.keys) for year in files.keys["year"]}
    tables: dict[Year, list[Rows]] = {}
    for rows in files.tables:
        if rows.values.keys() & set(columns):
            for year, part in _parts(rows):
                tables.setdefault(year, []).append(part)
    order = sorted(tables, key=lambda year: (str(year.year), list(SERIES).index(year.series)))
    return {year: SourceTables(tables[year]) for year in order}


def _parts(rows: Rows) -> Iterator[tuple[Year, Rows]]:
    """Any other word in `series` is the main series. It stays a key, so that two such are not mixed."""
    if "year" not in rows.keys:
        raise InputError("there is no year column. Name one with --column year=HEADING.", rows.name)
    named = {word: _WORDS.get(squeezed(word), MAIN) for word in rows.distinct("series")}
    series = [named[word] for word in rows.keys["series"]] if named else [MAIN] * len(rows.labels)
    numbers: dict[Year, list[int]] = {}
    for number, line in enumerate(zip(rows.keys["year"].tolist(), series, strict=True)):
        numbers.setdefault(Year(*line), []).append(number)
    for year, chosen in numbers.items():
        yield year, rows[np.array(chosen)]


def taken_for_main(files: SourceTables) -> list[Key]:
    """The words in `series` that name no series of ours, such as a misspelt `reference`."""
    words = dict.fromkeys(word for rows in files.tables for word in rows.distinct("series"))
    return [word for word in words if word and squeezed(word) not in (MAIN, *_WORDS)]


def stacked(supplies: Sequence[SourceTables], column: str) -> SourceTables:
    """These years' rows as one supply, for a column with one value a year. It may be repeated at each age."""
    tables = []
    for rows in (rows for files in supplies for rows in files.tables if column in rows.values):
        keys = {key: cells for key, cells in rows.keys.items() if key != "age"}
        lines = zip(*keys.values(), rows.values[column].tolist(), strict=True)
        first: dict[tuple[Key, ...], int] = {}
        for number, line in enumerate(lines):
            if not np.isnan(line[-1]):
                first.setdefault(line, number)
        if first:
            tables.append(replace(rows, keys=keys)[np.array(list(first.values()))])
    return SourceTables(tables)
