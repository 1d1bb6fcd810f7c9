"""`LF`, the female person-years on a radix of 1, and the checks on them."""

from __future__ import annotations

from seimei.engine.intervals import OPEN
from seimei.engine.stationary import LEAST_SURVIVAL, ROUNDING_RISE
from seimei.model.axes import axis_of, last_width
from seimei.model.equations import Equations
from seimei.model.quantities import At, Round
from seimei.model.units import PERSONS, SHARE, TABLE_YEARS, YEARS, YEARS_A_BIRTH
from seimei.plausibility import mortality
from seimei.templates.shared.life_table.columns import LAST_EX_LABEL
from seimei.templates.shared.life_table.equations import (
    LIFE_AT_THE_END,
    check_life_table,
    declare_life_table,
    declare_radix,
)
from seimei.templates.stable.equations.paper import PERSON_YEARS
from seimei.templates.stable.facts import has_life_table

FITTING_RADIX = "10 ** ROUNDUP(LOG10(MAX(person_years[x.first] / n[x.first], 1)), 0)"
"""The power of ten that the given person-years are on."""


def declare_person_years(equations: Equations) -> None:
    age = axis_of(equations.recipe)
    table = equations.section(over=age)
    if has_life_table(equations.recipe):
        declare_radix(equations)
        declare_life_table(equations)
        lived = "LF = L / radix"
    else:
        table.intervals()
        _declare_as_given(equations)
        lived = "LF = person_years / input_radix"
    table.let(lived, "LF(x)", PERSON_YEARS, YEARS_A_BIRTH, decimals=_decimals, printed=Round(_decimals))
    table.let("alive = LF / n", "L/n", "Share alive", SHARE, last="" if last_width(age) == OPEN else None)
    rise = "alive_rise = alive - alive[x - 1]"
    table.let(rise, "ΔL/n", "Rise in the share alive", SHARE, first="0", last="")


def _decimals(at: At) -> int:
    """The paper prints one more from age 99."""
    return 6 if at["x"].lower >= 99 else 5


def _declare_as_given(equations: Equations) -> None:
    equations.given("person_years", "L", PERSON_YEARS, TABLE_YEARS)
    judge_person_years(equations)
    if "last_ex" in equations.recipe.inputs:
        equations.given("last_ex", "e", LAST_EX_LABEL, YEARS)
        equations.require("last_ex > 0", LIFE_AT_THE_END)
    if "input_radix" in equations.recipe.inputs:
        equations.given("input_radix", "l0", "Radix", PERSONS, least=1e-9)
    else:
        equations.let(f"input_radix = {FITTING_RADIX}", "l0", "Radix", PERSONS, decimals=0)


def judge_person_years(equations: Equations) -> None:
    """For a workbook in which they are an input."""
    equations.judge(mortality.PERSON_YEARS, "person_years")
    if "input_radix" not in equations.recipe.inputs:
        equations.judge(mortality.GUESSED_RADIX, "person_years")


def check_person_years(equations: Equations) -> None:
    check = equations.check
    check("MAX(0, MAX(alive) - 1)", "How far L/n passes 1")
    check("MAX(alive_rise)", "Largest rise in L/n", ROUNDING_RISE)
    check(f"MAX(0, {LEAST_SURVIVAL} - alive[x.first])", "How far L/n starts below 0.2 (a wrong radix)")
    if has_life_table(equations.recipe):
        check_life_table(equations)
