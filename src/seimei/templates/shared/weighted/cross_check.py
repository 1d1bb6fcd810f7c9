"""The engine's life table in the shares' groups."""

from __future__ import annotations

import numpy as np

from seimei.engine.abridging import abridge
from seimei.engine.intervals import OPEN
from seimei.engine.life_table import LifeTable
from seimei.model.axes import axis_of, locating, lower_bounds
from seimei.model.recipe import Inputs, Recipe
from seimei.templates.shared.life_table.cross_check import life_table_values, run_life_table
from seimei.templates.shared.life_table.facts import age_axis
from seimei.templates.shared.weighted.facts import is_ready_made
from seimei.templates.template import EngineValues


def run_weighted_table(
    recipe: Recipe, inputs: Inputs, own: LifeTable | None = None
) -> tuple[LifeTable, EngineValues]:
    """The table over `age`, and the values of the quantities that `declare_weighted_table` declares.

    `own` is the life table in its own ages, where that is not the ordinary one.
    """
    own_ages, values = age_axis(recipe), EngineValues()
    if is_ready_made(recipe):
        L, l = inputs["person_years"], inputs["lx"]
        if "last_ex" in inputs:
            L = np.concatenate([L[..., :-1], l[..., -1:] * inputs["last_ex"][..., None]], axis=-1)
    else:
        own = run_life_table(recipe, inputs) if own is None else own
        L, l, values = own.nLx, own.lx, life_table_values(own)
    with locating(own_ages, survivors="lx"):
        table = abridge(lower_bounds(own_ages), L, l, lower_bounds(axis_of(recipe)), last_width=OPEN)
    return table, {**values, "lived": table.nLx, "alive": table.lx, "expectancy": table.ex}
