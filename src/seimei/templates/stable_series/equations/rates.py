"""Parts 2 and 5: the intrinsic rates of every line from its moments, and the rough rule beside them."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from itertools import pairwise

from seimei.engine.stable_moments import MOST_NRR, OLDEST, ROUNDING
from seimei.model.axes import Axis
from seimei.model.equations import Equations
from seimei.model.quantities import At, Round
from seimei.model.scope import Scope
from seimei.model.units import (
    BIRTHS,
    DAUGHTER_YEARS,
    DAUGHTER_YEARS_2,
    DAUGHTERS,
    PER_CENT,
    PER_YEAR,
    RATE,
    YEARS_2,
    YEARS_3,
    YEARS_4,
    YEARS_A_BIRTH,
    rate_per,
)
from seimei.plausibility import results
from seimei.templates.stable.equations import birth_rate, growth, paper
from seimei.templates.stable.equations.methods import METHOD_NAMES, ROUGH_RULE
from seimei.templates.stable.equations.paper import LIFE_MOMENTS, NET_MOMENTS
from seimei.templates.stable_series.equations.lines import by_line
from seimei.templates.stable_series.facts import (
    ALL_YEARS,
    COMPARED,
    SERIES,
    LineFacts,
    every_line,
    has_fertility,
    line_axis,
    lines_with_births,
    typed_cell,
)
from seimei.text import Text, joined, tr, tr_in

PER_1000 = rate_per(1000)
VITAL_RATES = {"r": tr("Rate of increase"), "b": tr("Birth rate"), "d": tr_in("vital rate", "Death rate")}
INTRINSIC_RATES = {"r": paper.GROWTH_RATE, "b": paper.BIRTH_RATE, "d": paper.DEATH_RATE}
_UNITS = {
    "R0": DAUGHTERS,
    "R1": DAUGHTER_YEARS,
    "R2": DAUGHTER_YEARS_2,
    "L0": YEARS_A_BIRTH,
    "L1": YEARS_2,
    "L2": YEARS_3,
    "L3": YEARS_4,
    "crude_birth_rate": RATE,
    "crude_death_rate": RATE,
    "tfr": BIRTHS,
    "grr": DAUGHTERS,
}
_MOST = {"crude_birth_rate": 0.2, "crude_death_rate": 0.2, "tfr": 15, "grr": 8}
Moments = Callable[[str], Callable[[At], str | None]]
"""From the name of a moment to its formula in each line or model."""


def declare_rates(equations: Equations) -> None:
    recipe = equations.recipe
    for series, whose in SERIES.items():
        inputs = equations.section(scope=Scope(series))
        for column, label in (NET_MOMENTS | LIFE_MOMENTS | COMPARED).items():
            if inputs.scope.name(column) in recipe.inputs:
                inputs.given(column, None, joined(label, whose), _UNITS[column], most=_MOST.get(column))

    def moment(name: str) -> Callable[[At], str | None]:
        return by_line(lambda line: typed_cell(recipe, line, name) or line.name(name))

    years, every = equations.section(scope=ALL_YEARS), every_line(recipe)
    declare_growth(years, every, moment)
    years.judge(results.NRR, "R0")
    _check_plausible(years, "alpha", "α", 18, 42)
    _check_plausible(years, "beta", "β", -100, -5)
    if whole := lines_with_births(recipe):
        declare_births(years, line_axis(recipe, "year_life", whole), moment)
        _check_plausible(years, "u", "u", 15, 55)
        _check_plausible(years, "v", "v", -1100, -150)
    _declare_rough_rule(years, every)
    _declare_reproduction(years, every)


def declare_growth(equations: Equations, each: Axis, moment: Moments) -> None:
    """From R0, R1 and R2 to r and T, for each line or model."""
    _declare_moments(equations.section(over=each, source=paper.PAPER), NET_MOMENTS, moment)
    _require_moments(equations, each, list(NET_MOMENTS), MOST_NRR)
    growth.declare_lotka(equations, each)
    steps = equations.section(over=each, source=paper.PART_1, decimals=7)
    steps.let("r = r_lotka", "r", paper.GROWTH_RATE, PER_YEAR)
    _declare_per_1000(steps, "r", "1000 * r")
    growth.require_credible(equations, each)


def declare_births(equations: Equations, each: Axis, moment: Moments) -> None:
    """From r and L0 to L3 to b and d, for each line or model."""
    _declare_moments(equations.section(over=each, source=paper.PAPER), LIFE_MOMENTS, moment)
    _require_moments(equations, each, list(LIFE_MOMENTS), OLDEST)
    birth_rate.declare_series(equations, "MOMENTS_B(r, L0, L1, L2, L3)", each)
    steps = equations.section(over=each, source=paper.PART_1, decimals=7)
    call = "MOMENTS_D(r, L0, L1, L2, L3)"
    steps.let("d = b_series - r", "d", paper.DEATH_RATE, RATE, function=call, each=each)
    _declare_per_1000(steps, "b", "1000 * b_series")
    _declare_per_1000(steps, "d", "b_1000 - r_1000")


def _declare_moments(steps: Equations, labels: Mapping[str, Text], moment: Moments) -> None:
    for name, label in labels.items():
        steps.let(name, None, label, _UNITS[name], formula=moment(name))


def _require_moments(equations: Equations, each: Axis, names: Sequence[str], most: float) -> None:
    """Each moment over the one before is a mean age. Those means cannot fall, or leap."""
    means = [f"{after} / {before}" for before, after in pairwise(names)]
    conditions = [f"{names[0]} <= {most:g}", f"{means[0]} >= 1", f"MAX({', '.join(means)}) <= {OLDEST:g}"]
    for earlier, later in pairwise(means):
        conditions += [f"{later} >= {1 - ROUNDING} * {earlier}", f"{later} <= 3 * {earlier}"]
    equations.require(f"AND({', '.join(conditions)})", tr("Each moment fits the one before it"), each)


def _declare_per_1000(steps: Equations, rate: str, formula: str) -> None:
    equation, label, alone = f"{rate}_1000 = {formula}", VITAL_RATES[rate], INTRINSIC_RATES[rate]
    steps.let(equation, rate, label, PER_1000, decimals=2, printed=Round(2), full_label=alone)


def _declare_rough_rule(equations: Equations, every: Axis) -> None:
    let, rough = equations.section(over=every, source=paper.PART_5, decimals=2).let, METHOD_NAMES["rough"]
    call = "MOMENTS_R(R0, R1, R2, 'rough')"
    let(f"r_rough = {ROUGH_RULE}", "r′", rough, PER_YEAR, decimals=7, function=call, each=every)
    alone = joined(paper.GROWTH_RATE, rough)
    let("rough_1000 = 1000 * r_rough", "r′", rough, PER_1000, printed=Round(2), full_label=alone)
    alone = tr("Error of the rough rule for the intrinsic rate of increase")
    let("gap_1000 = rough_1000 - r_1000", "r′−r", "Gap", PER_1000, full_label=alone)
    alone = tr("Relative error of the rough rule for the intrinsic rate of increase")
    relative = "gap_percent = IF(gap_1000 == 0, 0, IF(r_1000 == 0, NA(), 100 * gap_1000 / r_1000))"
    let(relative, "", "Gap, per cent", PER_CENT, full_label=alone)


def _declare_reproduction(equations: Equations, every: Axis) -> None:
    recipe = equations.recipe

    def gross(line: Scope) -> str | None:
        return line.name("GRR") if has_fertility(recipe, line) else typed_cell(recipe, line, "grr")

    def total(line: Scope) -> str | None:
        if not LineFacts.of(recipe, line).counts_sons:
            return typed_cell(recipe, line, "tfr")
        own_share = line.name("girl_share")
        return f"GRR / {own_share}" if own_share in recipe.inputs else "GRR / girl_share"

    equations.let("GRR", None, paper.GRR, DAUGHTERS, formula=by_line(gross), over=every)
    equations.let("TFR", None, COMPARED["tfr"], BIRTHS, formula=by_line(total), over=every)


def _check_plausible(equations: Equations, name: str, symbol: str, least: int, most: int) -> None:
    """A misplaced digit in a moment shows as a mean or a variance that no human population has."""
    values = equations.scope.name(name)
    label = tr("How far {symbol} falls outside {least} to {most} (a wrong moment)")
    outside = f"MAX(0, {least} - MIN({values}), MAX({values}) - {most})"
    equations.check(outside, label.format(symbol=symbol, least=least, most=most), 0.005, warning=True)
