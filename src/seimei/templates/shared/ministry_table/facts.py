"""What a recipe says about one graduated table, and the axes of its steps."""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import pairwise

from seimei.engine.first_year import DAYS, MONTHS, POINTS
from seimei.engine.greville import REACH
from seimei.engine.intervals import OPEN
from seimei.engine.ministry_table import CURVE_END
from seimei.inputs.counts import AdjustedCounts
from seimei.labels.ages import AgeGroups
from seimei.model.axes import AGE, Axis, Key, axis_from, axis_of, interval_axis, part_of
from seimei.model.facts import Facts
from seimei.model.recipe import Recipe
from seimei.model.scope import Scope
from seimei.text import Text, tr, tr_count

BAND_NAMES: dict[Key, Text] = {
    **{f"{days // 7}w": tr_count("{count} week", "{count} weeks", days // 7) for days in DAYS},
    **{f"{months}m": tr("{count} months", count=months) for months in MONTHS[:-1]},
}
BANDS = replace(axis_from("band", tuple(BAND_NAMES)), names=BAND_NAMES)
"""The weeks and months of the first year, each named by its start."""


@dataclass(frozen=True)
class MinistryFacts(Facts):
    kind: str
    """complete, abridged or prefectural."""
    law_from: int
    fit_from: int
    fit_to: int
    last_row: int

    @property
    def last_counted(self) -> int:
        """The last age whose counts are used. μ at the last fitted age needs q at the age after it."""
        return max(self.fit_to + 1, self.law_from - 1) + REACH

    @property
    def is_complete(self) -> bool:
        """Whether it prints p and μ, and ends in a single age and not in an open group."""
        return self.kind == "complete"


def has_bands(recipe: Recipe, scope: Scope) -> bool:
    return scope.name("infant_deaths") in recipe.inputs


def infant_deaths(recipe: Recipe, scope: Scope) -> AdjustedCounts:
    return AdjustedCounts(recipe, "infant_deaths", BANDS, scope)


def counted_axis(recipe: Recipe, scope: Scope) -> Axis:
    return part_of(
        axis_of(recipe), scope.name("age_counted"), 0, MinistryFacts.of(recipe, scope).last_counted
    )


def printed_axis(recipe: Recipe, scope: Scope) -> Axis:
    facts = MinistryFacts.of(recipe, scope)
    groups = AgeGroups(tuple(range(facts.last_row + 1)), 1 if facts.is_complete else OPEN)
    return interval_axis("age_printed", "x", AGE, groups.labels)


def point_axis(recipe: Recipe, scope: Scope) -> Axis:
    """The exact ages at which survivors are found: any bands, and then each year until nobody is left."""
    years = range(1, CURVE_END + 2)
    if not has_bands(recipe, scope):
        return interval_axis("point", "x", tr("Exact age"), ["0", *map(str, years)])
    widths = (*(end - start for start, end in pairwise(POINTS.tolist())), *(1.0 for _ in years))
    return Axis("point", "x", tr("Exact age"), (*BANDS.keys, *map(str, years)), BAND_NAMES, widths)
