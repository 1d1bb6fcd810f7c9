"""What a recipe says about the areas: the measure, the estimator, the pools, the sexes and the causes."""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import accumulate, pairwise

from seimei.inputs.areas import ONE_POOL
from seimei.inputs.counts_by_area import AdjustedCountsByArea
from seimei.labels.sexes import SEX_NAMES
from seimei.model.axes import Axis, Key, axis_of
from seimei.model.facts import Facts
from seimei.model.recipe import Recipe
from seimei.model.scope import WHOLE, Scope
from seimei.templates.shared.mothers import MothersAges
from seimei.text import Text, tr

SMR, FERTILITY, LIFE_TABLE = MEASURES = ("smr", "fertility", "life-table")
TOTAL = "total"
WITHHELD = "withheld"
"""The input that is 1 where an area's figures are not to be published."""
_FEW_AREAS = 10
ALL_AREAS = tr("All areas")


@dataclass(frozen=True)
class AreaFacts(Facts):
    measure: str
    method: str
    pool_sizes: tuple[int, ...]
    """How many areas each pool has. A pool's areas stand together."""
    charted: int = 0
    """The position of the cause that the figures and the headline results are for."""
    reference: str = ""
    """The area whose rates give the expected deaths, where it is among the files' own rows."""
    birth_parts: int = 1
    """How many inputs add up to all the births, as boys and girls do."""

    @property
    def stem(self) -> str:
        """What the names of the published figures start with."""
        return {SMR: "smr", FERTILITY: "tfr", LIFE_TABLE: "e0"}[self.measure]

    @property
    def pools(self) -> list[range]:
        """The positions of each pool's areas."""
        return [range(start, stop) for start, stop in pairwise(accumulate(self.pool_sizes, initial=0))]

    @property
    def pool_numbers(self) -> list[int]:
        """For each area, the number of its pool."""
        return [number for number, pool in enumerate(self.pools, 1) for _ in pool]

    @property
    def cautions(self) -> list[Text]:
        """What a reader of the limits must be told."""
        few = tr(
            "A pool has only {count} areas. Its prior is then uncertain, and the limits, which take the "
            "prior as known, are too narrow."
        )
        return [few.format(count=min(self.pool_sizes))] if min(self.pool_sizes) < _FEW_AREAS else []

    @property
    def birth_inputs(self) -> list[str]:
        return ["births", *(f"births_part{number + 1}" for number in range(1, self.birth_parts))]


def sex_scope(sex: Key) -> Scope:
    return Scope("" if sex == TOTAL else str(sex), SEX_NAMES[str(sex)], where={"sex": sex})


def scopes_of(recipe: Recipe) -> list[Scope]:
    """One for each sex. The sexes never meet: each has its own priors."""
    return [sex_scope(sex) for sex in recipe.axes.get("sex", ())] or [WHOLE]


def area_axis(recipe: Recipe) -> Axis:
    return axis_of(recipe, "area")


def pool_axis(recipe: Recipe) -> Axis:
    return Axis("region", "r", tr("Pool of areas"), recipe.axes["region"], {ONE_POOL: ALL_AREAS})


def causes_of(recipe: Recipe) -> tuple[Axis, ...]:
    """The axis of causes, which only the SMR has."""
    if "cause" not in recipe.axes:
        return ()
    return (replace(axis_of(recipe, "cause"), names={TOTAL: tr("All causes")}),)


def by_area(recipe: Recipe) -> tuple[Axis, ...]:
    """The axes of a published figure."""
    return (area_axis(recipe), *causes_of(recipe))


def by_cell(recipe: Recipe, areas: Axis) -> tuple[Axis, ...]:
    """The axes of a rate that has a prior: areas or pools, with each cause or else each age."""
    return (areas, *causes_of(recipe)) if causes_of(recipe) else (axis_of(recipe), areas)


def counts_of(recipe: Recipe, name: str, scope: Scope) -> AdjustedCountsByArea:
    groups = None
    if "age" in recipe.inputs[scope.name(name)].over:
        groups = axis_of(recipe, MothersAges.of(recipe, Scope(name)).groups)
    return AdjustedCountsByArea(recipe, name, groups, scope)


def suppresses(recipe: Recipe) -> bool:
    return "suppress" in recipe.inputs


def infant_sex(recipe: Recipe, scope: Scope) -> str:
    return scope.suffix or recipe.facts.get("sex", TOTAL)
