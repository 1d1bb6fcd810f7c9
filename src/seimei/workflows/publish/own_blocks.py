"""Which rows of an office's own sheet are titles, headers, figures and notes."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import count, takewhile

from seimei.labels.marks import is_missing
from seimei.labels.numbers import number_or_none

Line = Mapping[int, float | str]
"""What a row shows, by column."""
_NOTE = re.compile(r"\s*[(（]?(?:注|備考|資料|出典|出所|[※*＊]|(?:notes?|sources?)\b)", re.I)
_YEARS = range(1800, 2200)
_MOST_TITLE_LINES = 3


@dataclass
class OwnBlock:
    """The rows of a table, with the lines of words above and below it. It may have those above alone."""

    above: list[int] = field(default_factory=list)
    header: list[int] = field(default_factory=list)
    body: list[int] = field(default_factory=list)
    notes: list[int] = field(default_factory=list)

    @property
    def has_table(self) -> bool:
        return bool(self.header or self.body)


def own_blocks(lines: Mapping[int, Line]) -> list[OwnBlock]:
    """`lines` has the rows that show anything, in order. Each goes to one block, and the order is kept."""
    blocks = [OwnBlock()]
    for row in lines:
        if _is_prose(lines, row):
            _add_prose(blocks, lines, row)
        else:
            _add_row(blocks, lines, row)
    for block in blocks:
        if not block.body:  # A table of words has one row of headings.
            block.header, block.body = block.header[:1], block.header[1:]
    return blocks


def _is_prose(lines: Mapping[int, Line], row: int) -> bool:
    """One cell of words. Or two, such as a title and its unit, that stand apart from any table."""
    line = lines[row]
    if len(line) == 2 and row - 1 not in lines and row + 1 not in lines:
        return not _figures(line)
    return len(line) == 1 and isinstance(_first_cell(line), str)


def _figures(line: Line) -> list[float | None]:
    """Its numbers, though they be stored as text, and None for each mark such as "…"."""
    cells = [value for value in line.values() if number_or_none(value) is not None or is_missing(value)]
    return [number_or_none(value) for value in cells]


def _is_heading(line: Line, above: Iterable[Line] = ()) -> bool:
    """Words alone, or rising years over columns that the rows `above` have left without a heading."""
    figures = _figures(line)
    if not figures:
        return True
    years = [figure for figure in figures if figure is not None and figure in _YEARS]
    is_headed = any(set(list(line)[1:]) <= one.keys() for one in above)
    return len(years) > 1 and figures == sorted(set(years)) and not is_headed


def _add_prose(blocks: list[OwnBlock], lines: Mapping[int, Line], row: int) -> None:
    block, is_apart = blocks[-1], row - 1 not in lines
    if not block.has_table:
        if is_apart and len(block.above) >= _MOST_TITLE_LINES:
            blocks.append(OwnBlock())
        blocks[-1].above.append(row)
    elif _NOTE.match(str(_first_cell(lines[row]))):
        block.notes.append(row)
    elif is_apart:
        blocks.append(OwnBlock(above=[row]))
    elif (below := _row_of_a_table_below(lines, row)) is None:
        block.notes.append(row)
    elif block.notes or (block.body and _is_heading(below)):
        blocks.append(OwnBlock(above=[row]))
    else:
        # A label within the table, such as that of a section.
        (block.header if _is_heading(below) else block.body).append(row)


def _row_of_a_table_below(lines: Mapping[int, Line], row: int) -> Line | None:
    """The next one, unless an empty row comes first."""
    unbroken = takewhile(lines.__contains__, count(row + 1))
    return next((lines[later] for later in unbroken if not _is_prose(lines, later)), None)


def _add_row(blocks: list[OwnBlock], lines: Mapping[int, Line], row: int) -> None:
    """Figures after an empty row, as after a total, go on with their table. Headings there start another."""
    block, line = blocks[-1], lines[row]
    if block.notes or (block.has_table and row - 1 not in lines and _is_new_header(line, block, lines)):
        blocks.append(block := OwnBlock())
    is_heading = not block.body and _is_heading(line, (lines[above] for above in block.header))
    (block.header if is_heading else block.body).append(row)


def _is_new_header(line: Line, block: OwnBlock, lines: Mapping[int, Line]) -> bool:
    """Rising years might be figures, so they count only under the word that heads this table's stub."""
    top = lines[(block.header or block.body)[0]]
    return not _figures(line) or (_is_heading(line) and _first_cell(line) == _first_cell(top))


def _first_cell(line: Line) -> float | str:
    return next(iter(line.values()))
