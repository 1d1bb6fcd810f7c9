"""The Equations sheet: one line for each equation of the workbook, for an auditor with nothing installed."""

from __future__ import annotations

import functools
import math
from collections.abc import Iterator, Sequence
from itertools import groupby

from seimei.labels.sexes import SEX_NAMES
from seimei.model.axes import Axis
from seimei.model.quantities import Index, Input, Quantity, Typed
from seimei.sheets.canvas import Canvas
from seimei.sheets.grid import DASH, Area, Cell, Layout, Style, address
from seimei.sheets.notation import Notation
from seimei.sheets.self_checks import ON_TWINS
from seimei.sheets.standard import CHECK_QUANTITIES
from seimei.text import COLON, COMMA, Text, joined, plain, tr

EQUATIONS = "Equations"
_COLUMNS = (
    (tr("Symbol"), 18.0),
    (tr("Item"), 34.0),
    (tr("Equation"), 50.0),
    (tr("Applies to"), 20.0),
    (tr("Unit"), 20.0),
    (tr("Home range"), 20.0),
    (tr("Source"), 7.0),
)
_MOST_RANGES = 4
_ON_TWINS = {check.label for check in ON_TWINS}
_NOTHING = plain("")
_Line = tuple[Text, ...]


def place_equations(layout: Layout) -> None:
    """Add the sheet, once every quantity has its home and its equations."""
    canvas, lines = Canvas(layout, EQUATIONS), _Lines(layout)
    sheet = canvas.sheet
    sheet.widths, sheet.block_rows = [width for _, width in _COLUMNS], [1]
    canvas.heading(joined(tr("Equations"), layout.book.title, layout.book.subject, between=COLON))
    canvas.paragraph(
        tr(
            "A quantity is computed in its home range, and any other cell that shows it refers to that. "
            "[x−1] is the position before, [x…last] runs to the end, and [x=first] is the first. With no "
            "brackets, a term is taken at the same position, or whole where there is none."
        )
    )
    sheet.headings.append(Area(EQUATIONS, canvas.row, 1, canvas.row, 1))
    for column, (heading, _) in enumerate(_COLUMNS, 1):
        canvas.label((canvas.row, column), heading, "head", "Tb" if column == 1 else "Tbl")
    canvas.row += 1
    for title, quantities in _sections(layout):
        _place_row(canvas, [plain(title.shown(canvas.lang, "  "))], "section", "tb")
        canvas.merge((canvas.row - 1, 1), (canvas.row - 1, len(_COLUMNS)))
        for quantity in quantities:
            for number, line in enumerate(lines.of(quantity)):
                _place_row(canvas, line, "words", "" if number else "t")
    for column in range(1, len(_COLUMNS) + 1):
        cell = sheet.cells[canvas.row - 1, column]
        cell.style = cell.style._replace(rules=cell.style.rules + "B")
    for source, number in lines.sources.items():
        canvas.paragraph(joined(f"{number})", source, between=" "))
    sheet.last_row = canvas.row - 1


def _place_row(canvas: Canvas, line: Sequence[Text], kind: str, rules: str) -> None:
    cells, row, lang = canvas.sheet.cells, canvas.row, canvas.lang
    for column, style in enumerate(_row_styles(kind, rules), 1):
        words = line[column - 1].shown(lang) if column <= len(line) else ""
        cells[row, column] = Cell("label", style, words or None)
    canvas.row += 1


@functools.cache
def _row_styles(kind: str, rules: str) -> list[Style]:
    later = Style(kind, rules=rules if kind == "section" else rules + "l")
    return [Style(kind, rules=rules), *[later] * (len(_COLUMNS) - 1)]


def _sections(layout: Layout) -> Iterator[tuple[Text, Sequence[Quantity]]]:
    """The inputs, the equations of each scope, the headline results and the checks."""
    inputs, checks, results = [], [], list(layout.book.results)
    by_scope: dict[str, list[Quantity]] = {}
    for name, quantity in layout.quantities.items():
        if isinstance(quantity, Input):
            inputs.append(quantity)
        elif name in CHECK_QUANTITIES:
            checks.append(quantity)
        elif not isinstance(quantity, Typed) and quantity not in results:
            by_scope.setdefault(quantity.scope, []).append(quantity)
    if inputs:
        yield tr("Input"), inputs
    for scope, quantities in by_scope.items():
        label = layout.scopes.get(scope) or SEX_NAMES.get(scope) or _NOTHING
        title = joined(tr("Calculation"), label, between=COLON)
        yield joined(title, f"(_{scope})" if scope else "", between=" "), quantities
    yield tr("Headline results"), results
    yield tr("Checks"), checks


class _Lines:
    """Puts quantities into words, and numbers their sources for the notes beneath the table."""

    def __init__(self, layout: Layout) -> None:
        self.layout, self.notation = layout, Notation(layout.quantities)
        self.sources: dict[Text, int] = {}

    def of(self, quantity: Quantity) -> Iterator[_Line]:
        """Only the first line of a quantity says what it is and where it stands."""
        if quantity.name == "check_value":
            yield from self._checks(quantity)
            return
        home = self.layout.area(quantity.full_name)
        symbol = self.notation.term(quantity, "" if isinstance(quantity, Input) else quantity.scope)
        unit = tr("Varies by row") if callable(quantity.unit) else quantity.unit or plain(DASH)
        what = plain(symbol), quantity.full_label or quantity.label
        where = unit, plain(f"{home.sheet}!{home.address()}"), self._source_mark(quantity)
        for equation, applies_to in self._equations(quantity):
            yield *what, equation, applies_to, *where
            what, where = (_NOTHING, _NOTHING), (_NOTHING, _NOTHING, _NOTHING)

    def _checks(self, values: Quantity) -> Iterator[_Line]:
        """Each check has a line of its own, with its label and its cell."""
        [axis], home, dash = values.axes, self.layout.homes[values.name], plain(DASH)
        for number, equation in enumerate(self.layout.equations[values.name]):
            yield (
                _NOTHING if number else plain(values.name),
                plain(axis.shown(number)),
                tr("Counted on the Twins sheet")
                if axis.shown(number) in _ON_TWINS
                else plain(self.notation.written(equation, "")),
                _along(axis, (number,)),
                dash,
                plain(f"{home.sheet}!{address(home.place((number,)))}"),
                dash,
            )

    def _source_mark(self, quantity: Quantity) -> Text:
        if isinstance(quantity, Input) or quantity.name in CHECK_QUANTITIES:
            return plain(DASH)
        source = plain(quantity.source or self.layout.book.source)
        return plain(f"{self.sources.setdefault(source, len(self.sources) + 1)})")

    def _equations(self, quantity: Quantity) -> Iterator[tuple[Text, Text]]:
        """Each distinct equation, with the positions that it applies to."""
        layout, every = self.layout, list(quantity.indices())
        if isinstance(quantity, Input):
            typed = layout.area(f"input_{quantity.full_name}")
            words = tr("Typed in {cells}", cells=f"{typed.sheet}!{typed.address()}")
            yield words, self._positions(quantity, every)
            return
        equations = layout.equations[quantity.full_name]
        distinct = set(equations) - {""}
        if len(distinct) > 1 and all(map(_is_number, distinct)):
            yield tr("Fixed numbers"), self._positions(quantity, every)
            return
        rounding = quantity.printed if layout.recipe.printed else None
        cells: dict[tuple[str, int], list[Index]] = {}
        for index, equation in zip(every, equations, strict=True):
            digits = quantity.digits(rounding.digits, index) if rounding and equation else 0
            cells.setdefault((equation, digits), []).append(index)
        for (equation, digits), indices in cells.items():
            if not equation:
                yield tr("No value (a dash)"), self._positions(quantity, indices)
                continue
            written = self.notation.written(equation, quantity.scope)
            if rounding:
                written = f"{rounding.mode}({written}, {digits})"
            yield plain(written), self._positions(quantity, indices)
        if layout.recipe.flavour == "addin" and quantity.function:
            function = quantity.function.partition("(")[0]
            yield tr("Computed by the worksheet function {function}", function=function), _NOTHING

    def _positions(self, quantity: Quantity, indices: Sequence[Index]) -> Text:
        """Such as "Age 1–99"."""
        if not quantity.axes:
            return plain(DASH)
        numbers = [tuple(sorted(set(along))) for along in zip(*indices, strict=True)]
        described = [_along(axis, along) for axis, along in zip(quantity.axes, numbers, strict=True)]
        if len(indices) == math.prod(map(len, numbers)):
            return joined(*described, between=COMMA)
        first = address(self.layout.homes[quantity.full_name].place(indices[0]))
        return tr("{count:,} of its cells, from {first}", count=len(indices), first=first)


def _is_number(equation: str) -> bool:
    try:
        float(equation)
    except ValueError:
        return False
    return True


@functools.lru_cache(maxsize=1024)
def _along(axis: Axis, numbers: tuple[int, ...]) -> Text:
    """Some positions of one axis, as runs from one key to another."""
    if len(numbers) == len(axis) and axis.widths is None:
        return tr("{axis}: all", axis=axis.label)
    runs = [
        [number for _, number in run]
        for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])
    ]
    # A check is told by its number, as its label is a whole sentence.
    is_check = axis.name == "check"
    spans = [
        joined(
            *(plain(axis.keys[n] if is_check else axis.shown(n)) for n in dict.fromkeys((run[0], run[-1]))),
            between=tr(" to "),
        )
        for run in runs[:_MOST_RANGES]
    ]
    listed = joined(*spans, "…" if len(runs) > _MOST_RANGES else "", between=COMMA)
    return joined(axis.label, listed, between=COLON if axis.names and not is_check else " ")
