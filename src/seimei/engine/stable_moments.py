"""Stable rates for a year of which only the moments are known.

Kobayashi, Yamaguchi, Kaneko and Yamamoto (1964), equations 8 to 11, as in Part 2 Tables 2 and 3.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from seimei.engine.arrays import Floats, batch_shape, choice, positive, require
from seimei.engine.intrinsic_rate import generation_length, mean_and_spread, quadratic_rate, rough_rate
from seimei.engine.result import Result
from seimei.engine.stable_population import growth_rate, series_terms
from seimei.text import tr

METHODS = ("lotka", "rough")
MOST_NRR = 20.0
OLDEST = 130.0
# Printed moments of a schedule with all its births at one age may give a variance just below 0.
ROUNDING = 1e-4


@dataclass(frozen=True, eq=False)
class MomentRate(Result):
    """One value for each table. alpha is the mean age of net maternity, and −beta its variance."""

    AXIS = None

    alpha: Floats
    beta: Floats
    r: Floats
    T: Floats


@dataclass(frozen=True, eq=False)
class MomentBirths(Result):
    """One value for each table. `integral` is ∫A′dr = u r + v r²/2 + w r³/3."""

    AXIS = None

    u: Floats
    v: Floats
    w: Floats
    integral: Floats
    b: Floats
    d: Floats


def rate_from_moments(R0: ArrayLike, R1: ArrayLike, R2: ArrayLike, method: str = "lotka") -> MomentRate:
    """r and T from Rn = Σ xⁿ f L, on a radix of 1.

    `lotka`: r = (−α + √(α² + 2β ln R0)) / β and T = α + βr/2. `rough`: r = R0^(1/α) − 1 and T = α.
    """
    method = choice(method, "method", METHODS)
    nrr, first, second = _moments(MOST_NRR, R0=R0, R1=R1, R2=R2)
    alpha, beta = mean_and_spread(nrr, first, second)
    if method == "rough":
        return MomentRate(alpha, beta, rough_rate(nrr, alpha)[()], alpha)
    cause = tr("Lotka's quadratic has no root for these moments. Check that it is Σx²fL.")
    require(alpha**2 + 2 * beta * np.log(nrr) >= 0, "R2", cause)
    r = quadratic_rate(nrr, alpha, beta)
    return MomentRate(alpha, beta, r[()], generation_length(nrr, alpha, beta, r)[()])


def births_from_moments(
    r: ArrayLike, L0: ArrayLike, L1: ArrayLike, L2: ArrayLike, L3: ArrayLike
) -> MomentBirths:
    """b = exp(∫A′dr) / L0 and d = b − r, from Ln = Σ xⁿ L on a radix of 1."""
    rate = growth_rate(r)
    moments = _moments(OLDEST, L0=L0, L1=L1, L2=L2, L3=L3)
    batch_shape(r=rate.shape, L0=moments[0].shape)
    u, v, w, integral = series_terms(rate, *moments)
    b = np.exp(integral) / moments[0]
    return MomentBirths(u, v, w, integral, b, b - rate)


def _moments(most: float, **given: ArrayLike) -> list[Floats]:
    """The moments in one shape. Each over the one before is a mean age, and those means cannot fall."""
    arrays = {name: positive(values, name) for name, values in given.items()}
    shape = batch_shape(**{name: array.shape for name, array in arrays.items()})
    names, moments = list(arrays), [np.broadcast_to(array, shape) for array in arrays.values()]
    cause = tr("{value} is too large. Divide every moment by the life table's radix.")
    require(moments[0] <= most, names[0], cause, moments[0])
    least: Floats | float = 1.0
    for name, before, moment in zip(names[1:], moments, moments[1:], strict=False):
        mean = moment / before
        cause = tr("{value} does not fit the moment before it. Check their order and the decimal point.")
        # A ratio of three or more is what a misplaced decimal point gives, and no age pattern does.
        ceiling = OLDEST if name == names[1] else np.minimum(3 * least, OLDEST)
        require((mean >= least * (1 - ROUNDING)) & (mean <= ceiling), name, cause, moment)
        least = mean
    return moments
