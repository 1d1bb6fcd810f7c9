"""Reads the cells of any .xlsx file in one pass. Nothing in it is run, and no other file is opened.

openpyxl reads formulas or their results, never both, and refuses some drawings that Excel writes. So it reads
only the package, and the sheets' XML is read here.
"""

from __future__ import annotations

import io
import math
import warnings
import zipfile
from typing import Any
from urllib.parse import unquote
from xml.etree.ElementTree import Element, fromstring, iterparse

from openpyxl.packaging.relationship import get_dependents, get_rels_path
from openpyxl.reader.excel import ExcelReader
from openpyxl.styles.numbers import BUILTIN_FORMATS
from openpyxl.utils import column_index_from_string, range_boundaries
from openpyxl.xml.constants import ARC_STYLE, SHEET_MAIN_NS

from seimei.auditing.any.model.cells import Cells, SheetFacts
from seimei.auditing.any.model.parsing import ExcelTable, Parser
from seimei.auditing.any.model.patterns import LAST_COLUMN, Pattern
from seimei.auditing.calculation_settings import settings_of
from seimei.auditing.findings import Spot
from seimei.auditing.formula_tokens import is_add_in
from seimei.auditing.lines import LOWEST_ROW, NARROWEST_COLUMN
from seimei.errors import InputError
from seimei.files import NamedBytes
from seimei.limits import check_limit, check_unpacked_size
from seimei.sheets.grid import Area
from seimei.sheets.read_workbook import stored_value

_ROW, _COLUMN, _FORMULA, _VALUE, _MERGE = (
    f"{{{SHEET_MAIN_NS}}}{tag}" for tag in ("row", "col", "f", "v", "mergeCell")
)
_TRUE = ("1", "true")
_LARGEST_ARRAY = 2_000_000
_Written = dict[Spot, tuple[str, str | None]]
"""Each formula's text, and the number under which it is shared. A copy of a shared formula has no text."""


def read_cells(file: NamedBytes) -> Cells | None:
    """None if the file is not an .xlsx workbook that can be read."""
    try:
        with zipfile.ZipFile(io.BytesIO(file.content)) as archive:
            check_unpacked_size(archive, file.name)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            cells, written, parser = _read(ExcelReader(io.BytesIO(file.content), keep_links=False))
    except InputError:
        raise
    except Exception:  # openpyxl lets through whatever its parsers raise.
        return None
    check_limit(len(cells.stored), "cells", file.name)
    _parse(cells, written, parser)
    _forget_placeholders(cells)
    return cells if cells.sheets else None


def _read(reader: Any) -> tuple[Cells, _Written, Parser]:
    reader.read_manifest()
    reader.read_strings()
    links = _links(reader)
    reader.read_workbook()
    found = list(reader.parser.find_sheets())
    parts = {
        sheet.name: (sheet, part.target)
        for sheet, part in found
        if part.target in reader.valid_files and part.Type.endswith("/worksheet")
    }
    cells = Cells({title: SheetFacts(sheet.state != "visible") for title, (sheet, _) in parts.items()})
    cells.links = links
    cells.settings = settings_of(reader.wb)
    cells.has_macros = any(name.endswith("vbaProject.bin") for name in reader.valid_files)
    add_ins = frozenset(number for number, path in links.items() if is_add_in(path))
    parser = Parser({title.casefold(): title for title in parts}, arrays=cells.arrays, add_ins=add_ins)
    for defined in reader.parser.defined_names.definedName:
        sheet = None if defined.localSheetId is None else reader.parser.sheets[defined.localSheetId].name
        parser.names[sheet, defined.name.casefold()] = defined.attr_text or ""
    written: _Written = {}
    formats = _number_formats(reader)
    for title, (_, path) in parts.items():
        _read_sheet(reader, title, path, cells, written, formats)
        parser.tables.update(_tables(reader, title, path))
    return cells, written, parser


def _relationships(reader: Any, path: str) -> list[Any]:
    listing = get_rels_path(path)  # type: ignore[no-untyped-call]
    return list(get_dependents(reader.archive, listing)) if listing in reader.valid_files else []


def _links(reader: Any) -> dict[str, str]:
    """Only the paths are read, and not the copies of the other files' cells that a link holds."""
    path = next(name for name in reader.valid_files if name.endswith("workbook.xml"))
    targets = {relation.Id: relation.target for relation in _relationships(reader, path)}
    links = {}
    for number, link in enumerate(
        fromstring(reader.archive.read(path)).iterfind("*/{*}externalReference"), 1
    ):
        paths = _relationships(reader, targets.get(next(iter(link.attrib.values()), ""), ""))
        links[f"[{number}]"] = unquote(paths[0].Target) if paths else f"[{number}]"
    return links


def _number_formats(reader: Any) -> dict[str, str]:
    """The format of each style that has one, by the style's number."""
    if ARC_STYLE not in reader.valid_files:
        return {}
    styles = fromstring(reader.archive.read(ARC_STYLE))
    codes = {str(number): code for number, code in BUILTIN_FORMATS.items() if number}
    codes |= {one.get("numFmtId", ""): one.get("formatCode", "") for one in styles.iterfind("{*}numFmts/*")}
    used = (codes.get(style.get("numFmtId", "")) for style in styles.iterfind("{*}cellXfs/*"))
    return {str(number): code for number, code in enumerate(used) if code}


def _tables(reader: Any, title: str, path: str) -> dict[str, ExcelTable]:
    tables = {}
    for relation in _relationships(reader, path):
        if relation.Type.endswith("/table"):
            table = fromstring(reader.archive.read(relation.target))
            whole = _area(title, table.attrib["ref"])
            body = whole._replace(
                top=whole.top + int(table.get("headerRowCount", 1)),
                bottom=whole.bottom - int(table.get("totalsRowCount", 0)),
            )
            columns = [column.get("name", "").casefold() for column in table.iterfind("{*}tableColumns/*")]
            tables[table.get("displayName", "").casefold()] = ExcelTable(body, columns)
    return tables


def _area(title: str, address: str) -> Area:
    left, top, right, bottom = (edge or 1 for edge in range_boundaries(address))
    return Area(title, top, left, bottom, right)


def _read_sheet(
    reader: Any, title: str, path: str, cells: Cells, written: _Written, formats: dict[str, str]
) -> None:
    facts, strings, row = cells.sheets[title], reader.shared_strings, 0
    with reader.archive.open(path) as xml:
        for _, element in iterparse(xml):
            if element.tag == _COLUMN:
                _read_column(element, facts)
            elif element.tag == _MERGE:
                facts.merges.append(_area(title, element.attrib["ref"]))
            elif element.tag == _ROW:
                row, column = int(element.get("r", row + 1)), 0
                if element.get("hidden") in _TRUE or float(element.get("ht", LOWEST_ROW)) < LOWEST_ROW:
                    facts.hidden[0].add(row)
                for cell in element:
                    letters = cell.get("r", "").rstrip("0123456789")
                    column = column_index_from_string(letters) if letters else column + 1
                    if len(cell):
                        spot = title, (row, column)
                        _read_cell(cell, spot, strings, cells, written)
                        if code := formats.get(cell.get("s", "")):
                            cells.number_formats[spot] = code
                element.clear()


def _read_column(element: Element, facts: SheetFacts) -> None:
    numbers = range(int(element.attrib["min"]), min(int(element.attrib["max"]), LAST_COLUMN) + 1)
    width = float(element.get("width", 9))
    if element.get("hidden") in _TRUE or width < NARROWEST_COLUMN:
        facts.hidden[1].update(numbers)
    else:
        facts.widths.update(dict.fromkeys(numbers[:256], width))


def _read_cell(cell: Element, spot: Spot, strings: list[str], cells: Cells, written: _Written) -> None:
    value, formula = stored_value(cell, strings), cell.find(_FORMULA)
    if value is None and cell.get("t") == "str" and cell.find(_VALUE) is not None:
        value = ""
    if isinstance(value, float) and not math.isfinite(value):
        value = "#NUM!"
    if value is not None:
        cells.stored[spot] = value
    if formula is None:
        return
    kind = formula.get("t")
    if kind in ("array", "dataTable"):
        area = _area(spot[0], formula.get("ref") or cell.attrib["r"])
        if area.shape[0] * area.shape[1] <= _LARGEST_ARRAY:
            cells.arrays[spot] = area
    if kind == "dataTable":
        written[spot] = "TABLE()", None
    elif formula.text or kind == "shared":
        written[spot] = formula.text or "", formula.get("si") if kind == "shared" else None


def _parse(cells: Cells, written: _Written, parser: Parser) -> None:
    """Most formulas are copies of a neighbour, and seeing that is far quicker than reading them."""
    formulas = cells.formulas
    shared: dict[tuple[str, str | None], Pattern] = {}
    for spot, (text, number) in written.items():
        sheet, place = spot
        if not text:
            formulas[spot] = shared.get((sheet, number)) or parser.pattern("=SHARED()", spot)
            continue
        row, column = place
        text = "=" + text
        for neighbour in ((row - 1, column), (row, column - 1), (row - 2, column)):
            pattern = formulas.get((sheet, neighbour))
            if pattern is not None and pattern.text(place) == text:
                break
        else:
            pattern = parser.pattern(text, spot)
        formulas[spot] = shared[sheet, number] = pattern
    for scope, name in parser.names if cells.sheets else ():
        named = parser.pattern(f"={name}", (next(iter(cells.sheets)), (1, 1)))
        if scope is None and named.tree.kind == "reference":
            cells.names[name] = named.areas((1, 1))[0]


def _forget_placeholders(cells: Cells) -> None:
    """Some programs that cannot calculate store 0, or an empty text, as the result of every formula."""
    if len(cells.formulas) > 1 and not any(cells.stored.get(spot) for spot in cells.formulas):
        for spot in (*cells.formulas, *cells.leads):
            cells.stored.pop(spot, None)
