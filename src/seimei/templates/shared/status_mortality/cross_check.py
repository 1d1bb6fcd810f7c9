"""The engine's values of the tables' five-year columns and single-age q. Inputs may have batch axes."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from seimei.engine.age_split import split_probabilities
from seimei.engine.arrays import Floats, require
from seimei.engine.intervals import OPEN
from seimei.engine.marital_status import compare_with_reference, corrected_qx, registered_population
from seimei.engine.skeleton import skeleton
from seimei.errors import Remedy
from seimei.inputs.adjustments.open_group import LAST_AGE
from seimei.model.axes import axis_of, input_axes, locating, lower_bounds, sum_into
from seimei.model.recipe import Inputs, Recipe
from seimei.model.scope import Scope
from seimei.templates.shared.status_mortality import facts
from seimei.text import tr

Values = dict[str, Floats]


def mortality_values(recipe: Recipe, inputs: Inputs, statuses: Sequence[str]) -> Values:
    tables = facts.tables_of(recipe, statuses)
    if not facts.from_counts(recipe):
        given = {table: inputs[table.name("qx")] for table in tables}
        return {table.name("q"): _padded(qx, qx.shape[-1] + 1, 1) for table, qx in given.items()}
    age = axis_of(recipe)
    values: Values = {}
    for sex in facts.by_sex(tables):
        values |= _skeleton_values(recipe, inputs, sex, statuses)
        if facts.has_reference(recipe, sex):
            values |= _corrected_values(recipe, inputs, values, sex, statuses)
    for table in tables:
        with locating(age, facts.keys_of(table), qx="deaths"):
            q5 = values[table.name(facts.five_year_q(recipe, table))]
            single = split_probabilities(lower_bounds(age), q5, last_width=OPEN)
        values |= {table.name("h"): single.hazard[..., :-1], table.name("q"): single.qx}
    return values


def last_ex_value(recipe: Recipe, inputs: Inputs, mortality: Inputs, table: Scope) -> Floats | None:
    """The value of `last_ex_formula`. `mortality` is what `mortality_values` gave."""
    if (name := facts.last_ex_formula(recipe, table)) is None:
        return None
    return inputs[name] if name in inputs else mortality[table.name("e5")][..., -1]


def _skeleton_values(recipe: Recipe, inputs: Inputs, sex: str, statuses: Sequence[str]) -> Values:
    age = axis_of(recipe)
    ages = lower_bounds(age)
    deaths, people = (facts.counts_of(recipe, name, sex).values(inputs) for name in ("deaths", "population"))
    if facts.has_registration(recipe, sex):
        share = _padded(inputs[f"registered_share_{sex}"], len(age), 1)
        with locating(age, sex, ratio="registered_share"):
            registered = registered_population(ages, people["married"], people["never_married"], share)
        people |= {"married": registered.married, "never_married": registered.never_married}
    separation = None
    if "separation" in inputs:
        separation = np.asarray(inputs["separation"].flat[0])
    elif f"separation_{sex}" in inputs:
        separation = _padded(inputs[f"separation_{sex}"], len(age), 0)
    values: Values = {}
    for table in facts.skeleton_tables(recipe, sex, statuses):
        status = facts.status_of(table)
        with locating(age, facts.keys_of(table)):
            life = skeleton(ages, deaths[status], people[status], separation, float(inputs["radix"].flat[0]))
        columns = {"m": life.mx, "l5": life.lx, "L5": life.nLx, "q5": life.qx, "e5": life.ex}
        values |= {table.name(name): column for name, column in columns.items()}
    return values


def _corrected_values(
    recipe: Recipe, inputs: Inputs, skeletons: Inputs, sex: str, statuses: Sequence[str]
) -> Values:
    age, name = axis_of(recipe), f"reference_qx_{sex}"
    [own_ages], given = input_axes(recipe, name), inputs[name]
    with locating(own_ages, f"{sex},"):
        remedy = Remedy(tr("Start the open group before it."), LAST_AGE.option("AGE"))
        require(given < 1, "reference_qx", tr("nobody survives this age."), remedies=[remedy])
    reference = _padded(-np.expm1(sum_into(np.log1p(-given), own_ages, age)), len(age), 1)
    with locating(age, f"{sex},", reference="reference_qx", factors="reference_qx"):
        comparison = compare_with_reference(lower_bounds(age), skeletons[f"q5_{sex}_total"], reference)
        values = {f"k_{sex}": comparison.factors, f"distance_{sex}": comparison.distance}
        for table in (facts.table_scope(sex, status) for status in statuses):
            q5 = skeletons[table.name("q5")]
            values[table.name("q5_corrected")] = corrected_qx(lower_bounds(age), q5, comparison.factors)
    return values


def _padded(values: Floats, count: int, fill: float) -> Floats:
    return np.concatenate([values, np.full((*values.shape[:-1], count - values.shape[-1]), fill)], axis=-1)
