"""What keeps a figure from its reader: hidden sheets, rows and columns, and formats."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import Any

from seimei.auditing.findings import Finding, Spot, is_number, spelled
from seimei.auditing.formats import blends, invisible, lightness, misstated
from seimei.auditing.lines import LOWEST_ROW, NARROWEST_COLUMN, lines_address, lines_named
from seimei.auditing.ours.audited_workbook import NOTES, AuditedWorkbook
from seimei.auditing.ours.cells import Fault
from seimei.auditing.ours.shifts import COLUMNS, ROWS
from seimei.auditing.ours.what_if import Cells
from seimei.text import Text, tr, tr_count

_NARROWEST_BUILT, _LAST_COLUMN = 6.5, 16_384


def hidden(audited: AuditedWorkbook) -> Iterator[Finding]:
    for sheet in audited.saved.workbook.worksheets:
        name = audited.names.get(sheet.title)
        if name == NOTES:
            continue
        if sheet.sheet_state != "visible":
            cause = tr("The sheet is hidden.")
            if sheet.sheet_state == "veryHidden":
                cause = tr("The sheet is hidden, and left out of the Unhide list.")
            yield Finding("hidden", sheet.title, None, cause)
        if name is not None:
            yield from _narrow_columns(audited, name, sheet)
            yield from _hidden_lines(audited, name, sheet)
            yield from _conditional_formats(sheet)


def _hidden_lines(audited: AuditedWorkbook, name: str, sheet: Any) -> Iterator[Finding]:
    rows = {
        number
        for number, row in sheet.row_dimensions.items()
        if row.hidden or (row.ht is not None and row.ht < LOWEST_ROW)
    }
    columns = {
        number
        for column in sheet.column_dimensions.values()
        if column.min and (column.hidden or column.width < NARROWEST_COLUMN)
        for number in range(column.min, min(column.max or column.min, _LAST_COLUMN) + 1)
    }
    if not (rows or columns):
        return
    cells = audited.layout.sheets[name].cells
    places = (
        audited.shifts.place(name, p)
        for p, cell in cells.items()
        if cell.quantity or cell.content is not None
    )
    filled = [place for place in places if place] + audited.added[sheet.title]
    for axis, lines in ((ROWS, rows), (COLUMNS, columns)):
        for first, last in _runs(lines):
            if count := sum(first <= place[axis] <= last for place in filled):
                named = lines_named(axis, first, last)
                cause = tr_count(
                    "{lines}: {count:,} cell is hidden or too small to read.",
                    "{lines}: {count:,} cells are hidden or too small to read.",
                    count,
                    lines=named,
                )
                yield Finding("hidden", sheet.title, lines_address(axis, first, last), cause)


def _narrow_columns(audited: AuditedWorkbook, name: str, sheet: Any) -> Iterator[Finding]:
    """A number that does not fit shows as ###."""
    widths = {
        number: column.width
        for column in sheet.column_dimensions.values()
        if column.min and not column.hidden and NARROWEST_COLUMN <= column.width < _NARROWEST_BUILT
        for number in range(column.min, min(column.max or column.min, _LAST_COLUMN) + 1)
    }
    cramped: Counter[int] = Counter()
    for place, cell in audited.layout.sheets[name].cells.items() if widths else ():
        now, decimals = audited.shifts.place(name, place), audited.decimals((name, place))
        if now and now[1] in widths and cell.quantity and decimals is not None:
            value = audited.value((name, place))
            cramped[now[1]] += is_number(value) and len(spelled(value, decimals)) > widths[now[1]] + 1
    for column, count in sorted((+cramped).items()):
        cause = tr_count(
            "The column is too narrow for {count:,} number, which will show as ###.",
            "The column is too narrow for {count:,} numbers, which will show as ###.",
            count,
        )
        yield Finding("format", sheet.title, lines_address(COLUMNS, column, column), cause)


def _runs(lines: Iterable[int]) -> Iterator[tuple[int, int]]:
    for _, run in groupby(enumerate(sorted(lines)), lambda pair: pair[1] - pair[0]):
        numbers = [line for _, line in run]
        yield numbers[0], numbers[-1]


def _conditional_formats(sheet: Any) -> Iterator[Finding]:
    cause = tr("A conditional format can hide these values, or show them as something else.")
    for formatting in sheet.conditional_formatting:
        if any(_can_hide(rule.dxf) for rule in formatting.rules if rule.dxf is not None):
            yield Finding("format", sheet.title, str(formatting.sqref).split()[0], cause)


def _can_hide(look: Any) -> bool:
    paper = lightness(getattr(look.fill, "bgColor", None), 1)
    ink = lightness(look.font.color if look.font else None, 0)
    return blends(ink, paper) or bool(look.numFmt and misstated(look.numFmt.formatCode, 1234.5678, 0))


def is_date(audited: AuditedWorkbook, spot: Spot) -> bool:
    now = audited.now(spot)
    return bool(now and audited.saved.cells(now[0])[now[1]].is_date)


def misleading_formats(audited: AuditedWorkbook, values: Cells) -> Iterator[Fault]:
    """The cells whose format hides or misstates their value. `values` serve where the file stores none."""
    looks: dict[tuple[int, ...], tuple[str, Text | None]] = {}
    for name, title in audited.titles.items():
        held, stored_values = audited.saved.cells(title), audited.saved.values[title]
        for place, cell in audited.layout.sheets[name].cells.items() if name != NOTES else ():
            now = audited.shifts.place(name, place)
            if now is None or now not in held:
                continue
            own = held[now]
            key = tuple(own._style or ())
            if key not in looks:
                looks[key] = own.number_format, invisible(own)
            pattern, why = looks[key]
            if why is None and pattern == cell.style.number_format:
                continue
            value = stored_values.get(now, values.get((name, place)))
            # Since format 2, the decimals shown are the owner's choice.
            decimals = audited.decimals((name, place)) if audited.saved.record.format == 1 else 0
            why = why or misstated(pattern, value, decimals, cell.scale != 1)
            if why and value is not None:
                yield Fault("format", (name, place), value, {}, remark=why)
