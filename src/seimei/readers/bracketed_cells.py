"""Cells with a second number in brackets, such as `100(5)`. Only the user knows which number is meant."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from seimei.errors import InputError, Remedy
from seimei.labels.numbers import number_or_none
from seimei.labels.spelling import normal
from seimei.readers.grid import NUMBER, WORDS, Grid
from seimei.text import tr

_TWO_NUMBERS = re.compile(r"([\d,.]+) ?\( ?[-+△▲]?[\d,.]+%? ?\)")


def _first_numbers(grid: Grid) -> dict[int, float]:
    """The number before the bracket, by the code of each such cell. The first column holds labels."""
    numbers = {}
    for code in np.intersect1d(np.flatnonzero(grid.kinds == WORDS), grid.codes[:, 1:]).tolist():
        found = _TWO_NUMBERS.fullmatch(normal(grid.spelled(code)))
        if found and (number := number_or_none(found[1])) is not None:
            numbers[code] = number
    return numbers


def bracketed_cell_error(grids: Sequence[Grid]) -> InputError | None:
    """For a file in which no table was found: the refusal that names the first such cell, if it has one."""
    for grid in grids:
        if numbers := _first_numbers(grid):
            row, column = np.argwhere(np.isin(grid.codes, list(numbers)))[0]
            cause = tr(
                "no table was found, as {place} holds {text}, which is two numbers in one cell.",
                place=grid.place(row, column),
                text=grid.text(row, column),
            )
            advice = tr("In each such cell, delete the part in brackets, or move it to a column of its own.")
            return InputError(cause, remedies=[Remedy(advice)])
    return None


def without_brackets(grid: Grid) -> Grid:
    """With each such cell as its first number. This serves to guess a layout, and never to read values."""
    numbers, kinds = grid.numbers.copy(), grid.kinds.copy()
    for code, number in _first_numbers(grid).items():
        numbers[code], kinds[code] = number, NUMBER
    return replace(grid, numbers=numbers, kinds=kinds)
