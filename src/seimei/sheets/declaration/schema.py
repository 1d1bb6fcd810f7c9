"""The JSON of a stored declaration, which docs/workbook-format.md describes.

Users' files hold these fields for good. A field may be added, with a default; none may change its meaning.
"""

from __future__ import annotations

from typing import Annotated, Literal, TypeVar

from msgspec import Meta, Struct

from seimei.model.blocks import ChartKind
from seimei.sheets.titles import Title
from seimei.text import Text

T = TypeVar("T")
Number = int | float
Count = Annotated[int, Meta(ge=1, le=1_048_576)]
Position = Annotated[int, Meta(ge=0, le=1_048_576)]
ColumnNumber = Annotated[int, Meta(ge=1, le=16_384)]
Decimals = Annotated[int, Meta(ge=-30, le=30)]
Scale = Annotated[int, Meta(gt=0)] | Annotated[float, Meta(gt=0)]
SheetName = Annotated[str, Meta(pattern=r"^[A-Za-z][A-Za-z0-9_]{2,30}\Z")]
NumberFormat = Annotated[str, Meta(pattern=r"^[^\x00-\x1f]{1,255}\Z")]
Runs = list[tuple[Count, T]]
"""A value for each cell, written as: so many cells, and the value that they share."""
Corners = tuple[Count, ColumnNumber, Count, ColumnNumber]
"""Top, left, bottom and right."""
Part = tuple[str, list[Position], list[Position]]
"""A quantity's name, with the first and the last index of a part of it."""


class _Object(Struct, kw_only=True, omit_defaults=True):
    """A JSON object. A field that has its default is left out."""


class Range(_Object):
    sheet: str
    corners: Corners


class StoredAxis(_Object):
    name: Annotated[str, Meta(pattern=r"^[\w .-]+\Z")]
    """It goes into the names of published sheets and files."""
    symbol: str
    label: Text
    keys: Annotated[list[str | int], Meta(min_length=1)]
    names: list[tuple[str | int, Text]] = []
    widths: list[Annotated[int, Meta(ge=1, le=10_000)] | Annotated[float, Meta(gt=0, le=10_000)] | None] = []
    """None is the width of an open group."""
    start: Annotated[int, Meta(ge=-10_000, le=10_000)] | Annotated[float, Meta(ge=-10_000, le=10_000)] = 0


class StoredQuantity(_Object, kw_only=True):
    name: str
    scope: str = ""
    label: Text
    full_label: Text | None = None
    symbol: str | None = None
    source: str = ""
    axes: Annotated[list[Position], Meta(max_length=2)] = []
    """Positions in `Declaration.axes`."""
    home: tuple[str, Count, ColumnNumber, list[bool]]
    """The sheet, row and column of its first cell, and whether each axis runs down."""
    equations: Runs[str] = []
    units: Runs[Text] = []
    decimals: Runs[Decimals] = []
    rounding: tuple[Literal["ROUND", "ROUNDUP", "ROUNDDOWN"], Runs[Decimals]] | None = None
    function: str | None = None
    limits: tuple[Number | None, Number | None] | None = None
    """The least and the greatest value of an input. Only an input has them."""
    typed_for: tuple[str, bool] | None = None
    """For the cells that hold an input's numbers: the input's name, and whether they may be edited."""


class Labels(Struct, array_like=True):
    """Cells, one below the other, that show no quantity."""

    row: Count
    column: ColumnNumber
    styles: Runs[Position]
    """Positions in `Declaration.styles`."""
    contents: list[str | Number | None]


class Figures(Struct, array_like=True):
    """Cells, one below the other, that show consecutive values of one quantity."""

    row: Count
    column: ColumnNumber
    styles: Runs[Position]
    count: Count
    role: Literal["label", "formula", "typed", "call"]
    """A `label` is a dash, where the quantity has no value."""
    quantity: str
    index: list[Position]
    """That of the first cell."""
    along: Literal[0, 1]
    """Which of the quantity's axes runs down the cells."""
    scale: Number
    formulas: Runs[str]
    """Each is the formula of the first cell of its run, and is filled down the rest."""


class StoredCall(_Object):
    """An array formula that calls one of our worksheet functions."""

    corners: Corners
    name: str
    arguments: list[Range | list[Number | str] | Number | str | None]
    pick: tuple[Position, Position] | None = None


class StoredChart(_Object):
    row: Count
    kind: ChartKind
    along: Position
    series: list[tuple[Text, Part]]
    x: Part | None = None
    y_title: Text | None = None
    y_format: NumberFormat = "General"
    log: bool = False
    markers: bool = False
    curves: list[tuple[Text, Part, Part]] = []
    scale: Scale = 1


class StoredSheet(_Object):
    name: SheetName
    last_row: Count
    published: bool = False
    for_readers: tuple[dict[str, Scale | str], Text | None] | None = None
    labels: list[Labels] = []
    figures: list[Figures] = []
    calls: list[StoredCall] = []
    charts: list[StoredChart] = []
    merges: list[Corners] = []
    headings: list[Corners] = []
    paragraphs: list[Count] = []
    tall: list[Count] = []
    block_rows: list[Count] = []
    widths: list[Annotated[float, Meta(ge=1, le=255)]] = []
    live: list[tuple[Count, ColumnNumber, str]] = []
    """The labels that have a formula, which seimei never evaluates. The twins themselves are not stored."""
    titles: list[tuple[Count, ColumnNumber, Title]] = []


class Declaration(_Object):
    """Fields that share words stand close together, as the file is then smaller."""

    inputs: dict[str, list[float | None]]
    """Each input's numbers as built, row by row. None is a blank."""
    styles: list[tuple[str, NumberFormat, str]]
    """Kind, number format and ruled edges."""
    title: Text
    subject: Text
    source: Text
    conventions: list[Text]
    sheets: list[StoredSheet]
    record: list[tuple[str, str, str]]
    """The rows with which the Record sheet starts."""
    checks: list[tuple[Text, str, Number, bool]]
    """Label, formula, limit, and whether it only warns."""
    axes: list[StoredAxis]
    quantities: list[StoredQuantity]
    results: Annotated[list[str], Meta(min_length=1)]
    names: dict[str, Range]
    axis_labels: dict[str, list[Range]]
    scopes: dict[str, Text] = {}
    kinds: dict[str, Text] = {}
