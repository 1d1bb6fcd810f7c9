"""The force of mortality and the years lived, from a quartic through five neighbouring survivors.

This is Lagrange's interpolation, as in the complete life tables of Japan's health ministry.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from seimei.engine.arrays import Floats, require
from seimei.engine.given_table import checked_survivors
from seimei.engine.intervals import OPEN, intervals
from seimei.engine.result import Result
from seimei.text import tr

TERMS = 5


@dataclass(frozen=True, eq=False)
class QuarticWeights:
    """For each point but the last two: its five points, and their weights. Arrays are (points − 2, 5)."""

    neighbours: NDArray[np.intp]
    for_mu: Floats
    """They give μ l."""
    for_nLx: Floats

    def deaths_and_years(self, lx: Floats) -> tuple[Floats, Floats]:
        """μ l and L, from survivors of shape (..., points)."""
        near = lx[..., self.neighbours]
        return (near * self.for_mu).sum(axis=-1), (near * self.for_nLx).sum(axis=-1)


@dataclass(frozen=True, eq=False)
class Quartic(Result):
    """Arrays of shape (..., points). They are NaN at the last two points."""

    AXIS = "points"

    points: Floats
    mu: Floats
    nLx: Floats


def quartic(points: ArrayLike, lx: ArrayLike) -> Quartic:
    """μ = −l′/l at each point, and L = ∫ l to the next, from survivors of shape (..., points).

    l is the quartic through the point, the two before and the two after. The first two points use
    the first five. `points` are exact ages in years, and need not be evenly spaced.
    """
    exact, _ = intervals(points, OPEN, "points")
    require(exact.size >= TERMS, "points", tr("a quartic needs at least five points."))
    l = checked_survivors(lx, "lx", exact.size)
    dying, lived = quartic_weights(exact).deaths_and_years(l)
    beyond = np.full((*l.shape[:-1], 2), np.nan)
    return Quartic(exact, np.append(dying, beyond, axis=-1) / l, np.append(lived, beyond, axis=-1))


def quartic_weights(points: Floats) -> QuarticWeights:
    """The weights depend on the points alone, so a workbook can hold them as constants."""
    own, powers = np.arange(points.size - 2), np.arange(TERMS)
    neighbours = np.maximum(own - 2, 0)[:, None] + powers
    widths = np.diff(points)[own, None]
    # Measured from the point in units of its interval, the slope is one coefficient and L is Σ c/(k + 1).
    offsets = (points[neighbours] - points[own, None]) / widths
    coefficients = np.linalg.inv(offsets[..., None] ** powers)
    return QuarticWeights(
        neighbours, -coefficients[:, 1] / widths, (1 / (powers + 1)) @ coefficients * widths
    )
