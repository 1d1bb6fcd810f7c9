"""Where a template gets its numbers: the tables read from files, or nothing, for an empty template."""

from __future__ import annotations

import copy
from collections.abc import Mapping, Sequence
from dataclasses import replace
from types import MappingProxyType
from typing import Any

import numpy as np

from seimei.column_names import column_to_type, column_word, column_words, key_word
from seimei.errors import InputError, Option, Remedy
from seimei.inputs.arranging import arranged, coverage_of
from seimei.inputs.labelled_array import INTERVAL_KEYS, LabelledArray
from seimei.inputs.lockstep import looked_up
from seimei.inputs.rows import Rows
from seimei.labels.ages import AgeGroups
from seimei.labels.names import label_words
from seimei.labels.nationalities import nationality_or_none
from seimei.model.axes import Key, key_text
from seimei.model.scope import Prefer, Where
from seimei.readers.layout import LAYOUT_REMEDIES
from seimei.text import COMMA, Text, joined, plain, tr, tr_in

ANY: Mapping[str, Any] = MappingProxyType({})
SEVERAL_VALUES = "several_values"
_MOST_LISTED = 12


class SourceTables:
    """The tidy tables of all the user's files, from which a template takes its columns."""

    blank = False

    def __init__(self, tables: Sequence[Rows]) -> None:
        self.tables = tables
        self.pooling = False
        """Whether years of counts are being added up."""
        self.table_year: int | None = None
        """The table's one year, where other years are in the files only to move a population to mid-year."""
        self.described: dict[str, dict[Key, str]] = {}
        """For each key that no axis took, such as the year: its values, and a column that had each."""
        self.taken: set[str] = set()
        """The files from which anything was taken."""

    def only(self, tables: Sequence[Rows]) -> SourceTables:
        """A view of some of the rows. What is taken from it counts as taken from the whole."""
        view = copy.copy(self)
        view.tables = tables
        return view

    def of_years(self, years: Sequence[Key]) -> SourceTables:
        """A view of these years' rows, in the tables that have years."""
        return self.only([rows.of_years(years) for rows in self.tables if "year" in rows.keys])

    def unrecorded(self) -> SourceTables:
        """A copy from which things can be taken on trial, without counting as taken."""
        trial = copy.copy(self)
        trial.described, trial.taken = copy.deepcopy(self.described), set()
        return trial

    def heading_that_may_be_q(self) -> str | None:
        """Such as 死亡率, which is read as mx."""
        return next((rows.stated.read_as_mx for rows in self.tables if rows.stated.read_as_mx), None)

    def read_mx_as_qx(self) -> None:
        """From now on, a column under such a heading is qx."""
        self.tables = [rows.renamed("mx", "qx") if rows.stated.read_as_mx else rows for rows in self.tables]

    def describe(self, key: str, value: Key, column: str) -> None:
        """Remember that a column is for this year, sex or area, for the titles."""
        self.described.setdefault(key, {}).setdefault(value, column)

    def _holding(self, column: str, where: Where, prefer: Prefer) -> list[Rows]:
        found = (rows.matching(where, prefer) for rows in self.tables if column in rows.values)
        return [rows for rows in found if rows is not None and not np.isnan(rows.values[column]).all()]

    def has(self, column: str, where: Where = ANY, prefer: Prefer = ANY) -> bool:
        return bool(self._holding(column, where, prefer))

    def has_girls_only(self, column: str, prefer: Prefer) -> bool:
        """Whether the rows that would be taken are for females, in a column whose sex is the child's."""
        holding = self._holding(column, ANY, prefer)
        return any(
            column in rows.stated.by_childs_sex and rows.distinct("sex") == ["female"] for rows in holding
        )

    def stated_tfr(self, prefer: Prefer) -> float | None:
        """The TFR in a total row, or else in a column `tfr`. None if the files give none, or several."""
        tables = [rows for rows in (one.matching(ANY, prefer) for one in self.tables) if rows is not None]
        totals = [
            looked_up(rows.stated.stated_tfr, rows.labels)
            for rows in tables
            if rows.stated.stated_tfr is not None
        ]
        for columns in (totals, [rows.values["tfr"] for rows in tables if "tfr" in rows.values]):
            if figures := {figure for column in columns for figure in column[~np.isnan(column)].tolist()}:
                return figures.pop() if len(figures) == 1 else None
        return None

    def distinct(
        self, key: str, column: str, where: Where = ANY, blank: Sequence[Key] = (), prefer: Prefer = ANY
    ) -> list[Key]:
        """The values of a key among the rows that have this column. An empty template gets `blank`."""
        known = (rows[~np.isnan(rows.values[column])] for rows in self._holding(column, where, prefer))
        return list(dict.fromkeys(value for rows in known for value in rows.distinct(key)))

    def choose(
        self, forms: Mapping[str, Sequence[str]], chosen: str | None, where: Where = ANY, prefer: Prefer = ANY
    ) -> str:
        """The first of several forms of input whose columns are all here, or the one that the user chose."""
        allowed = {chosen: forms[chosen]} if chosen else forms
        for name, columns in allowed.items():
            if self.blank or all(self.has(column, where, prefer) for column in columns):
                return name
        each = (
            joined(*map(column_to_type, columns), between=tr_in("columns", " and "))
            for columns in allowed.values()
        )
        raise self.lacking(joined(*each, between=tr("; or ")), where, prefer)

    def lacking(self, wanted: Text | str, where: Where = ANY, prefer: Prefer = ANY) -> InputError:
        """The error for columns that no file has. A `str` is one column's tidy name."""
        wanted = column_to_type(wanted) if isinstance(wanted, str) else wanted
        if asked := {**{key: values[0] for key, values in prefer.items()}, **where}:
            whom = joined(*(key_text(key, value) for key, value in asked.items()), between=COMMA)
            wanted = tr("{wanted} (for {whom})", wanted=wanted, whom=whom)
        held = (_holdings(rows, where, prefer) for rows in self.tables)
        found = joined(*held, between=Text("、", "; ")) if self.tables else tr("no file was given")
        remedy = Remedy(tr("Add a file, or name a column."), Option("--column", "NAME", "HEADING"))
        cause = tr("this template needs {wanted}, but {found}.", wanted=wanted, found=found)
        return InputError(cause, remedies=[remedy, *(LAYOUT_REMEDIES if self.tables else ())])

    def take(
        self, column: str, over: Sequence[str] = ("age",), where: Where = ANY, prefer: Prefer = ANY
    ) -> LabelledArray:
        """One column over some keys. Every other key must have a single value."""
        parts = self._holding(column, where, prefer)
        if not parts:
            raise self.lacking(column, where, prefer)
        parts = [self._narrowed(rows, column, over, {*where, *prefer}) for rows in parts]
        self.taken.update(rows.name for rows in parts)
        try:
            return replace(arranged(parts, column, tuple(over), where), coverage=coverage_of(parts, column))
        except InputError as error:
            files = plain(", ".join(rows.name for rows in parts))
            raise error.at(error.place_text or files, column) from None

    def _narrowed(self, rows: Rows, column: str, over: Sequence[str], settled: set[str]) -> Rows:
        """The rows with one value of each key that is not in `over`. A total is chosen, but not of sex."""
        if missing := [key for key in over if key not in rows.keys]:
            remedy = Remedy(tr("Name one."), Option("--column", missing[0], "HEADING"))
            cause = tr("there is no {key} column.", key=key_word(missing[0]))
            raise InputError(cause, rows.name, remedies=[remedy, *LAYOUT_REMEDIES])
        for key in rows.keys:
            if key in over or key in settled:
                continue
            present = rows.distinct(key)
            if len(present) > 1:
                present = rows[~np.isnan(rows.values[column])].distinct(key)
                if key != "sex" and "total" in present:
                    present = ["total"]
                if key == "year" and self.table_year is not None and self.table_year in present:
                    present = [self.table_year]
                if key == "year" and self.pooling and _same_every_year(rows, column, present):
                    rows = rows[rows.keys[key] == present[0]]
                    continue
                if len(present) > 1:
                    raise self._several(rows.name, column, key, present)
                rows = rows[rows.keys[key] == present[0]]
            self.describe(key, present[0], column)
        return rows

    def _several(self, file: str, column: str, key: str, present: Sequence[Key]) -> InputError:
        # While years are pooled, a year chosen for every file would undo the pooling.
        name = f"{file}:{key}" if key == "year" and self.pooling else key
        # Japan's vital statistics count its nationals only, and a population must match them.
        japanese = (label for label in present if nationality_or_none(label) == "japanese")
        option = Option("--where", name, next(japanese, present[-1 if key == "year" else 0]), present)
        values = label_words(key, present, listed)
        cause = tr("it has several values of {key}: {values}.", key=key_word(key), values=values)
        if name != key:
            cause = tr("{column} differs from year to year ({years}), and cannot be added up.")
            cause = cause.format(column=column_word(column), years=listed(present))
        return InputError(cause, file, remedies=[Remedy(tr("Choose one."), option)], kind=SEVERAL_VALUES)


def _holdings(rows: Rows, where: Where, prefer: Prefer) -> Text:
    """What a file has, and why its columns do not serve, if its rows are for somebody else."""
    columns = column_words(rows.values) if rows.values else tr("no numbers")
    held = tr("{file} has {columns}", file=rows.name, columns=columns)
    for key, wanted in {**prefer, **{key: (value,) for key, value in where.items()}}.items():
        if (present := rows.distinct(key)) and set(present).isdisjoint(wanted):
            whom = key_text(key, label_words(key, present, listed))
            return tr("{held}, and every row of it is for {whom}", held=held, whom=whom)
    return held


def _same_every_year(rows: Rows, column: str, years: Sequence[Key]) -> bool:
    """Whether a column that cannot be added up, such as a standard population, is only repeated."""
    keys = [cells for key, cells in rows.keys.items() if key != "year"]
    figures: dict[Key, dict[tuple[Key, ...], float]] = {year: {} for year in years}
    for year, value, *place in zip(rows.keys["year"], rows.values[column], *keys, strict=True):
        if not np.isnan(value):
            figures[year][tuple(place)] = value
    return len(years) > 1 and all(own == figures[years[0]] for own in figures.values())


class BlankTables(SourceTables):
    """Empty cells over the given ages and years. It has no optional column."""

    blank = True

    def __init__(self, ages: AgeGroups, years: Sequence[int], keys: Prefer = ANY) -> None:
        super().__init__([])
        self.ages = ages
        self.keys: dict[str, Sequence[Key]] = {
            "year": years,
            **dict.fromkeys(INTERVAL_KEYS, ages.labels),
            **keys,
        }

    def distinct(
        self, key: str, column: str, where: Where = ANY, blank: Sequence[Key] = (), prefer: Prefer = ANY
    ) -> list[Key]:
        return list(self.keys.setdefault(key, blank) or blank)

    def take(
        self, column: str, over: Sequence[str] = ("age",), where: Where = ANY, prefer: Prefer = ANY
    ) -> LabelledArray:
        keys = tuple(tuple(self.keys[key]) for key in over)
        intervals = self.ages if over and over[0] in INTERVAL_KEYS else None
        return LabelledArray(
            column, where, tuple(over), keys, np.full(tuple(map(len, keys)), np.nan), lambda _: "", intervals
        )


def listed(values: Sequence[Key]) -> str:
    """For a message. The middle of a long list is left out."""
    if len(values) <= _MOST_LISTED:
        return ", ".join(map(str, values))
    return f"{', '.join(map(str, values[:6]))} ... {', '.join(map(str, values[-3:]))} ({len(values)})"
