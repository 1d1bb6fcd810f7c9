"""MARITAL_: the steps of a life table by marital status."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np

from seimei.engine.arrays import RADIX
from seimei.engine.marital_status import (
    compare_with_reference,
    corrected_qx,
    registered_population,
    status_table,
)
from seimei.functions.cells import Answer, Rows, column, number, number_or
from seimei.functions.ranges import AgeRange
from seimei.functions.registry import Example, declare
from seimei.functions.samples import KONO
from seimei.text import tr

_AGES = tr("Lower bounds or labels (20-24, 85+)")
_QX = tr("Probabilities of dying by the skeleton method")
_GROUPS = column(["70-74", "75-79", "80+"])
_TABLE_COLUMNS = ("qx", "lx", "dx", "nLx", "Tx", "ex")


def _registered(ages: Any, married: Any, never_married: Any, ratio: Any) -> Rows:
    groups = AgeRange(ages)
    with groups.locating():
        moved = registered_population(
            groups.lower,
            groups.numbers(married, "married"),
            groups.numbers(never_married, "never_married"),
            groups.numbers(ratio, "ratio"),
        )
    return groups.columns({"married": moved.married, "never_married": moved.never_married})


def _compare(name: str, ages: Any, qx: Any, reference: Any) -> Answer:
    groups = AgeRange(ages)
    with groups.locating():
        found = compare_with_reference(
            groups.lower, groups.numbers(qx, "qx"), groups.numbers(reference, "reference")
        )
    return float(found.distance) if name == "distance" else groups.beside(found.factors, "factor")


def _corrected(ages: Any, qx: Any, factors: Any) -> Rows:
    groups = AgeRange(ages)
    with groups.locating():
        q = corrected_qx(groups.lower, groups.numbers(qx, "qx"), groups.numbers(factors, "factors"))
    return groups.beside(q, "qx")


def _table(name: str | None, ages: Any, qx: Any, last_ex: Any, radix: Any) -> Rows:
    groups = AgeRange(ages)
    q = groups.numbers(qx, "qx", 1, may_be_blank=np.arange(len(groups)) == len(groups) - 1)
    with groups.locating():
        table = status_table(groups.lower, q, number(last_ex, "last_ex"), number_or(radix, "radix", RADIX))
    if name is None:
        return groups.table({name: getattr(table, name) for name in _TABLE_COLUMNS})
    return groups.beside(getattr(table, name), name)


declare(
    "MARITAL_REGISTERED",
    tr("A census's de facto population by registered status. Columns: married, never married."),
    KONO,
    {
        "ages": _AGES,
        "married": tr("The married in the census"),
        "never_married": tr("The never married in the census"),
        "ratio": tr("The share of the married whose marriage is registered"),
    },
    Example(
        {
            "ages": column(["20-24", "25-34", "35+"]),
            "married": column([1000, 4000, 9000]),
            "never_married": column([5000, 2000, 500]),
            "ratio": column([0.9, 0.95, 1]),
        },
        [[900, 5100], [3800, 2200], [9000, 500]],
        1e-9,
        "Closed form: 10% of 1,000 and 5% of 4,000 join the never married",
    ),
    _registered,
)
for _suffix, _meaning, _expected, _form in (
    ("DISTANCE", tr("The chi-square distance from a reference table."), 0.003, "0.01²/0.1 + 0.02²/0.2"),
    (
        "FACTOR",
        tr("Correction factors k: q over a reference table's q."),
        column([1.1, 0.9, 1]),
        "0.11/0.1 and 0.18/0.2",
    ),
):
    declare(
        f"MARITAL_{_suffix}",
        _meaning,
        KONO,
        {"ages": _AGES, "qx": _QX, "reference": tr("q of the reference table")},
        Example(
            {"ages": _GROUPS, "qx": column([0.11, 0.18, 1]), "reference": column([0.1, 0.2, 1])},
            _expected,
            1e-12,
            f"Closed form: {_form}",
        ),
        partial(_compare, _suffix.lower()),
    )
declare(
    "MARITAL_CORRECTED",
    tr("Probabilities of dying, divided by the correction factors."),
    KONO,
    {"ages": _AGES, "qx": _QX, "factors": tr("The factors of MARITAL_FACTOR")},
    Example(
        {"ages": _GROUPS, "qx": column([0.22, 0.27, 1]), "factors": column([1.1, 0.9, 1])},
        column([0.2, 0.3, 1]),
        1e-12,
        "Closed form: 0.22/1.1 and 0.27/0.9",
    ),
    _corrected,
)

# Married men, from age 96. The paper rounds l at each step.
_TOP_AGES, _TOP_LX, _TOP_EX = range(96, 101), [291, 144, 64, 24, 8], [1.31, 1.14, 0.94, 0.67, None]
for _name, _meaning, _printed, _tolerance in (
    ("lx", tr("Survivors l(x)"), column(_TOP_LX), 0.5),
    ("ex", tr("Life expectancy e(x)"), column(_TOP_EX), 0.015),
    (
        None,
        tr("The whole table, under a header row,"),
        [["age", *_TABLE_COLUMNS], *([x, *[None] * 5, e] for x, e in zip(_TOP_AGES, _TOP_EX, strict=True))],
        0.015,
    ),
):
    declare(
        f"MARITAL_{(_name or 'table').upper()}",
        tr("{meaning} from single-year q, up to a top age.", meaning=_meaning),
        f"{KONO}, Table 2",
        {
            "ages": tr("Single years of age. The last is the top age"),
            "qx": tr("q at each age. That of the top age is unused"),
            "last_ex": tr("Life expectancy at the top age: 0 to count no years beyond it, as Kono does"),
            "[radix]": tr("Survivors at the first age. Default 100,000"),
        },
        Example(
            {
                "ages": column(_TOP_AGES),
                "qx": column([0.50518, 0.55859, 0.61751, 0.68247, None]),
                "last_ex": 0,
                "radix": 291,
            },
            _printed,
            _tolerance,
            f"{KONO}, Table 2B: married men",
        ),
        partial(_table, _name),
    )
