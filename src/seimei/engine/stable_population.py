"""Birth rate, death rate and age composition of the stable population.

Kobayashi, Yamaguchi, Kaneko and Yamamoto (1964), equations 10 to 12.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from seimei.engine.arrays import (
    NEXT_TO_NOBODY,
    Floats,
    batch_shape,
    by_age,
    choice,
    finite,
    positive,
    require,
    require_last,
)
from seimei.engine.faults import GIVE_LAST_EX
from seimei.engine.intervals import OPEN, closed_widths, intervals
from seimei.engine.intrinsic_rate import mean_and_spread
from seimei.engine.result import Result
from seimei.engine.stationary import per_birth
from seimei.errors import InputError, Option, Remedy
from seimei.text import tr

METHODS = ("exact", "series")
FASTEST_GROWTH = 0.2
# A bare last age may be an open group or the end of a table cut short. Above this L/n, b depends on which.
_MOST_UNSAID = 0.1


@dataclass(frozen=True, eq=False)
class StablePopulation(Result):
    """`cx` is (..., ages) and adds to 1; `b` and `d` have one value for each table."""

    PER_TABLE = ("b", "d")

    ages: Floats
    midpoints: Floats
    cx: Floats
    b: Floats
    d: Floats


@dataclass(frozen=True, eq=False)
class LifeMoments(Result):
    """One value for each table. L0 is life expectancy at birth."""

    AXIS = None

    L0: Floats
    L1: Floats
    L2: Floats
    L3: Floats


def stable_population(
    ages: ArrayLike,
    person_years: ArrayLike,
    r: ArrayLike,
    method: str = "exact",
    last_ex: ArrayLike | None = None,
    input_radix: float | None = None,
    *,
    last_width: float | None = None,
) -> StablePopulation:
    """b = 1 / Σ exp(−r x) L; d = b − r; c(x) = b exp(−r x) L, with x the midpoint of each group.

    `person_years` is (..., ages) and covers every age from 0. `series` takes b from equations 10 and 11;
    c(x) always uses the exact b. An open group's midpoint is its age plus `last_ex`.
    """
    method = choice(method, "method", METHODS)
    rate = growth_rate(r)
    lower, x, lived = _at_midpoints(ages, person_years, last_ex, input_radix, last_width)
    x = np.broadcast_to(x, (*batch_shape(person_years=x.shape[:-1], r=rate.shape), lower.size))

    weighted = lived * np.exp(-rate[..., None] * x)
    total = weighted.sum(axis=-1)
    if method == "series":
        moments = _sums_of_powers(x, lived)
        b = np.exp(series_terms(rate, *moments)[-1]) / moments[0]
    else:
        b = 1 / total
    return StablePopulation(lower, x, weighted / total[..., None], b, b - rate)


def life_moments(
    ages: ArrayLike,
    person_years: ArrayLike,
    last_ex: ArrayLike | None = None,
    input_radix: float | None = None,
    *,
    last_width: float | None = None,
) -> LifeMoments:
    """Ln = Σ xⁿ L on a radix of 1, with the ages and midpoints of `stable_population`."""
    _, x, lived = _at_midpoints(ages, person_years, last_ex, input_radix, last_width)
    return LifeMoments(*_sums_of_powers(x, lived))


def growth_rate(r: ArrayLike) -> Floats:
    rate = finite(r, "r")
    cause = tr("{value} a year is not credible. If it is in per cent or per 1,000, divide by 100 or 1,000.")
    require(np.abs(rate) <= FASTEST_GROWTH, "r", cause, rate)
    return rate


def series_terms(
    r: Floats, L0: Floats, L1: Floats, L2: Floats, L3: Floats
) -> tuple[Floats, Floats, Floats, Floats]:
    """u, v, w and equation 11, ∫A′dr = u r + v r²/2 + w r³/3. Then b = exp(∫A′dr) / L0."""
    u, v = mean_and_spread(L0, L1, L2)
    w = u**3 - 1.5 * u * L2 / L0 + 0.5 * L3 / L0
    return u, v, w, u * r + v * r**2 / 2 + w * r**3 / 3


def _sums_of_powers(x: Floats, lived: Floats) -> list[Floats]:
    return [(lived * x**power).sum(axis=-1) for power in range(4)]


def _at_midpoints(
    ages: ArrayLike,
    person_years: ArrayLike,
    last_ex: ArrayLike | None,
    input_radix: float | None,
    last_width: float | None,
) -> tuple[Floats, Floats, Floats]:
    """Lower bounds, midpoints, and person-years on a radix of 1."""
    if last_ex is not None and last_width is None:
        last_width = OPEN
    lower, widths = intervals(ages, last_width)
    if lower[0] != 0:
        raise InputError(
            tr("the ages start at {age:g}, but every age from 0 is needed.", age=lower[0]), "ages", (0,)
        )
    n = closed_widths(widths)
    lived = per_birth(by_age(person_years, "person_years", lower.size), n, input_radix, check_last=False)
    end = _years_to_last_midpoint(lived, widths, last_ex, said=last_width is not None)
    x = np.empty((*batch_shape(person_years=lived.shape[:-1], last_ex=end.shape), lower.size))
    x[...] = lower + n / 2
    x[..., -1] = lower[-1] + end
    return lower, x, lived


def _years_to_last_midpoint(lived: Floats, widths: Floats, last_ex: ArrayLike | None, said: bool) -> Floats:
    """`said` is whether a label settled the last group, which a bare number leaves to be guessed."""
    if last_ex is not None:
        if widths[-1] != OPEN:
            raise InputError(
                tr("the last group is closed. Leave last_ex empty, or label it as open."), "last_ex"
            )
        return positive(last_ex, "last_ex")
    n = closed_widths(widths)
    alive = lived[..., -1] / n[-1]
    if widths[-1] == OPEN:
        sound, remedy = alive <= NEXT_TO_NOBODY, GIVE_LAST_EX
        cause = tr("the group is open, and people are still alive in it.")
    else:
        # A table in which nobody dies before the end is a model, not a table cut short.
        sound = (alive <= (10 * NEXT_TO_NOBODY if said else _MOST_UNSAID)) | np.isclose(
            alive, 1, rtol=0, atol=1e-12
        )
        cause = tr("many are still alive here. Give every age.")
        remedy = Remedy(tr("Or make the group open and give its life expectancy."), Option("", "last_ex"))
    require_last(sound, "person_years", cause, widths.size, remedies=[remedy])
    return np.asarray(n[-1] / 2)
