"""The paper's three tables, the steps between them, and two figures. `stable-series` shares some of them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace

from seimei.model.axes import Axis, axis_of
from seimei.model.blocks import Chart, Column, Columns, Group, Steps, Table, Total
from seimei.model.book import Book, Page
from seimei.model.recipe import Recipe
from seimei.model.scope import WHOLE, Scope
from seimei.templates.shared.captions import subject, titled
from seimei.templates.shared.life_table.columns import COLUMNS
from seimei.templates.shared.life_table.equations import life_table_conventions
from seimei.templates.stable.equations import PER_CENT_A_YEAR, ages_drawn, equations_of
from seimei.templates.stable.equations.methods import METHOD, METHOD_NAMES, STEP
from seimei.templates.stable.equations.paper import DAUGHTER_RATE
from seimei.templates.stable.facts import (
    MethodFacts,
    broad_bands,
    covers_all_ages,
    fertile_ages,
    five_year_groups,
    has_life_table,
)
from seimei.text import Text, plain, tr, tr_in

TITLE = tr("Stable population")
SOURCE = tr(
    "Method: Kobayashi, Yamaguchi, Kaneko and Yamamoto (1964), Intrinsic Vital Rates and Stable "
    "Populations for All Japan: 1925-1960, Institute of Population Problems, Research Series 161."
)
CONVENTIONS = (
    tr("Females only. Rates are for one year."),
    tr("In every moment and exponent, x is the midpoint of its age group."),
)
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


def declare(recipe: Recipe) -> Book:
    age, pages = axis_of(recipe), list(_growth_pages(recipe))
    if covers_all_ages(age):
        pages += _structure_pages(recipe)
    if has_life_table(recipe):
        pages.append(Page("LifeTable", [Table(titled(recipe, tr("Life table")), age, list(COLUMNS))]))
    pages.append(Page("Figures", list(_figures(recipe))))
    return equations_of(recipe).book(
        title=TITLE,
        subject=subject(recipe),
        source=SOURCE,
        conventions=list(_conventions(recipe)),
        pages=[with_source(recipe, page) for page in pages],
    )


def worked(workings: Mapping[str, str], scope: Scope = WHOLE) -> list[Column]:
    """Columns, each with how it follows from the others."""
    return [Column(scope.name(name), working=working) for name, working in workings.items()]


def total(cells: Mapping[str, str], scope: Scope = WHOLE, label: str = "Σ") -> Total:
    return Total({scope.name(name): scope.name(under) for name, under in cells.items()}, plain(label))


def net_maternity_table(title: Text, fertile: Axis, scope: Scope = WHOLE) -> Table:
    columns = {"mid": "", "f": "", "L_fertile": "", "fL": "(2)×(3)", "xfL": "(1)×(4)", "x2fL": "(1)×(5)"}
    totals = [total({"f": "sum_f", "fL": "R0", "xfL": "R1", "x2fL": "R2"}, scope)]
    # Over single ages the GRR only repeats the total, but a series has no other place for each year's.
    if scope != WHOLE or any(point.width != 1 for point in fertile.points):
        totals.append(total({"f": "GRR"}, scope, "GRR"))
    return Table(title, fertile, worked(columns, scope), unit=UNIT, totals=totals)


def with_source(recipe: Recipe, page: Page) -> Page:
    """With the source of the data under its last table, since a page may be printed on its own."""
    *blocks, last = page.blocks
    if not (words := recipe.settings.get("source")) or not isinstance(last, Table):
        return page
    note = tr("Data: {words}", words=words)
    return Page(page.name, [*blocks, replace(last, notes=[*last.notes, note])])


def _growth_pages(recipe: Recipe) -> Iterator[Page]:
    title = titled(recipe, tr("Table 1. Intrinsic rate of increase"))
    yield Page("Table1", [net_maternity_table(title, fertile_ages(recipe))])
    yield Page("Steps1", [Steps(titled(recipe, tr("From Table 1 to r and T")), worked(R_STEPS))])
    title = titled(recipe, tr("Four methods for r"))
    columns: Columns = ["r_method", "r_gap", "residual", "T_method"]
    yield Page("Methods", [Table(title, METHOD, columns, numbered=False)])
    columns = [
        Group(tr("Newton's method"), ["r_newton", "sum_newton", "age_newton"]),
        Group(tr_in("over its columns", "Coale's iteration"), ["r_coale", "sum_coale"]),
    ]
    yield Page("Iterations", [Table(tr("The iterations"), STEP, columns, numbered=False)])


def _structure_pages(recipe: Recipe) -> Iterator[Page]:
    age = axis_of(recipe)
    title = titled(recipe, tr("Table 2. Intrinsic birth rate"))
    columns: Columns = ["mid_all", "LF", *worked({"xL": "(1)×(2)", "x2L": "(1)×(3)", "x3L": "(1)×(4)"})]
    sums = total({"LF": "L0", "xL": "L1", "x2L": "L2", "x3L": "L3"})
    yield Page("Table2", [Table(title, age, columns, unit=UNIT, totals=[sums])])
    yield Page("Steps2", [Steps(titled(recipe, tr("From Table 2 to b and d")), worked(B_STEPS))])

    title = titled(recipe, tr("Table 3. Stable age composition"))
    columns = ["mid_all", "r_x", "log10_exp", "exp_rx", "LF", *worked({"exp_rx_L": "(4)×(5)", "c": "b×(6)"})]
    sums = total({"LF": "L0", "exp_rx_L": "sum_exp_rx_L", "c": "sum_c"})
    yield Page("Table3", [Table(title, age, columns, unit=UNIT, totals=[sums])])

    summary = []
    if five := five_year_groups(age):
        title = titled(recipe, tr("Stable age composition in five-year groups"))
        summary.append(Table(title, five, ["c_five"], panels=3, totals=[total({"c_five": "sum_c"})]))
    if bands := broad_bands(age):
        summary.append(Table(titled(recipe, tr("Stable age composition in three bands")), bands, ["c_band"]))
    if summary:
        yield Page("Summary", summary)


def _figures(recipe: Recipe) -> Iterator[Chart]:
    title, fertile = titled(recipe, tr("Figure 1. Fertility and net maternity")), fertile_ages(recipe)
    yield Chart(title, fertile, ["f", "net_a_year"], x="mid", y_title=DAUGHTER_RATE, y_format="0.00")
    if covers_all_ages(axis_of(recipe)):
        title, ages = titled(recipe, tr("Figure 2. Stable age composition")), ages_drawn(recipe)
        yield Chart(title, ages, ["c_a_year"], x="mid_all", y_title=PER_CENT_A_YEAR, y_format="0.0")


def _conventions(recipe: Recipe) -> Iterator[Text]:
    facts = MethodFacts.of(recipe)
    yield from CONVENTIONS
    yield tr("Method for r: {method}.", method=METHOD_NAMES[facts.method])
    if not covers_all_ages(axis_of(recipe)):
        yield tr("Person-years do not cover every age, so b, d and the age composition are not computed.")
    elif facts.birth_method == "series":
        yield tr("b and d use the series (10); the age composition uses b from (12).")
    else:
        yield tr("b, d and the age composition use equation (12).")
    if has_life_table(recipe):
        yield from life_table_conventions(recipe)
