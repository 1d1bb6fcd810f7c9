"""An .xlsx or .ods file with its stray cells taken out, before calamine allocates each sheet's rectangle."""

from __future__ import annotations

import html
import io
import re
import zipfile
from collections.abc import Iterator
from functools import cache
from itertools import islice, product
from xml.etree import ElementTree

from seimei.limits import LIMITS, check_shape, check_unpacked_size
from seimei.readers.stray_cells import MOST_STRAYS, SMALL_SHEET, Position, find_strays

Strays = dict[str, set[Position]]
"""The cells that were taken out of each sheet."""

_XLSX_SHEET = re.compile(r"xl/worksheets/[^/]+\.xml")
_XLSX_FILLED_CELL = re.compile(
    rb'<(?:\w+:)?c [^>]*?\br="([A-Z]{1,3})(\d{1,9})"[^>]*(?<!/)>\s*<(?!/).*?</(?:\w+:)?c>', re.DOTALL
)
_ODS_CONTENT = "content.xml"
_ODS_SHEET = re.compile(rb'<table:table [^>]*?table:name="([^"]*)".*?</table:table>', re.DOTALL)
_ODS_ROW_OR_CELL = re.compile(
    rb"<table:table-row\b(?!s)([^>]*)>|<table:((?:covered-)?table-cell)([^>]*?)(?:/>|>.*?</table:\2>)",
    re.DOTALL,
)
_ODS_REPEATS = re.compile(rb'-repeated="(\d{1,9})"')


def without_strays(content: bytes) -> tuple[bytes, Strays]:
    """A copy for reading, or the same bytes if there is no stray. A file past a limit is refused."""
    strays: Strays = {}
    changed: dict[str, bytes] = {}
    with zipfile.ZipFile(io.BytesIO(content)) as package:
        check_unpacked_size(package)
        for part in package.namelist():
            if _XLSX_SHEET.fullmatch(part):
                xml, found = _xlsx_sheet(package.read(part))
                if found:
                    changed[part], strays[_sheet_name(package, part)] = xml, found
            elif part == _ODS_CONTENT:
                xml, strays = _ods_sheets(package.read(part))
                if any(strays.values()):
                    changed[part] = xml
        if not changed:
            return content, {}
        copy = io.BytesIO()
        with zipfile.ZipFile(copy, "w") as archive:
            for part in dict.fromkeys(package.namelist()):
                archive.writestr(part, changed.get(part) or package.read(part))
    return copy.getvalue(), strays


def _xlsx_sheet(xml: bytes) -> tuple[bytes, set[Position]]:
    if _is_compact(xml):
        return xml, set()
    strays = find_strays([_xlsx_position(cell) for cell in _XLSX_FILLED_CELL.finditer(xml)])
    if strays:
        xml = _XLSX_FILLED_CELL.sub(lambda cell: b"" if _xlsx_position(cell) in strays else cell[0], xml)
    return xml, strays


def _is_compact(xml: bytes) -> bool:
    """Whether a glance shows that the sheet's rectangle is in step with the size of its XML."""
    last_row = re.match(rb'row r="(\d+)"', xml[max(xml.rfind(b'row r="'), 0) :][:30])
    if not last_row or re.search(rb' r="[A-Z]{2}', xml):
        return False
    return int(last_row[1]) * 26 <= min(max(SMALL_SHEET, len(xml) // 2), LIMITS["cells"])


def _xlsx_position(cell: re.Match[bytes]) -> Position:
    return int(cell[2]) - 1, _column_index(cell[1])


@cache
def _column_index(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**i for i, letter in enumerate(reversed(letters))) - 1


def _sheet_name(package: zipfile.ZipFile, part: str) -> str:
    links = ElementTree.fromstring(package.read("xl/_rels/workbook.xml.rels"))
    ids = {link.get("Id") for link in links if link.get("Target", "").endswith(part.removeprefix("xl/"))}
    for sheet in ElementTree.fromstring(package.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        if any(name.endswith("}id") and value in ids for name, value in sheet.items()):
            return sheet.get("name", part)
    return part


def _ods_sheets(xml: bytes) -> tuple[bytes, Strays]:
    strays: Strays = {}

    def cleared(sheet: re.Match[bytes]) -> bytes:
        cells = list(_ods_filled_cells(sheet[0]))
        found = find_strays([position for position, _ in cells])
        strays[html.unescape(sheet[1].decode(errors="replace"))] = found
        kept = sheet[0]
        for start, end in sorted({span for position, span in cells if position in found}, reverse=True):
            # An empty cell holds the place, as positions are counted and not written.
            kept = kept[:start] + b"<table:table-cell/>" + kept[end:]
        return kept

    return _ODS_SHEET.sub(cleared, xml), strays


def _ods_filled_cells(sheet: bytes) -> Iterator[tuple[Position, tuple[int, int]]]:
    """Each filled cell's position, and where its XML starts and ends."""
    rows = columns = range(0)
    for found in _ODS_ROW_OR_CELL.finditer(sheet):
        is_row = found[2] is None
        repeats = _ODS_REPEATS.search(found[1] if is_row else found[3])
        count = int(repeats[1]) if repeats else 1
        if is_row:
            rows, columns = range(rows.stop, rows.stop + count), range(0)
            continue
        columns = range(columns.stop, columns.stop + count)
        if b"value-type" not in found[3] or not (rows and columns):
            continue
        if len(rows) * len(columns) > MOST_STRAYS:
            check_shape(rows.stop, columns.stop)
        # Of a value that is repeated many times, enough are listed to show that it is no stray.
        for position in islice(product(rows[: MOST_STRAYS + 1], columns[: MOST_STRAYS + 1]), MOST_STRAYS + 1):
            yield position, found.span()
