"""What a template's `take` fills in: axes, facts, input values, and a note of every adjustment."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from seimei.engine.arrays import Floats
from seimei.errors import InputError
from seimei.inputs.labelled_array import LabelledArray
from seimei.inputs.source_tables import SourceTables
from seimei.model.axes import Key
from seimei.model.recipe import Source
from seimei.text import Text


@dataclass
class RecipeBuilder:
    files: SourceTables
    settings: Mapping[str, str]
    printed: bool = False
    facts: dict[str, str] = field(default_factory=dict)
    axes: dict[str, tuple[Key, ...]] = field(default_factory=dict)
    sources: dict[str, Source] = field(default_factory=dict)
    values: dict[str, Floats] = field(default_factory=dict)
    series: dict[str, LabelledArray] = field(default_factory=dict)
    notes: list[Text] = field(default_factory=list)

    def note(self, text: Text) -> None:
        """An adjustment to the data, which About will state."""
        if text not in self.notes:
            self.notes.append(text)

    def axis(self, name: str, keys: Sequence[Key]) -> str:
        """Fix an axis. Everything that runs over it must have these very keys."""
        known = self.axes.setdefault(name, tuple(keys))
        if known != tuple(keys):
            odd = next((key for key in (*known, *keys) if key not in known or key not in keys), known[0])
            raise InputError(
                f"the inputs do not share one set of {name.partition('_')[0]}s: they differ at {odd}."
            )
        return name

    def axis_like(self, name: str, keys: Sequence[Key]) -> str:
        """An axis of the same kind that already has these keys, or else a new one with this name."""
        kind = name.partition("_")[0]
        same = (
            known
            for known, held in self.axes.items()
            if known.partition("_")[0] == kind and held == tuple(keys)
        )
        return next(same, None) or self.axis(name, keys)

    def add(self, name: str, series: LabelledArray, axes: Sequence[str] | None = None) -> None:
        """Make a series an input. Unless `axes` names its axes, they are named after its keys."""
        names = tuple(
            self.axis(axis, keys) for axis, keys in zip(axes or series.over, series.keys, strict=True)
        )
        self.sources[name] = Source(series.column, series.over, names, dict(series.where))
        self.values[name], self.series[name] = series.values, series

    def add_value(self, name: str, value: float | Floats, source: Source) -> None:
        """An input that the template picked out of the files, such as e at the last age."""
        self.sources[name], self.values[name] = source, np.asarray(value, dtype=np.float64)

    def add_setting(self, name: str, default: float | None = None, why: str = "") -> None:
        """A setting that holds a number becomes a cell on the Input sheet. With no default it is required."""
        if name not in self.settings and default is None and not self.files.blank:
            raise InputError(f"{why} Give it with --set {name}=NUMBER.".strip(), name)
        self.add_value(name, float(self.settings.get(name, np.nan if default is None else default)), Source())

    def number(self, name: str) -> float | None:
        return float(self.settings[name]) if name in self.settings else None
