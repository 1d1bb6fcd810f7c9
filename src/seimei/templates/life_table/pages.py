"""The table, its confidence limits and its two figures."""

from __future__ import annotations

from seimei.model.blocks import Chart, Column, Columns, Table
from seimei.model.book import Book, Page
from seimei.model.recipe import Recipe
from seimei.templates.life_table.equations import equations_of, is_skeleton
from seimei.templates.shared import skeleton_table
from seimei.templates.shared.captions import subject, titled
from seimei.templates.shared.life_table.columns import COLUMNS
from seimei.templates.shared.life_table.equations import SOURCE, life_table_conventions
from seimei.templates.shared.life_table.facts import LifeTableFacts, age_axis, deaths_and_population
from seimei.text import tr

TITLE = tr("Life table")
_SKELETON_COLUMNS: Columns = [
    *(Column("m", working="(1)/(2)"), "c", "l", "L", Column("d", working="(3)×(6)")),
    *(Column("q", working="(7)/(5)"), "T", Column("e", working="(9)/(5)")),
]


def declare(recipe: Recipe) -> Book:
    columns: Columns
    if is_skeleton(recipe):
        columns, source = _SKELETON_COLUMNS, skeleton_table.SOURCE
        conventions = skeleton_table.skeleton_conventions(recipe)
    else:
        columns, source = ["m", "a", "q", "l", "d", "L", "T", "e"], SOURCE
        conventions = life_table_conventions(recipe)
    limits = []
    if LifeTableFacts.of(recipe).from_counts:
        deaths, population = (Column(counts.name, decimals=0) for counts in deaths_and_population(recipe))
        columns, limits = [deaths, population, *columns], [_limits(recipe, deaths)]
    unit = tr("Units: persons and years")
    table = Table(titled(recipe, TITLE), age_axis(recipe), columns, unit=unit, notes=conventions)
    return equations_of(recipe).book(
        title=TITLE,
        subject=subject(recipe),
        source=tr("Method: {source}.", source=source),
        conventions=conventions,
        pages=[Page("Table", [table]), *limits, _figures(recipe)],
    )


def _limits(recipe: Recipe, deaths: Column) -> Page:
    title = titled(recipe, tr("Confidence limits of life expectancy"))
    columns: Columns = [deaths, "q", "var_q", "var_term", "se", "e", "e_lower", "e_upper"]
    method = tr(
        "The limits are e ± z·SE, with Var(q) = q²(1 − q)/D. They cover chance in the number of "
        "deaths, and no error in the population."
    )
    return Page("Limits", [Table(title, age_axis(recipe), columns, notes=[method])])


def _figures(recipe: Recipe) -> Page:
    age = age_axis(recipe)
    survivors, rates = (
        titled(recipe, title) for title in (tr("Figure 1. Survivors"), tr("Figure 2. Death rates"))
    )
    charts = [
        Chart(survivors, age, ["l"], x="x", y_title=COLUMNS["l"].label, y_format="#,##0"),
        Chart(rates, age.without_last(), ["m"], x="x", y_title=COLUMNS["m"].label, log=True),
    ]
    return Page("Figures", charts)
