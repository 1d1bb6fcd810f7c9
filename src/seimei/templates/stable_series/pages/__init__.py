"""The workbook as a whole: its sheets in order, and its conventions."""

from __future__ import annotations

from collections.abc import Iterator

from seimei.model.book import Book
from seimei.model.recipe import Recipe
from seimei.templates.shared.captions import subject
from seimei.templates.shared.life_table.equations import life_table_conventions
from seimei.templates.stable.facts import has_life_table
from seimei.templates.stable.pages import CONVENTIONS, SOURCE, with_source
from seimei.templates.stable_series.equations import equations_of
from seimei.templates.stable_series.facts import has_models, has_mortality, lines_of, recipe_of
from seimei.templates.stable_series.pages import by_age, figures, models, rates
from seimei.text import Text, tr

TITLE = tr("Stable populations year by year")


def declare(recipe: Recipe) -> Book:
    published = [
        *rates.part_2(recipe),
        *by_age.compositions(recipe),
        *rates.part_3(recipe),
        figures.page(recipe),
        rates.part_5(recipe),
    ]
    return equations_of(recipe).book(
        title=TITLE,
        subject=subject(recipe),
        source=SOURCE,
        conventions=list(dict.fromkeys(_conventions(recipe))),
        pages=[
            *(with_source(recipe, page) for page in published),
            *(models.pages(recipe) if has_models(recipe) else ()),
            *rates.steps(recipe),
            *(page for line in lines_of(recipe) for page in by_age.workings(recipe, line)),
        ],
    )


def _conventions(recipe: Recipe) -> Iterator[Text]:
    yield from CONVENTIONS
    yield tr(
        "So that the years compare, every year goes through its moments: r by Lotka's quadratic "
        "(8), and b and d by the series (10). The age composition uses b from (12)."
    )
    yield tr("A year's own sheet shows the moments that come from its figures by age. The others are inputs.")
    if recipe.printed:
        yield tr("Per 1,000, d is rounded b less rounded r. The share aged 15-64 is 100 less the other two.")
    for line in lines_of(recipe):
        if has_mortality(recipe, line) and has_life_table(recipe, line):
            yield from life_table_conventions(recipe_of(recipe, line))
