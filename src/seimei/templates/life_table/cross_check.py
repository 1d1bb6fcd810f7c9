"""The same quantities from the engine, for one table or for many at once."""

from __future__ import annotations

from seimei.engine.arrays import Flags
from seimei.engine.small_areas import ExpectancyLimits, limits_of
from seimei.model.axes import input_axes, locating
from seimei.model.recipe import Inputs, Recipe
from seimei.templates.life_table.equations import (
    SMALL_AREA_WARNINGS,
    headline_ages,
    is_skeleton,
    open_group_as_given,
)
from seimei.templates.shared.life_table.cross_check import (
    life_table_values,
    open_group_warning,
    run_life_table,
)
from seimei.templates.shared.life_table.facts import LifeTableFacts, age_axis, deaths_and_population
from seimei.templates.shared.skeleton_table import run_skeleton
from seimei.templates.template import EngineValues
from seimei.text import Text

Warnings = dict[Text, Flags]
# With this many ages or more, the engine refuses all counts that would fail a check.
_ENOUGH_AGES = 4


def engine_values(recipe: Recipe, inputs: Inputs) -> EngineValues:
    return _run(recipe, inputs)[0]


def run_many(recipe: Recipe, inputs: Inputs) -> tuple[EngineValues, Warnings] | None:
    is_safe = LifeTableFacts.of(recipe).from_counts and len(age_axis(recipe)) >= _ENOUGH_AGES
    return _run(recipe, inputs) if is_safe else None


def _run(recipe: Recipe, inputs: Inputs) -> tuple[EngineValues, Warnings]:
    table = run_skeleton(recipe, inputs) if is_skeleton(recipe) else run_life_table(recipe, inputs)
    values, warnings = life_table_values(table), open_group_warning(table)
    values |= {f"result_e{x}": table.ex[..., position] for x, position in headline_ages(recipe).items()}
    if not LifeTableFacts.of(recipe).from_counts:
        return values, warnings
    adjusted = {counts.full_name: counts.values(inputs) for counts in deaths_and_population(recipe)}
    deaths, population = adjusted.values()
    values |= {name: counts for name, counts in adjusted.items() if name not in inputs}
    with locating(age_axis(recipe)):
        limits = limits_of(table, deaths, population, float(inputs["level"].flat[0]))
    first = f"result_e{table.ages[0]:g}"
    values |= {"se": limits.se, "e_lower": limits.lower, "e_upper": limits.upper}
    values |= {f"{first}_lower": limits.lower[..., 0], f"{first}_upper": limits.upper[..., 0]}
    return values, warnings | _small_area_warnings(recipe, inputs, limits)


def _small_area_warnings(recipe: Recipe, inputs: Inputs, limits: ExpectancyLimits) -> Warnings:
    ages, *years = input_axes(recipe, "deaths")
    deaths = inputs["deaths"].sum(axis=-1) if years else inputs["deaths"]
    raised = {name: getattr(limits, name) for name in SMALL_AREA_WARNINGS}
    raised["no_open_deaths"] = ~deaths[..., ages.find(open_group_as_given(recipe)) :].any(axis=-1)
    return {SMALL_AREA_WARNINGS[name]: flags for name, flags in raised.items()}
