"""Which tables the user's files can make."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from seimei.errors import InputError
from seimei.file_cells import cell_of
from seimei.inputs.open_choices import try_choices
from seimei.inputs.rows import Rows
from seimei.inputs.source_tables import SourceTables
from seimei.templates.template import Template
from seimei.workflows.gather import Choices, gather


def can_make(template: Template, tables: Sequence[Rows], settings: Mapping[str, str] = {}) -> bool:
    """Whether all that stands in the way is a choice of rows, a setting, or a figure in one cell."""
    error = _remaining_error(template, tables, settings)
    if error is None or cell_of(error.place_text):
        return True
    offered = [
        option
        for remedy in error.remedies[:1]
        for option in remedy.options
        if option.flag in ("--set", "--where")
    ]
    # A suggested setting may only bring out that a column is lacking.
    suggested = {one.name: str(one.value) for one in offered if one.flag == "--set" and one.has_value}
    if suggested.keys() - settings.keys():
        return can_make(template, tables, {**settings, **suggested})
    return bool(offered)


def _remaining_error(
    template: Template, tables: Sequence[Rows], settings: Mapping[str, str]
) -> InputError | None:
    def attempt(own: Sequence[Rows]) -> None:
        gather(template, SourceTables(own), Choices(settings))

    try:
        attempt(tables)
    except InputError as error:
        return try_choices(error, tables, attempt).remaining
    return None
