"""The same quantities from the engine."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from seimei.engine.arrays import Floats
from seimei.engine.intervals import OPEN
from seimei.engine.momentum import momentum
from seimei.engine.projection import Projection, project_females, project_males
from seimei.inputs.counts import AdjustedCounts
from seimei.model.axes import axis_of, input_axes, locating, lower_bounds, sum_into
from seimei.model.recipe import Inputs, Recipe
from seimei.model.scope import Scope
from seimei.templates.projection.facts import (
    BANDS,
    FEMALES,
    MALES,
    ProjectionFacts,
    bands_of,
    has_males,
    has_migration,
    sexes_of,
)
from seimei.templates.shared.life_table.facts import age_axis
from seimei.templates.stable.cross_check import fertility_of, survival_of
from seimei.templates.stable.facts import fertile_ages
from seimei.templates.template import EngineValues


def engine_values(recipe: Recipe, inputs: Inputs) -> EngineValues:
    age, sexes = axis_of(recipe), sexes_of(recipe)
    ages, years = lower_bounds(age), age.points[0].width * ProjectionFacts.of(recipe).steps
    base = {sex: _base(recipe, inputs, sex) for sex in sexes}
    lived = {
        sex: sum_into(survival_of(recipe, inputs, sex).lived, age_axis(recipe, sex), age) for sex in sexes
    }
    migrants = {sex: _migrants(recipe, inputs, sex) for sex in sexes}

    women = ages, base[FEMALES], _daughters(recipe, inputs), lived[FEMALES], 1
    with locating(age, "female", migration="net_migration"):
        projected = {FEMALES: project_females(*women, years, migrants[FEMALES], 1, last_width=OPEN)}
        growth = momentum(*women, 1, last_width=OPEN)
    if has_males(recipe):
        share = inputs["girl_share"]
        men = ages, base[MALES], projected[FEMALES].births / share[..., None], lived[MALES], share
        with locating(age, "male", migration="net_migration"):
            projected[MALES] = project_males(*men, migrants[MALES], 1, last_width=OPEN)
    values: EngineValues = {
        "c": growth.cx,
        "cs": growth.stationary_cx,
        "w": growth.wx,
        "mean_age": growth.mean_age,
        "born_female": projected[FEMALES].births,
        "result_nrr": growth.nrr,
        "result_momentum": growth.momentum,
    }
    return values | _people(recipe, projected)


def _people(recipe: Recipe, projected: Mapping[Scope, Projection]) -> EngineValues:
    ages, values = lower_bounds(axis_of(recipe)), EngineValues()
    for sex, one in projected.items():
        values |= {sex.name("s"): one.survival, sex.name("N"): one.population[..., 1:, :].swapaxes(-1, -2)}
        if has_males(recipe):
            values[sex.name("result_population")] = one.population[..., -1, :].sum(axis=-1)
    both = np.sum(np.broadcast_arrays(*(one.population for one in projected.values())), axis=0)
    totals = both.sum(axis=-1)
    for band in bands_of(recipe):
        start, end = BANDS[band]
        in_band = both[..., -1, (ages >= start) & (ages < end)].sum(axis=-1)
        values[f"result_share_{band}"] = in_band / totals[..., -1]
    first, last = totals[..., 0], totals[..., -1]
    return values | {"everyone": totals, "result_population": last, "result_base_population": first}


def _base(recipe: Recipe, inputs: Inputs, sex: Scope) -> Floats:
    counted = AdjustedCounts(recipe, "population", axis_of(recipe), sex, as_counted=True).values(inputs)
    _, *years = input_axes(recipe, sex.name("population"))
    return counted[..., years[0].keys.index(ProjectionFacts.of(recipe).start), :] if years else counted


def _migrants(recipe: Recipe, inputs: Inputs, sex: Scope) -> Floats | None:
    """In one step."""
    if not has_migration(recipe):
        return None
    age = axis_of(recipe)
    counted = AdjustedCounts(recipe, "net_migration", age, sex).values(inputs)
    return np.asarray(counted * age.points[0].width / inputs["migration_years"][..., None])


def _daughters(recipe: Recipe, inputs: Inputs) -> Floats:
    """Daughters a woman-year in each of the projection's groups."""
    age, fertile = axis_of(recipe), fertile_ages(recipe)
    group = np.searchsorted(lower_bounds(age), lower_bounds(fertile), side="right") - 1
    births = fertility_of(recipe, inputs) * np.array(fertile.widths) @ np.eye(len(age))[group]
    return np.asarray(births * inputs.get("girl_share", np.ones(()))[..., None] / age.points[0].width)
