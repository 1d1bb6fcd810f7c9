"""Survival through the weeks and months of the first year, from infant deaths and monthly births.

The points are those of the life tables of Japan's health ministry. No published figure confirms the
births that each band's deaths are set against.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from seimei.engine.arrays import Floats, as_floats, batch_shape, by_age, require
from seimei.engine.result import Result
from seimei.text import tr

DAYS, MONTHS = (0, 7, 14, 21, 28), (2, 3, 6, 12)
POINTS = np.array([*(days / 365 for days in DAYS), *(months / 12 for months in MONTHS)])
"""The ends of the eight bands, in years."""
BANDS = POINTS.size - 1
DAYS_IN_DECEMBER = 31


@dataclass(frozen=True, eq=False)
class FirstYear(Result):
    """Arrays of shape (..., 8). `ages` are the starts of the bands, in years."""

    ages: Floats
    births: Floats
    """The births that the band's deaths are set against."""
    lx: Floats
    """The share alive at the start of the band."""
    qx: Floats


def first_year(infant_deaths: ArrayLike, monthly_births: ArrayLike) -> FirstYear:
    """l = 1 − Σ D/B, from a year's deaths (..., 8) and the births (..., 24) of the year before and that year.

    The bands start at 0, 1, 2, 3 and 4 weeks and at 2, 3 and 6 months. B is the mean of two totals of
    twelve months' births: the year moved back by the band's lower age, and by its upper age.
    """
    cause = tr("give 8 values, for the ages from 0, 1, 2, 3 and 4 weeks and from 2, 3 and 6 months.")
    require(as_floats(infant_deaths, "infant_deaths").shape[-1:] == (BANDS,), "infant_deaths", cause)
    cause = tr("give 24 values, from January of the year before to December of the table's year.")
    require(as_floats(monthly_births, "monthly_births").shape[-1:] == (24,), "monthly_births", cause)
    died, born = by_age(infant_deaths, "infant_deaths", BANDS), by_age(monthly_births, "monthly_births", 24)
    batch_shape(infant_deaths=died.shape[:-1], monthly_births=born.shape[:-1])
    this_year, per_day = born[..., 12:].sum(axis=-1), (born[..., 11] - born[..., 23]) / DAYS_IN_DECEMBER
    totals = np.stack(
        [
            *(this_year + days * per_day for days in DAYS),
            *(born[..., 12 - months : 24 - months].sum(axis=-1) for months in MONTHS),
        ],
        axis=-1,
    )
    births = (totals[..., :-1] + totals[..., 1:]) / 2
    require((births > 0).all(axis=-1), "monthly_births", tr("there are no births to set the deaths against."))
    d = died / births
    after = 1 - d.cumsum(axis=-1)
    require(after > 0, "infant_deaths", tr("the deaths up to here are as many as the births, or more."))
    return FirstYear(POINTS[:-1].copy(), births, after + d, d / (after + d))
