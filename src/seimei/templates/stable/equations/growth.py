"""Table 1, and the steps from its moments to Lotka's r."""

from __future__ import annotations

from seimei.engine.stable_population import FASTEST_GROWTH
from seimei.model.axes import Axis
from seimei.model.equations import Equations
from seimei.model.quantities import At, Round
from seimei.model.units import (
    AGE,
    DAUGHTER_YEARS,
    DAUGHTER_YEARS_2,
    DAUGHTERS,
    NUMBER,
    PER_YEAR,
    RATE,
    YEARS,
    YEARS_2,
    YEARS_A_BIRTH,
)
from seimei.templates.stable.equations import paper
from seimei.templates.stable.equations.paper import EQ_8, EQ_9, NET_MOMENTS
from seimei.text import tr

SCHEDULE = "age_fertile, f, L_fertile, 1"
"""The first arguments of each worksheet function that takes fertility and survival."""


def declare_net_maternity(
    equations: Equations, fertile: Axis, *, lived: str = "LF", central: bool = False, rounded: bool = True
) -> None:
    """From `f` and the person-years `lived` to the moments R0, R1 and R2.

    With `central`, a five-year group has five times the person-years of its middle age. With `rounded`,
    printed rounding cuts net maternity to five decimals.
    """

    def person_years(at: At) -> str:
        return f"n_fertile * {lived}[x({int(at['x'].lower) + 2})]" if central else f"SUM({lived})"

    table = equations.section(over=fertile, source=paper.PART_1)
    let, (nrr, first, second) = table.let, NET_MOMENTS.values()
    table.intervals("x_fertile", "n_fertile")
    let("mid = x_fertile + n_fertile / 2", "x+n/2", paper.MIDPOINT, AGE, decimals=1)
    let("L_fertile", "LF(x)", paper.PERSON_YEARS, YEARS_A_BIRTH, formula=person_years)
    let("fL = f * L_fertile", "fL", "Net maternity", DAUGHTERS, printed=Round(5) if rounded else None)
    let("xfL = mid * fL", "x·fL", "First moment", DAUGHTER_YEARS, decimals=6, full_label=first)
    let("x2fL = mid * xfL", "x²·fL", "Second moment", DAUGHTER_YEARS_2, decimals=7, full_label=second)

    let = equations.section(source=paper.PART_1).let
    alone = tr("Sum of the rates of bearing daughters")
    let("sum_f = SUM(f)", "Σf", paper.DAUGHTER_RATE, RATE, full_label=alone)
    call = "STABLE_GRR(age_fertile, f, 1)"
    let("GRR = SUMPRODUCT(n_fertile, f)", "GRR", paper.GRR, DAUGHTERS, function=call)
    let("R0 = SUM(fL)", "R0", nrr, DAUGHTERS, function=f"STABLE_NRR({SCHEDULE}, 1)")
    let("R1 = SUM(xfL)", "R1", first, DAUGHTER_YEARS, decimals=6, function=f"MOMENTS_NET({SCHEDULE}, 1, 1)")
    call = f"MOMENTS_NET({SCHEDULE}, 2, 1)"
    let("R2 = SUM(x2fL)", "R2", second, DAUGHTER_YEARS_2, decimals=7, function=call)


def declare_lotka(equations: Equations, each: Axis | None = None) -> None:
    """From R0, R1 and R2 to r and T: once, or for `each` of several years or models."""
    let = equations.section(over=each or (), source=paper.PART_1, decimals=6).let
    let("alpha = R1 / R0", "α", "Mean age of net maternity", AGE, decimals=7)
    let("alpha_squared = alpha**2", "α²", "Square of α", YEARS_2, decimals=7)
    alone = tr("Mean squared age of net maternity")
    let("R2_over_R0 = R2 / R0", "R2/R0", "Mean squared age", YEARS_2, full_label=alone)
    alone = tr("Minus the variance of the age of net maternity")
    let("beta = alpha_squared - R2_over_R0", "β", "Minus the variance", YEARS_2, full_label=alone)
    let("ln_R0 = LN(R0)", "ln R0", "Natural logarithm of R0", NUMBER, decimals=7)

    let = equations.section(over=each or (), source=EQ_8, decimals=6).let
    alone = tr("Square root of α² + 2β ln R0")
    let("square_root = SQRT(alpha_squared + 2 * beta * ln_R0)", "√", "Square root", YEARS, full_label=alone)
    alone = tr("Square root of α² + 2β ln R0, less α")
    let("square_root_minus_alpha = square_root - alpha", "√−α", "Square root less α", YEARS, full_label=alone)
    # With births in one group only, β is 0 and the quadratic is a line.
    root = (
        "r_lotka = IF(ABS(beta) < 0.001, 2 * ln_R0 / (alpha + square_root), square_root_minus_alpha / beta)"
    )
    call = "MOMENTS_R(R0, R1, R2)" if each else None
    let(root, "r", paper.GROWTH_RATE, PER_YEAR, decimals=7, printed=Round(7), function=call, each=each)

    let = equations.section(over=each or (), source=EQ_9, decimals=6).let
    let("half_beta_r = beta * r_lotka / 2", "βr/2", "Correction to α", YEARS)
    call = "MOMENTS_T(R0, R1, R2)" if each else None
    let("T_lotka = alpha + half_beta_r", "T", paper.GENERATION, YEARS, function=call, each=each)


def require_credible(equations: Equations, *over: Axis) -> None:
    label = tr("The intrinsic rate of increase is within {most:.0%} a year of 0", most=FASTEST_GROWTH)
    equations.require(f"ABS(r) <= {FASTEST_GROWTH}", label, *over)
