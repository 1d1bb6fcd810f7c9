"""DECOMP_: what ages and causes contribute to a difference, and life without one cause."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from seimei.engine.cause_deleted import METHODS, cause_deleted
from seimei.engine.decomposition import arriaga, arriaga_by_cause, kitagawa
from seimei.functions import samples
from seimei.functions.cells import Rows, column, word
from seimei.functions.families.life_tables import AGES
from seimei.functions.families.regrouping import PERSON_YEARS, SURVIVORS, life_table_columns
from seimei.functions.ranges import AgeRange
from seimei.functions.registry import Example, declare
from seimei.text import Text, tr


def _parts(method: Callable[..., Any], names: tuple[str, ...], ages: Any, **ranges: Any) -> Rows:
    axis = AgeRange(ages)
    columns = {name: axis.numbers(value, name) for name, value in ranges.items()}
    with axis.locating():
        result = method(axis.lower, **columns, last_width=axis.last_width)
    return axis.columns({name: getattr(result, name) for name in names})


def _deleted(whole: bool, ages: Any, method: Any, **ranges: Any) -> Rows:
    axis = AgeRange(ages)
    columns = {name: axis.numbers(value, name) for name, value in ranges.items()}
    with axis.locating():
        table = cause_deleted(
            axis.lower, method=word(method, "method", METHODS), last_width=axis.last_width, **columns
        )
    if whole:
        return axis.table(life_table_columns(table) | {"gain": table.gain})
    return axis.beside(table.ex, "ex")


def _both_sides(**meanings: Text) -> dict[str, Text]:
    """The arguments `NAME_from`, and then `NAME_to`."""
    sides = {"from": tr("{meaning} in the base population"), "to": tr("{meaning} in the other population")}
    return {
        f"{name}_{side}": wording.format(meaning=meaning)
        for side, wording in sides.items()
        for name, meaning in meanings.items()
    }


declare(
    "DECOMP_ARRIAGA",
    tr("The years that each age contributes to a difference in life expectancy, to − from."),
    "Arriaga (1984)",
    {"ages": AGES} | _both_sides(lx=tr("Survivors l(x)"), ex=tr("Life expectancy e(x)")),
    Example(
        {
            "ages": column(["0", "1-4", "5+"]),
            "lx_from": column([1, 0.95458, 0.93887]),
            "ex_from": column([63.32, 65.32, 62.39]),
            "lx_to": column([1, 0.99321, 0.99179]),
            "ex_to": column([79, 78.54, 74.65]),
        },
        column([3.06, 1.11, 15.68 - 3.06 - 1.11]),
        0.013,
        f"{samples.PRESTON}, Box 3.4",
    ),
    partial(_parts, arriaga, ("contribution",)),
)
declare(
    "DECOMP_CAUSE",
    tr("The years of each age's contribution that are due to one cause of death."),
    "Arriaga (1989)",
    {"ages": AGES, "contribution": tr("The column from DECOMP_ARRIAGA")}
    | _both_sides(mx=tr("Death rates from all causes"))
    | _both_sides(cause=tr("Death rates from the cause")),
    Example(
        {
            "ages": column(["0-39", "40-64", "65+"]),
            "contribution": column([1, 2, 3]),
            "mx_from": column([0.002, 0.01, 0.06]),
            "mx_to": column([0.001, 0.006, 0.05]),
            "cause_from": column([0.0007, 0.003, 0.01]),
            "cause_to": column([0.0002, 0.002, 0.012]),
        },
        column([0.5, 0.5, -0.6]),
        1e-12,
        "Closed form: the cause makes 1/2, 1/4 and −1/5 of the fall in the rates",
    ),
    partial(_parts, arriaga_by_cause, ("contribution",)),
)
declare(
    "DECOMP_KITAGAWA",
    tr(
        "A difference in crude rates, to − from, at each age. The columns are the parts due to age "
        "composition and to rates."
    ),
    "Kitagawa (1955)",
    {"ages": AGES} | _both_sides(deaths=tr("Deaths at each age"), population=tr("People at each age")),
    Example(
        {
            "ages": column(["0-64", "65+"]),
            "deaths_from": column([36, 60]),
            "population_from": column([9000, 1000]),
            "deaths_to": column([16, 80]),
            "population_to": column([8000, 2000]),
        },
        [[-0.1 * 0.003, -0.002 * 0.85], [0.1 * 0.05, -0.02 * 0.15]],
        1e-12,
        "Closed form: the change in share × the mean rate, and the change in rate × the mean share",
    ),
    partial(_parts, kitagawa, ("composition", "rates")),
)

_DELETED = {
    "ages": AGES,
    "person_years": PERSON_YEARS,
    "survivors": SURVIVORS,
    "deaths": tr("Deaths from all causes at each age"),
    "cause_deaths": tr("Deaths from the cause to remove, at each age"),
    "[method]": tr("How nax is found: graduated (default), or proportional, which suits a rare cause"),
}
# US females, 1991, from age 80. L follows from the book's l and nax.
_NEOPLASMS = {
    "ages": column(["80-84", "85+"]),
    "person_years": column([249206, 273042]),
    "survivors": column([57486, 41756]),
    "deaths": column([164986, 320578]),
    "cause_deaths": column([30220, 32739]),
}
_CHIANG, _BOX = "Chiang (1968)", f"{samples.PRESTON}, Box 4.2"

declare(
    "DECOMP_DELETED_EX",
    tr("Life expectancy with one cause of death removed."),
    _CHIANG,
    _DELETED,
    Example(_NEOPLASMS, column([10.07, 7.28]), 0.005, _BOX),
    partial(_deleted, False),
)
declare(
    "DECOMP_DELETED_TABLE",
    tr("The life table with one cause removed, and the gain in e(x), under a header row."),
    _CHIANG,
    _DELETED,
    Example(
        _NEOPLASMS,
        [
            ["age", "mx", "nax", "qx", "lx", "dx", "nLx", "Tx", "ex", "gain"],
            ["80-84", None, 2.637, None, None, None, None, None, 10.07, None],
            ["85+", None, 7.283, 1, None, None, None, None, 7.28, 7.283 - 6.539],
        ],
        0.005,
        _BOX,
    ),
    partial(_deleted, True),
)
