"""The total rate of an event that not all experience, such as first marriage, as tempo and quantum.

Hirosima's Appendix 2. Its mean age counts the years lived by those who never have the event; the
`corrected` form takes them out, as Hajnal does. Both forms give the same total, and split it differently.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from seimei.engine.arrays import Floats, batch_shape, by_age, choice, finite, positive, require
from seimei.engine.periods import by_year, calendar
from seimei.engine.result import Result
from seimei.engine.smam import UPPER_AGE
from seimei.errors import InputError
from seimei.text import tr

FORMS = ("corrected", "printed")
PARTS = ("total", "tempo", "quantum", "tempo_free")


@dataclass(frozen=True, eq=False)
class TempoSplit(Result):
    """total = (1 − never) + tempo + quantum, and tempo_free = total − tempo.

    `mean` is the form's own mean age: M1, or in the printed form I / (1 − λ). Changes are a year.
    """

    AXIS: ClassVar[str | None] = None

    mean: Floats
    mean_change: Floats
    never: Floats
    never_change: Floats
    total: Floats
    tempo: Floats
    quantum: Floats
    tempo_free: Floats


@dataclass(frozen=True, eq=False)
class TempoQuantum(TempoSplit):
    """Arrays of shape (..., years), for the time from each year to the next. The last year is NaN."""

    AXIS = "years"

    years: Floats


@dataclass(frozen=True, eq=False)
class OrderTotals(Result):
    """The parts of `TempoQuantum` summed over birth orders, of shape (..., years). `total` is the TFR."""

    AXIS = "years"

    years: Floats
    total: Floats
    tempo: Floats
    quantum: Floats
    tempo_free: Floats


def tempo_split(
    mean_age: ArrayLike,
    mean_change: ArrayLike,
    never: ArrayLike,
    never_change: ArrayLike,
    upper_age: float = UPPER_AGE,
    form: str = "corrected",
) -> TempoSplit:
    """T2 = (1 − λ)(1 − M1′) − λ′(ω − M1) at one instant, from M1, λ and their derivatives.

    `mean_age` is in either form the mean age of those who have the event by `upper_age`, as SMAM is.
    """
    given = {"mean_age": mean_age, "mean_change": mean_change, "never": never, "never_change": never_change}
    arrays = {name: finite(values, name) for name, values in given.items()}
    batch_shape(**{name: array.shape for name, array in arrays.items()})
    M, dM, share, dshare = np.broadcast_arrays(*arrays.values())
    by_age(share[..., None], "never", 1, most=1)
    _check(M, share, upper_age)
    if choice(form, "form", FORMS) == "corrected":
        return TempoSplit(*_split(M, dM, share, dshare, upper_age))
    mean, change = _printed_mean(M, share, upper_age), dM + upper_age * dshare / (1 - share) ** 2
    return TempoSplit(*_split(mean, change, share, dshare, 0))


def tempo_quantum(
    years: ArrayLike,
    mean_age: ArrayLike,
    never: ArrayLike,
    upper_age: float = UPPER_AGE,
    form: str = "corrected",
) -> TempoQuantum:
    """`tempo_split` from each date to the next. With SMAM, `total` is the total first marriage rate.

    Arrays are (..., years). Levels are the means of the two dates and changes are their differences a
    year, which makes total = 1 − λ − I′ exact in both forms.
    """
    dates = calendar(years, least=2)
    M, share = by_year(mean_age, "mean_age", dates.size), by_year(never, "never", dates.size, most=1)
    batch_shape(mean_age=M.shape, never=share.shape)
    M, share = np.broadcast_arrays(M, share)
    _check(M, share, upper_age)
    return split_between(dates, M, share, upper_age, form)


def split_between(dates: Floats, mean_age: Floats, never: Floats, upper: float, form: str) -> TempoQuantum:
    """`tempo_quantum` for arrays that are known to be sound. NaN passes through."""
    if choice(form, "form", FORMS) == "printed":
        mean_age, upper = _printed_mean(mean_age, never, upper), 0
    parts = _split(*_level_and_change(mean_age, dates), *_level_and_change(never, dates), upper)
    return TempoQuantum(*parts, years=dates)


def order_totals(
    years: ArrayLike,
    mean_age: ArrayLike,
    never: ArrayLike,
    upper_age: float = UPPER_AGE,
    form: str = "corrected",
) -> OrderTotals:
    """The TFR as the sum of `tempo_quantum` over birth orders. Arrays are (..., orders, years).

    `never` is the share of all women who have had no birth of that order by `upper_age`.
    """
    each = tempo_quantum(years, mean_age, never, upper_age, form)
    if each.total.ndim < 2:
        raise InputError(tr("expected a row of years for each birth order."), "mean_age")
    return OrderTotals(each.years, *(getattr(each, part).sum(axis=-2) for part in PARTS))


def _check(mean_age: Floats, never: Floats, upper_age: float) -> None:
    upper = positive(upper_age, "upper_age")
    cause = tr("{value} is not between 0 and upper_age, {upper:g}.")
    require((mean_age > 0) & (mean_age <= upper), "mean_age", cause, mean_age, upper=upper)
    require(never < 1, "never", tr("nobody has the event, so it has no mean age. Leave it out."))


def _printed_mean(mean_age: Floats, never: Floats, upper_age: float) -> Floats:
    """A2-1: I / (1 − λ), where I = (1 − λ) M1 + ω λ."""
    return mean_age + upper_age * never / (1 - never)


def _level_and_change(values: Floats, dates: Floats) -> tuple[Floats, Floats]:
    step = np.diff(values, axis=-1, append=np.nan)
    return values + step / 2, step / np.diff(dates, append=np.nan)


def _split(
    M: Floats, dM: Floats, never: Floats, dnever: Floats, upper: float
) -> tuple[Floats, Floats, Floats, Floats, Floats, Floats, Floats, Floats]:
    """The printed form, Q = λ′ M, is the corrected one with ω = 0."""
    tempo, quantum = -(1 - never) * dM, -dnever * (upper - M)
    tempo_free = 1 - never + quantum
    return M, dM, never, dnever, tempo_free + tempo, tempo, quantum, tempo_free
