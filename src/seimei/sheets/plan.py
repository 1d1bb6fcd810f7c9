"""All that a workbook is compiled from: a template's book, with the standard sheets around it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from seimei.model.book import Book, Page
from seimei.model.quantities import Check, Quantity
from seimei.model.recipe import Recipe
from seimei.sheets import standard
from seimei.sheets.previous import with_previous
from seimei.sheets.record import Row
from seimei.sheets.wording import Wording


@dataclass(frozen=True, kw_only=True)
class Plan:
    """The Working and Checks sheets are not here yet: they follow from the quantities and the checks."""

    book: Book
    recipe: Recipe
    record: Sequence[Row]
    quantities: Sequence[Quantity]
    """The book's own and its results, with the typed cells of its inputs."""
    checks: Sequence[Check]
    first_pages: Sequence[Page]
    last_pages: Sequence[Page]
    wording: Wording


def plan_of(book: Book, recipe: Recipe, record: Sequence[Row], wording: Wording) -> Plan:
    """`record` holds the rows with which the Record sheet starts."""
    if recipe.previous:
        book = with_previous(book, recipe.previous)
    return Plan(
        book=book,
        recipe=recipe,
        record=record,
        quantities=list(standard.with_typed_cells(book, recipe)),
        checks=[*standard.input_checks(book), *book.checks],
        first_pages=[standard.about(book, recipe), standard.input_page(book, wording)],
        last_pages=[standard.NOTES, standard.record_page(book, record, wording)],
        wording=wording,
    )
