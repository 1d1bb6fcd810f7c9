"""Registrations by year of the event and years of delay, to each year's eventual total: the chain ladder.

The table is a triangle, so each delay is an input of its own, over the years that have reached it.
"""

from __future__ import annotations

import numpy as np

from seimei.engine.arrays import Floats
from seimei.engine.late_registration import late_registration
from seimei.errors import InputError
from seimei.inputs.labelled_array import LabelledArray
from seimei.inputs.recipe_builder import RecipeBuilder
from seimei.model import units
from seimei.model.axes import Axis, axis_of, input_axes, interval_axis
from seimei.model.quantities import At, Quantity
from seimei.model.recipe import Inputs, Recipe
from seimei.templates.shared.axes import given
from seimei.text import Text, joined, tr, tr_in

OVER = ("duration", "year")
SOURCE = "The chain ladder"
DELAY = tr("Years of delay")


def add_delays(builder: RecipeBuilder, name: str, series: LabelledArray) -> None:
    """`series` runs over `OVER`. It is blank where a delay has not yet passed."""
    delays, years = series.keys
    if delays != tuple(map(str, range(len(delays)))) or series.unknown is not None:
        raise InputError("give the delay (duration) in single years from 0.", series.column)
    if odd := [year for year in years if not isinstance(year, int)]:
        raise InputError(f"{odd[0]} is not a single year.", series.column)
    filed = np.add.outer(np.arange(len(delays)), np.array(years))
    passed = filed <= max(filed[~np.isnan(series.values)].max(), filed[0, -1])
    if not passed[-1].any():
        raise InputError(
            f"no year has reached a delay of {delays[-1]}. Add earlier years, or leave it out.", series.column
        )
    builder.axis(f"duration_{name}", delays)
    for t, count in enumerate(passed.sum(axis=1)):
        part = LabelledArray(
            series.column,
            {**series.where, "duration": delays[t]},
            ("year",),
            (years[:count],),
            series.values[t, :count],
            lambda at, t=t: series.origin((t, *at)),  # type: ignore[misc]
        )
        builder.add(f"{name}_{t}", part, [builder.axis_like(f"year_{name}_{t}", years[:count])])


def has_delays(recipe: Recipe, name: str) -> bool:
    return f"duration_{name}" in recipe.axes


def _axes(recipe: Recipe, name: str) -> tuple[Axis, Axis]:
    delay = f"duration_{name}"
    return input_axes(recipe, f"{name}_0")[0], interval_axis(delay, "t", DELAY, recipe.axes[delay])


def delay_quantities(recipe: Recipe, name: str, label: Text) -> list[Quantity]:
    """The last of them, `NAME_eventual`, runs over the years."""
    years, delays = _axes(recipe, name)
    reached = [len(axis_of(recipe, recipe.inputs[f"{name}_{t}"].axes[0])) for t in delays.keys]
    running, growth, to_come = (f"{name}_{step}" for step in ("running", "growth", "to_come"))

    def so_far(at: At) -> str | None:
        t = at["t"].number
        return f"{running}[t - 1] + " * bool(t) + f"{name}_{t}" if at["y"].number < reached[t] else None

    def rise(at: At) -> str:
        seen = f"y.first:y({years.keys[reached[at['t'].number] - 1]})"
        return f"SUM({running}[{seen}]) / SUM({running}[{seen}, t - 1])"

    def eventual(at: At) -> str:
        t = sum(at["y"].number < count for count in reached) - 1
        return f"{running}[t({t})] * {to_come}[t({t})]"

    def step(full: str, text: Text, formula: object, **options: object) -> Quantity:
        return Quantity(full, joined(label, text), formula, symbol="", source=SOURCE, **options)  # type: ignore[arg-type]

    return [
        *(
            given(
                recipe, f"{name}_{t}", joined(label, tr("registered {t} years late", t=t)), unit=units.EVENTS
            )
            for t in delays.keys
        ),
        step(
            running,
            tr("registered by each delay"),
            so_far,
            over=(years, delays),
            decimals=0,
            unit=units.EVENTS,
        ),
        step(growth, tr("growth of the running total"), rise, over=delays, first="", unit=units.RATIO),
        step(
            to_come,
            tr("growth still to come"),
            f"{to_come}[t + 1] * {growth}[t + 1]",
            over=delays,
            last="1",
            unit=units.RATIO,
        ),
        step(
            f"{name}_eventual",
            tr_in("delays", "eventual total"),
            eventual,
            over=years,
            decimals=0,
            unit=units.EVENTS,
        ),
    ]


def eventual_totals(recipe: Recipe, inputs: Inputs, name: str) -> Floats:
    """The same, from the engine."""
    years, delays = _axes(recipe, name)
    counts = np.full((*inputs[f"{name}_0"].shape, len(delays)), np.nan)
    for t in range(len(delays)):
        part = inputs[f"{name}_{t}"]
        counts[..., : part.shape[-1], t] = part
    try:
        return late_registration(np.arange(len(delays)), years.keys, counts).total
    except InputError as error:
        raise error.at(f"delay {error.position[-1]}" if error.position else None, name) from None
