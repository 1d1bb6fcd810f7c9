"""Any file that can be read, as grids. Its format is told by its content, never by its name."""

from __future__ import annotations

import re

from seimei.errors import InputError, Option, Remedy
from seimei.readers.formats.sdmx_csv import sdmx_grid
from seimei.readers.grid import Grid
from seimei.readers.text_files import file_text, text_grid
from seimei.readers.workbooks import is_workbook, workbook_grids
from seimei.text import Text, tr

_START = 4_000
_MARKUP = re.compile(r"\s*<(?:!doctype|!--|\?xml|html|table|head|meta|body|style|div|(?:ss:)?workbook)", re.I)
_EXCEL_XML = re.compile(r"<(?:\w+:)?Workbook\b[^>]*urn:schemas-microsoft-com:office:spreadsheet")
_HTML_TABLE = re.compile(r"<table[\s>]", re.I)
_JSON_OR_PDF = re.compile(r'\s*(?:%PDF|\{\s*"|\[\s*\{)')
_PC_AXIS = re.compile(r'\s*[A-Z][A-Z-]+(?:\[[\w-]+\])? ?=(?:\s*"[^"]*",?|\w+)+\s*;\s*[A-Z][A-Z-]+[\[(= ]')


def file_grids(
    content: bytes, sheet: str | None = None, encoding: str | None = None, lenient: bool = False
) -> tuple[list[Grid], list[Text]]:
    """A grid for each sheet that is to be read, and notes on how the file was read.

    With `lenient`, a `sheet` that the file lacks is ignored.
    """
    if is_workbook(content):
        return workbook_grids(content, sheet, lenient)
    text, encoding = file_text(content, encoding)
    if _MARKUP.match(text) and _EXCEL_XML.search(text[:_START]) and not re.match(r"\s*<html", text, re.I):
        from seimei.readers.formats.excel_xml import excel_xml_grids

        return excel_xml_grids(text, sheet, lenient)
    if sheet and not lenient:
        raise InputError(
            tr("it is a text file, which has no sheets."),
            remedies=[Remedy(tr("Leave out this option."), Option("--sheet"))],
        )
    grid, notes = _only_grid(text, encoding)
    return [grid], notes


def _only_grid(text: str, encoding: str) -> tuple[Grid, list[Text]]:
    start = text[:_START]
    if _MARKUP.match(start) and _HTML_TABLE.search(text):
        from seimei.readers.formats.html_tables import html_grid

        return html_grid(text), [tr("Read as a web page in {encoding}.", encoding=encoding)]
    if _JSON_OR_PDF.match(start) and '"GET_STATS_DATA"' in start:
        from seimei.readers.formats.estat_json import estat_grid

        return estat_grid(text)
    if _MARKUP.match(start) or _JSON_OR_PDF.match(start):
        raise InputError(
            tr("it is a web page, XML, JSON or PDF with no table that can be read."),
            remedies=[Remedy(tr("Save the table as CSV or .xlsx."))],
        )
    if _PC_AXIS.match(start):
        from seimei.readers.formats.pc_axis import pc_axis_grid

        return pc_axis_grid(text, encoding)
    grid, how = text_grid(text, encoding)
    grid, notes = sdmx_grid(grid) or (grid, [])
    return grid, [how, *notes]
