"""Inputs by age and year, and cohorts followed through them along the diagonals."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from seimei.engine.arrays import Floats
from seimei.engine.diagonals import BEFORE
from seimei.engine.intervals import OPEN
from seimei.errors import InputError
from seimei.inputs.labelled_array import LabelledArray
from seimei.inputs.recipe_builder import RecipeBuilder
from seimei.model import units
from seimei.model.axes import AGE, YEAR, Axis, Key, interval_axis
from seimei.model.quantities import At, Quantity, constant
from seimei.model.recipe import Inputs, Recipe, Source
from seimei.model.scope import Where
from seimei.readers.table import UNKNOWN
from seimei.templates.shared.axes import given
from seimei.templates.tempo.strands import Strand
from seimei.text import Text, joined, tr

_MOST_LINES = 6
SOURCE = tr(
    "Method: Hirosima Kiyosi, Is life expectancy overestimated? Total vital rate theorem applied "
    "to mortality."
)


def take_series(
    builder: RecipeBuilder,
    column: str,
    where: Where,
    over: tuple[str, ...] = ("age", "year"),
    consecutive: bool = False,
) -> LabelledArray:
    """A column whose last axis is whole years."""
    series = builder.files.take(column, over, where)
    if not series.keys[-1]:
        raise InputError("give the years, as in 2000..2024.", "--years")
    if odd := [year for year in series.keys[-1] if not isinstance(year, int)]:
        raise InputError(f"{odd[0]} is not one year. Give each period one year, such as its middle.", column)
    for year, after in pairwise(series.keys[-1] if consecutive else ()):
        if int(after) - int(year) != 1:
            raise InputError(f"{after} follows {year}, but a cohort is followed through every year.", column)
    return series


def check_single_ages(series: LabelledArray) -> None:
    groups = series.groups
    widths = [*np.diff(groups.bounds), 1 if groups.last_width in (None, OPEN) else groups.last_width]
    if wide := [i for i, width in enumerate(widths) if width != 1]:
        cause = "a cohort moves one age a year, so single ages are needed. AGE_SPLIT splits groups of counts."
        raise series.fault((wide[0],), cause)


def add_by_age(builder: RecipeBuilder, strand: Strand, series: LabelledArray, name: str = "") -> None:
    """Strands share their years, and each has the ages that its own data allow."""
    name, year = strand.name(name or series.column), builder.axis("year", series.keys[1])
    builder.add(
        name,
        series,
        [builder.axis_like(f"age_{name}" if "age" in builder.axes else "age", series.keys[0]), year],
    )


def add_counts_by_age(builder: RecipeBuilder, strand: Strand, series: LabelledArray) -> None:
    """As `add_by_age`, with any counts of unknown age."""
    add_by_age(builder, strand, series)
    if series.unknown is not None:
        name, where = strand.name(series.column), {**series.where, "age": UNKNOWN}
        source = Source(series.column, ("year",), ("year",), where)
        builder.add_value(strand.name(f"{series.column}_unknown"), series.unknown, source)
        builder.note(
            tr("{name}: unknown ages are shared out pro rata among the table's ages in each year.", name=name)
        )


def counted(recipe: Recipe, strand: Strand, name: str, label: Text, symbol: str) -> list[Quantity]:
    """The input and its adjustment. The last of them has the counts to use."""
    raw = given(recipe, name, strand.words(label), strand.scope, symbol=symbol, unit=units.PERSONS)
    if strand.name(f"{name}_unknown") not in recipe.inputs:
        return [raw]
    unknown = given(
        recipe, f"{name}_unknown", joined(raw.label, tr("unknown")), strand.scope, unit=units.PERSONS
    )
    factor, shared = tr("factor for unknown ages"), tr("unknowns shared out")
    return [
        raw,
        unknown,
        Quantity(
            f"{name}_factor",
            joined(raw.label, factor),
            f"1 + {name}_unknown / SUM({name})",
            over=unknown.over,
            unit=units.RATIO,
        ),
        Quantity(
            f"{name}_shared",
            joined(raw.label, shared),
            f"{name} * {name}_factor",
            over=raw.over,
            symbol=symbol,
            decimals=1,
            unit=units.PERSONS,
        ),
    ]


def counted_values(inputs: Inputs, strand: Strand, name: str) -> Floats:
    """The same for the engine, as (..., years, ages)."""
    values, unknown = turned(inputs[strand.name(name)]), inputs.get(strand.name(f"{name}_unknown"))
    if unknown is None:
        return values
    total = values.sum(axis=-1, keepdims=True)
    if not total.all():
        raise InputError("in one year every count is of unknown age, so none can be shared out.", name)
    shared: Floats = values * (1 + unknown[..., None] / total)
    return shared


def turned(values: Floats) -> Floats:
    """A sheet has ages by years, and the engine years by ages."""
    return np.swapaxes(values, -1, -2)


def before_of(recipe: Recipe) -> str:
    return recipe.settings.get("before", BEFORE[0])


def note_before(builder: RecipeBuilder, strand: Strand, span: int, needing: Text) -> None:
    """Say what becomes of the first `span` years, whose oldest cohorts began before the data."""
    first = int(builder.axes["year"][0])
    if builder.settings.get("before") == "constant":
        builder.note(tr("Assumption: every year before {first} had the rates of {first}.", first=first))
        return
    builder.note(
        strand.about(
            tr(
                "{needing} are #N/A before {first}, since they need cohorts older than the data. --set "
                "before=constant assumes the rates of {first_2} for all earlier years.",
                needing=needing,
                first=first + span,
                first_2=first,
            )
        )
    )


def known_years(recipe: Recipe, year: Axis, span: int) -> tuple[int, ...]:
    """The years whose cohorts the data have followed from the first age."""
    return tuple(map(int, year.keys[0 if before_of(recipe) == "constant" else span :]))


def single_age_axis(name: str, first: int, last: int, is_open: bool = False) -> Axis:
    return interval_axis(name, "x", AGE, [*map(str, range(first, last)), f"{last}" + "+" * is_open])


def some_years(year: Axis, keys: tuple[Key, ...]) -> Axis:
    """A run of the years, for a chart that has `date` under it."""
    return replace(year, keys=keys)


def spread(keys: Sequence[Key]) -> list[Key]:
    """As many as a chart can tell apart, evenly spaced, ending with the last."""
    return list(keys[:: -max(1, -(-len(keys) // _MOST_LINES))])[::-1]


def dates(year: Axis, name: str = "date") -> Quantity:
    return constant(name, YEAR, year.keys, over=year, symbol="t", decimals=None, unit=units.DATE)


def midpoints(age: Axis) -> Quantity:
    """An open group counts as one year wide, since all in it die or have the event within the year."""
    middles = [point.lower + (1 if point.width == OPEN else point.width) / 2 for point in age.points]
    return constant("mid", tr("Middle of the interval"), middles, over=age, symbol="", unit=units.AGE)


def followed(
    recipe: Recipe,
    ages: Axis,
    year: Axis,
    events: str,
    label: Text,
    function: str | None = None,
    beyond: bool = True,
) -> list[Quantity]:
    """`l` at the start of each year, and `l_next` after the last. With `beyond`, l has one age more."""

    def step(at: At, when: str) -> str:
        if at["x"].first:
            return "1"
        younger = "x.last" if beyond and at["x"].last else "x - 1"
        return f"l[x - 1, {when}] - {events}[{younger}, {when}]"

    def rule(at: At) -> str:
        if not at["y"].first:
            return step(at, "y - 1")
        return step(at, "y") if before_of(recipe) == "constant" or at["x"].first else "NA()"

    after = int(year.keys[-1]) + 1
    return [
        Quantity("l", label, rule, over=(ages, year), symbol="lx", function=function, unit=units.SHARE),
        Quantity(
            "l_next",
            joined(label, tr("start of {after}", after=after)),
            lambda at: step(at, "y.last"),
            over=ages,
            symbol="lx",
            unit=units.SHARE,
        ),
    ]
