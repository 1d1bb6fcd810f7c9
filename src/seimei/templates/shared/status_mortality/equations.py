"""From counts by status to single-age q: registration, the skeleton tables, the reference, and the split.

A table's five-year columns are m, c, l5, L5, d5, q5, T5 and e5. Its single-age column is q.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Unpack

from seimei.model.axes import axis_of
from seimei.model.equations import Details, Equations
from seimei.model.quantities import At, Round
from seimei.model.scope import Scope
from seimei.model.units import NUMBER, PROBABILITY, RATE, RATIO, SHARE, YEARS, Unit
from seimei.plausibility import counts, mortality, open_group
from seimei.templates.shared import greville
from seimei.templates.shared.counts_by_status import BEFORE_WHOM
from seimei.templates.shared.life_table.columns import COLUMNS, DEATHS, LAST_EX_LABEL, POPULATION, column
from seimei.templates.shared.life_table.equations import (
    CERTAIN,
    FEW_YEARS,
    HALF_A_DIGIT,
    LIFE_AT_THE_END,
    OLDEST_MEAN_AGE,
    SOMEBODY_SURVIVES,
)
from seimei.templates.shared.skeleton_table import SEPARATION_LABEL, SOURCE, declare_separation
from seimei.templates.shared.status_mortality import facts
from seimei.text import COLON, joined, plain, tr

KONO = tr(
    "Method: Kono, A Marriage Life Table for Japanese Couples, with Life Tables by Marital Status: 1955."
)
_Q = COLUMNS["q"].label
_SHARE_REGISTERED = tr("Share registered")
_REFERENCE = tr("q of the reference table")
# Past n·m = 1, c is that of a constant hazard, which keeps q below 1.
_USUAL_SEPARATION = "IF(n * m > 1, 1 / (n * m) - 1 / (EXP(n * m) - 1), 1 / 2)"


def declare_mortality(equations: Equations, statuses: Sequence[str]) -> None:
    """Everything up to each table's `q`. The template declares the radix and Greville's multipliers."""
    recipe = equations.recipe
    tables = facts.tables_of(recipe, statuses)
    if facts.from_counts(recipe):
        equations.section(over=axis_of(recipe)).intervals()
        declare_separation(equations)
        for sex in facts.by_sex(tables):
            _declare_five_year_q(equations.section(scope=facts.sex_scope(sex)), statuses)
    if "last_ex" in recipe.inputs:
        equations.given("last_ex", "e", LAST_EX_LABEL, YEARS)
    for table in tables:
        single = equations.section(scope=table, over=facts.single_ages(recipe, table))
        if table.name("last_ex") in recipe.inputs:
            single.given("last_ex", "e", joined(LAST_EX_LABEL, table.label), YEARS)
        if facts.from_counts(recipe):
            _declare_split(single)
        else:
            single.given("qx", "qx", joined(_Q, table.label, between=BEFORE_WHOM), PROBABILITY, most=1)
            single.let("q = qx", "qx", _Q, PROBABILITY, last="1")
            single.judge(mortality.STATUS_RISKS, "qx")
        single.require(f"MAX(q[:x.last - 1]) < {CERTAIN}", SOMEBODY_SURVIVES)
        if last_ex := facts.last_ex_formula(recipe, table):
            single.require(f"{last_ex} > 0", LIFE_AT_THE_END)


def _declare_five_year_q(equations: Equations, statuses: Sequence[str]) -> None:
    """For the sex that is the scope of `equations`."""
    recipe, sex, age = equations.recipe, equations.scope.suffix, axis_of(equations.recipe)
    deaths = facts.counts_of(recipe, "deaths", sex).declare(equations, "D", DEATHS)
    population = facts.counts_of(recipe, "population", sex).declare(equations, "P", POPULATION)
    unit = population.unit
    kinds = [counts.DEATHS]
    if "last_ex" not in recipe.inputs:
        kinds.append(open_group.from_counts(open_group.MOST_REACHING_IN_A_STEP))
    for kind in kinds:
        # The totals' own labels name the sex.
        equations.judge(kind, deaths.name, population.name, whom=plain(""))
    if facts.has_registration(recipe, sex):
        assert isinstance(unit, Unit)
        _declare_registration(equations.section(over=age), unit)
    if equations.scope.name("separation") in recipe.inputs:
        equations.given("separation", "c", joined(SEPARATION_LABEL, equations.scope.label), SHARE, most=1)
    for table in facts.skeleton_tables(recipe, sex, statuses):
        _declare_skeleton(equations.section(scope=table, over=age, source=SOURCE))
    if not facts.has_reference(recipe, sex):
        return
    _declare_comparison(equations.section(over=age))
    label, call = tr("Corrected probability of dying"), f"MARITAL_CORRECTED(age, q5, k_{sex})"
    for status in statuses:
        let = equations.section(scope=facts.table_scope(sex, status), over=age).let
        let(f"q5_corrected = q5 / k_{sex}", "q/k", label, PROBABILITY, function=call)


def _declare_registration(equations: Equations, unit: Unit) -> None:
    """`unit` is that of the population, which is person-years where years are pooled."""
    let, sex = equations.let, equations.scope.suffix
    married, single = map(facts.counts_of(equations.recipe, "population", sex).full_name, facts.REREGISTERED)
    label = joined(_SHARE_REGISTERED, equations.scope.label)
    given = equations.given("registered_share", "r", label, SHARE, most=1)

    def share(at: At) -> str:
        return "registered_share" if at["x"].number < len(given.axes[0]) else "1"

    let("r", None, _SHARE_REGISTERED, SHARE, formula=share)
    let(f"unregistered = {married} * (1 - r)", "U", "Married but unregistered", unit, decimals=0)
    formulas = {
        "married": f"{married} - unregistered_{sex}",
        "never_married": f"{single} + unregistered_{sex}",
    }
    for pick, (status, formula) in enumerate(formulas.items(), 1):
        let = equations.section(scope=facts.table_scope(sex, status), over=equations.over, decimals=0).let
        call = f"MARITAL_REGISTERED(age, {married}, {single}, r_{sex})[0, {pick}]"
        let(
            f"population_registered = {formula}", "P′", "Population by registered status", unit, function=call
        )


def _declare_skeleton(table: Equations) -> None:
    recipe = table.recipe
    deaths, population = facts.deaths_and_population(recipe, table.scope)
    by_age = f"separation_{facts.sex_of(table.scope)}"
    if "separation" in recipe.inputs:
        share, last_share, argument = "separation", "", "separation"
    elif by_age in recipe.inputs:
        # The open group has no use for c, but a worksheet function needs a number beside each age.
        share, last_share, argument = by_age, "0", "c"
    else:
        share, last_share, argument = _USUAL_SEPARATION, "", "None"
    call = f"(age, {deaths}, {population}, {argument}, radix)"

    def five_year(equation: str, **details: Unpack[Details]) -> None:
        usual = COLUMNS[equation[0]]
        details["decimals"] = usual.decimals
        table.let(equation, usual.symbol, usual.label, usual.unit, **details)

    column(table, f"m = {deaths} / {population}")
    if facts.status_of(table.scope) != "total":
        table.judge(counts.STATUS_DEATHS, deaths, population)
    table.let(f"c = {share}", None, SEPARATION_LABEL, SHARE, last=last_share, decimals=4)
    five_year("l5 = l5[x - 1] - d5[x - 1]", first="radix", function=f"SKELETON_LX{call}")
    five_year("L5 = l5 / (1 / n + (1 - c) * m)", last="l5 / m", function=f"SKELETON_NLX{call}")
    five_year("d5 = m * L5", last="l5")
    five_year("q5 = d5 / l5", function=f"SKELETON_QX{call}")
    table.require(f"MAX(q5[:x.last - 1]) < {CERTAIN}", SOMEBODY_SURVIVES)
    table.require("m[x.last] > 0", tr("There are deaths in the open group"))
    five_year("T5 = SUM(L5[x:])")
    five_year("e5 = T5 / l5", function=f"SKELETON_EX{call}")


def _declare_comparison(equations: Equations) -> None:
    """The table for all statuses against the reference, which gives the correction factor k."""
    let, sex, age = equations.let, equations.scope, axis_of(equations.recipe)
    own = f"q5_{sex.suffix}_total"
    given = equations.given("reference_qx", "q′", joined(_REFERENCE, sex.label), PROBABILITY, most=1)
    equations.judge(mortality.PROBABILITIES, "reference_qx")
    reference = "reference_qx"
    if given.axes[0].keys != age.keys[:-1]:
        label = joined(tr("Hazard of the reference table"), sex.label)
        let("reference_hazard = -LN(1 - reference_qx)", None, label, NUMBER, over=given.over)
        reference = "1 - EXP(-SUM(reference_hazard))"
    let(f"q5_reference = {reference}", "q′", _REFERENCE, PROBABILITY, last="1")
    equations.require("MAX(q5_reference[:x.last - 1]) < 1", SOMEBODY_SURVIVES)
    term = f"distance_term = ({own} - q5_reference) ** 2 / q5_reference"
    let(term, "(q−q′)²/q′", "Term of the chi-square distance", NUMBER, decimals=8)
    distance, factor = (f"MARITAL_{name}(age, {own}, q5_reference)" for name in ("DISTANCE", "FACTOR"))
    total = equations.section(decimals=8).let
    total("distance = SUM(distance_term)", "χ²", "Chi-square distance", NUMBER, function=distance)
    let(f"k = {own} / q5_reference", None, "Correction factor", RATIO, function=factor)


def _declare_split(single: Equations) -> None:
    recipe, table = single.recipe, single.scope
    groups, q5 = facts.closed_groups(recipe), facts.five_year_q(recipe, table)
    single.let(f"H = -LN(1 - {q5})", None, "Five-year hazard", NUMBER, over=groups, decimals=6)
    years = facts.closed_ages(recipe, table)
    greville.declare_split(single, "h", "h", tr("Hazard"), RATE, totals="H", groups=groups, years=years)
    call = f"AGE_SPLIT_QX(age, {q5})"
    single.let("q = 1 - EXP(-h)", "qx", _Q, PROBABILITY, last="1", printed=Round(5), function=call)


def check_open_group(equations: Equations, table: Scope) -> None:
    """Warn if those at the table's top age would live implausibly long."""
    if (last_ex := facts.last_ex_formula(equations.recipe, table)) is None:
        return
    top = int(facts.single_ages(equations.recipe, table).points[-1].lower)
    label = tr(
        "life expectancy at {top}+ is implausible (years by which the mean age at death passes "
        "{oldest_mean_age})",
        top=top,
        oldest_mean_age=OLDEST_MEAN_AGE,
    )
    excess = f"MAX(0, {last_ex} - {max(OLDEST_MEAN_AGE - top, FEW_YEARS)})"
    equations.check(excess, joined(table.label, label, between=COLON), HALF_A_DIGIT, warning=True)
