"""SULLIVAN_: years of life free of a condition."""

from __future__ import annotations

from functools import partial
from typing import Any

from seimei.engine.confidence import LEVEL
from seimei.engine.sullivan import sullivan
from seimei.functions.cells import Rows, column, number_or
from seimei.functions.families.life_tables import AGES
from seimei.functions.families.regrouping import PERSON_YEARS, SURVIVORS
from seimei.functions.families.small_areas import LEVEL_HELP
from seimei.functions.ranges import AgeRange
from seimei.functions.registry import Example, declare
from seimei.text import tr

SOURCE = "Sullivan (1971); Jagger, Cox, Le Roy and EHEMU (2007)"


def _expectancy(names: tuple[str, ...], ages: Any, level: Any = None, **ranges: Any) -> Rows:
    axis = AgeRange(ages)
    columns = {name: axis.numbers(value, name) for name, value in ranges.items() if value is not None}
    with axis.locating():
        result = sullivan(
            axis.lower, level=number_or(level, "level", LEVEL), last_width=axis.last_width, **columns
        )
    return axis.columns({name: getattr(result, name) for name in names})


_TABLE = {
    "ages": AGES,
    "prevalence": tr("The share of people with the condition at each age, from 0 to 1"),
    "person_years": PERSON_YEARS,
    "survivors": SURVIVORS,
}
_SURVEY = _TABLE | {"sample_size": tr("The number of people surveyed at each age")}
_DEATHS = {"[deaths]": tr("Deaths at each age. If given, the variance of the life table is added")}
# Belgian females, 2004, from age 75. L and l follow from the guide's counts, on a radix of 100,000.
_BELGIUM = {
    "ages": column(["75-79", "80-84", "85+"]),
    "prevalence": column([0.431, 0.431, 0.513]),
    "person_years": column([458733, 373597, 354247]),
    "survivors": column([100000, 83493, 65946]),
}
_SURVEYED = _BELGIUM | {"sample_size": column([310, 300, 647])}
_GUIDE = "Jagger, Cox, Le Roy and EHEMU (2007), example 4"
_EX, _SE = (6.46114, 4.61229, 2.61606), (0.18139, 0.15270, 0.10556)

declare(
    "SULLIVAN_EX",
    tr("Expected years free of the condition, by Sullivan's method."),
    SOURCE,
    _TABLE,
    Example(_BELGIUM, column(_EX), 1e-4, _GUIDE),
    partial(_expectancy, ("healthy_ex",)),
)
declare(
    "SULLIVAN_SE",
    tr("The standard error of SULLIVAN_EX."),
    SOURCE,
    _SURVEY | _DEATHS,
    Example(_SURVEYED, column(_SE), 1e-5, _GUIDE),
    partial(_expectancy, ("se",)),
)
declare(
    "SULLIVAN_CI",
    tr("Expected years free of the condition, with their lower and upper confidence limits."),
    SOURCE,
    _SURVEY | _DEATHS | {"[level]": LEVEL_HELP},
    Example(
        _SURVEYED,
        [[e, e - 1.96 * se, e + 1.96 * se] for e, se in zip(_EX, _SE, strict=True)],
        1e-4,
        f"e ± 1.96 SE, from {_GUIDE}",
    ),
    partial(_expectancy, ("healthy_ex", "lower", "upper")),
)
