"""The same quantities from the engine."""

from __future__ import annotations

import numpy as np

from seimei.engine.arrays import Floats, require_last
from seimei.engine.marital_status import status_table
from seimei.errors import Remedy
from seimei.model.axes import locating, lower_bounds
from seimei.model.recipe import Inputs, Recipe
from seimei.model.scope import Scope
from seimei.templates.marital_status.facts import MOST_AT_TOP, headlines
from seimei.templates.shared.status_mortality import facts
from seimei.templates.shared.status_mortality.cross_check import last_ex_value, mortality_values
from seimei.templates.shared.status_mortality.inputs import LAST_EX
from seimei.templates.shared.statuses import STATUSES
from seimei.templates.template import EngineValues
from seimei.text import tr


def engine_values(recipe: Recipe, inputs: Inputs) -> EngineValues:
    values = mortality_values(recipe, inputs, STATUSES)
    for table in facts.tables_of(recipe, STATUSES):
        values |= _table_values(recipe, inputs, values, table)
    for table, x, position in headlines(recipe, skeleton=False):
        values[table.name(f"result_e{x}")] = values[table.name("e")][..., position]
    for table, x, position in headlines(recipe, skeleton=True):
        values[table.name(f"result_skeleton_e{x}")] = values[table.name("e5")][..., position]
    for sex in facts.SEXES:
        if facts.has_reference(recipe, sex):
            values[f"result_distance_{sex}"] = values[f"distance_{sex}"]
    return dict(values)


def _table_values(recipe: Recipe, inputs: Inputs, mortality: Inputs, table: Scope) -> dict[str, Floats]:
    ages, radix = facts.single_ages(recipe, table), float(inputs["radix"].flat[0])
    qx, last_ex = mortality[table.name("q")], last_ex_value(recipe, inputs, mortality, table)
    with locating(ages, facts.keys_of(table)):
        life = status_table(lower_bounds(ages), qx, 0 if last_ex is None else last_ex, radix)
        if last_ex is None:
            cause = tr("over {share:.0%} are alive at this top age. Add older ages.", share=MOST_AT_TOP)
            remedy = Remedy(tr("Or give the life expectancy at the top age."), LAST_EX.option("YEARS"))
            require_last(life.lx[..., -1] <= MOST_AT_TOP * radix, "qx", cause, len(ages), remedies=[remedy])
            life.ex[..., -1] = np.nan
    columns = {"l": life.lx, "L": life.nLx, "T": life.Tx, "e": life.ex}
    return {table.name(name): column for name, column in columns.items()}
