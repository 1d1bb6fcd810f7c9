"""A life table in wider age groups, or in single ages. Either way l and e stay as they were."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from seimei.engine.arrays import Floats, require
from seimei.engine.given_table import at_next_age, from_columns, given_table
from seimei.engine.intervals import OPEN, intervals
from seimei.engine.life_table import LifeTable
from seimei.engine.nax import constant_hazard
from seimei.errors import InputError
from seimei.text import tr

# The most by which ln(deaths) may change across a group: its deaths then fall within days of one end.
STEEPEST = 500.0
_HALVINGS = 64


def abridge(
    ages: ArrayLike,
    person_years: ArrayLike,
    survivors: ArrayLike,
    new_ages: ArrayLike | None = None,
    *,
    last_width: float | None = None,
) -> LifeTable:
    """l at each of `new_ages`, and L summed between them. By default they are 0, 1, 5, 10 and so on."""
    table = given_table(ages, person_years, survivors, last_width)
    if new_ages is None:
        usual = (table.ages % 5 == 0) | (table.ages == 1)
        new_ages = table.ages[usual | (table.ages == table.ages[0])]
    lower, widths = intervals(new_ages, OPEN, "new_ages")
    require(np.isin(lower, table.ages), "new_ages", tr("no group of the table starts at {value}."), lower)
    starts = np.searchsorted(table.ages, lower)
    return from_columns(lower, widths, np.add.reduceat(table.nLx, starts, axis=-1), table.lx[..., starts])


def single_ages(
    ages: ArrayLike, person_years: ArrayLike, survivors: ArrayLike, *, last_width: float | None = None
) -> LifeTable:
    """Within each group, deaths rise or fall exponentially, at the pace that gives the group's own nax.

    This is the curve whose first-order form is Greville's (1943) nax. The open group stays as it is.
    """
    table = given_table(ages, person_years, survivors, last_width)
    require(table.ages % 1 == 0, "ages", tr("{value} is not a whole age."), table.ages)
    if table.ages[0] == 0 and 1 < table.widths[0] < OPEN:
        raise InputError(
            tr("infant deaths follow no such curve. Give age 0 as a group of its own."), "ages", (0,)
        )
    n, a = table.widths[:-1], table.nax[..., :-1]
    cause = tr("with these survivors, it puts the deaths outside the group. Give L and l with more digits.")
    require((n == 1) | ((a > 0) & (a < n)), "person_years", cause)

    lower = np.arange(table.ages[0], table.ages[-1] + 1)
    group = np.searchsorted(table.ages, lower[:-1], side="right") - 1
    span, since = n[group], lower[:-1] - table.ages[group]
    fall = (_fall_giving(a / n) / n)[..., group]
    l = table.lx[..., group] - table.dx[..., group] * _share_dead(fall, since, span)
    l = np.concatenate([l, table.lx[..., -1:]], axis=-1)
    after = at_next_age(l)[..., :-1]
    L = np.where(span == 1, table.nLx[..., group], after + _mean_time(fall) * (l[..., :-1] - after))
    return from_columns(*intervals(lower, OPEN), np.concatenate([L, table.nLx[..., -1:]], axis=-1), l)


def _mean_time(fall: Floats) -> Floats:
    """The mean of t from 0 to 1, under a density in proportion to exp(−fall × t)."""
    early = constant_hazard(np.abs(fall), np.ones(1))
    return np.where(fall < 0, 1 - early, early)


def _fall_giving(mean_time: Floats) -> Floats:
    """The inverse of `_mean_time`, by halving."""
    fall, step = np.zeros(mean_time.shape), STEEPEST
    for _ in range(_HALVINGS):
        step /= 2
        fall += step * np.sign(_mean_time(fall) - mean_time)
    return fall


def _share_dead(fall: Floats, since: Floats, span: Floats) -> Floats:
    """The share of a group's deaths that come in its first `since` years."""
    pace = np.where(fall == 0, 1, fall)
    return np.where(fall == 0, since / span, np.expm1(-pace * since) / np.expm1(-pace * span))
