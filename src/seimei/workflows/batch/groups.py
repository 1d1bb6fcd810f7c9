"""The files' rows, cut into one group for each value of the `--by` columns."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import compress, repeat
from typing import Any

import numpy as np
from numpy.typing import NDArray

from seimei.column_names import column_word, column_words, columns_to_type, key_word
from seimei.errors import InputError, Option, Remedy
from seimei.inputs.rows import Rows
from seimei.labels.areas import AREA_KEYS, is_whole
from seimei.labels.headings import COUNTS, key_or_none, tidy_name
from seimei.labels.names import labels_line
from seimei.labels.spelling import squeezed
from seimei.model.axes import Key
from seimei.readers import Reading
from seimei.readers.grid import Ints
from seimei.readers.keys import understood
from seimei.readers.table import Table
from seimei.text import COMMA, joined, tr
from seimei.workflows.batch.cuts import NO_PART, Cut, numbered_by_value
from seimei.workflows.gather import rows_of

Group = dict[str, Key]
"""A group's labels, as the files spell them. An area brings its code and region."""


@dataclass(frozen=True, kw_only=True)
class Grouping:
    """Elsewhere a group is known by its number, which is its place in `groups`."""

    by: Sequence[str]
    """The keys that tell the groups apart."""
    groups: Sequence[Group]
    tables: Sequence[Table]
    rows: Sequence[Rows]
    """Without their keys, which are spelt out only for the rows that `rows_of` gives."""
    cuts: Sequence[Cut]
    parts: Ints
    """Each group's part of each table, as (tables, groups)."""
    reference_parts: Ints
    """Likewise for the population of `--set reference`, where that is another of the table's parts."""
    reference_key: str | None
    """`area`, `year` or `sex`, where the reference is one of its values."""

    @property
    def reference_by(self) -> list[str]:
        """The keys of `by` in which a group and its reference differ."""
        return _keys_of(self.reference_key, self.by)

    def positions(self, table: int, numbers: Ints) -> Ints:
        """The rows of each group and of its reference, as (rows, groups), for groups that have equally many.

        The first group's are in the table's order, and every other's own rows stand where the first's do.
        """
        cut, references = self.cuts[table], self.reference_parts[table, numbers]
        own = cut.rows(self.parts[table, numbers])
        if references[0] == NO_PART:
            return own
        both = np.vstack([own, cut.rows(references)])
        return both[np.argsort(both[:, 0])]

    def rows_of(self, number: int) -> list[Rows]:
        """The rows of a group and of its reference. A fault that the reader found there is refused."""
        found = []
        for t, table in enumerate(self.tables):
            if self.parts[t, number] == NO_PART:
                cause = tr("it has no rows for {group}.", group=labels_line(self.groups[number]))
                raise InputError(cause, table.name)
            rows = self.rows[t][self.positions(t, np.array([number]))[:, 0]]
            table.refuse_faults(rows.labels)
            keys = {key: table.labels[key].taken(rows.labels).objects() for key in table.keys}
            found.append(replace(rows, keys=keys))
        return found


def grouped(
    asked: Sequence[str], reading: Reading, tables: Sequence[Table], reference: str | None = None
) -> Grouping:
    """Cut the tables by the `asked` keys. `reference` is the value of `--set reference`.

    A table serves every value of a key that it lacks, or that was fixed by a `--where` for it alone.
    """
    rows = rows_of(reading, tables, with_keys=False)
    by = list(dict.fromkeys(key for name in asked for key in _keys(name, tables)))
    for table, own in list(zip(tables, rows, strict=True))[: len(reading.files)]:
        _refuse_shared_counts(table, own, by)
    spellings: dict[str, dict[str, int]] = {key: {} for key in by}
    cuts = [
        Cut.of(table, {key: spellings[key] for key in _keys_to_cut_by(by, reading, position, table)})
        for position, table in enumerate(tables)
    ]
    whole = [t for t, cut in enumerate(cuts) if list(cut.codes) == by]
    if not whole:
        raise InputError(tr("no one file has all of {keys}.", keys=column_words(by)), "--by")
    of_parts = {key: np.concatenate([cuts[t].codes[key] for t in whole]) for key in by}
    _, first = numbered_by_value(list(of_parts.values()))
    codes = {key: column[first] for key, column in of_parts.items()}
    parts = np.array([cut.parts_with(codes) for cut in cuts])
    labels = _label_columns(by, [(tables[t], cuts[t], parts[t]) for t in whole])

    groups, (reference_key, named) = _groups(labels), _find_reference(reference, labels)
    differing = {key: codes[key][named] for key in _keys_of(reference_key, by)}
    _refuse_namesakes(differing, [groups[number] for number in named])
    swapped = {key: np.full_like(codes[key], own[0]) for key, own in differing.items()}
    beside = np.array([cut.parts_with(codes | swapped) for cut in cuts]) if swapped else parts

    # One file may well have a total that another lacks.
    is_kept = (parts != NO_PART).all(axis=0)
    for number in np.flatnonzero(~is_kept).tolist():
        is_kept[number] = not _is_sum(groups[number])
    return Grouping(
        by=by,
        groups=list(compress(groups, is_kept.tolist())),
        tables=tables,
        rows=rows,
        cuts=cuts,
        parts=parts[:, is_kept],
        reference_parts=np.where(beside == parts, NO_PART, beside)[:, is_kept],
        reference_key=reference_key,
    )


def _keys_to_cut_by(by: Sequence[str], reading: Reading, position: int, table: Table) -> list[str]:
    fixed = {key for own in reading.own_where(position) for key in _keys_of(own, by)}
    if table.year_is_from_date and position >= len(reading.files) and len(table.dates) == 1:
        fixed.add("year")
    return [key for key in by if key in table.keys and key not in fixed]


def _label_columns(by: Sequence[str], sources: Sequence[tuple[Table, Cut, Ints]]) -> dict[str, NDArray[Any]]:
    """Each group's label of each key, from the first table that has one, or else None.

    A table comes with each group's part of it.
    """
    columns: dict[str, NDArray[Any]] = {}
    for key in dict.fromkeys(key for name in by for key in (AREA_KEYS if name in AREA_KEYS else [name])):
        for table, cut, parts in reversed(sources):
            if key in table.keys:
                of_parts = table.coded(key).taken(cut.first_rows).objects()
                columns[key] = np.where(parts == NO_PART, columns.get(key, np.array(None)), of_parts[parts])
    return columns


def _groups(labels: Mapping[str, NDArray[Any]]) -> list[Group]:
    columns = [column.tolist() for column in labels.values()]
    groups = map(dict, map(zip, repeat(list(labels)), zip(*columns, strict=True)))
    if any(None in column for column in columns):
        return [{key: label for key, label in group.items() if label is not None} for group in groups]
    return list(groups)


def _is_sum(labels: Mapping[str, Key]) -> bool:
    is_whole_region = "region" in labels and labels["region"] == labels.get("area")
    return is_whole_region or any(map(is_whole, labels.values()))


def _keys_of(key: str | None, by: Sequence[str]) -> list[str]:
    """Those of `by` that a key stands for. An area may go by its code, or by its region and its name."""
    return [own for own in by if own == key or (key in ("area", "area_code") and own in AREA_KEYS)]


def _find_reference(
    reference: str | None, labels: Mapping[str, NDArray[Any]]
) -> tuple[str | None, list[int]]:
    """The key of which the reference is a value, and the groups that have that value."""
    for key in ("area", "year", "sex") if reference else ():
        wanted = squeezed(understood(key, str(reference)) or reference)
        column = labels[key].tolist() if key in labels else []
        if spellings := {label for label in set(column) - {None} if squeezed(label) == wanted}:
            return key, [number for number, label in enumerate(column) if label in spellings]
    return None, []


def _refuse_namesakes(codes: Mapping[str, Ints], named: Sequence[Group]) -> None:
    """`named` are the groups that have the reference's name, and `codes` tell their areas apart."""
    if codes and len(first := numbered_by_value(list(codes.values()))[1]) > 1:
        areas = (labels_line({key: named[i][key] for key in AREA_KEYS if key in named[i]}) for i in first)
        raise InputError(
            tr("several areas have that name: {areas}.", areas=joined(*areas, between=COMMA)),
            "--set reference",
            remedies=[Remedy(tr("In the files, give the one that is meant a name of its own."))],
        )


def _refuse_shared_counts(table: Table, rows: Rows, by: Sequence[str]) -> None:
    counts = sorted(COUNTS.intersection(rows.values) - {"standard_population"})
    if counts and (lacking := [key for key in by if key not in table.keys]):
        key, count = lacking[0], counts[0]
        raise InputError(
            tr(
                "it has no {key} column, so every {key} would get the same {column}.",
                key=key_word(key),
                column=column_word(count),
            ),
            table.name,
            remedies=[
                Remedy(tr("Name that column."), Option("--column", key, "HEADING")),
                Remedy(tr("If that is meant, give the file as an input."), Option("--input", count, "FILE")),
            ],
        )


def _keys(asked: str, tables: Sequence[Table]) -> list[str]:
    """Areas go by their code where every file has one, since two municipalities may share a name."""
    held = list(dict.fromkeys(key for table in tables for key in table.keys))
    spellings = (asked, tidy_name(asked), asked.lower(), key_or_none(asked))
    if "area" in spellings:
        having = [set(table.keys) for table in tables if {"area", "area_code"} & set(table.keys)]
        for keys in (["area_code"], ["region", "area"], ["area"]) if having else ():
            if all(own.issuperset(keys) for own in having):
                return keys
        if having:
            raise InputError(tr("one file has only the areas' codes, and another only their names."), "--by")
    for name in spellings:
        if name in held:
            return [name]
    advice = tr("The files can be split by: {keys}.", keys=columns_to_type(held))
    raise InputError(
        tr("no file has a column {name}.", name=key_word(asked)),
        remedies=[Remedy(advice, Option("--by", value="COLUMN", choices=held))],
    )
