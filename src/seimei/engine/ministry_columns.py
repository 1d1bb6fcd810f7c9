"""A life table's columns from its probabilities of dying, as Japan's health ministry makes them."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from seimei.engine import childhood
from seimei.engine.arrays import RADIX, Floats, sum_from
from seimei.engine.first_year import BANDS, POINTS
from seimei.engine.quartic import quartic_weights
from seimei.engine.result import Result

LAST_AGES = {"complete": 110, "abridged": 105, "prefectural": 100}
"""The variants, each with the age of its last row unless another is asked for."""


@dataclass(frozen=True, eq=False)
class MinistryColumns(Result):
    """Arrays of shape (..., ages)."""

    ages: Floats
    qx: Floats
    lx: Floats
    dx: Floats
    mu: Floats
    nLx: Floats
    Tx: Floats
    ex: Floats


def ministry_columns(
    infant_qx: Floats, later_qx: Floats, variant: str, last_age: int, sex: str
) -> tuple[MinistryColumns, MinistryColumns | None]:
    """The table by single ages, and that of the first year's bands if `infant_qx` has them.

    `infant_qx` is (..., 8), or (..., 1) for the whole year. `later_qx` runs from age 1 until next to
    nobody is left. μ and L come from the quartic, but `prefectural` has L = (l + next l)/2 from age 1.
    Without bands the quartic starts at age 1, μ(0) is NaN, and L(0) is by Andreev and Kingkade's rule.
    The last row is an open group, except in `complete`.
    """
    bands = infant_qx.shape[-1]
    q = np.concatenate([infant_qx, later_qx], axis=-1)
    l = np.asarray(RADIX * np.cumprod(np.insert(1 - q, 0, 1, axis=-1), axis=-1), dtype=np.float64)
    points = np.append(POINTS[:bands], np.arange(1, later_qx.shape[-1] + 2))
    if bands == BANDS:
        dying, L = quartic_weights(points).deaths_and_years(l)
    else:
        dying, L = quartic_weights(points[1:]).deaths_and_years(l[..., 1:])
        a0 = childhood.years_lived(childhood.ANDREEV_KINGKADE, q[..., :1], "qx", sex)
        dying = np.insert(dying, 0, np.nan, axis=-1)
        L = np.concatenate([l[..., 1:2] + a0 * RADIX * q[..., :1], L], axis=-1)
    if variant == "prefectural":
        L[..., bands:] = (l[..., bands:-2] + l[..., bands + 1 : -1]) / 2
    T = sum_from(L)

    def rows(starts: list[int], end: int, is_open: bool = False) -> MinistryColumns:
        alive, ends = l[..., starts], [*starts[1:], end]
        d, lived = alive - l[..., ends], T[..., starts] - T[..., ends]
        if is_open:
            d[..., -1], lived[..., -1] = alive[..., -1], T[..., starts[-1]]
        mu, ahead = dying[..., starts] / alive, T[..., starts]
        return MinistryColumns(points[starts], d / alive, alive, d, mu, lived, ahead, ahead / alive)

    years = rows([0, *range(bands, bands + last_age)], bands + last_age, is_open=variant != "complete")
    return years, rows(list(range(bands)), bands) if bands == BANDS else None
