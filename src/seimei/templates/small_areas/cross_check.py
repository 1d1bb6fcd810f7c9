"""The same quantities from the engine."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from seimei.engine.adjust import ratio
from seimei.engine.arrays import Floats
from seimei.engine.bayes_fertility import bayes_fertility
from seimei.engine.bayes_life_table import bayes_life_table
from seimei.engine.empirical_bayes import bayes_rate
from seimei.engine.life_table import life_table
from seimei.engine.period_fertility import period_fertility
from seimei.engine.rates import central_rates, checked_counts, in_terms_of_counts
from seimei.errors import InputError, Remedy
from seimei.inputs.adjustments.open_group import LAST_AGE
from seimei.inputs.counts import AdjustedCounts
from seimei.model.axes import Axis, axis_of, key_text, last_width, lower_bounds
from seimei.model.recipe import Inputs, Recipe
from seimei.model.scope import Scope
from seimei.templates.shared.mothers import at_mothers_ages, folded_values
from seimei.templates.small_areas.equations.priors import NEGLIGIBLE
from seimei.templates.small_areas.facts import (
    FERTILITY,
    SMR,
    WITHHELD,
    AreaFacts,
    area_axis,
    causes_of,
    counts_of,
    infant_sex,
    scopes_of,
)
from seimei.templates.template import EngineValues
from seimei.text import COMMA, joined, tr

Found = dict[str, Floats]
"""`crude`, `bayes`, `lower` and `upper` by area, `all` for the areas together, and the `observed` counts."""


def engine_values(recipe: Recipe, inputs: Inputs) -> EngineValues:
    facts, values = AreaFacts.of(recipe), EngineValues()
    estimate = {SMR: _smr, FERTILITY: _fertility}.get(facts.measure, _life_expectancy)
    for scope in scopes_of(recipe):
        found = estimate(recipe, inputs, scope)
        withheld = inputs.get(scope.name(WITHHELD), np.zeros(found["bayes"].shape)) == 1
        no_total = np.any([withheld[list(pool)].all(axis=0) for pool in facts.pools], axis=0)
        overall = np.where(no_total, np.nan, found.pop("all"))
        shown = {name: np.where(withheld, np.nan, figures) for name, figures in found.items()}
        own = {name if name == "observed" else f"{facts.stem}_{name}": shown[name] for name in shown}
        charted = shown["bayes"].reshape(len(withheld), -1)[:, facts.charted]
        own |= {
            f"{facts.stem}_all": overall,
            f"result_{facts.stem}": overall.ravel()[facts.charted],
            f"result_{facts.stem}_highest": np.fmax.reduce(charted),
            f"result_{facts.stem}_lowest": np.fmin.reduce(charted),
        }
        values |= {scope.name(name): figures for name, figures in own.items()}
    return values


@contextmanager
def _locating(scope: Scope, *axes: Axis, **renamed: str) -> Iterator[None]:
    """Give the engine's errors their sex, and their place on these axes, which end as the arrays' do."""
    try:
        yield
    except InputError as error:
        places = zip(reversed(axes), reversed(error.position), strict=False)
        named = [key_text(axis.name, axis.keys[number]) for axis, number in places if number < len(axis)]
        place = joined(scope.label, *reversed(named), between=COMMA)
        raise error.at(place, renamed.get(error.argument or "")) from None


def _merged(recipe: Recipe, inputs: Inputs, scope: Scope, events: Floats, exposure: Floats) -> Floats:
    """Events with each pool's withheld areas at one rate. Areas come first."""
    if scope.name(WITHHELD) not in inputs:
        return events
    withheld, merged = inputs[scope.name(WITHHELD)].reshape(len(events), -1), events.copy()
    for pool in map(list, AreaFacts.of(recipe).pools):
        together = ratio(*((counts[pool] * withheld[pool]).sum(axis=0) for counts in (events, exposure)))
        merged[pool] = np.where(withheld[pool] == 1, exposure[pool] * together, events[pool])
    return merged


def _expected_deaths(recipe: Recipe, inputs: Inputs, scope: Scope) -> Floats:
    if scope.name("expected_deaths") in inputs:
        return counts_of(recipe, "expected_deaths", scope).values(inputs)
    age, died = axis_of(recipe), counts_of(recipe, "reference_deaths", scope).values(inputs)
    lived = AdjustedCounts(recipe, "reference_population", age, scope).values(inputs)
    with _locating(scope, age):
        rates = central_rates(died, lived, len(age), "reference_deaths", "reference_population")
    return counts_of(recipe, "population", scope).values(inputs) @ rates.T


def _smr(recipe: Recipe, inputs: Inputs, scope: Scope) -> Found:
    facts, level = AreaFacts.of(recipe), float(inputs["level"])
    deaths, expected = (
        counts_of(recipe, "deaths", scope).values(inputs),
        _expected_deaths(recipe, inputs, scope),
    )
    with _locating(scope, *causes_of(recipe), area_axis(recipe), events="deaths", exposure="expected_deaths"):
        checked_counts(deaths.T, expected.T, len(deaths), "deaths", "expected_deaths")
        merged = _merged(recipe, inputs, scope, deaths, expected)
        found = bayes_rate(merged.T, expected.T, facts.method, facts.pool_numbers, level)
    with np.errstate(all="ignore"):
        shape = found.prior_mean**2 / found.prior_variance + merged.T
        lower = np.where(((1 - level) / 2) ** (1 / shape) < NEGLIGIBLE, 0, found.lower)
    ratios = {"crude": found.crude, "bayes": found.rate, "lower": lower, "upper": found.upper}
    overall = 100 * deaths.sum(axis=0) / expected.sum(axis=0)
    return {name: 100 * figures.T for name, figures in ratios.items()} | {"all": overall, "observed": deaths}


def _fertility(recipe: Recipe, inputs: Inputs, scope: Scope) -> Found:
    facts, age, level = AreaFacts.of(recipe), axis_of(recipe), float(inputs["level"])
    *parts, people = (counts_of(recipe, name, scope) for name in (*facts.birth_inputs, "population"))
    births = np.sum([folded_values(one.values(inputs), one.groups or age, age) for one in parts], axis=0)
    women = at_mothers_ages(people.values(inputs), people.groups or age, age)
    ages, width, merged = lower_bounds(age), last_width(age), _merged(recipe, inputs, scope, births, women)
    with _locating(scope, area_axis(recipe), age):
        checked_counts(births, women, len(age), "births")
        found = bayes_fertility(
            ages, merged, women, facts.method, facts.pool_numbers, level, last_width=width
        )
        overall = period_fertility(ages, births.sum(axis=0) / women.sum(axis=0), last_width=width).tfr
    estimates = {"crude": found.crude_tfr, "bayes": found.tfr, "lower": np.maximum(found.lower, 0)}
    return estimates | {"upper": found.upper, "all": overall, "observed": births.sum(axis=1).round(6)}


def _life_expectancy(recipe: Recipe, inputs: Inputs, scope: Scope) -> Found:
    facts, age, level = AreaFacts.of(recipe), axis_of(recipe), float(inputs["level"])
    deaths, people = (counts_of(recipe, name, scope).values(inputs) for name in ("deaths", "population"))
    ages, merged = lower_bounds(age), _merged(recipe, inputs, scope, deaths, people)
    with _locating(scope, area_axis(recipe), age, nax="deaths"):
        try:
            checked_counts(deaths, people, len(age))
            rates = central_rates(deaths.sum(axis=0), people.sum(axis=0), len(age))
            overall = life_table(ages, rates, sex=infant_sex(recipe, scope))
            found = bayes_life_table(
                ages, merged, people, facts.method, facts.pool_numbers, level, nax=overall.nax
            )
        except InputError as error:
            error = in_terms_of_counts(error)
            if error.position and error.position[-1] >= len(age) - 3:
                error = error.with_remedies(
                    Remedy(tr("End the table earlier."), LAST_AGE.option(ages[-3:][0]))
                )
            raise error from None
    own = ratio(merged, people)
    has_table = (people > 0).all(axis=1) & (own[:, -1] > 0) & (own * overall.nax < 1)[:, :-1].all(axis=1)
    crude = life_table(ages, np.where(has_table[:, None], own, rates), nax=overall.nax).ex[:, 0]
    estimates = {"bayes": found.ex[:, 0], "lower": found.lower[:, 0], "upper": found.upper[:, 0]}
    totals = {"all": overall.ex[0], "observed": deaths.sum(axis=1).round(6)}
    return {"crude": np.where(has_table, crude, np.nan), **estimates, **totals}
