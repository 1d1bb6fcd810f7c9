"""The four things that the template can be about, and which of them the files are for."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from seimei.engine.intervals import OPEN
from seimei.errors import InputError
from seimei.inputs.recipe_builder import RecipeBuilder
from seimei.inputs.source_tables import Rows, SourceTables
from seimei.labels.ages import age_or_none
from seimei.labels.years import year_or_none
from seimei.model.book import Book
from seimei.model.recipe import Inputs, Recipe
from seimei.templates.template import EngineValues
from seimei.templates.tempo import (
    event_inputs,
    fertility,
    growth,
    marriage,
    mortality,
    mortality_inputs,
    mortality_pages,
)
from seimei.text import tr


class Subject(NamedTuple):
    forms: Mapping[str, Sequence[str]]
    """The columns of each form of input, in order of preference."""
    settings_for: Callable[[str], set[str]]
    take: Callable[[RecipeBuilder, str], None]
    declare: Callable[[Recipe], Book]
    engine: Callable[[Recipe, Inputs], EngineValues]


SUBJECTS = {
    "mortality": Subject(
        mortality_inputs.FORMS,
        mortality_inputs.settings_for,
        mortality_inputs.take,
        mortality_pages.declare,
        mortality.engine,
    ),
    "marriage": Subject(
        event_inputs.MARRIAGE_FORMS,
        event_inputs.settings_for,
        event_inputs.take_marriage,
        marriage.declare,
        marriage.engine,
    ),
    "fertility": Subject(
        event_inputs.FERTILITY_FORMS,
        event_inputs.settings_for,
        event_inputs.take_fertility,
        fertility.declare,
        fertility.engine,
    ),
    "growth": Subject(growth.FORMS, lambda _: set(), growth.take, growth.declare, growth.engine),
}
FORMS = {form: columns for subject in SUBJECTS.values() for form, columns in subject.forms.items()}
_OF_SOME_FORMS = ("before", "last_age", "conversion", "form", "upper_age")


def take(builder: RecipeBuilder) -> None:
    _date_the_files(builder)
    subject, form = _choose(builder)
    allowed = SUBJECTS[subject].settings_for(form)
    if unused := [name for name in _OF_SOME_FORMS if name in builder.settings and name not in allowed]:
        raise InputError(
            f"it has no meaning for {subject} given as {form}. Leave it out.", f"--set {unused[0]}"
        )
    builder.facts |= {"subject": subject, "given": form}
    for column in FORMS[form]:
        _level_the_top(builder, column)
    SUBJECTS[subject].take(builder, form)
    years = builder.axes["year"]
    if "year" in builder.settings and len(years) > 1:
        builder.facts["year"] = f"{years[0]}-{years[-1]}"


def _date_the_files(builder: RecipeBuilder) -> None:
    """A file with no year of its own is for the year that was set."""
    year, files = year_or_none(builder.settings.get("year", "")), builder.files
    if year is not None:
        files.tables = [
            replace(rows, keys={"year": np.full(len(rows.labels), year, dtype=object), **rows.keys})
            for rows in files.tables
        ]


def _level_the_top(builder: RecipeBuilder, column: str) -> None:
    """Early years may end at 80+ and later ones at 85+. Only the ages that all of them have are kept."""
    files = builder.files
    ages = [age for age in map(age_or_none, files.distinct("age", column)) if age]
    top = min((age.lower for age in ages if age.upper == OPEN), default=OPEN)
    if sum(age.lower >= top for age in ages) < 2:
        return

    def below(rows: Rows) -> Rows:
        older = [label for label in rows.distinct("age") if (age := age_or_none(label)) and age.lower >= top]
        return rows[~np.isin(rows.keys["age"], older)] if older and column in rows.values else rows

    files.tables = list(map(below, files.tables))
    builder.note(
        tr(
            "{column}: ages from {top:g} are left out, since they are not grouped alike throughout.",
            column=column,
            top=top,
        )
    )


def _fits(files: SourceTables, subject: str, form: str) -> bool:
    """Where two forms have the same columns, their keys tell them apart."""
    if files.blank:
        return True
    if form == "statuses":
        return files.has("population", {"status": "never_married"})
    return (subject, form) != ("marriage", "means") or not files.distinct("order", "never")


def _choose(builder: RecipeBuilder) -> tuple[str, str]:
    files, subject, form = builder.files, builder.settings.get("subject"), builder.settings.get("given")
    wanted = [
        (name, own)
        for name, one in SUBJECTS.items()
        for own in one.forms
        if subject in (None, name) and form in (None, own)
    ]
    if not wanted:
        raise InputError(
            f"{subject} is given as one of: {', '.join(SUBJECTS[str(subject)].forms)}.", "--set given"
        )
    fitting = [pair for pair in wanted if _fits(files, *pair)] or wanted
    form = files.choose({own: FORMS[own] for _, own in fitting}, None)
    return next(pair for pair in fitting if pair[1] == form)


def declare(recipe: Recipe) -> Book:
    return SUBJECTS[recipe.facts["subject"]].declare(recipe)


def engine(recipe: Recipe, inputs: Inputs) -> EngineValues:
    return SUBJECTS[recipe.facts["subject"]].engine(recipe, inputs)
