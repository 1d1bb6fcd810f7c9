"""What a recipe says about its life tables by sex and marital status. Each table has a scope."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from seimei.labels.sexes import SEX_NAMES
from seimei.model.axes import Axis, axis_from, axis_of, input_axes
from seimei.model.facts import Facts
from seimei.model.recipe import Recipe
from seimei.model.scope import Scope
from seimei.templates.shared.counts_by_status import CountsByStatus
from seimei.templates.shared.statuses import whom

SEXES = ("male", "female")
FIRST_AGE = 20
REREGISTERED = ("married", "never_married")
"""The statuses whose population changes when only registered marriages count."""


@dataclass(frozen=True)
class MortalityFacts(Facts):
    mortality: str
    """The form of its input: counts or qx."""


def from_counts(recipe: Recipe) -> bool:
    return MortalityFacts.of(recipe).mortality == "counts"


def sex_scope(sex: str) -> Scope:
    return Scope(sex, SEX_NAMES[sex], where={"sex": sex})


def table_scope(sex: str, status: str) -> Scope:
    return Scope(f"{sex}_{status}", whom(sex, status), where={"sex": sex, "status": status})


def sex_of(table: Scope) -> str:
    return str(table.where["sex"])


def status_of(table: Scope) -> str:
    return str(table.where["status"])


def keys_of(table: Scope) -> str:
    """How an error names the table before an age, as in "male, married, age 60"."""
    return f"{sex_of(table)}, {status_of(table)},"


def tables_of(recipe: Recipe, statuses: Sequence[str]) -> list[Scope]:
    """The tables that the recipe has inputs for, by sex and then by status."""
    every = (table_scope(sex, status) for sex in SEXES for status in statuses)
    return [table for table in every if recipe.inputs.keys() & {table.name("qx"), table.name("deaths")}]


def by_sex(tables: Sequence[Scope]) -> dict[str, list[Scope]]:
    sexes = dict.fromkeys(map(sex_of, tables))
    return {sex: [table for table in tables if sex_of(table) == sex] for sex in sexes}


def closed_groups(recipe: Recipe) -> Axis:
    """The five-year groups of the counts, without the open one."""
    return axis_from("age_five", recipe.axes["age"][:-1])


def closed_ages(recipe: Recipe, table: Scope) -> Axis:
    """A table's single ages, without its top age."""
    if not from_counts(recipe):
        return input_axes(recipe, table.name("qx"))[0]
    groups = axis_of(recipe)
    return axis_from("age_single", tuple(map(str, range(int(groups.start), int(groups.points[-1].lower)))))


def single_ages(recipe: Recipe, table: Scope) -> Axis:
    """A table's single ages, with its top age last."""
    closed = closed_ages(recipe, table)
    top = recipe.axes["age"][-1] if from_counts(recipe) else f"{closed.points[-1].lower + 1:g}"
    return axis_from(f"{closed.name}_top", (*closed.keys, top))


def last_ex_formula(recipe: Recipe, table: Scope) -> str | None:
    """The formula for e at the top age: an input, or 1/m of the open group. None if there is neither."""
    typed = (name for name in (table.name("last_ex"), "last_ex") if name in recipe.inputs)
    return next(typed, f"{table.name('e5')}[x.last]" if from_counts(recipe) else None)


def counts_of(recipe: Recipe, column: str, sex: str) -> CountsByStatus:
    """One sex's `deaths` or `population`."""
    return CountsByStatus(recipe, column, axis_of(recipe), sex)


def has_registration(recipe: Recipe, sex: str) -> bool:
    return f"registered_share_{sex}" in recipe.inputs


def has_reference(recipe: Recipe, sex: str) -> bool:
    return f"reference_qx_{sex}" in recipe.inputs


def skeleton_tables(recipe: Recipe, sex: str, statuses: Sequence[str]) -> list[Scope]:
    """A reference is compared with a table for all statuses together, so it adds that table."""
    needed = [*statuses, "total"] if has_reference(recipe, sex) else statuses
    return [table_scope(sex, status) for status in needed]


def deaths_and_population(recipe: Recipe, table: Scope) -> tuple[str, str]:
    """The full names of the adjusted counts that go into one skeleton table."""
    sex, status = sex_of(table), status_of(table)
    deaths, population = (counts_of(recipe, name, sex).full_name(status) for name in ("deaths", "population"))
    is_reregistered = has_registration(recipe, sex) and status in REREGISTERED
    return deaths, table.name("population_registered") if is_reregistered else population


def five_year_q(recipe: Recipe, table: Scope) -> str:
    """The name, within a table's scope, of the q that is split into single ages."""
    return "q5_corrected" if has_reference(recipe, sex_of(table)) else "q5"
