"""The kinds of change since format 1 that can be undone."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Difference:
    template: str | None = None
    """None for a change that every template has, such as one to a standard sheet."""


@dataclass(frozen=True, kw_only=True)
class Reworded(Difference):
    """Words of one language, wherever they stand in a label. A `{placeholder}` stands for any words.

    Give enough of the label to tell it from others. What the user typed is never changed.
    """

    today: str
    released: str


@dataclass(frozen=True, kw_only=True)
class Rewritten(Difference):
    """A formula, or a worksheet function call, that is now written in an equivalent way.

    `today` may be a part of the formula.
    """

    quantity: str
    """Its name, in any scope. For the formula of a check, `check_value`."""
    today: str
    released: str


@dataclass(frozen=True, kw_only=True)
class Added(Difference):
    """A part that format 1 did not have. Give one of the fields."""

    quantity: str = ""
    """The name of a quantity or a result, in any scope. Its columns, lines and chart series go with it."""
    sheet: str = ""
    words: str = ""
    """English that is found in the label of a check, the title of a block, a unit, a note or a convention."""
