"""Counts as published, to counts over one set of ages: unknown ages shared out, and groups pooled.

Each step is a formula in the workbook, and the raw counts stay on the Input sheet. The steps across years
are in `years`.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from seimei.engine.arrays import Floats
from seimei.engine.intervals import OPEN
from seimei.errors import InputError
from seimei.inputs.labelled_array import LabelledArray
from seimei.inputs.recipe_builder import RecipeBuilder
from seimei.labels.ages import AgeGroups
from seimei.model import units
from seimei.model.axes import Axis, axis_from, input_axes, sum_into
from seimei.model.quantities import Quantity, in_scope, scoped
from seimei.model.recipe import Inputs, Recipe, Source
from seimei.model.units import Unit
from seimei.readers.table import UNKNOWN
from seimei.templates.shared import years
from seimei.templates.shared.axes import given
from seimei.text import Text, joined, tr

# From this age, an empty cell or an empty population is the thinning out of the oldest, not a mistake.
TOP_AGES = 80
EMPTY = (
    "the cell is empty or holds no number. Enter the value, or end the table earlier with --set last_age=AGE."
)


def common_groups(series: Sequence[LabelledArray]) -> AgeGroups:
    """The finest grouping that all of these allow, over the ages that all of them cover."""
    ends = [one.groups.bounds[-1] + (one.groups.last_width or 1) for one in series]
    edges = sorted(
        set.intersection(*({*one.groups.bounds, end} for one, end in zip(series, ends, strict=True)))
    )
    if len(edges) < 2:
        named = " and ".join(one.column for one in series)
        raise InputError(f"{named} have no age group in common.")
    return AgeGroups(tuple(edges[:-1]), edges[-1] - edges[-2])


def add_counts(builder: RecipeBuilder, name: str, series: LabelledArray, axis: str) -> None:
    """Add raw counts as an input, to be brought onto `axis`, which the intake already has."""
    own = (
        axis
        if series.keys[0] == builder.axes[axis]
        else builder.axis_like(f"{series.over[0]}_{name}", series.keys[0])
    )
    by_year = [builder.axis_like(f"year_{name}", keys) for keys in series.keys[1:]]
    builder.add(name, series, [own, *by_year])
    if series.unknown is not None:
        where = {**series.where, series.over[0]: UNKNOWN}
        source = Source(series.column, series.over[1:], tuple(by_year), where)
        builder.add_value(f"{name}_unknown", series.unknown, source)
        count = f"{series.unknown.sum():,.10g}"
        builder.note(
            tr(
                "{name}: {count} of unknown {over} are shared out pro rata.",
                name=name,
                count=count,
                over=series.over[0],
            )
        )
    if own != axis:
        first, last = builder.axes[axis][0], builder.axes[axis][-1]
        builder.note(
            tr(
                "{name}: {count} groups are pooled into the {count_2} from {first} to {last}.",
                name=name,
                count=len(series.groups),
                count_2=len(builder.axes[axis]),
                first=first,
                last=last,
            )
        )


def add_deaths_and_population(
    builder: RecipeBuilder, pairs: Mapping[str, tuple[LabelledArray, LabelledArray]], axis: str = "age"
) -> None:
    """Add `deaths` and `population` for each scope, on one axis whose open group has deaths in each."""
    last_age = builder.number("last_age")
    trimmed = {scope: _whole(builder, pair, last_age) for scope, pair in pairs.items()}
    bounds = common_groups([series for pair in trimmed.values() for series in pair]).bounds
    if last_age is not None:
        bounds = bounds[: position_of(bounds, last_age) + 1]
    if not builder.files.blank:
        usable = min(_usable_groups(builder, bounds, *pair) for pair in trimmed.values())
        if usable < len(bounds):
            builder.note(
                tr(
                    "The top ages lack deaths or population, so the open group starts at {bounds:g}.",
                    bounds=bounds[usable - 1],
                )
            )
        bounds = bounds[:usable]
    builder.axis(axis, AgeGroups(bounds, OPEN).labels)
    for scope, (deaths, population) in trimmed.items():
        add_counts(builder, scoped("deaths", scope), deaths, axis)
        add_counts(builder, scoped("population", scope), population, axis)


def closed_last_group(start: float) -> str:
    return (
        "the last group is closed, so the oldest ages are missing. Add them, or, if this group "
        f"stands for everyone older too, give --set last_age={start:g}."
    )


def position_of(bounds: Sequence[float], last_age: float) -> int:
    if last_age not in bounds[1:]:
        nearest = min(bounds[1:] or bounds, key=lambda bound: abs(bound - last_age))
        raise InputError(
            f"no age group starts at {last_age:g}. The nearest is {nearest:g}.", "--set last_age"
        )
    return bounds.index(last_age)


def _whole(
    builder: RecipeBuilder, pair: tuple[LabelledArray, LabelledArray], last_age: float | None
) -> tuple[LabelledArray, LabelledArray]:
    """Both columns, ending in an open group. Top ages at which neither has anybody are left out."""
    if pair[0].groups.bounds == pair[1].groups.bounds and not builder.files.blank:
        bounds = pair[0].groups.bounds
        counted = np.flatnonzero(sum(_by_age(np.nan_to_num(series.values) != 0) for series in pair))
        stop = int(counted[-1]) + 1 if counted.size else len(bounds)
        if (
            stop < len(bounds)
            and bounds[stop] >= TOP_AGES
            and any(np.isnan(s.values[stop:]).any() for s in pair)
        ):
            builder.note(
                tr(
                    "Ages from {bounds:g} are empty and left out, so the open group starts at {bounds_2:g}.",
                    bounds=bounds[stop],
                    bounds_2=bounds[stop - 1],
                )
            )
            pair = pair[0].part(0, stop).opened(), pair[1].part(0, stop).opened()
    for series in pair:
        if series.groups.last_width not in (None, OPEN) and last_age is None:
            raise series.fault((len(series.groups) - 1,), closed_last_group(series.groups.bounds[-1]))
    return pair[0].opened(), pair[1].opened()


def _by_age(values: NDArray[Any]) -> Floats:
    """Summed over the years, if there are any."""
    return np.asarray(values.reshape(len(values), -1).sum(axis=1))


def _usable_groups(
    builder: RecipeBuilder, bounds: tuple[float, ...], deaths: LabelledArray, population: LabelledArray
) -> int:
    """How many groups can stand: each with people in it, and the last with deaths too."""
    for series in (deaths, population):
        if not (series.values >= 0).all():
            at = tuple(np.argwhere(~(series.values >= 0))[0].tolist())
            raise series.fault(
                at, EMPTY if np.isnan(series.values[at]) else f"{series.values[at]:g} is negative."
            )
    axis = axis_from("age", AgeGroups(bounds, OPEN).labels)
    died, lived = (
        sum_into(_by_age(values), axis_from("age", series.keys[0]), axis)
        for series, values in ((deaths, deaths.values), (population, years.at_risk(builder, population)))
    )
    if not died.any():
        raise InputError("there are no deaths at any age, so there is no life table.", deaths.column)
    count = len(bounds)
    if not lived.all():
        first = int(np.argmin(lived > 0))
        if bounds[first] >= TOP_AGES or not (lived[first:].any() or died[first:].any()):
            count = first + 1
    while count > 1 and not (died[count - 1 :].any() and lived[count - 1 :].any()):
        count -= 1
    return count


def likeness(column: str, values: Floats) -> NDArray[Any]:
    """All that `add_deaths_and_population` decides by, in a column of shape (groups, ages)."""
    if column not in ("deaths", "population"):
        return values
    somebody = values > 0
    if column == "deaths":
        somebody = np.logical_or.accumulate(somebody[:, ::-1], axis=1)
    return np.packbits(np.hstack([somebody, values >= 0]), axis=1)


def counted(
    recipe: Recipe,
    name: str,
    label: Text,
    axis: Axis,
    scope: str = "",
    symbol: str = "",
    unit: Unit = units.PERSONS,
) -> list[Quantity]:
    """The input and its adjustments. The last of them runs over `axis`, and is named `counted_name(...)`."""
    full = scoped(name, scope)
    raw = given(recipe, name, label, symbol=symbol or name, scope=scope, unit=unit)
    steps: list[Quantity] = [raw]
    x, by_year = axis.symbol, raw.axes[1:]
    if f"{full}_unknown" in recipe.inputs:
        steps += in_scope(
            scope,
            [
                Quantity(
                    f"{name}_known",
                    joined(label, tr("total without unknowns")),
                    f"SUM({name}[{x}.all])",
                    over=by_year,
                    decimals=raw.decimals,
                    unit=unit,
                ),
                Quantity(
                    f"{name}_shared",
                    joined(label, tr("unknowns shared out")),
                    f"{name} * (1 + {full}_unknown / {name}_known)",
                    over=raw.over,
                    symbol=raw.symbol,
                    decimals=1,
                    unit=unit,
                ),
            ],
        )
        steps.insert(1, given(recipe, f"{full}_unknown", joined(label, tr("unknown")), unit=unit))
    if raw.axes[0].keys != axis.keys:
        last = steps[-1]
        steps.append(
            Quantity(
                f"{name}_pooled",
                label,
                f"SUM({last.name})",
                over=(axis, *by_year),
                symbol=raw.symbol,
                decimals=last.decimals,
                scope=scope,
                unit=unit,
            )
        )
    return [*steps, *years.year_steps(recipe, raw, steps[-1])]


def counted_name(recipe: Recipe, name: str, axis: Axis, scope: str = "") -> str:
    """The name, within its scope, of the counts once every adjustment is made."""
    return counted(recipe, name, Text("", ""), axis, scope)[-1].name


def counted_values(recipe: Recipe, inputs: Inputs, name: str, axis: Axis, scope: str = "") -> Floats:
    """The same, for the engine. Inputs may have leading batch axes."""
    full = scoped(name, scope)
    ages, *by_year = input_axes(recipe, full)
    values = np.swapaxes(inputs[full], -1, -2) if by_year else inputs[full]
    if f"{full}_unknown" in inputs:
        total = values.sum(axis=-1, keepdims=True)
        if not total.all():
            raise InputError("every count is of unknown age, so none can be shared out.", full)
        values = values * (1 + inputs[f"{full}_unknown"][..., None] / total)
    return years.over_years(recipe, inputs, full, sum_into(values, ages, axis))
