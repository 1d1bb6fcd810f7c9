"""The formulas that only a spreadsheet evaluates: the twins, and the captions as titles show them."""

from __future__ import annotations

from collections.abc import Iterator

from seimei.auditing.findings import Finding, Spot, sentences
from seimei.auditing.ours.audited_workbook import AuditedWorkbook, formula_in
from seimei.auditing.ours.cells import Comparison, is_spelling_of
from seimei.text import tr, tr_count


def damaged_live_cells(audited: AuditedWorkbook, comparison: Comparison) -> Iterator[Finding]:
    """One finding for each sheet on which they are not as built."""
    at_fault = [fault for fault in comparison.faults if audited.cell(fault.spot).role in ("formula", "call")]
    pasted = {fault.spot[0] for fault in at_fault if fault.cause == "constant"}
    if {"About", "Checks"} <= pasted:
        # The whole workbook has been pasted as values, which is one fault.
        return
    # Whatever moves or rewrites a formula does the same to its twin, and is already a finding.
    may_differ = bool(at_fault or audited.shifts.all or audited.renamed)
    for name, title in audited.titles.items():
        sheet, held = audited.layout.sheets[name], audited.saved.cells(title)
        damaged: list[Spot] = []
        for place, cell in sheet.cells.items():
            if cell.live and place not in sheet.titles and (now := audited.shifts.place(name, place)):
                formula, spot = formula_in(held.get(now)), (name, place)
                if not (
                    formula and (may_differ or is_spelling_of(audited, spot, formula, cell.live.strip("{}")))
                ):
                    damaged.append(spot)
        if area := audited.bounds(damaged):
            changed = tr_count(
                "{count:,} formula has been typed over, cleared or altered.",
                "{count:,} formulas have been typed over, cleared or altered.",
                len(damaged),
            )
            if name == "Input":
                yield Finding(
                    "label",
                    title,
                    area.address(),
                    sentences(tr("The titles no longer follow the captions."), changed),
                )
            else:
                yield Finding(
                    "check",
                    title,
                    area.address(),
                    sentences(tr("The check no longer works as built."), changed),
                )
