"""A page for each method that the inputs allow, each life table, and the figures."""

from __future__ import annotations

from collections.abc import Iterator

from seimei.model.axes import axis_of
from seimei.model.blocks import Chart, Column, Columns, ForReaders, Group, Table, Total
from seimei.model.book import Book, Page
from seimei.model.recipe import Recipe
from seimei.model.scope import Scope
from seimei.model.units import rate_per
from seimei.templates.decomposition.equations import SOURCES, equations_of
from seimei.templates.decomposition.equations.causes import ALL_CAUSES
from seimei.templates.decomposition.equations.deleted import DYING
from seimei.templates.decomposition.facts import (
    OTHER_CAUSES,
    causes_of,
    common_ages,
    deleted_nax_method,
    gain_ages,
    has_arriaga,
    has_kitagawa,
    is_published,
    sides_of,
)
from seimei.templates.shared.captions import subject
from seimei.templates.shared.life_table.equations import life_table_conventions
from seimei.templates.shared.life_table.facts import age_axis
from seimei.text import COLON, Text, joined, tr, tr_in

TITLE = tr("Decomposition of mortality")
_TOTAL = tr_in("sum of a column", "Total")


def declare(recipe: Recipe) -> Book:
    equations = equations_of(recipe)
    used = {quantity.source for quantity in equations.quantities}
    return equations.book(
        title=TITLE,
        subject=_subject(recipe),
        source=tr("Method: {source}.", source="; ".join(source for source in SOURCES if source in used)),
        conventions=list(dict.fromkeys(_conventions(recipe))),
        pages=list(_pages(recipe)),
    )


def _subject(recipe: Recipe, side: Scope | None = None) -> Text:
    """One population, or by default the step from the one to the other."""
    sides = [side] if side else sides_of(recipe)
    return joined(subject(recipe), joined(*(one.label for one in sides), between=" → "))


def _titled(recipe: Recipe, title: Text, side: Scope | None = None) -> Text:
    return joined(title, _subject(recipe, side), between=COLON)


def _conventions(recipe: Recipe) -> Iterator[Text]:
    sides = sides_of(recipe)
    if has_arriaga(recipe):
        yield tr("Every difference is {second} less {first}.", first=sides[0].label, second=sides[1].label)
    if is_published(recipe):
        yield tr("Survivors and life expectancy are used as given.")
    else:
        yield from (line for side in sides for line in life_table_conventions(recipe, side))
    if causes_of(recipe):
        causes = tr("The causes are taken not to overlap. nax in the cause-deleted tables is {method}.")
        yield causes.format(method=deleted_nax_method(recipe))
    if has_kitagawa(recipe):
        yield tr("A rate with no unit beside it is a person-year.")


def _pages(recipe: Recipe) -> Iterator[Page]:
    if has_arriaga(recipe):
        yield _by_age(recipe)
        if causes_of(recipe):
            yield _by_cause(recipe)
    if has_kitagawa(recipe):
        yield _kitagawa(recipe)
    if causes_of(recipe):
        yield _gains(recipe)
        yield from (page for side in sides_of(recipe) for page in _deleted_tables(recipe, side))
    if not is_published(recipe):
        yield from (_life_table(recipe, side) for side in sides_of(recipe))
    yield Page("Figures", list(_charts(recipe)))


def _by_age(recipe: Recipe) -> Page:
    tables = [Group(side.label, [side.name(name) for name in ("S", "LS", "eS")]) for side in sides_of(recipe)]
    totals = {"direct": "sum_direct", "indirect": "sum_indirect", "contribution": "difference"}
    on_radix: dict[str, float | str] = {
        side.name(name): "radix" for side in sides_of(recipe) for name in ("S", "LS")
    }
    effects = tr(
        "The direct effect is the change in years lived within the group. The others are "
        "the years that its added survivors live afterwards."
    )
    table = Table(
        _titled(recipe, tr("The difference in life expectancy, by age")),
        common_ages(recipe),
        [*tables, "direct", "indirect", Column("contribution", working="(7)+(8)")],
        unit=tr("Unit: years. The radix is 1"),
        totals=[Total(totals, _TOTAL)],
        notes=[effects],
        # Life tables that are given as published have no page here.
        for_readers=None if is_published(recipe) else ForReaders(on_radix, tr("Unit: years")),
    )
    return Page("Arriaga", [table])


def _parts(recipe: Recipe) -> dict[str, str]:
    """Each cause's part in the difference by age, and the quantity that sums it."""
    return {f"part_{cause}": f"sum_{cause}" for cause in (*causes_of(recipe), OTHER_CAUSES)}


def _by_cause(recipe: Recipe) -> Page:
    method = tr("Each age's contribution is shared out by each cause's part in the change of its death rate.")
    table = Table(
        _titled(recipe, tr("The difference in life expectancy, by age and cause")),
        common_ages(recipe),
        [*_parts(recipe), Column("contribution", ALL_CAUSES, symbol="")],
        unit=tr("Unit: years"),
        totals=[Total(_parts(recipe) | {"contribution": "difference"}, _TOTAL)],
        notes=[method],
    )
    return Page("Causes", [table])


def _kitagawa(recipe: Recipe) -> Page:
    def per_1000(name: str) -> Column:
        return Column(name, scale=1000, decimals=3)

    sides = [Group(side.label, [side.name("c"), per_1000(side.name("m"))]) for side in sides_of(recipe)]
    parts = {"composition_by_age": "composition", "rates_by_age": "rates"}
    totals = {"c_from": "sum_c_from", "m_from": "crude_from", "c_to": "sum_c_to", "m_to": "crude_to"}
    standardised = {"m_from": "standardised_from", "m_to": "standardised_to"}
    method = tr(
        "(5) = ((3) − (1)) × ((2) + (4)) / 2, and (6) = ((4) − (2)) × ((1) + (3)) / 2. The "
        "standard is the mean of (1) and (3)."
    )
    table = Table(
        _titled(recipe, tr("The difference in crude death rates")),
        axis_of(recipe),
        [*sides, *map(per_1000, parts)],
        unit=tr("Rates are per 1,000"),
        totals=[Total(parts | totals, _TOTAL), Total(standardised, tr("Standardised"))],
        notes=[method],
    )
    return Page("Kitagawa", [table])


def _gains(recipe: Recipe) -> Page:
    groups = []
    for side in sides_of(recipe):
        dying = Column(side.name("dying"), joined(DYING, "%"), scale=100, decimals=2)
        groups.append(Group(side.label, [dying, *(side.name(f"gain_at_{x}") for x in gain_ages(recipe))]))
    title = _titled(recipe, tr_in("a table's title", "Years gained if one cause were removed"))
    apart = tr(
        "Causes are taken to act independently. Removing several gains more than the sum of their rows."
    )
    columns = groups if has_arriaga(recipe) else groups[0].columns
    unit = tr("Gains are in years")
    return Page("Gains", [Table(title, axis_of(recipe, "cause"), columns, unit=unit, notes=[apart])])


def _deleted_tables(recipe: Recipe, side: Scope) -> Iterator[Page]:
    for number, (cause, name) in enumerate(causes_of(recipe).items(), 1):
        title = _titled(recipe, tr("Life table without {name}", name=name), side)
        columns: Columns = [
            *(side.name(f"{column}_{cause}") for column in "RqldaLe"),
            Column(side.name("eS"), tr("With all causes")),
            Column(side.name(f"gain_{cause}"), working="(7)−(8)"),
        ]
        yield Page(f"Deleted{side.suffix.title()}{number}", [Table(title, common_ages(recipe), columns)])


def _life_table(recipe: Recipe, side: Scope) -> Page:
    title, columns = _titled(recipe, tr("Life table"), side), [side.name(name) for name in "maqldLTe"]
    as_kitagawa = ForReaders({side.name("m"): 1000}) if has_kitagawa(recipe) else None
    notes = life_table_conventions(recipe, side)
    table = Table(title, age_axis(recipe, side), columns, notes=notes, for_readers=as_kitagawa)
    return Page(f"LifeTable{side.suffix.title()}", [table])


def _charts(recipe: Recipe) -> Iterator[Chart]:
    if has_arriaga(recipe):
        title = _titled(recipe, tr("Contributions to the difference in life expectancy"))
        parts = list(_parts(recipe)) if causes_of(recipe) else ["contribution"]
        yield Chart(title, common_ages(recipe), parts, kind="stacked", y_title=tr("Years"))
    if causes_of(recipe):
        title = _titled(recipe, tr("Years gained if one cause were removed"))
        gain = f"gain_at_{gain_ages(recipe)[0]}"
        gains = [Column(side.name(gain), side.label if side.suffix else None) for side in sides_of(recipe)]
        yield Chart(title, axis_of(recipe, "cause"), gains, kind="bar", y_title=tr("Years"))
    if has_kitagawa(recipe):
        title = _titled(recipe, tr("Contributions to the difference in crude death rates"))
        parts = ["composition_by_age", "rates_by_age"]
        yield Chart(title, axis_of(recipe), parts, kind="bar", scale=1000, y_title=rate_per(1000))
