"""What every subject does: find the series that stand side by side, and read their columns by year."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np

from seimei.engine.intervals import OPEN
from seimei.errors import InputError, Option, Remedy
from seimei.inputs.counts import add_counts
from seimei.inputs.labelled_array import LabelledArray
from seimei.inputs.recipe_builder import RecipeBuilder
from seimei.model.axes import Key
from seimei.model.scope import Scope
from seimei.templates.tempo.facts import ScopeFacts, rates_before, scopes_of
from seimei.text import Text, joined, tr

BY_AGE_AND_YEAR = ("age", "year")
_SEXES = ("female", "male")
_MOST_SCENARIOS = 8


def take_scopes(builder: RecipeBuilder, column: str) -> list[Scope]:
    """Each scenario, if the files name several; or both sexes, if they have both."""
    scenarios = builder.files.distinct("scenario", column)
    if len(scenarios) > _MOST_SCENARIOS:
        remedy = Remedy(tr("Choose one."), Option("--where", "scenario", scenarios[0], scenarios))
        cause = tr("a workbook holds up to {count} scenarios.", count=_MOST_SCENARIOS)
        raise InputError(cause, column, remedies=[remedy])
    if len(scenarios) > 1:
        builder.axis("scenario", scenarios)
    elif set(_SEXES) <= set(builder.files.distinct("sex", column)):
        builder.axis("sex", _SEXES)
    return scopes_of(builder)


def years_of(array: LabelledArray, *, consecutive: bool = False) -> Sequence[Key]:
    """The years that a column brings to the table. Each must be a single year."""
    years = array.years.counted if array.years else array.keys[-1]
    if not years:
        raise InputError(tr("give the years, as in 2000..2024."), "--years")
    if periods := [year for year in years if not isinstance(year, int)]:
        cause = tr("{year} is a period. Give one year for it, such as its middle.", year=periods[0])
        raise InputError(cause, array.column)
    for year, after in pairwise(years if consecutive else ()):
        if int(after) - int(year) != 1:
            cause = tr("{after} follows {year}, but a cohort is followed through every year.")
            raise InputError(cause.format(after=after, year=year), array.column)
    return years


def require_single_ages(array: LabelledArray) -> None:
    groups = array.groups
    widths = [*np.diff(groups.bounds), 1 if groups.last_width in (None, OPEN) else groups.last_width]
    if wide := [i for i, width in enumerate(widths) if width != 1]:
        cause = tr("a cohort moves one age a year, so single ages are needed.")
        raise array.fault((wide[0],), cause, Remedy(tr("The function AGE_SPLIT splits groups of counts.")))


def _age_axis(builder: RecipeBuilder, name: str, labels: Sequence[Key]) -> str:
    """Each scope has the ages that its own data allow. The first such axis is plain `age`."""
    return builder.axis_like(f"age_{name}" if "age" in builder.axes else "age", labels)


def add_rates(builder: RecipeBuilder, scope: Scope, array: LabelledArray) -> None:
    """Add a column by age and year that is not a count. All scopes share their years."""
    name, year = scope.name(array.column), builder.axis("year", years_of(array))
    builder.add(name, array, [_age_axis(builder, name, array.keys[0]), year])


def add_yearly_counts(
    builder: RecipeBuilder, scope: Scope, counts: Mapping[str, LabelledArray], labels: Sequence[Key]
) -> None:
    """Add columns of counts, by their names as inputs, to be brought onto the ages `labels`."""
    first_name, first = next(iter(counts.items()))
    builder.axis("year", years_of(first))
    axis = _age_axis(builder, scope.name(first_name), labels)
    if first.keys[0] != tuple(labels):
        builder.record(ScopeFacts(ages=axis), scope)
    for name, array in counts.items():
        builder.axis("year", years_of(array))
        add_counts(builder, scope.name(name), array, axis, unknown_as=scope.name(f"{name}_unknown"))


def note_for(builder: RecipeBuilder, scope: Scope, note: Text) -> None:
    builder.note(joined(scope.label, note, between=": "))


def note_early_years(builder: RecipeBuilder, scope: Scope, span: int, measures: Text) -> None:
    """Say what becomes of the first `span` years, whose oldest cohorts began before the data."""
    first = int(builder.axes["year"][0])
    if rates_before(builder) == "constant":
        builder.note(tr("Assumption: every year before {first} had the rates of {first}.", first=first))
        return
    note = tr(
        "{measures} are #N/A before {known}, since they need cohorts older than the data. The setting "
        "before=constant assumes the rates of {first} for all earlier years."
    )
    note_for(builder, scope, note.format(measures=measures, known=first + span, first=first))
