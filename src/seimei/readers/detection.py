"""Finding a file's layout. Whatever the user's own layout says is taken as it stands."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from seimei.errors import InputError, Option, Remedy
from seimei.labels.headings import key_or_none, measure_or_none
from seimei.labels.marks import is_repeat
from seimei.labels.units import states_unit
from seimei.readers.aside_rows import rows_to_set_aside
from seimei.readers.blocks import Block, find_blocks, likeliest_block
from seimei.readers.bracketed_cells import bracketed_cell_error, without_brackets
from seimei.readers.decoding import JAPANESE
from seimei.readers.fitting import Outline, outlines, row_label, title_of
from seimei.readers.grid import NUMBER, Grid, Ints
from seimei.readers.header import captions, headings
from seimei.readers.keys import ASIDE, AXES, KEY_ORDER
from seimei.readers.layout import (
    BY_USER,
    UNDECIDED,
    AsideRow,
    Column,
    Keys,
    Layout,
    Section,
    TableLayout,
    column_letters,
)
from seimei.readers.naming import UNNAMED, Captioned, ColumnOptions
from seimei.readers.notes import Notes
from seimei.readers.parts import Meant, labelled_rows, measure_rows
from seimei.readers.roles import CONTINUED, Roles, find_roles, key_names, panels
from seimei.readers.series import Series, value_columns
from seimei.readers.titles import label_keys, reference_date, title_keys
from seimei.text import tr


def find_layout(grids: Sequence[Grid], given: Layout, choices: ColumnOptions, notes: Notes) -> Layout:
    """The layout of the file's main tables. Where it took a guess, `notes.doubts` holds the refusal."""
    named = frozenset(heading.casefold() for heading in choices.columns.values())
    if given.tables:
        tables = [
            table
            for outline in outlines(grids, given, named)
            for table in _tables(outline, given.labels, choices, notes)
        ]
    else:
        tables = _main_tables(grids, named, given.labels, choices, notes)
    if not tables:
        notes.doubts.append(bracketed_cell_error(grids) or no_table())
        tables = _best_guess([without_brackets(grid) for grid in grids], choices)
    for grid in grids:
        if not any(table.sheet == grid.sheet for table in tables):
            notes.add(tr("Set aside, as no table was found."), grid)
    return replace(given, tables=tuple(tables))


def no_table() -> InputError:
    return InputError(
        tr(
            "no table was found. A table needs a row of headings over rows of numbers, with ages, "
            "durations, years or areas down or across."
        ),
        remedies=[
            Remedy(tr("If its headings are your own, name one."), Option("--column", "age", "HEADING"))
        ],
    )


def _main_tables(
    grids: Sequence[Grid], named: frozenset[str], meant: Meant, choices: ColumnOptions, notes: Notes
) -> list[TableLayout]:
    """Lesser tables, such as those among a file's notes, are set aside."""
    found = []
    for grid in grids:
        try:
            blocks, beneath = find_blocks(grid, named)
        except InputError as error:
            notes.doubts.append(error)
            continue
        for block in blocks:
            own = Notes()
            own.rows_aside(grid, np.array(beneath if block is blocks[-1] else []), "title")
            tables = _tables(Outline(block, blocks[0].titles), meant, choices, own)
            found.append((block, tables, own, _merit(tables)))
    best = max((merit for *_, merit in found), default=0)
    kept = []
    for block, tables, own, merit in found:
        if best and merit == best:
            kept += tables
            notes.include(own)
        else:
            notes.rows_aside(block.grid, np.r_[block.header, block.rows], "other")
    return kept


def _merit(tables: list[TableLayout]) -> int:
    """Rank a block: 3 if it has ages, 2 if it has a known measure, 1 for other tables, 0 for no table."""
    columns = [column for table in tables for column in table.columns]
    down = {column.key for column in columns if column.key} - {"measure", "unit"}
    across = {frozenset(column.keys.items()) for column in columns if column.value}
    keys = down | {key for column in columns for key in column.keys}
    for table in tables:
        keys.update(table.keys, *(section.keys for section in table.sections))
    keys |= {"year"} if down & {"era_year"} else set()
    is_known = any(measure_or_none(column.value) not in (None, UNNAMED) for column in columns)
    has_own_keys = any(column.key for column in columns) or len(across) > 1
    if not (has_own_keys and (keys & set(KEY_ORDER) or is_known)):
        return 0
    return 3 if keys & set(AXES) else 1 + is_known


def _best_guess(grids: Sequence[Grid], choices: ColumnOptions) -> list[TableLayout]:
    """The longest run of numbers, for the user to correct. Its first column most likely labels the rows."""
    block = max(filter(None, map(likeliest_block, grids)), key=lambda block: len(block.rows), default=None)
    if block is None:
        return []
    tables = _tables(Outline(block, block.titles), {}, choices, Notes())
    for i, table in enumerate(tables):
        if not any(column.key for column in table.columns):
            first = Column(table.columns[0].letter, table.columns[0].heading, key=UNDECIDED)
            tables[i] = replace(table, columns=(first, *table.columns[1:]))
    return tables


def _tables(outline: Outline, meant: Meant, choices: ColumnOptions, notes: Notes) -> list[TableLayout]:
    """The tables of one block: one, or several side by side."""
    block, given = outline.block, outline.columns
    grid, rows = block.grid, block.rows
    last_line = grid.texts(block.header[-1]) if block.header else {}
    has_cells = [column[rows[0]] or column.take(rows).any() for column in grid.kind_at.T]
    columns = [
        column
        for column in range(len(has_cells))
        if column in given
        or (
            column not in outline.foreign
            and (has_cells[column] or measure_or_none(last_line.get(column, "")))
        )
    ]
    if not columns:
        return []
    over = headings(grid, block.header, columns)
    captioned = captions(grid, block.header, choices)
    roles = find_roles(grid, rows, over, list(captioned), choices)
    stated = {column: own[0].key for column, own in given.items() if own[0].key}
    for column, own in given.items():
        if roles[column] not in choices.columns:
            roles[column] = own[0].key or (None if any(one.value or one.rows_of for one in own) else ASIDE)
        if column in stated and stated.get(column - 1) == stated[column]:
            roles[column] = CONTINUED
    tables = []
    for panel in panels(roles):
        own_roles = {column: roles[column] for column in panel}
        if table := _table(outline, own_roles, over, captioned, meant, choices, notes):
            tables.append(table)
    return tables


def _table(
    outline: Outline,
    roles: Roles,
    over: dict[int, list[str]],
    captioned: dict[int, Captioned],
    meant: Meant,
    choices: ColumnOptions,
    notes: Notes,
) -> TableLayout | None:
    block, given = outline.block, outline.given
    grid, letters = block.grid, column_letters(block.grid)
    values = [column for column, role in roles.items() if role is None]
    if not any((grid.kind_at[:, column].take(block.rows) == NUMBER).any() for column in values):
        return None
    held = key_names(grid, block.rows, roles, over)
    stub = [
        Column(letters[column], " ".join(over[column]), key=held.get(column, ""))
        for column, role in roles.items()
        if role
    ]
    table = TableLayout(
        grid.sheet,
        heading_rows=tuple(block.header),
        first_row=int([*block.sections[0].labels, block.rows[0]][0]),
        last_row=int(block.rows[-1]),
        is_open=given.is_open if given else True,
        title_rows=tuple(block.titles),
        title=title_of(grid, block.titles),
        columns=(*stub, *(Column(letters[column], value=UNNAMED) for column in values)),
        sections=_sections(block, set(held.values()), given),
    )
    rows, keys = labelled_rows(grid, table, meant, Notes())
    remarks = [column for column, role in roles.items() if role == ASIDE]
    reasons = rows_to_set_aside(grid, rows, keys, list(held), values, remarks)
    aside = _aside_rows(grid, reasons, given, list(held))
    keep = ~np.isin(rows, [one.row for one in aside]) if aside else np.ones(len(rows), dtype=bool)
    by_measure = {words: rows[chosen] for words, chosen in measure_rows(keys, keep).items()}
    series = [
        Series(grid, column, own_rows, over[column], words, captioned.get(column, {}), stated)
        for words, own_rows in by_measure.items()
        for column in values
        for stated in [outline.stated(column, words)]
    ]
    if not series:
        return None
    lines = _lines(grid, [*dict.fromkeys(outline.opening + block.titles), *block.sections[0].labels])
    made = value_columns(series, keys, lines, choices, notes)
    # Over a key, t is the symbol of duration and not Eurostat's letter for both sexes.
    corner = [part for column in held for part in over[column] if not key_or_none(part) and part != "t"]
    around = _surrounding_keys(outline, corner, {column.value for column in made} - {""})
    own_keys = {*held.values(), *(key for column in made for key in column.keys)}
    around = {key: label for key, label in around.items() if key not in held.values()}
    if all(own_keys & around.keys() <= column.keys.keys() for column in made if column.value):
        around = {key: label for key, label in around.items() if key not in own_keys}
    words = [*lines, *(part for parts in over.values() for part in parts), *(one.rows_of for one in series)]
    dash_is_zero = given.dash_is_zero if given else None
    return replace(
        table,
        columns=tuple(
            sorted([*stub, *made], key=lambda column: (len(column.letter.split(".")[0]), column.letter))
        ),
        keys=around | (given.keys if given else {}),
        date=(given and given.date) or reference_date([*lines, " ".join(over[values[0]])]),
        dash_is_zero=any(map(JAPANESE.search, words)) if dash_is_zero is None else dash_is_zero,
        aside_rows=aside,
    )


def _lines(grid: Grid, rows: Sequence[int] | Ints) -> list[str]:
    return [" ".join(grid.texts(row).values()) for row in rows]


def _aside_rows(
    grid: Grid, reasons: dict[int, str], given: TableLayout | None, labelling: list[int]
) -> tuple[AsideRow, ...]:
    rows = {row: AsideRow(row, why) for row, why in reasons.items()}
    for one in given.aside_rows if given else ():
        if one.row < len(grid.codes):
            rows.setdefault(one.row, AsideRow(one.row, BY_USER, row_label(grid, one.row, labelling)))
    return tuple(rows[row] for row in sorted(rows))


def _sections(block: Block, own: set[str], given: TableLayout | None) -> tuple[Section, ...]:
    """The lines inside a table, such as `男` or `2020年`. `own` holds the keys that its columns give."""
    stated = {section.row: section.keys for section in given.sections} if given else {}
    found = []
    for run in block.sections:
        for row in run.labels:
            cells = list(block.grid.texts(row).values())
            text = " ".join(cells)
            said = {key: label for cell in cells for key, label in label_keys(cell).items() if key not in own}
            if measure_or_none(cells[0]) or (states_unit(cells[0]) and run is not block.sections[0]):
                said |= {"unit": f"({text})"} if "measure" in own else {"measure": text}
            if not (said or is_repeat(cells[0])):
                said = {"section": text}
            found.append(Section(row, text, stated.get(row, said)))
    return tuple(found)


def _surrounding_keys(outline: Outline, corner: list[str], names: set[str]) -> Keys:
    """The sex, year or area that the titles, the sheet's name and the corner of the header give.

    The words nearest to the numbers win, except that a sheet's name wins over the first title.
    """
    block, grid = outline.block, outline.block.grid

    def said(rows: list[int]) -> Keys:
        lines = _lines(grid, rows)
        keys = title_keys(lines)
        if names <= {"births", "fertility", "daughter_fertility", "tfr"}:
            # The sex in the title of such a table is the mother's.
            keys.pop("sex", None)
        for line in lines:
            keys |= label_keys(line) if len(line) < 10 or "area" in label_keys(line) else {}
        return keys

    keys = said(outline.opening) | said(block.titles)
    named = label_keys(grid.sheet or "")
    if named.get("sex") == "total" and "sex" in keys:
        del named["sex"]
    keys |= named
    if block.titles != outline.opening:
        keys |= said(block.titles)
    for word in corner:
        keys |= label_keys(word)
    return keys
