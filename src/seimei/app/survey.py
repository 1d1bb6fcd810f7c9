"""What the user's files hold, before any rows are chosen."""

from __future__ import annotations

import contextlib
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property

from seimei.errors import InputError, SeimeiError
from seimei.readers import Reading, Table
from seimei.readers.formats import file_grids
from seimei.readers.keys import AXES, KEY_ORDER
from seimei.readers.options import USUAL_ENCODINGS
from seimei.readers.workbooks import is_workbook
from seimei.templates import registered
from seimei.workflows.build import as_our_error
from seimei.workflows.gather import rows_of
from seimei.workflows.possible import can_make


class Survey:
    def __init__(self, reading: Reading) -> None:
        self.reading = replace(reading, where={})
        self.tables: dict[str, Table] = {}
        self.refusals: dict[str, SeimeiError] = {}
        """Why each of the other files cannot be read."""
        for position, file in enumerate(self.reading.all_files):
            try:
                self.tables[file.name] = self.reading.table(position, checked=False)
            except Exception as error:
                self.refusals[file.name] = as_our_error(error)

    def fault_in(self, file: str) -> SeimeiError | None:
        """Why a file, or some of its rows, cannot be used."""
        if file not in self.tables:
            return self.refusals.get(file)
        try:
            self.tables[file].refuse_faults(self.tables[file].numbers.index)
        except InputError as error:
            return error
        return None

    def lacks(self, key: str) -> bool:
        """Whether it is certain that no file has such a key. One written `FILE:KEY` goes with its file."""
        known = {own.removesuffix("_code") for table in self.tables.values() for own in table.keys}
        return ":" not in key and not self.refusals and key.removesuffix("_code") not in known

    def values_of(self, option: str) -> Sequence[str]:
        """What these files allow for an option whose remedy gives no list."""
        flag, _, column = option.partition(" ")
        if flag == "--input":
            having = [name for name, table in self.tables.items() if column in table.values]
            return having or list(self.tables)
        if flag == "--sheet":
            return self._sheets
        return USUAL_ENCODINGS if flag == "--encoding" else ()

    @cached_property
    def _sheets(self) -> list[str]:
        sheets = []
        for file in (file for file in self.reading.all_files if is_workbook(file.content)):
            with contextlib.suppress(InputError):
                sheets += [grid.sheet for grid in file_grids(file.content)[0] if grid.sheet]
        return sheets

    @cached_property
    def labels(self) -> dict[str, dict[str, list[str]]]:
        """For each file, the labels of each key by which rows can be chosen."""
        return {
            name: {key: [str(label) for label in table.distinct(key)] for key in _choosable(table)}
            for name, table in self.tables.items()
        }

    @cached_property
    def choices(self) -> dict[str, list[str]]:
        """The labels of each key of which the files have several. The latest year comes first."""
        found: dict[str, dict[str, None]] = {}
        for own in self.labels.values():
            for key, labels in own.items():
                found.setdefault(key, {}).update(dict.fromkeys(labels))
        return {
            key: sorted(found[key], reverse=True) if key == "year" else list(found[key])
            for key in _in_order(found)
            if len(found[key]) > 1
        }

    @cached_property
    def possible(self) -> list[str]:
        """The templates that these files can make."""
        if self.refusals or not self.tables:
            return []
        try:
            rows = rows_of(self.reading, [self.tables[file.name] for file in self.reading.all_files])
        except InputError:
            return []
        return [name for name, template in registered().items() if can_make(template, rows)]


def _choosable(table: Table) -> list[str]:
    """An area is chosen by its name where it has one."""
    return [key for key in table.keys if key not in AXES and (key != "area_code" or "area" not in table.keys)]


def _in_order(keys: Iterable[str]) -> list[str]:
    return sorted(keys, key=lambda key: KEY_ORDER.index(key) if key in KEY_ORDER else len(KEY_ORDER))
