"""The dates of a projection, for its titles."""

from __future__ import annotations

from dataclasses import replace

from seimei.model.recipe import Recipe
from seimei.templates.projection.cohorts import times_of
from seimei.templates.shared.captions import subject, year_text
from seimei.text import COLON, Text, joined, tr


def date_text(recipe: Recipe, at: int) -> Text:
    date = times_of(recipe)[0].keys[at]
    if recipe.facts.get("year", "").isdigit():
        return year_text(date)
    return tr("after {date} years", date=date) if date else tr("at the start")


def title_of(recipe: Recipe, title: Text, when: Text | None = None) -> Text:
    timeless = replace(recipe, facts={key: value for key, value in recipe.facts.items() if key != "year"})
    when = when or joined(date_text(recipe, 0), date_text(recipe, -1), between=tr(" to "))
    return joined(title, joined(subject(timeless), when), between=COLON)
