"""The adjustments that Ikenoue and Takahashi make to census and registration counts."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from seimei.engine.arrays import Floats, as_floats, batch_shape, by_age, finite, require
from seimei.engine.intervals import OPEN, intervals
from seimei.engine.result import Result
from seimei.errors import InputError
from seimei.text import tr

OCTOBER = 3.0


@dataclass(frozen=True, eq=False)
class BalancedMarried(Result):
    """Each sex's ages add up to `total`."""

    PER_TABLE = ("total",)

    ages: Floats
    husbands: Floats
    wives: Floats
    total: Floats


@dataclass(frozen=True, eq=False)
class Remarriages(Result):
    ages: Floats
    widowed_share: Floats
    widowed: Floats
    divorced: Floats


def mid_year(ages: ArrayLike, population: ArrayLike, growth: ArrayLike, months: float = OCTOBER) -> Floats:
    """P (1 + r)^(−months/12): a count taken `months` after 1 July, carried back at its yearly growth rate."""
    _, (counts,) = _counts(ages, population=population)
    r = finite(growth, "growth")
    batch_shape(population=counts.shape, growth=r.shape)
    require(
        np.abs(r) < 1, "growth", tr("{value} is not a yearly rate. If it is in per cent, divide by 100."), r
    )
    require(
        np.abs(finite(months, "months")) <= 12, "months", tr("{value} is over a year from mid-year."), months
    )
    return counts * (1 + r) ** (-months / 12)


def share_unknown(ages: ArrayLike, counts: ArrayLike, known: ArrayLike, total: ArrayLike) -> Floats:
    """counts × total / known: one status's share of all `known` statuses, applied to the `total`."""
    _, (part, classed, everyone) = _counts(ages, counts=counts, known=known, total=total)
    cause = tr("{value} is more than known, which is the sum of all the known statuses.")
    require(part <= classed * (1 + 1e-12), "counts", cause, part)
    cause = tr("no status is known here, so there are no shares. Use a wider group.")
    require((classed > 0) | (everyone == 0), "known", cause)
    return ratio(part, classed) * everyone


def balance_married(ages: ArrayLike, husbands: ArrayLike, wives: ArrayLike) -> BalancedMarried:
    """Each sex's married, scaled to the mean of the two totals."""
    lower, (men, women) = _counts(ages, husbands=husbands, wives=wives)
    total = (men.sum(axis=-1) + women.sum(axis=-1)) / 2
    return BalancedMarried(lower, _scaled(men, total, "husbands"), _scaled(women, total, "wives"), total)


def scale_to_total(ages: ArrayLike, events: ArrayLike, total: ArrayLike) -> Floats:
    """The events registered so far, scaled up to their eventual `total`."""
    _, (counts,) = _counts(ages, events=events)
    eventual = finite(total, "total")
    batch_shape(events=counts.shape[:-1], total=eventual.shape)
    if not (eventual >= counts.sum(axis=-1) * (1 - 1e-12)).all():
        raise InputError(
            tr("it is less than the events already registered. Give the eventual count."), "total"
        )
    return _scaled(counts, eventual, "events")


def split_remarriages(
    ages: ArrayLike, remarriages: ArrayLike, widowed: ArrayLike, divorced: ArrayLike
) -> Remarriages:
    """`remarriages`, shared as those of the `widowed` and the `divorced` are at the same age."""
    lower, (both, w, v) = _counts(ages, remarriages=remarriages, widowed=widowed, divorced=divorced)
    cause = tr(
        "neither the widowed nor the divorced remarry here, so there are no shares. Use a wider group."
    )
    require((w + v > 0) | (both == 0), "remarriages", cause)
    share = ratio(w, w + v)
    return Remarriages(lower, share, both * share, both * ratio(v, w + v))


def age_at_remarriage(ages: ArrayLike, elapsed: ArrayLike, remarriages: ArrayLike) -> Floats:
    """Remarriages by age then, from (..., elapsed, ages): years since, and age when, the last marriage ended.

    People are spread evenly within a group, and the last group takes all who pass its start.
    """
    lower, widths = intervals(ages, OPEN)
    years = finite(elapsed, "elapsed").reshape(-1)
    require(years >= 0, "elapsed", tr("{value} is negative."), years)
    counts = by_line(remarriages, "remarriages", years.size, lower.size)
    widths[-1] = 1
    # The share of each group, by years elapsed, that has passed the start of each group.
    passed = (((lower + widths)[:, None] + years[:, None, None] - lower) / widths[:, None]).clip(0, 1)
    return np.asarray(np.einsum("...ea,eab->...b", counts, -np.diff(passed, append=0, axis=-1)))


def widowings(ages: ArrayLike, deaths: ArrayLike, couples: ArrayLike) -> Floats:
    """W(y) = Σ D(x) C(x,y) / C(x): deaths of the married at each age x, by the age y of the survivor.

    `couples` is (..., ages of the dead, `ages`): the deaths whose survivor's age is known, or failing
    that a census's couples.
    """
    lower, _ = intervals(ages, OPEN)
    died = np.atleast_1d(as_floats(deaths, "deaths"))
    died = by_age(died, "deaths", died.shape[-1])
    pairs = by_line(couples, "couples", died.shape[-1], lower.size)
    batch_shape(deaths=died.shape[:-1], couples=pairs.shape[:-2])
    known = pairs.sum(axis=-1)
    require((known > 0) | (died == 0), "deaths", tr("couples has nobody of this age. Use a wider group."))
    return np.asarray((ratio(died, known)[..., None] * pairs).sum(axis=-2))


def ratio(part: Floats, whole: Floats) -> Floats:
    """part / whole, and 0 where the whole is 0."""
    return part / np.where(whole > 0, whole, np.inf)


def by_line(values: ArrayLike, argument: str, lines: int, count: int) -> Floats:
    """As `by_age`, for shape (..., lines, count)."""
    array = by_age(values, argument, count)
    if array.shape[-2:-1] != (lines,):
        raise InputError(
            tr(
                "expected {lines} lines of {count} values, not the shape {shape}.",
                lines=lines,
                count=count,
                shape=array.shape,
            ),
            argument,
        )
    return array


def _counts(ages: ArrayLike, **columns: ArrayLike) -> tuple[Floats, list[Floats]]:
    lower, _ = intervals(ages, OPEN)
    checked = {name: by_age(values, name, lower.size) for name, values in columns.items()}
    batch_shape(**{name: values.shape for name, values in checked.items()})
    return lower, list(checked.values())


def _scaled(counts: Floats, total: Floats, argument: str) -> Floats:
    sums = counts.sum(axis=-1)
    if not ((sums > 0) | (total == 0)).all():
        raise InputError(tr("every count is 0, so there is nothing to scale."), argument)
    return counts * np.asarray(ratio(total, sums))[..., None]
