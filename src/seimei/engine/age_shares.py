"""Shares of broad age bands, and the index of a stable population against an actual one.

Kobayashi, Yamaguchi, Kaneko and Yamamoto (1964), Part 3 Table 2.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from seimei.engine.arrays import Floats, batch_shape, by_age, require
from seimei.engine.intervals import OPEN, intervals
from seimei.engine.result import Result
from seimei.errors import InputError
from seimei.text import tr

BANDS = (0.0, 15.0, 65.0)


@dataclass(frozen=True, eq=False)
class AgeShares(Result):
    """`ages` are the bands' lower bounds. `shares` is (..., bands) and adds to 1."""

    ages: Floats
    shares: Floats


@dataclass(frozen=True, eq=False)
class StableIndex(Result):
    """Arrays of shape (..., bands). `index` is 100 × stable / actual."""

    ages: Floats
    stable: Floats
    actual: Floats
    index: Floats


def age_shares(ages: ArrayLike, population: ArrayLike, bands: ArrayLike = BANDS) -> AgeShares:
    """The share of `population`, counts or shares of shape (..., ages), in each band.

    `bands` are lower bounds. The first is the first age, and the last band runs to the end.
    """
    return _shares(ages, population, "population", bands)


def stable_index(
    ages: ArrayLike, stable: ArrayLike, actual: ArrayLike, bands: ArrayLike = BANDS
) -> StableIndex:
    """100 × the stable share / the actual share, in each band. Each population may be on any scale."""
    model, real = _shares(ages, stable, "stable", bands), _shares(ages, actual, "actual", bands)
    batch_shape(stable=model.shares.shape, actual=real.shares.shape)
    index = 100 * model.shares / np.where(real.shares > 0, real.shares, np.nan)
    return StableIndex(model.ages, model.shares, real.shares, index)


def _shares(ages: ArrayLike, population: ArrayLike, argument: str, bands: ArrayLike) -> AgeShares:
    lower, _ = intervals(ages, OPEN)
    starts, _ = intervals(bands, OPEN, "bands")
    if starts[0] != lower[0]:
        cause = tr(
            "they start at {start:g} but the ages at {age:g}. Start both at the same age.",
            start=starts[0],
            age=lower[0],
        )
        raise InputError(cause, "bands")
    for start in starts[~np.isin(starts, lower)]:
        raise InputError(
            tr("no age group starts at {start:g}. Choose bands that split no group.", start=start), "bands"
        )
    sums = np.add.reduceat(by_age(population, argument, lower.size), np.searchsorted(lower, starts), axis=-1)
    total = sums.sum(axis=-1)
    require(total > 0, argument, tr("nobody lives at any age, so there are no shares."))
    return AgeShares(starts, sums / total[..., None])
