"""The formulas of the rules, computed with numpy for any number of tables at once.

A column by age has the shape (..., ages), and a figure for a whole table has the shape (..., 1).
"""

from __future__ import annotations

import ast
import functools
import operator
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from seimei.engine.arrays import Floats, sum_from
from seimei.plausibility.ages import Ages
from seimei.plausibility.rules import Constant, Kind

_OPERATORS: dict[type[ast.AST], Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
    ast.Eq: operator.eq,
    ast.Lt: operator.lt,
    ast.Gt: operator.gt,
}


def _total(*columns: Floats) -> Any:
    return functools.reduce(operator.mul, columns).sum(axis=-1, keepdims=True)


def _largest(*values: Floats) -> Any:
    """As in a sheet: of one column its largest value, and of two figures the larger."""
    return values[0].max(axis=-1, keepdims=True) if len(values) == 1 else np.maximum(*values)


_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "EXP": np.exp,
    "IF": np.where,
    "LN": np.log,
    "LOG10": np.log10,
    "MAX": _largest,
    "MIN": np.minimum,
    "OR": np.logical_or,
    "ROUND": np.round,
    "ROUNDUP": lambda value, digits: np.sign(value) * np.ceil(np.abs(value) * 10**digits) / 10**digits,
    "SQRT": np.sqrt,
    "SUM": _total,
    "SUMPRODUCT": _total,
}
Step = Callable[["Figures"], Any]


class Figures:
    """The inputs of one kind. Its workings are computed when a formula first needs them."""

    def __init__(self, kind: Kind, ages: Ages, inputs: Mapping[str, ArrayLike]) -> None:
        self.kind, self.ages = kind, ages
        self._known = {name: np.array(inputs[name], np.float64, copy=None, ndmin=1) for name in kind.inputs}

    def compute(self, formula: str) -> Any:
        # Unlike a sheet, numpy also computes the branch of an IF that is not taken.
        with np.errstate(all="ignore"):
            return _compiled(formula)(self)

    def __getitem__(self, name: str) -> Floats:
        if name not in self._known:
            working = self.kind.workings[name]
            if isinstance(working, Constant):
                values = working.values(self.ages).astype(np.float64)
            else:
                values = self.compute(working.formula)
                if working.by_age:
                    values = np.where(working.ages(self.ages), values, 0)
            self._known[name] = values
        return self._known[name]


@functools.cache
def _compiled(formula: str) -> Step:
    return _step(ast.parse(formula, mode="eval").body)


def _step(node: ast.expr) -> Step:
    match node:
        case ast.Constant(value=value):
            return lambda figures: value
        case ast.Name(id=name):
            return operator.itemgetter(name)
        case ast.UnaryOp(op=ast.USub(), operand=operand):
            return _applying(operator.neg, operand)
        case ast.BinOp(left=left, op=op, right=right) | ast.Compare(left=left, ops=[op], comparators=[right]):
            return _applying(_OPERATORS[type(op)], left, right)
        case ast.Subscript(value=column, slice=ast.BinOp(op=op, right=ast.Constant(value=1))):  # l[x + 1]
            return _applying(_at_next_age if isinstance(op, ast.Add) else _at_age_before, column)
        case ast.Call(
            func=ast.Name(id="SUM"), args=[ast.Subscript(value=column, slice=ast.Slice(upper=None))]
        ):
            return _applying(sum_from, column)  # SUM(d[x:])
        case ast.Call(func=ast.Name(id="AND"), args=[first, second]):
            return functools.partial(_both, _step(first), _step(second))
        case ast.Call(func=ast.Name(id=name), args=arguments) if name in _FUNCTIONS:
            return _applying(_FUNCTIONS[name], *arguments)
    raise ValueError(f"a rule cannot use {ast.unparse(node)}")


def _applying(function: Callable[..., Any], *arguments: ast.expr) -> Step:
    steps = [_step(argument) for argument in arguments]
    return lambda figures: function(*[step(figures) for step in steps])


def _both(first: Step, second: Step, figures: Figures) -> Any:
    """Sound figures fail the first test everywhere, and so are spared the cost of the second."""
    flags = first(figures)
    return flags & second(figures) if flags.any() else flags


def _at_next_age(values: Floats) -> Floats:
    return np.concatenate([values[..., 1:], np.full_like(values[..., :1], np.nan)], axis=-1)


def _at_age_before(values: Floats) -> Floats:
    return _at_next_age(values[..., ::-1])[..., ::-1]
