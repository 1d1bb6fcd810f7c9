"""What a recipe says about the births: how they are given, for which years, and by which sexes and orders."""

from __future__ import annotations

from dataclasses import dataclass

from seimei.inputs.counts import AdjustedCounts
from seimei.labels.sexes import SEX_NAMES
from seimei.model.axes import Axis, Key, axis_of
from seimei.model.facts import Facts
from seimei.model.recipe import Recipe
from seimei.model.scope import Scope
from seimei.readers.table import UNKNOWN
from seimei.templates.shared.mothers import MothersAges
from seimei.text import Text, joined, plain, tr

TOTAL = "total"


@dataclass(frozen=True)
class FertilityFacts(Facts):
    given: str
    """The column that the rates come from: `births`, or `fertility` itself."""


def from_counts(recipe: Recipe) -> bool:
    return FertilityFacts.of(recipe).given == "births"


def years_of(recipe: Recipe) -> tuple[Axis, ...]:
    """The axis of a series, or nothing."""
    return (axis_of(recipe, "year"),) if "year" in recipe.axes else ()


def counts_of(recipe: Recipe, name: str) -> AdjustedCounts:
    groups = axis_of(recipe, MothersAges.of(recipe, Scope(name)).groups)
    return AdjustedCounts(recipe, name, groups, years_apart=bool(years_of(recipe)), may_be_empty=True)


def birth_inputs(recipe: Recipe) -> dict[str, tuple[Key, Key]]:
    """The inputs of births or rates, each with its sex and its order."""
    column = FertilityFacts.of(recipe).given
    return {
        name: (source.where.get("sex", TOTAL), source.where.get("order", TOTAL))
        for name, source in recipe.inputs.items()
        if source.column == column and source.over[:1] == ("age",)
    }


def parts(recipe: Recipe, *, order: Key = TOTAL, girls: bool = False) -> list[str]:
    """The inputs that add up to the births of one order or of all. `girls` needs `has_girls`."""
    inputs = birth_inputs(recipe)
    if girls:
        inputs = {name: keys for name, keys in inputs.items() if keys[0] == "female"}
    elif any(sex == TOTAL for sex, _ in inputs.values()):
        inputs = {name: keys for name, keys in inputs.items() if keys[0] == TOTAL}
    return [name for name, (_, own) in inputs.items() if own == order] or list(inputs)


def has_girls(recipe: Recipe) -> bool:
    """Whether the girls among the births are inputs. Where `female` is the only sex, it is the mother's."""
    sexes = {sex for sex, _ in birth_inputs(recipe).values()}
    return "female" in sexes and len(sexes) > 1


def has_grr(recipe: Recipe) -> bool:
    return has_girls(recipe) or "girl_share" in recipe.inputs


def everybody(recipe: Recipe) -> list[str]:
    """The inputs that add up to the whole population, which the crude rate needs."""
    if "population_total" in recipe.inputs:
        return ["population_total"]
    return ["population", "population_male"] if "population_male" in recipe.inputs else []


def order_label(order: Key) -> Text:
    number = str(order).removesuffix("+")
    if not number.isdecimal():
        return tr("Unknown order") if order == UNKNOWN else plain(order)
    if number != order:
        return tr("Order {number} and higher", number=number)
    return tr("Order {number}", number=number)


def orders(recipe: Recipe) -> dict[Key, Scope]:
    """A scope for each birth order."""
    found = dict.fromkeys(order for _, order in birth_inputs(recipe).values() if order != TOTAL)
    return {order: Scope(f"order{i}", order_label(order)) for i, order in enumerate(found, 1)}


def scope_labels(recipe: Recipe) -> dict[str, Text]:
    return {scope.suffix: scope.label for scope in orders(recipe).values()}


def input_label(recipe: Recipe, name: str, label: Text) -> Text:
    """Such as "Births, Females, Order 1"."""
    sex, order = birth_inputs(recipe)[name]
    is_childs = sex != TOTAL and has_girls(recipe)
    return joined(
        label, SEX_NAMES[str(sex)] if is_childs else "", "" if order == TOTAL else order_label(order)
    )


def headlines(recipe: Recipe) -> list[str]:
    """The quantities that are also results. In a series, those of its last year are."""
    names = ["tfr", "tfr_lower", "tfr_upper"] if from_counts(recipe) else ["tfr"]
    names += ["mean_age", "grr"] if has_grr(recipe) else ["mean_age"]
    if everybody(recipe):
        names += ["crude", "crude_lower", "crude_upper"]
    return [*names, "observed"] if from_counts(recipe) else names
