"""Life expectancy with confidence limits, and the tables that are too thin to trust.

Chiang (1984), The Life Table and its Applications. The open group's variance is from Silcocks, Jenner
and Reza (2001), and the least population from Eayres and Williams (2004).
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from seimei.engine.arrays import Flags, Floats, batch_shape, sum_from
from seimei.engine.confidence import LEVEL, normal_quantile
from seimei.engine.faults import LABEL_AS_OPEN
from seimei.engine.intervals import OPEN, closed_widths, intervals
from seimei.engine.life_table import LifeTable, life_table
from seimei.engine.rates import checked_counts, in_terms_of_counts
from seimei.engine.result import Result
from seimei.errors import InputError
from seimei.text import Text, tr

LEAST_PERSON_YEARS = 5_000
WIDEST_LIMITS = 20
FLAGS = {
    "small_population": tr(
        "under {least_person_years:,} person-years", least_person_years=LEAST_PERSON_YEARS
    ),
    "no_open_deaths": tr("no deaths in the open group"),
    "wide_limits": tr("limits over {widest_limits} years apart", widest_limits=WIDEST_LIMITS),
    "empty_group": tr("nobody lives in one of the closed groups"),
}


@dataclass(frozen=True, eq=False)
class ExpectancyLimits(Result):
    """Arrays of shape (..., ages), and the FLAGS, which have one value for each table."""

    PER_TABLE = tuple(FLAGS)

    ages: Floats
    ex: Floats
    variance_qx: Floats
    terms: Floats
    """Each age's part of l² Var(e)."""
    se: Floats
    lower: Floats
    upper: Floats
    small_population: Flags
    no_open_deaths: Flags
    wide_limits: Flags
    """Judged at the first age."""
    empty_group: Flags

    def reasons(self, table: int | tuple[int, ...] = ()) -> list[Text]:
        """Why one table is flagged, if it is. `table` is its position in a batch."""
        return [reason for name, reason in FLAGS.items() if np.asarray(getattr(self, name))[table]]


def expectancy_limits(
    ages: ArrayLike,
    deaths: ArrayLike,
    population: ArrayLike,
    level: float = LEVEL,
    nax: ArrayLike | str = "standard",
    sex: str = "total",
    *,
    last_width: float | None = None,
) -> ExpectancyLimits:
    """e ± z SE from counts of shape (..., ages). The last group is open.

    A table with no deaths in the open group, or with nobody in some group, has no life expectancy.
    It is flagged and NaN throughout, so that one small area does not stop a batch.
    """
    lower, widths = intervals(ages, OPEN if last_width is None else last_width)
    _require_open(widths)
    died, exposed = checked_counts(deaths, population, lower.size)
    void = ((died[..., -1] == 0) | (exposed == 0).any(axis=-1))[..., None]
    # Any rate that suits every nax will do in the tables whose answers are discarded.
    rates = np.where(void, 1e-3, died / np.where(void, 1, exposed))
    try:
        table = life_table(lower, rates, nax=nax, sex=sex)
    except InputError as error:
        raise in_terms_of_counts(error) from None
    return _limits(table, died, exposed, level, void)


def limits_of(
    table: LifeTable, deaths: ArrayLike, population: ArrayLike, level: float = LEVEL
) -> ExpectancyLimits:
    """The limits of a table that was made from these counts."""
    _require_open(table.widths)
    died, exposed = checked_counts(deaths, population, table.ages.size)
    batch_shape(table=table.ex.shape, deaths=died.shape)
    return _limits(table, died, exposed, level, died[..., -1:] == 0)


def variance_terms(
    table: LifeTable, deaths: Floats, share: Floats | float, expectancy: Floats
) -> tuple[Floats, Floats]:
    """Var(q) = q² (1 − q)/D, and each age's part of l² Var(e): l² ((n − a) s + e(x+n))² Var(q).

    The open group's part is (l e)²/D. `share`, s, is the part of each age's years that `expectancy` counts.
    """
    inverse = np.divide(1, deaths, out=np.zeros(deaths.shape), where=deaths > 0)
    variance = table.qx**2 * (1 - table.qx) * inverse
    lost = ((closed_widths(table.widths) - table.nax) * share)[..., :-1] + expectancy[..., 1:]
    closed = (table.lx[..., :-1] * lost) ** 2 * variance[..., :-1]
    last = (table.lx[..., -1:] * expectancy[..., -1:]) ** 2 * inverse[..., -1:]
    return variance, np.concatenate([closed, last], axis=-1)


def _require_open(widths: Floats) -> None:
    if widths[-1] != OPEN:
        cause = tr("the limits need an open last group.")
        raise InputError(cause, "ages", (widths.size - 1,), remedies=[LABEL_AS_OPEN])


def _limits(table: LifeTable, died: Floats, exposed: Floats, level: float, void: Flags) -> ExpectancyLimits:
    z = normal_quantile(level)
    variance, terms = variance_terms(table, died, 1, table.ex)
    ex, variance, terms = (np.where(void, np.nan, column) for column in (table.ex, variance, terms))
    se = np.sqrt(sum_from(terms)) / table.lx
    flags = np.broadcast_arrays(
        exposed.sum(axis=-1) < LEAST_PERSON_YEARS,
        died[..., -1] == 0,
        2 * z * se[..., 0] > WIDEST_LIMITS,
        (exposed[..., :-1] == 0).any(axis=-1),
    )
    return ExpectancyLimits(table.ages, ex, variance, terms, se, ex - z * se, ex + z * se, *flags)
