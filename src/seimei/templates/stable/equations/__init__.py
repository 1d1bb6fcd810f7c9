"""The equations of Kobayashi and others (1964), Part 1, with a module for each part of the working."""

from __future__ import annotations

from seimei.engine.intervals import OPEN
from seimei.model.axes import Axis, axis_of, interval_axis
from seimei.model.equations import Equations
from seimei.model.recipe import Recipe
from seimei.model.units import DAUGHTERS, PER_YEAR, RATE, SHARE, YEARS
from seimei.templates.stable.equations import birth_rate, composition, fertility, growth, methods, paper
from seimei.templates.stable.equations.person_years import check_person_years, declare_person_years
from seimei.templates.stable.facts import (
    BANDS,
    MethodFacts,
    broad_bands,
    covers_all_ages,
    fertile_ages,
    open_expectancy,
)
from seimei.text import tr

PER_CENT_A_YEAR = tr("% a year of age")
_OLDEST_DRAWN = 100


def equations_of(recipe: Recipe) -> Equations:
    equations, fertile = Equations(recipe), fertile_ages(recipe)
    fertility.declare_fertility(equations)
    growth.declare_net_maternity(equations, fertile)
    growth.declare_lotka(equations)
    methods.declare_methods(equations)
    growth.require_credible(equations)
    declare_person_years(equations)
    check_person_years(equations)
    # The figures are by year of age, so that groups of unequal width compare.
    equations.let("net_a_year = fL / n_fertile", "fL/n", "Net maternity a year of age", None, over=fertile)
    if covers_all_ages(axis_of(recipe)):
        drawn = ages_drawn(recipe)
        equations.let("c_a_year = 100 * c / n", "100c/n", PER_CENT_A_YEAR, None, over=drawn, decimals=4)
        _declare_structure(equations)
    _declare_results(equations)
    return equations


def ages_drawn(recipe: Recipe) -> Axis:
    """The closed groups under 100. An open group has no width to divide by."""
    age = axis_of(recipe)
    keys = [point.key for point in age.points if point.lower < _OLDEST_DRAWN and point.width != OPEN]
    return interval_axis("age_closed", age.symbol, age.label, keys)


def _declare_structure(equations: Equations) -> None:
    """Tables 2 and 3, which need person-years at every age."""
    method, last_ex = MethodFacts.of(equations.recipe).birth_method, open_expectancy(equations.recipe)
    birth_rate.declare_life_moments(equations)
    birth_rate.declare_series(equations, f"STABLE_B(age, LF, r, 'series', {last_ex}, 1)")
    composition.declare_discount_by_logarithms(equations)
    composition.declare_composition(equations)
    composition.declare_wider_groups(equations)
    composition.check_composition(equations)
    let = equations.section(source=paper.PART_1, decimals=7).let
    let(f"b = b_{method}", "b", paper.BIRTH_RATE, RATE)
    call = f"STABLE_D(age, LF, r, {method!r}, {last_ex}, 1)"
    let("death_rate = b - r", "d", paper.DEATH_RATE, RATE, function=call)


def _declare_results(equations: Equations) -> None:
    age, result = axis_of(equations.recipe), equations.result
    result("r = r", "r", paper.GROWTH_RATE, PER_YEAR, decimals=7)
    if covers_all_ages(age):
        result("b = b", "b", paper.BIRTH_RATE, RATE, decimals=7)
        result("d = death_rate", "d", paper.DEATH_RATE, RATE, decimals=7)
    result("nrr = R0", "R0", paper.NRR, DAUGHTERS)
    result("grr = GRR", "GRR", paper.GRR, DAUGHTERS)
    result("generation_length = generation", "T", paper.GENERATION, YEARS, decimals=2)
    if covers_all_ages(age) and broad_bands(age):
        for band, start in BANDS.items():
            result(f"share_{band} = c_band[x({start})]", "", paper.BAND_SHARES[band], SHARE, decimals=4)
