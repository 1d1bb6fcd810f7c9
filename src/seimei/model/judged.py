"""A template's statement that some of its quantities are of a kind whose rules they must keep."""

from __future__ import annotations

from typing import NamedTuple

from seimei.plausibility.rules import Kind
from seimei.text import Text


class Judged(NamedTuple):
    kind: Kind
    names: tuple[str, ...]
    """The quantity for each input of the kind, as a formula in `scope` would name it."""
    scope: str
    whom: Text
    """Whose figures they are, where a workbook has several tables."""
