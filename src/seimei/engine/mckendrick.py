"""The growth of an age group, split into change along the cohort and the difference between cohorts.

McKendrick's identity, as in Hirosima's Appendix 1.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from seimei.engine.arrays import Floats, by_age, require
from seimei.engine.intervals import OPEN, closed_widths, intervals
from seimei.engine.periods import by_year_and_age, calendar
from seimei.engine.result import Result
from seimei.errors import InputError
from seimei.text import tr


@dataclass(frozen=True, eq=False)
class McKendrick(Result):
    """Rates a year from each date to one age group's width later, of shape (..., years, ages). r = c + a."""

    PER_TABLE = ("years",)

    ages: Floats
    years: Floats
    r: Floats
    c: Floats
    a: Floats


def mckendrick(
    ages: ArrayLike, years: ArrayLike, population: ArrayLike, *, last_width: float | None = None
) -> McKendrick:
    """r = ln(N(x,t+h) / N(x,t)) / h; c = ln(N(x+h,t+h) / N(x,t)) / h; a = ln(N(x,t+h) / N(x+h,t+h)) / h.

    `population` is (..., years, ages), with groups h years wide. A rate is NaN where it needs an empty
    group, a date h years on that is not given, or an older group that is open or absent.
    """
    lower, widths = intervals(ages, last_width)
    h = closed_widths(widths)[0]
    cause = tr(
        "this group is not {width:g} wide, as the first is. A cohort must move one group at each step."
    )
    require(np.isclose(closed_widths(widths), h), "ages", cause, width=h)
    dates = calendar(years, least=2)
    starts, ends = years_apart(dates, h)
    counts = by_age(
        by_year_and_age(population, "population", dates.size, lower.size), "population", lower.size
    )

    now = np.log(np.where(counts > 0, counts, np.nan))
    later, older = np.full(now.shape, np.nan), np.full(now.shape, np.nan)
    later[..., starts, :] = now[..., ends, :]
    closed = lower.size - int(widths[-1] == OPEN)
    older[..., : max(closed - 1, 0)] = later[..., 1:closed]
    return McKendrick(lower, dates, (later - now) / h, (older - now) / h, (later - older) / h)


def years_apart(dates: Floats, width: float) -> tuple[list[int], list[int]]:
    """The positions of the dates that have another `width` years later, and the positions of those."""
    starts, ends = np.nonzero(np.isclose(dates - dates[:, None], width))
    if not starts.size:
        cause = tr(
            "no two years are {width:g} apart, the width of an age group, so no cohort can be followed.",
            width=width,
        )
        raise InputError(cause, "years")
    return starts.tolist(), ends.tolist()
