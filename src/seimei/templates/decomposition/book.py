"""The workbook of `decomposition`: every method that the inputs allow."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from seimei.model.axes import axis_of
from seimei.model.blocks import Chart, Column, Table
from seimei.model.book import Book, Page
from seimei.model.quantities import Check, Quantity, Round, result, scoped
from seimei.model.recipe import Recipe
from seimei.templates.decomposition import causes, deleted, differences, tables
from seimei.templates.decomposition.causes import causes_of
from seimei.templates.decomposition.differences import has_counts
from seimei.templates.decomposition.tables import common_ages, is_published, of_side, sides_of, title_of, whom
from seimei.templates.shared import mortality
from seimei.text import Text, joined, tr

TITLE = tr("Decomposition of mortality")
KITAGAWA_RESULTS = ("crude_from", "crude_to", "composition", "rates", "standardised_from", "standardised_to")
_YEARS = tr("Years")


def _quantities(recipe: Recipe) -> Iterator[Quantity]:
    compared = len(sides_of(recipe)) > 1
    yield from tables.table_quantities(recipe)
    if compared:
        yield from differences.arriaga_quantities(recipe)
    if has_counts(recipe):
        yield from differences.kitagawa_quantities(recipe)
    if causes_of(recipe):
        yield from causes.share_quantities(recipe)
        yield from deleted.deleted_quantities(recipe)
        yield from deleted.summary_quantities(recipe)
        if compared:
            yield from causes.part_quantities(recipe)


def headlines(recipe: Recipe) -> dict[str, str]:
    """Each result, and the quantity that holds it, at the first age if it runs over ages."""
    e, sides = f"e{common_ages(recipe).start:g}", sides_of(recipe)
    found = {scoped(e, side): scoped("eS", side) for side in sides}
    if len(sides) > 1:
        found["difference"] = "difference"
        found |= {cause: f"sum_{cause}" for cause in causes.part_names(recipe) if causes_of(recipe)}
    for side in sides:
        for cause in causes_of(recipe):
            if not side:
                found[f"{e}_without_{cause}"] = f"e_{cause}"
            found[scoped(f"gain_{cause}", side)] = scoped(f"gain_{cause}", side)
    return found | {name: name for name in KITAGAWA_RESULTS if has_counts(recipe)}


def _results(recipe: Recipe, quantities: list[Quantity]) -> Iterator[Quantity]:
    named, x = {quantity.full_name: quantity for quantity in quantities}, f"{common_ages(recipe).start:g}"
    for name, holder in headlines(recipe).items():
        quantity = named[holder]
        label, digits = quantity.label, 7 if name in KITAGAWA_RESULTS else 2
        if quantity.axes:
            label = tr("{label} at age {x} (years)", label=label, x=x)
            if cause := causes_of(recipe).get(quantity.name.partition("_")[2]):
                label = joined(label, tr("without {cause}", cause=cause))
            label = of_side(recipe, label, quantity.scope)
        headline = result(name, label, holder + "[x.first]" * bool(quantity.axes), digits, unit=quantity.unit)
        yield replace(headline, printed=Round(digits))


def _charts(recipe: Recipe) -> Iterator[Chart]:
    age, sides, named = common_ages(recipe), sides_of(recipe), causes_of(recipe)
    if len(sides) > 1:
        title = tr("Contributions to the difference in life expectancy")
        parts = [f"part_{cause}" for cause in causes.part_names(recipe)] if named else ["contribution"]
        yield Chart(title_of(recipe, title), age, parts, kind="stacked", y_title=_YEARS)
    if named:
        gains = [
            Column(scoped(f"gain_at_{age.start:g}", side), whom(recipe, side) if side else None)
            for side in sides
        ]
        title = tr("Years gained if one cause were removed")
        yield Chart(title_of(recipe, title), axis_of(recipe, "cause"), gains, kind="bar", y_title=_YEARS)
    if has_counts(recipe):
        title = tr("Contributions to the difference in crude death rates")
        parts = ["composition_by_age", "rates_by_age"]
        yield Chart(
            title_of(recipe, title),
            axis_of(recipe),
            parts,
            kind="bar",
            y_title=tr("A person-year"),
            y_format="0.0000",
        )


def _pages(recipe: Recipe) -> Iterator[Page]:
    sides = sides_of(recipe)
    if len(sides) > 1:
        yield differences.arriaga_page(recipe)
        if causes_of(recipe):
            yield causes.parts_page(recipe)
    if has_counts(recipe):
        yield differences.kitagawa_page(recipe)
    if causes_of(recipe):
        yield from deleted.deleted_pages(recipe)
    for side in () if is_published(recipe) else sides:
        table = Table(
            title_of(recipe, tr("Life table"), side),
            mortality.age_axis(recipe, side),
            [scoped(name, side) for name in "maqldLTe"],
            notes=mortality.life_table_conventions(recipe, side),
        )
        yield Page(f"LifeTable{side.title()}", [table])
    yield Page("Figures", list(_charts(recipe)))


def _checks(recipe: Recipe) -> Iterator[Check]:
    sides = sides_of(recipe)
    for side in sides:
        if is_published(recipe):
            label = tr("Ages at which survivors rise")
            yield Check(of_side(recipe, label, side), f'COUNTIF(M_{side}, "<0")', 0)
        else:
            yield from mortality.life_table_checks(recipe, side, whom(recipe, side))
    if len(sides) > 1:
        label = tr("Sum of the contributions, less the difference in e")
        yield Check(label, "difference - (eS_to[x.first] - eS_from[x.first])")
    if has_counts(recipe):
        label = tr("Sum of the two parts, less the difference in crude rates")
        yield Check(label, "composition + rates - (crude_to - crude_from)")
    if causes_of(recipe):
        yield from causes.share_checks(recipe)
        yield from deleted.graduation_checks(recipe)
        if len(sides) > 1:
            yield causes.part_check()


def _conventions(recipe: Recipe) -> Iterator[Text]:
    sides = sides_of(recipe)
    if len(sides) > 1:
        first, second = (whom(recipe, side) for side in sides)
        yield tr("Every difference is {second} less {first}.", second=second, first=first)
    for side in () if is_published(recipe) else sides:
        yield from mortality.life_table_conventions(recipe, side)
    if is_published(recipe):
        yield tr("Survivors and life expectancy are used as given.")
    if causes_of(recipe):
        method = deleted.method_of(recipe)
        yield tr(
            "The causes are taken not to overlap. nax in the cause-deleted tables is {method}.", method=method
        )
    if has_counts(recipe):
        yield tr("Headline rates are a person-year.")


def declare(recipe: Recipe) -> Book:
    quantities = list(_quantities(recipe))
    own = (differences.ARRIAGA, causes.SOURCE, differences.KITAGAWA, deleted.SOURCE)
    sources = "; ".join(source for source in own if any(q.source == source for q in quantities))
    return Book(
        TITLE,
        tables.subject_of(recipe),
        tr("Method: {sources}.", sources=sources),
        list(dict.fromkeys(_conventions(recipe))),
        quantities,
        list(_results(recipe, quantities)),
        list(_pages(recipe)),
        list(_checks(recipe)),
    )
