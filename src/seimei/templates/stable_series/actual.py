"""The stable population beside the actual one: shares in three bands, and crude rates."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

from seimei.model import units
from seimei.model.axes import AGE, Axis, axis_of, input_axes, interval_axis
from seimei.model.quantities import At, Check, Quantity, Round, in_scope
from seimei.model.recipe import Recipe
from seimei.templates.shared import mortality
from seimei.templates.shared.axes import given
from seimei.templates.shared.counts import counted
from seimei.templates.stable import growth, structure
from seimei.templates.stable_series.rates import PER_1000
from seimei.templates.stable_series.years import (
    SCOPE,
    Year,
    by_year,
    every_line,
    has_every_age,
    has_fertility,
    in_year,
    one_year,
    typed,
    year_axis,
    years_of,
)
from seimei.text import COLON, Text, joined, tr

BANDS = interval_axis("age_broad", "x", AGE, ("0-14", "15-64", "65+"))
STABLE = tr("Stable population")
ACTUAL = tr("Actual population")
SHARES = {"stable_share": tr("Stable share"), "actual_share": tr("Actual share")}
SHARES_SLACK = 0.002
"""How far given shares, each of them rounded, may add to other than 1."""


class Spread(NamedTuple):
    """A population by age on any scale: the full names of its values and of their total."""

    values: str
    total: str
    age: Axis

    @property
    def fits_bands(self) -> bool:
        return structure.broad_bands(self.age) is not None


def stable_ages(recipe: Recipe, year: Year) -> Spread | None:
    if has_every_age(recipe, year):
        return Spread(year.name("c"), year.name("sum_c"), axis_of(one_year(recipe, year)))
    return _given(recipe, year, "stable_share")


def actual_ages(recipe: Recipe, year: Year) -> Spread | None:
    if year.name("actual") in recipe.facts:
        return _given(recipe, year, "population")
    return _given(recipe, year, "actual_share")


def _given(recipe: Recipe, year: Year, name: str) -> Spread | None:
    if year.name(name) not in recipe.inputs:
        return None
    age = input_axes(one_year(recipe, year), name)[0]
    return Spread(year.name(name), year.name(f"sum_{name}"), age)


def in_bands(recipe: Recipe, *spreads: Callable[[Recipe, Year], Spread | None]) -> list[Year]:
    """The years that have these populations, in ages that fit the three bands."""
    return [
        year
        for year in years_of(recipe)
        if all((found := spread(recipe, year)) and found.fits_bands for spread in spreads)
    ]


def year_quantities(recipe: Recipe, year: Year) -> list[Quantity]:
    own, found = one_year(recipe, year), list[Quantity]()
    for name, label in SHARES.items():
        if name in own.inputs:
            found.append(given(own, name, label, symbol="c(x)", most=1, unit=units.SHARE))
            found.append(
                Quantity(f"sum_{name}", label, f"SUM({name})", symbol="Σ", decimals=6, unit=units.SHARE)
            )
    if "actual" in own.facts:
        label = mortality.LABELS["population"]
        if own.facts.get("given") != "counts":
            found += counted(own, "population", label, input_axes(own, "population")[0], symbol="P")[:2]
        found.append(
            Quantity("sum_population", label, "SUM(population)", symbol="Σ", decimals=0, unit=units.PERSONS)
        )
    return in_year(recipe, year, found)


def quantities(recipe: Recipe) -> list[Quantity]:
    found = list(_crude(recipe))
    for name, label, spread in (("stable", STABLE, stable_ages), ("actual", ACTUAL, actual_ages)):
        if years := in_bands(recipe, spread):
            found.append(_percent(recipe, name, label, year_axis(recipe, f"year_{name}", years), spread))
    if years := in_bands(recipe, stable_ages, actual_ages):
        both = year_axis(recipe, "year_both", years)
        index = Quantity(
            "index",
            tr("Index (actual = 100)"),
            "IF(actual_percent > 0, 100 * stable_percent / actual_percent, NA())",
            over=(both, BANDS),
            symbol="",
            decimals=1,
            source=f"{growth.PAPER}, Part 3",
            function=f"STABLE_INDEX({list(structure.BANDS.values())}, stable_percent, actual_percent)",
            each=both,
            unit=units.INDEX,
            full_label=tr("Index of the stable age composition (actual = 100)"),
        )
        found.append(index)
    return in_scope(SCOPE, found)


def _percent(
    recipe: Recipe, name: str, label: Text, years: Axis, spread: Callable[[Recipe, Year], Spread | None]
) -> Quantity:
    def formula(at: At) -> str | None:
        # The widest band takes up the rounding, so that the printed shares add to 100.
        if recipe.printed and not (at["x"].first or at["x"].last):
            return f"100 - {name}_percent[x.first] - {name}_percent[x.last]"
        found = spread(recipe, Year.of(at["y"].key))
        return found and f"100 * SUM({found.values}) / {found.total}"

    over = (years, BANDS)
    return Quantity(
        f"{name}_percent",
        label,
        formula,
        over=over,
        symbol="",
        decimals=2,
        printed=Round(2),
        unit=units.PER_CENT,
        full_label=joined(tr("Age composition"), label, between=COLON),
    )


def computes_births(recipe: Recipe, year: Year) -> bool:
    """Whether the women by age fit the fertility rates, and so give the daughters born."""
    women = actual_ages(recipe, year)
    if women is None or year.name("actual") not in recipe.facts or not has_fertility(recipe, year):
        return False
    fertile = axis_of(recipe, year.name("age_fertile")).points
    edges = {point.lower for point in fertile} | {fertile[-1].lower + fertile[-1].width}
    return edges <= {point.lower for point in women.age.points}


def computes_deaths(recipe: Recipe, year: Year) -> bool:
    return year.name("actual") in recipe.facts and recipe.facts.get(year.name("given")) == "counts"


def daughters(recipe: Recipe, year: Year) -> list[Quantity]:
    if typed(recipe, year, "crude_birth_rate") or not computes_births(recipe, year):
        return []
    fertile = axis_of(one_year(recipe, year), "age_fertile")
    label = tr("Daughters born")
    return in_year(
        recipe,
        year,
        [Quantity("born", label, "f * SUM(population)", over=fertile, decimals=0, unit=units.PERSONS)],
    )


def _crude(recipe: Recipe) -> Iterator[Quantity]:
    def births(year: Year) -> str | None:
        if rate := typed(recipe, year, "crude_birth_rate"):
            return f"1000 * {rate}"
        counts = f"1000 * SUM({year.name('born')}) / {year.name('sum_population')}"
        return counts if computes_births(recipe, year) else None

    def deaths(year: Year) -> str | None:
        if rate := typed(recipe, year, "crude_death_rate"):
            return f"1000 * {rate}"
        if not computes_deaths(recipe, year):
            return None
        unknown = [year.name(f"{name}_unknown") for name in ("deaths", "population")]
        died, lived = (f" + {name}" * (name in recipe.inputs) for name in unknown)
        return f"1000 * (SUM({year.name('deaths')}){died}) / ({year.name('sum_population')}{lived})"

    def growth_rate(year: Year) -> str | None:
        return births(year) and deaths(year) and "crude_b_1000 - crude_d_1000"

    every = every_line(recipe)
    for name, formula in (("b", births), ("d", deaths), ("r", growth_rate)):
        rule, label = by_year(formula), PER_1000[name]
        yield Quantity(
            f"crude_{name}_1000",
            label,
            rule,
            over=every,
            symbol="",
            decimals=2,
            printed=Round(2),
            unit=units.rate_per(1000),
            full_label=joined(tr("Crude vital rates"), label, between=COLON),
        )


def checks(recipe: Recipe) -> Iterator[Check]:
    for year in years_of(recipe):
        for name, label in SHARES.items():
            if year.name(name) in recipe.inputs:
                total = tr("Sum of {name}, less 1", name=name, label=label)
                formula = f"{year.name(f'sum_{name}')} - 1"
                yield Check(joined(year.label, total, between=COLON), formula, SHARES_SLACK)
