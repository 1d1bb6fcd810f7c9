"""Each pool's prior, and each rate drawn towards it. `engine.empirical_bayes` has the same in numpy."""

from __future__ import annotations

from collections.abc import Callable

from seimei.engine.empirical_bayes import BETA_PRIORS, NO_SPREAD
from seimei.model.equations import Equations
from seimei.model.quantities import At
from seimei.model.recipe import Recipe
from seimei.model.units import NUMBER, PERSONS, RATE, RATIO, SHARE
from seimei.templates.small_areas.facts import (
    SMR,
    WITHHELD,
    AreaFacts,
    area_axis,
    by_cell,
    pool_axis,
    suppresses,
)
from seimei.text import tr

_SPREAD = {
    "ministry": "V",
    "beta": "V",
    "marshall": "V - noise / mean_P",
    "binomial": "IF(mean_P != 1, (V - noise / mean_P) / (1 - 1 / mean_P), 0)",
}
# A lower limit below about this is 0: spreadsheets do not agree on gamma quantiles so small.
NEGLIGIBLE = 1e-5


def in_pool(recipe: Recipe, formula: str) -> Callable[[At], str]:
    """A formula in which `[pool]` means a pool's own areas or, for an area, its own pool."""
    areas, pools, facts = area_axis(recipe).keys, pool_axis(recipe).keys, AreaFacts.of(recipe)
    if len(pools) == 1:
        return lambda at: formula.replace("[pool]", "")
    of_pool = [
        formula.replace("[pool]", f"[a({areas[run[0]]!r}):a({areas[run[-1]]!r})]") for run in facts.pools
    ]
    of_area = [formula.replace("[pool]", f"[r({pools[number - 1]!r})]") for number in facts.pool_numbers]
    return lambda at: of_area[at["a"].number] if "a" in at else of_pool[at["r"].number]


def declare_constants(equations: Equations) -> None:
    recipe, facts = equations.recipe, AreaFacts.of(equations.recipe)
    equations.constant(
        "no_spread", "", "A smaller share of M² is no variance", NUMBER, NO_SPREAD, decimals=None
    )
    if facts.measure == SMR:
        equations.constant("negligible", "", "A smaller lower limit is 0", NUMBER, NEGLIGIBLE)
    if len(facts.pools) > 1:
        equations.constant(
            "pool", "", "Number of the pool", NUMBER, facts.pool_numbers, over=area_axis(recipe)
        )


def declare_posterior(equations: Equations, events: str, exposure: str) -> None:
    """From the quantities that hold D and P: the own rate `r`, the Bayesian `rate`, and its `variance`."""
    recipe, facts = equations.recipe, AreaFacts.of(equations.recipe)
    cells = equations.section(over=by_cell(recipe, area_axis(recipe)), decimals=6).let
    pools = equations.section(over=by_cell(recipe, pool_axis(recipe)), decimals=6).let
    unit, is_beta, P = RATIO if facts.measure == SMR else RATE, facts.method in BETA_PRIORS, exposure
    D = _merged(equations, events, exposure) if suppresses(recipe) else events

    def pooled(formula: str) -> Callable[[At], str]:
        return in_pool(recipe, formula)

    cells(f"r = IF({P} > 0, {D} / {P}, 0)", "r", tr("Own rate"), unit)
    pools("M", "M", tr("Rate of the pool"), unit, formula=pooled(f"SUM({D}[pool]) / SUM({P}[pool])"))
    spread = pooled(f"SUMPRODUCT({P}[pool], (r[pool] - M)**2) / SUM({P}[pool])")
    pools("V", "V", tr("Variance of the areas' own rates"), NUMBER, formula=spread, decimals=12)
    pools(
        f"noise = {'M * (1 - M)' if is_beta else 'M'}",
        "",
        tr("Variance by chance, for an exposure of 1"),
        NUMBER,
    )
    if "mean_P" in _SPREAD[facts.method]:
        mean = pooled(f"SUM({P}[pool]) / SUMPRODUCT(({P}[pool] > 0) * 1)")
        pools("mean_P", "", tr("Mean exposure of an area"), NUMBER, formula=mean, decimals=1)
    A = _SPREAD[facts.method]
    pools(f"A = IF({A} > no_spread * M**2, {A}, 0)", "A", tr("Variance of the prior"), NUMBER, decimals=12)
    strength = "MAX(noise - A, 0)" if is_beta else "noise"
    pools(f"sA = {strength}", "s·A", tr("Strength of the prior, times its variance"), NUMBER)

    weight = pooled(f"IF({P} * A[pool] > 0, {P} * A[pool] / ({P} * A[pool] + sA[pool]), 0)")
    cells("w", "w", tr("Weight of the own rate"), SHARE, formula=weight, decimals=3)
    rate, call = pooled("M[pool] + w * (r - M[pool])"), f"BAYES_RATE({D}, {P}, {facts.method!r}"
    call += ", pool)" if len(facts.pools) > 1 else ")"
    each = next(axis for axis in by_cell(recipe, area_axis(recipe)) if axis.symbol != "a")
    cells("rate", "", tr("Bayesian rate"), unit, formula=rate, function=call, each=each)
    variance = f"rate * A[pool] / ({P} * A[pool] + sA[pool])"
    if is_beta:
        variance = f"MAX(rate * (1 - rate), 0) * A[pool] / (({P} + 1) * A[pool] + sA[pool])"
    variance = f"IF(A[pool] > 0, {variance}, 0)"
    cells("variance", "", tr("Variance of the Bayesian rate"), NUMBER, formula=pooled(variance), decimals=12)

    nobody = f"SUMPRODUCT(({events} > 0) * ({exposure} == 0)) == 0"
    equations.require(nobody, tr("No area has events where it has nobody at risk"))
    equations.require("MIN(M) >= 0", tr("Every pool has somebody at risk"))
    label = tr("Priors that have no variance (the limits are then missing, or too narrow)")
    M, A = map(equations.scope.name, "MA")
    equations.check(f"SUMPRODUCT(({M} > 0) * ({A} == 0))", equations.scope.labelled(label), 0, warning=True)


def _merged(equations: Equations, events: str, exposure: str) -> str:
    """Give a pool's withheld areas one rate between them, so that no prior depends on any one's own count.

    Otherwise M and V could be read off the other areas' estimates, and the withheld counts off M and V.
    """
    recipe = equations.recipe
    cells = equations.section(over=by_cell(recipe, area_axis(recipe)), decimals=1).let
    pools = equations.section(over=by_cell(recipe, pool_axis(recipe)), decimals=6).let
    cells(f"D_withheld = {events} * {WITHHELD}", "", tr("Events in the withheld areas"), PERSONS)
    cells(f"P_withheld = {exposure} * {WITHHELD}", "", tr("Exposure in the withheld areas"), NUMBER)
    rate = "IF(SUM(P_withheld[pool]) > 0, SUM(D_withheld[pool]) / SUM(P_withheld[pool]), 0)"
    pools("r_withheld", "", tr("Rate of the withheld areas together"), NUMBER, formula=in_pool(recipe, rate))
    merged = in_pool(recipe, f"IF({WITHHELD} == 1, {exposure} * r_withheld[pool], {events})")
    return cells(
        "D_merged", "", tr("Events, with the withheld areas at one rate"), PERSONS, formula=merged
    ).name
