"""The rules of a kind as the lines of a workbook, in its formula language (docs/extending.md)."""

from __future__ import annotations

import ast
from collections.abc import Mapping
from typing import NamedTuple

from seimei.plausibility.ages import Ages, Selection
from seimei.plausibility.rules import Constant, Kind, Rule
from seimei.text import Text


class Line(NamedTuple):
    """One quantity to declare."""

    name: str
    label: Text
    formula: str | tuple[str, ...]
    """One formula for the table, or one for each age."""
    rule: Rule | None = None
    """If set, the line is 1 where this rule is broken and 0 elsewhere, so its check is `SUM(name)`."""
    is_constant: bool = False
    """It depends on the ages alone, so it need not run over years or any other axis of the inputs."""


def lines(kind: Kind, ages: Ages, names: Mapping[str, str], prefix: str, symbol: str = "x") -> list[Line]:
    """The rules that apply at these ages, each after the workings that it needs.

    `names` has the workbook's quantity for each input of the kind. Every line's name starts with
    `prefix`. `symbol` is that of the axis.
    """
    renamed = {**{name: f"{prefix}_{name}" for name in kind.workings}, **names, "x": symbol}
    declared: dict[str, Line] = {}

    def written(formula: str, where: Selection, by_age: bool) -> str | tuple[str, ...]:
        tree = ast.parse(formula, mode="eval")
        if by_age:
            _sum_over_every_age(tree)
        for node in ast.walk(tree):
            if isinstance(node, ast.Name):
                if node.id in kind.workings and renamed[node.id] not in declared:
                    declare_working(node.id)
                node.id = renamed.get(node.id, node.id)
        text = ast.unparse(tree)
        return tuple(text if applies else "0" for applies in where(ages)) if by_age else text

    def declare_working(own_name: str) -> None:
        working, name = kind.workings[own_name], renamed[own_name]
        if isinstance(working, Constant):
            numbers = tuple(repr(float(value)).removesuffix(".0") for value in working.values(ages))
            declared[name] = Line(name, working.label, numbers, is_constant=True)
        else:
            declared[name] = Line(name, working.label, written(working.formula, working.ages, working.by_age))

    for rule in kind.rules:
        if rule.ages(ages).any():
            name, formula = f"{prefix}_{rule.name}", f"IF({rule.broken_if}, 1, 0)"
            declared[name] = Line(name, rule.label, written(formula, rule.ages, rule.by_age), rule)
    return list(declared.values())


def _sum_over_every_age(tree: ast.AST) -> None:
    """In a column of a workbook, a bare name means the same age only. In a rule's sum it means them all."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Call) and ast.unparse(node.func) in ("SUM", "SUMPRODUCT"):
            node.args = [
                ast.parse(f"{term.id}[x.all]", mode="eval").body if isinstance(term, ast.Name) else term
                for term in node.args
            ]
