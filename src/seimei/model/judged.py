"""What a template says must be true of its figures. Refusals, warnings and lines of Checks follow from it."""

from __future__ import annotations

from typing import NamedTuple

from seimei.model.axes import Axis
from seimei.plausibility.rules import Kind
from seimei.text import Text


class Judged(NamedTuple):
    """Some quantities are of a kind, and so must keep its rules."""

    kind: Kind
    names: tuple[str, ...]
    """The quantity for each input of the kind, as a formula in `scope` would name it."""
    scope: str
    whom: Text
    """Whose figures they are, where a workbook has several tables."""


class Required(NamedTuple):
    """A condition without which the method has no answer, though the formulas may still give a number."""

    condition: str
    label: Text
    over: tuple[Axis, ...]
    """It must hold at each position on these axes."""
    scope: str
    whom: Text
