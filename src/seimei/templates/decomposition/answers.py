"""The engine's values for `decomposition`."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from seimei.engine.arrays import Floats, require
from seimei.engine.cause_deleted import cause_deleted
from seimei.engine.decomposition import arriaga, arriaga_by_cause, kitagawa
from seimei.engine.given_table import at_next_age
from seimei.engine.intervals import OPEN
from seimei.model.axes import axis_of, input_axes, locating, lower_bounds
from seimei.model.quantities import scoped
from seimei.model.recipe import Inputs, Recipe
from seimei.templates.decomposition.book import headlines
from seimei.templates.decomposition.causes import causes_of
from seimei.templates.decomposition.deleted import method_of
from seimei.templates.decomposition.differences import has_counts
from seimei.templates.decomposition.inputs import SIDES
from seimei.templates.decomposition.tables import common_ages, is_published, sides_of
from seimei.templates.shared import mortality
from seimei.templates.shared.counts import counted_values
from seimei.templates.template import EngineValues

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


def engine(recipe: Recipe, inputs: Inputs) -> EngineValues:
    age, answers, tables = common_ages(recipe), EngineValues(), {}
    for side in sides_of(recipe):
        if is_published(recipe):
            own, l, e = input_axes(recipe, f"lx_{side}")[0], inputs[f"lx_{side}"], inputs[f"ex_{side}"]
        else:
            table = mortality.run_life_table(recipe, inputs, side)
            own, l, e = mortality.age_axis(recipe, side), table.lx, table.ex
            answers |= mortality.life_table_answers(table, side)
        kept = np.searchsorted(lower_bounds(own), lower_bounds(age))
        tables[side] = _Table(l[..., kept], e[..., kept])
        answers[scoped("eS", side)] = tables[side].e
    if len(tables) > 1:
        with locating(age):
            parts = arriaga(lower_bounds(age), *tables["from"], *tables["to"], last_width=OPEN)
        answers |= {name: getattr(parts, name) for name in ("direct", "indirect", "contribution")}
        answers["difference"] = parts.total
    if causes_of(recipe):
        shares = {side: _shares(recipe, inputs, side) for side in tables}
        for side, one in tables.items():
            answers |= _deleted(recipe, one, shares[side], side)
        if len(tables) > 1:
            answers |= _by_cause(recipe, parts.contribution, tables, shares)
    if has_counts(recipe):
        answers |= _kitagawa(recipe, inputs)
    for name, holder in headlines(recipe).items():
        values = np.asarray(answers[holder])
        answers[f"result_{name}"] = values[..., 0] if holder.startswith(("eS", "e_", "gain_")) else values
    return answers


def _shares(recipe: Recipe, inputs: Inputs, side: str) -> dict[str, Floats]:
    """Each cause's share of the deaths at each age."""
    age = common_ages(recipe)
    deaths = counted_values(recipe, inputs, "deaths", age, side)
    by_cause = {cause: counted_values(recipe, inputs, cause, age, side) for cause in causes_of(recipe)}
    listed = sum(by_cause.values(), np.zeros_like(deaths))
    with locating(age, recipe.facts.get(side, "")):
        cause = (
            "the causes add up to {value}, which is more than the deaths from all causes. If one cause "
            "includes another, choose among them with --set causes."
        )
        require(listed <= deaths + 1e-6, "deaths", cause, listed)
    return {name: np.minimum(part / np.where(deaths > 0, deaths, 1), 1) for name, part in by_cause.items()}


def _deleted(recipe: Recipe, table: _Table, shares: dict[str, Floats], side: str) -> EngineValues:
    age, answers = common_ages(recipe), EngineValues()
    for cause, share in shares.items():
        with locating(age, recipe.facts.get(side, ""), cause_deaths=causes_of(recipe)[cause].en):
            without = cause_deleted(
                lower_bounds(age),
                table.L,
                table.l,
                np.ones(len(age)),
                share,
                method_of(recipe),
                last_width=OPEN,
            )
        answers |= {
            scoped(f"{name}_{cause}", side): getattr(without, field) for name, field in _DELETED.items()
        }
    return answers


def _by_cause(
    recipe: Recipe, years: Floats, tables: dict[str, _Table], shares: dict[str, dict[str, Floats]]
) -> EngineValues:
    lower, answers = lower_bounds(common_ages(recipe)), EngineValues()
    rest = years.sum(axis=-1)
    for cause in causes_of(recipe):
        own = (tables[side].m * shares[side][cause] for side in SIDES)
        part = arriaga_by_cause(lower, years, tables["from"].m, tables["to"].m, *own)
        answers |= {f"part_{cause}": part.contribution, f"sum_{cause}": part.total}
        rest = rest - part.total
    return answers | {"sum_other_causes": rest}


def _kitagawa(recipe: Recipe, inputs: Inputs) -> EngineValues:
    age = axis_of(recipe)
    counts = (
        counted_values(recipe, inputs, name, age, side) for side in SIDES for name in ("deaths", "population")
    )
    parts = kitagawa(lower_bounds(age), *counts)
    return {
        "composition_by_age": parts.composition,
        "rates_by_age": parts.rates,
        "composition": parts.total_composition,
        "rates": parts.total_rates,
        **{
            name: getattr(parts, name)
            for name in ("crude_from", "crude_to", "standardised_from", "standardised_to")
        },
    }
