"""The life table by either method, its headline results, and Chiang's confidence limits."""

from __future__ import annotations

import math

from seimei.engine.small_areas import FLAGS, LEAST_PERSON_YEARS, WIDEST_LIMITS
from seimei.inputs.adjustments.mid_year import MidYear
from seimei.inputs.adjustments.open_group import CENTENARIANS
from seimei.model.axes import input_axes
from seimei.model.equations import Equations
from seimei.model.recipe import Recipe
from seimei.model.units import NUMBER, TABLE_YEARS_2, YEARS
from seimei.plausibility.open_group import MOST_REACHING
from seimei.templates.shared.confidence import ENDS, declare_level
from seimei.templates.shared.life_table.equations import (
    check_life_table,
    declare_life_table,
    declare_radix,
    judge_open_group,
)
from seimei.templates.shared.life_table.facts import LifeTableFacts, age_axis, deaths_and_population
from seimei.templates.shared.skeleton_table import declare_separation, declare_skeleton
from seimei.text import COLON, joined, tr, tr_in

LIMITS_SOURCE = "Chiang (1984); Silcocks, Jenner and Reza (2001)"
HEADLINE_AGES = (20, 65)
SMALL_AREA_WARNINGS = {
    name: joined(tr("Small area"), FLAGS[name], between=COLON)
    for name in ("small_population", "no_open_deaths", "wide_limits")
}


def is_skeleton(recipe: Recipe) -> bool:
    return recipe.settings.get("method") == "skeleton"


def headline_ages(recipe: Recipe) -> dict[int, int]:
    """The ages whose life expectancy is a headline, and their positions."""
    return {int(p.lower): p.number for p in age_axis(recipe).points if p.first or p.lower in HEADLINE_AGES}


def equations_of(recipe: Recipe) -> Equations:
    equations, from_counts = Equations(recipe), LifeTableFacts.of(recipe).from_counts
    declare_radix(equations)
    if is_skeleton(recipe):
        declare_separation(equations)
        declare_skeleton(equations)
        judge_open_group(equations, MOST_REACHING)
    else:
        declare_life_table(equations, MOST_REACHING)
    check_life_table(equations)
    if from_counts:
        MidYear.declare_month(equations)
        _declare_limits(equations)
        _check_size(equations)
    for x, position in headline_ages(recipe).items():
        label = tr("Life expectancy at age {x} (years)", x=x)
        equations.result(f"e{x} = e[x({x})]", f"e({x})", label, YEARS, decimals=2)
        for end in ENDS if from_counts and position == 0 else ():
            label = tr_in("confidence limit", "{symbol}: {limit}", symbol=f"e({x})", limit=ENDS[end])
            equations.result(f"e{x}_{end} = e_{end}[x.first]", "", label, YEARS, decimals=2)
    return equations


def _declare_limits(equations: Equations) -> None:
    recipe = equations.recipe
    age, (deaths, population) = age_axis(recipe), (counts.name for counts in deaths_and_population(recipe))
    let = equations.section(over=age, source=LIMITS_SOURCE).let
    declare_level(equations)
    equations.let("z = NORMSINV((1 + level) / 2)", None, tr_in("life table", "Normal quantile"), NUMBER)
    variance = f"var_q = IF({deaths} > 0, q**2 * (1 - q) / {deaths}, 0)"
    let(variance, "Var(q)", "Variance of q", NUMBER, last="", decimals=10)
    term, last_term = "var_term = (l * (n - a + e[x + 1]))**2 * var_q", f"(l * e)**2 / {deaths}"
    let(term, "V", "Part of the variance of e", TABLE_YEARS_2, last=last_term, decimals=0)
    alone = tr("Standard error of life expectancy")
    let("se = SQRT(SUM(var_term[x:])) / l", "SE", "Standard error", YEARS, decimals=3, full_label=alone)
    # LT_CI knows only the table that follows from the counts alone.
    has_function = recipe.inputs.keys().isdisjoint({"last_ex", "q0"})
    for end, sign, pick in (("lower", "-", 2), ("upper", "+", 3)):
        call = f"LT_CI({age.name}, {deaths}, {population}, level, a)[0, {pick}]" if has_function else None
        alone = joined(tr("Life expectancy"), ENDS[end])
        let(f"e_{end} = e {sign} z * se", "", ENDS[end], YEARS, decimals=2, function=call, full_label=alone)


def open_group_as_given(recipe: Recipe) -> int:
    """Where the open group would start, had it not been widened for want of deaths.

    It is at most 100, as even a whole country may have no deaths at higher ages.
    """
    starts = [input_axes(recipe, name)[0].points[-1].lower for name in ("deaths", "population")]
    start = min(*starts, float(recipe.settings.get("last_age", math.inf)), CENTENARIANS)
    return int(max(start, age_axis(recipe).start))


def _check_size(equations: Equations) -> None:
    _, population = deaths_and_population(equations.recipe)
    faults = {
        "small_population": f"SUM({population.name}) < {LEAST_PERSON_YEARS}",
        "no_open_deaths": f"SUM(deaths[x({open_group_as_given(equations.recipe)}):]) == 0",
        "wide_limits": f"e_upper[x.first] - e_lower[x.first] > {WIDEST_LIMITS}",
    }
    for name, fault in faults.items():
        equations.check(f"IF({fault}, 1, 0)", SMALL_AREA_WARNINGS[name], 0, warning=True)
