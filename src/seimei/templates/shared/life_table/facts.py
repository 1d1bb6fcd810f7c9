"""What a recipe says about one life table."""

from __future__ import annotations

from dataclasses import dataclass

from seimei.inputs.counts import AdjustedCounts
from seimei.model.axes import Axis, axis_of
from seimei.model.facts import Facts
from seimei.model.recipe import Recipe
from seimei.model.scope import WHOLE, Scope


@dataclass(frozen=True)
class LifeTableFacts(Facts):
    given: str
    """The form of its input: counts, mx, qx, lx or dx, or one that a template adds."""
    ages: str = "age"
    """The name of its axis."""
    infant_sex: str = "total"
    """Whose rules give nax under age 5."""
    law: str = ""
    """The law of old-age mortality that closes it. Its `last_ex` is then a formula, and not an input."""

    @property
    def from_counts(self) -> bool:
        return self.given == "counts"

    @property
    def from_rates(self) -> bool:
        """Whether m comes first and q follows from it."""
        return self.given in ("counts", "mx")


def has_last_ex(recipe: Recipe, scope: Scope = WHOLE) -> bool:
    """Whether life expectancy at the last age is given, or comes from a law."""
    return scope.name("last_ex") in recipe.inputs or bool(LifeTableFacts.of(recipe, scope).law)


def age_axis(recipe: Recipe, scope: Scope = WHOLE) -> Axis:
    return axis_of(recipe, LifeTableFacts.of(recipe, scope).ages)


def deaths_and_population(recipe: Recipe, scope: Scope = WHOLE) -> tuple[AdjustedCounts, AdjustedCounts]:
    age = age_axis(recipe, scope)
    return AdjustedCounts(recipe, "deaths", age, scope), AdjustedCounts(recipe, "population", age, scope)
