"""Table 3: the exact birth rate and the stable age composition."""

from __future__ import annotations

from seimei.engine.arrays import NEXT_TO_NOBODY
from seimei.model.axes import axis_of
from seimei.model.equations import Equations
from seimei.model.quantities import Round
from seimei.model.units import NUMBER, RATE, SHARE, YEARS_A_BIRTH
from seimei.templates.stable.equations.paper import AGE_SHARE, EQ_12, PART_1
from seimei.templates.stable.facts import broad_bands, five_year_groups, open_expectancy
from seimei.text import tr

# The paper's eight-decimal logarithms come out only with its own six-decimal ln 10.
_PRINTED_LN_10 = Round(6, figure=2.302585)
_STABLE_SHARE = tr("Share of the stable population")


def declare_discount_by_logarithms(equations: Equations) -> None:
    """exp(−rx) as the paper found it, from a table of common logarithms."""
    label = tr("Natural logarithm of 10")
    equations.let("ln_10 = LN(10)", "ln 10", label, NUMBER, decimals=6, printed=_PRINTED_LN_10)
    let = equations.section(over=axis_of(equations.recipe), source=PART_1, decimals=8).let
    let("r_x = r * mid_all", "r(x+n/2)", "Rate times age", NUMBER)
    alone = tr("Common logarithm of the discount")
    let("log10_exp = -r_x / ln_10", "−(2)·log10 e", "Common logarithm", NUMBER, full_label=alone)
    declare_discount(equations, "10**log10_exp")


def declare_discount(equations: Equations, formula: str = "EXP(-r * mid_all)") -> None:
    let = equations.section(over=axis_of(equations.recipe), source=PART_1).let
    let(f"exp_rx = {formula}", "exp(−rx)", "Discount", NUMBER, printed=Round(5))


def declare_composition(equations: Equations) -> None:
    """From the discount and `LF` to b and c(x)."""
    age, last_ex = axis_of(equations.recipe), open_expectancy(equations.recipe)
    let = equations.section(source=EQ_12, decimals=6).let
    product, label = "exp_rx_L = exp_rx * LF", tr("Discounted person-years")
    let(product, "exp(−rx)L", label, YEARS_A_BIRTH, over=age, printed=Round(6), source=PART_1)
    let("sum_exp_rx_L = SUM(exp_rx_L)", "Σexp(−rx)L", "Total discounted person-years", YEARS_A_BIRTH)
    label, call = tr("Intrinsic birth rate, exactly"), f"STABLE_B(age, LF, r, 'exact', {last_ex}, 1)"
    let("b_exact = 1 / sum_exp_rx_L", "b", label, RATE, decimals=7, printed=Round(7), function=call)
    share, call = "c = b_exact * exp_rx_L", f"STABLE_CX(age, LF, r, {last_ex})"
    let(share, "c(x)", AGE_SHARE, SHARE, over=age, printed=Round(6), function=call, full_label=_STABLE_SHARE)
    let("sum_c = SUM(c)", "Σc", AGE_SHARE, SHARE, source=PART_1)


def declare_wider_groups(equations: Equations) -> None:
    """c(x) in five-year groups and in three bands, where the ages fit them."""
    age, let = axis_of(equations.recipe), equations.section(source=PART_1, decimals=6).let
    for name, groups in (("c_five", five_year_groups(age)), ("c_band", broad_bands(age))):
        if groups:
            let(f"{name} = SUM(c)", "c(x)", AGE_SHARE, SHARE, over=groups, full_label=_STABLE_SHARE)


def check_composition(equations: Equations, b_series: str = "b_series") -> None:
    """`b_series` is the formula of the birth rate by the series."""
    check = equations.check
    check("sum_c - 1", "Sum of the shares, less 1", 1e-4 if equations.recipe.printed else 1e-9)
    check(f"{b_series} - b_exact", "Gap between the series b and the exact b", 1e-3, warning=True)
    if open_expectancy(equations.recipe) is None:
        label = tr("Share alive in the last group (if large, old ages are missing)")
        check("LF[x.last] / n[x.last - 1]", label, 10 * NEXT_TO_NOBODY, warning=True)
