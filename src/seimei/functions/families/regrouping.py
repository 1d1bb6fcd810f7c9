"""LT_ABRIDGE, LT_SINGLE, LT_MEDIAN and LT_MODE: what follows from a finished life table."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import fields
from functools import partial
from typing import Any

from seimei.engine.abridging import abridge, single_ages
from seimei.engine.age_at_death import median_age, modal_age
from seimei.engine.arrays import Floats
from seimei.engine.life_table import LifeTable
from seimei.errors import InputError
from seimei.functions import samples
from seimei.functions.cells import Rows, column
from seimei.functions.families.life_tables import AGES
from seimei.functions.ranges import AgeRange
from seimei.functions.registry import Example, declare
from seimei.labels.ages import age_label
from seimei.text import tr

PERSON_YEARS = tr("Person-years L(x) of the life table")
SURVIVORS = tr("Survivors l(x) of the life table")


def life_table_columns(table: LifeTable) -> dict[str, Floats]:
    """The columns of LT_TABLE."""
    return {field.name: getattr(table, field.name) for field in fields(LifeTable)[2:]}


def new_table(lower: Floats, widths: Floats, columns: dict[str, Floats]) -> Rows:
    """Columns on other ages than those that came in, with their labels, under a header row."""
    return AgeRange(column(map(age_label, lower.tolist(), widths.tolist()))).table(columns)


def _abridged(ages: Any, person_years: Any, survivors: Any, new_ages: Any) -> Rows:
    axis, wanted = AgeRange(ages), None if new_ages is None else AgeRange(new_ages, "new_ages")
    lived, alive = axis.numbers(person_years, "person_years"), axis.numbers(survivors, "survivors")
    starts = None if wanted is None else wanted.lower
    try:
        table = abridge(axis.lower, lived, alive, starts, last_width=axis.last_width)
    except InputError as error:
        with (wanted if wanted and error.argument == "new_ages" else axis).locating():
            raise
    return new_table(table.ages, table.widths, life_table_columns(table))


def _single(ages: Any, person_years: Any, survivors: Any) -> Rows:
    axis = AgeRange(ages)
    lived, alive = axis.numbers(person_years, "person_years"), axis.numbers(survivors, "survivors")
    with axis.locating():
        table = single_ages(axis.lower, lived, alive, last_width=axis.last_width)
    return new_table(table.ages, table.widths, life_table_columns(table))


def _age(measure: Callable[..., Floats], ages: Any, survivors: Any) -> float:
    axis = AgeRange(ages)
    with axis.locating():
        return float(measure(axis.lower, axis.numbers(survivors, "survivors"), last_width=axis.last_width))


_TABLE = {"ages": AGES, "person_years": PERSON_YEARS, "survivors": SURVIVORS}
_HEADER = ["age", "mx", "nax", "qx", "lx", "dx", "nLx", "Tx", "ex"]
AUSTRIA_TABLE = {
    "ages": samples.AUSTRIA_AGES,
    "person_years": column(samples.AUSTRIA_ANSWERS["nLx"]),
    "survivors": column(samples.AUSTRIA_ANSWERS["lx"]),
}

declare(
    "LT_ABRIDGE",
    tr("A life table in wider age groups, under a header row."),
    f"{samples.PRESTON}, chapter 3",
    _TABLE
    | {"[new_ages]": tr("Where the new groups start. The last is open. Default 0, 1, 5, 10 and so on")},
    Example(
        AUSTRIA_TABLE | {"new_ages": column([70, 80])},
        [
            _HEADER,
            ["70-79", None, None, None, 66225, None, None, None, 11.864],
            ["80+", None, None, 1, 37441, None, None, None, 6.839],
        ],
        1e-3,
        samples.AUSTRIA,
    ),
    _abridged,
)
declare(
    "LT_SINGLE",
    tr("An abridged life table in single ages, under a header row. l and e at the given ages are kept."),
    "Deaths that change exponentially within each group, after Greville (1943)",
    _TABLE,
    Example(
        {
            "ages": column(["90-91", "92+"]),
            "person_years": column([160, 180]),
            "survivors": column([100, 60]),
        },
        [
            _HEADER,
            [90, 20 / 90, 0.5, 0.2, 100, 20, 90, 340, 3.4],
            [91, 20 / 70, 0.5, 0.25, 80, 20, 70, 250, 3.125],
            ["92+", 1 / 3, 3, 1, 60, 60, 180, 180, 3],
        ],
        1e-9,
        "Closed form: with nax = n/2, the 40 deaths fall evenly",
    ),
    _single,
)
_SURVIVORS_ONLY = {"ages": AGES, "survivors": SURVIVORS}
_FROM_70 = {name: AUSTRIA_TABLE[name] for name in _SURVIVORS_ONLY}
declare(
    "LT_MEDIAN",
    tr("The median age at death of those alive at the first age."),
    "Linear interpolation of l(x)",
    _SURVIVORS_ONLY,
    Example(_FROM_70, 81.32719, 1e-5, f"80 + 5 × 4,328.5 / 16,307, from {samples.AUSTRIA}"),
    partial(_age, median_age),
)
declare(
    "LT_MODE",
    tr("The modal age at death, among ages from 10."),
    "Kannisto (2001)",
    _SURVIVORS_ONLY,
    Example(_FROM_70, 79.93116, 1e-5, f"75 + 5 × 3,940 / (3,940 + 55), from {samples.AUSTRIA}"),
    partial(_age, modal_age),
)
