"""Each function of the formula language gives its known value, in a build and in LibreOffice."""

import math
import re

import pytest

from seimei.model.blocks import Table
from seimei.model.quantities import Quantity
from seimei.sheets.calculate import calculate, value_of
from seimei.sheets.formula import FUNCTIONS
from seimei.sheets.write import workbook_bytes
from seimei.text import plain
from tests.sheets.test_layouts import AGE, COUNT, COUNTS, compiled
from tests.support.workbooks import assert_same_cells

# n is 1, 2, 3, 4.
KNOWN = {
    "-n[x(1)] ** 2": -4,
    "(-n[x(1)]) ** 2": 4,
    "2**3**2": 512,
    "2 ** -1": 0.5,
    "8 / (2 * 2) - (1 - 3)": 4,
    "1e-20 * 1e20 + 0.00001": 1.00001,
    "ABS(-2)": 2,
    "IF(AND(1 < 2, OR(2 != 2, 3 >= 3)), 1, 0)": 1,
    "AVERAGE(n)": 2.5,
    "CHIINV(0.05, 2)": -2 * math.log(0.05),
    "GAMMAINV(0.95, 1, 1)": -math.log(0.05),
    "COUNT(n)": 4,
    "COUNTIF(n, '>2')": 2,
    "EXP(LN(3))": 3,
    "IF(ISNUMBER(NA()), 1, 2)": 2,
    "INDEX(n, MATCH(2.5, n, 1))": 2,
    "MATCH(MAX(n), n, 0) + MIN(n)": 5,
    "SLOPE(square, n)": 5,
    "INTERCEPT(square, n)": -5,
    "LOG10(1000)": 3,
    "NORMSINV(0.975)": 1.959963984540054,
    "ROUND(1.005, 2)": 1.01,
    "ROUND(-2.5, 0)": -3,
    "ROUNDUP(0.1 + 0.2, 1)": 0.3,
    "ROUNDDOWN(4.35 * 100, 0)": 435,
    "SQRT(16)": 4,
    "SUM(n[x(1):x(2)], 1)": 6,
    "SUMPRODUCT(n, square)": 100,
    "SUMPRODUCT((square > n) * 1)": 3,
    "SUMPRODUCT(EXP(-n[x.first] * n) * n)": sum(k * math.exp(-k) for k in range(1, 5)),
}


def test_every_function_of_the_language_is_tried():
    assert {name for formula in KNOWN for name in re.findall(r"([A-Z][A-Z0-9]+)\(", formula)} == FUNCTIONS


def test_known_values_and_errors_from_a_blank(office, tmp_path):
    tried = [Quantity(f"f{i}", plain("f"), formula) for i, formula in enumerate(KNOWN)]
    square = Quantity("square", plain("s"), "n**2", over=AGE)
    layout = compiled([COUNT, square, *tried], Table(None, AGE, ["n", "square"]))
    values = calculate(layout, COUNTS)
    found = {formula: value_of(layout, values, f"f{i}") for i, formula in enumerate(KNOWN)}
    assert found == pytest.approx(KNOWN, rel=1e-9)
    for inputs in (COUNTS, {"n": COUNTS["n"] * [1, math.nan, 1, 1]}):
        values = calculate(layout, inputs)
        (tmp_path / "b.xlsx").write_bytes(workbook_bytes(layout, values))
        assert_same_cells(values, office.recalculate(tmp_path / "b.xlsx"))
