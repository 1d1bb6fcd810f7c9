"""The laws of Gompertz and Kannisto, fitted to old-age death rates and used to extend them.

Thatcher, Kannisto and Vaupel (1998), The Force of Mortality at Ages 80 to 120.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from seimei.engine.arrays import Flags, Floats, batch_shape, by_age, choice, finite, require
from seimei.engine.intervals import OPEN, intervals
from seimei.engine.life_table import check_rate_unit
from seimei.engine.result import Result
from seimei.errors import InputError, Option, Remedy
from seimei.text import tr

LAWS = ("kannisto", "gompertz")
LAST_AGE = 110
OLDEST = 150
LEAST_GROUPS = 3
_MOST_STEPS = 200


@dataclass(frozen=True, eq=False)
class MortalityLaw(Result):
    """One value for each table. a exp(b x) is the hazard μ (Gompertz), or its odds μ/(1 − μ) (Kannisto)."""

    AXIS = None

    a: Floats
    b: Floats


@dataclass(frozen=True, eq=False)
class ExtendedRates(Result):
    """Death rates of shape (..., ages), with an open last group. `modelled` marks those of the law."""

    PER_TABLE = ("a", "b")

    ages: Floats
    mx: Floats
    modelled: Flags
    a: Floats
    b: Floats


def fit_law(
    ages: ArrayLike,
    mx: ArrayLike,
    law: str,
    fit_from: float,
    fit_to: float | None = None,
    population: ArrayLike | None = None,
    *,
    last_width: float | None = None,
) -> MortalityLaw:
    """Fit the closed groups that start from `fit_from` to `fit_to`, taking m as μ at each midpoint.

    By least squares on ln m or logit m; or, given the `population` at risk, by Poisson likelihood.
    """
    law = choice(law, "law", LAWS)
    lower, widths = intervals(ages, OPEN if last_width is None else last_width)
    used = _fitted_ages(lower, widths, fit_from, fit_to)
    rates = by_age(mx, "mx", lower.size)
    check_rate_unit(rates[..., : np.flatnonzero(used)[-1] + 1], "mx")
    x = (lower + widths / 2)[used]
    centre = x.mean()
    if population is None:
        remedies = [Remedy(tr("Fit other ages, or give the population."), Option("", "population"))]
        require((rates > 0) | ~used, "mx", tr("a rate of 0 has no logarithm."), remedies=remedies)
        if law == "kannisto":
            require(
                (rates < 1) | ~used,
                "mx",
                tr("{value} is not below 1, the law's limit."),
                rates,
                remedies=remedies,
            )
        level, b = _line(x - centre, _linear(law, rates[..., used]), np.ones(x.size))
    else:
        exposed = by_age(population, "population", lower.size)
        batch_shape(mx=rates.shape, population=exposed.shape)
        level, b = _most_likely(law, x - centre, rates[..., used], exposed[..., used])
    require(
        b > 0,
        "fit_from",
        tr("the rates do not rise with age here, so the law does not hold. Fit other ages."),
    )
    return MortalityLaw(np.exp(level - b * centre), b)


def extend_rates(
    ages: ArrayLike,
    mx: ArrayLike,
    law: str,
    fit_from: float,
    fit_to: float | None = None,
    last_age: float = LAST_AGE,
    population: ArrayLike | None = None,
    *,
    last_width: float | None = None,
) -> ExtendedRates:
    """The given rates through the last fitted group, and then the law's, in groups as wide as that one.

    The new open group starts at `last_age`, and its rate is 1/e under the law.
    """
    fit = fit_law(ages, mx, law, fit_from, fit_to, population, last_width=last_width)
    law = choice(law, "law", LAWS)
    lower, widths = intervals(ages, OPEN if last_width is None else last_width)
    kept = np.flatnonzero(_fitted_ages(lower, widths, fit_from, fit_to))[-1] + 1
    n = widths[kept - 1]
    start, end = lower[kept - 1] + n, _one_age(last_age, "last_age")
    groups = round((end - start) / n)
    if not start <= end <= OLDEST or abs(start + groups * n - end) > 1e-9:
        raise InputError(
            tr(
                "give {start:g}, {second:g}, {third:g} or so on, to {oldest}.",
                start=start,
                second=start + n,
                third=start + 2 * n,
                oldest=OLDEST,
            ),
            "last_age",
        )
    added = start + n * np.arange(groups + 1)
    level, b = np.log(fit.a)[..., None], np.asarray(fit.b)[..., None]
    closed = _hazard(law, level + b * (added[:-1] + n / 2))
    last = 1 / law_expectancy(law, fit, end)
    given = np.broadcast_to(by_age(mx, "mx", lower.size)[..., :kept], (*b.shape[:-1], kept))
    rates = np.concatenate([given, closed, last[..., None]], axis=-1)
    return ExtendedRates(
        np.append(lower[:kept], added), rates, np.arange(rates.shape[-1]) >= kept, fit.a, fit.b
    )


def _one_age(age: float, argument: str) -> float:
    value = finite(age, argument)
    if value.ndim:
        raise InputError(tr("expected one number."), argument)
    return float(value)


def _fitted_ages(lower: Floats, widths: Floats, fit_from: float, fit_to: float | None) -> Flags:
    last = OPEN if fit_to is None else _one_age(fit_to, "fit_to")
    used = (lower >= _one_age(fit_from, "fit_from")) & (lower <= last) & (widths != OPEN)
    if used.sum() < LEAST_GROUPS:
        cause = tr(
            "a fit needs {least} closed age groups, but these ages hold {count}. Start younger.",
            least=LEAST_GROUPS,
            count=used.sum(),
        )
        raise InputError(cause, "fit_from")
    return np.asarray(used)


def _linear(law: str, hazard: Floats) -> Floats:
    """The scale on which the law is a straight line."""
    return np.log(hazard if law == "gompertz" else hazard / (1 - hazard))


def _hazard(law: str, linear: Floats) -> Floats:
    return np.exp(linear if law == "gompertz" else -np.logaddexp(0, -linear))


def _line(x: Floats, y: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """The intercept and slope by weighted least squares."""
    w = weights / weights.sum(axis=-1, keepdims=True)
    mean = w @ x
    apart = x - mean[..., None]
    slope = (w * apart * y).sum(axis=-1) / (w * apart**2).sum(axis=-1)
    return (w * y).sum(axis=-1) - slope * mean, slope


def _most_likely(law: str, x: Floats, rates: Floats, exposed: Floats) -> tuple[Floats, Floats]:
    """Fisher's scoring for deaths that are Poisson with mean P μ."""
    deaths = rates * exposed
    cause = tr("fewer than {least} of the fitted ages have deaths. Start younger.")
    require((deaths > 0).sum(axis=-1) >= LEAST_GROUPS, "fit_from", cause, least=LEAST_GROUPS)
    level, b = _line(x, _linear(law, np.clip(rates, 1e-9, 0.9)), deaths)
    with np.errstate(all="ignore"):
        for _ in range(_MOST_STEPS):
            hazard = _hazard(law, level[..., None] + b[..., None] * x)
            rise = hazard if law == "gompertz" else hazard * (1 - hazard)
            lift, turn = _line(x, (rates - hazard) / rise, exposed * rise**2 / hazard)
            level, b = level + lift, b + turn
            settled = np.abs(lift) + np.abs(turn) < 1e-12
            if settled.all():
                break
    require(settled, "law", tr("{law} cannot be fitted to these rates. Fit other ages."), law=law)
    return level, b


def quadrature() -> tuple[Floats, Floats]:
    """The points H and weights of Gauss and Laguerre's rule for ∫ exp(−H) f(H) dH."""
    H, weights = np.polynomial.laguerre.laggauss(96)
    return H, weights


def law_expectancy(law: str, fit: MortalityLaw, age: float) -> Floats:
    """Life expectancy at an exact age, if the law holds from there on."""
    level, b = np.log(fit.a)[..., None], np.asarray(fit.b)[..., None]
    return _expectancy(law, _hazard(law, level + b * age), b)


def _expectancy(law: str, hazard: Floats, b: Floats) -> Floats:
    """e = ∫ exp(−H)/μ dH over the cumulative hazard H, in which either law's μ has a closed form."""
    H, weights = quadrature()
    later = hazard + b * H if law == "gompertz" else 1 - (1 - hazard) * np.exp(-b * H)
    return np.asarray((1 / later) @ weights)
