"""A very small spreadsheet: it calculates formulas as Python, and writes the XML of an .xlsx file."""

import functools
import io
import math
import re
import zipfile
from collections import defaultdict
from dataclasses import dataclass, field
from decimal import ROUND_HALF_UP, Decimal
from xml.sax.saxutils import escape, quoteattr

from openpyxl.formula.translate import Translator
from openpyxl.utils import column_index_from_string, get_column_letter

import seimei.functions
from seimei.errors import InputError

REFERENCE = re.compile(
    r"(?<![\w.\]])(?:(?P<sheet>'[^']+'|\w+)!)?(?P<first>\$?[A-Z]{1,3}\$?\d+)(?::(?P<last>\$?[A-Z]{1,3}\$?\d+))?(?![\w(])"
)
OUR_CALL = re.compile(r"\b((?:LT|SKELETON|STABLE|STD|SULLIVAN|FERTILITY)_[A-Z]+)\(")
# What each host writes before one of our functions.
HOSTS = {"macro": "", "add-in": "[1]!", "path": "'C:\\Users\\a\\seimei.xlam'!", "lite": "_xldudf_"}
_MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
_RELATION = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


class CellError(Exception):
    pass


def address(row, column):
    return f"{get_column_letter(column)}{row}"


@functools.cache
def place(written):
    letters, row = re.fullmatch(r"\$?([A-Z]+)\$?(\d+)", written).groups()
    return int(row), column_index_from_string(letters)


def is_formula(content):
    return isinstance(content, str) and content.startswith("=")


def is_error(value):
    return isinstance(value, str) and value.startswith("#")


@dataclass
class Spreadsheet:
    cells: dict = field(default_factory=dict)
    """By (sheet, row, column): a number, a text, or a formula."""
    arrays: dict = field(default_factory=dict)
    """The rows and columns that each array formula was entered over."""
    names: dict = field(default_factory=dict)
    hidden: set = field(default_factory=set)
    """Of (sheet, "row" or "column", number)."""
    host: str = "macro"
    shares_formulas: bool = False
    digits: int = 17
    """LibreOffice saves 15."""
    stores_results: bool = True

    def calculated(self):
        return _Calculation(self).all()

    def content(self, values=None):
        """The .xlsx file, with `values` as its stored results."""
        values = self.calculated() if values is None else values
        titles = list(dict.fromkeys(sheet for sheet, _, _ in self.cells))
        parts = {f"xl/worksheets/sheet{n}.xml": self._sheet(t, values) for n, t in enumerate(titles, 1)}
        links = ["file:///C:/Users/a/AppData/Roaming/Microsoft/Excel/XLSTART/seimei.xlam", "last%20year.xlsx"]
        relations = [("worksheet", f"worksheets/sheet{n}.xml") for n in range(1, len(titles) + 1)]
        has_links = self.host == "add-in" or any("[2]" in c for c in self.cells.values() if is_formula(c))
        for number, link in enumerate(links if has_links else (), 1):
            relations.append(("externalLink", f"externalLinks/externalLink{number}.xml"))
            parts[f"xl/externalLinks/externalLink{number}.xml"] = (
                f'<externalLink xmlns="{_MAIN}" xmlns:r="{_RELATION}">'
                '<externalBook r:id="r1"/></externalLink>'
            )
            parts[f"xl/externalLinks/_rels/externalLink{number}.xml.rels"] = _relations(
                [("externalLinkPath", link)], ' TargetMode="External"'
            )
        sheets = "".join(
            f'<sheet name={quoteattr(t)} sheetId="{n}" r:id="r{n}"/>' for n, t in enumerate(titles, 1)
        )
        linked = "".join(f'<externalReference r:id="r{len(titles) + n}"/>' for n in (1, 2))
        names = "".join(
            f'<definedName name="{name}">{escape(at)}</definedName>' for name, at in self.names.items()
        )
        parts["xl/workbook.xml"] = (
            f'<workbook xmlns="{_MAIN}" xmlns:r="{_RELATION}"><sheets>{sheets}</sheets>'
            + (f"<externalReferences>{linked}</externalReferences>" if has_links else "")
            + (f"<definedNames>{names}</definedNames>" if names else "")
            + "</workbook>"
        )
        parts["xl/_rels/workbook.xml.rels"] = _relations(relations)
        parts["_rels/.rels"] = _relations([("officeDocument", "xl/workbook.xml")])
        kinds = [("workbook.xml", "sheet.main"), *((path, kind) for kind, path in relations)]
        parts["[Content_Types].xml"] = (
            '<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">'
            '<Default Extension="rels" '
            'ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
            + "".join(
                f'<Override PartName="/xl/{path}" '
                f'ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.{kind}+xml"/>'
                for path, kind in kinds
            )
            + "</Types>"
        )
        file = io.BytesIO()
        with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            for name, xml in parts.items():
                archive.writestr(name, xml)
        return file.getvalue()

    def _sheet(self, title, values):
        rows = defaultdict(list)
        shared = self._shared(title) if self.shares_formulas else {}
        for cell in sorted(cell for cell in values.keys() | self.cells.keys() if cell[0] == title):
            rows[cell[1]].append(self._cell(cell, values.get(cell), shared.get(cell)))
        columns = "".join(
            f'<col min="{number}" max="{number}" width="9" hidden="1"/>'
            for sheet, kind, number in self.hidden
            if (sheet, kind) == (title, "column")
        )
        body = "".join(
            f'<row r="{row}" hidden="{int((title, "row", row) in self.hidden)}">{"".join(cells)}</row>'
            for row, cells in rows.items()
        )
        columns = columns and f"<cols>{columns}</cols>"
        return f'<worksheet xmlns="{_MAIN}">{columns}<sheetData>{body}</sheetData></worksheet>'

    def _shared(self, title):
        """As Excel does, a formula that was filled down is written once."""
        shared, groups = {}, []
        for cell in sorted(
            cell for cell, content in self.cells.items() if cell[0] == title and is_formula(content)
        ):
            group = shared.get((title, cell[1] - 1, cell[2]))
            if cell in self.arrays or OUR_CALL.search(self.cells[cell]):
                continue
            if not group or group[2].translate_formula(address(*cell[1:])) != self.cells[cell]:
                group = len(groups), [], Translator(self.cells[cell], address(*cell[1:]))
                groups.append(group)
            group[1].append(cell)
            shared[cell] = group
        return {cell: group[:2] for cell, group in shared.items() if len(group[1]) > 1}

    def _cell(self, cell, value, shared):
        content, at, formula = self.cells.get(cell), address(*cell[1:]), ""
        if is_formula(content):
            text = escape(OUR_CALL.sub(lambda found: HOSTS[self.host] + found[0], content[1:]))
            formula = f"<f>{text}</f>"
            if cell in self.arrays:
                rows, columns = self.arrays[cell]
                last = address(cell[1] + rows - 1, cell[2] + columns - 1)
                formula = f'<f t="array" ref="{at}:{last}">{text}</f>'
            elif shared and shared[1][0] == cell:
                last = address(*shared[1][-1][1:])
                formula = f'<f t="shared" ref="{at}:{last}" si="{shared[0]}">{text}</f>'
            elif shared:
                formula = f'<f t="shared" si="{shared[0]}"/>'
        if not self.stores_results and (formula or content is None):
            return f'<c r="{at}">{formula}</c>'
        if not isinstance(value, str):
            return f'<c r="{at}">{formula}<v>{value:.{self.digits}g}</v></c>'
        if formula or is_error(value):
            return f'<c r="{at}" t="{"e" if is_error(value) else "str"}">{formula}<v>{escape(value)}</v></c>'
        return f'<c r="{at}" t="inlineStr"><is><t xml:space="preserve">{escape(value)}</t></is></c>'


def _relations(targets, more=""):
    listed = "".join(
        f'<Relationship Id="r{number}" Type="{_RELATION}/{kind}" Target="{target}"{more}/>'
        for number, (kind, target) in enumerate(targets, 1)
    )
    return f'<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">{listed}</Relationships>'


def _numbers(*arguments):
    cells = [cell for one in arguments for cell in (_flat(one) if isinstance(one, list) else [one])]
    return [_checked(cell) for cell in cells if is_error(cell) or isinstance(cell, int | float)]


def _flat(rows):
    return [cell for row in rows for cell in row]


def _checked(value):
    if is_error(value):
        raise CellError(value)
    return value


def _sumproduct(*ranges):
    columns = [
        [_checked(cell) if not isinstance(cell, str) or is_error(cell) else 0 for cell in _flat(one)]
        for one in ranges
    ]
    if len(set(map(len, columns))) > 1:
        raise CellError("#VALUE!")
    return sum(math.prod(cell or 0 for cell in cells) for cells in zip(*columns, strict=True))


def _index(rows, row, column=None):
    return _checked(_flat(rows)[row - 1] if column is None else rows[row - 1][column - 1])


def _ours(name, *arguments):
    try:
        return getattr(seimei.functions, name)(*arguments)
    except InputError:
        raise CellError("#VALUE!") from None


def _raise(error):
    raise CellError(error)


_FUNCTIONS = {
    "SUM": lambda *arguments: sum(_numbers(*arguments)),
    "AVERAGE": lambda *arguments: sum(_numbers(*arguments)) / len(_numbers(*arguments)),
    "MIN": lambda *arguments: min(_numbers(*arguments)),
    "SUMPRODUCT": _sumproduct,
    "INDEX": _index,
    "ROUND": lambda value, digits: float(
        Decimal(f"{value:.15g}").quantize(Decimal(10) ** -digits, ROUND_HALF_UP)
    ),
    "IF": lambda test, then, otherwise: then if test else otherwise,
    "ABS": abs,
    "EXP": math.exp,
    "LN": math.log,
    "SQRT": math.sqrt,
    "ours": _ours,
    "fail": _raise,
}


class _Calculation:
    def __init__(self, book):
        self.book, self.values, self.open = book, {}, set()
        self.leads = {
            (sheet, row + down, column + across): (sheet, row, column)
            for (sheet, row, column), (rows, columns) in book.arrays.items()
            for down in range(rows)
            for across in range(columns)
        }
        self.scope = _FUNCTIONS | {"number": self.number, "rows": self.rows, "raw": self.value}

    def all(self):
        for cell in self.book.cells:
            self.value(cell)
        return self.values

    def value(self, cell):
        lead = self.leads.get(cell, cell)
        if cell not in self.values and lead in self.book.cells and lead not in self.open:
            self.open.add(lead)
            self._fill(lead, self._result(lead))
            self.open.remove(lead)
        return self.values.get(cell)

    def _fill(self, cell, result):
        rows, columns = self.book.arrays.get(cell, (1, 1))
        for down in range(rows):
            for across in range(columns):
                value = result
                if isinstance(result, list):
                    value = result[down][across] if down < len(result) and across < len(result[0]) else "#N/A"
                self.values[cell[0], cell[1] + down, cell[2] + across] = "#N/A" if value != value else value

    def number(self, cell):
        try:
            return float(_checked(self.value(cell)) or 0)
        except ValueError:
            raise CellError("#VALUE!") from None

    def rows(self, sheet, top, left, bottom, right):
        return [[self.value((sheet, r, c)) for c in range(left, right + 1)] for r in range(top, bottom + 1)]

    def _result(self, cell):
        content = self.book.cells[cell]
        if not is_formula(content):
            return content
        try:
            result = eval(self._python(content[1:].removeprefix("+"), cell[0]), self.scope)
        except CellError as error:
            return str(error)
        except ZeroDivisionError:
            return "#DIV/0!"
        except (ValueError, OverflowError, ArithmeticError):
            return "#NUM!"
        return "#NUM!" if isinstance(result, complex) else 0.0 if result is None else result

    def _python(self, formula, own):
        for name, written in self.book.names.items():
            formula = re.sub(rf"\b{name}\b", written, formula)
        # The other file holds what this one does.
        formula = re.sub(r"'\[2]", "'", formula)
        is_copy = REFERENCE.fullmatch(formula)

        def read(found):
            sheet = (found["sheet"] or own).strip("'")
            if found["last"]:
                return f"rows{(sheet, *place(found['first']), *place(found['last']))}"
            return f"{'raw' if is_copy else 'number'}({(sheet, *place(found['first']))})"

        formula = REFERENCE.sub(read, formula).replace("^", "**").replace("#REF!", "fail('#REF!')")
        return OUR_CALL.sub(r"ours('\1',", formula)
