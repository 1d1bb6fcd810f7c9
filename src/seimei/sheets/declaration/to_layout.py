"""A stored declaration as a compiled workbook, with no help from its template.

Anyone can write a declaration, so all that later code relies on is checked here.
"""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import accumulate, islice
from typing import Any, TypeVar

from openpyxl.utils import column_index_from_string

from seimei.functions.registry import registered
from seimei.model.axes import Axis
from seimei.model.blocks import ForReaders
from seimei.model.book import Book
from seimei.model.captions import Captions
from seimei.model.quantities import At, Check, DeclarationError, Input, Quantity, Round, Typed, scoped
from seimei.model.recipe import Recipe
from seimei.model.units import Unit
from seimei.sheets.declaration import schema
from seimei.sheets.declaration.filling import filled_down, indices_down
from seimei.sheets.formula import FUNCTIONS
from seimei.sheets.grid import DASH, Area, ArrayCall, Cell, Drawing, Home, Layout, Part, Sheet, Style
from seimei.sheets.record import damaged_record
from seimei.sheets.resolve import call_text
from seimei.sheets.standard import CHECK_QUANTITIES, NOTES, RECORD, VERDICT
from seimei.sheets.styles import KINDS

T = TypeVar("T")
MOST_CELLS = 2_000_000
# Excel's own limits.
_LONGEST_FORMULA, _DEEPEST_NESTING = 8192, 64
_TEXT = re.compile(r'"[^"]*"')
_REFERENCE = re.compile(
    r"(?<![\w.])(?:(\w+)!)?\$?([A-Z]{1,3})\$?(\d{1,7})(?::\$?([A-Z]{1,3})\$?(\d{1,7}))?(?![\w(])"
)
_CALLED = re.compile(rf"(?<![\w.])(?:{'|'.join(FUNCTIONS)})(?=\()")
_ARITHMETIC = re.compile(r"=(?:[-+*/^&<>=(),.0-9]|(?<=[0-9])E(?=[-+]))+")


def layout_from(declaration: schema.Declaration, recipe: Recipe) -> Layout:
    """Raises an InputError if the declaration contradicts itself or the recipe."""
    try:
        return _Reader(declaration, recipe).read()
    except (LookupError, ValueError, OverflowError, DeclarationError):
        raise damaged_record() from None


def _require(condition: object) -> None:
    if not condition:
        raise damaged_record()


class _Reader:
    def __init__(self, declaration: schema.Declaration, recipe: Recipe) -> None:
        self.declaration, self.recipe = declaration, recipe
        self.axes = list(map(_axis, declaration.axes))
        # A kind of cell that a later release has dropped is shown as plain words.
        self.styles = [Style(kind if kind in KINDS else "words", *rest) for kind, *rest in declaration.styles]
        self.extents = {sheet.name: (sheet.last_row, _last_column(sheet)) for sheet in declaration.sheets}
        self.quantities: dict[str, Quantity] = {}

    def read(self) -> Layout:
        declaration = self.declaration
        self._check_size()
        # Typed cells refer to their input, so they are made last.
        for stored in sorted(declaration.quantities, key=lambda stored: stored.typed_for is not None):
            self.quantities[scoped(stored.name, stored.scope)] = self._quantity(stored)
        by_name = {scoped(stored.name, stored.scope): stored for stored in declaration.quantities}
        layout = Layout(
            book=self._book(),
            recipe=self.recipe,
            quantities={name: self.quantities[name] for name in by_name},
            record=declaration.record,
            sheets={sheet.name: self._sheet(sheet) for sheet in declaration.sheets},
            homes={name: Home(*stored.home[:3], tuple(stored.home[3])) for name, stored in by_name.items()},
            labels={
                name: [self._area(run.sheet, run.corners) for run in runs]
                for name, runs in declaration.axis_labels.items()
            },
            names={name: self._area(one.sheet, one.corners) for name, one in declaration.names.items()},
            equations={name: _expanded(stored.equations) for name, stored in by_name.items()},
            scopes=declaration.scopes,
            kinds=declaration.kinds,
        )
        _check_homes(layout)
        _check_charts(layout)
        _check_standard_parts(layout)
        return layout

    def _check_size(self) -> None:
        """A few bytes can declare any number of cells, so they are counted before any is made."""
        sheets, quantities = self.declaration.sheets, self.declaration.quantities
        figures = sum(run.count for sheet in sheets for run in sheet.figures)
        values = sum(math.prod(len(self.axes[number]) for number in stored.axes) for stored in quantities)
        arrays = sum(math.prod(Area("", *call.corners).shape) for sheet in sheets for call in sheet.calls)
        _require(max(values, arrays) <= figures <= MOST_CELLS)
        _require(sum(map(math.prod, self.extents.values())) <= 5 * MOST_CELLS)

    def _book(self) -> Book:
        declaration = self.declaration
        not_own = {*declaration.results, *CHECK_QUANTITIES}
        return Book(
            title=declaration.title,
            subject=declaration.subject,
            source=declaration.source,
            conventions=declaration.conventions,
            quantities=[
                quantity
                for name, quantity in self.quantities.items()
                if name not in not_own and not isinstance(quantity, Typed)
            ],
            results=[self.quantities[name] for name in declaration.results],
            pages=(),
            checks=[Check(*check) for check in declaration.checks],
        )

    def _quantity(self, stored: schema.StoredQuantity) -> Quantity:
        axes = tuple(self.axes[number] for number in stored.axes)
        units = [(count, Unit(*unit)) for count, unit in stored.units]
        _require(len(units) < 2 or len(axes) == 1)
        fields: dict[str, Any] = {
            "name": stored.name,
            "label": stored.label,
            "formula": _by_position(stored.equations, axes) if stored.equations else "",
            "over": axes,
            "symbol": stored.symbol,
            "decimals": _by_position(stored.decimals, axes) if stored.decimals else None,
            "unit": _by_position(units, axes) if units else None,
            "full_label": stored.full_label,
            "source": stored.source,
            "function": stored.function,
            "scope": stored.scope,
        }
        if stored.rounding:
            mode, digits = stored.rounding
            fields["printed"] = Round(_by_position(digits, axes), mode)
        if stored.typed_for:
            name, editable = stored.typed_for
            given = self.quantities[name]
            if not isinstance(given, Input) or given.axes != axes:
                raise damaged_record()
            return Typed(**fields, of=given, editable=editable)
        if stored.limits:
            return Input(**fields, least=stored.limits[0], most=stored.limits[1])
        return Quantity(**fields)

    def _sheet(self, stored: schema.StoredSheet) -> Sheet:
        name = stored.name
        sheet = Sheet(
            name,
            merges=[self._area(name, corners) for corners in stored.merges],
            paragraphs=stored.paragraphs,
            tall=set(stored.tall),
            drawings={chart.row: self._drawing(chart) for chart in stored.charts},
            headings=[self._area(name, corners) for corners in stored.headings],
            block_rows=stored.block_rows,
            last_row=stored.last_row,
            published=stored.published,
            for_readers=stored.for_readers and ForReaders(*stored.for_readers),
            widths=stored.widths,
            titles={(row, column): title for row, column, title in stored.titles},
        )
        for labels in stored.labels:
            styles = self._styles(labels.styles, len(labels.contents))
            for row, (style, content) in enumerate(zip(styles, labels.contents, strict=True), labels.row):
                sheet.cells[row, labels.column] = Cell("label", style, content)
        for figures in stored.figures:
            self._add_figures(sheet, figures)
        for call in stored.calls:
            self._add_call(sheet, call)
        for row, column, formula in stored.live:
            _require(sheet.cells[row, column].role == "label")
            sheet.cells[row, column].live = formula
        for place, title in sheet.titles.items():
            _require(sheet.cells[place].live)
            _require({part.caption for part in (*title.head, *title.subject)} <= {"", *Captions._fields})
        for scale in sheet.for_readers.scales.values() if sheet.for_readers else ():
            _require(not (isinstance(scale, str) and self.quantities[scale].axes))
        rows = [max(sheet.cells)[0], *sheet.paragraphs, *sheet.block_rows, *sheet.drawings]
        _require(max(rows) <= sheet.last_row)
        _require(not sheet.widths or len(sheet.widths) >= self.extents[name][1])
        _require(all(cell.call for cell in sheet.cells.values() if cell.role == "call"))
        return sheet

    def _styles(self, runs: Sequence[tuple[int, int]], cells: int) -> list[Style]:
        _require(sum(count for count, _ in runs) == cells)
        return [self.styles[number] for number in _expanded(runs)]

    def _add_figures(self, sheet: Sheet, run: schema.Figures) -> None:
        quantity, styles = self.quantities[run.quantity], self._styles(run.styles, run.count)
        indices = list(islice(indices_down(run.index, run.along), run.count))
        _check_index(quantity, indices[-1])
        _require((run.role == "typed") == isinstance(quantity, Typed))
        contents: Sequence[str | None] = [DASH if run.role == "label" else None] * run.count
        if run.role == "formula":
            _require(sum(count for count, _ in run.formulas) == run.count)
            contents = [formula for one in run.formulas for formula in self._formulas(sheet.name, *one)]
        for row, (style, index, content) in enumerate(zip(styles, indices, contents, strict=True), run.row):
            sheet.cells[row, run.column] = Cell(run.role, style, content, quantity, index, run.scale)

    def _formulas(self, sheet: str, count: int, first: str) -> list[str]:
        _require(len(first) <= _LONGEST_FORMULA)
        formulas = list(islice(filled_down(first), count))
        for formula in {formulas[0], formulas[-1]}:
            self._check_formula(sheet, formula)
        return formulas

    def _check_formula(self, sheet: str, formula: str) -> None:
        """It will be evaluated, so it must keep to the formula language, and to the workbook's own cells."""

        def checked(found: re.Match[str]) -> str:
            rows = int(found[3]), int(found[5] or found[3])
            columns = column_index_from_string(found[2]), column_index_from_string(found[4] or found[2])
            self._area(found[1] or sheet, (min(rows), min(columns), max(rows), max(columns)))
            return "0"

        bare = _CALLED.sub("", _REFERENCE.sub(checked, _TEXT.sub("0", formula)))
        _require(_ARITHMETIC.fullmatch(bare))
        if bare.count("(") > _DEEPEST_NESTING:
            depths = accumulate({"(": 1, ")": -1}.get(character, 0) for character in bare)
            _require(max(depths) <= _DEEPEST_NESTING)

    def _add_call(self, sheet: Sheet, stored: schema.StoredCall) -> None:
        _require(stored.name in registered())
        arguments = tuple(
            self._area(argument.sheet, argument.corners) if isinstance(argument, schema.Range) else argument
            for argument in stored.arguments
        )
        call = ArrayCall(self._area(sheet.name, stored.corners), stored.name, arguments, stored.pick)
        for place in call.area.places():
            _require(sheet.cells[place].role == "call" and sheet.cells[place].call is None)
            sheet.cells[place].call = call
        sheet.cells[call.area.top, call.area.left].content = call_text(call)

    def _drawing(self, chart: schema.StoredChart) -> Drawing:
        along = self.axes[chart.along]
        if chart.kind in ("ranked", "funnel"):
            _require(chart.x and len(chart.series) >= (3 if chart.kind == "ranked" else 1))
        else:
            _require((chart.kind == "line" and chart.x) or self.declaration.axis_labels[along.name])
        return Drawing(
            kind=chart.kind,
            along=along,
            series=tuple((name, self._part(part)) for name, part in chart.series),
            x=None if chart.x is None else self._part(chart.x),
            y_title=chart.y_title,
            y_format=chart.y_format,
            log=chart.log,
            markers=chart.markers,
            curves=tuple((name, self._part(x), self._part(y)) for name, x, y in chart.curves),
            scale=chart.scale,
        )

    def _part(self, part: schema.Part) -> Part:
        name, start, stop = part
        _check_index(self.quantities[name], stop)
        _require(all(first <= last for first, last in zip(start, stop, strict=True)))
        return Part(name, tuple(start), tuple(stop))

    def _area(self, sheet: str, corners: schema.Corners) -> Area:
        (top, left, bottom, right), (last_row, last_column) = corners, self.extents[sheet]
        _require(1 <= top <= bottom <= last_row and 1 <= left <= right <= last_column)
        return Area(sheet, *corners)


def _last_column(sheet: schema.StoredSheet) -> int:
    return max([run.column for run in sheet.labels] + [run.column for run in sheet.figures])


def _axis(stored: schema.StoredAxis) -> Axis:
    axis = Axis(
        name=stored.name,
        symbol=stored.symbol,
        label=stored.label,
        keys=tuple(stored.keys),
        names=dict(stored.names) or None,
        start=stored.start,
    )
    if not stored.widths:
        return axis
    _require(len(stored.widths) == len(axis) and None not in stored.widths[:-1])
    return replace(axis, widths=tuple(math.inf if width is None else width for width in stored.widths))


def _expanded(runs: Iterable[tuple[int, T]]) -> list[T]:
    return [value for count, value in runs for _ in range(count)]


def _by_position(runs: Sequence[tuple[int, T]], axes: Sequence[Axis]) -> T | Callable[[At], T]:
    """The value that all the cells share, or else a function that gives each cell's."""
    _require(sum(count for count, _ in runs) == math.prod(map(len, axes)))
    if len(runs) == 1:
        return runs[0][1]
    _require(len({axis.symbol for axis in axes}) == len(axes))
    values = _expanded(runs)

    def value_at(at: At) -> T:
        number = 0
        for axis in axes:
            number = number * len(axis) + at[axis.symbol].number
        return values[number]

    return value_at


def _check_index(quantity: Quantity, index: Sequence[int]) -> None:
    _require(all(number < size for number, size in zip(index, quantity.shape, strict=True)))


def _check_homes(layout: Layout) -> None:
    for name, quantity in layout.quantities.items():
        home = layout.homes[name]
        cells = layout.sheets[home.sheet].cells
        _require(len(home.down) == len(quantity.axes))
        for index in quantity.indices():
            cell = cells[home.place(index)]
            _require(cell.quantity is quantity and cell.index == index)


def _check_charts(layout: Layout) -> None:
    for drawing in (drawing for sheet in layout.sheets.values() for drawing in sheet.drawings.values()):
        for _, part in drawing.series:
            layout.area_of(part, drawing.scale)


def _check_standard_parts(layout: Layout) -> None:
    """The sheets, the checks and the cells of the inputs that every workbook has."""
    quantities, recipe = layout.quantities, layout.recipe
    _require({"About", "Input", NOTES.name, RECORD} <= layout.sheets.keys())
    [checks] = quantities["check_status"].axes
    _require(list(checks.names or ()) == list(checks.keys))
    _require(quantities["check_value"].axes == quantities["check_limit"].axes == (checks,))
    for result in (*layout.book.results, quantities[VERDICT]):
        _require(result.name.startswith("result_") and not (result.axes or result.scope))
    _require(recipe.inputs.keys() == {name for name, one in quantities.items() if isinstance(one, Input)})
    for name, source in recipe.inputs.items():
        _require(quantities[name].shape == tuple(len(recipe.axes[axis]) for axis in source.axes))
        for prefix in ("input", "record"):
            typed = quantities[f"{prefix}_{name}"]
            _require(isinstance(typed, Typed) and typed.of is quantities[name])
