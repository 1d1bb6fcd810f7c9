"""How far reported ages heap on some final digits.

Siegel and Swanson (2004), The Methods and Materials of Demography, chapter 7; Myers (1940).
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from seimei.engine.arrays import Floats, by_age, finite, require
from seimei.engine.intervals import intervals
from seimei.errors import InputError, Option, Remedy
from seimei.text import tr

WHIPPLE_AGES = (23, 62)
MYERS_AGES = (10, 89)


def whipple_index(ages: ArrayLike, population: ArrayLike, *, last_width: float | None = None) -> Floats:
    """500 × the share of those aged 23 to 62 whose age ends in 0 or 5: 100 for no heaping, at most 500."""
    x, people = _single_ages(ages, population, last_width, *WHIPPLE_AGES)
    return np.asarray(500 * people[..., x % 5 == 0].sum(axis=-1) / people.sum(axis=-1))[()]


def myers_index(
    ages: ArrayLike,
    population: ArrayLike,
    first_age: float = MYERS_AGES[0],
    last_age: float = MYERS_AGES[1],
    *,
    last_width: float | None = None,
) -> Floats:
    """Half the sum of the final digits' distances from 10%: 0 for no heaping, at most 90.

    The digits are counted over `first_age` to `last_age`, and over that span moved up by 1 to 9 years.
    """
    first, last = finite(first_age, "first_age"), finite(last_age, "last_age")
    if first.ndim or last.ndim or first % 1 or last < first or (last - first) % 10 != 9:
        raise InputError(
            tr("from first_age to last_age must be whole decades, such as 10 to 69."), "last_age"
        )
    advice = tr("Blending reads 9 years past the last age, so choose a lower one if need be.")
    remedy = Remedy(advice, Option("", "last_age"))
    x, people = _single_ages(ages, population, last_width, float(first), float(last) + 9, remedy)
    counted = people * np.minimum(np.minimum(x - first + 1, last + 10 - x), 10)
    digits = counted @ (x[:, None] % 10 == np.arange(10))
    return np.asarray(np.abs(100 * digits / digits.sum(axis=-1, keepdims=True) - 10).sum(axis=-1) / 2)[()]


def _single_ages(
    ages: ArrayLike,
    population: ArrayLike,
    last_width: float | None,
    first: float,
    last: float,
    *remedies: Remedy,
) -> tuple[Floats, Floats]:
    lower, widths = intervals(ages, last_width)
    people = by_age(population, "population", lower.size)
    used = (lower >= first) & (lower <= last) & (lower % 1 == 0) & (widths == 1)
    if used.sum() != last - first + 1:
        raise InputError(
            tr("the index needs every single age from {first:g} to {last:g}.", first=first, last=last),
            "ages",
            remedies=remedies,
        )
    require(
        people[..., used].sum(axis=-1) > 0,
        "population",
        tr("nobody is aged {first:g} to {last:g}."),
        first=first,
        last=last,
    )
    return lower[used], people[..., used]
