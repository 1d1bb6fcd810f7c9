"""From a recipe to the cells of its workbook."""

from __future__ import annotations

from dataclasses import replace

from seimei.errors import InputError
from seimei.model.recipe import Recipe
from seimei.sheets.grid import Layout
from seimei.sheets.layout import compile_book
from seimei.sheets.previous import with_previous
from seimei.templates import template_named
from seimei.templates.shared.errata import errata_page


def layout_of(recipe: Recipe, rounded: bool | None = None) -> Layout:
    """The cells of the workbook that a recipe describes, as its own revision of the template has them."""
    template = template_named(recipe.template)
    if recipe.revision > template.revision:
        raise InputError("this workbook was made by a newer seimei. Upgrade seimei to open it.")
    book = template.book(recipe)
    if "paper" in recipe.facts:
        book = replace(book, pages=[*book.pages, errata_page(recipe.facts["paper"])])
    if recipe.previous:
        book = with_previous(book, recipe.previous)
    return compile_book(book, recipe, rounded)
