"""The lines of the series, and what a recipe says about each.

A line is one year, or one period, of one series. It is a `Scope`, with ages and forms of input of its own.
"""

from __future__ import annotations

import functools
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import TypeVar

from seimei.errors import InputError, Remedy
from seimei.inputs.adjustments.mid_year import MONTH
from seimei.model.axes import YEAR, Axis, Key, axis_from, axis_of, key_text
from seimei.model.facts import Facts
from seimei.model.recipe import Recipe
from seimei.model.scope import Scope
from seimei.templates.shared.captions import year_text
from seimei.templates.stable.equations.paper import GRR
from seimei.templates.stable.facts import FertilityFacts, covers_all_ages
from seimei.text import COMMA, SENTENCE_GAP, Text, joined, plain, tr

MAIN, REFERENCE, MODEL, PATTERN = "main", "reference", "model", "pattern"
SERIES = {MAIN: plain(""), REFERENCE: tr("reference"), MODEL: tr("model"), PATTERN: tr("pattern")}
COMPARED = {
    "crude_birth_rate": tr("Crude birth rate of females"),
    "crude_death_rate": tr("Crude death rate of females"),
    "tfr": tr("Total fertility"),
    "grr": GRR,
}
"""The optional columns with one value a year, which stand beside the intrinsic rates."""

ALL_YEARS = Scope("year")
"""Of the quantities that run over the lines: `r_year`, beside one line's `r_1960`."""
ALL_MODELS = Scope(MODEL)
"""Likewise for the models."""
MODELS = MODEL_1, MODEL_2, MODEL_3 = tuple(
    Scope(f"model_{number}", tr("Model {roman}", roman=roman))
    for number, roman in enumerate(("I", "II", "III"), 1)
)
AGE_PATTERN = Scope(PATTERN, SERIES[PATTERN])
"""The fertility that Models II and III scale."""
SCALED = {MODEL_2: ("nrr", "R0"), MODEL_3: ("grr", "GRR")}
"""The measure by which each is scaled, and the quantity that holds that measure."""
Value = TypeVar("Value")


@dataclass(frozen=True)
class LineFacts(FertilityFacts):
    """Of one line. A form of input is empty if the line has moments instead, or nothing."""

    fertility_given: str = ""
    given: str = ""
    """The form of its mortality."""
    actual: str = ""
    """`population`, if it has the actual women by age as counts."""
    years_averaged: int = 0
    """Where those counts are pooled or moved, the number of years whose mean is the actual population."""


@dataclass(frozen=True)
class ModelFacts(Facts):
    """The keys of the lines from which the models are made. All are empty if there are no models."""

    model: str = ""
    """Model I's fertility."""
    pattern: str = ""
    """The age pattern of Models II and III."""
    model_life: str = ""
    """The life table of all three."""


def line_of(year: Key, series: str = MAIN) -> Scope:
    """`year` may be a period such as 2017-2019."""
    return line_keyed(year if series == MAIN else f"{year} {series}")


@functools.lru_cache(maxsize=1024)
def line_keyed(key: Key) -> Scope:
    """The line with a key such as 1960, "2017-2019" or "1960 reference"."""
    year, _, series = str(key).partition(" ")
    where: dict[str, Key] = {"year": int(year) if year.isdigit() else year}
    if series:
        where["series"] = series
    label = joined(year_text(year), SERIES[series or MAIN], between=SENTENCE_GAP)
    return Scope(str(key).replace("-", "to").replace(" ", "_"), label, where)


def year_of(line: Scope) -> Key:
    return line.where["year"]


def series_of(line: Scope) -> str:
    return str(line.where.get("series", MAIN))


def key_of(line: Scope) -> Key:
    return year_of(line) if series_of(line) == MAIN else f"{year_of(line)} {series_of(line)}"


def heading_of(line: Scope, lang: str) -> Text:
    """As a table heads a row or a column: the year, its era in brackets, and a star for a reference."""
    year = year_of(line)
    era, has_era, _ = year_text(year).ja.partition("年（")
    heading = f"{year} ({era})" if has_era and lang != "en" else str(year)
    return plain(heading if series_of(line) == MAIN else f"{heading}*")


def lines_of(recipe: Recipe) -> list[Scope]:
    return [line_keyed(key) for key in recipe.axes["year_line"]]


def latest(lines: Sequence[Scope]) -> Scope:
    """The last line of the main series, which the headline results describe."""
    return ([line for line in lines if series_of(line) == MAIN] or lines)[-1]


def line_axis(recipe: Recipe, name: str, lines: Sequence[Scope]) -> Axis:
    """Named `year_line` where it has every line, so that such quantities share their tables."""
    headings = {key_of(line): heading_of(line, recipe.lang) for line in lines}
    keys = tuple(headings)
    return Axis("year_line" if keys == recipe.axes["year_line"] else name, "y", YEAR, keys, headings)


def every_line(recipe: Recipe) -> Axis:
    return line_axis(recipe, "year_line", lines_of(recipe))


def entries_of(line: Scope, named: Mapping[str, Value]) -> dict[str, Value]:
    """A line's own entries, under the names that `stable` gives them."""
    ending = f"_{line.suffix}"
    return {name.removesuffix(ending): value for name, value in named.items() if name.endswith(ending)}


def shared_inputs(recipe: Recipe, line: Scope) -> list[str]:
    """The settings that this line reads from cells which every line shares."""
    names = ["radix", MONTH.name]
    if LineFacts.of(recipe, line).counts_sons:
        names.append("girl_share")
    return [name for name in names if name in recipe.inputs and line.name(name) not in recipe.inputs]


def recipe_of(recipe: Recipe, line: Scope) -> Recipe:
    """A line's part of the recipe, as `stable` would have it."""
    inputs = {name: recipe.inputs[name] for name in shared_inputs(recipe, line)}
    for name, source in entries_of(line, recipe.inputs).items():
        inputs[name] = source._replace(
            axes=tuple(axis.removesuffix(f"_{line.suffix}") for axis in source.axes)
        )
    facts, axes = entries_of(line, recipe.facts), entries_of(line, recipe.axes)
    return replace(recipe, facts=facts, axes=axes, inputs=inputs)


def has_fertility(recipe: Recipe, line: Scope) -> bool:
    """By age, and not as moments."""
    return bool(LineFacts.of(recipe, line).fertility_given)


def has_mortality(recipe: Recipe, line: Scope) -> bool:
    """By age, and not as moments."""
    return bool(LineFacts.of(recipe, line).given)


def has_every_age(recipe: Recipe, line: Scope) -> bool:
    """Whether there is a whole life table, which gives L0 to L3 and the age composition."""
    return has_mortality(recipe, line) and covers_all_ages(axis_of(recipe, line.name("age")))


def lines_with_births(recipe: Recipe) -> list[Scope]:
    """Those that have L0 to L3, and so b and d."""
    return [
        line for line in lines_of(recipe) if has_every_age(recipe, line) or typed_cell(recipe, line, "L0")
    ]


def typed_cell(recipe: Recipe, line: Scope, column: str) -> str | None:
    """The formula of this line's cell in an input that has one value a year. None if it has no such cell."""
    name = Scope(series_of(line)).name(column)
    if name not in recipe.inputs or year_of(line) not in recipe.axes[recipe.inputs[name].axes[0]]:
        return None
    return f"{name}[y({year_of(line)!r})]"


def has_models(recipe: Recipe) -> bool:
    return bool(ModelFacts.of(recipe).model)


def fertility_line(recipe: Recipe, model: Scope) -> Scope:
    """The line whose fertility a model, or the age pattern, starts from."""
    facts = ModelFacts.of(recipe)
    return line_keyed(facts.model if model == MODEL_1 else facts.pattern)


def life_line(recipe: Recipe) -> Scope:
    """The line whose life table the models have."""
    return line_keyed(ModelFacts.of(recipe).model_life)


def model_ages(recipe: Recipe, model: Scope) -> Axis:
    """Under a name of its own, by which the model's worksheet functions find its labels."""
    return axis_from(
        model.name("age_fertile"), recipe.axes["age_model" if model == MODEL_1 else "age_pattern"]
    )


def central_ages(recipe: Recipe, model: Scope) -> list[int] | None:
    """For five-year groups over a table of single ages, the paper takes L as 5 × L(17), 5 × L(22) and so on.

    These are the positions of those ages in the life table. None for any other groups.
    """
    age, groups = axis_of(recipe, life_line(recipe).name("age")), model_ages(recipe, model).points
    spans = [age.match(group) or (0, 0) for group in groups]
    if all(group.width == 5 for group in groups) and all(last - first == 4 for first, last in spans):
        return [first + 2 for first, _ in spans]
    return None


def scope_labels(recipe: Recipe) -> dict[str, Text]:
    """Of the models and of every line, even one that only a model uses."""
    scopes = [*lines_of(recipe), *MODELS, AGE_PATTERN]
    if has_models(recipe):
        scopes += [fertility_line(recipe, MODEL_1), fertility_line(recipe, AGE_PATTERN), life_line(recipe)]
    return {scope.suffix: scope.label for scope in scopes}


@contextmanager
def locating_line(line: Scope) -> Iterator[None]:
    """Give errors their year. As `last_ex` differs from year to year, a series takes it from a column."""
    try:
        yield
    except InputError as error:
        place = joined(key_text("year", key_of(line)), error.place_text or "", between=COMMA)
        remedy = Remedy(tr("Make the last group open, and give a column ex with its life expectancy."))
        raise error.at(place).swapping_remedy("last_ex", remedy) from None
