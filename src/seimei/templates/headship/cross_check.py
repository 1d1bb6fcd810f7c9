"""The same quantities from the engine."""

from __future__ import annotations

import numpy as np

from seimei.engine.arrays import Floats, require
from seimei.engine.headship import FLOWS, INDICATORS, headship
from seimei.engine.intervals import OPEN
from seimei.errors import Remedy
from seimei.inputs.counts import AdjustedCounts
from seimei.model.axes import axis_of, locating
from seimei.model.recipe import Inputs, Recipe
from seimei.templates.headship.facts import BASE, HeadshipFacts, has_flows, headlines, rated_axis
from seimei.templates.shared.weighted.cross_check import run_weighted_table
from seimei.templates.template import EngineValues
from seimei.text import tr

_COLUMNS = ("h", "h_prime", "h_exact", "nLh", "Th", "nLh_prime", "Th_prime", "lh_prime", *INDICATORS)
# The engine calls this flow `deaths`, which in the workbook is an input's name.
_RENAMED = {"deaths": "separations_dying"}


def engine_values(recipe: Recipe, inputs: Inputs) -> EngineValues:
    table, values = run_weighted_table(recipe, inputs)
    rates = _rates(recipe, inputs)
    children = np.zeros((*rates.shape[:-1], table.ages.size - rates.shape[-1]))
    with locating(axis_of(recipe), rates=HeadshipFacts.of(recipe).rate_column):
        heads = headship(table.ages, np.append(children, rates, -1), table.nLx, table.lx, last_width=OPEN)
    values |= {name: getattr(heads, name) for name in _COLUMNS}
    for name in ("survival", *FLOWS):
        values[_RENAMED.get(name, name)] = np.where(has_flows(recipe), getattr(heads, name), np.nan)
    for name, x, position in headlines(recipe):
        values[f"result_{name}_{x}"] = getattr(heads, name)[..., position]
    return values


def _rates(recipe: Recipe, inputs: Inputs) -> Floats:
    facts, rated = HeadshipFacts.of(recipe), rated_axis(recipe)
    if not facts.from_counts:
        return inputs[facts.rate_column]
    members = AdjustedCounts(recipe, facts.rate_column, rated).values(inputs)
    people = AdjustedCounts(recipe, BASE if BASE in inputs else "population", rated).values(inputs)
    with locating(rated):
        cause, wider = tr("nobody lives in this group, so it has no rate."), Remedy(tr("Use wider groups."))
        require(people > 0, "population", cause, remedies=[wider])
        cause = tr("{value} is more than the population. Are both in the same unit?")
        require(members <= people, facts.rate_column, cause, members)
    return members / people
