"""The total fertility rate of many small areas, from birth rates that are drawn towards their pool's.

The outline is that of the health ministry's municipal statistics. No published figure confirms it.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from seimei.engine.adjust import ratio
from seimei.engine.arrays import Floats, choice, require
from seimei.engine.confidence import LEVEL, normal_quantile
from seimei.engine.empirical_bayes import EMPTY_POOL, METHODS, posterior_by_age
from seimei.engine.intervals import closed_widths, intervals
from seimei.engine.period_fertility import checked_births, childbearing
from seimei.engine.result import Result


@dataclass(frozen=True, eq=False)
class BayesFertility(Result):
    """Arrays of shape (..., areas, ages). From `crude_tfr` on there is one value for each area."""

    PER_TABLE = ("crude_tfr", "tfr", "se", "lower", "upper")

    ages: Floats
    prior_mean: Floats
    prior_variance: Floats
    fertility: Floats
    variance: Floats
    crude_tfr: Floats
    """NaN where the area has no women in one of the childbearing groups."""
    tfr: Floats
    se: Floats
    """This and the limits are NaN where no age's prior has any variance."""
    lower: Floats
    upper: Floats


def bayes_fertility(
    ages: ArrayLike,
    births: ArrayLike,
    population: ArrayLike,
    method: str,
    pool: ArrayLike | None = None,
    level: float = LEVEL,
    *,
    last_width: float | None = None,
) -> BayesFertility:
    """TFR = Σ n f, where each age's f is the `bayes_rate` of births and women of shape (..., areas, ages).

    The limits are TFR ± z √Σ n² Var(f), with the posterior variance of each rate.
    """
    lower, widths = intervals(ages, last_width)
    born, women = checked_births(births, population, widths)
    found = posterior_by_age(born, women, choice(method, "method", METHODS), pool)
    unused, n, z = ~childbearing(lower, widths), closed_widths(widths), normal_quantile(level)
    require((found.pool_exposure > 0) | unused, "population", EMPTY_POOL)
    tfr, variance = found.rate @ n, found.variance @ n**2
    se = np.sqrt(np.where(variance > 0, variance, np.nan))
    return BayesFertility(
        ages=lower,
        prior_mean=found.prior_mean,
        prior_variance=found.prior_variance,
        fertility=found.rate,
        variance=found.variance,
        crude_tfr=np.where((women > 0) | unused, ratio(born, women), np.nan) @ n,
        tfr=tfr,
        se=se,
        lower=tfr - z * se,
        upper=tfr + z * se,
    )
