"""Counts of unknown age, shared out among the known ages in proportion."""

from __future__ import annotations

from seimei.engine.arrays import Floats
from seimei.errors import InputError
from seimei.inputs.adjustments.step import Step
from seimei.inputs.labelled_array import LabelledArray
from seimei.inputs.recipe_builder import RecipeBuilder
from seimei.model.equations import Equations
from seimei.model.quantities import Quantity
from seimei.model.recipe import Inputs, Source
from seimei.readers.table import UNKNOWN
from seimei.text import joined, tr


class UnknownAges(Step):
    suffix = "shared"

    @staticmethod
    def record(builder: RecipeBuilder, name: str, counts: LabelledArray) -> None:
        """Add the unknown counts beside the input `name`, as `NAME_unknown`."""
        if counts.unknown is None:
            return
        where = {**counts.where, counts.over[0]: UNKNOWN}
        source = Source(counts.column, counts.over[1:], builder.sources[name].axes[1:], where)
        builder.add_value(f"{name}_unknown", counts.unknown, source)
        note = (
            tr("{name}: {count:,.10g} of unknown age are shared out pro rata.")
            if counts.over[0] == "age"
            else tr("{name}: {count:,.10g} of unknown duration are shared out pro rata.")
        )
        builder.note(note.format(name=name, count=counts.unknown.sum()))

    @property
    def applies(self) -> bool:
        return f"{self.full_name}_unknown" in self.recipe.inputs

    def declare(self, equations: Equations, raw: Quantity, before: Quantity) -> Quantity:
        name, unknown, (ages, *years) = self.name, f"{self.full_name}_unknown", raw.axes
        equations.unscoped().given(unknown, None, joined(raw.label, tr("unknown")), raw.unit)
        label = joined(raw.label, tr("total without unknowns"))
        known = f"{name}_known = SUM({name}[{ages.symbol}.all])"
        equations.let(known, None, label, raw.unit, over=tuple(years), decimals=raw.decimals)
        label = joined(raw.label, tr("unknowns shared out"))
        shared = f"{name}_shared = {name} * (1 + {unknown} / {name}_known)"
        return equations.let(shared, raw.symbol, label, raw.unit, over=raw.over, decimals=1)

    def apply(self, inputs: Inputs, counts: Floats) -> Floats:
        known = counts.sum(axis=-1, keepdims=True)
        if not known.all():
            raise InputError(tr("every count is of unknown age, so none can be shared out."), self.full_name)
        shared: Floats = counts * (1 + inputs[f"{self.full_name}_unknown"][..., None] / known)
        return shared
