"""A sheet that the office has added, as a page to publish: its words and numbers, set as our tables are."""

from __future__ import annotations

from collections.abc import Collection
from itertools import groupby
from typing import Any

from openpyxl.styles.numbers import is_date_format
from openpyxl.utils.datetime import from_excel

from seimei.auditing.findings import is_number
from seimei.auditing.formats import invisible
from seimei.errors import InputError, Remedy
from seimei.labels.numbers import is_error
from seimei.sheets.grid import Area, Cell, Place, Sheet, Style, address
from seimei.sheets.number_formats import is_plain
from seimei.sheets.read_workbook import SavedWorkbook
from seimei.sheets.reader_wording import NOT_AVAILABLE
from seimei.sheets.values_only import ValueSheet
from seimei.text import tr
from seimei.workflows.publish.own_blocks import OwnBlock, own_blocks

_MOST_CELLS = 200_000


def visible_cells(saved: SavedWorkbook, title: str) -> dict[Place, Any]:
    """The openpyxl cells that hold something that a reader of the sheet would see."""
    worksheet = saved.workbook[title]
    rows = {row for row, line in worksheet.row_dimensions.items() if line.hidden}
    spans = [line for line in worksheet.column_dimensions.values() if line.hidden]
    return {
        (row, column): cell
        for (row, column), cell in sorted(saved.cells(title).items())
        if cell.value is not None
        and row not in rows
        and not any((span.min or 0) <= column <= (span.max or 0) for span in spans)
        and not invisible(cell)
        and (cell.number_format == "@" or cell.number_format.strip('; "@'))
    }


def own_sheet(saved: SavedWorkbook, title: str, taken: Collection[str]) -> ValueSheet:
    """Hidden cells and empty columns are left out. `taken` holds the names of the other pages."""
    cells, stored = visible_cells(saved, title), saved.values[title]
    for place in cells.keys() - stored.keys():
        if cells[place].data_type == "f" and '""' not in str(cells[place].value):
            raise InputError(
                tr("{cell} has a formula with no result.", cell=f"{title}!{address(place)}"),
                "--include",
                remedies=[Remedy(tr("Open the workbook in a spreadsheet, and save it."))],
            )
    cells = {place: cell for place, cell in cells.items() if place in stored}
    rows, columns = ({place[axis] for place in cells} for axis in (0, 1))
    if not cells or len(rows) * len(columns) > _MOST_CELLS:
        cause = tr("the sheet {name} is empty, or too large for a page.", name=title)
        raise InputError(cause, "--include")
    is_taken = title.casefold() in {name.casefold() for name in taken}
    writer = _Writer(saved, title, cells, Sheet(f"{title[:27]} (2)" if is_taken else title))
    for block in own_blocks(writer.lines):
        writer.add(block)
    return writer.page


class _Writer:
    def __init__(self, saved: SavedWorkbook, title: str, cells: dict[Place, Any], sheet: Sheet) -> None:
        self.cells, self.stored, self.epoch = cells, saved.values[title], saved.workbook.epoch
        self.merges = saved.workbook[title].merged_cells.ranges
        self.sheet, self.page = sheet, ValueSheet(sheet)
        self.lines = {
            row: {column: self._shown((row, column)) for _, column in run}
            for row, run in groupby(cells, lambda place: place[0])
        }

    def add(self, block: OwnBlock) -> None:
        self.sheet.last_row += 1 if self.sheet.last_row else 0
        self.sheet.block_rows.append(self.sheet.last_row + 1)
        for row in block.above:
            self._paragraph(row, "subtitle" if block.has_table and row == block.above[0] else "prose")
        if block.has_table:
            self._table(block)
        for row in block.notes:
            self._paragraph(row, "note")

    def _paragraph(self, source: int, kind: str) -> None:
        row = self.sheet.last_row = self.sheet.last_row + 1
        words = "  ".join(map(str, self.lines[source].values()))
        self.sheet.cells[row, 1] = Cell("label", Style("title" if row == 1 else kind), words)
        self.sheet.paragraphs.append(row)

    def _table(self, block: OwnBlock) -> None:
        rows = {source: row for row, source in enumerate(block.header + block.body, self.sheet.last_row + 1)}
        columns = sorted({column for source in rows for column in self.lines[source]})
        top, bottom = min(rows.values()), max(rows.values())
        body = top + len(block.header)
        if block.header:
            self.sheet.headings.append(Area(self.sheet.name, top, 1, body - 1, 1))
        for source, row in rows.items():
            for j, column in enumerate(columns, 1):
                edges = {"T": row == top, "b": row == body - 1, "B": row == bottom, "l": j > 1}
                rules = "".join(edge for edge, is_ruled in edges.items() if is_ruled)
                self._put((source, column), (row, j), row < body, rules)
        for merge in sorted(self.merges, key=str):
            spanned = [j for j, column in enumerate(columns, 1) if merge.min_col <= column <= merge.max_col]
            if spanned and merge.min_row in rows and merge.max_row in rows:
                area = Area(
                    self.sheet.name, rows[merge.min_row], spanned[0], rows[merge.max_row], spanned[-1]
                )
                self.sheet.merges += [area] if area.shape != (1, 1) else []
        self.sheet.last_row = bottom

    def _put(self, source: Place, place: Place, is_header: bool, rules: str) -> None:
        value = self._shown(source)
        if is_number(value) and not is_header:
            pattern = self.cells[source].number_format
            style = Style("number", pattern if is_plain(pattern) else "General", rules)
            self.sheet.cells[place], self.page.numbers[place] = Cell("typed", style), float(value)
        else:
            kind = "head" if is_header else "number" if value in (NOT_AVAILABLE, "-") else "words"
            words = f"{value:.15g}" if is_number(value) else value
            self.sheet.cells[place] = Cell("label", Style(kind, rules=rules), words)

    def _shown(self, place: Place) -> Any:
        """A number, words, or None."""
        if place not in self.cells:
            return None
        value = self.stored[place]
        if isinstance(value, bool):
            return str(value).upper()
        if is_number(value) and is_date_format(self.cells[place].number_format):
            return str(from_excel(value, self.epoch)).removesuffix(" 00:00:00")
        return NOT_AVAILABLE if is_error(value) else value
