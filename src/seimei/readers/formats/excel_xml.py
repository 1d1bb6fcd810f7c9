"""Excel 2003 XML, which many systems save under the name .xls."""

from __future__ import annotations

import contextlib
from xml.etree.ElementTree import Element, ParseError, fromstring

from seimei.errors import InputError, Remedy
from seimei.readers.grid import Grid, coded, make_grid
from seimei.readers.stray_cells import Position, rows_without_strays, stray_notes
from seimei.readers.workbooks import chosen_sheets, damaged_workbook
from seimei.text import Text, tr

_SS = "{urn:schemas-microsoft-com:office:spreadsheet}"


def excel_xml_grids(text: str, sheet: str | None, lenient: bool) -> tuple[list[Grid], list[Text]]:
    # Excel never writes a document type, and only there can entities be declared.
    if "<!DOCTYPE" in text:
        raise InputError(
            tr("its XML declares a document type, which is not read."),
            remedies=[Remedy(tr("Save the table as CSV or .xlsx."))],
        )
    try:
        sheets = {one.get(f"{_SS}Name", ""): one for one in fromstring(text.lstrip()).iter(f"{_SS}Worksheet")}
    except ParseError:
        raise damaged_workbook() from None
    is_visible = {name: "Hidden" not in one.findtext("*/{*}Visible", "") for name, one in sheets.items()}
    names, notes = chosen_sheets(is_visible, sheet, lenient)
    grids = []
    for name in names:
        rows, strays = rows_without_strays(_cells(sheets[name]))
        grids.append(make_grid(*coded(rows), name))
        notes += stray_notes(name, strays)
    return grids, [tr("Read as Excel 2003 XML."), *notes]


def _cells(sheet: Element) -> dict[Position, str | float]:
    """A row or a cell follows the one before it, unless it gives an index."""
    cells = {}
    row = 0
    for line in sheet.iter(f"{_SS}Row"):
        row, column = _count(line, "Index") or row + 1, 0
        for cell in line.iterfind(f"{_SS}Cell"):
            column = _count(cell, "Index") or column + 1
            if (data := cell.find(f"{_SS}Data")) is not None and (value := _value(data)) != "":
                cells[row - 1, column - 1] = value
            column += _count(cell, "MergeAcross")
        row += _count(line, "Span")
    return cells


def _count(element: Element, attribute: str) -> int:
    digits = element.get(f"{_SS}{attribute}", "0")
    if not digits.isdecimal() or len(digits) > 9:
        raise damaged_workbook()
    return int(digits)


def _value(data: Element) -> str | float:
    """A value as the reader of other workbooks gives it."""
    text, kind = "".join(data.itertext()), data.get(f"{_SS}Type")
    if kind == "Number":
        with contextlib.suppress(ValueError):
            return float(text)
    if kind == "Boolean":
        return str(text == "1")
    return text.partition("T")[0] if kind == "DateTime" else text
