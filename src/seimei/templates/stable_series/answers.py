"""The same quantities from the engine."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np

from seimei.engine.age_shares import age_shares
from seimei.engine.arrays import Floats, require
from seimei.engine.intrinsic_rate import intrinsic_rate
from seimei.engine.reproduction import rescale_fertility
from seimei.engine.stable_moments import births_from_moments, rate_from_moments
from seimei.engine.stable_population import life_moments, stable_population
from seimei.model.axes import Axis, axis_of, last_width, locating, lower_bounds, sum_into
from seimei.model.quantities import scoped
from seimei.model.recipe import Inputs, Recipe
from seimei.templates.stable import answers as stable
from seimei.templates.stable.growth import NET_MOMENTS
from seimei.templates.stable.structure import BANDS, LIFE_MOMENTS
from seimei.templates.stable_series import actual, models, rates
from seimei.templates.stable_series.year_intake import naming
from seimei.templates.stable_series.years import (
    MODEL,
    PATTERN,
    SCOPE,
    Year,
    has_every_age,
    has_fertility,
    has_mortality,
    latest,
    of_year,
    one_year,
    shared_inputs,
    typed,
    years_of,
)
from seimei.templates.template import EngineValues

Found = dict[str, Floats]
"""One year's or one model's values, by quantity."""
_HEADLINES = {"r": "r", "b": "b_series", "d": "d", "nrr": "R0", "grr": "GRR", "generation_length": "T_lotka"}
_NET = (*NET_MOMENTS, "alpha", "beta", "r", "T_lotka", "r_rough")
_LIFE = (*LIFE_MOMENTS, "u", "v", "w", "int_A_dr", "b_series", "d")


def engine(recipe: Recipe, inputs: Inputs) -> EngineValues:
    found = {}
    for year in years_of(recipe):
        with naming(year):
            found[year] = _year(recipe, inputs, year)
    answers: EngineValues = {
        year.name(name): values[name]
        for year, values in found.items()
        for name in ("LF", "c")
        if name in values
    }
    answers |= _over(found.values(), _NET, SCOPE)
    answers |= _over([found[year] for year in rates.with_births(recipe)], _LIFE, SCOPE)
    for name, spread in (("stable", actual.stable_ages), ("actual", actual.actual_ages)):
        if years := actual.in_bands(recipe, spread):
            shares = np.broadcast_arrays(*(found[year][name] for year in years))
            answers[f"{name}_percent_{SCOPE}"] = 100 * np.stack(shares, axis=-2)
    last = found[latest(list(found))]
    answers |= {f"result_{result}": last[name] for result, name in _HEADLINES.items() if name in last}
    if "stable" in last:
        answers |= {f"result_share_{name}": last["stable"][..., i] for i, name in enumerate(BANDS)}
    if models.has_models(recipe):
        answers |= _models(recipe, inputs, found[models.line(recipe, "model_life")])
    return answers


def _over(lines: Iterable[Found], names: Sequence[str], scope: str) -> EngineValues:
    lines = list(lines)
    return {
        scoped(name, scope): np.stack(np.broadcast_arrays(*(line[name] for line in lines)), axis=-1)
        for name in (names if lines else ())
    }


def _own_inputs(recipe: Recipe, inputs: Inputs, year: Year) -> Inputs:
    return {name: inputs[name] for name in shared_inputs(recipe, year)} | of_year(inputs, year)


def _year(recipe: Recipe, inputs: Inputs, year: Year) -> Found:
    own, given = one_year(recipe, year), _own_inputs(recipe, inputs, year)
    found: Found = {}
    for column in (*NET_MOMENTS, *LIFE_MOMENTS, "grr"):
        if typed(recipe, year, column):
            name = scoped(column, year.series)
            found[column.upper()] = inputs[name][
                ..., recipe.axes[recipe.inputs[name].axes[0]].index(year.year)
            ]
    last_ex = None
    if has_mortality(recipe, year):
        found["LF"], last_ex, _ = stable.person_years(own, given)
    if has_fertility(recipe, year):
        fertile = axis_of(own, "age_fertile")
        with locating(fertile, population="women"):
            lived = sum_into(found["LF"], axis_of(own), fertile)
            found |= _net(fertile, stable.fertility(own, given), lived, given.get("girl_share", 1))
    if has_every_age(recipe, year):
        age = axis_of(own)
        with locating(age):
            moments = life_moments(
                lower_bounds(age), found["LF"], last_ex, 1, last_width=stable.said_width(age)
            )
        found |= {name: getattr(moments, name) for name in LIFE_MOMENTS}
    found |= _rates(found)
    if has_every_age(recipe, year):
        arguments = lower_bounds(age), found["LF"], found["r"], "exact", last_ex, 1
        found["c"] = stable_population(*arguments, last_width=stable.said_width(age)).cx
    return found | _bands(recipe, year, {**given, **found})


def _net(fertile: Axis, fertility: Floats, lived: Floats, girl_share: Floats | float) -> Found:
    arguments = lower_bounds(fertile), fertility, lived, girl_share
    net = intrinsic_rate(*arguments, "rough", 1, last_width=last_width(fertile))
    return {"R0": net.nrr, "R1": net.R1, "R2": net.R2, "GRR": net.grr}


def _rates(moments: Found) -> Found:
    R0, R1, R2 = (moments[name] for name in NET_MOMENTS)
    rate = rate_from_moments(R0, R1, R2)
    found = {"alpha": rate.alpha, "beta": rate.beta, "r": rate.r, "T_lotka": rate.T}
    found["r_rough"] = rate_from_moments(R0, R1, R2, "rough").r
    if "L0" not in moments:
        return found
    born = births_from_moments(rate.r, *(moments[name] for name in LIFE_MOMENTS))
    return found | {
        "u": born.u,
        "v": born.v,
        "w": born.w,
        "int_A_dr": born.integral,
        "b_series": born.b,
        "d": born.d,
    }


def _bands(recipe: Recipe, year: Year, values: Found) -> Found:
    for name in actual.SHARES.keys() & values.keys():
        total = values[name].sum(axis=-1)
        cause = "the shares add to {value}, not to 1. Give every age."
        require(np.abs(total - 1) <= actual.SHARES_SLACK, name, cause, total)
    found = {}
    for name, spread in (
        ("stable", actual.stable_ages(recipe, year)),
        ("actual", actual.actual_ages(recipe, year)),
    ):
        if spread and spread.fits_bands:
            by_ages = values[spread.values.removesuffix(f"_{year.scope}")]
            found[name] = age_shares(lower_bounds(spread.age), by_ages).shares
    return found


def _models(recipe: Recipe, inputs: Inputs, life: Found) -> EngineValues:
    age = axis_of(recipe, models.line(recipe, "model_life").name("age"))

    def schedule(scope: str, role: str) -> tuple[Axis, Floats, Floats]:
        year, fertile = models.line(recipe, role), models.ages(recipe, scope)
        own, given = one_year(recipe, year), _own_inputs(recipe, inputs, year)
        fine = axis_of(own, "age_fertile")
        daughters = stable.fertility(own, given) * np.asarray(given.get("girl_share", 1))[..., None]
        central = models.central_ages(recipe, fertile)
        return (
            fertile,
            sum_into(daughters * np.array(fine.widths), fine, fertile) / np.array(fertile.widths),
            5 * life["LF"][..., central] if central else sum_into(life["LF"], age, fertile),
        )

    with naming(models.line(recipe, MODEL)):
        found = {"model_1": _net(*schedule("model_1", MODEL), 1)}
    answers: EngineValues = {}
    with naming(models.line(recipe, PATTERN)):
        fertile, pattern, lived = schedule(PATTERN, PATTERN)
        for scope, (measure, level) in models.SCALED.items():
            target = inputs.get(f"target_{measure}", found["model_1"][level])
            arguments = lower_bounds(fertile), pattern, 1, target, measure, lived, 1
            answers[f"f_{scope}"] = scaled = rescale_fertility(
                *arguments, last_width=last_width(fertile)
            ).fertility
            found[scope] = _net(fertile, scaled, lived, 1)
    for scope, model in found.items():
        model |= {name: life[name] for name in LIFE_MOMENTS}
        model |= _rates(model)
        answers |= {f"result_nrr_{scope}": model["R0"], f"result_r_{scope}": model["r"]}
    return answers | _over(found.values(), ("GRR", "alpha", "T_lotka", "b_series", "d"), MODEL)
