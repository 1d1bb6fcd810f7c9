"""The ends of a run. The first and last ages rightly differ, so only some differences are faults."""

from __future__ import annotations

from seimei.auditing.any.checks.wording import break_fault
from seimei.auditing.any.inspection import Fault
from seimei.auditing.any.model.age_tables import Measure
from seimei.auditing.any.model.cells import beside, first_of, significant_digits
from seimei.auditing.any.model.patterns import Pattern
from seimei.auditing.any.model.runs import Run
from seimei.auditing.any.model.workbook import AnyWorkbook
from seimei.auditing.findings import Spot, is_number, same
from seimei.auditing.formula_tree import Node
from seimei.labels.numbers import number_or_none
from seimei.model.quantities import decimals_needed
from seimei.sheets.grid import Area
from seimei.text import tr

# The columns that follow from others at every age. l is given at the first age, and e may be at the last.
_ALWAYS_DERIVED = frozenset("ldLTeHUGVhv")
# Those whose formula at a special age is a matter of method, so that the run's own may not be the right one.
_BY_METHOD = frozenset("Lqpa")
# Those of which a formula rightly reads the next age.
_CARRIED = frozenset("lTGVehv")
_OPERATORS = ("+", "-", "*", "/", "^")
_FARTHEST_SLIP, _MOST_TYPED_DIGITS, _FEWEST_IN_A_LIST = 2, 9, 6


def fault_at_end(workbook: AnyWorkbook, run: Run, index: int, fit: Pattern | None) -> Fault | None:
    spot = run.stretch[index]
    if spot in workbook.cells.arrays and workbook.cells.arrays[spot].shape != (1, 1):
        return None
    if fit is not None and not reads_only_figures(workbook, fit, spot):
        fit = None
    if spot not in workbook.cells.formulas:
        return None if spot in workbook.cells.leads else _typed_or_cleared(workbook, run, index, fit)
    if fit and is_near_miss(workbook, run, index, fit):
        fitting = workbook.recalculation.result(fit, spot)
        if fitting is not None and not same(fitting, workbook.values.get(spot)):
            return break_fault(workbook, spot, fit)
    return _reading_another_age(workbook, run.measure, index) if run.measure else None


def reads_only_figures(workbook: AnyWorkbook, pattern: Pattern, spot: Spot) -> bool:
    """Whether a formula would make sense here: it reads no heading or empty cell, and runs off no table."""
    filled, within = workbook.cells.filled, workbook.tables.measure_at
    for area in pattern.areas(spot[1]):
        for corner in (first_of(area), (area.sheet, (area.bottom, area.right))):
            is_age = corner in workbook.tables.age_cells
            if corner == spot or corner not in filled or (workbook.cells.is_label(corner) and not is_age):
                return False
            if spot in within and corner not in within and not is_age:
                direction = within[spot][0].table.direction
                neighbours = [beside(corner, direction, way) for way in (-1, 1)]
                if any(one in within or one in workbook.tables.age_cells for one in neighbours):
                    is_moving = any(
                        not r.fixed[direction] and r.area(spot[1]) == area for r in pattern.references
                    )
                    if is_moving and area.shape == (1, 1):
                        return False
    return True


def is_near_miss(workbook: AnyWorkbook, run: Run, index: int, fit: Pattern) -> bool:
    """Whether the cell's formula is the fitting one but for a slip: a reference, an operator, or a tail."""
    spot = run.stretch[index]
    own = workbook.cells.formulas[spot]
    is_special = run.measure is None or run.measure.table.is_special(index)
    areas, wanted = own.areas(spot[1]), fit.areas(spot[1])
    if own.symbols == fit.symbols:
        moved = [number for number, area in enumerate(areas) if area != wanted[number]]
        steps = [run.steps[4 * number : 4 * number + 4] for number in moved]
        return all(
            _has_slipped(workbook, run, areas[number], wanted[number], step) or not is_special
            for number, step in zip(moved, steps, strict=True)
        )
    if areas != wanted:
        return False
    if len(own.symbols) == len(fit.symbols):
        changed = [(a, b) for a, b in zip(own.symbols, fit.symbols, strict=True) if a != b]
        if len(changed) != 1:
            return False
        # The smallest figures of a table are often rounded to more digits.
        is_rounding = "ROUND" in own.functions and own.symbols[:-2] == fit.symbols[:-2]
        return all(symbol in _OPERATORS for symbol in changed[0]) or not (is_special or is_rounding)
    match own.symbols[len(fit.symbols) :]:
        case (sign, Node("constant", float(number))) if own.symbols[: len(fit.symbols)] == fit.symbols:
            # The last group may be five times as wide as the others, or count for a half.
            return sign in ("+", "-") or not is_special or (2 * number) % 1 != 0
    return False


def _has_slipped(workbook: AnyWorkbook, run: Run, area: Area, wanted: Area, steps: list[float]) -> bool:
    along, other = run.direction, 1 - run.direction
    distances = [a - b for a, b in zip(area[1:], wanted[1:], strict=True)]
    if area.sheet != wanted.sheet:
        return not any(distances)
    # A window is clipped at a table's ends, and a list of chosen ages has no regular step.
    is_window = wanted.shape[along] > 1 and steps[along] and steps[2 + along]
    if is_window or max(map(abs, steps)) != 1 or max(map(abs, distances)) > _FARTHEST_SLIP + 1:
        return False
    if not distances[other]:
        return True
    # Infants may have a column to themselves, such as births, which is empty at the other ages.
    neighbours = (beside(first_of(area), along, way) for way in (-2, -1, 1, 2))
    return first_of(area) not in workbook.cells.filled or any(
        is_number(workbook.values.get(one)) or one in workbook.tables.age_cells for one in neighbours
    )


def _typed_or_cleared(workbook: AnyWorkbook, run: Run, index: int, fit: Pattern | None) -> Fault | None:
    spot, measure = run.stretch[index], run.measure
    value = number_or_none(workbook.values.get(spot))
    if value is None and spot in workbook.cells.filled:
        return None
    if value is not None and fit and _is_result_of(workbook, value, fit, spot):
        return break_fault(workbook, spot, fit)
    if measure is None and value is not None and fit and _is_a_line_of_the_list(workbook, run, index, fit):
        return break_fault(workbook, spot, fit)
    if measure is None or not measure.is_computed:
        return None
    table, symbol = measure.table, workbook.symbols.get(measure, "")
    is_first, is_last, is_special = index == 0, index == len(run.stretch) - 1, table.is_special(index)
    if (symbol == "l" and is_first) or (symbol == "e" and is_last and workbook.graph.is_read(spot)):
        return None
    is_derived = symbol in _ALWAYS_DERIVED or (symbol in ("q", "p") and not (is_first or is_last))
    # Where every other column keeps to its rule at this age, the age is not one that the method sets apart.
    is_alone = (
        fit is not None and not _is_of_ages(workbook, fit, spot) and _others_keep_on(workbook, measure, index)
    )
    if value is None:
        is_fault = (is_derived and (fit is not None or not is_last or table.ages[-1].upper is not None)) or (
            fit is not None and symbol in ("m", "f")
        )
        is_fault = is_fault or (is_alone and symbol != "a") or (fit is not None and not is_special)
    else:
        is_pasted = significant_digits(value) > _MOST_TYPED_DIGITS and not (is_first and fit is None)
        is_measured = significant_digits(value) > 2 and (is_alone or not is_special or symbol in ("m", "f"))
        is_fault = is_derived or is_pasted or (is_measured and fit is not None and symbol != "a")
    if not is_fault:
        return None
    is_by_method = is_special and (symbol in _BY_METHOD or not (symbol or is_alone))
    return break_fault(workbook, spot, None if is_by_method else fit)


def _is_a_line_of_the_list(workbook: AnyWorkbook, run: Run, index: int, fit: Pattern) -> bool:
    """Whether a first or last line has typed figures for the formula to read, and is in the others' total.

    An opening balance is not, since its formula would read the line before; nor is a typed total.
    """
    spot, along = run.stretch[index], run.direction
    read = [
        area for area in fit.areas(spot[1]) if area.sheet == spot[0] and area[1 + along] == spot[1][along]
    ]
    if len(run.members) < _FEWEST_IN_A_LIST or len(read) < 2 or len(read) < len(fit.references):
        return False
    if any(workbook.cells.is_computed(first_of(area)) for area in read):
        return False
    totals = set(workbook.graph.readers(spot))
    return bool(totals.intersection(workbook.graph.readers(run.stretch[run.nearest(index)])))


def _is_result_of(workbook: AnyWorkbook, value: float, fit: Pattern, spot: Spot) -> bool:
    """Whether a typed number is what the formula gives, to too many digits for that to be chance."""
    if significant_digits(value) < 4 or _is_of_ages(workbook, fit, spot):
        return False
    result = workbook.recalculation.result(fit, spot)
    return is_number(result) and abs(result - value) <= 0.5001 * 10.0 ** -decimals_needed([value])


def _is_of_ages(workbook: AnyWorkbook, pattern: Pattern, spot: Spot) -> bool:
    """Whether it reads nothing but ages, as a width or a midpoint does."""
    return all(first_of(area) in workbook.tables.age_cells for area in pattern.areas(spot[1]))


def _others_keep_on(workbook: AnyWorkbook, measure: Measure, index: int) -> bool:
    members = workbook.runs.of[measure.table.direction]
    others = [
        other.spots
        for other in measure.table.measures
        if other is not measure and other.is_computed and other.spots[len(other.spots) // 2] in members
    ]
    return all(spots[index] in members for spots in others)


def _reading_another_age(workbook: AnyWorkbook, measure: Measure, index: int) -> Fault | None:
    """A short formula of its own at a special age should still read that age, or the next for l and T."""
    spot, symbol = measure.spots[index], workbook.symbols.get(measure, "")
    areas = workbook.cells.formulas[spot].areas(spot[1])
    is_last = index == len(measure.spots) - 1
    if symbol == "l" or symbol not in _ALWAYS_DERIVED | {"q"} or len(areas) > (2 if is_last else 4):
        return None
    for area in areas:
        other, at = workbook.tables.measure_at.get(first_of(area), (None, 0))
        if other is None or other.table is not measure.table or area.shape != (1, 1) or at == index:
            continue
        read = workbook.symbols.get(other)
        # The last age may be extrapolated from its column's own earlier ones.
        if (
            read
            and not (at == index + 1 and read in _CARRIED)
            and not (is_last and read in (symbol, "m", "q"))
        ):
            cause = tr(
                "The formula {formula} reads {other}, which belongs to another age.",
                formula=workbook.cells.formula(spot),
                other=workbook.described(first_of(area)),
            )
            return Fault("formula", [spot], cause)
    return None
