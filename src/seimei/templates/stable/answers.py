"""The same quantities from the engine."""

from __future__ import annotations

import numpy as np

from seimei.engine.arrays import Floats
from seimei.engine.intervals import OPEN, closed_widths
from seimei.engine.intrinsic_rate import METHODS, intrinsic_rate
from seimei.engine.rates import central_rates
from seimei.engine.stable_population import stable_population
from seimei.engine.stationary import per_birth
from seimei.model.axes import Axis, axis_of, input_axes, last_width, locating, lower_bounds, sum_into
from seimei.model.recipe import Inputs, Recipe
from seimei.templates.shared import mortality
from seimei.templates.shared.counts import counted_values
from seimei.templates.stable import structure
from seimei.templates.template import EngineValues


def engine(recipe: Recipe, inputs: Inputs) -> EngineValues:
    age, fertile = axis_of(recipe), axis_of(recipe, "age_fertile")
    lived, last_ex, answers = person_years(recipe, inputs)
    with locating(fertile, population="women"):
        arguments = (
            lower_bounds(fertile),
            fertility(recipe, inputs),
            sum_into(lived, age, fertile),
            inputs.get("girl_share", 1),
        )
        each = {name: intrinsic_rate(*arguments, name, 1, last_width=last_width(fertile)) for name in METHODS}
    chosen = each[recipe.facts["method"]]
    answers |= {
        "LF": lived,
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
    if not structure.covers_all_ages(age):
        return answers
    width = said_width(age)
    with locating(age):
        stable = {
            name: stable_population(lower_bounds(age), lived, chosen.r, name, last_ex, 1, last_width=width)
            for name in ("exact", "series")
        }
    population = stable[recipe.facts["birth_method"]]
    answers |= {f"b_{name}": found.b for name, found in stable.items()}
    answers |= {"c": population.cx, "result_b": population.b, "result_d": population.d}
    if bands := structure.broad_bands(age):
        shares = sum_into(population.cx, age, bands)
        answers |= {f"result_share_{name}": shares[..., i] for i, name in enumerate(structure.BANDS)}
    return answers


def said_width(age: Axis) -> float | None:
    """A single last age is a bare number in the sheet, and the functions read it as one."""
    return None if last_width(age) == 1 else last_width(age)


def person_years(recipe: Recipe, inputs: Inputs) -> tuple[Floats, Floats | None, EngineValues]:
    """L on a radix of 1, e in the open group, and the life table if one is computed."""
    if recipe.facts["given"] != "person_years":
        table = mortality.run_life_table(recipe, inputs)
        return table.nLx / table.lx[..., :1], table.ex[..., -1], mortality.life_table_answers(table)
    age = axis_of(recipe)
    radix = float(inputs["input_radix"].flat[0]) if "input_radix" in inputs else None
    with locating(age):
        lived = per_birth(
            inputs["person_years"], closed_widths(np.array(age.widths)), radix, check_last=False
        )
    return lived, inputs.get("last_ex"), {}


def fertility(recipe: Recipe, inputs: Inputs) -> Floats:
    fertile, form = axis_of(recipe, "age_fertile"), recipe.facts["fertility_given"]
    own = input_axes(recipe, form)[0]
    if form != "births":
        births = sum_into(inputs[form] * np.array(own.widths), own, fertile)
        return np.asarray(births / np.array(fertile.widths))
    every = counted_values(recipe, inputs, "births", own)
    births = sum_into(every, own, fertile).copy()
    if own.start < fertile.start:
        births[..., 0] += every[..., 0]
    if last_width(own) == OPEN:
        births[..., -1] += every[..., -1]
    return central_rates(births, counted_values(recipe, inputs, "women", fertile), len(fertile), "births")
