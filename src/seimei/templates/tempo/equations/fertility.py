"""The TFR as the theorem's sum over birth orders, with Bongaarts and Feeney's adjusted TFR beside it."""

from __future__ import annotations

from functools import partial

from seimei.engine.adjusted_tfr import MOST_BIRTHS, MOTHERS_AGES, ORDERS_ADD_UP
from seimei.model.axes import axis_of
from seimei.model.equations import Equations
from seimei.model.recipe import Recipe
from seimei.model.units import AGE, BIRTHS, YEARS_A_YEAR
from seimei.templates.tempo.equations.series import declare_dates
from seimei.templates.tempo.equations.split import LABELS, SYMBOLS, Headline, declare_theorem, last_period
from seimei.templates.tempo.facts import (
    TempoFacts,
    axes_of,
    has_adjusted_tfr,
    has_split,
    has_tfr,
    scopes_of,
    year_label,
)
from seimei.text import joined, tr, tr_in

TFR = tr("Total fertility rate")
MAB = tr("Mean age at birth")
ADJUSTED = tr("Adjusted TFR")
CHANGE = tr("Change in the mean age")
THEOREM = tr("Total vital rate theorem")
_UNDER_A_HEADING = tr_in("between a heading and its part", ": ")


def declare_fertility(equations: Equations) -> None:
    recipe, first = equations.recipe, scopes_of(equations.recipe)[0]
    if has_tfr(recipe):
        for scope in scopes_of(recipe):
            _declare_order(equations.section(scope=scope))
        _declare_tfr(equations)
    if has_split(recipe, first):
        declare_theorem(equations)
        let = equations.section(over=axes_of(recipe, first)[-1], decimals=3).let
        last = None if TempoFacts.of(recipe).from_rates else ""
        for name, label in LABELS.items():
            full_label = joined(THEOREM, label, between=_UNDER_A_HEADING)
            let(_sum_of_orders(recipe, name), SYMBOLS[name], label, BIRTHS, last=last, full_label=full_label)
    if "tfr_given" in recipe.inputs:
        label = tr("Largest gap between the sum of the orders and the total given")
        equations.check("MAX(tfr_gap)", label, ORDERS_ADD_UP, warning=True)
    years = {quantity.full_name: quantity.axes for quantity in equations.quantities}
    for name, (quantity, position, label) in headlines(recipe).items():
        year = years[quantity][0].keys[position]
        equations.result(f"{name} = {quantity}[y({year})]", "", label, BIRTHS, decimals=3)


def headlines(recipe: Recipe) -> dict[str, Headline]:
    years, first, found = recipe.axes["year"], scopes_of(recipe)[0], {}
    if has_tfr(recipe):
        found["tfr"] = Headline("tfr", -1, joined(TFR, year_label(years[-1])))
    if has_adjusted_tfr(recipe):
        found["adjusted_tfr"] = Headline("adjusted", -2, joined(ADJUSTED, year_label(years[-2])))
    if has_split(recipe, first):
        position, period = last_period(recipe, first)
        for name, label in LABELS.items():
            found[name] = Headline(name, position, joined(THEOREM, label, period, between=_UNDER_A_HEADING))
    return found


def _sum_of_orders(recipe: Recipe, name: str) -> str:
    return f"{name} = " + " + ".join(scope.name(name) for scope in scopes_of(recipe))


def _declare_order(equations: Equations) -> None:
    """Bongaarts and Feeney's steps for one birth order. Rates give `tfr` and `mab` among their levels."""
    recipe, labelled = equations.recipe, equations.scope.labelled
    if not TempoFacts.of(recipe).from_rates:
        youngest, oldest = MOTHERS_AGES
        equations.given("tfr", None, labelled(TFR), BIRTHS, most=MOST_BIRTHS)
        equations.given("mab", None, labelled(MAB), AGE, least=youngest, most=oldest)
    if has_adjusted_tfr(recipe):
        let = partial(equations.let, over=axis_of(recipe, "year"), decimals=3, first="", last="")
        call = "TEMPO_ADJUSTED_TFR(year, tfr, mab)"
        let("r = (mab[y + 1] - mab[y - 1]) / (t[y + 1] - t[y - 1])", None, CHANGE, YEARS_A_YEAR)
        let("adjusted = IF(r < 1, tfr / (1 - r), NA())", None, ADJUSTED, BIRTHS, function=call)


def _declare_tfr(equations: Equations) -> None:
    recipe, year = equations.recipe, axis_of(equations.recipe, "year")
    declare_dates(equations, "t", year)
    equations.let(_sum_of_orders(recipe, "tfr"), "TFR", TFR, BIRTHS, over=year, decimals=3)
    if "tfr_given" in recipe.inputs:
        equations.given("tfr_given", None, "Total fertility rate: all orders", BIRTHS)
        equations.let("tfr_gap = ABS(tfr - tfr_given)", None, "Gap to all orders", BIRTHS, over=year)
    if has_adjusted_tfr(recipe):
        let = partial(equations.let, over=year, decimals=3, first="", last="")
        whose, tempo = tr("Bongaarts and Feeney"), LABELS["tempo"]
        let(_sum_of_orders(recipe, "adjusted"), "TFR*", ADJUSTED, BIRTHS, full_label=joined(ADJUSTED, whose))
        let("adjusted_tempo = tfr - adjusted", "TFR − TFR*", tempo, BIRTHS, full_label=joined(tempo, whose))
