"""Error values, each traced to the cell where it starts; and circular references."""

from __future__ import annotations

from collections.abc import Iterator

from seimei.auditing.any.checks.wording import would_fit
from seimei.auditing.any.inspection import Fault, Inspection, some
from seimei.auditing.any.model.cells import first_of, is_error_value, is_words
from seimei.auditing.any.model.patterns import Pattern
from seimei.auditing.any.model.workbook import AnyWorkbook
from seimei.auditing.findings import NOTHING, Spot, sentences, spelled
from seimei.text import Text, tr, tr_count


def written_errors(workbook: AnyWorkbook) -> Iterator[Fault]:
    """Formulas that have lost a cell, and error values that were typed or pasted."""
    for spot, pattern in workbook.formulas.items():
        if "#REF!" in pattern.errors:
            cause = tr(
                "The formula {formula} refers to cells that were deleted.",
                formula=workbook.cells.formula(spot),
            )
            yield _mended(workbook, spot, cause)
    for spot, value in workbook.cells.stored.items():
        if not is_error_value(value) or spot[0] not in workbook.sheets or workbook.cells.is_computed(spot):
            continue
        # A typed #N/A that feeds nothing is the usual way to leave a gap in a chart.
        if value != "#N/A" or workbook.graph.is_read(spot) or fitting(workbook, spot):
            yield _mended(workbook, spot, tr("The error value {error} is typed in the cell.", error=value))


def fitting(workbook: AnyWorkbook, spot: Spot) -> Pattern | None:
    """The formula of the run that this cell breaks, if it lies within one."""
    found = workbook.runs.broken_at.get(spot)
    return workbook.runs.fit(*found) if found else None


def _mended(workbook: AnyWorkbook, spot: Spot, cause: Text) -> Fault:
    fit = fitting(workbook, spot)
    return Fault("error", [spot], sentences(cause, would_fit(fit, spot)), {spot: fit} if fit else {})


def arising_errors(inspection: Inspection) -> Iterator[Fault]:
    """The formulas that give an error from sound values, even with every other fault mended."""
    workbook, mended = inspection.workbook, inspection.mended
    for spot, pattern in workbook.formulas.items():
        error = mended.get(spot)
        if (
            not is_error_value(error)
            or workbook.recalculation.is_call(pattern)
            or spot not in workbook.graph.order
        ):
            continue
        if error == "#N/A" and ("NA" in pattern.functions or "#N/A" in pattern.errors):
            continue
        if any(is_error_value(mended.get(read)) for read in workbook.graph.precedents(spot)):
            continue
        formula = workbook.cells.formula(spot)
        if culprit := _unusable_input(workbook, spot, str(error)):
            cause = tr(
                "It holds {value}, so {formula} in {cell} gives {error}.",
                value=spelled(workbook.values[culprit]),
                formula=formula,
                cell=some([spot]),
                error=error,
            )
            yield Fault("error", [culprit], cause)
        else:
            yield Fault(
                "error", [spot], tr("The formula {formula} gives {error}.", formula=formula, error=error)
            )


def _unusable_input(workbook: AnyWorkbook, spot: Spot, error: str) -> Spot | None:
    """The one typed word, or the one typed zero under a division, in a table that the formula reads."""
    pattern, areas = workbook.formulas[spot], workbook.formulas[spot].areas(spot[1])
    if error == "#DIV/0!":
        divisions = (node for node in pattern.tree.walk() if node.kind == "operators")
        below = (
            child
            for node in divisions
            for sign, child in zip(node.value, node.children[1:], strict=True)
            if sign == "/"
        )
        areas = [areas[child.value] for child in below if child.kind == "reference"]
    elif error != "#VALUE!":
        return None
    read = {_original(workbook, first_of(area)) for area in areas if area.shape == (1, 1)}
    typed = [
        cell for cell in read if cell in workbook.tables.measure_at and not workbook.cells.is_computed(cell)
    ]
    values = workbook.values
    found = [
        cell
        for cell in typed
        if (values.get(cell) == 0 if error == "#DIV/0!" else is_words(values.get(cell)))
    ]
    return found[0] if len(found) == 1 else None


def _original(workbook: AnyWorkbook, spot: Spot) -> Spot:
    """The cell of which this one is a plain copy, or itself."""
    while (pattern := workbook.cells.formulas.get(spot)) and pattern.tree.kind == "reference":
        if spot not in workbook.graph.order:
            break
        spot = first_of(pattern.areas(spot[1])[0])
    return spot


def spread_of(workbook: AnyWorkbook, dependents: list[Spot]) -> Text:
    """How far the error of a fault has travelled."""
    count = sum(is_error_value(workbook.values.get(spot)) for spot in dependents)
    if not count:
        return NOTHING
    return tr_count(
        "{count:,} more cell shows an error because of it.",
        "{count:,} more cells show an error because of it.",
        count,
    )


def cycles(inspection: Inspection) -> Iterator[Fault]:
    """A cycle through a cell that is already at fault is put down to that fault."""
    workbook = inspection.workbook
    for cycle in workbook.graph.cycles:
        own = [spot for spot in cycle if spot in workbook.formulas]
        if own and inspection.blamed.isdisjoint(cycle):
            # A formula that was filled down with its neighbours is the less likely to have closed the circle.
            first = min(own, key=lambda spot: (workbook.runs.has(spot), not _reads_itself(workbook, spot)))
            cause = tr(
                "The formula {formula} depends on its own result, through {cells}.",
                formula=workbook.cells.formula(first),
                cells=some([spot for spot in cycle if spot != first] or [first]),
            )
            yield Fault("cycle", [first], cause)


def _reads_itself(workbook: AnyWorkbook, spot: Spot) -> bool:
    return spot in workbook.graph.precedents(spot)
