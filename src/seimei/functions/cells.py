"""Single arguments and the shapes of ranges, as hosts hand them over."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from typing import Any, TypeVar

from seimei.engine.arrays import choice
from seimei.errors import InputError
from seimei.functions.call_record import Recorded, record_argument
from seimei.labels.numbers import parse_number
from seimei.labels.spelling import is_blank, normal
from seimei.text import tr

Rows = list[list[Any]]
Answer = float | str | Rows
Default = TypeVar("Default")


def as_rows(value: Any) -> Rows:
    """Any argument as a list of rows. A flat list is a column."""
    if hasattr(value, "to_numpy"):
        value = value.to_numpy()
    if hasattr(value, "tolist"):
        value = value.tolist()
    if not isinstance(value, list | tuple | range):
        return [[value]]
    return [list(row) if isinstance(row, list | tuple) else [row] for row in value] or [[None]]


def is_single(value: Any) -> bool:
    if isinstance(value, list | tuple) and len(value) > 1:
        return False
    rows = as_rows(value)
    return len(rows) == 1 and len(rows[0]) <= 1


def is_empty(value: Any) -> bool:
    """Whether an argument was left out, or is one blank cell."""
    return value is None or (is_single(value) and all(map(is_blank, as_rows(value)[0])))


def single(value: Any, argument: str) -> Any:
    if not is_single(value):
        raise InputError(tr("expected one cell, not a range."), argument)
    return as_rows(value)[0][0]


def number(value: Any, argument: str) -> float:
    cell = single(value, argument)
    try:
        parsed = parse_number(cell)
    except InputError as error:
        raise error.at(None, argument) from None
    record_argument(argument, Recorded(parsed))
    return parsed


def number_or(value: Any, argument: str, default: Default) -> float | Default:
    return default if value is None else number(value, argument)


def word(value: Any, argument: str, words: Collection[str]) -> str:
    """One of `words`. The first is the default."""
    if value is None:
        return next(iter(words))
    return choice(normal(str(single(value, argument))), argument, words)


def column(values: Iterable[Any]) -> Rows:
    return [[value] for value in values]
