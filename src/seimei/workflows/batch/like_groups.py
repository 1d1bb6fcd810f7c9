"""Sorts the groups into sets whose rows have the same keys, and gathers each set's inputs in one go.

Within a set, a label that only names its group, such as an area, is replaced by a mark. So one recipe
serves the whole set, and each group's own words are put into the notes afterwards.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from seimei.engine.arrays import Flags, Floats
from seimei.errors import InputError
from seimei.inputs.lockstep import NUMBER_MARK, Lockstep, SomeGroupRefusedError
from seimei.inputs.rows import Rows
from seimei.model.axes import Key
from seimei.model.recipe import Recipe
from seimei.readers.coded_labels import Labels
from seimei.readers.grid import Ints, positions_by_code
from seimei.readers.long_table import combined
from seimei.workflows.batch.cuts import NO_PART, numbered_by_value
from seimei.workflows.batch.groups import Grouping
from seimei.workflows.batch.marks import Marks, marks_of, naming_keys
from seimei.workflows.gather import PreparedInputs

Gather = Callable[[Mapping[str, Key], Sequence[Rows]], PreparedInputs]
"""From a group's labels and its rows in each table."""
_MOST_ROWS_AT_ONCE = 500_000


class LikeGroups(NamedTuple):
    """Groups for which the template's `take` made the same decisions."""

    numbers: Ints
    recipe: Recipe
    inputs: dict[str, Floats]
    """With a leading axis over the groups."""
    words: Mapping[str, Labels]
    """For each mark in the recipe's texts, what it stands for in each group."""

    def only(self, is_chosen: Flags) -> LikeGroups:
        if is_chosen.all():
            return self
        inputs = {name: values[is_chosen] for name, values in self.inputs.items()}
        words = {mark: each.taken(is_chosen) for mark, each in self.words.items()}
        return LikeGroups(self.numbers[is_chosen], self.recipe, inputs, words)


class _Stack(NamedTuple):
    """Groups whose rows have the same keys, but for the labels that the marks stand for."""

    numbers: Ints
    marks: dict[str, Marks]

    def only(self, chosen: Ints) -> _Stack:
        return _Stack(self.numbers[chosen], {key: own.only(chosen) for key, own in self.marks.items()})


def like_groups(grouping: Grouping, settings: Mapping[str, str], gather: Gather) -> Iterator[LikeGroups]:
    """A group that is refused is left out, since only its own build can word the refusal."""
    for stack in _with_same_keys(grouping, settings):
        size = sum(len(grouping.positions(t, stack.numbers[:1])) for t in range(len(grouping.tables)))
        step = max(_MOST_ROWS_AT_ONCE // size, 1)
        waiting = [np.arange(len(stack.numbers))[at : at + step] for at in range(0, len(stack.numbers), step)]
        while waiting:
            chosen = waiting.pop()
            run, found = Lockstep(len(chosen)), None
            try:
                found = _gathered(grouping, stack.only(chosen), run, gather)
            except InputError:
                pass
            except SomeGroupRefusedError:
                run.set_aside += np.array_split(run.in_step, 2) if len(run.in_step) > 1 else []
            except Exception:
                # The template did something that works for one group only.
                run.set_aside += list(run.in_step[:, None]) if run.count > 1 else []
            waiting += [chosen[part] for part in run.set_aside]
            if found:
                yield found


def _gathered(grouping: Grouping, stack: _Stack, run: Lockstep, gather: Gather) -> LikeGroups:
    first, parts = stack.numbers[0], []
    for t, rows in enumerate(grouping.rows_of(first)):
        keys = {
            key: marks.put_into(rows.keys[key], t) for key, marks in stack.marks.items() if key in rows.keys
        }
        positions = grouping.positions(t, stack.numbers)
        values = {name: run.varying(cells.take(positions)) for name, cells in grouping.rows[t].values.items()}
        own = run.varying(grouping.rows[t].labels.take(positions))
        parts.append(replace(rows, keys={**rows.keys, **keys}, values=values, labels=own))
    labels = {
        key: stack.marks[key].in_place_of(own) if key in stack.marks else own
        for key, own in grouping.groups[first].items()
    }
    recipe, inputs, _ = gather(labels, parts)
    if run.words and NUMBER_MARK.search(repr(replace(recipe, notes=(), warnings=()))):
        raise NotImplementedError("a number that differs between the groups is part of the recipe")
    words = {mark: each.taken(run.in_step) for mark, each in run.words.items()}
    for marks in stack.marks.values():
        words |= marks.only(run.in_step).words()
    stacked = {name: run.each(values) for name, values in inputs.items()}
    return LikeGroups(stack.numbers[run.in_step], recipe, stacked, words)


def _with_same_keys(grouping: Grouping, settings: Mapping[str, str]) -> Iterator[_Stack]:
    """A group for which some table has no rows is left out."""
    numbers, names = np.flatnonzero((grouping.parts != NO_PART).all(axis=0)), naming_keys(grouping)
    if not len(numbers):
        return
    marks, signs = marks_of(names, grouping, numbers, settings)
    for t, (table, cut) in enumerate(zip(grouping.tables, grouping.cuts, strict=True)):
        columns = (table.coded(key) for key in table.keys if key not in names)
        others = combined([(codes, len(labels)) for codes, labels in columns], len(table.numbers))
        if table.faults:
            others[np.isin(grouping.rows[t].labels, list(table.faults))] = -1
        patterns, references = cut.patterns(others), grouping.reference_parts[t, numbers]
        signs.append(patterns[grouping.parts[t, numbers]])
        signs.append(np.where(references == NO_PART, 0, 1 + patterns[references]))
    yield from map(_Stack(numbers, marks).only, positions_by_code(numbered_by_value(signs)[0]))
