"""Greville's nine-term cubic graduation of the probabilities of dying.

Greville (1981), Moving-weighted-average smoothing extended to the extremities of the data,
Scandinavian Actuarial Journal.
"""

from __future__ import annotations

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from seimei.engine.arrays import Floats, by_age, require
from seimei.engine.intervals import OPEN, intervals
from seimei.text import tr

WEIGHTS = (-0.040724, -0.009873, 0.118470, 0.266557, 0.331140, 0.266557, 0.118470, -0.009873, -0.040724)
EXTENSION = (1.352613, 0.114696, -0.287231, -0.180078)
"""The weights on the four ages above, which give an artificial value below age 1."""
REACH = 4


def graduate(ages: ArrayLike, qx: ArrayLike, *, last_width: float | None = None) -> Floats:
    """q(x) = Σ w(k) q′(x + k) for k from −4 to 4, from crude q′ of shape (..., single ages).

    q(0) is kept and takes no part: four artificial values stand below age 1. An age that lacks four
    values on either side is NaN. A last group that is open, or whose q is 1, takes no part either.
    """
    lower = single_years(ages, last_width)
    crude = by_age(qx, "qx", lower.size, most=1).copy()
    crude[..., -1] = np.where((crude[..., -1] == 1) | (last_width == OPEN), np.nan, crude[..., -1])
    infant = int(lower[0] == 0)
    least = REACH + 1 if lower[0] <= 1 else len(WEIGHTS)
    cause = tr("graduation needs at least {least} single ages from age 1 on.")
    require(lower.size - infant >= least, "ages", cause, least=least)

    missing = np.full((*crude.shape[:-1], REACH), np.nan)
    padded = np.concatenate([missing, crude[..., infant:], missing], axis=-1)
    if lower[0] <= 1:
        for at in reversed(range(REACH)):
            padded[..., at] = padded[..., at + 1 : at + 1 + REACH] @ np.array(EXTENSION)
    smooth = sliding_window_view(padded, len(WEIGHTS), axis=-1) @ np.array(WEIGHTS)
    graduated = np.concatenate([crude[..., :infant], smooth], axis=-1)
    cause = tr("graduation gives q = {value}, as the figures near this age are too uneven. Pool more years.")
    require(~((graduated < 0) | (graduated > 1)), "qx", cause, graduated)
    return graduated


def single_years(ages: ArrayLike, last_width: float | None) -> Floats:
    """Lower bounds one year apart. The last group may be open."""
    lower, widths = intervals(ages, OPEN if last_width is None else last_width)
    require((widths == 1) | (widths == OPEN), "ages", tr("this method needs single years of age."))
    return lower
