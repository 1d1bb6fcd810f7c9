"""A line for each group and a line for each exception, as CSV and as a workbook."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain
from operator import attrgetter
from typing import Any, NamedTuple

import msgspec
import numpy as np
import pandas as pd
from numpy.typing import NDArray

from seimei.column_names import key_word
from seimei.csv_text import csv_bytes_of_columns
from seimei.labels.names import labels_line
from seimei.labels.sexes import SEX_NAMES
from seimei.model.axes import Key
from seimei.model.quantities import Quantity
from seimei.model.recipe import Recipe
from seimei.readers.grid import Ints
from seimei.sheets.cell_json import made_safe, pieces_of
from seimei.sheets.list_workbook import Field, ListSheet, list_workbook_bytes
from seimei.text import COLON, Text, joined, one_language, tr
from seimei.workflows.batch.groups import Group
from seimei.workflows.batch.outcome import Outcomes, with_none
from seimei.workflows.batch.totals import PREFECTURES, Reconciled

SUMMARY, TABLE = "summary.xlsx", "table.xlsx"
RESULTS_SHEET, TABLE_SHEET = "Summary", "TableRecord"
FILES = ("exceptions.csv", SUMMARY, "summary.csv")
Headlines = dict[str, Quantity]
_WORDS = {
    "area_code": tr("Area code"),
    "region": tr("Region"),
    "area": tr("Area"),
    "sex": tr("Sex"),
    "year": tr("Year"),
    "outcome": tr("Outcome"),
    "workbook": tr("Workbook"),
    "notes": tr("Reasons and adjustments"),
    "kind": tr("Kind"),
    "reason": tr("Reason"),
    "column": tr("Count"),
    "total": tr("Total"),
    "parts": tr("Sum of the areas"),
    "difference": tr("Difference"),
    "worst": tr("Age that differs most"),
}


class Finding(NamedTuple):
    labels: Mapping[str, Key]
    kind: str
    """`refused`, `failed`, `total` or `warning`."""
    reason: Text

    @property
    def line(self) -> Text:
        """The group's labels, and then the reason."""
        return joined(labels_line(self.labels), self.reason, between=": ")


@dataclass(frozen=True, kw_only=True)
class StoredTable:
    """What summary.xlsx keeps on its sheet TableRecord, as JSON, so that the table can be made from it."""

    recipe: Recipe
    columns: Sequence[str]
    """Those of the Summary sheet, by their names in summary.csv."""
    is_written: bool
    """Whether the same run wrote table.xlsx."""


@dataclass(frozen=True)
class Summary:
    groups: Sequence[Group]
    outcomes: Outcomes
    written: Mapping[int, str]
    totals: Sequence[Reconciled]
    title: Text
    headlines: Headlines
    lang: str
    stale: Mapping[int, str] = field(default_factory=dict)
    """Workbooks of an earlier run that are in the folder, and that this run could not replace."""
    left_over: Sequence[str] = ()
    """Workbooks in the folder that belong to no group of this run."""
    table_recipe: Recipe | None = None
    table: bytes | None = None
    """The workbook of the yearbook table, if it was wanted."""
    table_notes: Sequence[Text] = ()

    @property
    def notes(self) -> list[Text]:
        """Remarks on the run as a whole. They are no exceptions."""
        notes = [
            tr(
                "The files have only {count} of the {all} prefectures, so these cannot add up to the nation.",
                count=PREFECTURES - absent,
                all=PREFECTURES,
            )
            for absent in sorted({total.absent_prefectures for total in self.totals} - {0})
        ]
        if self.left_over:
            listed = ", ".join(self.left_over)
            notes.append(tr("Also in the folder, and no part of this run: {listed}", listed=listed))
        return [*notes, *self.table_notes]

    @cached_property
    def exceptions(self) -> list[Finding]:
        """The gravest first."""
        found = [one for own in self._findings_by_group.values() for one in own]
        found += [
            Finding(total.labels, "total", total.reason)
            for total in self.totals
            if total.outcome == "differs"
        ]
        return sorted(found, key=lambda one: ("refused", "failed", "total", "warning").index(one.kind))

    @property
    def passed(self) -> bool:
        return all(one.kind == "warning" for one in self.exceptions)

    @cached_property
    def _findings_by_group(self) -> dict[int, list[Finding]]:
        numbers = (number for number, status in enumerate(self.statuses) if status != "ok")
        return {number: list(self._findings(number)) for number in numbers}

    @cached_property
    def statuses(self) -> list[str]:
        return self.outcomes.statuses()

    def _findings(self, number: int) -> Iterator[Finding]:
        for kind, reason in self.outcomes.reasons(number):
            if kind == "refused" and (name := self.stale.get(number)):
                reason = joined(reason, tr("{name} is from an earlier run.", name=name), between=" ")
            yield Finding(self.groups[number], kind, reason)

    def words(self, text: Text) -> str:
        return text.shown(one_language(self.lang))

    def exception_data(self) -> list[dict[str, Key]]:
        """The exceptions as `--json` prints them."""
        return [{**one.labels, "kind": one.kind, "reason": self.words(one.reason)} for one in self.exceptions]

    def columns(self) -> dict[str, Sequence[Key | float | None]]:
        """The columns of summary.csv."""
        return {
            one.name: with_none(one.values) if isinstance(one.values, np.ndarray) else one.values
            for one in self._results().fields
        }

    def files(self) -> dict[str, bytes]:
        """The table, if there is one, and then each of `FILES`, by name."""
        results, exceptions = self._results(), self._exceptions()
        sheets = [results, *self._chart(), exceptions, *([self._totals()] if self.totals else [])]
        if self.notes:
            sheets.append(
                ListSheet(
                    "Notes", tr("Notes"), [Field("notes", tr("Notes"), list(map(self.words, self.notes)))]
                )
            )
        if self.table_recipe:
            sheets.append(self._stored_table(self.table_recipe, results))
        contents = (_csv(exceptions), list_workbook_bytes(sheets, self.lang), _csv(results))
        return ({TABLE: self.table} if self.table else {}) | dict(zip(FILES, contents, strict=True))

    def _stored_table(self, recipe: Recipe, results: ListSheet) -> ListSheet:
        columns = [column.name for column in results.fields]
        stored = StoredTable(recipe=recipe, columns=columns, is_written=self.table is not None)
        pieces = pieces_of(made_safe(msgspec.json.encode(stored).decode()))
        title = tr("publish, rollover and compare make the table from this sheet. Do not edit it.")
        return ListSheet(TABLE_SHEET, title, [Field("record", tr("Record"), pieces, wraps=False)])

    def _results(self) -> ListSheet:
        fields = _label_fields(self.groups)
        for name, result in self.headlines.items():
            fields.append(Field(name, result.label, self.outcomes.figures[name], _decimals(result)))
        fields.append(_field("outcome", self.statuses))
        if self.written:
            fields.append(_field("workbook", [self.written.get(n) for n in range(len(self.groups))]))
        notes = list(self.outcomes.notes)
        for number, findings in self._findings_by_group.items():
            notes[number] = (*(one.reason for one in findings), *notes[number])
        words = attrgetter(one_language(self.lang))
        fields.append(_field("notes", [" | ".join(map(words, texts)) or None for texts in notes]))
        return ListSheet(RESULTS_SHEET, joined(self.title, tr("summary"), between=COLON), fields)

    def _exceptions(self) -> ListSheet:
        found = self.exceptions
        fields = _label_fields([one.labels for one in found], self.groups[0])
        fields += [_field("kind", [one.kind for one in found])]
        fields += [_field("reason", [self.words(one.reason) for one in found])]
        return ListSheet("Exceptions", tr("Exceptions"), fields)

    def _totals(self) -> ListSheet:
        totals = self.totals
        decimals = 0 if all(one.total % 1 == one.parts % 1 == 0 for one in totals) else 2
        fields = [
            *_label_fields([one.labels for one in totals]),
            _field("column", [one.column for one in totals]),
            _field("total", [one.total for one in totals], decimals),
            _field("parts", [one.parts for one in totals], decimals),
            _field("difference", [one.parts - one.total for one in totals], decimals),
            _field("worst", [self.words(one.worst) if one.worst else None for one in totals]),
            _field("outcome", [one.outcome for one in totals]),
        ]
        return ListSheet("Totals", tr("The areas against their total"), fields)

    def _chart(self) -> Iterator[ListSheet]:
        """The first result, for each sex apart. Years keep their order, and anything else is ranked."""
        name = next(iter(self.headlines), "")
        numbers = np.flatnonzero(~np.isnan(self.outcomes.figures[name])) if name else np.array([])
        if not len(numbers):
            return
        result, groups = self.headlines[name], [self.groups[number] for number in numbers.tolist()]
        keys = [key for key in self.groups[0] if key != "sex"] or ["sex"]

        def spelled(key: str) -> list[str]:
            return [str(group.get(key, "")) for group in groups]

        rows, labels = _coded(map(" ".join, zip(*map(spelled, keys), strict=True)))
        columns, sexes = _coded([""] * len(groups) if "sex" in keys else spelled("sex"))
        figures = np.full((len(labels), len(sexes)), np.nan)
        figures[rows, columns] = self.outcomes.figures[name][numbers]
        is_series = keys == ["year"]
        order = (
            np.arange(len(labels)) if is_series else np.argsort(-np.nanmean(figures, axis=1), kind="stable")
        )
        fields = [
            Field("", joined(*(_WORDS.get(key) or key_word(key) for key in keys)), labels[order].tolist())
        ]
        # The sexes stand in the order of the first row in which each has a figure.
        for column in np.argsort(np.isnan(figures).argmin(axis=0), kind="stable"):
            sex = sexes[column]
            fields.append(
                Field(sex, SEX_NAMES.get(sex, result.label), figures[order, column], _decimals(result))
            )
        yield ListSheet("Chart", result.label, fields, "lines" if is_series else "dots")


def _coded(labels: Iterable[str]) -> tuple[Ints, NDArray[Any]]:
    return pd.factorize(np.fromiter(labels, object))


def _decimals(result: Quantity) -> int | None:
    return None if result.decimals is None else result.digits(result.decimals, ())


def _field(name: str, values: Sequence[Key | float | None], decimals: int | None = None) -> Field:
    return Field(name, _WORDS.get(name) or key_word(name), values, decimals)


def _label_fields(
    labels: Sequence[Mapping[str, Key]], always: Mapping[str, Key] | None = None
) -> list[Field]:
    keys = dict.fromkeys(chain(always or {}, *labels))
    return [_field(key, [own.get(key) for own in labels]) for key in keys]


def _csv(sheet: ListSheet) -> bytes:
    return csv_bytes_of_columns({one.name: one.column for one in sheet.fields})
