"""Confidence levels, and the limits of a count."""

from __future__ import annotations

import numpy as np

from seimei.engine.arrays import Floats, finite
from seimei.engine.exact_limits import exact_limits
from seimei.errors import InputError
from seimei.text import tr

LEVEL = 0.95
# Below this count Byar's approximation gives way to the exact limits, and Dobson's limits are unsound.
FEW_DEATHS = 10


def normal_quantile(level: float) -> float:
    """z for two-sided limits: 1.96 at a level of 0.95."""
    from statistics import NormalDist  # Slow to load, and most functions have no limits.

    share = finite(level, "level")
    if share.ndim or not 0.5 <= share < 1:
        raise InputError(tr("give one level from 0.5 to below 1, such as 0.95 for 95% limits."), "level")
    return NormalDist().inv_cdf((1 + float(share)) / 2)


def poisson_limits(count: Floats, level: float) -> tuple[Floats, Floats]:
    """Byar's limits, O (1 − 1/(9O) − z/(3√O))³ and the like with O + 1; exact ones for few deaths.

    Breslow and Day (1987), Statistical Methods in Cancer Research, volume II, section 2.3.
    """
    z = normal_quantile(level)
    many = np.maximum(count, FEW_DEATHS)
    lower = np.array(many * (1 - 1 / (9 * many) - z / (3 * np.sqrt(many))) ** 3)
    upper = np.array((many + 1) * (1 - 1 / (9 * (many + 1)) + z / (3 * np.sqrt(many + 1))) ** 3)
    few = np.asarray(count < FEW_DEATHS)
    if few.any():
        lower[few], upper[few] = exact_limits(np.asarray(count)[few], float(level))
    return lower, upper
