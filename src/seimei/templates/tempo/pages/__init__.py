"""The workbook of each subject."""

from __future__ import annotations

from seimei.model.book import Book
from seimei.model.recipe import Recipe
from seimei.templates.tempo.facts import TempoFacts
from seimei.templates.tempo.pages.events import fertility_book, marriage_book
from seimei.templates.tempo.pages.growth import growth_book
from seimei.templates.tempo.pages.mortality import mortality_book

_BOOKS = {
    "mortality": mortality_book,
    "marriage": marriage_book,
    "fertility": fertility_book,
    "growth": growth_book,
}


def declare(recipe: Recipe) -> Book:
    return _BOOKS[TempoFacts.of(recipe).subject](recipe)
