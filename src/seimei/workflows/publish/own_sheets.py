"""A sheet that the office has added, as a page to publish: its words and numbers, set as our tables are."""

from __future__ import annotations

from collections.abc import Collection
from itertools import groupby, pairwise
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

_MOST_CELLS, _MOST_TITLE_LINES = 200_000, 3
_YEARS = range(1800, 2200)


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
    lines = {row: [column for _, column in run] for row, run in groupby(cells, lambda place: place[0])}
    if not cells or len(lines) * len({column for _, column in cells}) > _MOST_CELLS:
        cause = tr("the sheet {name} is empty, or too large for a page.", name=title)
        raise InputError(cause, "--include")
    is_taken = title.casefold() in {name.casefold() for name in taken}
    writer = _Writer(saved, title, cells, Sheet(f"{title[:27]} (2)" if is_taken else title))
    # Rows that follow each other are one block. A line of words alone, at its head or foot, is prose.
    for _, run in groupby(enumerate(lines), lambda pair: pair[1] - pair[0]):
        rows = [row for _, row in run]
        tabled = [
            row for row in rows if len(lines[row]) > 1 or not isinstance(stored[row, lines[row][0]], str)
        ]
        first, last = (tabled[0], tabled[-1]) if tabled else (rows[-1] + 1, rows[-1])
        writer.start_block(is_table=first == rows[0])
        for row in range(rows[0], first):
            writer.paragraph((row, lines[row][0]), "prose")
        if tabled:
            writer.table(
                range(first, last + 1), sorted({c for row in range(first, last + 1) for c in lines[row]})
            )
        for row in range(last + 1, rows[-1] + 1):
            writer.paragraph((row, lines[row][0]), "note")
    return writer.page


class _Writer:
    def __init__(self, saved: SavedWorkbook, title: str, cells: dict[Place, Any], sheet: Sheet) -> None:
        self.cells, self.stored, self.epoch = cells, saved.values[title], saved.workbook.epoch
        self.merges = saved.workbook[title].merged_cells.ranges
        self.sheet, self.page = sheet, ValueSheet(sheet)

    def start_block(self, is_table: bool) -> None:
        """A table joins a few lines of words that stand alone above it, since those are its title."""
        sheet = self.sheet
        above = range(sheet.block_rows[-1], sheet.last_row + 1) if sheet.block_rows else range(0)
        if is_table and 0 < len(above) <= _MOST_TITLE_LINES and set(above) <= set(sheet.paragraphs):
            return
        sheet.last_row += 1 if sheet.last_row else 0
        sheet.block_rows.append(sheet.last_row + 1)

    def paragraph(self, place: Place, kind: str) -> None:
        row = self.sheet.last_row = self.sheet.last_row + 1
        self.sheet.cells[row, 1] = Cell(
            "label", Style("title" if row == 1 else kind), str(self._shown(place))
        )
        self.sheet.paragraphs.append(row)

    def table(self, rows: range, columns: list[int]) -> None:
        """The header is the rows above the first that has a number, other than a run of years."""
        numeric = (row for row in rows if self._has_figures(row, columns))
        body, down = next(numeric, rows[0] + 1), self.sheet.last_row + 1 - rows[0]
        if (start := self.sheet.block_rows[-1]) > 1 and start in self.sheet.paragraphs:
            self.sheet.cells[start, 1].style = Style("subtitle")
        if body > rows[0]:
            self.sheet.headings.append(Area(self.sheet.name, rows[0] + down, 1, body - 1 + down, 1))
        for row in rows:
            for j, column in enumerate(columns, 1):
                edges = {"T": row == rows[0], "b": row == body - 1, "B": row == rows[-1], "l": j > 1}
                rules = "".join(edge for edge, is_ruled in edges.items() if is_ruled)
                self._put((row, column), (row + down, j), row < body, rules)
        for merge in sorted(self.merges, key=str):
            spanned = [j for j, column in enumerate(columns, 1) if merge.min_col <= column <= merge.max_col]
            if spanned and merge.min_row in rows and merge.max_row in rows:
                area = Area(
                    self.sheet.name, merge.min_row + down, spanned[0], merge.max_row + down, spanned[-1]
                )
                self.sheet.merges += [area] if area.shape != (1, 1) else []
        self.sheet.last_row = rows[-1] + down

    def _has_figures(self, row: int, columns: list[int]) -> bool:
        numbers = [value for column in columns if is_number(value := self._shown((row, column)))]
        steps = {later - earlier for earlier, later in pairwise(numbers)}
        are_years = len(numbers) > 2 and len(steps - {0}) == len(steps) == 1
        return bool(numbers) and not (are_years and all(number in _YEARS for number in numbers))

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
