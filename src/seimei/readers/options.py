"""Which files to read, and with which options."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from seimei.files import NamedBytes


@dataclass(frozen=True)
class Reading:
    """Which files to read, and how."""

    files: Sequence[NamedBytes] = ()
    inputs: Mapping[str, NamedBytes] = field(default_factory=dict)
    """Files that supply one named column and no other."""
    where: Mapping[str, str] = field(default_factory=dict)
    columns: Mapping[str, str] = field(default_factory=dict)
    sheet: str | None = None

    @property
    def all_files(self) -> list[NamedBytes]:
        return [*self.files, *self.inputs.values()]

    @property
    def options(self) -> dict[str, str]:
        """As the Record sheet keeps them."""
        kept = {f"where.{key}": value for key, value in self.where.items()}
        kept |= {f"column.{name}": heading for name, heading in self.columns.items()}
        return kept | ({"sheet": self.sheet} if self.sheet else {})
