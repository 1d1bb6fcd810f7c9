"""MARRIAGE_: the life table of marriages by duration, and the risks that go into it."""

from __future__ import annotations

from functools import partial
from typing import Any

from seimei.engine.arrays import RADIX
from seimei.engine.divorce import LAST_DURATION, divorce_risks
from seimei.engine.marriage import marriage_table, spouse_mortality
from seimei.errors import InputError
from seimei.functions.blocks import locating_among
from seimei.functions.cells import Rows, column, number, number_or
from seimei.functions.ranges import AgeRange
from seimei.functions.registry import Example, declare
from seimei.functions.samples import KONO
from seimei.functions.series import YearRange
from seimei.text import tr

_DURATIONS = tr("Single years of duration: 0, 1, 2, ...")
_TABLE_COLUMNS = ("qx", "lx", "sum_lx", "ex", "share_husband", "share_wife", "share_divorce")


def _table(name: str | None, durations: Any, q_husband: Any, q_wife: Any, divorce: Any, radix: Any) -> Rows:
    spans = AgeRange(durations, "durations")
    with spans.locating():
        if spans.last_width not in (None, 1):
            raise InputError(tr("give single years, the last one too."), "durations", (len(spans) - 1,))
        table = marriage_table(
            spans.lower,
            spans.numbers(q_husband, "q_husband"),
            spans.numbers(q_wife, "q_wife"),
            spans.numbers(divorce, "divorce"),
            number_or(radix, "radix", RADIX),
            expectancy=name != "lx",
        )
    if name is None:
        return spans.table({name: getattr(table, name) for name in _TABLE_COLUMNS})
    return spans.beside(getattr(table, name), name)


def _spouse(durations: Any, marriage_ages: Any, marriages: Any, ages: Any, qx: Any, last_ex: Any) -> Rows:
    spans, wed = AgeRange(durations, "durations"), AgeRange(marriage_ages, "marriage_ages")
    groups = AgeRange(ages)
    axes = {"durations": spans, "marriage_ages": wed, "marriages": wed, "ages": groups, "qx": groups}
    with locating_among(axes):
        risks = spouse_mortality(
            spans.lower,
            wed.lower,
            wed.numbers(marriages, "marriages"),
            groups.lower,
            groups.numbers(qx, "qx"),
            number_or(last_ex, "last_ex", None),
            last_marriage_width=wed.last_width,
            last_width=groups.last_width,
        )
    return spans.beside(risks.qx, "qx")


def _divorce(
    durations: Any, divorces: Any, years: Any, marriages: Any, year: Any, last_duration: Any, fit_from: Any
) -> Rows:
    spans, dates = AgeRange(durations, "durations"), YearRange(years)
    axes = {"durations": spans, "divorces": spans, "marriage_years": dates, "marriages": dates}
    with locating_among(axes, marriage_years="years"):
        risks = divorce_risks(
            spans.lower,
            spans.numbers(divorces, "divorces"),
            dates.lower,
            dates.numbers(marriages, "marriages"),
            number(year, "year"),
            number_or(last_duration, "last_duration", LAST_DURATION),
            number_or(fit_from, "fit_from", 0),
            last_width=spans.last_width,
        )
    return spans.beside(risks.divorce, "divorce")


# Half of the marriages end in the first year, a fifth of the rest in the second, and all in the third.
_ROWS = [
    [0, 0.5, 100_000, 190_000, 1.4, 0.45, 0.21, 0.34],
    [1, 0.2, 50_000, 90_000, 1.3, 0.7, 0.22, 0.08],
    [2, 1, 40_000, 40_000, 0.5, 0.75, 0.25, 0],
]
for _name, _meaning, _expected in (
    ("lx", tr("Marriages that last to each duration, l(t)."), [r[2:3] for r in _ROWS]),
    ("ex", tr("The years that a marriage has left, e(t)."), [r[4:5] for r in _ROWS]),
    (
        None,
        tr("The whole marriage life table, under a header row, with the shares that end by each cause."),
        [["duration", *_TABLE_COLUMNS], *_ROWS],
    ),
):
    declare(
        f"MARRIAGE_{(_name or 'table').upper()}",
        _meaning,
        f"{KONO}, equations 4 and 5",
        {
            "durations": _DURATIONS,
            "q_husband": tr("The husband's probability of dying, QH(t)"),
            "q_wife": tr("The wife's probability of dying, QW(t)"),
            "divorce": tr("The probability of divorce, D(t)"),
            "[radix]": tr("Marriages at the first duration. Default 100,000"),
        },
        Example(
            {
                "durations": column([0, 1, 2]),
                "q_husband": column([0.1, 0.1, 0.75]),
                "q_wife": column([0.1, 0.02, 0.25]),
                "divorce": column([0.3, 0.08, 0]),
            },
            _expected,
            1e-9,
            "Closed form: l = 100,000, 50,000 and 40,000, so e(0) = 0.5 + 0.4 + ½",
        ),
        partial(_table, _name),
    )
declare(
    "MARRIAGE_QX",
    tr("A husband's or wife's probability of dying by duration, QH(t) or QW(t), from ages at marriage."),
    KONO,
    {
        "durations": _DURATIONS,
        "marriage_ages": tr("Ages at marriage: lower bounds or labels"),
        "marriages": tr("Marriages at each of those ages"),
        "ages": tr("The single years of age of qx"),
        "qx": tr("q of the married. Younger and older ages take its first and last values"),
        "[last_ex]": tr("Life expectancy at the last age. Required where the last q is 1"),
    },
    Example(
        {
            "durations": column([0, 1, 2]),
            "marriage_ages": column([30, 31]),
            "marriages": column([100, 100]),
            "ages": column([30, 31, "32+"]),
            "qx": column([0.1, 0.2, 0.3]),
        },
        column([30 / 200, 42 / 170, 0.3]),
        1e-12,
        "Closed form: 10 + 20 of 200 die, then 18 + 24 of 170",
    ),
    _spouse,
)
declare(
    "MARRIAGE_DIVORCE",
    tr("The probability of divorce D(t) for each single year from 0, graduated, with a fitted tail."),
    f"{KONO}, steps a to d",
    {
        "durations": tr("Durations: lower bounds or labels (0-4, 20+)"),
        "divorces": tr("The year's divorces at each duration"),
        "years": tr("The calendar years of the marriages"),
        "marriages": tr("Marriages in each of those years"),
        "year": tr("The calendar year of the divorces"),
        "[last_duration]": tr("The last duration to return. Default 99"),
        "[fit_from]": tr("The first duration fitted. Default 0"),
    },
    Example(
        {
            "durations": column(["0-4", "5-9", "10-14", "15-19", "20-24"]),
            "divorces": column([50] * 5),
            "years": column(range(1996, 2021)),
            "marriages": column([1000] * 25),
            "year": 2020,
            "last_duration": 24,
        },
        column(1 / (100 - t) for t in range(25)),
        1e-12,
        "Closed form: 1 in 100 of the first marriages end each year, so D(t) = 1/(100 − t)",
    ),
    _divorce,
)
