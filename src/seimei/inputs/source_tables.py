"""Where a template gets its numbers: the tables read from files, or nothing, for an empty template."""

from __future__ import annotations

import copy
import functools
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from types import MappingProxyType
from typing import Any

import numpy as np
from numpy.typing import NDArray

from seimei.column_names import column_to_type, column_word, column_words, key_word
from seimei.engine.arrays import Floats
from seimei.errors import InputError, Option, Remedy
from seimei.file_cells import at_cell, cell_of
from seimei.inputs.coverage import Coverage, FileCoverage
from seimei.inputs.labelled_array import INTERVAL_KEYS, LabelledArray
from seimei.inputs.lockstep import looked_up
from seimei.labels.ages import AgeGroups, age_groups, age_or_none
from seimei.labels.areas import AREA_KEYS, Area
from seimei.labels.headings import COUNTS
from seimei.labels.names import label_words
from seimei.labels.nationalities import nationality_or_none
from seimei.model.axes import Key, key_text
from seimei.model.quantities import Index
from seimei.model.scope import Prefer, Where
from seimei.readers.layout import LAYOUT_REMEDIES
from seimei.readers.table import UNKNOWN, Table
from seimei.text import COMMA, Text, joined, plain, tr, tr_in

ANY: Mapping[str, Any] = MappingProxyType({})
SEVERAL_VALUES = "several_values"
_MOST_LISTED = 12


@dataclass(frozen=True, eq=False)
class Rows:
    """A tidy table as plain arrays, which are quick to cut up."""

    name: str
    keys: Mapping[str, NDArray[Any]]
    values: Mapping[str, Floats]
    labels: NDArray[Any]
    origin: Callable[[int, str], Text]
    stated: FileCoverage = field(default_factory=FileCoverage)

    @classmethod
    def of(cls, table: Table, with_keys: bool = True) -> Rows:
        frame = table.numbers
        keys = {key: table.coded(key).objects() for key in table.keys if with_keys}
        values = {column: frame[column].to_numpy(dtype=np.float64) for column in table.values}
        stated = FileCoverage(
            table.dates,
            table.stated_nationality,
            table.nationality_key,
            table.by_childs_sex,
            table.read_as_mx,
            table.stated_tfr,
        )
        return cls(table.name, keys, values, frame.index.to_numpy(), table.origin, stated)

    def __getitem__(self, chosen: NDArray[Any]) -> Rows:
        chosen = np.asarray(chosen)
        if chosen.dtype == bool and chosen.all():
            return self
        keys = {key: cells[chosen] for key, cells in self.keys.items()}
        values = {column: cells[chosen] for column, cells in self.values.items()}
        return replace(self, keys=keys, values=values, labels=self.labels[chosen])

    def renamed(self, old: str, new: str) -> Rows:
        return replace(
            self,
            values={new if name == old else name: cells for name, cells in self.values.items()},
            origin=lambda row, column: self.origin(row, old if column == new else column),
        )

    @functools.cached_property
    def _with_label(self) -> dict[tuple[str, Key], Rows]:
        """A template asks for the same rows many times over."""
        return {}

    def with_label(self, key: str, label: Key) -> Rows:
        if (key, label) not in self._with_label:
            self._with_label[key, label] = self[self.keys[key] == label]
        return self._with_label[key, label]

    def of_years(self, years: Sequence[Key]) -> Rows:
        if set(self.distinct("year")) <= set(years):
            return self
        return self[np.isin(self.keys["year"], np.array(years, dtype=object))]

    def distinct(self, key: str) -> list[Key]:
        return list(dict.fromkeys(self.keys[key].tolist())) if key in self.keys else []

    def matching(self, where: Where, prefer: Prefer) -> Rows | None:
        rows = self
        for key, wanted in {**prefer, **{key: (value,) for key, value in where.items()}}.items():
            if key in rows.keys or key in where:
                present = rows.distinct(key)
                value = next((value for value in wanted if value in present), None)
                if value is None:
                    return None
                rows = rows if len(present) == 1 else rows.with_label(key, value)
        return rows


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
            return replace(_arranged(parts, column, tuple(over), where), coverage=_coverage(parts, column))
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


def _coverage(parts: Sequence[Rows], column: str) -> Coverage:
    years = [(rows, year) for rows in parts for year in rows.distinct("year")]
    dates = (rows.stated.dates.get(year) for rows, year in years if isinstance(year, int))
    rows, stated = parts[0], parts[0].stated
    nationality = stated.stated_nationality
    if stated.nationality_key and stated.nationality_key in rows.keys:
        nationality = nationality_or_none(rows.keys[stated.nationality_key][0])
    return Coverage(
        years=tuple(dict.fromkeys(year for _, year in years)),
        dates=tuple(dict.fromkeys(filter(None, dates))),
        nationality=nationality,
        areas=tuple(map(_area_of, parts)),
        read_as_mx=stated.read_as_mx if column == "mx" else None,
    )


def _area_of(rows: Rows) -> Area:
    found = {key: rows.distinct(key) for key in AREA_KEYS}
    return {key: labels[0] for key, labels in found.items() if len(labels) == 1 and labels[0]}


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


@functools.lru_cache(maxsize=256)
def _in_order(labels: tuple[Key, ...]) -> tuple[tuple[Key, ...], AgeGroups]:
    known = [label for label in labels if label != UNKNOWN]
    known.sort(key=lambda label: age.lower if (age := age_or_none(label)) else -1)
    groups = age_groups(known)
    if any(bound % 1 for bound in groups.bounds):
        raise InputError(tr("a template takes ages in whole years."))
    return tuple(known), groups


def _arranged(parts: Sequence[Rows], column: str, over: tuple[str, ...], where: Where) -> LabelledArray:
    """Rows as an array. The place after the last age holds the unknown ages until they are split off."""
    cells = [[cell for rows in parts for cell in rows.keys[key].tolist()] for key in over]
    axes = [tuple(dict.fromkeys(found)) for found in cells]
    groups = None
    if over and over[0] in INTERVAL_KEYS:
        known, groups = _in_order(axes[0])
        axes[0] = (*known, UNKNOWN)
    if "year" in over:
        axes[over.index("year")] = tuple(sorted(axes[over.index("year")], key=str))
    numbers = np.concatenate([rows.values[column] for rows in parts])
    flat = np.zeros(len(numbers), dtype=np.intp)
    for axis, found in zip(axes, cells, strict=True):
        position = {key: i for i, key in enumerate(axis)}
        flat = flat * len(axis) + np.array([position[cell] for cell in found])
    shape = tuple(map(len, axes))
    filled = np.flatnonzero(~np.isnan(numbers))
    if len(set(flat[filled].tolist())) < len(filled):
        remedies = [Remedy(tr("Keep one file, or say which to use."), Option("--input", column, "FILE"))]
        if len(dates := _coverage(parts, column).dates) > 1 and column == "population":
            advice = tr("To take the population of 1 July from these counts, give their month.")
            remedies.insert(0, Remedy(advice, Option("--set", "population_month", dates[0].month)))
        raise InputError(tr("it is given more than once."), remedies=remedies)
    source = np.full(int(np.prod(shape)), -1)
    source[flat] = np.arange(len(numbers))
    source[flat[filled]] = filled
    source = source.reshape(shape)
    values = np.where(source >= 0, numbers[source], np.nan)

    def origin(index: Index) -> Text | str:
        number = int(source[index])
        for rows in parts if number >= 0 else ():
            if number < len(rows.labels):
                place = rows.origin(rows.labels[number], column)
                return at_cell(joined(rows.name, place, between=COMMA), cell_of(place, rows.name))
            number -= len(rows.labels)
        return ""

    if groups is None:
        return LabelledArray(column, where, over, tuple(axes), values, origin)
    if column in COUNTS and (values[-1] < 0).any():
        index = (len(known), *map(int, np.argwhere(np.asarray(values[-1]) < 0)[0]))
        cause = tr("{value:g} is negative.", value=float(values[index]))
        raise LabelledArray(column, where, over, tuple(axes), values, origin).fault(index, cause)
    known_ages = LabelledArray(column, where, over, (groups.labels, *axes[1:]), values[:-1], origin, groups)
    return known_ages.with_unknown(np.nan_to_num(values[-1]))
