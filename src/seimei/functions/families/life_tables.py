"""LT_ and SKELETON_: the columns of a life table, from rates or from counts."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from seimei.engine.arrays import RADIX, Floats
from seimei.engine.intervals import OPEN
from seimei.engine.life_table import GIVEN, LifeTable, life_table
from seimei.engine.nax import RULES
from seimei.engine.skeleton import skeleton
from seimei.functions import samples
from seimei.functions.cells import Rows, column, is_single, number, number_or, single, word
from seimei.functions.ranges import AgeRange
from seimei.functions.registry import Example, declare
from seimei.labels.numbers import number_or_none
from seimei.labels.sexes import parse_sex
from seimei.text import Text, tr

AGES = tr("Lower bounds or labels (0, 1-4, 85+). A bare last number is an open group")
DEATHS = tr("Deaths at each age")
POPULATION = tr("Mid-year population or person-years at each age")
NAX = tr(
    "Years lived by those who die: a range, or a rule ({names}). Default standard", names=", ".join(RULES)
)
_RADIX = tr("Survivors at the first age. Default 100,000")
_TABLE_COLUMNS = ("mx", "nax", "qx", "lx", "dx", "nLx", "Tx", "ex")
# Suffix: the column, its meaning, and how near the book's rounded nax brings its printed figures.
_OUTPUTS = {
    "LX": ("lx", tr("Survivors l(x)"), 1),
    "QX": ("qx", tr("Probabilities of dying q(x)"), 2e-5),
    "NLX": ("nLx", tr("Person-years L(x)"), 10),
    "EX": ("ex", tr("Life expectancy e(x)"), 1e-3),
    "TABLE": (None, tr("The whole life table, under a header row,"), 1e-3),
}


def by_closed_age(ages: AgeRange, value: Any, argument: str) -> Floats | float:
    """One number, or one for each age. An open group needs none."""
    if is_single(value) and len(ages) > 1:
        return number(value, argument)
    unused = np.zeros(len(ages), dtype=bool)
    unused[-1] = ages.last_width in (None, OPEN)
    return ages.numbers(value, argument, may_be_blank=unused)


def read_nax(ages: AgeRange, nax: Any) -> Floats | float | str:
    if nax is None or (is_single(nax) and number_or_none(single(nax, "nax")) is None):
        return word(nax, "nax", RULES)
    return by_closed_age(ages, nax, "nax")


def _needs_closing(ages: AgeRange, name: str | None) -> bool:
    """Whether a column depends on the years lived from the last age on."""
    return name in (None, "ex") or (name == "nLx" and ages.last_width in (None, OPEN))


def _answer(ages: AgeRange, table: LifeTable, name: str | None) -> Rows:
    if name is None:
        return ages.table({name: getattr(table, name) for name in _TABLE_COLUMNS})
    return ages.beside(getattr(table, name), name)


def _from_column(
    name: str | None, ages: Any, values: Any, given: Any, nax: Any, sex: Any, last_ex: Any, radix: Any
) -> Rows:
    ages = AgeRange(ages)
    source = word(given, "given", GIVEN)
    known: dict[str, Any] = {source: ages.numbers(values, "values")}
    with ages.locating(**{source: "values"}):
        table = life_table(
            ages.lower,
            **known,
            nax=read_nax(ages, nax),
            sex="total" if sex is None else parse_sex(single(sex, "sex")),
            last_ex=number_or(last_ex, "last_ex", None),
            radix=number_or(radix, "radix", RADIX),
            last_width=ages.last_width,
            expectancy=_needs_closing(ages, name),
        )
    return _answer(ages, table, name)


def _from_counts(
    name: str | None, ages: Any, deaths: Any, population: Any, separation: Any, radix: Any
) -> Rows:
    ages = AgeRange(ages)
    with ages.locating():
        table = skeleton(
            ages.lower,
            ages.numbers(deaths, "deaths"),
            ages.numbers(population, "population"),
            None if separation is None else by_closed_age(ages, separation, "separation"),
            number_or(radix, "radix", RADIX),
            last_width=ages.last_width,
            expectancy=_needs_closing(ages, name),
        )
    return _answer(ages, table, name)


def _expected(name: str | None) -> Rows:
    if name is not None:
        return column(samples.AUSTRIA_ANSWERS[name])
    printed = zip(
        samples.AUSTRIA_AGES, samples.AUSTRIA_ANSWERS["qx"], samples.AUSTRIA_ANSWERS["ex"], strict=True
    )
    return [
        ["age", *_TABLE_COLUMNS],
        *([age, None, None, q, None, None, None, None, e] for [age], q, e in printed),
    ]


def _declare_family(
    prefix: str,
    basis: Text,
    source: str,
    arguments: dict[str, Text],
    example: dict[str, Any],
    compute: Callable[..., Rows],
) -> None:
    for suffix, (name, meaning, tolerance) in _OUTPUTS.items():
        declare(
            f"{prefix}_{suffix}",
            tr("{column} {from_what}.", column=meaning, from_what=basis),
            source,
            arguments,
            Example(example, _expected(name), tolerance, samples.AUSTRIA),
            partial(compute, name),
        )


_declare_family(
    "LT",
    tr("from m, q, l or d"),
    f"{samples.PRESTON}, chapter 3",
    {
        "ages": AGES,
        "values": tr("m, q, l or d at each age"),
        "given": tr("What the values are: mx, qx, lx or dx"),
        "[nax]": NAX,
        "[sex]": tr("The sex for the rules under age 5: female, male or total (default)"),
        "[last_ex]": tr("e at the last age. 1/m with mx; otherwise required unless next to nobody is left"),
        "[radix]": _RADIX,
    },
    {
        "ages": samples.AUSTRIA_AGES,
        "values": column(samples.AUSTRIA_ANSWERS["qx"]),
        "given": "qx",
        "nax": samples.AUSTRIA_NAX,
        "last_ex": 5.247,
        "radix": samples.AUSTRIA_RADIX,
    },
    _from_column,
)
_declare_family(
    "SKELETON",
    tr("from deaths and population, by the skeleton method"),
    "Doering and Forbes (1939), as used in Kono's marriage life table for 1955",
    {
        "ages": AGES,
        "deaths": DEATHS,
        "population": POPULATION,
        "[separation]": tr(
            "Separation factor c: one number, or one for each age. Default 1/2, with the childhood "
            "rules under age 5 and a constant hazard where n·m is over 1"
        ),
        "[radix]": _RADIX,
    },
    {
        "ages": samples.AUSTRIA_AGES,
        "deaths": samples.AUSTRIA_DEATHS,
        "population": samples.AUSTRIA_POPULATION,
        "separation": column([0.5186, 0.5036, 0.4846, None]),
        "radix": samples.AUSTRIA_RADIX,
    },
    _from_counts,
)
