"""The TFR as the theorem's sum over birth orders, with Bongaarts and Feeney's adjusted TFR beside it."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from seimei.engine.adjusted_tfr import ORDERS_ADD_UP
from seimei.model import units
from seimei.model.axes import axis_of
from seimei.model.blocks import Chart, Column, Group, Table
from seimei.model.book import Book, Page
from seimei.model.quantities import Check, Quantity, result
from seimei.model.recipe import Inputs, Recipe
from seimei.templates.shared.captions import subject, titled
from seimei.templates.template import EngineValues
from seimei.templates.tempo import adjusted, event_pages, levels, lexis, split
from seimei.templates.tempo.event_inputs import RATES
from seimei.templates.tempo.strands import strands_of
from seimei.text import Text, joined, tr, tr_in

TITLE = tr("The total fertility rate and its tempo effect")
_SPLIT = tr("Tempo and quantum")
_THEOREM = tr("Total vital rate theorem")
_ORDERS = tr(
    "The theorem's figures are sums over birth orders. λ is the share of all women with no birth "
    "of that order."
)
_NO_SPLIT = tr(
    "The theorem's own split needs fertility by age and birth order, or mean_age and never. The "
    "mean age at birth, mab, is M2, and cannot stand in for M1."
)


def _has_split(recipe: Recipe) -> bool:
    return recipe.facts["given"] != "tfr"


def _headlines(recipe: Recipe) -> dict[str, tuple[str, int, int, Text]]:
    """For each result: its quantity, its year and that year's position, and its label."""
    years, found = tuple(map(int, recipe.axes["year"])), {}
    if adjusted.has_totals(recipe):
        found["tfr"] = "tfr", years[-1], -1, joined(adjusted.TFR, Text(f"{years[-1]}年", str(years[-1])))
    if adjusted.has_adjusted(recipe):
        when = Text(f"{years[-2]}年", str(years[-2]))
        found["adjusted_tfr"] = "adjusted", years[-2], -2, joined(adjusted.ADJUSTED, when)
    if _has_split(recipe):
        first = strands_of(recipe)[0]
        at, period = event_pages.last_period(recipe, first)
        year = int(levels.axes_of(recipe, first)[-1].keys[at])
        found |= {
            name: (name, year, at, joined(_THEOREM, label, period, between=Text("・", ": ")))
            for name, label in split.LABELS.items()
        }
    return found


def _sums(recipe: Recipe) -> list[Quantity]:
    year, last = (
        levels.axes_of(recipe, strands_of(recipe)[0])[-1],
        None if recipe.facts["given"] in RATES else "",
    )
    return [
        Quantity(
            name,
            label,
            adjusted.over_orders(recipe, name),
            over=year,
            last=last,
            symbol=split.SYMBOLS[name],
            decimals=3,
            unit=units.BIRTHS,
            full_label=joined(_THEOREM, label, between=Text("・", ": ")),
        )
        for name, label in split.LABELS.items()
    ]


def _charts(recipe: Recipe) -> Iterator[Chart]:
    year, strands = axis_of(recipe, "year"), strands_of(recipe)
    if _has_split(recipe):
        yield from event_pages.split_charts(recipe, strands[0], titled(recipe, _SPLIT), "")
    if adjusted.has_adjusted(recipe):
        inner = lexis.some_years(year, year.keys[1:-1])
        yield Chart(titled(recipe, adjusted.ADJUSTED), inner, ["tfr", "adjusted"], x="t", y_format="0.0")
    name, label = ("mab", adjusted.MAB) if adjusted.has_totals(recipe) else ("mean_age", levels.MEAN)
    means = [Column(strand.name(name), strand.label) for strand in strands]
    yield Chart(titled(recipe, label), year, means, y_title=tr_in("tempo", "Years"))


def declare(recipe: Recipe) -> Book:
    quantities, columns, conventions = list[Quantity](), list[str | Group](), list[Text]()
    pages, checks, source = list[Page](), list[Check](), lexis.SOURCE
    if adjusted.has_totals(recipe):
        quantities += adjusted.quantities(recipe)
        columns.append("tfr")
    if _has_split(recipe):
        quantities += [*event_pages.quantities(recipe), *_sums(recipe)]
        columns.append(Group(_THEOREM, list(split.LABELS)))
        conventions += [_ORDERS, *event_pages.conventions(recipe)]
        pages += [
            Page(s.sheet("Order"), [event_pages.split_table(recipe, s, _SPLIT)]) for s in strands_of(recipe)
        ]
        checks += event_pages.checks(recipe)
    if adjusted.has_adjusted(recipe):
        columns.append(Group(tr_in("tempo", "Bongaarts and Feeney"), ["adjusted", "adjusted_tempo"]))
        conventions.append(adjusted.CONVENTION)
        pages.append(Page("Adjusted", [adjusted.table(recipe)]))
        method = tr("Method: {source}.", source=adjusted.SOURCE)
        source = joined(source, f"{adjusted.SOURCE}.", between=" ") if _has_split(recipe) else method
    if "tfr_given" in recipe.inputs:
        label = tr("Largest gap between the sum of the orders and the total given")
        checks.append(Check(label, "MAX(tfr_gap)", ORDERS_ADD_UP, warning=True))
    notes = [text for text in conventions if text in (_ORDERS, adjusted.CONVENTION)]
    summary = Table(titled(recipe, TITLE), axis_of(recipe, "year"), columns, notes=notes)
    return Book(
        TITLE,
        subject(recipe),
        source,
        [*conventions, *[_NO_SPLIT] * (not _has_split(recipe))],
        quantities,
        [
            result(name, label, f"{shown}[y({year})]", 3, unit=units.BIRTHS)
            for name, (shown, year, _, label) in _headlines(recipe).items()
        ],
        [
            Page("Summary", [summary]),
            *pages,
            *event_pages.cohort_pages(recipe),
            Page("Figures", list(_charts(recipe))),
        ],
        checks,
    )


def engine(recipe: Recipe, inputs: Inputs) -> EngineValues:
    found = {}
    if _has_split(recipe):
        each = [(strand, split.run_split(recipe, inputs, strand)) for strand in strands_of(recipe)]
        found = {strand.name(name): values for strand, named in each for name, values in named.items()}
        found |= {name: np.sum([named[name] for _, named in each], axis=0) for name in split.LABELS}
    if adjusted.has_totals(recipe):
        found |= adjusted.run_adjusted(recipe, {**inputs, **found})
    headlines = _headlines(recipe).items()
    return {**found, **{f"result_{name}": found[shown][..., at] for name, (shown, _, at, _) in headlines}}
