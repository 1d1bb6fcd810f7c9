"""What a recipe says about a weighted life table."""

from __future__ import annotations

from dataclasses import dataclass

from seimei.model.axes import axis_of
from seimei.model.facts import Facts
from seimei.model.recipe import Recipe
from seimei.templates.shared.life_table.facts import LifeTableFacts

READY_MADE = "person_years"
"""The form of input in which L and l are given, so that no life table is computed."""


@dataclass(frozen=True)
class WeightedFacts(Facts):
    person_decimals: int
    """The decimals that give persons as many digits as whole persons have on a radix of 100,000."""


def person_decimals(recipe: Recipe) -> int:
    return WeightedFacts.of(recipe).person_decimals


def is_ready_made(recipe: Recipe) -> bool:
    return LifeTableFacts.of(recipe).given == READY_MADE


def headline_ages(recipe: Recipe, *usual: int) -> dict[int, int]:
    """The first age, and those of the usual ones at which a group starts, with their positions."""
    return {int(p.lower): p.number for p in axis_of(recipe).points if p.first or p.lower in usual}
