"""The workbook as a whole: its sheets in order, its conventions and its headline results."""

from __future__ import annotations

from collections.abc import Iterator

from seimei.model import units
from seimei.model.book import Book
from seimei.model.quantities import Quantity, result
from seimei.model.recipe import Recipe
from seimei.model.units import Unit
from seimei.templates.shared import mortality
from seimei.templates.shared.captions import subject
from seimei.templates.stable import birth_rate, growth, pages, structure, workings
from seimei.templates.stable_series import actual, by_age, compositions, figures, models, rates, tables
from seimei.templates.stable_series.years import (
    SCOPE,
    has_fertility,
    has_mortality,
    latest,
    one_year,
    typed,
    years_of,
)
from seimei.text import Text, joined, tr

TITLE = tr("Stable populations year by year")


def declare(recipe: Recipe) -> Book:
    years, with_models = years_of(recipe), models.has_models(recipe)
    quantities = [*rates.quantities(recipe), *actual.quantities(recipe)]
    for year in years:
        quantities += by_age.quantities(recipe, year)
        quantities += [*actual.year_quantities(recipe, year), *actual.daughters(recipe, year)]
    quantities += [*compositions.quantities(recipe), *figures.quantities(recipe)]
    quantities += models.quantities(recipe) if with_models else ()
    # Each year that reads a shared setting declares it.
    declared = {quantity.full_name: quantity for quantity in quantities}
    with_tables = [year for year in years if has_mortality(recipe, year)]
    printed = [
        *tables.part_2(recipe),
        *compositions.pages(recipe),
        *tables.part_3(recipe),
        figures.page(recipe),
        tables.part_5(recipe),
    ]
    sheets = [
        *(workings.sourced(recipe, page) for page in printed),
        *(models.pages(recipe) if with_models else ()),
        *tables.steps(recipe),
        *(page for year in with_tables for page in by_age.pages(recipe, year)),
    ]
    checks = [*rates.checks(recipe), *actual.checks(recipe)]
    checks += [check for year in with_tables for check in by_age.year_checks(recipe, year, declared)]
    return Book(
        TITLE,
        subject(recipe),
        pages.SOURCE,
        list(dict.fromkeys(_conventions(recipe))),
        list(declared.values()),
        [*_results(recipe), *(models.results() if with_models else ())],
        sheets,
        checks,
    )


def _conventions(recipe: Recipe) -> Iterator[Text]:
    yield from pages.CONVENTIONS
    yield tr(
        "So that the years compare, every year goes through its moments: r by Lotka's quadratic "
        "(8), and b and d by the series (10). The age composition uses b from (12)."
    )
    yield tr("A year's own sheet shows the moments that come from its figures by age. The others are inputs.")
    if recipe.printed:
        yield tr("Per 1,000, d is rounded b less rounded r. The share aged 15-64 is 100 less the other two.")
    for year in years_of(recipe):
        own = one_year(recipe, year)
        if own.facts.get("given", "person_years") != "person_years":
            yield from mortality.life_table_conventions(own)


def _results(recipe: Recipe) -> Iterator[Quantity]:
    year = latest(years_of(recipe))

    def headline(name: str, label: Text, quantity: str, decimals: int, symbol: str, unit: Unit) -> Quantity:
        formula = f"{quantity}_{SCOPE}[y({year.key!r})]"
        return result(name, joined(label, year.label), formula, decimals, symbol, unit=unit)

    yield headline("r", growth.RATE, "r", 7, "r", unit=units.PER_YEAR)
    if year in rates.with_births(recipe):
        yield headline("b", birth_rate.BIRTH_RATE, "b_series", 7, "b", unit=units.RATE)
        yield headline("d", birth_rate.DEATH_RATE, "d", 7, "d", unit=units.RATE)
    yield headline("nrr", growth.NET_MOMENTS["R0"], "R0", 5, "R0", unit=units.DAUGHTERS)
    if has_fertility(recipe, year) or typed(recipe, year, "grr"):
        yield headline("grr", growth.GROSS, "GRR", 5, "GRR", unit=units.DAUGHTERS)
    yield headline("generation_length", growth.GENERATION, "T_lotka", 2, "T", unit=units.YEARS)
    if year in actual.in_bands(recipe, actual.stable_ages):
        for (name, start), label in zip(structure.BANDS.items(), structure.BAND_LABELS, strict=True):
            formula = f"stable_percent_{SCOPE}[y({year.key!r}), x({start})] / 100"
            yield result(f"share_{name}", joined(label, year.label), formula, 4, unit=units.SHARE)
