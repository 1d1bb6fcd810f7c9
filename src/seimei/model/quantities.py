"""What a template computes. docs/formula-language.md describes the formula language."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from itertools import product
from typing import Any, Literal, NamedTuple

import numpy as np

from seimei.model.axes import Axis, Point
from seimei.model.units import Unit
from seimei.text import Text

Index = tuple[int, ...]
At = Mapping[str, Point]
"""Where a cell is: its point on each of the quantity's axes, by symbol."""
Rule = str | Callable[[At], str | None]
"""A formula, or a choice of formula by position. None, or an empty formula, prints a dash."""
Digits = int | Callable[[At], int]


class DeclarationError(Exception):
    """A fault in a template, not in the user's input."""


class Round(NamedTuple):
    """How the paper's author rounded. It applies only under `--rounding printed`."""

    digits: Digits
    mode: Literal["ROUND", "ROUNDUP", "ROUNDDOWN"] = "ROUND"
    figure: float | None = None
    """For a constant such as ln 10: its rounded value, which the cell then holds in place of a formula."""


@dataclass(frozen=True, eq=False)
class Quantity:
    """A scalar, or an array over one or two axes, with a formula in terms of other quantities."""

    name: str
    label: Text
    formula: Rule = ""
    _: KW_ONLY
    over: Axis | tuple[Axis, ...] = ()
    first: str | None = None
    """The formula at the start of the first axis, where it differs."""
    last: str | None = None
    symbol: str | None = None
    """As printed under the label. By default, the name."""
    decimals: Digits | None = 5
    unit: Unit | Callable[[At], Unit] | None = None
    """Any quantity that a page shows needs one. It may be chosen by position along a single axis."""
    full_label: Text | None = None
    """For where it stands alone, if `label` leans on a table's title or headings."""
    usual_scale: int = 1
    """For a headline result: what a yearbook multiplies it by, such as 100,000 for a death rate."""
    printed: Round | None = None
    source: str = ""
    function: str | None = None
    """The worksheet function call that gives the same values in the add-in flavour."""
    each: Axis | None = None
    """The call is made once for each position on this axis, not once for the whole array."""
    scope: str = ""
    """`l` in scope `male` is `l_male`, and its formula finds `q_male` before `q`."""

    @cached_property
    def axes(self) -> tuple[Axis, ...]:
        return (self.over,) if isinstance(self.over, Axis) else self.over

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(map(len, self.axes))

    @cached_property
    def full_name(self) -> str:
        return scoped(self.name, self.scope)

    @property
    def shown_symbol(self) -> str:
        return self.name if self.symbol is None else self.symbol

    def indices(self) -> Iterator[Index]:
        return product(*map(range, self.shape))

    def at(self, index: Index) -> At:
        return {axis.symbol: axis.points[i] for axis, i in zip(self.axes, index, strict=True)}

    def place(self, index: Index) -> str:
        """Such as "age 85+, year 2020"; empty for a scalar."""
        keys = zip(self.axes, index, strict=True)
        return ", ".join(f"{axis.label.en.lower()} {axis.keys[i]}" for axis, i in keys)

    def rule(self, index: Index) -> str:
        """The formula of one cell; empty for a dash."""
        if self.last is not None and index[0] == len(self.axes[0]) - 1:
            return self.last
        if self.first is not None and index[0] == 0:
            return self.first
        return self.formula if isinstance(self.formula, str) else self.formula(self.at(index)) or ""

    def unit_at(self, index: Index) -> Unit | None:
        return self.unit(self.at(index)) if callable(self.unit) else self.unit

    def digits(self, digits: Digits, index: Index) -> int:
        return digits if isinstance(digits, int) else digits(self.at(index))


@dataclass(frozen=True, eq=False)
class Input(Quantity):
    """Typed numbers. They stand on the Input sheet as `input_NAME`; `NAME` is their guarded copy."""

    _: KW_ONLY
    least: float | None = 0
    most: float | None = None
    better: str = ""
    """For a fitted parameter: the full name of the quantity that is one step nearer the optimum."""


@dataclass(frozen=True, eq=False)
class Typed(Quantity):
    """The cells that hold an Input's numbers: on the Input sheet, or as built on the Record sheet."""

    _: KW_ONLY
    of: Input
    editable: bool


class Check(NamedTuple):
    """Passes while the absolute value of `formula` is at most `limit`. A warning never fails the verdict."""

    label: Text
    formula: str
    limit: float = 1e-9
    warning: bool = False


def scoped(name: str, scope: str) -> str:
    return f"{name}_{scope}" if scope else name


@dataclass(frozen=True, eq=False)
class FixedNumbers:
    """The formula of a `constant`."""

    values: np.ndarray[Any, Any]

    def __call__(self, at: At) -> str | None:
        value = float(self.values[tuple(point.number for point in at.values())])
        return repr(value).removesuffix(".0") if math.isfinite(value) else None


def constant(name: str, label: Text, values: Any, **options: Any) -> Quantity:
    """Fixed numbers, in cells of their own so that no formula buries them. NaN or infinity is a dash."""
    array = np.asarray(values, dtype=np.float64)

    options.setdefault("decimals", decimals_needed(array))
    return Quantity(name, label, FixedNumbers(array), **options)


def decimals_needed(values: Sequence[float] | np.ndarray[Any, Any], most: int = 10) -> int:
    """The fewest decimals that show all of these numbers in full."""
    known = np.asarray(values, dtype=np.float64) if isinstance(values, Sequence) else values
    if (np.rint(known) == known).all():
        return 0
    known = np.where(np.isfinite(known), known, 0)
    noise = 1e-13 * np.abs(known)
    return next((d for d in range(most) if (np.abs(np.round(known, d) - known) <= noise).all()), most)
