"""The paper's three tables, the six expectancies at every age, and the figures."""

from __future__ import annotations

from seimei.functions.families.headship import SOURCE
from seimei.model.axes import axis_of
from seimei.model.blocks import Chart, Column, Columns, Group, Table, Total
from seimei.model.book import Book, Page
from seimei.model.recipe import Recipe
from seimei.templates.headship.equations import (
    ALL_CAUSES,
    DEATH,
    IGNORED,
    INCLUDED,
    TABLE_1_ROWS,
    equations_of,
    indicator_kinds,
    indicator_label,
)
from seimei.templates.headship.facts import words_of
from seimei.templates.shared.captions import subject, titled
from seimei.templates.shared.weighted.pages import PERSONS_AND_YEARS, life_table_page, table_conventions
from seimei.text import Text, plain, tr, tr_in

_YEARS = tr("Unit: years")
_NO_ACCESSION = tr(
    "With no accession, the highest rate applies at every age up to its own. The rate at exact age "
    "x is the mean of that group's and the one before."
)
_OPEN_WIDTH = tr("The open group is as wide as its life expectancy.")
_STEPS = tr(
    "Flows run to the next group, and are not yearly. There are none where the next group has "
    "another width. The open group stands in only if its life expectancy is within one step; that "
    "row understates deaths."
)


def declare(recipe: Recipe) -> Book:
    pages = (_table_1, _table_2, _table_3, _every_age, _flows, _figures, life_table_page)
    return equations_of(recipe).book(
        title=words_of(recipe).title,
        subject=subject(recipe),
        source=tr_in("Yamamoto's paper", "Method: {source}.", source=SOURCE),
        conventions=[_NO_ACCESSION, _OPEN_WIDTH, _STEPS, *table_conventions(recipe)],
        pages=[page(recipe) for page in pages],
    )


def _table_1(recipe: Recipe) -> Page:
    title = titled(recipe, tr("Table 1. {years}, by six indicators", years=words_of(recipe).expectancy))
    columns = ["everyone", "members"]
    table = Table(title, TABLE_1_ROWS, columns, unit=_YEARS, notes=[_NO_ACCESSION], numbered=False)
    return Page("Table1", [table])


def _numbered(recipe: Recipe, number: int, indicator: str, method: str) -> Text:
    words, title = words_of(recipe), tr("Table {number}. {title}, after {method} ({kind})")
    kind = indicator_label(indicator, words).lower()
    return titled(recipe, title.format(number=number, title=words.title, method=method, kind=kind))


def _table_2(recipe: Recipe) -> Page:
    years = Column("durand", words_of(recipe).expectancy)
    table = Table(
        _numbered(recipe, 2, "durand", "Durand"),
        axis_of(recipe),
        ["lived", "h", "nLh", "Th", "alive", years, "expectancy", "durand_gap", "net_separations"],
        unit=PERSONS_AND_YEARS,
        totals=[Total({"h": "sum_h"}), Total({"h": "sum_nh"}, plain("Σnh"))],
        notes=[tr("A negative net separation is an accession."), _OPEN_WIDTH],
        numbered=False,
    )
    return Page("Table2", [table])


def _by_cause(recipe: Recipe, label: Text, *names: str) -> Group:
    causes = (ALL_CAUSES, DEATH, words_of(recipe).retirement)
    return Group(label, [Column(name, cause) for name, cause in zip(names, causes, strict=True)])


def _table_3(recipe: Recipe) -> Page:
    words, age = words_of(recipe), axis_of(recipe)
    leaving = tr("Separation rate", members=words.members)
    rates = _by_cause(recipe, leaving, "separation_rate", "death_rate", "retirement_rate")
    years = Column("wolfbein_wool", words.expectancy)
    upper = Table(
        _numbered(recipe, 3, "wolfbein_wool", "Wolfbein and Wool"),
        age,
        ["lived", "h_prime", "nLh_prime", "accession_rate", rates],
        unit=PERSONS_AND_YEARS,
        numbered=False,
    )
    lower = Table(
        titled(recipe, tr("Table 3, continued")),
        age,
        ["separations", "Th_prime", "h_exact", "lh_prime", years, "expectancy", "wolfbein_wool_gap"],
        notes=[_NO_ACCESSION, _STEPS],
        numbered=False,
    )
    return Page("Table3", [upper, lower])


def _every_age(recipe: Recipe) -> Page:
    words = words_of(recipe)
    six = [Column(name, kind) for name, kind in indicator_kinds(words).items()]
    table = Table(
        titled(recipe, tr("{expectancy}, at every age", expectancy=words.expectancy)),
        axis_of(recipe),
        [Group(IGNORED, six[:3]), Group(INCLUDED, six[3:]), "expectancy"],
        unit=_YEARS,
        notes=[_NO_ACCESSION, _OPEN_WIDTH],
        numbered=False,
    )
    return Page("Expectancies", [table])


def _flows(recipe: Recipe) -> Page:
    title = titled(recipe, tr("Accessions and separations in the stationary population"))
    leaving = ("separations", "separations_dying", "retirements")
    columns: Columns = [
        "survival",
        "accessions",
        _by_cause(recipe, tr("Separations, no accession"), *leaving),
    ]
    table = Table(title, axis_of(recipe), columns, unit=tr("Unit: persons"), notes=[_STEPS], numbered=False)
    return Page("Flows", [table])


def _figures(recipe: Recipe) -> Page:
    words, age = words_of(recipe), axis_of(recipe)
    years = [
        Column("expectancy"),
        Column("wolfbein_wool", plain("e6 (Wolfbein-Wool)")),
        Column("no_accession", plain("e5")),
        Column("durand", plain("e4 (Durand)")),
    ]
    first = titled(recipe, tr("Figure 1. {expectancy}", expectancy=words.expectancy))
    second = titled(recipe, tr("Figure 2. {rate}", rate=words.rate))
    note = tr("Each group is drawn at its first age.")
    charts = [
        Chart(first, age, years, x="start", y_title=tr("Years"), y_format="0"),
        Chart(second, age, ["h", "h_prime"], x="start", y_title=words.rate, y_format="0.0", notes=[note]),
    ]
    return Page("Figures", charts)
