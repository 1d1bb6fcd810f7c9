"""Applies the rules of a kind to arrays: one table, or a batch along the leading axes."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from seimei.errors import InputError
from seimei.plausibility.ages import Ages
from seimei.plausibility.evaluation import Figures
from seimei.plausibility.rules import Kind, Rule, Severity
from seimei.text import Text, tr

REFUSALS = (Severity.REFUSAL, Severity.ENGINE_REFUSAL)
WARNINGS = (Severity.WARNING,)


class Finding(NamedTuple):
    """One rule that one table breaks."""

    rule: Rule
    table: tuple[int, ...]
    """Its position in a batch."""
    age: int | None
    """The position of the first age that breaks it, if the rule judges each age."""
    span: Text | None
    """The ages that were judged together, if it does not."""
    value: float

    @property
    def message(self) -> Text:
        return self.rule.message.format(value=self.value)

    def as_error(self, argument: str) -> InputError:
        """With a position, from which an outer layer names the age. It words a warning's place too."""
        position = self.table if self.age is None else (*self.table, self.age)
        return InputError(self.message, argument, position, self.span, kind=self.rule.name)


def findings(
    kind: Kind,
    ages: Ages,
    inputs: Mapping[str, ArrayLike],
    severities: Collection[Severity] = (*REFUSALS, *WARNINGS),
) -> Iterator[Finding]:
    """Each rule that is broken, once for each table that breaks it.

    Inputs are (..., ages). A figure for a whole table is one number, or (..., 1) in a batch. They are
    taken to be numbers that are not negative, which whatever reads them has checked.
    """
    figures = Figures(kind, ages, inputs)
    for rule in kind.rules:
        if rule.severity not in severities:
            continue
        broken = figures.compute(rule.broken_if)
        if not broken.any():
            continue
        judged = rule.ages(ages)
        broken = broken & (judged if rule.by_age else judged.any())
        if not broken.any():
            continue
        broken, shown = np.broadcast_arrays(broken, figures.compute(rule.shows))
        span = None if rule.by_age else _span(ages.lower[judged][0], ages.upper[judged][-1])
        for found in np.argwhere(broken.any(axis=-1)).tolist():
            table = tuple(found)
            first = int(broken[table].argmax())
            yield Finding(rule, table, first if rule.by_age else None, span, float(shown[table][first]))


def _span(youngest: float, end: float) -> Text | None:
    if np.isfinite(end):
        return tr("ages {youngest:g} to {oldest:g}", youngest=youngest, oldest=np.ceil(end) - 1)
    return tr("ages {youngest:g} and over", youngest=youngest) if youngest else None
