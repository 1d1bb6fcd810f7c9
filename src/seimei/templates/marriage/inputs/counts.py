"""The counts behind the risks: divorces, marriages by year and by age, and the mortality of the married."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile

import numpy as np

from seimei.engine import divorce
from seimei.engine.age_split import SPAN
from seimei.engine.intervals import OPEN
from seimei.errors import InputError, Option, Remedy
from seimei.inputs.adjustments.common_ages import CommonAges
from seimei.inputs.adjustments.mid_year import MONTH
from seimei.inputs.adjustments.pooled_years import POOL, PooledYears, period_key
from seimei.inputs.count_reader import CountReader
from seimei.inputs.counts import add_counts
from seimei.inputs.labelled_array import LabelledArray
from seimei.inputs.recipe_builder import RecipeBuilder
from seimei.inputs.source_tables import BlankTables, SourceTables
from seimei.labels.ages import AgeGroups
from seimei.model.axes import Key
from seimei.templates.marriage.facts import FIT_FROM, LAST_DURATION, MARRIED, REGISTERED
from seimei.templates.marriage.inputs.risks import year_set
from seimei.templates.shared.late_registration import BY_DELAY_AND_YEAR, add_registrations
from seimei.templates.shared.status_mortality import inputs as mortality
from seimei.templates.shared.status_mortality.facts import FIRST_AGE, SEXES
from seimei.templates.shared.status_mortality.inputs import YOUNGEST
from seimei.text import tr

Period = tuple[int, ...]
"""The year of the divorces, or the years that are pooled."""
_BY_AGE = {"all": ("marriages",), "by_order": ("first_marriages", "remarriages")}
# An empty template has the groups of Japan's vital statistics.
_BLANK_DURATIONS = AgeGroups(tuple(map(float, range(21))), OPEN)
_BLANK_MARRIAGE_AGES = AgeGroups(tuple(map(float, range(YOUNGEST, 85, SPAN))), OPEN)
_BLANK_AGES = AgeGroups(tuple(map(float, range(FIRST_AGE, 100))), 1)


def with_key(files: SourceTables, key: str, without: Sequence[str] = ()) -> SourceTables:
    """The files that have this key and none of the others. `marriages` by year is not `marriages` by age."""
    return files.only(
        [rows for rows in files.tables if key in rows.keys and rows.keys.keys().isdisjoint(without)]
    )


def years_of_divorces(builder: RecipeBuilder) -> Period:
    files = with_key(builder.files, "duration")
    if not (files.blank or files.has("divorces")):
        raise builder.files.lacking(tr("divorces by duration"))
    years = [] if files.blank else files.distinct("year", "divorces")
    named = year_set(builder, "year") if "year" in builder.settings else ""
    if not years and POOL.name in builder.settings and not files.blank:
        raise InputError(tr("{setting} needs a year column.", setting=POOL.flag), "divorces")
    if not (years or named):
        remedy = Remedy(tr("Name the year."), Option("--set", "year", "YEAR"))
        raise InputError(
            tr("their year decides which marriages they belong to."), "divorces", remedies=[remedy]
        )
    if named in years or not years:
        years = [named]
    if periods := [year for year in years if not isinstance(year, int)]:
        raise InputError(
            tr("they must be those of one calendar year, not of {period}.", period=periods[0]), "divorces"
        )
    return PooledYears.period(builder, "divorces", sorted(map(int, years)), named)


def take_counts(builder: RecipeBuilder, period: Period) -> None:
    length = int(max(builder.number(LAST_DURATION.name) or 0, divorce.LAST_DURATION)) + 1
    builder.axis("duration_all", tuple(map(str, range(length + -length % SPAN))))
    by_duration = _narrowed(builder, "duration", period, _BLANK_DURATIONS)
    divorces = _reader(by_duration, "divorces", period).events("divorces", over=("duration",))
    _take_divorces(builder, divorces.settled(open_last=True), period)
    for sex in SEXES:
        _take_marriages_by_age(_narrowed(builder, "age", period, _BLANK_MARRIAGE_AGES), sex, period)
    _take_mortality(_narrowed(builder, "age", period, _BLANK_AGES), period)


def _narrowed(builder: RecipeBuilder, key: str, period: Period, blank: AgeGroups) -> RecipeBuilder:
    """With only the files that have `key`. For one year, each file that has that year is cut down to it."""
    if builder.files.blank:
        return replace(builder, files=BlankTables(blank, ()))
    files = with_key(builder.files, key)
    if len(period) > 1:
        return replace(builder, files=files)
    # Moving a population to mid-year needs another year's count beside it.
    is_moved = MONTH.name in builder.settings
    kept = [
        rows if is_moved and "population" in rows.values else rows.matching({}, {"year": period}) or rows
        for rows in files.tables
    ]
    return replace(builder, files=files.only(kept))


def _reader(builder: RecipeBuilder, column: str, period: Period) -> CountReader:
    """Pooled counts are all of the same years. For one year, another year's will do, and About says so."""
    years = builder.files.distinct("year", column)
    if len(period) == len(years) == 1 and isinstance(years[0], int):
        period = (years[0],)
    return CountReader(builder, column, period=period)


def _take_divorces(builder: RecipeBuilder, divorces: LabelledArray, period: Period) -> None:
    """With the marriages of as many years as the closed groups of durations can use."""
    groups, longest = divorces.groups, len(builder.axes["duration_all"])
    if groups.bounds[0] != 0:
        raise divorces.fault((0,), tr("the durations must start at 0."))
    add_counts(builder, "divorces", divorces, builder.axis("duration_divorces", divorces.keys[0]))
    ends = [int(end) for end in groups.edges[1:] if end <= longest] or [1]
    covered = _take_cohorts(builder, period, ends)
    builder.axis("duration_observed", divorces.keys[0][: len(covered)])
    if covered[-1] < longest:
        _choose_fitted_durations(builder, groups.bounds[: len(covered)], covered[-1])


def _take_cohorts(builder: RecipeBuilder, period: Period, ends: Sequence[int]) -> list[int]:
    """Add the marriages by year. `ends` are where the groups of durations end; returns those that they cover.

    A group is covered if every year of divorces has all the marriages that its durations go back to.
    """
    span = period[-1] - period[0]
    needed = range(period[-1], period[0] - ends[-1], -1)
    files = with_key(builder.files, "year", without=("age", "duration"))
    if files.blank:
        files = BlankTables(_BLANK_DURATIONS, sorted(needed))
    estimated = _take_registrations(builder)
    marriages = files.take("marriages", ("year",)) if files.blank or files.has("marriages") else None
    if not (marriages or estimated):
        raise builder.files.lacking(tr("marriages by year, in a file with no ages or durations"))
    known = {*estimated, *(_filled_years(marriages, blank=files.blank) if marriages else ())}
    unbroken = len(list(takewhile(known.__contains__, needed)))
    covered = [end for end in ends if end + span <= unbroken]
    if not covered or known & set(needed[unbroken:]):
        cause = tr("the divorces of {period} need the marriages of {year}. Give every year since.")
        raise InputError(cause.format(period=period_key(period), year=needed[unbroken]), "marriages")
    years = sorted(needed[: covered[-1] + span])
    builder.axis("year_cohort", years)
    if marriages and (as_given := [year for year in years if year not in estimated]):
        builder.add("marriages", _only_years(marriages, as_given), ["year_marriages"])
    return covered


def _choose_fitted_durations(builder: RecipeBuilder, starts: Sequence[float], end: int) -> None:
    """The observed groups, which begin at `starts`, to which the curve for durations from `end` is fitted."""
    first, observed = builder.number(FIT_FROM.name) or 0, builder.axes["duration_observed"]
    fitted = [key for key, start in zip(observed, starts, strict=True) if start >= first]
    if len(fitted) < 2:
        cause = tr("the tail needs two closed groups of durations with known marriages. Add earlier years.")
        remedy = Remedy(tr("Or start the fit at a shorter duration."), FIT_FROM.option("DURATION"))
        raise InputError(cause, "divorces", remedies=[remedy])
    builder.axis("duration_fitted", fitted)
    note = tr(
        "From duration {end}, divorce follows a curve fitted to durations {first} to {last}. "
        "The divorces at those later durations are not used."
    )
    builder.note(note.format(end=end, first=fitted[0], last=fitted[-1]))


def _take_registrations(builder: RecipeBuilder) -> Sequence[Key]:
    """Marriages by year of wedding and years of delay, if the files have them. Returns those years."""
    if not builder.has(REGISTERED):
        return ()
    registered = builder.read(REGISTERED, over=BY_DELAY_AND_YEAR)
    add_registrations(builder, REGISTERED, registered)
    delays, years = registered.keys
    note = tr(
        "The marriages of {first} to {last} include those yet to be registered, up to a delay of {delay}."
    )
    builder.note(note.format(first=years[0], last=years[-1], delay=delays[-1]))
    return years


def _filled_years(marriages: LabelledArray, *, blank: bool) -> list[Key]:
    by_year = zip(marriages.keys[0], marriages.values, strict=True)
    years = [year for year, count in by_year if blank or not np.isnan(count)]
    if periods := [year for year in years if not isinstance(year, int)]:
        raise marriages.fault((), tr("{period} is not a single year.", period=periods[0]))
    return years


def _only_years(marriages: LabelledArray, years: Sequence[Key]) -> LabelledArray:
    positions = [marriages.keys[0].index(year) for year in years]
    return replace(
        marriages,
        keys=(tuple(years),),
        values=marriages.values[positions],
        origin=lambda index: marriages.origin((positions[index[0]],)),
    )


def _take_marriages_by_age(builder: RecipeBuilder, sex: str, period: Period) -> None:
    files, where = builder.files, {"sex": sex}
    if not (files.blank or any(files.has(columns[0], where) for columns in _BY_AGE.values())):
        raise files.lacking(tr("marriages by sex and age"), where)
    columns = _BY_AGE[files.choose(_BY_AGE, None, where)]
    reader = _reader(builder, columns[0], period)
    found = {
        f"{column}_{sex}": _from_youngest(builder, reader.events(column, where).settled(open_last=False))
        for column in columns
    }
    groups = CommonAges.of({name: counts.groups for name, counts in found.items()})
    axis = builder.axis(f"age_married_{sex}", groups.labels)
    for name, counts in found.items():
        if (counts.groups.edges[0], counts.groups.edges[-1]) != (groups.edges[0], groups.edges[-1]):
            raise counts.fault((), tr("first marriages and remarriages must start and end at the same ages."))
        add_counts(builder, name, counts, axis)


def _from_youngest(builder: RecipeBuilder, marriages: LabelledArray) -> LabelledArray:
    """Without the ages of childhood, at which nobody marries. "19 and under" becomes 15-19."""
    bounds, start = marriages.groups.bounds, 0
    while (
        start + 1 < len(bounds) and bounds[start + 1] <= YOUNGEST and not (marriages.values[start] > 0).any()
    ):
        start += 1
    marriages = marriages.part(start, len(bounds))
    bounds = marriages.groups.bounds
    if bounds[0] > 0 or len(bounds) < 2 or bounds[1] <= YOUNGEST:
        return marriages
    note = tr("Marriages under age {age:g} are taken to be at {first} to {last:g}.")
    builder.note(note.format(age=bounds[1], first=YOUNGEST, last=bounds[1] - 1))
    return marriages.relabelled(AgeGroups((YOUNGEST, *bounds[1:]), marriages.groups.last_width))


def _take_mortality(builder: RecipeBuilder, period: Period) -> None:
    files = builder.files
    if files.has("deaths", {"status": "married"}):
        mortality.take_counts(_reader(builder, "deaths", period), SEXES, MARRIED)
    elif files.blank or files.has("qx"):
        cause = tr("it moves the population, but the mortality of the married is given as qx.")
        builder.refuse_settings([MONTH.name], cause)
        mortality.take_qx(builder, SEXES, MARRIED, status_optional=True)
    else:
        raise files.lacking(tr("the mortality of the married: deaths and population by status, or qx by sex"))
