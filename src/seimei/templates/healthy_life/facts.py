"""What a recipe says about the standard errors, and which results it has."""

from __future__ import annotations

from typing import NamedTuple

from seimei.inputs.counts import AdjustedCounts
from seimei.model.axes import axis_of
from seimei.model.recipe import Recipe
from seimei.templates.shared.life_table.facts import LifeTableFacts, age_axis
from seimei.templates.shared.weighted.facts import headline_ages

# The name of a result, in which x is the age, and the quantity that it comes from.
_RESULTS = {
    "e{x}": "expectancy",
    "healthy_e{x}": "healthy_ex",
    "unhealthy_e{x}": "unhealthy_ex",
    "healthy_e{x}_share": "healthy_share",
}
_LIMIT_RESULTS = {"healthy_e{x}_se": "se", "healthy_e{x}_lower": "lower", "healthy_e{x}_upper": "upper"}


class Headline(NamedTuple):
    name: str
    quantity: str
    age: int
    position: int


def is_surveyed(recipe: Recipe) -> bool:
    """Whether the numbers surveyed are known, so that there are standard errors."""
    return "sample_size" in recipe.inputs


def has_total_variance(recipe: Recipe) -> bool:
    """Whether the life table's own variance is added to the survey's."""
    return recipe.settings.get("variance") == "total"


def deaths_of(recipe: Recipe) -> AdjustedCounts:
    """The life table's own deaths, or else those that were given for the variance alone."""
    ages = age_axis(recipe) if LifeTableFacts.of(recipe).from_counts else axis_of(recipe)
    return AdjustedCounts(recipe, "deaths", ages)


def headlines(recipe: Recipe) -> list[Headline]:
    """The results, at the first age and at 65."""
    results = _RESULTS | _LIMIT_RESULTS if is_surveyed(recipe) else _RESULTS
    return [
        Headline(name.format(x=age), quantity, age, position)
        for age, position in headline_ages(recipe, 65).items()
        for name, quantity in results.items()
    ]
