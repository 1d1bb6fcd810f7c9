"""Fertility and female mortality, in whichever form the files have them."""

from __future__ import annotations

import numpy as np

from seimei.engine import intrinsic_rate, stable_population
from seimei.engine.intervals import OPEN
from seimei.errors import InputError
from seimei.functions.families.stable import CHILDBEARING
from seimei.inputs.labelled_array import LabelledArray
from seimei.inputs.recipe_builder import RecipeBuilder
from seimei.labels.ages import AgeGroups, age_groups
from seimei.model.recipe import Source
from seimei.model.settings import Setting
from seimei.templates.shared import mortality_intake
from seimei.templates.shared.counts import add_counts, common_groups
from seimei.text import tr

WOMEN = {"sex": ("female",)}
# Beside births, a sex may be the child's. The total is then the one that girl_share applies to.
BIRTHS = {"sex": ("total", "female")}
FERTILITY = {
    "daughter_fertility": ("daughter_fertility",),
    "fertility": ("fertility",),
    "births": ("births", "population"),
}
MORTALITY = {"person_years": ("person_years",), **mortality_intake.FORMS}
NEEDS = tr(
    "age; fertility as daughter_fertility, fertility, or births and population; and female "
    "mortality as person_years, or {needs}",
    needs=mortality_intake.NEEDS,
)
SETTINGS = (
    Setting(
        "girl_share", tr("The share of births that are girls. Required with fertility or births"), number=True
    ),
    Setting("method", tr("The method for r. Default exact, or lotka when printed"), intrinsic_rate.METHODS),
    Setting(
        "birth_method",
        tr("The method for b. Default exact, or series when printed"),
        stable_population.METHODS,
    ),
    Setting("fertility_given", tr("Which fertility columns to use"), tuple(FERTILITY)),
    mortality_intake.GIVEN._replace(words=tuple(MORTALITY)),
    Setting("input_radix", tr("The radix of person_years. Default: the power of ten that fits"), number=True),
    mortality_intake.NAX,
    mortality_intake.LAST_AGE,
    mortality_intake.LAST_EX,
)


def take(builder: RecipeBuilder) -> None:
    builder.facts["sex"] = "female"
    builder.facts["method"] = builder.settings.get("method", "lotka" if builder.printed else "exact")
    builder.facts["birth_method"] = builder.settings.get(
        "birth_method", "series" if builder.printed else "exact"
    )
    take_survival(builder)
    take_fertility(builder, age_groups(builder.axes["age"]))


def take_survival(builder: RecipeBuilder) -> None:
    if builder.files.choose(MORTALITY, builder.settings.get("given"), prefer=WOMEN) == "person_years":
        _take_person_years(builder)
    else:
        mortality_intake.take_mortality(builder, prefer=WOMEN, sex="female")
    if (
        builder.axes["age"][0] != "0"
        and not str(builder.axes["age"][0]).startswith("0-")
        and "radix" in builder.values
    ):
        raise InputError("survival to the childbearing ages is unknown: mortality is needed from age 0.")


def _take_person_years(builder: RecipeBuilder) -> None:
    files, last_ex = builder.files, builder.number("last_ex")
    if unused := [name for name in ("nax", "last_age") if name in builder.settings]:
        raise InputError(
            "it does not apply to person_years. Choose another input with --set given.", f"--set {unused[0]}"
        )
    lived = files.take("person_years", prefer=WOMEN)
    if not files.blank:
        known = np.flatnonzero(~np.isnan(lived.values))
        lived = lived.part(int(known[0]), int(known[-1]) + 1)
    lived = lived.settled(open_last=last_ex is not None)
    builder.add("person_years", lived)
    builder.facts["given"] = "person_years"
    if "input_radix" in builder.settings:
        builder.add_setting("input_radix")
    if last_ex is not None:
        builder.add_setting("last_ex")
    elif lived.groups.last_width == OPEN and (files.blank or files.has("ex", prefer=WOMEN)):
        published = files.take("ex", prefer=WOMEN).settled(open_last=True)
        if published.keys[0][-1] == lived.keys[0][-1]:
            builder.add_value("last_ex", published.values[-1], Source("ex", where={"age": lived.keys[0][-1]}))


def take_fertility(builder: RecipeBuilder, ages: AgeGroups) -> None:
    """Add the inputs that `fertility_quantities` reads, on the finest groups that `ages` allow."""
    files = builder.files
    form = files.choose(
        FERTILITY, builder.settings.get("fertility_given"), prefer={"sex": ("female", "total")}
    )
    builder.facts["fertility_given"] = form
    if form == "daughter_fertility":
        if builder.number("girl_share") not in (None, 1):
            raise InputError("daughter_fertility counts girls already. Leave it out.", "--set girl_share")
    else:
        builder.add_setting(
            "girl_share", why=f"{form} counts boys and girls, so the share of girls (about 0.488) is needed."
        )
    raw = _childbearing(files.take(form, prefer=BIRTHS).settled(open_last=False))
    inner = _inner(raw) if form == "births" else raw
    others = [
        LabelledArray("mortality", {}, ("age",), (ages.labels,), ages.lower, lambda _: "", ages).settled(
            False
        )
    ]
    if form == "births":
        others.append(files.take("population", prefer=WOMEN).settled(open_last=True))
    fertile = common_groups([inner, *others])
    ends = [
        (groups.bounds[0], groups.bounds[-1] + (groups.last_width or 1)) for groups in (fertile, inner.groups)
    ]
    if ends[0] != ends[1] or fertile.last_width == OPEN:
        span = f"{inner.keys[0][0]} to {inner.keys[0][-1]}"
        raise InputError(f"its ages, {span}, must be closed groups that the other inputs' ages fit.", form)
    builder.axis("age_fertile", fertile.labels)
    if form != "births":
        builder.add(form, raw, [builder.axis_like("age_fertility", raw.keys[0])])
        return
    add_counts(builder, "births", raw, "age_fertile")
    add_counts(
        builder,
        "women",
        others[-1] if others[-1].unknown is not None else _covering(others[-1], *ends[0]),
        "age_fertile",
    )
    if inner.keys != raw.keys:
        builder.note(tr("Births in the open groups at either end are counted in the group next to them."))


def _childbearing(series: LabelledArray) -> LabelledArray:
    """Ages 15 to 49, and any others that have births. A blank outside 15 to 49 is no births."""
    lower = series.groups.lower
    upper = np.append(lower[1:], lower[-1] + (series.groups.last_width or 1))
    usual = (upper > CHILDBEARING[0]) & (lower < CHILDBEARING[1])
    series.values[~usual & np.isnan(series.values)] = 0
    kept = np.flatnonzero(usual | (series.values != 0))
    if not kept.size:
        raise InputError("there are no births at any age, so there is no rate of increase.", series.column)
    return series.part(int(kept[0]), int(kept[-1]) + 1)


def _inner(births: LabelledArray) -> LabelledArray:
    """Without groups such as "14 and under" and "50 and over", which have no midpoint."""
    groups = births.groups
    return births.part(int(groups.bounds[0] == 0), len(groups) - (groups.last_width == OPEN))


def _covering(series: LabelledArray, start: float, end: float) -> LabelledArray:
    bounds = series.groups.bounds
    return series.part(bounds.index(start), bounds.index(end) if end in bounds else len(bounds))
