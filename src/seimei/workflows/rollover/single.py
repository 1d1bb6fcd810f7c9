"""A template for one year: the new data take the place of the old."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from seimei.column_names import column_words
from seimei.engine.arrays import choice
from seimei.errors import InputError, Remedy
from seimei.inputs.source_tables import SourceTables
from seimei.model.recipe import FLAVOURS, Recipe
from seimei.readers import Reading
from seimei.readers.recorded_options import with_file_option
from seimei.readers.table import UNKNOWN
from seimei.text import LANGUAGES, Text, clean, tr
from seimei.workflows.gather import (
    Choices,
    PreparedInputs,
    gather,
    gather_files,
    read_tables,
    rows_of,
    with_files,
)
from seimei.workflows.loaded_workbook import LoadedWorkbook
from seimei.workflows.rollover.calendar import (
    Move,
    own_year,
    shifted,
    standing,
    step_to_files,
)
from seimei.workflows.rollover.carrying import Request, Rolled, reused_options, with_subject
from seimei.workflows.tidy import end_of, figures_of, rows_from, without, years_of

_AS_BEFORE = tr("The groups of the inputs, and any pooling of them, are as in the previous workbook.")


class NewYear(NamedTuple):
    """The old workbook's reading options and settings, moved on to the year of the new files."""

    reading: Reading
    settings: Callable[[bool], dict[str, str]]
    """With True, they set `year` for the titles too."""
    is_in_files: bool
    """Whether any of the files names a year."""
    lost: list[Text]


def moved_on(old: LoadedWorkbook, request: Request, choices: Choices) -> NewYear:
    reading, tables, file_years, lost = reused_options(old, request.reading)
    chosen = old.recipe.options.get("where.year")
    year = chosen or own_year(old.recipe)
    last, step = end_of(year), _asked_step(old, request)
    if step is None:
        # A file with a year of its own, such as a census, does not show which year the workbook is for.
        dated = [
            table
            for position, table in enumerate(tables)
            if table.distinct("year")
            and position not in file_years
            and "year" not in reading.own_where(position)
        ]
        step = 1 if last is None else step_to_files(last, dated or tables)
    most = max(len(table.distinct("year")) for table in tables)
    takes_one = not years_of(figures_of(old.recipe, old.inputs))
    if "year" not in reading.where and last and most > 1 and (chosen or takes_one):
        reading = replace(reading, where={**reading.where, "year": str(shifted(year, step))})
    settings, move = with_subject(old, choices.settings, tables, reading.sheet), Move(old.recipe, step)
    for position, option in file_years.items():
        # Until the next census is in the file, the last one serves.
        held = set(map(end_of, tables[position].distinct("year")))
        if years := [one for one in (move.file_year(option), option.value) if end_of(one) in held]:
            reading = with_file_option(reading, position, option.key, str(years[0]))
    return NewYear(reading, partial(_settings, old, request, settings, move), most > 0, lost)


def from_files(old: LoadedWorkbook, request: Request, choices: Choices) -> Rolled:
    reading, settings, is_in_files, lost = moved_on(old, request, choices)

    def taken(titled: bool) -> tuple[PreparedInputs, list[Text]]:
        chosen = replace(choices, settings=settings(titled))
        return _with_standing(old, reading, chosen)

    try:
        prepared, carried = taken(titled=not is_in_files)
    except InputError as error:
        # A template that picks its own year out of several may need the year of the titles to tell which.
        try:
            prepared, carried = taken(titled=True)
        except InputError:
            raise error from None
    gone = ", ".join(
        name
        for name, source in old.recipe.inputs.items()
        if source.column and name not in prepared.inputs and UNKNOWN not in source.where.values()
    )
    if gone:
        lost.append(tr("Inputs that this workbook does without: {gone}.", gone=gone))
    return Rolled(prepared, carried, lost)


def _with_standing(
    old: LoadedWorkbook, reading: Reading, choices: Choices
) -> tuple[PreparedInputs, list[Text]]:
    """Prepare the new files. A standard or a base year that they lack is taken from the old workbook."""
    names = standing(old.recipe)
    try:
        prepared = gather_files(old.template, reading, choices)
        if all(name in prepared.inputs for name in names):
            return prepared, []
    except InputError:
        if not names:
            raise
    tables = read_tables(reading)
    fresh = rows_of(reading, tables)
    held = replace(old.recipe, inputs={name: old.recipe.inputs[name] for name in names})
    kept = without(figures_of(held, old.inputs), fresh)
    source_tables = SourceTables([*fresh, *rows_from(kept, old.name, old.recipe.facts.get("sex"))])
    prepared = gather(old.template, source_tables, choices)
    if source_tables.taken == {old.name}:
        raise InputError(
            tr(
                "nothing in the new files can be used with the inputs that are kept from {name}.",
                name=old.name,
            ),
            remedies=[Remedy(tr("Give this year's figures in the same form as last year's."))],
        )
    recipe = with_files(prepared.recipe, reading, tables, source_tables)
    return prepared._replace(recipe=recipe), _kept(names if old.name in source_tables.taken else [])


def _kept(names: list[str]) -> list[Text]:
    return [tr("Inputs kept: {listed}", listed=column_words(names))] if names else []


def empty(old: LoadedWorkbook, request: Request, choices: Choices) -> Rolled:
    """The old workbook's own form, with nothing in it but the settings, and any standard or base year."""
    step = _asked_step(old, request)
    move = Move(old.recipe, 1 if step is None else step)
    chosen = old.template.checked(_settings(old, request, choices.settings, move, titled=True))
    settings, recipe = {name: clean(value) for name, value in chosen.items()}, move.recipe()
    kept, cells = standing(old.recipe), old.setting_cells()
    inputs = {
        name: np.full_like(old.inputs[name], np.nan)
        if source.column and name not in kept
        else old.inputs[name]
        for name, source in recipe.inputs.items()
    }
    for name in (*request.settings, *request.unset):
        if name in settings and name in cells:
            inputs |= {cell: np.full_like(inputs[cell], float(settings[name])) for cell in cells[name]}
        elif name not in ("area", "year", "source", "title", "table_number"):
            raise _needs_files(f"--unset {name}" if name in request.unset else f"--set {name}")
    if choices.rounding != recipe.rounding or (choices.flavour != recipe.flavour and recipe.printed):
        raise _needs_files("--rounding" if request.rounding else "--flavour")
    facts = {
        name: value for name, value in recipe.facts.items() if name not in ("paper", "year", *request.unset)
    }
    recipe = replace(
        recipe,
        flavour=choice(choices.flavour, "--flavour", FLAVOURS),
        lang=choice(choices.lang, "--lang", LANGUAGES),
        settings=settings,
        facts=facts | {name: settings[name] for name in ("area", "year") if name in settings},
        # As in an empty template, a setting with no decimals of its own is there to be typed over.
        inputs={
            name: one._replace(decimals=None) if one.is_setting else one
            for name, one in recipe.inputs.items()
        },
        files=(),
        notes=(_AS_BEFORE,) if recipe.notes else (),
        version=Recipe.version,
    )
    return Rolled(PreparedInputs(recipe, inputs), _kept(kept))


def _needs_files(option: str) -> InputError:
    return InputError(
        tr("it changes the workbook's form."),
        option,
        remedies=[Remedy(tr("Give data files too, or use seimei new."))],
    )


def _asked_step(old: LoadedWorkbook, request: Request) -> int | None:
    """How many years on the user's own `--where year` or `--set year` is."""
    year = own_year(old.recipe)
    before = old.recipe.options.get("where.year", year) if "year" in request.reading.where else year
    now, then = end_of(request.year or ""), end_of(before)
    return None if now is None or then is None else now - then


def _settings(
    old: LoadedWorkbook, request: Request, settings: Mapping[str, str], move: Move, titled: bool
) -> dict[str, str]:
    """Move on the settings that name the workbook's year. With `titled`, set `year` for the titles too."""
    numbers = {setting.name for setting in old.template.settings if setting.number}
    moved = {
        name: value if name in (*numbers, *request.settings) else move.text(value)
        for name, value in settings.items()
        if name != "year" or name in request.settings
    }
    year = old.recipe.facts.get("year", "")
    if end_of(year) and (titled or "year" in settings):
        moved.setdefault("year", str(shifted(year, move.step)))
    return moved
