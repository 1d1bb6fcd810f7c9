"""What other spreadsheets and locales need of a workbook, and what they write into one."""

import io
import re
import zipfile

import pytest
from openpyxl import load_workbook

from seimei.model.blocks import Table
from seimei.model.quantities import Quantity
from seimei.sheets.calculate import calculate, value_of
from seimei.sheets.fit import fit
from seimei.sheets.styles import KINDS
from seimei.text import plain
from tests.sheets.test_layouts import AGE, COUNT, COUNTS, compiled
from tests.support.mutations import demo
from tests.support.paths import audit


def rewritten(path, rewrite):
    with (
        zipfile.ZipFile(io.BytesIO(demo("life-table").content())) as built,
        zipfile.ZipFile(path, "w") as copy,
    ):
        for name in built.namelist():
            copy.writestr(name, rewrite(built.read(name).decode()))
    return path


def test_a_criterion_has_no_decimal_mark_in_its_text():
    above = Quantity("above", plain("Above"), 'COUNTIF(n, ">1.25") + COUNTIF(n, "<-0.5")')
    layout = compiled([COUNT, above], Table(plain("Counts"), AGE, ["n"]))
    home = layout.homes["above"]
    assert re.findall(r",([^)]*)\)", layout.sheets[home.sheet].cells[home.place(())].content) == [
        '">"&1.25',
        '"<"&-0.5',
    ]
    assert value_of(layout, calculate(layout, COUNTS), "above") == 3


def test_a_chart_with_a_font_that_office_writes_does_not_keep_the_cells_from_being_read(tmp_path):
    font = r'<a:defRPr\1><a:latin typeface="Comic Sans MS" pitchFamily="66"/></a:defRPr>'
    path = rewritten(tmp_path / "book.xlsx", lambda xml: re.sub(r"<a:defRPr([^>]*)/>", font, xml))
    with pytest.raises(ValueError, match="could not read worksheets"):
        load_workbook(path)
    assert audit(path).findings == []


def test_strict_open_xml_is_read(tmp_path):
    def strict(xml):
        usual = r"http://schemas.openxmlformats.org/(spreadsheetml|officeDocument|drawingml)/2006/"
        return re.sub(usual, r"http://purl.oclc.org/ooxml/\1/", xml)

    result = audit(rewritten(tmp_path / "book.xlsx", strict))
    assert result.findings == []
    assert "formulas against the template" in [what.en for what, _ in result.checked]


def test_charts_carry_their_figures_and_ask_for_no_title():
    content = demo("life-table").content()
    workbook = load_workbook(io.BytesIO(content), data_only=True)
    for series in (series for chart in workbook["Figures"]._charts for series in chart.series):
        for reference in (series.xVal.numRef, series.yVal.numRef):
            sheet, cells = reference.f.split("!")
            held = [cell.value for [cell] in workbook[sheet][cells]]
            assert [float(point.v) for point in reference.numCache.pt] == pytest.approx(held)
    assert b'<autoTitleDeleted val="1"/>' in zipfile.ZipFile(io.BytesIO(content)).read("xl/charts/chart1.xml")


def test_a_row_of_several_lines_has_the_height_that_yu_gothic_takes():
    built = demo("life-table")
    sheet = built.layout.sheets["About"]
    heights = fit(sheet, built.values["About"]).heights
    several = [(row, cell) for (row, _), cell in sheet.cells.items() if "\n" in str(cell.content)]
    assert several
    for row, cell in several:
        assert heights[row] >= 2 * 1.7 * KINDS[cell.style.kind].size - 0.1
