"""The files' rows, sorted into the lines of the series."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from seimei.column_names import column_word, key_word
from seimei.errors import InputError, Option, Remedy
from seimei.inputs.recipe_builder import RecipeBuilder
from seimei.inputs.rows import Rows
from seimei.inputs.source_tables import BlankTables, SourceTables
from seimei.labels.spelling import squeezed
from seimei.model.axes import Key
from seimei.model.scope import Scope
from seimei.templates.stable.equations.paper import LIFE_MOMENTS, NET_MOMENTS
from seimei.templates.stable_series.facts import COMPARED, MAIN, SERIES, line_of, series_of, year_of
from seimei.text import tr

YEARLY = (*NET_MOMENTS, *LIFE_MOMENTS, *COMPARED)
"""The columns with one value a year."""
_SERIES_WORDS = {word: series for series, label in SERIES.items() if series != MAIN for word in label}


def by_line(
    builder: RecipeBuilder, columns: Collection[str], periods: Mapping[str, Key]
) -> dict[Scope, SourceTables]:
    """Each line's rows, in order, from the files that have any of these columns.

    `periods` gives the period of each series that is pooled. Its years make one line.
    """
    files = builder.files
    if isinstance(files, BlankTables):
        return {line_of(year): BlankTables(files.ages, [], files.keys) for year in files.keys["year"]}
    tables: dict[Scope, list[Rows]] = {}
    for rows in files.tables:
        if rows.values.keys() & set(columns):
            for line, part in _parts(rows, periods):
                tables.setdefault(line, []).append(_without_single_years(builder, part, year_of(line)))
    order = sorted(tables, key=lambda line: (str(year_of(line)), list(SERIES).index(series_of(line))))
    return {line: SourceTables(tables[line]) for line in order}


def _series_by_row(rows: Rows) -> list[str]:
    """Any other word in `series` means the main series. It stays a key, so that two such are not mixed."""
    named = {word: _SERIES_WORDS.get(squeezed(word), MAIN) for word in rows.distinct("series")}
    return [named[word] for word in rows.keys["series"]] if named else [MAIN] * len(rows.labels)


def _parts(rows: Rows, periods: Mapping[str, Key]) -> Iterator[tuple[Scope, Rows]]:
    if "year" not in rows.keys:
        remedy = Remedy(tr("Name one."), Option("--column", "year", "HEADING"))
        raise InputError(tr("there is no {key} column.", key=key_word("year")), rows.name, remedies=[remedy])
    numbers: dict[Scope, list[int]] = {}
    for number, (year, series) in enumerate(
        zip(rows.keys["year"].tolist(), _series_by_row(rows), strict=True)
    ):
        is_pooled = series in periods and _is_within(year, periods[series])
        numbers.setdefault(line_of(periods[series] if is_pooled else year, series), []).append(number)
    for line, chosen in numbers.items():
        yield line, rows[np.array(chosen)]


def _is_within(year: Key, period: Key) -> bool:
    return str(period)[:4] <= str(year)[:4] and str(year)[-4:] <= str(period)[-4:]


def _without_single_years(builder: RecipeBuilder, rows: Rows, period: Key) -> Rows:
    """One year's moments or crude rates are not those of a pooled period, so they are blanked and noted."""
    is_part, values = rows.keys["year"] != period, dict(rows.values)
    for column in YEARLY:
        if column in values and not np.isnan(values[column][is_part]).all():
            note = tr("{column}: the figures for single years within {period} are not used.")
            builder.note(note.format(column=column_word(column), period=period))
            values[column] = np.where(is_part, np.nan, values[column])
    return replace(rows, values=values)


def _single_years(files: SourceTables, series: str) -> Iterator[Rows]:
    """The rows of one series that are for a year, and not for a period."""
    for rows in files.tables:
        if "year" in rows.keys:
            lines = zip(rows.keys["year"].tolist(), _series_by_row(rows), strict=True)
            yield rows[np.array([isinstance(year, int) and own == series for year, own in lines], dtype=bool)]


def years_with_events(files: SourceTables, series: str) -> SourceTables:
    """The rows by age of one series, from its first year with deaths or births to its last."""
    by_age = (
        replace(rows, values={name: cells for name, cells in rows.values.items() if name not in YEARLY})
        for rows in _single_years(files, series)
    )
    dated = SourceTables(list(by_age))
    years = [int(year) for column in ("deaths", "births") for year in dated.distinct("year", column)]
    return dated.of_years(range(min(years), max(years) + 1) if years else ())


def other_populations(files: SourceTables, line: Scope) -> Iterator[Rows]:
    """The population of a line's series in the years outside that line."""
    for rows in _single_years(files, series_of(line)):
        if "population" in rows.values:
            outside = np.array(
                [not _is_within(year, year_of(line)) for year in rows.keys["year"]], dtype=bool
            )
            yield replace(rows, values={"population": rows.values["population"]})[outside]


def taken_for_main(files: SourceTables) -> list[Key]:
    """The words in `series` that name no series of ours, such as a misspelt `reference`."""
    words = dict.fromkeys(word for rows in files.tables for word in rows.distinct("series"))
    return [word for word in words if word and squeezed(word) not in (MAIN, *_SERIES_WORDS)]


def without_ages(lines: Sequence[SourceTables], column: str) -> list[Rows]:
    """These lines' rows for a column with one value a year, which a file may repeat at each age."""
    tables = []
    for rows in (rows for files in lines for rows in files.tables if column in rows.values):
        keys = {key: cells for key, cells in rows.keys.items() if key != "age"}
        first: dict[tuple[Key, ...], int] = {}
        for number, cells in enumerate(zip(*keys.values(), rows.values[column].tolist(), strict=True)):
            if not np.isnan(cells[-1]):
                first.setdefault(cells, number)
        if first:
            tables.append(replace(rows, keys=keys)[np.array(list(first.values()))])
    return tables
