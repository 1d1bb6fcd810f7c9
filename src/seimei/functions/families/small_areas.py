"""LT_CI and LT_FLAGS: how far a small area's life expectancy can be trusted."""

from __future__ import annotations

from typing import Any

from seimei.engine.confidence import LEVEL
from seimei.engine.life_table import NO_OPEN_DEATHS
from seimei.engine.rates import central_rates
from seimei.engine.small_areas import ExpectancyLimits, expectancy_limits
from seimei.errors import InputError
from seimei.functions.cells import Rows, column, number_or
from seimei.functions.families.life_tables import AGES, DEATHS, NAX, POPULATION, read_nax
from seimei.functions.ranges import AgeRange
from seimei.functions.registry import Example, declare
from seimei.text import tr

LEVEL_HELP = tr("The confidence level. Default 0.95")


def _limits(ages: AgeRange, deaths: Any, population: Any, level: Any, nax: Any) -> ExpectancyLimits:
    with ages.locating():
        return expectancy_limits(
            ages.lower,
            ages.numbers(deaths, "deaths"),
            ages.numbers(population, "population"),
            number_or(level, "level", LEVEL),
            read_nax(ages, nax),
            last_width=ages.last_width,
        )


def _interval(ages: Any, deaths: Any, population: Any, level: Any, nax: Any) -> Rows:
    axis = AgeRange(ages)
    limits = _limits(axis, deaths, population, level, nax)
    with axis.locating():
        # The engine only flags a table with no answer. A cell must say where the fault is.
        central_rates(axis.numbers(deaths, "deaths"), axis.numbers(population, "population"), len(axis))
        if limits.no_open_deaths:
            raise InputError(NO_OPEN_DEATHS, "deaths", (len(axis) - 1,))
    return axis.columns({"ex": limits.ex, "lower": limits.lower, "upper": limits.upper})


def _flags(ages: Any, deaths: Any, population: Any, level: Any, nax: Any) -> str:
    reasons = _limits(AgeRange(ages), deaths, population, level, nax).reasons()
    return "; ".join(reason.en for reason in reasons) or "OK"


_ARGUMENTS = {"ages": AGES, "deaths": DEATHS, "population": POPULATION, "[level]": LEVEL_HELP, "[nax]": NAX}
_OLD_AGES = column(["80-84", "85-89", "90+"])

declare(
    "LT_CI",
    tr("Life expectancy with Chiang's confidence limits. The columns are e(x), lower and upper."),
    "Chiang (1984); Silcocks, Jenner and Reza (2001)",
    _ARGUMENTS,
    Example(
        {
            "ages": _OLD_AGES,
            "deaths": column([1605, 1936, 1937]),
            "population": column([23306, 11936, 11936]),
            "nax": "half",
        },
        [[8.61885, 8.45113, 8.78656], [6.16394, 5.97836, 6.34953], [6.16211, 5.88768, 6.43653]],
        1e-5,
        "Public Health England, the test figures of PHEindicatormethods",
    ),
    _interval,
)
declare(
    "LT_FLAGS",
    tr(
        "Why a life table is too thin to trust, or OK: under 5,000 person-years, no deaths in the "
        "open group, limits over 20 years apart, or a group where nobody lives."
    ),
    "Eayres and Williams (2004)",
    _ARGUMENTS,
    Example(
        {"ages": _OLD_AGES, "deaths": column([16, 19, 0]), "population": column([233, 119, 12])},
        "under 5,000 person-years; no deaths in the open group",
        0,
        "364 person-years, and no deaths at 90+",
    ),
    _flags,
)
