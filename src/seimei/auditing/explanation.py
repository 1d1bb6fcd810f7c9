"""What `explain` says of one cell, in a workbook of ours or in any other."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from openpyxl.utils import range_boundaries

from seimei.auditing.findings import Finding, Spot, is_number, spelled
from seimei.text import Text, plain

_MOST_SPELLED_OUT = 6
_DIGITS = 9


class Step(NamedTuple):
    """The cells of one quantity that the explained cell follows from."""

    where: str
    what: Text
    value: str
    """Empty for several cells."""
    equation: str


@dataclass
class Explanation:
    where: str
    what: Text
    lang: str
    lines: list[tuple[Text, Text]] = field(default_factory=list)
    """Each with its caption."""
    chain: list[Step] = field(default_factory=list)
    inputs: list[Step] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    """The audit's, at this cell or any that it follows from."""

    def add(self, heading: Text, words: Text | str) -> None:
        if words:
            self.lines.append((heading, plain(words)))


def short(value: object) -> str:
    if not is_number(value):
        return spelled(value)
    text = f"{value:.{_DIGITS}g}"
    return f"{value:.15f}".rstrip("0")[: _DIGITS + 6] if "e-0" in text else text


def spelled_out(values: list[object]) -> str:
    """The values of a cell or a range, to stand for it in a formula."""
    words = list(map(short, values))
    if len(words) == 1:
        return f"({words[0]})" if words[0].startswith("-") else words[0]
    if len(words) > _MOST_SPELLED_OUT:
        words = [*words[:2], f"... ({len(words) - 3}) ...", words[-1]]
    return "{" + ", ".join(words) + "}"


def is_among(finding: Finding, cells: set[Spot]) -> bool:
    if finding.sheet is None or finding.cell is None or finding.kind in ("inserted", "deleted", "hidden"):
        return False
    left, top, right, bottom = (edge or 0 for edge in range_boundaries(finding.cell))
    if finding.places:
        return any((finding.sheet, place) in cells for place in finding.places)
    return any(
        sheet == finding.sheet and top <= r <= bottom and left <= c <= right for sheet, (r, c) in cells
    )
