"""The settings and reading options of the old workbook, with the user's on top."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from seimei.labels.years import years_in
from seimei.readers import Reading, read_table
from seimei.readers.table import Table
from seimei.text import Text, tr
from seimei.workflows.gather import Choices, PreparedInputs
from seimei.workflows.loaded_workbook import LoadedWorkbook


@dataclass(frozen=True)
class Request:
    """What the user gave. Whatever is left out is as in the old workbook."""

    reading: Reading = field(default_factory=Reading)
    settings: Mapping[str, str] = field(default_factory=dict)
    unset: Sequence[str] = ()
    flavour: str | None = None
    rounding: str | None = None
    lang: str | None = None

    @property
    def year(self) -> str | None:
        return self.reading.where.get("year", self.settings.get("year"))


class Rolled(NamedTuple):
    prepared: PreparedInputs
    carried: Sequence[Text] = ()
    lost: Sequence[Text] = ()


def choices_of(old: LoadedWorkbook, request: Request, settings: Mapping[str, str]) -> Choices:
    recipe = old.recipe
    kept = {name: value for name, value in settings.items() if name not in request.unset}
    return Choices(
        kept | dict(request.settings),
        request.flavour or recipe.flavour,
        request.rounding or recipe.rounding,
        request.lang or recipe.lang,
    )


def options_of(old: LoadedWorkbook, prefix: str) -> dict[str, str]:
    options = old.recipe.options.items()
    return {name.removeprefix(prefix): value for name, value in options if name.startswith(prefix)}


def reading_of(old: LoadedWorkbook, asked: Reading) -> tuple[Reading, list[Table]]:
    """The old options that fit the new files, bar the year; and the files as read with them."""
    where = {key: value for key, value in options_of(old, "where.").items() if key != "year"}
    columns = {name: head for name, head in options_of(old, "column.").items() if not years_in(head)}
    sheet = old.recipe.options.get("sheet")
    sheet = asked.sheet or (None if years_in(sheet or "") else sheet)
    where, columns = where | dict(asked.where), columns | dict(asked.columns)
    tables = [
        read_table(file, where=where, columns=columns, sheet=sheet, lenient=True, checked=False)
        for file in asked.all_files
    ]
    used = {name for table in tables for name in table.used}
    where = {key: value for key, value in where.items() if key in used or key in asked.where}
    columns = {name: head for name, head in columns.items() if name in used or name in asked.columns}
    return replace(asked, where=where, columns=columns, sheet=sheet), tables


def with_subject(old: LoadedWorkbook, settings: Mapping[str, str], tables: Sequence[Table]) -> dict[str, str]:
    """Where the old files named the area or the sex and the new ones do not, it is still the same."""
    known = {"area", *(setting.name for setting in old.template.settings)}
    silent = [key for key in ("area", "sex") if not any(key in table.keys for table in tables)]
    facts = old.recipe.facts
    return {key: facts[key] for key in silent if key in facts and key in known} | dict(settings)


def carried_lines(request: Request, settings: Mapping[str, str], options: Mapping[str, str]) -> list[Text]:
    """A setting such as the share of girls, or the source, may well have changed: the user should see it."""
    kept = [f"{name}={value}" for name, value in settings.items() if name not in (*request.settings, "year")]
    read = [f"{name}={value}" for name, value in options.items() if name not in request.reading.options]
    lines = []
    if kept:
        lines.append(tr("Settings kept: {names}", names="; ".join(kept)))
    if read and request.reading.all_files:
        lines.append(tr("Files read with: {names}", names="; ".join(read)))
    return lines
