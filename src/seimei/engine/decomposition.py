"""Why two life expectancies differ, by age and by cause; and why two crude rates differ.

Arriaga (1984), Demography 21(1); Arriaga (1989), in Differential Mortality; Kitagawa (1955), Journal of
the American Statistical Association 50(272).
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from seimei.engine.arrays import Floats, batch_shape, by_age, finite, require
from seimei.engine.given_table import at_next_age, checked_survivors
from seimei.engine.intervals import OPEN, closed_widths, intervals
from seimei.engine.rates import central_rates, checked_counts
from seimei.engine.result import Result
from seimei.errors import InputError
from seimei.text import tr

# Years a birth by which l e may miss its bounds, when e is printed to one decimal.
ROUNDING_YEARS = 0.15
# Two rates that differ by less than this share of their sum are the same rate.
SAME_RATE = 1e-9


@dataclass(frozen=True, eq=False)
class AgeContributions(Result):
    """Years, of shape (..., ages). `indirect` includes the interaction. `total` is e_to − e_from."""

    PER_TABLE = ("total",)

    ages: Floats
    direct: Floats
    indirect: Floats
    contribution: Floats
    total: Floats


@dataclass(frozen=True, eq=False)
class CauseContributions(Result):
    """The share of each age's contribution that is one cause's, and that share in years."""

    PER_TABLE = ("total",)

    ages: Floats
    share: Floats
    contribution: Floats
    total: Floats


@dataclass(frozen=True, eq=False)
class RateComponents(Result):
    """Rates are a person-year. The two totals add up to crude_to − crude_from.

    The standardised rates are on the mean of the two age compositions, and differ by `total_rates`.
    """

    PER_TABLE = (
        *("crude_from", "crude_to", "total_composition", "total_rates"),
        *("standardised_from", "standardised_to"),
    )

    ages: Floats
    mx_from: Floats
    mx_to: Floats
    cx_from: Floats
    cx_to: Floats
    composition: Floats
    rates: Floats
    crude_from: Floats
    crude_to: Floats
    total_composition: Floats
    total_rates: Floats
    standardised_from: Floats
    standardised_to: Floats


def arriaga(
    ages: ArrayLike,
    lx_from: ArrayLike,
    ex_from: ArrayLike,
    lx_to: ArrayLike,
    ex_to: ArrayLike,
    *,
    last_width: float | None = None,
) -> AgeContributions:
    """direct = l¹ (L²/l² − L¹/l¹); indirect = T²(x+n) (l¹/l² − l¹(x+n)/l²(x+n)), on a radix of 1.

    Table 1 is `from` and table 2 is `to`; columns are (..., ages). The last age stands for all from it on.
    """
    lower, widths = intervals(ages, OPEN if last_width is None else last_width)
    l1, T1 = _columns(lx_from, ex_from, "from", widths)
    l2, T2 = _columns(lx_to, ex_to, "to", widths)
    batch_shape(lx_from=T1.shape, lx_to=T2.shape)
    direct = l1 * ((T2 - at_next_age(T2)) / l2 - (T1 - at_next_age(T1)) / l1)
    indirect = at_next_age(T2) * (l1 / l2 - at_next_age(l1 / l2))
    return AgeContributions(lower, direct, indirect, direct + indirect, T2[..., 0] - T1[..., 0])


def _columns(lx: ArrayLike, ex: ArrayLike, side: str, widths: Floats) -> tuple[Floats, Floats]:
    """l and T on a radix of 1."""
    l, e = checked_survivors(lx, f"lx_{side}", widths.size), by_age(ex, f"ex_{side}", widths.size)
    batch_shape(**{f"lx_{side}": l.shape, f"ex_{side}": e.shape})
    l = l / l[..., :1]
    T = l * e
    L, n = T - at_next_age(T), closed_widths(widths)
    fits = (n * at_next_age(l) - ROUNDING_YEARS <= L) & (n * l + ROUNDING_YEARS >= L)
    cause = tr("{value} does not fit the next age's value and lx_{side}. Give l and e of one table.")
    require(fits[..., :-1], f"ex_{side}", cause, e[..., :-1], side=side)
    return l, T


def arriaga_by_cause(
    ages: ArrayLike,
    contribution: ArrayLike,
    mx_from: ArrayLike,
    mx_to: ArrayLike,
    cause_from: ArrayLike,
    cause_to: ArrayLike,
    *,
    last_width: float | None = None,
) -> CauseContributions:
    """A cause takes each age's contribution in proportion to its part in the change of the death rate.

    `cause_from` and `cause_to` are its death rates; several causes are a batch. Where the rate from all
    causes is unchanged, the share is the cause's share of the two rates together.
    """
    lower, _ = intervals(ages, OPEN if last_width is None else last_width)
    years = np.atleast_1d(finite(contribution, "contribution"))
    if years.shape[-1] != lower.size:
        raise InputError(
            tr(
                "it has {length} values, but there are {count} ages.",
                length=years.shape[-1],
                count=lower.size,
            ),
            "contribution",
        )
    given = {"mx_from": mx_from, "mx_to": mx_to, "cause_from": cause_from, "cause_to": cause_to}
    rates = {name: by_age(values, name, lower.size) for name, values in given.items()}
    batch_shape(contribution=years.shape, **{name: values.shape for name, values in rates.items()})
    m1, m2, c1, c2 = rates.values()
    cause = tr("{value} is more than the rate from all causes. Give both as rates, in one unit.")
    require(c1 <= m1 * (1 + SAME_RATE), "cause_from", cause, c1)
    require(c2 <= m2 * (1 + SAME_RATE), "cause_to", cause, c2)
    same = np.abs(m2 - m1) <= SAME_RATE * (m1 + m2)
    whole = np.where(same, m1 + m2, m2 - m1)
    share = np.where(same, c1 + c2, c2 - c1) / np.where(whole == 0, 1, whole)
    return CauseContributions(lower, share, share * years, (share * years).sum(axis=-1))


def kitagawa(
    ages: ArrayLike,
    deaths_from: ArrayLike,
    population_from: ArrayLike,
    deaths_to: ArrayLike,
    population_to: ArrayLike,
    *,
    last_width: float | None = None,
) -> RateComponents:
    """composition = (c² − c¹)(m¹ + m²)/2; rates = (m² − m¹)(c¹ + c²)/2. Counts are (..., ages)."""
    lower, _ = intervals(ages, OPEN if last_width is None else last_width)
    m1, c1 = _rates_and_shares(deaths_from, population_from, "from", lower.size)
    m2, c2 = _rates_and_shares(deaths_to, population_to, "to", lower.size)
    batch_shape(deaths_from=m1.shape, deaths_to=m2.shape)
    composition, rates = (c2 - c1) * (m1 + m2) / 2, (m2 - m1) * (c1 + c2) / 2
    columns = c1 * m1, c2 * m2, composition, rates, m1 * (c1 + c2) / 2, m2 * (c1 + c2) / 2
    totals = (column.sum(axis=-1) for column in columns)
    return RateComponents(lower, m1, m2, c1, c2, composition, rates, *totals)


def _rates_and_shares(
    deaths: ArrayLike, population: ArrayLike, side: str, count: int
) -> tuple[Floats, Floats]:
    names = f"deaths_{side}", f"population_{side}"
    died, exposed = checked_counts(deaths, population, count, *names)
    return central_rates(died, exposed, count, *names), exposed / exposed.sum(axis=-1, keepdims=True)
