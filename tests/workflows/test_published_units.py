"""One figure has one unit in every table and chart."""

import functools
import io
import shutil
from collections import defaultdict

import pytest
from openpyxl import load_workbook

import seimei
from seimei.printed import INPUTS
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


@pytest.mark.parametrize("is_published", [False, True])
def test_the_chart_of_crude_rates_is_per_1000_as_its_table_is(is_published, two_years):
    """-0.2 × 1 per 1,000, nothing, and 0.2 × 50 per 1,000."""
    book = seimei.build("decomposition", two_years, lang="en")
    content = seimei.publish(book, pdf=False).files["tables.xlsx"] if is_published else book.content
    workbook = load_workbook(io.BytesIO(content), data_only=True)
    chart = workbook["Figures"]._charts[-1]
    assert cells_of(workbook, chart.series[0].val.numRef.f) == pytest.approx([-0.2, 0, 10])
    assert chart.y_axis.title.tx.rich.p[0].r[0].t == "per 1,000 person-years"


def test_the_web_pages_chart_has_that_unit_too(two_years):
    page = seimei.publish(seimei.build("decomposition", two_years), pdf=False).files["index.html"].decode()
    numbers = page.rpartition("<details>")[2]
    assert '<td class="number">10.000' in numbers and "Unit: per 1,000 person-years" in numbers


def column_under(sheet, heading):
    """The figures under the first heading that has these words."""
    first = next(cell for row in sheet.rows for cell in row if heading in str(cell.value))
    return [cell.value for cell in sheet[first.column_letter] if isinstance(cell.value, int | float)]


def published(book):
    return load_workbook(io.BytesIO(seimei.publish(book, pdf=False).files["tables.xlsx"]))


@pytest.mark.parametrize("radix", [100_000, 1000])
def test_survivors_are_published_on_the_life_tables_radix(radix, two_years, tmp_path):
    (tmp_path / "book.xlsx").write_bytes(seimei.build("decomposition", two_years, lang="en").content)
    tables = published(edited(tmp_path / "book.xlsx", {"input_radix": radix}))
    survivors = column_under(tables["Arriaga"], f"Survivors [radix {radix:,}]")
    assert survivors[0] == radix
    assert survivors == pytest.approx(column_under(tables["LifeTableFrom"], "Survivors"))
    assert tables["Arriaga"]["A2"].value == "Unit: years"


def test_a_life_tables_rates_are_published_as_kitagawas_table_has_them(two_years):
    """50 in 50,000, 150 in 30,000 and 1,000 in 20,000."""
    tables = published(seimei.build("decomposition", two_years, lang="en"))
    rates = column_under(tables["LifeTableFrom"], "Death rate [per 1,000 person-years]")
    assert rates == pytest.approx([1, 5, 50])


def test_a_heading_that_the_office_typed_stays_true(two_years, tmp_path):
    (tmp_path / "book.xlsx").write_bytes(seimei.build("decomposition", two_years, lang="en").content)
    tables = published(edited(tmp_path / "book.xlsx", {("LifeTableFrom", "B2"): "Deaths a person-year"}))
    assert column_under(tables["LifeTableFrom"], "Deaths a person-year") == pytest.approx(
        [0.001, 0.005, 0.05]
    )


def test_a_projection_of_format_1_is_published_on_one_radix():
    tables = published(V1 / "projection.xlsx")
    assumed = column_under(tables["Rates"], "Person-years [radix 100,000]")
    assert assumed == pytest.approx(column_under(tables["LifeTableMale"], "Person-years"))


def test_the_workbook_keeps_the_units_that_an_offices_formulas_read(tmp_path):
    formula = '=VLOOKUP("65-69",Arriaga!A7:C25,3,FALSE)'
    old = edited(shutil.copy(V1 / "decomposition.xlsx", tmp_path), {("Notes", "A5"): formula})
    content = seimei.rollover(old, INPUTS / "made-up-causes.csv").content
    assert load_workbook(io.BytesIO(content))["Notes"]["A5"].value == formula
    assert load_workbook(io.BytesIO(content), data_only=True)["Arriaga"]["B7"].value == 1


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
