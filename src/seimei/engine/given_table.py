"""A finished life table as the input of another method: whether its columns are sound and complete."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from seimei.engine.arrays import NEXT_TO_NOBODY, Floats, batch_shape, by_age, require, require_last, sum_from
from seimei.engine.faults import NOBODY_LEFT
from seimei.engine.intervals import OPEN, closed_widths, intervals
from seimei.engine.life_table import LifeTable
from seimei.engine.stationary import ROUNDING_RISE, per_birth
from seimei.errors import InputError
from seimei.text import tr

CUT_SHORT = tr(
    "the table seems to stop while many are alive. Give every age, and label the last as open (85+)."
)


def checked_survivors(survivors: ArrayLike, argument: str, count: int) -> Floats:
    """l(x), which stays above 0 and never rises."""
    l = by_age(survivors, argument, count)
    require(
        l > 0, argument, tr("nobody is left at this age. End the table at the age before."), kind=NOBODY_LEFT
    )
    cause = tr("{value} is more than at the age before, but survivors cannot rise.")
    require(np.diff(l, axis=-1, prepend=np.inf) <= 0, argument, cause, l)
    return l


def at_next_age(values: Floats) -> Floats:
    """Each age's successor. After the last age there is nobody."""
    return np.concatenate([values[..., 1:], np.zeros_like(values[..., :1])], axis=-1)


def given_table(
    ages: ArrayLike, person_years: ArrayLike, survivors: ArrayLike, last_width: float | None
) -> LifeTable:
    """The table with these L and l, which must be on one radix and run to the end of life."""
    lower, widths = intervals(ages, OPEN if last_width is None else last_width)
    l, L = (
        checked_survivors(survivors, "survivors", lower.size),
        by_age(person_years, "person_years", lower.size),
    )
    shape = batch_shape(person_years=L.shape, survivors=l.shape)
    l, L, n = np.broadcast_to(l, shape), np.broadcast_to(L, shape), closed_widths(widths)
    slack = ROUNDING_RISE * l[..., :1]
    fits = (L > 0) & (L / n >= at_next_age(l) - slack) & (L / widths <= l + slack)
    cause = tr("{value} years do not fit the survivors at this age. Give L and l of one table, on one radix.")
    require(fits, "person_years", cause, L)
    if widths[-1] != OPEN:
        require_last(l[..., -1] <= 10 * NEXT_TO_NOBODY * l[..., 0], "ages", CUT_SHORT, lower.size)
    table = from_columns(lower, np.append(widths[:-1], OPEN), L, l)
    if last_width is None and lower.size > 1:
        # Read as open, a closed group shows a leap in mortality and less than one interval left to live.
        leaps = (table.ex[..., -1] <= n[-1]) & (table.mx[..., -1] > np.minimum(5 * table.mx[..., -2], 1))
        require_last(~leaps | (l[..., -1] <= 10 * NEXT_TO_NOBODY * l[..., 0]), "ages", CUT_SHORT, lower.size)
    return table


def from_columns(lower: Floats, widths: Floats, L: Floats, l: Floats) -> LifeTable:
    """Every other column from L and l. The last group is open. Where nobody dies, nax is n/2."""
    n, after = closed_widths(widths), at_next_age(l)
    d, T = l - after, sum_from(L)
    a = np.where(d > 0, (L - n * after) / np.where(d > 0, d, 1), n / 2)
    return LifeTable(lower, widths, d / L, a, d / l, l, d, L, T, T / l)


def whole_life(
    ages: ArrayLike, person_years: ArrayLike, input_radix: float | None, last_width: float | None
) -> tuple[Floats, Floats, Floats]:
    """Lower bounds, widths and L on a radix of 1, from birth to the end of life."""
    lower, widths = intervals(ages, OPEN if last_width is None else last_width)
    if lower[0] != 0 or lower.size < 3:
        raise InputError(tr("every age from 0 is needed, in at least three groups."), "ages", (0,))
    n = closed_widths(widths)
    lived = per_birth(by_age(person_years, "person_years", lower.size), n, input_radix, check_last=False)
    require(
        lived > 0,
        "person_years",
        tr("nobody is left at this age. End the table at the age before."),
        kind=NOBODY_LEFT,
    )
    last, before = lived[..., -1] / n[-1], lived[..., -2] / n[-2]
    if last_width is None:
        # An open group seldom continues the slow fall of L/n while so many are alive.
        require_last((last < 0.3) | (last < 0.7 * before) | (last > before), "ages", CUT_SHORT, lower.size)
    elif last_width != OPEN:
        require_last(last <= 10 * NEXT_TO_NOBODY, "ages", CUT_SHORT, lower.size)
    return lower, n, lived
