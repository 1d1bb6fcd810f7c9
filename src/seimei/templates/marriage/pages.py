"""The marriage workbook: Tables 3 to 5, Figures 3 to 6, how marriages end, and the steps from counts."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from seimei.model import units
from seimei.model.axes import Axis
from seimei.model.blocks import Chart, Column, Columns, Group, Table, Total
from seimei.model.book import Book, Page
from seimei.model.quantities import At, Quantity, in_scope, scoped
from seimei.model.recipe import Recipe
from seimei.templates.marriage import divorces, late_registration, spouses, table
from seimei.templates.marriage.counts import MARRIED
from seimei.templates.marriage.table import CAUSES, COMPARED, RISKS, durations, scopes, year_of
from seimei.templates.shared import greville
from seimei.templates.shared.captions import subject
from seimei.templates.shared.mortality import radix_input
from seimei.templates.shared.status_mortality import (
    KONO,
    from_counts,
    mortality_quantities,
    open_group_checks,
)
from seimei.templates.shared.status_pages import by_symbol, counts_conventions, counts_pages
from seimei.text import COLON, Text, joined, plain, tr

TITLE = tr("Marriage life table")
_EQUATIONS = tr(
    "l(t+1) = l(t)(1 − QH − QW − D) and e(t) = Σl(t) / l(t) − 1/2, where Σl(t) includes l(t) itself."
)
_SHORT = {"husband": tr("Husband"), "wife": tr("Wife"), "divorce": CAUSES["divorce"]}
_STUB = plain("t")
_SYMBOLS = {
    **{name: symbol for name, (_, symbol) in RISKS.items()},
    "q": "q(t)",
    "l": "l(t)",
    "sum_l": "Σl(t)",
    "e": "e(t)",
}
_LEGEND = tr(
    "t is the duration in years. QH and QW are the husband's and the wife's probability of dying, "
    "D that of divorce, l the marriages that last, and e their years left."
)
_ENDINGS = tr(
    "The marriages in the last row all end in that year, by the three causes in proportion to their risks."
)
_FLAT = tr(
    "The risk of dying is constant from the top age of the married table, so the figures are rough "
    "at durations by which the spouses have reached it."
)
_ROUNDED_UP = tr(
    "As Tachi and Kawakami did, Table 4 rounds l up, cuts e short, and adds l of the year after "
    "its last row to Σl."
)


def declare(recipe: Recipe) -> Book:
    compared = COMPARED in scopes(recipe)
    summary, ends = _summary(recipe)
    book = Book(
        TITLE,
        subject(recipe),
        KONO,
        [_EQUATIONS, _ENDINGS, *[_ROUNDED_UP] * (compared and recipe.printed)],
        [
            radix_input(recipe),
            *(quantity for scope in scopes(recipe) for quantity in table.table_quantities(recipe, scope)),
            *summary,
        ],
        list(table.results(recipe)),
        [
            *(_printed(recipe, scope) for scope in scopes(recipe)),
            *([_comparison(recipe)] if compared else []),
            Page("Endings", [ends]),
            Page("Figures", list(_figures(recipe))),
            *(_whole(recipe, scope) for scope in scopes(recipe)),
        ],
        [check for scope in scopes(recipe) for check in table.table_checks(recipe, scope)],
    )
    return _with_counts(recipe, book) if recipe.facts["given"] == "counts" else book


def _with_counts(recipe: Recipe, book: Book) -> Book:
    mortality = from_counts(recipe)
    return replace(
        book,
        conventions=[
            *book.conventions,
            *spouses.CONVENTIONS,
            divorces.CONVENTION,
            *late_registration.late_conventions(recipe),
            *(counts_conventions(recipe) if mortality else ()),
        ],
        quantities=[
            *book.quantities,
            *greville.multiplier_quantities(),
            *divorces.divorce_quantities(recipe),
            *late_registration.cohort_quantities(recipe),
            *spouses.spouse_quantities(recipe),
            *mortality_quantities(recipe, MARRIED),
        ],
        pages=[
            *book.pages,
            late_registration.cohort_page(recipe),
            *divorces.divorce_pages(recipe),
            *spouses.spouse_pages(recipe),
            *(counts_pages(recipe, MARRIED) if mortality else ()),
            greville.multiplier_page(),
        ],
        checks=[*book.checks, *divorces.divorce_checks(recipe), *open_group_checks(recipe, MARRIED)],
    )


def _titled(recipe: Recipe, text: Text, *shown: str) -> Text:
    """A title, with the area and the years of these scopes."""
    years = joined(*(year_of(recipe, scope) for scope in shown), between=tr(" and "))
    return joined(text, joined(recipe.facts.get("area", ""), years), between=COLON)


def _halves(axis: Axis) -> list[int]:
    return [(len(axis) + 1) // 2]


def _longest(recipe: Recipe) -> Axis:
    return max((durations(recipe, scope) for scope in scopes(recipe)), key=len)


def _risks(scope: str) -> list[Column]:
    return [Column(scoped(name, scope), label, decimals=5) for name, (label, _) in RISKS.items()]


def _printed(recipe: Recipe, scope: str) -> Page:
    number, axis = 4 if scope else 3, replace(durations(recipe, scope), label=_STUB)
    columns = _by_symbol(scope, *RISKS, "l", *["sum_l"] * (not scope), "e")
    title = _titled(recipe, tr("Table {number}. Marriage life table", number=number), scope)
    notes = [_LEGEND, _EQUATIONS, *[_ROUNDED_UP] * (bool(scope) and recipe.printed)]
    if not scope and recipe.facts["given"] == "counts":
        notes.append(_FLAT)
    return Page(
        f"Table{number}", [Table(title, axis, columns, panels=_halves(axis), notes=notes, numbered=False)]
    )


def _by_symbol(scope: str, *names: str) -> list[Column]:
    return [
        by_symbol(scoped(name, scope), _SYMBOLS[name], decimals=5 if name in RISKS else None)
        for name in names
    ]


def _by_year(recipe: Recipe, name: str) -> list[Column]:
    years = {scope: year_of(recipe, scope) for scope in scopes(recipe)}
    return [Column(scoped(name, scope), year if year.en else None) for scope, year in years.items()]


def _comparison(recipe: Recipe) -> Page:
    title = _titled(recipe, tr("Table 5. Marriages lasting, l(t)"), *scopes(recipe))
    axis = _longest(recipe)
    return Page("Table5", [Table(title, axis, _by_year(recipe, "l"), panels=_halves(axis), numbered=False)])


def _summary(recipe: Recipe) -> tuple[list[Quantity], Table]:
    axis = Axis("cause", "c", tr("Ended by"), tuple(CAUSES), dict(CAUSES.items()))
    label = tr("Marriages ended by each cause (%)")

    def share(at: At) -> str:
        return f"100 * share_{at['c'].key}[t.first]"

    both = [
        Quantity("ended", label, share, over=axis, symbol="%", decimals=1, unit=units.PER_CENT),
        Quantity(
            "ended_all",
            label,
            "SUM(ended)",
            symbol="%",
            full_label=tr("Marriages ended by all causes"),
            decimals=1,
            unit=units.PER_CENT,
        ),
    ]
    block = Table(
        _titled(recipe, tr("How marriages end"), *scopes(recipe)),
        axis,
        _by_year(recipe, "ended"),
        totals=[Total({scoped("ended", scope): scoped("ended_all", scope) for scope in scopes(recipe)})],
        notes=[_ENDINGS],
        numbered=False,
    )
    return [quantity for scope in scopes(recipe) for quantity in in_scope(scope, both)], block


def _figures(recipe: Recipe) -> Iterator[Chart]:
    own, risks = durations(recipe, ""), _risks("")
    title = _titled(recipe, tr("Figure 3. Probability of dying, by duration"), "")
    yield Chart(title, own, risks[:2], y_title=tr("Probability of dying"), log=True)
    title = _titled(recipe, tr("Figure 4. Probability of divorce, by duration"), "")
    yield Chart(title, own, risks[2:], y_title=divorces.LABEL, y_format="0.000")
    title = _titled(recipe, tr("Figure 5. Marriages lasting"), *scopes(recipe))
    yield Chart(title, _longest(recipe), _by_year(recipe, "l"), y_title=table.SURVIVORS, y_format="#,##0")
    title = _titled(recipe, tr("Figure 6. Years of marriage left"), *scopes(recipe))
    yield Chart(title, _longest(recipe), _by_year(recipe, "e"), y_title=table.EXPECTANCY, y_format="0")


def _whole(recipe: Recipe, scope: str) -> Page:
    def causes(label: Text, kind: str) -> Group:
        return Group(
            label, [Column(scoped(f"{kind}_{cause}", scope), words) for cause, words in _SHORT.items()]
        )

    columns: Columns = [
        *_by_symbol(scope, *_SYMBOLS),
        causes(tr("Ended in the year, by cause"), "by"),
        causes(tr("Share that it will end"), "share"),
    ]
    title = _titled(recipe, tr("The marriage life table in full"), scope)
    axis, notes = replace(durations(recipe, scope), label=_STUB), [_LEGEND, _EQUATIONS, _ENDINGS]
    return Page("Steps4" if scope else "Steps3", [Table(title, axis, columns, notes=notes)])
