"""The same quantities from the engine."""

from __future__ import annotations

from seimei.engine import confidence
from seimei.engine.intervals import OPEN
from seimei.engine.sullivan import sullivan
from seimei.inputs.counts import AdjustedCounts
from seimei.model.axes import axis_of, locating
from seimei.model.recipe import Inputs, Recipe
from seimei.templates.healthy_life.facts import has_total_variance, headlines
from seimei.templates.shared.weighted.cross_check import run_weighted_table
from seimei.templates.template import EngineValues


def engine_values(recipe: Recipe, inputs: Inputs) -> EngineValues:
    age, (table, values) = axis_of(recipe), run_weighted_table(recipe, inputs)
    deaths = AdjustedCounts(recipe, "deaths", age).values(inputs) if has_total_variance(recipe) else None
    level = float(inputs["level"].flat[0]) if "level" in inputs else confidence.LEVEL
    prevalence, surveyed = inputs["prevalence"], inputs.get("sample_size")
    with locating(age):
        health = sullivan(
            table.ages, prevalence, table.nLx, table.lx, surveyed, level, deaths, last_width=OPEN
        )
    for result, name, _, position in headlines(recipe):
        column = getattr(health, "ex" if name == "expectancy" else name)
        values |= {name: column, f"result_{result}": column[..., position]}
    return values | {"healthy_nLx": health.healthy_nLx, "healthy_Tx": health.healthy_Tx}
