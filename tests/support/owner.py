"""Does to a workbook what its owner does, and looks into the file that a rollover gives back."""

import io
import re
import zipfile

from openpyxl import load_workbook
from openpyxl.chart import BarChart, Reference
from openpyxl.styles import Font
from openxml_audit import OpenXmlValidator

OWN_SHEET, OWN_FONT = "概要", "MS Mincho"
_TEXT_BOX = (
    '<oneCellAnchor xmlns:a="http://schemas.openxmlformats.org/drawingml/2006/main">'
    "<from><col>1</col><colOff>0</colOff><row>30</row><rowOff>0</rowOff></from>"
    '<ext cx="2000000" cy="500000"/><sp><nvSpPr><cNvPr id="99" name="Box"/><cNvSpPr txBox="1"/></nvSpPr>'
    '<spPr><a:prstGeom prst="rect"><a:avLst/></a:prstGeom></spPr>'
    "<txBody><a:bodyPr/><a:p><a:r><a:t>Signed by the director</a:t></a:r></a:p></txBody></sp>"
    "<clientData/></oneCellAnchor></wsDr>"
)


def parts_of(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def write_parts(path, parts):
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)


def furnish(path, layout):
    """Add a sheet with a chart and a text box, a formula on Notes, and another font on our first table."""
    workbook = load_workbook(path)
    own = workbook.create_sheet(OWN_SHEET, 0)
    for row in (("north", 3), ("south", 4), ("all", "=SUM(B1:B2)")):
        own.append(row)
    chart = BarChart()
    chart.add_data(Reference(own, 2, 1, 2, 2))
    own.add_chart(chart, "D2")
    workbook["Notes"]["A5"] = f"={layout.book.results[0].name}*2"
    for row in workbook[first_table(layout)].iter_rows(max_row=12, max_col=6):
        for cell in row:
            cell.font = Font(OWN_FONT, cell.font.sz, bold=cell.font.b)
    file = io.BytesIO()
    workbook.save(file)
    parts = parts_of(file)
    drawing = parts["xl/drawings/drawing1.xml"].replace(b"</wsDr>", _TEXT_BOX.encode())
    write_parts(path, parts | {"xl/drawings/drawing1.xml": drawing})


def first_table(layout):
    return next(name for name, sheet in layout.sheets.items() if sheet.published)


def new_schema_errors(old, new):
    """The kinds of error that the validator finds in the new file and not in the old."""

    def errors(path):
        sample = new.with_name(f"sample-{path.name}")
        write_parts(sample, {name: _first_cells(xml) for name, xml in parts_of(path).items()})
        found = OpenXmlValidator(max_errors=10**6).validate(sample).errors
        return {re.sub(r"\d+", "", f"{error.part_uri} {error.description}") for error in found}

    found = errors(new)
    return sorted(found and found - errors(old))


def _first_cells(xml):
    """Columns A to N of the first 40 rows. The validator is slow, and the other cells are written alike."""
    xml = re.sub(rb'(?s)<row r="(?:4[1-9]|[5-9]\d|\d{3,})".*</sheetData>', b"</sheetData>", xml)
    return re.sub(rb'(?s)<c r="(?:[O-Z]|[A-Z]{2,})\d+".*?</row>', b"</row>", xml)
