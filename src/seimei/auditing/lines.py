"""Whole rows (axis 0) and columns (axis 1): their addresses, their names, and when they count as hidden."""

from __future__ import annotations

from openpyxl.utils import get_column_letter

from seimei.text import Text, tr

LOWEST_ROW, NARROWEST_COLUMN = 4, 2


def lines_address(axis: int, first: int, last: int) -> str:
    return f"{first}:{last}" if axis == 0 else f"{get_column_letter(first)}:{get_column_letter(last)}"


def lines_named(axis: int, first: int, last: int) -> Text:
    """Such as "Rows 5 to 9"."""
    start, stop = lines_address(axis, first, last).split(":")
    if axis == 0:
        return (
            tr("Row {number}", number=start)
            if first == last
            else tr("Rows {first} to {last}", first=start, last=stop)
        )
    return (
        tr("Column {letter}", letter=start)
        if first == last
        else tr("Columns {first} to {last}", first=start, last=stop)
    )
