"""What an audit returns, and how its numbers are spelled."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple, TypeGuard

from seimei.auditing.formula_tokens import quoted
from seimei.files import NamedBytes
from seimei.labels.numbers import is_error
from seimei.sheets.grid import Place
from seimei.templates.template import AGREEMENT
from seimei.text import COLON, SENTENCE_GAP, Text, joined, plain, tr

if TYPE_CHECKING:
    from seimei.auditing.audited_workbook import AuditedWorkbook

Spot = tuple[str, Place]
"""A sheet, and a place on it."""
NOTHING = plain("")
KINDS = {
    "constant": tr("Value pasted over a formula"),
    "formula": tr("Altered formula"),
    "cleared": tr("Cleared formula"),
    "text": tr("Number stored as text"),
    "stale": tr("Stale stored value"),
    "error": tr("Error value"),
    "input": tr("Changed or unusable input"),
    "check": tr("Disabled or failed check"),
    "link": tr("Link to another file"),
    "inserted": tr("Inserted row or column"),
    "deleted": tr("Deleted row, column or sheet"),
    "hidden": tr("Hidden content"),
    "format": tr("Misleading format"),
    "label": tr("Changed label"),
    "name": tr("Changed name"),
    "setting": tr("Calculation setting"),
    "engine": tr("Differs from the engine"),
    "source": tr("Differs from the source file"),
    "published": tr("Differs from the published table"),
    "identity": tr("Breaks a life-table identity"),
}

_MOST_DECIMALS = 12
_LONGEST_QUOTE, _LONGEST_LABEL, _CONTEXT = 240, 60, 15
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


class Change(NamedTuple):
    """A headline result without one fault, and with it."""

    name: str
    before: str
    after: str
    by: str

    def __str__(self) -> str:
        return f"{self.name} {self.before} → {self.after}" + f" ({self.by})" * bool(self.by)


class Effect(NamedTuple):
    dependents: int
    changed: frozenset[Spot]
    """The dependents whose values move, by their places in the template."""
    results: tuple[Change, ...]

    @property
    def reach(self) -> Text:
        if not self.dependents:
            return tr("No cell depends on it.")
        moved = len(self.changed)
        how_many = f"{moved:,}" if moved else "none"
        still = tr("No headline result moves.")
        return sentences(
            Text(
                f"依存するセルは {self.dependents:,} 個、うち値が変わるのは {moved:,} 個。",
                f"It feeds {counted(self.dependents, 'cell')} and changes {how_many}.",
            ),
            still if moved and not self.results else NOTHING,
        )


@dataclass(frozen=True)
class Finding:
    """One root cause. `cell` is a cell, a range, rows such as `12:12` or columns such as `C:C`."""

    kind: str
    sheet: str | None
    cell: str | None
    cause: Text
    what: Text = NOTHING
    """The quantity in words."""
    expected: str = ""
    found: str = ""
    effect: Effect | None = None
    places: Sequence[Place] = ()
    """The cells to mark, where `cell` is a range that holds sound ones too."""

    @property
    def where(self) -> str:
        if self.sheet and self.cell:
            return f"{printable(quoted(self.sheet))}!{self.cell}"
        return printable(self.sheet or self.cell or "")

    @property
    def message(self) -> Text:
        values = NOTHING
        if self.expected or self.found:
            expected, found = self.expected or "–", self.found or "–"
            values = tr("Expected {expected}, found {found}.", expected=expected, found=found)
        moves = "; ".join(map(str, self.effect.results)) if self.effect else ""
        said = sentences(
            self.cause,
            values,
            self.effect.reach if self.effect else NOTHING,
            tr("Headline results: {moves}.", moves=moves) if moves else NOTHING,
        )
        return joined(self.what, said, between=COLON)


@dataclass
class Audit:
    file: NamedBytes
    title: Text
    lang: str = "both"
    encoding: str | None = None
    """What the user said of a text file's encoding."""
    findings: list[Finding] = field(default_factory=list)
    checked: list[tuple[Text, int]] = field(default_factory=list)
    """What was compared, and how many."""
    not_checked: list[Text] = field(default_factory=list)
    warnings: list[Text] = field(default_factory=list)
    """The workbook's own checks that read WARN."""
    subject: AuditedWorkbook | None = None
    """The workbook, if seimei built it."""
    values: dict[Spot, Any] = field(default_factory=dict)
    """What its cells come to as it stands, faults included, by their places in the template."""

    @property
    def sha256(self) -> str:
        return self.file.sha256

    @property
    def verdict(self) -> Text:
        count = len(self.findings)
        if not count:
            return tr("No findings")
        return Text(f"指摘 {count:,} 件", counted(count, "finding"))


def sentences(*texts: Text) -> Text:
    return joined(*texts, between=SENTENCE_GAP)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def listed(items: Sequence[str], most: int = 5) -> str:
    return ", ".join(items[:most]) + ", ..." * (len(items) > most)


def printable(text: object) -> str:
    """Someone else's text on one line, with nothing that could steer a terminal."""
    line = _CONTROL.sub(" ", str(text))
    return line if len(line) <= _LONGEST_QUOTE else f"{line[:_LONGEST_QUOTE]}..."


def is_number(value: object) -> TypeGuard[float]:
    return isinstance(value, int | float) and not isinstance(value, bool) and math.isfinite(value)


def same(one: object, other: object) -> bool:
    """Whether two evaluators agree. They do not always name the same error."""
    if one == other:
        return True
    if is_number(one) and is_number(other):
        return abs(one - other) <= AGREEMENT * max(1, abs(one))
    return is_error(one) and is_error(other)


def spelled(value: object, decimals: int | None = None) -> str:
    if is_number(value):
        return f"{value:,.15g}" if decimals is None else f"{value:z,.{max(decimals, 0)}f}"
    if value is None:
        return "(blank)"
    if isinstance(value, bool):
        return str(value).upper()
    return str(value) if is_error(value) else f'"{printable(value)}"'


def telling(one: object, other: object, decimals: int | None) -> int | None:
    """The cell's own decimals, or as many more as it takes to show a difference."""
    if decimals is None or not (is_number(one) and is_number(other)) or one == other:
        return decimals
    needed = math.ceil(-math.log10(abs(one - other)) - 0.001)
    return decimals if needed > _MOST_DECIMALS else max(decimals, needed)


def _shared(one: str, other: str) -> int:
    """How many characters two texts start with in common."""
    pairs = enumerate(zip(one, other, strict=False))
    return next((i for i, (a, b) in pairs if a != b), min(len(one), len(other)))


def apart(one: object, other: object, decimals: int | None) -> tuple[str, str]:
    """Two values so that their difference shows. Of long texts, only the part that differs."""
    if isinstance(one, str) and isinstance(other, str) and max(len(one), len(other)) > _LONGEST_LABEL:
        start = max(_shared(one, other) - _CONTEXT, 0)
        end = max(_shared(one[start:][::-1], other[start:][::-1]) - _CONTEXT, 0)
        one, other = ("..." * bool(start) + t[start : len(t) - end] + "..." * bool(end) for t in (one, other))
    digits = telling(one, other, decimals)
    return spelled(one, digits), spelled(other, digits)
