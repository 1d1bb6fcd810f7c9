"""From a file's bytes to a tidy table."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from seimei.errors import InputError, Option, Remedy
from seimei.files import NamedBytes
from seimei.labels.headings import measure_or_none
from seimei.readers.assembly import assemble
from seimei.readers.blocks import find_blocks
from seimei.readers.coverage import with_coverage
from seimei.readers.formats import file_grids
from seimei.readers.grid import Grid
from seimei.readers.keys import AXES, KEY_ORDER
from seimei.readers.long_table import long_table_of
from seimei.readers.naming import UNNAMED, ColumnOptions
from seimei.readers.notes import Notes, listed
from seimei.readers.parts import Part, block_parts
from seimei.readers.selection import select
from seimei.readers.table import Table
from seimei.readers.totals import compare_totals, settle_axis
from seimei.text import Text, tr


def read_table(
    file: NamedBytes,
    *,
    where: Mapping[str, str] | None = None,
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    lenient: bool = False,
    checked: bool = True,
) -> Table:
    """The table in a text file or workbook, with the cell that each value came from.

    With `lenient`, an option that does not fit this file is ignored; `used` says which did. Without
    `checked`, repeated ages and the like stay in `faults`, so that one bad area need not stop the rest.
    """
    try:
        table = _understand(file, ColumnOptions(columns or {}), sheet, encoding, lenient)
    except InputError as error:
        raise error.at(error.place_text, file.name) from None
    chosen = select(table if checked else replace(table, faults={}), where or {}, lenient=lenient)
    return replace(chosen, faults=table.faults, decisions=chosen.decisions + _missing(chosen))


def _understand(
    file: NamedBytes, choices: ColumnOptions, sheet: str | None, encoding: str | None, lenient: bool
) -> Table:
    notes = Notes()
    grids, said = file_grids(file.content, sheet, encoding, lenient)
    for text in said:
        notes.add(text)
    long_table = long_table_of(_parts(grids, choices, notes), notes)
    if not long_table.keys:
        raise _no_table()
    for name in [name for name in choices.columns if name in KEY_ORDER and name not in long_table.keys]:
        if (own := choices.columns[name]) in long_table.keys:
            long_table.keys = {name if key == own else key: labels for key, labels in long_table.keys.items()}
            choices.used.add(name)
    for name, heading in choices.columns.items():
        if name not in choices.used and not lenient:
            advice = tr("The columns are: {headings}.", headings=listed(choices.seen, 40))
            option = Option("--column", name, "HEADING", list(choices.seen))
            raise InputError(
                tr("no column is headed {heading!r}.", heading=heading), remedies=[Remedy(advice, option)]
            )
    for axis in AXES:
        if axis in long_table.keys:
            settle_axis(long_table, axis, notes)
    compare_totals(long_table, notes)
    table = assemble(long_table, file.name, file.sha256, notes, frozenset(choices.used))
    return with_coverage(table, long_table)


def _no_table() -> InputError:
    return InputError(
        tr(
            "no table was found. A table needs a row of headings over rows of numbers, with ages, "
            "durations, years or areas down or across."
        ),
        remedies=[
            Remedy(tr("If its headings are your own, name one."), Option("--column", "age", "HEADING"))
        ],
    )


def _parts(grids: list[Grid], choices: ColumnOptions, notes: Notes) -> list[Part]:
    """The parts of the file's main tables. Lesser tables, such as those among its notes, are set aside."""
    named = frozenset(heading.casefold() for heading in choices.columns.values())
    found: list[tuple[list[Part], Notes]] = []
    spans = []
    for grid in grids:
        blocks, beneath = find_blocks(grid, named)
        for block in blocks:
            own = Notes()
            own.rows_aside(grid, np.array(block.header), "header")
            own.rows_aside(grid, np.array(block.titles + (beneath if block is blocks[-1] else [])), "title")
            found.append((block_parts(block, blocks[0].titles, choices, own), own))
            spans.append(block)
    best = max((_merit(parts) for parts, _ in found), default=0)
    if not best:
        raise _no_table()
    kept: list[Part] = []
    for (parts, own), block in zip(found, spans, strict=True):
        if _merit(parts) == best:
            kept += parts
            notes.include(own)
        else:
            notes.rows_aside(block.grid, np.r_[block.header, block.rows], "other")
    for grid in grids:
        if not any(block.grid is grid for block in spans):
            notes.add(tr("Set aside, as no table was found."), grid)
    return kept


def _merit(parts: list[Part]) -> int:
    """Rank a block: 3 if it has ages, 2 if it has a known measure, 1 for other tables, 0 for no table."""
    keys = {key for part in parts for key in part.keys}
    names = {name for part in parts for name in part.value_columns}
    is_known = any(measure_or_none(name) not in (None, UNNAMED) for name in names)
    has_own_keys = any(part.key_columns for part in parts) or len(parts) > 1
    if not (has_own_keys and (keys & set(KEY_ORDER) or is_known)):
        return 0
    return 3 if keys & set(AXES) else 1 + is_known


def _missing(table: Table) -> tuple[Text, ...]:
    lines = []
    for name in table.values:
        rows = table.frame.index[table.frame[name].isna()]
        if len(rows):
            place = table.origin(rows[0], name)
            lines.append(
                tr(
                    "{name} is missing in {count:,} of {total:,} rows, first at {place}.",
                    name=name,
                    count=len(rows),
                    total=len(table.frame),
                    place=place,
                )
            )
    return tuple(lines)
