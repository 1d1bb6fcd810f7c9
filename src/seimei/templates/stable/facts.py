"""What a recipe says about a stable population, and the age groups in which one is shown."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from seimei.engine.intervals import OPEN
from seimei.labels.ages import AgeGroups
from seimei.model.axes import Axis, axis_of, interval_axis, last_width, regrouped
from seimei.model.facts import Facts, HasFacts
from seimei.model.recipe import Recipe
from seimei.model.scope import WHOLE, Scope
from seimei.templates.shared.life_table.facts import LifeTableFacts

BANDS = {"0_14": 0, "15_64": 15, "65_plus": 65}
"""The three broad bands: what their results' names end in, and their first ages."""
_LEAST_LAST_AGE = 70


@dataclass(frozen=True)
class SexFacts(Facts):
    sex: str
    """For the titles."""


@dataclass(frozen=True)
class MethodFacts(Facts):
    method: str
    """For r."""
    birth_method: str
    """For b and d."""


@dataclass(frozen=True)
class FertilityFacts(Facts):
    fertility_given: str
    """The form of its input: daughter_fertility, fertility or births."""

    @property
    def counts_sons(self) -> bool:
        return self.fertility_given in ("fertility", "births")


def has_life_table(recipe: HasFacts, scope: Scope = WHOLE) -> bool:
    """Whether the workbook computes a life table. Otherwise person-years are an input."""
    return LifeTableFacts.of(recipe, scope).given != "person_years"


def open_expectancy(recipe: Recipe) -> str | None:
    """The formula of life expectancy in the open group, if the workbook has it."""
    if has_life_table(recipe):
        return "e[x.last]"
    return "last_ex" if "last_ex" in recipe.inputs else None


def fertile_ages(recipe: Recipe) -> Axis:
    return axis_of(recipe, "age_fertile")


def covers_all_ages(age: Axis) -> bool:
    """Whether person-years over these ages are enough for b and c(x), and not only for r."""
    return age.start == 0 and (last_width(age) == OPEN or age.points[-1].lower >= _LEAST_LAST_AGE)


def five_year_groups(age: Axis) -> Axis | None:
    """None if the ages do not fit them, or are hardly finer."""
    groups = open_ended(age, "age_five", range(0, int(age.points[-1].lower) + 1, 5))
    return groups if groups and len(groups) + 1 < len(age) else None


def broad_bands(age: Axis) -> Axis | None:
    return open_ended(age, "age_band", list(BANDS.values()))


def open_ended(age: Axis, name: str, starts: Sequence[float]) -> Axis | None:
    """Wider groups, if the ages fit them. The last is labelled as open, even if the ages stop at 100."""
    groups = regrouped(age, name, starts)
    return groups and interval_axis(name, age.symbol, age.label, AgeGroups(tuple(starts), OPEN).labels)
