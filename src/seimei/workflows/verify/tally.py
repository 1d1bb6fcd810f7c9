"""The verdict on each figure of one printed table."""

from __future__ import annotations

import csv
import math
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any, Literal, NamedTuple

from seimei.labels.numbers import number_or_none
from seimei.printed import FOLDER
from seimei.printed.errata import Erratum, errata
from seimei.text import Text, tr
from seimei.workflows.verify.classes import CLASSES, VERDICTS
from seimei.workflows.verify.tolerances import Tolerance, agreement, listed_tolerances

Figure = tuple[str, str]
"""A printed figure's row and column."""
Route = Literal["direct", "replayed", "round_trip"]
"""How the computed number was reached."""

_DERIVED = tr("Figures lost from the scan were recovered from other figures, so they are no evidence.")


class Verdict(NamedTuple):
    """`figure_class` is a key of `CLASSES`. If `after_slips`, `computed` includes the author's slips."""

    figure_class: str
    computed: float | None = None
    reason: Text | None = None
    after_slips: bool = False

    @property
    def kind(self) -> str:
        """The broader verdict that includes this class: one of `VERDICTS`."""
        return CLASSES[self.figure_class].verdict


class Tally:
    """One printed table. A figure is unexplained until it is compared or declared.

    A figure is a numeric cell outside the `keys` columns. Its row is those columns, joined by spaces.
    The first verdict on a figure stands.
    """

    def __init__(self, paper: str, table: str, keys: Sequence[str] = (), note: Text | None = None) -> None:
        self.paper, self.table, self.note = paper, table, note
        with (FOLDER / paper / f"{table}.csv").open(encoding="utf-8", newline="") as file:
            lines = list(csv.DictReader(file))
        keys = keys or [next(iter(lines[0]))]
        self.figures: dict[Figure, str] = {}
        self.verdicts: dict[Figure, Verdict] = {}
        self._tolerances: dict[Figure, Tolerance] = {}
        self._derived: set[Figure] = set()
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

    def inputs(self, *, columns: Iterable[str], rows: Iterable[object] | None = None) -> None:
        """Declare data or constants that the paper itself starts from. Without `rows`, whole columns."""
        self._declare(Verdict("input"), columns, rows)

    def starting_points(self, *, columns: Iterable[str], rows: Iterable[object] | None = None) -> None:
        """Declare results of the paper that we start from, because the data behind them are not printed."""
        self._declare(Verdict("starting_point"), columns, rows)

    def not_recomputable(
        self, reason: Text, *, columns: Iterable[str], rows: Iterable[object] | None = None
    ) -> None:
        """Declare figures that we can neither compute nor use."""
        self._declare(Verdict("not_recomputable", reason=reason), columns, rows)

    def _declare(self, verdict: Verdict, columns: Iterable[str], rows: Iterable[object] | None) -> None:
        """A figure that the errata list as unresolved stays unresolved, whatever is declared."""
        in_rows = self.rows if rows is None else list(map(str, rows))
        for figure in ((row, column) for column in columns for row in in_rows):
            if self._awaits_verdict(figure):
                listed = self._erratum(figure)
                unresolved = listed is not None and listed.kind == "unresolved"
                self.verdicts[figure] = Verdict("unresolved") if unresolved else verdict

    def compare(
        self,
        row: object,
        column: str,
        computed: float,
        tolerance: float = 0,
        replayed: float | None = None,
        *,
        route: Route = "direct",
    ) -> None:
        """Judge a figure against a workbook's cell. Nothing happens where the page has no figure.

        `replayed` is the same cell once the author's slips are pasted in. If it is given, and `computed`
        misses the printed digits, then the figure is judged against `replayed`.
        """
        figure = str(row), column
        if not self._awaits_verdict(figure):
            return
        self._tolerances[figure] = Tolerance(tolerance)
        listed = self._erratum(figure)
        if agreement(self.figures[figure], computed, tolerance) == "reproduced":
            verdict = self._match(figure, computed, tolerance, route)
        elif listed and listed.kind == "unresolved":
            verdict = Verdict("unresolved", computed)
        elif listed:
            confirmed = _slip_is_confirmed(listed, self.figures[figure], computed, replayed, tolerance)
            verdict = Verdict("erratum" if confirmed else "unexplained", computed)
        elif replayed is not None and replayed != computed:
            verdict = self._match(figure, replayed, tolerance, "replayed", after_slips=True)
        else:
            verdict = self._match(figure, computed, tolerance, route)
        self.verdicts[figure] = verdict

    def compare_round_trip(
        self, row: str, column: str, computed: float, tolerance: Tolerance, *, used_as: str | None = None
    ) -> None:
        """Judge a figure against a workbook whose rates were worked back from the printed table.

        Every figure must come back within its tolerance, even one that the errata list. `used_as` is
        `input` or `starting_point` for a figure that the run takes as given: its return proves nothing.
        """
        figure = row, column
        if not self._awaits_verdict(figure):
            return
        self._tolerances[figure] = tolerance
        allowed = tolerance.amount
        if tolerance.times_column:
            allowed *= self.printed(row, tolerance.times_column)
        if agreement(self.figures[figure], computed, allowed) is None:
            verdict = Verdict("unexplained", computed)
        elif listed := self._erratum(figure):
            verdict = Verdict("erratum" if listed.kind == "slip" else "unresolved", computed)
        elif used_as:
            verdict = Verdict(used_as)
        else:
            verdict = self._match(figure, computed, allowed, "round_trip")
        self.verdicts[figure] = verdict

    def _match(
        self, figure: Figure, computed: float, tolerance: float, route: Route, *, after_slips: bool = False
    ) -> Verdict:
        """Exact, close or unexplained, by how near the computed number comes."""
        found = agreement(self.figures[figure], computed, tolerance)
        if found is None:
            return Verdict("unexplained", computed, after_slips=after_slips)
        if figure in self._derived:
            return Verdict("not_recomputable", reason=_DERIVED)
        nearness = "exact" if found == "reproduced" else "close"
        return Verdict(f"{route}_{nearness}", computed, after_slips=after_slips)

    def _awaits_verdict(self, figure: Figure) -> bool:
        return figure in self.figures and figure not in self.verdicts

    def _erratum(self, figure: Figure) -> Erratum | None:
        return next((one for one in self._errata if one.covers(*figure)), None)

    def _every_verdict(self) -> dict[Figure, Verdict]:
        return {figure: self.verdicts.get(figure, Verdict("unexplained")) for figure in self.figures}

    def counts(self) -> dict[str, int]:
        """The number of figures under each of the broader `VERDICTS`."""
        found = Counter(verdict.kind for verdict in self._every_verdict().values())
        return {kind: found[kind] for kind in VERDICTS}

    def summary(self, lang: str = "en") -> dict[str, Any]:
        """This table's entry in `--json`."""
        verdicts = self._every_verdict()
        in_class = Counter(verdict.figure_class for verdict in verdicts.values())
        notes = dict.fromkeys([self.note, *(verdict.reason for verdict in verdicts.values())])
        unexplained = [
            {
                "row": row,
                "column": column,
                "printed": self.figures[row, column],
                "computed": _json_number(verdict.computed),
            }
            for (row, column), verdict in verdicts.items()
            if verdict.kind == "unexplained"
        ]
        return {
            "paper": self.paper,
            "table": self.table,
            **self.counts(),
            "after_replaying_a_slip": sum(verdict.after_slips for verdict in verdicts.values()),
            "notes": [note.shown(lang) for note in notes if note],
            "unexplained_figures": unexplained,
            "figures": len(self.figures),
            "classes": {name: in_class[name] for name in CLASSES},
            "tolerances": listed_tolerances(self._tolerances),
        }


def _slip_is_confirmed(
    slip: Erratum, printed: str, computed: float, replayed: float | None, tolerance: float
) -> bool:
    """The cell must give the listed correction, and the replayed cell must give the print.

    A slip may have no numeric correction, or no replay. It must have at least one of the two.
    """
    evidence = []
    if number_or_none(slip.correct) is not None:
        evidence.append(agreement(slip.correct, computed, tolerance))
    if replayed is not None:
        evidence.append(agreement(printed, replayed, tolerance))
    return bool(evidence) and all(evidence)


def _json_number(value: float | None) -> float | None:
    return None if value is None or math.isnan(value) else float(value)
