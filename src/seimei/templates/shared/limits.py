"""Chiang's confidence limits for a life table from counts, and the warnings for a small area."""

from __future__ import annotations

import numpy as np

from seimei.engine.arrays import Flags
from seimei.engine.life_table import LifeTable
from seimei.engine.small_areas import FLAGS, LEAST_PERSON_YEARS, WIDEST_LIMITS, ExpectancyLimits, limits_of
from seimei.model import units
from seimei.model.axes import input_axes, locating
from seimei.model.blocks import Column, Table
from seimei.model.book import Page
from seimei.model.quantities import Check, Quantity
from seimei.model.recipe import Inputs, Recipe
from seimei.model.settings import Setting
from seimei.templates.shared.axes import given
from seimei.templates.shared.captions import titled
from seimei.templates.shared.counts import counted_name, counted_values
from seimei.templates.shared.mortality import age_axis
from seimei.templates.template import EngineValues
from seimei.text import COLON, Text, joined, tr, tr_in

SOURCE = "Chiang (1984); Silcocks, Jenner and Reza (2001)"
LEVEL = Setting("level", tr("The confidence level. Default 0.95"), number=True)
_ENDS = {"lower": tr("Lower confidence limit"), "upper": tr("Upper confidence limit")}
WARNINGS = {
    name: joined(tr("Small area"), FLAGS[name], between=COLON)
    for name in ("small_population", "no_open_deaths", "wide_limits")
}
# Even a whole country may have no deaths above this age.
_OLDEST_OPEN_GROUP = 100
_METHOD = tr(
    "The limits are e ± z·SE, with Var(q) = q²(1 − q)/D. They cover chance in the number of "
    "deaths, and no error in the population."
)


def ends(symbol: str) -> dict[str, Text]:
    return {end: joined(symbol, label, between=Text(" の", ": ")) for end, label in _ENDS.items()}


def _counts(recipe: Recipe) -> tuple[str, str]:
    age = age_axis(recipe)
    return counted_name(recipe, "deaths", age), counted_name(recipe, "population", age)


def limit_quantities(recipe: Recipe) -> list[Quantity]:
    """They need the life table's `a`, as well as its usual columns."""
    age, (deaths, population) = age_axis(recipe), _counts(recipe)
    # LT_CI knows only the table that follows from the counts.
    by_hand = recipe.inputs.keys() & {"last_ex", "q0"}
    call = None if by_hand else f"LT_CI({age.name}, {deaths}, {population}, level, a)"

    def limit(name: str, label: Text, sign: str, column: int) -> Quantity:
        function = call and f"{call}[0, {column}]"
        formula = f"e {sign} z * se"
        return Quantity(
            name,
            label,
            formula,
            over=age,
            symbol="",
            decimals=2,
            source=SOURCE,
            function=function,
            unit=units.YEARS,
            full_label=joined(tr("Life expectancy"), label),
        )

    return [
        given(recipe, "level", tr("Confidence level"), symbol="", least=0.5, most=1, unit=units.PROBABILITY),
        Quantity("z", tr_in("limits", "Normal quantile"), "NORMSINV((1 + level) / 2)", unit=units.NUMBER),
        Quantity(
            "var_q",
            tr("Variance of q"),
            f"IF({deaths} > 0, q**2 * (1 - q) / {deaths}, 0)",
            last="",
            over=age,
            symbol="Var(q)",
            decimals=10,
            source=SOURCE,
            unit=units.NUMBER,
        ),
        Quantity(
            "var_term",
            tr("Part of the variance of e"),
            "(l * (n - a + e[x + 1]))**2 * var_q",
            last=f"(l * e)**2 / {deaths}",
            over=age,
            symbol="V",
            decimals=0,
            source=SOURCE,
            unit=units.TABLE_YEARS_2,
        ),
        Quantity(
            "se",
            tr("Standard error"),
            "SQRT(SUM(var_term[x:])) / l",
            over=age,
            symbol="SE",
            decimals=3,
            source=SOURCE,
            unit=units.YEARS,
            full_label=tr("Standard error of life expectancy"),
        ),
        limit("e_lower", _ENDS["lower"], "-", 2),
        limit("e_upper", _ENDS["upper"], "+", 3),
    ]


def limits_page(recipe: Recipe) -> Page:
    deaths = Column(_counts(recipe)[0], decimals=0)
    columns: list[str | Column] = [deaths, "q", "var_q", "var_term", "se", "e", "e_lower", "e_upper"]
    title = titled(recipe, tr("Confidence limits of life expectancy"))
    return Page("Limits", [Table(title, age_axis(recipe), columns, notes=[_METHOD])])


def _open_from(recipe: Recipe) -> int:
    """Where the open group would start, had it not been widened for want of deaths."""
    starts = [input_axes(recipe, name)[0].points[-1].lower for name in ("deaths", "population")]
    start = min(*starts, float(recipe.settings.get("last_age", np.inf)))
    return int(max(min(start, _OLDEST_OPEN_GROUP), age_axis(recipe).points[0].lower))


def limit_checks(recipe: Recipe) -> list[Check]:
    faults = {
        "small_population": f"SUM({_counts(recipe)[1]}) < {LEAST_PERSON_YEARS}",
        "no_open_deaths": f"SUM(deaths[x({_open_from(recipe)}):]) == 0",
        "wide_limits": f"e_upper[x.first] - e_lower[x.first] > {WIDEST_LIMITS}",
    }
    return [Check(WARNINGS[name], f"IF({fault}, 1, 0)", 0, warning=True) for name, fault in faults.items()]


def run_limits(recipe: Recipe, inputs: Inputs, table: LifeTable) -> ExpectancyLimits:
    age = age_axis(recipe)
    deaths, population = (counted_values(recipe, inputs, name, age) for name in ("deaths", "population"))
    with locating(age):
        return limits_of(table, deaths, population, float(inputs["level"].flat[0]))


def limit_answers(limits: ExpectancyLimits) -> EngineValues:
    return {"se": limits.se, "e_lower": limits.lower, "e_upper": limits.upper}


def limit_warnings(recipe: Recipe, inputs: Inputs, limits: ExpectancyLimits) -> dict[Text, Flags]:
    """The outcome of `limit_checks` for a batch of tables."""
    ages, *by_year = input_axes(recipe, "deaths")
    deaths = inputs["deaths"].sum(axis=-1) if by_year else inputs["deaths"]
    raised = {name: getattr(limits, name) for name in WARNINGS}
    raised["no_open_deaths"] = ~deaths[..., ages.find(_open_from(recipe)) :].any(axis=-1)
    return {WARNINGS[name]: flags for name, flags in raised.items()}
