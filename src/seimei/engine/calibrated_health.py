"""Healthy life expectancy of an area, from a life table that is calibrated on the nation's.

The inputs are those of Hashimoto's program (健康寿命の算定プログラム). No published figure for an area
confirms that its formulas are these. Sullivan (1971); Chiang (1984).
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from seimei.engine.adjust import ratio
from seimei.engine.arrays import Floats, batch_shape, by_age, require, sum_from
from seimei.engine.confidence import LEVEL, normal_quantile
from seimei.engine.faults import LABEL_AS_OPEN
from seimei.engine.given_table import at_next_age, given_table
from seimei.engine.intervals import OPEN, intervals
from seimei.engine.life_table import LifeTable, life_table
from seimei.engine.rates import central_rates, in_terms_of_counts
from seimei.engine.small_areas import variance_terms
from seimei.engine.sullivan import HealthExpectancy, sullivan
from seimei.errors import InputError
from seimei.text import tr

FARTHEST_CORRECTION = 1.5
"""Over all ages, the nation's counts and its table give deaths within this ratio of each other."""


@dataclass(frozen=True, eq=False)
class CalibratedHealth(HealthExpectancy):
    """Arrays of shape (..., ages). `se`, `lower` and `upper` are those of `healthy_ex`."""

    correction: Floats
    nax: Floats
    mx: Floats
    qx: Floats
    lx: Floats
    nLx: Floats
    prevalence: Floats
    ex_se: Floats
    unhealthy_se: Floats
    unhealthy_lower: Floats
    unhealthy_upper: Floats


def calibrated_health(
    ages: ArrayLike,
    deaths: ArrayLike,
    population: ArrayLike,
    unhealthy: ArrayLike,
    sample_size: ArrayLike,
    reference_deaths: ArrayLike,
    reference_population: ArrayLike,
    reference_lx: ArrayLike,
    reference_Tx: ArrayLike,
    level: float = LEVEL,
    *,
    last_width: float | None = None,
) -> CalibratedHealth:
    """Sullivan's method, with π = unhealthy/sample_size and m = (D/P)/c. Arrays are (..., ages).

    The correction c is the nation's D/P over the d/L of its life table, which also gives nax. So the
    nation's own counts return its table. The variance is that of `sullivan` with deaths.
    """
    lower, widths = intervals(ages, OPEN if last_width is None else last_width)
    if widths[-1] != OPEN:
        cause = tr("the limits need an open last group.")
        raise InputError(cause, "ages", (widths.size - 1,), remedies=[LABEL_AS_OPEN])
    nation = _national_table(lower, reference_lx, reference_Tx)
    correction = _correction(nation, reference_deaths, reference_population)
    crude = central_rates(deaths, population, lower.size)
    ill, asked = by_age(unhealthy, "unhealthy", lower.size), by_age(sample_size, "sample_size", lower.size)
    batch_shape(deaths=crude.shape, reference=correction.shape, unhealthy=ill.shape, sample_size=asked.shape)
    cause = tr("{value} is more than sample_size, of which it is a part. Are the two swapped?")
    require(ill <= asked, "unhealthy", cause, ill)
    rates, prevalence = crude / correction, ratio(ill, asked)
    cause = tr("a death rate of {value} gives q of 1 or more. Check the counts, or pool more years.")
    require((nation.nax * rates < 1) | (widths == OPEN), "deaths", cause, crude)
    try:
        table = life_table(lower, rates, nax=nation.nax)
    except InputError as error:
        raise in_terms_of_counts(error) from None
    died = by_age(deaths, "deaths", lower.size)
    health = sullivan(lower, prevalence, table.nLx, table.lx, asked, level, died, last_width=OPEN)
    of_ill_years = variance_terms(table, died, prevalence, health.unhealthy_ex)[1]
    se = np.sqrt(sum_from(of_ill_years + table.nLx**2 * health.variance_prevalence)) / table.lx
    return CalibratedHealth(
        **vars(health),
        correction=correction,
        nax=table.nax,
        mx=table.mx,
        qx=table.qx,
        lx=table.lx,
        nLx=table.nLx,
        prevalence=prevalence,
        ex_se=np.sqrt(sum_from(variance_terms(table, died, 1, table.ex)[1])) / table.lx,
        unhealthy_se=se,
        unhealthy_lower=health.unhealthy_ex - normal_quantile(level) * se,
        unhealthy_upper=health.unhealthy_ex + normal_quantile(level) * se,
    )


def _national_table(lower: Floats, lx: ArrayLike, Tx: ArrayLike) -> LifeTable:
    T = by_age(Tx, "reference_Tx", lower.size)
    cause = tr("T does not fit l at this age. Give l and T of one table, and not L.")
    require(at_next_age(T) < T, "reference_Tx", cause)
    try:
        table = given_table(lower, T - at_next_age(T), lx, OPEN)
    except InputError as error:
        if error.argument == "person_years":
            raise InputError(cause, "reference_Tx", error.position) from None
        raise error.at(None, "reference_lx") from None
    require((table.nax >= 0) & (table.nax <= table.widths), "reference_Tx", cause)
    return table


def _correction(nation: LifeTable, deaths: ArrayLike, population: ArrayLike) -> Floats:
    count = nation.ages.size
    observed = central_rates(deaths, population, count, "reference_deaths", "reference_population")
    batch_shape(reference_deaths=observed.shape, reference_lx=nation.mx.shape)
    cause = tr("the reference has no deaths at this age, so there is no correction. Use a larger one.")
    require(observed > 0, "reference_deaths", cause)
    require(nation.mx > 0, "reference_lx", cause)
    people = by_age(population, "reference_population", count)
    overall = (observed * people).sum(axis=-1) / (nation.mx * people).sum(axis=-1)
    cause = tr("these are {value} times the deaths that the reference's table gives. Use one year and sex.")
    require(np.abs(np.log(overall)) < np.log(FARTHEST_CORRECTION), "reference_deaths", cause, overall)
    return observed / nation.mx
