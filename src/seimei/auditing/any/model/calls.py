"""Evaluates a formula that calls our worksheet functions, which IronCalc does not have.

Around and inside the calls it takes arithmetic, and the few functions that are usually wrapped round a range.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from decimal import ROUND_HALF_UP, Decimal
from typing import Any, NamedTuple

import numpy as np

from seimei.auditing.any.model.cells import is_error_value
from seimei.auditing.any.model.patterns import Pattern
from seimei.auditing.findings import Spot, is_number
from seimei.auditing.formula_tree import Node
from seimei.errors import InputError
from seimei.functions.cells import Rows, as_rows
from seimei.functions.registry import Function, registered
from seimei.sheets.grid import Area

_ARITHMETIC = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv, "^": math.pow}
_MOST_CELLS = 1_000_000


class Call(NamedTuple):
    function: Function
    arguments: list[Any]
    refusal: InputError | None


class Outcome(NamedTuple):
    rows: Rows | None
    """None if the formula does something that is not evaluated here."""
    calls: list[Call]
    """Those that could be made, innermost first."""


class _NotEvaluated(Exception):
    pass


def our_functions(pattern: Pattern) -> list[str]:
    """The names of the worksheet functions of ours that a formula calls."""
    return sorted(name for name in pattern.functions if "_" in name and name in registered())


class Caller:
    """It remembers each answer, as a recalculation asks for most of them again."""

    def __init__(self, last_filled: dict[str, tuple[int, int]]) -> None:
        self._last_filled = last_filled
        self._answers: dict[str, tuple[Rows, InputError | None]] = {}

    def outcome(self, pattern: Pattern, spot: Spot, value_at: Callable[[Spot], Any]) -> Outcome:
        areas = pattern.areas(spot[1])
        calls: list[Call] = []

        def evaluate(node: Node) -> Rows:
            if node.kind in ("constant", "error"):
                return [[node.value]]
            if node.kind == "array":
                return [list(row) for row in node.value]
            if node.kind == "reference":
                return self._rows(areas[node.value], value_at)
            parts, is_complete = [], True
            for child in node.children:
                # The calls in a later argument are made even if an earlier one is beyond us.
                try:
                    parts.append(evaluate(child))
                except _NotEvaluated:
                    is_complete = False
            if not is_complete:
                raise _NotEvaluated
            if node.kind == "function" and node.value in registered():
                return self._call(registered()[node.value], parts, calls)
            return _combined(node, parts)

        try:
            return Outcome(evaluate(pattern.tree), calls)
        except _NotEvaluated:
            return Outcome(None, calls)

    def _rows(self, area: Area, value_at: Callable[[Spot], Any]) -> Rows:
        if area.sheet not in self._last_filled:
            raise _NotEvaluated
        last_row, last_column = self._last_filled[area.sheet]
        rows, columns = range(area.top, area.bottom + 1), range(area.left, area.right + 1)
        if len(rows) * len(columns) > _MOST_CELLS or len(columns) > 10_000:
            rows, columns = rows[:last_row], columns[:last_column]
        if len(rows) * len(columns) > _MOST_CELLS:
            raise _NotEvaluated
        return [[value_at((area.sheet, (row, column))) for column in columns] for row in rows]

    def _call(self, function: Function, parts: list[Rows], calls: list[Call]) -> Rows:
        arguments = [rows[0][0] if _is_single(rows) else rows for rows in parts]
        key = repr((function.name, arguments))
        if key not in self._answers:
            try:
                rows = as_rows(function(*arguments))
                self._answers[key] = [["#N/A" if v != v else v for v in row] for row in rows], None
            except InputError as error:
                self._answers[key] = [["#VALUE!"]], error
        rows, refusal = self._answers[key]
        calls.append(Call(function, arguments, refusal))
        return rows


def spread(rows: Rows, area: Area) -> dict[Spot, Any]:
    """An answer over the cells of an array formula: one row or column is repeated, and the rest is #N/A."""
    cells = {}
    for row, column in area.places():
        down, across = row - area.top if len(rows) > 1 else 0, column - area.left if len(rows[0]) > 1 else 0
        is_inside = down < len(rows) and across < len(rows[0])
        value = rows[down][across] if is_inside else "#N/A"
        cells[area.sheet, (row, column)] = 0.0 if value is None else value
    return cells


def _is_single(rows: Rows) -> bool:
    return len(rows) == len(rows[0]) == 1


def _combined(node: Node, parts: list[Rows]) -> Rows:
    if node.kind == "negative":
        return _each(operator.neg, *parts)
    if node.kind == "operators" and node.value[0] in _ARITHMETIC:
        result = parts[0]
        for sign, part in zip(node.value, parts[1:], strict=True):
            result = _each(_ARITHMETIC[sign], result, part)
        return result
    match node.value if node.kind == "function" else None, parts:
        case "ROUND", [values, digits]:
            return _each(_rounded, values, digits)
        case "EXP" | "LN" as name, [values]:
            return _each(math.exp if name == "EXP" else math.log, values)
        case "TRANSPOSE", [values]:
            return [list(row) for row in zip(*values, strict=True)]
        case "SINGLE", [values] if node.children[0].kind == "function":
            return [[values[0][0]]]
        case "IFERROR", [values, [[instead]]]:
            return [[instead if is_error_value(value) else value for value in row] for row in values]
        case "SUM", _:
            cells = [value for rows in parts for row in rows for value in row]
            return [[next(filter(is_error_value, cells), math.fsum(filter(is_number, cells)))]]
        case "INDEX", [values, [[first]]]:
            return _picked(values, 1, first) if len(values) == 1 else _picked(values, first, 0)
        case "INDEX", [values, [[row]], [[column]]]:
            return _picked(values, row or 0, column or 0)
    raise _NotEvaluated


def _each(operation: Callable[..., float], *parts: Rows) -> Rows:
    def one(*values: Any) -> Any:
        if error := next(filter(is_error_value, values), None):
            return error
        if any(isinstance(value, str) for value in values):
            # Whether a text counts as a number depends on the host and its locale.
            raise _NotEvaluated
        try:
            return operation(*(float(value or 0) for value in values))
        except ZeroDivisionError:
            return "#DIV/0!"
        except (ArithmeticError, ValueError):
            return "#NUM!"

    try:
        arrays = np.broadcast_arrays(*(np.array(rows, dtype=object) for rows in parts))
    except ValueError:
        raise _NotEvaluated from None
    return [list(map(one, *rows)) for rows in zip(*arrays, strict=True)]


def _rounded(value: float, digits: float) -> float:
    return float(Decimal(f"{value:.15g}").quantize(Decimal(1).scaleb(-int(digits)), ROUND_HALF_UP))


def _picked(values: Rows, row: Any, column: Any) -> Rows:
    """0 stands for every row or column."""
    if _is_single(values) and is_error_value(values[0][0]):
        return values
    if not (is_number(row) and is_number(column)):
        raise _NotEvaluated
    down, across = int(row), int(column)
    if not (0 <= down <= len(values) and 0 <= across <= len(values[0])):
        return [["#REF!"]]
    rows = values[down - 1 : down] if down else values
    return [cells[across - 1 : across] if across else cells for cells in rows]
