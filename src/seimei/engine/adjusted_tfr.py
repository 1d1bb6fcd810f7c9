"""The tempo-adjusted TFR. Bongaarts and Feeney (1998), Population and Development Review 24(2)."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from seimei.engine.arrays import Floats, require
from seimei.engine.periods import by_year, calendar
from seimei.engine.result import Result
from seimei.errors import InputError
from seimei.text import tr

MOST_BIRTHS = 15.0
MOTHERS_AGES = (10.0, 60.0)
# Published orders add to the published total within this, through rounding.
ORDERS_ADD_UP = 0.005


@dataclass(frozen=True, eq=False)
class AdjustedTfr(Result):
    """`mean_change` and `adjusted_orders` are (..., orders, years); the others are (..., years)."""

    AXIS = "years"

    years: Floats
    mean_change: Floats
    adjusted_orders: Floats
    tfr: Floats
    adjusted: Floats
    tempo: Floats
    """tfr − adjusted."""

    def columns(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in ("years", "tfr", "adjusted", "tempo")}


def adjusted_tfr(years: ArrayLike, tfr: ArrayLike, mean_age: ArrayLike) -> AdjustedTfr:
    """Σ TFRᵢ / (1 − rᵢ) over birth orders. Arrays are (..., orders, years), or (years,) for one order.

    rᵢ is the change a year in the order's mean age at birth, from the date before to the date after.
    The first and last years are therefore NaN, and so is a year in which some rᵢ is 1 or more.
    """
    dates = calendar(years, least=3)
    rates, mean = by_year(tfr, "tfr", dates.size, MOST_BIRTHS), by_year(mean_age, "mean_age", dates.size)
    cause = tr("{value} is not a mean age at birth. Are tfr and mean_age the right way round?")
    require((mean >= MOTHERS_AGES[0]) & (mean <= MOTHERS_AGES[1]), "mean_age", cause, mean)
    rates, mean = np.atleast_2d(rates, mean)
    if rates.shape != mean.shape:
        cause = tr(
            "its shape is {shape}, but that of tfr is {other}. Give both for each order.",
            shape=mean.shape,
            other=rates.shape,
        )
        raise InputError(cause, "mean_age")
    total = rates.sum(axis=-2)
    if rates.shape[-2] > 2 and (np.abs(2 * rates - total[..., None, :]) <= ORDERS_ADD_UP).all(axis=-1).any():
        raise InputError(tr("one of the birth orders is the sum of the others. Leave the total out."), "tfr")

    change = np.full(mean.shape, np.nan)
    change[..., 1:-1] = (mean[..., 2:] - mean[..., :-2]) / (dates[2:] - dates[:-2])
    each = rates / np.where(change < 1, 1 - change, np.nan)
    adjusted = each.sum(axis=-2)
    return AdjustedTfr(dates, change, each, total, adjusted, total - adjusted)
