"""A sheet of its own for each table that runs over a page, as a sheet can repeat only one header in print."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import pairwise
from typing import TypeVar

from seimei.sheets.final_fit import title_rows
from seimei.sheets.fit import fit
from seimei.sheets.grid import Area, Place, Sheet, Value

T = TypeVar("T")
NewRows = Mapping[int, int]
"""The rows that go to one part of a sheet, and where each stands there."""


def parts_to_print(sheet: Sheet, values: Mapping[Place, Value]) -> list[NewRows]:
    """Each long or wide table, and each run of other blocks. One with no title gets the last above it."""
    fitted, end = fit(sheet, values), sheet.last_row + 1
    edges = {1, end}
    for start, stop in pairwise([*sheet.block_rows, end]):
        is_table = any(start <= heading.top < stop for heading in sheet.headings)
        is_long = sum(fitted.heights[row] for row in range(start, stop)) > fitted.page_height
        if is_table and (is_long or fitted.column_breaks):
            edges |= {start, stop}
    titled = title_rows(sheet)
    parts: list[NewRows] = []
    for start, stop in pairwise(sorted(edges)):
        title = max((row for row in titled if row <= start), default=start)
        rows = dict.fromkeys([title, *range(start, stop)])
        parts.append({row: new for new, row in enumerate(rows, 1)})
    return parts


def moved(cells: Mapping[Place, T], rows: NewRows) -> dict[Place, T]:
    return {(rows[row], column): one for (row, column), one in cells.items() if row in rows}


def part_of_sheet(sheet: Sheet, rows: NewRows, name: str) -> Sheet:
    def lines(numbers: Iterable[int]) -> list[int]:
        return [rows[row] for row in numbers if row in rows]

    def areas(found: Iterable[Area]) -> list[Area]:
        inside = (area for area in found if area.top in rows)
        return [area._replace(sheet=name, top=rows[area.top], bottom=rows[area.bottom]) for area in inside]

    cells = moved(sheet.cells, rows)
    later_blocks = [row for row in lines(sheet.block_rows) if row > 2]
    return replace(
        sheet,
        name=name,
        cells=cells,
        merges=areas(sheet.merges),
        headings=areas(sheet.headings),
        paragraphs=lines(sheet.paragraphs),
        tall=set(lines(sheet.tall)),
        block_rows=[1, *later_blocks],
        last_row=max(cells)[0],
    )
