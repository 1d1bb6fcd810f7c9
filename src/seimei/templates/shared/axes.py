"""The axes and inputs that a recipe holds, as a declaration uses them."""

from __future__ import annotations

from typing import Any

from seimei.model import units
from seimei.model.axes import Axis, input_axes, lower_bounds
from seimei.model.quantities import Input, Quantity, constant, scoped
from seimei.model.recipe import Recipe
from seimei.text import Text, tr


def given(recipe: Recipe, name: str, label: Text, scope: str = "", **options: Any) -> Input:
    """The input that `take` added under this name, over the axes and with the decimals that it came with."""
    full = scoped(name, scope)
    shown: dict[str, Any] = {"decimals": recipe.inputs[full].decimals, "over": input_axes(recipe, full)}
    return Input(name, label, scope=scope, **(shown | options))


def bounds_and_widths(axis: Axis, lower: str = "x", width: str = "n") -> list[Quantity]:
    """The start and the width of each interval, as quantities. An open group's width is a dash."""
    start = tr("Start of interval")
    unit = units.AGE if axis.symbol == "x" else units.YEARS
    return [
        constant(lower, start, lower_bounds(axis), over=axis, symbol=axis.symbol, unit=unit),
        constant(width, tr("Width"), axis.widths, over=axis, symbol="n", unit=units.YEARS),
    ]
