"""Cohorts followed along the diagonals of a table of single ages by years.

The events are shares of the cohort as it began, not of those still at risk: Hirosima's d(x,t).
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from seimei.engine.arrays import Flags, Floats, choice, require
from seimei.engine.intervals import OPEN, intervals
from seimei.text import Text, tr

BEFORE = ("unknown", "constant")
# Shares that add up to 1 miss it by no more than this in floating point.
NOBODY = 1e-12


def single_ages(ages: ArrayLike, last_width: float | None, from_birth: bool = True) -> tuple[Floats, bool]:
    """The ages, and whether the last is open."""
    lower, widths = intervals(ages, 1 if last_width is None else last_width)
    start = 0 if from_birth else lower[0]
    if from_birth:
        cause = tr("a cohort moves one age a year, so every single age from 0 is needed.")
    else:
        cause = tr("a cohort moves one age a year, so every single age is needed.")
    require((lower == start + np.arange(lower.size)) & ((widths == 1) | (widths == OPEN)), "ages", cause)
    return lower, bool(widths[-1] == OPEN)


def older_than_the_data(years: int, ages: int) -> Flags:
    """For each year and age, whether the cohort had passed the first age before the first year."""
    return np.less.outer(np.arange(years), np.arange(ages))


def still_without(events: Floats, before: str, argument: str, cause: Text) -> Floats:
    """l(x,t) = l(x−1,t−1) − d(x−1,t−1), from 1 at the first age.

    `events` is (..., years, ages). The result has one more of each, since the last year's events settle
    the start of the next. `cause` is the complaint against a cohort whose events add up to more than 1.
    """
    years, ages = events.shape[-2:]
    l = np.ones((*events.shape[:-2], years + 1, ages + 1))
    is_constant = choice(before, "before", BEFORE) == "constant"
    for x in range(ages):
        l[..., 0, x + 1] = l[..., 0, x] - events[..., 0, x] if is_constant else np.nan
        l[..., 1:, x + 1] = l[..., :-1, x] - events[..., x]
    require(~(l[..., 1:, 1:] < -NOBODY), argument, cause)
    return l
