"""The ages on which one year's counts meet."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from seimei.engine.adjust import ratio
from seimei.engine.arrays import Floats
from seimei.engine.intervals import OPEN
from seimei.errors import InputError
from seimei.inputs.labelled_array import LabelledArray
from seimei.inputs.recipe_builder import RecipeBuilder
from seimei.labels.ages import AgeGroups
from seimei.model.axes import axis_from, sum_into
from seimei.templates.multistate.rate_inputs import too_high
from seimei.templates.shared.counts import EMPTY, TOP_AGES, closed_last_group, common_groups, position_of
from seimei.templates.shared.statuses import STATUS_NAMES, STATUSES
from seimei.text import tr

_EXITS = {"never_married": ("first_marriages",), "married": ("divorces", "widowings")}


@dataclass
class Counts:
    """One sex's columns. A sex that has no table of its own gives no events."""

    by_status: dict[str, dict[str, LabelledArray]]
    events: dict[str, LabelledArray] = field(default_factory=dict)

    @property
    def every(self) -> list[LabelledArray]:
        return [*(s for column in self.by_status.values() for s in column.values()), *self.events.values()]


def common_ages(builder: RecipeBuilder, counts: Sequence[Counts]) -> AgeGroups:
    """The finest groups that every column allows. The open one has people and deaths in every status."""
    every, last_age = [series for found in counts for series in found.every], builder.number("last_age")
    start = max(c["never_married"].groups.bounds[0] for found in counts for c in found.by_status.values())
    for series in every:
        if not (builder.files.blank or (series.values >= 0).all()):
            at = tuple(map(int, np.argwhere(~(series.values >= 0))[0]))
            value = series.values[at]
            raise series.fault(
                at, EMPTY.partition(", or")[0] + "." if np.isnan(value) else f"{value:g} is negative."
            )
        if series.groups.last_width not in (None, OPEN) and last_age is None:
            raise series.fault((len(series.groups) - 1,), closed_last_group(series.groups.bounds[-1]))
        if start not in series.groups.bounds:
            raise series.fault(
                (0,), f"no group starts at {start:g}, as the table does. Add the missing ages."
            )
        before = series.values[: series.groups.bounds.index(start)]
        if before.any() and "status" not in series.where and series.column != "previous_population":
            raise series.fault((0,), f"deaths and population start only at {start:g}. Add the younger ages.")
    bounds = common_groups([series.opened() for series in every]).bounds
    if last_age is not None:
        return AgeGroups(bounds[: position_of(bounds, last_age) + 1], OPEN)
    last = len(bounds) - 1 if builder.files.blank else min(_last_usable(builder, bounds, c) for c in counts)
    if last < len(bounds) - 1:
        builder.note(
            tr(
                "The top ages lack deaths or population, or have too high a rate, so the open group "
                "starts at {bounds:g}.",
                bounds=bounds[last],
            )
        )
    return AgeGroups(bounds[: last + 1], OPEN)


def _last_usable(builder: RecipeBuilder, bounds: tuple[float, ...], counts: Counts) -> int:
    axis = axis_from("age", AgeGroups(bounds, OPEN).labels)

    def pooled(columns: Mapping[str, LabelledArray], *names: str) -> Floats:
        found = (columns[name].opened() for name in names if name in columns)
        return sum(
            (sum_into(s.values, axis_from("age", s.keys[0]), axis) for s in found), np.zeros(len(axis))
        )

    lived, died = (
        np.array([pooled(counts.by_status[column], status) for status in STATUSES])
        for column in ("population", "deaths")
    )
    left = died + np.array([pooled(counts.events, *_EXITS.get(status, ())) for status in STATUSES])
    last = too_high(builder, bounds, ratio(left, lived))
    empty = np.flatnonzero((lived == 0).any(axis=0) & (np.array(bounds) >= TOP_AGES))
    last = min([last, *empty[:1].tolist()])
    while last > 1 and not (died[:, last:].any(axis=1) & lived[:, last:].any(axis=1)).all():
        last -= 1
    for column, values in (("population", lived), ("deaths", died)):
        for status, row in zip(STATUSES, values, strict=True):
            if not row[last:].any():
                raise InputError(f"there are none among the {STATUS_NAMES[status].en.lower()}.", column)
    return last
