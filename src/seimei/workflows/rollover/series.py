"""A template with a series: the old inputs become tidy rows again, and are taken with the new years."""

from __future__ import annotations

import contextlib
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

import numpy as np

from seimei.column_names import column_words
from seimei.errors import InputError, Remedy
from seimei.inputs.adjustments.mid_year import MONTH
from seimei.inputs.rows import Rows
from seimei.inputs.source_tables import SourceTables
from seimei.model.axes import Key
from seimei.model.recipe import Recipe
from seimei.text import Text, joined, tr
from seimei.workflows.gather import Choices, PreparedInputs, gather, read_tables, rows_of, with_files
from seimei.workflows.loaded_workbook import LoadedWorkbook
from seimei.workflows.rollover.calendar import shifted
from seimei.workflows.rollover.carrying import Request, Rolled, reused_options, with_subject
from seimei.workflows.tidy import Entry, Figures, end_of, entries, figures_of, rows_from, without, years_of

_MOST_LISTED = 8


def from_files(old: LoadedWorkbook, request: Request, choices: Choices) -> Rolled:
    reading, _, _, lost = reused_options(old, request.reading)
    tables, before = read_tables(reading), _data(old)
    known, offered = years_of(before), rows_of(reading, tables)
    found = dict.fromkeys(year for rows in offered for year in rows.distinct("year"))
    last = end_of(known[-1]) or 0
    skipped = [
        y for y in found if y not in known and (end_of(y) or 0) <= last and "year" not in reading.where
    ]
    fresh = [_of_years(rows, skipped, request, known[-1]) for rows in offered]
    choices = _untitled(replace(choices, settings=with_subject(old, choices.settings, tables, reading.sheet)))
    try:
        prepared, source_tables = _merged(old, before, fresh, choices)
    except InputError as error:
        # The files may offer more than the series is made of, such as counts beside its rates.
        try:
            prepared, source_tables = _merged(
                old, before, [_like(old, before, rows) for rows in fresh], choices
            )
        except InputError:
            raise error from None
    recipe = _with_history(old, before, choices, with_files(prepared.recipe, reading, tables, source_tables))
    after = figures_of(recipe, prepared.inputs)
    carried = []
    if revised := [entry for entry, number in before.items() if after.get(entry, number) != number]:
        carried.append(
            tr(
                "Revised from the new files: {named} ({count:,} cells).",
                named=_named(revised),
                count=len(revised),
            )
        )
    if skipped:
        carried.append(
            tr("Earlier years that the series lacks are not added: {listed}.", listed=_listed(skipped))
        )
    if gone := [entry for entry in before if entry not in after]:
        lost.append(
            tr(
                "Inputs that are no longer used: {named} ({count:,} cells).",
                named=_named(gone),
                count=len(gone),
            )
        )
    return Rolled(prepared._replace(recipe=recipe), carried, lost)


def empty(old: LoadedWorkbook, request: Request, choices: Choices) -> Rolled:
    """The new year is taken as a copy of the last, so that it gets the same form, and is then emptied."""
    before = _data(old)
    ahead = _counted_ahead(old.recipe, before)
    own = {entry: number for entry, number in before.items() if entry not in ahead}
    main = {entry: number for entry, number in own.items() if "series" not in dict(entry.keys)} or own
    last, year = years_of(main)[-1], _new_year(request, years_of(own)[-1])
    if year in years_of(own):
        raise InputError(
            tr("the series has {year} already.", year=year),
            "--set year",
            remedies=[Remedy(tr("Type over it in {file}.", file=old.name))],
        )
    copies = {entry._replace(year=year): number for entry, number in main.items() if entry.year == last}
    step = (end_of(year) or 0) - (end_of(last) or 0)
    copies |= {entry._replace(year=shifted(entry.year or "", step)): n for entry, n in ahead.items()}
    copies = {entry: number for entry, number in copies.items() if entry not in before}
    choices = _untitled(replace(choices, settings=with_subject(old, choices.settings, [])))
    prepared = gather(old.template, SourceTables(_rows(old, before | copies)), choices)
    recipe = _with_history(old, before, choices, replace(prepared.recipe, options=old.recipe.options))
    inputs, new_years = {}, years_of(copies)
    for name, values in prepared.inputs.items():
        is_new = [entry.year in new_years and entry not in before for entry in entries(recipe, name)]
        # A fitted parameter keeps its value, from which the sheet's better estimates start.
        is_emptied = np.reshape(is_new, values.shape) & (not recipe.inputs[name].fitted)
        inputs[name] = np.where(is_emptied, np.nan, values)
    return Rolled(PreparedInputs(recipe, inputs))


def _counted_ahead(recipe: Recipe, figures: Figures) -> Figures:
    """Counts from after the series' last year, which only move that year's population to mid-year."""
    if MONTH.name not in recipe.settings:
        return {}
    last = end_of(recipe.axes.get("year", _own_years(figures))[-1]) or 0
    return {entry: number for entry, number in figures.items() if (end_of(entry.year or "") or 0) > last}


def _own_years(figures: Figures) -> list[Key]:
    """Without any year whose population is there only to move another year's to mid-year."""
    others = {entry: number for entry, number in figures.items() if entry.column != "population"}
    return years_of(others or figures)


def _data(old: LoadedWorkbook) -> Figures:
    data = {entry: n for entry, n in figures_of(old.recipe, old.inputs).items() if not entry.is_setting}
    if not years_of(data):
        raise InputError(
            tr("its Input sheet is empty, so there is no series to extend."),
            old.name,
            remedies=[Remedy(tr("Use seimei build."))],
        )
    return data


def _rows(old: LoadedWorkbook, figures: Figures) -> list[Rows]:
    return rows_from(figures, old.name, old.recipe.facts.get("sex"))


def _new_year(request: Request, last: Key) -> Key:
    return shifted(request.year, 0) if request.year else shifted(last, 1)


def _untitled(choices: Choices) -> Choices:
    """A series takes the years of its titles from its data."""
    return replace(choices, settings={name: v for name, v in choices.settings.items() if name != "year"})


def _of_years(rows: Rows, skipped: Collection[Key], request: Request, last: Key) -> Rows:
    """Drop the rows of skipped years. Rows that name no year are given the new one."""
    if "year" in rows.keys:
        return rows[np.array([year not in skipped for year in rows.keys["year"]], dtype=bool)]
    years = np.full(len(rows.labels), _new_year(request, last), dtype=object)
    return replace(rows, keys={"year": years, **rows.keys})


def _like(old: LoadedWorkbook, before: Figures, rows: Rows) -> Rows:
    """Only the columns that the series has, and only its sex."""
    columns, sex = {entry.column for entry in before}, old.recipe.facts.get("sex")
    rows = replace(rows, values={name: cells for name, cells in rows.values.items() if name in columns})
    return rows[rows.keys["sex"] == sex] if sex in rows.distinct("sex") else rows


def _merged(
    old: LoadedWorkbook, before: Figures, fresh: Sequence[Rows], choices: Choices
) -> tuple[PreparedInputs, SourceTables]:
    """Prepare the old figures and the new files together. Where both have a figure, the new one wins."""
    source_tables = SourceTables([*fresh, *_rows(old, without(before, fresh))])
    prepared = gather(old.template, source_tables, choices)
    years = years_of(figures_of(prepared.recipe, prepared.inputs))
    offered = [year for rows in fresh if rows.name in source_tables.taken for year in rows.distinct("year")]
    if missing := [year for year in years_of(before) if year not in years]:
        raise InputError(
            tr(
                "the new files have other columns than {file}, so {years} would be lost.",
                file=old.name,
                years=_listed(missing),
            )
        )
    if not set(offered) & set(years):
        columns = column_words(dict.fromkeys(entry.column for entry in before))
        raise InputError(
            tr(
                "nothing in the new files fits the series in {file}, which is made of {columns}.",
                file=old.name,
                columns=columns,
            )
        )
    return prepared, source_tables


def _with_history(old: LoadedWorkbook, before: Figures, choices: Choices, recipe: Recipe) -> Recipe:
    """Add the old workbook's list of files, and those of its notes that the new build does not repeat."""
    again: Collection[Text] = ()
    with contextlib.suppress(InputError):
        again = gather(old.template, SourceTables(_rows(old, before)), choices).recipe.notes
    notes = (*(note for note in old.recipe.notes if note not in again), *recipe.notes)
    files = (*old.recipe.files, *recipe.files)
    return replace(recipe, files=tuple(dict.fromkeys(files)), notes=tuple(dict.fromkeys(notes)))


def _named(cells: Sequence[Entry]) -> Text:
    columns = column_words(dict.fromkeys(entry.column for entry in cells))
    return joined(columns, _listed(years_of(dict.fromkeys(cells))), between="; ")


def _listed(years: Iterable[Key]) -> str:
    named = [str(year) for year in years]
    return ", ".join(named) if len(named) <= _MOST_LISTED else f"{named[0]} ... {named[-1]}"
