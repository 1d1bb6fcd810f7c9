"""Tempo and quantum from rates by age and year, for first marriage or for one birth order.

Hirosima's Appendix 2 in the discrete form of his tables. The rates are cumulated along cohorts, so the
theorem's total is exactly the sum of the year's rates.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from seimei.engine.arrays import Floats, by_age, require_last
from seimei.engine.diagonals import single_ages, still_without
from seimei.engine.periods import by_year_and_age, calendar
from seimei.engine.result import Result
from seimei.engine.tempo_quantum import split_between
from seimei.text import tr

EVENT_MEASURES = ("total", "tempo", "quantum", "tempo_free", "mean_age", "never", "period_mean")


@dataclass(frozen=True, eq=False)
class CohortEvents(Result):
    """Arrays of shape (..., years). `mean_age` (M1) and `never` (λ) are at the start of the year."""

    AXIS = "years"

    years: Floats
    lx: Floats
    """The share of the cohort still without the event, of shape (..., years, ages + 1)."""
    total: Floats
    tempo: Floats
    quantum: Floats
    tempo_free: Floats
    mean_age: Floats
    never: Floats
    period_mean: Floats
    """M2, the mean age of the year's rates: for births, the usual mean age at birth."""

    def columns(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in ("years", *EVENT_MEASURES)}


def cohort_events(
    ages: ArrayLike,
    years: ArrayLike,
    rates: ArrayLike,
    before: str = "unknown",
    form: str = "corrected",
    *,
    last_width: float | None = None,
) -> CohortEvents:
    """λ = l(ω), I = first age + Σl − (1 + λ) / 2 and M1 = (I − ωλ) / (1 − λ); then `tempo_quantum`.

    `rates` is (..., years, ages): events per person, whether at risk or not. ω is the last age plus one.
    A year whose cohorts are older than the data has only `total` and `period_mean`, unless `before` is
    `constant`.
    """
    lower, _ = single_ages(ages, last_width, from_birth=False)
    dates = calendar(years, step=1)
    d = by_age(by_year_and_age(rates, "rates", dates.size, lower.size), "rates", lower.size, most=1)
    total = d.sum(axis=-1)
    cause = tr(
        "this cohort's rates add up to more than 1, and nobody has the event twice. Give one "
        "birth order at a time, as rates over everyone of that age. With before = constant, the "
        "first year's total must be at most 1."
    )
    l = still_without(d, before, "rates", cause)
    never, upper = l[..., -1], lower[-1] + 1
    cause = tr("nobody in this cohort has the event, so there is no mean age. Leave this birth order out.")
    require_last(never[..., 1:] != 1, "rates", cause, lower.size)
    mean = (lower[0] + l.sum(axis=-1) - (1 + never) / 2 - upper * never) / (1 - never)
    split = split_between(np.append(dates, dates[-1] + 1), mean, never, upper, form)
    by_start = (values[..., :-1] for values in (split.tempo, split.quantum, split.tempo_free, mean, never))
    tempo, quantum, tempo_free, mean, never = by_start
    period_mean = d @ (lower + 0.5) / np.where(total > 0, total, np.nan)
    return CohortEvents(dates, l[..., :-1, :], total, tempo, quantum, tempo_free, mean, never, period_mean)
