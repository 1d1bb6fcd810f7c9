"""The input of the life tables by sex and marital status: counts in five-year groups, or single-age q."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from seimei.engine.age_split import SPAN
from seimei.engine.intervals import OPEN
from seimei.errors import InputError, Remedy
from seimei.inputs.adjustments.common_ages import CommonAges
from seimei.inputs.adjustments.open_group import LAST_AGE, OpenGroup
from seimei.inputs.count_reader import CountReader
from seimei.inputs.labelled_array import LabelledArray
from seimei.inputs.recipe_builder import RecipeBuilder
from seimei.inputs.source_tables import BlankTables
from seimei.labels.ages import AgeGroups
from seimei.model.axes import axis_from
from seimei.model.recipe import Source
from seimei.model.scope import Scope
from seimei.model.settings import Setting
from seimei.templates.shared.counts_by_status import (
    ByStatus,
    add_by_status,
    events_by_status,
    people_by_status,
)
from seimei.templates.shared.skeleton_table import SEPARATION
from seimei.templates.shared.status_mortality.corrections import take_corrections
from seimei.templates.shared.status_mortality.facts import FIRST_AGE, MortalityFacts, sex_of, table_scope
from seimei.text import tr

FORMS = {"counts": ("deaths", "population"), "qx": ("qx",)}
YOUNGEST = 15
START = Setting("first_age", tr("The first age of the life tables. Default 20, from counts"), number=True)
LAST_EX = Setting("last_ex", tr("Life expectancy at the top age, for every table"), number=True)
SETTINGS = (START, LAST_AGE, LAST_EX, SEPARATION)
KINDS = dict.fromkeys(
    ("deaths", "population", "qx", "ex", "last_ex", "registered_share", "reference_qx", "separation"),
    tr("Mortality"),
)
_USE_FINER_GROUPS = Remedy(tr("Give five-year groups or single ages."))
ByColumnAndSex = Mapping[tuple[str, str], ByStatus]


def take_counts(reader: CountReader, sexes: Sequence[str], statuses: Sequence[str]) -> None:
    """Add deaths and population of every status. `statuses` are those that get a table."""
    builder, top = reader.builder, OpenGroup(reader.builder)
    builder.record(MortalityFacts("counts"))
    counts = {("deaths", sex): events_by_status(reader, "deaths", {"sex": sex}) for sex in sexes}
    counts |= {("population", sex): people_by_status(reader, "population", {"sex": sex}) for sex in sexes}
    counts = _with_arrays(counts, list(map(top.opened, top.without_empty_top(_arrays(counts)))))
    groups = _five_year_groups(builder, _arrays(counts))
    counts = _with_arrays(counts, [array.between(groups.bounds[0]) for array in _arrays(counts)])
    deaths, people = (
        [counts[column, sex][status] for sex in sexes for status in statuses] for column in FORMS["counts"]
    )
    groups = _usable_groups(builder, groups, deaths, people)
    builder.axis("age", groups.labels)
    for (column, sex), by_status in counts.items():
        add_by_status(builder, column, sex, by_status, "age")
    for sex in sexes:
        take_corrections(builder, sex, groups.bounds)
    tables = (table_scope(sex, status) for sex in sexes for status in statuses)
    _take_last_ex(builder, dict.fromkeys(tables, int(groups.bounds[-1])))


def _arrays(counts: ByColumnAndSex) -> list[LabelledArray]:
    return [array for by_status in counts.values() for array in by_status.values()]


def _with_arrays(counts: ByColumnAndSex, arrays: Sequence[LabelledArray]) -> dict[tuple[str, str], ByStatus]:
    """The same columns, sexes and statuses, holding `arrays` in the order of `_arrays`."""
    remaining = iter(arrays)
    return {key: {status: next(remaining) for status in by_status} for key, by_status in counts.items()}


def _five_year_groups(builder: RecipeBuilder, counts: Sequence[LabelledArray]) -> AgeGroups:
    """From the first age, for as long as every column allows."""
    top = OpenGroup(builder)
    named = {"_".join([array.column, *map(str, array.where.values())]): array.groups for array in counts}
    allowed = CommonAges.of(named).bounds
    first = builder.number(START.name)
    if first is None:
        first = allowed[0] if builder.files.blank else max(FIRST_AGE, allowed[0])
    if first not in allowed or first < YOUNGEST:
        remedy = Remedy(tr("Choose the start of an age group, from {age} up.", age=YOUNGEST))
        raise InputError(tr("the tables cannot start at {age:g}.", age=first), START.flag, remedies=[remedy])
    _note_younger(builder, first, allowed[0])
    bounds = [first]
    while bounds[-1] + SPAN in allowed:
        bounds.append(bounds[-1] + SPAN)
    if top.last_age is None and bounds[-1] + SPAN < allowed[-1]:
        end_here = Remedy(tr("Or start the open group before it."), LAST_AGE.option(bounds[-1]))
        cause = tr("no age group starts at {age:g}.", age=bounds[-1] + SPAN)
        raise InputError(cause, "deaths, population", remedies=[_USE_FINER_GROUPS, end_here])
    return top.as_set(AgeGroups(tuple(bounds), OPEN))


def _usable_groups(
    builder: RecipeBuilder,
    groups: AgeGroups,
    deaths: Sequence[LabelledArray],
    people: Sequence[LabelledArray],
) -> AgeGroups:
    """With people of each table in every group, deaths in the open one, and enough groups to split."""
    for array in (*deaths, *people):
        if not array.summed_into(axis_from("age", groups.labels)).any():
            raise array.fault((), tr("there are none at any age, so there is no table."))
    groups = OpenGroup(builder).for_counts(groups, people=people, events=deaths)
    for array in people:
        if (empty := array.summed_into(axis_from("age", groups.labels)) == 0).any():
            raise array.fault(
                (array.groups.bounds.index(groups.bounds[int(np.argmax(empty))]),),
                tr("nobody has this status at this age, so there is no death rate. Use a larger area."),
                Remedy(tr("Or start the tables after this age."), START.option("AGE")),
                Remedy(tr("Or start the open group before it."), LAST_AGE.option("AGE")),
            )
    if len(groups) <= SPAN:
        cause = tr(
            "Greville's split needs five five-year groups below the open one, but from {first:g} to "
            "{last:g} there are {count}.",
            first=groups.bounds[0],
            last=groups.bounds[-1],
            count=len(groups) - 1,
        )
        raise InputError(cause, "deaths, population", remedies=[_USE_FINER_GROUPS])
    return groups


def _note_younger(builder: RecipeBuilder, first: float, youngest: float) -> None:
    if youngest < first:
        builder.note(tr("The life tables leave out ages under {first:g}.", first=first))


def take_qx(
    builder: RecipeBuilder, sexes: Sequence[str], statuses: Sequence[str], *, status_optional: bool = False
) -> None:
    """Add each table's q below its top age. With `status_optional`, q that names no status will do."""
    builder.record(MortalityFacts("qx"))
    builder.refuse_settings(
        [SEPARATION.name], tr("it belongs to the skeleton method, which starts from counts.")
    )
    files = builder.files
    if isinstance(files, BlankTables):
        ages = np.arange(files.ages.bounds[0], files.ages.bounds[-1] + 1)
        files = BlankTables(AgeGroups(tuple(ages.tolist()), files.ages.last_width), ())
    found = {}
    for table in (table_scope(sex, status) for sex in sexes for status in statuses):
        if files.blank or files.has("qx", table.where):
            found[table] = files.take("qx", where=table.where)
        elif status_optional:
            found[table] = files.take("qx", where={"sex": sex_of(table)}, prefer={"status": statuses})
            builder.note(tr("qx names no marital status, and is taken to be that of the married."))
    starts = [qx.groups.bounds[0] for qx in found.values()]
    first = builder.number(START.name) or max(starts)
    _note_younger(builder, first, min(starts))
    top_ages = {}
    for table, qx in found.items():
        below, name = _below_top_age(builder, qx, first), table.name("qx")
        builder.add(name, below, [builder.axis_like(f"age_{name}", below.keys[0])])
        top_ages[table] = int(below.groups.bounds[-1]) + 1
    _take_last_ex(builder, top_ages)


def _below_top_age(builder: RecipeBuilder, qx: LabelledArray, first: float) -> LabelledArray:
    """The top age is the first with no q, with q = 1, or with an open label. As in Kono, it is no group."""
    bounds, widths, last_age = qx.groups.bounds, np.diff(qx.groups.edges), OpenGroup(builder).last_age
    stop = len(bounds) - 1 if widths[-1] == OPEN else len(bounds)
    if not builder.files.blank:
        stop = min(stop, int(np.flatnonzero(~np.isnan(qx.values))[-1]) + 1)
        if qx.values[stop - 1] == 1:
            stop -= 1
    if last_age is not None:
        stop = min(stop, int(np.searchsorted(bounds, last_age)))
    if first not in bounds[: max(stop - 1, 0)]:
        raise qx.fault((), tr("it needs at least two single ages from {age:g}.", age=first))
    start = bounds.index(first)
    if (wide := np.flatnonzero(widths[start:stop] != 1)).size:
        remedy = Remedy(tr("Split five-year q with AGE_SPLIT_QX, or give deaths and population."))
        raise qx.fault((start + int(wide[0]),), tr("this is no single age."), remedy)
    return qx.part(start, stop).settled(open_last=False)


def _take_last_ex(builder: RecipeBuilder, top_ages: Mapping[Scope, int]) -> None:
    """e at the top age: the setting, or else each table's own where the files have it."""
    if LAST_EX.name in builder.settings:
        builder.add_setting(LAST_EX.name)
        return
    for table, top in top_ages.items():
        if not builder.has("ex", table):
            continue
        ex = builder.read("ex", table)
        for key, age, years in zip(ex.keys[0], ex.groups.bounds, ex.values, strict=True):
            if age == top and not np.isnan(years):
                builder.add_value(
                    table.name("last_ex"), years, Source("ex", where={**table.where, "age": key})
                )
                note = tr("{whom}: life expectancy at the top age is the file's own e({age}).")
                builder.note(note.format(whom=table.label, age=top))
