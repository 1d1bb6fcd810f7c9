"""The settings, and the inputs: first who is compared, then their life tables, then the deaths by cause."""

from __future__ import annotations

from seimei.engine.cause_deleted import METHODS
from seimei.errors import InputError, Remedy
from seimei.inputs.adjustments.open_group import LAST_AGE
from seimei.inputs.adjustments.pooled_years import POOL
from seimei.inputs.recipe_builder import RecipeBuilder
from seimei.model.settings import Setting
from seimei.templates.decomposition.inputs.causes import CAUSES, chosen_causes, take_causes
from seimei.templates.decomposition.inputs.life_tables import FORMS, GIVEN, take_life_tables
from seimei.templates.decomposition.inputs.sides import FROM, TO, Sides
from seimei.templates.shared.life_table import inputs as life_table
from seimei.text import tr

NEEDS = tr(
    "age, with lx and ex, or {needs}; for two years, sexes or areas. For causes, deaths by cause",
    needs=life_table.NEEDS,
)
DELETED_NAX = Setting("deleted_nax", tr("nax in the cause-deleted tables. Default graduated"), METHODS)
SETTINGS = (
    FROM,
    TO,
    CAUSES,
    DELETED_NAX,
    GIVEN,
    life_table.NAX,
    LAST_AGE,
    life_table.LAST_EX,
    life_table.SEX,
)


def take(builder: RecipeBuilder) -> None:
    sides = Sides.decide(builder, FORMS)
    causes = chosen_causes(sides)
    if len(sides.scopes) == 1 and not causes:
        cause = tr("the files hold one population and no causes of death, so there is nothing to decompose.")
        remedies = [Remedy(tr("Give two, told apart by a year, sex or area column, or add deaths by cause."))]
        if POOL.name in builder.settings:
            periods = FROM.option("FIRST-LAST"), TO.option("FIRST-LAST")
            remedies.append(Remedy(tr("Or name two periods, each of which is added up."), *periods))
        raise InputError(cause, remedies=remedies)
    take_life_tables(sides, with_causes=bool(causes))
    if causes:
        take_causes(sides, causes)
