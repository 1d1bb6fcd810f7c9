"""The audit of a workbook that seimei built."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from openpyxl.utils import range_boundaries

from seimei.auditing import stale, structure
from seimei.auditing.against import compare_with
from seimei.auditing.audited_workbook import NOTES, AuditedWorkbook
from seimei.auditing.causes import finding_of, grouped
from seimei.auditing.cells import Comparison, Fault, compare_cells
from seimei.auditing.effects import Effects
from seimei.auditing.engine_check import check_soundness
from seimei.auditing.findings import Audit, Finding, Spot, counted, listed, printable, sentences
from seimei.auditing.visibility import hidden, is_date, misleading_formats
from seimei.auditing.what_if import Cells, Formula
from seimei.readers import Reading
from seimei.sheets.grid import address
from seimei.sheets.read_workbook import SavedWorkbook
from seimei.text import COLON, Text, joined, plain, tr

# Each takes one more evaluation of the workbook.
MOST_MEASURED = 40
_NOT_RECALCULATED = tr("The workbook has not been recalculated since, so it still shows the earlier results.")


def audit_workbook(stored: SavedWorkbook, reading: Reading) -> Audit:
    subject = AuditedWorkbook(stored)
    book, recipe = subject.layout.book, stored.recipe
    made = plain(f"({recipe.template}, {recipe.flavour}, {recipe.rounding})")
    title = joined(joined(book.title, book.subject, between=COLON), made, between=" ")
    audit = Audit(stored.file, Text(*map(printable, title)), recipe.lang, subject=subject)
    comparison = compare_cells(subject)
    effects = Effects(subject, comparison)
    audit.checked += [
        (tr("formulas against the template"), comparison.formulas),
        (tr("labels against the template"), comparison.labels),
        (tr("defined names against the template"), len(subject.layout.names)),
        (tr("inputs against the Record sheet"), comparison.inputs),
    ]
    staleness = stale.recalculate(audit, effects)
    _shifts(audit, subject, comparison, effects)
    # What is typed into a cell, such as a date, may bring its own format.
    retyped = {fault.spot for fault in comparison.faults}
    formats = [
        f
        for f in misleading_formats(subject, audit.values)
        if not (f.spot in retyped and is_date(subject, f.spot))
    ]
    _faults(audit, subject, effects, [*comparison.faults, *staleness.faults, *formats], staleness)
    audit.findings += [
        *hidden(subject),
        *structure.names(subject, comparison),
        *structure.links(subject, comparison),
        *structure.settings(subject),
    ]
    if comparison.blank or any(fault.cause == "input_range" for fault in comparison.faults):
        audit.not_checked.append(
            tr("The workbook's checks, and the engine's values: the inputs are not all there and in range.")
        )
    else:
        check_soundness(audit, subject, effects.graph, effects.trial, effects.built)
    compared = compare_with(audit, effects, reading) if reading.files else set()
    _unchecked(audit, subject, comparison, compared)
    order = {title: number for number, title in enumerate(stored.values)}
    audit.findings.sort(key=lambda finding: _rank(finding, order))
    return audit


def _rank(finding: Finding, order: dict[str, int]) -> tuple[int, ...]:
    """Those that move a headline result come first, and then the workbook's own order."""
    left, top = range_boundaries(finding.cell)[:2] if finding.cell else (0, 0)
    is_harmless = not (finding.effect and finding.effect.results)
    return is_harmless, order.get(finding.sheet or "", -1), top or 0, left or 0


def _shifts(audit: Audit, subject: AuditedWorkbook, comparison: Comparison, effects: Effects) -> None:
    for number, shift in enumerate(shift for shift in subject.shifts.all if shift.sheet != NOTES):
        finding = structure.shift_finding(subject, shift, len(comparison.left_behind))
        effect = None if comparison.left_behind or number >= MOST_MEASURED else effects.of_shift(shift)
        audit.findings.append(replace(finding, effect=effect))
        if effect is None:
            _unmeasured(audit, [finding])


def _faults(
    audit: Audit, subject: AuditedWorkbook, effects: Effects, faults: list[Fault], staleness: stale.Staleness
) -> None:
    expected: Cells = {}
    for fault in faults:
        cell = subject.cell(fault.spot)
        source = effects.built if cell.role == "typed" else effects.present
        source = audit.values if fault.cause in stale.CAUSES else source
        expected[fault.spot] = cell.content if cell.role == "label" else source.get(fault.spot)
    unmeasured, unread, measured = [], [], 0
    for block in grouped(subject, faults, expected, effects.comparison.formulas):
        edits = {spot: entry for fault in block for spot, entry in (fault.edits or {}).items()}
        is_label = subject.cell(block[0].spot).role == "label"
        matters = bool(edits) and (not is_label or bool(effects.graph.dependents(edits)))
        effect, after = None, Cells()
        if matters and measured < MOST_MEASURED and all(fault.edits for fault in block):
            measured += 1
            effect, after = effects.of_edits(
                edits, staleness.wrong if block[0].cause in stale.CAUSES else None
            )
        formulas = (spot for spot, entry in edits.items() if isinstance(entry, Formula))
        entered = {spot: after[spot] for spot in formulas if after and subject.cell(spot).role != "typed"}
        finding = replace(finding_of(subject, block, expected, entered), effect=effect)
        if effect and not staleness.behind.isdisjoint(effect.changed):
            finding = replace(finding, cause=sentences(finding.cause, _NOT_RECALCULATED))
        if effect is None and (matters or (block[0].edits is None and block[0].formula)):
            unmeasured.append(finding)
        elif block[0].formula and effect and not isinstance(edits.get(block[0].spot), Formula):
            unread.append(finding.where)
        audit.findings.append(finding)
    _unmeasured(audit, unmeasured)
    if unread:
        audit.not_checked.append(
            tr(
                "The new formula at {listed} was not evaluated. Its effect is that of its stored value.",
                listed=listed(unread),
            )
        )


def _unmeasured(audit: Audit, findings: Sequence[Finding]) -> None:
    if where := listed([finding.where for finding in findings]):
        audit.not_checked.append(tr("The effect on the results of {where}.", where=where))


def _unchecked(audit: Audit, subject: AuditedWorkbook, comparison: Comparison, compared: set[Spot]) -> None:
    def add(text: Text) -> None:
        audit.not_checked.append(text)

    if count := len(comparison.blank):
        first = subject.address(comparison.blank[0])
        add(
            Text(
                f"値のない入力セル {count:,} 個（最初は {first}）と、それに依存する結果。",
                f"{counted(count, 'input')} with no number yet, first {first}, "
                "and the results that need them.",
            )
        )
    if count := len(set(comparison.typed) - compared):
        add(
            Text(
                f"手入力の値 {count:,} 個。作成記録に比べる値がない。--against で元データと照合できる。",
                f"{counted(count, 'typed input')}: the Record sheet has no value for them. Use --against.",
            )
        )
    from_files = {f"input_{name}" for name, source in subject.layout.recipe.inputs.items() if source.column}
    recorded = map(subject.cell, comparison.built.keys() - compared - {*comparison.typed, *comparison.blank})
    if count := sum(cell.quantity.full_name in from_files for cell in recorded if cell.quantity):
        add(
            Text(
                f"入力値 {count:,} 個が元データのとおりかどうか。"
                "Record シートも書き換えられる。--against で照合できる。",
                f"{counted(count, 'input')} against their source, as the Record sheet can be edited too. "
                "Use --against.",
            )
        )
    for title, places in subject.added.items():
        name, sheet = subject.names.get(title), printable(title)
        places = [place for place in places if name and subject.shifts.place_before(name, place)]
        if name is None:
            add(tr("The added sheet {sheet}.", sheet=sheet))
        elif places and name == NOTES:
            add(tr("What is written on {sheet}.", sheet=sheet))
        elif places:
            cells = listed([address(place) for place in places])
            add(
                Text(
                    f"{sheet} の表の外に追加されたセル {len(places):,} 個: {cells}。",
                    f"{counted(len(places), 'cell')} added outside the tables of {sheet}: {cells}.",
                )
            )
    add(tr("Charts, shapes and comments."))
    if subject.stored.has_macros:
        add(tr("The macros, which were neither read nor run."))
