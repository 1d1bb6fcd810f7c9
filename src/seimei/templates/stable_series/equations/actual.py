"""Part 3: the stable population beside the actual one, by crude rates and by shares in three bands."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from seimei.inputs.counts import AdjustedCounts
from seimei.model.axes import AGE, Axis, axis_of, input_axes, interval_axis
from seimei.model.equations import Equations
from seimei.model.quantities import At, Round
from seimei.model.recipe import Recipe
from seimei.model.scope import Scope
from seimei.model.units import INDEX, PER_CENT, PERSONS, SHARE, YEARS
from seimei.templates.shared.life_table.columns import POPULATION
from seimei.templates.shared.life_table.facts import deaths_and_population
from seimei.templates.stable.equations.paper import PART_3
from seimei.templates.stable.facts import BANDS, broad_bands, fertile_ages
from seimei.templates.stable_series.equations.lines import by_line
from seimei.templates.stable_series.equations.rates import PER_1000, VITAL_RATES
from seimei.templates.stable_series.facts import (
    ALL_YEARS,
    LineFacts,
    every_line,
    has_every_age,
    line_axis,
    line_keyed,
    lines_of,
    recipe_of,
    typed_cell,
)
from seimei.text import COLON, Text, joined, tr

THREE_BANDS = interval_axis("age_broad", "x", AGE, ("0-14", "15-64", "65+"))
STABLE, ACTUAL = tr("Stable population"), tr("Actual population")
GIVEN_SHARES = {"stable_share": tr("Stable share"), "actual_share": tr("Actual share")}
SHARES_SLACK = 0.002
"""How far from 1 the sum of given shares may be, since each of them is rounded."""


class ByAge(NamedTuple):
    """One line's population by age, as counts or as shares: the names of its values and of their total."""

    name: str
    total: str
    age: Axis

    def percent(self, line: Scope) -> str:
        """The formula of a wider group's share."""
        return f"100 * SUM({line.name(self.name)}) / {line.name(self.total)}"


Population = Callable[[Recipe, Scope], ByAge | None]
"""`stable_ages` or `actual_ages`."""


def stable_ages(recipe: Recipe, line: Scope) -> ByAge | None:
    if has_every_age(recipe, line):
        return ByAge("c", "sum_c", axis_of(recipe_of(recipe, line)))
    return _as_given(recipe, line, "stable_share")


def actual_ages(recipe: Recipe, line: Scope) -> ByAge | None:
    facts = LineFacts.of(recipe, line)
    if facts.years_averaged:
        return ByAge("population_mean", "sum_population", _ages_of_women(recipe_of(recipe, line)))
    return _as_given(recipe, line, facts.actual or "actual_share")


def _as_given(recipe: Recipe, line: Scope, name: str) -> ByAge | None:
    if line.name(name) not in recipe.inputs:
        return None
    return ByAge(name, f"sum_{name}", input_axes(recipe_of(recipe, line), name)[0])


def _ages_of_women(own: Recipe) -> Axis:
    """The groups in which one line's population is pooled or moved: its life table's, if that does so."""
    return axis_of(own) if LineFacts.of(own).given == "counts" else input_axes(own, "population")[0]


def person_years_of_women(own: Recipe) -> AdjustedCounts:
    """In one line's recipe, where its population is pooled or moved."""
    return AdjustedCounts(own, "population", _ages_of_women(own))


def lines_in_bands(recipe: Recipe, *populations: Population) -> list[Scope]:
    """The lines that have these populations, in ages that fit the three bands."""
    return [
        line
        for line in lines_of(recipe)
        if all((found := population(recipe, line)) and broad_bands(found.age) for population in populations)
    ]


def declare_populations(own: Equations, recipe: Recipe, line: Scope) -> None:
    """One line's given shares, its actual women, and the daughters born to them."""
    for name, label in GIVEN_SHARES.items():
        if name in own.recipe.inputs:
            own.given(name, "c(x)", label, SHARE, most=1)
            own.let(f"sum_{name} = SUM({name})", "Σ", label, SHARE, decimals=6)
    facts = LineFacts.of(own.recipe)
    if not facts.actual:
        return
    women = _declare_mean_population(own, facts) if facts.years_averaged else _declare_population(own, facts)
    own.let(f"sum_population = SUM({women})", "Σ", POPULATION, PERSONS, decimals=0)
    if _computes_births(recipe, line) and not typed_cell(recipe, line, "crude_birth_rate"):
        fertile = fertile_ages(own.recipe)
        own.let(f"born = f * SUM({women})", None, "Daughters born", PERSONS, over=fertile, decimals=0)


def _declare_population(own: Equations, facts: LineFacts) -> str:
    """One count. Sharing out its unknown ages would change no share, so it stays as it is."""
    if facts.given != "counts":
        own.given("population", "P", POPULATION, PERSONS)
        if "population_unknown" in own.recipe.inputs:
            own.given("population_unknown", None, joined(POPULATION, tr("unknown")), PERSONS)
    return "population"


def _declare_mean_population(own: Equations, facts: LineFacts) -> str:
    """Pooled counts are person-years, so the population is their mean over the years."""
    lived = person_years_of_women(own.recipe)
    if facts.given != "counts":
        lived.declare(own, "P", POPULATION)
    own.constant("years_averaged", "", "Years pooled", YEARS, facts.years_averaged)
    mean, age = f"population_mean = {lived.name} / years_averaged", _ages_of_women(own.recipe)
    return own.let(mean, "P", "Mean population", PERSONS, over=age, decimals=0).name


def _computes_births(recipe: Recipe, line: Scope) -> bool:
    """Whether the women by age fit the fertility rates, and so give the daughters born."""
    facts, women = LineFacts.of(recipe, line), actual_ages(recipe, line)
    if not (women and facts.actual and facts.fertility_given):
        return False
    fertile = axis_of(recipe, line.name("age_fertile")).points
    edges = {point.lower for point in fertile} | {fertile[-1].lower + fertile[-1].width}
    return edges <= {point.lower for point in women.age.points}


def declare_comparison(equations: Equations) -> None:
    """The crude rates, the two age compositions and their index, over the lines."""
    recipe, years = equations.recipe, equations.section(scope=ALL_YEARS)
    _declare_crude_rates(years)
    _declare_percent(years, "stable", STABLE, stable_ages)
    _declare_percent(years, "actual", ACTUAL, actual_ages)
    if lines := lines_in_bands(recipe, stable_ages, actual_ages):
        both = line_axis(recipe, "year_both", lines)
        let = years.section(over=(both, THREE_BANDS), source=PART_3, decimals=1).let
        index = "index = IF(actual_percent > 0, 100 * stable_percent / actual_percent, NA())"
        call = f"STABLE_INDEX({list(BANDS.values())}, stable_percent, actual_percent)"
        alone = tr("Index of the stable age composition (actual = 100)")
        let(index, "", "Index (actual = 100)", INDEX, function=call, each=both, full_label=alone)
    for line in lines_of(recipe):
        for name, label in GIVEN_SHARES.items():
            if line.name(name) in recipe.inputs:
                total = joined(line.label, tr("Sum of {name}, less 1", name=name, label=label), between=COLON)
                equations.check(f"{line.name(f'sum_{name}')} - 1", total, SHARES_SLACK)


def _declare_percent(years: Equations, whose: str, label: Text, population: Population) -> None:
    recipe, name = years.recipe, f"{whose}_percent"

    def percent(at: At) -> str | None:
        # The widest band takes up the rounding, so that the printed shares add to 100.
        if recipe.printed and not (at["x"].first or at["x"].last):
            return f"100 - {name}[x.first] - {name}[x.last]"
        line = line_keyed(at["y"].key)
        by_age = population(recipe, line)
        return by_age.percent(line) if by_age else None

    if lines := lines_in_bands(recipe, population):
        let = years.section(over=(line_axis(recipe, f"year_{whose}", lines), THREE_BANDS), decimals=2).let
        alone = joined(tr("Age composition"), label, between=COLON)
        let(name, "", label, PER_CENT, formula=percent, printed=Round(2), full_label=alone)


def _declare_crude_rates(years: Equations) -> None:
    recipe = years.recipe

    def births(line: Scope) -> str | None:
        if rate := typed_cell(recipe, line, "crude_birth_rate"):
            return f"1000 * {rate}"
        from_counts = f"1000 * SUM({line.name('born')}) / {line.name('sum_population')}"
        return from_counts if _computes_births(recipe, line) else None

    def deaths(line: Scope) -> str | None:
        rate = typed_cell(recipe, line, "crude_death_rate") or _crude_death_rate(recipe, line)
        return rate and f"1000 * {rate}"

    def increase(line: Scope) -> str | None:
        return "crude_b_1000 - crude_d_1000" if births(line) and deaths(line) else None

    let = years.section(over=every_line(recipe), decimals=2).let
    for rate, formula in (("b", births), ("d", deaths), ("r", increase)):
        name, label = f"crude_{rate}_1000", VITAL_RATES[rate]
        alone = joined(tr("Crude vital rates"), label, between=COLON)
        let(name, "", label, PER_1000, formula=by_line(formula), printed=Round(2), full_label=alone)


def _crude_death_rate(recipe: Recipe, line: Scope) -> str | None:
    """Its formula, from the counts of the line's life table, with those of unknown age."""
    facts = LineFacts.of(recipe, line)
    if not (facts.actual and facts.given == "counts"):
        return None
    if facts.years_averaged:
        died, lived = (line.name(counts.name) for counts in deaths_and_population(recipe_of(recipe, line)))
        return f"SUM({died}) / SUM({lived})"

    def with_unknown(total: str, column: str) -> str:
        unknown = line.name(f"{column}_unknown")
        return f"({total} + {unknown})" if unknown in recipe.inputs else f"({total})"

    died = with_unknown(f"SUM({line.name('deaths')})", "deaths")
    return f"{died} / {with_unknown(line.name('sum_population'), 'population')}"
