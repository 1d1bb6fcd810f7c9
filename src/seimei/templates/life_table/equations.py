"""The life table by any of its methods, its headline results, and Chiang's confidence limits."""

from __future__ import annotations

import math

from seimei.engine.small_areas import FLAGS, LEAST_PERSON_YEARS, WIDEST_LIMITS
from seimei.inputs.adjustments.mid_year import MidYear
from seimei.inputs.adjustments.open_group import CENTENARIANS
from seimei.model.axes import input_axes
from seimei.model.equations import Equations
from seimei.model.recipe import Recipe
from seimei.model.scope import Scope
from seimei.model.units import NUMBER, TABLE_YEARS_2, YEARS
from seimei.plausibility.open_group import MOST_REACHING
from seimei.templates.life_table.facts import (
    HMD,
    MINISTRY,
    SKELETON,
    has_limits,
    method_of,
    scopes_of,
)
from seimei.templates.shared.confidence import ENDS, declare_level
from seimei.templates.shared.hmd_table import declare_first_smoothed_age, declare_hmd
from seimei.templates.shared.life_table.equations import (
    check_life_table,
    declare_life_table,
    declare_radix,
    judge_open_group,
)
from seimei.templates.shared.life_table.facts import (
    LifeTableFacts,
    age_axis,
    deaths_and_population,
    has_last_ex,
)
from seimei.templates.shared.ministry_table.equations import declare_ministry, declare_weights
from seimei.templates.shared.ministry_table.facts import printed_axis
from seimei.templates.shared.old_age_law import declare_closure
from seimei.templates.shared.skeleton_table import declare_separation, declare_skeleton
from seimei.text import COLON, joined, tr, tr_in

LIMITS_SOURCE = "Chiang (1984); Silcocks, Jenner and Reza (2001)"
HEADLINE_AGES = (20, 65)
SMALL_AREA_WARNINGS = {
    name: joined(tr("Small area"), FLAGS[name], between=COLON)
    for name in ("small_population", "no_open_deaths", "wide_limits")
}


def headline_ages(recipe: Recipe, scope: Scope) -> dict[int, int]:
    """The ages whose life expectancy is a headline, and their positions."""
    ages = printed_axis(recipe, scope) if method_of(recipe) == MINISTRY else age_axis(recipe, scope)
    return {int(p.lower): p.number for p in ages.points if p.first or p.lower in HEADLINE_AGES}


def equations_of(recipe: Recipe) -> Equations:
    equations, method, scopes = Equations(recipe), method_of(recipe), scopes_of(recipe)
    tables = [equations.section(scope=scope) for scope in scopes]
    declare_radix(equations)
    declare_separation(equations)
    if method == MINISTRY:
        declare_weights(equations)
    if method == HMD:
        declare_first_smoothed_age(equations, scopes)
    for table in tables:
        _declare_table(table, method)
    MidYear.declare_month(equations)
    if with_limits := [table for table in tables if has_limits(recipe, table.scope)]:
        declare_level(equations)
        equations.let("z = NORMSINV((1 + level) / 2)", None, tr_in("life table", "Normal quantile"), NUMBER)
    for table in with_limits:
        _declare_limits(table)
        _check_size(table)
    for table in tables:
        _declare_results(table)
    return equations


def _declare_table(equations: Equations, method: str) -> None:
    if method == MINISTRY:
        declare_ministry(equations)
        return
    if method == HMD:
        declare_hmd(equations)
    elif method == SKELETON:
        declare_skeleton(equations)
        judge_open_group(equations, MOST_REACHING)
    else:
        declare_life_table(equations, MOST_REACHING)
    if LifeTableFacts.of(equations.recipe, equations.scope).law:
        declare_closure(equations)
    check_life_table(equations, equations.scope.label)


def _declare_results(equations: Equations) -> None:
    recipe, scope = equations.recipe, equations.scope
    for x, position in headline_ages(recipe, scope).items():
        label = scope.labelled(tr("Life expectancy at age {x} (years)", x=x))
        equations.result(f"e{x} = {scope.name('e')}[x({x})]", f"e({x})", label, YEARS, decimals=2)
        for end in ENDS if has_limits(recipe, scope) and position == 0 else ():
            label = scope.labelled(
                tr_in("confidence limit", "{symbol}: {limit}", symbol=f"e({x})", limit=ENDS[end])
            )
            equations.result(f"e{x}_{end} = {scope.name(f'e_{end}')}[x.first]", "", label, YEARS, decimals=2)


def _declare_limits(equations: Equations) -> None:
    recipe, scope = equations.recipe, equations.scope
    age = age_axis(recipe, scope)
    deaths, population = (counts.name for counts in deaths_and_population(recipe, scope))
    let = equations.section(over=age, source=LIMITS_SOURCE).let
    variance = f"var_q = IF({deaths} > 0, q**2 * (1 - q) / {deaths}, 0)"
    let(variance, "Var(q)", "Variance of q", NUMBER, last="", decimals=10)
    term, last_term = "var_term = (l * (n - a + e[x + 1]))**2 * var_q", f"(l * e)**2 / {deaths}"
    let(term, "V", "Part of the variance of e", TABLE_YEARS_2, last=last_term, decimals=0)
    alone = tr("Standard error of life expectancy")
    let("se = SQRT(SUM(var_term[x:])) / l", "SE", "Standard error", YEARS, decimals=3, full_label=alone)
    # LT_CI knows only the table that follows from the counts alone.
    has_function = not (has_last_ex(recipe, scope) or "q0" in recipe.inputs)
    for end, sign, pick in (("lower", "-", 2), ("upper", "+", 3)):
        call = f"LT_CI({age.name}, {deaths}, {population}, level, a)[0, {pick}]" if has_function else None
        alone = joined(tr("Life expectancy"), ENDS[end])
        let(f"e_{end} = e {sign} z * se", "", ENDS[end], YEARS, decimals=2, function=call, full_label=alone)


def open_group_as_given(recipe: Recipe, scope: Scope) -> int:
    """Where the open group would start, had it not been widened for want of deaths.

    It is at most 100, as even a whole country may have no deaths at higher ages.
    """
    starts = [input_axes(recipe, scope.name(name))[0].points[-1].lower for name in ("deaths", "population")]
    start = min(*starts, float(recipe.settings.get("last_age", math.inf)), CENTENARIANS)
    return int(max(start, age_axis(recipe, scope).start))


def _check_size(equations: Equations) -> None:
    recipe, scope = equations.recipe, equations.scope
    _, population = deaths_and_population(recipe, scope)
    deaths, lower, upper = map(scope.name, ("deaths", "e_lower", "e_upper"))
    faults = {
        "small_population": f"SUM({population.full_name}) < {LEAST_PERSON_YEARS}",
        "no_open_deaths": f"SUM({deaths}[x({open_group_as_given(recipe, scope)}):]) == 0",
        "wide_limits": f"{upper}[x.first] - {lower}[x.first] > {WIDEST_LIMITS}",
    }
    for name, fault in faults.items():
        equations.check(f"IF({fault}, 1, 0)", scope.labelled(SMALL_AREA_WARNINGS[name]), 0, warning=True)
