"""From faults to findings: like faults side by side become one, and each is weighed by mending it."""

from __future__ import annotations

from seimei.auditing.any.checks.errors import spread_of
from seimei.auditing.any.inspection import Fault, Inspection
from seimei.auditing.any.model.cells import bounds, where
from seimei.auditing.any.model.patterns import Pattern
from seimei.auditing.any.model.recalculation import Values
from seimei.auditing.any.model.workbook import AnyWorkbook
from seimei.auditing.findings import (
    NOTHING,
    Change,
    Effect,
    Finding,
    Spot,
    decimals_to_tell_apart,
    is_number,
    listed,
    same,
    sentences,
    spelled,
    spelled_apart,
)
from seimei.sheets.grid import address
from seimei.text import Text, tr, tr_count

MOST_MEASURED = 40
_MOST_HEADLINES, _DIGITS, _LONGEST_NAME = 6, 5, 40
# A deleted row leaves #REF! in the rows above and below it, and in any column.
_REACH = {"error": (2, 6)}


def findings_of(inspection: Inspection) -> list[Finding]:
    """Those that move a headline result come first, and then the workbook's own order."""
    workbook = inspection.workbook
    order = {title: number for number, title in enumerate(workbook.cells.sheets)}
    faults = sorted(
        _merged(inspection.faults), key=lambda fault: (order[fault.spots[0][0]], fault.spots[0][1])
    )
    findings = [_finding(inspection, fault, number < MOST_MEASURED) for number, fault in enumerate(faults)]
    if unmeasured := [finding.where for finding in findings if finding.effect is None]:
        inspection.not_checked.append(tr("The effect on the results of {where}.", where=listed(unmeasured)))
    return sorted(findings, key=lambda finding: not (finding.effect and finding.effect.results))


def _merged(faults: list[Fault]) -> list[Fault]:
    waiting = {(fault.kind, fault.spots[0]): fault for fault in faults if len(fault.spots) == 1}
    merged = [fault for fault in faults if len(fault.spots) > 1]
    for key in sorted(waiting):
        if key not in waiting:
            continue
        group = [waiting.pop(key)]
        rows, columns = _REACH.get(key[0], (1, 1))
        for fault in group:
            sheet, (row, column) = fault.spots[0]
            near = (
                (fault.kind, (sheet, (row + down, column + across)))
                for down in range(-rows, rows + 1)
                for across in range(-columns, columns + 1)
                if fault.kind in _REACH or not (down and across)
            )
            group += [waiting.pop(other) for other in near if other in waiting]
        is_mended = all(fault.mend for fault in group)
        mend = {spot: entry for fault in group for spot, entry in fault.mend.items()} if is_mended else {}
        spots = [fault.spots[0] for fault in group]
        merged.append(Fault(key[0], spots, group[0].cause, mend, group[0].values))
    return merged


def _with_and_without(inspection: Inspection, fault: Fault) -> tuple[Values, Values]:
    """The values with this fault and without it.

    A value that an identity asks for was found with the other faults mended, so it is weighed so too.
    """
    workbook, what_if = inspection.workbook, inspection.workbook.recalculation.what_if
    others = {spot: entry for spot, entry in inspection.mends.items() if spot not in fault.mend}
    if others and not all(isinstance(entry, Pattern) for entry in fault.mend.values()):
        return what_if(others), what_if(others | fault.mend)
    return workbook.values, what_if(fault.mend)


def _finding(inspection: Inspection, fault: Fault, is_measured: bool) -> Finding:
    workbook = inspection.workbook
    first, area = fault.spots[0], bounds(fault.spots)
    cause, effect, values = fault.cause, None, fault.values
    if len(fault.spots) > 1:
        count = len(fault.spots)
        cause = sentences(
            tr("It is so in {count:,} cells, first {cell}.", count=count, cell=address(first[1])), cause
        )
    if is_measured:
        filled = [output for spot in fault.spots for output in workbook.cells.outputs(spot)]
        dependents = workbook.graph.dependents(filled)
        cause = sentences(cause, spread_of(workbook, dependents))
        if fault.mend:
            faulty, mended = _with_and_without(inspection, fault)
            # The first cell of an array, such as the radix, may be right whatever is wrong with the rest.
            is_telling = first in mended and not (
                len(workbook.cells.outputs(first)) > 1 and same(mended[first], faulty.get(first))
            )
            values = values or ((mended[first], faulty.get(first)) if is_telling else None)
            effect = _effect(workbook, fault, dependents, faulty, mended)
        if effect is None and dependents:
            feeds = tr_count("It feeds {count:,} cell.", "It feeds {count:,} cells.", len(dependents))
            cause = sentences(
                cause, feeds if fault.kind != "error" else NOTHING, _headlines_fed(workbook, dependents)
            )
    shown = spelled_apart(*values, decimals_for(values[0])) if values and values != (None, None) else ("", "")
    places = [place for sheet, place in fault.spots if sheet == first[0]]
    what = workbook.described(*fault.spots)
    return Finding(fault.kind, first[0], area.address(), cause, what, *shown, effect, places)


def _headlines_fed(workbook: AnyWorkbook, dependents: list[Spot]) -> Text:
    fed = set(dependents)
    names = [headline_name(workbook, spot) for spot in workbook.headlines if spot in fed]
    return tr("It reaches these results: {names}.", names=listed(names)) if names else NOTHING


def _effect(
    workbook: AnyWorkbook, fault: Fault, dependents: list[Spot], values: Values, mended: Values
) -> Effect | None:
    """None if some dependent could not be recalculated and none is seen to move."""
    moved = [
        spot
        for spot, value in mended.items()
        if value is not values.get(spot) and not same(value, values.get(spot))
    ]
    changed = frozenset(moved) - set(fault.spots)
    is_complete = all(spot in mended for spot in dependents)
    moved_results = [
        spot for spot in workbook.headlines if spot in changed or (spot in fault.spots and spot in moved)
    ]
    if not (is_complete or moved_results):
        return None
    results = [
        change_of(headline_name(workbook, spot), mended[spot], values.get(spot))
        for spot in moved_results[:_MOST_HEADLINES]
    ]
    return Effect(len(changed.union(dependents)), changed, tuple(results))


def headline_name(workbook: AnyWorkbook, spot: Spot) -> str:
    within = workbook.tables.measure_at.get(spot)
    age = f"({within[0].table.labels[within[1]]})" if within else ""
    return f"{workbook.heading(spot)[:_LONGEST_NAME]}{age} [{where(spot)}]"


def decimals_for(value: object) -> int | None:
    """Enough for five significant digits."""
    if not is_number(value):
        return None
    return max(_DIGITS - 1 - int(f"{value:e}".partition("e")[2]), 0) if value % 1 else 0


def change_of(name: str, before: object, after: object) -> Change:
    decimals = decimals_to_tell_apart(before, after, decimals_for(before))
    by = f"{after - before:+z,.{decimals}f}" if is_number(before) and is_number(after) else ""
    return Change(name, spelled(before, decimals), spelled(after, decimals), by)
