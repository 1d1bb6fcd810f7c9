"""The choices that a user makes with `--set`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from seimei.errors import Option
from seimei.text import Text


class Setting(NamedTuple):
    """Its value is one of `words`, or a number, or else any text."""

    name: str
    help: Text
    words: Sequence[str] = ()
    number: bool = False

    @property
    def flag(self) -> str:
        """How an error names it, as in `--set last_age`."""
        return f"--set {self.name}"

    def option(self, value: object) -> Option:
        """How a remedy suggests it."""
        shown = f"{value:g}" if isinstance(value, float) else value
        return Option("--set", self.name, shown, self.words)
