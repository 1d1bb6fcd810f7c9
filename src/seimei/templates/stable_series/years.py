"""The lines of the series. Each is a year of one series, with ages and forms of input of its own."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple, TypeVar

from seimei.model.axes import YEAR, Axis, Key, axis_of
from seimei.model.quantities import Input, Quantity, Rule, scoped
from seimei.model.recipe import Recipe
from seimei.templates.shared.captions import titled, year_text
from seimei.templates.stable.structure import covers_all_ages
from seimei.text import SENTENCE_GAP, Text, joined, plain, tr

MAIN, REFERENCE, MODEL, PATTERN = "main", "reference", "model", "pattern"
SERIES = {MAIN: plain(""), REFERENCE: tr("reference"), MODEL: tr("model"), PATTERN: tr("pattern")}
SCOPE = "year"
"""Of the quantities that run over the years: `r_year`, beside one year's `r_1960`."""
V = TypeVar("V")


class Year(NamedTuple):
    """`year` may be a period such as 2017-2019."""

    year: Key
    series: str = MAIN

    @classmethod
    def of(cls, key: Key) -> Year:
        year, _, series = str(key).partition(" ")
        return cls(int(year) if year.isdigit() else year, series or MAIN)

    @property
    def key(self) -> Key:
        return self.year if self.series == MAIN else f"{self.year} {self.series}"

    @property
    def scope(self) -> str:
        return str(self.key).replace("-", "to").replace(" ", "_")

    @property
    def where(self) -> dict[str, Key]:
        return {"year": self.year} | ({} if self.series == MAIN else {"series": self.series})

    @property
    def label(self) -> Text:
        return joined(year_text(self.year), SERIES[self.series], between=SENTENCE_GAP)

    def name(self, name: str) -> str:
        return scoped(name, self.scope)

    def stub(self, lang: str) -> Text:
        """On one line, as a table heads a row or a column: 1960 (昭和35), and a star for a reference."""
        era, known, _ = year_text(self.year).ja.partition("年（")
        return plain(f"{self.year}{f' ({era})' * bool(known and lang != 'en')}{'*' * (self.series != MAIN)}")


def years_of(recipe: Recipe) -> list[Year]:
    return [Year.of(key) for key in recipe.axes["year_line"]]


def latest(years: Sequence[Year]) -> Year:
    """The last year of the main series, which the headline results describe."""
    return ([year for year in years if year.series == MAIN] or years)[-1]


def year_axis(recipe: Recipe, name: str, years: Sequence[Year]) -> Axis:
    """Named `year_line` where it has every line, so that such quantities share their tables."""
    keys = tuple(year.key for year in years)
    name = "year_line" if keys == recipe.axes["year_line"] else name
    return Axis(name, "y", YEAR, keys, {year.key: year.stub(recipe.lang) for year in years})


def every_line(recipe: Recipe) -> Axis:
    return year_axis(recipe, "year_line", years_of(recipe))


def of_year(named: Mapping[str, V], year: Year) -> dict[str, V]:
    """A year's own entries, under the names that `stable` gives them."""
    ending = f"_{year.scope}"
    return {name.removesuffix(ending): value for name, value in named.items() if name.endswith(ending)}


def shared_inputs(recipe: Recipe, year: Year) -> list[str]:
    """The settings that this year reads from cells which every year shares."""
    both_sexes = recipe.facts.get(year.name("fertility_given")) in ("fertility", "births")
    names = ["radix", *["girl_share"] * both_sexes]
    return [name for name in names if name in recipe.inputs and year.name(name) not in recipe.inputs]


def one_year(recipe: Recipe, year: Year) -> Recipe:
    """A year's part of the recipe, as `stable` would have it."""
    ending = f"_{year.scope}"
    inputs = {name: recipe.inputs[name] for name in shared_inputs(recipe, year)}
    for name, source in of_year(recipe.inputs, year).items():
        inputs[name] = source._replace(axes=tuple(axis.removesuffix(ending) for axis in source.axes))
    return replace(recipe, facts=of_year(recipe.facts, year), axes=of_year(recipe.axes, year), inputs=inputs)


def in_year(recipe: Recipe, year: Year, quantities: Iterable[Quantity]) -> list[Quantity]:
    """In the year's scope, but for the inputs that every year shares."""
    shared = shared_inputs(recipe, year)

    def placed(quantity: Quantity) -> Quantity:
        if not isinstance(quantity, Input):
            return replace(quantity, scope=year.scope)
        label = joined(quantity.label, year.label)
        return quantity if quantity.name in shared else replace(quantity, scope=year.scope, label=label)

    return [placed(quantity) for quantity in quantities]


def has_fertility(recipe: Recipe, year: Year) -> bool:
    """By age, and not as moments."""
    return year.name("fertility_given") in recipe.facts


def has_mortality(recipe: Recipe, year: Year) -> bool:
    return year.name("given") in recipe.facts


def has_every_age(recipe: Recipe, year: Year) -> bool:
    """Whether there is a whole life table, which gives L0 to L3 and the age composition."""
    return has_mortality(recipe, year) and covers_all_ages(axis_of(recipe, year.name("age")))


def typed(recipe: Recipe, year: Year, column: str) -> str | None:
    """The cell of an input that has one value a year, if this year has it."""
    source = recipe.inputs.get(scoped(column, year.series))
    if source is None or year.year not in recipe.axes[source.axes[0]]:
        return None
    return f"{scoped(column, year.series)}[y({year.year!r})]"


def by_year(formula: Callable[[Year], str | None]) -> Rule:
    return lambda at: formula(Year.of(at["y"].key))


def year_title(recipe: Recipe, year: Year, text: Text) -> Text:
    """A title that names one year in place of the whole span."""
    return joined(titled(replace(recipe, axes={}), text), year.label)
