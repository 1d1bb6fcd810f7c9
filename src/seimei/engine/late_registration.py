"""How many of a year's events will be registered in the end, from the delays of earlier years."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from seimei.engine.adjust import by_line
from seimei.engine.age_split import single_years
from seimei.engine.arrays import Floats, as_floats, finite, require
from seimei.engine.result import Result
from seimei.errors import InputError
from seimei.text import tr


@dataclass(frozen=True, eq=False)
class LateRegistration(Result):
    """By year: the events `registered` so far, the `factor` still to come, and their product `total`.

    `growth` runs along the delays: what each multiplies the running total by, 1 for the first.
    """

    AXIS = "years"

    years: Floats
    registered: Floats
    factor: Floats
    total: Floats
    growth: Floats

    def columns(self) -> dict[str, Any]:
        return {name: values for name, values in super().columns().items() if name != "growth"}


def late_registration(delays: ArrayLike, years: ArrayLike, registered: ArrayLike) -> LateRegistration:
    """The chain ladder. `registered` is (..., years, delays), NaN where that delay has not yet passed.

    Each delay multiplies a year's running total as it did, pooled, in the years that have seen it.
    Nothing is added for delays past the last.
    """
    late = single_years(delays, "delays")
    require(late[:1] == 0, "delays", tr("the first delay is {value}. Start at 0."), late[:1])
    when = finite(years, "years").reshape(-1)
    if np.unique(when).size != when.size:
        raise InputError(tr("a year is repeated. Give each year once."), "years")
    given = as_floats(registered, "registered")
    seen = ~np.isnan(given)
    counts = by_line(np.where(seen, given, 0), "registered", when.size, late.size)
    filed = when[:, None] + late
    latest = np.where(seen, filed, when.max()).max(axis=(-2, -1), keepdims=True)
    cause = tr("the count is missing, though others of that year of registration are given. Enter it, or 0.")
    require(seen | (filed > latest), "registered", cause)
    running = counts.cumsum(axis=-1)
    after, before = (running * seen).sum(axis=-2), ((running - counts) * seen).sum(axis=-2)
    before[..., 0] = after[..., 0]
    cause = tr("no year with events has reached this delay. Add earlier years, or leave the delay out.")
    require(before > 0, "delays", cause)
    growth = after / before
    factor = np.where(seen, 1, growth[..., None, :]).prod(axis=-1)
    return LateRegistration(when, running[..., -1], factor, running[..., -1] * factor, growth)
