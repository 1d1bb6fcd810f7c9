"""D(t), by Kono's steps a to d, and the marriages of each year that the divorces come from."""

from __future__ import annotations

from seimei.model.axes import axis_of, lower_bounds
from seimei.model.equations import Equations
from seimei.model.quantities import At
from seimei.model.units import EVENTS, NUMBER, PER_MARRIAGE, PROBABILITY, RATIO, SHARE, YEARS
from seimei.plausibility import mortality
from seimei.templates.marriage import facts
from seimei.templates.marriage.facts import DIVORCE, MARRIAGES, REGISTERED
from seimei.templates.shared import greville
from seimei.text import COLON, joined, tr, tr_in


def declare_divorce(equations: Equations) -> None:
    """Ends with `divorce_all`. The formulas find the cohorts and Greville's multipliers."""
    recipe = equations.recipe
    durations, fives, cohorts = (
        facts.all_durations(recipe),
        facts.five_year_durations(recipe),
        facts.cohorts_of(recipe),
    )
    steps = equations.section(over=durations, decimals=6)
    let = steps.let

    def observed_or_fitted(at: At) -> str:
        return "observed" if at["t"].number < len(cohorts.years) else "tail_a * tail_b ** t"

    _declare_observed(equations)
    if facts.has_tail(recipe):
        _declare_tail(equations)
    steps.constant("t", None, tr_in("marriage", "Duration"), YEARS, lower_bounds(durations))
    label = tr("Divorce rate, with its tail")
    let("crude", "D″", label, PER_MARRIAGE, formula=observed_or_fitted, source="Kono, step b")
    alone = tr("Five-year sum of the divorce rates")
    let("crude_five = SUM(crude)", "ΣD″", "Five-year sum", PER_MARRIAGE, over=fives, full_label=alone)
    greville.declare_split(
        steps,
        "graduated",
        "D′",
        tr("Graduated rate"),
        PER_MARRIAGE,
        totals="crude_five",
        groups=fives,
        years=durations,
    )
    let(
        "undivorced = undivorced[t - 1] - graduated[t - 1]",
        "1−ΣD′",
        "Share not yet divorced",
        SHARE,
        first="1",
    )
    counts = f"{facts.divorces_of(recipe).name}, {cohorts.years.name}, {cohorts.name}, {cohorts.last_year}"
    call = f"MARRIAGE_DIVORCE(duration_divorces, {counts}, {len(durations) - 1}, {facts.fit_from(recipe)})"
    risk = "divorce_all = graduated / undivorced"
    let(risk, DIVORCE.symbol, DIVORCE.label, PROBABILITY, source="Kono, step d", function=call)
    equations.judge(mortality.DIVORCE_RISKS, "divorce_all")

    label = tr("Divorce rates: the sum after graduation, less the sum before")
    equations.check("SUM(graduated) - SUM(crude)", label)
    equations.check("MAX(0, SUM(crude) - 1)", "Divorce rates: the excess of their sum over 1")
    if facts.has_tail(recipe):
        equations.check("MAX(0, tail_b - 1)", "The excess of b over 1 (a tail that does not fall)")


def _declare_observed(equations: Equations) -> None:
    """Step a: each group's divorces, over the marriages of the years that its durations go back to."""
    recipe = equations.recipe
    divorces, cohorts = facts.divorces_of(recipe), facts.cohorts_of(recipe)
    let = equations.section(over=axis_of(recipe, "duration_observed"), source="Kono, step a").let

    def exposed(at: At) -> str:
        latest = cohorts.last_year - int(at["t"].lower)
        return f"SUM({cohorts.name}[y({latest - int(at['t'].width) + 1}):y({latest})])"

    divorces.declare(equations, "", tr("Divorces"), EVENTS)
    alone = tr("Marriages of the years that match the duration")
    let("exposed", "ΣM", MARRIAGES, EVENTS, formula=exposed, decimals=0, full_label=alone)
    let(f"observed = {divorces.name} / exposed", "D″", "Divorce rate", PER_MARRIAGE, decimals=6)


def _declare_tail(equations: Equations) -> None:
    """Step b: a·bᵗ, by least squares on the logarithms."""
    fitted = axis_of(equations.recipe, "duration_fitted")
    points, let = (
        equations.section(over=fitted),
        equations.section(source="ln D″ = ln a + t ln b", decimals=6).let,
    )
    middles = [point.lower + (point.width - 1) / 2 for point in fitted.points]
    level, ratio = tr("Level at duration 0"), tr("Ratio from year to year")
    a_alone, b_alone = (
        joined(tr("Tail of the divorce rates"), label, between=COLON) for label in (level, ratio)
    )

    points.constant("t_mean", "t", "Mean duration", YEARS, middles)
    points.let("log_observed = LN(observed)", "ln D″", "Log of the rate", NUMBER)
    let("tail_a = EXP(INTERCEPT(log_observed, t_mean))", "a", level, PER_MARRIAGE, full_label=a_alone)
    let("tail_b = EXP(SLOPE(log_observed, t_mean))", "b", ratio, RATIO, full_label=b_alone)


def declare_cohorts(equations: Equations) -> None:
    """`cohort`: each year's marriages, with any that are yet to be registered. Pooling adds their sums."""
    recipe = equations.recipe
    registrations, pooled = facts.registrations_of(recipe), facts.divorce_years(recipe)
    let = equations.section(over=axis_of(recipe, "year_cohort"), decimals=0).let

    def given_or_estimated(at: At) -> str:
        return f"{REGISTERED}_eventual" if at["y"].key in registrations.estimated_years else "marriages"

    def one_for_each_pooled_year(at: At) -> str:
        return " + ".join(f"cohort[y({int(at['y'].key) - (pooled[-1] - year)})]" for year in pooled)

    if "marriages" in recipe.inputs:
        equations.given("marriages", "M", MARRIAGES, EVENTS)
    if registrations.is_given:
        registrations.declare(equations, MARRIAGES)
    let("cohort", "M", MARRIAGES, EVENTS, formula=given_or_estimated)
    if len(pooled) > 1:
        sums, label = facts.cohorts_of(recipe), tr("Marriages, summed over as many years as the divorces")
        let(sums.name, "ΣM", label, EVENTS, formula=one_for_each_pooled_year, over=sums.years)
