"""The engine's values for `projection`."""

from __future__ import annotations

import numpy as np

from seimei.engine.arrays import Floats
from seimei.engine.intervals import OPEN, closed_widths
from seimei.engine.momentum import momentum
from seimei.engine.projection import Projection, project_females, project_males
from seimei.engine.stationary import per_birth
from seimei.model.axes import axis_of, locating, lower_bounds, sum_into
from seimei.model.recipe import Inputs, Recipe
from seimei.templates.projection.cohorts import bands_of
from seimei.templates.projection.rates import has_life_table, has_migration, sexes_of
from seimei.templates.shared import mortality
from seimei.templates.shared.counts import counted_values
from seimei.templates.stable.answers import fertility
from seimei.templates.template import EngineValues

_BAND_AGES = {"0_14": (0, 15), "15_64": (15, 65), "65_plus": (65, OPEN)}
_MOMENTUM = {"c": "cx", "cs": "stationary_cx", "w": "wx", "mean_age": "mean_age"}


def engine(recipe: Recipe, inputs: Inputs) -> EngineValues:
    age = axis_of(recipe)
    lower, step = lower_bounds(age), age.points[0].width
    base = {sex: counted_values(recipe, inputs, "population", age, sex) for sex in sexes_of(recipe)}
    lived = {sex: _person_years(recipe, inputs, sex) for sex in base}
    moved: dict[str, Floats | None] = dict.fromkeys(base)
    for sex in base if has_migration(recipe) else ():
        moved[sex] = (
            counted_values(recipe, inputs, "net_migration", age, sex)
            * step
            / inputs["migration_years"][..., None]
        )
    women = lower, base["female"], _fertility(recipe, inputs), lived["female"], 1
    with locating(age, "female", migration="net_migration"):
        years = step * int(recipe.facts["steps"])
        projected = {"female": project_females(*women, years, moved["female"], 1, last_width=OPEN)}
        growth = momentum(*women, 1, last_width=OPEN)
    if "male" in base:
        share = inputs["girl_share"]
        births = projected["female"].births / share[..., None]
        with locating(age, "male", migration="net_migration"):
            projected["male"] = project_males(
                lower, base["male"], births, lived["male"], share, moved["male"], 1, last_width=OPEN
            )
    answers: EngineValues = {name: getattr(growth, field) for name, field in _MOMENTUM.items()}
    answers |= {
        "born_female": projected["female"].births,
        "result_nrr": growth.nrr,
        "result_momentum": growth.momentum,
    }
    return answers | _people(recipe, projected)


def _people(recipe: Recipe, projected: dict[str, Projection]) -> EngineValues:
    lower, answers = lower_bounds(axis_of(recipe)), EngineValues()
    for sex, one in projected.items():
        answers |= {f"s_{sex}": one.survival, f"N_{sex}": one.population[..., 1:, :].swapaxes(-1, -2)}
        if len(projected) > 1:
            answers[f"result_population_{sex}"] = one.population[..., -1, :].sum(axis=-1)
    both = np.sum(np.broadcast_arrays(*(one.population for one in projected.values())), axis=0)
    totals = both.sum(axis=-1)
    for band in bands_of(recipe):
        start, end = _BAND_AGES[band]
        answers[f"result_share_{band}"] = (
            both[..., -1, (lower >= start) & (lower < end)].sum(axis=-1) / totals[..., -1]
        )
    return answers | {
        "everyone": totals,
        "result_population": totals[..., -1],
        "result_base_population": totals[..., 0],
    }


def _person_years(recipe: Recipe, inputs: Inputs, sex: str) -> Floats:
    own = mortality.age_axis(recipe, sex)
    if has_life_table(recipe, sex):
        table = mortality.run_life_table(recipe, inputs, sex)
        lived = table.nLx / table.lx[..., :1]
    else:
        radix = float(inputs["input_radix"].flat[0]) if "input_radix" in inputs else None
        with locating(own, sex):
            lived = per_birth(
                inputs[f"person_years_{sex}"], closed_widths(np.array(own.widths)), radix, check_last=False
            )
    return sum_into(lived, own, axis_of(recipe))


def _fertility(recipe: Recipe, inputs: Inputs) -> Floats:
    """Daughters a woman-year in each of the projection's groups."""
    age, fertile = axis_of(recipe), axis_of(recipe, "age_fertile")
    group = np.searchsorted(lower_bounds(age), lower_bounds(fertile), side="right") - 1
    births = fertility(recipe, inputs) * np.array(fertile.widths) @ np.eye(len(age))[group]
    return np.asarray(births * inputs.get("girl_share", np.ones(()))[..., None] / age.points[0].width)
