"""A template built from a paper's inputs, with or without the author's slips."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from seimei.engine.arrays import Floats
from seimei.model.axes import Key
from seimei.model.recipe import Inputs
from seimei.sheets.calculate import Values, calculate, numbers_of
from seimei.sheets.grid import Layout
from seimei.templates import template_named
from seimei.templates.layout import layout_of
from seimei.templates.template import Demo
from seimei.workflows.gather import gather_bundled

Slips = Mapping[Any, float]
"""A number to put in place of a cell's formula, by a tuple of the quantity and its keys."""


@dataclass(frozen=True)
class Cells:
    """The workbook's own formulas, evaluated. The engine has no part in it."""

    layout: Layout
    inputs: Inputs
    values: Values

    def array(self, name: str) -> Floats:
        return numbers_of(self.layout, self.values, name)

    def __call__(self, name: str, *keys: Key) -> float:
        """One cell, by its keys. NaN if it holds no number, or the axis has no such key."""
        index, home = self._index(name, keys), self.layout.homes[name]
        value = None if index is None else self.values[home.sheet].get(home.place(index))
        return value if isinstance(value, float) else float("nan")

    def _index(self, name: str, keys: tuple[Key, ...]) -> tuple[int, ...] | None:
        found = [axis.find(key) for axis, key in zip(self.layout.quantities[name].axes, keys, strict=True)]
        return None if None in found else tuple(number or 0 for number in found)

    def replaying(self, slips: Slips) -> Cells:
        """The same workbook, calculated again with these numbers pasted over their formulas."""
        pasted = {}
        for (name, *keys), number in slips.items():
            index, home = self._index(name, tuple(keys)), self.layout.homes[name]
            if index is None:
                raise KeyError(f"{name} has no cell {keys}")
            pasted[home.sheet, home.place(index)] = number
        return Cells(self.layout, self.inputs, calculate(self.layout, self.inputs, pasted))


def paper_cells(template: str, source: Demo, rounding: str = "printed") -> Cells:
    """The template built from a paper's bundled figures, rounding at the steps where the paper does."""
    recipe, inputs, _ = gather_bundled(template_named(template), source, rounding=rounding)
    layout = layout_of(recipe)
    return Cells(layout, inputs, calculate(layout, inputs))
