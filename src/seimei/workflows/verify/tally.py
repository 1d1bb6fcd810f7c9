"""The verdict on each figure of one printed table."""

from __future__ import annotations

import csv
import math
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from seimei.labels.numbers import number_or_none
from seimei.printed import FOLDER
from seimei.printed.errata import errata
from seimei.text import Text, tr

VERDICTS = ("reproduced", "close", "erratum", "unresolved", "input", "not_recomputable", "unexplained")
_DERIVED = tr("The scan lacks this figure. It was recovered from an identity, so it is no evidence.")


class Verdict(NamedTuple):
    kind: str
    computed: float | None = None
    reason: Text | None = None
    replayed: bool = False


class Tally:
    """A figure is a numeric cell outside the `keys` columns. Its row is those columns, joined by spaces."""

    def __init__(self, paper: str, table: str, keys: Sequence[str] = (), note: Text | None = None) -> None:
        self.paper, self.table, self.note = paper, table, note
        with (FOLDER / paper / f"{table}.csv").open(encoding="utf-8", newline="") as file:
            lines = list(csv.DictReader(file))
        keys = keys or [next(iter(lines[0]))]
        self.figures: dict[tuple[str, str], str] = {}
        self.verdicts: dict[tuple[str, str], Verdict] = {}
        self._derived: set[tuple[str, str]] = set()
        for line in lines:
            row = " ".join(filter(None, (line[key] for key in keys)))
            self._derived |= {(row, name) for name in line.pop("derived", "").replace(";", " ").split()}
            for column, text in line.items():
                if column not in keys and number_or_none(text) is not None:
                    if (row, column) in self.figures:
                        raise ValueError(f"{table}: {keys} do not tell the rows {row} apart")
                    self.figures[row, column] = text
        self._errata = [one for one in errata() if (one.paper, one.table) == (paper, table)]

    @property
    def rows(self) -> list[str]:
        return list(dict.fromkeys(row for row, _ in self.figures))

    def printed(self, row: object, column: str) -> float:
        """The figure as a number, or NaN where the page has none."""
        return float(self.figures.get((str(row), column), "nan"))

    def _chosen(self, rows: Iterable[object] | None, columns: Iterable[str] | None) -> list[tuple[str, str]]:
        """The figures in these rows and columns that have no verdict yet. None means all."""
        in_rows = None if rows is None else set(map(str, rows))
        in_columns = None if columns is None else set(columns)
        return [
            (row, column)
            for row, column in self.figures
            if (row, column) not in self.verdicts
            and (in_rows is None or row in in_rows)
            and (in_columns is None or column in in_columns)
        ]

    def given(self, rows: Iterable[object] | None = None, columns: Iterable[str] | None = None) -> None:
        """These figures are inputs, and so never count as reproduced."""
        self.verdicts |= dict.fromkeys(self._chosen(rows, columns), Verdict("input"))

    def not_recomputable(
        self, reason: Text | None, rows: Iterable[object] | None = None, columns: Iterable[str] | None = None
    ) -> None:
        for figure in self._chosen(rows, columns):
            listed = any(one.covers(*figure) and one.kind == "unresolved" for one in self._errata)
            self.verdicts[figure] = (
                Verdict("unresolved") if listed else Verdict("not_recomputable", reason=reason)
            )

    def compare(
        self, row: object, column: str, computed: float, tolerance: float = 0, replayed: float | None = None
    ) -> None:
        """Judge a figure against a workbook's cell. Nothing happens where the page has no figure.

        `replayed` is the cell once the author's slips are put in. Where a slip lies upstream, the print
        must match that; a listed slip must match it too, or else the cell must give the listed correction.
        """
        figure = str(row), column
        if figure not in self.figures or figure in self.verdicts:
            return
        text = self.figures[figure]
        listed = next((one for one in self._errata if one.covers(*figure)), None)
        direct = _agreement(text, computed, tolerance)
        again = None if replayed is None else _agreement(text, replayed, tolerance)
        if direct != "reproduced" and listed and listed.kind == "unresolved":
            verdict = Verdict("unresolved", computed)
        elif direct != "reproduced" and listed:
            corrected = number_or_none(listed.correct) is None or _agreement(
                listed.correct, computed, tolerance
            )
            explained = corrected and (
                again if replayed is not None else number_or_none(listed.correct) is not None
            )
            verdict = Verdict("erratum" if explained else "unexplained", computed)
        elif replayed is not None and direct != "reproduced":
            verdict = Verdict(again or "unexplained", replayed, replayed=replayed != computed)
        else:
            verdict = Verdict(direct or "unexplained", computed)
        if figure in self._derived and verdict.kind in ("reproduced", "close"):
            verdict = Verdict("not_recomputable", reason=_DERIVED)
        self.verdicts[figure] = verdict

    def counts(self) -> dict[str, int]:
        found = Counter(self.verdicts.get(figure, Verdict("unexplained")).kind for figure in self.figures)
        return {kind: found[kind] for kind in VERDICTS}

    def summary(self, lang: str = "en") -> dict[str, object]:
        """As `--json` prints it."""
        verdicts = {figure: self.verdicts.get(figure, Verdict("unexplained")) for figure in self.figures}
        notes = dict.fromkeys([self.note, *(verdict.reason for verdict in verdicts.values())])
        unexplained = [
            {
                "row": row,
                "column": column,
                "printed": self.figures[row, column],
                "computed": _number(verdict.computed),
            }
            for (row, column), verdict in verdicts.items()
            if verdict.kind == "unexplained"
        ]
        return {
            "paper": self.paper,
            "table": self.table,
            **self.counts(),
            "after_replaying_a_slip": sum(verdict.replayed for verdict in verdicts.values()),
            "notes": [note.shown(lang) for note in notes if note],
            "unexplained_figures": unexplained,
        }


def _number(value: float | None) -> float | None:
    return None if value is None or math.isnan(value) else float(value)


def _agreement(text: str, computed: float, tolerance: float) -> str | None:
    """`reproduced` to the printed digit, `close` within the tolerance of it, or None."""
    gap = abs(float(text) - computed) * (1 - 1e-9) - 1e-15 * abs(computed)
    half = 0.5 * 10.0 ** -len(text.partition(".")[2])
    if gap <= half:
        return "reproduced"
    return "close" if tolerance and gap <= tolerance + half else None
