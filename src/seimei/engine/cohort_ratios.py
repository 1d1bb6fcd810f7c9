"""The ratios that carry each age group into the next, from counts or from a life table.

Hamilton and Perry (1962), Social Forces 41(2). Preston, Heuveline and Guillot (2001), Demography, chapter 6.
Every ratio stands at the age at the start of the step. The last two groups share theirs.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from seimei.engine.arrays import Floats, by_age, require
from seimei.engine.faults import LABEL_AS_OPEN
from seimei.engine.given_table import whole_life
from seimei.engine.intervals import OPEN, intervals
from seimei.engine.periods import by_year_and_age, calendar
from seimei.engine.result import Result
from seimei.errors import InputError
from seimei.text import tr


@dataclass(frozen=True, eq=False)
class SurvivalRatios(Result):
    """`ratios` is (..., ages). `from_birth`, one value a table, carries births into the first group."""

    PER_TABLE = ("from_birth",)

    ages: Floats
    ratios: Floats
    from_birth: Floats


def survival_ratios(
    ages: ArrayLike,
    person_years: ArrayLike,
    input_radix: float | None = None,
    *,
    last_width: float | None = None,
) -> SurvivalRatios:
    """S(x) = L(x+n)/L(x), and T(w)/T(w−n) into the open group w, from L of shape (..., ages).

    From birth it is L(0)/(n l(0)). For a period between two tables, take the mean of their ratios.
    """
    lower, n = even_groups(ages, last_width)
    _, _, L = whole_life(lower, person_years, input_radix, last_width)
    return SurvivalRatios(lower, _into_next_group(L, L), L[..., 0] / n)


def cohort_change_ratios(
    ages: ArrayLike, years: ArrayLike, population: ArrayLike, *, last_width: float | None = None
) -> Floats:
    """The mean over the steps of P(x+n, t+n)/P(x, t), from two or more counts of shape (..., years, ages).

    The years are as far apart as the groups are wide. The answer is (..., ages).
    """
    lower, n = even_groups(ages, last_width)
    dates = calendar(years, n, least=2)
    counts = by_age(
        by_year_and_age(population, "population", dates.size, lower.size), "population", lower.size
    )
    earlier = counts[..., :-1, :]
    cause = tr("nobody lives here, so the cohort has no ratio. Use wider groups or a larger area.")
    require(_cohorts(earlier) > 0, "population", cause)
    return np.asarray(_into_next_group(earlier, counts[..., 1:, :]).mean(axis=-2))


def even_groups(ages: ArrayLike, last_width: float | None) -> tuple[Floats, float]:
    """The lower bounds and the width of equal groups that start at 0 and end in an open one."""
    lower, widths = intervals(ages, OPEN if last_width is None else last_width)
    if lower[0] != 0 or lower.size < 3:
        raise InputError(tr("every age from 0 is needed, in at least three groups."), "ages", (0,))
    if widths[-1] != OPEN:
        raise InputError(
            tr("the last group must be open."), "ages", (lower.size - 1,), remedies=[LABEL_AS_OPEN]
        )
    cause = tr("this group is not as wide as the first. Regroup to one width, such as 0-4, 5-9 and so on.")
    require(widths[:-1] == widths[0], "ages", cause)
    return lower, float(widths[0])


def _cohorts(people: Floats) -> Floats:
    """The last two groups together, since they end the step in one group."""
    return np.concatenate([people[..., :-2], people[..., -2:].sum(axis=-1, keepdims=True)], axis=-1)


def _into_next_group(earlier: Floats, later: Floats) -> Floats:
    ratios = later[..., 1:] / _cohorts(earlier)
    return np.concatenate([ratios, ratios[..., -1:]], axis=-1)
