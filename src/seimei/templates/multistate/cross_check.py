"""The same tables from the engine."""

from __future__ import annotations

import numpy as np

from seimei.engine import adjust
from seimei.engine.arrays import Floats
from seimei.engine.life_cycle import INDICATORS, MARITAL_MOVES, life_cycle
from seimei.engine.multistate import multistate, state_expectancies
from seimei.engine.multistate_rates import move_rates
from seimei.errors import InputError, Option, Remedy
from seimei.inputs.adjustments.mid_year_by_total import MidYearByTotal
from seimei.inputs.counts import AdjustedCounts
from seimei.model.axes import input_axes, locating, lower_bounds, sum_into
from seimei.model.recipe import Inputs, Recipe
from seimei.model.scope import Scope
from seimei.templates.multistate import facts
from seimei.templates.multistate.equations.events import elapsed_axis, spouse_axes
from seimei.templates.multistate.equations.indicators import headlines
from seimei.templates.multistate.facts import MOVES, SEXES, STATUS, by_age, by_status, input_ages
from seimei.templates.template import EngineValues
from seimei.text import COMMA, joined, tr

_FOR_HIGH_RATES = (
    Remedy(tr("Otherwise run the table in single years."), Option("--set", "single_years", "yes")),
    Remedy(
        tr("Or use the exponential method, which needs the add-in flavour."),
        Option("--set", "method", "exponential"),
        Option("--flavour", value="addin"),
    ),
)


def engine_values(recipe: Recipe, inputs: Inputs) -> EngineValues:
    tables = {scope: _table(recipe, inputs, scope) for scope in facts.tables_of(recipe)}
    found: EngineValues = {
        scope.name(name): tables[scope][name] for scope in tables for name in tables[scope]
    }
    for name, scope, indicator in headlines(recipe):
        found[f"result_{name}"] = tables[scope]["life_cycle"][..., INDICATORS.index(indicator)]
    return found


def _table(recipe: Recipe, inputs: Inputs, scope: Scope) -> dict[str, Floats]:
    age, method = facts.table_ages(recipe, scope), facts.method_of(recipe)
    ages = lower_bounds(age)
    group_of_age = np.searchsorted(lower_bounds(input_ages(recipe, scope)), ages, side="right") - 1
    m = _rates(recipe, inputs, scope)[..., group_of_age]
    open_age = float(inputs["open_age"].flat[0]) if "open_age" in inputs else None
    try:
        with locating(age, scope.label):
            table = multistate(ages, MARITAL_MOVES, m, "s", method, float(inputs["radix"].flat[0]))
            indicators = life_cycle(ages, MARITAL_MOVES, m, method, open_age)
    except InputError as error:
        raise error.swapping_remedy("method", *_FOR_HIGH_RATES) from None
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


def _rates(recipe: Recipe, inputs: Inputs, scope: Scope) -> Floats:
    if facts.from_rates(recipe, scope):
        return np.stack([inputs[scope.name(f"m_{move}")] for move in MOVES], axis=-2)
    age, events = input_ages(recipe, scope), _events(recipe, inputs, scope)
    population = _at_risk(recipe, inputs, scope)
    happened = np.stack([events[move] for move in MOVES], axis=-2)
    exposed = np.stack(list(population.values()), axis=-2)
    try:
        with locating(age, scope.label):
            return move_rates(lower_bounds(age), MARITAL_MOVES, happened, list(population), exposed)
    except InputError as error:
        move = list(MOVES)[error.position[-2]]
        place = joined(facts.MOVE_NAMES[move].lower(), error.place_text or "", between=COMMA)
        raise error.at(place, MOVES[move]) from None


def _at_risk(recipe: Recipe, inputs: Inputs, scope: Scope) -> dict[str, Floats]:
    own = _at_mid_year(recipe, inputs, scope)
    if not facts.is_balanced(recipe):
        return own
    married = (
        _at_mid_year(recipe, inputs, facts.table_scope(facts.year_of(scope), sex))["m"] for sex in SEXES
    )
    both = adjust.balance_married(lower_bounds(input_ages(recipe, scope)), *married)
    return own | {"m": both.husbands if facts.sex_of(scope) == "male" else both.wives}


def _at_mid_year(recipe: Recipe, inputs: Inputs, scope: Scope) -> dict[str, Floats]:
    counts = by_status(recipe, scope, "population").values(inputs)
    by_state = {state: counts[status] for state, status in STATUS.items()}
    if not MidYearByTotal.applies_to(recipe):
        return by_state
    return MidYearByTotal(recipe, scope, input_ages(recipe, scope)).apply(inputs, counts["total"], by_state)


def _events(recipe: Recipe, inputs: Inputs, scope: Scope) -> dict[str, Floats]:
    """Each move's adjusted count."""
    age = input_ages(recipe, scope)
    ages = lower_bounds(age)

    def has(name: str) -> bool:
        return scope.name(name) in recipe.inputs

    def counts(name: str) -> Floats:
        return by_age(recipe, scope, name).values(inputs)

    def two_way(name: str) -> Floats:
        """With the table's ages last."""
        total = np.sum([inputs[scope.name(one)] for one in facts.yearly_names(recipe, scope, name)], axis=0)
        return sum_into(np.swapaxes(total, -1, -2), input_axes(recipe, scope.name(name))[0], age)

    def with_late(event: str, registered: Floats) -> Floats:
        if not facts.has_eventual_total(recipe, scope, event):
            return registered
        if has(eventual := f"{event}_eventual"):
            total = AdjustedCounts(recipe, eventual, None, scope).values(inputs)
        else:
            total = facts.delays_of(recipe, scope, event).total(inputs, facts.years_of_events(recipe, scope))
        with locating(age, scope.label, total=scope.name(eventual), events=event):
            return adjust.scale_to_total(ages, registered, total)

    def by_age_at_remarriage(column: str) -> Floats:
        name = column if has(column) else facts.NAMES_AT_END[column]
        elapsed = elapsed_axis(recipe, scope, name)
        return (
            adjust.age_at_remarriage(ages, lower_bounds(elapsed), two_way(name)) if elapsed else counts(name)
        )

    def widowings_from_couples() -> Floats:
        (given, spouse), others = spouse_axes(recipe, scope), facts.other_sex(scope)
        died = sum_into(by_status(recipe, others, "deaths").values(inputs)["married"], age, spouse)
        couples = np.swapaxes(sum_into(np.swapaxes(two_way("couples"), -1, -2), given, spouse), -1, -2)
        with locating(spouse, others.label):
            return adjust.widowings(ages, died, couples)

    deaths = by_status(recipe, scope, "deaths").values(inputs)
    w, v = map(by_age_at_remarriage, facts.REMARRIAGES.values())
    both = with_late("remarriages", counts("remarriages") if has("remarriages") else w + v)
    with locating(age, scope.label):
        remarriages = adjust.split_remarriages(ages, both, w, v)
    return {
        "mw": counts("widowings") if has("widowings") else widowings_from_couples(),
        "sm": with_late("first_marriages", counts("first_marriages")),
        "mv": with_late("divorces", counts("divorces")),
        "wm": remarriages.widowed,
        "vm": remarriages.divorced,
        **{f"{state}d": deaths[status] for state, status in STATUS.items()},
    }
