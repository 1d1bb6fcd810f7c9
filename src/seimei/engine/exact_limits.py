"""The exact Poisson limits of a few events, which are quantiles of the gamma distribution.

With p = (1 − level)/2, the lower limit of a count O solves P(O, x) = p and the upper Q(O + 1, x) = p.
P and Q are the regularised incomplete gamma functions. Their logarithms are concave, so Newton's method
closes in from one side. scipy has these quantiles, but takes longer to load than a whole country's limits
take to compute.
"""

from __future__ import annotations

import math

import numpy as np

from seimei.engine.arrays import Floats

# These give 13 digits for counts of up to 10, at levels from 0.5 to 1 − 1e-15.
_NEWTON_STEPS, _SERIES_TERMS, _FRACTION_TERMS = 6, 45, 60


def exact_limits(count: Floats, level: float) -> tuple[Floats, Floats]:
    """For a vector of counts from 0 to 10, which need not be whole."""
    distinct, which = np.unique(count, return_inverse=True)
    log_factorial = np.array([math.lgamma(one + 1) for one in distinct.tolist()])
    # Each equation, in logarithms, has this on its right.
    target = math.log((1 - level) / 2) + log_factorial
    return _lower(distinct, target)[which], _upper(distinct, target)[which]


def _lower(count: Floats, target: Floats) -> Floats:
    """Solve O ln x − x + ln S = target, where S = 1 + x/(O + 1) + x²/((O + 1)(O + 2)) + …"""
    # The limit of a smaller count is below the least number that a computer holds.
    count = np.maximum(count, 1e-6)
    log_x, divisors = target / count, count[:, None] + np.arange(1, _SERIES_TERMS)
    for _ in range(_NEWTON_STEPS):
        x = np.exp(log_x)
        series = 1 + np.cumprod(x[:, None] / divisors, axis=1).sum(axis=1)
        log_x -= (count * log_x - x + np.log(series) - target) * series / count
    return np.asarray(np.exp(log_x))


def _upper(count: Floats, target: Floats) -> Floats:
    """Solve (O + 1) ln x − x − ln F = target, where F = x − O + O/(x − O + 2 + 2(O − 1)/(x − O + 4 + …))."""
    x, n = count + 2.0, np.arange(_FRACTION_TERMS, 0, -1)[:, None]
    numerators, offsets = n * (count + 1 - n), 2 * (n - 1) - count
    for _ in range(_NEWTON_STEPS):
        fraction = np.full_like(x, np.inf)
        for term, numerator in zip(x + offsets, numerators, strict=True):
            fraction = term + numerator / fraction
        x = x + ((count + 1) * np.log(x) - x - np.log(fraction) - target) * x / fraction
    return x
