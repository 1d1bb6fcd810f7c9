"""The gross reproduction rate, and a fertility pattern scaled to a given level.

Kobayashi, Yamaguchi, Kaneko and Yamamoto (1964), Part 5, Models II and III.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from seimei.engine.arrays import Floats, as_floats, batch_shape, choice, positive, require
from seimei.engine.intervals import closed_widths, intervals
from seimei.engine.intrinsic_rate import daughter_rates, intrinsic_rate
from seimei.engine.result import Result
from seimei.errors import InputError
from seimei.text import tr

MEASURES = ("nrr", "grr")


@dataclass(frozen=True, eq=False)
class RescaledFertility(Result):
    """`fertility` is (..., ages). `level` is the pattern's own NRR or GRR; `factor` is target / level."""

    PER_TABLE = ("level", "factor")

    ages: Floats
    fertility: Floats
    level: Floats
    factor: Floats


def gross_reproduction(
    ages: ArrayLike, fertility: ArrayLike, girl_share: ArrayLike, *, last_width: float | None = None
) -> Floats:
    """GRR = Σ n f × girl_share. With births of both sexes and a share of 1, it is the TFR."""
    _, widths = intervals(ages, last_width)
    return daughter_rates(fertility, girl_share, widths) @ closed_widths(widths)


def rescale_fertility(
    ages: ArrayLike,
    fertility: ArrayLike,
    girl_share: ArrayLike,
    target: ArrayLike,
    measure: str,
    person_years: ArrayLike | None = None,
    input_radix: float | None = None,
    *,
    last_width: float | None = None,
) -> RescaledFertility:
    """The same age pattern, multiplied so that its `measure`, `nrr` or `grr`, equals `target`."""
    lower, _ = intervals(ages, last_width)
    wanted = positive(target, "target")
    if choice(measure, "measure", MEASURES) == "grr":
        level = gross_reproduction(ages, fertility, girl_share, last_width=last_width)
        require(
            level > 0, "fertility", tr("there are no births at any age, so there is no pattern to scale.")
        )
    elif person_years is None:
        raise InputError(tr("the NRR depends on survival, so give the life table's L."), "person_years")
    else:
        level = intrinsic_rate(
            ages, fertility, person_years, girl_share, "rough", input_radix, last_width=last_width
        ).nrr
    batch_shape(fertility=np.shape(level), target=wanted.shape)
    factor = wanted / level
    scaled = as_floats(fertility, "fertility") * factor[..., None]
    cause = tr("it needs more than one birth a woman-year. Give daughters a woman, such as 0.91.")
    require((scaled <= 1).all(axis=-1), "target", cause)
    return RescaledFertility(lower, scaled, level, factor)
