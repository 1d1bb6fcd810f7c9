"""The age groups that a rule is applied to."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from seimei.engine.arrays import Flags, Floats
from seimei.engine.intervals import OPEN, closed_widths, intervals

OLDEST = 90
"""From this age on, a few survivors can show almost any death rate."""


class Ages:
    """Lower bounds, and the width of the last group: a number, OPEN, or None where it was left unsaid."""

    def __init__(self, lower: ArrayLike, last_width: float | None = None) -> None:
        self.lower = np.asarray(lower, dtype=np.float64)
        self.last_width = last_width

    def __len__(self) -> int:
        return self.lower.size

    @cached_property
    def widths(self) -> Floats:
        """A last group that is not closed counts as being as wide as the one before."""
        return closed_widths(intervals(self.lower, self.last_width or OPEN)[1])

    @cached_property
    def upper(self) -> Floats:
        """Where each group ends. A last group that is not closed has no end."""
        return np.append(self.lower[1:], self.lower[-1] + (self.last_width or OPEN))

    @property
    def closed(self) -> Flags:
        return self.upper < OPEN

    @property
    def last(self) -> Flags:
        return np.asarray(self.lower == self.lower[-1])

    @property
    def after_first(self) -> Flags:
        return np.asarray(self.lower > self.lower[0])

    def starting(self, youngest: float = 0, below: float = OPEN) -> Flags:
        """The groups that start in this span of ages."""
        return (self.lower >= youngest) & (self.lower < below)

    def within(self, youngest: float, end: float) -> Flags:
        """The groups that lie wholly in this span of ages."""
        return (self.lower >= youngest) & (self.upper <= end)


Selection = Callable[[Ages], Flags]
NO_AGES = Ages([0], OPEN)
"""For a figure that stands for a whole table, such as the TFR."""


def every_age(ages: Ages) -> Flags:
    return ages.starting()


def below_oldest(ages: Ages) -> Flags:
    return ages.starting(below=OLDEST)


def adults(ages: Ages) -> Flags:
    """The groups from 15 to 94, if they reach old age and span enough years to show a trend. Else none."""
    groups = ages.within(15, 95)
    shows_trend = groups.sum() > 1 and ages.widths[groups].sum() >= 20 and ages.upper[groups][-1] >= 60
    return np.asarray(groups & shows_trend)


def first_half(groups: Flags) -> Flags:
    return np.asarray(groups & (groups.cumsum() <= groups.sum() // 2))


def second_half(groups: Flags) -> Flags:
    return groups & ~first_half(groups)
