"""SULLIVAN_CALIBRATED: an area's healthy life expectancy from counts, calibrated on the nation."""

from __future__ import annotations

from typing import Any

from seimei.engine.calibrated_health import calibrated_health
from seimei.engine.confidence import LEVEL
from seimei.functions.blocks import block
from seimei.functions.cells import Rows, column, number_or
from seimei.functions.families.life_tables import AGES, DEATHS, POPULATION
from seimei.functions.families.small_areas import LEVEL_HELP
from seimei.functions.ranges import AgeRange
from seimei.functions.registry import Example, declare
from seimei.text import tr

_REFERENCE = ("population", "deaths", "lx", "Tx")
_COLUMNS = ("healthy_ex", "lower", "upper", "unhealthy_ex", "ex")


def _expectancy(ages: Any, reference: Any, level: Any, **counts: Any) -> Rows:
    axis = AgeRange(ages)
    given: dict[str, Any] = {name: axis.numbers(value, name) for name, value in counts.items()}
    for name, values in zip(_REFERENCE, block(axis, reference, "reference", _REFERENCE), strict=True):
        given[f"reference_{name}"] = values
    with axis.locating():
        health = calibrated_health(
            axis.lower, level=number_or(level, "level", LEVEL), last_width=axis.last_width, **given
        )
    return axis.columns({name: getattr(health, name) for name in _COLUMNS})


declare(
    "SULLIVAN_CALIBRATED",
    tr(
        "Healthy years with their lower and upper limits, unhealthy years and life expectancy, from counts "
        "calibrated on the nation. Not confirmed against the official program."
    ),
    "Sullivan (1971); Chiang (1984)",
    {
        "ages": AGES,
        "deaths": DEATHS,
        "population": POPULATION,
        "unhealthy": tr("The numerator of the unhealthy share, such as those at care level 2 or above"),
        "sample_size": tr("The denominator of the unhealthy share"),
        "reference": tr("Four columns for the nation: population, deaths, and l and T of its life table"),
        "[level]": LEVEL_HELP,
    },
    Example(
        {
            "ages": column(["80-84", "85+"]),
            "deaths": column([119801, 159813]),
            "population": column([1700191, 1052072]),
            "unhealthy": column([20, 20]),
            "sample_size": column([100, 100]),
            "reference": [[1700191, 119801, 58934, 505129], [1052072, 159813, 41062, 253559]],
        },
        [[0.8 * e, None, None, 0.2 * e, e] for e in (505129 / 58934, 253559 / 41062)],
        1e-9,
        "Closed form: the counts of Japan's men in 2010 return T/l of the health ministry's table",
    ),
    _expectancy,
)
