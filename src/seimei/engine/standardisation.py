"""Direct and indirect age standardisation, with confidence limits.

Preston, Heuveline and Guillot (2001), Demography, chapter 2. The limits of a direct rate are those of
Dobson, Kuulasmaa, Eberle and Scherer (1991), Statistics in Medicine 10(3).
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from seimei.engine.arrays import Floats, as_floats, batch_shape, by_age, require
from seimei.engine.confidence import FEW_DEATHS, LEVEL, poisson_limits
from seimei.engine.intervals import OPEN, intervals
from seimei.engine.rates import central_rates, checked_counts
from seimei.engine.result import Result
from seimei.engine.standards import groups_to_keep, standard_population
from seimei.errors import InputError
from seimei.text import tr


@dataclass(frozen=True, eq=False)
class DirectRate(Result):
    """Rates are a person-year. The limits are NaN for a table with fewer than FEW_DEATHS deaths."""

    PER_TABLE = ("observed", "observed_lower", "observed_upper", "crude", "rate", "se", "lower", "upper")

    ages: Floats
    mx: Floats
    weights: Floats
    """The standard, as shares that add to 1."""
    terms: Floats
    """Each age's part of the variance, w² D / P²."""
    observed: Floats
    observed_lower: Floats
    observed_upper: Floats
    crude: Floats
    rate: Floats
    se: Floats
    lower: Floats
    upper: Floats


@dataclass(frozen=True, eq=False)
class IndirectRate(Result):
    """`smr` is a ratio, 1 for the reference itself. `rate` is `smr` times the reference's crude rate."""

    PER_TABLE = (
        *("observed", "observed_lower", "observed_upper", "expected", "reference_crude"),
        *("smr", "smr_lower", "smr_upper", "rate", "lower", "upper"),
    )

    ages: Floats
    reference_mx: Floats
    expected_deaths: Floats
    observed: Floats
    observed_lower: Floats
    observed_upper: Floats
    expected: Floats
    reference_crude: Floats
    smr: Floats
    smr_lower: Floats
    smr_upper: Floats
    rate: Floats
    lower: Floats
    upper: Floats


def direct_rate(
    ages: ArrayLike,
    deaths: ArrayLike,
    population: ArrayLike,
    standard: ArrayLike | str,
    level: float = LEVEL,
    *,
    last_width: float | None = None,
) -> DirectRate:
    """rate = Σ w m. Each limit is rate + SE (limit of O − O)/√O, where O is the number of deaths.

    Counts are (..., ages). `standard` is the name of a built-in population, or one value for each age.
    Groups that are finer than a built-in standard's are added up, and the result has the wider groups.
    """
    lower, widths = intervals(ages, OPEN if last_width is None else last_width)
    died, exposed = checked_counts(deaths, population, lower.size)
    if isinstance(standard, str) and (kept := groups_to_keep(lower, standard, last_width)).size < lower.size:
        died, exposed = (np.add.reduceat(counts, kept, axis=-1) for counts in (died, exposed))
        try:
            return direct_rate(
                lower[kept], died, exposed, standard, level, last_width=widths[kept[-1] :].sum()
            )
        except InputError as error:
            if error.argument != "population":
                raise
            raise error.at(None, position=(*error.position[:-1], int(kept[error.position[-1]]))) from None
    m = central_rates(died, exposed, lower.size)
    if isinstance(standard, str):
        standard = standard_population(lower, standard, last_width=last_width)
    model = by_age(standard, "standard", lower.size)
    batch_shape(deaths=m.shape, standard=model.shape)
    size = model.sum(axis=-1)
    require(size > 0, "standard", tr("it is 0 at every age. Give its population or its shares."))
    weights = model / size[..., None]
    terms = weights**2 * m / exposed
    observed, rate, se = _total(died), (weights * m).sum(axis=-1), np.sqrt(terms.sum(axis=-1))
    enough = np.where(observed < FEW_DEATHS, np.nan, observed)
    least, most = poisson_limits(enough, level)
    limits = (rate + se * (limit - enough) / np.sqrt(enough) for limit in (least, most))
    crude = observed / exposed.sum(axis=-1)
    return DirectRate(lower, m, weights, terms, observed, least[()], most[()], crude, rate, se, *limits)


def indirect_rate(
    ages: ArrayLike,
    deaths: ArrayLike,
    population: ArrayLike,
    reference_deaths: ArrayLike,
    reference_population: ArrayLike,
    level: float = LEVEL,
    *,
    last_width: float | None = None,
) -> IndirectRate:
    """SMR = O / Σ P m, with the reference's rates m, which are taken to have no error.

    Counts are (..., ages). `deaths` may instead be their total: one number, or of shape (..., 1).
    """
    lower, _ = intervals(ages, OPEN if last_width is None else last_width)
    count, names = lower.size, ("reference_deaths", "reference_population")
    died = np.atleast_1d(as_floats(deaths, "deaths"))
    if died.shape[-1] == 1:
        died, exposed = by_age(died, "deaths", 1), by_age(population, "population", count)
    else:
        died, exposed = checked_counts(died, population, count)
    events, people = checked_counts(reference_deaths, reference_population, count, *names)
    m = central_rates(events, people, count, *names)
    batch_shape(deaths=died.shape, population=exposed.shape, reference_deaths=m.shape)
    by_group = exposed * m
    observed, expected = _total(died), by_group.sum(axis=-1)
    require(
        expected > 0, "population", tr("no deaths are expected at the reference rates, so there is no ratio.")
    )
    least, most = poisson_limits(observed, level)
    crude = events.sum(axis=-1) / people.sum(axis=-1)
    ratios = [deaths / expected for deaths in (observed, least, most)]
    rates = [ratio * crude for ratio in ratios]
    return IndirectRate(lower, m, by_group, observed, least[()], most[()], expected, crude, *ratios, *rates)


def _total(deaths: Floats) -> Floats:
    """Shares of the unknown ages must not leave 10 deaths at 9.999..., which would count as few."""
    return np.asarray(deaths.sum(axis=-1)).round(9)[()]
