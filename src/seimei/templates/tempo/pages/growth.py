"""The growth workbook: a sheet for each of r, c and a, and a chart of the last period."""

from __future__ import annotations

from seimei.model.blocks import Chart, Column, Table
from seimei.model.book import Book, Page
from seimei.model.equations import Equations
from seimei.model.recipe import Recipe
from seimei.model.scope import Scope
from seimei.templates.shared.captions import subject
from seimei.templates.tempo.equations.growth import LABELS, declare_growth
from seimei.templates.tempo.facts import ages_followed, axes_of, growth_periods, scopes_of
from seimei.templates.tempo.pages.captions import SOURCE, sheet_name, title_for
from seimei.text import tr

_SHEETS = {"r": "Growth", "c": "Cohort", "a": "Replacement"}
_CONVENTION = tr(
    "Rates a year, from each date to h years later: r = ln(N(x,t+h) / N(x,t)) / h; c = "
    "ln(N(x+h,t+h) / N(x,t)) / h; a = ln(N(x,t+h) / N(x+h,t+h)) / h. By McKendrick's identity, "
    "r = c + a. h is the width of an age group. A dash marks a rate whose later year or older "
    "group is not given, and #N/A one that needs an empty group."
)


def growth_book(recipe: Recipe) -> Book:
    equations, scopes, pages = Equations(recipe), scopes_of(recipe), []
    for scope in scopes:
        declare_growth(equations.section(scope=scope))
        for name, sheet in _SHEETS.items():
            title, age = title_for(recipe, scope, LABELS[name]), axes_of(recipe, scope)[0]
            table = Table(title, age, [scope.name(name)], notes=[_CONVENTION])
            pages.append(Page(sheet_name(scope, sheet), [table]))
    return equations.book(
        title=tr("The growth of each age group, split in two"),
        subject=subject(recipe),
        source=SOURCE,
        conventions=[_CONVENTION],
        pages=[*pages, Page("Figures", [_chart(recipe, scope) for scope in scopes])],
    )


def _chart(recipe: Recipe, scope: Scope) -> Chart:
    years = axes_of(recipe, scope)[-1].keys
    start, end = (years[i] for i in max(growth_periods(recipe, scope).items()))
    return Chart(
        scope.labelled(tr("Growth by age and its two parts, {start}-{end}", start=start, end=end)),
        ages_followed(recipe, scope),
        [Column(scope.name(name), only=start) for name in LABELS],
        x=scope.name("x"),
        y_title=tr("Rate a year"),
        y_format="0.00",
    )
