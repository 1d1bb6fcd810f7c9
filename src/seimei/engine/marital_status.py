"""Life tables by marital status: part A of Kono's marriage life table for 1955."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from seimei.engine.age_split import single_years, split_probabilities
from seimei.engine.arrays import RADIX, Floats, as_floats, batch_shape, by_age, finite, require, sum_from
from seimei.engine.intervals import OPEN, intervals
from seimei.engine.life_table import survivors
from seimei.engine.result import Result
from seimei.engine.skeleton import skeleton
from seimei.errors import InputError
from seimei.text import tr


@dataclass(frozen=True, eq=False)
class RegisteredPopulation(Result):
    """`unregistered` are those moved from the married to the never married."""

    ages: Floats
    unregistered: Floats
    married: Floats
    never_married: Floats


@dataclass(frozen=True, eq=False)
class Comparison(Result):
    """`distance` is the sum of `terms`."""

    PER_TABLE = ("distance",)

    ages: Floats
    terms: Floats
    factors: Floats
    distance: Floats


@dataclass(frozen=True, eq=False)
class StatusTable(Result):
    """Single years. The last row is the top age, at which q is 1 and L is all the years that remain."""

    ages: Floats
    qx: Floats
    lx: Floats
    dx: Floats
    nLx: Floats
    Tx: Floats
    ex: Floats


def registered_population(
    ages: ArrayLike, married: ArrayLike, never_married: ArrayLike, ratio: ArrayLike
) -> RegisteredPopulation:
    """A census's de facto statuses as the register has them, which is how deaths are classed.

    `ratio` is the share of the married whose marriage is registered; the rest join the never married.
    """
    lower, _ = intervals(ages, OPEN)
    couples = by_age(married, "married", lower.size)
    single = by_age(never_married, "never_married", lower.size)
    share = by_age(ratio, "ratio", lower.size, most=1)
    batch_shape(married=couples.shape, never_married=single.shape, ratio=share.shape)
    moved = couples * (1 - share)
    return RegisteredPopulation(lower, moved, couples * share, single + moved)


def compare_with_reference(ages: ArrayLike, qx: ArrayLike, reference: ArrayLike) -> Comparison:
    """The distance Σ (q − q′)² / q′ of skeleton q from a reference q′, and the factors k = q / q′."""
    lower, _ = intervals(ages, OPEN)
    q = by_age(qx, "qx", lower.size, most=1)
    standard = by_age(reference, "reference", lower.size, most=1)
    batch_shape(qx=q.shape, reference=standard.shape)
    require(standard > 0, "reference", tr("it is 0, so there is no ratio to it. Use a wider group."))
    cause = tr("only one of the two tables ends in this group. End both at the same age.")
    require((q == 1) == (standard == 1), "reference", cause)
    terms = (q - standard) ** 2 / standard
    return Comparison(lower, terms, q / standard, terms.sum(axis=-1))


def corrected_qx(ages: ArrayLike, qx: ArrayLike, factors: ArrayLike) -> Floats:
    """q / k. The q = 1 of an open group stays 1."""
    lower, _ = intervals(ages, OPEN)
    q = by_age(qx, "qx", lower.size, most=1)
    k = by_age(factors, "factors", lower.size)
    batch_shape(qx=q.shape, factors=k.shape)
    require(k > 0, "factors", tr("q cannot be divided by 0. Use a wider group, or 1 for no correction."))
    corrected = np.where(q == 1, 1, q / k)
    require(corrected <= 1, "factors", tr("{value} takes q above 1. Start the open group at this age."), k)
    return corrected


def status_table(ages: ArrayLike, qx: ArrayLike, last_ex: ArrayLike, radix: float = RADIX) -> StatusTable:
    """l(x+1) = l (1 − q); L = (l(x) + l(x+1)) / 2; e = ΣL / l, for single years of age.

    The last age is the top age: its q is not read, and `last_ex` is its life expectancy. Kono's is 0.
    """
    lower = single_years(ages)
    q = as_floats(qx, "qx").copy()
    if q.ndim:
        q[..., -1:] = 1
    q = by_age(q, "qx", lower.size, most=1)
    end = finite(last_ex, "last_ex")
    require(end >= 0, "last_ex", tr("{value} is negative."), end)
    q = np.broadcast_to(q, (*batch_shape(qx=q.shape[:-1], last_ex=end.shape), lower.size))
    l = survivors(q, radix)
    d = l * q
    L = l - d / 2
    L[..., -1] = l[..., -1] * end
    T = sum_from(L)
    return StatusTable(lower, q, l, d, L, T, T / l)


def marital_status_table(
    ages: ArrayLike,
    deaths: ArrayLike,
    population: ArrayLike,
    separation: ArrayLike | None = None,
    factors: ArrayLike | None = None,
    radix: float = RADIX,
    *,
    last_width: float | None = None,
) -> StatusTable:
    """A single-year table from counts in five-year groups, of shape (..., ages), the last group open.

    The skeleton table's q are divided by any correction `factors`, then split. The open group keeps e = 1/m.
    """
    if last_width not in (None, OPEN):
        raise InputError(tr("the last group must be open, such as 85+."), "ages", (np.size(ages) - 1,))
    grouped = skeleton(ages, deaths, population, separation, radix)
    q = grouped.qx if factors is None else corrected_qx(ages, grouped.qx, factors)
    single = split_probabilities(ages, q, last_width=OPEN)
    return status_table(single.ages, single.qx, grouped.ex[..., -1], radix)
