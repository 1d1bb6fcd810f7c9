"""The risk of divorce by duration of marriage: steps a to d of Kono's marriage life table for 1955."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from seimei.engine.age_split import SPAN, graduated, whole_years
from seimei.engine.arrays import Flags, Floats, batch_shape, by_age, finite, require
from seimei.engine.intervals import OPEN, intervals
from seimei.engine.result import Result
from seimei.errors import InputError, Option, Remedy
from seimei.text import tr

LAST_DURATION = 99
_LAST_DURATIONS = range(SPAN * SPAN - 1, 200)


@dataclass(frozen=True, eq=False)
class DivorceRisks(Result):
    """Single years of duration. `observed` is step a, NaN where there is none; `fitted` is a bᵗ; `crude`,
    D″, is the first of them that exists. `group_total` is its sum over five years, and `split`, `even`
    and `graduated` (D′) are step c. `undivorced` is 1 − ΣD′ before t, and `divorce` is D.
    """

    AXIS = "durations"
    PER_TABLE = ("a", "b")

    durations: Floats
    observed: Floats
    fitted: Floats
    crude: Floats
    group_total: Floats
    split: Floats
    even: Flags
    graduated: Floats
    undivorced: Floats
    divorce: Floats
    a: Floats
    b: Floats


def divorce_risks(
    durations: ArrayLike,
    divorces: ArrayLike,
    marriage_years: ArrayLike,
    marriages: ArrayLike,
    year: float,
    last_duration: float = LAST_DURATION,
    fit_from: float = 0,
    *,
    last_width: float | None = None,
) -> DivorceRisks:
    """D(t) from the `divorces` of `year` by duration, and the `marriages` of each of `marriage_years`.

    (a) D″ = a group's divorces over the marriages of all the years `year` − t that it spans.
    (b) Past the last closed group whose marriages are known, D″ = a bᵗ, fitted by least squares to
        ln D″ at the mean t of each such group that starts at `fit_from` or later.
    (c) D′ = D″ summed in fives and split by Greville's multipliers.
    (d) D(t) = D′(t) / (1 − Σ D′(u)), over u before t.
    """
    if last_duration not in _LAST_DURATIONS:
        cause = tr(
            "it must be a whole number from {least} to {most}.",
            least=_LAST_DURATIONS[0],
            most=_LAST_DURATIONS[-1],
        )
        raise InputError(cause, "last_duration")
    count = int(last_duration) + 1
    t = np.arange(count + -count % SPAN, dtype=np.float64)
    cohorts = _cohorts(marriage_years, marriages, year)
    lower, widths, rates = _observed(durations, divorces, cohorts, last_width)
    known = np.repeat(rates, widths.astype(int), axis=-1)[..., : t.size]
    observed = np.full((*rates.shape[:-1], t.size), np.nan)
    observed[..., : known.shape[-1]] = known
    a = b = np.full(rates.shape[:-1], np.nan)
    if known.shape[-1] < t.size:
        a, b = _fit(lower + (widths - 1) / 2, rates, lower >= finite(fit_from, "fit_from"))
    fitted = a[..., None] * b[..., None] ** t
    crude = np.where(np.isnan(observed), fitted, observed)
    totals = crude.reshape(*crude.shape[:-1], -1, SPAN).sum(axis=-1)
    if not (totals.sum(axis=-1) < 1).all():
        raise InputError(tr("they imply more divorces than marriages. Check the units of both."), "divorces")
    split, even, smooth = graduated(totals)
    left = 1 - (smooth.cumsum(axis=-1) - smooth)
    columns: dict[str, Any] = {
        "durations": t,
        "observed": observed,
        "fitted": fitted,
        "crude": crude,
        "group_total": np.repeat(totals, SPAN, axis=-1),
        "split": split,
        "even": even,
        "graduated": smooth,
        "undivorced": left,
        "divorce": smooth / left,
    }
    return DivorceRisks(**{name: values[..., :count] for name, values in columns.items()}, a=a, b=b)


def _cohorts(marriage_years: ArrayLike, marriages: ArrayLike, year: float) -> Floats:
    """The marriages of `year`, of the year before, and so on back."""
    years = finite(marriage_years, "marriage_years")
    if years.ndim != 1:
        raise InputError(tr("expected one list of years."), "marriage_years")
    if np.shape(marriages)[-1:] != years.shape:
        raise InputError(tr("give one value for each of the {count} years.", count=years.size), "marriages")
    counts = by_age(marriages, "marriages", years.size)
    ago = finite(year, "year") - years
    if not (ago == 0).any():
        raise InputError(
            tr("the marriages of {year:g}, the year of the divorces, are missing.", year=year), "year"
        )
    require((counts > 0) | (ago < 0), "marriages", tr("there are none in this year. Start at a later year."))
    order = np.argsort(ago, kind="stable")[np.count_nonzero(ago < 0) :]
    for expected, at in enumerate(order.tolist()):
        if ago[at] != expected:
            if ago[at] < expected:
                cause = tr("{year:g} is repeated. Give each year once.", year=years[at])
            else:
                cause = tr("{year:g} is missing. Give each year once.", year=year - expected)
            raise InputError(cause, "marriage_years", (at,))
    return counts[..., order]


def _observed(
    durations: ArrayLike, divorces: ArrayLike, cohorts: Floats, last_width: float | None
) -> tuple[Floats, Floats, Floats]:
    """Step a: the groups whose marriages are all known, and the yearly rate in each."""
    lower, widths = intervals(durations, last_width, "durations")
    require(lower[:1] == 0, "durations", tr("the first duration is {value}. Start at 0."), lower[:1])
    usable = np.count_nonzero(lower + widths <= cohorts.shape[-1])
    # A bare last number needs a label only if it would be used: it is often the open class.
    whole_years(lower, last_width if usable == lower.size else OPEN, "durations")
    if not usable:
        raise InputError(
            tr("they do not cover even the first group of durations. Add earlier years."), "marriages"
        )
    counts = by_age(divorces, "divorces", lower.size)[..., :usable]
    batch_shape(divorces=counts.shape[:-1], marriages=cohorts.shape[:-1])
    lower, widths = lower[:usable], widths[:usable]
    exposed = np.add.reduceat(cohorts[..., : int(widths.sum())], lower.astype(int), axis=-1)
    return lower, widths, counts / exposed


def _fit(t: Floats, rates: Floats, used: Flags) -> tuple[Floats, Floats]:
    """Step b: a and b of ln y = ln a + t ln b."""
    if used.sum() < 2:
        cause = tr("the tail needs two closed groups of durations with known marriages. Add earlier years.")
        remedy = Remedy(tr("Or start the fit at a shorter duration."), Option("", "fit_from"))
        raise InputError(cause, "marriages", remedies=[remedy])
    require(
        (rates > 0) | ~used, "divorces", tr("there are none, so no tail can be fitted. Use wider groups.")
    )
    t, logs = t[used], np.log(rates[..., used])
    slope = logs @ (t - t.mean()) / ((t - t.mean()) ** 2).sum()
    if not (slope < 0).all():
        cause = tr("the rates do not fall with duration, so no tail can be fitted.")
        remedy = Remedy(tr("Start the fit past their peak."), Option("", "fit_from"))
        raise InputError(cause, "divorces", remedies=[remedy])
    return np.asarray(np.exp(logs.mean(axis=-1) - slope * t.mean())), np.asarray(np.exp(slope))
