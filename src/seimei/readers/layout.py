"""How a file is laid out, as plain data. Detection finds a layout, and `parts` reads a grid by it.

Rows count from 0 here, and from 1 in a saved layout. A column goes by its letter.
"""

from __future__ import annotations

import datetime
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field

from seimei.errors import Option, Remedy
from seimei.readers.grid import Grid
from seimei.text import tr

Keys = dict[str, int | str]
UNDECIDED = "?"
"""In place of a column's name, where detection would have had to guess."""
BY_USER = ""
"""The reason for a row that the user set aside."""
LAYOUT_REMEDIES = (
    Remedy(
        tr("If the file was misread, save its layout with `seimei read`."),
        Option("--save-layout", value="layout.toml"),
    ),
    Remedy(tr("Correct that layout, and read the file by it."), Option("--layout", value="layout.toml")),
)


@dataclass(frozen=True)
class Column:
    """A column holds the labels of a `key`, or the numbers of a `value`. With neither, it is set aside."""

    letter: str
    heading: str | None = None
    """The words over it, by which it is found again in another file."""
    key: str = ""
    """Two columns with one key are read as one, as with `2` and `週`."""
    value: str = ""
    keys: Keys = field(default_factory=dict)
    """What holds for all its numbers, such as their sex."""
    scale: float | None = None
    """What its numbers are multiplied by. None leaves that to its heading and the title."""
    rows_of: str = ""
    """Where the rows say what they measure, a column has one entry for each such label."""


@dataclass(frozen=True)
class Section:
    """A line inside a table, such as `男`. Each of its keys holds until another line replaces it."""

    row: int
    text: str = ""
    keys: Keys = field(default_factory=dict)


@dataclass(frozen=True)
class AsideRow:
    row: int
    why: str = BY_USER
    label: str = ""
    """The row's labels, by which a row that the user set aside is found again in another file."""


@dataclass(frozen=True)
class TableLayout:
    """One table. Tables side by side have the same rows, and columns of their own."""

    sheet: str | None
    heading_rows: tuple[int, ...]
    first_row: int
    last_row: int | None = None
    is_open: bool = True
    """Whether it runs on to the next table or the end of the sheet, however long another year's file is."""
    title_rows: tuple[int, ...] = ()
    title: str | None = None
    columns: tuple[Column, ...] = ()
    keys: Keys = field(default_factory=dict)
    """What holds for the whole table. An empty label says that the title does not give that key."""
    date: datetime.date | None = None
    dash_is_zero: bool | None = None
    """Whether `-` in a count means that there were none, as in Japanese tables."""
    sections: tuple[Section, ...] = ()
    aside_rows: tuple[AsideRow, ...] = ()


@dataclass(frozen=True)
class Layout:
    tables: tuple[TableLayout, ...] = ()
    labels: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    """For each key, what the file's own labels stand for. The word `aside` leaves a label's figures out."""
    file: str = ""
    sha256: str = ""
    """Of the file that it was made for. In any other, the tables are looked for by their headings."""
    name: str = ""
    """What messages call the layout itself."""


def column_letters(grid: Grid) -> list[str]:
    """What a layout calls each column. Keys that were split out of one column are A.1, A.2 and so on."""
    letters = [grid.letter(column) for column in range(grid.codes.shape[1])]
    counts = Counter(letters)
    return [
        letter if counts[letter] == 1 else f"{letter}.{column - letters.index(letter) + 1}"
        for column, letter in enumerate(letters)
    ]
