"""Each sex's table, its confidence limits or the steps to it, any fitted curve, and the figures."""

from __future__ import annotations

from dataclasses import replace

from seimei.model.blocks import Block, Chart, Column, Table
from seimei.model.book import Book, Page
from seimei.model.recipe import Recipe
from seimei.model.scope import Scope
from seimei.templates.life_table.equations import equations_of
from seimei.templates.life_table.facts import (
    HMD,
    MINISTRY,
    SKELETON,
    STANDARD,
    has_limits,
    method_of,
    scopes_of,
)
from seimei.templates.shared import hmd_table, old_age_law, skeleton_table
from seimei.templates.shared.captions import subject, titled
from seimei.templates.shared.life_table.columns import COLUMNS
from seimei.templates.shared.life_table.equations import SOURCE, life_table_conventions
from seimei.templates.shared.life_table.facts import LifeTableFacts, age_axis, deaths_and_population
from seimei.templates.shared.ministry_table import pages as ministry
from seimei.text import COLON, Text, joined, tr

TITLE = tr("Life table")
_SOURCES = {
    STANDARD: SOURCE,
    SKELETON: skeleton_table.SOURCE,
    MINISTRY: tr("The steps of the life tables of Japan's health ministry; Greville (1981)"),
    HMD: hmd_table.SOURCE,
}
_COLUMNS = [Column(name) for name in "maqldLTe"]
_SKELETON_COLUMNS = [
    *(Column("m", working="(1)/(2)"), Column("c"), Column("l"), Column("L"), Column("d", working="(3)×(6)")),
    *(Column("q", working="(7)/(5)"), Column("T"), Column("e", working="(9)/(5)")),
]


def declare(recipe: Recipe) -> Book:
    scopes, method = scopes_of(recipe), method_of(recipe)
    if method == MINISTRY:
        tables = [ministry.table_page(recipe, scope, TITLE) for scope in scopes]
        steps = [page for scope in scopes for page in ministry.step_pages(recipe, scope)]
        charts = [chart for scope in scopes for chart in ministry.charts(recipe, scope)]
    else:
        tables = [_table(recipe, scope) for scope in scopes]
        steps = [_limits(recipe, scope) for scope in scopes if has_limits(recipe, scope)]
        charts = [chart for scope in scopes for chart in _charts(recipe, scope)]
    curves = [block for scope in scopes for block in _curve(recipe, scope)]
    return equations_of(recipe).book(
        title=TITLE,
        subject=subject(recipe),
        source=tr("Method: {source}.", source=_SOURCES[method]),
        conventions=_conventions_of_all(recipe),
        pages=[*tables, *steps, *([Page("Curve", curves)] if curves else []), Page("Figures", charts)],
    )


def _conventions(recipe: Recipe, scope: Scope) -> list[Text]:
    method = method_of(recipe)
    if method == SKELETON:
        return skeleton_table.skeleton_conventions(recipe)
    if method == MINISTRY:
        return ministry.ministry_conventions(recipe, scope)
    if method == HMD:
        return hmd_table.hmd_conventions(scopes_of(recipe))
    closing = old_age_law.closure_conventions(recipe, scope) if LifeTableFacts.of(recipe, scope).law else []
    return [*life_table_conventions(recipe, scope), *closing]


def _conventions_of_all(recipe: Recipe) -> list[Text]:
    """What holds for every table is said once, and the rest with its sex."""
    own = {scope: _conventions(recipe, scope) for scope in scopes_of(recipe)}
    shared = [text for text in next(iter(own.values())) if all(text in texts for texts in own.values())]
    apart = ((scope, text) for scope, texts in own.items() for text in texts if text not in shared)
    return [*shared, *(joined(scope.label, text, between=COLON) for scope, text in apart)]


def _counts(recipe: Recipe, scope: Scope) -> list[Column]:
    if not LifeTableFacts.of(recipe, scope).from_counts:
        return []
    return [Column(counts.full_name, decimals=0) for counts in deaths_and_population(recipe, scope)]


def _table(recipe: Recipe, scope: Scope) -> Page:
    own = _SKELETON_COLUMNS if method_of(recipe) == SKELETON else _COLUMNS
    table = Table(
        titled(recipe, scope.labelled(TITLE)),
        age_axis(recipe, scope),
        [*_counts(recipe, scope), *(replace(column, name=scope.name(column.name)) for column in own)],
        unit=tr("Units: persons and years"),
        notes=_conventions(recipe, scope),
    )
    return Page(scope.name("Table"), [table])


def _limits(recipe: Recipe, scope: Scope) -> Page:
    title = titled(recipe, scope.labelled(tr("Confidence limits of life expectancy")))
    names = map(scope.name, ("q", "var_q", "var_term", "se", "e", "e_lower", "e_upper"))
    method = tr(
        "The limits are e ± z·SE, with Var(q) = q²(1 − q)/D. They cover chance in the number of "
        "deaths, and no error in the population."
    )
    of_law = [tr("They do not cover any error of the law that closes the table.")]
    notes = [method, *of_law] if LifeTableFacts.of(recipe, scope).law else [method]
    table = Table(title, age_axis(recipe, scope), [_counts(recipe, scope)[0], *names], notes=notes)
    return Page(scope.name("Limits"), [table])


def _curve(recipe: Recipe, scope: Scope) -> list[Block]:
    if method_of(recipe) == MINISTRY:
        return [ministry.curve_block(recipe, scope)]
    if method_of(recipe) == HMD:
        return [old_age_law.law_block(recipe, scope, hmd_table.LAW, "law_from")]
    return [old_age_law.closure_block(recipe, scope)] if LifeTableFacts.of(recipe, scope).law else []


def _charts(recipe: Recipe, scope: Scope) -> list[Block]:
    age, (x, l, m) = age_axis(recipe, scope), map(scope.name, "xlm")
    survivors, rates = (
        titled(recipe, scope.labelled(title))
        for title in (tr("Figure 1. Survivors"), tr("Figure 2. Death rates"))
    )
    return [
        Chart(survivors, age, [l], x=x, y_title=COLUMNS["l"].label, y_format="#,##0"),
        Chart(rates, age.without_last(), [m], x=x, y_title=COLUMNS["m"].label, log=True),
    ]
