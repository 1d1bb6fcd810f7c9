"""A workbook of long lists of plain values, which a user can sort and filter.

Its rows go straight to XML: a list may have a line for every municipality and year.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from heapq import nlargest
from itertools import chain, islice, product
from string import ascii_uppercase
from typing import Literal, NamedTuple

from seimei.engine.arrays import Floats
from seimei.long_columns import Cell, LongColumn, encoded
from seimei.sheets import list_package
from seimei.sheets.list_package import SheetPart
from seimei.sheets.looks import BODY_SIZE, CHART_ROWS, LINE_HEIGHT, ROW
from seimei.sheets.text_size import lines_needed, text_width
from seimei.text import Text

_WIDEST, _NUMBER_WIDTH = 70, 15
_MEASURED, _A4 = 20, 9


@dataclass(frozen=True)
class Field:
    """A column. Numbers are shown to `decimals`; where that is None, everything is shown as it is."""

    name: str
    label: Text
    values: Sequence[Cell] | Floats
    decimals: int | None = None
    wraps: bool = True

    @cached_property
    def column(self) -> LongColumn:
        return LongColumn(self.values)


class ListSheet(NamedTuple):
    name: str
    title: Text
    fields: Sequence[Field]
    chart: Literal["dots", "lines"] | None = None
    """Drawn above the list: the other fields against the first."""


def list_workbook_bytes(sheets: Sequence[ListSheet], lang: str) -> bytes:
    strings: dict[str, int] = {}
    parts = [_sheet(sheet, lang, strings) for sheet in sheets]
    return list_package.package(sheets[0].title.shown(lang, " / "), parts, strings)


def _sheet(sheet: ListSheet, lang: str, strings: dict[str, int]) -> SheetPart:
    """`strings` gains the sheet's texts, each with its number in the workbook."""
    head, count = 2 + (CHART_ROWS + 1 if sheet.chart else 0), len(sheet.fields[0].values)
    names = ("".join(name) for length in (1, 2, 3) for name in product(ascii_uppercase, repeat=length))
    letters = list(islice(names, len(sheet.fields)))
    widths, labels = list(map(_width, sheet.fields)), [field.label.shown(lang) for field in sheet.fields]

    def across(texts: Sequence[str], style: int) -> str:
        return "".join(_cell(style, strings, text) for text in texts)

    lines = max(
        sum(lines_needed(line, width - 1) for line in label.split("\n"))
        for label, width in zip(labels, widths, strict=True)
    )
    headings = [
        f'<row r="1" ht="{2 * ROW:g}" customHeight="1">',
        across([sheet.title.shown(lang, "  ")], list_package.TITLE),
        f'</row><row r="{head}" ht="{BODY_SIZE * LINE_HEIGHT * (lines + 1):g}" customHeight="1">',
        across(labels, list_package.HEADING),
        "</row>",
    ]
    rows = chain(headings, _rows(sheet.fields, head + 1, strings))
    xml = _worksheet(rows, widths, head, f"{letters[-1]}{head + count}", bool(sheet.chart))
    printed_again = {"_xlnm.Print_Titles": f"${head}:${head}"}
    if sheet.chart:
        chart = list_package.chart_part(sheet.name, letters, head, count, as_dots=sheet.chart == "dots")
        return SheetPart(sheet.name, xml, printed_again, chart)
    filtered = {"_xlnm._FilterDatabase": f"$A${head}:${letters[-1]}${head + count}"}
    return SheetPart(sheet.name, xml, filtered | printed_again)


def _rows(fields: Sequence[Field], first: int, strings: dict[str, int]) -> Iterator[str]:
    """Some rows at a time. A cell that follows its neighbour needs no address."""
    columns = [
        field.column.numbers()
        if field.column.holds_numbers
        else field.column.spelt(partial(_cell, _style(field), strings))
        for field in fields
    ]
    for piece in zip(*columns, strict=True):
        count = len(piece[0])
        # A row with no height of its own grows to hold its text.
        across: list[str | list[str]] = [[f'<row r="{row}">' for row in range(first, first + count)]]
        for field, cells in zip(fields, piece, strict=True):
            across += _number_cells(_style(field), cells) if field.column.holds_numbers else [cells]
        yield _row_by_row([*across, "</row>"], count)
        first += count


def _row_by_row(columns: Sequence[str | list[str]], count: int) -> str:
    """A column that is one text is the same in each of the `count` rows."""
    texts = [column if isinstance(column, str) else "" for column in columns] * count
    for at, column in enumerate(columns):
        if not isinstance(column, str):
            texts[at :: len(columns)] = column
    return "".join(texts)


def _number_cells(style: int, numbers: list[str]) -> list[str | list[str]]:
    """As columns for `_row_by_row`."""
    start, end, empty = f'<c s="{style}"><v>', "</v></c>", f'<c s="{style}"/>'
    if all(numbers):
        return [start, numbers, end]
    return [[f"{start}{number}{end}" if number else empty for number in numbers]]


def _cell(style: int, strings: dict[str, int], value: Cell) -> str:
    if isinstance(value, str):
        return f'<c s="{style}" t="s"><v>{strings.setdefault(value, len(strings))}</v></c>'
    if value is None or not math.isfinite(value):
        return f'<c s="{style}"/>'
    return f'<c s="{style}"><v>{value!r}</v></c>'


def _style(field: Field) -> int:
    if field.decimals is None:
        return list_package.WORDS if field.wraps else list_package.UNWRAPPED
    return list_package.FIRST_NUMBER + min(max(field.decimals, 0), list_package.MOST_DECIMALS)


def _width(field: Field) -> float:
    if field.decimals is not None:
        return _NUMBER_WIDTH
    texts = {str(value)[:_WIDEST] for value in field.column.distinct if value is not None}
    # A wide character takes three bytes, so the widest text is among the longest in bytes.
    longest = max(map(text_width, nlargest(_MEASURED, texts, key=_size_and_text)), default=0)
    return round(min(max(longest + 4, _NUMBER_WIDTH - 3), _WIDEST), 1)


def _size_and_text(text: str) -> tuple[int, str]:
    return len(text.encode("utf-8", "replace")), text


def _worksheet(
    rows: Iterable[str], widths: Sequence[float], head: int, corner: str, has_chart: bool
) -> bytes:
    """It prints one page wide. Without a chart, its headings are frozen and have a filter."""
    frozen = f'<pane ySplit="{head}" topLeftCell="A{head + 1}" activePane="bottomLeft" state="frozen"/>'
    columns = "".join(
        f'<col min="{n}" max="{n}" width="{width:g}" customWidth="1"/>' for n, width in enumerate(widths, 1)
    )
    before = [
        f'<worksheet {list_package.NAMESPACES}><sheetPr><pageSetUpPr fitToPage="1"/></sheetPr>',
        f'<dimension ref="A1:{corner}"/>',
        f'<sheetViews><sheetView workbookViewId="0">{"" if has_chart else frozen}</sheetView></sheetViews>',
        f'<sheetFormatPr defaultRowHeight="15"/><cols>{columns}</cols><sheetData>',
    ]
    after = [
        "</sheetData>",
        "" if has_chart else f'<autoFilter ref="A{head}:{corner}"/>',
        '<pageMargins left="0.75" right="0.75" top="1" bottom="1" header="0.5" footer="0.5"/>',
        f'<pageSetup orientation="{"portrait" if has_chart else "landscape"}" ',
        f'paperSize="{_A4}" fitToHeight="0"/>',
        '<drawing r:id="rId1"/>' if has_chart else "",
        "</worksheet>",
    ]
    return encoded(chain(before, rows, after))
