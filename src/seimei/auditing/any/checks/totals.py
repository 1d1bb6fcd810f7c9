"""The line of totals of a table by age: a total that was typed, or that has a figure added to it."""

from __future__ import annotations

import math
from collections.abc import Iterator

from seimei.auditing.any.checks.wording import would_fit
from seimei.auditing.any.inspection import Fault
from seimei.auditing.any.model.age_tables import Measure
from seimei.auditing.any.model.cells import beside, bounds, is_words
from seimei.auditing.any.model.patterns import Pattern, Reference
from seimei.auditing.any.model.workbook import AnyWorkbook
from seimei.auditing.findings import Spot, is_number, sentences
from seimei.auditing.formula_tree import Node
from seimei.labels.sexes import is_total
from seimei.text import tr

_SUM = ("SUM(", Node("reference", 0), ")")
# What shares and rates add up to by definition.
_WHOLES = (1, 100, 1_000, 100_000)


def altered_totals(workbook: AnyWorkbook) -> Iterator[Fault]:
    for table in workbook.tables.all:
        for index, steps in ((-1, 1), (-1, 2), (0, -1), (0, -2)) if table.sheet in workbook.sheets else ():
            label = workbook.values.get(beside(table.spots[index], table.direction, steps))
            if is_words(label) and is_total(label):
                totals = {one: beside(one.spots[index], table.direction, steps) for one in table.measures}
                yield from _in_line(workbook, totals)


def _in_line(workbook: AnyWorkbook, totals: dict[Measure, Spot]) -> Iterator[Fault]:
    # The totals of typed counts may be typed too, from the same source. Then none of them is a formula.
    sums_counts = any(not one.is_computed and spot in workbook.formulas for one, spot in totals.items())
    for measure, spot in totals.items():
        if spot in workbook.formulas and _has_an_adjustment(workbook.formulas[spot]):
            kind = "formula"
            cause = tr(
                "The total {formula} is adjusted by a typed figure.", formula=workbook.cells.formula(spot)
            )
        elif (measure.is_computed or sums_counts) and _is_typed_sum(workbook, measure, spot):
            kind, cause = "constant", tr("A typed value stands in place of a total.")
        else:
            continue
        here = Reference(spot[0], (0, 0, 0, 0), (False, False, False, False))
        fit = Pattern(("SUM(", here.moved_to(bounds(measure.spots), spot[1]), ")"), _SUM)
        yield Fault(kind, [spot], sentences(cause, would_fit(fit, spot)), {spot: fit})


def _has_an_adjustment(pattern: Pattern) -> bool:
    """A width of 5 or a unit of 1,000 is none, and nor is the share of girls among births."""
    symbols = pattern.symbols[1:] if pattern.symbols[:1] == ("+",) else pattern.symbols
    match symbols[3:] if symbols[:3] == _SUM else ():
        case (sign, Node("constant", float(number))):
            return sign in ("+", "-") or (0.8 < number < 1.25 and number != 1)
    return False


def _is_typed_sum(workbook: AnyWorkbook, measure: Measure, spot: Spot) -> bool:
    typed = workbook.values.get(spot)
    if workbook.cells.is_computed(spot) or not is_number(typed) or typed in _WHOLES:
        return False
    total = math.fsum(filter(is_number, map(workbook.values.get, measure.spots)))
    # A total that the column is shared out from is an input.
    return 0.7 * total < typed < 1.3 * total and spot not in workbook.graph.ancestors(measure.spots[-1:])
