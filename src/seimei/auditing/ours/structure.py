"""Findings about whole sheets, rows and columns, defined names, links and settings."""

from __future__ import annotations

from collections.abc import Iterator

from seimei.auditing.findings import NOTHING, Finding, listed, printable, sentences, spelled
from seimei.auditing.formula_tokens import other_files, quoted
from seimei.auditing.lines import lines_address, lines_named
from seimei.auditing.ours.audited_workbook import NOTES, AuditedWorkbook, formula_in
from seimei.auditing.ours.cells import Comparison
from seimei.auditing.ours.shifts import LAST_ROW, ROWS, Shift
from seimei.model.captions import NAME_PREFIX
from seimei.sheets.grid import address
from seimei.sheets.standard import RECORD
from seimei.text import tr, tr_count

_OUR_NAMES = ("input_", "record_", "result_", NAME_PREFIX)


def shift_finding(audited: AuditedWorkbook, shift: Shift, left_behind: int) -> Finding:
    if shift.lines == -LAST_ROW:
        return Finding("deleted", shift.sheet, None, tr("The sheet has been deleted."))
    title, start, count = audited.titles[shift.sheet], audited.shifts.start(shift), abs(shift.lines)
    behind = NOTHING
    if left_behind:
        behind = tr_count(
            "{count:,} formula did not follow the cells that moved, and now reads others.",
            "{count:,} formulas did not follow the cells that moved, and now read others.",
            left_behind,
        )
    if shift.lines > 0:
        named, filled = lines_named(shift.axis, start, start + count - 1), len(shift.contents)
        cause = tr_count("{lines} was inserted.", "{lines} were inserted.", count, lines=named)
        holds = tr_count("{count:,} cell there is filled.", "{count:,} cells there are filled.", filled)
        where = lines_address(shift.axis, start, start + count - 1)
        return Finding("inserted", title, where, sentences(cause, holds if filled else NOTHING, behind))
    named = lines_named(shift.axis, shift.at, shift.at + count - 1)
    cells = audited.layout.sheets[shift.sheet].cells
    lost = [cell for place, cell in sorted(cells.items()) if shift.takes(place[shift.axis])]
    words = [spelled(str(cell.content)) for cell in lost if cell.role == "label" and cell.content is not None]
    label = f" ({listed(words, 1 if shift.axis == ROWS else 2)})" if words else ""
    cause = tr_count(
        "{lines} as built{label} was deleted from here.",
        "{lines} as built{label} were deleted from here.",
        count,
        lines=named,
        label=label,
    )
    return Finding("deleted", title, lines_address(shift.axis, start, start), sentences(cause, behind))


def declaration(audited: AuditedWorkbook) -> Iterator[Finding]:
    """What is wrong with the stored declaration, at the rows that hold it."""
    if audited.declared.fault is not None:
        sheet = audited.layout.sheets[RECORD]
        rows = range((sheet.last_printed_row or 0) + 1, sheet.last_row + 1)
        area = audited.bounds((RECORD, (row, 3)) for row in rows)
        yield Finding(
            "record", audited.titles.get(RECORD), area.address() if area else None, audited.declared.fault
        )


def names(audited: AuditedWorkbook, comparison: Comparison) -> Iterator[Finding]:
    for name, title in audited.titles.items():
        if name not in (title, NOTES):
            cause = tr("The sheet has been renamed.")
            if comparison.left_behind and not audited.shifts.all:
                cause = sentences(cause, tr("The formulas still use its old name."))
            yield Finding("name", title, None, cause, expected=name, found=printable(title))
    workbook = audited.saved.workbook
    for name, built in audited.layout.names.items():
        wanted, area = audited.area_now(built), audited.saved.area(name)
        found = workbook.defined_names.get(name)
        if (
            wanted is None
            or area == wanted
            or (comparison.left_behind and found and found.attr_text == built.absolute())
        ):
            continue
        cause = tr("The defined name {name} has been deleted.", name=name)
        if found is not None:
            cause = tr("The defined name {name} points elsewhere.", name=name)
        expected = f"{printable(quoted(wanted.sheet))}!{wanted.address('$')}"
        now = printable(found.attr_text) if found else ""
        yield Finding("name", wanted.sheet, wanted.address(), cause, expected=expected, found=now)
    scopes = [(None, workbook.defined_names), *((s.title, s.defined_names) for s in workbook.worksheets)]
    for scope, defined in scopes:
        # A copy of a sheet takes copies of its names, which mean nothing outside it.
        for name in defined if scope is None or scope in audited.names else ():
            if name.lower().startswith(_OUR_NAMES) and (scope or name not in audited.layout.names):
                cause = tr(
                    "The defined name {name} has been added, and passes for the template's.",
                    name=printable(name),
                )
                yield Finding("name", scope, None, cause, found=printable(defined[name].attr_text))


def files_named(audited: AuditedWorkbook, formula: str) -> str:
    files = dict.fromkeys(other_files(formula, audited.add_ins))
    return listed([printable(audited.links.get(file, file)) for file in files])


def links(audited: AuditedWorkbook, comparison: Comparison) -> Iterator[Finding]:
    """Links that none of the template's cells account for: one finding for each other file."""
    seen = {file for fault in comparison.faults for file in other_files(fault.formula, audited.add_ins)}
    users: list[tuple[str | None, str | None, str]] = [
        (title, address(place), formula_in(audited.saved.cells(title).get(place)) or "")
        for title, places in audited.added.items()
        for place in places
    ]
    for name, defined in audited.saved.workbook.defined_names.items():
        if name in audited.layout.names:
            seen.update(other_files(defined.attr_text or ""))
        users.append((None, None, defined.attr_text or ""))
    users += [(None, None, f"{number}!") for number in audited.links]
    for title, cell, formula in users:
        if files := set(other_files(formula, audited.add_ins)) - seen:
            seen |= files
            named = files_named(audited, formula)
            cause = tr("The workbook reads another file, {files}, which was not opened.", files=named)
            yield Finding("link", title, cell, cause, found=printable(formula) if cell else "")
