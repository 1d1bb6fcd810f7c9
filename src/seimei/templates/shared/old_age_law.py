"""The laws of Gompertz and Kannisto in a workbook: their fit, and the open group that one of them closes."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from seimei.engine.arrays import Floats
from seimei.engine.law_closure import law_hazard, poisson_conditions
from seimei.engine.old_ages import LAWS, LEAST_GROUPS, MortalityLaw, fit_law, law_expectancy, quadrature
from seimei.errors import InputError, Remedy
from seimei.inputs.adjustments.open_group import TOP_AGES
from seimei.inputs.recipe_builder import RecipeBuilder
from seimei.model.axes import Axis, axis_from, locating, lower_bounds, part_of
from seimei.model.blocks import Block, Column, Steps
from seimei.model.equations import Equations
from seimei.model.facts import Facts
from seimei.model.recipe import Inputs, Recipe
from seimei.model.scope import Scope
from seimei.model.settings import Setting
from seimei.model.units import AGE, NUMBER, PER_YEAR, PERSONS, RATE, YEARS
from seimei.templates.shared.captions import titled
from seimei.templates.shared.life_table.columns import LAST_EX_LABEL
from seimei.templates.shared.life_table.cross_check import run_life_table
from seimei.templates.shared.life_table.facts import LifeTableFacts, age_axis, deaths_and_population
from seimei.templates.template import EngineValues
from seimei.text import Text, tr

SOURCE = "Thatcher, Kannisto and Vaupel (1998)"
LAW = Setting("law", tr("A law of old-age mortality that closes the table, in place of 1/m"), LAWS)
FIT_FROM = Setting("fit_from", tr("The first age to which the old-age curve is fitted"), number=True)
FIT_TO = Setting("fit_to", tr("The last age to which the old-age curve is fitted"), number=True)
NEAR_OPTIMUM = 1e-8
"""A fit passes its check while each first-order condition is this close to 0."""
FORCE, BY_CURVE = tr("Force of mortality"), tr("Force of mortality on the curve")
ORIGIN, FROM_ORIGIN = tr("Age from which z is measured"), tr("Years from that age")
_NAMES = {"kannisto": tr("Kannisto's law"), "gompertz": tr("Gompertz's law")}
_FORMS = {"kannisto": "μ = a·exp(b·z) / (1 + a·exp(b·z))", "gompertz": "μ = a·exp(b·z)"}
_LEVEL, _SLOPE = tr("Level of the law"), tr("Slope of the law")
_YEARS_FITTED = 15
_TYPICAL = {"law_a": 0.05, "law_b": 0.12}
# Points of the quadrature with less weight than this change no digit that a sheet holds.
_LEAST_WEIGHT = 1e-16


@dataclass(frozen=True)
class FittedAges(Facts):
    """Where the first and the last fitted age group start."""

    fit_from: int
    fit_to: int


def fitted_axis(recipe: Recipe, scope: Scope) -> Axis:
    ages = FittedAges.of(recipe, scope)
    return part_of(age_axis(recipe, scope), scope.name("age_fitted"), ages.fit_from, ages.fit_to)


def add_parameters(builder: RecipeBuilder, scope: Scope, ages: FittedAges) -> None:
    """The cells for a and b of a fit by Poisson likelihood."""
    builder.record(ages, scope)
    for name, typical in _TYPICAL.items():
        builder.add_fitted(scope.name(name), typical)


def take_closure(builder: RecipeBuilder, scope: Scope) -> None:
    """Settle the ages to fit, for a life table that has been taken with a law."""
    facts = LifeTableFacts.of(builder, scope)
    *closed, last = lower_bounds(axis_from(facts.ages, builder.axes[facts.ages])).tolist()
    if last < TOP_AGES:
        cause = tr(
            "the open group starts at {age:g}, and a law of old age needs it to start at {least} or later."
        )
        raise InputError(cause.format(age=last, least=TOP_AGES), LAW.flag)
    first, final = builder.number(FIT_FROM.name), builder.number(FIT_TO.name)
    final = closed[-1] if final is None else final
    if first is None:
        first = min([last - _YEARS_FITTED, *[age for age in closed if age <= final][-LEAST_GROUPS:]])
    starts = [age for age in closed if first <= age <= final]
    if len(starts) < LEAST_GROUPS:
        cause = tr("a fit needs {least} closed age groups, and these ages hold {count}.")
        remedy = Remedy(tr("Start younger."), FIT_FROM.option("AGE"))
        raise InputError(
            cause.format(least=LEAST_GROUPS, count=len(starts)), FIT_FROM.flag, remedies=[remedy]
        )
    ages = FittedAges(int(starts[0]), int(starts[-1]))
    if facts.from_counts:
        add_parameters(builder, scope, ages)
    else:
        builder.record(ages, scope)


def _hazard(law: str, z: str) -> str:
    return f"law_a * EXP(law_b * {z})" if law == "gompertz" else f"1 / (1 + EXP(-law_b * {z}) / law_a)"


def _declare_ages(equations: Equations) -> Equations:
    """`law_z` at the middle of each fitted group. An open group counts as one year wide."""
    ages = fitted_axis(equations.recipe, equations.scope)
    fit, is_open = equations.section(over=ages, source=SOURCE), np.isinf(ages.points[-1].width)
    equations.constant("law_origin", "x0", ORIGIN, AGE, ages.start)
    last = "x + 1 / 2 - law_origin" if is_open else None
    fit.let("law_z = x + n / 2 - law_origin", "z", FROM_ORIGIN, YEARS, last=last, decimals=1)
    return fit


def declare_poisson_fit(equations: Equations, law: str) -> None:
    """The parameters, `law_mu` at the fitted ages, and the check that the likelihood is at its peak."""
    D, P = (counts.name for counts in deaths_and_population(equations.recipe, equations.scope))
    let, steps = _declare_ages(equations).let, equations.section(decimals=10)
    miss, weight = f"{D} - {P} * law_mu", f"{P} * law_mu"
    if law == "kannisto":
        miss, weight = f"({miss}) * (1 - law_mu)", f"{weight} * (1 - law_mu)**2"
    let(f"law_mu = {_hazard(law, 'law_z')}", "μ", BY_CURVE, RATE)
    let(f"law_deaths = IF({P} > 0, {D}, 0)", "D", "Deaths at ages with a population", PERSONS, decimals=1)
    let(f"law_miss = IF({P} > 0, {miss}, 0)", "r", "Weighted excess of deaths", PERSONS, decimals=1)
    let(f"law_weight = {weight}", "w", "Weight in the fit", PERSONS, decimals=1)
    let("law_apart = law_z - law_centre", "z′", "z less its weighted mean", YEARS, decimals=3)
    steps.let("law_centre = SUMPRODUCT(law_weight, law_z) / SUM(law_weight)", "", "Weighted mean of z", YEARS)
    turn = "law_turn = SUMPRODUCT(law_miss, law_apart) / SUMPRODUCT(law_weight, law_apart, law_apart)"
    steps.let(turn, "Δb", "Step towards the best slope", PER_YEAR)
    better = "law_a * EXP(SUM(law_miss) / SUM(law_weight) - law_turn * law_centre)"
    equations.fitted("law_a", "a", _LEVEL, NUMBER, better=better)
    equations.fitted("law_b", "b", _SLOPE, PER_YEAR, better="law_b + law_turn")
    declare_condition(equations, "a", "SUM(law_miss) / SUM(law_deaths)")
    declare_condition(equations, "b", "SUMPRODUCT(law_miss, law_z) / SUM(law_deaths)")


def declare_condition(equations: Equations, parameter: str, formula: str) -> None:
    """`condition_PARAMETER`, which is 0 at the optimum, and its line on Checks."""
    label = tr("First-order condition for {parameter}", parameter=parameter)
    condition = equations.let(f"condition_{parameter} = {formula}", "", label, NUMBER, over=(), decimals=10)
    check = tr(
        "Distance of the fitted {parameter} from its optimum (if it fails, see Input)", parameter=parameter
    )
    equations.check(condition.full_name, equations.scope.labelled(check), NEAR_OPTIMUM)


def declare_closure(equations: Equations) -> None:
    """The fit, and `last_ex`: the integral of exp(−H)/μ over the cumulative hazard H."""
    facts, steps = LifeTableFacts.of(equations.recipe, equations.scope), equations.section(source=SOURCE)
    if facts.from_counts:
        declare_poisson_fit(equations, facts.law)
    else:
        line = "LN(m)" if facts.law == "gompertz" else "LN(m / (1 - m))"
        _declare_ages(equations).let(f"law_line = {line}", "y", "Death rate on the law's scale", NUMBER)
        steps.let("law_a = EXP(INTERCEPT(law_line, law_z))", "a", _LEVEL, NUMBER, decimals=10)
        steps.let("law_b = SLOPE(law_line, law_z)", "b", _SLOPE, PER_YEAR, decimals=10)
    hazard = f"last_mu = {_hazard(facts.law, '(x[x.last] - law_origin)')}"
    steps.let(hazard, "μ", "Force of mortality at the last age", RATE)
    hazards, weights = (values[quadrature()[1] > _LEAST_WEIGHT] for values in quadrature())
    nodes = Axis("node", "j", tr("Point of the Gauss-Laguerre rule"), tuple(range(1, len(weights) + 1)))
    rule = equations.section(over=nodes)
    rule.constant("node_hazard", "H", "Cumulative hazard", NUMBER, hazards)
    rule.constant("node_weight", "w", "Weight", NUMBER, weights)
    is_gompertz = facts.law == "gompertz"
    later = (
        "last_mu + law_b * node_hazard" if is_gompertz else "1 - (1 - last_mu) * EXP(-law_b * node_hazard)"
    )
    rule.let(f"node_years = 1 / ({later})", "1/μ", "Reciprocal of the force of mortality", YEARS)
    steps.let("last_ex = SUMPRODUCT(node_weight, node_years)", "e", LAST_EX_LABEL, YEARS, decimals=3)
    if facts.from_rates:
        steps.let("usual_last_ex = 1 / m[x.last]", "1/m", "The same without the law", YEARS, decimals=3)


def closure_conventions(recipe: Recipe, scope: Scope) -> list[Text]:
    facts, ages = LifeTableFacts.of(recipe, scope), fitted_axis(recipe, scope)
    closing = (
        tr("The open group is closed by {law}, fitted by Poisson likelihood to the ages {first} to {last}.")
        if facts.from_counts
        else tr("The open group is closed by {law}, fitted by least squares to the ages {first} to {last}.")
    )
    last = int(ages.points[-1].lower + ages.points[-1].width - 1)
    caution = tr(
        "Where mortality is low, a law fitted below 85 can overstate life expectancy more than 1/m does."
    )
    stated = closing.format(law=_NAMES[facts.law], first=int(ages.start), last=last)
    return [stated, caution] if ages.start < 85 else [stated]


def law_block(recipe: Recipe, scope: Scope, law: str, *more: str) -> Block:
    """The law's parameters, and then the quantities whose full names are `more`."""
    parameters = Column(scope.name("law_a"), _LEVEL), Column(scope.name("law_b"), _SLOPE)
    items: list[str | Column] = [scope.name("law_origin"), *parameters, *more]
    form = tr("The law is {form}, where z = x − x0.", form=_FORMS[law])
    return Steps(titled(recipe, scope.labelled(_NAMES[law])), items, notes=[form], remark=tr("Source"))


def closure_block(recipe: Recipe, scope: Scope) -> Block:
    facts = LifeTableFacts.of(recipe, scope)
    usual = ["usual_last_ex"] if facts.from_rates else []
    return law_block(recipe, scope, facts.law, *map(scope.name, ["last_mu", "last_ex", *usual]))


def parameter_cells(recipe: Recipe, scope: Scope, fit: MortalityLaw) -> dict[str, Floats]:
    """The engine measures z from birth, and a workbook from the first fitted age."""
    level = fit.a * np.exp(fit.b * FittedAges.of(recipe, scope).fit_from)
    return {scope.name("law_a"): np.asarray(level), scope.name("law_b"): np.asarray(fit.b)}


def law_in_cells(recipe: Recipe, inputs: Inputs, scope: Scope) -> MortalityLaw:
    level, slope = inputs[scope.name("law_a")], inputs[scope.name("law_b")]
    if not level > 0 or not slope > 0:
        raise InputError(tr("it must be above 0."), scope.name("law_b" if level > 0 else "law_a"))
    return MortalityLaw(level * np.exp(-slope * FittedAges.of(recipe, scope).fit_from), slope)


def poisson_values(recipe: Recipe, inputs: Inputs, scope: Scope, law: str) -> EngineValues:
    """The engine's values for what `declare_poisson_fit` declares."""
    ages, fit = fitted_axis(recipe, scope), law_in_cells(recipe, inputs, scope)
    used = np.isin(lower_bounds(age_axis(recipe, scope)), lower_bounds(ages))
    deaths, population = (counts.values(inputs)[..., used] for counts in deaths_and_population(recipe, scope))
    middles = lower_bounds(ages) + np.nan_to_num(ages.widths or (), posinf=1) / 2
    level, slope = poisson_conditions(law, fit, middles, deaths, population)
    return {
        scope.name("law_mu"): law_hazard(law, fit, middles),
        scope.name("condition_a"): level,
        scope.name("condition_b"): slope + level * (middles[0] - ages.start),
    }


def fit_closure(recipe: Recipe, inputs: Inputs, scope: Scope) -> MortalityLaw:
    facts, age, ages = LifeTableFacts.of(recipe, scope), age_axis(recipe, scope), FittedAges.of(recipe, scope)
    # No closed group's rate depends on how the table is closed.
    rates = run_life_table(recipe, {**inputs, scope.name("last_ex"): np.asarray(1.0)}, scope).mx
    population = deaths_and_population(recipe, scope)[1].values(inputs) if facts.from_counts else None
    try:
        with locating(age, scope.suffix, mx=facts.given):
            return fit_law(lower_bounds(age), rates, facts.law, ages.fit_from, ages.fit_to, population)
    except InputError as error:
        raise error.with_remedies(Remedy(tr("Choose the ages to fit."), FIT_FROM.option("AGE"))) from None


def closure_values(recipe: Recipe, inputs: Inputs, scope: Scope) -> EngineValues:
    """The engine's values for what `declare_closure` declares, `last_ex` among them."""
    facts = LifeTableFacts.of(recipe, scope)
    if facts.from_counts:
        fit, values = law_in_cells(recipe, inputs, scope), poisson_values(recipe, inputs, scope, facts.law)
    else:
        fit = fit_closure(recipe, inputs, scope)
        values = EngineValues(parameter_cells(recipe, scope, fit))
    last_age = age_axis(recipe, scope).points[-1].lower
    return {**values, scope.name("last_ex"): law_expectancy(facts.law, fit, last_age)}
