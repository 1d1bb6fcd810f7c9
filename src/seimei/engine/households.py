"""Households from a population and its headship rates.

United Nations (1973), Manual VII: Methods of Projecting Households and Families.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from seimei.engine.arrays import Floats, batch_shape, by_age, require
from seimei.engine.intervals import OPEN, intervals
from seimei.text import tr


def households(
    ages: ArrayLike, population: ArrayLike, headship_rate: ArrayLike, institutional: ArrayLike | None = None
) -> Floats:
    """H = (P − I) h, by the age of the head. Arrays are (..., ages), so sexes, steps or types may lead.

    Give I, those who live in institutions, only if the rates leave them out too.
    """
    count = intervals(ages, OPEN)[0].size
    people = by_age(population, "population", count)
    rates = by_age(headship_rate, "headship_rate", count, most=1)
    apart = np.zeros(count) if institutional is None else by_age(institutional, "institutional", count)
    batch_shape(population=people.shape, headship_rate=rates.shape, institutional=apart.shape)
    require(
        apart <= people, "institutional", tr("{value} is more than the whole population of this age."), apart
    )
    return (people - apart) * rates
