"""Sorts the groups into sets whose rows have the same keys, and gathers each set's inputs in one go.

Within a set, a label that only names its group, such as an area, is replaced by a mark. So one recipe
serves the whole set, and each group's own words are put into the notes afterwards.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from seimei.engine.arrays import Flags, Floats
from seimei.errors import InputError
from seimei.inputs.lockstep import NUMBER_MARK, Lockstep, SomeGroupRefusedError
from seimei.inputs.source_tables import Rows
from seimei.model.axes import Key
from seimei.model.recipe import Recipe
from seimei.readers.coded_labels import Labels
from seimei.readers.grid import Ints
from seimei.readers.long_table import combined
from seimei.workflows.batch.cuts import numbered_by_value
from seimei.workflows.batch.groups import Grouping
from seimei.workflows.batch.marks import Marks, naming_keys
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
    """Groups that have equally many rows."""

    numbers: Ints
    positions: list[Ints]
    """For each table, the rows of each group and of its reference, as (groups, rows)."""
    marks: dict[str, Marks]

    def only(self, chosen: Any) -> _Stack:
        marks = {key: own.only(chosen) for key, own in self.marks.items()}
        return _Stack(self.numbers[chosen], [rows[chosen] for rows in self.positions], marks)


def like_groups(grouping: Grouping, settings: Mapping[str, str], gather: Gather) -> Iterator[LikeGroups]:
    """A group that is refused is left out, since only its own build can word the refusal."""
    for stack in _with_same_keys(grouping, settings):
        step = max(_MOST_ROWS_AT_ONCE // sum(rows.shape[1] for rows in stack.positions), 1)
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
        positions = np.ascontiguousarray(stack.positions[t].T)
        values = {name: run.varying(cells[positions]) for name, cells in grouping.rows[t].values.items()}
        own = run.varying(grouping.rows[t].labels[positions])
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
    names, others = naming_keys(grouping), []
    for table, rows in zip(grouping.tables, grouping.rows, strict=True):
        columns = (table.coded(key) for key in table.keys if key not in names)
        others.append(combined([(codes, len(labels)) for codes, labels in columns], len(rows.labels)))
        if table.faults:
            others[-1][np.isin(rows.labels, list(table.faults))] = -1
    for numbers, own, positions in _with_same_sizes(grouping):
        marks = Marks.of_each(names, grouping.tables, own, positions, settings)
        signs = [_row_numbers(codes[rows]) for codes, rows in zip(others, positions, strict=True)]
        signs += [_row_numbers(sign) for one in marks.values() for sign in one.signs]
        yield from map(_Stack(numbers, positions, marks).only, _alike(signs))


def _with_same_sizes(grouping: Grouping) -> Iterator[tuple[Ints, list[Ints], list[Ints]]]:
    """The groups' numbers, their own rows in each table, and those rows together with the reference's."""
    own_sizes, added_sizes = (
        np.array([cut.sizes(own) for cut, own in zip(grouping.cuts, parts, strict=True)])
        for parts in (grouping.parts, grouping.reference_parts)
    )
    for numbers in _alike([*own_sizes, *added_sizes]):
        if own_sizes[:, numbers[0]].all():
            own, both = zip(*(grouping.positions(t, numbers) for t in range(len(own_sizes))), strict=True)
            yield numbers, list(own), list(both)


def _alike(signs: Sequence[Ints]) -> list[Ints]:
    """The positions that agree in all of `signs`, set by set."""
    sets, _ = numbered_by_value(signs)
    return np.split(np.argsort(sets, kind="stable"), np.bincount(sets).cumsum()[:-1])


def _row_numbers(matrix: NDArray[Any]) -> Ints:
    """The same number for equal rows."""
    numbers, unlike = np.zeros(len(matrix), dtype=np.intp), np.flatnonzero((matrix != matrix[0]).any(axis=1))
    seen: dict[bytes, int] = {}
    numbers[unlike] = [seen.setdefault(row.tobytes(), len(seen) + 1) for row in matrix[unlike]]
    return numbers
