"""The fault of a cell that should hold a formula, or another one, in words."""

from __future__ import annotations

from seimei.auditing.any.inspection import Fault
from seimei.auditing.any.model.patterns import Pattern
from seimei.auditing.any.model.workbook import AnyWorkbook
from seimei.auditing.findings import NOTHING, Spot, printable, sentences
from seimei.labels.numbers import number_or_none
from seimei.text import Text, tr


def would_fit(fit: Pattern | None, spot: Spot) -> Text:
    return tr("{formula} would fit.", formula=printable(fit.text(spot[1]))) if fit else NOTHING


def break_fault(workbook: AnyWorkbook, spot: Spot, fit: Pattern | None) -> Fault:
    value = workbook.values.get(spot)
    if spot in workbook.cells.formulas:
        kind = "formula"
        cause = tr("The formula {formula} is unlike its neighbours'.", formula=workbook.cells.formula(spot))
    elif value is None:
        kind, cause = "cleared", tr("The cell is empty, though its neighbours hold formulas.")
    elif isinstance(value, str) and number_or_none(value) is not None:
        kind, cause = "text", tr("A number typed as text stands among formulas.")
    else:
        kind, cause = "constant", tr("A typed value stands among formulas.")
    return Fault(kind, [spot], sentences(cause, would_fit(fit, spot)), {spot: fit} if fit else {})
