"""The pages of `projection`: the summary, each sex by age, the rates, momentum and the pyramids."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from seimei.labels.sexes import SEX_NAMES
from seimei.model import units
from seimei.model.axes import axis_of
from seimei.model.blocks import Column, Group, Table, Total
from seimei.model.book import Book, Page
from seimei.model.quantities import Check, Quantity, Round, result
from seimei.model.recipe import Recipe
from seimei.templates.projection import cohorts
from seimei.templates.projection.captions import date_text, title_of
from seimei.templates.projection.cohorts import bands_of, times_of
from seimei.templates.projection.figures import figures
from seimei.templates.projection.rates import has_life_table, has_migration, of_sex, rate_quantities, sexes_of
from seimei.templates.shared import mortality
from seimei.text import Text, joined, tr, tr_in

TITLE = tr("Population projection")
_PERSONS = tr("Unit: persons")
_ALL_AGES = tr("Total")


def _conventions(recipe: Recipe) -> Iterator[Text]:
    yield tr("Fertility and mortality stay as they are throughout.")
    if has_migration(recipe):
        yield tr(
            "Net migration is the same number in every step. Half comes at its start, and half at its end."
        )
    else:
        yield tr("Nobody migrates.")


def _summary(recipe: Recipe) -> Page:
    sexes = sexes_of(recipe)
    people = ["everyone", *(f"total_{sex}" for sex in sexes if len(sexes) > 1)]
    shares = [Column(f"share_{band}", scale=100, decimals=1) for band in bands_of(recipe)]
    events = ["all_born", "all_died", *["all_moved"] * has_migration(recipe)]
    groups = [
        Group(mortality.LABELS["population"], people),
        *[Group(tr("Share (%)"), shares)] * bool(shares),
        Group(tr("In the step up to then"), events),
    ]
    notes = list(_conventions(recipe))
    return Page(
        "Summary", [Table(title_of(recipe, TITLE), times_of(recipe)[0], groups, unit=_PERSONS, notes=notes)]
    )


def _by_age(recipe: Recipe, sex: str) -> Page:
    start = times_of(recipe)[0].keys[0]
    base = Column(f"base_{sex}", tr("Base {start}", start=start) if start else None, symbol="")
    title = tr("Population by age")
    table = Table(
        title_of(recipe, of_sex(title, sex) if len(sexes_of(recipe)) > 1 else title),
        axis_of(recipe),
        [base, f"N_{sex}"],
        unit=_PERSONS,
        totals=[Total({f"base_{sex}": f"total_base_{sex}", f"N_{sex}": f"total_{sex}"}, _ALL_AGES)],
        numbered=False,
    )
    return Page(f"{sex.title()}s", [table])


def _rates(recipe: Recipe) -> Page:
    names = ["lived", "s", *["M"] * has_migration(recipe)]
    groups = [Group(SEX_NAMES[sex], [f"{name}_{sex}" for name in names]) for sex in sexes_of(recipe)]
    note = tr(
        "Survival is from the group below, one step earlier, or from birth. For the open group it "
        "covers those already in it too."
    )
    title = title_of(recipe, tr("Assumptions"))
    return Page("Rates", [Table(title, axis_of(recipe), [*groups, "F"], notes=[note])])


def _momentum(recipe: Recipe) -> Page:
    table = Table(
        title_of(recipe, tr_in("projection", "Momentum of the female population"), date_text(recipe, 0)),
        axis_of(recipe),
        [
            "c",
            "cs",
            "net",
            Column("replacing", working="(3)/Σ(3)"),
            "w",
            Column("term", working="(5)×(1)/(2)"),
        ],
        totals=[Total({"net": "nrr", "term": "momentum"})],
        notes=[
            tr(
                "The sum of (6) is the final female population over today's, if fertility moved to "
                "replacement at once and nobody migrated. A weight is the sum of (4) above the "
                "group's midpoint, times the width, over the mean age of net maternity."
            )
        ],
    )
    return Page("Momentum", [table])


def _life_tables(recipe: Recipe) -> Iterator[Page]:
    for sex in sexes_of(recipe):
        if has_life_table(recipe, sex):
            table = Table(
                of_sex(tr("Life table"), sex),
                mortality.age_axis(recipe, sex),
                [f"{name}_{sex}" for name in "maqldLTe"],
                notes=mortality.life_table_conventions(recipe, sex),
            )
            yield Page(f"LifeTable{sex.title()}", [table])


def _results(recipe: Recipe) -> Iterator[Quantity]:
    sexes, end = sexes_of(recipe), date_text(recipe, -1)
    people = joined(mortality.LABELS["population"], end)
    found = [
        result("population", people, "everyone[y.last]", 0, unit=units.PERSONS),
        *(
            result(f"population_{sex}", of_sex(people, sex), f"total_{sex}[y.last]", 0, unit=units.PERSONS)
            for sex in sexes
            if sexes[1:]
        ),
        result(
            "base_population",
            joined(mortality.LABELS["population"], date_text(recipe, 0)),
            "everyone[y.first]",
            0,
            unit=units.PERSONS,
        ),
    ]
    for band in bands_of(recipe):
        ages = cohorts.band_label(band)
        label = joined(tr("Share at {ages}", ages=ages.lower()), end)
        found.append(result(f"share_{band}", label, f"share_{band}[y.last]", 4, unit=units.SHARE))
    found.append(result("nrr", tr("Net reproduction rate"), "nrr", 4, "NRR", unit=units.DAUGHTERS))
    found.append(
        result("momentum", tr("Momentum of the female population"), "momentum", 4, "M", unit=units.RATIO)
    )
    return (replace(one, printed=Round(one.decimals or 0)) for one in found)


def _checks(recipe: Recipe) -> Iterator[Check]:
    yield Check(
        tr("Largest gap between growth and births − deaths + migration, over the population"),
        "MAX(MAX(gap), -MIN(gap)) / MAX(everyone)",
    )
    for sex in sexes_of(recipe):
        yield Check(of_sex(tr("Cells with a negative population"), sex), f'COUNTIF(N_{sex}, "<0")', 0)
        label = tr("Survival above 1 (is it the L column?)")
        yield Check(of_sex(label, sex), f"MAX(0, MAX(s_{sex}) - 1)", 0.01)
        if has_life_table(recipe, sex):
            yield from mortality.life_table_checks(recipe, sex, SEX_NAMES[sex])


def declare(recipe: Recipe) -> Book:
    sexes, (wings, charts) = sexes_of(recipe), figures(recipe)
    closing = (mortality.life_table_conventions(recipe, sex) for sex in sexes if has_life_table(recipe, sex))
    sources = f"{cohorts.SOURCE}; {cohorts.MOMENTUM_SOURCE}"
    return Book(
        TITLE,
        title_of(recipe, Text("", "")),
        tr("Method: cohort components. {sources}.", sources=sources),
        [*_conventions(recipe), *dict.fromkeys(text for texts in closing for text in texts)],
        [
            *rate_quantities(recipe),
            *cohorts.cohort_quantities(recipe),
            *cohorts.momentum_quantities(recipe),
            *wings,
        ],
        list(_results(recipe)),
        [
            _summary(recipe),
            *(_by_age(recipe, sex) for sex in sexes),
            _rates(recipe),
            _momentum(recipe),
            *_life_tables(recipe),
            Page("Figures", charts),
        ],
        list(_checks(recipe)),
    )
