"""OLDAGE_: the laws of Kannisto and Gompertz."""

from __future__ import annotations

from typing import Any

import numpy as np

from seimei.engine.intervals import OPEN, intervals
from seimei.engine.law_closure import close_by_law
from seimei.engine.old_ages import LAST_AGE, LAWS, extend_rates, fit_law
from seimei.functions.cells import Rows, column, number, number_or, word
from seimei.functions.families.life_tables import AGES
from seimei.functions.families.regrouping import new_table
from seimei.functions.ranges import AgeRange
from seimei.functions.registry import Example, declare
from seimei.text import tr

SOURCE = "Thatcher, Kannisto and Vaupel (1998)"


def _read(ages: AgeRange, mx: Any, law: Any, fit_from: Any, fit_to: Any, population: Any) -> dict[str, Any]:
    """The engine's arguments. Cells above the fitted ages play no part, so they may be blank."""
    last = number_or(fit_to, "fit_to", None)
    unused = ages.lower > (OPEN if last is None else last)
    unused[-1] |= ages.last_width in (None, OPEN)
    return {
        "ages": ages.lower,
        "mx": ages.numbers(mx, "mx", may_be_blank=unused),
        "law": word(law, "law", LAWS),
        "fit_from": number(fit_from, "fit_from"),
        "fit_to": last,
        "population": None if population is None else ages.numbers(population, "population", 0, unused),
        "last_width": ages.last_width,
    }


def _fit(ages: Any, **arguments: Any) -> Rows:
    axis = AgeRange(ages)
    with axis.locating():
        fit = fit_law(**_read(axis, **arguments))
    return [[float(fit.a), float(fit.b)]]


def _extended(ages: Any, last_age: Any, **arguments: Any) -> Rows:
    axis = AgeRange(ages)
    with axis.locating():
        rates = extend_rates(**_read(axis, **arguments), last_age=number_or(last_age, "last_age", LAST_AGE))
    return new_table(*intervals(rates.ages, OPEN), {"mx": rates.mx})


def _closed(ages: Any, **arguments: Any) -> Rows:
    axis = AgeRange(ages)
    with axis.locating():
        given = _read(axis, **arguments)
        # Unlike a fit, the table needs the rate of every closed group.
        axis.numbers(arguments["mx"], "mx", may_be_blank=axis.lower == axis.lower[-1])
        return axis.beside(close_by_law(**given).ex, "ex")


_FIT = {
    "ages": AGES,
    "mx": tr("Death rates at each age"),
    "law": tr("kannisto or gompertz"),
    "fit_from": tr("The first age to fit, such as 80"),
    "[fit_to]": tr("The last age to fit. Default: the last closed group"),
}
_POPULATION = {
    "[population]": tr(
        "Person-years at each age. With them the fit is by Poisson likelihood, otherwise by least squares"
    )
}
_DOUBLING = {
    "ages": column(["80-84", "85-89", "90-94", "95+"]),
    "mx": column([0.05, 0.1, 0.2, 0.35]),
    "law": "gompertz",
    "fit_from": 80,
}
_CLOSED_FORM = "Closed form: rates that double every five years have b = ln 2 / 5"

declare(
    "OLDAGE_FIT",
    tr("a and b of a law of old-age mortality: a exp(b x) is the hazard (Gompertz) or its odds (Kannisto)."),
    SOURCE,
    _FIT | _POPULATION,
    Example(_DOUBLING, [[0.05 / 2**16.5, float(np.log(2)) / 5]], 1e-12, _CLOSED_FORM),
    _fit,
)
declare(
    "OLDAGE_MX",
    tr("Death rates, extended by a law above the fitted ages, with their ages and a header row."),
    SOURCE,
    _FIT | {"[last_age]": tr("Where the new open group starts. Default 110")} | _POPULATION,
    Example(
        _DOUBLING | {"last_age": 100},
        [["age", "mx"], ["80-84", 0.05], ["85-89", 0.1], ["90-94", 0.2], ["95-99", 0.4], ["100+", None]],
        1e-12,
        _CLOSED_FORM,
    ),
    _extended,
)
declare(
    "OLDAGE_EX",
    tr("Life expectancy at each age, where a law gives that of the open group in place of 1/m."),
    SOURCE,
    _FIT | _POPULATION,
    Example(
        _DOUBLING,
        column([None, None, None, 2.5668]),
        1e-4,
        "Closed form: e = exp(u) E1(u) / b, where u = μ(95)/b and E1 is the exponential integral",
    ),
    _closed,
)
