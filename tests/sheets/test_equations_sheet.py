"""The Equations sheet, on the life table of tests/support/halving.py and on books made by hand."""

import pytest
from openpyxl import load_workbook

from seimei.model.blocks import Table
from seimei.model.quantities import Quantity, Round
from seimei.text import plain
from tests.sheets.test_layouts import AGE, COUNT, compiled
from tests.support.halving import halving
from tests.support.workbooks import saved


def lines(layout):
    sheet = layout.sheets["Equations"]
    rows = [row for row in range(1, sheet.last_row + 1) if (row, 7) in sheet.cells]
    return [[sheet.cells[row, column].content for column in range(1, 8)] for row in rows]


def test_a_quantity_has_a_line_for_each_of_its_equations(tmp_path):
    case = halving(tmp_path)
    rows = [[cell and cell.split("\n")[-1] for cell in line] for line in lines(case.layout)]
    at = next(number for number, row in enumerate(rows) if row[0] == "l(x)")
    home = f"Table!{case.cell('l', 0)}:{case.cell('l', 4)}"
    assert rows[at][1:6] == ["Survivors", "l₀", "Age 0", "persons, on the table's radix", home]
    assert rows[at + 1][:4] == [None, None, "l[x−1] − ₙdₓ[x−1]", "Age 1 to 4+"]
    notes = [str(cell.content) for cell in case.layout.sheets["Equations"].cells.values()]
    assert any(note.startswith(f"{rows[at][6]} Preston") for note in notes)


@pytest.mark.parametrize(
    ("formula", "written"),
    [
        ("-n**2 - 1", "−(n²) − 1"),
        ("SUM(n[x:]) / n[x.first]", "SUM(n[x…last]) / n[x=first]"),
        ("IF(n >= 2, n[x(1)], -1)", "IF(n ≥ 2, n[x=1], −1)"),
    ],
)
def test_notation_and_rounding(formula, written):
    quantity = Quantity("v", plain("V"), formula, over=AGE, printed=Round(2))
    layout = compiled([COUNT, quantity], Table(None, AGE, ["v"]), rounding="printed")
    assert [line[2] for line in lines(layout) if line[0] == "v"] == [f"ROUND({written}, 2)"]


def test_a_symbol_that_two_quantities_share_gives_way_to_their_names():
    twins = [Quantity(name, plain(name), "1", symbol="k") for name in ("one_k", "other_k")]
    layout = compiled([*twins, Quantity("sum", plain("Sum"), "one_k + other_k")])
    assert ["sum", "Sum", "one_k + other_k"] in [line[:3] for line in lines(layout)]


def test_it_is_not_published(seimei, tmp_path):
    seimei("publish", saved(halving(tmp_path).built, tmp_path), "-o", tmp_path / "out", "--no-pdf")
    assert load_workbook(tmp_path / "out/tables.xlsx").sheetnames == ["About", "Table", "Figures"]
