"""TEMPO_: mean lengths of life and total mortality rates, from a block of ages by years."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from seimei.engine.arrays import Floats
from seimei.engine.diagonals import BEFORE
from seimei.engine.mckendrick import mckendrick
from seimei.engine.tempo import (
    CONVERSIONS,
    MEASURES,
    PANELS,
    Tempo,
    annual_probabilities,
    tempo,
    tempo_from_deaths,
)
from seimei.functions.blocks import block, locating_block
from seimei.functions.cells import Rows, column, number_or, word
from seimei.functions.ranges import AgeRange
from seimei.functions.registry import Example, declare
from seimei.functions.series import YearRange
from seimei.text import tr

SOURCE = "Hirosima, Is life expectancy overestimated?"
YEARS = tr("The years, oldest first")
_PARTS = {"total": "r", "cohort": "c", "age": "a"}
_GIVEN: dict[str, Callable[..., Tempo]] = {"qx": tempo, "cohort_dx": tempo_from_deaths}
_MEASURES = {name.lower(): name for name in MEASURES}


def _tempo(ages: Any, years: YearRange, qx: Any, before: Any) -> Tempo:
    ages, heads = AgeRange(ages), years.groups.labels
    dates, q = years.dates(step=1), block(ages, qx, "qx", heads)
    with locating_block(ages, "qx", heads):
        return tempo(ages.lower, dates, q, word(before, "before", BEFORE), last_width=ages.last_width)


def _measure(ages: Any, years: Any, qx: Any, measure: Any, before: Any) -> Rows:
    dates, name = YearRange(years), _MEASURES[word(measure, "measure", _MEASURES)]
    return dates.beside(getattr(_tempo(ages, dates, qx, before), name), name)


def _table(ages: Any, years: Any, qx: Any, before: Any) -> Rows:
    dates = YearRange(years)
    result = _tempo(ages, dates, qx, before)
    return dates.table({name: getattr(result, name) for name in MEASURES})


def _by_year(ages: AgeRange, years: YearRange, values: Floats) -> Rows:
    return ages.columns(dict(zip(years.groups.labels, values, strict=True)))


def _panel(ages: Any, years: Any, values: Any, given: Any, panel: Any, before: Any) -> Rows:
    ages, years, kind = AgeRange(ages), YearRange(years), word(given, "given", _GIVEN)
    dates, numbers = years.dates(step=1), block(ages, values, "values", years.groups.labels)
    with locating_block(ages, "values", years.groups.labels, qx="values", cohort_dx="values"):
        rule = word(before, "before", BEFORE)
        result = _GIVEN[kind](ages.lower, dates, numbers, rule, last_width=ages.last_width)
    return _by_year(ages, years, getattr(result, word(panel, "panel", PANELS)))


def _probabilities(ages: Any, years: Any, mx: Any, method: Any, last_age: Any) -> Rows:
    ages, years, last = AgeRange(ages), YearRange(years), number_or(last_age, "last_age", None)
    years.dates()
    rates = block(ages, mx, "mx", years.groups.labels, gaps=last is not None)
    with locating_block(ages, "mx", years.groups.labels):
        rule = word(method, "method", CONVERSIONS)
        result = annual_probabilities(ages.lower, rates, rule, last, last_width=ages.last_width)
    return _by_year(ages, years, result.qx)


def _growth(ages: Any, years: Any, population: Any, part: Any) -> Rows:
    ages, years = AgeRange(ages), YearRange(years)
    dates = years.dates()
    counts = block(ages, population, "population", years.groups.labels)
    with locating_block(ages, "population", years.groups.labels):
        result = mckendrick(ages.lower, dates, counts, last_width=ages.last_width)
    return _by_year(ages, years, getattr(result, _PARTS[word(part, "part", _PARTS)]))


_SINGLE_AGES = tr("Single ages from 0. The last may be open: 100+")
_GRID = {
    "ages": _SINGLE_AGES,
    "years": YEARS,
    "qx": tr("Probabilities of dying, with ages down and years across. An open group counts as 1"),
}
BEFORE_HELP = tr(
    "Rates before the first year: unknown (default; years that need it are #N/A), or constant (as "
    "in the first year)"
)
_SIMULATION = {
    "ages": column(range(5)),
    "years": [[1982, 1983, 1984, 1985]],
    "qx": [[0.1] * 4, [1 / 3] * 4, [2 / 3, 0.5, 0.5, 0.5], [1, 1, 2 / 3, 2 / 3], [0, 0, 0, 1]],
    "before": "constant",
}
_TABLE_3 = f"{SOURCE}, Table 3"

declare(
    "TEMPO_CAL",
    tr(
        "M1 (CAL) at the start of each year: the sum of the surviving shares of all cohorts. A "
        "year whose cohorts are older than the data is #N/A, unless before is constant."
    ),
    f"{SOURCE}; Guillot (2003), Population Studies 57(1)",
    _GRID | {"[before]": BEFORE_HELP},
    Example(_SIMULATION, [[2.2, 2.2, 2.3, 2.4]], 1e-9, _TABLE_3),
    partial(_measure, measure="M1"),
)
declare(
    "TEMPO_MEASURE",
    tr("One of the mean lengths of life M1 to M3, or the total mortality rates T1 to T3, for each year."),
    SOURCE,
    _GRID
    | {
        "measure": tr("The measure to give, one of: {names}", names=", ".join(MEASURES)),
        "[before]": BEFORE_HELP,
    },
    Example(_SIMULATION | {"measure": "T2"}, [[1, 0.9, 0.9, 1]], 1e-9, _TABLE_3),
    _measure,
)
declare(
    "TEMPO_TABLE",
    tr("M1, M2, M3, T1, T2, T3, M1′ and 1 − M1′, one row a year under a header row."),
    SOURCE,
    _GRID | {"[before]": BEFORE_HELP},
    Example(
        _SIMULATION,
        [
            ["year", *MEASURES],
            [1982, 2.2, 2.2, None, None, 1, 1, 0, 1],
            [1983, 2.2, 2.17, None, None, 0.9, 1, 0.1, 0.9],
            [1984, 2.3, 2.17, None, None, 0.9, None, 0.1, 0.9],
            [1985, 2.4, 2.4, None, None, 1, 1, 0, 1],
        ],
        0.005,
        _TABLE_3,
    ),
    _table,
)
declare(
    "TEMPO_PANEL",
    tr("One table by age and year: the cohorts' survivors or deaths, q, or a column of the period tables."),
    SOURCE,
    {
        "ages": _SINGLE_AGES,
        "years": YEARS,
        "values": tr("The values, with ages down and years across"),
        "given": tr("qx (probabilities of dying) or cohort_dx (deaths as a share of the cohort's births)"),
        "panel": tr("The table to give, one of: {names}", names=", ".join(PANELS)),
        "[before]": BEFORE_HELP,
    },
    Example(
        {
            "ages": column(range(4)),
            "years": [[1980, 1981, 1982, 1983]],
            "values": [[0.1, 0, 0, 0], [0.3] * 4, [0.4, 0.4, 0.4, 0.3], [0.2] * 4],
            "given": "cohort_dx",
            "panel": "lx",
            "before": "constant",
        },
        [[1] * 4, [0.9, 0.9, 1, 1], [0.6, 0.6, 0.6, 0.7], [0.2] * 4],
        1e-9,
        f"{SOURCE}, Table 2",
    ),
    _panel,
)
declare(
    "TEMPO_QX",
    tr("Probabilities of dying from death rates by age and year. The last age gets q = 1."),
    "Preston, Heuveline and Guillot (2001), Demography, chapter 3",
    {
        "ages": _SINGLE_AGES,
        "years": YEARS,
        "mx": tr("Death rates, with ages down and years across"),
        "[method]": tr("constant (default): 1 − exp(−m). half: m / (1 + m/2)"),
        "[last_age]": tr(
            "The age that gets q = 1: by default the last, and at most the one after it. Rates "
            "from this age on may be blank"
        ),
    },
    Example(
        {"ages": column([0, 1, "2+"]), "years": [[2000, 2001]], "mx": [[0.1, 0.05], [0.2, 0.1], [0.9, 0.8]]},
        [[0.0951626, 0.0487706], [0.1812692, 0.0951626], [1, 1]],
        1e-7,
        "In closed form: 1 − exp(−m)",
    ),
    _probabilities,
)
declare(
    "TEMPO_GROWTH",
    tr("Each age group's growth rate over as many years as it is wide, or a part of McKendrick's r = c + a."),
    f"{SOURCE}, Appendix 1",
    {
        "ages": tr("Age groups of one width"),
        "years": YEARS,
        "population": tr("The population, with ages down and years across"),
        "part": tr(
            "total (r), cohort (c, the change in the cohort) or age (a, the difference between cohorts)"
        ),
    },
    Example(
        {
            "ages": column(["0-4", "5-9", "10-14"]),
            "years": [[2015, 2020]],
            "population": [[100, 110], [80, 90], [70, 76]],
            "part": "cohort",
        },
        [[-0.0210721, None], [-0.0102587, None], [None, None]],
        1e-7,
        "In closed form: ln(90/100) / 5 and ln(76/80) / 5",
    ),
    _growth,
)
