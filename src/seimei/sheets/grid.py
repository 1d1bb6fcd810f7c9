"""The compiled workbook: the one map between cells and (quantity, index)."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from openpyxl.utils import get_column_letter

from seimei.model.axes import Axis
from seimei.model.blocks import ChartKind, ForReaders
from seimei.model.book import Book
from seimei.model.quantities import DeclarationError, Index, Quantity
from seimei.model.recipe import Recipe
from seimei.sheets.titles import Title
from seimei.sheets.wording import Wording
from seimei.text import Text

Place = tuple[int, int]
"""A row and a column, counting from 1."""
Value = float | str
"""A number, a text, or an error value such as `#N/A`."""
DASH = "–"


class Area(NamedTuple):
    sheet: str
    top: int
    left: int
    bottom: int
    right: int

    @property
    def shape(self) -> tuple[int, int]:
        return self.bottom - self.top + 1, self.right - self.left + 1

    def places(self) -> Iterator[Place]:
        return ((r, c) for r in range(self.top, self.bottom + 1) for c in range(self.left, self.right + 1))

    def address(self, dollar: str = "") -> str:
        """Such as `B6:B40`, without the sheet."""
        corners = dict.fromkeys([(self.top, self.left), (self.bottom, self.right)])
        return ":".join(f"{dollar}{get_column_letter(column)}{dollar}{row}" for row, column in corners)

    def absolute(self, seen_from: str = "") -> str:
        return ("" if seen_from == self.sheet else f"{self.sheet}!") + self.address("$")


def address(place: Place) -> str:
    return f"{get_column_letter(place[1])}{place[0]}"


class Home(NamedTuple):
    """The unbroken range of a quantity. `down` says, for each of its axes, whether it runs down or across."""

    sheet: str
    row: int
    column: int
    down: tuple[bool, ...] = ()

    def place(self, index: Index) -> Place:
        if not index:
            return self.row, self.column
        first, second = index if len(index) == 2 else (index[0], 0)
        return (
            (self.row + first, self.column + second)
            if self.down[0]
            else (self.row + second, self.column + first)
        )

    def area(self, start: Index, stop: Index) -> Area:
        return Area(self.sheet, *self.place(start), *self.place(stop))


class Style(NamedTuple):
    """`kind` is a key of `styles.KINDS`. `rules` names the ruled edges: t, b, l, r, or heavy T, B."""

    kind: str
    number_format: str = "General"
    rules: str = ""


class ArrayCall(NamedTuple):
    """A worksheet function over `area`. A range among its arguments is an Area."""

    area: Area
    name: str
    arguments: tuple[Any, ...]
    pick: tuple[int, int] | None


@dataclass(slots=True)
class Cell:
    """By `role`: a `label` holds its text; a `formula` its formula; a `typed` cell an input's number.

    A `call` is part of an array formula, whose first cell holds the text. A cell that shows a quantity
    away from its home, perhaps times `scale`, only refers to the home.
    """

    role: Literal["label", "formula", "typed", "call"]
    style: Style
    content: Value | None = None
    quantity: Quantity | None = None
    index: Index = ()
    scale: float = 1
    call: ArrayCall | None = None
    live: str | None = None
    """A label's formula, which only a spreadsheet evaluates. `content` is its result as built.

    It is a title that follows the captions, or a twin. An array formula stands in braces.
    """


class Part(NamedTuple):
    """The cells of a quantity from one index to another, both included."""

    quantity: str
    start: Index
    stop: Index


@dataclass(frozen=True, kw_only=True)
class Drawing:
    """A chart that has its place on a sheet. `model.blocks.Chart` explains the fields."""

    kind: ChartKind
    along: Axis
    series: tuple[tuple[Text, Part], ...]
    x: Part | None
    y_title: Text | None
    y_format: str
    log: bool
    markers: bool
    curves: tuple[tuple[Text, Part, Part], ...] = ()
    scale: float = 1


@dataclass
class Sheet:
    name: str
    cells: dict[Place, Cell] = field(default_factory=dict)
    merges: list[Area] = field(default_factory=list)
    paragraphs: list[int] = field(default_factory=list)
    """Rows whose first cell is text that runs across the page."""
    tall: set[int] = field(default_factory=set)
    """Rows with some space above their text, as at every fifth age."""
    drawings: dict[int, Drawing] = field(default_factory=dict)
    """By the row at which each starts."""
    headings: list[Area] = field(default_factory=list)
    """Where each table's header rows cross its stub."""
    block_rows: list[int] = field(default_factory=list)
    """The first row of each block."""
    block_titles: dict[int, Text] = field(default_factory=dict)
    """The title of each block as its template wrote it, by row. A saved workbook does not keep them."""
    titles: dict[Place, Title] = field(default_factory=dict)
    """The cells that follow the captions."""
    last_row: int = 0
    last_printed_row: int | None = None
    """The last row before Record's declaration, or before the numbers of a published sheet's charts."""
    published: bool = False
    """Whether it is one of the template's own pages, which `publish` releases."""
    for_readers: ForReaders | None = None
    widths: Sequence[float] = ()
    """The width of each column, where they are not to be fitted to what the cells hold."""


@dataclass
class Layout:
    """It comes from a template, or from the declaration that a saved workbook carries."""

    book: Book
    """Read from a saved workbook, it has no `pages`: their cells are in `sheets`."""
    recipe: Recipe
    quantities: dict[str, Quantity]
    record: Sequence[tuple[str, str, str]] = ()
    """The rows with which the Record sheet starts."""
    sheets: dict[str, Sheet] = field(default_factory=dict)
    homes: dict[str, Home] = field(default_factory=dict)
    labels: dict[str, list[Area]] = field(default_factory=dict)
    """The unbroken runs of each axis's labels, by the axis's name."""
    names: dict[str, Area] = field(default_factory=dict)
    equations: dict[str, list[str]] = field(default_factory=dict)
    """By quantity, the equation of each of its cells, row by row. A dash has an empty one."""
    scopes: Mapping[str, Text] = field(default_factory=dict)
    """Whom or when each scope stands for."""
    kinds: Mapping[str, Text] = field(default_factory=dict)
    """What each input is about, by its name or its tidy column."""
    wording: Wording = field(default_factory=Wording)

    def area(self, name: str) -> Area:
        """The home range of a quantity."""
        shape = self.quantities[name].shape
        return self.homes[name].area((0,) * len(shape), tuple(n - 1 for n in shape))

    def area_of(self, part: Part, scale: float = 1) -> Area:
        """The range that shows a part times `scale`: in its home, or else in the first table that does."""
        if scale == 1:
            return self.homes[part.quantity].area(part.start, part.stop)
        quantity, size = self.quantities[part.quantity], self.area_of(part).shape
        for sheet in (sheet for sheet in self.sheets.values() if sheet.published):
            shown = {
                c.index: p for p, c in sheet.cells.items() if c.quantity is quantity and c.scale == scale
            }
            if part.start in shown and part.stop in shown:
                area = Area(sheet.name, *shown[part.start], *shown[part.stop])
                if sorted(area.shape) == sorted(size):
                    return area
        raise DeclarationError(f"no table shows {part.quantity} times {scale:g} in one unbroken range")

    def is_home(self, sheet: str, place: Place, cell: Cell) -> bool:
        if cell.quantity is None:
            return False
        home = self.homes[cell.quantity.full_name]
        return home.sheet == sheet and home.place(cell.index) == place
