"""From a file's bytes to a tidy table."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from seimei.errors import InputError
from seimei.files import NamedBytes
from seimei.labels.headings import measure_or_none
from seimei.readers.assembly import assemble
from seimei.readers.blocks import find_blocks
from seimei.readers.grid import Grid
from seimei.readers.keys import AXES, KEY_ORDER
from seimei.readers.long_table import stacked
from seimei.readers.naming import UNNAMED, Choices
from seimei.readers.notes import Notes, listed
from seimei.readers.parts import Part, block_parts
from seimei.readers.selection import select
from seimei.readers.table import Table
from seimei.readers.text_files import text_grid
from seimei.readers.totals import compare_totals, settle_axis
from seimei.readers.workbooks import is_workbook, workbook_grids
from seimei.text import Text, tr

_NO_TABLE = (
    "no table was found. A table needs a row of headings over rows of numbers, with ages, durations, "
    "years or areas down or across. If its headings are your own, name one, as in --column age=HEADING."
)


def read(
    path: str | os.PathLike[str],
    *,
    where: Mapping[str, str] | None = None,
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
) -> pd.DataFrame:
    """The table in a text file or workbook, as a tidy DataFrame. A value that is missing is NaN.

    `where` keeps some rows, as in `{"year": "2020"}`, and `columns` names columns, as in
    `{"deaths": "死亡数"}`. `attrs["notes"]` of the result lists how the file was understood.
    """
    table = read_table(NamedBytes.from_path(path), where=where, columns=columns, sheet=sheet)
    frame = table.frame.reset_index(drop=True)
    frame.attrs["notes"] = [note.en for note in table.decisions + table.adjustments]
    return frame


def read_table(
    file: NamedBytes,
    *,
    where: Mapping[str, str] | None = None,
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
    lenient: bool = False,
    checked: bool = True,
) -> Table:
    """As `read`, with the cell that each value came from.

    With `lenient`, an option that does not fit this file is ignored; `used` says which did. Without
    `checked`, repeated ages and the like stay in `faults`, so that one bad area need not stop the rest.
    """
    try:
        table = _understand(file, Choices(columns or {}), sheet, lenient)
    except InputError as error:
        raise error.at(error.place_text, file.name) from None
    chosen = select(table if checked else replace(table, faults={}), where or {}, lenient=lenient)
    return replace(chosen, faults=table.faults, decisions=chosen.decisions + _missing(chosen))


def _understand(file: NamedBytes, choices: Choices, sheet: str | None, lenient: bool) -> Table:
    content = file.content
    notes = Notes()
    if is_workbook(content):
        grids, said = workbook_grids(content, sheet, lenient)
    elif sheet and not lenient:
        raise InputError("it is a text file, which has no sheets. Leave out --sheet.")
    else:
        grid, how = text_grid(content)
        grids, said = [grid], [how]
    for text in said:
        notes.add(text)
    stack = stacked(_parts(grids, choices, notes), notes)
    if not stack.keys:
        raise InputError(_NO_TABLE)
    for name in [name for name in choices.columns if name in KEY_ORDER and name not in stack.keys]:
        if (own := choices.columns[name]) in stack.keys:
            stack.keys = {name if key == own else key: labels for key, labels in stack.keys.items()}
            choices.used.add(name)
    for name, heading in choices.columns.items():
        if name not in choices.used and not lenient:
            raise InputError(f"no column is headed {heading!r}. The columns are: {listed(choices.seen, 40)}.")
    for axis in AXES:
        if axis in stack.keys:
            settle_axis(stack, axis, notes)
    compare_totals(stack, notes)
    return assemble(stack, file.name, file.sha256, notes, frozenset(choices.used))


def _parts(grids: list[Grid], choices: Choices, notes: Notes) -> list[Part]:
    """The parts of the tables that matter. A page of notes may hold small tables of its own."""
    named = frozenset(heading.casefold() for heading in choices.columns.values())
    found: list[tuple[list[Part], Notes]] = []
    spans = []
    for grid in grids:
        blocks, beneath = find_blocks(grid, named)
        for block in blocks:
            own = Notes()
            own.rows_aside(grid, np.array(block.header), "header")
            own.rows_aside(grid, np.array(block.titles + beneath * (block is blocks[-1])), "title")
            found.append((block_parts(block, blocks[0].titles, choices, own), own))
            spans.append(block)
    best = max((_merit(parts) for parts, _ in found), default=0)
    if not best:
        raise InputError(_NO_TABLE)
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
    """Ages count for most, then a known measure. A block with no key of a known kind is no table."""
    keys = {key for part in parts for key in part.keys}
    names = {name for part in parts for name in part.strips}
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
                    "{name} is missing in {count:,} of {count_2:,} rows, first at {place}.",
                    name=name,
                    count=len(rows),
                    count_2=len(table.frame),
                    place=place,
                )
            )
    return tuple(lines)
