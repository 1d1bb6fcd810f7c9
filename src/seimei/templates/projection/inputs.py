"""Each sex's population, mortality and migration, fertility, and the age groups that set the step."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import pairwise

import numpy as np

from seimei.engine.given_table import whole_life
from seimei.engine.intervals import OPEN
from seimei.errors import InputError
from seimei.inputs.labelled_array import LabelledArray
from seimei.inputs.recipe_builder import RecipeBuilder
from seimei.labels.ages import OLDEST, AgeGroups, age_groups
from seimei.model.quantities import scoped
from seimei.model.scope import Prefer, Where
from seimei.model.settings import Setting
from seimei.templates.shared import mortality_intake
from seimei.templates.shared.counts import add_counts, closed_last_group, position_of
from seimei.templates.stable import inputs as stable
from seimei.text import tr

YEARS = 50
MOST_STEPS = 200
NEEDS = tr(
    "population; {needs}. For two sexes, the males' population and mortality too. Optionally net_migration",
    needs=stable.NEEDS,
)
_SHARED = ("girl_share", "fertility_given", "given", "input_radix", "nax", "last_age", "last_ex")
SETTINGS = (
    Setting("years", tr("How many years ahead. Default {years}", years=YEARS), number=True),
    Setting(
        "step",
        tr("The years in a step and in an age group. Default: the fewest that the inputs allow"),
        number=True,
    ),
    Setting("sexes", tr("Whom to project. Default both, if the files have males"), ("female", "both")),
    Setting(
        "migration_years",
        tr("How many years' migrants net_migration counts. Required with that column"),
        number=True,
    ),
    *(setting for setting in stable.SETTINGS if setting.name in _SHARED),
)


def take(builder: RecipeBuilder) -> None:
    files, sexes = builder.files, _sexes(builder)
    counts: dict[str, LabelledArray] = {}
    for sex, (where, prefer) in sexes.items():
        counts[f"population_{sex}"] = _whole(builder, files.take("population", where=where, prefer=prefer))
    if "year" not in files.described and "year" not in builder.settings:
        # The year of the rates is not the date of the population.
        builder.facts["year"] = ""
    for sex, (where, prefer) in sexes.items():
        if files.choose(stable.MORTALITY, builder.settings.get("given"), where, prefer) == "person_years":
            _take_person_years(builder, sex, where, prefer)
        else:
            mortality_intake.take_mortality(builder, sex, f"age_mortality_{sex}", where, prefer, sex)
            if "input_radix" in builder.settings:
                raise InputError("it applies to person_years only. Leave it out.", "--set input_radix")
        if files.has("net_migration") or "migration_years" in builder.settings:
            counts[f"net_migration_{sex}"] = _whole(
                builder, files.take("net_migration", where=where, prefer=prefer)
            )
    if files.blank and len(sexes) > 1:
        builder.settings = {"fertility_given": "fertility", **builder.settings}
    stable.take_fertility(builder, AgeGroups(tuple(range(OLDEST)), OPEN))
    if len(sexes) > 1 and builder.facts["fertility_given"] == "daughter_fertility":
        raise InputError(
            "daughter_fertility gives no sons. Give fertility or births, or add --set sexes=female."
        )

    groups = {name: series.groups for name, series in counts.items()}
    groups |= {f"mortality, {sex}": age_groups(builder.axes[builder.facts[f"ages_{sex}"]]) for sex in sexes}
    builder.axis("age", _groups(builder, groups).labels)
    for name, series in counts.items():
        if name not in builder.sources:
            add_counts(builder, name, series, "age")
    if "net_migration_female" in counts:
        builder.add_setting(
            "migration_years", why="net_migration may count one year's migrants, or five years'."
        )


def _sexes(builder: RecipeBuilder) -> dict[str, tuple[Where, Prefer]]:
    """How to find each sex's rows. Females alone need no sex column."""
    present = builder.files.distinct("sex", "population", blank=("female", "male"))
    builder.facts["sexes"] = builder.settings.get("sexes", "both" if "male" in present else "female")
    if builder.facts["sexes"] == "both":
        return {sex: ({"sex": sex}, {}) for sex in ("female", "male")}
    builder.facts["sex"] = "female"
    if not present:
        builder.note(tr("The population has no sex stated, so it is taken to be females."))
    return {"female": ({}, stable.WOMEN)}


def _whole(builder: RecipeBuilder, series: LabelledArray) -> LabelledArray:
    """Counts that end in an open group."""
    if series.column == "net_migration" and series.unknown is not None:
        raise InputError(
            "a net figure of unknown age cannot be shared out. Assign it to ages.", series.column
        )
    if series.groups.last_width not in (None, OPEN) and "last_age" not in builder.settings:
        raise series.fault((len(series.groups) - 1,), closed_last_group(series.groups.bounds[-1]))
    return series.opened()


def _take_person_years(builder: RecipeBuilder, sex: str, where: Where, prefer: Prefer) -> None:
    if unused := [name for name in ("nax", "last_ex") if name in builder.settings]:
        raise InputError(
            "it does not apply to person_years. Choose another input with --set given.", f"--set {unused[0]}"
        )
    lived = builder.files.take("person_years", where=where, prefer=prefer)
    if not builder.files.blank:
        stop = int(np.flatnonzero(np.nan_to_num(lived.values, nan=0) != 0).max(initial=0)) + 1
        lived = lived.part(0, stop)
        if np.isnan(lived.values).any():
            raise lived.fault(
                (int(np.argmax(np.isnan(lived.values))),),
                "the cell is empty or holds no number. Enter the value.",
            )
        try:
            # Once labelled as open, a table that was cut short could no longer be told.
            whole_life(
                lived.groups.lower, lived.values, builder.number("input_radix"), lived.groups.last_width
            )
        except InputError as error:
            raise lived.fault(error.position, error.cause) from None
    lived = lived.opened()
    axis = builder.axis_like(f"age_mortality_{sex}", lived.keys[0])
    builder.add(scoped("person_years", sex), lived, [axis])
    builder.facts |= {f"given_{sex}": "person_years", f"ages_{sex}": axis}
    if "input_radix" in builder.settings:
        builder.add_setting("input_radix")


def _groups(builder: RecipeBuilder, inputs: Mapping[str, AgeGroups]) -> AgeGroups:
    """Groups of one width, from 0 to an open one that holds no births."""
    for name, groups in inputs.items():
        if groups.bounds[0] != 0:
            raise InputError(f"it starts at age {groups.bounds[0]:g}, but every age from 0 is needed.", name)
    last = min(groups.bounds[-1] for groups in inputs.values())
    fertile = age_groups(builder.axes["age_fertile"])
    first_birth, last_birth = fertile.bounds[0], fertile.bounds[-1] + (fertile.last_width or 1)
    inside_fertility = set(range(int(first_birth), int(last_birth))) - set(fertile.bounds)
    allowed = set.intersection(*(set(groups.bounds) for groups in inputs.values())) - inside_fertility
    chosen = builder.number("step")
    if chosen is not None and (chosen < 1 or chosen % 1):
        raise InputError("give a whole number of years, such as 1 or 5.", "--set step")
    for width in range(1, int(last) + 1) if chosen is None else [int(chosen)]:
        bounds = tuple(map(float, range(0, int(last) + 1, width)))
        if set(bounds) <= allowed and width <= first_birth:
            break
    else:
        widest = max((after - lower for lower, after in pairwise(sorted(allowed))), default=last)
        raise InputError(
            "the inputs allow no age groups of one width, with no births in the first"
            + (f" ({chosen:g} years was asked for, and some span {widest:g})" if chosen else "")
            + ". Give single ages or five-year groups."
        )
    if (last_age := builder.number("last_age")) is not None and last_age < bounds[-1]:
        bounds = bounds[: position_of(bounds, last_age) + 1]
    if bounds[-1] < last_birth:
        raise InputError(
            f"the open group starts at {bounds[-1]:g}, within the childbearing ages. Give older groups."
        )
    _settle_years(builder, width)
    if any(groups.bounds != bounds for groups in inputs.values()):
        builder.note(
            tr("The inputs meet on {width}-year groups, up to {bounds:g}+.", width=width, bounds=bounds[-1])
        )
    return AgeGroups(bounds, OPEN)


def _settle_years(builder: RecipeBuilder, width: int) -> None:
    years = builder.number("years")
    steps = -(-YEARS // width) if years is None else years / width
    if steps % 1 or not 1 <= steps <= MOST_STEPS:
        raise InputError(
            f"give a multiple of {width}, the width of an age group, from {width} to {width * MOST_STEPS:,}.",
            "--set years",
        )
    builder.facts["steps"] = str(int(steps))
