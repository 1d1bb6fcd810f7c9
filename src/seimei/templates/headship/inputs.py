"""Headship or labour-force rates, or the counts for them, beside a life table."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from seimei.engine.intervals import OPEN
from seimei.errors import InputError
from seimei.functions.families.headship import YOUNGEST_HEAD
from seimei.inputs.labelled_array import LabelledArray
from seimei.inputs.recipe_builder import RecipeBuilder
from seimei.inputs.source_tables import SourceTables
from seimei.labels.ages import AgeGroups
from seimei.model.recipe import Recipe
from seimei.model.settings import Setting
from seimei.templates.headship.subjects import SUBJECTS
from seimei.templates.shared import weighted_intake
from seimei.templates.shared.counts import TOP_AGES, add_counts
from seimei.templates.shared.weighted import run_weighted
from seimei.templates.shared.weighted_intake import settle_groups, take_life_table, to_the_end, within_table
from seimei.text import tr

NEEDS = tr(
    "age; headship_rate, or heads and population (for labour, participation_rate, or labour_force "
    "and population); and {needs}",
    needs=weighted_intake.NEEDS,
)
SETTINGS = (
    Setting(
        "subject",
        tr("labour gives the working-life table. Default: as the files' columns say"),
        tuple(SUBJECTS),
    ),
    Setting("rate_given", tr("Whether to use the rates or the counts. Default rates"), ("rates", "counts")),
    *weighted_intake.SETTINGS,
)
KINDS = {
    **weighted_intake.KINDS,
    **{one.rate_column: one.rate for one in SUBJECTS.values()},
    **dict.fromkeys(("heads", "labour_force", "base_population"), tr("Headship or participation")),
}


def take(builder: RecipeBuilder) -> None:
    column, is_count = _choose(builder)
    series = _from_first_figure(to_the_end(builder.files.take(column)))
    base = _population_beside(builder.files, column) if is_count else None
    table = take_life_table(builder)
    if is_count:
        if base is None and builder.facts["given"] != "counts":
            base = builder.files.take("population")
        _take_counts(builder, series, base and to_the_end(base), table)
    else:
        series = within_table(builder, series, table)
        _settle(builder, series.groups.bounds, table)
        builder.add(column, series, [builder.axis_like("age_rates", series.keys[0])])
    builder.facts["open_group_follows"] = "yes" if _open_group_follows(builder) else "no"


def _choose(builder: RecipeBuilder) -> tuple[str, bool]:
    """The column to use, and whether it holds counts. The chosen subject's own columns come first."""
    chosen, wanted = builder.settings.get("subject"), builder.settings.get("rate_given")
    forms: dict[str, tuple[str, ...]] = {}
    for name in sorted(SUBJECTS, key=lambda name: name != chosen):
        one = SUBJECTS[name]
        if wanted != "counts":
            forms[one.rate_column] = (one.rate_column,)
        if wanted != "rates":
            forms[one.count_column] = (one.count_column, "population")
    column = builder.files.choose(forms, None)
    own = next(name for name, one in SUBJECTS.items() if column in (one.rate_column, one.count_column))
    builder.facts |= {"subject": chosen or own, "rate_column": column}
    if chosen not in (None, own):
        rate = SUBJECTS[builder.facts["subject"]].rate
        builder.note(
            tr("As set, the {rate} comes from the column {column}.", rate=rate.lower(), column=column)
        )
    return column, column == SUBJECTS[own].count_column


def _from_first_figure(series: LabelledArray) -> LabelledArray:
    """Without the children's ages, where they are blank."""
    known = np.flatnonzero(~np.isnan(series.values))
    young = int(np.sum(series.groups.lower[1:] <= YOUNGEST_HEAD))
    return series.part(min(int(known[0]), young), len(series.groups)) if known.size else series


def _population_beside(files: SourceTables, column: str) -> LabelledArray | None:
    """Where several files have a population, that beside the counts is theirs, not the life table's."""
    holding = [rows for rows in files.tables if "population" in rows.values]
    beside = [rows for rows in holding if column in rows.values]
    if not 0 < len(beside) < len(holding):
        return None
    apart = SourceTables(beside)
    apart.described = files.described
    files.tables = [
        replace(rows, values={name: cells for name, cells in rows.values.items() if name != "population"})
        if rows in beside
        else rows
        for rows in files.tables
    ]
    return apart.take("population")


def _take_counts(
    builder: RecipeBuilder, members: LabelledArray, base: LabelledArray | None, table: Sequence[float]
) -> None:
    """With no `base`, the population is the life table's own."""
    bounds = sorted(set(table).intersection(*(one.groups.bounds for one in (members, base) if one)))
    if base is not None:
        bounds = _peopled(builder, bounds, base)
    _settle(builder, bounds, table, members.groups.bounds[0])
    rated = builder.axis_like("age_rates", AgeGroups(tuple(bounds), OPEN).labels)
    builder.facts["rate_ages"] = rated
    add_counts(builder, members.column, members, rated)
    if base is not None:
        if base.unknown is None:
            base = base.part(base.groups.bounds.index(bounds[0]), len(base.groups))
        add_counts(builder, "base_population", base, rated)


def _peopled(builder: RecipeBuilder, bounds: list[float], base: LabelledArray) -> list[float]:
    """The groups, with the top ages pooled until each has people in it."""
    people = np.add.reduceat(base.values, np.searchsorted(base.groups.lower, bounds))
    empty = [i for i, count in enumerate(people) if count == 0 and bounds[i] >= TOP_AGES]
    if not empty:
        return bounds
    stop = empty[0] + bool(np.any(people[empty[0] :]))
    builder.note(
        tr("The top ages lack population, so the open group starts at {bounds:g}.", bounds=bounds[stop - 1])
    )
    return bounds[:stop]


def _settle(
    builder: RecipeBuilder, rated: Sequence[float], table: Sequence[float], first_figure: float | None = None
) -> None:
    """Put the children's ages before those that have a rate, in groups as wide as the first of them."""
    young: list[float] = []
    if len(rated) > 1 and table[0] < rated[0] <= YOUNGEST_HEAD and first_figure in (None, rated[0]):
        step = rated[1] - rated[0]
        young = [table[0], *(x for x in table[1:] if x < rated[0] and (rated[0] - x) % step == 0)]
        rate = SUBJECTS[builder.facts["subject"]].rate
        builder.note(tr("The {rate} is taken as 0 below age {rated:g}.", rate=rate.lower(), rated=rated[0]))
    settle_groups(builder, [*young, *rated])


def _open_group_follows(builder: RecipeBuilder) -> bool:
    """Whether the open group is short enough to stand for a next group. If not, a row of flows is dashes."""
    if builder.files.blank:
        return True
    recipe = Recipe(
        "headship",
        1,
        settings=builder.settings,
        facts=builder.facts,
        axes=builder.axes,
        inputs=builder.sources,
    )
    try:
        table, _ = run_weighted(recipe, builder.values)
    except InputError:
        # The build refuses the same input, and names its cell.
        return True
    return bool(table.ex[-1] <= table.widths[-2])
