"""The summary, each sex by age, the rates, momentum, the life tables and the figures."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from seimei.model.axes import axis_of
from seimei.model.blocks import Chart, Column, Columns, ForReaders, Group, Table, Total
from seimei.model.book import Book, Page
from seimei.model.recipe import Recipe
from seimei.model.scope import Scope
from seimei.templates.projection.equations import SOURCE, equations_of
from seimei.templates.projection.facts import (
    bands_of,
    computes_life_table,
    dates_of,
    first_and_last_date,
    has_males,
    has_migration,
    of_sex,
    sexes_of,
)
from seimei.templates.projection.momentum_equations import MOMENTUM_SOURCE
from seimei.templates.shared.captions import subject
from seimei.templates.shared.forecast_rates import FOLLOWS_FORECAST, follows_forecast
from seimei.templates.shared.life_table.columns import COLUMNS, POPULATION
from seimei.templates.shared.life_table.equations import life_table_conventions
from seimei.templates.shared.life_table.facts import age_axis
from seimei.templates.shared.yearly_tables import CONVENTIONS
from seimei.text import COLON, Text, joined, tr, tr_in

TITLE = tr("Population projection")
_PERSONS = tr("Unit: persons")


def declare(recipe: Recipe) -> Book:
    with_tables = [sex for sex in sexes_of(recipe) if computes_life_table(recipe, sex)]
    of_tables = (text for sex in with_tables for text in life_table_conventions(recipe, sex))
    return equations_of(recipe).book(
        title=TITLE,
        subject=_subject(recipe),
        source=tr("Method: cohort components. {sources}.", sources=f"{SOURCE}; {MOMENTUM_SOURCE}"),
        conventions=[
            *_assumptions(recipe),
            *(CONVENTIONS if follows_forecast(recipe) else dict.fromkeys(of_tables)),
        ],
        pages=[
            _summary(recipe),
            *(_by_age(recipe, sex) for sex in sexes_of(recipe)),
            _rates(recipe),
            _momentum(recipe),
            *(_life_table(recipe, sex) for sex in with_tables),
            Page("Figures", list(_figures(recipe))),
        ],
    )


def _subject(recipe: Recipe, when: Text | None = None) -> Text:
    """The area and the sex, and one date or else the whole span."""
    undated = replace(recipe, facts={key: value for key, value in recipe.facts.items() if key != "year"})
    first, last = first_and_last_date(recipe)
    return joined(subject(undated), when or tr_in("two dates", "{first} to {last}", first=first, last=last))


def _titled(recipe: Recipe, title: Text, when: Text | None = None) -> Text:
    return joined(title, _subject(recipe, when), between=COLON)


def _assumptions(recipe: Recipe) -> list[Text]:
    migration = (
        tr("Net migration is the same number in every step. Half comes at its start, and half at its end.")
        if has_migration(recipe)
        else tr("Nobody migrates.")
    )
    if follows_forecast(recipe):
        return [tr("Fertility stays as it is throughout."), FOLLOWS_FORECAST, migration]
    return [tr("Fertility and mortality stay as they are throughout."), migration]


def _summary(recipe: Recipe) -> Page:
    by_sex = [sex.name("total") for sex in sexes_of(recipe)] if has_males(recipe) else []
    groups = [Group(POPULATION, ["everyone", *by_sex])]
    if shares := [Column(f"share_{band}", scale=100, decimals=1) for band in bands_of(recipe)]:
        groups.append(Group(tr("Share (%)"), shares))
    events = ["all_born", "all_died", "all_moved"] if has_migration(recipe) else ["all_born", "all_died"]
    groups.append(Group(tr("In the step up to then"), events))
    table = Table(
        _titled(recipe, TITLE), dates_of(recipe)[0], groups, unit=_PERSONS, notes=_assumptions(recipe)
    )
    return Page("Summary", [table])


def _by_age(recipe: Recipe, sex: Scope) -> Page:
    start, base, projected = dates_of(recipe)[0].keys[0], sex.name("base"), sex.name("N")
    title = tr("Population by age")
    table = Table(
        _titled(recipe, of_sex(title, sex) if has_males(recipe) else title),
        axis_of(recipe),
        [Column(base, tr("Base {start}", start=start) if start else None, symbol=""), projected],
        unit=_PERSONS,
        totals=[Total({base: sex.name("total_base"), projected: sex.name("total")}, tr("Total"))],
        numbered=False,
    )
    return Page(f"{sex.suffix.title()}s", [table])


def _rates(recipe: Recipe) -> Page:
    names = ["lived", "s", "M"] if has_migration(recipe) else ["lived", "s"]
    if follows_forecast(recipe):
        names.remove("lived")
    groups = [Group(sex.label, [sex.name(name) for name in names]) for sex in sexes_of(recipe)]
    note = tr(
        "Survival is from the group below, one step earlier, or from birth. For the open group it "
        "covers those already in it too."
    )
    title = _titled(recipe, tr("Assumptions"))
    notes = (
        [note, tr("Each step is headed by the year in which it ends.")]
        if follows_forecast(recipe)
        else [note]
    )
    has_tables = any(computes_life_table(recipe, sex) for sex in sexes_of(recipe))
    on_radix = ForReaders({sex.name("lived"): "radix" for sex in sexes_of(recipe)}) if has_tables else None
    return Page("Rates", [Table(title, axis_of(recipe), [*groups, "F"], notes=notes, for_readers=on_radix)])


def _momentum(recipe: Recipe) -> Page:
    first, _ = first_and_last_date(recipe)
    title = _titled(recipe, tr_in("table title", "Momentum of the female population"), first)
    replacing, term = Column("replacing", working="(3)/Σ(3)"), Column("term", working="(5)×(1)/(2)")
    columns: Columns = ["c", "cs", "net", replacing, "w", term]
    note = tr(
        "The sum of (6) is the final female population over today's, if fertility moved to "
        "replacement at once and nobody migrated. A weight is the sum of (4) above the "
        "group's midpoint, times the width, over the mean age of net maternity."
    )
    sums = Total({"net": "nrr", "term": "momentum"})
    notes = [note, tr("Mortality is that of the first step.")] if follows_forecast(recipe) else [note]
    return Page("Momentum", [Table(title, axis_of(recipe), columns, totals=[sums], notes=notes)])


def _life_table(recipe: Recipe, sex: Scope) -> Page:
    columns, notes = [sex.name(name) for name in COLUMNS], life_table_conventions(recipe, sex)
    table = Table(of_sex(tr("Life table"), sex), age_axis(recipe, sex), columns, notes=notes)
    return Page(f"LifeTable{sex.suffix.title()}", [table])


def _figures(recipe: Recipe) -> Iterator[Chart]:
    """A pyramid for the first date and one for the last, or with females alone, one for both dates."""
    first, last = first_and_last_date(recipe)
    start, end = ([sex.name(name) for sex in sexes_of(recipe)] for name in ("pyramid_start", "pyramid_end"))
    pyramids = {first: start, last: end} if has_males(recipe) else {joined(first, last): start + end}
    for when, wings in pyramids.items():
        title, share = _titled(recipe, tr("Population pyramid"), when), tr("Share of the total")
        yield Chart(title, axis_of(recipe), wings, kind="pyramid", y_title=share, y_format="0.0%")
    title = _titled(recipe, tr("The population"))
    lines = ["everyone", *(f"aged_{band}" for band in bands_of(recipe))]
    yield Chart(title, dates_of(recipe)[0], lines, y_title=tr("Persons"), y_format="#,##0")
