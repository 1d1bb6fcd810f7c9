"""A ruled table, as in a statistical yearbook."""

from __future__ import annotations

from itertools import groupby, pairwise
from typing import NamedTuple

from seimei.model.axes import Key
from seimei.model.blocks import Table, Total
from seimei.model.quantities import Quantity
from seimei.sheets.blocks.columns import Leaf, leaves
from seimei.sheets.canvas import Canvas
from seimei.sheets.fit import LONGEST_WORD
from seimei.sheets.grid import Area, Place
from seimei.text import Text

_TURNED = str.maketrans("tblr", "lrtb")
_CENTRED_SPAN = 12


class _Line(NamedTuple):
    """A line of the body: a point of the axis, or a line of totals with the index that they share."""

    label: Text | int
    number: int | None
    totals: Total | None = None


class _TableWriter:
    """Draws in the table's own terms: `i` runs along the axis and `j` across the columns."""

    def __init__(self, table: Table, canvas: Canvas) -> None:
        self.table, self.canvas, self.top = table, canvas, canvas.row
        self.leaves = list(leaves(table.columns, table.rows, canvas.layout.quantities, printed=canvas.symbol))
        self.depth = max(len(leaf.headings) for leaf in self.leaves)
        self.marks = self._marks()
        self.head = self.depth + len(self.marks)
        self.panels = self._panels()
        self.height = self.head + max(map(len, self.panels))
        self.width = len(self.leaves) + 1
        self._known_rules: dict[tuple[bool, str], list[str]] = {}

    def draw(self) -> None:
        step = self.width + self.table.transposed
        for number, lines in enumerate(self.panels):
            left = number * step
            self._header(left)
            for i, line in enumerate(lines, self.head):
                self._line(i, left, line)
            for i in range(self.head + len(lines), self.height):
                for j in range(left, left + self.width):
                    self.canvas.label(self._place(i, j), "", "number", self._rules(i, j - left, first=not j))
        if len(self.panels) == 1 and not self.table.subtotals:
            self._claim()
        if self.table.for_readers:
            self.canvas.sheet.for_readers = self.table.for_readers
        corner = self._place(self.head - 1, 0)
        self.canvas.sheet.headings.append(Area(self.canvas.sheet.name, self.top, 1, *corner))
        self.canvas.row = (
            self._place(self.height - 1, len(self.panels) * step - 1 - self.table.transposed)[0] + 1
        )

    def _place(self, i: int, j: int) -> Place:
        return (self.top + j, 1 + i) if self.table.transposed else (self.top + i, 1 + j)

    def _rules(self, i: int, j: int, more: str = "", first: bool = False) -> str:
        """Heavy above and below the table, and light between its header, stub and columns."""
        if self.table.transposed:
            edges = {"Tb": j == 0, "B": j == self.width - 1, "l": i >= self.head}
            more = more.translate(_TURNED)
        else:
            edges = {"T": i == 0, "b": i == self.head - 1, "B": i == self.height - 1, "l": not first}
        return "".join([edge for edge, is_ruled in edges.items() if is_ruled]) + more

    def _body_rules(self, i: int, more: str) -> list[str]:
        """Those of each column in a line of the body. Only the last line and the totals differ."""
        key = i == self.height - 1, more
        if key not in self._known_rules:
            self._known_rules[key] = [self._rules(i, j, more) for j in range(self.width)]
        return self._known_rules[key]

    def _marks(self) -> list[list[str]]:
        """The header lines under the labels: symbols, then column numbers."""
        marks = []
        if any(leaf.symbol for leaf in self.leaves):
            stub = "" if self.table.rows.widths is None else self.table.rows.symbol
            marks.append([stub, *(leaf.symbol for leaf in self.leaves)])
        simple = all(leaf.other is None or leaf.symbol for leaf in self.leaves)
        if self.table.numbered and simple and not self.table.transposed and len(self.leaves) > 1:
            workings = (leaf.column.working for leaf in self.leaves)
            marks.append(["", *(f"({j})={text}" if text else f"({j})" for j, text in enumerate(workings, 1))])
        return marks

    def _panels(self) -> list[list[_Line]]:
        table, axis = self.table, self.table.rows
        if isinstance(table.panels, int):
            size = -(-len(axis) // table.panels)
            if axis.widths and axis.widths[0] == 1 and size > 5:
                size += -size % 5
            starts = list(range(0, len(axis), size))
        else:
            starts = [0, *(number for number in map(axis.find, table.panels) if number)]
        after = self._subtotals()
        panels = [
            [line for n in range(start, stop) for line in (_Line(axis.shown(n), n), *after.get(n, ()))]
            for start, stop in pairwise([*starts, len(axis)])
        ]
        panels[-1] += [_Line(total.label, None, total) for total in table.totals]
        return panels

    def _subtotals(self) -> dict[int, list[_Line]]:
        """The lines of subtotals, by the row that each follows. A group of one row gets none."""
        if not self.table.subtotals:
            return {}
        sums = self.canvas.quantity(next(iter(self.table.subtotals.values())))
        groups = next(axis for axis in sums.axes if axis.symbol == self.table.rows.symbol)
        spans = ((point.number, self.table.rows.match(point)) for point in groups.points)
        total = Total(self.table.subtotals)
        return {
            span[1]: [_Line(groups.shown(n), n, total)] for n, span in spans if span and span[0] < span[1]
        }

    def _header(self, left: int) -> None:
        turned = self.table.transposed
        for i in range(self.head):
            for j in range(self.width):
                kind = "symbol" if turned and j else "head"
                self.canvas.label(self._place(i, left + j), "", kind, self._rules(i, j, first=not left + j))
        self._heading(0, self.depth - 1, left, 0, 0, self.table.rows.label)
        for level in range(self.depth):
            j = 1
            for _, run in groupby(self.leaves, lambda leaf: leaf.headings[: level + 1]):  # noqa: B023
                spanned = list(run)
                headings = spanned[0].headings
                if level < len(headings):
                    last = self.depth - 1 if level == len(headings) - 1 else level
                    self._heading(level, last, left, j, j + len(spanned) - 1, headings[level][1])
                j += len(spanned)
        for i, marks in enumerate(self.marks, self.depth):
            for j, mark in enumerate(marks):
                kind = "symbol" if turned and j else "head" if _is_long_name(mark) else "mark"
                self.canvas.label(self._place(i, left + j), mark, kind, self._rules(i, j, first=not left + j))

    def _heading(self, i: int, last_i: int, left: int, j: int, last_j: int, words: Text | int) -> None:
        kind = "words" if self.table.transposed and j else "head"
        if kind == "head" and last_j - j > _CENTRED_SPAN:
            kind = "head_left"
        under = "b" if last_i < self.depth - 1 and not self.table.transposed else ""
        for column in range(j, last_j + 1):
            rules = self._rules(i, column, under, first=column > j or not left + j)
            self.canvas.label(self._place(i, left + column), words if column == j else "", kind, rules)
        self.canvas.merge(self._place(i, left + j), self._place(last_i, left + last_j))

    def _line(self, i: int, left: int, line: _Line) -> None:
        table, canvas = self.table, self.canvas
        more = "t" if line.number is None else ""
        is_words = table.rows.widths is None and isinstance(line.label, Text) and line.totals is None
        kind = (
            "head" if table.transposed else "words" if is_words else "stub_total" if line.totals else "stub"
        )
        place = self._place(i, left)
        canvas.label(place, line.label, kind, self._rules(i, 0, more, first=not left))
        rules = self._body_rules(i, more)
        if line.totals is not None:
            for j, leaf in enumerate(self.leaves, 1):
                self._total(self._place(i, left + j), leaf, line.number, line.totals, rules[j])
            return
        point = table.rows.points[line.number or 0]
        if point.width == 1 and point.lower % 5 == 0 and i > self.head and not (left or table.transposed):
            canvas.sheet.tall.add(place[0])
        for j, leaf in enumerate(self.leaves, 1):
            place, column = self._place(i, left + j), leaf.column
            span = leaf.quantity.axes[leaf.along].match(point)
            if span is None or span[0] != span[1]:
                canvas.dash(place, rules[j])
                continue
            kind = "shaded" if table.shaded and (point.key, _other_key(leaf)) in table.shaded else "number"
            index = leaf.index_at(span[0])
            canvas.show(
                place,
                leaf.quantity,
                index,
                scale=column.scale,
                decimals=column.decimals,
                kind=kind,
                rules=rules[j],
            )

    def _total(self, place: Place, leaf: Leaf, group: int | None, total: Total, rules: str) -> None:
        if leaf.column.name not in total.cells:
            self.canvas.label(place, "", "number", rules)
            return
        quantity = self.canvas.quantity(total.cells[leaf.column.name])
        key = _other_key(leaf)
        found = [group if axis.symbol == self.table.rows.symbol else axis.find(key) for axis in quantity.axes]
        index = tuple(number for number in found if number is not None)
        if len(index) < len(found):
            self.canvas.dash(place, rules)
            return
        scale = leaf.column.scale if total.scale is None else total.scale
        decimals = leaf.column.decimals if total.decimals is None else total.decimals
        self.canvas.show(place, quantity, index, scale=scale, decimals=decimals, kind="total", rules=rules)
        if not quantity.axes and scale == 1:
            self.canvas.claim(quantity, place)

    def _claim(self) -> None:
        """Offer every column that shows a quantity whole and unscaled as its home."""
        axis, down = self.table.rows, not self.table.transposed
        run = Area(
            self.canvas.sheet.name, *self._place(self.head, 0), *self._place(self.head + len(axis) - 1, 0)
        )
        self.canvas.layout.labels.setdefault(axis.name, []).append(run)
        for j, leaf in enumerate(self.leaves, 1):
            quantity: Quantity = leaf.quantity
            whole = (
                leaf.column.only is None and not leaf.other and quantity.axes[leaf.along].keys == axis.keys
            )
            if not (whole and leaf.column.scale == 1):
                continue
            directions = tuple(down == (k == leaf.along) for k in range(len(quantity.axes)))
            self.canvas.claim(quantity, self._place(self.head, j), directions)
            if leaf.other is not None:
                other, i = quantity.axes[1 - leaf.along], len(leaf.headings) - 1
                run = Area(self.canvas.sheet.name, *self._place(i, j), *self._place(i, j + len(other) - 1))
                self.canvas.layout.labels.setdefault(other.name, []).append(run)


def _is_long_name(mark: str) -> bool:
    """Whether a symbol is a name so long that it must wrap, as an input's may be."""
    return len(mark) > LONGEST_WORD and mark.isidentifier()


def _other_key(leaf: Leaf) -> Key:
    return "" if leaf.other is None else leaf.quantity.axes[1 - leaf.along].keys[leaf.other]


def place_table(table: Table, canvas: Canvas) -> None:
    canvas.heading(table.title)
    canvas.paragraph(table.unit, "unit")
    _TableWriter(table, canvas).draw()
    for note in table.notes:
        canvas.paragraph(note)
