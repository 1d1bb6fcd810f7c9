"""Which method a recipe has, and whose tables."""

from __future__ import annotations

from dataclasses import dataclass

from seimei.labels.sexes import SEX_NAMES
from seimei.model.facts import Facts
from seimei.model.recipe import Recipe
from seimei.model.scope import WHOLE, Scope
from seimei.templates.shared.life_table.facts import LifeTableFacts

STANDARD, SKELETON, MINISTRY, HMD = METHODS = ("standard", "skeleton", "ministry", "hmd")
BOTH_SEXES = tuple(Scope(sex, SEX_NAMES[sex], {"sex": sex}) for sex in ("male", "female"))


@dataclass(frozen=True)
class Sexes(Facts):
    both_sexes: bool = False
    """Whether each sex has a table of its own."""

    @property
    def scopes(self) -> tuple[Scope, ...]:
        return BOTH_SEXES if self.both_sexes else (WHOLE,)


def scopes_of(recipe: Recipe) -> tuple[Scope, ...]:
    return Sexes.of(recipe).scopes


def method_of(recipe: Recipe) -> str:
    return recipe.settings.get("method", STANDARD)


def has_limits(recipe: Recipe, scope: Scope) -> bool:
    """Chiang's limits are for a table in which each age's q is that of its own counts."""
    return method_of(recipe) in (STANDARD, SKELETON) and LifeTableFacts.of(recipe, scope).from_counts
