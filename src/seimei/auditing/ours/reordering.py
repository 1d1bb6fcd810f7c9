"""Whether a formula is the template's with its terms or factors in another order."""

from __future__ import annotations

from seimei.auditing.formula_tokens import Token
from seimei.auditing.formula_tree import Node, Symbol, in_standard_order, tree_of


def is_reordering(theirs: list[Token], ours: list[Token]) -> bool:
    one, other = tree_of(_symbols(theirs)), tree_of(_symbols(ours))
    return one.kind != "unknown" and in_standard_order(one, repr) == in_standard_order(other, repr)


def _symbols(tokens: list[Token]) -> list[Symbol]:
    symbols: list[Symbol] = []
    for token, after in zip(tokens, [*tokens[1:], ""], strict=False):
        is_sign = isinstance(token, str) and not (token[:1].isalpha() or token[:1] in "\"#_'[")
        if token == "(" and symbols and isinstance(symbols[-1], str) and symbols[-1][-1].isalnum():
            symbols[-1] += "("
        elif isinstance(token, str) and (is_sign or after == "("):
            symbols.append(token)
        else:
            symbols.append(Node("constant", token))
    return symbols
