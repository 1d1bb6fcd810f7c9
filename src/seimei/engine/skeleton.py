"""The skeleton life table of Doering and Forbes, as Kono uses it for marital status."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from seimei.engine import nax as rules
from seimei.engine.arrays import RADIX, Floats, as_floats, batch_shape, by_age, require
from seimei.engine.intervals import OPEN, closed_widths, intervals
from seimei.engine.life_table import LifeTable, life_table
from seimei.engine.rates import central_rates, in_terms_of_counts
from seimei.errors import InputError
from seimei.text import tr


def skeleton(
    ages: ArrayLike,
    deaths: ArrayLike,
    population: ArrayLike,
    separation: ArrayLike | None = None,
    radix: float = RADIX,
    *,
    last_width: float | None = None,
    expectancy: bool = True,
) -> LifeTable:
    """L = l / (1/n + (1 − c) m); d = m L; l(x+n) = l − d. An open last group has L = l/m.

    Counts are (..., ages). The separation factor c, one number or one for each age, is the share of
    the interval lived by those who die in it, so this is the ordinary life table with nax = n c.
    """
    lower, widths = intervals(ages, OPEN if last_width is None else last_width)
    rates = central_rates(deaths, population, lower.size)
    spans = closed_widths(widths)
    if separation is None:
        shares = default_separation(rates, lower, spans)
    else:
        shares = _typed_separation(separation, rates, widths)
    try:
        return life_table(
            lower, rates, nax=shares * spans, radix=radix, last_width=widths[-1], expectancy=expectancy
        )
    except InputError as error:
        raise in_terms_of_counts(error) from None


def default_separation(rates: Floats, ages: Floats, widths: Floats) -> Floats:
    """½; under age 5 the childhood rules for both sexes; a constant hazard where n·m is over 1."""
    years = rules.by_rule("andreev-kingkade", rates, "mx", ages, widths, "total")
    return np.where(widths * rates > 1, rules.constant_hazard(rates, widths), years) / widths


def _typed_separation(separation: ArrayLike, rates: Floats, widths: Floats) -> Floats:
    shares = as_floats(separation, "separation")
    shares = np.full(widths.size, shares) if shares.ndim == 0 else shares.copy()
    if widths[-1] == OPEN and shares.shape[-1] == widths.size:
        shares[..., -1] = 0
    shares = by_age(shares, "separation", widths.size, most=1)
    batch_shape(separation=shares.shape, deaths=rates.shape)
    cause = tr("with c = {value}, the death rate gives q above 1. Lower it, or leave separation empty.")
    require(shares * closed_widths(widths) * rates <= 1, "separation", cause, shares)
    return shares
