"""The input of a life table, in whichever form the files have it, and how the table is closed."""

from __future__ import annotations

from functools import partial

import numpy as np

from seimei.engine.arrays import RADIX
from seimei.engine.childhood import SEXES
from seimei.engine.intervals import OPEN
from seimei.engine.nax import RULES
from seimei.errors import InputError, Remedy
from seimei.inputs.adjustments.mid_year import MONTH
from seimei.inputs.adjustments.open_group import LAST_AGE, TOP_AGES, OpenGroup
from seimei.inputs.counts import Counts
from seimei.inputs.labelled_array import LabelledArray
from seimei.inputs.recipe_builder import RecipeBuilder
from seimei.model.recipe import Source
from seimei.model.scope import WHOLE, Scope
from seimei.model.settings import Setting
from seimei.templates.shared.life_table.facts import LifeTableFacts
from seimei.templates.shared.life_table.own_expectancy import form_that_agrees
from seimei.text import tr

DEATH_COUNTS = Counts("deaths", "population", open_group_needs_events=True)
FORMS = {"counts": DEATH_COUNTS.columns, "mx": ("mx",), "qx": ("qx",), "lx": ("lx",), "dx": ("dx",)}
NEEDS = tr("deaths and population, or mx, qx, lx or dx")
GIVEN = Setting("given", tr("Which columns to use. Default: the first that the files have"), tuple(FORMS))
LAST_EX = Setting("last_ex", tr("Life expectancy at the last age"), number=True)
NAX = Setting("nax", tr("The rule for nax. Default: the file's nax column, or else standard"), RULES)
RADIX_SETTING = Setting("radix", tr("Survivors at the first age. Default 100,000"), number=True)
SEX = Setting("sex", tr("The sex, where the files do not say"), SEXES)
SETTINGS = (GIVEN, NAX, LAST_AGE, LAST_EX, RADIX_SETTING)
# Only a workbook with a single life table can have these.
INFANTS = (
    Setting(
        "q0",
        tr("The probability of dying at age 0, as found from births. It replaces the death rate at 0"),
        number=True,
    ),
    Setting("a0", tr("nax at age 0. It and q0 go together"), number=True),
)


def take_life_table(
    builder: RecipeBuilder, scope: Scope = WHOLE, axis: str = "age", sex: str | None = None, law: str = ""
) -> None:
    """Add the inputs that `declare_life_table` reads. `sex` chooses the rules for nax under age 5.

    With a `law`, the caller closes the table, as `old_age_law` does.
    """
    forms = [builder.choose(FORMS, scope=scope)]
    # Counts are never passed over, as the e beside them may be somebody else's estimate.
    if forms != ["counts"] and GIVEN.name not in builder.settings:
        forms += [form for form in FORMS if form not in ("counts", *forms) and builder.has(form, scope)]
    take = partial(_take_form, scope=scope, axis=axis, sex=sex, law=law)
    # Until the law is fitted, there is no e to compare with the file's own.
    take(builder, forms[0] if law else form_that_agrees(builder, scope, forms, take))


def _take_form(builder: RecipeBuilder, form: str, scope: Scope, axis: str, sex: str | None, law: str) -> None:
    if form == "counts":
        DEATH_COUNTS.take(builder, scope, axis=axis)
        ends_open = True
    else:
        column = _up_to_last_age(builder, builder.read(form, scope))
        ends_open = column.groups.last_width == OPEN
        builder.add(scope.name(form), column.opened(), [axis])
    record_life_table(builder, form, scope, axis, sex, law)
    if LAST_EX.name in builder.settings:
        builder.add_value(scope.name("last_ex"), float(builder.settings[LAST_EX.name]), Source())
    elif not (law or (form in ("counts", "mx") and ends_open)):
        _take_published_last_ex(builder, form, scope, axis)
    if builder.settings.keys() & {"q0", "a0"}:
        _take_infants(builder, form, axis)
    if NAX.name not in builder.settings and builder.has("nax", scope):
        _take_nax(builder, scope, axis)


def record_life_table(
    builder: RecipeBuilder,
    form: str,
    scope: Scope = WHOLE,
    axis: str = "age",
    sex: str | None = None,
    law: str = "",
) -> None:
    """Record the facts and the radix of a life table whose columns have been added."""
    if len(builder.axes[axis]) < 2:
        raise InputError(tr("a life table needs at least two age groups."), FORMS[form][0])
    in_files = next(iter(builder.files.described.get("sex", {})), None)
    infant_sex = str(sex or in_files or builder.settings.get(SEX.name, "total"))
    builder.record(LifeTableFacts(given=form, ages=axis, infant_sex=infant_sex, law=law), scope)
    builder.add_setting("radix", RADIX)


def refuse_for_form(builder: RecipeBuilder, form: str, *settings: str) -> None:
    """Refuse settings that have no effect on a form of input that is a finished life table."""
    remedy = Remedy(tr("Choose another input."), GIVEN.option("FORM"))
    builder.refuse_settings(settings, tr("it does not apply to {form}.", form=form), remedy)


def refuse_month(builder: RecipeBuilder) -> None:
    """For a life table that is not from counts, in a workbook whose other counts could be pooled."""
    cause = tr("it moves the population of a life table made from counts, and this one is not from counts.")
    builder.refuse_settings([MONTH.name], cause)


def _up_to_last_age(builder: RecipeBuilder, column: LabelledArray) -> LabelledArray:
    """The ages up to the last one at which the table can be closed."""
    top, values = OpenGroup(builder), column.values
    count = top.for_rates(column)
    if column.column == "qx" and (values[:count] == 1).any():
        certain = int(np.argmax(values == 1))
        count = certain + 1 if column.groups.bounds[certain] >= TOP_AGES else count
    while count > 1 and values[count - 1] == 0:
        count -= 1
    if column.column == "dx" and np.nansum(values[count:]):
        remedy = Remedy(tr("Give every age, or use lx."))
        raise InputError(tr("deaths after the last age would be lost."), "dx", remedies=[remedy])
    has_last_ex = LAST_EX.name in builder.settings or builder.files.has("ex")
    if count == len(values) and column.column == "mx" and not has_last_ex:
        top.opened(column)  # 1/m can close the table only in an open group.
    return top.closed_at(column, count)


def _take_published_last_ex(builder: RecipeBuilder, form: str, scope: Scope, axis: str) -> None:
    """e at the last age, where the files have it beside the input."""
    name, open_group = scope.name("last_ex"), str(builder.axes[axis][-1])
    source = Source("ex", where={**scope.where, "age": open_group})
    if builder.files.blank and form != "mx":
        builder.add_value(name, np.nan, source)
    elif builder.has("ex", scope):
        published = builder.read("ex", scope)
        for age, years in zip(published.groups.bounds, published.values, strict=True):
            if f"{age:g}+" == open_group and years > 0:
                builder.add_value(name, years, source)
                builder.note(tr("Life expectancy at the last age is the file's own e({age:g}).", age=age))


def _take_infants(builder: RecipeBuilder, form: str, axis: str) -> None:
    if form not in ("counts", "mx") or builder.axes[axis][0] != "0":
        raise InputError(tr("it needs counts or mx, with age 0 as a group of its own."), "--set q0")
    for name in ("q0", "a0"):
        builder.add_setting(name, why=tr("q0 and a0 go together."))
    if not 0 < builder.values["q0"] < 1:
        raise InputError(tr("give a probability above 0 and below 1, such as 0.0036."), "--set q0")
    builder.note(tr("At age 0, q and nax are the settings q0 and a0, and the death rate follows from them."))


def _take_nax(builder: RecipeBuilder, scope: Scope, axis: str) -> None:
    nax, closed, name = builder.read("nax", scope), builder.axes[axis][:-1], scope.name("nax")
    if nax.keys[0][: len(closed)] != closed:
        remedy = Remedy(tr("Choose a rule instead."), NAX.option("standard"))
        raise InputError(tr("its ages are not those of the table."), "nax", remedies=[remedy])
    builder.add(name, nax.part(0, len(closed)), [builder.axis_like(f"age_{name}", closed)])
