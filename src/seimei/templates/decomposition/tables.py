"""Each population's life table, and its columns over the ages on which the populations meet."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from seimei.model import units
from seimei.model.axes import Axis, axis_of
from seimei.model.quantities import At, Quantity, Rule, in_scope, scoped
from seimei.model.recipe import Recipe
from seimei.templates.decomposition.inputs import SIDES
from seimei.templates.shared import mortality
from seimei.templates.shared.axes import bounds_and_widths, given
from seimei.templates.shared.captions import population_text, subject
from seimei.templates.shared.mortality import LABELS
from seimei.text import COLON, Text, joined, plain, tr_in

ALL_AGES = tr_in("decomposition", "Total")


def sides_of(recipe: Recipe) -> tuple[str, ...]:
    return SIDES if "between" in recipe.facts else ("",)


def common_ages(recipe: Recipe) -> Axis:
    return axis_of(recipe, "age_common")


def is_published(recipe: Recipe) -> bool:
    """Whether l and e are inputs, and no life table is computed."""
    return recipe.facts.get("given_from") == "ex"


def whom(recipe: Recipe, side: str) -> Text:
    return population_text(recipe.facts["between"], recipe.facts[side]) if side else plain("")


def scope_labels(recipe: Recipe) -> dict[str, Text]:
    return {side: whom(recipe, side) for side in sides_of(recipe)}


def of_side(recipe: Recipe, label: Text, side: str) -> Text:
    return joined(label, whom(recipe, side))


def subject_of(recipe: Recipe, side: str | None = None) -> Text:
    """One population, or by default the step from the one to the other."""
    named = (whom(recipe, one) for one in (sides_of(recipe) if side is None else (side,)))
    return joined(subject(recipe), joined(*named, between=" → "))


def title_of(recipe: Recipe, title: Text, side: str | None = None) -> Text:
    return joined(title, subject_of(recipe, side), between=COLON)


def _at_start(name: str, then: str = "") -> Rule:
    """A column that holds at exact ages, read at the start of each common group."""

    def formula(at: At) -> str:
        place = f"[x({at['x'].lower:g})]"
        return f"{name}{place}{then.format(place)}"

    return formula


def table_quantities(recipe: Recipe) -> Iterator[Quantity]:
    """`S`, `TS`, `LS`, `eS` and `M` in each scope: l, T, L, e and m over the common ages, on a radix of 1."""
    age = common_ages(recipe)
    yield bounds_and_widths(age, width="width")[1]
    if not is_published(recipe):
        yield mortality.radix_input(recipe)
    for side in sides_of(recipe):
        if is_published(recipe):
            own: list[Quantity] = [
                given(recipe, f"{name}x", LABELS[name], side, unit=mortality.UNITS[name]) for name in "le"
            ]
            alive, above = _at_start("lx", " / lx[x.first]"), _at_start("ex", " * S")
        else:
            own = mortality.life_table_quantities(recipe, side)
            alive, above = _at_start("l", " / radix"), _at_start("T", " / radix")
        yield from (
            replace(one, label=of_side(recipe, one.label, side)) if is_input(recipe, one) else one
            for one in own
        )
        yield from in_scope(
            side,
            [
                Quantity("S", LABELS["l"], alive, over=age, symbol="lx", unit=units.SHARE),
                Quantity("TS", LABELS["T"], above, over=age, symbol="Tx", unit=units.YEARS_A_BIRTH),
                Quantity(
                    "LS",
                    LABELS["L"],
                    "TS - TS[x + 1]",
                    last="TS",
                    over=age,
                    symbol="nLx",
                    unit=units.YEARS_A_BIRTH,
                ),
                Quantity("eS", LABELS["e"], "TS / S", over=age, symbol="ex", decimals=2, unit=units.YEARS),
                Quantity(
                    "M",
                    LABELS["m"],
                    "(S - S[x + 1]) / LS",
                    last="S / LS",
                    over=age,
                    symbol="nmx",
                    decimals=6,
                    unit=units.RATE,
                ),
            ],
        )


def is_input(recipe: Recipe, quantity: Quantity) -> bool:
    return scoped(quantity.name, quantity.scope) in recipe.inputs
