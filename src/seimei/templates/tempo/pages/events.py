"""The marriage and fertility workbooks, which show the same split for each sex or birth order."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from seimei.engine.tempo_quantum import PARTS
from seimei.model.axes import axis_of
from seimei.model.blocks import Chart, Column, Group, Table
from seimei.model.book import Book, Page
from seimei.model.equations import Equations
from seimei.model.recipe import Recipe
from seimei.model.scope import WHOLE, Scope
from seimei.templates.shared.captions import subject, titled
from seimei.templates.tempo.equations import fertility, levels, marriage, split
from seimei.templates.tempo.facts import (
    TempoFacts,
    axes_of,
    exact_ages,
    has_adjusted_tfr,
    has_split,
    has_tfr,
    scopes_of,
    split_form,
    years_with_split,
)
from seimei.templates.tempo.pages.captions import SOURCE, few_enough_to_chart, sheet_name, title_for
from seimei.text import SENTENCE_GAP, Text, joined, tr, tr_in

_SPLIT = tr("Tempo and quantum")
_AGE_AXIS = tr_in("of age", "Years")
_ADJUSTED_SOURCE = "Bongaarts and Feeney (1998), Population and Development Review 24(2)"
_LIVED = tr(
    "I is the years lived without the event up to age ω, λ the share still without it at ω, and M1 "
    "= (I − ωλ) / (1 − λ)."
)
_CUMULATED = tr(
    "Rates are cumulated along each cohort: l(x+1,t+1) = l(x,t) − d(x,t). I is the trapezoid sum "
    "of l at the start of the year."
)
_BETWEEN_DATES = tr(
    "Each line is for the time from its year to the next. λ and the mean are the means of the two ends, "
    "and ′ is the change a year."
)
_SPLIT_FORMS = {
    "corrected": tr(
        "T = −(1 − λ) M1′; Q = −λ′(ω − M1); T2 = (1 − λ) + T + Q. M1 = (I − ωλ) / (1 − λ) is the mean "
        "age of those who have the event. This is the corrected form of the paper's equations."
    ),
    "printed": tr(
        "This is the form that the paper prints: P = I / (1 − λ); T = −(1 − λ) P′; Q = λ′ P; "
        "T2 = (1 − λ) + T + Q. P counts the years of those who never have the event, so it "
        "is no mean age. T2 is as in the corrected form, but T and Q are not."
    ),
}
_HAJNAL = tr(
    "M1 is Hajnal's SMAM, with ω = 50. Everyone below the first age counts as single, and λ lies "
    "on the line between the midpoints of the groups around 50."
)
_ORDERS = tr(
    "The theorem's figures are sums over birth orders. λ is the share of all women with no birth "
    "of that order."
)
_NO_SPLIT = tr(
    "The theorem's own split needs fertility by age and birth order, or mean_age and never. The "
    "mean age at birth, mab, is M2, and cannot stand in for M1."
)
_ADJUSTED = tr(
    "Bongaarts and Feeney's adjusted TFR is Σ TFRi / (1 − ri), where ri is the change a year in "
    "the mean age at births of order i, from the date before to the date after. The first and last "
    "years have none, and it is #N/A where some ri is 1 or more."
)


def marriage_book(recipe: Recipe) -> Book:
    equations, scopes, conventions = Equations(recipe), scopes_of(recipe), _conventions(recipe)
    title = tr("Mean age at first marriage and the total first marriage rate")
    marriage.declare_marriage(equations)
    pages = [Page(sheet_name(scope, "Summary"), [_split_table(recipe, scope, title)]) for scope in scopes]
    if TempoFacts.of(recipe).from_shares:
        conventions.append(_HAJNAL)
        pages += [_single_page(recipe, scope) for scope in scopes]
    pages += _cohort_pages(recipe)
    pages.append(Page("Figures", [chart for scope in scopes for chart in _marriage_charts(recipe, scope)]))
    return equations.book(
        title=title, subject=subject(recipe), source=SOURCE, conventions=conventions, pages=pages
    )


def fertility_book(recipe: Recipe) -> Book:
    equations, orders, source = Equations(recipe), scopes_of(recipe), SOURCE
    title, is_split = tr("The total fertility rate and its tempo effect"), has_split(recipe, orders[0])
    fertility.declare_fertility(equations)
    columns: list[str | Group] = ["tfr"] if has_tfr(recipe) else []
    conventions: list[Text] = []
    pages: list[Page] = []
    if is_split:
        columns.append(Group(fertility.THEOREM, list(split.LABELS)))
        conventions += [_ORDERS, *_conventions(recipe)]
        pages += [Page(sheet_name(order, "Order"), [_split_table(recipe, order, _SPLIT)]) for order in orders]
    if has_adjusted_tfr(recipe):
        columns.append(Group(tr_in("as a heading", "Bongaarts and Feeney"), ["adjusted", "adjusted_tempo"]))
        conventions.append(_ADJUSTED)
        pages.append(Page("Adjusted", [_adjusted_table(recipe)]))
        alone = tr("Method: {source}.", source=_ADJUSTED_SOURCE)
        source = joined(SOURCE, f"{_ADJUSTED_SOURCE}.", between=" ") if is_split else alone
    if not is_split:
        conventions.append(_NO_SPLIT)
    notes = [text for text in conventions if text in (_ORDERS, _ADJUSTED)]
    summary = Page("Summary", [Table(titled(recipe, title), axis_of(recipe, "year"), columns, notes=notes)])
    pages = [summary, *pages, *_cohort_pages(recipe), Page("Figures", list(_fertility_charts(recipe)))]
    return equations.book(
        title=title, subject=subject(recipe), source=source, conventions=conventions, pages=pages
    )


def _conventions(recipe: Recipe) -> list[Text]:
    conventions = [_CUMULATED, _LIVED] if TempoFacts.of(recipe).from_rates else [_LIVED]
    if has_split(recipe, scopes_of(recipe)[0]):
        conventions.append(joined(_BETWEEN_DATES, _SPLIT_FORMS[split_form(recipe)], between=SENTENCE_GAP))
    return conventions


def _split_table(recipe: Recipe, scope: Scope, title: Text) -> Table:
    facts = TempoFacts.of(recipe)
    at_date = ["never", "mean_age"] if facts.given == "means" else ["I", "never", "mean_age"]
    columns: list[str | Group] = [scope.name(name) for name in at_date]
    if has_split(recipe, scope):
        if split_form(recipe) == "printed":
            columns.append(scope.name("P"))
        steps = ("ever", "never_change", "mean_mid", "mean_change", "tempo", "quantum", "total", "tempo_free")
        columns = [
            Group(tr("At the start of the year") if facts.from_rates else tr("At each date"), columns),
            Group(tr("From this year to the next"), [scope.name(name) for name in steps]),
        ]
    year = axes_of(recipe, scope)[-1]
    return Table(title_for(recipe, scope, title), year, columns, notes=_conventions(recipe))


def _single_page(recipe: Recipe, scope: Scope) -> Page:
    column = Column(scope.name("share_single"), levels.SHARE_SINGLE)
    table = Table(title_for(recipe, scope, levels.SHARE_SINGLE), axes_of(recipe, scope)[0], [column])
    return Page(sheet_name(scope, "Single"), [table])


def _cohort_pages(recipe: Recipe) -> Iterator[Page]:
    for scope in scopes_of(recipe) if TempoFacts.of(recipe).from_rates else ():
        column = Column(scope.name("l"), levels.WITHOUT)
        table = Table(title_for(recipe, scope, levels.WITHOUT), exact_ages(recipe, scope), [column])
        yield Page(sheet_name(scope, "Cohorts"), [table])


def _adjusted_table(recipe: Recipe) -> Table:
    labels = {
        "tfr": fertility.TFR,
        "mab": fertility.MAB,
        "r": fertility.CHANGE,
        "adjusted": fertility.ADJUSTED,
    }
    groups = [
        Group(label, [Column(order.name(name), order.label, symbol="") for order in scopes_of(recipe)])
        for name, label in labels.items()
    ]
    title = titled(recipe, tr("The adjusted TFR by birth order"))
    return Table(title, axis_of(recipe, "year"), groups, notes=[_ADJUSTED], numbered=False)


def _split_chart(recipe: Recipe, title: Text, *, parts_of: Scope, years_of: Scope) -> Iterator[Chart]:
    """There is none unless two years have a split, as a line needs two points."""
    known, year = years_with_split(recipe, years_of), axes_of(recipe, years_of)[-1]
    if len(known) > 1:
        parts = [parts_of.name(part) for part in PARTS]
        yield Chart(title, replace(year, keys=known), parts, x=years_of.name("date"), y_format="0.0")


def _marriage_charts(recipe: Recipe, scope: Scope) -> Iterator[Chart]:
    facts, (*ages, year) = TempoFacts.of(recipe), axes_of(recipe, scope)
    if ages:
        name = facts.given if facts.from_rates else "share_single"
        label = levels.RATE_LABELS.get(name, levels.SHARE_SINGLE)
        title, by_year = (
            title_for(recipe, scope, label),
            Column(scope.name(name), only=few_enough_to_chart(year.keys)),
        )
        yield Chart(title, ages[0], [by_year], x=scope.name("mid"), y_title=label, y_format="0.00")
    if has_split(recipe, scope):
        yield from _split_chart(
            recipe, title_for(recipe, scope, marriage.TFMR), parts_of=scope, years_of=scope
        )
        if len(year) > 1 and years_with_split(recipe, scope):
            title = title_for(recipe, scope, levels.SMAM)
            yield Chart(title, year, [scope.name("mean_age")], y_title=_AGE_AXIS)


def _fertility_charts(recipe: Recipe) -> Iterator[Chart]:
    year, orders = axis_of(recipe, "year"), scopes_of(recipe)
    if has_split(recipe, orders[0]):
        yield from _split_chart(recipe, titled(recipe, _SPLIT), parts_of=WHOLE, years_of=orders[0])
    if has_adjusted_tfr(recipe):
        inner = replace(year, keys=year.keys[1:-1])
        yield Chart(titled(recipe, fertility.ADJUSTED), inner, ["tfr", "adjusted"], x="t", y_format="0.0")
    name, label = ("mab", fertility.MAB) if has_tfr(recipe) else ("mean_age", levels.MEAN)
    means = [Column(order.name(name), order.label) for order in orders]
    yield Chart(titled(recipe, label), year, means, y_title=_AGE_AXIS)
