"""The authors' slips, and the printed figures whose disagreement is unresolved."""

from __future__ import annotations

import csv
import functools
from typing import NamedTuple

from seimei.printed import FOLDER
from seimei.text import Text


class Erratum(NamedTuple):
    """`row` and `column` are as in the table's CSV file. A row may be `*` for all, or a run such as `20..45`.

    `kind` is `slip` or `unresolved`. `workbook` names the build whose Errata sheet lists it, if any does.
    """

    paper: str
    table: str
    row: str
    column: str
    kind: str
    printed: str
    correct: str
    cause: Text
    workbook: str

    def covers(self, row: str, column: str) -> bool:
        if self.column not in ("*", column):
            return False
        first, run, last = self.row.partition("..")
        if run and row.isdigit():
            return int(first) <= int(row) <= int(last)
        return self.row in ("*", row)


@functools.cache
def errata() -> tuple[Erratum, ...]:
    """From every `errata*.csv` in the papers' folders."""
    found = []
    for path in sorted(FOLDER.glob("*/errata*.csv")):
        with path.open(encoding="utf-8", newline="") as file:
            for line in csv.DictReader(file):
                cause = Text(line.pop("cause_ja"), line.pop("cause_en"))
                found.append(Erratum(path.parent.name, cause=cause, **line))
    return tuple(found)
