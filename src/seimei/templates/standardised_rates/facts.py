"""What a recipe says about the rates: which methods they use, and whom they cover."""

from __future__ import annotations

from dataclasses import dataclass

from seimei.inputs.counts import AdjustedCounts
from seimei.model.axes import axis_of
from seimei.model.facts import Facts
from seimei.model.recipe import Recipe

OWN, NONE = "own", "none"
STANDARD_COLUMN = "standard_population"
REFERENCE_DEATHS, REFERENCE_POPULATION = REFERENCE_COUNTS = ("reference_deaths", "reference_population")


@dataclass(frozen=True)
class RateFacts(Facts):
    standard: str
    """The name of a built-in standard, or `own` for a column of the files, or `none`."""
    ages: str = ""
    """The ages that the rates cover, such as 0-74. Empty for all."""
    cause: str = ""
    """The cause of death, where the counts are for just one. Likewise `status`, the marital status."""
    status: str = ""


def has_direct(recipe: Recipe) -> bool:
    return RateFacts.of(recipe).standard != NONE


def has_indirect(recipe: Recipe) -> bool:
    return REFERENCE_DEATHS in recipe.inputs


def has_deaths_by_age(recipe: Recipe) -> bool:
    """The indirect method can also work from one total."""
    return "age" in recipe.inputs["deaths"].over


def rate_base(recipe: Recipe) -> int:
    """The tables show rates per this many person-years."""
    return int(recipe.settings.get("per", 100_000))


def counts_of(recipe: Recipe, name: str) -> AdjustedCounts:
    return AdjustedCounts(recipe, name, axis_of(recipe) if "age" in recipe.inputs[name].over else None)


def headlines(recipe: Recipe) -> list[str]:
    """The quantities that are also results."""
    with_limits, alone = ["direct"] if has_direct(recipe) else [], ["crude", "observed"]
    if has_indirect(recipe):
        with_limits += ["smr", "indirect"]
        alone.append("expected")
    return [*(name + end for name in with_limits for end in ("", "_lower", "_upper")), *alone]
