"""A formula relative to its own cell, so that all the copies of one formula share one `Pattern`."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from openpyxl.utils import get_column_letter

from seimei.auditing.formula_tree import Node, Symbol, in_standard_order, tree_of
from seimei.sheets.grid import Area, Place

LAST_ROW, LAST_COLUMN = 1_048_576, 16_384
Edges = tuple[int, int, int, int]
"""Top, left, bottom and right."""
# Functions that choose which cells to read only as they are calculated.
_INDIRECT = frozenset({"INDIRECT", "OFFSET"})


class Reference(NamedTuple):
    """An edge that is not `fixed` by a `$` is counted from the formula's own cell."""

    sheet: str
    edges: Edges
    fixed: tuple[bool, bool, bool, bool]
    prefix: str = ""
    """The sheet as it is written, with its `!`."""
    name: str = ""
    """What is written in place of an address: a defined name, a table's column, or whole rows or columns."""

    @property
    def is_cell(self) -> bool:
        return self.edges[:2] == self.edges[2:] and self.fixed[:2] == self.fixed[2:]

    def area(self, place: Place) -> Area:
        (top, left, bottom, right), fixed, (row, column) = self.edges, self.fixed, place
        top, bottom = top if fixed[0] else top + row, bottom if fixed[2] else bottom + row
        left, right = left if fixed[1] else left + column, right if fixed[3] else right + column
        if top > bottom or left > right:
            return Area(self.sheet, min(top, bottom), min(left, right), max(top, bottom), max(left, right))
        return Area(self.sheet, top, left, bottom, right)

    def moved_to(self, area: Area, place: Place) -> Reference:
        """The reference that reads `area` from `place`, with the same `$` signs."""
        if area == self.area(place):
            return self
        top, left, bottom, right = (
            edge if fixed else edge - own
            for edge, fixed, own in zip(area[1:], self.fixed, (*place, *place), strict=True)
        )
        return self._replace(edges=(top, left, bottom, right), name="")


Piece = str | Reference


def speller(pieces: Iterable[Piece]) -> Callable[[Place], str]:
    """A quick way to write these pieces out for any cell."""
    template = ["="]
    moving: list[tuple[bool, int]] = []
    for piece in pieces:
        words = piece if isinstance(piece, str) else piece.name or piece.prefix
        template.append(words.replace("{", "{{").replace("}", "}}"))
        if isinstance(piece, str) or piece.name:
            continue
        for side in (1, 0) if piece.is_cell else (1, 0, 3, 2):
            edge, is_column = piece.edges[side], side in (1, 3)
            template.append(":" if side == 3 else "")
            if piece.fixed[side]:
                template.append(f"${get_column_letter(edge) if is_column else edge}")
            else:
                template.append("{}")
                moving.append((is_column, edge))
    fill = "".join(template).format

    def spell(place: Place) -> str:
        row, column = place
        try:
            return fill(*[get_column_letter(column + by) if across else row + by for across, by in moving])
        except ValueError:
            return "=#REF!"

    return spell


@dataclass(frozen=True, eq=False)
class Pattern:
    pieces: tuple[Piece, ...]
    """The formula as it is written, after its `=`."""
    symbols: tuple[Symbol, ...]
    """What it means, whatever its case, spaces and prefixes. It says nothing of which cells are read."""
    files: tuple[str, ...] = ()
    """The other files that it reads."""

    @cached_property
    def references(self) -> tuple[Reference, ...]:
        return tuple(piece for piece in self.pieces if isinstance(piece, Reference))

    @cached_property
    def form(self) -> int:
        """Equal for formulas that differ only in the rows and columns that they read."""
        return hash((repr(self.symbols), *(reference.sheet for reference in self.references)))

    @cached_property
    def tree(self) -> Node:
        return tree_of(self.symbols)

    @cached_property
    def functions(self) -> frozenset[str]:
        return frozenset(s[:-1] for s in self.symbols if isinstance(s, str) and len(s) > 1 and s[-1] == "(")

    @cached_property
    def errors(self) -> list[str]:
        """The error values that are written in it, such as the `#REF!` of a deleted cell."""
        return [s.value for s in self.symbols if isinstance(s, Node) and s.kind == "error"]

    @cached_property
    def is_followed(self) -> bool:
        """Whether `references` are all that it reads."""
        is_understood = all(node.kind != "unknown" for node in self.tree.walk())
        return is_understood and not self.files and self.functions.isdisjoint(_INDIRECT)

    @cached_property
    def text(self) -> Callable[[Place], str]:
        """The formula as it stands in a cell."""
        return speller(self.pieces)

    def areas(self, place: Place) -> list[Area]:
        return [reference.area(place) for reference in self.references]

    def reading(self, areas: Sequence[Area], place: Place) -> Pattern:
        """The same formula over other cells of the same sheets."""
        waiting = iter(areas)
        pieces = (p if isinstance(p, str) else p.moved_to(next(waiting), place) for p in self.pieces)
        return Pattern(tuple(pieces), self.symbols, self.files)

    def meaning(self, place: Place, areas: list[Area] | None = None) -> str:
        """Equal for two formulas that differ only in spelling, or in the order of terms or factors.

        `areas` stand for the cells that it reads, if those have moved.
        """
        areas = self.areas(place) if areas is None else areas
        if self.tree.kind == "unknown":
            return repr((self.symbols, areas))
        return in_standard_order(self.tree, areas.__getitem__)
