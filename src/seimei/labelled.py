"""Lets the public Python functions take age labels and pandas objects, which the engine does not know.

They also refuse the impossible figures that the worksheet functions refuse.
"""

from __future__ import annotations

import functools
import inspect
import sys
from collections.abc import Callable
from typing import Any

import numpy as np

from seimei.errors import InputError
from seimei.labels.ages import AgeGroups, age_groups
from seimei.plausibility.ages import Ages
from seimei.plausibility.arguments import Use, refusing_uses
from seimei.plausibility.judging import findings
from seimei.plausibility.rules import Severity
from seimei.text import Text, tr

_AXES = ("ages", "durations")


def taking_labels(method: Callable[..., Any]) -> Callable[..., Any]:
    """Wrap an engine function. Its ages may be labels.

    A DataFrame has the engine's last axis down its rows: ages, or years where there are no ages.
    """
    names = list(inspect.signature(method).parameters)
    axis = next((name for name in _AXES if name in names), None)
    uses = refusing_uses(method.__name__, names)

    @functools.wraps(method)
    def call(*args: Any, **keywords: Any) -> Any:
        given = dict(zip(names, args, strict=False))
        if len(args) > len(given) or given.keys() & keywords.keys():
            return method(*args, **keywords)  # Python words this TypeError best.
        given |= keywords
        _unwrap_pandas(given, axis)
        groups = None
        if axis in given and np.asarray(given[axis]).dtype.kind not in "iuf":
            groups = age_groups(list(given[axis]), axis)
            given[axis] = groups.lower
            if "last_width" in names and given.get("last_width") is None:
                given["last_width"] = groups.last_width
        try:
            result = method(**given)
            for use in uses:
                _refuse_impossible(use, Ages(given[axis or ""], given.get("last_width")), given)
        except InputError as error:
            raise _with_age(error, groups, given) from None
        return result

    return call


def _refuse_impossible(use: Use, ages: Ages, given: dict[str, Any]) -> None:
    """The engine has accepted the arguments, so they are numbers whose shapes fit together."""
    if inputs := use.inputs(given, len(ages)):
        for finding in findings(use.kind, ages, inputs, [Severity.REFUSAL]):
            error = finding.as_error(use.arguments[0])
            # A span of ages would hide which table of a batch is meant.
            raise error.at(None) if finding.table else error


def _unwrap_pandas(given: dict[str, Any], axis: str | None) -> None:
    """Replace pandas objects by arrays. They are matched by position, so labels in two orders are refused."""
    pandas = sys.modules.get("pandas")
    if pandas is None:
        return
    tables = {name: v for name, v in given.items() if isinstance(v, pandas.Series | pandas.DataFrame)}
    rows = {name: list(table.index) for name, table in tables.items()}
    columns = {name: list(table.columns) for name, table in tables.items() if table.ndim == 2}
    years = {"years": list(given["years"])} if np.ndim(given.get("years", 0)) == 1 else {}
    ages = {axis: list(given[axis])} if axis and np.ndim(given.get(axis, 0)) == 1 else {}
    # An axis that is itself a Series is matched by its index, which need have nothing to do with its values.
    named = {name: labels for name, labels in (ages or years).items() if name not in tables}
    _refuse_two_orders(named, rows, tr("its rows are in another order than those of {other}. Sort both."))
    _refuse_two_orders(
        years if ages else {},
        columns,
        tr("its columns are in another order than those of {other}. Sort both."),
    )
    for name in columns:
        if ages and rows[name] == years.get("years") != next(iter(ages.values())):
            raise InputError(tr("it has years down its rows. Transpose it, so that the ages run down."), name)
    for name, table in tables.items():
        given[name] = table.to_numpy(na_value=np.nan).T if table.isna().any(axis=None) else table.to_numpy().T


def _refuse_two_orders(axes: dict[str, list[Any]], tables: dict[str, list[Any]], cause: Text) -> None:
    seen = list(axes.items())
    for name, labels in tables.items():
        for other, known in seen:
            if labels != known and set(labels) == set(known):
                raise InputError(cause.format(other=other), name)
        seen.append((name, labels))


def _with_age(error: InputError, groups: AgeGroups | None, given: dict[str, Any]) -> InputError:
    if groups is None or not error.position:
        return error
    shape = np.shape(given.get(error.argument or "", ()))
    if len(error.position) != len(shape) or shape[-1] != len(groups):
        return error
    position = ", ".join(map(str, error.position))
    age = groups.labels[error.position[-1]]
    return error.at(tr("age {age} (position {position})", age=age, position=position))
