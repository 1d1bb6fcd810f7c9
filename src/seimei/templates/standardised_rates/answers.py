"""The engine's values for `standardised-rates`."""

from __future__ import annotations

from seimei.engine.standardisation import direct_rate, indirect_rate
from seimei.model.axes import axis_of, last_width, locating, lower_bounds
from seimei.model.recipe import Inputs, Recipe
from seimei.templates.shared.counts import counted_values
from seimei.templates.standardised_rates.inputs import OWN, REFERENCE
from seimei.templates.standardised_rates.rates import has_ages, has_direct, has_indirect, headlines
from seimei.templates.template import EngineValues

_DIRECT = {"m": "mx", "w": "weights", "v": "terms", "se": "se"}
_INDIRECT = {"m_reference": "reference_mx", "E": "expected_deaths", "crude_reference": "reference_crude"}
_INDIRECT |= {
    name: name for name in ("expected", "smr", "smr_lower", "smr_upper", "observed_lower", "observed_upper")
}


def _with_limits(name: str) -> dict[str, str]:
    return {name: "rate", f"{name}_lower": "lower", f"{name}_upper": "upper", "observed": "observed"}


def engine(recipe: Recipe, inputs: Inputs) -> EngineValues:
    age, standard, level = axis_of(recipe), recipe.facts["standard"], float(inputs["level"].flat[0])
    lower, width = lower_bounds(age), last_width(age)
    people = counted_values(recipe, inputs, "population", age)
    deaths = (
        counted_values(recipe, inputs, "deaths", age) if has_ages(recipe) else inputs["deaths"][..., None]
    )
    answers: EngineValues = {}
    with locating(age, standard="standard_population"):
        if has_direct(recipe):
            model = (
                counted_values(recipe, inputs, "standard_population", age) if standard == OWN else standard
            )
            direct = direct_rate(lower, deaths, people, model, level, last_width=width)
            answers |= {
                name: getattr(direct, field) for name, field in (_DIRECT | _with_limits("direct")).items()
            }
        if has_indirect(recipe):
            events, exposed = (counted_values(recipe, inputs, name, age) for name in REFERENCE)
            ratio = indirect_rate(lower, deaths, people, events, exposed, level, last_width=width)
            answers |= {
                name: getattr(ratio, field) for name, field in (_INDIRECT | _with_limits("indirect")).items()
            }
    answers["crude"] = deaths.sum(axis=-1) / people.sum(axis=-1)
    return answers | {f"result_{name}": answers[name] for name in headlines(recipe)}
