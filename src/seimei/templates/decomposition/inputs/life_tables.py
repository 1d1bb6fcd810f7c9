"""The life table of each population, in whichever form the files have it, and the ages that they share."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping

import numpy as np

from seimei.errors import InputError, Remedy
from seimei.inputs.adjustments.common_ages import CommonAges
from seimei.inputs.adjustments.open_group import OpenGroup
from seimei.inputs.count_reader import YEAR_SETTINGS
from seimei.inputs.recipe_builder import RecipeBuilder
from seimei.labels.ages import AgeGroups, age_groups
from seimei.model.scope import Scope
from seimei.templates.decomposition.facts import COMMON_AGES, PUBLISHED
from seimei.templates.decomposition.inputs.causes import CAUSES
from seimei.templates.decomposition.inputs.sides import Forms, Sides
from seimei.templates.shared.life_table import inputs as life_table
from seimei.templates.shared.life_table.facts import LifeTableFacts
from seimei.text import tr

FORMS = {"counts": life_table.DEATH_COUNTS.columns, PUBLISHED: ("lx", "ex"), **life_table.FORMS}
GIVEN = life_table.GIVEN._replace(words=tuple(FORMS))


def take_life_tables(sides: Sides, *, with_causes: bool) -> None:
    """Add each side's life table, and fix the axis of their common ages."""
    builder = sides.builder
    # The rounding of a printed e is too coarse to give back the L that removing a cause needs.
    if with_causes and builder.settings.get(GIVEN.name) == PUBLISHED:
        remedies = [
            Remedy(tr("Use lx."), GIVEN.option("lx")),
            Remedy(tr("Or leave the causes out."), CAUSES.option("none")),
        ]
        raise InputError(tr("causes need the whole life table."), GIVEN.flag, remedies=remedies)
    used = {_form_of(sides, side, life_table.FORMS if with_causes else FORMS) for side in sides.scopes}
    if used == {"counts"}:
        _take_counts(sides)
        return
    if len(used) > 1:
        one_form = Remedy(tr("Choose a form that both have."), GIVEN.option("FORM"))
        if PUBLISHED in used:
            cause = tr("one population has lx and ex, and the other another form.")
            raise InputError(cause, GIVEN.flag, remedies=[one_form])
        if "counts" in used:
            cause = tr("it would change only one of the two life tables, as the other is not from counts.")
            builder.refuse_settings((setting.name for setting in YEAR_SETTINGS), cause, one_form)
    life_table.refuse_month(builder)
    take = _take_published if used == {PUBLISHED} else _take_computed
    _meet(builder, {side.suffix: take(builder, side) for side in sides.scopes})


def _form_of(sides: Sides, side: Scope, forms: Forms) -> str:
    builder = sides.builder
    has_counts = all(builder.has(column, sides.of_counts(side)) for column in forms["counts"])
    if has_counts and builder.settings.get(GIVEN.name, "counts") == "counts":
        return "counts"
    return builder.choose(forms, scope=side)


def _sex(side: Scope) -> str | None:
    return str(side.where["sex"]) if "sex" in side.where else None


def _take_counts(sides: Sides) -> None:
    """Both populations on one set of ages, which Kitagawa's method needs."""
    builder = sides.builder
    cause = tr("with counts, life expectancy in the open group is 1/m.")
    builder.refuse_settings([life_table.LAST_EX.name], cause, Remedy(tr("Leave it out.")))
    pairs = {side: (sides.deaths(side), sides.population(side)) for side in sides.scopes}
    _refuse_unlike_starts(array.groups for pair in pairs.values() for array in pair)
    life_table.DEATH_COUNTS.add(builder, pairs, "age")
    for side in sides.scopes:
        life_table.record_life_table(builder, "counts", side, "age", _sex(side))
    builder.axis(COMMON_AGES, builder.axes["age"])


def _take_computed(builder: RecipeBuilder, side: Scope) -> AgeGroups:
    life_table.take_life_table(builder, side, side.name("age"), _sex(side))
    return age_groups(builder.axes[side.name("age")])


def _take_published(builder: RecipeBuilder, side: Scope) -> AgeGroups:
    """l and e as printed, so that the parts add up to the published difference."""
    life_table.refuse_for_form(builder, "lx, ex", "nax", "last_ex")
    alive, expected = (builder.read(column, Scope(where=side.where)) for column in FORMS[PUBLISHED])
    if alive.groups.bounds != expected.groups.bounds:
        raise InputError(tr("its ages are not those of lx."), expected.column)
    count = len(alive.groups)
    for array in (alive, expected):
        lacking = ~(array.values > 0) | (np.arange(len(array.groups)) >= count)
        count = OpenGroup(builder).for_rates(array, lacking, gaps_from=math.inf)
    alive, expected = (array.part(0, count).opened() for array in (alive, expected))
    for array in (alive, expected):
        builder.add(side.name(array.column), array, [builder.axis_like(side.name("age"), array.keys[0])])
    builder.record(LifeTableFacts(given=PUBLISHED), side)
    return alive.groups


def _refuse_unlike_starts(groupings: Iterable[AgeGroups]) -> None:
    starts = sorted({groups.bounds[0] for groups in groupings})
    if len(starts) > 1:
        cause = tr(
            "some inputs start at age {first:g}, and others at {other:g}.", first=starts[0], other=starts[-1]
        )
        raise InputError(cause, remedies=[Remedy(tr("Give the same ages."))])


def _meet(builder: RecipeBuilder, tables: Mapping[str, AgeGroups]) -> None:
    """l and e hold at exact ages, so two life tables meet at every age that both have."""
    _refuse_unlike_starts(tables.values())
    common = CommonAges.of(tables)
    if len(common) < 2:
        raise InputError(tr("the two life tables have fewer than two ages in common."))
    builder.axis(COMMON_AGES, common.labels)
    if any(table.bounds != common.bounds for table in tables.values()):
        note = tr(
            "The two life tables are compared on the {count} groups that both allow, {first} to {last}."
        )
        builder.note(note.format(count=len(common), first=common.labels[0], last=common.labels[-1]))
