"""A column of a long list, with the work that writing it as CSV and as a sheet have in common."""

from __future__ import annotations

import io
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property

import msgspec
import numpy as np

from seimei.engine.arrays import Floats

Cell = str | float | None
ROWS_AT_ONCE = 1000
"""The cells of a long list would take much memory if all were spelt before any was joined."""


class LongColumn:
    """It gives out its cells as text, `ROWS_AT_ONCE` at a time."""

    def __init__(self, values: Sequence[Cell] | Floats) -> None:
        self.values = values

    @cached_property
    def holds_numbers(self) -> bool:
        """Whether each cell is a number or None."""
        return isinstance(self.values, np.ndarray) or all(
            type(cell) in (float, int, type(None)) for cell in self.values
        )

    @cached_property
    def distinct(self) -> list[Cell]:
        return list(dict.fromkeys(self.values))

    @property
    def is_ascii(self) -> bool:
        return self.holds_numbers or all(str(cell).isascii() for cell in self.distinct)

    def numbers(self) -> Iterator[list[str]]:
        """For a column that holds numbers. They are written in full, and None or NaN as nothing."""
        return (listed.split(",") for listed in self._listed_numbers)

    def spelt(self, spell: Callable[[Cell], str]) -> Iterator[list[str]]:
        """For any other column. Each of its distinct cells is spelt once."""
        spellings = dict(zip(self.distinct, map(spell, self.distinct), strict=True))
        return (list(map(spellings.__getitem__, cells)) for cells in self._pieces())

    @cached_property
    def _listed_numbers(self) -> list[str]:
        # This gives the same digits as `repr`, in a tenth of the time.
        listed = (msgspec.json.encode(cells).decode()[1:-1] for cells in self._pieces())
        return [one.replace(".0,", ",").removesuffix(".0").replace("null", "") for one in listed]

    def _pieces(self) -> Iterator[Sequence[Cell]]:
        for start in range(0, len(self.values), ROWS_AT_ONCE):
            cells = self.values[start : start + ROWS_AT_ONCE]
            yield cells.tolist() if isinstance(cells, np.ndarray) else cells


def encoded(pieces: Iterable[str]) -> bytes:
    """A long text as UTF-8. Joining its pieces first would take twice the memory."""
    content = io.BytesIO()
    content.writelines(map(str.encode, pieces))
    return content.getvalue()
