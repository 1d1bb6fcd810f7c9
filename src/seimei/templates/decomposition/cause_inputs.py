"""Deaths by cause: rows under a `cause` column, or columns named `deaths_CAUSE`."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import NamedTuple

from seimei.engine.intervals import OPEN
from seimei.errors import InputError
from seimei.inputs.recipe_builder import RecipeBuilder
from seimei.inputs.source_tables import SourceTables
from seimei.labels.ages import AgeGroups, age_groups
from seimei.labels.spelling import squeezed
from seimei.model.quantities import scoped
from seimei.model.scope import Where
from seimei.readers.notes import listed
from seimei.templates.shared.counts import add_counts, closed_last_group
from seimei.text import clean, tr

ALL_CAUSES = {"cause": ("total",)}
MOST_CAUSES = 20
_PREFIX = "deaths_"


class Cause(NamedTuple):
    name: str
    column: str
    where: Where


def _in_files(files: SourceTables, where: Where) -> list[Cause]:
    rows = [str(name) for name in files.distinct("cause", "deaths", where) if name != "total"]
    if rows and not files.has("deaths", where, ALL_CAUSES):
        raise InputError(
            f"there are deaths from {listed(rows)}, but none from all causes together. Add rows whose cause "
            "is total (総数).",
            "deaths",
        )
    columns = dict.fromkeys(
        name for table in files.tables for name in table.values if name.startswith(_PREFIX)
    )
    return [Cause(name, "deaths", {"cause": name}) for name in rows] + [
        Cause(column.removeprefix(_PREFIX), column, {}) for column in columns if files.has(column, where)
    ]


def causes_of(builder: RecipeBuilder, sides: Mapping[str, Where]) -> list[Cause]:
    """Those that the user chose, or else every one in the files."""
    text = builder.settings.get("causes", "")
    # A semicolon lets names hold commas.
    names = [name.strip() for name in re.split(";" if ";" in text else "[,、，]", text) if name.strip()]
    if builder.files.blank:
        found = {squeezed(name): Cause(name, "deaths", {"cause": name}) for name in names}
    else:
        every = (cause for where in sides.values() for cause in _in_files(builder.files, where))
        found = {squeezed(cause.name): cause for cause in every}
    if text == "none":
        return []
    if unknown := [name for name in names if squeezed(name) not in found]:
        known = listed((cause.name for cause in found.values()), MOST_CAUSES) or "none"
        raise InputError(f"the files have no cause {unknown[0]!r}. They have: {known}.", "--set causes")
    causes = [found[key] for key in dict.fromkeys(map(squeezed, names)) or found]
    if len(causes) > MOST_CAUSES:
        raise InputError(
            f"there are {len(causes)} causes. Choose up to {MOST_CAUSES} that do not overlap, as in "
            f"--set causes={causes[0].name},{causes[1].name}."
        )
    return causes


def take_causes(builder: RecipeBuilder, sides: Mapping[str, Where], causes: list[Cause]) -> None:
    """Add `cause1`, `cause2` and so on for each population, and its `deaths` if its life table has not."""
    if not causes:
        return
    counts = {}
    for side, where in sides.items():
        if scoped("deaths", side) not in builder.sources:
            counts[scoped("deaths", side)] = builder.files.take("deaths", where=where, prefer=ALL_CAUSES)
        for number, cause in enumerate(causes, 1):
            counts[scoped(f"cause{number}", side)] = builder.files.take(
                cause.column, where={**where, **cause.where}
            )
    table = age_groups(builder.axes["age_common"]).bounds
    for series in counts.values():
        if series.groups.last_width not in (None, OPEN) and "last_age" not in builder.settings:
            raise series.fault((len(series.groups) - 1,), closed_last_group(series.groups.bounds[-1]))
        if table[0] not in series.groups.bounds:
            raise series.fault(
                (0,), f"the life table starts at age {table[0]:g}. Give every age, with 0 for none."
            )
    shared = set(table).intersection(*(series.groups.bounds for series in counts.values()))
    labels = AgeGroups(tuple(sorted(shared)), OPEN).labels
    if len(labels) < 2:
        raise InputError("the deaths by cause and the life table have fewer than two ages in common.")
    if labels != builder.axes["age_common"]:
        builder.note(
            tr(
                "The deaths by cause allow only {count} groups, {labels} to {labels_2}.",
                count=len(labels),
                labels=labels[0],
                labels_2=labels[-1],
            )
        )
    builder.axes["age_common"] = labels
    builder.axis("cause", [clean(cause.name) for cause in causes])
    for name, series in counts.items():
        add_counts(builder, name, series.opened(), builder.axis_like("age_common", labels))
