"""A graduated life table from deaths and population, in the steps of Japan's health ministry.

The graduation, the form of the old-age curve and the quartic reproduce its published tables. The crude
q and the fit of the curve are not confirmed against its program.
"""

from __future__ import annotations

from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from seimei.engine import childhood
from seimei.engine.adjust import ratio
from seimei.engine.arrays import (
    NEXT_TO_NOBODY,
    Floats,
    as_floats,
    batch_shape,
    by_age,
    choice,
    finite,
    require,
)
from seimei.engine.first_year import BANDS
from seimei.engine.greville import REACH, graduate, single_years
from seimei.engine.life_table import survivors
from seimei.engine.makeham import LEAST_AGES, MakehamCurve, fit_makeham
from seimei.engine.ministry_columns import LAST_AGES, MinistryColumns, ministry_columns
from seimei.engine.quartic import quartic
from seimei.engine.rates import checked_counts
from seimei.errors import InputError
from seimei.text import tr

CURVE_END = 130
"""The curve gives q through this age, so that T has the years lived beyond the last row."""
YOUNGEST, OLDEST = 60, 120
"""The range of the ages that a caller sets."""


@dataclass(frozen=True, eq=False)
class MinistryTable(MinistryColumns):
    """The table from age 0 to its last row, and the steps to it, which `to_frame` leaves out."""

    first_year: MinistryColumns | None
    crude_qx: Floats
    """From age 0 to the last age whose counts are used, as is `graduated_qx`."""
    graduated_qx: Floats
    fitted_ages: Floats
    crude_mu: Floats
    """At the fitted ages, as are the `weights`."""
    weights: Floats
    curve: MakehamCurve
    conditions: Floats
    """Those of `MakehamCurve.conditions`, of shape (..., 3)."""

    def columns(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(MinistryColumns)}


def ministry_table(
    ages: ArrayLike,
    deaths: ArrayLike,
    population: ArrayLike,
    variant: str,
    law_from: float,
    fit_from: float,
    fit_to: float,
    last_age: float | None = None,
    *,
    infant_qx: ArrayLike | None = None,
    sex: str = "total",
    curve: MakehamCurve | None = None,
    last_width: float | None = None,
) -> MinistryTable:
    """The `complete`, `abridged` or `prefectural` table, from counts of shape (..., single ages).

    Crude q′ = m/(1 + m/2) is graduated. The quartic gives its μ at `fit_from` to `fit_to`, to which a
    Gompertz-Makeham curve is fitted with weights D/(q′² (1 − q′)). The curve gives q from `law_from`,
    which is also its origin. A given `curve` replaces the fit.

    `infant_qx` is the q of `first_year`, of shape (..., 8), or q(0) as one number or (..., 1).
    Without it, q(0) comes from m(0) by Andreev and Kingkade's rule for the `sex`.
    """
    variant, sex = choice(variant, "variant", LAST_AGES), choice(sex, "sex", childhood.SEXES)
    start, first = _whole_age(law_from, "law_from"), _whole_age(fit_from, "fit_from")
    last = _whole_age(fit_to, "fit_to", least=first + LEAST_AGES - 1)
    last_row = _whole_age(LAST_AGES[variant] if last_age is None else last_age, "last_age")
    lower = single_years(ages, last_width)
    require(lower[0] == 0, "ages", tr("the table must start at age 0."))
    # μ at the last fitted age needs the graduated q of the age after it.
    needed = max(last + 1, start - 1) + REACH
    cause = tr("these ages need counts by single years through age {needed}. Choose younger ages.")
    closed = lower.size if last_width == 1 else lower.size - 1
    require(needed < closed, "fit_to" if last + 2 >= start else "law_from", cause, needed=needed)
    died, exposed = (counts[..., : needed + 1] for counts in checked_counts(deaths, population, lower.size))
    crude = _crude_qx(died, exposed, sex)
    infant = crude[..., :1] if infant_qx is None else _given_infant_qx(infant_qx, crude.shape[:-1])

    fitted = slice(first, last + 1)
    weights = ratio(died, crude**2 * (1 - crude))[..., fitted]
    try:
        graduated = graduate(lower[: needed + 1], crude)
        mu = quartic(lower[: last + 3], survivors(graduated[..., : last + 3], 1)).mu[..., fitted]
        curve = curve or fit_makeham(lower[fitted], mu, start, weights)
    except InputError as error:
        if error.argument == "mu":
            raise error.at(None, "fit_from", ()) from None
        raise error.at(None, "deaths") from None
    by_law = np.broadcast_to(
        curve.qx(np.arange(start, CURVE_END + 1)), (*mu.shape[:-1], CURVE_END + 1 - start)
    )
    later = np.concatenate([graduated[..., 1:start], by_law], axis=-1)
    cause = tr("the curve gives no credible q between this age and the end of life. Fit other ages.")
    credible = (by_law > 0).all(axis=-1) & (later[..., :last_row] < 1).all(axis=-1)
    require(
        credible & ((1 - later[..., last_row - 1 :]).prod(axis=-1) < 10 * NEXT_TO_NOBODY), "law_from", cause
    )
    years, bands = ministry_columns(infant, later, variant, last_row, sex)
    return MinistryTable(
        **vars(years),
        first_year=bands,
        crude_qx=crude,
        graduated_qx=graduated,
        fitted_ages=lower[fitted],
        crude_mu=mu,
        weights=weights,
        curve=curve,
        conditions=curve.conditions(lower[fitted], mu, weights),
    )


def _whole_age(age: float, argument: str, least: int = YOUNGEST) -> int:
    value = finite(age, argument)
    cause = tr("give one whole age from {least} to {most}.")
    require(
        value.ndim == 0 and float(value) in range(least, OLDEST + 1),
        argument,
        cause,
        least=least,
        most=OLDEST,
    )
    return int(value)


def _crude_qx(died: Floats, exposed: Floats, sex: str) -> Floats:
    require(exposed > 0, "population", tr("nobody lives here, so there is no rate. Fit younger ages."))
    m = died / exposed
    a = np.full(m.shape, 0.5)
    a[..., 0] = childhood.years_lived(childhood.ANDREEV_KINGKADE, m[..., 0], "mx", sex)
    cause = tr("a death rate of {value} gives q of 1 or more. Check the counts, or fit younger ages.")
    require(a * m < 1, "deaths", cause, m)
    return np.asarray(m / (1 + (1 - a) * m))


def _given_infant_qx(infant_qx: ArrayLike, tables: tuple[int, ...]) -> Floats:
    q = np.atleast_1d(as_floats(infant_qx, "infant_qx"))
    cause = tr("give q(0) alone, or q for each of the 8 bands of the first year.")
    require(q.shape[-1] in (1, BANDS), "infant_qx", cause)
    q = by_age(q, "infant_qx", q.shape[-1], most=0.5)
    fits = batch_shape(infant_qx=q.shape[:-1], deaths=tables) == tables
    require(fits, "infant_qx", tr("it has more tables than the counts have."))
    return np.broadcast_to(q, (*tables, q.shape[-1]))
