"""Kobayashi and others, Part 1: Tables 1 to 3."""

from __future__ import annotations

from collections.abc import Iterator

from seimei.model.quantities import scoped
from seimei.templates import template_named
from seimei.workflows.verify.replay import Cells, Slips, paper_cells
from seimei.workflows.verify.tally import Tally

PAPER = "kobayashi1964"
# A column of the printed table, its quantity, and the quantity in the line of totals.
# The inputs, f and L, have no quantity to be compared with.
_TABLE_1 = (
    ("x_mid", "mid", None),
    ("f", None, "sum_f"),
    ("L", None, None),
    ("fL", "fL", "R0"),
    ("x_fL", "xfL", "R1"),
    ("x2_fL", "x2fL", "R2"),
)
_TABLE_2 = (
    ("x_mid", "mid_all", None),
    ("L", None, "L0"),
    ("xL", "xL", "L1"),
    ("x2L", "x2L", "L2"),
    ("x3L", "x3L", "L3"),
)
_TABLE_3 = (
    ("x_mid", "mid_all", None),
    ("r_x", "r_x", None),
    ("log10_exp_minus_rx", "log10_exp", None),
    ("exp_minus_rx", "exp_rx", None),
    ("L", None, "L0"),
    ("exp_minus_rx_L", "exp_rx_L", "sum_exp_rx_L"),
    ("c", "c", "sum_c"),
)


# At these ages exp(-rx) lies within 2e-7 of a half, so a table of antilogarithms can round it the other way.
_LAST_DIGIT = (31, 43, 74, 96)


def table_3_slips(cells: Cells, scope: str = "") -> Slips:
    """The printed exp(-rx) where its last digit differs, and the L(97) that the author copied wrongly."""
    third, discount = Tally(PAPER, "part1-table3"), scoped("exp_rx", scope)
    miscopied = round(third.printed(97, "L") * cells(discount, 97), 6)
    discounts = {(discount, age): third.printed(age, "exp_minus_rx") for age in _LAST_DIGIT}
    return {**discounts, (scoped("exp_rx_L", scope), 97): miscopied}


def tallies() -> Iterator[Tally]:
    cells = paper_cells("stable", template_named("stable").demo)
    third = Tally(PAPER, "part1-table3")
    slips = cells.replaying(table_3_slips(cells))
    for age in _LAST_DIGIT:
        third.compare(age, "exp_minus_rx", cells("exp_rx", age), 1e-5)
    third.compare(97, "L", cells("LF", 97))
    third.compare("total", "c", cells("sum_c"), 1e-5)

    for tally, columns in (
        (Tally(PAPER, "part1-table1"), _TABLE_1),
        (Tally(PAPER, "part1-table2"), _TABLE_2),
    ):
        yield _judged(tally, columns, cells, cells)
    yield _judged(third, _TABLE_3, cells, slips)
    groups = Tally(PAPER, "part1-table3-groups")
    for row in groups.rows[:-1]:
        groups.compare(row, "c", cells("c_five", row), replayed=slips("c_five", row))
    groups.compare("total", "c", cells("sum_c"), 1e-5)
    yield groups


def _judged(
    tally: Tally, columns: tuple[tuple[str, str | None, str | None], ...], cells: Cells, slips: Cells
) -> Tally:
    for column, name, total in columns:
        if total:
            tally.compare("total", column, cells(total), replayed=slips(total))
        if name:
            for age in tally.rows[:-1]:
                tally.compare(age, column, cells(name, age), replayed=slips(name, age))
    tally.inputs(columns=["f", "L"], rows=tally.rows[:-1])
    return tally
