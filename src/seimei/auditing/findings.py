"""What an audit returns, and how its numbers are spelled."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeGuard

from seimei.auditing.formula_tokens import quoted
from seimei.files import NamedBytes
from seimei.labels.numbers import is_error
from seimei.sheets.grid import Place
from seimei.templates.template import AGREEMENT
from seimei.text import COLON, SENTENCE_GAP, Text, joined, plain, tr, tr_count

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
    "record": tr("Edited Record sheet"),
    "name": tr("Changed name"),
    "setting": tr("Calculation setting"),
    "engine": tr("Differs from the engine"),
    "source": tr("Differs from the source file"),
    "published": tr("Differs from the published table"),
    "identity": tr("Breaks a life-table identity"),
    "range": tr("Range that stops short"),
    "blank": tr("Reference to an empty cell"),
    "cycle": tr("Circular reference"),
    "refused": tr("Call that the function refuses"),
    "array": tr("Array that does not fit its answer"),
    "chart": tr("Chart of other cells"),
    "page": tr("Misleading page set-up"),
    "validation": tr("Removed validation"),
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
        change = f"{self.name} {self.before} → {self.after}"
        return f"{change} ({self.by})" if self.by else change


class Effect(NamedTuple):
    dependents: int
    changed: frozenset[Spot]
    """The dependents whose values move. In a workbook of ours, by their places in the template."""
    results: tuple[Change, ...]

    @property
    def reach(self) -> Text:
        if not self.dependents:
            return tr("No cell depends on it.")
        if not self.changed:
            return tr_count(
                "It feeds {count:,} cell and changes none.",
                "It feeds {count:,} cells and changes none.",
                self.dependents,
            )
        feeds = tr_count(
            "It feeds {count:,} cell and changes {changed:,}.",
            "It feeds {count:,} cells and changes {changed:,}.",
            self.dependents,
            changed=len(self.changed),
        )
        return feeds if self.results else sentences(feeds, tr("No headline result moves."))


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
    settings: list[Text] = field(default_factory=list)
    """Those that were in force: the template's, and how the workbook is calculated."""

    @property
    def sha256(self) -> str:
        return self.file.sha256

    @property
    def remarks(self) -> list[tuple[Text, list[Text]]]:
        """What is listed after the findings and the counts, under each heading."""
        return [
            (tr("Settings in force"), self.settings),
            (tr("Warnings"), self.warnings),
            (tr("Not checked"), self.not_checked),
        ]

    @property
    def verdict(self) -> Text:
        count = len(self.findings)
        if not count:
            return tr("No findings")
        return tr_count("{count:,} finding", "{count:,} findings", count)


def sentences(*texts: Text) -> Text:
    return joined(*texts, between=SENTENCE_GAP)


def listed(items: Sequence[str], most: int = 5) -> str:
    return ", ".join([*items[:most], "..."] if len(items) > most else items)


def printable(text: object) -> str:
    """Someone else's text on one line, with nothing that could steer a terminal."""
    line = _CONTROL.sub(" ", str(text))
    return line if len(line) <= _LONGEST_QUOTE else f"{line[:_LONGEST_QUOTE]}..."


def printable_text(text: Text) -> Text:
    return Text(*map(printable, text))


def is_number(value: object) -> TypeGuard[float]:
    return isinstance(value, int | float) and not isinstance(value, bool) and math.isfinite(value)


def same(one: object, other: object) -> bool:
    """Whether two values agree. Any two errors do, as evaluators differ in which one they give."""
    if one == other:
        return True
    if is_number(one) and is_number(other):
        return abs(one - other) <= AGREEMENT * max(1, abs(one))
    return is_error(one) and is_error(other)


def spelled(value: object, decimals: int | None = None) -> str:
    """A cell's value as a finding shows it."""
    if is_number(value):
        return f"{value:,.15g}" if decimals is None else f"{value:z,.{max(decimals, 0)}f}"
    if value is None:
        return "(blank)"
    if isinstance(value, bool):
        return str(value).upper()
    return str(value) if is_error(value) else f'"{printable(value)}"'


def decimals_to_tell_apart(one: object, other: object, decimals: int | None) -> int | None:
    """The cell's own decimals, or as many more as it takes to show a difference."""
    if decimals is None or not (is_number(one) and is_number(other)) or one == other:
        return decimals
    needed = math.ceil(-math.log10(abs(one - other)) - 0.001)
    return decimals if needed > _MOST_DECIMALS else max(decimals, needed)


def _shared(one: str, other: str) -> int:
    """How many characters two texts start with in common."""
    pairs = enumerate(zip(one, other, strict=False))
    return next((i for i, (a, b) in pairs if a != b), min(len(one), len(other)))


def spelled_apart(one: object, other: object, decimals: int | None) -> tuple[str, str]:
    """Spell two values so that their difference shows. Long texts are cut to the part that differs."""
    if isinstance(one, str) and isinstance(other, str) and max(len(one), len(other)) > _LONGEST_LABEL:
        start = max(_shared(one, other) - _CONTEXT, 0)
        end = max(_shared(one[start:][::-1], other[start:][::-1]) - _CONTEXT, 0)
        before, after = "..." if start else "", "..." if end else ""
        one, other = (before + text[start : len(text) - end] + after for text in (one, other))
    digits = decimals_to_tell_apart(one, other, decimals)
    return spelled(one, digits), spelled(other, digits)
