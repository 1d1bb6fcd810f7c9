"""The pages that are released, and the figures that they show."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import replace
from functools import cached_property

from seimei.model.quantities import Index, Quantity
from seimei.sheets import standard
from seimei.sheets.calculate import value_of
from seimei.sheets.grid import DASH, Cell, Place, Value
from seimei.sheets.layout import place_page
from seimei.sheets.values_only import sheets_bytes
from seimei.workflows.build import Built

Figure = tuple[str, Index]
_ABOUT = "About"
_PRIVATE = ("rolled_", "check_", standard.VERDICT)


class Printed:
    """About and the template's own pages, less the sheets and cells that the owner has hidden."""

    def __init__(self, built: Built, sheets: Collection[str], cells: Collection[tuple[str, Place]]) -> None:
        self.built, self.layout = built, built.layout
        self.recipe = replace(built.layout.recipe, previous=None)
        own = [_ABOUT, *(name for name, sheet in self.layout.sheets.items() if sheet.published)]
        self.sheets = [name for name in own if name not in sheets]
        self._hidden: set[tuple[str, Figure]] = set()
        self.shown: dict[Figure, Cell] = {}
        """The first cell to show each figure."""
        for name in own:
            for place, cell, figure in self._figures(name):
                if name in sheets or (name, place) in cells:
                    self._hidden.add((name, figure))
                else:
                    self.shown.setdefault(figure, cell)

    def _figures(self, sheet: str) -> Iterator[tuple[Place, Cell, Figure]]:
        for place, cell in sorted(self.layout.sheets[sheet].cells.items()):
            if cell.quantity and not cell.quantity.full_name.startswith(_PRIVATE):
                yield place, cell, (cell.quantity.full_name, cell.index)

    @cached_property
    def _withheld(self) -> set[Figure]:
        return {figure for _, figure in self._hidden if figure not in self.shown}

    def value(self, figure: Figure) -> Value | None:
        return value_of(self.layout, self.built.values, *figure)

    def _lookup(self, sheet: str, quantity: Quantity, index: Index) -> Value | None:
        figure = quantity.full_name, index
        if (sheet, figure) in self._hidden or figure in self._withheld:
            return None
        value = self.value(figure)
        return DASH if value is None else value

    def content(self) -> bytes:
        layout = self.layout
        # About is laid out afresh, without the checks and the previous results. The results live there.
        results = {result.full_name for result in layout.book.results}
        released = replace(
            layout,
            recipe=self.recipe,
            sheets={name: sheet for name, sheet in layout.sheets.items() if name != _ABOUT},
            homes={name: home for name, home in layout.homes.items() if name not in results},
        )
        place_page(released, standard.about(layout.book, self.recipe, checked=False))
        return sheets_bytes(released, self.sheets, self._lookup)
