"""One figure has one unit in every table and chart."""

import functools
import io
import shutil
from collections import defaultdict

import pytest
from openpyxl import load_workbook

import seimei
from seimei.printed import INPUTS
from seimei.sheets.calculate import value_of
from seimei.templates import registered
from seimei.workflows.build import build
from seimei.workflows.demo import gather_demo
from tests.fixtures import V1
from tests.support.annual import edited
from tests.support.workbooks import tidy_file

AGES = ["0-39", "40-64", "65+"]


@functools.cache
def demo(name):
    return build(gather_demo(registered()[name], lang="en"))


def cells_of(workbook, reference):
    sheet, _, cells = reference.replace("$", "").partition("!")
    return [cell.value for row in workbook[sheet][cells] for cell in row]


@pytest.fixture
def two_years(tmp_path):
    """Only the age composition changes: the last group goes from a fifth of everybody to two fifths."""
    return tidy_file(
        tmp_path,
        year=[2000] * 3 + [2020] * 3,
        age=AGES * 2,
        population=[50_000, 30_000, 20_000, 30_000, 30_000, 40_000],
        deaths=[50, 150, 1000, 30, 150, 2000],
    )


@pytest.mark.parametrize("published", [False, True])
def test_the_chart_of_crude_rates_is_per_1000_as_its_table_is(published, two_years):
    """-0.2 × 1 per 1,000, nothing, and 0.2 × 50 per 1,000."""
    book = seimei.build("decomposition", two_years, lang="en")
    content = seimei.publish(book, pdf=False).files["tables.xlsx"] if published else book.content
    workbook = load_workbook(io.BytesIO(content), data_only=True)
    chart = workbook["Figures"]._charts[-1]
    assert cells_of(workbook, chart.series[0].val.numRef.f) == pytest.approx([-0.2, 0, 10])
    assert chart.y_axis.title.tx.rich.p[0].r[0].t == "per 1,000 person-years"


def test_the_web_pages_chart_has_that_unit_too(two_years):
    page = seimei.publish(seimei.build("decomposition", two_years), pdf=False).files["index.html"].decode()
    assert '<td class="number">10.000' in page.rpartition("<details>")[2]


def test_survivors_stand_on_the_life_tables_radix(two_years):
    book = seimei.build("decomposition", two_years, lang="en")
    sheet = load_workbook(io.BytesIO(book.content), data_only=True)["Arriaga"]
    assert sheet["A2"].value == "Unit: years. The radix is 100,000"
    assert next(row[1] for row in sheet.values if row[0] == AGES[0]) == 100_000


def test_a_formula_on_a_column_that_has_changed_its_unit_keeps_its_value(tmp_path):
    """Format 1 had Arriaga's survivors on a radix of 1."""
    old = edited(shutil.copy(V1 / "decomposition.xlsx", tmp_path), {("Notes", "A5"): "=Arriaga!B7"})
    assert load_workbook(V1 / "decomposition.xlsx", data_only=True)["Arriaga"]["B7"].value == 1
    new = load_workbook(io.BytesIO(seimei.rollover(old, INPUTS / "made-up-causes.csv").content))
    sheet, _, cell = new["Notes"]["A5"].value[1:].partition("!")
    assert sheet.startswith("Working") and new["Arriaga"]["B7"].value == f"={sheet}!{cell}*100000"


@pytest.mark.slow
@pytest.mark.parametrize("name", registered())
def test_a_chart_draws_its_figures_at_the_scale_of_a_table_that_has_them(name):
    layout, scales = demo(name).layout, defaultdict(set)
    sheets = [sheet for sheet in layout.sheets.values() if sheet.published]
    for cell in (cell for sheet in sheets for cell in sheet.cells.values() if cell.quantity):
        scales[cell.quantity.full_name].add(cell.scale)
    for drawing in (drawing for sheet in sheets for drawing in sheet.drawings.values()):
        tabled = [scales[part.quantity] for _, part in drawing.series if scales[part.quantity]]
        drawn = drawing.scale * (100 if drawing.y_format.endswith("%") else 1)
        assert all(drawn in one for one in tabled)


@pytest.mark.parametrize(
    ("name", "pairs"),
    [
        ("decomposition", [("S_from", "l_from"), ("LS_to", "L_to"), ("m_from", "m_from")]),
        ("projection", [("lived_female", "L_female")]),
    ],
)
def test_a_life_tables_column_reads_the_same_in_the_table_that_uses_it(name, pairs):
    built = demo(name)

    def last_figures(quantity):
        last = (len(built.layout.quantities[quantity].axes[0]) - 1,)
        cells = (c for sheet in built.layout.sheets.values() if sheet.published for c in sheet.cells.values())
        shown = [c for c in cells if c.quantity and (c.quantity.full_name, c.index) == (quantity, last)]
        return [value_of(built.layout, built.values, quantity, last) * cell.scale for cell in shown]

    for used, own in pairs:
        figures = last_figures(used) + last_figures(own)
        assert len(figures) > 1 and figures == pytest.approx([figures[0]] * len(figures))
