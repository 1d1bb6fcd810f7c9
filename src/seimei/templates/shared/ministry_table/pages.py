"""The table as the ministry prints it, the steps to it, and what is and is not confirmed of them."""

from __future__ import annotations

from dataclasses import replace

from seimei.engine.intervals import OPEN
from seimei.model.axes import part_of
from seimei.model.blocks import Block, Chart, Column, Columns, Group, Steps, Table
from seimei.model.book import Page
from seimei.model.recipe import Recipe
from seimei.model.scope import Scope
from seimei.templates.shared.captions import titled
from seimei.templates.shared.life_table.columns import COLUMNS
from seimei.templates.shared.life_table.facts import deaths_and_population
from seimei.templates.shared.ministry_table.equations import PARAMETERS
from seimei.templates.shared.ministry_table.facts import (
    BANDS,
    MinistryFacts,
    counted_axis,
    has_bands,
    infant_deaths,
    printed_axis,
)
from seimei.templates.shared.old_age_law import fitted_axis
from seimei.text import Text, tr, tr_in

# The ministry calls q the death rate, and both L and T the stationary population.
_Q = tr_in("ministry's table", "Probability of dying")
_STATIONARY = tr_in("ministry's table", "Stationary population")
_UNCONFIRMED = tr(
    "The crude q, the fit of the curve, and L at old ages are not confirmed against the official program, so "
    "the figures can differ from the ministry's."
)


def _columns(facts: MinistryFacts, scope: Scope, prefix: str) -> Columns:
    def named(name: str) -> str:
        return scope.name(prefix + name)

    q, stationary = Column(named("q"), _Q), Group(_STATIONARY, [named("L"), named("T")])
    if facts.is_complete:
        return [named("l"), named("d"), named("p"), q, named("mu"), stationary, named("e")]
    return [q, named("l"), named("d"), stationary, named("e")]


def table_page(recipe: Recipe, scope: Scope, title: Text) -> Page:
    facts, unit = MinistryFacts.of(recipe, scope), tr("Units: persons and years")
    title, ages, columns = (
        titled(recipe, scope.labelled(title)),
        printed_axis(recipe, scope),
        _columns(facts, scope, ""),
    )
    if not has_bands(recipe, scope):
        return Page(
            scope.name("Table"),
            [Table(title, ages, columns, unit=unit, notes=[_UNCONFIRMED], numbered=False)],
        )
    notes = [tr("The row for age 0 is the sum of the weeks and months above it."), _UNCONFIRMED]
    bands = Table(title, BANDS, _columns(facts, scope, "band_"), unit=unit, numbered=False)
    return Page(scope.name("Table"), [bands, Table(None, ages, columns, notes=notes, numbered=False)])


def step_pages(recipe: Recipe, scope: Scope) -> list[Page]:
    def table(sheet: str, title: Text, block: Table) -> Page:
        return Page(scope.name(sheet), [replace(block, title=titled(recipe, scope.labelled(title)))])

    counts = [Column(one.full_name, decimals=0) for one in deaths_and_population(recipe, scope)]
    steps: Columns = [*counts, *map(scope.name, ("m", "q_crude", "q_graduated", "q_curve"))]
    fit = [*map(scope.name, ("z", "mu_crude", "weight", "mu_curve", "miss"))]
    pages = [
        table("Graduation", tr("From the counts to q"), Table(None, counted_axis(recipe, scope), steps)),
        table("Fit", tr("The fit of the old-age curve"), Table(None, fitted_axis(recipe, scope), fit)),
    ]
    if has_bands(recipe, scope):
        deaths = Column(infant_deaths(recipe, scope).full_name, decimals=0)
        bands: Columns = [deaths, *map(scope.name, ("births_moved", "band_births", "band_share", "q_band"))]
        pages.insert(0, table("FirstYear", tr("The first year of life"), Table(None, BANDS, bands)))
    return pages


def curve_block(recipe: Recipe, scope: Scope) -> Block:
    parameters = [Column(scope.name(f"curve_{name}"), label) for name, label in PARAMETERS.items()]
    form = tr("The law is {form}, where z = x − x0.", form="μ = A + B·exp(C·z)")
    title = titled(recipe, scope.labelled(tr("The Gompertz-Makeham curve")))
    return Steps(title, [scope.name("law_from"), *parameters], notes=[form])


def charts(recipe: Recipe, scope: Scope) -> list[Block]:
    ages, counted = printed_axis(recipe, scope).without_last(), counted_axis(recipe, scope)
    x, last = scope.name("x"), min(ages.points[-1].lower, counted.points[-1].lower)
    survivors, dying = (
        titled(recipe, scope.labelled(title))
        for title in (tr("Figure 1. Survivors"), tr("Figure 2. Crude and final probabilities of dying"))
    )
    # With bands, the first year has several points for its one row.
    first = 1 if has_bands(recipe, scope) else 0
    series: Columns = [scope.name("q_crude"), Column(scope.name("q"), _Q)]
    return [
        Chart(
            survivors,
            part_of(ages, ages.name, first, OPEN),
            [scope.name("l")],
            x=x,
            y_title=COLUMNS["l"].label,
            y_format="#,##0",
        ),
        Chart(dying, part_of(ages, ages.name, 1, last), series, x=x, y_title=_Q, log=True),
    ]


def ministry_conventions(recipe: Recipe, scope: Scope) -> list[Text]:
    facts = MinistryFacts.of(recipe, scope)
    if has_bands(recipe, scope):
        infant = tr(
            "In the first year, each band's deaths are divided by the births of a year moved back by its "
            "ages. This step is not confirmed against the official program."
        )
    elif "q0" in recipe.inputs:
        infant = tr(
            "At age 0, q is an input and L follows Andreev and Kingkade. The ministry uses weeks and months."
        )
    else:
        infant = tr(
            "At age 0, q and L follow from the death rate by Andreev and Kingkade's rule. The ministry uses "
            "births, and deaths by week and month."
        )
    curve = tr(
        "From age {start}, q follows a Gompertz-Makeham curve, fitted by weighted least squares to the ages "
        "{first} to {last}. The fit is not confirmed against the official program.",
        start=facts.law_from,
        first=facts.fit_from,
        last=facts.fit_to,
    )
    lived = (
        tr("From age 1, L is the mean of l at both ends of the year, as in the prefectural tables.")
        if facts.kind == "prefectural"
        else tr(
            "L comes from a quartic through five values of l. Above childhood, this is not confirmed against "
            "the official program."
        )
    )
    return [
        infant,
        tr(
            "From age 1, the crude q is m/(1 + m/2). This step is not confirmed against the official program."
        ),
        tr("It is graduated by Greville's nine terms, a step that published tables confirm only loosely."),
        curve,
        lived,
        tr("The curve is carried on to age 130. This is not confirmed against the official program."),
    ]
