"""The unit, titles and conventions that the pages state."""

from __future__ import annotations

from collections.abc import Iterator

from seimei.engine.confidence import FEW_DEATHS
from seimei.engine.standards import STANDARDS
from seimei.model.recipe import Recipe
from seimei.templates.shared.captions import population_text, subject
from seimei.templates.standardised_rates.inputs import SUBJECT_KEYS
from seimei.templates.standardised_rates.rates import has_direct, has_indirect
from seimei.text import COLON, Text, joined, tr

_UNITS = {"1000": "千", "10000": "1万", "100000": "10万"}


def per_of(recipe: Recipe) -> int:
    return int(recipe.settings.get("per", 100_000))


def unit_of(recipe: Recipe) -> Text:
    return tr("per {per_of:,}", per_of=per_of(recipe), units=_UNITS[str(per_of(recipe))])


def subject_of(recipe: Recipe) -> Text:
    ages = recipe.facts.get("ages")
    named = (population_text(key, recipe.facts[key]) for key in SUBJECT_KEYS if key in recipe.facts)
    return joined(*named, subject(recipe), tr("ages {ages}", ages=ages) if ages else "")


def title_of(recipe: Recipe, text: Text) -> Text:
    return joined(text, subject_of(recipe), between=COLON)


def conventions(recipe: Recipe) -> Iterator[Text]:
    if has_direct(recipe):
        known = STANDARDS.get(recipe.facts["standard"])
        name = known.name if known else tr("an input")
        yield tr("The standard for the direct method is {name}.", name=name)
        yield tr(
            "The direct rate has Dobson's limits, or none (#N/A) with under {few_deaths} deaths.",
            few_deaths=FEW_DEATHS,
        )
    if has_indirect(recipe):
        name = tr("an input")
        if "reference" in recipe.facts:
            name = population_text(recipe.facts.get("reference_key", ""), recipe.facts["reference"])
        yield tr(
            "The reference for the indirect method is {name}. Its rates are taken to have no error.",
            name=name,
        )
    yield tr(
        "The limits of the number of deaths are Byar's, or the exact Poisson limits under {few_deaths}.",
        few_deaths=FEW_DEATHS,
    )
