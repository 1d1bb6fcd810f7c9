"""Findings about whole sheets, rows and columns, defined names, links and settings."""

from __future__ import annotations

from collections.abc import Iterator

from seimei.auditing.audited_workbook import NOTES, AuditedWorkbook, formula_in
from seimei.auditing.cells import Comparison
from seimei.auditing.findings import NOTHING, Finding, counted, listed, printable, sentences, spelled
from seimei.auditing.formula_tokens import other_files, quoted
from seimei.auditing.shifts import LAST_ROW, ROWS, Shift
from seimei.auditing.visibility import lines_address, lines_named
from seimei.sheets.grid import address
from seimei.text import Text, tr

_OUR_NAMES = ("input_", "record_", "result_")


def shift_finding(subject: AuditedWorkbook, shift: Shift, left_behind: int) -> Finding:
    if shift.lines == -LAST_ROW:
        return Finding("deleted", shift.sheet, None, tr("The sheet has been deleted."))
    title, start, count = subject.titles[shift.sheet], subject.shifts.start(shift), abs(shift.lines)
    verb = "was" if count == 1 else "were"
    behind = NOTHING
    if left_behind:
        behind = Text(
            f"{left_behind:,} 個の数式がセルの移動に追随しておらず、違うセルを参照している。",
            f"{counted(left_behind, 'formula')} did not follow the cells that moved, and now read others.",
        )
    if shift.lines > 0:
        named, filled = lines_named(shift.axis, start, start + count - 1), len(shift.contents)
        holds = Text(f"値のあるセル {filled:,} 個", f"with {counted(filled, 'filled cell')}")
        holds = holds if filled else tr("empty")
        cause = tr("{named} {verb} inserted, {holds}.", named=named, verb=verb, holds=holds)
        where = lines_address(shift.axis, start, start + count - 1)
        return Finding("inserted", title, where, sentences(cause, behind))
    named = lines_named(shift.axis, shift.at, shift.at + count - 1)
    cells = subject.layout.sheets[shift.sheet].cells
    lost = [cell for place, cell in sorted(cells.items()) if shift.takes(place[shift.axis])]
    words = [spelled(str(cell.content)) for cell in lost if cell.role == "label" and cell.content is not None]
    label = f" ({listed(words, 1 if shift.axis == ROWS else 2)})" * bool(words)
    cause = tr("{named} as built{label} {verb} deleted from here.", named=named, label=label, verb=verb)
    return Finding("deleted", title, lines_address(shift.axis, start, start), sentences(cause, behind))


def names(subject: AuditedWorkbook, comparison: Comparison) -> Iterator[Finding]:
    for name, title in subject.titles.items():
        if name not in (title, NOTES):
            cause = tr("The sheet has been renamed.")
            if comparison.left_behind and not subject.shifts.all:
                cause = sentences(cause, tr("The formulas still use its old name."))
            yield Finding("name", title, None, cause, expected=name, found=printable(title))
    workbook = subject.stored.workbook
    for name, built in subject.layout.names.items():
        wanted, area = subject.area_now(built), subject.stored.area(name)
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
        for name in defined if scope is None or scope in subject.names else ():
            if name.lower().startswith(_OUR_NAMES) and (scope or name not in subject.layout.names):
                cause = tr(
                    "The defined name {name} has been added, and passes for the template's.",
                    name=printable(name),
                )
                yield Finding("name", scope, None, cause, found=printable(defined[name].attr_text))


def files_named(subject: AuditedWorkbook, formula: str) -> str:
    files = dict.fromkeys(other_files(formula, subject.add_ins))
    return listed([printable(subject.links.get(file, file)) for file in files])


def links(subject: AuditedWorkbook, comparison: Comparison) -> Iterator[Finding]:
    """Links that none of the template's cells account for: one finding for each other file."""
    seen = {file for fault in comparison.faults for file in other_files(fault.formula, subject.add_ins)}
    users: list[tuple[str | None, str | None, str]] = [
        (title, address(place), formula_in(subject.stored.cells(title).get(place)) or "")
        for title, places in subject.added.items()
        for place in places
    ]
    for name, defined in subject.stored.workbook.defined_names.items():
        if name in subject.layout.names:
            seen.update(other_files(defined.attr_text or ""))
        users.append((None, None, defined.attr_text or ""))
    users += [(None, None, f"{number}!") for number in subject.links]
    for title, cell, formula in users:
        if files := set(other_files(formula, subject.add_ins)) - seen:
            seen |= files
            named = files_named(subject, formula)
            cause = tr("The workbook reads another file, {named}, which was not opened.", named=named)
            yield Finding("link", title, cell, cause, found=printable(formula) if cell else "")


def settings(subject: AuditedWorkbook) -> Iterator[Finding]:
    calculation = subject.stored.workbook.calculation
    if calculation is not None and calculation.calcMode == "manual":
        cause = tr("Calculation is set to manual, so results do not follow when an input changes.")
        yield Finding("setting", None, None, cause)
    if calculation is not None and calculation.fullPrecision is False:
        cause = tr('"Precision as displayed" is on, which rounds every value to the digits shown.')
        yield Finding("setting", None, None, cause)
