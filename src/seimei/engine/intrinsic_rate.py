"""Reproduction rates, the intrinsic rate of increase and the length of a generation.

Kobayashi, Yamaguchi, Kaneko and Yamamoto (1964), equations 7 to 9 and Part 5.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from seimei.engine.arrays import Floats, batch_shape, by_age, choice, finite, require, require_last
from seimei.engine.intervals import OPEN, closed_widths, intervals
from seimei.engine.result import Result
from seimei.engine.stationary import per_birth
from seimei.errors import Option, Remedy
from seimei.text import tr

METHODS = ("exact", "lotka", "coale", "rough")
COALE_GENERATION = 29.0
# Nearer to 0 than this, ln(NRR)/r is mostly rounding error and equation 9 is exact to 1e-12.
NEAR_ZERO = 1e-7
_MOST_STEPS = 500
_CONVERGED = 1e-15
_USE_EXACT = Remedy(tr("Use the exact method."), Option("", "method", "exact"))


@dataclass(frozen=True, eq=False)
class IntrinsicRate(Result):
    """One value for each table of the batch. alpha is the mean age of net maternity, −beta its variance."""

    AXIS = None

    grr: Floats
    nrr: Floats
    R1: Floats
    R2: Floats
    alpha: Floats
    beta: Floats
    r: Floats
    T: Floats
    residual: Floats
    """Σ exp(−r x) f L − 1: how far r is from the root of Lotka's equation."""


def intrinsic_rate(
    ages: ArrayLike,
    fertility: ArrayLike,
    person_years: ArrayLike,
    girl_share: ArrayLike,
    method: str = "exact",
    input_radix: float | None = None,
    *,
    last_width: float | None = None,
) -> IntrinsicRate:
    """r such that Σ exp(−r x) f L = 1, where x is each group's midpoint and f counts daughters.

    `fertility` and `person_years` are (..., ages); `girl_share` is 1 for rates of daughters only.
    An iteration that does not converge is refused.
    """
    method = choice(method, "method", METHODS)
    lower, widths = intervals(ages, last_width)
    daughters = daughter_rates(fertility, girl_share, widths)
    lived = by_age(person_years, "person_years", lower.size)
    batch_shape(fertility=daughters.shape[:-1], person_years=lived.shape[:-1])
    n = closed_widths(widths)
    net = daughters * per_birth(lived, n, input_radix, check_last=bool(daughters[..., -1].any()))
    x = lower + n / 2

    nrr, first, second = net.sum(axis=-1), net @ x, net @ x**2
    require(nrr > 0, "fertility", tr("there are no births at any age, so there is no rate of increase."))
    alpha, beta = mean_and_spread(nrr, first, second)
    if method == "lotka":
        r = quadratic_rate(nrr, alpha, beta)
    elif method == "rough":
        r = rough_rate(nrr, alpha)
    else:
        r = _iterate(net, x, np.log(nrr) / (alpha if method == "exact" else COALE_GENERATION), method)
    length = alpha if method == "rough" else generation_length(nrr, alpha, beta, r)
    residual = (net * np.exp(-r[..., None] * x)).sum(axis=-1) - 1
    grr = np.broadcast_to(daughters @ n, np.shape(nrr))[()]
    return IntrinsicRate(grr, nrr, first, second, alpha, beta, r[()], length[()], residual)


def daughter_rates(fertility: ArrayLike, girl_share: ArrayLike, widths: Floats) -> Floats:
    """Daughters a woman-year, of shape (..., ages)."""
    births = by_age(fertility, "fertility", widths.size, most=1)
    share = finite(girl_share, "girl_share")
    cause = tr("{value} is not a share of births. Give about 0.488, or 1 for rates of daughters only.")
    require((share > 0) & (share <= 1), "girl_share", cause, share)
    batch_shape(fertility=births.shape[:-1], girl_share=share.shape)
    if widths[-1] == OPEN:
        cause = tr("an open group has no midpoint, so it can have no births. Close it, as in 45-49.")
        require_last(births[..., -1] == 0, "fertility", cause, widths.size)
    return births * share[..., None]


def mean_and_spread(zeroth: Floats, first: Floats, second: Floats) -> tuple[Floats, Floats]:
    """The mean, and minus the variance, from three moments: α and β, or u and v."""
    mean = first / zeroth
    return mean, mean**2 - second / zeroth


def quadratic_rate(nrr: Floats, alpha: Floats, beta: Floats) -> Floats:
    """Equation 8, r = (−α + √(α² + 2β ln R0)) / β, in a form that also holds at β = 0."""
    square = alpha**2 + 2 * beta * np.log(nrr)
    require(
        square >= 0, "method", tr("Lotka's quadratic has no root for these rates."), remedies=[_USE_EXACT]
    )
    return np.asarray(2 * np.log(nrr) / (alpha + np.sqrt(square)))


def rough_rate(nrr: Floats, alpha: Floats) -> Floats:
    """r ≈ R0^(1/α) − 1."""
    return np.asarray(np.expm1(np.log(nrr) / alpha))


def generation_length(nrr: Floats, alpha: Floats, beta: Floats, r: Floats) -> Floats:
    """T = ln R0 / r, which near r = 0 is α + βr/2 (equation 9)."""
    flat = np.abs(r) < NEAR_ZERO
    return np.where(flat, alpha + beta * r / 2, np.log(nrr) / np.where(flat, 1, r))


def _iterate(net: Floats, x: Floats, start: Floats, method: str) -> Floats:
    """Newton's method on ln Σ, which is convex and so always converges; or Coale's (1957) steps."""
    r = np.asarray(start)
    with np.errstate(over="ignore", invalid="ignore"):
        for _ in range(_MOST_STEPS):
            terms = net * np.exp(-r[..., None] * x)
            total = terms.sum(axis=-1)
            step = (
                np.log(total) * total / (terms @ x) if method == "exact" else (total - 1) / COALE_GENERATION
            )
            r = np.asarray(r + step)
            if not (np.abs(step) > _CONVERGED).any():
                break
    require(
        np.abs(step) <= 1e-12,
        "method",
        tr("{method} does not converge for these rates. Use another."),
        method=method,
    )
    return r
