"""From a file's bytes to a tidy table: its grids, then its layout, then the table."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from seimei.column_names import column_word
from seimei.cores import meanwhile
from seimei.errors import InputError, Option, Remedy
from seimei.files import NamedBytes
from seimei.readers.blocks import without_line_numbers
from seimei.readers.carrying import carried_over
from seimei.readers.detection import find_layout
from seimei.readers.formats import file_grids
from seimei.readers.grid import Grid
from seimei.readers.keys import KEY_ORDER
from seimei.readers.layout import LAYOUT_REMEDIES, Layout
from seimei.readers.naming import ColumnOptions
from seimei.readers.notes import Notes, listed
from seimei.readers.selection import select
from seimei.readers.table import Table
from seimei.readers.tidying import tidy_table
from seimei.text import Text, tr


class Offer(NamedTuple):
    """A layout that may be a file's."""

    layout: Layout
    is_meant: bool = True
    """Whether it is meant for this file. If not, the file must have its title as well as its headings."""


@dataclass
class LaidOut:
    """A file's grids and their layout, which may be only a best guess: see `notes.doubts`."""

    file: NamedBytes
    grids: list[Grid]
    layout: Layout
    given: Layout | None
    choices: ColumnOptions
    notes: Notes


def read_table(
    file: NamedBytes,
    *,
    where: Mapping[str, str] | None = None,
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    layouts: Sequence[Offer] = (),
    lenient: bool = False,
    checked: bool = True,
) -> Table:
    """The table in a text file or workbook, with the cell that each value came from.

    The first of `layouts` that fits the file is used. With `lenient`, an option that does not fit this file
    is ignored; `used` says which did. Without `checked`, repeated ages and the like stay in `faults`, so
    that one bad area need not stop the rest.
    """
    choices = ColumnOptions(columns or {}, where or ())
    table = table_of(lay_out(file, choices, sheet, encoding, layouts, lenient), lenient)
    chosen = select(table if checked else replace(table, faults={}), where or {}, lenient=lenient)
    return replace(chosen, faults=table.faults, decisions=chosen.decisions + _missing(chosen))


def lay_out(
    file: NamedBytes,
    choices: ColumnOptions,
    sheet: str | None,
    encoding: str | None,
    layouts: Sequence[Offer],
    lenient: bool,
) -> LaidOut:
    notes = Notes()
    try:
        with meanwhile(lambda: file.sha256):
            grids = _grids(file, sheet, encoding, lenient, notes)
        given, fitted = _fitting_layout(file, grids, layouts, notes)
        layout = find_layout(grids, fitted, choices, notes)
    except InputError as error:
        raise error.at(error.place_text, file.name) from None
    return LaidOut(file, grids, replace(layout, file=file.name, sha256=file.sha256), given, choices, notes)


def table_of(found: LaidOut, lenient: bool) -> Table:
    """All the rows of the file. Every refusal here is about its layout, and offers the way to correct it."""
    file, choices, notes = found.file, found.choices, found.notes
    renamed = {
        own: name for name, own in choices.columns.items() if name in KEY_ORDER and name not in choices.used
    }
    try:
        if notes.doubts:
            raise notes.doubts[0]
        table = tidy_table(found.grids, found.layout, notes, renamed)
        choices.used.update(name for name in renamed.values() if name in table.used)
        for name, heading in choices.columns.items():
            if name not in choices.used and not lenient:
                advice = tr("The columns are: {headings}.", headings=listed(choices.seen, 40))
                option = Option("--column", name, "HEADING", list(choices.seen))
                raise InputError(
                    tr("no column is headed {heading!r}.", heading=heading), remedies=[Remedy(advice, option)]
                )
    except InputError as error:
        raise error.at(error.place_text, file.name).with_remedies(*error.remedies, *LAYOUT_REMEDIES) from None
    return replace(table, used=frozenset(choices.used), given_layout=found.given)


def _grids(
    file: NamedBytes, sheet: str | None, encoding: str | None, lenient: bool, notes: Notes
) -> list[Grid]:
    grids, said = file_grids(file.content, sheet, encoding, lenient)
    for text in said:
        notes.add(text)
    return [without_line_numbers(grid) for grid in grids]


def _fitting_layout(
    file: NamedBytes, grids: list[Grid], offers: Sequence[Offer], notes: Notes
) -> tuple[Layout | None, Layout]:
    """The first layout that fits, as it was given and as it lies on this file."""
    for layout, is_meant in offers:
        if layout.sha256 in ("", file.sha256):
            notes.was_chosen_from = bool(layout.tables)
            fitted = layout
        else:
            carried = carried_over(layout, grids)
            if (layout.tables and not carried.layout.tables) or not (is_meant or carried.has_same_title):
                continue
            for warning in carried.warnings:
                notes.warn(warning)
            fitted = carried.layout
        notes.add(tr("Read by the layout for {file}.", file=layout.file or layout.name))
        return layout, fitted
    for layout in (layout for layout, is_meant in offers if is_meant and layout.name):
        cause = tr("it has no table with the headings that the layout {name} gives.", name=layout.name)
        raise InputError(cause, remedies=LAYOUT_REMEDIES)
    return None, Layout()


def _missing(table: Table) -> tuple[Text, ...]:
    lines = []
    for name in table.values:
        rows = table.numbers.index[table.numbers[name].isna()]
        if len(rows):
            place = table.origin(rows[0], name)
            lines.append(
                tr(
                    "{name} is missing in {count:,} of {total:,} rows, first at {place}.",
                    name=column_word(name),
                    count=len(rows),
                    total=len(table.numbers),
                    place=place,
                )
            )
    return tuple(lines)
