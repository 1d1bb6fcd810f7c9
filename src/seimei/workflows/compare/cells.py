"""The input cells that differ, grouped by age and by what they are about."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from seimei.labels.ages import age_label
from seimei.model.axes import Key
from seimei.model.quantities import Quantity
from seimei.model.recipe import Inputs
from seimei.templates.shared.life_table.inputs import FORMS
from seimei.text import Text, tr
from seimei.workflows.loaded_workbook import LoadedWorkbook

Cells = list[tuple[str, int]]
"""Inputs by name, each with a position in its flattened array."""
_MORTALITY = tr("Mortality")
_OF_MORTALITY = {*(column for form in FORMS.values() for column in form), "person_years", "nax", "ex"}


class Group(NamedTuple):
    age: Key | None
    """An age or a duration; None for a figure that belongs to none."""
    is_setting: bool
    kind: Text


def kind_of(book: LoadedWorkbook, name: str) -> Text:
    column, kinds = book.recipe.inputs[name].column, book.built.layout.kinds
    usual = _MORTALITY if column in _OF_MORTALITY else book.built.layout.quantities[name].label
    return kinds.get(name) or kinds.get(column) or usual


def cells_by_group(book: LoadedWorkbook, target: Inputs) -> dict[Group, Cells]:
    """Youngest first. Where inputs are grouped differently, the ages are those that all of them allow.

    An input that differs anywhere has a group at each of its ages, if only an empty one.
    """
    differs = {
        name: ((values != book.inputs[name]) & ~np.isnan(values)).ravel() for name, values in target.items()
    }
    spans = {
        (name, at): _span(book.built.layout.quantities[name], at)
        for name, flags in differs.items()
        if flags.any()
        for at in range(len(flags))
    }
    merged: list[list[float]] = []
    holder = {}
    for span in sorted({span for span in spans.values() if span}):
        if not merged or span[0] >= merged[-1][1]:
            merged.append(list(span))
        merged[-1][1] = max(merged[-1][1], span[1])
        holder[span] = merged[-1]
    groups: dict[Group, Cells] = {}
    for (name, at), own in sorted(
        spans.items(), key=lambda item: holder[item[1]][0] if item[1] else math.inf
    ):
        age = age_label(holder[own][0], holder[own][1] - holder[own][0]) if own else None
        group = Group(age, not book.recipe.inputs[name].column, kind_of(book, name))
        groups.setdefault(group, []).extend([(name, at)] if differs[name][at] else [])
    return groups


def _span(given: Quantity, at: int) -> tuple[float, float] | None:
    for axis, number in zip(given.axes, np.unravel_index(at, given.shape), strict=True):
        if axis.widths is not None:
            point = axis.points[number]
            return point.lower, point.lower + point.width
    return None
