"""The life table of marriages by duration: part B of Kono's marriage life table for 1955."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from seimei.engine.age_split import single_years, whole_years
from seimei.engine.arrays import (
    NEXT_TO_NOBODY,
    RADIX,
    Floats,
    batch_shape,
    by_age,
    positive,
    require,
    require_last,
    sum_from,
)
from seimei.engine.faults import ENDS_TOO_EARLY, GIVE_LAST_EX, NOBODY_LEFT
from seimei.engine.intervals import OPEN
from seimei.engine.life_table import survivors
from seimei.engine.result import Result
from seimei.errors import InputError, Remedy
from seimei.text import tr

# How far the first and last q may be carried: Kono's married q start at 20, and brides at 16.
YEARS_BELOW = 5
LEAST_TOP_AGE = 85


@dataclass(frozen=True, eq=False)
class SpouseMortality(Result):
    """Of those who married, how many are `alive` at each duration, their `deaths`, and the ratio `qx`."""

    AXIS = "durations"

    durations: Floats
    alive: Floats
    deaths: Floats
    qx: Floats


@dataclass(frozen=True, eq=False)
class MarriageTable(Result):
    """`qx` is the sum of the three risks. `by_` counts the marriages that each cause ends in the year, and
    `share_` is the part of those now lasting that it will end. `sum_lx` includes l(t) itself.
    """

    AXIS = "durations"

    durations: Floats
    q_husband: Floats
    q_wife: Floats
    divorce: Floats
    qx: Floats
    lx: Floats
    sum_lx: Floats
    ex: Floats
    by_husband: Floats
    by_wife: Floats
    by_divorce: Floats
    share_husband: Floats
    share_wife: Floats
    share_divorce: Floats


def marriage_table(
    durations: ArrayLike,
    q_husband: ArrayLike,
    q_wife: ArrayLike,
    divorce: ArrayLike,
    radix: float = RADIX,
    *,
    expectancy: bool = True,
) -> MarriageTable:
    """l(t+1) = l(t) (1 − QH − QW − D); e(t) = Σ l(u) / l(t) − ½, over u from t. Arrays are (..., durations).

    Every marriage left at the last duration ends in that year, by the three causes in proportion, so
    next to none may be left. With `expectancy=False` any may, and what depends on it is then NaN.
    """
    t = single_years(durations, "durations")
    given = {"q_husband": q_husband, "q_wife": q_wife, "divorce": divorce}
    checked = {name: by_age(values, name, t.size, most=1) for name, values in given.items()}
    shape = batch_shape(**{name: values.shape for name, values in checked.items()})
    risks = np.stack([np.broadcast_to(values, shape) for values in checked.values()])
    q = risks.sum(axis=0)
    cause = tr("the three risks add up to {value}, so no marriage is left. End the table at this duration.")
    require(q[..., :-1] < 1, "durations", cause, q[..., :-1], kind=NOBODY_LEFT)
    l = survivors(q, radix, "durations")
    ended = (l[..., -1] <= NEXT_TO_NOBODY * l[..., 0]) | (q[..., -1] >= 1)
    ended &= q[..., -1] > 0
    if expectancy:
        cause = tr("over 1 marriage in 1,000 still lasts at the last duration. Carry the table further.")
        require_last(ended, "durations", cause, t.size)
    endings = l * risks
    endings[..., -1] /= np.where(ended, q[..., -1], np.nan)
    sums = np.where(ended[..., None], sum_from(l), np.nan)
    columns = (*risks, q, l, sums, sums / l - 0.5, *endings, *(sum_from(endings) / l))
    return MarriageTable(t, *columns)


def spouse_mortality(
    durations: ArrayLike,
    marriage_ages: ArrayLike,
    marriages: ArrayLike,
    ages: ArrayLike,
    qx: ArrayLike,
    last_ex: ArrayLike | None = None,
    *,
    last_marriage_width: float | None = None,
    last_width: float | None = None,
) -> SpouseMortality:
    """QH or QW: Q(t) = Σ n(a,t) q(a+t) / Σ n(a,t), where n(a,t+1) = n(a,t) (1 − q(a+t)).

    `marriages` at `marriage_ages` are n(a,0): a group is spread evenly over its years, and an open one
    stands at its first. `qx` is for the married, at single `ages`. Younger ages take its first value and
    older ages its last, or 1 − exp(−1/last_ex) where `last_ex` closes the table.
    """
    t = single_years(durations, "durations")
    require(t[:1] == 0, "durations", tr("the first duration is {value}. Start at 0."), t[:1])
    x = single_years(ages)
    q = _yearly_qx(x, qx, last_ex, last_width == OPEN)
    first, n = _by_single_age(marriage_ages, marriages, last_marriage_width)
    if first < x[0] - YEARS_BELOW:
        cause = tr(
            "marriages start at age {first:g}, but qx only at {age:g}. Start both near the same age.",
            first=first,
            age=x[0],
        )
        raise InputError(cause, "marriage_ages", (0,))
    shape = batch_shape(marriages=n.shape[:-1], qx=q.shape[:-1])
    alive, deaths = np.empty((2, *shape, t.size))
    for duration in range(t.size):
        reached = np.arange(n.shape[-1]) + int(first - x[0]) + duration
        dying = n * q[..., reached.clip(0, x.size - 1)]
        alive[..., duration], deaths[..., duration] = n.sum(axis=-1), dying.sum(axis=-1)
        n = n - dying
    require(
        alive > 0,
        "durations",
        tr("nobody is left at this duration. End the table before it."),
        kind=NOBODY_LEFT,
    )
    return SpouseMortality(t, alive, deaths, deaths / alive)


def _yearly_qx(ages: Floats, qx: ArrayLike, last_ex: ArrayLike | None, is_open: bool) -> Floats:
    """q, with a last value that can hold for every later year."""
    q = by_age(qx, "qx", ages.size, most=1)
    if last_ex is not None:
        end = positive(last_ex, "last_ex")
        q = np.broadcast_to(q, (*batch_shape(qx=q.shape[:-1], last_ex=end.shape), ages.size)).copy()
        q[..., -1] = -np.expm1(-1 / end)
        return q
    cause = tr("q = 1 closes a table and is no yearly risk.")
    require_last(q[..., -1] < 1, "qx", cause, ages.size, remedies=[GIVE_LAST_EX])
    if not is_open and ages[-1] < LEAST_TOP_AGE:
        cause = tr("qx ends too early. Carry it to age {age}.", age=LEAST_TOP_AGE)
        remedy = Remedy(tr("Or label the last age as open."))
        raise InputError(cause, "ages", (ages.size - 1,), remedies=[remedy], kind=ENDS_TOO_EARLY)
    return q


def _by_single_age(ages: ArrayLike, marriages: ArrayLike, last_width: float | None) -> tuple[float, Floats]:
    """The youngest age at marriage, and the marriages at each single age from it."""
    lower, widths = whole_years(ages, OPEN, "marriage_ages")
    if last_width is None and lower.size > 1:
        last_width = widths[-2]
    widths[-1] = 1 if last_width in (None, OPEN) else last_width
    counts = by_age(marriages, "marriages", lower.size)
    if not counts.any(axis=-1).all():
        raise InputError(tr("there are no marriages at any age."), "marriages")
    return lower[0], np.repeat(counts / widths, widths.astype(int), axis=-1)
