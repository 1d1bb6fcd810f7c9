"""Deaths by cause: rows under a `cause` column, or columns named `deaths_CAUSE`."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from seimei.errors import InputError, Remedy
from seimei.inputs.adjustments.common_ages import CommonAges
from seimei.inputs.adjustments.open_group import OpenGroup
from seimei.inputs.counts import add_counts
from seimei.inputs.labelled_array import LabelledArray
from seimei.inputs.recipe_builder import RecipeBuilder
from seimei.labels.ages import age_groups
from seimei.labels.spelling import squeezed
from seimei.model.scope import Scope, Where
from seimei.model.settings import Setting
from seimei.readers.notes import listed
from seimei.templates.decomposition.facts import COMMON_AGES
from seimei.templates.decomposition.inputs.sides import Sides
from seimei.text import clean, tr

CAUSES = Setting("causes", tr("The causes to use, separated by commas, or none. Default all"))
_MOST_CAUSES = 20
_PREFIX = "deaths_"


class Cause(NamedTuple):
    """Its name, and where the files have its deaths."""

    name: str
    column: str
    where: Where


def chosen_causes(sides: Sides) -> list[Cause]:
    """Those that the user chose, or else every one in the files."""
    builder, text = sides.builder, sides.builder.settings.get(CAUSES.name, "")
    # A semicolon lets names hold commas.
    names = [name.strip() for name in re.split(";" if ";" in text else "[,、，]", text) if name.strip()]
    if builder.files.blank:
        every = [Cause(name, "deaths", {"cause": name}) for name in names]
    else:
        every = [cause for side in sides.scopes for cause in _in_files(builder, sides.of_counts(side))]
    if text == "none":
        return []
    found = {squeezed(cause.name): cause for cause in every}
    if unknown := [name for name in names if squeezed(name) not in found]:
        known = listed((cause.name for cause in found.values()), _MOST_CAUSES) or tr("none")
        problem = tr("the files have no cause {name!r}. They have: {known}.", name=unknown[0], known=known)
        raise InputError(problem, CAUSES.flag)
    causes = [found[key] for key in dict.fromkeys(map(squeezed, names)) or found]
    if len(causes) > _MOST_CAUSES:
        some = CAUSES.option(f"{causes[0].name},{causes[1].name}")
        remedy = Remedy(tr("Choose up to {most} that do not overlap.", most=_MOST_CAUSES), some)
        raise InputError(tr("there are {count} causes.", count=len(causes)), remedies=[remedy])
    return causes


def _in_files(builder: RecipeBuilder, side: Scope) -> list[Cause]:
    files = builder.files
    rows = [str(name) for name in files.distinct("cause", "deaths", side.where) if name != "total"]
    if rows and not builder.has("deaths", side):
        problem = tr(
            "there are deaths from {causes}, but none from all causes together.", causes=listed(rows)
        )
        raise InputError(problem, "deaths", remedies=[Remedy(tr("Add rows whose cause is total."))])
    columns = dict.fromkeys(
        name for table in files.tables for name in table.values if name.startswith(_PREFIX)
    )
    return [Cause(name, "deaths", {"cause": name}) for name in rows] + [
        Cause(column.removeprefix(_PREFIX), column, {}) for column in columns if files.has(column, side.where)
    ]


def take_causes(sides: Sides, causes: Sequence[Cause]) -> None:
    """Add `cause1`, `cause2` and so on for each side, and its `deaths` if its life table has not."""
    builder, counts = sides.builder, {}
    for side in sides.scopes:
        if side.name("deaths") not in builder.sources:
            counts[side.name("deaths")] = sides.deaths(side)
        for number, cause in enumerate(causes, 1):
            counts[side.name(f"cause{number}")] = sides.deaths_by_cause(side, cause.column, cause.where)
    counts = {name: OpenGroup(builder).opened(array) for name, array in counts.items()}
    labels = builder.axes[COMMON_AGES] = _common_ages(builder, counts)
    builder.axis("cause", [clean(cause.name) for cause in causes])
    for name, array in counts.items():
        add_counts(builder, name, array, builder.axis_like(COMMON_AGES, labels))


def _common_ages(builder: RecipeBuilder, counts: dict[str, LabelledArray]) -> tuple[str, ...]:
    """The life tables' common groups, widened to those that the deaths by cause allow."""
    tables = age_groups(builder.axes[COMMON_AGES])
    for array in counts.values():
        if tables.bounds[0] not in array.groups.bounds:
            problem = tr("the life table starts at age {age:g}.", age=tables.bounds[0])
            raise array.fault((0,), problem, Remedy(tr("Give every age, with 0 for none.")))
    labels = CommonAges.of({"lx": tables, **{name: array.groups for name, array in counts.items()}}).labels
    if len(labels) < 2:
        raise InputError(tr("the deaths by cause and the life table have fewer than two ages in common."))
    if labels != tables.labels:
        note = tr("The deaths by cause allow only {count} groups, {first} to {last}.")
        builder.note(note.format(count=len(labels), first=labels[0], last=labels[-1]))
    return labels
