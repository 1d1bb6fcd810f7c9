"""The prevalence of a condition and the size of its survey, beside a life table."""

from __future__ import annotations

from seimei.engine.confidence import LEVEL
from seimei.errors import InputError
from seimei.inputs.labelled_array import LabelledArray
from seimei.inputs.recipe_builder import RecipeBuilder
from seimei.model.settings import Setting
from seimei.templates.shared import limits, weighted_intake
from seimei.templates.shared.counts import add_counts
from seimei.templates.shared.weighted_intake import settle_groups, take_life_table, to_the_end, within_table
from seimei.text import tr

NEEDS = tr("age; prevalence; and {needs}. For standard errors, sample_size", needs=weighted_intake.NEEDS)
SETTINGS = (
    Setting(
        "variance",
        tr("total adds the life table's variance, and needs deaths. Default prevalence"),
        ("prevalence", "total"),
    ),
    limits.LEVEL,
    *weighted_intake.SETTINGS,
)
KINDS = {
    **weighted_intake.KINDS,
    "population": weighted_intake.KINDS["deaths"],
    **dict.fromkeys(("prevalence", "sample_size"), tr("Prevalence")),
}


def take(builder: RecipeBuilder) -> None:
    files = builder.files
    prevalence = to_the_end(files.take("prevalence"))
    prevalence = within_table(builder, prevalence, take_life_table(builder))
    settle_groups(builder, prevalence.groups.bounds)
    axis = builder.axis_like("age", prevalence.keys[0])
    builder.add("prevalence", prevalence, [axis])
    if not (files.blank or files.has("sample_size")):
        if unused := [name for name in ("variance", "level") if name in builder.settings]:
            raise InputError(
                "it serves the standard errors, which need a sample_size column.", f"--set {unused[0]}"
            )
        return
    surveyed = _covering(files.take("sample_size"), prevalence)
    if len(surveyed.groups) > len(prevalence.groups):
        raise InputError("it has more age groups than prevalence. Give one size for each.", "sample_size")
    builder.add("sample_size", surveyed, [axis])
    builder.add_setting("level", LEVEL)
    if builder.settings.get("variance") == "total" and builder.facts["given"] != "counts":
        deaths = files.take("deaths")
        covering = _covering(deaths, prevalence)
        add_counts(builder, "deaths", covering if deaths.unknown is None else deaths.opened(), axis)


def _covering(counts: LabelledArray, prevalence: LabelledArray) -> LabelledArray:
    """The counts from the prevalence's first age on, in groups that make up each of its own."""
    bounds = counts.groups.bounds
    if odd := [bound for bound in prevalence.groups.bounds if bound not in bounds]:
        raise InputError(f"it has no group that starts at {odd[0]:g}, as prevalence has.", counts.column)
    return to_the_end(counts).part(bounds.index(prevalence.groups.bounds[0]), len(bounds))
