"""The theorem for an event that not all experience: its total rate, as tempo and quantum (Appendix 2)."""

from __future__ import annotations

from typing import NamedTuple

from seimei.model.equations import Equations
from seimei.model.recipe import Recipe
from seimei.model.scope import Scope
from seimei.model.units import AGE, PER_PERSON, PER_YEAR, SHARE, YEARS, YEARS_A_YEAR, Unit
from seimei.templates.tempo.equations.levels import UPPER, declare_levels, events_call
from seimei.templates.tempo.equations.series import declare_dates
from seimei.templates.tempo.facts import (
    TempoFacts,
    axes_of,
    has_split,
    scopes_of,
    split_form,
    year_label,
    years_with_split,
)
from seimei.text import Text, tr, tr_in

LABELS = {
    "total": tr_in("of the total vital rate theorem", "Total rate"),
    "tempo": tr("Tempo effect"),
    "quantum": tr("Quantum effect"),
    "tempo_free": tr("Total rate without tempo"),
}
SYMBOLS = {"total": "T2", "tempo": "T", "quantum": "Q", "tempo_free": "T2 − T"}


class Headline(NamedTuple):
    """A result that is one year of a quantity."""

    quantity: str
    position: int
    """Among the quantity's years."""
    label: Text


def declare_theorem(equations: Equations) -> None:
    """The levels, the split and the checks of each sex, scenario or birth order."""
    recipe = equations.recipe
    if "upper_age" in recipe.inputs:
        equations.given("upper_age", "ω", UPPER, AGE)
    for scope in scopes_of(recipe):
        own = equations.section(scope=scope)
        declare_levels(own)
        if has_split(recipe, scope):
            _declare_split(own)
        _check(own)


def last_period(recipe: Recipe, scope: Scope) -> tuple[int, Text]:
    """The position of the last line that has a split, and the time that it covers."""
    years = axes_of(recipe, scope)[-1].keys
    if TempoFacts.of(recipe).from_rates:
        return len(years) - 1, year_label(years[-1])
    return len(years) - 2, tr_in("years in a label", "{first}-{last}", first=years[-2], last=years[-1])


def _declare_split(equations: Equations) -> None:
    """Each line runs from its date to the next. Only rates settle the date after the last."""
    recipe, scope = equations.recipe, equations.scope
    year, from_rates, form = axes_of(recipe, scope)[-1], TempoFacts.of(recipe).from_rates, split_form(recipe)
    mean, M = ("P", "P") if form == "printed" else ("mean_age", "M1")
    per_year = "{}" if from_rates else "({}) / (date[y + 1] - date)"
    let = equations.section(over=year).let

    def between(equation: str, symbol: str, label: Text, unit: Unit, decimals: int = 5) -> None:
        last = equation.partition(" = ")[2].replace("[y + 1]", "_next") if from_rates else ""
        let(equation, symbol, label, unit, last=last, decimals=decimals)

    def part(equation: str) -> None:
        name = equation.partition(" = ")[0]
        call: str | None = f"TEMPO_SPLIT({year.name}, mean_age, never, '{name}', upper_age, '{form}')"
        if from_rates:
            call = None if name == "total" else events_call(equations, name)
        let(equation, SYMBOLS[name], LABELS[name], PER_PERSON, last=None if from_rates else "", function=call)

    never_change, mean_change = (per_year.format(f"{name}[y + 1] - {name}") for name in ("never", mean))
    declare_dates(equations, "date", year)
    between("ever = 1 - (never + never[y + 1]) / 2", "1 − λ", tr("Share with the event"), SHARE)
    between(f"never_change = {never_change}", "λ′", tr("Change in λ"), PER_YEAR)
    between(f"mean_mid = ({mean} + {mean}[y + 1]) / 2", M, tr("Mean over the period"), YEARS, decimals=3)
    between(f"mean_change = {mean_change}", f"{M}′", tr("Change in {symbol}", symbol=M), YEARS_A_YEAR)
    part("tempo = -ever * mean_change")
    if form == "printed":
        part("quantum = never_change * mean_mid")
    else:
        part("quantum = -never_change * (upper_age - mean_mid)")
    part("total = ever + tempo + quantum")
    part("tempo_free = total - tempo")
    if form == "printed":
        label = tr("The paper's mean")
        let("P = mean_age + upper_age * never / (1 - never)", None, label, YEARS, decimals=3)
        if from_rates:
            at_end = "P_next = mean_age_next + upper_age * never_next / (1 - never_next)"
            equations.let(at_end, "P", scope.labelled(label), YEARS)
    if from_rates:
        let("gap = ABS(total - tfr)", None, scope.labelled(tr("Gap in the theorem")), PER_PERSON, decimals=9)


def _check(equations: Equations) -> None:
    facts, check = TempoFacts.of(equations.recipe), equations.check
    name, labelled = equations.scope.name, equations.scope.labelled
    if facts.given == "means":
        label = labelled(tr("Excess of the mean age over the upper age"))
        check(f"MAX(MAX({name('mean_age')}) - upper_age, 0)", label, limit=0)
    elif facts.from_shares:
        label = labelled(tr("Shortfall of SMAM below the first age"))
        check(f"MAX({name('x')}[x.first] - MIN({name('mean_age')}), 0)", label)
    elif known := years_with_split(equations.recipe, equations.scope):
        years = f"[y({known[0]}):]"
        check(f"MAX({name('gap')}{years})", labelled(tr("Largest gap between T2 and the sum of the rates")))
        check(f"MAX(-MIN({name('never')}{years}), 0)", labelled(tr("Excess of a cohort's rates over 1")))
