"""Finds single figures that have moved far more than their neighbours, as a mistyped one does."""

from __future__ import annotations

import math
from statistics import median

import numpy as np

from seimei.engine.arrays import Floats

_NEIGHBOURS = 3
"""On each side."""
# A cohort can be 1.6 times the size of the one before it, as in 1947.
_FACTOR_OF_COUNTS = 2.0
# The square root of a count has a standard error of 0.5, so this is five times that of a difference.
_BEYOND_CHANCE = 3.5
# A rate does not show how few events it rests on, so it must stand out from the scatter of its neighbours.
_FACTOR_OF_RATES, _TIMES_THE_SCATTER = 3.0, 5.0


def lone_jumps(before: Floats, now: Floats) -> list[int]:
    """The positions, in one run of figures such as a column of ages. A figure that either lacks is NaN."""
    known = [n for n in range(len(now)) if before[n] >= 0 and now[n] >= 0]
    if (before < 0).any() or (now < 0).any():
        # Net migration changes its sign from year to year.
        return []
    are_counts = all(np.array_equal(one[known], one[known].round()) for one in (before, now))
    changes = {n: math.log(now[n] / before[n]) for n in known if before[n] > 0 and now[n] > 0}
    found = []
    for n in known:
        near = [changes[m] for m in range(n - _NEIGHBOURS, n + _NEIGHBOURS + 1) if m != n and m in changes]
        if len(near) < 2:
            continue
        usual = median(near)
        expected = before[n] * math.exp(usual)
        distance = abs(changes[n] - usual) if n in changes else math.inf
        if are_counts:
            is_jump = (
                distance > math.log(_FACTOR_OF_COUNTS) and abs(now[n] ** 0.5 - expected**0.5) > _BEYOND_CHANCE
            )
        else:
            scatter = max(abs(change - usual) for change in near)
            is_jump = n in changes and distance > max(
                math.log(_FACTOR_OF_RATES), _TIMES_THE_SCATTER * scatter
            )
        if is_jump:
            found.append(n)
    return found
