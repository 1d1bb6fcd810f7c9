"""The life expectancy of many small areas, from death rates that are drawn towards their pool's.

The outline is that of the health ministry's municipal life tables, which follow Chiang (1984).
No published figure confirms it.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from seimei.engine.arrays import Floats, choice, finite, require, sum_from
from seimei.engine.confidence import LEVEL, normal_quantile
from seimei.engine.empirical_bayes import EMPTY_POOL, METHODS, posterior_by_age
from seimei.engine.faults import LABEL_AS_OPEN
from seimei.engine.intervals import OPEN, intervals
from seimei.engine.life_table import LifeTable, life_table
from seimei.engine.rates import checked_counts, in_terms_of_counts
from seimei.errors import InputError
from seimei.text import tr


@dataclass(frozen=True, eq=False)
class BayesLifeTable(LifeTable):
    """A life table for each area, of shape (..., areas, ages), with its priors and the limits of e."""

    prior_mean: Floats
    prior_variance: Floats
    variance: Floats
    """The posterior variance of m; or of q at age 0, where births were given."""
    se: Floats
    """This and the limits are NaN where no prior from this age on has any variance."""
    lower: Floats
    upper: Floats


def bayes_life_table(
    ages: ArrayLike,
    deaths: ArrayLike,
    population: ArrayLike,
    method: str,
    pool: ArrayLike | None = None,
    level: float = LEVEL,
    *,
    births: ArrayLike | None = None,
    nax: ArrayLike | str = "standard",
    sex: str = "total",
    last_ex: ArrayLike | None = None,
    last_width: float | None = None,
) -> BayesLifeTable:
    """Life tables whose m at each age is the `bayes_rate` of counts of shape (..., areas, ages).

    With `births`, of shape (..., areas), they replace the population at age 0 and give q(0) directly.
    `nax` and `last_ex` may be those of the prefecture's table; without `last_ex` the open group has 1/m.
    l² Var(e) = Σ l² (n − a + e(x+n))² (dq/dm)² Var(m), with the posterior variance of each rate.
    """
    lower, widths = intervals(ages, OPEN if last_width is None else last_width)
    if widths[-1] != OPEN:
        cause = tr("the limits need an open last group.")
        raise InputError(cause, "ages", (widths.size - 1,), remedies=[LABEL_AS_OPEN])
    died, exposed = checked_counts(deaths, population, lower.size)
    if births is not None:
        exposed = _with_births(exposed, died, births, (lower[0], widths[0]))
    found = posterior_by_age(died, exposed, choice(method, "method", METHODS), pool)
    require(found.pool_exposure > 0, "population", EMPTY_POOL)
    try:
        table = life_table(lower, found.rate, nax=nax, sex=sex, last_ex=last_ex)
        if births is not None:
            rates, q0 = table.mx.copy(), found.rate[..., 0]
            rates[..., 0] = q0 / (1 - (1 - table.nax[..., 0]) * q0)
            table = life_table(lower, rates, nax=table.nax, last_ex=last_ex)
    except InputError as error:
        raise in_terms_of_counts(error) from None

    unlived = widths[:-1] - table.nax[..., :-1]
    dq_dm = widths[:-1] / (1 + unlived * table.mx[..., :-1]) ** 2
    if births is not None:
        dq_dm[..., 0] = 1
    slopes = np.zeros(table.ex.shape)
    slopes[..., :-1] = (unlived + table.ex[..., 1:]) * dq_dm
    if last_ex is None:
        slopes[..., -1] = table.ex[..., -1] ** 2
    total = sum_from((table.lx * slopes) ** 2 * found.variance)
    se, z = np.sqrt(np.where(total > 0, total, np.nan)) / table.lx, normal_quantile(level)
    return BayesLifeTable(
        **vars(table),
        prior_mean=found.prior_mean,
        prior_variance=found.prior_variance,
        variance=found.variance,
        se=se,
        lower=table.ex - z * se,
        upper=table.ex + z * se,
    )


def _with_births(exposed: Floats, died: Floats, births: ArrayLike, first: tuple[float, float]) -> Floats:
    require(first == (0, 1), "births", tr("births can be used only where the first group is age 0 alone."))
    born = finite(births, "births")
    require(born.shape == exposed.shape[:-1], "births", tr("expected one number for each area."))
    require(born >= died[..., 0], "births", tr("{value} is fewer than the deaths at age 0."), born)
    return np.concatenate([born[..., None], exposed[..., 1:]], axis=-1)
