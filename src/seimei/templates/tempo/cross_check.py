"""The same quantities from the engine. It takes years by ages, where a sheet has ages by years."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager

import numpy as np

from seimei.engine.adjusted_tfr import adjusted_tfr
from seimei.engine.arrays import Floats, require
from seimei.engine.cohort_events import cohort_events
from seimei.engine.intervals import OPEN
from seimei.engine.mckendrick import mckendrick
from seimei.engine.smam import UPPER_AGE, SingulateMean, smam
from seimei.engine.tempo import MEASURES, annual_probabilities, tempo, tempo_from_deaths
from seimei.engine.tempo_quantum import PARTS, tempo_quantum
from seimei.errors import InputError, Remedy
from seimei.model.axes import Axis, axis_of, key_text, last_width, lower_bounds
from seimei.model.recipe import Inputs, Recipe
from seimei.model.scope import WHOLE, Scope
from seimei.templates.template import EngineValues
from seimei.templates.tempo.equations import fertility, growth, marriage, mortality, split
from seimei.templates.tempo.facts import (
    MortalityShape,
    TempoFacts,
    axes_of,
    conversion_of,
    counts_of,
    growth_periods,
    has_adjusted_tfr,
    has_split,
    has_tfr,
    rates_before,
    scopes_of,
    split_form,
)
from seimei.text import COMMA, joined, tr

Values = dict[str, Floats]
"""By their names within one scope."""


def engine_values(recipe: Recipe, inputs: Inputs) -> EngineValues:
    subject = TempoFacts.of(recipe).subject
    if subject == "fertility":
        return {**_fertility(recipe, inputs)}
    run = {"mortality": _mortality, "marriage": _marriage, "growth": _growth}[subject]
    found = ((scope, run(recipe, inputs, scope)) for scope in scopes_of(recipe))
    return {scope.name(name): values for scope, named in found for name, values in named.items()}


def _turned(values: Floats) -> Floats:
    return np.swapaxes(values, -1, -2)


@contextmanager
def _locating(scope: Scope, axes: Sequence[Axis], **renamed: str) -> Iterator[None]:
    """Give the engine's errors their place on `axes`. `renamed` maps its argument names to the user's."""
    try:
        yield
    except InputError as error:
        along = zip(axes[-1:] if error.argument == "ages" else axes, error.position, strict=False)
        keys = {axis.name.partition("_")[0]: axis.keys[i] for axis, i in along if i < len(axis)}
        place = [key_text(name, key) for name, key in {**scope.where, **keys}.items()]
        argument = renamed.get(error.argument or "")
        raise error.at(joined(*place, between=COMMA) if place else None, argument) from None


def _results(headlines: Mapping[str, split.Headline], found: Values) -> Values:
    return {f"result_{name}": found[one.quantity][..., one.position] for name, one in headlines.items()}


def _mortality(recipe: Recipe, inputs: Inputs, scope: Scope) -> Values:
    facts, shape = TempoFacts.of(recipe), MortalityShape.of(recipe, scope)
    ages, column = np.arange(shape.oldest + 1), facts.input_names[0]
    if facts.given == "counts":
        deaths, population = (counts_of(recipe, scope, name).values(inputs) for name in facts.input_names)
        values = deaths / population
    else:
        values = _turned(inputs[scope.name(column)])
    with _locating(scope, (shape.year, shape.age), qx=column, mx=column):
        if facts.given in ("mx", "counts"):
            values = annual_probabilities(ages[:-1], values, conversion_of(recipe), shape.oldest).qx
        elif shape.closed:
            values = np.append(values, np.ones_like(values[..., :1]), axis=-1)
        method = tempo_from_deaths if facts.given == "cohort_dx" else tempo
        width = OPEN if shape.closed else 1
        found = method(ages, shape.year.keys, values, rates_before(recipe), last_width=width)
    panels = {shape.q: found.qx, shape.d: found.dx, "period_l": found.period_lx, "D": found.period_dx}
    if shape.closed:
        panels["l"] = found.lx
    return {
        **{name: _turned(panel) for name, panel in panels.items()},
        **{name: getattr(found, name) for name in MEASURES},
        **{f"result_{name.lower()}": getattr(found, name)[..., -1] for name in mortality.HEADLINES},
    }


def _growth(recipe: Recipe, inputs: Inputs, scope: Scope) -> Values:
    (age, year), last = axes_of(recipe, scope), max(growth_periods(recipe, scope))
    with _locating(scope, (year, age)):
        population = counts_of(recipe, scope, "population").values(inputs)
        found = mckendrick(lower_bounds(age), year.keys, population, last_width=last_width(age))
    rates = {name: getattr(found, name) for name in growth.LABELS}
    results = {f"result_{name}": values[..., last, 0] for name, values in rates.items()}
    return {name: _turned(values) for name, values in rates.items()} | results


def _marriage(recipe: Recipe, inputs: Inputs, scope: Scope) -> Values:
    found = _theorem(recipe, inputs, scope)
    return found | _results(marriage.headlines(recipe, scope), found)


def _fertility(recipe: Recipe, inputs: Inputs) -> Values:
    orders = scopes_of(recipe)
    found: Values = {}
    if has_split(recipe, orders[0]):
        for order in orders:
            found |= {order.name(name): values for name, values in _theorem(recipe, inputs, order).items()}
        for name in split.LABELS:
            found[name] = np.sum([found[order.name(name)] for order in orders], axis=0)
    if has_tfr(recipe):
        found |= _adjusted_tfr(recipe, {**inputs, **found})
    return found | _results(fertility.headlines(recipe), found)


def _theorem(recipe: Recipe, inputs: Inputs, scope: Scope) -> Values:
    """The levels at each date and, where there is a split, its parts."""
    facts, year = TempoFacts.of(recipe), axes_of(recipe, scope)[-1]
    if facts.from_rates:
        return _theorem_from_rates(recipe, inputs, scope)
    upper_age = UPPER_AGE if facts.from_shares else float(inputs["upper_age"])
    if facts.from_shares:
        hajnal = _smam(recipe, inputs, scope)
        found = {"mean_age": hajnal.smam, "never": hajnal.never, "I": hajnal.years_single}
    else:
        found = {name: inputs[scope.name(name)] for name in facts.input_names}
    if has_split(recipe, scope):
        years = np.array(year.keys, dtype=np.float64)
        with _locating(scope, [year]):
            parts = tempo_quantum(years, found["mean_age"], found["never"], upper_age, split_form(recipe))
        found |= {name: getattr(parts, name) for name in PARTS}
    return found


def _theorem_from_rates(recipe: Recipe, inputs: Inputs, scope: Scope) -> Values:
    (age, year), column = axes_of(recipe, scope), TempoFacts.of(recipe).given
    years, rates = np.array(year.keys, dtype=np.float64), _turned(inputs[scope.name(column)])
    with _locating(scope, (year, age), rates=column):
        choices = rates_before(recipe), split_form(recipe)
        events = cohort_events(lower_bounds(age), years, rates, *choices, last_width=last_width(age))
    return {
        **{name: getattr(events, name) for name in ("mean_age", "never", *PARTS)},
        "l": _turned(events.lx),
        "tfr": events.total,
        "mab": events.period_mean,
        "total": events.tempo + events.tempo_free,
    }


def _smam(recipe: Recipe, inputs: Inputs, scope: Scope) -> SingulateMean:
    facts, (age, year) = TempoFacts.of(recipe), axes_of(recipe, scope)
    with _locating(scope, (year, age)):
        if facts.given == "share_single":
            shares = _turned(inputs[scope.name(facts.given)])
        else:
            counts = [counts_of(recipe, scope, name).values(inputs) for name in facts.input_names]
            single, everyone = counts[0], np.sum(counts, axis=0) if facts.given == "statuses" else counts[1]
            nobody = tr("nobody is of this age, so there is no share never married.")
            require(everyone > 0, "population", nobody)
            require(single <= everyone, "single", tr("{value} is more than the population."), single)
            shares = single / everyone
        return smam(lower_bounds(age), shares, last_width=last_width(age))


def _adjusted_tfr(recipe: Recipe, by_order: Mapping[str, Floats]) -> Values:
    """`by_order` has each order's `tfr` and `mab`, under their full names."""
    orders, year = scopes_of(recipe), axis_of(recipe, "year")
    tfr, mab = (
        np.stack([by_order[order.name(name)] for order in orders], axis=-2) for name in ("tfr", "mab")
    )
    if not has_adjusted_tfr(recipe):
        return {"tfr": tfr.sum(axis=-2)}
    with _locating(WHOLE, (axis_of(recipe, "order"), year)):
        try:
            found = adjusted_tfr(np.array(year.keys), tfr, mab)
        except InputError as error:
            if len(error.position) < 2 or tfr[error.position]:
                raise
            cause = tr("this order has no births in this year, so it has no mean age.")
            remedy = Remedy(tr("Pool it with the order before."))
            raise InputError(cause, "mab", error.position, remedies=[remedy]) from None
    each = {order.name("adjusted"): found.adjusted_orders[..., i, :] for i, order in enumerate(orders)}
    return {"tfr": found.tfr, "adjusted": found.adjusted, "adjusted_tempo": found.tempo, **each}
