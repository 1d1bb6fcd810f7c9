"""The same quantities from the engine."""

from __future__ import annotations

from seimei.engine.arrays import Floats
from seimei.engine.standardisation import direct_rate, indirect_rate
from seimei.model.axes import axis_of, last_width, locating, lower_bounds
from seimei.model.recipe import Inputs, Recipe
from seimei.templates.standardised_rates.facts import (
    OWN,
    REFERENCE_COUNTS,
    STANDARD_COLUMN,
    RateFacts,
    counts_of,
    has_deaths_by_age,
    has_direct,
    has_indirect,
    headlines,
)
from seimei.templates.template import EngineValues

# Each quantity, and the field of the engine's answer that holds it.
_DIRECT = {
    "m": "mx",
    "w": "weights",
    "v": "terms",
    "se": "se",
    "observed": "observed",
    "direct": "rate",
    "direct_lower": "lower",
    "direct_upper": "upper",
}
_INDIRECT = {
    "m_reference": "reference_mx",
    "E": "expected_deaths",
    "crude_reference": "reference_crude",
    "indirect": "rate",
    "indirect_lower": "lower",
    "indirect_upper": "upper",
    **{name + end: name + end for name in ("observed", "smr") for end in ("", "_lower", "_upper")},
    "expected": "expected",
}


def engine_values(recipe: Recipe, inputs: Inputs) -> EngineValues:
    def counts(name: str) -> Floats:
        return counts_of(recipe, name).values(inputs)

    age, standard, level = axis_of(recipe), RateFacts.of(recipe).standard, float(inputs["level"].flat[0])
    lower, width, people = lower_bounds(age), last_width(age), counts("population")
    deaths = counts("deaths") if has_deaths_by_age(recipe) else counts("deaths")[..., None]
    values: EngineValues = {}
    with locating(age, standard=STANDARD_COLUMN):
        if has_direct(recipe):
            weights = counts(STANDARD_COLUMN) if standard == OWN else standard
            direct = direct_rate(lower, deaths, people, weights, level, last_width=width)
            values |= {name: getattr(direct, field) for name, field in _DIRECT.items()}
        if has_indirect(recipe):
            events, exposed = map(counts, REFERENCE_COUNTS)
            indirect = indirect_rate(lower, deaths, people, events, exposed, level, last_width=width)
            values |= {name: getattr(indirect, field) for name, field in _INDIRECT.items()}
    values["crude"] = deaths.sum(axis=-1) / people.sum(axis=-1)
    return values | {f"result_{name}": values[name] for name in headlines(recipe)}
