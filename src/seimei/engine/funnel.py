"""The control limits of a funnel plot of standardised mortality ratios.

Spiegelhalter (2005), Statistics in Medicine 24(8), with the exact Poisson limits of Public Health England.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from seimei.engine.arrays import Floats, positive
from seimei.engine.confidence import LEVEL, normal_quantile
from seimei.engine.result import Result


@dataclass(frozen=True, eq=False)
class FunnelLimits(Result):
    """Points on two curves, in the shape of `observed`. Each has its own expected deaths."""

    AXIS = "observed"

    observed: Floats
    lower_expected: Floats
    lower: Floats
    upper_expected: Floats
    upper: Floats


def funnel_limits(observed: ArrayLike, level: float = LEVEL) -> FunnelLimits:
    """For each count O, the expected deaths E at which it is just significant, and the ratio O/E.

    With p = (1 − level)/2, the lower curve has E = χ²(1 − p; 2O + 2)/2 and the upper E = χ²(p; 2O)/2.
    """
    from scipy.special import gammaincinv, ndtr

    count, tail = np.atleast_1d(positive(observed, "observed")), ndtr(-normal_quantile(level))
    most, fewest = gammaincinv(count + 1, 1 - tail), gammaincinv(count, tail)
    return FunnelLimits(count, most, count / most, fewest, count / fewest)
