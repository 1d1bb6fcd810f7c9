"""The input of Kono's life tables by sex and marital status: counts in five-year groups, or single-age q."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from seimei.engine.age_split import SPAN
from seimei.engine.intervals import OPEN
from seimei.errors import InputError
from seimei.inputs.labelled_array import LabelledArray
from seimei.inputs.recipe_builder import RecipeBuilder
from seimei.inputs.source_tables import BlankTables
from seimei.labels.ages import AgeGroups
from seimei.model.axes import axis_from, sum_into
from seimei.model.recipe import Source
from seimei.model.settings import Setting
from seimei.templates.shared.counts import TOP_AGES, closed_last_group, common_groups, position_of
from seimei.templates.shared.mortality_intake import LAST_AGE
from seimei.templates.shared.skeleton import SEPARATION
from seimei.templates.shared.status_corrections import take_corrections
from seimei.templates.shared.statuses import add_by_status, take_by_status
from seimei.text import tr

SEXES = ("male", "female")
FORMS = {"counts": ("deaths", "population"), "qx": ("qx",)}
FIRST_AGE = 20
YOUNGEST = 15
SETTINGS = (
    Setting("first_age", tr("The first age of the life tables. Default 20, from counts"), number=True),
    LAST_AGE,
    Setting("last_ex", tr("Life expectancy at the top age, for every table"), number=True),
    SEPARATION,
)
KINDS = dict.fromkeys(
    ("deaths", "population", "qx", "ex", "last_ex", "registered_share", "reference_qx", "separation"),
    tr("Mortality"),
)
Counts = Mapping[tuple[str, str], Mapping[str, LabelledArray]]
"""By column and sex, then by status."""


def take_status_mortality(
    builder: RecipeBuilder, form: str, sexes: Sequence[str], statuses: Sequence[str], unstated: bool = False
) -> None:
    """Add the inputs that `status_mortality` reads. With `unstated`, q that names no status will do."""
    builder.facts["mortality"] = form
    if form == "counts":
        _take_counts(builder, sexes, statuses)
        top = int(str(builder.axes["age"][-1]).removesuffix("+"))
        tops = {(sex, status): top for sex in sexes for status in statuses}
    else:
        tops = _take_qx(builder, sexes, statuses, unstated)
    if "last_ex" in builder.settings:
        builder.add_setting("last_ex")
        return
    for (sex, status), top in tops.items():
        _take_last_ex(builder, sex, status, top)


def _take_counts(builder: RecipeBuilder, sexes: Sequence[str], statuses: Sequence[str]) -> None:
    last_age = builder.number("last_age")
    counts = {
        (column, sex): take_by_status(builder.files, column, sex)
        for column in FORMS["counts"]
        for sex in sexes
    }
    for series in (series for found in counts.values() for series in found.values()):
        if series.groups.last_width not in (None, OPEN) and last_age is None:
            raise series.fault((len(series.groups) - 1,), closed_last_group(series.groups.bounds[-1]))
    counts = {key: {status: one.opened() for status, one in found.items()} for key, found in counts.items()}
    bounds = _five_year_groups(builder, counts)
    bounds = bounds[: _usable_groups(builder, counts, bounds, statuses)]
    if len(bounds) <= SPAN:
        raise InputError(
            f"Greville's split needs five five-year groups below the open one, but from {bounds[0]:g} to "
            f"{bounds[-1]:g} there are {len(bounds) - 1}. Give five-year groups or single ages.",
            "deaths and population",
        )
    builder.axis("age", AgeGroups(bounds, OPEN).labels)
    for (column, sex), found in counts.items():
        add_by_status(builder, column, sex, {s: _from(one, bounds[0]) for s, one in found.items()}, "age")
    for sex in sexes:
        take_corrections(builder, sex, bounds)


def _five_year_groups(builder: RecipeBuilder, counts: Counts) -> tuple[float, ...]:
    """From the first age, for as long as every column allows."""
    allowed = common_groups([series for found in counts.values() for series in found.values()]).bounds
    first, last = builder.number("first_age"), builder.number("last_age")
    if first is None:
        first = allowed[0] if builder.files.blank else max(FIRST_AGE, allowed[0])
    if first not in allowed or first < YOUNGEST:
        raise InputError(
            f"the tables cannot start at {first:g}. Choose the start of an age group, from {YOUNGEST} up.",
            "--set first_age",
        )
    _note_younger(builder, first, allowed[0])
    bounds = [first]
    while bounds[-1] + SPAN in allowed and bounds[-1] != last:
        bounds.append(bounds[-1] + SPAN)
    if last is not None:
        position_of(bounds, last)
    elif bounds[-1] + SPAN < allowed[-1]:
        raise InputError(
            f"no age group starts at {bounds[-1] + SPAN:g}. Give five-year groups or single ages, or "
            f"open the last group with --set last_age={bounds[-1]:g}.",
            "deaths and population",
        )
    return tuple(bounds)


def _usable_groups(
    builder: RecipeBuilder, counts: Counts, bounds: tuple[float, ...], statuses: Sequence[str]
) -> int:
    """How many groups can stand: people in each at the top ages, and deaths in the open one."""
    axis, usable = axis_from("age", AgeGroups(bounds, OPEN).labels), len(bounds)
    for (column, _), found in counts.items():
        for series in (found[status] for status in statuses):
            some = sum_into(series.values, axis_from("age", series.keys[0]), axis) != 0
            if column == "population" and not some.all():
                empty = int(np.argmin(some))
                if bounds[empty] < TOP_AGES:
                    raise series.fault(
                        (series.groups.bounds.index(bounds[empty]),),
                        "nobody has this status at this age, so there is no death rate. Use a larger area, "
                        "or leave the age out with --set first_age=AGE or --set last_age=AGE.",
                    )
                usable = min(usable, empty + 1)
            if not some.any():
                raise series.fault((), "there are none at any age, so there is no life table.")
            usable = min(usable, int(np.flatnonzero(some)[-1]) + 1)
    if usable < len(bounds):
        builder.note(
            tr(
                "A status lacks deaths or population at the top ages, so the open group starts at "
                "{bounds:g}.",
                bounds=bounds[usable - 1],
            )
        )
    return usable


def _from(series: LabelledArray, age: float) -> LabelledArray:
    """Without the younger ages, unless they have a share in the unknown ones."""
    start = 0 if series.unknown is not None else series.groups.bounds.index(age)
    return series.part(start, len(series.groups))


def _note_younger(builder: RecipeBuilder, first: float, youngest: float) -> None:
    if youngest < first:
        builder.note(tr("The life tables leave out ages under {first:g}.", first=first))


def _take_qx(
    builder: RecipeBuilder, sexes: Sequence[str], statuses: Sequence[str], unstated: bool
) -> dict[tuple[str, str], int]:
    """Each table's q below its top age. Returns those top ages."""
    files = builder.files
    if "separation" in builder.settings:
        raise InputError("it belongs to the skeleton method, which starts from counts.", "--set separation")
    if isinstance(files, BlankTables):
        first, last = files.ages.bounds[0], files.ages.bounds[-1]
        files = BlankTables(AgeGroups(tuple(np.arange(first, last + 1).tolist()), files.ages.last_width), ())
    found = {}
    for sex in sexes:
        for status in statuses:
            where = {"sex": sex, "status": status}
            if files.blank or files.has("qx", where):
                found[sex, status] = files.take("qx", where=where)
            elif unstated:
                found[sex, status] = files.take("qx", where={"sex": sex}, prefer={"status": (status,)})
                builder.note(tr("qx names no marital status, and is taken to be that of the married."))
    first = builder.number("first_age") or max(series.groups.bounds[0] for series in found.values())
    _note_younger(builder, first, min(series.groups.bounds[0] for series in found.values()))
    tops = {}
    for (sex, status), series in found.items():
        below = _below_top(builder, series, first)
        name = f"qx_{sex}_{status}"
        builder.add(name, below, [builder.axis_like(f"age_{name}", below.keys[0])])
        tops[sex, status] = int(below.groups.bounds[-1]) + 1
    return tops


def _below_top(builder: RecipeBuilder, series: LabelledArray, first: float) -> LabelledArray:
    """The top age is the first with no q, with q = 1, or with an open label."""
    bounds, last_age = series.groups.bounds, builder.number("last_age")
    widths = np.diff(bounds, append=bounds[-1] + (series.groups.last_width or 1))
    stop = len(bounds) - (widths[-1] == OPEN)
    if not builder.files.blank:
        stop = min(stop, int(np.flatnonzero(~np.isnan(series.values))[-1]) + 1)
        stop -= series.values[stop - 1] == 1
    if last_age is not None:
        stop = min(stop, int(np.searchsorted(bounds, last_age)))
    if first not in bounds[: max(stop - 1, 0)]:
        raise series.fault((), f"it needs at least two single ages from {first:g}.")
    start = bounds.index(first)
    if (wide := np.flatnonzero(widths[start:stop] != 1)).size:
        raise series.fault(
            (start + int(wide[0]),),
            "this is no single age. Split five-year q with AGE_SPLIT_QX, or give deaths and population.",
        )
    return series.part(start, int(stop)).settled(open_last=False)


def _take_last_ex(builder: RecipeBuilder, sex: str, status: str, top: int) -> None:
    """One table's e at its top age, if the files have it."""
    where = {"sex": sex, "status": status}
    if not builder.files.has("ex", where):
        return
    given = builder.files.take("ex", where=where)
    for key, bound, value in zip(given.keys[0], given.groups.bounds, given.values, strict=True):
        if bound == top and not np.isnan(value):
            builder.add_value(f"last_ex_{sex}_{status}", value, Source("ex", where={**where, "age": key}))
            builder.note(
                tr(
                    "{sex}, {status}: life expectancy at the top age is the file's own e({top}).",
                    sex=sex,
                    status=status,
                    top=top,
                )
            )
