"""What every adjustment that changes numbers has in common."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

from seimei.engine.arrays import Floats
from seimei.model.axes import Axis, input_axes
from seimei.model.equations import Equations
from seimei.model.quantities import Quantity
from seimei.model.recipe import Inputs, Recipe
from seimei.model.scope import Scope


@dataclass(frozen=True)
class Step(ABC):
    """One adjustment of one input of a recipe."""

    recipe: Recipe
    name: str
    scope: Scope
    groups: Axis | None
    """The table's ages or durations. None for a total."""
    years_apart: bool
    """Whether the table is a series, in which each year keeps a column of its own."""

    suffix: ClassVar[str]
    """The adjusted counts are named `NAME_suffix`."""

    @property
    def full_name(self) -> str:
        return self.scope.name(self.name)

    @property
    def raw_axes(self) -> tuple[Axis, ...]:
        return input_axes(self.recipe, self.full_name)

    @property
    def is_by_year(self) -> bool:
        """Whether the raw counts have a column for each year."""
        return "year" in self.recipe.inputs[self.full_name].over

    @property
    @abstractmethod
    def applies(self) -> bool: ...

    @abstractmethod
    def declare(self, equations: Equations, raw: Quantity, before: Quantity) -> Quantity:
        """Declare the formulas, and return the adjusted counts. `before` is what the last step left."""

    @abstractmethod
    def apply(self, inputs: Inputs, counts: Floats) -> Floats:
        """The same in numpy. `counts` are (..., ages), or (..., years, ages) until the years are pooled."""
