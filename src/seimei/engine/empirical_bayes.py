"""Rates for small areas, each drawn towards the rate of its pool by as much as it is uncertain.

Marshall (1991), Applied Statistics 40(2). Martuzzi and Elliott (1996), Statistics in Medicine 15.
`ministry` reproduces the Bayesian SMR of Japan's health ministry for 2018-2022. No published figure
confirms `beta`, which takes its moments in the same way.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from seimei.engine.adjust import ratio
from seimei.engine.arrays import Floats, as_floats, choice, require
from seimei.engine.confidence import LEVEL, normal_quantile
from seimei.engine.rates import checked_counts
from seimei.engine.result import Result
from seimei.errors import InputError
from seimei.text import tr

METHODS = ("ministry", "marshall", "binomial", "beta")
BETA_PRIORS = ("binomial", "beta")
"""The methods whose prior is a beta distribution. The others have a gamma prior."""
NO_SPREAD = 1e-24
"""A variance below this share of the squared mean is rounding error, and counts as 0."""
EMPTY_POOL = tr("nobody lives in the whole pool, so there is no rate to draw on. Use a wider pool or group.")


@dataclass(frozen=True, eq=False)
class Posterior:
    """Arrays in the shape of the counts. Each area repeats the figures of its pool."""

    pool_exposure: Floats
    prior_mean: Floats
    prior_variance: Floats
    weight: Floats
    rate: Floats
    variance: Floats


@dataclass(frozen=True, eq=False)
class BayesRates(Result):
    """Arrays of shape (..., areas). `areas` numbers them from 0."""

    AXIS = "areas"

    areas: Floats
    crude: Floats
    """NaN where there is no exposure."""
    rate: Floats
    lower: Floats
    """This and `upper` are NaN where the prior has no variance: every area then has the pool's rate."""
    upper: Floats
    weight: Floats
    """The share of `rate` that comes from the area's own counts."""
    prior_mean: Floats
    prior_variance: Floats


def bayes_rate(
    events: ArrayLike, exposure: ArrayLike, method: str, pool: ArrayLike | None = None, level: float = LEVEL
) -> BayesRates:
    """rate = (s M + D) / (s + P), for events D and exposure P of shape (..., areas).

    In each pool M = ΣD/ΣP and V = Σ P (D/P − M)²/ΣP. `pool` has a label for each area; without it they
    are all one pool. The `method` sets the prior's variance A and its strength s:

        ministry   A = V                                s = M/A
        marshall   A = V − M/mean P                     s = M/A
        beta       A = V                                s = M (1 − M)/A − 1
        binomial   A = (V − M (1 − M)/mean P) / (1 − 1/mean P), and s as for beta

    A negative A becomes 0. The limits are quantiles of the posterior, and take the prior as known.
    With expected deaths as the exposure, the rate is the SMR as a ratio.
    """
    method, areas = choice(method, "method", METHODS), np.atleast_1d(as_floats(events, "events")).shape[-1]
    given = np.atleast_1d(as_floats(exposure, "exposure")).shape[-1]
    _require_each_area(given, areas, "exposure")
    happened, exposed = checked_counts(events, exposure, areas, "events", "exposure")
    if method in BETA_PRIORS:
        cause = tr(
            "{value} is more than the exposure, but this method is for shares. Use ministry or marshall."
        )
        require(happened <= exposed, "events", cause, happened)
    found = posterior(happened, exposed, method, pool)
    require(found.pool_exposure > 0, "exposure", EMPTY_POOL)
    lower, upper = _limits(found, method, level)
    return BayesRates(
        areas=np.arange(areas, dtype=np.float64),
        crude=happened / np.where(exposed > 0, exposed, np.nan),
        rate=found.rate,
        lower=lower,
        upper=upper,
        weight=found.weight,
        prior_mean=found.prior_mean,
        prior_variance=found.prior_variance,
    )


def posterior(events: Floats, exposure: Floats, method: str, pool: ArrayLike | None) -> Posterior:
    """For checked counts of shape (..., areas). An area with no exposure takes no part in the prior."""
    pool_of = _pool_numbers(pool, events.shape[-1])
    members = (pool_of[:, None] == np.arange(pool_of.max() + 1)).astype(np.float64)

    def pooled(values: Floats) -> Floats:
        return np.asarray(values @ members)[..., pool_of]

    crude, total = ratio(events, exposure), pooled(exposure)
    M = ratio(pooled(events), total)
    A = ratio(pooled(exposure * (crude - M) ** 2), total)
    per_area = ratio(pooled(np.sign(exposure)), total)  # 1 / mean P
    noise = M * (1 - M) if method in BETA_PRIORS else M
    if method == "marshall":
        A = A - noise * per_area
    elif method == "binomial":
        A = ratio(A - noise * per_area, 1 - per_area)
    A = np.where(A > NO_SPREAD * M**2, A, 0)
    # s A stands in for s, which is infinite where A is 0.
    sA = np.maximum(noise - A, 0) if method in BETA_PRIORS else noise
    weight = ratio(exposure * A, exposure * A + sA)
    rate = M + weight * (crude - M)
    if method in BETA_PRIORS:
        variance = np.maximum(rate * (1 - rate), 0) * ratio(A, (exposure + 1) * A + sA)
    else:
        variance = rate * ratio(A, exposure * A + sA)
    return Posterior(total, M, A, weight, rate, variance)


def posterior_by_age(events: Floats, exposure: Floats, method: str, pool: ArrayLike | None) -> Posterior:
    """For checked counts of shape (..., areas, ages). Each age has its own prior."""
    if events.ndim < 2:
        raise InputError(tr("expected a row of ages for each area."), "population")
    found = posterior(events.swapaxes(-1, -2), exposure.swapaxes(-1, -2), method, pool)
    return Posterior(**{name: values.swapaxes(-1, -2) for name, values in vars(found).items()})


def _pool_numbers(pool: ArrayLike | None, areas: int) -> np.typing.NDArray[np.intp]:
    if areas == 0:
        raise InputError(tr("there are no areas."))
    if pool is None:
        return np.zeros(areas, dtype=np.intp)
    labels = np.asarray(pool, dtype=object).ravel().tolist()
    _require_each_area(len(labels), areas, "pool")
    # NaN is the one label that differs from itself.
    named = [label not in (None, "") and label == label for label in labels]
    require(named, "pool", tr("this area has no pool. Name one for every area."))
    numbers = {label: number for number, label in enumerate(dict.fromkeys(labels))}
    return np.array([numbers[label] for label in labels], dtype=np.intp)


def _require_each_area(length: int, areas: int, argument: str) -> None:
    cause = tr("it has {length} values, but there are {count} areas.")
    require(length == areas, argument, cause, length=length, count=areas)


def _limits(found: Posterior, method: str, level: float) -> tuple[Floats, Floats]:
    """Quantiles of the gamma or beta distribution that has the posterior's mean and variance."""
    from scipy.special import betaincinv, gammaincinv, ndtr

    tail, mean = ndtr(-normal_quantile(level)), found.rate
    variance = np.where(found.variance > 0, found.variance, np.nan)
    if method in BETA_PRIORS:
        size = mean * (1 - mean) / variance - 1
        lower, upper = (betaincinv(size * mean, size * (1 - mean), p) for p in (tail, 1 - tail))
    else:
        lower, upper = (gammaincinv(mean**2 / variance, p) * ratio(variance, mean) for p in (tail, 1 - tail))
    return lower, upper
