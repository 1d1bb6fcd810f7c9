"""The notes and warnings that need every input of a workbook: what was assumed, and what does not match."""

from __future__ import annotations

import datetime
from collections.abc import Sequence

from seimei.column_names import column_word
from seimei.engine.intervals import OPEN
from seimei.errors import Option, Remedy
from seimei.inputs.adjustments.mid_year import JULY, MONTH, MidYear
from seimei.inputs.adjustments.open_group import CENTENARIANS, LAST_AGE
from seimei.inputs.adjustments.pooled_years import period_key
from seimei.inputs.labelled_array import LabelledArray
from seimei.inputs.recipe_builder import RecipeBuilder
from seimei.labels.areas import Area, are_different_areas
from seimei.labels.years import year_or_none
from seimei.text import SENTENCE_GAP, joined, tr

# Their rates divide by the population of the same years.
_EVENTS = ("deaths", "births")
_WHOM = {
    "japanese": tr("Japanese nationals"),
    "foreign": tr("foreign nationals"),
    "all": tr("people of all nationalities"),
}
_HALF_A_MONTH = datetime.timedelta(days=16)


def review(builder: RecipeBuilder) -> None:
    arrays = list(builder.arrays.values())
    _note_open_groups(builder, arrays)
    _note_death_rates(builder, arrays)
    populations = [array for array in arrays if array.column == "population"]
    for events in (array for array in arrays if array.column in _EVENTS):
        _compare_years(builder, events, populations)
        _compare_nationalities(builder, events, populations)
    for column in _EVENTS:
        _compare_areas(builder, [array for array in arrays if array.column == column], populations)
    for people in populations:
        _compare_month(builder, people)


def _note_open_groups(builder: RecipeBuilder, arrays: Sequence[LabelledArray]) -> None:
    """Unless a setting or another column says that the group is open, or next to nobody reaches it."""
    ending_open = [array for array in arrays if array.intervals and array.groups.last_width == OPEN]
    stated = {array.groups.bounds[-1] for array in ending_open if not array.is_assumed_open}
    assumed = {array.groups.bounds[-1] for array in ending_open} - stated
    for age in sorted(assumed):
        if age < CENTENARIANS and builder.settings.get(LAST_AGE.name) != f"{age:g}":
            builder.note(tr("The last age, {age:g}, is taken to mean {age:g} and over.", age=age))


def _note_death_rates(builder: RecipeBuilder, arrays: Sequence[LabelledArray]) -> None:
    for heading in (array.coverage.read_as_mx for array in arrays if array.coverage.read_as_mx):
        note = tr("The column {heading} is taken as the central death rate m.", heading=heading)
        advice = Remedy(tr("If it is the probability of dying q, say so."), Option("--column", "qx", heading))
        builder.note(joined(note, advice.text, between=SENTENCE_GAP))


def _years(array: LabelledArray) -> list[int]:
    """Every year for which its figures go into the table."""
    if array.years and array.coverage.years:
        return list(array.years.counted)
    spans = [str(span) for span in map(year_or_none, array.coverage.years) if span]
    return sorted({year for span in spans for year in range(int(span[:4]), int(span[-4:]) + 1)})


def _compare_years(
    builder: RecipeBuilder, events: LabelledArray, populations: Sequence[LabelledArray]
) -> None:
    """A count on the first day after the events' years still borders on them."""
    years, dated = _years(events), [people for people in populations if _years(people)]
    if not (years and dated):
        return
    year_end = datetime.date(years[-1] + 1, 1, 1)
    fitting = [one for one in dated if set(years) & set(_years(one)) or year_end in one.coverage.dates]
    if not fitting:
        dates = dated[0].coverage.dates
        warning = tr(
            "The {column} are for {period}, but the population is for {when}. Give the population of the "
            "same time, or the rates will be off by its change in between."
        )
        when = dates[0].isoformat() if len(dates) == 1 else period_key(_years(dated[0]))
        builder.warn(warning.format(column=column_word(events.column), period=period_key(years), when=when))
    elif MONTH.name not in builder.settings:
        for date in fitting[0].coverage.dates:
            if abs(date - datetime.date(date.year, JULY, 1)) > _HALF_A_MONTH:
                note = tr("The population of {date} is used as it is, and is not moved to mid-year.")
                builder.note(note.format(date=date.isoformat()))


def _compare_nationalities(
    builder: RecipeBuilder, events: LabelledArray, populations: Sequence[LabelledArray]
) -> None:
    own, others = events.coverage.nationality, [people.coverage.nationality for people in populations]
    if own and others and own not in others and (other := others[0]):
        warning = tr(
            "The {column} are those of {own}, but the population is of {other}. Give both for the same "
            "people."
        )
        builder.warn(warning.format(column=column_word(events.column), own=_WHOM[own], other=_WHOM[other]))


def _compare_areas(
    builder: RecipeBuilder, events: Sequence[LabelledArray], populations: Sequence[LabelledArray]
) -> None:
    """Each area of the events needs a population, and the reverse. There are several beside a reference."""
    ours, theirs = (
        [area for array in each for area in array.coverage.areas] for each in (events, populations)
    )
    odd_events, odd_people = _unmatched(ours, theirs), _unmatched(theirs, ours)
    if ours and theirs and (odd_events or odd_people):
        pair = (odd_events or ours)[0], (odd_people or theirs)[0]
        telling = _telling_keys(*pair)
        # Two towns may share a name, and then only their codes or prefectures tell them apart.
        keys = ["area"] if "area" in telling else [*telling, "area"]
        own, other = (" ".join(str(area[key]) for key in keys if key in area) for area in pair)
        warning = tr(
            "The {column} are for {own}, but the population is for {other}. Give both for the same area."
        )
        builder.warn(warning.format(column=column_word(events[0].column), own=own, other=other))


def _unmatched(areas: Sequence[Area], others: Sequence[Area]) -> list[Area]:
    return [area for area in areas if all(_telling_keys(area, other) for other in others)]


def _telling_keys(one: Area, other: Area) -> list[str]:
    """The keys under which two areas' labels show that they are not the same."""
    return [key for key in one if key in other and are_different_areas(key, one[key], other[key])]


def _compare_month(builder: RecipeBuilder, people: LabelledArray) -> None:
    if month := MidYear.month(builder):
        for date in people.coverage.dates:
            if abs(date - datetime.date(date.year, int(month), 1)) > _HALF_A_MONTH:
                warning = tr("population_month is {month:g}, but the file says that the count is of {date}.")
                builder.warn(warning.format(month=month, date=date.isoformat()))
                return
