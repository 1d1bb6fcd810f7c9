"""Stored values that the formulas do not give."""

from __future__ import annotations

from collections import ChainMap
from dataclasses import dataclass, field

from seimei.auditing.findings import Spot, same
from seimei.auditing.ours.audited_workbook import AuditedWorkbook
from seimei.auditing.ours.cells import Fault
from seimei.auditing.ours.effects import Effects
from seimei.auditing.ours.result import WorkbookAudit
from seimei.auditing.ours.what_if import Cells, WhatIf, moved_call, put
from seimei.labels.numbers import is_error
from seimei.model.quantities import DeclarationError
from seimei.sheets.calculate import Calculator
from seimei.sheets.grid import Area
from seimei.text import tr, tr_count

CAUSES = ("stale", "stored_error", "no_add_in")


@dataclass
class Staleness:
    wrong: set[Spot] = field(default_factory=set)
    """Every cell whose stored value differs from a fresh calculation."""
    faults: list[Fault] = field(default_factory=list)
    """Those where it starts. A cell that is wrong only because it reads a stale one is an echo."""
    behind: set[Spot] = field(default_factory=set)
    """Those that are still as built, and only lag behind some other fault."""


def recalculate(audit: WorkbookAudit, effects: Effects) -> Staleness:
    """Calculate the workbook as it stands, faults and all, and compare what it has stored."""
    audited, comparison = effects.audited, effects.comparison
    edits: Cells = {}
    for fault in comparison.faults:
        # Others follow from what an altered formula last came to, whether or not that is up to date.
        last = {fault.spot: fault.found} if fault.formula and fault.found is not None else {}
        edits |= (fault.edits or {}) | last
    computed = {spot: value for spot, value in effects.built.items() if spot not in comparison.built}
    stored_values = _stored_results(audited, computed)
    fresh = None if comparison.left_behind else computed
    if fresh and (edits or audited.shifts.all):
        what_if = (
            WhatIf(audited.layout, comparison.built, audited.shifts)
            if audited.shifts.all
            else effects.what_if
        )
        fresh = what_if.run(edits, ChainMap(stored_values, effects.present))
    audit.values = comparison.built | edits | (fresh or effects.present | stored_values)
    if fresh is None:
        audit.not_checked.append(
            tr("The stored values: cells that moved have broken the formulas that would check them.")
        )
        return Staleness()
    faulty = {fault.spot for fault in comparison.faults} | edits.keys()
    compared = [spot for spot in stored_values if spot not in faulty]
    audit.checked.append((tr("stored values against a fresh calculation"), len(compared)))
    if missing := len(fresh.keys() - stored_values.keys() - faulty):
        audit.not_checked.append(
            tr_count(
                "The stored values of {count:,} formula: the file holds none.",
                "The stored values of {count:,} formulas: the file holds none.",
                missing,
            )
        )
    wrong = [spot for spot in compared if not same(fresh[spot], stored_values[spot])]
    found = Staleness(set(wrong))
    if wrong:
        from_stored = _from_stored(audited, wrong, {s: v for s, v in fresh.items() if s not in stored_values})
        for spot in (spot for spot in wrong if not same(from_stored[spot], stored_values[spot])):
            if same(computed[spot], stored_values[spot]):
                found.behind.add(spot)
            else:
                found.faults.append(_fault(audited, spot, stored_values[spot]))
    return found


def _fault(audited: AuditedWorkbook, spot: Spot, value: object) -> Fault:
    cause = "stored_error" if is_error(value) else "stale"
    if value == "#NAME?" and audited.cell(spot).call is not None:
        cause = "no_add_in"
    return Fault(cause, spot, value, {spot: value})


def _stored_results(audited: AuditedWorkbook, computed: Cells) -> Cells:
    """What the computed cells last came to, where the file says."""
    stored_values = {spot: value for spot in computed if (value := audited.value(spot)) is not None}
    for spot in [spot for spot, value in stored_values.items() if isinstance(value, str) and is_error(value)]:
        # A program that drops results still leaves those of an array formula, after its first cell.
        if audited.lead(spot) not in stored_values:
            del stored_values[spot]
    return stored_values


def _from_stored(audited: AuditedWorkbook, spots: list[Spot], missing: Cells) -> Cells:
    """Evaluate each of these formulas on the stored values that it reads.

    The stored values stay in their cells, and a copy of each formula is entered in free columns beside them.
    """
    shifts, calculator = audited.shifts, Calculator(audited.layout.sheets)
    beside = 1 + max(column for sheet in audited.layout.sheets.values() for _, column in sheet.cells)
    beside += sum(max(shift.lines, 0) for shift in shifts.all)
    for name, title in audited.titles.items():
        for place, value in audited.saved.values[title].items():
            if place[1] < beside:
                put(calculator, (name, place), value)
    for (name, place), value in missing.items():
        put(calculator, (name, shifts.place(name, place) or place), value)
    twins, calls = {}, {}
    for spot in spots:
        cell, (row, column) = audited.cell(spot), shifts.place(*spot) or spot[1]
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
