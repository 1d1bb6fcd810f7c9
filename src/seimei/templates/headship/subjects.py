"""Heads of households, or the labour force: one method under two sets of words."""

from __future__ import annotations

from typing import NamedTuple

from seimei.model.recipe import Recipe
from seimei.text import Text, tr, tr_in


class Subject(NamedTuple):
    rate_column: str
    count_column: str
    title: Text
    members: Text
    headcount: Text
    rate: Text
    stationary: Text
    expectancy: Text
    retirement: Text


SUBJECTS = {
    "headship": Subject(
        "headship_rate",
        "heads",
        tr("Household-head life table"),
        tr("Heads"),
        tr_in("headship", "Heads"),
        tr("Headship rate"),
        tr("Person-years as a head"),
        tr("Expected years as a head"),
        tr("Retirement"),
    ),
    "labour": Subject(
        "participation_rate",
        "labour_force",
        tr("Working-life table"),
        tr("Workers"),
        tr("Labour force"),
        tr("Participation rate"),
        tr("Person-years in the labour force"),
        tr("Expected years of working life"),
        tr_in("headship", "Retirement"),
    ),
}


def words_of(recipe: Recipe) -> Subject:
    return SUBJECTS[recipe.facts["subject"]]
