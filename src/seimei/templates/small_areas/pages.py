"""The yearbook tables of all the areas, the ranked charts and the funnel plots."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from seimei.model.axes import Key
from seimei.model.blocks import Chart, Column, Columns, Curve, Group, Table, Total
from seimei.model.book import Book, Page
from seimei.model.recipe import Recipe
from seimei.model.scope import Scope
from seimei.templates.shared import mothers
from seimei.templates.shared.captions import subject
from seimei.templates.shared.confidence import SHORT_ENDS
from seimei.templates.small_areas.equations import equations_of
from seimei.templates.small_areas.equations.figures import BAND, SPIEGELHALTER, rank_axis
from seimei.templates.small_areas.equations.measures import BAYESIAN, CRUDE, measure_of
from seimei.templates.small_areas.facts import (
    ALL_AREAS,
    FERTILITY,
    LIFE_TABLE,
    SMR,
    TOTAL,
    AreaFacts,
    area_axis,
    causes_of,
    pool_axis,
    scopes_of,
    suppresses,
)
from seimei.text import COLON, Text, joined, plain, tr

_TITLES = {
    SMR: tr("Standardised mortality ratios by area"),
    FERTILITY: tr("Total fertility rates by area"),
    LIFE_TABLE: tr("Life expectancy at birth by area"),
}
_SOURCES = {"marshall": "Marshall (1991)", "binomial": "Martuzzi and Elliott (1996)"}
_PRIORS = {
    "ministry": tr("The prior is a gamma distribution with the mean and variance of the pool's own rates."),
    "beta": tr("The prior is a beta distribution with the mean and variance of the pool's own rates."),
    "marshall": tr("The prior is Marshall's: the variance that chance explains is taken off."),
    "binomial": tr("The prior is the binomial one: the variance that chance explains is taken off."),
}
_SHRINKING = tr(
    "A Bayesian estimate draws an area's own figure towards its pool's, the further the smaller the area."
)
_WITHHELD = tr(
    "X: withheld, as the count is small, or would let a small count be worked out. For the prior, the "
    "withheld areas of a pool count as one, so the other estimates differ a little from those with nothing "
    "withheld."
)


def declare(recipe: Recipe) -> Book:
    facts = AreaFacts.of(recipe)
    source = _SOURCES.get(facts.method, tr("the health ministry's municipal statistics"))
    return equations_of(recipe).book(
        title=_TITLES[facts.measure],
        subject=subject(recipe),
        source=tr("Method: {source}.", source=joined(source, SPIEGELHALTER, between="; ")),
        conventions=list(_conventions(recipe)),
        pages=[*_tables(recipe), Page("Ranking", _rankings(recipe)), Page("Funnel", _funnels(recipe))],
    )


def _conventions(recipe: Recipe) -> Iterator[Text]:
    facts = AreaFacts.of(recipe)
    yield from (_SHRINKING, _PRIORS[facts.method])
    count = len(facts.pools)
    yield (
        tr("All the areas are one pool.")
        if count == 1
        else tr("There are {count} pools, each with its own prior.", count=count)
    )
    if facts.measure == SMR:
        if facts.reference:
            yield tr(
                "The expected deaths are at the rates of {name}, which are taken to have no error.",
                name=facts.reference,
            )
        if facts.method == "ministry" and not suppresses(recipe):
            yield tr("This estimator reproduces the health ministry's Bayesian SMRs for 2018-2022.")
        yield tr(
            "The limits are quantiles of the posterior. They are not confirmed against the official program."
        )
    else:
        yield tr(
            "Each age has its own prior, and the limits are from the posterior variances. Neither the "
            "estimates nor their limits are confirmed against the official program."
        )
    if facts.measure != SMR and facts.method in _SOURCES:
        yield tr(
            "This prior's limits are too narrow. In a simulation of villages, 95% limits of life expectancy "
            "held the true value 65% of the time with marshall, and 97% with beta."
        )
    if facts.measure == FERTILITY:
        yield mothers.FOLDING
    if facts.measure == LIFE_TABLE:
        yield tr(
            "nax is that of all the areas together. The open group lives 1/m years. The first age group's "
            "rate is over its population, not over births."
        )
    yield from (*facts.cautions, _no_figure(facts))
    if suppresses(recipe):
        yield _WITHHELD


def _no_figure(facts: AreaFacts) -> Text:
    if facts.measure == LIFE_TABLE:
        return tr(
            "An area has no crude figure if an age group has nobody, or its top ages have no usable rate."
        )
    return tr("There are no limits where the areas differ so little that the prior has no variance.")


def _titled(recipe: Recipe, title: Text, *parts: Text | str) -> Text:
    return joined(title, joined(*parts, subject(recipe)), between=COLON)


def _cause_name(recipe: Recipe, cause: Key | None) -> Text | str:
    """Nothing where the deaths are not by cause."""
    [*causes] = causes_of(recipe)
    if cause is None or causes[0].keys == (TOTAL,):
        return ""
    return (causes[0].names or {}).get(cause, plain(cause))


def _tables(recipe: Recipe) -> Iterator[Page]:
    facts, scopes = AreaFacts.of(recipe), scopes_of(recipe)
    causes: Sequence[Key | None] = next((axis.keys for axis in causes_of(recipe)), (None,))
    if len(causes) > 1:
        tables: list[Table] = []
        for scope in scopes:
            title = _titled(recipe, tr("Bayesian SMRs by area and cause"), scope.label)
            bayes = scope.name("smr_bayes")
            tables += _by_pool(recipe, title, [Column(bayes, BAYESIAN)], {})
        yield Page("Causes", tables)
    for number, cause in enumerate(causes, 1):
        groups = [Group(scope.label, _columns(recipe, scope, cause)) for scope in scopes]
        shown = {"observed": "observed_all", f"{facts.stem}_crude": f"{facts.stem}_all"}
        if facts.measure == SMR:
            shown["expected"] = "expected_all"
        totals = {scope.name(name): scope.name(total) for scope in scopes for name, total in shown.items()}
        title = _titled(recipe, _TITLES[facts.measure], _cause_name(recipe, cause))
        columns = groups if scopes[0].label.en else groups[0].columns
        yield Page("Areas" if number == 1 else f"Areas{number}", _by_pool(recipe, title, columns, totals))


def _columns(recipe: Recipe, scope: Scope, cause: Key | None) -> Columns:
    facts, measure = AreaFacts.of(recipe), measure_of(recipe)

    def column(name: str, label: Text) -> Column:
        return Column(scope.name(name), label, only=cause)

    counts = [column("observed", measure.events)]
    if facts.measure == SMR:
        counts.append(column("expected", measure.expected))
    limits = (column(f"{facts.stem}_{end}", label) for end, label in SHORT_ENDS.items())
    bayes = Group(BAYESIAN, [column(f"{facts.stem}_bayes", tr("Value")), *limits])
    return [*counts, column(f"{facts.stem}_crude", CRUDE), bayes]


def _by_pool(recipe: Recipe, title: Text, columns: Columns, totals: dict[str, str]) -> list[Table]:
    """A table for each pool. The notes stand under the last."""
    facts, areas = AreaFacts.of(recipe), area_axis(recipe)
    units = {
        SMR: tr("SMRs are 100 where deaths are as expected"),
        FERTILITY: tr("Rates are births per woman"),
    }
    unit = units.get(facts.measure, tr("Life expectancy is in years"))
    notes = [_SHRINKING, *facts.cautions, _no_figure(facts), *([_WITHHELD] if suppresses(recipe) else [])]
    if len(facts.pools) == 1:
        foot = [Total(totals, ALL_AREAS)] if totals else []
        return [Table(title, areas, columns, unit=unit, totals=foot, notes=notes)]
    tables = [
        Table(
            joined(title, str(name)),
            replace(areas, name=f"area_pool{pool.start}", keys=areas.keys[pool.start : pool.stop]),
            columns,
            unit=unit,
        )
        for name, pool in zip(pool_axis(recipe).keys, facts.pools, strict=True)
    ]
    return [*tables[:-1], replace(tables[-1], notes=notes)]


def _charted_cause(recipe: Recipe) -> Text | str:
    return _cause_name(
        recipe, next((axis.keys[AreaFacts.of(recipe).charted] for axis in causes_of(recipe)), None)
    )


def _rankings(recipe: Recipe) -> list[Chart]:
    measure = measure_of(recipe)
    note = tr("The bars are the confidence limits. Where they overlap, the order of the areas means little.")
    return [
        Chart(
            _titled(recipe, tr("The areas in order"), _charted_cause(recipe), scope.label),
            rank_axis(recipe),
            [scope.name(name) for name in ("ranked", "ranked_below", "ranked_above", "ranked_crude")],
            kind="ranked",
            x=scope.name("ranked_name"),
            y_title=measure.label,
            y_format="0.0" if measure.decimals > 1 else "0",
            notes=[note],
        )
        for scope in scopes_of(recipe)
    ]


def _funnels(recipe: Recipe) -> list[Chart]:
    note = tr(
        "Each dot is an area's own count. By chance alone, about 1 in 20 falls outside the 95% curves, and "
        "1 in 500 outside the 99.8% curves."
    )

    def curves(scope: Scope) -> Iterator[Curve]:
        yield Curve(tr("As expected"), Column(scope.name("grid")), Column("centre_line"))
        for band in BAND.keys:
            for end in ("lower", "upper"):
                x, y = (Column(scope.name(f"{name}_{end}"), only=band) for name in ("E", "curve"))
                yield Curve(tr("{level} limits", level=band), x, y)

    return [
        Chart(
            _titled(recipe, tr("Funnel plot"), _charted_cause(recipe), scope.label),
            replace(area_axis(recipe), name="area_funnel", label=measure_of(recipe).expected),
            [Column(scope.name("funnel_y"), tr("Area"))],
            kind="funnel",
            x=scope.name("funnel_x"),
            curves=list(curves(scope)),
            y_title=tr("Observed, per 100 expected"),
            y_format="0",
            notes=[note],
        )
        for scope in scopes_of(recipe)
    ]
