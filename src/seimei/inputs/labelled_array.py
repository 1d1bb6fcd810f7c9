"""One tidy column as an array over its axes."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from seimei.engine.arrays import Floats
from seimei.engine.intervals import OPEN
from seimei.errors import InputError
from seimei.labels.ages import AgeGroups
from seimei.model.axes import Key
from seimei.model.quantities import Index
from seimei.text import Text, plain, tr

INTERVAL_KEYS = ("age", "duration")


@dataclass(frozen=True, eq=False)
class LabelledArray:
    """`values` has one axis for each of `over`, with ages or durations first. A missing value is NaN."""

    column: str
    where: Mapping[str, Key]
    over: tuple[str, ...]
    keys: tuple[tuple[Key, ...], ...]
    values: Floats
    origin: Callable[[Index], Text | str]
    """The file and cell of a value; empty where there is none."""
    intervals: AgeGroups | None = None
    unknown: Floats | None = None
    """The values at unknown age, over the remaining axes."""

    @property
    def groups(self) -> AgeGroups:
        assert self.intervals is not None, f"{self.column} does not run over ages"
        return self.intervals

    def place(self, index: Index) -> Text:
        """Such as "age 85+ (deaths.csv, row 19, column C)"."""
        named = [f"{name} {keys[i]}" for name, keys, i in zip(self.over, self.keys, index, strict=False)]
        origin = self.origin(index) if len(index) == len(self.over) else ""
        keys = ", ".join([*map(str, self.where.values()), *named])
        return tr("{keys} ({origin})", keys=keys, origin=origin) if origin else plain(keys)

    def fault(self, index: Index, cause: Text) -> InputError:
        return InputError(cause, self.column, index, self.place(index))

    def part(self, start: int, stop: int) -> LabelledArray:
        """The ages from position `start` to before `stop`."""
        bounds = self.groups.bounds
        width = self.groups.last_width if stop >= len(bounds) else bounds[stop] - bounds[stop - 1]
        if width is None and stop - start == 1 and start:
            width = bounds[start] - bounds[start - 1]
        part = replace(
            self, values=self.values[start:stop], origin=lambda i: self.origin((i[0] + start, *i[1:]))
        )
        return part._grouped(AgeGroups(bounds[start:stop], width))

    def opened(self) -> LabelledArray:
        """With the last group open, whatever its label said."""
        return self._grouped(AgeGroups(self.groups.bounds, OPEN))

    def settled(self, open_last: bool) -> LabelledArray:
        """With a bare last age made open, or as wide as the one before."""
        bounds = self.groups.bounds
        if self.groups.last_width is not None:
            return self
        width = bounds[-1] - bounds[-2] if len(bounds) > 1 else 1
        return self._grouped(AgeGroups(bounds, OPEN if open_last else width))

    def _grouped(self, groups: AgeGroups) -> LabelledArray:
        return replace(self, intervals=groups, keys=(groups.labels, *self.keys[1:]))
