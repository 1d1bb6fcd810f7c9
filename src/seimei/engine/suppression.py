"""Which counts of a table of areas by causes to withhold, so that no small one can be worked out.

Hundepool and others (2012), Statistical Disclosure Control, chapter 4.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from seimei.engine.arrays import Flags, Floats

_ROUNDING = 1e-9


def cells_to_withhold(
    counts: Floats, sizes: Floats, pools: Sequence[range], least: float, total: int | None = None
) -> Flags:
    """Every count below `least`, and the further ones that hide them. `counts` are (areas, causes).

    A reader is taken to know each cause's sum over each pool. So the withheld counts of a pool and cause are
    at least two, and add up to `least` or more, or else they are the whole pool. They are made up from the
    areas of least `sizes`, since a choice by the counts themselves would say something about them.
    `total` is the column of all causes, if there is one.
    """
    withheld, linked = counts < least, _linked(counts)
    while True:
        before = withheld.sum()
        withheld[:, linked] |= withheld[:, linked].any(axis=1, keepdims=True)
        if total is not None:
            # What the total leaves over, beside the causes that are shown, is a limit on those that are not.
            left_over = 2 * counts[:, total] - (counts * ~withheld).sum(axis=1)
            withheld[withheld[:, total] | (withheld.any(axis=1) & (left_over < least))] = True
        for pool in pools:
            smallest_first = sorted(pool, key=lambda area: sizes[area])
            for cause in range(counts.shape[1]):
                _add_cover(withheld[:, cause], counts[:, cause], smallest_first, least)
                if total is not None and cause != total:
                    # The withheld totals must leave room for this cause, once the others are taken off.
                    unlisted = np.maximum(2 * counts[:, total] - counts.sum(axis=1), 0)
                    _add_cover(withheld[:, total], counts[:, cause] + unlisted, smallest_first, least)
        if withheld.sum() == before:
            return withheld


def _linked(counts: Floats) -> Flags:
    """The causes that follow from others in every area, as a subtotal and its parts do."""
    lengths = np.linalg.norm(counts, axis=0)
    _, values, directions = np.linalg.svd(counts / np.where(lengths > 0, lengths, 1))
    identities = directions[int((values > _ROUNDING).sum()) :]
    return np.asarray((np.abs(identities) > _ROUNDING).any(axis=0) & (lengths > 0))


def _add_cover(withheld: Flags, counts: Floats, areas: list[int], least: float) -> None:
    """Withhold more of these areas, in their order, until their sum gives none away."""
    hidden = [area for area in areas if withheld[area]]
    for area in (area for area in areas if hidden and not withheld[area]):
        if len(hidden) > 1 and counts[hidden].sum() >= least:
            return
        withheld[area] = True
        hidden.append(area)
