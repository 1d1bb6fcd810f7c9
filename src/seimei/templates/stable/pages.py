"""The stable-population workbook: its tables, steps and figures."""

from __future__ import annotations

from collections.abc import Iterator

from seimei.engine.intervals import OPEN
from seimei.model import units
from seimei.model.axes import Axis, axis_of, interval_axis
from seimei.model.blocks import Block, Chart, Column, Group, Steps, Table, Total
from seimei.model.book import Book, Page
from seimei.model.quantities import Quantity, result
from seimei.model.recipe import Recipe
from seimei.templates.shared import mortality
from seimei.templates.shared.captions import subject, titled
from seimei.templates.stable import birth_rate, checks, growth, methods, structure, workings
from seimei.text import Text, tr, tr_in

TITLE = tr("Stable population")
SOURCE = tr(
    "Method: Kobayashi, Yamaguchi, Kaneko and Yamamoto (1964), Intrinsic Vital Rates and Stable "
    "Populations for All Japan: 1925-1960, Institute of Population Problems, Research Series 161."
)
_PER_CENT = tr("% a year of age")
_OLDEST_DRAWN = 100
CONVENTIONS = (
    tr("Females only. Rates are for one year."),
    tr("In every moment and exponent, x is the midpoint of its age group."),
)


def declare(recipe: Recipe) -> Book:
    whole = structure.covers_all_ages(axis_of(recipe))
    quantities = [
        *growth.growth_quantities(recipe),
        *methods.method_quantities(recipe),
        *structure.person_years_quantities(recipe),
        *checks.survival(recipe),
        *_plotted(recipe, whole),
    ]
    pages = list(_growth_pages(recipe))
    if whole:
        quantities += structure.structure_quantities(recipe)
        pages += _structure_pages(recipe)
    if recipe.facts["given"] != "person_years":
        table = workings.life_table(titled(recipe, tr("Life table")), axis_of(recipe))
        pages.append(Page("LifeTable", [table]))
    pages.append(Page("Figures", list(_figures(recipe, whole))))
    return Book(
        TITLE,
        subject(recipe),
        SOURCE,
        list(_conventions(recipe, whole)),
        quantities,
        list(_results(recipe, whole)),
        [workings.sourced(recipe, page) for page in pages],
        list(checks.checks(recipe, whole)),
    )


def _growth_pages(recipe: Recipe) -> Iterator[Page]:
    title = titled(recipe, tr("Table 1. Intrinsic rate of increase"))
    yield Page("Table1", [workings.net_maternity_table(title, axis_of(recipe, "age_fertile"))])
    yield Page(
        "Steps1", [Steps(titled(recipe, tr("From Table 1 to r and T")), workings.worked(workings.R_STEPS))]
    )
    compared = Table(
        titled(recipe, tr("Four methods for r")),
        methods.METHOD,
        ["r_method", "r_gap", "residual", "T_method"],
        numbered=False,
    )
    steps = Table(
        tr("The iterations"),
        methods.STEP,
        [
            Group(tr("Newton's method"), ["r_newton", "sum_newton", "age_newton"]),
            Group(tr_in("stable pages", "Coale's iteration"), ["r_coale", "sum_coale"]),
        ],
        numbered=False,
    )
    yield Page("Methods", [compared])
    yield Page("Iterations", [steps])


def _structure_pages(recipe: Recipe) -> Iterator[Page]:
    age = axis_of(recipe)
    products = [
        Column("xL", working="(1)×(2)"),
        Column("x2L", working="(1)×(3)"),
        Column("x3L", working="(1)×(4)"),
    ]
    second = Table(
        titled(recipe, tr("Table 2. Intrinsic birth rate")),
        age,
        ["mid_all", "LF", *products],
        unit=workings.UNIT,
        totals=[Total({"LF": "L0", "xL": "L1", "x2L": "L2", "x3L": "L3"})],
    )
    yield Page("Table2", [second])
    yield Page(
        "Steps2", [Steps(titled(recipe, tr("From Table 2 to b and d")), workings.worked(workings.B_STEPS))]
    )
    third = Table(
        titled(recipe, tr("Table 3. Stable age composition")),
        age,
        [
            "mid_all",
            "r_x",
            "log10_exp",
            "exp_rx",
            "LF",
            Column("exp_rx_L", working="(4)×(5)"),
            Column("c", working="b×(6)"),
        ],
        unit=workings.UNIT,
        totals=[Total({"LF": "L0", "exp_rx_L": "sum_exp_rx_L", "c": "sum_c"})],
    )
    yield Page("Table3", [third])
    summary: list[Block] = []
    if five := structure.five_year_groups(age):
        title = titled(recipe, tr("Stable age composition in five-year groups"))
        summary.append(Table(title, five, ["c_five"], panels=3, totals=[Total({"c_five": "sum_c"})]))
    if bands := structure.broad_bands(age):
        title = titled(recipe, tr("Stable age composition in three bands"))
        summary.append(Table(title, bands, ["c_band"]))
    if summary:
        yield Page("Summary", summary)


def _plotted(recipe: Recipe, whole: bool) -> Iterator[Quantity]:
    """By year of age, so that groups of unequal width compare."""
    age, fertile = axis_of(recipe), axis_of(recipe, "age_fertile")
    label = tr("Net maternity a year of age")
    yield Quantity("net_a_year", label, "fL / n_fertile", over=fertile, symbol="fL/n")
    if whole:
        yield Quantity(
            "c_a_year", _PER_CENT, "100 * c / n", over=_closed_ages(age), symbol="100c/n", decimals=4
        )


def _closed_ages(age: Axis) -> Axis:
    """Those under 100. An open group has no width to divide by."""
    keys = [point.key for point in age.points if point.lower < _OLDEST_DRAWN and point.width != OPEN]
    return interval_axis("age_closed", age.symbol, age.label, keys)


def _figures(recipe: Recipe, whole: bool) -> Iterator[Chart]:
    title = titled(recipe, tr("Figure 1. Fertility and net maternity"))
    fertile = axis_of(recipe, "age_fertile")
    yield Chart(title, fertile, ["f", "net_a_year"], x="mid", y_title=growth.DAUGHTERS, y_format="0.00")
    if whole:
        title = titled(recipe, tr("Figure 2. Stable age composition"))
        yield Chart(
            title, _closed_ages(axis_of(recipe)), ["c_a_year"], x="mid_all", y_title=_PER_CENT, y_format="0.0"
        )


def _conventions(recipe: Recipe, whole: bool) -> Iterator[Text]:
    yield from CONVENTIONS
    method = (methods.METHOD.names or {})[recipe.facts["method"]]
    yield tr("Method for r: {method}.", method=method)
    if not whole:
        yield tr("Person-years do not cover every age, so b, d and the age composition are not computed.")
    elif recipe.facts["birth_method"] == "series":
        yield tr("b and d use the series (10); the age composition uses b from (12).")
    else:
        yield tr("b, d and the age composition use equation (12).")
    if recipe.facts["given"] != "person_years":
        yield from mortality.life_table_conventions(recipe)


def _results(recipe: Recipe, whole: bool) -> Iterator[Quantity]:
    yield result("r", growth.RATE, "r", 7, "r", unit=units.PER_YEAR)
    if whole:
        yield result("b", birth_rate.BIRTH_RATE, "b", 7, "b", unit=units.RATE)
        yield result("d", birth_rate.DEATH_RATE, "death_rate", 7, "d", unit=units.RATE)
    yield result("nrr", growth.NET_MOMENTS["R0"], "R0", 5, "R0", unit=units.DAUGHTERS)
    yield result("grr", growth.GROSS, "GRR", 5, "GRR", unit=units.DAUGHTERS)
    yield result("generation_length", growth.GENERATION, "generation", 2, "T", unit=units.YEARS)
    if whole and structure.broad_bands(axis_of(recipe)):
        for (name, start), label in zip(structure.BANDS.items(), structure.BAND_LABELS, strict=True):
            yield result(f"share_{name}", label, f"c_band[x({start})]", 4, unit=units.SHARE)
