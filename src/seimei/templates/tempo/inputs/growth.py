"""The population by age and year, in groups of one width."""

from __future__ import annotations

import numpy as np

from seimei.engine.intervals import OPEN
from seimei.errors import InputError
from seimei.inputs.adjustments.open_group import OpenGroup
from seimei.inputs.count_reader import CountReader
from seimei.inputs.recipe_builder import RecipeBuilder
from seimei.labels.ages import AgeGroups
from seimei.templates.tempo.facts import TempoFacts
from seimei.templates.tempo.inputs import series
from seimei.text import tr


def take_growth(builder: RecipeBuilder, facts: TempoFacts) -> None:
    top = OpenGroup(builder)
    for scope in series.take_scopes(builder, "population"):
        population = CountReader(builder, "population", scope, years_apart=True).people("population")
        years = series.years_of(population)
        population = top.in_every_year(population.settled(open_last=False))
        groups = top.as_set(population.groups)
        if top.last_age is not None and population.groups.last_width != OPEN:
            groups = AgeGroups.from_edges(groups.bounds)  # The oldest are missing, so no group can be open.
        widths = np.diff(groups.edges)
        if len(years) < 2 or np.count_nonzero(widths != OPEN) < 2:
            cause = tr("growth needs two years or more, and two closed age groups or more.")
            raise InputError(cause, "population")
        if odd := [i for i, width in enumerate(widths) if width not in (widths[0], OPEN)]:
            cause = tr(
                "this group is not {width:g} wide, as the first is. A cohort must move one group a step."
            )
            raise population.fault((odd[0],), cause.format(width=widths[0]))
        series.add_yearly_counts(builder, scope, {"population": population}, groups.labels)
