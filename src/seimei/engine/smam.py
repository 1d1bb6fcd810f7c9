"""The singulate mean age at marriage. Hajnal (1953), Population Studies 7(2)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from seimei.engine.arrays import Floats, by_age, require
from seimei.engine.intervals import OPEN, intervals
from seimei.engine.result import Result
from seimei.errors import InputError
from seimei.text import tr

UPPER_AGE = 50.0
# Everyone younger than the first age counts as single, which no law makes true beyond this age.
LATEST_START = 18


@dataclass(frozen=True, eq=False)
class SingulateMean(Result):
    """One value for each table. `years_single` is I, from birth to 50; `never` is λ, single at 50."""

    AXIS = None

    years_single: Floats
    never: Floats
    smam: Floats


def never_married_at_50(
    ages: ArrayLike, share_single: ArrayLike, *, last_width: float | None = None
) -> Floats:
    """λ, on the line between the midpoints of the two groups around 50. No other group is needed."""
    lower, widths = intervals(ages, last_width)
    single = by_age(share_single, "share_single", lower.size, most=1)
    at = int(np.searchsorted(lower, UPPER_AGE))
    if at in (0, lower.size) or lower[at] != UPPER_AGE or widths[at] == OPEN:
        cause = tr("the share single at 50 needs a closed group on each side of 50, such as 45-49 and 50-54.")
        raise InputError(cause, "ages")
    younger, older = widths[at - 1], widths[at]
    never: Floats = (single[..., at - 1] * older + single[..., at] * younger) / (younger + older)
    if lower[0] <= LATEST_START:
        cause = tr("no fewer are single at 50 than at the first age. Give the share never married.")
        require(never < single[..., 0], "share_single", cause)
    return never


def smam(ages: ArrayLike, share_single: ArrayLike, *, last_width: float | None = None) -> SingulateMean:
    """SMAM = (I − 50 λ) / (1 − λ), from the never-married share of each group, of shape (..., ages).

    I = first age + Σ n s below 50. λ lies on the line between the midpoints of the groups around 50,
    so it is their mean where they are equally wide.
    """
    lower, widths = intervals(ages, last_width)
    single = by_age(share_single, "share_single", lower.size, most=1)
    if lower[0] > LATEST_START:
        cause = tr("the ages start at {age:g}, after some have married. Start at 15.", age=lower[0])
        raise InputError(cause, "ages", (0,))
    never = never_married_at_50(lower, single, last_width=last_width)
    at = int(np.searchsorted(lower, UPPER_AGE))
    years = lower[0] + single[..., :at] @ widths[:at]
    mean = (years - UPPER_AGE * never) / (1 - never)
    cause = tr("so many more are single at 50 than at younger ages that there is no mean age at marriage.")
    require(mean >= lower[0], "share_single", cause)
    return SingulateMean(years, never, mean)
