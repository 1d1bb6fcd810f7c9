"""Births by the mother's age, and the women beside them: which rows to take, and the groups from 15 to 49."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from seimei.engine.arrays import Floats
from seimei.engine.period_fertility import CHILDBEARING
from seimei.errors import InputError, Option, Remedy
from seimei.inputs.adjustments.common_ages import CommonAges
from seimei.inputs.adjustments.open_group import LAST_AGE, OpenGroup, refuse_gaps
from seimei.inputs.labelled_array import LabelledArray
from seimei.inputs.recipe_builder import RecipeBuilder
from seimei.inputs.source_tables import SourceTables
from seimei.labels.ages import AgeGroups
from seimei.model.axes import Axis
from seimei.model.quantities import At
from seimei.model.scope import Where
from seimei.model.settings import Setting
from seimei.text import tr

FIRST_AGE, END = CHILDBEARING
# Many tables stop here, as next to nobody is born later.
_EARLIEST_END = 45
WIDTH = Setting("width", tr("Add single ages up into five-year groups"), ("5",), number=True)
BIRTHS, WOMEN, TFR = tr("Births"), tr("Women"), tr("Total fertility rate")
FOLDING = tr(
    "Births to mothers under 15 count in the first group, and those from 50 in the last. The women are those "
    "of the groups alone."
)


def rows_of_all_births(files: SourceTables, column: str) -> list[Where]:
    """The rows that add up to the births of both sexes. Beside births, a sex is usually the child's."""
    sexes = files.distinct("sex", column)
    if "total" in sexes:
        return [{"sex": "total"}]
    if len(sexes) == 2:
        return [{"sex": sex} for sex in ("male", "female")]
    if sexes == ["male"] or files.has_girls_only(column, {}):
        cause = tr("the rows are for children of one sex only, but fertility counts both boys and girls.")
        remedy = Remedy(tr("Give both, and choose no sex: the women are picked out of the population."))
        raise InputError(cause, column, remedies=[remedy])
    return [{"sex": sex} for sex in sexes] or [{}]


def rows_of_women(builder: RecipeBuilder) -> Where:
    sexes = builder.files.distinct("sex", "population")
    if sexes and "female" not in sexes:
        raise InputError(tr("it has no rows for women, who are the denominator of birth rates."), "population")
    if not sexes and not builder.files.blank:
        builder.note(tr("The population names no sex, and is taken to be women."))
    return {"sex": "female"} if sexes else {}


def fix_mothers_ages(
    builder: RecipeBuilder, births: Sequence[LabelledArray], women: LabelledArray
) -> AgeGroups:
    """Fix the axis `age`: the finest groups from 15 to 49 that all the counts allow."""
    for array in () if builder.files.blank else (*births, women):
        refuse_gaps(array)
        edges = array.groups.edges
        if edges[0] > FIRST_AGE or edges[-1] < _EARLIEST_END:
            cause = tr("its groups, {first} to {last}, do not make up the ages {span}.")
            labels = array.groups.labels
            remedy = Remedy(tr("Add the other ages, with 0 where there were no births."))
            raise array.fault((), cause.format(first=labels[0], last=labels[-1], span="15-49"), remedy)
    # A first group such as "under 20" stands for 15-19, and a last one such as 45+ for 45-49.
    groupings = {
        f"births {number}": AgeGroups.from_edges(sorted({min(max(x, FIRST_AGE), END) for x in one.groups.edges}))
        for number, one in enumerate(births, 1)
    }
    end = min(groups.edges[-1] for groups in groupings.values())
    common = CommonAges.of({**groupings, "population": women.groups})
    if (common.edges[0], common.edges[-1]) != (FIRST_AGE, end):
        cause = tr("one of its groups must start at 15, and one end at {age:g}.", age=end - 1)
        raise women.fault((), cause)
    bounds = OpenGroup(builder).as_set(common).bounds
    if WIDTH.name in builder.settings:
        bounds = tuple(bound for bound in bounds if bound % 5 == 0)
    if len(bounds) < 2:
        remedies = [Remedy(tr("Give births and women in five-year groups or single ages."))]
        raise InputError(tr("the ages make only one group."), "births", remedies=remedies)
    if end < END:
        builder.note(tr("The rates are for ages {span} only.", span=f"{FIRST_AGE}-{end - 1:g}"))
    groups = AgeGroups.from_edges([*bounds, end])
    builder.axis("age", groups.labels)
    return groups


def with_other_ages(builder: RecipeBuilder, name: str, counts: LabelledArray, groups: AgeGroups) -> str:
    """Fix an axis of these groups, with one more at each end for any younger and older counts."""
    own = counts.groups.edges
    edges = sorted({own[0], own[-1]} | (set(groups.edges) & set(own)))
    return builder.axis_like(name, AgeGroups.from_edges(edges).labels)


def folded(name: str, own: Axis, at: At) -> str:
    """The formula of a group's births. The first group takes in the younger mothers, and the last the older."""
    if at["x"].first and own.points[1].lower <= FIRST_AGE:
        return f"SUM({name}[:x])"
    return f"SUM({name}[x:])" if at["x"].last and own.points[-1].lower > at["x"].lower else name


def folded_values(births: Floats, own: Axis, age: Axis) -> Floats:
    """The same in numpy, for births of shape (..., ages)."""
    starts = [0, *(own.find(int(point.lower)) or 0 for point in age.points[1:])]
    return np.add.reduceat(births, starts, axis=-1)


def at_mothers_ages(women: Floats, own: Axis, age: Axis) -> Floats:
    """Women of shape (..., ages), without the younger and the older."""
    return women[..., [own.keys.index(key) for key in age.keys]]
