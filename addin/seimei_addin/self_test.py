"""The self-test workbook: every function on its worked example, with no stored results."""

from __future__ import annotations

import datetime
import io
import math
import re
import unicodedata
import zipfile
from itertools import groupby
from typing import Any

from openpyxl import Workbook
from openpyxl.formatting.rule import FormulaRule
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.formula import ArrayFormula
from openpyxl.worksheet.hyperlink import Hyperlink
from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet
from openpyxl.writer.excel import ExcelWriter

from seimei.functions.cells import Rows, as_rows
from seimei.functions.registry import Function, registered
from seimei.text import Text, tr, tr_in
from seimei.xml_spelling import respelt
from seimei_addin import formulas
from seimei_addin.archive import unzipped, zipped

SUMMARY = "Self-test"
COLUMNS, WIDTH, LINE = 10, 11, 14
PAGE_HEIGHT = 940
_RULE = Side(style="thin")
_TYPED, _COMPUTED = PatternFill("solid", fgColor="FFFFF9E5"), PatternFill("solid", fgColor="FFE8F0FA")
_INSTRUCTIONS = tr(
    "Enable editing, then press Ctrl+Alt+F9 (in LibreOffice, Ctrl+Shift+F9). No result is stored "
    "in this file, so it cannot pass without the add-in. If it fails, run seimei addin check."
)
_VERDICT = tr_in("self-test", "Verdict")
_HEADINGS = (tr_in("self-test", "Function"), _VERDICT, tr_in("self-test", "Meaning"))
# What the host must get right for any function. ERROR.TYPE is 3 for #VALUE!, and Z1 is blank.
_HOST_CHECKS = {
    'ERROR.TYPE(LT_EX("0+",-1,"mx"))=3': tr("Bad input gives an error value."),
    "ERROR.TYPE(STABLE_B({0;40},{39;30},Z1,,20))=3": tr("A blank cell is not zero."),
    'SUM(LT_LX("0+",0.02,"mx",,,,Z1))=100000': tr("An omitted or blank argument takes its default."),
}


def self_test_workbook() -> bytes:
    """The same registry gives the same bytes."""
    book = Workbook()
    summary = book.worksheets[0]
    summary.title = SUMMARY
    verdicts = {}
    for family, functions in groupby(registered().values(), lambda function: function.family):
        gallery = _Gallery(book.create_sheet(family))
        verdicts.update({function.name: gallery.add(function) for function in functions})
    _summarise(summary, verdicts)
    book.defined_names["result_verdict"] = DefinedName("result_verdict", attr_text=f"'{SUMMARY}'!$B$3")
    return _saved(book)


def _in_both(words: Text) -> str:
    return words.shown("both", " ")


def _put(sheet: Worksheet, row: int, column: int, value: Any, size: int = 9, **font: Any) -> Any:
    cell = sheet.cell(row, column, value)
    cell.font = Font(name="Yu Gothic", size=size, **font)
    cell.alignment = Alignment(vertical="center")
    return cell


def _lines(text: str, width: float) -> int:
    """How many lines a text takes in a cell of this width."""
    return sum(
        math.ceil(sum(1.7 if unicodedata.east_asian_width(c) in "WF" else 0.9 for c in line) / width) or 1
        for line in text.split("\n")
    )


def _paragraph(sheet: Worksheet, row: int, columns: int, width: float, text: str, **font: Any) -> None:
    cell = _put(sheet, row, 1, text, **font)
    # The text of a formula is to be read, not calculated.
    cell.data_type = "s"
    cell.alignment = Alignment(vertical="top", wrap_text=True)
    sheet.merge_cells(start_row=row, end_row=row, start_column=1, end_column=columns)
    sheet.row_dimensions[row].height = LINE * _lines(text, width)


def _set_page(sheet: Worksheet, title: str, widths: list[int], verdicts: str) -> None:
    _put(sheet, 1, 1, title, 14, bold=True)
    sheet.row_dimensions[1].height = 26
    for column, width in enumerate(widths, 1):
        sheet.column_dimensions[get_column_letter(column)].width = width
    sheet.sheet_view.showGridLines = False
    sheet.sheet_format.defaultRowHeight, sheet.sheet_format.customHeight = LINE, True
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    sheet.page_margins.left = sheet.page_margins.right = 0.5
    sheet.page_margins.top = sheet.page_margins.bottom = 0.6
    sheet.page_setup.paperSize, sheet.page_setup.fitToHeight = 9, 0
    for word, colour in (("PASS", "FF1E6B34"), ("FAIL", "FFC00000")):
        rule = FormulaRule(formula=[f'{verdicts}1="{word}"'], font=Font(color=colour))  # type: ignore[no-untyped-call]
        sheet.conditional_formatting.add(f"{verdicts}1:{verdicts}9999", rule)


def _summarise(sheet: Worksheet, verdicts: dict[str, str]) -> None:
    widths = [26, 12, 72]
    _set_page(sheet, tr("Self-test of the worksheet functions").shown("both", "  "), widths, "B")
    rows = [
        (f"({_in_both(tr('Add-in'))})", f'=IF(IFERROR({test},FALSE),"PASS","FAIL")', help)
        for test, help in _HOST_CHECKS.items()
    ]
    rows += [(name, f"={verdict}", registered()[name].help) for name, verdict in verdicts.items()]
    first, last = 8, 7 + len(rows)
    passed = f'COUNTIF(B{first}:B{last},"PASS")'
    _put(sheet, 3, 1, _in_both(_VERDICT), 14, bold=True)
    _put(sheet, 3, 2, f'=IF({passed}={len(rows)},"PASS","FAIL")', 14, bold=True)
    _put(sheet, 3, 3, f'={passed}&" / {len(rows)}"')
    sheet.row_dimensions[3].height = 26
    _paragraph(sheet, 5, 3, sum(widths), _INSTRUCTIONS.shown("both"))
    for column, heading in enumerate(map(_in_both, _HEADINGS), 1):
        _put(sheet, first - 1, column, heading, bold=True).border = Border(top=_RULE, bottom=_RULE)
    for row, (name, formula, help) in enumerate(rows, first):
        cells = [_put(sheet, row, i, value) for i, value in enumerate((name, formula, help.shown("both")), 1)]
        cells[2].alignment = Alignment(vertical="center", wrap_text=True)
        for cell in cells:
            cell.border = Border(bottom=_RULE if row == last else Side(style="hair"))
        if name in verdicts:
            cells[0].hyperlink = Hyperlink(cells[0].coordinate, location=verdicts[name])
        sheet.row_dimensions[row].height = LINE * _lines(help.shown("both"), widths[2]) + 4
    sheet.print_title_rows = f"{first - 1}:{first - 1}"


class _Gallery:
    """One family's sheet. An example's panels run from left to right, and wrap like words."""

    def __init__(self, sheet: Worksheet) -> None:
        self.sheet = sheet
        self.row = self.bottom = 2
        self.column = self.page_top = 1
        title = f"{sheet.title}_ " + tr_in("self-test", "Worked examples").shown("both", "  ")
        _set_page(sheet, title, [WIDTH] * COLUMNS, get_column_letter(COLUMNS))

    def add(self, function: Function) -> str:
        """Lay out one example, and return the address of its verdict."""
        sheet, example = self.sheet, function.example
        top = self.bottom + 1
        for column in range(1, COLUMNS + 1):
            cell = _put(sheet, top, column, function.signature if column == 1 else None, 10, bold=True)
            cell.border = Border(bottom=Side(style="medium"))
        sheet.row_dimensions[top].height = 20
        self._say(top + 1, function.help.shown("both"))
        self.bottom = top + 3
        self._wrap()
        given = {
            name: self._panel(name, as_rows(example.arguments[name]), _TYPED)
            for name, *_ in function.arguments
            if name in example.arguments
        }
        expected = as_rows(example.expected)
        # A sentence needs the width of several cells.
        span = COLUMNS // 2 if isinstance(example.expected, str) else 1
        if self.column + 2 * span * len(expected[0]) > COLUMNS + 1:
            self._wrap()
        blank = [[None] * len(row) for row in expected]
        got = self._panel(_in_both(tr("Result")), blank, _COMPUTED, span)
        wanted = self._panel(_in_both(tr_in("self-test", "Expected")), expected, PatternFill(), span)
        formula = formulas.call(function, given)
        sheet[got.partition(":")[0]] = ArrayFormula(got, formula) if ":" in got else formula
        self._say(top + 2, f"{{{formula}}}" if ":" in got else formula, color="FF1F4E8C")
        self._format(got, wanted, expected, example.tolerance)

        self._say(self.bottom, f"{_in_both(tr('Source'))}: {example.source}")
        _put(sheet, self.bottom + 1, 1, _in_both(tr_in("self-test", "Within")))
        tolerance = _put(sheet, self.bottom + 1, 2, example.tolerance).coordinate
        self.bottom += 2
        self._keep_on_one_page(top)

        agreeing = (
            f"IF(ISNUMBER({wanted}),ISNUMBER({got})*(ABS({got}-{wanted})<={tolerance}),"
            f"ISTEXT({wanted})*EXACT({got},{wanted}))"
        )
        count = sum(cell not in (None, "") for row in expected for cell in row)
        verdict = sheet.cell(top, COLUMNS)
        verdict.value = ArrayFormula(
            verdict.coordinate, f'=IF(SUM(IFERROR({agreeing},0))={count},"PASS","FAIL")'
        )
        verdict.alignment = Alignment(horizontal="right", vertical="center")
        return f"'{sheet.title}'!{verdict.coordinate}"

    def _say(self, row: int, text: str, **font: Any) -> None:
        _paragraph(self.sheet, row, COLUMNS, COLUMNS * WIDTH, text, **font)

    def _wrap(self) -> None:
        self.row, self.column = self.bottom + 1, 1

    def _panel(self, heading: str, rows: Rows, fill: PatternFill, span: int = 1) -> str:
        """Write cells under a ruled heading, and return their address."""
        sheet, width = self.sheet, len(rows[0]) * span
        if self.column > 1 and self.column + width > COLUMNS + 1:
            self._wrap()
        for i, values in enumerate([[heading], *rows]):
            for j in range(width):
                value = values[j] if j < len(values) and values[j] != "" else None
                cell = _put(sheet, self.row + i, self.column + j, value)
                if isinstance(value, str):
                    cell.data_type, cell.number_format = "s", "@"
                cell.alignment = Alignment("right" if i else "center", "center", shrink_to_fit=True)
                cell.fill = fill if i else PatternFill()
                top, bottom = _RULE if i == 0 else Side(), _RULE if i in (0, len(rows)) else Side()
                cell.border = Border(top=top, bottom=bottom, left=Side("hair" if j == 0 else None))
            if width > 1 and (i == 0 or span > 1):
                row, last = self.row + i, self.column + width - 1
                sheet.merge_cells(start_row=row, end_row=row, start_column=self.column, end_column=last)
        first = sheet.cell(self.row + 1, self.column).coordinate
        end = sheet.cell(self.row + len(rows), self.column + len(rows[0]) - 1).coordinate
        if fill is _TYPED:
            self._align_decimals(f"{first}:{end}", rows)
        self.column += width
        self.bottom = max(self.bottom, self.row + len(rows) + 1)
        return first if first == end else f"{first}:{end}"

    def _format(self, got: str, wanted: str, expected: Rows, tolerance: float) -> None:
        most = min(9, math.ceil(-math.log10(tolerance) - 1e-9) + 1) if tolerance else 9
        for address in (got, wanted):
            self._align_decimals(address if ":" in address else f"{address}:{address}", expected, most)

    def _align_decimals(self, address: str, rows: Rows, most: int = 9) -> None:
        """Each column shows the decimals that its numbers in `rows` need."""
        for cells, values in zip(
            zip(*self.sheet[address], strict=True), zip(*rows, strict=True), strict=True
        ):
            numbers = [value for value in values if isinstance(value, int | float)]
            needed = [len(f"{value:.9f}".rstrip("0").partition(".")[2]) for value in numbers]
            digits = max(0, min(most, max(needed))) if needed else 4
            for cell in cells:
                if cell.number_format != "@":
                    cell.number_format = f"0.{'0' * digits}".rstrip(".")

    def _keep_on_one_page(self, top: int) -> None:
        heights = self.sheet.row_dimensions
        rows = range(self.page_top, self.bottom)
        if (
            top > 3
            and sum(heights[row].height or LINE if row in heights else LINE for row in rows) > PAGE_HEIGHT
        ):
            self.sheet.row_breaks.append(Break(id=top - 1))
            self.page_top = top


def _saved(book: Workbook) -> bytes:
    book.properties.creator = "seimei"
    book.properties.created = book.properties.modified = datetime.datetime(2000, 1, 1)
    content = io.BytesIO()
    # `book.save` would stamp the file with the time.
    ExcelWriter(book, zipfile.ZipFile(content, "w")).save()
    parts = {name: respelt(part) for name, part in unzipped(content.getvalue()).items()}
    parts["xl/styles.xml"] = re.sub(rb"(?<=<font>).*?(?=</font>)", _in_schema_order, parts["xl/styles.xml"])
    return zipped(parts)


def _in_schema_order(font: re.Match[bytes]) -> bytes:
    """openpyxl writes a font's elements in an order that validators refuse."""
    order = [b"b", b"sz", b"color", b"name", b"family", b"scheme"]
    elements = re.findall(rb"(<(\w+)[^>]*/>)", font[0])
    return b"".join(element for element, _ in sorted(elements, key=lambda pair: order.index(pair[1])))
