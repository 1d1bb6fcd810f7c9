"""The optional columns that correct tables from counts: registered_share, reference_qx and separation."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from seimei.inputs.labelled_array import LabelledArray
from seimei.inputs.recipe_builder import RecipeBuilder
from seimei.templates.shared.skeleton_table import SEPARATION
from seimei.text import tr


def take_corrections(builder: RecipeBuilder, sex: str, bounds: Sequence[float]) -> None:
    """Add those that the files have, for the five-year groups that start at `bounds`."""
    found = []
    if share := _optional(builder, "registered_share", sex):
        found.append(_in_table_groups(builder, _from_first_age(builder, share, bounds)))
    if reference := _optional(builder, "reference_qx", sex):
        found.append(_over_closed_groups(reference, bounds))
    if SEPARATION.name in builder.settings:
        builder.add_setting(SEPARATION.name)
    elif separation := _optional(builder, "separation", sex):
        found.append(_in_table_groups(builder, _over_closed_groups(separation, bounds)))
    for array in found:
        name = f"{array.column}_{sex}"
        builder.add(name, array, [builder.axis_like(f"age_{name}", array.keys[0])])


def _optional(builder: RecipeBuilder, column: str, sex: str) -> LabelledArray | None:
    """A column that names no sex serves both. One that is there for one sex only is refused."""
    files = builder.files
    if not files.has(column):
        return None
    # Mortality differs too much by sex for one reference table to serve both.
    by_sex = column == "reference_qx" or set(files.distinct("sex", column)) - {"total"}
    return files.take(column, where={"sex": sex} if by_sex else {}).settled(open_last=False)


def _from_first_age(builder: RecipeBuilder, share: LabelledArray, bounds: Sequence[float]) -> LabelledArray:
    """The share registered, from the tables' first age to the last age that has one."""
    stop = int(np.flatnonzero(~np.isnan(share.values))[-1]) + 1
    if bounds[0] not in share.groups.bounds[:stop]:
        raise share.fault((), tr("it must start with the group from {age:g}.", age=bounds[0]))
    share = share.part(share.groups.bounds.index(bounds[0]), stop)
    if len(share.groups) < len(bounds):
        age = bounds[len(share.groups)]
        builder.note(tr("From age {age:g}, every marriage counts as registered.", age=age))
    return share


def _over_closed_groups(array: LabelledArray, bounds: Sequence[float]) -> LabelledArray:
    edges = array.groups.edges
    if lacking := [bound for bound in bounds if bound not in edges]:
        cause = tr("no age group starts or ends at {age:g}. It must cover {first:g} to {last:g}.")
        raise array.fault((), cause.format(age=lacking[0], first=bounds[0], last=bounds[-1] - 1))
    return array.part(edges.index(bounds[0]), edges.index(bounds[-1]))


def _in_table_groups(builder: RecipeBuilder, array: LabelledArray) -> LabelledArray:
    groups = builder.axes["age"]
    if array.keys[0] != groups[: len(array.groups)]:
        cause = tr("give it for the tables' own groups: {first}, {second} ... {last}.")
        raise array.fault((), cause.format(first=groups[0], second=groups[1], last=groups[-1]))
    return array
