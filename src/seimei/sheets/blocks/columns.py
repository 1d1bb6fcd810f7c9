"""The columns of a table or the series of a chart, and what each becomes on the page."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

from seimei.model.axes import Axis, Key
from seimei.model.blocks import Column, Columns, Group
from seimei.model.quantities import DeclarationError, Index, Quantity
from seimei.text import Text, joined, plain


class Leaf(NamedTuple):
    """One column on the page. Each heading comes with its owner, so that equal words do not merge."""

    column: Column
    quantity: Quantity
    headings: tuple[tuple[object, Text | int], ...]
    symbol: str
    along: int
    """Which of the quantity's axes runs along the table's."""
    other: int | None
    """Its position on the quantity's other axis."""

    def index_at(self, number: int) -> Index:
        if self.other is None:
            return (number,)
        return (number, self.other) if self.along == 0 else (self.other, number)


def leaves(
    columns: Columns,
    axis: Axis,
    quantities: Mapping[str, Quantity],
    above: tuple[tuple[object, Text | int], ...] = (),
    printed: Callable[[str], str] = str,
) -> Iterator[Leaf]:
    """`printed` gives a symbol as it is to be printed."""
    for entry in columns:
        if isinstance(entry, Group):
            yield from leaves(entry.columns, axis, quantities, (*above, (entry, entry.label)), printed)
            continue
        column = Column(entry) if isinstance(entry, str) else entry
        quantity = quantities.get(column.name)
        symbols = [other.symbol for other in quantity.axes] if quantity else []
        if quantity is None or axis.symbol not in symbols:
            raise DeclarationError(f"{column.name} is not a quantity that runs along {axis.name}")
        along = symbols.index(axis.symbol)
        label = column.label or quantity.label
        symbol = printed(quantity.shown_symbol if column.symbol is None else column.symbol)
        if len(symbols) == 1:
            yield Leaf(column, quantity, (*above, (column, label)), symbol, along, None)
            continue
        other = quantity.axes[1 - along]
        if isinstance(column.only, str | int):
            yield Leaf(column, quantity, (*above, (column, label)), symbol, along, _find(other, column.only))
            continue
        span = (column, joined(label, plain(symbol), between="  "))
        for key in other.keys if column.only is None else column.only:
            number = _find(other, key)
            yield Leaf(column, quantity, (*above, span, (object(), other.shown(number))), "", along, number)


def _find(axis: Axis, key: Key) -> int:
    number = axis.find(key)
    if number is None:
        raise DeclarationError(f"{key!r} is not on the axis {axis.name}")
    return number
