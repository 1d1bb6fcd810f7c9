"""What a recipe says about the prevalence and the standard errors, and which results it has."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from seimei.inputs.counts import AdjustedCounts
from seimei.model.axes import axis_of
from seimei.model.facts import Facts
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

HIGHEST_CARE_LEVEL = 5
INSURED_FROM = 40
"""Nobody younger can be certified under Japan's long-term care insurance."""
SHARE_AGES, WHOLE_AGES = "age_share", "age_whole"
"""The axes of a counted prevalence: the numerator's groups, and the denominator's, which may be finer."""


@dataclass(frozen=True)
class HealthFacts(Facts):
    condition: str = "prevalence"
    """The form of its input: prevalence, counts or care."""
    care_level: int = 0
    """The lowest care level that counts as unhealthy."""
    calibrated: bool = False
    variance: str = "prevalence"
    """What holds unless the setting says otherwise."""

    @property
    def is_counted(self) -> bool:
        return self.condition != "prevalence"

    @property
    def parts(self) -> dict[str, int]:
        """The inputs that add up to the numerator, each with its care level, or else 0."""
        if self.condition == "care":
            return {f"certified_{level}": level for level in range(self.care_level, HIGHEST_CARE_LEVEL + 1)}
        return {"unhealthy": 0}


class Headline(NamedTuple):
    name: str
    quantity: str
    age: int
    position: int


def is_surveyed(recipe: Recipe) -> bool:
    """Whether the numbers surveyed are known, so that there are standard errors."""
    return "sample_size" in recipe.inputs


def size_name(recipe: Recipe) -> str:
    """The quantity that holds the number of people behind each group's prevalence."""
    return "group_size" if HealthFacts.of(recipe).is_counted else "sample_size"


def has_total_variance(recipe: Recipe) -> bool:
    """Whether the life table's own variance is added to the survey's."""
    return is_surveyed(recipe) and recipe.settings.get("variance", HealthFacts.of(recipe).variance) == "total"


def parts_and_whole(recipe: Recipe) -> tuple[list[AdjustedCounts], AdjustedCounts]:
    """The counts of a prevalence that is a numerator over a denominator."""
    parts = [
        AdjustedCounts(recipe, name, axis_of(recipe, SHARE_AGES)) for name in HealthFacts.of(recipe).parts
    ]
    return parts, AdjustedCounts(recipe, "sample_size", axis_of(recipe, WHOLE_AGES))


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
