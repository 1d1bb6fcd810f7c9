"""The things that a page is made of. They name quantities, never cells."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Literal, NamedTuple

from seimei.model.axes import Axis, Key
from seimei.model.quantities import Digits
from seimei.text import Text, plain, tr

_WORKING = tr("Working")


@dataclass(frozen=True, eq=False)
class Column:
    """A quantity, shown otherwise than it is declared. A bare name will do where nothing differs."""

    name: str
    label: Text | None = None
    _: KW_ONLY
    symbol: str | None = None
    scale: float = 1
    decimals: Digits | None = None
    only: Key | Sequence[Key] | None = None
    """For a quantity with a second axis: one key of it, or several. By default, a column for each."""
    working: str = ""
    """How it follows from other columns, such as `(2)×(3)`."""


@dataclass(frozen=True, eq=False)
class Group:
    """Columns under one spanning heading."""

    label: Text
    columns: Sequence[str | Column | Group]


Columns = Sequence[str | Column | Group]


class Total(NamedTuple):
    """A line at the foot. `cells` maps a column's quantity to the quantity that stands under it."""

    cells: Mapping[str, str]
    label: Text = plain("Σ")
    decimals: int | None = None
    scale: float | None = None
    """By default, that of the column above."""


class ForReaders(NamedTuple):
    """Columns that `publish` brings to the unit which another table gives the same figures.

    The workbook keeps its own units, since an office's formulas may read these cells.
    """

    scales: dict[str, float | str]
    """What each quantity is multiplied by: a number, or the name of the quantity that holds the radix."""
    unit: Text | None = None
    """In place of the table's line of units."""


@dataclass(frozen=True)
class Table:
    title: Text | None
    rows: Axis
    columns: Columns
    _: KW_ONLY
    unit: Text | None = None
    notes: Sequence[Text] = ()
    totals: Sequence[Total] = ()
    subtotals: Mapping[str, str] = field(default_factory=dict)
    """A column's quantity, and the quantity over wider groups that follows each group's last row."""
    panels: int | Sequence[Key] = 1
    """How many panels stand side by side, or the keys at which the second and later ones start."""
    transposed: bool = False
    """The axis runs across and the columns down; panels are then stacked."""
    numbered: bool = True
    shaded: frozenset[tuple[Key, Key]] = frozenset()
    """Cells to shade, by their keys on the rows' axis and on the other axis."""
    for_readers: ForReaders | None = None
    """Only for a table that has a sheet to itself, and that no chart draws from."""


@dataclass(frozen=True)
class Steps:
    """Scalar quantities: label, symbol, value and, where any has one, its working or source."""

    title: Text | None
    items: Sequence[str | Column]
    notes: Sequence[Text] = ()
    remark: Text = _WORKING


@dataclass(frozen=True)
class Listing:
    """Rows that no formula reads."""

    title: Text | None
    headings: Sequence[Text]
    rows: Sequence[Sequence[Text | str | float]]
    notes: Sequence[Text] = ()


@dataclass(frozen=True)
class Paragraphs:
    title: Text | None
    texts: Sequence[Text]


ChartKind = Literal["line", "bar", "stacked", "area", "pyramid", "ranked", "funnel"]


class Curve(NamedTuple):
    """A line of a funnel plot, with points of its own. Curves with the same label are drawn alike."""

    label: Text
    x: Column
    y: Column


@dataclass(frozen=True)
class Chart:
    """Series along an axis. A `line` has the numbers `x` under it, or else the axis's own.

    `bar` and `area` (stacked) have the axis's labels under them. A `pyramid` takes negative values on
    the left and shows them without the sign.

    `ranked` draws dots over the names `x`. Its series are the estimate, the distances from it down and up
    to its limits, and any other dots. `funnel` draws dots over the numbers `x`, on a log scale, and `curves`.
    """

    title: Text
    along: Axis
    series: Columns
    _: KW_ONLY
    kind: ChartKind = "line"
    x: str | None = None
    curves: Sequence[Curve] = ()
    scale: float = 1
    """That at which a table prints the series, whose cells are then drawn. Not for `ranked` or `funnel`."""
    y_title: Text | None = None
    y_format: str = "General"
    log: bool = False
    markers: bool = False
    """A dot at each point of a `line`, for years with gaps between them."""
    notes: Sequence[Text] = ()


class Box(NamedTuple):
    """From one corner to the other, in rows and columns that count from 1 at the diagram's top left."""

    words: Text
    start: tuple[int, int]
    stop: tuple[int, int]


class Arrow(NamedTuple):
    """`left` and `right` fill the cell at `start`. `down` runs along its right edge, for `length` rows."""

    words: Text
    direction: Literal["left", "right", "down"]
    start: tuple[int, int]
    length: int = 1


@dataclass(frozen=True)
class Diagram:
    title: Text
    boxes: Sequence[Box]
    arrows: Sequence[Arrow]
    notes: Sequence[Text] = ()


@dataclass(frozen=True)
class CaptionLines:
    """The cells for the year, the area and the other captions. Only the Input sheet has them."""

    title: Text | None = None
    notes: Sequence[Text] = ()


Block = Table | Steps | Listing | Paragraphs | Chart | Diagram | CaptionLines
