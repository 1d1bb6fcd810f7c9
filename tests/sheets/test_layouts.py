"""The layouts that the papers need, on books small enough to check by hand."""

from dataclasses import replace

import numpy as np
import pytest
from openpyxl import load_workbook

from seimei.model.axes import Axis, interval_axis
from seimei.model.blocks import Column, Group, Table, Total
from seimei.model.book import Book, Page
from seimei.model.quantities import (
    Check,
    DeclarationError,
    Input,
    Quantity,
    Round,
    constant,
)
from seimei.model.recipe import Recipe, Source
from seimei.sheets.calculate import calculate, numbers_of
from seimei.sheets.layout import compile_book
from seimei.sheets.write import workbook_bytes
from seimei.text import plain
from tests.support.workbooks import assert_same_cells

AGE = interval_axis("age", "x", plain("Age"), ["0", "1", "2", "3"])
PAIRS = interval_axis("pairs", "x", plain("Age"), ["0-1", "2-3"])
YEAR = Axis("year", "y", plain("Year"), (2000, 2001, 2002))
COUNT = Input("n", plain("Count"), over=AGE)
COUNTS = {"n": np.array([1.0, 2, 3, 4])}


def compiled(quantities, *blocks, title="Test", **choices):
    inputs = {q.name: Source() for q in quantities if isinstance(q, Input)}
    book = Book(
        plain(title),
        plain(""),
        plain(""),
        [],
        quantities,
        [Quantity("result_one", plain("One"), "1", decimals=0, symbol="")],
        [Page("Page", blocks)],
        [Check(plain("Nothing"), "0")],
    )
    return compile_book(book, Recipe("test", 1, lang="en", inputs=inputs, **choices))


def page(layout, inputs):
    """What the page shows, row by row."""
    sheet, values = layout.sheets["Page"], calculate(layout, inputs)["Page"]
    shown = {place: values.get(place, cell.content) for place, cell in sheet.cells.items()}
    width = max(column for _, column in shown)
    return [
        [shown.get((row, column)) for column in range(1, width + 1)] for row in range(1, sheet.last_row + 1)
    ]


def test_a_cohort_diagonal(office, tmp_path):
    def survivors(at):
        return "1" if at["x"].first or at["y"].first else "l[x - 1, y - 1] * (1 - q[x - 1, y - 1])"

    q = Input("q", plain("q"), over=(AGE, YEAR))
    layout = compiled([q, Quantity("l", plain("l"), survivors, over=(AGE, YEAR))], Table(None, AGE, ["l"]))
    inputs = {"q": np.tile([0.5, 0.2, 0.1], (4, 1))}
    values = calculate(layout, inputs)
    assert numbers_of(layout, values, "l")[2] == pytest.approx([1, 0.5, 0.4])
    assert layout.sheets["Page"].cells[5, 4].content.startswith("=C4*(1-")
    (tmp_path / "b.xlsx").write_bytes(workbook_bytes(layout, values))
    assert_same_cells(values, office.recalculate(tmp_path / "b.xlsx"))


def test_a_transposed_block():
    onward = Quantity("T", plain("Onward"), "SUM(n[x:])", over=AGE)
    layout = compiled([COUNT, onward], Table(None, AGE, ["n", "T"], transposed=True))
    assert page(layout, COUNTS) == [
        ["Age", "x", 0, 1, 2, 3],
        ["Count", "n", 1, 2, 3, 4],
        ["Onward", "T", 10, 9, 7, 4],
    ]
    assert layout.area("T").address() == "C3:F3"


def test_side_by_side_panels_refer_to_an_unbroken_home():
    layout = compiled([COUNT], Table(None, AGE, [Column("n", scale=10)], panels=2))
    assert page(layout, COUNTS)[2:] == [[0, 10, 2, 30], [1, 20, 3, 40]]
    assert layout.area("n").shape == (4, 1)
    cell = layout.sheets["Page"].cells[3, 4]
    assert (cell.quantity.name, cell.index) == ("n", (2,))
    assert cell.content == f"={layout.homes['n'].sheet}!B{layout.homes['n'].row + 2}*10"


def test_subtotal_rows_and_a_total():
    sums = [Quantity("pair", plain("Pair"), "SUM(n)", over=PAIRS), Quantity("all", plain("All"), "SUM(n)")]
    table = Table(None, AGE, ["n"], subtotals={"n": "pair"}, totals=[Total({"n": "all"})])
    expected = [[0, 1], [1, 2], ["0-1", 3], [2, 3], [3, 4], ["2-3", 7], ["Σ", 10]]
    assert page(compiled([COUNT, *sums], table), COUNTS)[2:] == expected


def test_grouped_headings_span_their_columns_and_scopes_keep_names_apart():
    doubled = [Quantity("k", plain("k"), "2", over=AGE), Quantity("v", plain("v"), "k * n", over=AGE)]
    tripled = [Quantity("k", plain("k"), "3", over=AGE), doubled[1]]
    table = Table(None, AGE, [Group(plain(s), [f"k_{s}", f"v_{s}"]) for s in "ab"], numbered=False)
    layout = compiled(
        [COUNT, *(replace(q, scope="a") for q in doubled), *(replace(q, scope="b") for q in tripled)], table
    )
    assert page(layout, COUNTS)[-1] == [3, 2, 8, 3, 12]
    assert {area.address() for area in layout.sheets["Page"].merges} == {"A1:A2", "B1:C1", "D1:E1"}


def test_every_computed_cell_maps_back_to_its_quantity():
    layout = compiled([COUNT], Table(None, AGE, ["n"]))
    for name, quantity in layout.quantities.items():
        for index in quantity.indices():
            home = layout.homes[name]
            cell = layout.sheets[home.sheet].cells[home.place(index)]
            assert (cell.quantity, cell.index) == (quantity, index)


@pytest.mark.parametrize(("rounding", "expected"), [("full", [1 / 3, 2 / 3]), ("printed", [0.4, 0.67])])
def test_printed_rounding_has_a_mode_and_exceptions_by_row(rounding, expected):
    third = Quantity(
        "t", plain("t"), "n / 3", over=AGE, printed=Round(lambda at: 2 - at["x"].first, "ROUNDUP")
    )
    layout = compiled([COUNT, third], Table(None, AGE, ["t"]), rounding=rounding)
    assert numbers_of(layout, calculate(layout, COUNTS), "t")[:2] == pytest.approx(expected)


@pytest.mark.parametrize("title", ["=1+1", "+81", "@x", "<b>&amp;", "_x0041_"])
def test_a_users_text_stays_text(title, office, tmp_path):
    layout = compiled([COUNT], Table(None, AGE, ["n"]), title=title)
    (tmp_path / "b.xlsx").write_bytes(workbook_bytes(layout, calculate(layout, COUNTS)))
    # The title follows its caption, so it is a formula, in which the words stand between quotes.
    assert f'"{title}"' in load_workbook(tmp_path / "b.xlsx")["About"]["A1"].value.replace("_x005F", "")
    assert office.recalculate(tmp_path / "b.xlsx")["About"][1, 1] == title


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("missing", "not declared"),
        ("n[x - 1]", "reaches outside"),
        ("n[x:] * 2", "range of n as one cell"),
        ("SUMPRODUCT(LN(n[x.all]))", "range of n as one cell"),
        ("SUMPRODUCT(n[x.all], across[x.all])", "different shapes"),
        ("OFFSET(n, 1, 1)", "not in the formula language"),
    ],
)
def test_a_faulty_declaration_is_refused(formula, message):
    quantities = [
        COUNT,
        constant("across", plain("a"), [1] * 4, over=AGE),
        Quantity("bad", plain("b"), formula, over=AGE),
    ]
    with pytest.raises(DeclarationError, match=message):
        compiled(quantities, Table(None, AGE, ["across"], transposed=True))
