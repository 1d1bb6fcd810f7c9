"""Whom or when a set of quantities is for, where one workbook has several: sexes, years, scenarios."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from seimei.model.axes import Key
from seimei.model.quantities import scoped
from seimei.text import COLON, Text, joined, plain

Where = Mapping[str, Key]
"""Keys that a file's rows must have, such as a sex and a year."""
Prefer = Mapping[str, Sequence[Key]]
"""Keys that a file may lack. For one that it has: the values that will do, best first."""


@dataclass(frozen=True)
class Scope:
    """In the scope `male`, the quantity `l` is named `l_male`, and its formula finds `q_male` before `q`."""

    suffix: str = ""
    """What the names of its quantities end in. Empty for a workbook's only population."""
    label: Text = field(default=plain(""), compare=False)
    """Such as "Males, 1990"."""
    where: Where = field(default_factory=dict, compare=False)
    """Picks its rows from the files, as does `prefer`."""
    prefer: Prefer = field(default_factory=dict, compare=False)

    def name(self, quantity: str) -> str:
        """The full name of one of its quantities, inputs, axes or sheets."""
        return scoped(quantity, self.suffix)

    def labelled(self, label: Text) -> Text:
        """Such as "Survivors: Males"."""
        return joined(label, self.label, between=COLON)


WHOLE = Scope()
"""The scope of a workbook that has one population."""
