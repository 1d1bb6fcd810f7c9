"""What became of one group, and of all of them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from seimei.engine.arrays import Floats
from seimei.readers.grid import Ints
from seimei.text import Text, tr_in

OUTCOMES = {
    "ok": tr_in("outcome of a group", "ok"),
    "warning": tr_in("outcome of a group", "warning"),
    "failed": tr_in("outcome of a group", "failed"),
    "refused": tr_in("outcome of a group", "refused"),
    "total": tr_in("outcome of a group", "total"),
}


class Outcome(NamedTuple):
    results: Mapping[str, float | None] = {}
    notes: Sequence[Text] = ()
    """The adjustments that its About sheet states."""
    warnings: Sequence[Text] = ()
    failures: Sequence[Text] = ()
    refusal: Text | None = None


class ManyOutcomes(NamedTuple):
    """The results, notes and warnings of several groups, as columns."""

    numbers: Ints
    results: Mapping[str, Floats]
    """NaN where a group has no figure."""
    notes: Sequence[Sequence[Text]]
    warnings: Mapping[int, Sequence[Text]]
    """By the number of the group, for those that have any."""


class Outcomes:
    """Of all the groups, by their numbers. There may be too many to keep an `Outcome` for each."""

    def __init__(self, count: int) -> None:
        self.is_known = np.zeros(count, dtype=bool)
        self.figures: dict[str, Floats] = defaultdict(partial(np.full, count, np.nan))
        """For each result, that of each group, or NaN."""
        self.first_with: dict[str, int] = {}
        """For each result, the first group that has it."""
        self.notes: list[Sequence[Text]] = [()] * count
        # These hold only the groups that have any.
        self.warnings: dict[int, Sequence[Text]] = {}
        self.failures: dict[int, Sequence[Text]] = {}
        self.refusals: dict[int, Text] = {}

    @property
    def count_known(self) -> int:
        return int(np.count_nonzero(self.is_known))

    def add(self, number: int, outcome: Outcome) -> None:
        results = {name: np.array([figure], dtype=float) for name, figure in outcome.results.items()}
        warnings = {number: outcome.warnings} if outcome.warnings else {}
        self.add_many(ManyOutcomes(np.array([number]), results, [outcome.notes], warnings))
        if outcome.failures:
            self.failures[number] = outcome.failures
        if outcome.refusal:
            self.refusals[number] = outcome.refusal

    def add_many(self, many: ManyOutcomes) -> None:
        self.is_known[many.numbers] = True
        first = int(many.numbers.min())
        for name, figures in many.results.items():
            self.figures[name][many.numbers] = figures
            self.first_with[name] = min(first, self.first_with.get(name, first))
        for number, notes in zip(many.numbers.tolist(), many.notes, strict=True):
            self.notes[number] = notes
        self.warnings |= many.warnings

    def statuses(self) -> list[str]:
        """For each group, the gravest of the `OUTCOMES` that applies to it."""
        found = ["ok"] * len(self.notes)
        for status, numbers in (
            ("warning", self.warnings),
            ("failed", self.failures),
            ("refused", self.refusals),
        ):
            for number in numbers:
                found[number] = status
        return found

    def reasons(self, number: int) -> list[tuple[str, Text]]:
        """Why a group is not simply ok: each reason after its kind, the gravest first."""
        found = [("refused", self.refusals[number])] if number in self.refusals else []
        found += [("failed", reason) for reason in self.failures.get(number, ())]
        return found + [("warning", reason) for reason in self.warnings.get(number, ())]


Done = tuple[Outcome, bytes | None]
"""With the group's workbook, if one was wanted and could be built."""


def with_none(figures: Floats) -> list[float | None]:
    """None in place of NaN."""
    listed: list[float | None] = np.where(np.isnan(figures), np.array(None), figures).tolist()
    return listed


def refused(error: Exception) -> Outcome:
    # Loaded late, as a summary often needs no build.
    from seimei.workflows.build import as_our_error

    return Outcome(refusal=as_our_error(error).message)
