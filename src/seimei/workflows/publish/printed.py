"""Which figures are released. Every figure in every published file comes from `Printed.value`."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import replace
from functools import cached_property

from seimei.model.quantities import Index
from seimei.sheets import standard
from seimei.sheets.calculate import value_of
from seimei.sheets.grid import Cell, Place, Value
from seimei.workflows.build import Built

Figure = tuple[str, Index]
"""A quantity's full name, and a position in it."""
ABOUT = "About"
SUBJECT_LINE = (2, 1)
"""Where About says whom and when the tables describe."""
WITHHELD = "#WITHHELD"
_PRIVATE = ("rolled_", "check_", standard.VERDICT)


class Printed:
    """About and the template's own pages, less the sheets and cells that the owner has hidden."""

    def __init__(self, built: Built, sheets: Collection[str], cells: Collection[tuple[str, Place]]) -> None:
        self._values, self.layout = built.values, built.layout
        self.improbable = built.messages
        self.recipe = replace(built.layout.recipe, previous=None)
        own = [ABOUT, *(name for name, sheet in self.layout.sheets.items() if sheet.published)]
        self.sheets = [name for name in own if name not in sheets]
        self._hidden: set[tuple[str, Figure]] = set()
        self.shown: dict[Figure, Cell] = {}
        """The first cell to show each figure."""
        for name in own:
            for place, cell, figure in self.figures_on(name):
                if name in sheets or (name, place) in cells:
                    self._hidden.add((name, figure))
                else:
                    self.shown.setdefault(figure, cell)

    def figures_on(self, sheet: str) -> Iterator[tuple[Place, Cell, Figure]]:
        for place, cell in sorted(self.layout.sheets[sheet].cells.items()):
            if cell.quantity and not cell.quantity.full_name.startswith(_PRIVATE):
                yield place, cell, (cell.quantity.full_name, cell.index)

    @cached_property
    def withheld(self) -> set[Figure]:
        """The figures that no file, column or chart may show."""
        return {figure for _, figure in self._hidden if figure not in self.shown}

    def value(self, figure: Figure, sheet: str = "") -> Value | None:
        """A number, a word, an error value or WITHHELD. None is a figure that cannot exist.

        A figure that is hidden on `sheet` alone is withheld only there.
        """
        if figure in self.withheld or (sheet, figure) in self._hidden:
            return WITHHELD
        return value_of(self.layout, self._values, *figure)

    @property
    def results(self) -> dict[str, float | None]:
        """The headline results that are shown, without their `result_`. None is an error value."""
        values = {one.name: self.value((one.name, ())) for one in self.layout.book.results}
        return {
            name.removeprefix("result_"): float(value) if isinstance(value, int | float) else None
            for name, value in values.items()
            if value != WITHHELD
        }
