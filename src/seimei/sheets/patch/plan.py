"""What a patch must be told about where things go, and what it reports."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

from seimei.sheets.grid import Area, Place
from seimei.text import Text

ROWS, COLUMNS = 0, 1
Spot = tuple[str, Place]


class Move(Protocol):
    """Takes the sheets and cells of one file to their places in another."""

    def title(self, sheet: str) -> str | None:
        """None if the sheet is gone."""

    def affects(self, sheet: str) -> bool:
        """False if the sheet keeps its title, and all its cells their places."""

    def area(self, area: Area) -> Area | None:
        """The range that holds the same figures. None if there is no such range."""

    def line(self, sheet: str, axis: int, line: int) -> int | None:
        """Where a row or a column goes. None if it is gone."""

    def nearest_line(self, sheet: str, axis: int, line: int) -> int:
        """As `line`, but one that is gone gives way to the next."""

    def place(self, sheet: str, place: Place) -> Place | None:
        """Where a cell goes on its own sheet. None if it has no place there."""


class Model(NamedTuple):
    """The cell of the saved file from which a new cell takes its format."""

    place: Place
    is_same: bool
    """False if it is only a neighbour, as last year's figure is to this year's."""


class Origins(Protocol):
    """Where the cells of our sheets come from. A sheet goes by its title in the saved file."""

    def is_ours(self, sheet: str, place: Place) -> bool:
        """Whether a cell of the saved file is one that we built."""

    def model(self, sheet: str, place: Place) -> Model | None:
        """`place` is that in the copy."""

    def model_line(self, sheet: str, axis: int, line: int) -> int | None:
        """The saved row or column that a line of the copy is, or else is next to."""


@dataclass(frozen=True, kw_only=True)
class Plan:
    built_to_saved: Move
    fresh_to_copy: Move
    saved_to_copy: Move
    origins: Origins
    owners_sheets: frozenset[str]
    """Sheets that we build, but that are the owner's from then on."""
    retyped: Mapping[Spot, str | None]
    """Our cells in the saved file that keep the owner's words: new words, or None for no change."""
    keeps_macros: bool


@dataclass
class Remarks:
    """Places, under the words that apply to them."""

    lost: dict[Text, list[str]] = field(default_factory=dict)
    """What could not be kept."""
    changed: dict[Text, list[str]] = field(default_factory=dict)
    """What was kept, but not quite as it was."""

    def lose(self, words: Text, where: str) -> None:
        self.lost.setdefault(words, []).append(where)

    def note(self, words: Text, where: str) -> None:
        self.changed.setdefault(words, []).append(where)
