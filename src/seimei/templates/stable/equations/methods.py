"""The four methods for r side by side, and the one that is chosen."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from seimei.engine.intrinsic_rate import COALE_GENERATION, METHODS, NEAR_ZERO
from seimei.model.axes import Axis
from seimei.model.equations import Equations
from seimei.model.quantities import At, Round
from seimei.model.units import AGE, NUMBER, PER_YEAR, YEARS
from seimei.templates.stable.equations.growth import SCHEDULE
from seimei.templates.stable.equations.paper import EQ_7, GENERATION, GROWTH_RATE, PART_1, PART_5
from seimei.templates.stable.facts import MethodFacts
from seimei.text import joined, tr, tr_in

METHOD_NAMES = {
    "exact": tr("Exact root (Newton's method)"),
    "lotka": tr("Lotka's quadratic"),
    "coale": tr_in("among the four methods", "Coale's iteration"),
    "rough": tr("Rough rule"),
}
METHOD = Axis("method", "method", tr("Method"), METHODS, dict(METHOD_NAMES.items()))
# Coale's steps shrink the error by |1 − T/29| each, so this many reach 1e-12 for any T from 16 to 42.
STEP = Axis("step", "k", tr("Step"), tuple(range(31)))
ROUGH_RULE = "R0 ** (1 / alpha) - 1"
_LEFT_SIDE = tr("Left side of Lotka's equation")


def declare_methods(equations: Equations) -> None:
    chosen = MethodFacts.of(equations.recipe).method
    equations.constant("T0", None, "Coale's rough generation", YEARS, COALE_GENERATION)
    _declare_newton(equations)
    _declare_coale(equations)
    _declare_comparison(equations)
    let = equations.section(source=PART_1).let
    let(f"r = r_method[method({chosen!r})]", "r", GROWTH_RATE, PER_YEAR, decimals=7, printed=Round(7))
    let(f"generation = T_method[method({chosen!r})]", "T", GENERATION, YEARS)
    equations.check("sum_newton[k.last] - 1", "Residual of Newton's method")
    equations.check("sum_coale[k.last] - 1", "Residual of Coale's iteration", warning=chosen != "coale")


def _declare_newton(equations: Equations) -> None:
    let = equations.section(over=STEP, source=EQ_7, decimals=12).let
    rate, total = (joined(label, tr("Newton's method")) for label in (GROWTH_RATE, _LEFT_SIDE))
    step = "r_newton = r_newton[k - 1] + LN(sum_newton[k - 1]) / age_newton[k - 1]"
    let(step, "r", GROWTH_RATE, PER_YEAR, first="ln_R0 / alpha", source="Newton's method", full_label=rate)
    let("sum_newton = SUMPRODUCT(EXP(-r_newton * mid) * fL)", "Σ", _LEFT_SIDE, NUMBER, full_label=total)
    mean_age = "age_newton = SUMPRODUCT(EXP(-r_newton * mid) * xfL) / sum_newton"
    let(mean_age, "A", "Mean age of mothers", AGE, decimals=6, source=PART_1)


def _declare_coale(equations: Equations) -> None:
    let = equations.section(over=STEP, source=EQ_7, decimals=12).let
    rate, total = (joined(label, tr("Coale's iteration")) for label in (GROWTH_RATE, _LEFT_SIDE))
    step = "r_coale = r_coale[k - 1] + (sum_coale[k - 1] - 1) / T0"
    let(step, "r", GROWTH_RATE, PER_YEAR, first="ln_R0 / T0", source="Coale (1957)", full_label=rate)
    let("sum_coale = SUMPRODUCT(EXP(-r_coale * mid) * fL)", "Σ", _LEFT_SIDE, NUMBER, full_label=total)


def _declare_comparison(equations: Equations) -> None:
    def by_method(formulas: Mapping[str, str]) -> Callable[[At], str]:
        return lambda at: formulas[str(at["method"].key)]

    length = f"IF(ABS(r_method) < {NEAR_ZERO}, alpha + beta * r_method / 2, ln_R0 / r_method)"
    rates = {"exact": "r_newton[k.last]", "lotka": "r_lotka", "coale": "r_coale[k.last]", "rough": ROUGH_RULE}
    lengths = {"exact": length, "lotka": "T_lotka", "coale": length, "rough": "alpha"}
    words = {method: repr(method) for method in METHODS}

    let = equations.section(over=METHOD, source=PART_5, decimals=9).let
    let("method_word", "method", "Argument", None, formula=by_method(words), decimals=None, source="")
    call = f"STABLE_R({SCHEDULE}, method_word, 1)"
    let("r_method", "r", GROWTH_RATE, PER_YEAR, formula=by_method(rates), function=call, each=METHOD)
    years, call = by_method(lengths), f"STABLE_T({SCHEDULE}, method_word, 1)"
    let("T_method", "T", GENERATION, YEARS, formula=years, decimals=5, function=call, each=METHOD)
    gap = "r_gap = r_method - r_method[method.first]"
    alone = tr("Gap from the exact intrinsic rate of increase")
    let(gap, "Δr", "Gap from the root", PER_YEAR, source="", full_label=alone)
    residual = "residual = SUMPRODUCT(EXP(-r_method * mid) * fL) - 1"
    let(residual, "Σ−1", "Residual of the equation", NUMBER, source=EQ_7)
