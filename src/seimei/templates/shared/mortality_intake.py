"""The input of a life table, in whichever form the files have it, and how the table is closed."""

from __future__ import annotations

import numpy as np

from seimei.engine.arrays import RADIX
from seimei.engine.childhood import SEXES
from seimei.engine.intervals import OPEN
from seimei.engine.nax import RULES
from seimei.errors import InputError
from seimei.inputs.labelled_array import LabelledArray
from seimei.inputs.recipe_builder import RecipeBuilder
from seimei.inputs.source_tables import ANY
from seimei.model.quantities import scoped
from seimei.model.recipe import Source
from seimei.model.scope import Prefer, Where
from seimei.model.settings import Setting
from seimei.templates.shared import years
from seimei.templates.shared.counts import (
    EMPTY,
    TOP_AGES,
    add_deaths_and_population,
    closed_last_group,
    position_of,
)
from seimei.text import tr

FORMS = {"counts": ("deaths", "population"), "mx": ("mx",), "qx": ("qx",), "lx": ("lx",), "dx": ("dx",)}
NEEDS = tr("deaths and population, or mx, qx, lx or dx")
GIVEN = Setting("given", tr("Which columns to use. Default: the first that the files have"), tuple(FORMS))
LAST_AGE = Setting("last_age", tr("The age at which the open group starts"), number=True)
LAST_EX = Setting("last_ex", tr("Life expectancy at the last age"), number=True)
NAX = Setting("nax", tr("The rule for nax. Default: the file's nax column, or else standard"), RULES)
RADIX_SETTING = Setting("radix", tr("Survivors at the first age. Default 100,000"), number=True)
SEX = Setting("sex", tr("The sex, where the files do not say"), SEXES)
SETTINGS = (GIVEN, NAX, LAST_AGE, LAST_EX, RADIX_SETTING)
# For a workbook with one life table.
INFANTS = (
    Setting(
        "q0",
        tr("The probability of dying at age 0, as found from births. It replaces the death rate at 0"),
        number=True,
    ),
    Setting("a0", tr("nax at age 0. It and q0 go together"), number=True),
)


def take_mortality(
    builder: RecipeBuilder,
    scope: str = "",
    axis: str = "age",
    where: Where = ANY,
    prefer: Prefer = ANY,
    sex: str | None = None,
) -> None:
    """Add the inputs that `mortality.life_table_quantities` reads. `sex` chooses the rules under age 5."""
    files = builder.files
    form = files.choose(FORMS, builder.settings.get("given"), where, prefer)
    if form == "counts":
        add_deaths_and_population(builder, {scope: years.take_counts(builder, scope, where, prefer)}, axis)
        was_open = True
    else:
        for setting in years.SETTINGS:
            if setting.name in builder.settings:
                raise InputError(
                    f"it applies to deaths and population, not to {form}.", f"--set {setting.name}"
                )
        usable = _usable(builder, files.take(form, where=where, prefer=prefer))
        was_open = usable.groups.last_width == OPEN
        builder.add(scoped(form, scope), usable.opened(), [axis])
    settle_life_table(builder, form, scope, axis, sex)
    _take_last_ex(builder, form, scope, axis, where, prefer, was_open)
    if builder.settings.keys() & {"q0", "a0"}:
        _take_infants(builder, form, axis)
    if "nax" not in builder.settings and files.has("nax", where, prefer):
        typed = files.take("nax", where=where, prefer=prefer)
        closed = builder.axes[axis][:-1]
        if typed.keys[0][: len(closed)] != closed:
            raise InputError(
                "its ages are not those of the table. Choose a rule, as in --set nax=standard.", "nax"
            )
        name = scoped("nax", scope)
        builder.add(name, typed.part(0, len(closed)), [builder.axis_like(f"age_{name}", closed)])


def take_counts(builder: RecipeBuilder) -> None:
    """Add deaths and population alone, as the skeleton method reads them."""
    add_deaths_and_population(builder, {"": years.take_counts(builder)})
    settle_life_table(builder, "counts", "", "age", None)


def settle_life_table(builder: RecipeBuilder, form: str, scope: str, axis: str, sex: str | None) -> None:
    """Record the facts of a life table whose inputs have been added."""
    if len(builder.axes[axis]) < 2:
        raise InputError("a life table needs at least two age groups.", FORMS[form][0])
    in_files = next(iter(builder.files.described.get("sex", {})), None)
    builder.facts[scoped("given", scope)] = form
    builder.facts[scoped("ages", scope)] = axis
    builder.facts[scoped("infant_sex", scope)] = str(sex or in_files or builder.settings.get("sex", "total"))
    builder.add_setting("radix", RADIX)


def _take_infants(builder: RecipeBuilder, form: str, axis: str) -> None:
    if form not in ("counts", "mx") or builder.axes[axis][0] != "0":
        raise InputError("it needs counts or mx, with age 0 as a group of its own.", "--set q0")
    for name in ("q0", "a0"):
        builder.add_setting(name, why="q0 and a0 go together.")
    if not 0 < builder.values["q0"] < 1:
        raise InputError("give a probability above 0 and below 1, such as 0.0036.", "--set q0")
    builder.note(tr("At age 0, q and nax are the settings q0 and a0, and the death rate follows from them."))


def _usable(builder: RecipeBuilder, series: LabelledArray) -> LabelledArray:
    """The ages up to the last one at which the table can be closed."""
    bounds, values, last_age = series.groups.bounds, series.values, builder.number("last_age")
    stop = len(bounds) if last_age is None else position_of(bounds, last_age) + 1
    settled = last_age is not None or "last_ex" in builder.settings or builder.files.has("ex")
    if not builder.files.blank:
        gaps = np.flatnonzero(np.isnan(values[:stop]))
        if gaps.size:
            stop = int(gaps[0])
            # A gap with figures after it is a mistake, except among the very oldest.
            if bounds[stop] < (TOP_AGES if np.isnan(values[stop:]).all() else 100):
                raise series.fault((stop,), EMPTY)
        if series.column == "qx" and (values[:stop] == 1).any():
            certain = int(np.argmax(values == 1))
            stop = certain + 1 if bounds[certain] >= TOP_AGES else stop
        while stop > 1 and values[stop - 1] == 0:
            stop -= 1
    if stop == len(bounds):
        if series.groups.last_width not in (None, OPEN) and series.column == "mx" and not settled:
            raise series.fault((stop - 1,), closed_last_group(bounds[-1]))
        return series
    if series.column == "dx" and np.nansum(values[stop:]):
        raise InputError("deaths after the last age would be lost. Give every age, or use lx.", "dx")
    reason = (
        tr("as set") if bounds[stop - 1] == last_age else tr("because the ages above have no usable figures")
    )
    builder.note(
        tr(
            "{column}: the table is closed at age {bounds:g}, {reason}.",
            column=series.column,
            bounds=bounds[stop - 1],
            reason=reason,
        )
    )
    return series.part(0, stop)


def _take_last_ex(
    builder: RecipeBuilder, form: str, scope: str, axis: str, where: Where, prefer: Prefer, was_open: bool
) -> None:
    """e at the last age: as set; else 1/m where m is the open group's; else as published beside the input."""
    name, files = scoped("last_ex", scope), builder.files
    if "last_ex" in builder.settings:
        builder.add_value(name, float(builder.settings["last_ex"]), Source())
        return
    if form == "counts" or (form == "mx" and was_open):
        return
    age = str(builder.axes[axis][-1])
    if files.blank and form != "mx":
        builder.add_value(name, np.nan, Source("ex", where={**where, "age": age}))
    elif files.has("ex", where, prefer):
        published = files.take("ex", where=where, prefer=prefer)
        at = [i for i, bound in enumerate(published.groups.bounds) if f"{bound:g}+" == age]
        if at and published.values[at[0]] > 0:
            builder.add_value(name, published.values[at[0]], Source("ex", where={**where, "age": age}))
            builder.note(tr("Life expectancy at the last age is the file's own e({age}).", age=age[:-1]))
