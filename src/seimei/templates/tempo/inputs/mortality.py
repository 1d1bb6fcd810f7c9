"""Mortality by age and year, in whichever form the files have it, and where its table ends."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from seimei.engine.intervals import OPEN
from seimei.engine.tempo import HUMAN_SPAN, dies_out
from seimei.inputs.adjustments.open_group import LAST_AGE, OpenGroup
from seimei.inputs.count_reader import CountReader
from seimei.inputs.labelled_array import LabelledArray
from seimei.inputs.recipe_builder import RecipeBuilder
from seimei.model.scope import Scope
from seimei.templates.tempo.facts import ScopeFacts, TempoFacts, conversion_of
from seimei.templates.tempo.inputs import series
from seimei.text import tr

# From this age so few are left that a year's rate may be 0 or above 1, and About says how many are.
_ERRATIC_FROM = 80
_CONVERSIONS = {
    "constant": tr(
        "Rates became probabilities by q = 1 − exp(−m), a constant hazard within each age, age 0 included."
    ),
    "half": tr(
        "Rates became probabilities by q = m / (1 + m/2), deaths spread evenly over each age, age 0 included."
    ),
}


def take_mortality(builder: RecipeBuilder, facts: TempoFacts) -> None:
    form = facts.given
    for scope in series.take_scopes(builder, facts.input_names[0]):
        columns = _read(builder, scope, form)
        if _ends_by_itself(builder, columns[0]):
            series.add_rates(builder, scope, columns[0])
            oldest = len(columns[0].groups) - 1
        else:
            oldest = _close(builder, scope, columns)
            kept = {array.column: array.part(0, oldest) for array in columns}
            if form == "counts":
                series.add_yearly_counts(builder, scope, kept, kept["deaths"].keys[0])
            else:
                series.add_rates(builder, scope, kept[form])
        if form in ("mx", "counts"):
            builder.note(_CONVERSIONS[conversion_of(builder)])
        measures = tr("M1, M3 and T3") if form == "cohort_dx" else tr("M1, M2 and T2")
        series.note_early_years(builder, scope, oldest, measures)


def _read(builder: RecipeBuilder, scope: Scope, form: str) -> list[LabelledArray]:
    if form == "counts":
        reader = CountReader(builder, "deaths", scope, years_apart=True)
        columns = [reader.events("deaths"), reader.people("population")]
    else:
        columns = [builder.read(form, scope, series.BY_AGE_AND_YEAR)]
    for array in columns:
        builder.axis("year", series.years_of(array, consecutive=True))
        if array.groups.bounds[0] or len(array.groups) < 2:
            cause = tr("a cohort is followed for life, so the ages must run from 0 to the oldest.")
            raise array.fault((0,), cause)
        series.require_single_ages(array)
    return columns


def _ends_by_itself(builder: RecipeBuilder, array: LabelledArray) -> bool:
    """Whether every cohort dies out as given. Closing such a table would hide that T3 falls short of 1."""
    if array.column != "qx" or LAST_AGE.name in builder.settings or array.groups.last_width == OPEN:
        return array.column == "cohort_dx"
    return len(array.groups) < HUMAN_SPAN if builder.files.blank else dies_out(array.values.T)


def _close(builder: RecipeBuilder, scope: Scope, columns: Sequence[LabelledArray]) -> int:
    """Decide and note the age that gets q = 1."""
    age, year_lacking = OpenGroup(builder).for_cohorts(columns)
    builder.record(ScopeFacts(closed=True), scope)
    closed = tr(
        "The table is closed at age {age}. All who reach it die within the year (q = 1), and "
        "no data from that age on are used."
    )
    series.note_for(builder, scope, closed.format(age=age))
    if year_lacking:
        why = tr("{age} is the first age at which some year has no rate ({year}).")
        series.note_for(builder, scope, why.format(age=age, year=year_lacking))
    rates, *population = (
        array.values[_ERRATIC_FROM:age, np.isin(array.keys[-1], builder.axes["year"])] for array in columns
    )
    rates = rates / population[0] if population else rates
    if len(erratic := np.argwhere((rates == 0) | (rates > 1))):
        note = tr("{count} rates from age {age} are 0 or above 1. They are used as they are, unsmoothed.")
        series.note_for(builder, scope, note.format(count=len(erratic), age=_ERRATIC_FROM + erratic[0][0]))
    return age
