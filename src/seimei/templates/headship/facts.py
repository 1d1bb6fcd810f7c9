"""What a recipe says about the rate, and the words for its subject: heads, or the labour force."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise

from seimei.engine.headship import INDICATORS
from seimei.model.axes import Axis, axis_of, input_axes
from seimei.model.facts import Facts
from seimei.model.recipe import Recipe
from seimei.templates.shared.weighted.facts import headline_ages
from seimei.text import Text, tr, tr_in

BASE = "base_population"
"""The input that holds the rate's denominator, where that is not the life table's own population."""
# The paper's net headship rate is e4 at 15, and its Table 1 shows e3 to e6 at 50.
HEADLINES = {15: ("durand", "wolfbein_wool"), 50: INDICATORS[2:]}


@dataclass(frozen=True)
class Subject:
    """The method is the same for both subjects. Only the columns' names and the words differ."""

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
        rate_column="headship_rate",
        count_column="heads",
        title=tr("Household-head life table"),
        members=tr("Heads"),
        headcount=tr_in("their number", "Heads"),
        rate=tr("Headship rate"),
        stationary=tr("Person-years as a head"),
        expectancy=tr("Expected years as a head"),
        retirement=tr("Retirement"),
    ),
    "labour": Subject(
        rate_column="participation_rate",
        count_column="labour_force",
        title=tr("Working-life table"),
        members=tr("Workers"),
        headcount=tr("Labour force"),
        rate=tr("Participation rate"),
        stationary=tr("Person-years in the labour force"),
        expectancy=tr("Expected years of working life"),
        retirement=tr_in("from work", "Retirement"),
    ),
}


@dataclass(frozen=True)
class HeadshipFacts(Facts):
    subject: str
    """A key of SUBJECTS."""
    rate_column: str
    """The column that holds the rate, or the counts for it."""
    open_group_follows: bool
    """Whether the open group is short enough to stand for the group after the last closed one."""
    rate_ages: str = ""
    """The axis onto which the counts are brought. Empty if the rate itself is given."""

    @property
    def from_counts(self) -> bool:
        return bool(self.rate_ages)


def words_of(recipe: Recipe) -> Subject:
    return SUBJECTS[HeadshipFacts.of(recipe).subject]


def rated_axis(recipe: Recipe) -> Axis:
    """The groups that have a rate. Any before them are children."""
    facts = HeadshipFacts.of(recipe)
    return axis_of(recipe, facts.rate_ages) if facts.from_counts else input_axes(recipe, facts.rate_column)[0]


def has_flows(recipe: Recipe) -> list[bool]:
    """For each group, whether the next can hold the same people one step later."""
    closed = [point.width for point in axis_of(recipe).points[:-1]]
    return [*(a == b for a, b in pairwise(closed)), HeadshipFacts.of(recipe).open_group_follows, False]


def headlines(recipe: Recipe) -> list[tuple[str, int, int]]:
    """Each result's indicator, age and position. The first age has all six indicators."""
    ages = headline_ages(recipe, *HEADLINES).items()
    return [
        (name, x, position) for x, position in ages for name in (HEADLINES[x] if position else INDICATORS)
    ]
