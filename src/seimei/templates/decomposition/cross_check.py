"""The same quantities from the engine."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from seimei.engine.arrays import Floats, require
from seimei.engine.cause_deleted import cause_deleted
from seimei.engine.decomposition import arriaga, arriaga_by_cause, kitagawa
from seimei.engine.given_table import at_next_age
from seimei.engine.intervals import OPEN
from seimei.errors import Option, Remedy
from seimei.inputs.counts import AdjustedCounts
from seimei.model.axes import axis_of, input_axes, locating, lower_bounds
from seimei.model.recipe import Inputs, Recipe
from seimei.model.scope import Scope
from seimei.templates.decomposition.facts import (
    OTHER_CAUSES,
    causes_of,
    common_ages,
    deleted_nax_method,
    has_arriaga,
    has_kitagawa,
    headlines,
    is_published,
    sides_of,
)
from seimei.templates.shared.life_table.cross_check import life_table_values, run_life_table
from seimei.templates.shared.life_table.facts import age_axis, deaths_and_population
from seimei.templates.template import EngineValues
from seimei.text import tr

Shares = dict[str, Floats]
"""Each cause's share of the deaths at each age."""
_DELETED = {"q": "qx", "l": "lx", "L": "nLx", "e": "ex", "gain": "gain"}


class _Table(NamedTuple):
    """A life table over the common ages."""

    l: Floats
    e: Floats

    @property
    def L(self) -> Floats:
        return self.l * self.e - at_next_age(self.l * self.e)

    @property
    def m(self) -> Floats:
        return (self.l - at_next_age(self.l)) / self.L


def engine_values(recipe: Recipe, inputs: Inputs) -> EngineValues:
    age, values, tables = common_ages(recipe), EngineValues(), {}
    for side in sides_of(recipe):
        if is_published(recipe):
            own_ages = input_axes(recipe, side.name("lx"))[0]
            l, e = inputs[side.name("lx")], inputs[side.name("ex")]
        else:
            table = run_life_table(recipe, inputs, side)
            own_ages, l, e = age_axis(recipe, side), table.lx, table.ex
            values |= life_table_values(table, side)
        kept = np.searchsorted(lower_bounds(own_ages), lower_bounds(age))
        tables[side] = _Table(l[..., kept], e[..., kept])
        values[side.name("eS")] = tables[side].e
    if has_arriaga(recipe):
        first, second = tables.values()
        with locating(age):
            parts = arriaga(lower_bounds(age), *first, *second, last_width=OPEN)
        values |= {name: getattr(parts, name) for name in ("direct", "indirect", "contribution")}
        values["difference"] = parts.total
    if causes_of(recipe):
        shares = {side: _shares(recipe, inputs, side) for side in tables}
        for side in tables:
            values |= _deleted(recipe, tables[side], shares[side], side)
        if has_arriaga(recipe):
            values |= _by_cause(recipe, parts.contribution, tables, shares)
    if has_kitagawa(recipe):
        values |= _kitagawa(recipe, inputs)
    for name, holder in headlines(recipe).items():
        held = np.asarray(values[holder])
        values[f"result_{name}"] = held[..., 0] if holder.startswith(("eS", "e_", "gain_")) else held
    return values


def _shares(recipe: Recipe, inputs: Inputs, side: Scope) -> Shares:
    age = common_ages(recipe)
    deaths = AdjustedCounts(recipe, "deaths", age, side).values(inputs)
    by_cause = {cause: AdjustedCounts(recipe, cause, age, side).values(inputs) for cause in causes_of(recipe)}
    listed = sum(by_cause.values(), np.zeros_like(deaths))
    with locating(age, side.label):
        problem = tr("the causes add up to {value}, which is more than the deaths from all causes.")
        remedy = Remedy(
            tr("If one cause includes another, choose among them."), Option("--set", "causes", "NAMES")
        )
        require(listed <= deaths + 1e-6, "deaths", problem, listed, remedies=[remedy])
    return {name: np.minimum(part / np.where(deaths > 0, deaths, 1), 1) for name, part in by_cause.items()}


def _deleted(recipe: Recipe, table: _Table, shares: Shares, side: Scope) -> EngineValues:
    age, method, values = common_ages(recipe), deleted_nax_method(recipe), EngineValues()
    lower, every_death = lower_bounds(age), np.ones(len(age))
    for cause, share in shares.items():
        with locating(age, side.label, cause_deaths=causes_of(recipe)[cause].en):
            without = cause_deleted(lower, table.L, table.l, every_death, share, method, last_width=OPEN)
        values |= {side.name(f"{name}_{cause}"): getattr(without, field) for name, field in _DELETED.items()}
    return values


def _by_cause(
    recipe: Recipe, years: Floats, tables: Mapping[Scope, _Table], shares: Mapping[Scope, Shares]
) -> EngineValues:
    lower, values, rest = lower_bounds(common_ages(recipe)), EngineValues(), years.sum(axis=-1)
    for cause in causes_of(recipe):
        of_cause = (table.m * shares[side][cause] for side, table in tables.items())
        part = arriaga_by_cause(lower, years, *(table.m for table in tables.values()), *of_cause)
        values |= {f"part_{cause}": part.contribution, f"sum_{cause}": part.total}
        rest = rest - part.total
    return values | {f"sum_{OTHER_CAUSES}": rest}


def _kitagawa(recipe: Recipe, inputs: Inputs) -> EngineValues:
    counts = (one.values(inputs) for side in sides_of(recipe) for one in deaths_and_population(recipe, side))
    parts = kitagawa(lower_bounds(axis_of(recipe)), *counts)
    rates = ("crude_from", "crude_to", "standardised_from", "standardised_to")
    return {
        "composition_by_age": parts.composition,
        "rates_by_age": parts.rates,
        "composition": parts.total_composition,
        "rates": parts.total_rates,
        **{name: getattr(parts, name) for name in rates},
    }
