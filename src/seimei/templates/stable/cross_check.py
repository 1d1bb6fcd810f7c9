"""The same quantities from the engine."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from seimei.engine.arrays import Floats
from seimei.engine.intervals import OPEN, closed_widths
from seimei.engine.intrinsic_rate import METHODS, intrinsic_rate
from seimei.engine.rates import central_rates
from seimei.engine.stable_population import stable_population
from seimei.engine.stationary import per_birth
from seimei.inputs.counts import AdjustedCounts
from seimei.model.axes import Axis, axis_of, input_axes, last_width, locating, lower_bounds, sum_into
from seimei.model.recipe import Inputs, Recipe
from seimei.model.scope import WHOLE, Scope
from seimei.templates.shared.life_table.cross_check import life_table_values, run_life_table
from seimei.templates.shared.life_table.facts import age_axis
from seimei.templates.stable.facts import (
    BANDS,
    FertilityFacts,
    MethodFacts,
    broad_bands,
    covers_all_ages,
    fertile_ages,
    has_life_table,
)
from seimei.templates.template import EngineValues


class Survival(NamedTuple):
    lived: Floats
    """Person-years on a radix of 1."""
    last_ex: Floats | None
    life_table: EngineValues
    """Empty if person-years are an input."""


def engine_values(recipe: Recipe, inputs: Inputs) -> EngineValues:
    age, fertile, survival = axis_of(recipe), fertile_ages(recipe), survival_of(recipe, inputs)
    with locating(fertile, population="women"):
        lived, girl_share = sum_into(survival.lived, age, fertile), inputs.get("girl_share", 1)
        schedule = lower_bounds(fertile), fertility_of(recipe, inputs), lived, girl_share
        each = {name: intrinsic_rate(*schedule, name, 1, last_width=last_width(fertile)) for name in METHODS}
    chosen = each[MethodFacts.of(recipe).method]
    values = survival.life_table | {
        "LF": survival.lived,
        "R1": chosen.R1,
        "R2": chosen.R2,
        "alpha": chosen.alpha,
        "beta": chosen.beta,
        "r_method": np.stack([found.r for found in each.values()], axis=-1),
        "T_method": np.stack([found.T for found in each.values()], axis=-1),
        "result_r": chosen.r,
        "result_nrr": chosen.nrr,
        "result_grr": chosen.grr,
        "result_generation_length": chosen.T,
    }
    return values | _structure(recipe, survival, chosen.r) if covers_all_ages(age) else values


def _structure(recipe: Recipe, survival: Survival, r: Floats) -> EngineValues:
    age = axis_of(recipe)
    ages, width = lower_bounds(age), labelled_width(age)
    with locating(age):
        each = {
            name: stable_population(ages, survival.lived, r, name, survival.last_ex, 1, last_width=width)
            for name in ("exact", "series")
        }
    chosen = each[MethodFacts.of(recipe).birth_method]
    values: EngineValues = {f"b_{name}": found.b for name, found in each.items()}
    values |= {"c": chosen.cx, "result_b": chosen.b, "result_d": chosen.d}
    if bands := broad_bands(age):
        shares = sum_into(chosen.cx, age, bands)
        values |= {f"result_share_{band}": shares[..., number] for number, band in enumerate(BANDS)}
    return values


def labelled_width(age: Axis) -> float | None:
    """The last group's width as a worksheet function reads it from the label. A bare number gives none."""
    return None if last_width(age) == 1 else last_width(age)


def survival_of(recipe: Recipe, inputs: Inputs, scope: Scope = WHOLE) -> Survival:
    if has_life_table(recipe, scope):
        table = run_life_table(recipe, inputs, scope)
        return Survival(table.nLx / table.lx[..., :1], table.ex[..., -1], life_table_values(table, scope))
    age = age_axis(recipe, scope)
    radix = float(inputs["input_radix"].flat[0]) if "input_radix" in inputs else None
    with locating(age, scope.suffix):
        widths = closed_widths(np.array(age.widths))
        lived = per_birth(inputs[scope.name("person_years")], widths, radix, check_last=False)
    return Survival(lived, inputs.get("last_ex"), {})


def fertility_of(recipe: Recipe, inputs: Inputs) -> Floats:
    """The rates over the childbearing ages, before the share of girls is applied."""
    fertile, form = fertile_ages(recipe), FertilityFacts.of(recipe).fertility_given
    own = input_axes(recipe, form)[0]
    if form != "births":
        births = sum_into(inputs[form] * np.array(own.widths), own, fertile)
        return np.asarray(births / np.array(fertile.widths))
    ungrouped = AdjustedCounts(recipe, "births", own).values(inputs)
    births = sum_into(ungrouped, own, fertile).copy()
    if own.start < fertile.start:
        births[..., 0] += ungrouped[..., 0]
    if last_width(own) == OPEN:
        births[..., -1] += ungrouped[..., -1]
    women = AdjustedCounts(recipe, "women", fertile).values(inputs)
    return central_rates(births, women, len(fertile), "births")
