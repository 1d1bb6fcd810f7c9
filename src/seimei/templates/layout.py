"""From a recipe to the cells of its workbook, and to the engine's values for them."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from seimei.engine.arrays import Floats
from seimei.errors import InputError
from seimei.inputs.plausibility import with_rule_checks
from seimei.model.book import Book
from seimei.model.recipe import Inputs, Recipe
from seimei.sheets.format1 import compile_format1
from seimei.sheets.grid import Layout
from seimei.sheets.layout import compile_book
from seimei.sheets.record import damaged_record
from seimei.templates import template_named
from seimei.templates.shared.errata import errata_page
from seimei.templates.template import Template
from seimei.text import Text


def layout_of(recipe: Recipe) -> Layout:
    """The cells of a new workbook, by today's revision of the template."""
    template = template_named(recipe.template)
    recipe = replace(recipe, revision=template.revision)
    book = with_rule_checks(_book(template, recipe), recipe)
    layout = compile_book(book, recipe, _scopes(template, recipe))
    layout.kinds = template.kinds
    return layout


def format1_layout_of(recipe: Recipe, *, todays_words: bool = False) -> Layout:
    """The cells that a workbook of format 1 was built with."""
    template = template_named(recipe.template)
    layout = compile_format1(_book(template, recipe), recipe, todays_words=todays_words)
    layout.scopes, layout.kinds = _scopes(template, recipe), template.kinds
    return layout


def engine_values(layout: Layout, inputs: Inputs) -> dict[str, Floats]:
    """The engine's values for a saved workbook, which may lack quantities that the template has today."""
    try:
        with np.errstate(all="ignore"):
            answers = template_named(layout.recipe.template).cross_check(layout.recipe, inputs)
    except InputError:
        raise
    except (ArithmeticError, AssertionError, AttributeError, LookupError, TypeError, ValueError):
        # An edited recipe can make a template fail in any way.
        raise damaged_record() from None
    shapes = {name: quantity.shape for name, quantity in layout.quantities.items()}
    return {
        name: np.asarray(answer, dtype=np.float64).reshape(shapes[name])
        for name, answer in answers.items()
        if name in shapes and np.size(answer) == math.prod(shapes[name])
    }


def _book(template: Template, recipe: Recipe) -> Book:
    book = template.book(recipe)
    if "paper" in recipe.facts:
        book = replace(book, pages=[*book.pages, errata_page(recipe.facts["paper"])])
    return book


def _scopes(template: Template, recipe: Recipe) -> Mapping[str, Text]:
    return template.scopes(recipe) if template.scopes else {}
