"""AGE_WHIPPLE and AGE_MYERS: heaping in reported ages."""

from __future__ import annotations

from typing import Any

from seimei.engine.heaping import MYERS_AGES, myers_index, whipple_index
from seimei.functions.cells import column, number_or
from seimei.functions.ranges import AgeRange
from seimei.functions.registry import Example, declare
from seimei.text import tr


def _whipple(ages: Any, population: Any) -> float:
    axis = AgeRange(ages)
    with axis.locating():
        people = axis.numbers(population, "population")
        return float(whipple_index(axis.lower, people, last_width=axis.last_width))


def _myers(ages: Any, population: Any, first_age: Any, last_age: Any) -> float:
    axis = AgeRange(ages)
    span = number_or(first_age, "first_age", MYERS_AGES[0]), number_or(last_age, "last_age", MYERS_AGES[1])
    with axis.locating():
        people = axis.numbers(population, "population")
        return float(myers_index(axis.lower, people, *span, last_width=axis.last_width))


def _heaped(first: int, last: int) -> dict[str, Any]:
    ages = range(first, last + 1)
    return {"ages": column(ages), "population": column(100 if age % 5 else 200 for age in ages)}


_COUNTS = {"ages": tr("Single ages"), "population": tr("The number of people at each age")}
_TWICE = "Closed form: with twice as many at ages that end in 0 or 5"

declare(
    "AGE_WHIPPLE",
    tr("Whipple's index at ages 23 to 62: 100 if ages do not heap on 0 and 5, and at most 500."),
    "Siegel and Swanson (2004), chapter 7",
    _COUNTS,
    Example(_heaped(23, 62), 500 / 3, 1e-9, f"{_TWICE}, those ages hold a third"),
    _whipple,
)
declare(
    "AGE_MYERS",
    tr("Myers' blended index: 0 if no final digit of age is preferred, and at most 90."),
    "Myers (1940)",
    _COUNTS
    | {
        "[first_age]": tr("The first age counted. Default 10"),
        "[last_age]": tr(
            "The last age of the first count. Default 89. Single ages must go on for 9 more years"
        ),
    },
    Example(_heaped(10, 38) | {"last_age": 29}, 40 / 3, 1e-9, f"{_TWICE}, each of the two holds a sixth"),
    _myers,
)
