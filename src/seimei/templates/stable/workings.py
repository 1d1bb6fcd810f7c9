"""The tables of working that `stable` prints once, and `stable-series` for each year."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from seimei.model.axes import Axis
from seimei.model.blocks import Column, Table, Total
from seimei.model.book import Page
from seimei.model.quantities import scoped
from seimei.model.recipe import Recipe
from seimei.text import Text, plain, tr

UNIT = tr("Person-years are on l(0) = 1")
R_STEPS = {
    "R0": "Σ fL",
    "R1": "Σ x·fL",
    "R2": "Σ x²·fL",
    "alpha": "R1 / R0",
    "alpha_squared": "α × α",
    "R2_over_R0": "R2 / R0",
    "beta": "α² − R2/R0",
    "ln_R0": "ln R0",
    "square_root": "√(α² + 2β ln R0)",
    "square_root_minus_alpha": "√(α² + 2β ln R0) − α",
    "r_lotka": "(8)  (√ − α) / β",
    "half_beta_r": "β × r / 2",
    "T_lotka": "(9)  α + βr/2",
}
B_STEPS = {
    "L0": "Σ L",
    "L1": "Σ x·L",
    "L2": "Σ x²·L",
    "L3": "Σ x³·L",
    "u": "L1 / L0",
    "u_squared": "u × u",
    "L2_over_L0": "L2 / L0",
    "v": "u² − L2/L0",
    "u_cubed": "u × u × u",
    "u_L2_over_L0": "u × L2/L0",
    "L3_over_L0": "L3 / L0",
    "w": "u³ − (3/2) u·L2/L0 + (1/2) L3/L0",
    "u_r": "u × r",
    "half_v_r2": "v × r² / 2",
    "third_w_r3": "w × r³ / 3",
    "int_A_dr": "(11)  ur + vr²/2 + wr³/3",
    "exp_int_A_dr": "exp(∫A′dr)",
    "b_series": "(10)  exp(∫A′dr) / L0",
    "b_exact": "(12)  1 / Σ exp(−rx)L",
    "death_rate": "b − r",
}


def worked(steps: Mapping[str, str], scope: str = "") -> list[Column]:
    return [Column(scoped(name, scope), working=working) for name, working in steps.items()]


def total(cells: Mapping[str, str], scope: str = "", label: str = "Σ") -> Total:
    return Total({scoped(name, scope): scoped(under, scope) for name, under in cells.items()}, plain(label))


def net_maternity_table(title: Text, fertile: Axis, scope: str = "") -> Table:
    columns = {"mid": "", "f": "", "L_fertile": "", "fL": "(2)×(3)", "xfL": "(1)×(4)", "x2fL": "(1)×(5)"}
    sums = total({"f": "sum_f", "fL": "R0", "xfL": "R1", "x2fL": "R2"}, scope)
    # Over single ages, the GRR is the total above it. A series still needs it as the home of each year's.
    is_needed = bool(scope) or any(point.width != 1 for point in fertile.points)
    totals = [sums, *[total({"f": "GRR"}, scope, "GRR")] * is_needed]
    return Table(title, fertile, worked(columns, scope), unit=UNIT, totals=totals)


def sourced(recipe: Recipe, page: Page) -> Page:
    """With the source of the data under its last table, since a page may be printed on its own."""
    *blocks, last = page.blocks
    if not (words := recipe.settings.get("source")) or not isinstance(last, Table):
        return page
    note = tr("Data: {words}", words=words)
    return Page(page.name, [*blocks, replace(last, notes=[*last.notes, note])])


def life_table(title: Text, age: Axis, scope: str = "") -> Table:
    return Table(title, age, [scoped(name, scope) for name in "maqldLTe"])
