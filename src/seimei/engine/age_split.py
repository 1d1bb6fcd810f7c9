"""Totals of age groups split into single years, keeping every total.

Greville's multipliers are Table 1 of Kono's marriage life table for 1955. Sprague's and Beers's
(ordinary) are those of Shryock and Siegel, The Methods and Materials of Demography.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from seimei.engine.arrays import Flags, Floats, by_age, choice, require
from seimei.engine.intervals import OPEN, intervals
from seimei.engine.result import Result
from seimei.errors import InputError, Option, Remedy
from seimei.text import tr

METHODS = ("greville", "sprague", "beers", "monotone")
SPAN = 5
_USE_MONOTONE = Remedy(tr("Use the monotone method instead."), Option("", "method", "monotone"))
# In ten-thousandths. A row is a single year and a column one of five groups: the first ten years, then
# the five of a middle group. The last ten years mirror the first ten.
_MULTIPLIERS = {
    "greville": (
        (3237, -1252, -786, 1180, -379),
        (2586, -744, 76, 136, -54),
        (1956, -64, 376, -384, 116),
        (1370, 680, 300, -520, 170),
        (851, 1380, 34, -412, 147),
        (420, 1936, -248, -192, 84),
        (94, 2264, -396, 24, 14),
        (-114, 2296, -284, 136, -34),
        (-205, 2020, 130, 100, -45),
        (-195, 1484, 798, -68, -19),
        (-117, 804, 1570, -284, 27),
        (-19, 156, 2206, -404, 61),
        (48, -272, 2448, -272, 48),
        (61, -404, 2206, 156, -19),
        (27, -284, 1570, 804, -117),
    ),
    "sprague": (
        (3616, -2768, 1488, -336, 0),
        (2640, -960, 400, -80, 0),
        (1840, 400, -320, 80, 0),
        (1200, 1360, -720, 160, 0),
        (704, 1968, -848, 176, 0),
        (336, 2272, -752, 144, 0),
        (80, 2320, -480, 80, 0),
        (-80, 2160, -80, 0, 0),
        (-160, 1840, 400, -80, 0),
        (-176, 1408, 912, -144, 0),
        (-128, 848, 1504, -240, 16),
        (-16, 144, 2224, -416, 64),
        (64, -336, 2544, -336, 64),
        (64, -416, 2224, 144, -16),
        (16, -240, 1504, 848, -128),
    ),
    "beers": (
        (3333, -1636, -210, 796, -283),
        (2595, -780, 130, 100, -45),
        (1924, 64, 184, -256, 84),
        (1329, 844, 54, -356, 129),
        (819, 1508, -158, -284, 115),
        (404, 2000, -344, -128, 68),
        (93, 2268, -402, 28, 13),
        (-108, 2272, -248, 112, -28),
        (-198, 1992, 172, 72, -38),
        (-191, 1468, 822, -84, -15),
        (-117, 804, 1570, -284, 27),
        (-20, 160, 2200, -400, 60),
        (50, -280, 2460, -280, 50),
        (60, -400, 2200, 160, -20),
        (27, -284, 1570, 804, -117),
    ),
}


@dataclass(frozen=True, eq=False)
class AgeSplit(Result):
    """Single years. An open last group has an infinite width, and its total as it was."""

    ages: Floats
    widths: Floats
    values: Floats


@dataclass(frozen=True, eq=False)
class SplitProbabilities(Result):
    """Single years. `group_hazard` is that of the year's group; `split`, `even` as in `graduated`.

    An open last group has q = 1 and no hazards.
    """

    ages: Floats
    group_hazard: Floats
    split: Floats
    even: Flags
    hazard: Floats
    qx: Floats


def age_split(
    ages: ArrayLike, totals: ArrayLike, method: str = "greville", *, last_width: float | None = None
) -> AgeSplit:
    """Single-year values that add up to `totals`, of shape (..., ages). An open group passes through.

    `greville`, `sprague` and `beers` weight five neighbouring five-year totals, and are refused where
    that gives a negative value. `monotone` differences a monotone cubic through the running total
    (Fritsch and Butland), so it takes any whole widths and is never negative.
    """
    method = choice(method, "method", METHODS)
    lower, widths = whole_years(ages, last_width)
    counts = by_age(totals, "totals", lower.size)
    closed = slice(0, lower.size - (widths[-1] == OPEN))
    if method == "monotone":
        values = _monotone(counts[..., closed], widths[closed])
    else:
        _require_fives(widths[closed], _USE_MONOTONE)
        values = counts[..., closed] @ multipliers(method, closed.stop).T
        least = values.reshape(*counts.shape[:-1], closed.stop, SPAN).min(axis=-1)
        cause = tr("{method} gives a negative value ({value}) in this group.")
        require(
            least >= -1e-12 * counts.max(axis=-1, keepdims=True),
            "totals",
            cause,
            least,
            remedies=[_USE_MONOTONE],
            method=method,
        )
    # What is still below zero is the rounding of floats.
    values = np.concatenate([np.maximum(values, 0), counts[..., closed.stop :]], axis=-1)
    spans = np.ones(values.shape[-1])
    spans[-1] = OPEN if widths[-1] == OPEN else 1
    return AgeSplit(lower[0] + np.arange(spans.size), spans, values)


def split_probabilities(
    ages: ArrayLike, qx: ArrayLike, *, last_width: float | None = None
) -> SplitProbabilities:
    """Single-year q from five-year q, of shape (..., ages), keeping each group's survival.

    Hazards add where probabilities do not, so H = −ln(1 − q) is what `graduated` splits; q = 1 − exp(−h).
    """
    lower, widths = whole_years(ages, last_width)
    is_open = widths[-1] == OPEN
    closed = slice(0, lower.size - is_open)
    _require_fives(widths[closed])
    q = by_age(qx, "qx", lower.size, most=1)[..., closed]
    require(q < 1, "qx", tr("nobody survives this group, so it cannot be split. Make it the open group."))
    total = -np.log1p(-q)
    split, even, hazard = graduated(total)

    def ending(values: Floats | Flags, last: float) -> Floats:
        return np.concatenate([values, np.full((*values.shape[:-1], int(is_open)), last)], axis=-1)

    return SplitProbabilities(
        lower[0] + np.arange(hazard.shape[-1] + is_open),
        ending(np.repeat(total, SPAN, axis=-1), np.nan),
        ending(split, np.nan),
        ending(even, 0) > 0,
        ending(hazard, np.nan),
        ending(-np.expm1(-hazard), 1),
    )


def graduated(totals: Floats) -> tuple[Floats, Flags, Floats]:
    """Greville's split of five-year totals; the years of each group where it goes below zero; and the
    result, in which such a group is shared evenly instead."""
    split = totals @ multipliers("greville", totals.shape[-1]).T
    even = np.repeat(split.reshape(*totals.shape, SPAN).min(axis=-1) < 0, SPAN, axis=-1)
    return split, even, np.where(even, np.repeat(totals, SPAN, axis=-1) / SPAN, split)


def panels(method: str) -> tuple[Floats, Floats, Floats]:
    """The multipliers for the first ten years, a middle five and the last ten, each (years, five groups)."""
    table = np.array(_MULTIPLIERS[method]) / 10_000
    first, middle = table[: 2 * SPAN], table[2 * SPAN :]
    return first, middle, first[::-1, ::-1]


def multipliers(method: str, groups: int) -> Floats:
    """The weight of each of `groups` five-year totals in each single year: shape (years, groups)."""
    first, middle, last = panels(method)
    weights = np.zeros((SPAN * groups, groups))
    weights[: 2 * SPAN, :SPAN], weights[-2 * SPAN :, -SPAN:] = first, last
    for group in range(2, groups - 2):
        weights[SPAN * group : SPAN * (group + 1), group - 2 : group + 3] = middle
    return weights


def whole_years(ages: ArrayLike, last_width: float | None, argument: str = "ages") -> tuple[Floats, Floats]:
    """As `intervals`, for groups of whole years whose last width is known."""
    lower, widths = intervals(ages, OPEN if last_width is None else last_width, argument)
    if last_width is None:
        cause = tr(
            "a bare number leaves open how wide the last group is. Write a label, such as 80-84 or 80+."
        )
        raise InputError(cause, argument, (lower.size - 1,))
    whole = (lower == np.floor(lower)) & (widths == np.floor(widths))
    require(whole, argument, tr("the groups must be whole years."))
    return lower, widths


def single_years(ages: ArrayLike, argument: str = "ages") -> Floats:
    """Lower bounds that must be one year apart."""
    lower, widths = whole_years(ages, 1, argument)
    require(widths == 1, argument, tr("this group is {value} years wide. Give single years."), widths)
    return lower


def _require_fives(widths: Floats, *remedies: Remedy) -> None:
    cause = tr("this group is {value} years wide, not 5. Merge the groups into fives.")
    require(widths == SPAN, "ages", cause, widths, remedies=remedies)
    if widths.size < SPAN:
        raise InputError(
            tr("there are {count} closed groups. Give at least 5.", count=widths.size),
            "ages",
            remedies=remedies,
        )


def _monotone(totals: Floats, widths: Floats) -> Floats:
    from scipy.interpolate import PchipInterpolator

    if not widths.size:
        raise InputError(tr("there is no closed group to split."), "ages")
    bounds = np.append(0, widths.cumsum())
    running = np.concatenate([np.zeros((*totals.shape[:-1], 1)), totals.cumsum(axis=-1)], axis=-1)
    yearly: Floats = PchipInterpolator(bounds, running, axis=-1)(np.arange(bounds[-1] + 1))
    return np.diff(yearly, axis=-1)
