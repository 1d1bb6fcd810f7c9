"""What the cells of any workbook hold."""

from __future__ import annotations

from collections.abc import KeysView
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain
from typing import Any

from seimei.auditing.any.model.patterns import Pattern
from seimei.auditing.calculation_settings import CalculationSettings
from seimei.auditing.findings import Spot, printable
from seimei.auditing.formula_tokens import quoted
from seimei.labels.numbers import is_error, number_or_none
from seimei.sheets.grid import Area, address

DOWN, ACROSS = 0, 1
"""The two directions, each as the index of the coordinate of a place that changes along it."""


@dataclass
class SheetFacts:
    is_hidden: bool = False
    hidden: tuple[set[int], set[int]] = field(default_factory=lambda: (set(), set()))
    """The hidden rows, and the hidden columns."""
    widths: dict[int, float] = field(default_factory=dict)
    merges: list[Area] = field(default_factory=list)


@dataclass
class Cells:
    sheets: dict[str, SheetFacts]
    stored: dict[Spot, Any] = field(default_factory=dict)
    """What each cell held or last computed. An empty cell, or a formula with no result, is absent."""
    formulas: dict[Spot, Pattern] = field(default_factory=dict)
    """An array formula stands at its first cell only."""
    arrays: dict[Spot, Area] = field(default_factory=dict)
    """The cells that each array formula fills."""
    number_formats: dict[Spot, str] = field(default_factory=dict)
    links: dict[str, str] = field(default_factory=dict)
    """The paths of other files, by the numbers that formulas use for them."""
    names: dict[str, Area] = field(default_factory=dict)
    """The workbook's defined names of cells, in lower case."""
    settings: CalculationSettings = field(default_factory=CalculationSettings)
    has_macros: bool = False

    @cached_property
    def leads(self) -> dict[Spot, Spot]:
        """For each cell of an array, the cell that holds its formula."""
        return {spot: lead for lead, area in self.arrays.items() for spot in spots_in(area)}

    @cached_property
    def filled(self) -> KeysView[Spot]:
        """In the order of the file, which is far quicker to go through than a set's."""
        return dict.fromkeys(chain(self.stored, self.formulas, self.leads)).keys()

    @cached_property
    def lines(self) -> dict[tuple[str, int, int], list[int]]:
        """The filled positions along each column and row, in order, by its sheet, direction and number."""
        lines: dict[tuple[str, int, int], list[int]] = {}
        for sheet, (row, column) in self.filled:
            lines.setdefault((sheet, DOWN, column), []).append(row)
            lines.setdefault((sheet, ACROSS, row), []).append(column)
        return {line: sorted(lines[line]) for line in sorted(lines)}

    def is_computed(self, spot: Spot) -> bool:
        return spot in self.formulas or spot in self.leads

    def is_label(self, spot: Spot) -> bool:
        """Whether the cell holds typed words."""
        return is_words(self.stored.get(spot)) and not self.is_computed(spot)

    def outputs(self, spot: Spot) -> list[Spot]:
        """The cells that the formula here fills."""
        return spots_in(self.arrays[spot]) if spot in self.arrays else [spot]

    def formula(self, spot: Spot) -> str:
        return printable(self.formulas[spot].text(spot[1]))


def is_words(value: object) -> bool:
    return isinstance(value, str) and not is_error(value) and number_or_none(value) is None


def is_error_value(value: object) -> bool:
    return isinstance(value, str) and is_error(value)


def significant_digits(value: float) -> int:
    return len(f"{abs(value):.14e}".partition("e")[0].replace(".", "").rstrip("0"))


def spot_on(sheet: str, direction: int, line: int, position: int) -> Spot:
    """The cell at a position along a column or a row."""
    return sheet, (position, line) if direction == DOWN else (line, position)


def beside(spot: Spot, direction: int, steps: int) -> Spot:
    sheet, (row, column) = spot
    return sheet, (row + steps, column) if direction == DOWN else (row, column + steps)


def first_of(area: Area) -> Spot:
    return area.sheet, (area.top, area.left)


def spots_in(area: Area) -> list[Spot]:
    return [(area.sheet, place) for place in area.places()]


def bounds(spots: list[Spot]) -> Area:
    """The least range that holds those of these cells that are on the first one's sheet."""
    sheet = spots[0][0]
    rows, columns = zip(*(place for title, place in spots if title == sheet), strict=True)
    return Area(sheet, min(rows), min(columns), max(rows), max(columns))


def where(spot: Spot) -> str:
    return f"{printable(quoted(spot[0]))}!{address(spot[1])}"


def area_named(area: Area) -> str:
    return f"{printable(quoted(area.sheet))}!{area.address()}"
