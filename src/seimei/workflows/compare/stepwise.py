"""Stepwise replacement (Andreev, Shkolnikov and Begun 2002).

The old inputs are replaced by the new a few cells at a time, and each replacement is credited with what it
does to the answer.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping

import numpy as np

from seimei.model.recipe import Inputs
from seimei.workflows.compare.cells import Cells, Group

_ROUNDS = (1, 8, 64)


def contributions(
    answer: Callable[[Inputs], float], start: Inputs, target: Inputs, cells: Mapping[Group, Cells]
) -> dict[Group, float]:
    """The mean of the way there and the way back, each from the youngest age up.

    A mixture of two years can be impossible, as when survivors would rise. That way is then taken from the
    oldest age down, or in shorter steps. Failing those too, all ages go at once, or nothing does.
    """
    groups, ages = list(cells), list(dict.fromkeys(group.age for group in cells))
    downwards = sorted(groups, key=lambda group: -ages.index(group.age))
    without_ages: dict[Group, Cells] = {}
    for group, own in cells.items():
        without_ages.setdefault(group._replace(age=None), []).extend(own)
    tries = [({g: cells[g] for g in order}, rounds) for rounds in _ROUNDS for order in (groups, downwards)]
    for plans in (tries, [(without_ages, rounds) for rounds in _ROUNDS]):
        there, back = (
            next(filter(None, (_walk(answer, *ends, *plan) for plan in plans)), None)
            for ends in ((start, target), (target, start))
        )
        if there and back:
            return {group: (there[group] - back[group]) / 2 for group in plans[0][0]}
    return {}


def _walk(
    answer: Callable[[Inputs], float],
    start: Inputs,
    target: Inputs,
    groups: Mapping[Group, Cells],
    rounds: int,
) -> dict[Group, float] | None:
    inputs = {name: np.array(values) for name, values in start.items()}
    changes, last = dict.fromkeys(groups, 0.0), answer(inputs)
    for done in np.arange(1, rounds + 1) / rounds:
        for group, cells in groups.items():
            for name, at in cells:
                inputs[name].flat[at] = (1 - done) * start[name].flat[at] + done * target[name].flat[at]
            now = answer(inputs) if cells else last
            if not math.isfinite(now - last):
                return None
            changes[group], last = changes[group] + now - last, now
    return changes
