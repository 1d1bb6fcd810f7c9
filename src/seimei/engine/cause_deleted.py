"""The life table with one cause of death removed.

Chiang (1968), as in Preston, Heuveline and Guillot (2001), Demography, section 4.3 and Box 4.2.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from seimei.engine.arrays import Flags, Floats, batch_shape, by_age, choice, require, require_last, sum_from
from seimei.engine.given_table import at_next_age, given_table
from seimei.engine.intervals import closed_widths
from seimei.engine.life_table import LifeTable
from seimei.text import tr

METHODS = ("graduated", "proportional")


@dataclass(frozen=True, eq=False)
class CauseDeleted(LifeTable):
    """The table without the cause, and how it compares with the table of all causes."""

    remaining: Floats
    """R: the share of deaths that are from other causes."""
    cause_dx: Floats
    """The deaths from the cause in the table of all causes."""
    gain: Floats
    """e without the cause, less e with it."""


def cause_deleted(
    ages: ArrayLike,
    person_years: ArrayLike,
    survivors: ArrayLike,
    deaths: ArrayLike,
    cause_deaths: ArrayLike,
    method: str = "graduated",
    *,
    last_width: float | None = None,
) -> CauseDeleted:
    """p* = p^R; a* = n + R (q/q*)(a − n) (equation 4.8); in the open group e* = e/R. Arrays are (..., ages).

    `graduated`, as in the book, takes a* = n/2 + (n/24)(d*(x+n) − d*(x−n))/d* (equation 4.6) at the
    `graduated_ages`, wherever that falls inside the interval. `proportional` keeps to equation 4.8, so
    that a cause with no deaths gains exactly nothing.
    """
    method = choice(method, "method", METHODS)
    table = given_table(ages, person_years, survivors, last_width)
    count, n = table.ages.size, closed_widths(table.widths)
    died, of_cause = by_age(deaths, "deaths", count), by_age(cause_deaths, "cause_deaths", count)
    shape = batch_shape(survivors=table.lx.shape, deaths=died.shape, cause_deaths=of_cause.shape)
    require(
        of_cause <= died, "cause_deaths", tr("{value} is more than the deaths from all causes."), of_cause
    )
    R = np.broadcast_to(1 - of_cause / np.where(died > 0, died, 1), shape)
    cause = tr(
        "no other cause is left in the open group, so life in it has no end. Start it at a younger age."
    )
    require_last(R[..., -1] > 0, "cause_deaths", cause, count)

    q, l = np.ones(shape), np.ones(shape)
    q[..., :-1] = -np.expm1(R[..., :-1] * np.log1p(-table.qx[..., :-1]))
    l[..., 1:] = np.cumprod(1 - q[..., :-1], axis=-1)
    l *= table.lx[..., :1]
    d = l * q
    a = np.where(q > 0, n + R * table.qx / np.where(q > 0, q, 1) * (table.nax - n), n / 2)
    if method == "graduated":
        smooth = n / 2 + n / 24 * (at_next_age(d) - np.roll(d, 1, axis=-1)) / np.where(d > 0, d, np.nan)
        a = np.where(graduated_ages(table.ages, table.widths) & (smooth > 0) & (smooth < n), smooth, a)
    a[..., -1] = table.ex[..., -1] / R[..., -1]
    L = n * at_next_age(l) + a * d
    T = sum_from(L)
    comparison = R, table.dx * (1 - R), T / l - table.ex
    return CauseDeleted(table.ages, table.widths, d / L, a, q, l, d, L, T, T / l, *comparison)


def graduated_ages(ages: Floats, widths: Floats) -> Flags:
    """The groups whose two neighbours are as wide as they are, and not under age 5."""
    flags = np.zeros(ages.size, dtype=bool)
    flags[1:-1] = (widths[:-2] == widths[1:-1]) & (widths[2:] == widths[1:-1]) & (ages[:-2] >= 5)
    return flags
