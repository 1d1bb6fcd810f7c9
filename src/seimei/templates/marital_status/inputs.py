"""The settings, the form of the input, and the sexes that it has."""

from __future__ import annotations

from seimei.engine.arrays import RADIX
from seimei.errors import InputError, Option, Remedy
from seimei.inputs.count_reader import CountReader
from seimei.inputs.recipe_builder import RecipeBuilder
from seimei.templates.shared.life_table.inputs import GIVEN, RADIX_SETTING
from seimei.templates.shared.status_mortality import inputs as mortality
from seimei.templates.shared.status_mortality.facts import SEXES, table_scope
from seimei.templates.shared.statuses import STATUSES
from seimei.text import tr

SETTINGS = (GIVEN._replace(words=tuple(mortality.FORMS)), *mortality.SETTINGS, RADIX_SETTING)


def take(builder: RecipeBuilder) -> None:
    form = builder.choose(mortality.FORMS)
    column = mortality.FORMS[form][0]
    sexes = [
        sex
        for sex in SEXES
        if builder.files.blank or any(builder.has(column, table_scope(sex, status)) for status in STATUSES)
    ]
    if not sexes:
        cause = tr(
            "it must be by sex (male, female) and by status ({statuses}).", statuses=", ".join(STATUSES)
        )
        remedy = Remedy(tr("Add those columns, or name them."), Option("--column", "status", "HEADING"))
        raise InputError(cause, column, remedies=[remedy])
    if form == "counts":
        mortality.take_counts(CountReader(builder, "deaths"), sexes, STATUSES)
    else:
        mortality.take_qx(builder, sexes, STATUSES)
    builder.add_setting("radix", RADIX)
