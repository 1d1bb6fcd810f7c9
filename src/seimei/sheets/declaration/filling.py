"""Runs of cells: the first of each run, filled down as a spreadsheet would fill it.

The formulas are only ever those that seimei writes. One pattern reads them, as a tokenizer would take
longer than the rest of a build.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import count, repeat

_TEXT = r'"[^"]*"'
_RELATIVE_ROW = re.compile(rf"{_TEXT}|(?<![\w.])([A-Z]{{1,3}})(\d{{1,7}})(?![\w(!])")


def filled_down(formula: str) -> Iterator[str]:
    """The formula itself, and then what it becomes in each row below."""
    rows: list[Iterator[int]] = []

    def with_placeholder(found: re.Match[str]) -> str:
        if found[1] is None:
            return found[0]
        rows.append(count(int(found[2])))
        return found[1] + "{}"

    pattern = _RELATIVE_ROW.sub(with_placeholder, formula.replace("{", "{{").replace("}", "}}"))
    return map(pattern.format, *rows) if rows else repeat(formula)


def formula_runs(formulas: Iterable[str]) -> list[tuple[int, str]]:
    """The formulas of a column, as the length and the first formula of each run."""
    runs: list[tuple[int, str]] = []
    first, length = "", 0
    expected: Iterator[str] = iter(())
    for formula in formulas:
        if length == 1:
            expected = filled_down(first)
            next(expected)
        if length and formula == next(expected):
            length += 1
            continue
        if length:
            runs.append((length, first))
        first, length = formula, 1
    return [*runs, (length, first)]


def indices_down(first: Sequence[int], along: int) -> Iterator[tuple[int, ...]]:
    """An index, and those that follow it along one axis. A scalar's has none to follow it."""
    if not first:
        return iter([()])
    return zip(*(count(at) if axis == along else repeat(at) for axis, at in enumerate(first)), strict=False)
