"""A life table whose open group is closed by a law of old-age mortality, and the check of such a fit.

Thatcher, Kannisto and Vaupel (1998), The Force of Mortality at Ages 80 to 120.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from seimei.engine.arrays import Floats, by_age, choice
from seimei.engine.faults import LABEL_AS_OPEN
from seimei.engine.intervals import OPEN, intervals
from seimei.engine.life_table import LifeTable, life_table
from seimei.engine.old_ages import LAWS, MortalityLaw, extend_rates
from seimei.errors import InputError
from seimei.text import tr


def close_by_law(
    ages: ArrayLike,
    mx: ArrayLike,
    law: str,
    fit_from: float,
    fit_to: float | None = None,
    population: ArrayLike | None = None,
    *,
    nax: ArrayLike | str = "standard",
    sex: str = "total",
    last_width: float | None = None,
) -> LifeTable:
    """The life table of rates (..., ages), with e = ∫ exp(−∫ μ) under the law in its open group.

    The law is that of `fit_law`. Every closed group keeps its rate, and the open group's becomes 1/e.
    Where mortality is low, a law fitted below age 85 can overstate e by more than 1/m does.
    """
    lower, widths = intervals(ages, OPEN if last_width is None else last_width)
    if widths[-1] != OPEN:
        raise InputError(
            tr("only an open group can be closed."), "ages", (lower.size - 1,), remedies=[LABEL_AS_OPEN]
        )
    try:
        last = extend_rates(lower, mx, law, fit_from, fit_to, lower[-1], population).mx[..., -1]
    except InputError as error:
        if error.argument == "last_age":
            raise InputError(
                tr("fit through the last closed group, as the widths differ."), "fit_to"
            ) from None
        raise
    rates = np.broadcast_to(by_age(mx, "mx", lower.size), (*last.shape, lower.size)).copy()
    rates[..., -1] = last
    return life_table(lower, rates, nax=nax, sex=sex)


def law_hazard(law: str, fit: MortalityLaw, exact_ages: Floats) -> Floats:
    """μ under the law, of shape (..., ages)."""
    growth = np.expand_dims(fit.a, -1) * np.exp(np.expand_dims(fit.b, -1) * exact_ages)
    return growth if choice(law, "law", LAWS) == "gompertz" else growth / (1 + growth)


def poisson_conditions(
    law: str, fit: MortalityLaw, midpoints: Floats, deaths: Floats, exposure: Floats
) -> Floats:
    """The first-order conditions of the Poisson likelihood, of shape (..., 2). Each is 0 at the optimum.

    They are Σ (D − P μ) g / ΣD and Σ (D − P μ) g z / ΣD, where z is the age less the first midpoint,
    and g is 1 for Gompertz and 1 − μ for Kannisto. An age with no exposure adds nothing.
    """
    mu, counted = law_hazard(law, fit, midpoints), np.where(exposure > 0, deaths, 0)
    g = 1 if choice(law, "law", LAWS) == "gompertz" else 1 - mu
    misses = (counted - exposure * mu) * g / counted.sum(axis=-1, keepdims=True)
    return np.stack([misses.sum(axis=-1), misses @ (midpoints - midpoints[0])], axis=-1)
