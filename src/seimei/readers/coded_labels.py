"""A column of labels held as integer codes, which are far quicker to group than text."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from seimei.readers.grid import Flags, Ints, factorised


class Labels(NamedTuple):
    """A column of labels: `names[codes[i]]` is that of row i."""

    codes: Ints
    names: list[int | str]

    def mapped(self, change: Callable[[str], int | str]) -> Labels:
        changed = [change(str(name)) for name in self.names]
        position = {name: i for i, name in enumerate(dict.fromkeys(changed))}
        if len(position) == len(changed):
            return Labels(self.codes, changed)
        return Labels(np.array([position[name] for name in changed], dtype=np.intp)[self.codes], [*position])

    def where(self, test: Callable[[str], object]) -> Flags:
        passes = np.array([bool(test(str(name))) for name in self.names], dtype=bool)
        return passes[self.codes] if passes.any() else np.zeros(len(self.codes), dtype=bool)

    def taken(self, rows: Ints | Flags) -> Labels:
        return Labels(self.codes[rows], self.names)

    def objects(self) -> NDArray[Any]:
        """Each row's label, as Python's own text or number."""
        return np.array(self.names, dtype=object).take(self.codes)

    def distinct(self) -> list[int | str]:
        """The labels that some row has, in the order of the rows."""
        return list(dict.fromkeys(self.names[code] for code in factorised(self.codes)[1].tolist()))

    def filled_down(self, blank: Flags) -> Labels:
        return self.taken(np.maximum.accumulate(np.where(blank, 0, np.arange(len(blank)))))
