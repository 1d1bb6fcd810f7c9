"""The ordinary life table, as quantities: x, n, m, a, q, l, d, L, T and e."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from seimei.engine.arrays import NEXT_TO_NOBODY, Flags, Floats
from seimei.engine.life_table import LifeTable, life_table
from seimei.engine.rates import central_rates
from seimei.errors import InputError
from seimei.model import units
from seimei.model.axes import Axis, axis_of, locating, lower_bounds
from seimei.model.quantities import Check, Quantity, Round, in_scope, scoped
from seimei.model.recipe import Inputs, Recipe
from seimei.templates.shared import nax
from seimei.templates.shared.axes import bounds_and_widths, given
from seimei.templates.shared.counts import counted, counted_values
from seimei.templates.template import EngineValues
from seimei.text import COLON, Text, joined, tr, tr_in

SOURCE = "Preston, Heuveline and Guillot (2001), Demography, chapter 3"
LABELS = {
    "deaths": tr("Deaths"),
    "population": tr("Population"),
    "radix": tr("Radix"),
    "last_ex": tr("Life expectancy at the last age"),
    "q0": tr("Probability of dying at age 0"),
    "a0": tr("Years lived by those who die at age 0"),
    "m": tr("Death rate"),
    "a": nax.LABEL,
    "q": tr("Probability of dying"),
    "l": tr("Survivors"),
    "d": tr("Dying"),
    "L": tr_in("mortality", "Person-years"),
    "T": tr_in("mortality", "Person-years above x"),
    "e": tr("Life expectancy"),
}
UNITS = {
    "m": units.RATE,
    "q": units.PROBABILITY,
    **dict.fromkeys("ld", units.TABLE_PERSONS),
    **dict.fromkeys("LT", units.TABLE_YEARS),
    **dict.fromkeys("ae", units.YEARS),
}
_SYMBOLS = {"m": "nmx", "a": "nax", "q": "nqx", "l": "lx", "d": "ndx", "L": "nLx", "T": "Tx", "e": "ex"}
_DECIMALS = {"m": 5, "a": 3, "q": 5, "e": 2}
_ENGINE = {"m": "mx", "a": "nax", "q": "qx", "l": "lx", "d": "dx", "L": "nLx", "T": "Tx", "e": "ex"}
# No population's open group lives, on average, to this age unless it starts within a few years of it.
OLDEST_MEAN_AGE = 100
_HALF_A_DIGIT = 0.005
_LONG_LIVED = tr(
    "Implausibly long life in the open group (years by which e passes both 5 and age {oldest_mean_age})",
    oldest_mean_age=OLDEST_MEAN_AGE,
)


def age_axis(recipe: Recipe, scope: str = "") -> Axis:
    return axis_of(recipe, recipe.facts[scoped("ages", scope)])


def column(name: str, age: Axis, formula: str, **options: Any) -> Quantity:
    """One of the usual columns, with its usual label, symbol and decimals."""
    usual: dict[str, Any] = {"symbol": _SYMBOLS[name], "decimals": _DECIMALS.get(name, 0), "source": SOURCE}
    return Quantity(name, LABELS[name], formula, over=age, unit=UNITS[name], **(usual | options))


def radix_input(recipe: Recipe) -> Quantity:
    """Declared once, however many life tables a workbook has."""
    return given(recipe, "radix", LABELS["radix"], symbol="l0", least=1e-9, unit=units.PERSONS)


def rates_from_counts(recipe: Recipe, age: Axis, scope: str = "") -> list[Quantity]:
    """The counts, their adjustments, and m."""
    deaths = counted(recipe, "deaths", LABELS["deaths"], age, scope, "D")
    population = counted(recipe, "population", LABELS["population"], age, scope, "P")
    return [*deaths, *population, column("m", age, f"{deaths[-1].name} / {population[-1].name}", scope=scope)]


def life_table_quantities(recipe: Recipe, scope: str = "") -> list[Quantity]:
    """Everything but `radix`, for the inputs that `take_mortality` added."""
    age, form = age_axis(recipe, scope), recipe.facts[scoped("given", scope)]
    from_rates = form in ("counts", "mx")
    closed_by_hand = scoped("last_ex", scope) in recipe.inputs
    rule, sex = recipe.settings.get("nax", "standard"), recipe.facts[scoped("infant_sex", scope)]
    working, years = nax.nax_by_rule(rule, age, "mx" if from_rates else "qx", sex)
    typed = repr(rule)
    if scoped("nax", scope) in recipe.inputs:
        working, years, typed = [given(recipe, "nax", nax.LABEL, scope, unit=units.YEARS)], "nax", "a"

    start = (
        rates_from_counts(recipe, age, scope) if form == "counts" else _given_column(recipe, age, form, scope)
    )
    infants = "q0" in recipe.inputs
    if infants:
        start[-1], typed = replace(start[-1], first="q0 / (1 - (1 - a0) * q0)"), "a"
        start += [given(recipe, name, LABELS[name], most=1, unit=UNITS[name[0]]) for name in ("q0", "a0")]
    if closed_by_hand:
        start.append(given(recipe, "last_ex", LABELS["last_ex"], scope, symbol="e", unit=units.YEARS))
        end = "last_ex"
    else:
        end = "1 / m" if from_rates else "n[x - 1] * (1 / qx - 1 / 2)" if form == "qx" else "n[x - 1] / 2"

    values = "m, 'mx'" if from_rates else f"{form}, {form!r}"
    arguments = f"({age.name}, {values}, {typed}, {sex!r}, {'last_ex' if closed_by_hand else None}, radix)"
    columns = [
        column("a", age, years, first="a0" if infants else None, last=end),
        column("l", age, "l[x - 1] - d[x - 1]", first="radix", function=f"LT_LX{arguments}"),
        column("d", age, "l * q"),
        column("L", age, "n * l[x + 1] + a * d", last="l * a", function=f"LT_NLX{arguments}"),
        column("T", age, "SUM(L[x:])"),
        column("e", age, "T / l", printed=Round(2), function=f"LT_EX{arguments}"),
    ]
    if from_rates:
        columns.append(
            column(
                "q",
                age,
                "n * m / (1 + (n - a) * m)",
                last="1",
                printed=Round(5),
                function=f"LT_QX{arguments}",
            )
        )
    else:
        columns.append(column("m", age, "q / (n - (n - a) * q)", last="1 / a"))
    return in_scope(scope, [*bounds_and_widths(age), *start, *working, *columns])


def _given_column(recipe: Recipe, age: Axis, form: str, scope: str) -> list[Quantity]:
    """The typed column, and m or q from it."""
    label = joined(LABELS[form[0]], tr("as given"))
    typed = given(recipe, form, label, scope, most=1 if form == "qx" else None, unit=UNITS[form[0]])
    if form == "mx":
        return [typed, column("m", age, "mx")]
    formula = {"qx": "qx", "lx": "1 - lx[x + 1] / lx", "dx": "dx / SUM(dx[x:])"}[form]
    return [typed, column("q", age, formula, last="1")]


def open_group_check(x: str, e: str) -> Check:
    """`x` and `e` name the quantities that hold each group's first age and life expectancy."""
    excess = f"MAX(0, MIN({x}[x.last] + {e}[x.last] - {OLDEST_MEAN_AGE}, {e}[x.last] - 5))"
    return Check(_LONG_LIVED, excess, _HALF_A_DIGIT, warning=True)


def open_group_warning(table: LifeTable) -> dict[Text, Flags]:
    """The outcome of that check for a batch of tables."""
    last = table.ex[..., -1]
    return {_LONG_LIVED: np.minimum(table.ages[-1] + last - OLDEST_MEAN_AGE, last - 5) > _HALF_A_DIGIT}


def life_table_checks(recipe: Recipe, scope: str = "", whom: Text | str = "") -> list[Check]:
    age, form = age_axis(recipe, scope), recipe.facts[scoped("given", scope)]
    q, l, d, e, x, m = (scoped(name, scope) for name in "qldexm")
    checks = [
        Check(
            tr("Ages at which q is outside 0 to 1"),
            f'COUNTIF({q}, "<0") + COUNTIF({q}, ">1") + {len(age)} - COUNT({q})',
            0,
        ),
        Check(tr("Deaths over the radix, less 1"), f"SUM({d}) / radix - 1"),
        Check(
            tr("Share of ages with a death rate above 1 (a wrong unit)"),
            f'COUNTIF({m}, ">1") / {len(age)}',
            0.34,
        ),
        open_group_check(x, e),
    ]
    if form not in ("counts", "mx") and scoped("last_ex", scope) not in recipe.inputs:
        left = tr("Share alive at the last age (if large, last_ex is needed)")
        checks.append(Check(left, f"{l}[x.last] / radix", NEXT_TO_NOBODY))
    if scoped("nax", scope) in recipe.inputs:
        closed = f"[:x({age.keys[-2]!r})]"
        over = f"SUMPRODUCT(({scoped('a', scope)}{closed} > {scoped('n', scope)}{closed}) * 1)"
        checks.append(Check(tr("Ages at which nax passes the interval"), over, 0))
    return [check._replace(label=joined(whom, check.label, between=COLON)) for check in checks]


def life_table_conventions(recipe: Recipe, scope: str = "") -> list[Text]:
    if scoped("last_ex", scope) in recipe.inputs:
        closing = tr("Life expectancy in the open group is an input.")
    elif recipe.facts[scoped("given", scope)] in ("counts", "mx"):
        closing = tr("Life expectancy in the open group is 1/m.")
    else:
        closing = tr(
            "Next to nobody reaches the last age, so the table is closed by letting the last q go on."
        )
    rule = nax.DESCRIPTIONS[recipe.settings.get("nax", "standard")]
    if scoped("nax", scope) in recipe.inputs:
        rule = tr("nax is an input.")
    infants = tr("At age 0, q and nax are inputs.")
    return [rule, *[infants] * ("q0" in recipe.inputs), closing]


def run_life_table(recipe: Recipe, inputs: Inputs, scope: str = "") -> LifeTable:
    """The engine's table for the same inputs, which may have leading batch axes."""
    age, form = age_axis(recipe, scope), recipe.facts[scoped("given", scope)]
    typed = inputs.get(scoped("nax", scope))
    with locating(age, scope, mx="deaths" if form == "counts" else "mx"):
        if form == "counts":
            counts = (counted_values(recipe, inputs, name, age, scope) for name in ("deaths", "population"))
            known: dict[str, Any] = {"mx": central_rates(next(counts), next(counts), len(age))}
        else:
            known = {form: inputs[scoped(form, scope)]}
        if "q0" in inputs:
            known["mx"] = _from_birth(inputs["q0"] / (1 - (1 - inputs["a0"]) * inputs["q0"]), known["mx"])
        run = partial(
            life_table,
            lower_bounds(age),
            **known,
            sex=recipe.facts[scoped("infant_sex", scope)],
            last_ex=inputs.get(scoped("last_ex", scope)),
            radix=float(inputs["radix"].flat[0]),
        )
        try:
            rule = recipe.settings.get("nax", "standard")
            table = run(nax=rule if typed is None else np.append(typed, typed[..., -1:], -1))
            return run(nax=_from_birth(inputs["a0"], table.nax)) if "a0" in inputs else table
        except InputError as error:
            cause = error.cause.replace("give last_ex,", "give --set last_ex=YEARS,")
            if form == "counts":
                cause = cause.replace(
                    "If the rates are per 1,000, divide by 1,000.", "Is the population in thousands?"
                )
            raise InputError(cause, error.argument, error.position) from None


def _from_birth(first: Floats, values: Floats) -> Floats:
    """The values, with another at age 0."""
    return np.where(np.arange(values.shape[-1]) == 0, first[..., None], values)


def life_table_answers(table: LifeTable, scope: str = "") -> EngineValues:
    return {scoped(name, scope): getattr(table, field) for name, field in _ENGINE.items()}
