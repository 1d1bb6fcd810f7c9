"""How far a computed figure may lie from the printed one, and which figures were allowed how much."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np

from seimei.text import COMMA, Text, joined, tr


class Tolerance(NamedTuple):
    """A gap allowed beyond the rounding of the last printed digit.

    If `times_column` names a column, the amount is multiplied by that column's figure in the same row.
    """

    amount: float
    times_column: str | None = None


def agreement(printed: str, computed: float, tolerance: float) -> str | None:
    """`reproduced` if the number rounds to the printed digits, `close` if within the tolerance, else None."""
    # The gap is shrunk by the error of floating point, so that an exact half may round either way.
    gap = abs(float(printed) - computed) * (1 - 1e-9) - 1e-15 * abs(computed)
    half_a_digit = 0.5 * 10.0 ** -len(printed.partition(".")[2])
    if gap <= half_a_digit:
        return "reproduced"
    return "close" if gap <= tolerance + half_a_digit else None


def listed_tolerances(used: Mapping[tuple[str, str], Tolerance]) -> list[dict[str, Any]]:
    """Each tolerance above zero with its columns and rows, given what was used for each (row, column).

    `rows` is None where the tolerance holds for every compared figure of those columns.
    """
    by_column: dict[str, dict[str, Tolerance]] = defaultdict(dict)
    for (row, column), tolerance in used.items():
        by_column[column][row] = tolerance
    columns: dict[tuple[Tolerance, tuple[str, ...]], list[str]] = defaultdict(list)
    for column, by_row in by_column.items():
        different = dict.fromkeys(by_row.values())
        for tolerance in different:
            if tolerance.amount:
                rows = _rows_with(tolerance, by_row) if len(different) > 1 else ()
                columns[tolerance, rows].append(column)
    return [
        {
            "tolerance": tolerance.amount,
            "times_column": tolerance.times_column,
            "columns": names,
            "rows": list(rows) or None,
        }
        for (tolerance, rows), names in sorted(columns.items(), key=lambda entry: entry[0][0].amount)
    ]


def _rows_with(tolerance: Tolerance, by_row: Mapping[str, Tolerance]) -> tuple[str, ...]:
    """The rows that have this tolerance. Numbered rows in a run are shortened as in the errata: `0..89`."""
    numbered = sorted(filter(str.isdigit, by_row), key=int)
    runs = [list(run) for its, run in groupby(numbered, by_row.get) if its == tolerance]
    named = [row for row, its in by_row.items() if its == tolerance and not row.isdigit()]
    return (*(f"{run[0]}..{run[-1]}" if len(run) > 1 else run[0] for run in runs), *named)


def tolerance_in_words(entry: Mapping[str, Any]) -> Text:
    """One entry of `listed_tolerances`, such as "±0.01 × l for T"."""
    amount = np.format_float_positional(entry["tolerance"], precision=12, trim="-")
    if entry["times_column"]:
        amount = f"{amount} × {entry['times_column']}"
    columns = joined(*entry["columns"], between=COMMA)
    if entry["rows"] is None:
        return tr("±{amount} for {columns}", amount=amount, columns=columns)
    rows = joined(*entry["rows"], between=COMMA)
    return tr("±{amount} for {columns} (rows: {rows})", amount=amount, columns=columns, rows=rows)
