"""The counts behind one year's risks: divorces, marriages by year and by age, and married mortality."""

from __future__ import annotations

import copy
from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile

import numpy as np

from seimei.engine.age_split import SPAN
from seimei.engine.divorce import LAST_DURATION
from seimei.engine.intervals import OPEN
from seimei.errors import InputError
from seimei.inputs.labelled_array import LabelledArray
from seimei.inputs.recipe_builder import RecipeBuilder
from seimei.inputs.source_tables import BlankTables, SourceTables
from seimei.labels.ages import AgeGroups
from seimei.model.axes import Key
from seimei.templates.shared import delays
from seimei.templates.shared.counts import add_counts
from seimei.templates.shared.status_intake import FIRST_AGE, SEXES, YOUNGEST, take_status_mortality
from seimei.text import tr

MARRIED = ("married",)
REGISTERED = "marriages_registered"
BY_AGE = {"all": ("marriages",), "by_order": ("first_marriages", "remarriages")}
# An empty template has the groups of Japan's vital statistics.
_BLANK_DURATIONS = AgeGroups(tuple(map(float, range(21))), OPEN)
_BLANK_MARRIAGE_AGES = AgeGroups(tuple(map(float, range(YOUNGEST, 85, SPAN))), OPEN)
_BLANK_AGES = AgeGroups(tuple(map(float, range(FIRST_AGE, 100))), 1)


def with_keys(files: SourceTables, key: str, without: Sequence[str] = ()) -> SourceTables:
    """The files that have this key and none of the others. `marriages` by year is not `marriages` by age."""
    chosen = copy.copy(files)
    chosen.tables = [
        rows for rows in files.tables if key in rows.keys and not rows.keys.keys() & set(without)
    ]
    return chosen


def lacking(wanted: str) -> InputError:
    return InputError(
        f"this template needs {wanted}. Add a file, or name a column with --column NAME=HEADING."
    )


def _of_year(files: SourceTables, year: int, blank: AgeGroups) -> SourceTables:
    """Each file that has the year is cut down to it. Another year's file will do, and About says so."""
    if files.blank:
        return BlankTables(blank, ())
    chosen = copy.copy(files)
    chosen.tables = [rows.matching({}, {"year": (year,)}) or rows for rows in files.tables]
    return chosen


def take_counts(builder: RecipeBuilder, year: int) -> None:
    files = builder.files
    builder.facts["year"] = str(year)
    length = int(max(builder.number("last_duration") or 0, LAST_DURATION)) + 1
    builder.axis("duration_all", tuple(map(str, range(length + -length % SPAN))))
    divorces = _of_year(with_keys(files, "duration"), year, _BLANK_DURATIONS).take("divorces", ("duration",))
    _take_divorces(builder, divorces.settled(open_last=True), year)

    by_age = _of_year(with_keys(files, "age"), year, _BLANK_MARRIAGE_AGES)
    for sex in SEXES:
        if not (files.blank or any(by_age.has(columns[0], {"sex": sex}) for columns in BY_AGE.values())):
            raise lacking(f"marriages by sex and age, and has none for {sex}s")
        for column in BY_AGE[by_age.choose(BY_AGE, None, {"sex": sex})]:
            series = _marriage_ages(builder, by_age.take(column, where={"sex": sex}).settled(open_last=False))
            add_counts(builder, f"{column}_{sex}", series, builder.axis(f"age_married_{sex}", series.keys[0]))

    mortality = _of_year(with_keys(files, "age"), year, _BLANK_AGES)
    by_status = not files.blank and mortality.has("deaths", {"status": "married"})
    if not (files.blank or by_status or mortality.has("qx")):
        raise lacking("the mortality of the married: deaths and population by status, or qx by sex")
    form = "counts" if by_status else "qx"
    take_status_mortality(replace(builder, files=mortality), form, SEXES, MARRIED, unstated=True)


def _take_divorces(builder: RecipeBuilder, divorces: LabelledArray, year: int) -> None:
    """With the marriages of as many years as the closed groups of durations can use."""
    groups = divorces.groups
    if groups.bounds[0] != 0:
        raise divorces.fault((0,), "the durations must start at 0.")
    add_counts(builder, "divorces", divorces, builder.axis("duration_divorces", divorces.keys[0]))
    ends = [
        int(end) for end in (*groups.bounds[1:], groups.bounds[-1] + (groups.last_width or 0)) if end < OPEN
    ]
    ends = [end for end in ends if end <= len(builder.axes["duration_all"])] or [1]
    needed = range(year, year - ends[-1], -1)

    files = with_keys(builder.files, "year", without=("age", "duration"))
    if files.blank:
        files = BlankTables(groups, sorted(needed))
    late = _take_delays(builder)
    marriages = None
    if not late or files.has("marriages"):
        if not (files.blank or files.has("marriages")):
            raise lacking("marriages by year, in a file with no ages or durations")
        marriages = files.take("marriages", ("year",))
    known = {*late, *(_filled_years(marriages, files.blank) if marriages else ())}
    run = list(takewhile(known.__contains__, needed))
    if len(run) < len(needed) and (len(run) < ends[0] or known & set(needed[len(run) :])):
        cause = f"the divorces of {year} need the marriages of {needed[len(run)]}. Give every year since."
        raise InputError(cause, "marriages")
    used = [end for end in ends if end <= len(run)]
    years = builder.axes[builder.axis("year_cohort", sorted(needed[: used[-1]]))]
    builder.axis("duration_observed", divorces.keys[0][: len(used)])
    if marriages and (own := [one for one in years if one not in late]):
        builder.add("marriages", _years(marriages, own), ["year_marriages"])
    _settle_tail(builder, groups.bounds[: len(used)], used[-1])


def _settle_tail(builder: RecipeBuilder, starts: Sequence[float], end: int) -> None:
    if end >= len(builder.axes["duration_all"]):
        return
    start = builder.number("fit_from") or 0
    fitted = [
        key for key, bound in zip(builder.axes["duration_observed"], starts, strict=True) if bound >= start
    ]
    if len(fitted) < 2:
        raise InputError(
            "the tail needs two closed groups of durations whose marriages are known. Add the marriages of "
            "earlier years, or lower --set fit_from.",
            "divorces",
        )
    builder.axis("duration_fitted", fitted)
    builder.note(
        tr(
            "From duration {end}, divorce follows a curve fitted to durations {fitted} to {fitted_2}. "
            "The divorces at those later durations are not used.",
            end=end,
            fitted=fitted[0],
            fitted_2=fitted[-1],
        )
    )


def _take_delays(builder: RecipeBuilder) -> Sequence[Key]:
    """Marriages by year of wedding and years of delay, if the files have them. Returns those years."""
    if not builder.files.has(REGISTERED):
        return ()
    series = builder.files.take(REGISTERED, delays.OVER)
    delays.add_delays(builder, REGISTERED, series)
    longest, years = series.keys[0][-1], series.keys[1]
    builder.note(
        tr(
            "The marriages of {years} to {years_2} include those yet to be registered, up to a delay "
            "of {longest}.",
            years=years[0],
            years_2=years[-1],
            longest=longest,
        )
    )
    return years


def _filled_years(series: LabelledArray, blank: bool = False) -> list[int]:
    years = [
        year
        for year, value in zip(series.keys[0], series.values, strict=True)
        if blank or not np.isnan(value)
    ]
    if period := [year for year in years if not isinstance(year, int)]:
        raise series.fault((), f"give single calendar years, not {period[0]}.")
    return [int(year) for year in years]


def _years(series: LabelledArray, years: Sequence[Key]) -> LabelledArray:
    at = [series.keys[0].index(year) for year in years]
    return replace(
        series, keys=(tuple(years),), values=series.values[at], origin=lambda i: series.origin((at[i[0]],))
    )


def _marriage_ages(builder: RecipeBuilder, series: LabelledArray) -> LabelledArray:
    """Without the ages of childhood, at which a table has nothing."""
    bounds = series.groups.bounds
    start = 0
    while start + 1 < len(bounds) and bounds[start + 1] <= YOUNGEST and not series.values[start] > 0:
        start += 1
    series = series.part(start, len(bounds))
    bounds = series.groups.bounds
    if bounds[0] > 0 or len(bounds) < 2 or bounds[1] <= YOUNGEST:
        return series
    builder.note(
        tr(
            "Marriages under age {bounds:g} are taken to be at {youngest} to {bounds_2:g}.",
            bounds=bounds[1],
            youngest=YOUNGEST,
            bounds_2=bounds[1] - 1,
        )
    )
    groups = AgeGroups((YOUNGEST, *bounds[1:]), series.groups.last_width)
    return replace(series, intervals=groups, keys=(groups.labels,))
