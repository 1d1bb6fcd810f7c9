"""Years of life free of a condition, from a life table and the condition's prevalence.

Sullivan (1971), HSMHA Health Reports 86(4). The variance is from Jagger, Cox, Le Roy and EHEMU (2007),
Health Expectancy Calculation by the Sullivan Method.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from seimei.engine.arrays import Floats, batch_shape, by_age, require, require_last, sum_from
from seimei.engine.confidence import LEVEL, normal_quantile
from seimei.engine.given_table import given_table
from seimei.engine.life_table import NO_OPEN_DEATHS
from seimei.engine.result import Result
from seimei.engine.small_areas import variance_terms
from seimei.errors import InputError
from seimei.text import tr


@dataclass(frozen=True, eq=False)
class HealthExpectancy(Result):
    """Arrays of shape (..., ages). Without a sample size, those from `variance_prevalence` on are NaN."""

    ages: Floats
    ex: Floats
    healthy_nLx: Floats
    healthy_Tx: Floats
    healthy_ex: Floats
    unhealthy_ex: Floats
    healthy_share: Floats
    variance_prevalence: Floats
    terms: Floats
    """Each age's part of l² Var(healthy_ex)."""
    se: Floats
    lower: Floats
    upper: Floats


def sullivan(
    ages: ArrayLike,
    prevalence: ArrayLike,
    person_years: ArrayLike,
    survivors: ArrayLike,
    sample_size: ArrayLike | None = None,
    level: float = LEVEL,
    deaths: ArrayLike | None = None,
    *,
    last_width: float | None = None,
) -> HealthExpectancy:
    """healthy e = Σ (1 − π) L / l, with variance Σ L² π (1 − π)/N / l². Arrays are (..., ages).

    N is the number surveyed at each age. With `deaths`, the variance of the life table is added.
    """
    table, z = given_table(ages, person_years, survivors, last_width), normal_quantile(level)
    count = table.ages.size
    ill = by_age(prevalence, "prevalence", count, most=1)
    batch_shape(prevalence=ill.shape, person_years=table.nLx.shape)
    L = (1 - ill) * table.nLx
    T = sum_from(L)
    e = T / table.lx

    variance = np.full(ill.shape, np.nan)
    if sample_size is not None:
        asked = by_age(sample_size, "sample_size", count)
        batch_shape(sample_size=asked.shape, prevalence=e.shape)
        cause = tr("the prevalence here is not 0, so give the number of people surveyed.")
        require((asked >= 1) | (ill == 0), "sample_size", cause)
        variance = ill * (1 - ill) / np.maximum(asked, 1)
    terms = table.nLx**2 * variance
    if deaths is not None:
        if sample_size is None:
            raise InputError(
                tr("it serves the standard error alone, which also needs sample_size."), "deaths"
            )
        died = by_age(deaths, "deaths", count)
        batch_shape(deaths=died.shape, prevalence=terms.shape)
        require_last(died[..., -1] > 0, "deaths", NO_OPEN_DEATHS, count)
        terms = terms + variance_terms(table, died, 1 - ill, e)[1]
    se = np.sqrt(sum_from(terms)) / table.lx
    return HealthExpectancy(
        table.ages, table.ex, L, T, e, table.ex - e, e / table.ex, variance, terms, se, e - z * se, e + z * se
    )
