"""The series that one workbook carries side by side: sexes, scenarios or birth orders. Each is a scope."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from seimei.errors import InputError
from seimei.inputs.recipe_builder import RecipeBuilder
from seimei.labels.sexes import SEX_NAMES
from seimei.model.axes import Axis, Key
from seimei.model.quantities import Quantity, result, scoped
from seimei.model.recipe import Recipe
from seimei.model.units import Unit
from seimei.templates.shared.captions import titled
from seimei.text import COLON, Text, joined, plain

_SEXES = ("female", "male")
_MOST_STRANDS = 8
_BLANK_ORDERS = ("1", "2", "3", "4", "5+")


class Strand(NamedTuple):
    """The only series of a workbook has no scope and no label."""

    scope: str = ""
    label: Text = plain("")
    where: dict[str, Key] = {}  # noqa: RUF012

    def name(self, quantity: str) -> str:
        return scoped(quantity, self.scope)

    def sheet(self, name: str) -> str:
        return name + self.scope if self.scope.isdigit() else self.name(name)

    def words(self, text: Text) -> Text:
        return joined(text, self.label, between=COLON)

    def about(self, text: Text) -> Text:
        """A sentence that holds for this strand alone."""
        return joined(self.label, text, between=": ")

    def title(self, recipe: Recipe, text: Text) -> Text:
        return titled(recipe, joined(text, self.label))

    def result(
        self, name: str, label: Text, formula: str, decimals: int, symbol: str = "", *, unit: Unit
    ) -> Quantity:
        return result(self.name(name), self.words(label), formula, decimals, symbol, unit=unit)


def _strands(axes: dict[str, tuple[Key, ...]]) -> list[Strand]:
    if "sex" in axes:
        return [Strand(str(sex), SEX_NAMES[str(sex)], {"sex": sex}) for sex in axes["sex"]]
    if "scenario" in axes:
        return [Strand(str(i), plain(key), {"scenario": key}) for i, key in enumerate(axes["scenario"], 1)]
    orders = enumerate(axes.get("order", ()), 1)
    return [
        Strand(str(i), Text(f"第{i}子" + "以上" * (key != str(i)), f"Order {key}"), {"order": key})
        for i, key in orders
    ] or [Strand()]


def strands_of(recipe: Recipe) -> list[Strand]:
    return _strands(dict(recipe.axes))


def take_strands(builder: RecipeBuilder, column: str) -> list[Strand]:
    """Each scenario, if the files name any; or both sexes, if they have both."""
    scenarios = builder.files.distinct("scenario", column)
    if len(scenarios) > _MOST_STRANDS:
        cause = f"a workbook holds up to {_MOST_STRANDS} scenarios. Choose one with --where scenario=NAME."
        raise InputError(cause, column)
    if len(scenarios) > 1:
        builder.axis("scenario", scenarios)
    elif set(_SEXES) <= set(builder.files.distinct("sex", column)):
        builder.axis("sex", _SEXES)
    return _strands(builder.axes)


def take_orders(builder: RecipeBuilder, column: str) -> list[Strand]:
    """Birth orders from the first, of which only the last may be open. Their total is not one of them."""
    found = [str(key) for key in builder.files.distinct("order", column, blank=_BLANK_ORDERS)]
    orders = sorted((key for key in found if key != "total"), key=lambda key: (len(key.rstrip("+")), key))
    expected = [str(i) for i in range(1, len(orders) + 1)]
    if not orders or orders not in (expected, [*expected[:-1], f"{len(orders)}+"]):
        cause = (
            f"it needs birth orders from 1, such as 1, 2, 3, 4, 5+, but has {', '.join(found) or 'none'}. "
            "Tempo is measured for each order apart. Name the column with --column order=HEADING."
        )
        raise InputError(cause, column)
    builder.axis("order", orders)
    return _strands(builder.axes)


@contextmanager
def locating_in(strand: Strand, axes: Sequence[Axis], **renamed: str) -> Iterator[None]:
    """Give the engine's errors their place. `axes` are those of its arrays: years, then any ages."""
    try:
        yield
    except InputError as error:
        along = axes[-1:] if error.argument == "ages" else axes
        named = [
            f"{axis.label.en.lower()} {axis.keys[i]}"
            for axis, i in zip(along, error.position, strict=False)
            if i < len(axis)
        ]
        place = ", ".join([*(f"{key} {value}" for key, value in strand.where.items()), *named])
        raise error.at(place or None, renamed.get(error.argument or "")) from None
