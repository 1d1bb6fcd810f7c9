"""What a recipe says about the populations, the causes and the methods. A population is called a side."""

from __future__ import annotations

from dataclasses import dataclass

from seimei.model.axes import Axis, axis_of
from seimei.model.facts import Facts
from seimei.model.recipe import Recipe
from seimei.model.scope import WHOLE, Scope
from seimei.templates.shared.captions import population_text
from seimei.templates.shared.life_table.facts import LifeTableFacts
from seimei.text import Text, joined, plain

COMMON_AGES = "age_common"
"""The axis on which the life tables and the deaths by cause meet."""
PUBLISHED = "ex"
"""The form of input in which l and e are given, so that no life table is computed."""
OTHER_CAUSES = "other_causes"
KITAGAWA_RESULTS = ("crude_from", "crude_to", "composition", "rates", "standardised_from", "standardised_to")
_GAIN_AGES = (65, 75, 90)


@dataclass(frozen=True)
class Comparison(Facts):
    """All are empty where there is only one population."""

    between: str = ""
    """The key in which the two sides differ, such as `year`."""
    from_: str = ""
    """That key's value on the first side."""
    to: str = ""


def sides_of(recipe: Recipe) -> tuple[Scope, ...]:
    """The scopes `from` and `to`, or else the one unnamed scope."""
    facts = Comparison.of(recipe)
    if not facts.between:
        return (WHOLE,)
    values = {"from": facts.from_, "to": facts.to}
    return tuple(Scope(side, population_text(facts.between, value)) for side, value in values.items())


def scope_labels(recipe: Recipe) -> dict[str, Text]:
    return {side.suffix: side.label for side in sides_of(recipe)}


def of_side(label: Text, side: Scope) -> Text:
    """Such as "Survivors, 2020"."""
    return joined(label, side.label)


def has_arriaga(recipe: Recipe) -> bool:
    """Whether there are two populations to compare."""
    return bool(Comparison.of(recipe).between)


def has_kitagawa(recipe: Recipe) -> bool:
    """Whether there are two, each with deaths and population."""
    return has_arriaga(recipe) and all(
        LifeTableFacts.of(recipe, side).from_counts for side in sides_of(recipe)
    )


def is_published(recipe: Recipe) -> bool:
    return LifeTableFacts.of(recipe, sides_of(recipe)[0]).given == PUBLISHED


def common_ages(recipe: Recipe) -> Axis:
    return axis_of(recipe, COMMON_AGES)


def causes_of(recipe: Recipe) -> dict[str, Text]:
    """`cause1`, `cause2` and so on, with their names. A name is the user's text, so no formula uses it."""
    return {f"cause{number}": plain(name) for number, name in enumerate(recipe.axes.get("cause", ()), 1)}


def deleted_nax_method(recipe: Recipe) -> str:
    return recipe.settings.get("deleted_nax", "graduated")


def gain_ages(recipe: Recipe) -> list[int]:
    """The ages at which the page Gains shows what removing each cause would add."""
    return [int(p.lower) for p in common_ages(recipe).points if p.first or p.lower in _GAIN_AGES]


def headlines(recipe: Recipe) -> dict[str, str]:
    """Each result, and the quantity that holds it, at the first age if it runs over ages."""
    e, sides, causes = f"e{common_ages(recipe).start:g}", sides_of(recipe), causes_of(recipe)
    found = {side.name(e): side.name("eS") for side in sides}
    if has_arriaga(recipe):
        found["difference"] = "difference"
        found |= {cause: f"sum_{cause}" for cause in (*causes, OTHER_CAUSES) if causes}
    for side in sides:
        for cause in causes:
            if side == WHOLE:
                found[f"{e}_without_{cause}"] = f"e_{cause}"
            found[side.name(f"gain_{cause}")] = side.name(f"gain_{cause}")
    return found | {name: name for name in KITAGAWA_RESULTS if has_kitagawa(recipe)}
