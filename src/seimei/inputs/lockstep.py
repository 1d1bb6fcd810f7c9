"""Runs a template's `take` once for many groups, though it is written for one.

Each column of numbers is a `Varying`: it looks like one group's array, and computes for all of them. Where
the code needs one plain answer, as in `if values.any():`, it gets the first group's. The groups that would
have answered otherwise are set aside, for a run of their own. So those that stay to the end have made
every decision alike, and no decision has to be written a second time.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partialmethod
from typing import Any, cast

import numpy as np
from numpy.lib.array_utils import normalize_axis_tuple
from numpy.lib.mixins import NDArrayOperatorsMixin
from numpy.typing import ArrayLike, NDArray

from seimei.engine.arrays import Floats
from seimei.errors import InputError
from seimei.readers.coded_labels import Labels
from seimei.text import Text

NUMBER_MARK = re.compile("⟪\\d+⟫")
"""Stands in a text for a number that differs from group to group."""
NOT_FOR_THIS_GROUP = "⟪not for this group⟫"
"""What the mark of `only_if` stands for in a group that does not have the text."""
_REDUCTIONS = (np.all, np.any, np.max, np.min, np.nansum, np.sum)
_CELL_BY_CELL = (np.clip, np.isclose, np.nan_to_num, np.round, np.where)


class SomeGroupRefusedError(Exception):
    """The engine refused one of the groups, which need not be the first."""


class Lockstep:
    """One run for several groups, which are known by their positions. The first of them leads."""

    def __init__(self, count: int) -> None:
        self.count = count
        self.in_step = np.arange(count)
        """The groups that have decided everything as the first has."""
        self.set_aside: list[NDArray[np.intp]] = []
        """The others, sorted by where they parted and by what they decided there."""
        self.words: dict[str, Labels] = {}
        """For each mark that was put into a text, what it stands for in each group."""

    def varying(self, stacked: NDArray[Any]) -> Floats:
        """An array whose last axis runs over the groups, in the guise of one group's."""
        ends_agree = (stacked[..., -1] == stacked[..., 0]).all()
        if self.count == 1 or (ends_agree and (stacked == stacked[..., :1]).all()):
            return np.array(stacked[..., 0])
        return cast(Floats, Varying(stacked, self))

    def agreed(self, stacked: NDArray[Any]) -> NDArray[Any]:
        """The first group's values. Every group that has others is set aside."""
        cells = stacked.reshape(-1, self.count)
        differs = cells != cells[:, :1]
        if cells.dtype.kind == "f":
            differs &= ~(np.isnan(cells) & np.isnan(cells[:, :1]))
        parting = differs.any(axis=0)[self.in_step]
        if parting.any():
            alike, leaving = defaultdict(list), self.in_step[parting]
            for group, own in zip(leaving.tolist(), cells.T[leaving], strict=True):
                alike[own.tobytes()].append(group)
            self.set_aside += map(np.array, alike.values())
            self.in_step = self.in_step[~parting]
        return np.array(stacked[..., 0])

    def each(self, values: Floats) -> Floats:
        """The values of the groups that are in step, along a leading axis, as the engine takes them."""
        if isinstance(values, Varying):
            # The groups stay side by side in memory, where sums over ages or years are quickest.
            is_whole = len(self.in_step) == self.count
            return np.moveaxis(values.stacked if is_whole else values.stacked.take(self.in_step, -1), -1, 0)
        return np.broadcast_to(values, (len(self.in_step), *np.shape(values)))


class Varying(NDArrayOperatorsMixin):
    """`stacked` has one more axis than this seems to have: its last, which runs over the groups.

    Whatever is not provided for here works on the first group's values, and sets aside all that differ.
    """

    def __init__(self, stacked: NDArray[Any], run: Lockstep) -> None:
        self.stacked, self.run = stacked, run
        self.shape, self.ndim, self.dtype = stacked.shape[:-1], stacked.ndim - 1, stacked.dtype
        self.size = stacked.size // run.count
        self._agreed: NDArray[Any] | None = None
        self._marks: dict[str, str] = {}

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        if self._agreed is None:
            self._agreed = self.run.agreed(self.stacked)
        return np.array(self._agreed, dtype)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        return getattr(self.__array__(), name)

    def __bool__(self) -> bool:
        return bool(self.astype(bool).__array__())

    def __int__(self) -> int:
        return int(self.__array__())

    def __float__(self) -> float:
        return float(self.__array__())

    def __index__(self) -> int:
        return self.__array__().__index__()

    def __format__(self, spec: str) -> str:
        if spec not in self._marks:
            self._marks[spec] = f"⟪{len(self.run.words)}⟫"
            distinct, which = np.unique(self.stacked.reshape(self.run.count), return_inverse=True)
            self.run.words[self._marks[spec]] = Labels(
                which, [format(one, spec) for one in distinct.tolist()]
            )
        return self._marks[spec]

    def __repr__(self) -> str:
        return repr(self.__array__()[()])

    def __str__(self) -> str:
        return str(self.__array__()[()])

    def __len__(self) -> int:
        return len(self.stacked[..., 0])

    def __iter__(self) -> Iterator[Varying]:
        return (self[i] for i in range(len(self)))

    def __getitem__(self, index: Any) -> Varying:
        parts = _plain(index if isinstance(index, tuple) else (index,))
        self.stacked[..., 0][parts]  # An index must not reach the axis of the groups.
        return Varying(self.stacked[(*parts, slice(None))], self.run)

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        if any(isinstance(target, Varying) for target in options.get("out", ())):
            raise TypeError("the values of many groups cannot be changed in place")
        if method == "__call__" and not options and ufunc.signature is None and ufunc.nout == 1:
            # Groups that were set aside may have figures that the code has since ruled out.
            with np.errstate(all="ignore"):
                return Varying(ufunc(*map(_with_group_axis, inputs)), self.run)
        if method == "reduceat" and inputs[0] is self and options.keys() == {"axis"}:
            [axis] = self._axes(options["axis"])
            return Varying(ufunc.reduceat(self.stacked, _plain(inputs[1]), axis), self.run)
        return getattr(ufunc, method)(*_plain(inputs), **_plain(options))

    def __array_function__(
        self, function: Callable[..., Any], types: Any, arguments: Sequence[Any], options: Mapping[str, Any]
    ) -> Any:
        first, *rest = arguments
        if function in _REDUCTIONS and not rest and options.keys() <= {"axis"}:
            return self._reduced(function, **options)
        if function in _CELL_BY_CELL and not options and (rest or function is not np.where):
            rest = [one if isinstance(one, int | float) else _with_group_axis(one) for one in rest]
            return Varying(function(_with_group_axis(first), *rest), self.run)
        if function is np.concatenate and not rest and not options:
            return Varying(np.concatenate([self._for_all(part) for part in first]), self.run)
        if function is np.stack and not rest and not options:
            return Varying(np.stack([self._for_all(part) for part in first]), self.run)
        if function is np.append and self.ndim <= 1 and len(rest) == 1 and not options:
            parts = [self._for_all(part).reshape(-1, self.run.count) for part in arguments]
            return Varying(np.concatenate(parts), self.run)
        if function in (np.cumprod, np.cumsum) and self.ndim == 1 and not rest and not options:
            return Varying(function(self.stacked, axis=0), self.run)
        if function is np.argmax and not rest and not options:
            return Varying(self.reshape(-1).stacked.argmax(axis=0), self.run)
        if function is np.flatnonzero:
            return np.flatnonzero(self.astype(bool).__array__())
        return function(*_plain(arguments), **_plain(options))

    def _for_all(self, values: ArrayLike) -> NDArray[Any]:
        stacked = _with_group_axis(values)
        return np.broadcast_to(stacked, (*stacked.shape[:-1], self.run.count))

    def _axes(self, axis: int | None) -> tuple[int, ...]:
        return tuple(range(self.ndim)) if axis is None else normalize_axis_tuple(axis, self.ndim)

    def _reduced(self, function: Callable[..., Any], axis: int | None = None) -> Varying:
        return Varying(function(self.stacked, axis=self._axes(axis)), self.run)

    all = partialmethod(_reduced, np.all)
    any = partialmethod(_reduced, np.any)
    max = partialmethod(_reduced, np.max)
    min = partialmethod(_reduced, np.min)
    sum = partialmethod(_reduced, np.sum)

    def astype(self, dtype: Any) -> Varying:
        return Varying(self.stacked.astype(dtype, copy=False), self.run)

    def reshape(self, *shape: int) -> Varying:
        own = self.stacked[..., 0].reshape(*shape).shape
        return Varying(self.stacked.reshape(*own, self.run.count), self.run)

    def take(self, positions: ArrayLike, axis: int) -> Varying:
        return Varying(self.stacked.take(_plain(positions), self._axes(axis)[0]), self.run)

    @property
    def T(self) -> Varying:
        return Varying(self.stacked.transpose(*reversed(range(self.ndim)), -1), self.run)


Condition = bool | np.bool_ | Varying
"""True or false, and in a batch perhaps one for some groups and the other for the rest."""


def _with_group_axis(values: Any) -> NDArray[Any]:
    return values.stacked if isinstance(values, Varying) else np.asarray(values)[..., None]


def _plain(given: Any) -> Any:
    """With the first group's values for each `Varying` in it."""
    if isinstance(given, Varying):
        return given.__array__()[()]
    if isinstance(given, Mapping):
        return {name: _plain(value) for name, value in given.items()}
    return type(given)(map(_plain, given)) if type(given) in (list, tuple) else given


def as_array(values: ArrayLike) -> Floats:
    """As `np.asarray`, which would make the groups of a batch part ways."""
    return cast(Floats, values) if isinstance(values, Varying) else np.asarray(values, dtype=np.float64)


def in_any_group(condition: Condition) -> bool:
    """As `bool`, which would make the groups of a batch part ways."""
    if isinstance(condition, Varying):
        return bool(condition.stacked[condition.run.in_step].any())
    return bool(condition)


def negated(condition: Condition) -> Condition:
    """As `not`, which would make the groups of a batch part ways."""
    return cast(Condition, np.logical_not(condition))


def only_if(condition: Condition, text: Text) -> Text | None:
    """The text, if the condition holds. In a batch it is marked, so that each group can have it or not."""
    if not isinstance(condition, Varying):
        return text if condition else None
    words = condition.run.words
    mark = f"⟪{len(words)}⟫"
    words[mark] = Labels((condition.stacked != 0).astype(np.intp), [NOT_FOR_THIS_GROUP, ""])
    return Text(mark + text.ja, mark + text.en)


def looked_up(values: Floats, positions: NDArray[Any]) -> Floats:
    """As `values[positions]`, where the positions may differ from group to group."""
    if isinstance(positions, Varying):
        return cast(Floats, Varying(values[positions.stacked], positions.run))
    return np.asarray(values[positions])


def from_engine(compute: Callable[[Mapping[str, Floats]], ArrayLike], inputs: Mapping[str, Floats]) -> Floats:
    """`compute(inputs)`, for a `take` that asks the engine. In a batch the inputs get a leading axis."""
    every: Iterable[object] = inputs.values()
    run = next((values.run for values in every if isinstance(values, Varying)), None)
    if run is None:
        return np.asarray(compute(inputs))
    try:
        found = np.asarray(compute({name: run.each(values) for name, values in inputs.items()}))
    except InputError:
        raise SomeGroupRefusedError from None
    # Groups that were set aside get the first one's answer, which is never used.
    stacked = np.repeat(found[:1], run.count, axis=0)
    stacked[run.in_step] = found
    return cast(Floats, Varying(np.moveaxis(stacked, 0, -1), run))
