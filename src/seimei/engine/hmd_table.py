"""The period life table of the Human Mortality Database, for one sex.

Wilmoth and others, Methods Protocol for the Human Mortality Database, version 6.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from seimei.engine.adjust import ratio
from seimei.engine.arrays import Floats, batch_shape, by_age, choice, require
from seimei.engine.greville import single_years
from seimei.engine.law_closure import law_hazard, poisson_conditions
from seimei.engine.life_table import LifeTable, life_table
from seimei.engine.old_ages import MortalityLaw, fit_law
from seimei.engine.rates import in_terms_of_counts
from seimei.errors import InputError
from seimei.text import tr

FIT_FROM, LATEST_START, OPEN_AGE = 80, 95, 110
FEW_DEATHS = 100
SEXES = ("female", "male")


@dataclass(frozen=True, eq=False)
class HmdTable(LifeTable):
    """A life table of shape (..., 111). From `law_from` on there is one value for each table."""

    PER_TABLE = ("law_from", "a", "b", "level_condition", "slope_condition")

    law_from: Floats
    """The protocol's Y."""
    a: Floats
    """As in `fit_law`, the odds of μ are a exp(b x). The protocol's own a is this × exp(80 b)."""
    b: Floats
    level_condition: Floats
    """This and the next are those of `poisson_conditions`."""
    slope_condition: Floats


def hmd_table(
    ages: ArrayLike,
    deaths: ArrayLike,
    population: ArrayLike,
    sex: str,
    other_sex_deaths: ArrayLike,
    *,
    fit: MortalityLaw | None = None,
    last_width: float | None = None,
) -> HmdTable:
    """From deaths and exposures of shape (..., 111), for the ages 0 to 109 and 110+.

    Kannisto's law is fitted to all ages from 80 by maximising Σ (D ln μ − P μ), with μ at x + ½. It
    replaces m from Y, the first age from 80 at which either sex has 100 deaths or fewer, and at most 95.
    nax is ½, but Andreev and Kingkade's at age 0. A given `fit` replaces the fitted law.
    """
    lower, sex = single_years(ages, last_width), choice(sex, "sex", SEXES)
    cause = tr("the protocol needs the single ages 0 to 109, and 110+.")
    require((lower[0], lower[-1]) == (0, OPEN_AGE) and last_width != 1, "ages", cause)
    counts = {"deaths": deaths, "population": population, "other_sex_deaths": other_sex_deaths}
    checked = {name: by_age(values, name, lower.size) for name, values in counts.items()}
    batch_shape(**{name: values.shape for name, values in checked.items()})
    died, exposed, others = np.broadcast_arrays(*checked.values())
    thin = (lower >= FIT_FROM) & (np.minimum(died, others) <= FEW_DEATHS)
    modelled = np.logical_or.accumulate(thin | (lower >= LATEST_START), axis=-1)
    cause = tr("nobody lives here, so there is no rate. Pool more years.")
    require((exposed > 0) | modelled, "population", cause)
    raw, old, midpoints = ratio(died, exposed), slice(FIT_FROM, None), lower + 0.5
    try:
        fit = fit or fit_law(lower, raw, "kannisto", FIT_FROM, population=exposed, last_width=1)
        rates = np.where(modelled, law_hazard("kannisto", fit, midpoints), raw)
        table = life_table(lower, rates, nax="andreev-kingkade", sex=sex)
    except InputError as error:
        if error.argument == "mx":
            raise in_terms_of_counts(error) from None
        if error.argument == "nax":
            cause = tr("the death rate here gives q above 1. Check the counts.")
            raise InputError(cause, "deaths", error.position) from None
        cause = tr(
            "Kannisto's law cannot be fitted to the ages from 80. Check the counts, or pool more years."
        )
        raise InputError(cause, "deaths", kind="fit_does_not_converge") from None
    conditions = poisson_conditions("kannisto", fit, midpoints[old], died[..., old], exposed[..., old])
    return HmdTable(
        **vars(table),
        law_from=lower[modelled.argmax(axis=-1)],
        a=fit.a,
        b=fit.b,
        level_condition=conditions[..., 0],
        slope_condition=conditions[..., 1],
    )
