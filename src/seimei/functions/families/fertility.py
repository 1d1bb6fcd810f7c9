"""FERTILITY_: birth rates by the mother's age, the total fertility rate and the mean age."""

from __future__ import annotations

from functools import partial
from typing import Any

from seimei.engine.arrays import Floats, require
from seimei.engine.confidence import LEVEL
from seimei.engine.intervals import intervals
from seimei.engine.period_fertility import (
    BirthRates,
    PeriodFertility,
    birth_rates,
    childbearing,
    fold_births,
    period_fertility,
)
from seimei.functions import samples
from seimei.functions.cells import Rows, column, number_or
from seimei.functions.families.small_areas import LEVEL_HELP
from seimei.functions.families.stable import AGES, FERTILITY, GIRL_SHARE, read_fertility
from seimei.functions.ranges import AgeRange
from seimei.functions.registry import Example, declare
from seimei.text import tr

SOURCE = f"{samples.PRESTON}, chapter 5"


def _summary(ages: AgeRange, fertility: Any, girl_share: Any = None) -> PeriodFertility:
    rates, share = read_fertility(ages, fertility), number_or(girl_share, "girl_share", None)
    with ages.locating():
        return period_fertility(ages.lower, rates, share, last_width=ages.last_width)


def _total(name: str, ages: Any, **arguments: Any) -> float:
    return float(getattr(_summary(AgeRange(ages), **arguments), name))


def _mean_age(ages: Any, fertility: Any) -> float:
    summary = _summary(AgeRange(ages), fertility)
    require(summary.tfr > 0, "fertility", tr("there are no births at any age, so there is no mean age."))
    return float(summary.mean_age)


def _table(ages: Any, fertility: Any) -> Rows:
    axis = AgeRange(ages)
    summary = _summary(axis, fertility)
    return axis.table({name: getattr(summary, name) for name in _TABLE_COLUMNS})


def _counts(ages: AgeRange, value: Any, argument: str) -> Floats:
    """Births or women. Outside the childbearing ages a blank is 0."""
    return ages.numbers(value, argument, may_be_blank=~childbearing(*intervals(ages.lower, ages.last_width)))


def _from_counts(ages: AgeRange, births: Any, population: Any, level: Any) -> BirthRates:
    with ages.locating():
        return birth_rates(
            ages.lower,
            _counts(ages, births, "births"),
            _counts(ages, population, "population"),
            level=number_or(level, "level", LEVEL),
            last_width=ages.last_width,
        )


def _rates(ages: Any, **arguments: Any) -> Rows:
    axis = AgeRange(ages)
    rates = _from_counts(axis, **arguments)
    return axis.columns({"fertility": rates.fertility, "lower": rates.lower, "upper": rates.upper})


def _interval(ages: Any, **arguments: Any) -> Rows:
    rates = _from_counts(AgeRange(ages), **arguments)
    return [[float(rates.tfr), float(rates.tfr_lower), float(rates.tfr_upper)]]


def _folded(ages: Any, births: Any) -> Rows:
    axis = AgeRange(ages)
    with axis.locating():
        folded = fold_births(axis.lower, _counts(axis, births, "births"), last_width=axis.last_width)
    return axis.beside(folded, "births")


_TABLE_COLUMNS = ("fertility", "contribution", "cumulative")
_RATES = {"ages": AGES, "fertility": FERTILITY}
_BIRTHS = {"ages": AGES, "births": tr("Births by the mother's age. Blank is allowed below 15 and from 50")}
_COUNTS = _BIRTHS | {"population": tr("Women, or woman-years, at each age"), "[level]": LEVEL_HELP}
_GROUPS = column(["15-24", "25-34", "35-44"])
_SCHEDULE = {"ages": _GROUPS, "fertility": column([0.02, 0.08, 0.02])}
_CLOSED_FORM = "Closed form: 0.2, 0.8 and 0.2 births a woman, at ages centred on 20, 30 and 40"
_TOWN = {"ages": _GROUPS, "births": column([10, 80, 10]), "population": column([1000, 1000, 1000])}
_POISSON = "Tables of the Poisson distribution: the 95% limits of 100 are 81.36 and 121.63"

declare(
    "FERTILITY_TFR",
    tr("The total fertility rate: the sum of the rates, each times the width of its age group."),
    SOURCE,
    _RATES,
    Example(_SCHEDULE, 1.2, 1e-12, _CLOSED_FORM),
    partial(_total, "tfr"),
)
declare(
    "FERTILITY_MEAN_AGE",
    tr("The mean age at birth, weighted by the rates and not by the numbers of births."),
    SOURCE,
    _RATES,
    Example(_SCHEDULE, 30, 1e-12, _CLOSED_FORM),
    _mean_age,
)
declare(
    "FERTILITY_TABLE",
    tr("Each age's birth rate, its part of the TFR, and the running sum, under a header row."),
    SOURCE,
    _RATES,
    Example(
        _SCHEDULE,
        [
            ["age", *_TABLE_COLUMNS],
            ["15-24", 0.02, 0.2, 0.2],
            ["25-34", 0.08, 0.8, 1],
            ["35-44", 0.02, 0.2, 1.2],
        ],
        1e-12,
        _CLOSED_FORM,
    ),
    _table,
)
declare(
    "FERTILITY_GRR",
    tr("The gross reproduction rate: the TFR times the share of births that are girls."),
    SOURCE,
    _RATES | {"girl_share": GIRL_SHARE},
    Example(_SCHEDULE | {"girl_share": 0.488}, 0.5856, 1e-12, _CLOSED_FORM),
    partial(_total, "grr"),
)
declare(
    "FERTILITY_RATES",
    tr("Birth rates from births and women, with Poisson limits. The columns are rate, lower and upper."),
    SOURCE,
    _COUNTS,
    Example(
        _TOWN,
        [[0.01, 0.0048, 0.01839], [0.08, None, None], [0.01, 0.0048, 0.01839]],
        2e-5,
        "Tables of the Poisson distribution: the 95% limits of 10 are 4.80 and 18.39",
    ),
    _rates,
)
declare(
    "FERTILITY_CI",
    tr("A row of the TFR and its lower and upper limits, from counts. The limits need ten births."),
    "Dobson, Kuulasmaa, Eberle and Scherer (1991)",
    _COUNTS,
    Example(_TOWN, [[1, 0.8136, 1.2163]], 1e-4, _POISSON),
    _interval,
)
declare(
    "FERTILITY_FOLD",
    tr("Births by age, with those under 15 and from 50 moved to the nearest group between 15 and 49."),
    "The usual treatment where rates are for ages 15 to 49",
    _BIRTHS,
    Example(
        {"ages": column(["0-14", "15-29", "30-49", "50+"]), "births": column([2, 300, 500, 1])},
        column([0, 302, 501, 0]),
        0,
        "Closed form: 2 + 300 and 500 + 1",
    ),
    _folded,
)
