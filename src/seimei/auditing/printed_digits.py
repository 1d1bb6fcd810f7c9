"""How many decimals the figures of someone else's table were rounded to."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from seimei.engine.arrays import Floats
from seimei.model.quantities import decimals_needed
from seimei.readers import Table

_MOST_PRINTED, _ENOUGH_FIGURES = 10, 10


def printed_decimals(table: Table, labels: Sequence[int], column: str, figures: Floats) -> Floats:
    """The decimals to which each figure was rounded, though a program may have added or dropped zeros."""
    shown = np.array([table.decimals(label, column) for label in labels], dtype=np.float64)
    most = int(np.nan_to_num(shown).max(initial=0))
    longest = figures[shown == most]
    if not 0 < most < _MOST_PRINTED or len(longest) < _ENOUGH_FIGURES:
        return shown
    if 2 * len(longest) > len(shown) and (np.round(longest * 10**most) % 10 != 0).all():
        return np.where(np.isnan(shown), np.nan, most)
    return np.minimum(shown, decimals_needed(figures))
