"""The ordinary life table: x, n, m, a, q, l, d, L, T and e, and its checks."""

from __future__ import annotations

from seimei.engine.arrays import NEXT_TO_NOBODY
from seimei.model import units
from seimei.model.equations import Equations
from seimei.model.quantities import Round
from seimei.model.recipe import Recipe
from seimei.model.scope import WHOLE, Scope
from seimei.plausibility import counts, mortality, open_group, pyramid, results
from seimei.templates.shared.life_table import nax
from seimei.templates.shared.life_table.columns import COLUMNS, DEATHS, LAST_EX_LABEL, POPULATION, column
from seimei.templates.shared.life_table.facts import (
    LifeTableFacts,
    age_axis,
    deaths_and_population,
    has_last_ex,
)
from seimei.text import COLON, Text, joined, tr

SOURCE = "Preston, Heuveline and Guillot (2001), Demography, chapter 3"
# No population's open group lives, on average, to this age unless it starts within a few years of it.
OLDEST_MEAN_AGE, FEW_YEARS = 100, 5
HALF_A_DIGIT = 0.005
LONG_LIVED = tr(
    "Implausibly long life in the open group (years by which e passes both 5 and age {oldest_mean_age})",
    oldest_mean_age=OLDEST_MEAN_AGE,
)
SOMEBODY_SURVIVES = tr("Somebody survives each age but the last")
LIFE_AT_THE_END = tr("Life expectancy at the last age is a number above 0")
# A q that is nearer to 1 than this differs from it only by rounding.
CERTAIN = 0.999999999999
_KINDS = {
    "mx": mortality.DEATH_RATES,
    # The last age is made open, and has a life expectancy of its own, whatever its q.
    "qx": mortality.PROBABILITIES.without("open_probability_below_one"),
    "lx": mortality.SURVIVORS,
    "dx": mortality.TABLE_DEATHS,
}
_Q_FROM = {"qx": "qx", "lx": "1 - lx[x + 1] / lx", "dx": "dx / SUM(dx[x:])"}
# With no last_ex: 1/m, or else the last closed group's mortality goes on.
_OPEN_GROUP_YEARS = {"counts": "1 / m", "mx": "1 / m", "qx": "n[x - 1] * (1 / qx - 1 / 2)"}


def declare_radix(equations: Equations) -> None:
    """Once, however many life tables a workbook has."""
    equations.unscoped().given("radix", "l0", "Radix", units.PERSONS, least=1e-9)


def declare_counts(equations: Equations) -> str:
    """Deaths and population with their adjustments. Returns the formula of m."""
    deaths, population = deaths_and_population(equations.recipe, equations.scope)
    deaths.declare(equations, "D", DEATHS)
    population.declare(equations, "P", POPULATION)
    equations.judge(counts.DEATHS, deaths.name, population.name)
    equations.judge(pyramid.UPSIDE_DOWN, population.name)
    return f"{deaths.name} / {population.name}"


def declare_life_table(
    equations: Equations, most_reaching: float = open_group.MOST_REACHING_IN_A_STEP
) -> None:
    """Everything but the radix, in the scope of `equations`, for the inputs that `take_life_table` added.

    A warning is given if more than the share `most_reaching` live to the open group.
    """
    recipe, scope = equations.recipe, equations.scope
    facts, age = LifeTableFacts.of(recipe, scope), age_axis(recipe, scope)
    table = equations.section(over=age, source=SOURCE)
    has_infants, last_ex = "q0" in recipe.inputs, "last_ex" if has_last_ex(recipe, scope) else None
    has_nax, rule = scope.name("nax") in recipe.inputs, recipe.settings.get("nax", "standard")

    table.intervals()
    _declare_first_column(table, facts)
    if scope.name("last_ex") in recipe.inputs:
        table.given("last_ex", "e", LAST_EX_LABEL, units.YEARS)
    if has_nax:
        table.given("nax", None, COLUMNS["a"].label, units.YEARS)
    closed = "nax" if has_nax else nax.declare_rule(equations.section(over=age), rule, facts)
    opened = last_ex or _OPEN_GROUP_YEARS.get(facts.given, "n[x - 1] / 2")

    values = "m, 'mx'" if facts.from_rates else f"{facts.given}, {facts.given!r}"
    years = "a" if has_nax or has_infants else repr(rule)
    call = f"({age.name}, {values}, {years}, {facts.infant_sex!r}, {last_ex}, radix)"
    column(table, f"a = {closed}", first="a0" if has_infants else None, last=opened)
    column(table, "l = l[x - 1] - d[x - 1]", first="radix", function=f"LT_LX{call}")
    column(table, "d = l * q")
    column(table, "L = n * l[x + 1] + a * d", last="l * a", function=f"LT_NLX{call}")
    column(table, "T = SUM(L[x:])")
    column(table, "e = T / l", printed=Round(2), function=f"LT_EX{call}")
    if facts.from_rates:
        column(table, "q = n * m / (1 + (n - a) * m)", last="1", printed=Round(5), function=f"LT_QX{call}")
    else:
        column(table, "m = q / (n - (n - a) * q)", last="1 / a")
    if not facts.from_counts:
        table.judge(_KINDS[facts.given], facts.given)
        table.judge(results.LIFE_EXPECTANCY, "e")
    if facts.from_rates and not last_ex:
        judge_open_group(table, most_reaching)


def judge_open_group(equations: Equations, most_reaching: float) -> None:
    """For a table that is closed with 1/m."""
    recipe, scope = equations.recipe, equations.scope
    if LifeTableFacts.of(recipe, scope).from_counts:
        deaths, population = deaths_and_population(recipe, scope)
        equations.judge(open_group.from_counts(most_reaching), deaths.name, population.name)
    else:
        equations.judge(open_group.from_rates(most_reaching), "mx")


def _declare_first_column(table: Equations, facts: LifeTableFacts) -> None:
    """The input, and m or q from it."""
    if not facts.from_counts:
        usual, most = COLUMNS[facts.given[0]], 1 if facts.given == "qx" else None
        table.given(facts.given, None, joined(usual.label, tr("as given")), usual.unit, most=most)
    if not facts.from_rates:
        column(table, f"q = {_Q_FROM[facts.given]}", last="1")
        return
    rate = declare_counts(table) if facts.from_counts else "mx"
    has_infants = "q0" in table.recipe.inputs
    column(table, f"m = {rate}", first="q0 / (1 - (1 - a0) * q0)" if has_infants else None)
    if has_infants:
        table.given("q0", None, "Probability of dying at age 0", units.PROBABILITY, most=1)
        table.given("a0", None, "Years lived by those who die at age 0", units.YEARS, most=1)


def check_life_table(equations: Equations, whom: Text | str = "") -> None:
    """`whom` goes before each label, where a workbook has several tables."""
    recipe, scope = equations.recipe, equations.scope
    age = age_axis(recipe, scope)
    x, n, m, a, q, l, d, e = map(scope.name, "xnmaqlde")

    def check(formula: str, label: Text, limit: float) -> None:
        equations.check(formula, joined(whom, label, between=COLON), limit)

    outside = f'COUNTIF({q}, "<0") + COUNTIF({q}, ">1") + {len(age)} - COUNT({q})'
    check(outside, tr("Ages at which q is outside 0 to 1"), 0)
    check(f"SUM({d}) / radix - 1", tr("Deaths over the radix, less 1"), 1e-9)
    check(
        f'COUNTIF({m}, ">1") / {len(age)}', tr("Share of ages with a death rate above 1 (a wrong unit)"), 0.34
    )
    check_open_group(equations, x, e, whom)
    equations.require(f"MAX(q[:x.last - 1]) < {CERTAIN}", SOMEBODY_SURVIVES)
    equations.require("a[x.last] > 0", LIFE_AT_THE_END)
    if not LifeTableFacts.of(recipe, scope).from_rates and not has_last_ex(recipe, scope):
        alive = tr("Share alive at the last age (if large, last_ex is needed)")
        check(f"{l}[x.last] / radix", alive, NEXT_TO_NOBODY)
    if scope.name("nax") in recipe.inputs:
        closed = f"[:x({age.keys[-2]!r})]"
        check(f"SUMPRODUCT(({a}{closed} > {n}{closed}) * 1)", tr("Ages at which nax passes the interval"), 0)


def check_open_group(equations: Equations, x: str, e: str, whom: Text | str = "") -> None:
    """`x` and `e` are the full names of each group's first age and its life expectancy."""
    excess = f"MAX(0, MIN({x}[x.last] + {e}[x.last] - {OLDEST_MEAN_AGE}, {e}[x.last] - {FEW_YEARS}))"
    equations.check(excess, joined(whom, LONG_LIVED, between=COLON), HALF_A_DIGIT, warning=True)


def life_table_conventions(recipe: Recipe, scope: Scope = WHOLE) -> list[Text]:
    """Where nax comes from, and how the table is closed, unless a law closes it."""
    has_nax = scope.name("nax") in recipe.inputs
    conventions = [
        tr("nax is an input.") if has_nax else nax.DESCRIPTIONS[recipe.settings.get("nax", "standard")]
    ]
    if "q0" in recipe.inputs:
        conventions.append(tr("At age 0, q and nax are inputs."))
    if LifeTableFacts.of(recipe, scope).law:
        return conventions
    if scope.name("last_ex") in recipe.inputs:
        closing = tr("Life expectancy in the open group is an input.")
    elif LifeTableFacts.of(recipe, scope).from_rates:
        closing = tr("Life expectancy in the open group is 1/m.")
    else:
        closing = tr(
            "Next to nobody reaches the last age, so the table is closed by letting the last q go on."
        )
    return [*conventions, closing]
