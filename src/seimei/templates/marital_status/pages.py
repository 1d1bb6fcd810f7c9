"""The marital-status workbook: Tables 1 and 2A to 2D, Figures 1 and 2, and the steps that lead to them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from seimei.labels.sexes import SEX_NAMES
from seimei.model import units
from seimei.model.axes import Axis
from seimei.model.blocks import Chart, Column, Group, Table
from seimei.model.book import Book, Page
from seimei.model.quantities import Quantity, Rule
from seimei.model.recipe import Recipe
from seimei.templates.marital_status.tables import results, table_checks, table_quantities
from seimei.templates.shared import greville
from seimei.templates.shared.captions import subject, titled
from seimei.templates.shared.mortality import LABELS, radix_input
from seimei.templates.shared.status_mortality import (
    KONO,
    Lives,
    closed_groups,
    from_counts,
    last_ex_of,
    lives_of,
    mortality_quantities,
    open_group_checks,
    sexes_of,
)
from seimei.templates.shared.status_pages import by_symbol, counts_conventions, counts_pages
from seimei.templates.shared.statuses import STATUS_NAMES, STATUSES
from seimei.text import COLON, Text, joined, tr

TITLE = tr("Life tables by marital status")
_STATUS = Axis("status", "k", tr("Marital status"), STATUSES, dict(STATUS_NAMES.items()))
_LETTERS = dict(zip(STATUSES, "ABCD", strict=True))
_SYMBOLS = tr("qx is the probability of dying, lx survivors, and ex life expectancy in years.")
_TABLE = tr(
    "l(x+1) = l(x)(1 − q), L = (l(x) + l(x+1))/2 and e = ΣL / l. In each table, nobody changes status."
)


def declare(recipe: Recipe) -> Book:
    tables, counts = lives_of(recipe, STATUSES), from_counts(recipe)
    by_status = {
        status: found for status in STATUSES if (found := [one for one in tables if one.status == status])
    }
    summary = list(_summary_quantities(tables)) if counts else []
    pages = [
        greville.multiplier_page(),
        *(_printed(recipe, found) for found in by_status.values()),
        Page("Figures", list(_figures(recipe, tables))),
        *([_summary(recipe, tables, summary), *counts_pages(recipe, STATUSES)] if counts else ()),
        *(_whole(recipe, found) for found in by_status.values()),
    ]
    return Book(
        TITLE,
        subject(recipe),
        KONO,
        [*(counts_conventions(recipe) if counts else ()), _TABLE, *_closings(recipe, tables)],
        [
            radix_input(recipe),
            *greville.multiplier_quantities(),
            *mortality_quantities(recipe, STATUSES),
            *(quantity for lives in tables for quantity in table_quantities(recipe, lives)),
            *summary,
        ],
        list(results(recipe)),
        pages,
        [*open_group_checks(recipe, STATUSES), *(c for lives in tables for c in table_checks(recipe, lives))],
    )


def _closings(recipe: Recipe, tables: Sequence[Lives]) -> list[Text]:
    def closing(end: str | None) -> Text:
        if end is None:
            return tr("No years are counted past the top age.")
        if end in recipe.inputs:
            return tr("Life expectancy at the top age is an input.")
        return tr("Life expectancy in the open group is 1/m.")

    found = [closing(last_ex_of(recipe, lives)) for lives in tables]
    if len(set(found)) == 1:
        return found[:1]
    return [joined(lives.label, one, between=COLON) for lives, one in zip(tables, found, strict=True)]


def _longest(tables: Sequence[Lives]) -> Lives:
    return max(tables, key=lambda lives: len(lives.ages))


def _printed(recipe: Recipe, tables: Sequence[Lives]) -> Page:
    status, ages = tables[0].status, _longest(tables).ages
    letter, name = _LETTERS[status], STATUS_NAMES[status]
    # The paper's q stops below the top age.
    q = "q" if from_counts(recipe) else "qx"
    columns = [
        Group(
            SEX_NAMES[lives.sex],
            [
                by_symbol(f"{name}_{lives.scope}", f"{name[0]}x", decimals=n)
                for name, n in ((q, 5), ("l", 0), ("e", 2))
            ],
        )
        for lives in tables
    ]
    table = Table(
        titled(recipe, tr("Table 2{letter}. Life table, {name}", letter=letter, name=name.lower())),
        ages,
        columns,
        panels=[int(ages.start) + 5 * -((1 - len(ages)) // 10)],
        notes=[_SYMBOLS, *_closings(recipe, tables)],
        numbered=False,
    )
    return Page(f"Table2{letter}", [table])


def _whole(recipe: Recipe, tables: Sequence[Lives]) -> Page:
    status = tables[0].status
    name = STATUS_NAMES[status]
    columns = [
        Group(SEX_NAMES[lives.sex], [by_symbol(f"{one}_{lives.scope}", f"{one}x") for one in "qlLTe"])
        for lives in tables
    ]
    title = titled(recipe, tr("The life table in full, {name}", name=name.lower()))
    return Page(
        f"Steps2{_LETTERS[status]}", [Table(title, _longest(tables).ages, columns, notes=[_SYMBOLS, _TABLE])]
    )


def _figures(recipe: Recipe, tables: Sequence[Lives]) -> Iterator[Chart]:
    for number, sex in enumerate(sexes_of(tables), 1):
        found, name = [lives for lives in tables if lives.sex == sex], SEX_NAMES[sex]
        q = "q" if from_counts(recipe) else "qx"
        yield Chart(
            titled(
                recipe,
                tr(
                    "Figure {number}. Probability of dying by marital status, {name}",
                    number=number,
                    name=name.lower(),
                ),
            ),
            _longest(found).closed,
            [Column(f"{q}_{lives.scope}", STATUS_NAMES[lives.status]) for lives in found],
            y_title=LABELS["q"],
            log=True,
        )


def _summary_quantities(tables: Sequence[Lives]) -> Iterator[Quantity]:
    """By status: e at the first age beside the skeleton table's, and e of the open group."""
    ages = tables[0].ages
    first, top = f"e({ages.start:g})", f"e({ages.points[-1].lower:g})"
    lines = {
        "single": (tr("Table 2"), first, "e_{0}[x.first]"),
        "skeleton": (tr("Skeleton"), first, "e5_{0}[x.first]"),
        "difference": (tr("Difference"), "", "summary_single - summary_skeleton"),
        "open": (tr("Open group"), top, "e_{0}[x.last]"),
    }

    def by_status(formula: str, sex: str) -> Rule:
        return lambda at: formula.format(f"{sex}_{at['k'].key}")

    for sex in sexes_of(tables):
        for name, (label, symbol, formula) in lines.items():
            rule = by_status(formula, sex)
            yield Quantity(
                f"summary_{name}",
                label,
                rule,
                over=_STATUS,
                symbol=symbol,
                decimals=2,
                scope=sex,
                unit=units.YEARS,
                full_label=joined(tr("Life expectancy"), label, between=COLON),
            )


def _summary(recipe: Recipe, tables: Sequence[Lives], summary: Sequence[Quantity]) -> Page:
    sexes = sexes_of(tables)
    why = tr(
        "The difference comes from any correction or last_ex, and from how deaths fall within each group."
    )
    expectancies = Table(
        titled(recipe, tr("Life expectancy by marital status")),
        _STATUS,
        [Group(SEX_NAMES[sex], [one.full_name for one in summary if one.scope == sex]) for sex in sexes],
        unit=tr("Unit: years"),
        notes=[why],
        numbered=False,
    )
    gaps = Table(
        tr("Five-year q from Table 2, less the q that was split"),
        closed_groups(recipe),
        [
            Group(
                SEX_NAMES[sex], [Column(f"gap_{sex}_{status}", STATUS_NAMES[status]) for status in STATUSES]
            )
            for sex in sexes
        ],
        numbered=False,
    )
    return Page("Summary", [expectancies, gaps])
