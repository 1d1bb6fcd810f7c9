"""The prevalence of a condition and the size of its survey, beside a life table."""

from __future__ import annotations

from seimei.engine import confidence
from seimei.errors import InputError, Remedy
from seimei.inputs.count_reader import CountReader
from seimei.inputs.counts import add_counts
from seimei.inputs.labelled_array import LabelledArray
from seimei.inputs.recipe_builder import RecipeBuilder
from seimei.model.settings import Setting
from seimei.templates.shared.confidence import LEVEL
from seimei.templates.shared.life_table.facts import LifeTableFacts
from seimei.templates.shared.weighted import inputs as weighted
from seimei.text import tr

NEEDS = tr("age; prevalence; and {needs}. For standard errors, sample_size", needs=weighted.NEEDS)
VARIANCE = Setting(
    "variance",
    tr("total adds the life table's variance, and needs deaths. Default prevalence"),
    ("prevalence", "total"),
)
SETTINGS = (VARIANCE, LEVEL, *weighted.SETTINGS)
KINDS = {
    **weighted.KINDS,
    "population": tr("Mortality"),
    **dict.fromkeys(("prevalence", "sample_size"), tr("Prevalence")),
}


def take(builder: RecipeBuilder) -> None:
    weighted.settle_period(builder)
    prevalence = weighted.to_the_end(builder, builder.read("prevalence"))
    prevalence = weighted.within_table(builder, prevalence, weighted.take_table(builder))
    weighted.settle_groups(builder, prevalence.groups.bounds)
    builder.add("prevalence", prevalence, [builder.axis_like("age", prevalence.keys[0])])
    if builder.files.blank or builder.has("sample_size"):
        _take_for_standard_errors(builder, prevalence)
    else:
        cause = tr("it serves the standard errors, which need a sample_size column.")
        builder.refuse_settings([VARIANCE.name, LEVEL.name], cause)


def _take_for_standard_errors(builder: RecipeBuilder, prevalence: LabelledArray) -> None:
    first_age = prevalence.groups.bounds[0]
    surveyed = _fitting(builder, builder.read("sample_size"), prevalence)
    surveyed = surveyed.part(surveyed.groups.bounds.index(first_age), len(surveyed.groups))
    if len(surveyed.groups) > len(prevalence.groups):
        remedy = Remedy(tr("Give one size for each group of prevalence."))
        raise InputError(tr("it has more age groups than prevalence."), surveyed.column, remedies=[remedy])
    ages = builder.axis_like("age", prevalence.keys[0])
    builder.add("sample_size", surveyed, [ages])
    builder.add_setting(LEVEL.name, confidence.LEVEL)
    if builder.settings.get(VARIANCE.name) == "total" and not LifeTableFacts.of(builder).from_counts:
        deaths = _fitting(builder, CountReader(builder, "deaths").events("deaths"), prevalence)
        add_counts(builder, "deaths", deaths.between(first_age), ages)


def _fitting(builder: RecipeBuilder, counts: LabelledArray, prevalence: LabelledArray) -> LabelledArray:
    """The counts with their last group open. They are refused unless they make up the prevalence's groups."""
    if odd := [bound for bound in prevalence.groups.bounds if bound not in counts.groups.bounds]:
        cause = tr("it has no group that starts at {age:g}, as prevalence has.", age=odd[0])
        raise InputError(cause, counts.column)
    return weighted.to_the_end(builder, counts)
