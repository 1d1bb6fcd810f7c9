"""Table 2, and the series that gives the birth rate from its moments."""

from __future__ import annotations

from seimei.engine.intervals import OPEN
from seimei.model.axes import Axis, axis_of, last_width
from seimei.model.equations import Equations
from seimei.model.quantities import Round
from seimei.model.units import AGE, NUMBER, RATE, YEARS_2, YEARS_3, YEARS_4, YEARS_A_BIRTH
from seimei.templates.stable.equations.paper import EQ_10, EQ_11, LIFE_MOMENTS, MIDPOINT, PART_1
from seimei.templates.stable.facts import open_expectancy
from seimei.text import tr


def declare_life_moments(equations: Equations) -> None:
    """From `LF` to the moments L0 to L3."""
    age, last_ex = axis_of(equations.recipe), open_expectancy(equations.recipe)
    L0, L1, L2, L3 = LIFE_MOMENTS.values()
    last_midpoint = f"x + {last_ex or 'n[x - 1] / 2'}" if last_width(age) == OPEN else None

    let = equations.section(over=age, source=PART_1).let
    let("mid_all = x + n / 2", "x+n/2", MIDPOINT, AGE, decimals=1, last=last_midpoint)
    let("xL = mid_all * LF", "x·L", "First moment", YEARS_2, decimals=6, printed=Round(6), full_label=L1)
    second = tr("Second moment")
    let("x2L = mid_all**2 * LF", "x²·L", second, YEARS_3, decimals=7, printed=Round(7), full_label=L2)
    let("x3L = mid_all**3 * LF", "x³·L", "Third moment", YEARS_4, decimals=8, printed=Round(8), full_label=L3)

    let = equations.section(source=PART_1).let
    calls = [f"MOMENTS_LIFE(age, LF, {power}, {last_ex}, 1)" for power in range(4)]
    let("L0 = SUM(LF)", "L0", L0, YEARS_A_BIRTH, decimals=6, function=calls[0])
    let("L1 = SUM(xL)", "L1", L1, YEARS_2, decimals=6, function=calls[1])
    let("L2 = SUM(x2L)", "L2", L2, YEARS_3, decimals=7, function=calls[2])
    let("L3 = SUM(x3L)", "L3", L3, YEARS_4, decimals=8, function=calls[3])


def declare_series(equations: Equations, call: str, each: Axis | None = None) -> None:
    """From r and L0 to L3 to b: once, or for `each` of several years or models. `call` gives the same b."""
    let = equations.section(over=each or (), source=PART_1, decimals=6).let
    let("u = L1 / L0", "u", "Mean age of the stationary population", AGE, decimals=7)
    let("u_squared = u**2", "u²", "Square of u", YEARS_2)
    alone = tr("Mean squared age of the stationary population")
    let("L2_over_L0 = L2 / L0", "L2/L0", "Mean squared age", YEARS_2, full_label=alone)
    alone = tr("Minus the variance of age in the stationary population")
    let("v = u_squared - L2_over_L0", "v", "Minus the variance", YEARS_2, full_label=alone)
    let("u_cubed = u**3", "u³", "Cube of u", YEARS_3)
    let("u_L2_over_L0 = u * L2_over_L0", "u·L2/L0", "u times the mean square", YEARS_3)
    let("L3_over_L0 = L3 / L0", "L3/L0", "Mean cubed age", YEARS_3)
    alone = tr("Third coefficient of the series for the birth rate")
    third = "w = u_cubed - 3 / 2 * u_L2_over_L0 + L3_over_L0 / 2"
    let(third, "w", "Third coefficient", YEARS_3, full_label=alone)

    let = equations.section(over=each or (), source=EQ_11, decimals=10).let
    alone = tr("First term of the series for the birth rate")
    let("u_r = u * r", "ur", "First term", NUMBER, full_label=alone)
    alone = tr("Second term of the series for the birth rate")
    let("half_v_r2 = v * r**2 / 2", "vr²/2", "Second term", NUMBER, full_label=alone)
    alone = tr("Third term of the series for the birth rate")
    let("third_w_r3 = w * r**3 / 3", "wr³/3", "Third term", NUMBER, full_label=alone)
    let("int_A_dr = u_r + half_v_r2 + third_w_r3", "∫A′dr", "Integral of the mean age", NUMBER)

    let = equations.section(over=each or (), source=EQ_10, decimals=7).let
    let("exp_int_A_dr = EXP(int_A_dr)", "exp", "Exponential of the integral", NUMBER, decimals=5)
    label = tr("Intrinsic birth rate, by the series")
    let("b_series = exp_int_A_dr / L0", "b", label, RATE, printed=Round(7), function=call, each=each)
