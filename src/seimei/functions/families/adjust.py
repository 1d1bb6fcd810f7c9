"""ADJUST_: census and registration counts made fit for a table."""

from __future__ import annotations

from typing import Any

from seimei.engine import adjust
from seimei.engine.age_split import single_years
from seimei.engine.late_registration import late_registration
from seimei.functions.blocks import block, locating_among, locating_block
from seimei.functions.cells import Rows, column, is_single, number, number_or
from seimei.functions.ranges import AgeRange
from seimei.functions.registry import Example, declare
from seimei.functions.samples import IKENOUE, KONO
from seimei.functions.series import YearRange
from seimei.text import tr

_AGES = tr("Lower bounds or labels (20-24, 85+)")
_GROUPS = column(["40-44", "45-49", "50+"])


def _mid_year(ages: Any, population: Any, growth: Any, months: Any) -> Rows:
    groups = AgeRange(ages)
    counts = groups.numbers(population, "population")
    rates = number(growth, "growth") if is_single(growth) else groups.numbers(growth, "growth")
    with groups.locating():
        moved = adjust.mid_year(groups.lower, counts, rates, number_or(months, "months", adjust.OCTOBER))
    return groups.beside(moved, "population")


def _unknown(ages: Any, **columns: Any) -> Rows:
    groups = AgeRange(ages)
    with groups.locating():
        shared = adjust.share_unknown(groups.lower, **{k: groups.numbers(v, k) for k, v in columns.items()})
    return groups.beside(shared, "count")


def _married(ages: Any, husbands: Any, wives: Any) -> Rows:
    groups = AgeRange(ages)
    with groups.locating():
        both = adjust.balance_married(
            groups.lower, groups.numbers(husbands, "husbands"), groups.numbers(wives, "wives")
        )
    return groups.columns({"husbands": both.husbands, "wives": both.wives})


def _late(ages: Any, events: Any, total: Any) -> Rows:
    groups = AgeRange(ages)
    with groups.locating():
        scaled = adjust.scale_to_total(groups.lower, groups.numbers(events, "events"), number(total, "total"))
    return groups.beside(scaled, "events")


def _late_total(delays: Any, years: Any, registered: Any) -> Rows:
    delays, dates = AgeRange(delays, "delays"), YearRange(years)
    counts = block(delays, registered, "registered", dates.groups.labels, gaps=True)
    with locating_block(delays, "registered", dates.groups.labels):
        eventual = late_registration(delays.lower, dates.lower, counts)
    return dates.beside(eventual.total, "total")


def _remarriage(ages: Any, **columns: Any) -> Rows:
    groups = AgeRange(ages)
    with groups.locating():
        split = adjust.split_remarriages(
            groups.lower, **{k: groups.numbers(v, k) for k, v in columns.items()}
        )
    return groups.columns({"widowed": split.widowed, "divorced": split.divorced})


def _remarriage_age(ages: Any, elapsed: Any, remarriages: Any) -> Rows:
    groups, elapsed = AgeRange(ages), AgeRange(elapsed, "elapsed")
    with elapsed.locating():
        years = single_years(elapsed.lower, "elapsed")
    heads = elapsed.groups.labels
    with locating_block(groups, "remarriages", heads):
        moved = adjust.age_at_remarriage(
            groups.lower, years, block(groups, remarriages, "remarriages", heads)
        )
    return groups.beside(moved, "remarriages")


def _widowed(ages: Any, death_ages: Any, deaths: Any, couples: Any) -> Rows:
    groups, dead = AgeRange(ages), AgeRange(death_ages, "death_ages")
    heads = dead.groups.labels
    pairs = block(groups, couples, "couples", heads)
    with locating_block(groups, "couples", heads), locating_among({"deaths": dead}):
        widowed = adjust.widowings(groups.lower, dead.numbers(deaths, "deaths"), pairs)
    return groups.beside(widowed, "widowings")


declare(
    "ADJUST_MID_YEAR",
    tr("A population of 1 October, carried back to mid-year."),
    IKENOUE,
    {
        "ages": _AGES,
        "population": tr("The population at each age on census day"),
        "growth": tr("Yearly growth, one rate or one an age: 0.01 is 1%"),
        "[months]": tr("Months from 1 July to census day, negative if it is earlier. Default 3"),
    },
    Example(
        {
            "ages": _GROUPS,
            "population": column([1010, 990, 500]),
            "growth": column([0.04060401, -0.03940399, 0]),
        },
        column([1000, 1000, 500]),
        1e-9,
        "Closed form: 1.01⁴ = 1.04060401 and 0.99⁴ = 0.96059601",
    ),
    _mid_year,
)
declare(
    "ADJUST_UNKNOWN",
    tr("One status's count, with the unknown shared out at each age."),
    IKENOUE,
    {
        "ages": _AGES,
        "counts": tr("The count in this status"),
        "known": tr("The sum of all the known statuses"),
        "total": tr("The total with the unknown, or the mid-year population"),
    },
    Example(
        {
            "ages": _GROUPS,
            "counts": column([30, 45, 10]),
            "known": column([90, 90, 50]),
            "total": column([99, 100, 50]),
        },
        column([33, 50, 10]),
        1e-9,
        "Closed form: a third of 99, half of 100 and a fifth of 50",
    ),
    _unknown,
)
declare(
    "ADJUST_MARRIED",
    tr("The married of each sex, scaled to the mean of the two totals. Columns: husbands, wives."),
    IKENOUE,
    {"ages": _AGES, "husbands": tr("Married men, at every age"), "wives": tr("Married women, at every age")},
    Example(
        {"ages": _GROUPS, "husbands": column([16, 24, 40]), "wives": column([30, 30, 60])},
        [[20, 25], [30, 25], [50, 50]],
        1e-9,
        "Closed form: totals of 80 and 120 both become 100",
    ),
    _married,
)
declare(
    "ADJUST_LATE",
    tr("Events by age, scaled up for late registration."),
    f"{IKENOUE}; {KONO}",
    {
        "ages": _AGES,
        "events": tr("The events registered so far, by age"),
        "total": tr("Their eventual total, as from ADJUST_LATE_TOTAL"),
    },
    Example(
        {"ages": _GROUPS, "events": column([40, 32, 8]), "total": 100},
        column([50, 40, 10]),
        1e-9,
        "Closed form: 80 events become 100",
    ),
    _late,
)
declare(
    "ADJUST_LATE_TOTAL",
    tr("Each year's eventual total of registrations, from the delays of earlier years."),
    f"{KONO}, by the chain ladder",
    {
        "delays": tr("Years of delay: 0, 1, 2, ..."),
        "years": tr("The calendar years in which the events happened"),
        "registered": tr(
            "Registrations by year and delay, with delays running as in that range. Blank where yet to come"
        ),
    },
    Example(
        {
            "delays": column([0, 1, 2]),
            "years": [[2018, 2019, 2020]],
            "registered": [[80, 160, 240], [15, 30, None], [5, None, None]],
        },
        [[100, 200, 300]],
        1e-9,
        "Closed form: each year, 80% are registered at once and 15% a year late",
    ),
    _late_total,
)
declare(
    "ADJUST_REMARRIAGE",
    tr("Remarriages, split by the status left. Columns: widowed, divorced."),
    IKENOUE,
    {
        "ages": _AGES,
        "remarriages": tr("All remarriages at each age"),
        "widowed": tr("Remarriages of the widowed, which give the shares"),
        "divorced": tr("Remarriages of the divorced, which give the shares"),
    },
    Example(
        {
            "ages": _GROUPS,
            "remarriages": column([100, 60, 40]),
            "widowed": column([5, 10, 15]),
            "divorced": column([45, 30, 15]),
        },
        [[10, 90], [15, 45], [20, 20]],
        1e-9,
        "Closed form: a tenth, a quarter and a half were widowed",
    ),
    _remarriage,
)
declare(
    "ADJUST_REMARRIAGE_AGE",
    tr("Remarriages by age at the time, from a table by age when the last marriage ended and years since."),
    IKENOUE,
    {
        "ages": tr("Ages when it ended. The answer has the same groups"),
        "elapsed": tr("Years since it ended: 0, 1, 2, ..."),
        "remarriages": tr("Remarriages beside ages, a column for each year"),
    },
    Example(
        {"ages": _GROUPS, "elapsed": [[0, 1]], "remarriages": [[10, 50], [20, 25], [5, 5]]},
        column([50, 50, 15]),
        1e-9,
        "Closed form: in one year, a fifth of a five-year group moves up",
    ),
    _remarriage_age,
)
declare(
    "ADJUST_WIDOWED",
    tr("Widowings by the survivor's age, from deaths of the married of the other sex."),
    IKENOUE,
    {
        "ages": tr("Ages of the survivors"),
        "death_ages": tr("Ages of those who died"),
        "deaths": tr("Deaths of the married at each of death_ages"),
        "couples": tr(
            "Beside ages, a column for each of death_ages: deaths whose survivor's age is known, "
            "or failing that a census's couples"
        ),
    },
    Example(
        {
            "ages": _GROUPS,
            "death_ages": [["40-49", "50+"]],
            "deaths": [[20, 100]],
            "couples": [[5, 5], [4, 10], [1, 35]],
        },
        column([20, 28, 72]),
        1e-9,
        "Closed form: each couple stands for two deaths",
    ),
    _widowed,
)
