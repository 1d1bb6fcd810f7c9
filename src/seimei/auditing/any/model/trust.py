"""Which formulas IronCalc is given, and on which its word is taken.

It is silently wrong on some array expressions. So its answer counts only where it gives the stored value, or
where the formula is of a kind that the tests compare with LibreOffice.
"""

from __future__ import annotations

from seimei.auditing.any.model.patterns import Pattern
from seimei.auditing.formula_tree import Node

_OVER_RANGES = frozenset({"SUM", "SUMPRODUCT", "MIN", "MAX", "AVERAGE", "COUNT"})
COMPARED = _OVER_RANGES | {
    *("ABS", "AND", "EXP", "IF", "IFERROR", "INT", "ISNUMBER", "LN", "LOG10", "NA", "OR", "POWER"),
    *("ROUND", "ROUNDDOWN", "ROUNDUP", "SQRT"),
}
# None of these reads a clock, a file or the network, or can make a large array or text.
_TRIED = COMPARED | {
    *("AVERAGEIF", "AVERAGEIFS", "CHIINV", "CHISQ.INV", "CHISQ.INV.RT", "CHOOSE", "CONCAT", "CONCATENATE"),
    *("COUNTA", "COUNTBLANK", "COUNTIF", "COUNTIFS", "FALSE", "GAMMA.INV", "GAMMAINV", "HLOOKUP", "IFNA"),
    *("IFS", "INDEX", "INTERCEPT", "ISBLANK", "ISERROR", "ISNA", "ISTEXT", "LARGE", "LEFT", "LEN", "LOG"),
    *("LOOKUP", "MATCH", "MEDIAN", "MID", "MOD", "N", "NORM.S.INV", "NORMSINV", "NOT", "PI", "PRODUCT"),
    *("RANK", "RIGHT", "SIGN", "SLOPE", "SMALL", "STDEV", "STDEV.S", "SUMIF", "SUMIFS", "SUMSQ", "TEXT"),
    *("TRUE", "TRUNC", "VALUE", "VLOOKUP", "XLOOKUP"),
}
_TAKING_RANGES = _OVER_RANGES | {
    *("AVERAGEIF", "AVERAGEIFS", "COUNTA", "COUNTBLANK", "COUNTIF", "COUNTIFS", "HLOOKUP", "INDEX"),
    *("INTERCEPT", "LARGE", "LOOKUP", "MATCH", "MEDIAN", "PRODUCT", "RANK", "SLOPE", "SMALL", "STDEV"),
    *("STDEV.S", "SUMIF", "SUMIFS", "SUMSQ", "VLOOKUP", "XLOOKUP"),
}


def is_tried(pattern: Pattern) -> bool:
    """Whether IronCalc is asked at all. A range must end in a function that gives one value."""

    def gives_one_value(node: Node) -> bool:
        if node.kind == "function" and node.value in _TAKING_RANGES:
            return True
        return _is_one_value(pattern, node) and all(map(gives_one_value, node.children))

    return pattern.is_followed and pattern.functions <= _TRIED and gives_one_value(pattern.tree)


def is_compared(pattern: Pattern) -> bool:
    """Whether it has only compared functions, joins no text, and hands each range straight to a function."""

    def is_plain(node: Node) -> bool:
        if node.kind == "function" and node.value in _OVER_RANGES:
            return all(child.kind == "reference" or is_plain(child) for child in node.children)
        return _is_one_value(pattern, node) and all(map(is_plain, node.children))

    is_known = pattern.is_followed and pattern.functions <= COMPARED and "&" not in pattern.symbols
    return is_known and is_plain(pattern.tree)


def _is_one_value(pattern: Pattern, node: Node) -> bool:
    return node.kind != "array" and (node.kind != "reference" or pattern.references[node.value].is_cell)
