"""The pipeline for counts that have two keys already, such as age and area.

A range of cells has only two directions, so each year is an input of its own. The steps are the usual ones.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from seimei.engine.arrays import Floats
from seimei.inputs.adjustments.common_ages import CommonAges
from seimei.inputs.adjustments.mid_year import GROWTH, MidYear
from seimei.inputs.adjustments.pooled_years import PooledYears
from seimei.inputs.adjustments.unknown_ages import UnknownAges
from seimei.inputs.counts import AdjustedCounts, own_axes
from seimei.inputs.labelled_array import LabelledArray
from seimei.inputs.recipe_builder import RecipeBuilder
from seimei.model import units
from seimei.model.axes import Axis, Key
from seimei.model.equations import Equations
from seimei.model.quantities import Quantity
from seimei.model.recipe import Inputs, Recipe
from seimei.model.scope import WHOLE, Scope
from seimei.text import Text, joined, tr


def _input_name(name: str, number: int) -> str:
    """Years are numbered, not named, so that the inputs keep their names through a rollover."""
    return f"{name}_year{number + 1}" if number else name


def add_counts_by_area(
    builder: RecipeBuilder, name: str, counts: LabelledArray, axis: str | None, scope: Scope = WHOLE
) -> None:
    """As `add_counts`. `axis` is None for counts that have no ages."""
    each_year = [counts]
    if "year" in counts.over:
        builder.axis_like(f"year_{name}", counts.keys[-1])
        each_year = [counts.at("year", year) for year in counts.keys[-1]]
    for number, one in enumerate(each_year):
        own = scope.name(_input_name(name, number))
        builder.add(own, one, own_axes(builder, own, one, axis))
        UnknownAges.record(builder, own, one)
    if counts.years:
        PooledYears.record(builder, scope.name(name), counts.years)
        MidYear.record(builder, scope.name(name), counts.years)
    UnknownAges.note(builder, scope.name(name), counts)
    if axis:
        CommonAges.record(builder, name, counts, axis)


@dataclass(frozen=True)
class AdjustedCountsByArea:
    """As `AdjustedCounts`, for what `add_counts_by_area` added."""

    recipe: Recipe
    input_name: str
    groups: Axis | None
    scope: Scope = WHOLE

    @cached_property
    def _years(self) -> dict[Key, AdjustedCounts]:
        """Each year's counts, with unknown ages shared out and in the table's groups."""
        found: dict[Key, AdjustedCounts] = {}
        while self.scope.name(name := _input_name(self.input_name, len(found))) in self.recipe.inputs:
            year = self.recipe.inputs[self.scope.name(name)].where.get("year", len(found))
            found[year] = AdjustedCounts(
                self.recipe, name, self.groups, self.scope, may_be_empty=True, as_counted=True
            )
        return found

    @property
    def _mid_year(self) -> MidYear:
        return MidYear(self.recipe, self.input_name, self.scope, self.groups, years_apart=False)

    @property
    def _pooling(self) -> PooledYears:
        return PooledYears(self.recipe, self.input_name, self.scope, self.groups, years_apart=False)

    def declare(
        self, equations: Equations, symbol: str, label: Text, unit: units.Unit = units.PERSONS
    ) -> Quantity:
        """Declare the inputs and a formula for each step. Returns the adjusted counts."""
        is_dated = len(self._years) > 1
        counts = {
            year: one.declare(equations, symbol, joined(label, str(year) if is_dated else ""), unit)
            for year, one in self._years.items()
        }
        first = next(iter(counts.values()))
        steps = equations.section(scope=self.scope, over=first.axes)
        terms = list(counts.values())
        if self._mid_year.applies:
            terms = [self._declare_move(steps, counts, year) for year in self._mid_year.partners]
        if len(terms) == 1 == self._pooling.repeats:
            return terms[0]
        formula = " + ".join(term.name for term in terms)
        return self._pooling.declare_sum(steps, replace(first, label=label), terms[0], formula)

    def _declare_move(self, steps: Equations, counts: dict[Key, Quantity], year: int) -> Quantity:
        name, count = self._years[year].input_name, counts[year]
        growth = self._mid_year.growth(year, lambda other: counts[other].name)
        steps.let(f"{name}_growth = {growth}", "r", joined(GROWTH, str(year)), units.PER_YEAR)
        equation = f"{name}_mid_year = {MidYear.moved(count.name, f'{name}_growth')}"
        return steps.let(
            equation, count.symbol, joined(count.label, tr("at mid-year")), count.unit, decimals=1
        )

    def values(self, inputs: Inputs) -> Floats:
        """The adjusted counts for the engine, with any ages last."""
        counts = np.stack([one.values(inputs) for one in self._years.values()], axis=-2)
        if self._mid_year.applies:
            counts = self._mid_year.apply_over(list(self._years), inputs, counts)
        return np.asarray(counts.sum(axis=-2) * self._pooling.repeats)
