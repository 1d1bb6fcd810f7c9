"""The settings, and the inputs that each method takes."""

from __future__ import annotations

from seimei.engine import confidence
from seimei.errors import Remedy
from seimei.inputs.recipe_builder import RecipeBuilder
from seimei.model.settings import Setting
from seimei.templates.shared.confidence import LEVEL
from seimei.templates.shared.life_table import inputs as life_table
from seimei.templates.shared.life_table.facts import LifeTableFacts
from seimei.templates.shared.skeleton_table import SEPARATION
from seimei.text import tr

METHOD = Setting("method", tr("The method. Default standard"), ("standard", "skeleton"))
SETTINGS = (METHOD, *life_table.SETTINGS, life_table.SEX, *life_table.INFANTS, SEPARATION, LEVEL)


def take(builder: RecipeBuilder) -> None:
    if builder.settings.get(METHOD.name) == "skeleton":
        _take_for_skeleton(builder)
    else:
        remedy = Remedy(tr("Choose that method."), METHOD.option("skeleton"))
        builder.refuse_settings([SEPARATION.name], tr("it belongs to the skeleton method."), remedy)
        life_table.take_life_table(builder)
    if LifeTableFacts.of(builder).from_counts:
        builder.add_setting(LEVEL.name, confidence.LEVEL)
    else:
        builder.refuse_settings([LEVEL.name], tr("confidence limits need deaths and population."))


def _take_for_skeleton(builder: RecipeBuilder) -> None:
    unused = ["nax", "last_ex", "q0", "a0"]
    if builder.settings.get("given") != "counts":
        unused.append("given")
    builder.refuse_settings(unused, tr("the skeleton method takes only deaths, population and separation."))
    life_table.DEATH_COUNTS.take(builder)
    life_table.record_life_table(builder, "counts")
    if SEPARATION.name in builder.settings:
        builder.add_setting(SEPARATION.name)
