"""The settings, and the inputs that each method takes."""

from __future__ import annotations

from collections.abc import Sequence

from seimei.engine import confidence
from seimei.errors import InputError, Option, Remedy
from seimei.inputs.recipe_builder import RecipeBuilder
from seimei.model.scope import Scope
from seimei.model.settings import Setting
from seimei.templates.life_table.facts import BOTH_SEXES, HMD, METHODS, MINISTRY, SKELETON, STANDARD, Sexes
from seimei.templates.shared.confidence import LEVEL
from seimei.templates.shared.hmd_table import take_hmd
from seimei.templates.shared.life_table import inputs as life_table
from seimei.templates.shared.life_table.facts import LifeTableFacts
from seimei.templates.shared.ministry_table.inputs import KIND, LAW_FROM, take_ministry
from seimei.templates.shared.old_age_law import FIT_FROM, FIT_TO, LAW, take_closure
from seimei.templates.shared.skeleton_table import SEPARATION
from seimei.text import tr

METHOD = Setting("method", tr("The method. Default standard"), METHODS)
SEXES = Setting(
    "sexes",
    tr("both gives each sex its own table. ministry and hmd do so whenever the files have both"),
    ("both",),
)
SETTINGS = (
    *(METHOD, *life_table.SETTINGS, life_table.SEX, SEXES, *life_table.INFANTS, SEPARATION, LEVEL),
    *(LAW, FIT_FROM, FIT_TO, KIND, LAW_FROM),
)
# The settings that only some methods take, with those methods.
_BELONGS_TO = {
    SEPARATION.name: (SKELETON,),
    **dict.fromkeys(("nax", "last_ex", "a0", LAW.name), (STANDARD,)),
    **dict.fromkeys(("q0", FIT_FROM.name, FIT_TO.name), (STANDARD, MINISTRY)),
    **dict.fromkeys((KIND.name, LAW_FROM.name), (MINISTRY,)),
    LEVEL.name: (STANDARD, SKELETON),
    "last_age": (STANDARD, SKELETON, MINISTRY),
}


def take(builder: RecipeBuilder) -> None:
    method = builder.settings.get(METHOD.name, STANDARD)
    _refuse_other_methods_settings(builder, method)
    scopes = _scopes(builder, method)
    if method == MINISTRY:
        take_ministry(builder, scopes)
    elif method == HMD:
        take_hmd(builder, scopes)
    else:
        for scope in scopes:
            (_take_for_skeleton if method == SKELETON else _take_standard)(builder, scope)
        if any(LifeTableFacts.of(builder, scope).from_counts for scope in scopes):
            builder.add_setting(LEVEL.name, confidence.LEVEL)
        else:
            builder.refuse_settings([LEVEL.name], tr("confidence limits need deaths and population."))


def _refuse_other_methods_settings(builder: RecipeBuilder, method: str) -> None:
    if method == SKELETON:
        cause = tr("the skeleton method takes only deaths, population and separation.")
        builder.refuse_settings(["nax", "last_ex", "q0", "a0"], cause)
    if method != STANDARD and builder.settings.get("given", "counts") != "counts":
        cause = tr("the {method} method takes only deaths and population.", method=method)
        raise InputError(cause, life_table.GIVEN.flag)
    for name, methods in _BELONGS_TO.items():
        if method not in methods:
            remedy = Remedy(tr("Choose that method."), METHOD.option(methods[0]))
            builder.refuse_settings(
                [name], tr("it belongs to the {method} method.", method=methods[0]), remedy
            )


def _scopes(builder: RecipeBuilder, method: str) -> Sequence[Scope]:
    has_both = all(builder.has("deaths", scope) for scope in BOTH_SEXES)
    sexes = Sexes(SEXES.name in builder.settings or (method in (MINISTRY, HMD) and has_both))
    if sexes.both_sexes:
        remedy = Remedy(
            tr("Build each sex's table alone."), Option("--where", "sex", "female", ("female", "male"))
        )
        cause = tr("it is for one sex, and this workbook has both.")
        builder.refuse_settings(["sex", "last_ex", "q0", "a0"], cause, remedy)
    builder.record(sexes)
    return sexes.scopes


def _take_standard(builder: RecipeBuilder, scope: Scope) -> None:
    law = builder.settings.get(LAW.name, "")
    if law:
        builder.refuse_settings(["last_ex"], tr("the law gives life expectancy at the last age."))
    else:
        remedy = Remedy(tr("Choose a law."), LAW.option("kannisto"))
        builder.refuse_settings([FIT_FROM.name, FIT_TO.name], tr("there is no law to fit."), remedy)
    life_table.take_life_table(builder, scope, scope.name("age"), scope.suffix, law)
    if law:
        take_closure(builder, scope)


def _take_for_skeleton(builder: RecipeBuilder, scope: Scope) -> None:
    life_table.DEATH_COUNTS.take(builder, scope, axis=scope.name("age"))
    life_table.record_life_table(builder, "counts", scope, scope.name("age"), scope.suffix)
    if SEPARATION.name in builder.settings:
        builder.add_setting(SEPARATION.name)
