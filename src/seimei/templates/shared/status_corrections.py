"""The optional columns that correct tables from counts: registered_share, reference_qx and separation."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from seimei.inputs.labelled_array import LabelledArray
from seimei.inputs.recipe_builder import RecipeBuilder
from seimei.text import tr


def take_corrections(builder: RecipeBuilder, sex: str, bounds: Sequence[float]) -> None:
    """Add those that the files have, for the five-year groups that start at `bounds`."""
    found = []
    if share := _optional(builder, "registered_share", sex):
        found.append(_in_fives(builder, _registered(builder, share, bounds)))
    if reference := _optional(builder, "reference_qx", sex):
        found.append(_covering(reference, bounds))
    if "separation" in builder.settings:
        builder.add_setting("separation")
    elif separation := _optional(builder, "separation", sex):
        found.append(_in_fives(builder, _covering(separation, bounds)))
    for series in found:
        name = f"{series.column}_{sex}"
        builder.add(name, series, [builder.axis_like(f"age_{name}", series.keys[0])])


def _optional(builder: RecipeBuilder, column: str, sex: str) -> LabelledArray | None:
    """A column that names no sex serves both. One that is there for one sex only is refused."""
    files = builder.files
    if not files.has(column):
        return None
    # Mortality differs too much by sex for one reference table to serve both.
    by_sex = column == "reference_qx" or set(files.distinct("sex", column)) - {"total"}
    return files.take(column, where={"sex": sex} if by_sex else {}).settled(open_last=False)


def _registered(builder: RecipeBuilder, share: LabelledArray, bounds: Sequence[float]) -> LabelledArray:
    """From the first age to the last that has a share."""
    stop = int(np.flatnonzero(~np.isnan(share.values))[-1]) + 1
    if bounds[0] not in share.groups.bounds[:stop]:
        raise share.fault((), f"it must start with the group from {bounds[0]:g}.")
    share = share.part(share.groups.bounds.index(bounds[0]), stop)
    if len(share.groups) < len(bounds):
        age = bounds[len(share.groups)]
        builder.note(tr("From age {age:g}, every marriage counts as registered.", age=age))
    return share


def _covering(series: LabelledArray, bounds: Sequence[float]) -> LabelledArray:
    """The ages of the closed groups."""
    edges = (*series.groups.bounds, series.groups.bounds[-1] + (series.groups.last_width or 0))
    if lacking := [bound for bound in bounds if bound not in edges]:
        raise series.fault(
            (),
            f"no age group starts or ends at {lacking[0]:g}. "
            f"It must cover {bounds[0]:g} to {bounds[-1] - 1:g}.",
        )
    return series.part(edges.index(bounds[0]), edges.index(bounds[-1]))


def _in_fives(builder: RecipeBuilder, series: LabelledArray) -> LabelledArray:
    groups = builder.axes["age"]
    if series.keys[0] != groups[: len(series.groups)]:
        raise series.fault(
            (), f"give it for the tables' own groups: {groups[0]}, {groups[1]} ... {groups[-1]}."
        )
    return series
