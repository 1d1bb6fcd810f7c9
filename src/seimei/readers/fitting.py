"""Laying the user's layout on the grids of the file that it describes."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from seimei.errors import InputError
from seimei.labels.spelling import squeezed
from seimei.readers.blocks import Block, block_at, find_blocks
from seimei.readers.grid import Grid
from seimei.readers.layout import Column, Layout, TableLayout, column_letters
from seimei.readers.notes import listed
from seimei.readers.titles import without_credits
from seimei.text import tr

_LONGEST_TITLE = 300


@dataclass
class Outline:
    """A block, and whatever the user's layout says of it."""

    block: Block
    opening: list[int]
    """The title rows of the sheet's first block, which hold for the later ones too."""
    given: TableLayout | None = None
    columns: dict[int, list[Column]] = field(default_factory=dict)
    foreign: frozenset[int] = frozenset()
    """The columns that belong to a table beside this one."""

    def stated(self, column: int, rows_of: str) -> Column | None:
        """The entry for the rows of one measure in a column, or else that for the whole column."""
        own = self.columns.get(column, [])
        fitting = [one for one in own if one.rows_of == rows_of] or [one for one in own if not one.rows_of]
        return fitting[0] if fitting else None


def title_of(grid: Grid, rows: Sequence[int]) -> str:
    """The titles as a layout keeps them: without dates of release, which change with every download."""
    lines = (without_credits(" ".join(grid.texts(row).values())) for row in rows)
    return " ".join(" ".join(lines).split())[:_LONGEST_TITLE]


def row_label(grid: Grid, row: int, labelling: Sequence[int]) -> str:
    return " ".join(filter(None, (grid.text(row, column) for column in labelling)))


def outlines(grids: Sequence[Grid], layout: Layout, named: frozenset[str]) -> Iterator[Outline]:
    """One for each table of the layout. What does not lie on the grid is refused."""
    own: dict[Grid, list[TableLayout]] = {grid: [] for grid in grids}
    for table in layout.tables:
        fitting = [grid for grid in grids if squeezed(grid.sheet) == squeezed(table.sheet)]
        if table.sheet is None and len(grids) == 1:
            fitting = list(grids)
        if fitting:
            own[fitting[0]].append(table)
    if not any(own.values()):
        sheets = listed(dict.fromkeys(table.sheet or "-" for table in layout.tables))
        raise InputError(tr("the layout is for the sheets {sheets}, which were not read.", sheets=sheets))
    for grid, tables in own.items():
        starts = {min([*table.title_rows, *table.heading_rows, table.first_row]) for table in tables}
        # A header too deep for detection does not matter, as the layout says where the table is.
        with suppress(InputError):
            if any(table.last_row is None for table in tables):
                starts |= {min(block.titles + block.header) for block in find_blocks(grid, named)[0]}
        for table in tables:
            following = min((row for row in starts if row > table.first_row), default=len(grid.codes))
            last = following - 1 if table.last_row is None else table.last_row
            yield _outline(grid, table, last, tables)


def _outline(grid: Grid, table: TableLayout, last: int, tables: Sequence[TableLayout]) -> Outline:
    count = len(grid.codes)
    for row in (
        *table.title_rows,
        *table.heading_rows,
        table.first_row,
        *(one.row for one in table.sections),
    ):
        if row >= count:
            raise InputError(tr("the layout names {place}, which is past the end.", place=grid.place(row)))
    labels = [section.row for section in table.sections]
    block = block_at(grid, table.title_rows, table.heading_rows, range(table.first_row, last + 1), labels)
    if not block.sections:
        cause = tr(
            "the layout has a table at {place}, but no numbers are there.", place=grid.place(table.first_row)
        )
        raise InputError(cause)
    position = {letter: column for column, letter in enumerate(column_letters(grid))}
    columns: dict[int, list[Column]] = {}
    for one in table.columns:
        if one.letter not in position:
            raise InputError(
                tr("the layout names column {letter}, which is past the end.", letter=one.letter)
            )
        columns.setdefault(position[one.letter], []).append(one)
    beside = {
        position.get(one.letter, -1)
        for other in tables
        if other.heading_rows == table.heading_rows
        for one in other.columns
    }
    # A column that no table lists goes with the listed one on its left.
    foreign, is_foreign = set(), bool(columns) and min(beside) < min(columns)
    for column in position.values():
        is_foreign = column not in columns if column in beside and columns else is_foreign
        foreign |= {column} if is_foreign else set()
    return Outline(block, list(tables[0].title_rows), table, columns, frozenset(foreign))
