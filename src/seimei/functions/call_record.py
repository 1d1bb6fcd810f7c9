"""The numbers that one call has read, kept so that they can be judged without being read twice."""

from __future__ import annotations

from collections.abc import Sequence
from contextvars import ContextVar
from typing import TYPE_CHECKING, NamedTuple

from seimei.engine.arrays import Floats

if TYPE_CHECKING:
    from seimei.functions.ranges import AgeRange


class Recorded(NamedTuple):
    """One argument, or one column of the answer."""

    values: Floats | float
    axis: AgeRange | None = None
    heading: str = ""
    """What the user typed above it."""
    heads: Sequence[str] = ()
    """The heads of a block's columns, which are the first axis of `values`."""


class CallRecord:
    """While it is entered, whatever reads an argument or shapes an answer adds it here."""

    def __init__(self) -> None:
        self.arguments: dict[str, Recorded] = {}
        self.answers: dict[str, Recorded] = {}

    def __enter__(self) -> CallRecord:
        self._token = _CURRENT.set(self)
        return self

    def __exit__(self, *exception: object) -> None:
        _CURRENT.reset(self._token)


_CURRENT: ContextVar[CallRecord | None] = ContextVar("call_record", default=None)


def record_argument(name: str, recorded: Recorded) -> None:
    if record := _CURRENT.get():
        record.arguments[name] = recorded


def record_answer(header: str, recorded: Recorded) -> None:
    if record := _CURRENT.get():
        record.answers[header] = recorded
