"""The four methods for r side by side, and the one that is chosen."""

from __future__ import annotations

from typing import Any

from seimei.engine.intrinsic_rate import COALE_GENERATION, METHODS, NEAR_ZERO
from seimei.model import units
from seimei.model.axes import Axis
from seimei.model.quantities import Quantity, Round, constant
from seimei.model.recipe import Recipe
from seimei.templates.stable.growth import ARGUMENTS, GENERATION, PAPER, RATE, step
from seimei.text import joined, tr, tr_in

METHOD = Axis(
    "method",
    "method",
    tr("Method"),
    METHODS,
    {
        "exact": tr("Exact root (Newton's method)"),
        "lotka": tr("Lotka's quadratic"),
        "coale": tr_in("stable", "Coale's iteration"),
        "rough": tr("Rough rule"),
    },
)
# Coale's steps shrink the error by |1 − T/29| each, so this many reach 1e-12 for any T from 16 to 42.
STEP = Axis("step", "k", tr("Step"), tuple(range(31)))
_NEWTON, _COALE = tr("Newton's method"), tr("Coale's iteration")


def method_quantities(recipe: Recipe) -> list[Quantity]:
    chosen = recipe.facts["method"]
    return [
        *_iterations(),
        *_methods(),
        step("r", RATE, f"r_method[method({chosen!r})]", "r", 7, printed=Round(7), unit=units.PER_YEAR),
        step("generation", GENERATION, f"T_method[method({chosen!r})]", "T", 5, unit=units.YEARS),
    ]


def _iterations() -> list[Quantity]:
    total = tr("Left side of Lotka's equation")
    return [
        constant("T0", tr("Coale's rough generation"), COALE_GENERATION, unit=units.YEARS),
        Quantity(
            "r_newton",
            RATE,
            "r_newton[k - 1] + LN(sum_newton[k - 1]) / age_newton[k - 1]",
            first="ln_R0 / alpha",
            over=STEP,
            symbol="r",
            decimals=12,
            source="Newton's method",
            unit=units.PER_YEAR,
            full_label=joined(RATE, _NEWTON),
        ),
        step(
            "sum_newton",
            total,
            "SUMPRODUCT(EXP(-r_newton * mid) * fL)",
            "Σ",
            12,
            "7",
            over=STEP,
            unit=units.NUMBER,
            full_label=joined(total, _NEWTON),
        ),
        step(
            "age_newton",
            tr("Mean age of mothers"),
            "SUMPRODUCT(EXP(-r_newton * mid) * xfL) / sum_newton",
            "A",
            6,
            over=STEP,
            unit=units.AGE,
        ),
        Quantity(
            "r_coale",
            RATE,
            "r_coale[k - 1] + (sum_coale[k - 1] - 1) / T0",
            first="ln_R0 / T0",
            over=STEP,
            symbol="r",
            decimals=12,
            source="Coale (1957)",
            unit=units.PER_YEAR,
            full_label=joined(RATE, _COALE),
        ),
        step(
            "sum_coale",
            total,
            "SUMPRODUCT(EXP(-r_coale * mid) * fL)",
            "Σ",
            12,
            "7",
            over=STEP,
            unit=units.NUMBER,
            full_label=joined(total, _COALE),
        ),
    ]


def _methods() -> list[Quantity]:
    rates = {
        "exact": "r_newton[k.last]",
        "lotka": "r_lotka",
        "coale": "r_coale[k.last]",
        "rough": "R0 ** (1 / alpha) - 1",
    }
    length = f"IF(ABS(r_method) < {NEAR_ZERO}, alpha + beta * r_method / 2, ln_R0 / r_method)"
    lengths = {"exact": length, "lotka": "T_lotka", "coale": length, "rough": "alpha"}
    each: dict[str, Any] = {"over": METHOD, "each": METHOD, "source": f"{PAPER}, Part 5"}
    return [
        Quantity(
            "method_word",
            tr("Argument"),
            lambda at: repr(at["method"].key),
            over=METHOD,
            symbol="method",
            decimals=None,
        ),
        Quantity(
            "r_method",
            RATE,
            lambda at: rates[str(at["method"].key)],
            symbol="r",
            decimals=9,
            function=f"STABLE_R({ARGUMENTS}, method_word, 1)",
            unit=units.PER_YEAR,
            **each,
        ),
        Quantity(
            "T_method",
            GENERATION,
            lambda at: lengths[str(at["method"].key)],
            symbol="T",
            function=f"STABLE_T({ARGUMENTS}, method_word, 1)",
            unit=units.YEARS,
            **each,
        ),
        Quantity(
            "r_gap",
            tr("Gap from the root"),
            "r_method - r_method[method.first]",
            over=METHOD,
            symbol="Δr",
            decimals=9,
            unit=units.PER_YEAR,
            full_label=tr("Gap from the exact intrinsic rate of increase"),
        ),
        step(
            "residual",
            tr("Residual of the equation"),
            "SUMPRODUCT(EXP(-r_method * mid) * fL) - 1",
            "Σ−1",
            9,
            "7",
            over=METHOD,
            unit=units.NUMBER,
        ),
    ]
