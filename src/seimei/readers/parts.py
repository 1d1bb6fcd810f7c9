"""Reading a grid by a layout. Nothing is guessed here.

A table is cut into parts: rows with their keys, and the one column that holds each measure.
"""

from __future__ import annotations

import datetime
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from seimei.column_names import column_word, key_word
from seimei.errors import InputError, Option, Remedy
from seimei.labels.headings import COUNTS
from seimei.readers.coded_labels import Labels
from seimei.readers.grid import Flags, Grid, Ints
from seimei.readers.keys import ASIDE, constant, side_by_side
from seimei.readers.layout import Keys, Layout, TableLayout, column_letters
from seimei.readers.notes import Notes
from seimei.readers.row_keys import meant_label, row_keys
from seimei.readers.titles import date_or_none
from seimei.readers.value_columns import ValueColumn
from seimei.text import tr

Meant = Mapping[str, Mapping[str, str]]


@dataclass
class Part:
    grid: Grid
    rows: Ints
    keys: dict[str, Labels]
    value_columns: dict[str, ValueColumn]
    key_columns: dict[str, int]
    date: datetime.date | None
    year_is_from_date: bool


def parts_of(grids: Iterable[Grid], layout: Layout, notes: Notes) -> list[Part]:
    sheets = {grid.sheet: grid for grid in grids}
    return [
        part for table in layout.tables for part in _parts(sheets[table.sheet], table, layout.labels, notes)
    ]


def labelled_rows(
    grid: Grid, table: TableLayout, meant: Meant, notes: Notes
) -> tuple[Ints, dict[str, Labels]]:
    """The table's rows, with those set aside, and their keys from its columns of labels and its sections."""
    position = {letter: column for column, letter in enumerate(column_letters(grid))}
    span = slice(table.first_row, None if table.last_row is None else table.last_row + 1)
    is_filled = np.zeros(len(grid.codes), dtype=bool)
    for column in {position[one.letter] for one in table.columns if one.key or one.value}:
        is_filled[span] |= grid.kind_at[span, column] != 0
    is_filled[[*table.heading_rows, *(section.row for section in table.sections)]] = False
    rows = np.flatnonzero(is_filled)
    held = {position[one.letter]: one.key for one in table.columns if one.key}
    own = row_keys(grid, rows, held, meant, notes) if len(rows) else {}
    return rows, _section_keys(grid, table, rows, meant) | own


def _section_keys(grid: Grid, table: TableLayout, rows: Ints, meant: Meant) -> dict[str, Labels]:
    sections = sorted(table.sections, key=lambda section: section.row)
    # The last title is kept as a key where nothing else tells two tables apart.
    said: list[Keys] = [{}]
    if table.title_rows:
        said[0]["section"] = " ".join(grid.texts(table.title_rows[-1]).values())
    for section in sections:
        said.append(said[-1] | section.keys)
    if not said[-1]:
        return {}
    codes = np.searchsorted([section.row for section in sections], rows)
    return {
        key: Labels(
            codes, [meant_label(meant.get(key, {}), own.get(key, table.keys.get(key, ""))) for own in said]
        )
        for key in said[-1]
    }


def measure_rows(keys: dict[str, Labels], keep: Flags) -> dict[str, Ints]:
    """Take out the keys that say what each row measures, and give the positions of each measure's rows."""
    measure, unit = keys.pop("measure", None), keys.pop("unit", None)
    if unit is not None:
        measure = unit if measure is None else side_by_side(measure, unit)
    if measure is None:
        return {"": np.flatnonzero(keep)} if keep.any() else {}
    measure = measure.mapped(str)
    groups = {str(name): np.flatnonzero(keep & (measure.codes == i)) for i, name in enumerate(measure.names)}
    return {name: rows for name, rows in groups.items() if len(rows)}


def _parts(grid: Grid, table: TableLayout, meant: Meant, notes: Notes) -> list[Part]:
    position = {letter: column for column, letter in enumerate(column_letters(grid))}
    rows, keys = labelled_rows(grid, table, meant, notes)
    notes.describe(grid, table)
    keep = np.ones(len(rows), dtype=bool)
    if table.aside_rows:
        keep = ~np.isin(rows, [aside.row for aside in table.aside_rows])
    groups = measure_rows(keys, keep)
    key_columns = {one.key: position[one.letter] for one in reversed(table.columns) if one.key}
    group_rows = {
        words: rows if len(chosen) == len(rows) else rows[chosen] for words, chosen in groups.items()
    }
    made: dict[str, list[tuple[Keys, ValueColumn]]] = {words: [] for words in groups}
    for one in (one for one in table.columns if one.value and one.rows_of in groups):
        across: Keys = {key: meant_label(meant.get(key, {}), label) for key, label in one.keys.items()}
        if ASIDE not in across.values():
            dash_is_zero = bool(table.dash_is_zero) and one.value in COUNTS
            heading = f"{one.heading or ''} {one.rows_of}".strip()
            column = ValueColumn(grid, position[one.letter], one.value, one.scale or 1, dash_is_zero, heading)
            column.note_conversions(group_rows[one.rows_of], notes)
            made[one.rows_of].append((across, column))
    parts = []
    for words, chosen in groups.items():
        is_whole = len(chosen) == len(rows)
        down = keys if is_whole else {key: labels.taken(chosen) for key, labels in keys.items()}
        for across, columns in _by_keys(made[words]):
            labels = _all_keys(grid, table, down, key_columns, across, len(chosen), notes)
            is_dated = "year" not in labels and _add_year(labels, table.date, key_columns, len(chosen))
            parts.append(Part(grid, group_rows[words], labels, columns, key_columns, table.date, is_dated))
    return parts


def _all_keys(
    grid: Grid,
    table: TableLayout,
    down: dict[str, Labels],
    key_columns: Mapping[str, int],
    across: Keys,
    count: int,
    notes: Notes,
) -> dict[str, Labels]:
    """Join the keys of the rows, of one part's columns and of the whole table."""
    if both := sorted(key_columns.keys() & across.keys() - {"sex", "status"}):
        raise InputError(
            tr(
                "{key} runs both down and across the table at {place}.",
                key=key_word(both[0]),
                place=grid.place(table.heading_rows[-1] if table.heading_rows else table.first_row),
            ),
            remedies=[Remedy(tr("Name the columns."), Option("--column", "NAME", "HEADING"))],
        )
    fixed = {
        key: label for key, label in table.keys.items() if label and key not in down and key not in across
    }
    for key in fixed:
        notes.taken_from_title(grid, key)
    return down | {
        key: constant(label, count)
        for key, label in (fixed | across).items()
        if not (key in down and label == "total")
    }


def _add_year(
    keys: dict[str, Labels], date: datetime.date | None, columns: Mapping[str, int], count: int
) -> bool:
    """Give the rows the year of their column of dates, or of the table's date, and tell if there is one."""
    for labels in [keys[key] for key in columns if key in keys]:
        if all(date_or_none(str(name)) for name in labels.names):
            keys["year"] = labels.mapped(lambda text: day.year if (day := date_or_none(text)) else text)
            return True
    if date:
        keys["year"] = constant(date.year, count)
    return date is not None


def _by_keys(made: list[tuple[Keys, ValueColumn]]) -> list[tuple[Keys, dict[str, ValueColumn]]]:
    """Columns with the same keys make one part. One that lacks a key holds for each value of it."""
    groups: dict[frozenset[tuple[str, int | str]], dict[str, ValueColumn]] = {}
    for keys, value_column in made:
        earlier = groups.setdefault(frozenset(keys.items()), {}).setdefault(value_column.name, value_column)
        if earlier is not value_column:
            raise _read_alike(earlier, value_column)
    if len({frozenset(key for key, _ in keys) for keys in groups}) > 1:
        for narrow in list(groups):
            wider = [keys for keys in groups if narrow < keys]
            for wide in wider:
                groups[wide] |= {
                    name: value_column
                    for name, value_column in groups[narrow].items()
                    if name not in groups[wide]
                }
            if wider:
                del groups[narrow]
    return [(dict(sorted(keys)), shared) for keys, shared in groups.items()]


def _read_alike(one: ValueColumn, other: ValueColumn) -> InputError:
    first, second = one.grid.letter(one.column), one.grid.letter(other.column)
    both = one.grid.on_sheet(tr("columns {first} and {second}", first=first, second=second))
    choice = Option("--column", one.name, f'"column {first}"')
    return InputError(
        tr("{columns} both read as {name}.", columns=both, name=column_word(one.name)),
        remedies=[Remedy(tr("Change one heading, or choose a column."), choice)],
    )
