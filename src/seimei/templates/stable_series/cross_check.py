"""The same quantities from the engine."""

from __future__ import annotations

from collections.abc import Collection, Sequence

import numpy as np

from seimei.engine.age_shares import age_shares
from seimei.engine.arrays import Floats, require
from seimei.engine.intrinsic_rate import intrinsic_rate
from seimei.engine.reproduction import rescale_fertility
from seimei.engine.stable_moments import births_from_moments, rate_from_moments
from seimei.engine.stable_population import life_moments, stable_population
from seimei.model.axes import Axis, axis_of, last_width, locating, lower_bounds, sum_into
from seimei.model.recipe import Inputs, Recipe
from seimei.model.scope import Scope
from seimei.templates.stable.cross_check import fertility_of, labelled_width, survival_of
from seimei.templates.stable.equations.paper import LIFE_MOMENTS, NET_MOMENTS
from seimei.templates.stable.facts import BANDS, broad_bands, fertile_ages
from seimei.templates.stable_series import facts
from seimei.templates.stable_series.equations import actual
from seimei.templates.stable_series.facts import AGE_PATTERN, ALL_MODELS, ALL_YEARS, MODEL_1, locating_line
from seimei.templates.template import EngineValues
from seimei.text import tr

Found = dict[str, Floats]
"""One line's or one model's values, by quantity."""
_HEADLINES = {"r": "r", "b": "b_series", "d": "d", "nrr": "R0", "grr": "GRR", "generation_length": "T_lotka"}
_OF_GROWTH = (*NET_MOMENTS, "alpha", "beta", "r", "T_lotka", "r_rough")
_OF_BIRTHS = (*LIFE_MOMENTS, "u", "v", "w", "int_A_dr", "b_series", "d")
_POPULATIONS = {"stable": actual.stable_ages, "actual": actual.actual_ages}


def engine_values(recipe: Recipe, inputs: Inputs) -> EngineValues:
    found, values = {}, EngineValues()
    for line in facts.lines_of(recipe):
        with locating_line(line):
            found[line] = own = _line(recipe, inputs, line)
        values |= {line.name(name): own[name] for name in ("LF", "c", "population_mean") if name in own}
    values |= _side_by_side(found.values(), _OF_GROWTH, ALL_YEARS)
    values |= _side_by_side([found[line] for line in facts.lines_with_births(recipe)], _OF_BIRTHS, ALL_YEARS)
    for whose, population in _POPULATIONS.items():
        if lines := actual.lines_in_bands(recipe, population):
            shares = np.broadcast_arrays(*(found[line][whose] for line in lines))
            values[ALL_YEARS.name(f"{whose}_percent")] = 100 * np.stack(shares, axis=-2)
    last = found[facts.latest(list(found))]
    values |= {f"result_{result}": last[name] for result, name in _HEADLINES.items() if name in last}
    if "stable" in last:
        values |= {f"result_share_{band}": last["stable"][..., number] for number, band in enumerate(BANDS)}
    if facts.has_models(recipe):
        values |= _models(recipe, inputs, found[facts.life_line(recipe)])
    return values


def _side_by_side(lines: Collection[Found], names: Sequence[str], scope: Scope) -> EngineValues:
    return {
        scope.name(name): np.stack(np.broadcast_arrays(*(line[name] for line in lines)), axis=-1)
        for name in (names if lines else ())
    }


def _part_of(recipe: Recipe, inputs: Inputs, line: Scope) -> tuple[Recipe, Inputs]:
    """A line's recipe and inputs, as `stable` would have them."""
    shared = {name: inputs[name] for name in facts.shared_inputs(recipe, line)}
    return facts.recipe_of(recipe, line), shared | facts.entries_of(line, inputs)


def _line(recipe: Recipe, inputs: Inputs, line: Scope) -> Found:
    own, given = _part_of(recipe, inputs, line)
    found, last_ex = _typed_values(recipe, inputs, line), None
    if facts.has_mortality(recipe, line):
        found["LF"], last_ex, _ = survival_of(own, given)
    if facts.has_fertility(recipe, line):
        fertile = fertile_ages(own)
        with locating(fertile, population="women"):
            lived = sum_into(found["LF"], axis_of(own), fertile)
            found |= _net_moments(fertile, fertility_of(own, given), lived, given.get("girl_share", 1))
    if facts.has_every_age(recipe, line):
        age = axis_of(own)
        ages, width = lower_bounds(age), labelled_width(age)
        with locating(age):
            moments = life_moments(ages, found["LF"], last_ex, 1, last_width=width)
        found |= {name: getattr(moments, name) for name in LIFE_MOMENTS}
        found |= _rates(found)
        found["c"] = stable_population(
            ages, found["LF"], found["r"], "exact", last_ex, 1, last_width=width
        ).cx
    else:
        found |= _rates(found)
    if years := facts.LineFacts.of(own).years_averaged:
        found["population_mean"] = actual.person_years_of_women(own).values(given) / years
    return found | _bands(recipe, line, {**given, **found})


def _typed_values(recipe: Recipe, inputs: Inputs, line: Scope) -> Found:
    """The line's moments and its GRR, where they are inputs."""
    found = {}
    for column in (*NET_MOMENTS, *LIFE_MOMENTS, "grr"):
        if facts.typed_cell(recipe, line, column):
            name = Scope(facts.series_of(line)).name(column)
            years = recipe.axes[recipe.inputs[name].axes[0]]
            found[column.upper()] = inputs[name][..., years.index(facts.year_of(line))]
    return found


def _net_moments(fertile: Axis, fertility: Floats, lived: Floats, girl_share: Floats | float) -> Found:
    schedule = lower_bounds(fertile), fertility, lived, girl_share
    net = intrinsic_rate(*schedule, "rough", 1, last_width=last_width(fertile))
    return {"R0": net.nrr, "R1": net.R1, "R2": net.R2, "GRR": net.grr}


def _rates(moments: Found) -> Found:
    R0, R1, R2 = (moments[name] for name in NET_MOMENTS)
    rate, rough = rate_from_moments(R0, R1, R2), rate_from_moments(R0, R1, R2, "rough")
    found = {"alpha": rate.alpha, "beta": rate.beta, "r": rate.r, "T_lotka": rate.T, "r_rough": rough.r}
    if "L0" in moments:
        born = births_from_moments(rate.r, *(moments[name] for name in LIFE_MOMENTS))
        found |= {"u": born.u, "v": born.v, "w": born.w, "int_A_dr": born.integral}
        found |= {"b_series": born.b, "d": born.d}
    return found


def _bands(recipe: Recipe, line: Scope, values: Found) -> Found:
    """The shares of the stable and the actual population in the three bands."""
    for name in actual.GIVEN_SHARES.keys() & values.keys():
        total, cause = values[name].sum(axis=-1), tr("the shares add to {value}, not to 1. Give every age.")
        require(np.abs(total - 1) <= actual.SHARES_SLACK, name, cause, total)
    found = {}
    for whose, population in _POPULATIONS.items():
        if (by_age := population(recipe, line)) and broad_bands(by_age.age):
            found[whose] = age_shares(lower_bounds(by_age.age), values[by_age.name]).shares
    return found


def _models(recipe: Recipe, inputs: Inputs, life: Found) -> EngineValues:
    values: EngineValues = {}
    with locating_line(facts.fertility_line(recipe, MODEL_1)):
        found = {MODEL_1: _net_moments(*_schedule(recipe, inputs, MODEL_1, life["LF"]), 1)}
    with locating_line(facts.fertility_line(recipe, AGE_PATTERN)):
        fertile, pattern, lived = _schedule(recipe, inputs, AGE_PATTERN, life["LF"])
        ages, width = lower_bounds(fertile), last_width(fertile)
        for model, (measure, level) in facts.SCALED.items():
            target = inputs.get(f"target_{measure}", found[MODEL_1][level])
            scaled = rescale_fertility(
                ages, pattern, 1, target, measure, lived, 1, last_width=width
            ).fertility
            values[model.name("f")], found[model] = scaled, _net_moments(fertile, scaled, lived, 1)
    for model, own in found.items():
        own |= {name: life[name] for name in LIFE_MOMENTS}
        own |= _rates(own)
        values |= {model.name("result_nrr"): own["R0"], model.name("result_r"): own["r"]}
    return values | _side_by_side(found.values(), ("GRR", "alpha", "T_lotka", "b_series", "d"), ALL_MODELS)


def _schedule(recipe: Recipe, inputs: Inputs, model: Scope, lived: Floats) -> tuple[Axis, Floats, Floats]:
    """A model's ages, with its daughters a woman-year and its person-years over them."""
    own, given = _part_of(recipe, inputs, facts.fertility_line(recipe, model))
    fine, fertile = fertile_ages(own), facts.model_ages(recipe, model)
    daughters = fertility_of(own, given) * np.asarray(given.get("girl_share", 1))[..., None]
    rates = sum_into(daughters * np.array(fine.widths), fine, fertile) / np.array(fertile.widths)
    if central := facts.central_ages(recipe, model):
        return fertile, rates, 5 * lived[..., central]
    return fertile, rates, sum_into(lived, axis_of(recipe, facts.life_line(recipe).name("age")), fertile)
