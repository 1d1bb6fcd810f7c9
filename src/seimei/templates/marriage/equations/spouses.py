"""QH(t) and QW(t): each sex's ages at marriage, followed through the mortality of the married.

The n(a,0) who marry at age a are n(a,0) s(a+t) / s(a) after t years, where s is survival by age. So a sum
over ages at marriage is one SUMPRODUCT, and the workbook needs no table of every age by every duration.
"""

from __future__ import annotations

from seimei.model.equations import Equations
from seimei.model.quantities import At
from seimei.model.scope import Scope
from seimei.model.units import PERSONS, PROBABILITY, YEARS
from seimei.templates.marriage import facts
from seimei.templates.marriage.facts import MARRIAGES
from seimei.templates.shared.late_registration import require_eventual
from seimei.templates.shared.life_table.columns import COLUMNS
from seimei.templates.shared.status_mortality.facts import closed_ages, last_ex_formula, sex_of, single_ages
from seimei.text import joined, tr, tr_in


def declare_spouse(equations: Equations, married: Scope) -> None:
    """Ends with `q_husband_all` or `q_wife_all`. `married` is that sex's life table of the married."""
    recipe, sex = equations.recipe, sex_of(married)
    own = equations.section(scope=Scope(sex))
    marriages = _declare_marriages(own)
    _declare_survival(own, married, marriages)
    if last_ex := last_ex_formula(recipe, married):
        mortality = f"{single_ages(recipe, married).name}, {married.name('q')}, {last_ex}"
    else:
        mortality = f"{closed_ages(recipe, married).name}, {married.name('qx')}"
    call = f"MARRIAGE_QX(duration_all, age_married_{sex}, {marriages}_{sex}, {mortality})"
    own.require("alive[t.last] > 0", tr("Some of those who marry are alive at the last duration"))
    risk, let = facts.DEATH_OF[sex], equations.section(over=facts.all_durations(recipe), decimals=6).let
    let(f"{risk.name}_all = dying_{sex} / alive_{sex}", risk.symbol, risk.label, PROBABILITY, function=call)


def _declare_marriages(equations: Equations) -> str:
    """One sex's marriages by age group. Returns the name of those that are followed."""
    recipe, sex = equations.recipe, equations.scope.suffix
    groups, columns = facts.marriage_ages(recipe, sex), facts.marriages_by_age(recipe, sex)
    by_group = equations.section(over=groups, decimals=0)
    for counts in columns:
        counts.declare(equations, "", joined(facts.MARRIAGES_BY_AGE[counts.input_name], facts.SPOUSES[sex]))
    marriages = by_group.let("wed = " + " + ".join(counts.name for counts in columns), "", MARRIAGES, PERSONS)
    if facts.is_scaled(recipe):
        eventual = f"{facts.cohorts_of(recipe).name}[y.last]"
        require_eventual(equations, eventual, "SUM(wed)")
        scaled, call = (
            f"scaled = wed * {eventual} / SUM(wed[x.all])",
            f"ADJUST_LATE({groups.name}, wed, {eventual})",
        )
        alone = tr("Marriages, with late registrations")
        marriages = by_group.let(
            scaled, "", "With late registrations", PERSONS, function=call, full_label=alone
        )
    by_group.constant("spread", "", "Spread over years", YEARS, facts.years_spanned(groups))
    return marriages.name


def _declare_survival(equations: Equations, married: Scope, marriages: str) -> None:
    recipe = equations.recipe
    groups, (wedding_ages, reached) = facts.marriage_ages(recipe, sex_of(married)), facts.single_ages(recipe)
    ages, q, last_ex = single_ages(recipe, married), married.name("q"), last_ex_formula(recipe, married)

    def newly_wed(at: At) -> str:
        is_inside = 0 <= at["x"].lower - groups.start < sum(facts.years_spanned(groups))
        return f"{marriages} / spread" if is_inside else "0"

    def risk(at: At) -> str:
        if at["x"].lower < ages.start:
            return f"{q}[x.first]"
        if at["x"].lower < ages.points[-1].lower:
            return q
        return f"1 - EXP(-1 / {last_ex})" if last_ex else f"{q}[x.last - 1]"

    def ages_reached(at: At) -> str:
        return f"x.first + {at['t'].number}:x.first + {at['t'].number + len(wedding_ages) - 1}"

    def alive(at: At) -> str:
        return f"SUMPRODUCT(weight, survival[{ages_reached(at)}])"

    def dying(at: At) -> str:
        return f"SUMPRODUCT(weight, survival[{ages_reached(at)}], risk[{ages_reached(at)}])"

    let = equations.section(over=wedding_ages, decimals=1).let
    let("n0", "n(a,0)", MARRIAGES, PERSONS, formula=newly_wed)
    label, alone = tr_in("marriage", "Weight"), tr("Marriages over survival")
    let("weight = n0 / survival", "n(a,0)/s(a)", label, PERSONS, full_label=alone)

    let = equations.section(over=reached).let
    let("risk", "q(x)", COLUMNS["q"].label, PROBABILITY, formula=risk)
    let(
        "survival = survival[x - 1] * (1 - risk[x - 1])",
        "s(x)",
        "Survival",
        PROBABILITY,
        first="1",
        decimals=6,
    )

    let = equations.section(over=facts.all_durations(recipe), decimals=1).let
    let("alive", "Σn", "Alive", PERSONS, formula=alive, full_label=tr("Those who married and are alive"))
    let(
        "dying",
        "Σn·q",
        "Dying",
        PERSONS,
        formula=dying,
        full_label=tr("Those who married and die in the year"),
    )
