"""Counts in unlike age groups, added up into the finest groups that all of them allow."""

from __future__ import annotations

from collections.abc import Mapping

from seimei.engine.arrays import Floats
from seimei.errors import InputError
from seimei.inputs.adjustments.step import Step
from seimei.inputs.labelled_array import LabelledArray
from seimei.inputs.recipe_builder import RecipeBuilder
from seimei.labels.ages import AgeGroups
from seimei.model.axes import sum_into
from seimei.model.equations import Equations
from seimei.model.quantities import Quantity
from seimei.model.recipe import Inputs
from seimei.text import tr


class CommonAges(Step):
    suffix = "pooled"

    @staticmethod
    def of(groupings: Mapping[str, AgeGroups]) -> AgeGroups:
        """The finest groups that all allow, over the ages that all cover. Each is named for messages."""
        edges = sorted(set.intersection(*(set(groups.edges) for groups in groupings.values())))
        if len(edges) < 2:
            names = ", ".join(groupings)
            raise InputError(tr("these have no age group in common: {names}.", names=names))
        return AgeGroups.from_edges(edges)

    @staticmethod
    def record(builder: RecipeBuilder, name: str, counts: LabelledArray, axis: str) -> None:
        """Note it, if the counts are not already in the groups of `axis`."""
        keys = builder.axes[axis]
        if counts.keys[0] != keys:
            note = tr("{name}: {own} groups are pooled into the {common} from {first} to {last}.")
            builder.note(
                note.format(name=name, own=len(counts.groups), common=len(keys), first=keys[0], last=keys[-1])
            )

    @property
    def applies(self) -> bool:
        return self.groups is not None and self.raw_axes[0].keys != self.groups.keys

    def declare(self, equations: Equations, raw: Quantity, before: Quantity) -> Quantity:
        assert self.groups is not None
        equation, over = f"{self.name}_pooled = SUM({before.name})", (self.groups, *raw.axes[1:])
        return equations.let(equation, raw.symbol, raw.label, raw.unit, over=over, decimals=before.decimals)

    def apply(self, inputs: Inputs, counts: Floats) -> Floats:
        assert self.groups is not None
        return sum_into(counts, self.raw_axes[0], self.groups)
