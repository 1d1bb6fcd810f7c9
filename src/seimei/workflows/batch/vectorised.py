"""The results of many like groups from one call of the engine, for `--summary-only`.

Groups are alike if they have the same ages and the template's `take` would treat them the same. One of
them is gathered, and its recipe serves them all. Whatever is not answered here is built on its own.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain
from typing import NamedTuple

import numpy as np

from seimei.engine.arrays import Floats
from seimei.errors import InputError
from seimei.inputs.plausibility import Breach, judge, judged_names, warnings_by_check
from seimei.model.book import Book
from seimei.model.recipe import Recipe
from seimei.readers.long_table import combined
from seimei.readers.table import UNKNOWN
from seimei.templates.template import Template, Vectorised
from seimei.workflows.batch.groups import AREA, Group, Grouping
from seimei.workflows.batch.outcome import Outcome
from seimei.workflows.gather import PreparedInputs

Columns = Mapping[str, Floats]
"""Tidy columns, or inputs, as (groups, ages)."""


class _Call(NamedTuple):
    """Like groups, ready for the engine. `fixed` are the inputs that all of them share."""

    recipe: Recipe
    fixed: Columns
    stacked: Columns
    numbers: list[int]

    def signature(self) -> str:
        """All that decides the results, notes and warnings, apart from the counts themselves."""
        facts = {name: value for name, value in self.recipe.facts.items() if name not in AREA}
        fixed = {name: values.tolist() for name, values in self.fixed.items()}
        return repr((replace(self.recipe, facts=facts, options={}), fixed))


def vectorised_outcomes(
    template: Template, grouping: Grouping, gather: Callable[[Group], PreparedInputs]
) -> Iterator[tuple[int, Outcome]]:
    method = template.vectorised
    if method is None:
        return
    calls: dict[str, list[_Call]] = defaultdict(list)
    for numbers, columns in _like_groups(method, grouping):
        try:
            recipe, inputs, arrays = gather(grouping.groups[numbers[0]])
        except InputError:
            continue
        is_fitted = any(source.fitted for source in recipe.inputs.values())
        if is_fitted or any(one.over != ("age",) for one in arrays.values()):
            continue
        stacked = {name: columns[one.column][:, : len(one.values)] for name, one in arrays.items()}
        if all(np.array_equal(values[0], inputs[name]) for name, values in stacked.items()):
            fixed = {name: values for name, values in inputs.items() if name not in stacked}
            call = _Call(recipe, fixed, stacked, numbers)
            calls[call.signature()].append(call)
    # Unlike counts often lead to one recipe, which is then declared and run once.
    for same in calls.values():
        first = same[0]
        stacked = {name: np.concatenate([call.stacked[name] for call in same]) for name in first.stacked}
        numbers = [number for call in same for number in call.numbers]
        yield from _answered(method, template.book(first.recipe), first.recipe, first.fixed, stacked, numbers)


def _answered(
    method: Vectorised, book: Book, recipe: Recipe, fixed: Columns, stacked: Columns, numbers: Sequence[int]
) -> Iterator[tuple[int, Outcome]]:
    """The engine refuses a whole call for one bad group, so such a call is halved until that one is left."""
    try:
        found = method.run(recipe, {**fixed, **stacked})
    except InputError:
        half = len(numbers) // 2
        for part in (slice(half), slice(half, None)) if half else ():
            inputs = {name: values[part] for name, values in stacked.items()}
            yield from _answered(method, book, recipe, fixed, inputs, numbers[part])
        return
    if found is None:
        return
    known = {**fixed, **stacked, **found[0]}
    if not judged_names(book) <= known.keys():
        return
    breaches: dict[int, list[Breach]] = defaultdict(list)
    for breach in judge(book, recipe, lambda name: np.asarray(known[name], dtype=np.float64)):
        for i in breach.group or range(len(numbers)):
            breaches[i].append(breach)
    results = {
        name.removeprefix("result_"): np.asarray(values).tolist()
        for name, values in found[0].items()
        if name.startswith("result_")
    }
    warnings = {label: flags.tolist() for label, flags in found[1].items() if flags.any()}
    for i, number in enumerate(numbers):
        own = {name: values[i] for name, values in results.items()}
        raised = [label for label, flags in warnings.items() if flags[i]]
        if i in breaches:
            if any(breach.rule.refuses for breach in breaches[i]):
                continue  # Its own build names the file's cell.
            raised += chain.from_iterable(warnings_by_check(breaches[i]).values())
        yield number, Outcome(own, recipe.notes, [*raised, *recipe.warnings])


def _like_groups(method: Vectorised, grouping: Grouping) -> Iterator[tuple[list[int], Columns]]:
    names = [name for rows in grouping.rows for name in rows.values]
    if len(set(names)) < len(names) or any("age" not in rows.keys for rows in grouping.rows):
        return
    if "ex" in names:
        return  # Each group's table is compared with its own e(x).
    for numbers in _same_rows(grouping):
        columns, marks = {}, []
        for t, rows in enumerate(grouping.rows):
            positions = np.array([grouping.groups[number].rows[t] for number in numbers])
            known = rows.keys["age"][positions[0]] != UNKNOWN
            for name, values in rows.values.items():
                columns[name] = values[positions[:, known]]
                marks.append(values[positions[:, ~known]])
        marks += [method.likeness(name, columns) for name in columns]
        signs = np.hstack([np.ascontiguousarray(mark).view(np.uint8) for mark in marks if mark.size])
        alike = defaultdict(list)
        for i, sign in enumerate(signs):
            alike[sign.tobytes()].append(i)
        for chosen in alike.values():
            yield [numbers[i] for i in chosen], {name: values[chosen] for name, values in columns.items()}


def _same_rows(grouping: Grouping) -> list[list[int]]:
    """Sort the groups into sets whose rows have the same keys, apart from keys that only go into titles.

    Groups with a fault, or with an age twice, are left out.
    """
    titles = {*grouping.by, *(AREA if set(AREA) & set(grouping.by) else ())} - {"sex", "age"}
    # A count's date, and whom it counts, decide notes and warnings.
    titles -= {"year" for table in grouping.tables if table.dates}
    titles -= {table.nationality_key for table in grouping.tables}
    codes = []
    for table, rows in zip(grouping.tables, grouping.rows, strict=True):
        factors = (table.coded(key) for key in table.keys if key not in titles)
        codes.append(combined([(found, len(labels)) for found, labels in factors], len(rows.labels)))
        codes[-1][np.isin(rows.labels, list(table.faults))] = -1
    same = defaultdict(list)
    for number, group in enumerate(grouping.groups):
        if all(at is not None for at in group.rows):
            same[tuple(own[at].tobytes() for own, at in zip(codes, group.rows, strict=True))].append(number)

    def has_each_age_once(group: Group) -> bool:
        ages = (rows.keys["age"][at] for rows, at in zip(grouping.rows, group.rows, strict=True))
        return all(len(set(labels)) == len(labels) for labels in ages)

    return [numbers for numbers in same.values() if has_each_age_once(grouping.groups[numbers[0]])]
