"""The life table with each cause removed in turn."""

from __future__ import annotations

from collections.abc import Callable
from typing import Unpack

import numpy as np

from seimei.engine.cause_deleted import graduated_ages
from seimei.inputs.counts import AdjustedCounts
from seimei.model.axes import axis_of, lower_bounds
from seimei.model.equations import Details, Equations
from seimei.model.quantities import At
from seimei.model.recipe import Recipe
from seimei.model.units import PROBABILITY, SHARE, YEARS, YEARS_A_BIRTH, Unit
from seimei.templates.decomposition.facts import (
    causes_of,
    common_ages,
    deleted_nax_method,
    gain_ages,
    of_side,
    sides_of,
)
from seimei.templates.shared.life_table.columns import COLUMNS
from seimei.text import Text, joined, tr, tr_in

SOURCE = "Chiang (1968), as in Preston, Heuveline and Guillot (2001), Box 4.2"
DYING = tr("Probability of dying of the cause")
# Checks warns once graduation alone makes this share of the smallest gain, and more than shows in print.
_GRADUATION_SHARE, _UNSEEN_YEARS = 0.1, 0.005


def declare_deleted_tables(equations: Equations) -> None:
    recipe = equations.recipe
    for side in sides_of(recipe):
        table = equations.section(scope=side, over=common_ages(recipe))
        _declare_with_all_causes(table)
        if any(_graduated(recipe)):
            _declare_graduation_alone(table)
        for cause in causes_of(recipe):
            _declare_without(table, cause)
    for side in sides_of(recipe):
        _declare_gains(equations.section(scope=side, over=axis_of(recipe, "cause")))


def _graduated(recipe: Recipe) -> list[bool]:
    """For each age, whether its nax is graduated from the deaths in the groups on either side."""
    age, is_chosen = common_ages(recipe), deleted_nax_method(recipe) == "graduated"
    return [is_chosen and bool(can) for can in graduated_ages(lower_bounds(age), np.array(age.widths))]


def _where_graduated(
    recipe: Recipe, formula: str, otherwise: str | None = None
) -> Callable[[At], str | None]:
    graduated = _graduated(recipe)
    return lambda at: formula if graduated[at["x"].number] else otherwise


def _graduated_nax(dying: str) -> str:
    return f"IF({dying} > 0, width / 2 + width / 24 * ({dying}[x + 1] - {dying}[x - 1]) / {dying}, 0)"


def _declare_with_all_causes(table: Equations) -> None:
    table.let("dS = S - S[x + 1]", "ndx", COLUMNS["d"].label, SHARE, last="S")
    table.let("qS = dS / S", "nqx", COLUMNS["q"].label, PROBABILITY)
    years = "aS = IF(dS > 0, (LS - width * S[x + 1]) / dS, width / 2)"
    table.let(years, "nax", COLUMNS["a"].label, YEARS, last="eS", decimals=3)


def _declare_graduation_alone(table: Equations) -> None:
    """What graduating nax would add to e with no cause removed. It could pass for a rare cause's gain."""
    recipe, side = table.recipe, table.scope
    table.let("a_all", None, "Graduated nax", YEARS, formula=_where_graduated(recipe, _graduated_nax("dS")))
    moved = _where_graduated(recipe, "IF(AND(a_all > 0, a_all < width), dS * (a_all - aS), 0)", "0")
    table.let("moved", None, "Gain from graduation alone", YEARS_A_BIRTH, formula=moved)
    total, gains = f"ABS(SUM({side.name('moved')}))", side.name(f"gain_at_{gain_ages(recipe)[0]}")
    large = f"IF({total} > {_GRADUATION_SHARE} * MIN({gains}), {total}, 0)"
    label = tr(
        "Gain from graduating nax alone, if large beside a cause's gain (use deleted_nax=proportional)"
    )
    table.check(large, of_side(label, side), _UNSEEN_YEARS, warning=True)


def _declare_without(table: Equations, cause: str) -> None:
    recipe = table.recipe
    without = tr_in("a column's label", "without {cause}", cause=causes_of(recipe)[cause])
    R, q, l, d, a, L, e, rule, smooth = (f"{name}_{cause}" for name in (*"RqldaLe", "a_rule", "a_smooth"))

    def let(equation: str, symbol: str, label: Text, unit: Unit, **details: Unpack[Details]) -> None:
        details.update({"source": SOURCE, "full_label": joined(label, without)})
        table.let(equation, symbol, label, unit, **details)

    def column(equation: str, **details: Unpack[Details]) -> None:
        usual = COLUMNS[equation[0]]
        details["decimals"] = usual.decimals
        let(equation, f"{usual.symbol}*", usual.label, usual.unit, **details)

    let(f"{R} = 1 - share_{cause}", "R", tr("Share of other causes"), SHARE)
    column(f"{q} = 1 - (1 - qS) ** {R}", last="1")
    column(f"{l} = {l}[x - 1] - {d}[x - 1]", first="radix")
    column(f"{d} = {l} * {q}")
    proportional = f"IF({q} > 0, width + {R} * qS / {q} * (aS - width), width / 2)"
    if any(_graduated(recipe)):
        let(f"{rule} = {proportional}", "", tr("Proportional nax"), YEARS, last="", decimals=3)
        graduated = _where_graduated(recipe, _graduated_nax(d))
        let(smooth, "", tr("Graduated nax"), YEARS, formula=graduated, decimals=3)
        if_sound = f"IF(AND({smooth} > 0, {smooth} < width), {smooth}, {rule})"
        column(a, formula=_where_graduated(recipe, if_sound, rule), last=f"eS / {R}")
    else:
        column(f"{a} = {proportional}", last=f"eS / {R}")
    column(f"{L} = width * {l}[x + 1] + {a} * {d}", last=f"{l} * {a}")
    deaths = AdjustedCounts(recipe, cause, common_ages(recipe), table.scope).name
    call = f"DECOMP_DELETED_EX(age_common, LS, S, D, {deaths}, {deleted_nax_method(recipe)!r})"
    column(f"{e} = SUM({L}[x:]) / {l}", function=call)
    let(f"gain_{cause} = {e} - eS", "ex*−ex", tr("Gain in life expectancy"), YEARS, decimals=2)


def _declare_gains(by_cause: Equations) -> None:
    """By cause: the chance of dying of it, and the gain at a few ages."""
    causes = list(causes_of(by_cause.recipe))

    def for_each(formula: str) -> Callable[[At], str]:
        return lambda at: formula.format(cause=causes[at["c"].number])

    by_cause.let("dying", "", DYING, PROBABILITY, formula=for_each("SUMPRODUCT(dS, share_{cause})"))
    for x in gain_ages(by_cause.recipe):
        label, gain = tr("Gain at age {x}", x=x), for_each(f"gain_{{cause}}[x({x})]")
        alone = tr("Gain in life expectancy at age {x}, without the cause", x=x)
        by_cause.let(f"gain_at_{x}", "", label, YEARS, formula=gain, decimals=2, full_label=alone)
