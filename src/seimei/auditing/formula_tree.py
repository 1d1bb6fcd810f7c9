"""A formula as a tree of operators and functions."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Any, Literal, NamedTuple

Kind = Literal["constant", "error", "reference", "function", "operators", "negative", "array", "unknown"]
# From the loosest to the tightest. In a spreadsheet, -2^2 is 4.
_LEVELS = (("=", "<>", "<", ">", "<=", ">="), ("&",), ("+", "-"), ("*", "/"), ("^",))


class Node(NamedTuple):
    """`value` is a constant, a reference's number, a function's name, or the operators between `children`.

    An argument that was left out is the constant None. An array's value is its rows.
    """

    kind: Kind
    value: Any = None
    children: tuple[Node, ...] = ()

    def walk(self) -> Iterator[Node]:
        yield self
        for child in self.children:
            yield from child.walk()


Symbol = Node | str
"""An operand; or an operator, a separator, a bracket, or a function's name with its opening bracket."""
UNKNOWN = Node("unknown")


def tree_of(symbols: Sequence[Symbol]) -> Node:
    """A formula that is not well formed, or that joins or intersects ranges, is `UNKNOWN`."""
    parser = _Parser(symbols)
    try:
        tree = parser.expression()
        parser.expect("")
    except (ValueError, RecursionError):
        return UNKNOWN
    return tree


class _Parser:
    def __init__(self, symbols: Sequence[Symbol]) -> None:
        self._waiting: list[Symbol] = ["", *reversed(symbols)]

    def _take(self, *wanted: str) -> str | None:
        symbol = self._waiting[-1]
        if isinstance(symbol, str) and symbol in wanted:
            self._waiting.pop()
            return symbol
        return None

    def expect(self, wanted: str) -> None:
        if self._take(wanted) is None:
            raise ValueError(wanted)

    def expression(self, level: int = 0) -> Node:
        if level == len(_LEVELS):
            return self._signed()
        operands, operators = [self.expression(level + 1)], []
        while operator := self._take(*_LEVELS[level]):
            operators.append(operator)
            operands.append(self.expression(level + 1))
        return Node("operators", tuple(operators), tuple(operands)) if operators else operands[0]

    def _signed(self) -> Node:
        if sign := self._take("+", "-"):
            return self._signed() if sign == "+" else Node("negative", None, (self._signed(),))
        operand = self._operand()
        while self._take("%"):
            operand = Node("operators", ("/",), (operand, Node("constant", 100.0)))
        return operand

    def _operand(self) -> Node:
        symbol = self._waiting.pop()
        if isinstance(symbol, Node):
            return symbol
        if symbol == "{":
            return self._array()
        if symbol == "(":
            inner = self.expression()
            self.expect(")")
            return inner
        if not symbol.endswith("("):
            raise ValueError(symbol)
        arguments: list[Node] = []
        while not self._take(")"):
            if arguments:
                self.expect(",")
            is_left_out = self._waiting[-1] in (",", ")")
            arguments.append(Node("constant") if is_left_out else self.expression())
        return Node("function", symbol[:-1], tuple(arguments))

    def _array(self) -> Node:
        rows: list[list[Any]] = [[]]
        while True:
            item = self._signed()
            rows[-1].append(-float(item.children[0].value) if item.kind == "negative" else item.value)
            if self._take("}"):
                return Node("array", tuple(map(tuple, rows)))
            if self._take(";"):
                rows.append([])
            else:
                self.expect(",")


def in_standard_order(node: Node, reference: Callable[[int], object]) -> str:
    """A spelling that two formulas share if they differ only in the order of their terms or factors.

    `reference` says which cells a reference's number stands for.
    """
    if node.kind == "reference":
        return repr(reference(node.value))
    if node.kind == "operators" and node.value[0] in "+-*/":
        keep, invert = "+-" if node.value[0] in "+-" else "*/"
        parts = (sign + in_standard_order(part, reference) for sign, part in _parts(node, keep, invert, keep))
        return f"({' '.join(sorted(parts))})"
    children = [in_standard_order(child, reference) for child in node.children]
    if node.kind == "function" and node.value in ("SUM", "SUMPRODUCT", "PRODUCT", "MIN", "MAX"):
        children.sort()
    return f"{node.kind} {node.value!r}({', '.join(children)})"


def _parts(node: Node, keep: str, invert: str, sign: str) -> Iterator[tuple[str, Node]]:
    """The terms of a sum or the factors of a product, with inner brackets opened."""
    if node.kind != "operators" or node.value[0] not in (keep, invert):
        yield sign, node
        return
    for operator, child in zip((keep, *node.value), node.children, strict=True):
        yield from _parts(child, keep, invert, keep if operator == sign else invert)
