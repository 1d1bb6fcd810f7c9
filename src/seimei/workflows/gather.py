"""From the user's files and options to a recipe and its input values."""

from __future__ import annotations

import functools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from seimei.column_names import column_word, columns_to_type, spelt_in_english
from seimei.engine.arrays import Floats, choice
from seimei.errors import InputError, Option, Remedy
from seimei.files import NamedBytes
from seimei.inputs.labelled_array import LabelledArray
from seimei.inputs.open_choices import with_every_choice
from seimei.inputs.recipe_builder import RecipeBuilder
from seimei.inputs.rows import Rows
from seimei.inputs.source_tables import SourceTables
from seimei.labels.areas import is_whole
from seimei.labels.headings import possible_measures
from seimei.labels.names import label_word
from seimei.model.quantities import decimals_needed
from seimei.model.recipe import FLAVOURS, ROUNDINGS, Recipe
from seimei.plausibility.arguments import contradicts
from seimei.printed import INPUTS
from seimei.readers import Reading
from seimei.readers.recorded_options import options_to_record
from seimei.readers.table import Table
from seimei.templates import template_named
from seimei.templates.template import Demo, Template
from seimei.text import (
    COMMA,
    LANGUAGES,
    Text,
    clean,
    joined,
    tr,
)
from seimei.workflows.childs_sex import for_all_births, has_all_births

_SEX_SETTING = "--set sex"


@dataclass(frozen=True)
class Choices:
    """How the user wants the workbook made."""

    settings: Mapping[str, str] = field(default_factory=dict)
    flavour: str = "formulas"
    rounding: str = "full"
    lang: str = "both"


class PreparedInputs(NamedTuple):
    recipe: Recipe
    inputs: dict[str, Floats]
    series: Mapping[str, LabelledArray] = {}
    """Where each input came from, for messages."""


def read_tables(reading: Reading, checked: bool = True) -> list[Table]:
    """Every file, with the options that apply to it. An option that applies to none is refused."""
    tables = reading.tables(checked=checked)
    reading.refuse_unused(tables)
    for name, heading in reading.columns.items():
        _refuse_contradiction(heading, name, "--column")
    return tables


def read_for(
    template: Template, reading: Reading, choices: Choices, checked: bool = True
) -> tuple[Reading, list[Table]]:
    """As `read_tables`, with any option that the template needs added to the reading."""
    tables = read_tables(reading, checked)
    fitted = for_all_births(template, checked_choices(template, choices).settings, reading, tables)
    return fitted, tables if fitted is reading else read_tables(fitted, checked)


def _refuse_contradiction(heading: str, use: str, flag: str) -> None:
    if contradicts(possible_measures(heading), use.removeprefix("reference_")):
        cause = tr(
            "the column is headed {heading!r}, but is used as {use}.", heading=heading, use=column_word(use)
        )
        remedy = Remedy(tr("Choose the right column, or correct its heading in the file."))
        raise InputError(cause, f"{flag} {use}", remedies=[remedy], kind="heading_contradicts_use")


def rows_of(reading: Reading, tables: Sequence[Table], with_keys: bool = True) -> list[Rows]:
    """The tables as a template takes them. A column that `--input` names comes from that file alone."""
    every = [Rows.of(table, with_keys) for table in tables]
    rows = [
        replace(one, values={name: cells for name, cells in one.values.items() if name not in reading.inputs})
        for one in every[: len(reading.files)]
    ]
    return rows + [
        _as_input(name, one) for name, one in zip(reading.inputs, every[len(reading.files) :], strict=True)
    ]


def _as_input(name: str, rows: Rows) -> Rows:
    """Take the column of `--input NAME=FILE` from its file.

    It is the column called NAME, else the one that NAME ends with (qx for reference_qx), else the only one.
    """
    fitting = (
        [name]
        if name in rows.values
        else [c for c in rows.values if name.endswith(f"_{c}")] or list(rows.values)
    )
    if len(fitting) != 1:
        raise InputError(
            tr("it has {columns}.", columns=columns_to_type(rows.values)),
            rows.name,
            remedies=[
                Remedy(tr("Choose one column."), Option("--column", name, "HEADING", list(rows.values)))
            ],
        )
    [column] = fitting
    _refuse_contradiction((column == "mx" and rows.stated.read_as_mx) or column, name, "--input")
    return replace(rows, values={name: rows.values[column]}, origin=lambda row, _: rows.origin(row, column))


def gather_files(template: Template, reading: Reading, choices: Choices) -> PreparedInputs:
    reading, tables = read_for(template, reading, choices)
    rows = rows_of(reading, tables)
    source_tables = SourceTables(rows)
    try:
        prepared = gather(template, source_tables, choices)
    except InputError as error:
        raise with_every_choice(
            error, rows, lambda own: gather(template, SourceTables(own), choices)
        ) from None
    recipe = with_files(prepared.recipe, reading, tables, source_tables)
    paper = next((name for name in template.papers if _is_papers(template, name, prepared)), None)
    return prepared._replace(
        recipe=replace(recipe, facts={**recipe.facts, "paper": paper}) if paper else recipe
    )


def gather_bundled(
    template: Template, source: Demo, flavour: str = "formulas", rounding: str = "full", lang: str = "both"
) -> PreparedInputs:
    return gather_files(template, _bundled(source), Choices(source.settings, flavour, rounding, lang))


def _bundled(source: Demo) -> Reading:
    return Reading([NamedBytes.from_path(INPUTS / name) for name in source.files], where=source.where)


@functools.cache
def _paper_inputs(template: str, paper: str) -> dict[str, Floats]:
    source = template_named(template).papers[paper]
    source_tables = SourceTables([Rows.of(table) for table in read_tables(_bundled(source))])
    return gather(template_named(template), source_tables, Choices(source.settings)).inputs


def _is_papers(template: Template, paper: str, prepared: PreparedInputs) -> bool:
    """Whether the numbers are the paper's own, whatever file they came in."""
    return all(
        np.array_equal(prepared.inputs.get(name, ()), numbers)
        for name, numbers in _paper_inputs(template.name, paper).items()
        if numbers.ndim
    )


def with_files(
    recipe: Recipe, reading: Reading, tables: Sequence[Table], source_tables: SourceTables
) -> Recipe:
    """Record the files, and what their readers did to the numbers."""
    _refuse_another_areas_name(recipe, tables, source_tables)
    notes = [joined(table.name, note, between=": ") for table in tables for note in table.adjustments]
    notes += [
        tr("Nothing in {name} is used.", name=table.name)
        for table in tables
        if table.name not in source_tables.taken
    ]
    notes += [
        tr("In {name} the sex is the child's, so the births of both sexes are used.", name=table.name)
        for table in tables
        if has_all_births(table) and table.name in source_tables.taken
    ]
    warnings = [joined(table.name, warning, between=": ") for table in tables for warning in table.warnings]
    return replace(
        recipe,
        warnings=tuple(Text(*map(clean, one)) for one in dict.fromkeys((*warnings, *recipe.warnings))),
        options={name: clean(value) for name, value in options_to_record(reading, tables).items()},
        files=tuple(dict.fromkeys((clean(table.name), table.sha256) for table in tables)),
        notes=tuple(Text(*map(clean, note)) for note in dict.fromkeys((*notes, *recipe.notes))),
    )


def _refuse_another_areas_name(recipe: Recipe, tables: Sequence[Table], source_tables: SourceTables) -> None:
    """The titles may give an area any name but that of another area in the files."""
    named, taken = recipe.settings.get("area"), list(source_tables.described.get("area", ()))
    if named is None or len(taken) != 1 or named == str(taken[0]):
        return
    if any("area" in table.labels and named in table.labels["area"].names for table in tables):
        cause = tr(
            "the titles would name {named}, but the figures are those of {taken}.",
            named=named,
            taken=taken[0],
        )
        remedy = Remedy(tr("Name the area whose figures they are."), Option("--set", "area", taken[0]))
        raise InputError(cause, "--set area", remedies=[remedy])


def checked_choices(template: Template, choices: Choices) -> Choices:
    """Refuse a choice that the template does not have, and give the rest their standard spelling."""
    flavour = choice(choices.flavour, "--flavour", FLAVOURS)
    rounding = choice(choices.rounding, "--rounding", ROUNDINGS)
    if flavour == "addin" and rounding == "printed":
        raise InputError(
            tr("worksheet functions do not round along the way."),
            "--rounding",
            remedies=[Remedy(tr("Use plain formulas."), Option("--flavour", value="formulas"))],
        )
    settings = {name: clean(value) for name, value in template.checked(choices.settings).items()}
    return Choices(settings, flavour, rounding, choice(choices.lang, "--lang", LANGUAGES))


def gather(template: Template, source_tables: SourceTables, choices: Choices) -> PreparedInputs:
    choices = checked_choices(template, choices)
    builder = RecipeBuilder(source_tables, choices.settings, choices.rounding == "printed")
    template.prepare(builder)
    _describe(builder)
    sources = {
        name: source
        if source.fitted
        else source._replace(decimals=None if source_tables.blank else decimals_needed(builder.values[name]))
        for name, source in builder.sources.items()
    }
    recipe = Recipe(
        template.name,
        template.revision,
        choices.flavour,
        choices.rounding,
        choices.lang,
        choices.settings,
        builder.facts,
        builder.axes,
        sources,
        notes=tuple(builder.notes),
        warnings=tuple(builder.warnings),
    )
    values = builder.values if source_tables.blank else template.refitted(recipe, builder.values)
    return PreparedInputs(recipe, values, builder.arrays)


def _source_word(source: str) -> Text:
    """The column, or the setting, that says whom the inputs are for."""
    if source == _SEX_SETTING:
        return spelt_in_english(tr("The setting for the sex"), source)
    return column_word(source)


def _describe(builder: RecipeBuilder) -> None:
    """Find the area, sex and year for the titles. Inputs of two sexes are refused; other clashes noted."""
    for key in ("area", "sex", "year"):
        found = dict(builder.files.described.get(key, {}))
        if key == "sex" and "sex" in builder.settings:
            found.setdefault(builder.settings["sex"], _SEX_SETTING)
        stated = (
            tr("{column} is for {value}", column=_source_word(column), value=label_word(key, value))
            for value, column in found.items()
        )
        listed = joined(*stated, between=COMMA)
        if len(found) > 1 and key == "sex":
            raise InputError(tr("the inputs are not for the same sex: {listed}.", listed=listed))
        if len(found) > 1 and key == "area" and not all(map(is_whole, found)):
            builder.note(tr("The inputs differ in area: {listed}.", listed=listed))
        if len(found) > 1 and key == "year":
            builder.note(tr("The inputs differ in year: {listed}.", listed=listed))
        value = builder.settings.get(key, next(iter(found), None))
        if value is not None:
            builder.facts.setdefault(key, clean(str(value)))
