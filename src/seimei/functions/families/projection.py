"""PROJECT_ and STABLE_MOMENTUM: where today's population is going."""

from __future__ import annotations

from functools import partial
from typing import Any

from seimei.engine.arrays import require
from seimei.engine.momentum import momentum
from seimei.engine.projection import project_females, project_males
from seimei.errors import InputError
from seimei.functions import samples
from seimei.functions.cells import Rows, column, number, number_or
from seimei.functions.families.stable import FERTILITY, GIRL_SHARE, INPUT_RADIX, PERSON_YEARS, read_fertility
from seimei.functions.ranges import AgeRange, filled_length, line
from seimei.functions.registry import Example, declare
from seimei.text import tr

SOURCE = f"{samples.PRESTON}, chapter 6"


def _read(ages: AgeRange, girl_share: Any, fertility: Any = None, **ranges: Any) -> dict[str, Any]:
    """The engine's arguments."""
    given: dict[str, Any] = {"girl_share": number(girl_share, "girl_share"), "last_width": ages.last_width}
    if fertility is not None:
        given["fertility"] = read_fertility(ages, fertility)
    return given | {name: ages.numbers(value, name) for name, value in ranges.items() if value is not None}


def _females(births: bool, ages: Any, years: Any, **arguments: Any) -> Rows:
    axis = AgeRange(ages)
    with axis.locating():
        result = project_females(axis.lower, years=number(years, "years"), **_read(axis, **arguments))
    return column(result.births.tolist()) if births else axis.beside(result.population[-1], "females")


def _males(ages: Any, births: Any, **arguments: Any) -> Rows:
    axis, born = AgeRange(ages), _read_births(births)
    with axis.locating():
        result = project_males(axis.lower, births=born, **_read(axis, **arguments))
    return axis.beside(result.population[-1], "males")


def _read_births(births: Any) -> list[float]:
    cells, _ = line(births, "births")
    counts = []
    for step, cell in enumerate(cells[: filled_length(cells) or 1], 1):
        try:
            counts.append(number(cell, "births"))
            require(counts[-1] >= 0, "births", tr("{value} is negative."), counts[-1])
        except InputError as error:
            raise error.at(tr("step {step}", step=step)) from None
    return counts


def _momentum(ages: Any, input_radix: Any, **arguments: Any) -> float:
    axis, radix = AgeRange(ages), number_or(input_radix, "input_radix", None)
    with axis.locating():
        return float(momentum(axis.lower, input_radix=radix, **_read(axis, **arguments)).momentum)


_AGES = tr("Age groups of one width, from 0. The last is open")
_WOMEN = {
    "population": tr("Females at each age"),
    "fertility": FERTILITY,
    "person_years": PERSON_YEARS,
    "girl_share": GIRL_SHARE,
}
_MIGRATION = {
    "[migration]": tr("Net migrants at each age in one step: five years, for five-year groups. Default none")
}
_YEARS = tr("How many years ahead: a multiple of the width of an age group")
_FEMALES = {"ages": _AGES, **_WOMEN, "years": _YEARS, **_MIGRATION}
_PEOPLE = {
    "ages": column(["0-19", "20-39", "40-59", "60+"]),
    "population": column([1000, 900, 800, 400]),
    "person_years": column([19, 17.1, 15.39, 15.39]),
    "girl_share": 0.5,
}
_TWENTY_YEARS = _PEOPLE | {"fertility": column([0, 0.1, 0, 0]), "years": 20}
_CLOSED_FORM = "Closed form: 900 women at 20-39 have 1,800 births, and survival is 0.95, 0.9, 0.9 and 0.5"
_LATER = column([855, 900, 810, 600])

declare(
    "PROJECT_FEMALES",
    tr("Females at each age some years ahead, by the cohort-component method with constant rates."),
    SOURCE,
    _FEMALES,
    Example(_TWENTY_YEARS, _LATER, 1e-9, _CLOSED_FORM),
    partial(_females, False),
)
declare(
    "PROJECT_BIRTHS",
    tr("The births in each step of PROJECT_FEMALES, one step a row."),
    SOURCE,
    _FEMALES,
    Example(_TWENTY_YEARS, [[1800]], 1e-9, _CLOSED_FORM),
    partial(_females, True),
)
declare(
    "PROJECT_MALES",
    tr("Males at each age after the last step in births, by the cohort-component method."),
    SOURCE,
    {
        "ages": _AGES,
        "population": tr("Males at each age"),
        "births": tr("Births of both sexes in each step, from PROJECT_BIRTHS"),
        "person_years": tr("Person-years L(x) of the male life table"),
        "girl_share": tr("The share of births that are girls (about 0.488)"),
        **_MIGRATION,
    },
    Example(_PEOPLE | {"births": 1800}, _LATER, 1e-9, _CLOSED_FORM),
    _males,
)
declare(
    "STABLE_MOMENTUM",
    tr("Momentum: the final female population over today's, if fertility moved to replacement at once."),
    "Preston and Guillot (1997)",
    {"ages": tr("Every age from 0. The last group is open"), **_WOMEN, "[input_radix]": INPUT_RADIX},
    Example(
        # Western Asia, 1995-2000, with 0-14 as one group. 50+ is the rest of 87,176 women and of e(0) = 70.3.
        {
            "ages": column([0, *range(15, 50, 5), "50+"]),
            "population": column([32896, 8614, 7694, 6893, 6135, 5318, 4376, 3510, 11740]),
            "fertility": column([0, 0.043, 0.112, 0.112, 0.058, 0.029, 0.007, 0, 0]),
            "person_years": column([14.426, 4.773, 4.748, 4.716, 4.678, 4.631, 4.57, 4.483, 23.275]),
            "girl_share": 1,
        },
        1.61,
        0.005,
        f"{samples.PRESTON}, Box 7.3",
    ),
    _momentum,
)
