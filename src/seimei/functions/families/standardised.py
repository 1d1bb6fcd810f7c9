"""STD_: age-standardised rates."""

from __future__ import annotations

from functools import partial
from typing import Any

from seimei.engine.arrays import require
from seimei.engine.confidence import LEVEL
from seimei.engine.standardisation import direct_rate, indirect_rate
from seimei.engine.standards import STANDARDS, standard_population
from seimei.functions.cells import Rows, column, is_single, number, number_or, word
from seimei.functions.families.life_tables import DEATHS, POPULATION
from seimei.functions.families.small_areas import LEVEL_HELP
from seimei.functions.ranges import AgeRange
from seimei.functions.registry import Example, declare
from seimei.text import tr


def _direct(ages: Any, deaths: Any, population: Any, standard: Any, level: Any) -> Rows:
    axis = AgeRange(ages)
    with axis.locating():
        result = direct_rate(
            axis.lower,
            axis.numbers(deaths, "deaths"),
            axis.numbers(population, "population"),
            word(standard, "standard", STANDARDS)
            if is_single(standard)
            else axis.numbers(standard, "standard"),
            number_or(level, "level", LEVEL),
            last_width=axis.last_width,
        )
    return [[float(result.rate), float(result.lower), float(result.upper)]]


def _indirect(names: tuple[str, ...], ages: Any, deaths: Any, level: Any, **ranges: Any) -> Rows:
    axis = AgeRange(ages)
    died = number(deaths, "deaths") if is_single(deaths) else axis.numbers(deaths, "deaths")
    if isinstance(died, float):
        require(died >= 0, "deaths", tr("{value} is negative."), died)
    columns = {name: axis.numbers(value, name) for name, value in ranges.items()}
    with axis.locating():
        result = indirect_rate(
            axis.lower, died, level=number_or(level, "level", LEVEL), last_width=axis.last_width, **columns
        )
    return [[float(getattr(result, name)) for name in names]]


def _population(ages: Any, standard: Any) -> Rows:
    axis, name = AgeRange(ages), word(standard, "standard", STANDARDS)
    with axis.locating():
        return axis.beside(standard_population(axis.lower, name, last_width=axis.last_width), name)


_AGES = tr("Lower bounds or labels (0-4, 85+). With a built-in standard, a last age under 85 must be a label")
_NAMES = ", ".join(STANDARDS)
_TWO_GROUPS = {"ages": column(["0-64", "65+"]), "deaths": column([20, 80])}
_BYAR = "Closed form: Byar's limits for 100 deaths are 81.362 and 121.628"

declare(
    "STD_DIRECT",
    tr(
        "The directly standardised rate a person-year, and its lower and upper limits. With under "
        "10 deaths the limits are #N/A."
    ),
    "Dobson, Kuulasmaa, Eberle and Scherer (1991)",
    {
        "ages": _AGES,
        "deaths": DEATHS,
        "population": POPULATION,
        "standard": tr(
            "The standard population: a range, or {names}. Groups finer than theirs are added up",
            names=_NAMES,
        ),
        "[level]": LEVEL_HELP,
    },
    Example(
        _TWO_GROUPS | {"population": column([8050, 1950]), "standard": "europe-2013"},
        [[0.01, 0.0081362, 0.0121628]],
        1e-7,
        f"{_BYAR}, and these 10,000 people have the standard's own ages",
    ),
    _direct,
)
declare(
    "STD_POPULATION",
    tr("A built-in standard population, summed into your age groups."),
    "; ".join(standard.source for standard in STANDARDS.values()),
    {"ages": _AGES, "standard": tr("The name of the standard, one of: {names}", names=_NAMES)},
    Example(
        {"ages": column(["0-14", "15-64", "65+"]), "standard": "europe-2013"},
        column([16_000, 64_500, 19_500]),
        0,
        STANDARDS["europe-2013"].source,
    ),
    _population,
)

_INDIRECT = {
    "ages": tr("Lower bounds or labels (0-4, 85+)"),
    "deaths": tr("Deaths in all, or at each age"),
    "population": POPULATION,
    "reference_deaths": tr("Deaths at each age in the reference population"),
    "reference_population": tr("The reference population at each age"),
    "[level]": LEVEL_HELP,
}
_COMPARED = _TWO_GROUPS | {
    "population": column([10_000, 1_000]),
    "reference_deaths": column([900, 4_000]),
    "reference_population": column([900_000, 100_000]),
}
_SMR = (2, 1.62724, 2.43256)
_BRESLOW = "Breslow and Day (1987), chapter 2"

declare(
    "STD_SMR",
    tr("The standardised mortality ratio, which is 1 for the reference, and its lower and upper limits."),
    _BRESLOW,
    _INDIRECT,
    Example(_COMPARED, [list(_SMR)], 1e-5, f"{_BYAR}, and 50 are expected"),
    partial(_indirect, ("smr", "smr_lower", "smr_upper")),
)
declare(
    "STD_INDIRECT",
    tr("The indirectly standardised rate a person-year, and its lower and upper limits."),
    _BRESLOW,
    _INDIRECT,
    Example(
        _COMPARED,
        [[0.0049 * ratio for ratio in _SMR]],
        1e-7,
        f"{_BYAR}; 50 are expected, and the reference's crude rate is 0.0049",
    ),
    partial(_indirect, ("rate", "lower", "upper")),
)
