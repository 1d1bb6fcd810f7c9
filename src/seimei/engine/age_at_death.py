"""The median and the modal age at death in a life table."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike, NDArray

from seimei.engine.arrays import Floats, by_age, require, require_last
from seimei.engine.given_table import checked_survivors
from seimei.engine.intervals import OPEN, intervals
from seimei.errors import InputError
from seimei.text import tr

# The mode is that of adults: where mortality is high, more die at age 0 than at any other age.
ADULT = 10


def median_age(ages: ArrayLike, survivors: ArrayLike, *, last_width: float | None = None) -> Floats:
    """The age at which half of those at the first age are dead. l, (..., ages), is linear between ages."""
    lower, widths, l = _survivors(ages, survivors, last_width)
    half = l[..., 0] / 2
    cause = tr("over half outlive the last age. Give older ages, or extend the rates first.")
    require_last(l[..., -1] <= half, "survivors", cause, lower.size)
    i = (l > half[..., None]).sum(axis=-1) - 1
    return np.asarray(lower[i] + widths[i] * (_at(l, i) - half) / (_at(l, i) - _at(l, i + 1)))[()]


def modal_age(ages: ArrayLike, survivors: ArrayLike, *, last_width: float | None = None) -> Floats:
    """M = x + n (d − d⁻)/((d − d⁻) + (d − d⁺)), at the adult group with the most deaths a year of age.

    Kannisto (2001), Population: An English Selection 13(1). d⁻ and d⁺ are the deaths in the groups beside it.
    """
    lower, widths, l = _survivors(ages, survivors, last_width)
    adult = np.flatnonzero(lower[:-1] >= ADULT)
    if adult.size < 3:
        raise InputError(tr("the mode needs three closed groups from age {age}.", age=ADULT), "ages")
    d = -np.diff(l, axis=-1) / widths[:-1]
    i = adult[0] + d[..., adult].argmax(axis=-1)
    inside = (i < adult[-1]) & (l[..., -1] <= l[..., 0] / 2)
    cause = tr("deaths may not peak before the last age. Give older ages, or extend the rates first.")
    require_last(inside, "survivors", cause, lower.size)
    require(
        i > adult[0],
        "survivors",
        tr("deaths are highest at {age:g}, so no peak can be seen."),
        age=lower[adult[0]],
    )
    even = (widths[i - 1] == widths[i]) & (widths[i + 1] == widths[i])
    require(even, "ages", tr("the groups around the peak of deaths must be of one width."))
    rise, fall = _at(d, i) - _at(d, i - 1), _at(d, i) - _at(d, i + 1)
    return np.asarray(lower[i] + widths[i] * rise / (rise + fall))[()]


def _survivors(
    ages: ArrayLike, survivors: ArrayLike, last_width: float | None
) -> tuple[Floats, Floats, Floats]:
    """Neither measure depends on the top ages, so l may fall to 0 there."""
    lower, widths = intervals(ages, OPEN if last_width is None else last_width)
    l = by_age(survivors, "survivors", lower.size)
    require(l[..., :1] > 0, "survivors", tr("nobody is alive at the first age."))
    checked_survivors(np.maximum(l, np.finfo(np.float64).tiny), "survivors", lower.size)
    return lower, widths, l


def _at(values: Floats, index: NDArray[np.intp]) -> Floats:
    return np.take_along_axis(values, np.asarray(index)[..., None], axis=-1)[..., 0]
