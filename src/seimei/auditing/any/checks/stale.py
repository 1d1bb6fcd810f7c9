"""Stored values that their formulas do not give, and what could not be recalculated."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from seimei.auditing.any.inspection import Fault, Inspection, some
from seimei.auditing.any.model.calls import our_functions, spread
from seimei.auditing.any.model.cells import bounds, is_error_value
from seimei.auditing.any.model.recalculation import Values
from seimei.auditing.any.model.trust import COMPARED
from seimei.auditing.findings import Spot, listed, printable, same
from seimei.text import tr, tr_count

_MOST_TRACED = 200
RECALCULATED = tr("stored values, against a fresh calculation of their formulas")
RECOMPUTED = tr("calls of seimei's functions, computed again from the cells that they read")


def stale_values(inspection: Inspection) -> list[Fault]:
    workbook = inspection.workbook
    cells, recalculation = workbook.cells, workbook.recalculation
    plain = [spot for spot, pattern in workbook.formulas.items() if not recalculation.is_call(pattern)]
    differing = recalculation.differing(plain)
    inspection.checked[RECALCULATED] += len(recalculation.confirmed) + len(differing)
    compared = recalculation.confirmed | differing.keys()
    without_add_in = []
    for spot in (spot for spot, pattern in workbook.formulas.items() if recalculation.is_call(pattern)):
        outcome = recalculation.outcome(spot)
        if outcome.rows is None:
            continue
        compared.add(spot)
        inspection.checked[RECOMPUTED] += len(outcome.calls)
        if cells.stored.get(spot) == "#NAME?":
            without_add_in.append(spot)
        elif not any(call.refusal for call in outcome.calls):
            fresh = spread(outcome.rows, cells.arrays.get(spot) or bounds([spot]))
            differing |= {
                s: v for s, v in fresh.items() if s in cells.stored and not same(v, cells.stored[s])
            }
    _list_the_rest(inspection, compared)
    if cells.settings.rounds_as_displayed and differing:
        inspection.not_checked.append(tr("Stored values, which were rounded as they are displayed."))
        differing = {}
    return [*_without_add_in(inspection, without_add_in), *_root_causes(inspection, differing)]


def _without_add_in(inspection: Inspection, spots: list[Spot]) -> Iterator[Fault]:
    if spots:
        cause = tr("It was last calculated without the seimei add-in, so its functions show errors.")
        yield Fault("error", spots, cause, {spot: inspection.workbook.formulas[spot] for spot in spots})


def _root_causes(inspection: Inspection, differing: Values) -> Iterator[Fault]:
    """A formula that reads a cell which was changed without recalculating is only an echo of that change."""
    workbook = inspection.workbook
    cells, graph = workbook.cells, workbook.graph
    by_formula: dict[Spot, list[Spot]] = {}
    for spot in differing:
        by_formula.setdefault(cells.leads.get(spot, spot), []).append(spot)
    changed = inspection.blamed | differing.keys()
    echoes = {*graph.readers(*changed), *inspection.blamed}
    in_cycles = {spot for cycle in graph.cycles for spot in cycle}
    roots = [spot for spot in by_formula if spot not in echoes and spot not in in_cycles]
    for given, readers in _changed_inputs(inspection, roots, by_formula):
        cause = tr(
            "The formulas that read this cell, {cells}, store results that it does not give. "
            "It seems to have been changed since the workbook was last calculated.",
            cells=some(readers, 3),
        )
        yield Fault("stale", [given], cause, {spot: cells.formulas[spot] for spot in readers}, (None, None))
        roots = [spot for spot in roots if spot not in readers]
    for root in roots:
        spots, formula = by_formula[root], cells.formula(root)
        stored = cells.stored[spots[0]]
        kind = "stale"
        cause = tr(
            "The stored value is not what {formula} gives. It will change on recalculation.", formula=formula
        )
        if is_error_value(stored):
            kind, cause = (
                "error",
                tr("An error value is stored, though {formula} gives none.", formula=formula),
            )
        yield Fault(kind, spots, cause, {root: cells.formulas[root]}, (differing[spots[0]], stored))


def _changed_inputs(
    inspection: Inspection, roots: list[Spot], stale: dict[Spot, list[Spot]]
) -> Iterator[tuple[Spot, list[Spot]]]:
    """Each typed cell that several stale formulas read, and no sound one, if no other would do as well."""
    workbook = inspection.workbook
    cells, graph = workbook.cells, workbook.graph
    suspects: dict[tuple[Spot, ...], list[Spot]] = {}
    for spot in graph.precedents(*roots[:_MOST_TRACED]):
        if not cells.is_computed(spot) and spot not in workbook.tables.age_cells:
            readers = graph.readers(spot)
            if len(readers) > 1 and all(reader in stale for reader in readers):
                suspects.setdefault(tuple(sorted(readers)), []).append(spot)
    explained: set[Spot] = set()
    for group in sorted(suspects, key=len, reverse=True):
        if explained.isdisjoint(group) and len(suspects[group]) == 1 and len(set(group) & set(roots)) > 1:
            explained.update(group)
            yield suspects[group][0], list(group)


def _list_the_rest(inspection: Inspection, compared: set[Spot]) -> None:
    workbook = inspection.workbook
    left = [spot for spot in workbook.formulas if spot not in compared]
    if unstored := [spot for spot in left if spot not in workbook.cells.stored and spot in workbook.values]:
        inspection.not_checked.append(
            tr_count(
                "{count:,} formula has no stored value to compare. Its fresh result was used.",
                "{count:,} formulas have no stored value to compare. Their fresh results were used.",
                len(unstored),
            )
        )
    if beyond := [spot for spot in left if spot in workbook.cells.stored or spot not in workbook.values]:
        patterns = Counter(workbook.formulas[spot] for spot in beyond)
        names = {name for one in patterns for name in one.functions - COMPARED - set(our_functions(one))}
        inspection.not_checked.append(
            tr_count(
                "{count:,} formula that could not be recalculated with certainty: {cells}.",
                "{count:,} formulas that could not be recalculated with certainty: {cells}.",
                len(beyond),
                cells=some(beyond) + (f" ({listed(sorted(map(printable, names)), 8)})" if names else ""),
            )
        )
    if unfollowed := [spot for spot in left if not workbook.formulas[spot].is_followed]:
        inspection.not_checked.append(
            tr("Which cells are read by {cells}, so that effects may reach further.", cells=some(unfollowed))
        )
