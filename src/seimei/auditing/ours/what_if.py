"""The template's formulas, evaluated with and without a workbook's faults."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from seimei.auditing.findings import Spot, is_number
from seimei.auditing.formula_tokens import BROKEN
from seimei.auditing.ours.shifts import Shifts
from seimei.labels.numbers import is_error
from seimei.model.quantities import DeclarationError
from seimei.sheets.calculate import Calculator
from seimei.sheets.grid import Area, ArrayCall, Layout, Place
from seimei.sheets.xlsx_xml import ERRORS

Cells = dict[Spot, Any]
"""What cells hold or come to, by their places in the template. None is a blank."""


class Formula(str):
    """Marks an edit as a formula. Any other text is entered as text, even if it starts with =."""


class WhatIf:
    """A calculator that holds the workbook as built. Each `run` tries some edits, and takes them back."""

    def __init__(self, layout: Layout, typed: Cells, shifts: Shifts | None = None) -> None:
        self.shifts = shifts or Shifts()
        self._calculator = Calculator(layout.sheets)
        self._entries: Cells = dict(typed)
        self._calls: list[ArrayCall] = []
        self._computed: dict[Spot, Place] = {}
        for name, sheet in layout.sheets.items():
            for place, cell in sheet.cells.items():
                if cell.role in ("formula", "call") and (now := self.shifts.place(name, place)):
                    self._computed[name, place] = now
                if cell.role == "formula":
                    self._entries[name, place] = Formula(cell.content)
                elif cell.call is not None and cell.content is not None:
                    self._calls.append(cell.call)
                elif cell.content is not None and not cell.live:
                    self._entries[name, place] = cell.content
        self._enter(self._entries)
        for spot, value in self.shifts.contents():
            put(self._calculator, spot, value)

    def run(self, edits: Cells | None = None, arrays: Mapping[Spot, Any] | None = None) -> Cells | None:
        """Every computed cell, with these edits. None if a worksheet function no longer fits its cells.

        An array formula with an edited cell is not called. Its other cells take their values from `arrays`.
        """
        edits, calls = dict(edits or {}), []
        for call in self._calls:
            spots = [(call.area.sheet, place) for place in call.area.places()]
            now = moved_call(call, self.shifts)
            if now is None:
                edits = dict.fromkeys(spots, BROKEN) | edits
            elif edits.keys().isdisjoint(spots):
                calls.append(now)
            else:
                edits = {spot: (arrays or {}).get(spot) for spot in spots} | edits
        self._enter(edits)
        try:
            self._calculator.evaluate(calls)
            return {spot: self._calculator.value(spot[0], now) for spot, now in self._computed.items()}
        except DeclarationError:
            return None
        finally:
            self._enter({spot: self._entries.get(spot) for spot in edits})

    def _enter(self, entries: Cells) -> None:
        for (sheet, place), entry in entries.items():
            now = self.shifts.place(sheet, place)
            if now and isinstance(entry, Formula):
                self._calculator.set_formula(sheet, now, self.shifts.formula(entry, sheet))
            elif now:
                put(self._calculator, (sheet, now), entry)


def put(calculator: Calculator, spot: Spot, value: Any) -> None:
    """Enter whatever a workbook's cell may hold, as a value."""
    if is_number(value) or value is None:
        calculator.set_value(*spot, value)
    elif isinstance(value, bool):
        calculator.set_formula(*spot, f"={value}".upper())
    elif is_error(value):
        calculator.set_formula(*spot, f"={value if value in ERRORS else '#VALUE!'}")
    else:
        calculator.set_value(*spot, str(value))


def moved_call(call: ArrayCall, shifts: Shifts) -> ArrayCall | None:
    """None if its cells, or one of its arguments, have been deleted."""
    area = shifts.area(call.area)
    arguments = [shifts.area(a) or BROKEN if isinstance(a, Area) else a for a in call.arguments]
    if area is None or BROKEN in arguments:
        return None
    return call._replace(area=area, arguments=tuple(arguments))
