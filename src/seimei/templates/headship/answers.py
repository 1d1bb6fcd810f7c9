"""The same quantities from the engine."""

from __future__ import annotations

import numpy as np

from seimei.engine.arrays import Floats, require
from seimei.engine.headship import FLOWS, INDICATORS, headship
from seimei.engine.intervals import OPEN
from seimei.model.axes import axis_of, locating, sum_into
from seimei.model.recipe import Inputs, Recipe
from seimei.templates.headship.expectancies import rated_axis
from seimei.templates.headship.flows import has_flows
from seimei.templates.shared import mortality
from seimei.templates.shared.counts import counted_values
from seimei.templates.shared.weighted import headline_ages, run_weighted
from seimei.templates.template import EngineValues

# The paper's net headship rate is e4 at 15, and its Table 1 shows e3 to e6 at 50.
HEADLINES = {15: ("durand", "wolfbein_wool"), 50: INDICATORS[2:]}
_COLUMNS = ("h", "h_prime", "h_exact", "nLh", "Th", "nLh_prime", "Th_prime", "lh_prime", *INDICATORS)
# `deaths` is an input's name.
_RENAMED = {"deaths": "separations_dying"}


def headlines(recipe: Recipe) -> list[tuple[str, int, int]]:
    """Each result's indicator, age and position. The first age has all six."""
    ages = headline_ages(recipe, *HEADLINES).items()
    return [(name, x, at) for x, at in ages for name in (HEADLINES[x] if at else INDICATORS)]


def engine(recipe: Recipe, inputs: Inputs) -> EngineValues:
    table, answers = run_weighted(recipe, inputs)
    rates = _rates(recipe, inputs)
    children = np.zeros((*rates.shape[:-1], table.ages.size - rates.shape[-1]))
    with locating(axis_of(recipe), rates=recipe.facts["rate_column"]):
        heads = headship(table.ages, np.append(children, rates, -1), table.nLx, table.lx, last_width=OPEN)
    answers |= {name: getattr(heads, name) for name in _COLUMNS}
    for name in ("survival", *FLOWS):
        answers[_RENAMED.get(name, name)] = np.where(has_flows(recipe), getattr(heads, name), np.nan)
    return answers | {
        f"result_{name}_{x}": getattr(heads, name)[..., at] for name, x, at in headlines(recipe)
    }


def _rates(recipe: Recipe, inputs: Inputs) -> Floats:
    column, rated = recipe.facts["rate_column"], rated_axis(recipe)
    if "rate_ages" not in recipe.facts:
        return inputs[column]
    members = counted_values(recipe, inputs, column, rated)
    if "base_population" in inputs:
        people = counted_values(recipe, inputs, "base_population", rated)
    else:
        table = mortality.age_axis(recipe)
        people = sum_into(counted_values(recipe, inputs, "population", table), table, rated)
    with locating(rated):
        require(people > 0, "population", "nobody lives in this group, so it has no rate. Use wider groups.")
        cause = "{value} is more than the population. Are both in the same unit?"
        require(members <= people, column, cause, members)
    return members / people
