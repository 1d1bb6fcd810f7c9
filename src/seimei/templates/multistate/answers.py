"""The same tables from the engine."""

from __future__ import annotations

import numpy as np

from seimei.engine.arrays import Floats
from seimei.engine.life_cycle import INDICATORS, MARITAL_MOVES, life_cycle
from seimei.engine.multistate import multistate, state_expectancies
from seimei.engine.multistate_rates import move_rates
from seimei.errors import InputError
from seimei.model.axes import locating, lower_bounds
from seimei.model.recipe import Inputs, Recipe
from seimei.templates.multistate.cases import Case, cases_of
from seimei.templates.multistate.events import event_values
from seimei.templates.multistate.indicators import headlines
from seimei.templates.multistate.population import population_values
from seimei.templates.multistate.states import MOVE_NAMES, MOVES
from seimei.templates.multistate.table import method_of
from seimei.templates.template import EngineValues

_REMEDY = "use --set single_years=yes, or --set method=exponential --flavour addin"


def answers(recipe: Recipe, inputs: Inputs) -> EngineValues:
    tables = {case: _table(recipe, inputs, case) for case in cases_of(recipe)}
    found: EngineValues = {
        case.name(name): values for case in tables for name, values in tables[case].items()
    }
    for case, indicator, headline in headlines(recipe):
        found[headline.name] = tables[case]["life_cycle"][..., INDICATORS.index(indicator)]
    return found


def _table(recipe: Recipe, inputs: Inputs, case: Case) -> dict[str, Floats]:
    age, method = case.ages(recipe), method_of(recipe)
    ages = lower_bounds(age)
    holding = np.searchsorted(lower_bounds(case.groups(recipe)), ages, side="right") - 1
    m = _rates(recipe, inputs, case)[..., holding]
    open_age = float(inputs["open_age"].flat[0]) if "open_age" in inputs else None
    try:
        with locating(age, case.whom.en):
            table = multistate(ages, MARITAL_MOVES, m, "s", method, float(inputs["radix"].flat[0]))
            indicators = life_cycle(ages, MARITAL_MOVES, m, method, open_age)
    except InputError as error:
        cause = error.cause.replace("use exponential", _REMEDY)
        raise InputError(cause, error.argument, error.position, error.place) from None
    by_state = {"l": table.state_lx, "L": table.state_nLx, "T": table.state_Tx, "e": table.state_ex}
    by_state["E"] = state_expectancies(ages, MARITAL_MOVES, m, method).ex
    return {
        "m": np.swapaxes(m, -1, -2),
        **{f"d_{move}": table.flows[..., i, :] for i, move in enumerate(MOVES)},
        **{f"{name}_{s}": by_state[name][..., i, :] for name in by_state for i, s in enumerate(table.states)},
        "l": table.lx,
        "L": table.nLx,
        "T": table.Tx,
        "e": table.ex,
        "life_cycle": np.stack([getattr(indicators, name) for name in INDICATORS], axis=-1),
    }


def _rates(recipe: Recipe, inputs: Inputs, case: Case) -> Floats:
    if case.from_rates(recipe):
        return np.stack([inputs[case.name(f"m_{move}")] for move in MOVES], axis=-2)
    age = case.groups(recipe)
    events, population = event_values(recipe, inputs, case), population_values(recipe, inputs, case)
    happened = np.stack([events[move] for move in MOVES], axis=-2)
    exposed = np.stack(list(population.values()), axis=-2)
    try:
        with locating(age, case.whom.en):
            return move_rates(lower_bounds(age), MARITAL_MOVES, happened, list(population), exposed)
    except InputError as error:
        raise error.at(error.place, list(MOVE_NAMES.values())[error.position[-2]].en.lower()) from None
