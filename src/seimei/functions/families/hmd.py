"""HMD_TABLE: the period life table of the Human Mortality Database."""

from __future__ import annotations

from typing import Any

from seimei.engine.hmd_table import OPEN_AGE, hmd_table
from seimei.functions.cells import Rows, column, single
from seimei.functions.families.life_tables import DEATHS, POPULATION
from seimei.functions.families.regrouping import life_table_columns
from seimei.functions.ranges import AgeRange
from seimei.functions.registry import Example, declare
from seimei.labels.sexes import parse_sex
from seimei.text import tr


def _table(ages: Any, sex: Any, **counts: Any) -> Rows:
    axis = AgeRange(ages)
    read: dict[str, Any] = {name: axis.numbers(value, name) for name, value in counts.items()}
    with axis.locating():
        table = hmd_table(axis.lower, sex=parse_sex(single(sex, "sex")), last_width=axis.last_width, **read)
    return axis.table(life_table_columns(table))


_RATES = [1 / (1 + 2 ** ((100 - age) / 7)) for age in range(OPEN_AGE + 1)]
_DEATHS = column(round(10_000 * rate, 1) for rate in _RATES)

declare(
    "HMD_TABLE",
    tr("One sex's life table by the protocol of the Human Mortality Database, under a header row."),
    "Wilmoth and others, Methods Protocol for the Human Mortality Database, version 6",
    {
        "ages": tr("The single ages 0 to 109, and 110+"),
        "deaths": DEATHS,
        "population": POPULATION,
        "sex": tr("female or male"),
        "other_sex_deaths": tr("The other sex's deaths, since both sexes are smoothed from the same age"),
    },
    Example(
        {
            "ages": column(range(OPEN_AGE + 1)),
            "deaths": _DEATHS,
            "population": column([10_000] * len(_RATES)),
            "sex": "female",
            "other_sex_deaths": _DEATHS,
        },
        [["age", "mx", *[None] * 7], *([None, rate, *[None] * 7] for rate in _RATES)],
        1e-5,
        "Closed form: rates whose odds double every seven years follow Kannisto's law, and are kept",
    ),
    _table,
)
