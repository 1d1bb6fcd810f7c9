"""The life table, its columns in the shares' groups, and its checks."""

from __future__ import annotations

from collections.abc import Callable

from seimei.engine.stationary import ROUNDING_RISE
from seimei.model.axes import axis_of
from seimei.model.equations import Equations
from seimei.model.quantities import At, Round
from seimei.model.recipe import Recipe
from seimei.model.units import NUMBER, SHARE, TABLE_PERSONS, TABLE_YEARS, YEARS
from seimei.plausibility import mortality
from seimei.templates.shared.life_table.columns import COLUMNS, LAST_EX_LABEL
from seimei.templates.shared.life_table.equations import (
    LIFE_AT_THE_END,
    check_life_table,
    check_open_group,
    declare_life_table,
    declare_radix,
)
from seimei.templates.shared.life_table.facts import age_axis
from seimei.templates.shared.weighted.facts import is_ready_made, person_decimals
from seimei.text import joined, tr


def own_columns(recipe: Recipe) -> tuple[str, str]:
    """The names of l and L in the life table's own ages."""
    if not is_ready_made(recipe):
        return "l", "L"
    return "lx", "L" if "last_ex" in recipe.inputs else "person_years"


def declare_weighted_table(
    equations: Equations, declare_table: Callable[[Equations], None] = declare_life_table
) -> None:
    """The life table that `take_table` added, and then `start`, `lived`, `alive` and `expectancy`."""
    recipe = equations.recipe
    if is_ready_made(recipe):
        _declare_ready_made(equations)
    else:
        declare_radix(equations)
        declare_table(equations)
    l, L = own_columns(recipe)
    groups = equations.section(over=axis_of(recipe), decimals=person_decimals(recipe))

    def at_start(at: At) -> str:
        return l if at["x"].key in age_axis(recipe).keys else f"{l}[x({at['x'].lower:g})]"

    groups.intervals("start", width=None)
    groups.let(f"lived = SUM({L})", "nLx", COLUMNS["L"].label, TABLE_YEARS)
    groups.let("alive", "lx", COLUMNS["l"].label, TABLE_PERSONS, formula=at_start)
    expectancy = "expectancy = SUM(lived[x:]) / alive"
    groups.let(expectancy, "ex", COLUMNS["e"].label, YEARS, decimals=2, printed=Round(2))


def _declare_ready_made(equations: Equations) -> None:
    """L and l as typed, and whether they can belong to one table."""
    recipe, persons = equations.recipe, person_decimals(equations.recipe)
    table = equations.section(over=age_axis(recipe), decimals=0)
    table.intervals()
    table.given("person_years", "nLx", COLUMNS["L"].label, TABLE_YEARS)
    table.given("lx", None, COLUMNS["l"].label, TABLE_PERSONS)
    table.judge(mortality.SURVIVORS, "lx")
    share = tr("Allowance for rounding, as a share of the radix")
    equations.constant("slack_share", "", share, SHARE, ROUNDING_RISE)
    slack = "slack = slack_share * lx[x.first]"
    equations.let(slack, "", "Allowance for rounding", TABLE_PERSONS, decimals=persons)
    outside = "person_years / n > lx + slack, person_years / n < lx[x + 1] - slack"
    misfit = f"misfit = IF(OR(lx[x + 1] > lx, {outside}), 1, 0)"
    table.let(misfit, "", "1 if L and l do not fit", NUMBER, last="IF(person_years * lx > 0, 0, 1)")
    if "last_ex" in recipe.inputs:
        table.given("last_ex", "e", LAST_EX_LABEL, YEARS)
        table.require("last_ex > 0", LIFE_AT_THE_END)
        closed = joined(COLUMNS["L"].label, tr("table closed"))
        table.let("L = person_years", "nLx", closed, TABLE_YEARS, last="lx * last_ex", decimals=persons)


def check_weighted_table(equations: Equations) -> None:
    if is_ready_made(equations.recipe):
        equations.check("SUM(misfit)", tr("Ages at which L and l do not fit one table"), 0)
        check_open_group(equations, "start", "expectancy")
    else:
        check_life_table(equations)
