"""Makes an office's workbook from a seed, and plants one fault in it.

A fault falls on any cell that could have it, with equal chance: the first and last ages, totals and formulas
that stand alone among them. The workbook is then calculated again, as it is when its owner saves it.
"""

import math
import random
import re
from dataclasses import dataclass

from openpyxl.utils import get_column_letter

from tests.support.offices.layout import laid_out
from tests.support.offices.spreadsheet import OUR_CALL, REFERENCE, address, is_formula, place
from tests.support.offices.subjects import SUBJECTS


def office_of(seed):
    choose = random.Random(f"office {seed}")
    subject, method = SUBJECTS[list(SUBJECTS)[seed % len(SUBJECTS)]], choose.random()
    sexes = [
        subject(random.Random(method), random.Random(f"{seed} {sex}"))
        for sex in range(choose.choice([1, 1, 2]))
    ]
    return laid_out(sexes, choose)


@dataclass
class Planted:
    kind: str
    content: bytes
    sheet: str
    cell: str
    """The changed cell or cells, as a finding would name them."""
    position: str
    """`inside` a table, at an `end` of one, or `alone`."""
    change: str


class _Planter:
    """Each public method plants one kind of fault and returns the changed cells, or None if it cannot."""

    def __init__(self, office, choose, position):
        self._office, self._book, self._choose, self._wanted = office, office.book, choose, position
        self._cells, self._before = office.book.cells, office.book.calculated()
        self._lines = {cell: (cells, across) for cells, _, across in office.lines for cell in cells}
        self._stored = None

    def _position(self, cell):
        if cell not in self._lines:
            return "alone"
        filled = [one for one in self._lines[cell][0] if is_formula(self._cells.get(one)) or one == cell]
        return "end" if cell in (filled[0], filled[-1]) else "inside"

    def _pick(self, cells):
        cells = (
            [cell for cell in cells if self._wanted in (None, self._position(cell))]
            if self._wanted
            else list(cells)
        )
        return self._choose.choice(cells) if cells else None

    def _formula(self, having=""):
        return self._pick(
            cell
            for cell, content in self._cells.items()
            if is_formula(content) and cell not in self._book.arrays and re.search(having, content)
        )

    def _input(self):
        lines = (cells for cells, column, _ in self._office.lines if column.is_input)
        return self._pick(cell for cells in lines for cell in cells if cell in self._cells)

    def _call(self):
        return self._pick(
            c for c, content in self._cells.items() if is_formula(content) and OUR_CALL.search(content)
        )

    def _set(self, cell, content):
        if cell is None or content == self._cells[cell]:
            return None
        self._cells[cell] = content
        return [cell]

    def _rewrite(self, change, ranges=False):
        """Change one of a formula's references to single cells, or to ranges."""
        cell = self._formula(r"\d:\$?[A-Z]" if ranges else "")
        found = (
            [f for f in REFERENCE.finditer(self._cells[cell]) if bool(f["last"]) == ranges] if cell else []
        )
        if not found:
            return None
        one, text = self._choose.choice(found), self._cells[cell]
        new = change(one, cell)
        return new and self._set(cell, text[: one.start()] + new + text[one.end() :])

    def _moved(self, found, part, rows, columns):
        row, column = place(found[part])
        if row + rows < 1 or column + columns < 1:
            return None
        written = re.sub("[A-Z]+", get_column_letter(column + columns), found[part])
        written = re.sub(r"\d+", str(row + rows), written)
        return (
            found[0][: found.start(part) - found.start()]
            + written
            + found[0][found.end(part) - found.start() :]
        )

    def _is_across(self, found, cell):
        read = ((found["sheet"] or cell[0]).strip("'"), *place(found["first"]))
        return self._lines.get(read, self._lines.get(cell, (None, False)))[1]

    def pasted_value(self):
        cell = self._formula()
        return cell and self._set(cell, self._before[cell])

    def typed_value(self):
        cell = self._formula()
        factor = 1 + self._choose.choice([-1, 1]) * self._choose.uniform(0.005, 0.1)
        return cell and self._set(cell, float(f"{self._before[cell] * factor:.4g}"))

    def pasted_block(self):
        cell = self._formula()
        cells = self._lines[cell][0] if cell in self._lines else []
        block = cells[cells.index(cell) :][: self._choose.randint(2, 4)] if cells else []
        if len(block) < 2 or not all(is_formula(self._cells.get(one)) for one in block):
            return None
        self._cells.update({one: self._before[one] for one in block})
        return block

    def cleared_formula(self):
        cell = self._formula()
        return cell and self._cells.pop(cell) and [cell]

    def wrong_age(self):
        way = self._choose.choice([-1, 1])
        return self._rewrite(
            lambda found, cell: self._moved(
                found, "first", *((0, way) if self._is_across(found, cell) else (way, 0))
            )
        )

    def wrong_column(self):
        way = self._choose.choice([-1, 1])
        return self._rewrite(
            lambda found, cell: self._moved(
                found, "first", *((way, 0) if self._is_across(found, cell) else (0, way))
            )
        )

    def wrong_operator(self):
        operator = r"(?<=[\w)])[-+*/]"
        cell = self._formula(operator)
        if cell is None:
            return None
        text = self._cells[cell]
        at = self._choose.choice([found.start() for found in re.finditer(operator, text)])
        return self._set(cell, text[:at] + dict(zip("+-*/", "-+/*", strict=True))[text[at]] + text[at + 1 :])

    def hidden_adjustment(self):
        cell = self._formula()
        tail = cell and self._choose.choice(["*1.02", "*0.97", f"+{abs(self._before[cell]) / 50:.6f}"])
        return cell and self._set(cell, self._cells[cell] + tail)

    def short_range(self):
        by = self._choose.choice([1, 1, 2])

        def shortened(found, _):
            (top, left), (bottom, right) = place(found["first"]), place(found["last"])
            if max(bottom - top, right - left) <= by:
                return None
            return self._moved(found, "last", *((-by, 0) if bottom > top else (0, -by)))

        return self._rewrite(shortened, ranges=True)

    def deleted_reference(self):
        return self._rewrite(lambda found, cell: "#REF!")

    def link_to_last_year(self):
        return self._rewrite(
            lambda found, cell: f"'[2]{(found['sheet'] or cell[0]).strip(chr(39))}'!{found['first']}"
        )

    def circular_reference(self):
        return self._rewrite(lambda found, cell: address(*cell[1:]))

    def lost_anchor(self):
        """A reference to one figure is filled down without its $."""
        cell = self._formula(r"\$[A-Z]+\$\d+(?![:\d])")
        if cell not in self._lines:
            return None
        line = self._lines[cell][0]
        anchored = [f for f in REFERENCE.finditer(self._cells[cell]) if "$" in f["first"] and not f["last"]]
        if not anchored:
            return None
        found = self._choose.choice(anchored)
        cells = [one for one in line if found[0] in str(self._cells.get(one))]
        for one in cells:
            moved = self._moved(found, "first", one[1] - cells[0][1], one[2] - cells[0][2])
            self._cells[one] = self._cells[one].replace(found[0], moved.replace("$", ""))
        return cells[1:] if len(cells) > 1 else None

    def number_as_text(self):
        cell = self._input()
        return cell and self._set(cell, str(self._cells[cell]))

    def cleared_input(self):
        cell = self._input() if self._choose.random() < 0.9 else self._pick(self._office.parameters)
        return cell and self._cells.pop(cell) and [cell]

    def word_for_a_number(self):
        return self._set(self._input(), self._choose.choice(["n/a", "…", "x"]))

    def hidden_line(self):
        cell = self._input()
        if cell is None:
            return None
        kind = self._choose.choice(["row", "column"])
        self._book.hidden.add((cell[0], kind, cell[1 if kind == "row" else 2]))
        self.line = f"{cell[1]}:{cell[1]}" if kind == "row" else "{0}:{0}".format(get_column_letter(cell[2]))
        return [cell]

    def stale_value(self):
        return self._edit_result(self._formula())

    def edited_result_of_call(self):
        lead = self._call()
        rows, columns = self._book.arrays.get(lead, (1, 1))
        return lead and self._edit_result(
            (lead[0], lead[1] + self._choose.randrange(rows), lead[2] + self._choose.randrange(columns))
        )

    def _edit_result(self, cell):
        if cell is None or not self._book.stores_results or not self._before[cell]:
            return None
        self._stored = self._before | {cell: self._before[cell] * self._choose.uniform(1.002, 1.05)}
        return [cell]

    def call_stops_short(self):
        """All of a call's ranges, or just one, miss the last age."""
        cell = self._call()
        found = [f for f in REFERENCE.finditer(self._cells[cell]) if f["last"]] if cell else []
        for one in reversed(found if self._choose.random() < 0.6 else found[-1:]):
            is_down = place(one["last"])[0] > place(one["first"])[0]
            text = self._cells[cell]
            self._cells[cell] = (
                text[: one.start()] + self._moved(one, "last", -is_down, is_down - 1) + text[one.end() :]
            )
        return found and [cell]

    def array_cut_off(self):
        cell = self._pick(self._book.arrays)
        if cell is None:
            return None
        self._book.arrays[cell] = tuple(size - 1 if size > 1 else 1 for size in self._book.arrays[cell])
        return [cell]

    def negative_count_in_call(self):
        cell = self._input() if self._call() else None
        return cell and self._set(cell, -self._cells[cell])


KINDS = [name for name in vars(_Planter) if not name.startswith("_")]
EDITS_OF_A_FORMULA = (
    "pasted_value",
    "typed_value",
    "cleared_formula",
    "wrong_age",
    "wrong_column",
    "wrong_operator",
    "hidden_adjustment",
)
# These change no value, and are faults all the same.
_SILENT = {
    "pasted_value",
    "pasted_block",
    "link_to_last_year",
    "number_as_text",
    "hidden_line",
    "array_cut_off",
}


def planted(number, position=None, kinds=KINDS):
    """The kinds take turns. With `position`, the fault falls only on such a cell."""
    kind, choose = kinds[number % len(kinds)], random.Random(f"fault {number}")
    while True:
        office = office_of(choose.randrange(10**9))
        planter = _Planter(office, choose, position)
        formulas = dict(office.book.cells)
        cells = getattr(planter, kind)()
        if not cells:
            continue
        values = planter._stored or office.book.calculated()
        if kind in _SILENT or _differ(planter._before, values):
            break
    where = dict.fromkeys(address(*cell[1:]) for cell in (cells[0], cells[-1]))
    change = f"{formulas.get(cells[0])!r} to {office.book.cells.get(cells[0])!r}"
    cell = planter.line if kind == "hidden_line" else ":".join(where)
    return Planted(kind, office.book.content(values), cells[0][0], cell, planter._position(cells[0]), change)


def _differ(before, after):
    def same(one, other):
        is_figure = isinstance(one, int | float) and isinstance(other, int | float)
        return math.isclose(one, other, rel_tol=1e-7, abs_tol=1e-8) if is_figure else one == other

    return not all(same(value, after.get(cell)) for cell, value in before.items())
