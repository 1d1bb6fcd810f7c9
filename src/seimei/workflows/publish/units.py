"""One unit for one figure: a single figure, or a column, is printed in the unit that the tables give it.

A workbook holds a rate per person-year, and its table may print it per 100,000. The formulas tell that the
two are one figure, because one cell is the other times a power of ten.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from openpyxl.utils import coordinate_to_tuple

from seimei.model import units
from seimei.model.units import Unit
from seimei.sheets.grid import Cell, Place, Sheet
from seimei.text import Text, tr
from seimei.workflows.publish.printed import ABOUT, Figure, Printed

Spot = tuple[str, Place]
_ROUNDED = re.compile(r"ROUND(?:UP|DOWN)?\((.*),-?\d+\)")
_CELL = r"(?:\w+!)?\$?[A-Z]{1,3}\$?\d+"
_POWER_OF_TEN = "10*"
_MULTIPLE = re.compile(
    rf"(?:(?P<before>{_POWER_OF_TEN})\*)?(?P<cell>{_CELL})(?:(?P<sign>[*/])(?P<after>{_POWER_OF_TEN}|{_CELL}))?"
)
_LONGEST_CHAIN = 20


class Conversion(NamedTuple):
    """How to print a figure: times ten to the `power`, which is in `unit`."""

    power: int
    unit: Text
    like: tuple[Figure, Cell] | None = None
    """The figure as a table has it, and the cell that shows it there."""


class TableUnits:
    def __init__(self, printed: Printed) -> None:
        self.layout = printed.layout
        self._tabled: dict[Spot, dict[int, tuple[Figure, Cell]]] = {}
        """By the cell that a figure starts from, and then by each power of ten that tables print it at."""
        for name in (name for name in printed.sheets if name != ABOUT):
            steps = {place for place, _ in steps_on(self.layout.sheets[name])}
            for place, cell, figure in printed.figures_on(name):
                if place not in steps and isinstance(printed.value(figure, name), int | float):
                    origin, power = self._origin((name, place))
                    self._tabled.setdefault(origin, {}).setdefault(power, (figure, cell))

    def conversions(self, sheet: str) -> dict[Place, Conversion]:
        """For the single figures of a sheet. Those of one unit all change together."""
        steps = dict(steps_on(self.layout.sheets[sheet]))
        found = {place: self._conversion((sheet, place)) for place in steps}
        by_unit = {_unit(steps[place]): one for place, one in found.items() if one}
        for place, cell in steps.items():
            if found[place] is None and cell.scale == 1 and (other := by_unit.get(_unit(cell))):
                found[place] = other._replace(like=None)
        return {place: one for place, one in found.items() if one}

    def _conversion(self, spot: Spot) -> Conversion | None:
        """To the unit of the first table that shows the figure. None if there is nothing to convert."""
        origin, own = self._origin(spot)
        if origin not in self._tabled:
            return None
        power, like = next(iter(self._tabled[origin].items()))
        if like[1].scale != 1 and own in self._tabled[origin]:
            # The first table only multiplies it for display, and another prints it as it is.
            return None
        unit = scaled_unit(like[1])
        return Conversion(power - own, unit, like) if unit and power != own else None

    def _origin(self, spot: Spot) -> tuple[Spot, int]:
        """The cell of which this one is a copy or a multiple, and the power of ten between the two."""
        power = 0
        for _ in range(_LONGEST_CHAIN):
            found = _MULTIPLE.fullmatch(self._formula(spot))
            if found is None:
                break
            after = found["after"] or "1"
            after = after if after.isdecimal() else self._formula(_spot(after, spot))
            if not re.fullmatch(_POWER_OF_TEN, after):
                break
            power += (found["before"] or "").count("0") + after.count("0") * (
                -1 if found["sign"] == "/" else 1
            )
            spot = _spot(found["cell"], spot)
        return spot, power

    def _formula(self, spot: Spot) -> str:
        """Without its `=` and any rounding. Empty if the cell has no plain formula."""
        cell = self.layout.sheets[spot[0]].cells.get(spot[1])
        formula = str(cell.content)[1:] if cell and cell.role == "formula" else ""
        return found[1] if (found := _ROUNDED.fullmatch(formula)) else formula


class ConvertedColumn(NamedTuple):
    heading: Place
    places: list[Place]
    scale: float
    unit: Text


def converted_columns(sheet: Sheet, printed: Printed) -> Iterator[ConvertedColumn]:
    """Those that the template has marked `for_readers`. A radix is taken as it now stands on Input."""
    for name, times in sheet.for_readers.scales.items() if sheet.for_readers else ():
        cells = {p: c for p, c in sorted(sheet.cells.items()) if c.quantity and c.quantity.full_name == name}
        if not cells:
            continue
        (top, column), first = next(iter(cells.items()))
        if isinstance(times, str):
            scale = float(printed.value((times, ())) or 1)
            unit = tr("radix {radix:,.15g}", radix=scale)
        else:
            scale, unit = times, units.scaled(_unit(first) or units.NUMBER, times)
        above = ((row, column) for row in reversed(range(1, top)))
        heading = next(p for p in above if sheet.cells[p].style.kind == "head" and sheet.cells[p].content)
        yield ConvertedColumn(heading, list(cells), scale, unit)


def steps_on(sheet: Sheet) -> Iterator[tuple[Place, Cell]]:
    """The single figures that have a line each, after their label and their symbol."""
    for (row, column), cell in sheet.cells.items():
        if column == 3 and cell.quantity and not cell.quantity.axes:
            symbol = sheet.cells.get((row, 2))
            if symbol and symbol.style.kind == "symbol" and not _is_in_a_table(sheet, row):
                yield (row, column), cell


def _is_in_a_table(sheet: Sheet, row: int) -> bool:
    start = max((start for start in sheet.block_rows if start <= row), default=0)
    return any(start <= heading.top <= row for heading in sheet.headings)


def _spot(reference: str, seen_from: Spot) -> Spot:
    sheet, _, cell = reference.rpartition("!")
    return sheet or seen_from[0], coordinate_to_tuple(cell.replace("$", ""))


def _unit(cell: Cell) -> Unit | None:
    return cell.quantity.unit_at(cell.index) if cell.quantity else None


def scaled_unit(cell: Cell) -> Text | None:
    """The unit of the number that a cell shows."""
    unit = _unit(cell)
    return unit and units.scaled(unit, cell.scale)
