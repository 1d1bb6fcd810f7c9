"""Part 5's models: one life table, with a year's fertility and with another age pattern at its level."""

from __future__ import annotations

from collections.abc import Callable

from seimei.model.axes import Axis
from seimei.model.equations import Equations
from seimei.model.quantities import At
from seimei.model.scope import Scope
from seimei.model.units import DAUGHTERS, PER_YEAR, RATE, RATIO
from seimei.templates.stable.equations import fertility, growth, paper
from seimei.templates.stable.facts import fertile_ages
from seimei.templates.stable_series.equations import rates
from seimei.templates.stable_series.equations.lines import equations_of_line
from seimei.templates.stable_series.facts import (
    AGE_PATTERN,
    ALL_MODELS,
    MODEL_1,
    MODELS,
    SCALED,
    central_ages,
    fertility_line,
    life_line,
    lines_of,
    model_ages,
)
from seimei.text import joined, tr

MODEL_AXIS = Axis(
    "model",
    "model",
    tr("Model"),
    keys=tuple(model.suffix for model in MODELS),
    names={model.suffix: model.label for model in MODELS},
)


def declare_models(equations: Equations) -> None:
    for model in (MODEL_1, AGE_PATTERN):
        _declare_unscaled(equations, model)
    for model in SCALED:
        _declare_scaled(equations, model)
    life = life_line(equations.recipe)

    def moment(name: str) -> Callable[[At], str]:
        return lambda at: (life if name in paper.LIFE_MOMENTS else MODELS[at["model"].number]).name(name)

    side_by_side = equations.section(scope=ALL_MODELS, over=MODEL_AXIS)
    side_by_side.let("GRR", None, paper.GRR, DAUGHTERS, formula=moment("GRR"))
    rates.declare_growth(side_by_side, MODEL_AXIS, moment)
    rates.declare_births(side_by_side, MODEL_AXIS, moment)
    for model in MODELS:
        result, at = equations.section(scope=model).result, f"[model({model.suffix!r})]"
        result(f"nrr = R0_model{at}", "R0", joined(paper.NRR, model.label), DAUGHTERS)
        result(f"r = r_model{at}", "r", joined(paper.GROWTH_RATE, model.label), PER_YEAR, decimals=7)


def _declare_unscaled(equations: Equations, model: Scope) -> None:
    """A line's own fertility, averaged where the life table has wider groups."""
    recipe = equations.recipe
    line = fertility_line(recipe, model)
    if line not in lines_of(recipe):
        with equations_of_line(equations, line) as own:
            fertility.declare_fertility(own)
            own.section(over=fertile_ages(own.recipe)).intervals("x_fertile", "n_fertile")
    formula = line.name("f")
    if recipe.axes[line.name("age_fertile")] != model_ages(recipe, model).keys:
        formula = f"SUMPRODUCT({formula}, {line.name('n_fertile')}) / n_fertile"
    _declare_schedule(equations.section(scope=model), formula)


def _declare_scaled(equations: Equations, model: Scope) -> None:
    measure, level = SCALED[model]
    target, own = f"target_{measure}", equations.section(scope=model)
    if target in equations.recipe.inputs:
        label = joined(tr("Reproduction rate to reach"), model.label)
        equations.given(target, None, label, DAUGHTERS, least=1e-9, most=8)
    else:
        target = MODEL_1.name(level)
    own.let(f"factor = {target} / {AGE_PATTERN.name(level)}", "k", "Factor", RATIO, source=paper.PART_5)
    call = f"STABLE_RESCALE(age_fertile, f_pattern, 1, {target}, {measure!r}, L_fertile, 1)"
    _declare_schedule(own, "factor * f_pattern", call)


def _declare_schedule(equations: Equations, formula: str, call: str | None = None) -> None:
    """One model's fertility and its moments. Unlike Part 1, Part 5 does not round its products."""
    recipe, model = equations.recipe, equations.scope
    fertile, lived = model_ages(recipe, model), life_line(recipe).name("LF")
    equations.let(f"f = {formula}", "fF(x)", paper.DAUGHTER_RATE, RATE, over=fertile, function=call)
    central = central_ages(recipe, model) is not None
    growth.declare_net_maternity(equations, fertile, lived=lived, central=central, rounded=False)
