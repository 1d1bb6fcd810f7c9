"""Three mean lengths of life and three total mortality rates, from cohorts followed along the diagonals.

Hirosima, "Is life expectancy overestimated?", the discrete model of Tables 1 to 3. M1 is Guillot's CAL.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from seimei.engine.arrays import Floats, as_floats, by_age, choice, require, require_last
from seimei.engine.diagonals import BEFORE, NOBODY, older_than_the_data, single_ages, still_without
from seimei.engine.life_table import check_rate_unit
from seimei.engine.periods import by_year_and_age, calendar
from seimei.engine.result import Result
from seimei.errors import InputError, Option, Remedy
from seimei.text import tr

CONVERSIONS = ("constant", "half")
MEASURES = ("M1", "M2", "M3", "T1", "T2", "T3", "M1_change", "T2_from_M1")
PANELS = ("lx", "dx", "qx", "period_lx", "period_dx")
# Those who reach the last age get half a year more. With this share of them, M3 is about 0.2 years short.
MOST_AT_LAST_AGE = 0.1
# A table that ends younger is a model, such as the paper's own, and not a human table cut short.
HUMAN_SPAN = 50


@dataclass(frozen=True, eq=False)
class Tempo(Result):
    """The measures are (..., years). The panels, `qx` to `period_dx`, are (..., years, ages) on radix 1."""

    AXIS = "years"

    ages: Floats
    years: Floats
    qx: Floats
    lx: Floats
    """The share left, at the start of the year, of the cohort then aged x."""
    dx: Floats
    period_lx: Floats
    period_dx: Floats
    M1: Floats
    M2: Floats
    M3: Floats
    T1: Floats
    """The deaths of the cohort born in the year; NaN until the data have followed it to the last age."""
    T2: Floats
    T3: Floats
    M1_change: Floats
    """M1′ = M1(t+1) − M1(t). The last year has one too, since its deaths settle the next year's M1."""
    T2_from_M1: Floats
    """1 − M1′, which the theorem says is T2."""

    def columns(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in ("years", *MEASURES)}


@dataclass(frozen=True, eq=False)
class AnnualProbabilities(Result):
    """`qx` is (..., ages), and is 1 at the last age."""

    ages: Floats
    qx: Floats


def tempo(
    ages: ArrayLike,
    years: ArrayLike,
    qx: ArrayLike,
    before: str = "unknown",
    *,
    last_width: float | None = None,
) -> Tempo:
    """l(x,t) = l(x−1,t−1) − d(x−1,t−1) and d = l q, for single ages from 0 and `qx` of (..., years, ages).

    M1 = Σl − ½; T2 = Σd; M2 = Σ(x+½)d / T2. T3 and M3 are the same sums over the period table.

    A cohort born before the first year is NaN, unless `before` is `constant`: the first year's q then
    holds for all earlier years. An open last group has q = 1; no cohort may outlive a closed one.
    """
    before = choice(before, "before", BEFORE)
    lower, is_open = single_ages(ages, last_width)
    dates = calendar(years, step=1)
    q = by_year_and_age(qx, "qx", dates.size, lower.size).copy()
    if is_open:
        q[..., -1] = 1
    by_age(q, "qx", lower.size, most=1)

    period_l = _period_survivors(q)
    l = _cohort_survivors(q, period_l[..., 0, :])
    _check_closing(l[..., :-1, -1] * (1 - q[..., -1]), period_l[..., -1], lower, is_open)
    if before == "unknown":
        l[..., older_than_the_data(*l.shape[-2:])] = np.nan
    return _measures(lower, dates, q, l, l[..., :-1, :] * q, period_l)


def tempo_from_deaths(
    ages: ArrayLike,
    years: ArrayLike,
    cohort_dx: ArrayLike,
    before: str = "unknown",
    *,
    last_width: float | None = None,
) -> Tempo:
    """As `tempo`, from the share of each cohort that dies at each age, as the paper's simulations start.

    q = d / l, and 0 where nobody is left. Each cohort's deaths must add up to 1. Here a year whose cohorts
    are older than the data has T2 and M2, and no period table.
    """
    lower, _ = single_ages(ages, last_width)
    dates = calendar(years, step=1)
    d = by_age(by_year_and_age(cohort_dx, "cohort_dx", dates.size, lower.size), "cohort_dx", lower.size, 1)
    cause = tr("the deaths of this cohort, along its diagonal, add up to more than 1.")
    l = still_without(d, before, "cohort_dx", cause)
    cause = tr("the deaths of this cohort, along its diagonal, add up to less than 1.")
    require_last(~(l[..., 1:, -1] > NOBODY), "cohort_dx", cause, lower.size)
    at_risk = l[..., :-1, :-1]
    q = np.minimum(d / np.where(at_risk <= 0, np.inf, at_risk), 1)
    return _measures(lower, dates, q, l[..., :-1], d, _period_survivors(q))


def dies_out(qx: Floats) -> bool:
    """Whether no cohort outlives the last age, so that a table of (years, ages) needs no closing."""
    l = _cohort_survivors(qx, _period_survivors(qx[0]))
    return bool((l[:-1, -1] * (1 - qx[:, -1]) <= NOBODY).all())


def annual_probabilities(
    ages: ArrayLike,
    mx: ArrayLike,
    method: str = "constant",
    last_age: float | None = None,
    *,
    last_width: float | None = None,
) -> AnnualProbabilities:
    """q for `tempo`, from rates of shape (..., ages): 1 − exp(−m), or m / (1 + m/2) with `half`.

    The table ends at `last_age`, by default the last, with q = 1. Rates from that age on are not read, so
    it may also be the age after the last.
    """
    method = choice(method, "method", CONVERSIONS)
    lower, is_open = single_ages(ages, last_width)
    oldest = lower.size - is_open
    if last_age is not None and last_age not in range(1, oldest + 1):
        raise InputError(
            tr("{last_age:g} is not an age from 1 to {oldest}.", last_age=last_age, oldest=oldest), "last_age"
        )
    last = int(lower[-1] if last_age is None else last_age)
    rates = as_floats(mx, "mx").copy()
    if rates.shape[-1:] == lower.shape:
        rates[..., last:] = 0
    m = by_age(rates, "mx", lower.size)[..., :last]
    check_rate_unit(m, "mx")
    if method == "half":
        remedy = Remedy(tr("Or take the rate as constant within the year."), Option("", "method", "constant"))
        require(m <= 2, "mx", tr("{value} gives q above 1. End at a younger age."), m, remedies=[remedy])
    q = np.ones((*m.shape[:-1], last + 1))
    q[..., :last] = m / (1 + m / 2) if method == "half" else -np.expm1(-m)
    return AnnualProbabilities(np.arange(last + 1.0), q)


def _measures(lower: Floats, dates: Floats, q: Floats, l: Floats, d: Floats, period_l: Floats) -> Tempo:
    """`l` runs on to the year after the last."""
    cal = l.sum(axis=-1) - 0.5
    change = np.diff(cal, axis=-1)
    period_d = period_l * q
    (M2, T2), (M3, T3) = _mean_and_total(d, lower), _mean_and_total(period_d, lower)
    panels = q, l[..., :-1, :], d, period_l, period_d
    return Tempo(lower, dates, *panels, cal[..., :-1], M2, M3, _cohort_totals(d), T2, T3, change, 1 - change)


def _period_survivors(q: Floats) -> Floats:
    l = np.ones(q.shape)
    np.cumprod(1 - q[..., :-1], axis=-1, out=l[..., 1:])
    return l


def _cohort_survivors(q: Floats, first_year: Floats) -> Floats:
    """l at the start of each year and of the year after the last."""
    l = np.ones((*q.shape[:-2], q.shape[-2] + 1, q.shape[-1]))
    l[..., 0, :] = first_year
    for x in range(1, q.shape[-1]):
        l[..., 1:, x] = l[..., :-1, x - 1] * (1 - q[..., x - 1])
    return l


def _check_closing(outliving: Floats, reaching: Floats, lower: Floats, is_open: bool) -> None:
    cause = tr("people outlive the last age. Label it as open, such as 100+, or set its q to 1.")
    require_last(outliving <= NOBODY, "qx", cause, lower.size)
    if is_open or lower[-1] >= HUMAN_SPAN:
        cause = tr(
            "over {share:.0%} of births reach the last age, where all must die within a year. Give "
            "single ages up to an older age."
        )
        require_last(reaching <= MOST_AT_LAST_AGE, "qx", cause, lower.size, share=MOST_AT_LAST_AGE)


def _mean_and_total(deaths: Floats, lower: Floats) -> tuple[Floats, Floats]:
    total = deaths.sum(axis=-1)
    return deaths @ (lower + 0.5) / np.where(total > 0, total, np.nan), total


def _cohort_totals(d: Floats) -> Floats:
    years, ages = d.shape[-2:]
    totals = np.full(d.shape[:-1], np.nan)
    born, x = np.arange(max(years - ages + 1, 0)), np.arange(ages)
    totals[..., born] = d[..., born[:, None] + x, x].sum(axis=-1)
    return totals
