"""Stored values that the formulas do not give."""

from __future__ import annotations

from collections import ChainMap
from dataclasses import dataclass, field

from seimei.auditing.audited_workbook import AuditedWorkbook
from seimei.auditing.cells import Fault
from seimei.auditing.effects import Effects
from seimei.auditing.findings import Audit, Spot, counted, same
from seimei.auditing.what_if import Cells, WhatIf, moved_call, put
from seimei.labels.numbers import is_error
from seimei.model.quantities import DeclarationError
from seimei.sheets.calculate import Calculator
from seimei.sheets.grid import Area
from seimei.text import Text, tr

CAUSES = ("stale", "stored_error", "no_add_in")


@dataclass
class Staleness:
    wrong: set[Spot] = field(default_factory=set)
    """Every cell whose stored value differs from a fresh calculation."""
    faults: list[Fault] = field(default_factory=list)
    """Those where it starts. A cell that is wrong only because it reads a stale one is an echo."""
    behind: set[Spot] = field(default_factory=set)
    """Those that are still as built, and only lag behind some other fault."""


def recalculate(audit: Audit, effects: Effects) -> Staleness:
    """Calculate the workbook as it stands, faults and all, and compare what it has stored."""
    subject, comparison = effects.subject, effects.comparison
    edits: Cells = {}
    for fault in comparison.faults:
        # Others follow from what an altered formula last came to, whether or not that is up to date.
        last = {fault.spot: fault.found} if fault.formula and fault.found is not None else {}
        edits |= (fault.edits or {}) | last
    computed = {spot: value for spot, value in effects.built.items() if spot not in comparison.built}
    stored = _stored_results(subject, computed)
    fresh = None if comparison.left_behind else computed
    if fresh and (edits or subject.shifts.all):
        trial = (
            WhatIf(subject.layout, comparison.built, subject.shifts) if subject.shifts.all else effects.trial
        )
        fresh = trial.run(edits, ChainMap(stored, effects.present))
    audit.values = comparison.built | edits | (fresh or effects.present | stored)
    if fresh is None:
        audit.not_checked.append(
            tr("The stored values: cells that moved have broken the formulas that would check them.")
        )
        return Staleness()
    faulty = {fault.spot for fault in comparison.faults} | edits.keys()
    compared = [spot for spot in stored if spot not in faulty]
    audit.checked.append((tr("stored values against a fresh calculation"), len(compared)))
    if missing := len(fresh.keys() - stored.keys() - faulty):
        audit.not_checked.append(
            Text(
                f"{missing:,} 個の数式の保存値。ファイルに結果が保存されていない。",
                f"The stored values of {counted(missing, 'formula')}: the file holds none.",
            )
        )
    wrong = [spot for spot in compared if not same(fresh[spot], stored[spot])]
    found = Staleness(set(wrong))
    if wrong:
        from_stored = _from_stored(subject, wrong, {s: v for s, v in fresh.items() if s not in stored})
        for spot in (spot for spot in wrong if not same(from_stored[spot], stored[spot])):
            if same(computed[spot], stored[spot]):
                found.behind.add(spot)
            else:
                found.faults.append(_fault(subject, spot, stored[spot]))
    return found


def _fault(subject: AuditedWorkbook, spot: Spot, value: object) -> Fault:
    cause = "stored_error" if is_error(value) else "stale"
    if value == "#NAME?" and subject.cell(spot).call is not None:
        cause = "no_add_in"
    return Fault(cause, spot, value, {spot: value})


def _stored_results(subject: AuditedWorkbook, computed: Cells) -> Cells:
    """What the computed cells last came to, where the file says."""
    stored = {spot: value for spot in computed if (value := subject.value(spot)) is not None}
    for spot in [spot for spot, value in stored.items() if isinstance(value, str) and is_error(value)]:
        # A program that drops results still leaves those of an array formula, after its first cell.
        if subject.lead(spot) not in stored:
            del stored[spot]
    return stored


def _from_stored(subject: AuditedWorkbook, spots: list[Spot], missing: Cells) -> Cells:
    """What each formula makes of the stored values that it reads. It is entered beside them."""
    shifts, calculator = subject.shifts, Calculator(subject.layout.sheets)
    beside = 1 + max(column for sheet in subject.layout.sheets.values() for _, column in sheet.cells)
    beside += sum(max(shift.lines, 0) for shift in shifts.all)
    for name, title in subject.titles.items():
        for place, value in subject.stored.values[title].items():
            if place[1] < beside:
                put(calculator, (name, place), value)
    for (name, place), value in missing.items():
        put(calculator, (name, shifts.place(name, place) or place), value)
    twins, calls = {}, {}
    for spot in spots:
        cell, (row, column) = subject.cell(spot), shifts.place(*spot) or spot[1]
        twins[spot] = row, column + beside
        if cell.call is None:
            calculator.set_formula(spot[0], twins[spot], shifts.formula(str(cell.content), spot[0]))
        elif call := moved_call(cell.call, shifts):
            sheet, top, left, bottom, right = call.area
            calls[call.area] = call._replace(area=Area(sheet, top, left + beside, bottom, right + beside))
    try:
        calculator.evaluate(calls.values())
    except DeclarationError:
        calculator.evaluate()
    return {spot: calculator.value(spot[0], twin) for spot, twin in twins.items()}
