"""Marks that stand for the labels of many groups, as ⟦area⟧ does for each of their areas."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from seimei.inputs.lockstep import NOT_FOR_THIS_GROUP, NUMBER_MARK
from seimei.labels.areas import AREA_KEYS, are_different_areas, is_whole
from seimei.labels.spelling import squeezed
from seimei.model.axes import Key
from seimei.readers.coded_labels import Labels
from seimei.readers.grid import Flags, Ints, factorised
from seimei.readers.keys import KEY_ORDER
from seimei.text import Text, clean
from seimei.workflows.batch.cuts import NO_PART, Cut, numbered
from seimei.workflows.batch.groups import Grouping

_MARK = re.compile(f"(⟦[^⟦⟧]+⟧|{NUMBER_MARK.pattern})")


class _Spelling(NamedTuple):
    """One group's label of one key, for each table that has the key."""

    real: dict[int, Key]
    marked: dict[int, Key]
    words: dict[str, str]
    """What each mark stands for."""


class Marks(NamedTuple):
    """The labels of one key, for several groups. Those of the first group stand for all."""

    spellings: list[_Spelling]
    which: Ints
    """For each group, its place in `spellings`."""

    def only(self, chosen: Ints) -> Marks:
        return Marks(self.spellings, self.which[chosen])

    def put_into(self, labels: NDArray[Any], table: int) -> NDArray[Any]:
        """The first group's column of this key, with the mark in place of its own label."""
        first, marked = self.spellings[self.which[0]], labels.copy()
        marked[labels == first.real[table]] = first.marked[table]
        return marked

    def in_place_of(self, label: Key) -> Key:
        first = self.spellings[self.which[0]]
        return next((first.marked[t] for t, real in first.real.items() if real == label), label)

    def words(self) -> dict[str, Labels]:
        """For each mark, what it stands for in each group."""
        codes, used = factorised(self.which)
        each = [self.spellings[i].words for i in used.tolist()]
        return {mark: Labels(codes, [own[mark] for own in each]) for mark in each[0]}


def naming_keys(grouping: Grouping) -> list[str]:
    """The keys whose labels only name a group. No template reads a meaning into them, as into a sex."""
    keys = [*grouping.by, *(AREA_KEYS if set(AREA_KEYS) & set(grouping.by) else ())]
    meaningful = {*KEY_ORDER, *(table.nationality_key for table in grouping.tables)} - {*AREA_KEYS, "cause"}
    held = {key for table in grouping.tables for key in table.keys}
    return [key for key in dict.fromkeys(keys) if key in held - meaningful]


class _Column(NamedTuple):
    """What one table has under one key, for each of several groups."""

    first: Labels
    """The label of the group's first row."""
    has_several: Flags
    signs: list[Ints]

    @classmethod
    def of(cls, labels: Labels, cut: Cut, own: Ints, references: Ints) -> _Column:
        """`own` and `references` are the groups' parts of the table."""
        first, has_several = labels.taken(cut.first_rows), cut.has_several(labels.codes)
        references = np.where(references == NO_PART, own, references)
        ours, theirs = first.codes[own], first.codes[references]
        # The reference's label, unless it is the group's own, and which of the two comes first in the table.
        signs = [np.where(theirs == ours, 0, 1 + theirs), (theirs < ours).astype(np.intp)]
        if (is_mixed := has_several[own] | has_several[references]).any():
            patterns = cut.patterns(labels.codes)
            signs += [np.where(is_mixed, 1 + patterns[parts], 0) for parts in (own, references)]
        return cls(first.taken(own), has_several[own], signs)


def marks_of(
    keys: Sequence[str], grouping: Grouping, numbers: Ints, settings: Mapping[str, str]
) -> tuple[dict[str, Marks], list[Ints]]:
    """These groups' marks for each key, and signs in which groups must agree to share their marks."""
    parts, references = grouping.parts[:, numbers], grouping.reference_parts[:, numbers]
    columns = {
        key: {
            t: _Column.of(table.coded(key), grouping.cuts[t], parts[t], references[t])
            for t, table in enumerate(grouping.tables)
            if key in table.keys
        }
        for key in keys
    }
    every = [column for of_key in columns.values() for column in of_key.values()]
    # A group with several areas, such as a region, keeps all its labels.
    has_several = np.any([column.has_several for column in every], axis=0)
    named, marks = " ".join(map(squeezed, settings.values())), {}
    signs = [sign for column in every for sign in column.signs]
    for key, of_key in columns.items():
        which, examples = numbered([(has_several, (0, 1)), *(column.first for column in of_key.values())])
        spellings = []
        for group in examples.tolist():
            real = {t: column.first.names[column.first.codes[group]] for t, column in of_key.items()}
            is_special = (
                has_several[group]
                or any(is_whole(one) or (named and squeezed(one) in named) for one in real.values())
                or _contradict(key, real.values())
            )
            spellings.append(_Spelling(real, real, {}) if is_special else _marked(key, real))
        kinds: dict[tuple[Key, ...], int] = {}
        kind = np.array([kinds.setdefault(tuple(one.marked.values()), len(kinds)) for one in spellings])
        signs.append(kind[which])
        marks[key] = Marks(spellings, which)
    return marks, signs


def _contradict(key: str, labels: Iterable[Key]) -> bool:
    """Whether the files' codes or regions are of different areas. Marks would hide that from the warning."""
    pairs = combinations(set(labels), 2) if key in ("area_code", "region") else ()
    return any(are_different_areas(key, *pair) for pair in pairs)


def _marked(key: str, real: dict[int, Key]) -> _Spelling:
    """Files may spell a label in two ways. If one ends with the other, so do their marks."""
    short, *longer = sorted(dict.fromkeys(map(str, real.values())), key=len)
    if len(longer) > 1:
        return _Spelling(real, real, {})
    stem, other = f"⟦{key.lower()}⟧", f"⟦other {key.lower()}⟧"
    marks, words = {short: stem}, {stem: short}
    for label in longer:
        marks[label] = other + stem if label.endswith(short) else other
        words[other] = label.removesuffix(short)
    return _Spelling(real, {t: marks[str(label)] for t, label in real.items()}, words)


def for_each_group(texts: Sequence[Text], words: Mapping[str, Labels], count: int) -> list[tuple[Text, ...]]:
    """The texts as each of `count` groups has them."""
    columns = [_for_each_group(text, words, count) for text in texts]
    each: list[tuple[Any, ...]] = list(zip(*columns, strict=True)) if texts else [()] * count
    if not all(map(all, columns)):
        each = [tuple(filter(None, own)) for own in each]
    # Two texts may differ in their marks alone, and a group has no text twice.
    if len({_MARK.sub("", text.en) for text in texts}) < len(texts):
        return [tuple(dict.fromkeys(own)) for own in each]
    return each


def _for_each_group(text: Text, words: Mapping[str, Labels], count: int) -> list[Text | None]:
    used = [mark for mark in words if mark in text.en or mark in text.ja]
    if not used:
        return [text] * count

    def pattern(marked: str) -> str:
        escaped = marked.replace("{", "{{").replace("}", "}}")
        return _MARK.sub(lambda mark: f"{{{used.index(mark[0])}}}" if mark[0] in used else mark[0], escaped)

    ja, en = map(pattern, text)
    which, examples = numbered([words[mark] for mark in used])
    meanings = zip(
        *(map(clean, map(str, words[mark].taken(examples).objects())) for mark in used), strict=True
    )
    filled = [
        None if NOT_FOR_THIS_GROUP in own else Text(ja.format(*own), en.format(*own)) for own in meanings
    ]
    return list(map(filled.__getitem__, which.tolist()))


def filled_in(text: Text, words: Mapping[str, Labels], group: int) -> Text:
    """With each mark replaced by what it stands for in one of the groups."""

    def meaning(mark: re.Match[str]) -> str:
        each = words.get(mark[0])
        return clean(str(each.names[each.codes[group]])) if each else mark[0]

    return Text(*(_MARK.sub(meaning, one) for one in text)) if _MARK.search(text.en) else text
