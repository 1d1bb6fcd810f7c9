"""Each population's life table, and its columns over the ages on which the populations meet."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from seimei.engine.decomposition import ROUNDING_YEARS
from seimei.model.equations import Equations
from seimei.model.quantities import At, Input
from seimei.model.units import RATE, SHARE, YEARS, YEARS_A_BIRTH
from seimei.plausibility import mortality, results
from seimei.templates.decomposition.facts import common_ages, is_published, of_side, sides_of
from seimei.templates.shared.life_table.columns import COLUMNS
from seimei.templates.shared.life_table.equations import (
    SOMEBODY_SURVIVES,
    check_life_table,
    declare_life_table,
    declare_radix,
)
from seimei.text import tr


def declare_life_tables(equations: Equations) -> None:
    """`S`, `TS`, `LS`, `eS` and `M` on each side: l, T, L, e and m over the common ages, on a radix of 1."""
    recipe, age = equations.recipe, common_ages(equations.recipe)
    equations.constant("width", "n", "Width", YEARS, age.widths, over=age)
    if not is_published(recipe):
        declare_radix(equations)
    for side in sides_of(recipe):
        table, before = equations.section(scope=side, over=age), len(equations.quantities)
        if is_published(recipe):
            table.given("lx", None, COLUMNS["l"].label, COLUMNS["l"].unit)
            table.given("ex", None, COLUMNS["e"].label, COLUMNS["e"].unit)
            table.judge(mortality.SURVIVORS, "lx")
            table.judge(results.LIFE_EXPECTANCY, "ex")
            table.require("lx[x.last] > 0", SOMEBODY_SURVIVES)
            fits = f"AND(LS >= width * S[x + 1] - {ROUNDING_YEARS}, LS <= width * S + {ROUNDING_YEARS})"
            table.require(fits, tr("l and e belong to one table"), age.without_last())
            alive, above = _at_start("lx", " / lx[x.first]"), _at_start("ex", " * S")
            rising = of_side(tr("Ages at which survivors rise"), side)
            table.check(f'COUNTIF({side.name("M")}, "<0")', rising, 0)
        else:
            declare_life_table(table)
            check_life_table(table, side.label)
            alive, above = _at_start("l", " / radix"), _at_start("T", " / radix")
        _name_the_side_on_inputs(table, before)
        table.let("S", "lx", COLUMNS["l"].label, SHARE, formula=alive)
        table.let("TS", "Tx", COLUMNS["T"].label, YEARS_A_BIRTH, formula=above)
        table.let("LS = TS - TS[x + 1]", "nLx", COLUMNS["L"].label, YEARS_A_BIRTH, last="TS")
        table.let("eS = TS / S", "ex", COLUMNS["e"].label, YEARS, decimals=2)
        table.let("M = (S - S[x + 1]) / LS", "nmx", COLUMNS["m"].label, RATE, last="S / LS", decimals=6)


def _at_start(name: str, then: str) -> Callable[[At], str]:
    """The formula that reads a column of exact ages at the start of each common group."""
    return lambda at: f"{name}[x({at['x'].lower:g})]{then}"


def _name_the_side_on_inputs(table: Equations, start: int) -> None:
    """Both sides' inputs stand on one sheet, so those declared from position `start` say whose they are."""
    table.quantities[start:] = [
        replace(one, label=of_side(one.label, table.scope)) if isinstance(one, Input) else one
        for one in table.quantities[start:]
    ]
