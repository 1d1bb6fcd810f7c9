"""Reading options as a workbook's Record sheet keeps them, and their reuse on other files.

An option for one file is kept as `where.FILE:KEY`. Next year's file will have another name, so
`file.FILE` keeps what told that file from the others: its name, and the columns that it alone had.
A layout is kept whole, as JSON, in `layout.1.1`, `layout.1.2` and so on, since a cell's text is limited.
"""

from __future__ import annotations

import json
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from seimei.errors import InputError
from seimei.readers.layout import BY_USER, Layout
from seimei.readers.layout_file import layout_data, layout_from_data
from seimei.readers.options import Reading, standard_key
from seimei.readers.table import Table
from seimei.text import tr

FILE_MARKS = "file."
LAYOUTS = "layout."
_PIECE = 15_000


class FileOption(NamedTuple):
    """A `--where` that was given for one file alone."""

    label: str
    key: str
    value: str
    name: str
    """The file's name. Empty if another file had the same."""
    columns: Sequence[str]
    """The columns of values that no other file had."""

    @property
    def record_name(self) -> str:
        return f"where.{self.label}:{self.key}"


def options_to_record(reading: Reading, tables: Sequence[Table]) -> dict[str, str]:
    options = reading.options
    for position, table in enumerate(tables):
        if reading.own_where(position):
            others = [*tables[:position], *tables[position + 1 :]]
            name = "" if any(other.name == table.name for other in others) else table.name
            columns = [own for own in table.values if all(own not in other.values for other in others)]
            options[FILE_MARKS + reading.label(position)] = json.dumps([name, *columns], ensure_ascii=False)
    for number, layout in enumerate((table.layout for table in tables if table.given_layout), 1):
        text = json.dumps(layout_data(_to_keep(layout)), ensure_ascii=False, separators=(",", ":"))
        for piece, start in enumerate(range(0, len(text), _PIECE), 1):
            options[f"{LAYOUTS}{number}.{piece}"] = text[start : start + _PIECE]
    if names := [table.layout.file for table in tables if table.given_layout]:
        options["layout"] = ", ".join(names)
    return options


def _to_keep(layout: Layout) -> Layout:
    """Leave out the rows that detection sets aside by itself."""
    tables = (
        replace(table, aside_rows=tuple(one for one in table.aside_rows if one.why == BY_USER))
        for table in layout.tables
    )
    return replace(layout, tables=tuple(tables))


def recorded_layouts(recorded: Mapping[str, str]) -> list[Layout]:
    texts: dict[str, str] = defaultdict(str)
    for name, piece in sorted(_under(LAYOUTS, recorded).items(), key=lambda item: (len(item[0]), item[0])):
        texts[name.partition(".")[0]] += piece
    try:
        return [layout_from_data(json.loads(text), "") for text in texts.values()]
    except ValueError:
        raise InputError(tr("the layout on its Record sheet was changed, and cannot be read.")) from None


def file_options(recorded: Mapping[str, str]) -> list[FileOption]:
    found = []
    for label, marks in _under(FILE_MARKS, recorded).items():
        try:
            name, *columns = map(str, json.loads(marks))
        except (TypeError, ValueError):
            # The Record sheet was edited, so the file can be known by its label only.
            name, columns = "", []
        own = _under(f"where.{label}:", recorded)
        found += [FileOption(label, key, value, name, columns) for key, value in own.items()]
    return found


def general_options(recorded: Mapping[str, str]) -> Reading:
    """The recorded options that were for every file."""
    for_one_file = {option.record_name for option in file_options(recorded)}
    return Reading(
        where=_under("where.", {name: v for name, v in recorded.items() if name not in for_one_file}),
        columns=_under("column.", recorded),
        sheet=recorded.get("sheet"),
        encoding=recorded.get("encoding"),
        layouts=recorded_layouts(recorded),
    )


def on_top_of(earlier: Reading, asked: Reading) -> Reading:
    """The files and options of `asked`, with the earlier options wherever it gives none."""
    return replace(
        asked,
        where={**earlier.where, **asked.where},
        columns={**earlier.columns, **asked.columns},
        sheet=asked.sheet or earlier.sheet,
        encoding=asked.encoding or earlier.encoding,
        layouts=[*asked.layouts, *earlier.layouts],
    )


def successor(option: FileOption, reading: Reading) -> int | None:
    """The file that takes the place of the option's own: by name, or else the only one with its columns."""
    positions = reading.called(option.label) or reading.called(option.name)
    if not positions and option.columns:
        tables = replace(reading, where={}).tables(checked=False)
        positions = [i for i, table in enumerate(tables) if set(option.columns) & set(table.values)]
    return positions[0] if len(positions) == 1 else None


def with_file_option(reading: Reading, position: int, key: str, value: str) -> Reading:
    """Add a `--where` for one file, unless the user has given that file this key."""
    if standard_key(key) in reading.own_where(position):
        return reading
    return replace(reading, where={**reading.where, f"{reading.label(position)}:{key}": value})


def reusing_options(recorded: Mapping[str, str], asked: Reading) -> Reading:
    """Read files as a workbook's own were read, except where the user says otherwise."""
    reading = on_top_of(general_options(recorded), asked)
    for option in file_options(recorded):
        if (position := successor(option, reading)) is not None:
            reading = with_file_option(reading, position, option.key, option.value)
    return reading


def _under(prefix: str, recorded: Mapping[str, str]) -> dict[str, str]:
    return {name.removeprefix(prefix): value for name, value in recorded.items() if name.startswith(prefix)}
