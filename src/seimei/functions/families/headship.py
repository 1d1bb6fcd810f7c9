"""HEADSHIP_: the household-head life table, or the working-life table."""

from __future__ import annotations

from typing import Any

from seimei.engine.headship import FLOWS, INDICATORS, Headship, headship
from seimei.engine.intervals import OPEN, intervals
from seimei.functions.cells import Rows, column, word
from seimei.functions.families.life_tables import AGES
from seimei.functions.ranges import AgeRange
from seimei.functions.registry import Example, declare
from seimei.text import tr

YOUNGEST_HEAD = 15
SOURCE = "Yamamoto, the household-head life table"
_TABLE_COLUMNS = ("h", "nLh", "Th", "h_prime", "nLh_prime", "Th_prime", "lh_prime", *INDICATORS, *FLOWS)


def _compute(ages: AgeRange, rates: Any, person_years: Any, survivors: Any) -> Headship:
    with ages.locating():
        lower, widths = intervals(ages.lower, OPEN)
        return headship(
            lower,
            ages.numbers(rates, "rates", may_be_blank=lower + widths <= YOUNGEST_HEAD),
            ages.numbers(person_years, "person_years"),
            ages.numbers(survivors, "survivors"),
            last_width=ages.last_width,
        )


def _expectancy(ages: Any, indicator: Any, **given: Any) -> Rows:
    groups, name = AgeRange(ages), word(indicator, "indicator", INDICATORS)
    return groups.beside(getattr(_compute(groups, **given), name), name)


def _flow(ages: Any, flow: Any, **given: Any) -> Rows:
    groups, name = AgeRange(ages), word(flow, "flow", FLOWS)
    return groups.beside(getattr(_compute(groups, **given), name), name)


def _table(ages: Any, **given: Any) -> Rows:
    groups = AgeRange(ages)
    table = _compute(groups, **given)
    return groups.table({name: getattr(table, name) for name in _TABLE_COLUMNS})


_ARGUMENTS = {
    "ages": AGES,
    "rates": tr("The share of each age who are heads, or in the labour force. Blank is allowed below 15"),
    "person_years": tr("Person-years L(x) of the life table; T(x) in the open group"),
    "survivors": tr("Survivors l(x) of the same life table"),
}
_MEN_1975 = {
    "ages": column(["70-74", "75-79", "80-84", "85+"]),
    "rates": column([0.67809, 0.53798, 0.41614, 0.31428]),
    "person_years": column([293514, 210252, 123132, 68444]),
    "survivors": column([65977, 50804, 33139, 16693]),
}
_DURAND = [5.83, 3.66, 2.20, 1.29]

declare(
    "HEADSHIP_EX",
    tr("Years to be lived as a head, by one of six indicators."),
    f"{SOURCE}, Table 1",
    _ARGUMENTS | {"indicator": tr("The paper's e1 to e6: {names}", names=", ".join(INDICATORS))},
    Example(_MEN_1975 | {"indicator": "durand"}, column(_DURAND), 0.005, f"{SOURCE}, Table 2"),
    _expectancy,
)
declare(
    "HEADSHIP_FLOW",
    tr(
        "Accessions to headship, and separations by death and retirement, from each group to the "
        "next. #N/A where the next group's width does not match."
    ),
    f"{SOURCE}, Tables 2 and 3",
    _ARGUMENTS | {"flow": tr("The column to give, one of: {names}", names=", ".join(FLOWS))},
    Example(
        _MEN_1975 | {"flow": "retirement_rate"},
        column([0.17249, 0.16729, None, None]),
        2e-5,
        f"{SOURCE}, Table 3",
    ),
    _flow,
)
declare(
    "HEADSHIP_TABLE",
    tr("The whole household-head life table under a header row, with the six indicators and the flows."),
    f"{SOURCE}, Tables 2 and 3",
    _ARGUMENTS,
    Example(
        _MEN_1975,
        [
            ["age", *_TABLE_COLUMNS],
            *([None, *(e if name == "durand" else None for name in _TABLE_COLUMNS)] for e in _DURAND),
        ],
        0.005,
        f"{SOURCE}, Table 2",
    ),
    _table,
)
