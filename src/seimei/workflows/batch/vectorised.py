"""The outcomes of many groups at once, for `--summary-only`.

Groups that share a recipe go through the steps of a build together: the engine, the template's own
formulas and checks, and the plausibility rules. A group is left to be built on its own if anything fails
for it or is in doubt, so every refusal and every failed check comes from a real build.
"""

from __future__ import annotations

import contextlib
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from math import prod

import numpy as np

from seimei.engine.arrays import Floats
from seimei.inputs.labelled_array import INTERVAL_KEYS
from seimei.inputs.plausibility import Breach, judge, requirements, warnings_by_check, with_rule_checks
from seimei.model.book import Book
from seimei.model.quantities import Input, Quantity
from seimei.model.recipe import Inputs, Recipe
from seimei.readers.grid import Ints
from seimei.readers.table import UNKNOWN
from seimei.sheets.calculate_many import ManyGroups
from seimei.templates.template import AGREEMENT, Template, agreeing
from seimei.text import Text
from seimei.workflows.batch.groups import Grouping
from seimei.workflows.batch.like_groups import Gather, LikeGroups, like_groups
from seimei.workflows.batch.marks import filled_in, for_each_group
from seimei.workflows.batch.outcome import ManyOutcomes

_MOST_INPUT_CELLS = 400_000


def vectorised_outcomes(
    template: Template, grouping: Grouping, settings: Mapping[str, str], gather: Gather
) -> Iterator[ManyOutcomes]:
    """The outcomes of some groups at a time. A series has none."""
    if template.years and not template.pools_into_one_period:
        return
    waiting: dict[str, list[LikeGroups]] = defaultdict(list)
    for like in like_groups(grouping, settings, gather):
        for key, part in () if template.is_series(like.recipe) else _by_formulas(like):
            waiting[key].append(part)
            if sum(values.size for one in waiting[key] for values in one.inputs.values()) > _MOST_INPUT_CELLS:
                yield from _outcomes(template, waiting.pop(key))
    while waiting:
        yield from _outcomes(template, waiting.popitem()[1])


def _by_formulas(like: LikeGroups) -> Iterator[tuple[str, LikeGroups]]:
    """The groups, under a text that holds all that decides their formulas.

    Groups with no counts of unknown age can use the formulas of groups that have some, since sharing out 0
    changes nothing. That fails only where a column has no counts at all to share among.
    """
    facts = {name: value for name, value in like.recipe.facts.items() if name != "year"}
    recipe = replace(like.recipe, facts=facts, options={}, notes=(), warnings=())
    known, has_empty_column = {}, np.zeros(len(like.numbers), dtype=bool)
    for name, source in recipe.inputs.items():
        if not any(source.where.get(key) == UNKNOWN for key in INTERVAL_KEYS):
            known[name] = source
        if source.over and source.over[0] in INTERVAL_KEYS:
            has_empty_column |= (
                (like.inputs[name].sum(axis=1) == 0).reshape(len(like.numbers), -1).any(axis=1)
            )
    if has_empty_column.any():
        yield f"exactly {recipe!r}", like.only(has_empty_column)
    if not has_empty_column.all():
        yield repr(replace(recipe, inputs=known)), like.only(~has_empty_column)


def _merged_inputs(sets: Sequence[LikeGroups]) -> dict[str, Floats]:
    shapes = {name: values.shape[1:] for like in sets for name, values in like.inputs.items()}
    merged = {}
    for name, shape in shapes.items():
        parts = [like.inputs.get(name, np.zeros((len(like.numbers), *shape))) for like in sets]
        is_shared = all(part.strides[0] == 0 and np.array_equal(part[0], parts[0][0]) for part in parts)
        count = sum(map(len, parts))
        merged[name] = np.broadcast_to(parts[0][0], (count, *shape)) if is_shared else _joined(parts)
    return merged


def _outcomes(template: Template, sets: Sequence[LikeGroups]) -> list[ManyOutcomes]:
    """Nothing, if the formulas cannot be evaluated over arrays. The groups are then built one by one."""
    with contextlib.suppress(Exception), np.errstate(all="ignore"):
        return list(_answered(template, sets))
    return []


def _answered(template: Template, sets: Sequence[LikeGroups]) -> Iterator[ManyOutcomes]:
    sources = {name: source for like in sets for name, source in like.recipe.inputs.items()}
    recipe, inputs = replace(sets[0].recipe, inputs=sources, notes=(), warnings=()), _merged_inputs(sets)
    book, count = template.book(recipe), sum(len(like.numbers) for like in sets)
    parts = list(_engine_values(template, recipe, book, inputs, np.arange(count)))
    if not parts:
        return
    kept = np.concatenate([chosen for chosen, _ in parts])
    known = {name: _rows(values, kept).reshape(len(kept), -1) for name, values in inputs.items()}
    engine = {name: _joined([values[name] for _, values in parts]) for name in parts[0][1]}
    judged = _Judged(book, recipe, known, engine)
    raised, results = judged.examined(), judged.results()
    # For each group of the sets in turn, its place among those judged, or -1 if it must be built.
    places = np.full(count, -1)
    places[kept] = np.where(judged.in_doubt | judged.values.has_error, -1, np.arange(len(kept)))
    ends = np.cumsum([len(like.numbers) for like in sets])
    for like, own in zip(sets, np.split(places, ends[:-1]), strict=True):
        if len(sound := own[own >= 0]):
            figures = {name: values[sound] for name, values in results.items()}
            yield _in_own_words(like.only(own >= 0), figures, list(map(raised.get, sound.tolist())))


def _in_own_words(
    like: LikeGroups, results: Mapping[str, Floats], raised: Sequence[Sequence[Text] | None]
) -> ManyOutcomes:
    """`raised` has the warnings that the checks gave for each group, which come before the recipe's."""
    notes, stated = (
        for_each_group(texts, like.words, len(like.numbers))
        for texts in (like.recipe.notes, like.recipe.warnings)
    )
    warnings = {
        number: [*(filled_in(text, like.words, i) for text in raised[i] or ()), *stated[i]]
        for i, number in enumerate(like.numbers.tolist())
        if raised[i] or stated[i]
    }
    return ManyOutcomes(like.numbers, results, notes, warnings)


def _joined(parts: Sequence[Floats]) -> Floats:
    return parts[0] if len(parts) == 1 else np.concatenate(parts)


def _rows(values: Floats, chosen: Ints) -> Floats:
    return values if len(chosen) == len(values) else values[chosen]


def _engine_values(
    template: Template, recipe: Recipe, book: Book, inputs: Inputs, chosen: Ints
) -> Iterator[tuple[Ints, dict[str, Floats]]]:
    """Some of the `chosen` groups at a time, with their quantities as (groups, cells).

    The engine refuses a whole call for one bad group, so a call that fails is halved until that one is
    left out. So is a call that does not give one of its groups what that group gets alone, since a
    template's cross-check need not be written for many.
    """
    sizes = {quantity.full_name: prod(quantity.shape) for quantity in (*book.quantities, *book.results)}

    def run(own: Inputs) -> dict[str, Floats]:
        found = template.cross_check(recipe, own)
        return {
            name: np.asarray(values, np.float64).reshape(-1, sizes[name]) for name, values in found.items()
        }

    def alone(group: int) -> dict[str, Floats]:
        return run({name: np.array(values[group]) for name, values in inputs.items()})

    middle, found = len(chosen) // 2, None
    with contextlib.suppress(Exception):
        if len(chosen) == 1:
            found = alone(chosen[0])
        elif len(chosen) > 2:
            together = run({name: _rows(values, chosen) for name, values in inputs.items()})
            together = {
                name: np.broadcast_to(values, (len(chosen), sizes[name])) for name, values in together.items()
            }
            expected = np.concatenate([values[0] for values in alone(chosen[middle]).values()])
            if agreeing(np.concatenate([values[middle] for values in together.values()]), expected).all():
                found = together
    if found is not None:
        yield chosen, found
    elif len(chosen) > 1:
        for half in (chosen[:middle], chosen[middle:]):
            yield from _engine_values(template, recipe, book, inputs, half)


class _Judged:
    """One book's checks and rules, for many groups. What the engine does not give, the formulas do."""

    def __init__(self, book: Book, recipe: Recipe, inputs: Inputs, engine: Inputs) -> None:
        self.book, self.recipe, self.engine = book, recipe, engine
        self.count = len(next(iter(inputs.values())))
        # What all groups share, such as the reference, is computed once.
        shared = {name: values[:1] for name, values in inputs.items() if values.strides[0] == 0}
        self.values = ManyGroups(
            (*book.quantities, *book.results), {**engine, **inputs, **shared}, self.count
        )
        self.in_doubt = np.zeros(self.count, dtype=bool)

    def examined(self) -> dict[int, list[Text]]:
        """Find the groups that are in doubt, and return the warnings of each group that has any."""
        for quantity in self.values.quantities.values():
            self._examine(quantity)
        for _, unmet in requirements(self.book):
            self.in_doubt |= (self.values.computed(unmet, range(prod(unmet.shape))) != 0).any(axis=1)
        return self._warnings()

    def results(self) -> dict[str, Floats]:
        names = (result.name for result in self.book.results)
        return {name.removeprefix("result_"): self._of_each(name).reshape(self.count) for name in names}

    def _of_each(self, name: str) -> Floats:
        values = self.values[name]
        return np.broadcast_to(values, (self.count, values.shape[1])).reshape(
            self.count, *self.values.quantities[name].shape
        )

    def _examine(self, quantity: Quantity) -> None:
        """Inputs must be in range. Where the engine has no number, the formula must give #N/A too."""
        if not (isinstance(quantity, Input) or quantity.full_name in self.engine):
            self.values.look_for_errors(quantity)
            return
        values = self.values[quantity.full_name]
        if isinstance(quantity, Input):
            least = -np.inf if quantity.least is None else quantity.least
            most = np.inf if quantity.most is None else quantity.most
            self.in_doubt |= ~((values >= least) & (values <= most)).all(axis=1)
        elif cells := np.flatnonzero(~np.isfinite(values.sum(axis=0))).tolist():
            self.in_doubt |= ~agreeing(self.values.computed(quantity, cells), values[:, cells]).all(axis=1)

    def _warnings(self) -> dict[int, list[Text]]:
        """For each group that has any, in the order of the Checks sheet."""
        found: dict[int, list[Text]] = defaultdict(list)
        for check in self.book.checks:
            size = np.abs(self.values.computed(Quantity("check", check.label, check.formula))[:, 0])
            is_over = np.broadcast_to(~(size <= check.limit), self.count)
            if not check.warning:
                self.in_doubt |= is_over
                continue
            # Rounding could take such a value to either side of the limit.
            self.in_doubt |= np.isnan(size) | (
                (size != check.limit) & (np.abs(size - check.limit) < AGREEMENT / 2)
            )
            for group in np.flatnonzero(is_over).tolist():
                if check.label not in found[group]:
                    found[group].append(check.label)
        breaches: dict[int, list[Breach]] = defaultdict(list)
        for breach in judge(self.book, self.recipe, self._of_each):
            breaches[breach.group[0]].append(breach)
            self.in_doubt[breach.group[0]] |= breach.rule.refuses
        for group, own in breaches.items():
            by_check = warnings_by_check(own)
            labels = sorted(by_check, key=self._check_labels.index) if len(by_check) > 1 else by_check
            found[group] += [message for label in labels for message in by_check[label]]
        return found

    @cached_property
    def _check_labels(self) -> list[Text]:
        return [check.label for check in with_rule_checks(self.book, self.recipe).checks]
