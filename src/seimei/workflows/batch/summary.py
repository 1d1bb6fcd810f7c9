"""A line for each group and a line for each exception, as CSV and as a workbook."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain, repeat
from operator import attrgetter
from typing import NamedTuple

import msgspec

from seimei.column_names import key_word
from seimei.csv_text import csv_bytes_of_columns
from seimei.labels.names import labels_line
from seimei.labels.sexes import SEX_NAMES
from seimei.model.axes import Key
from seimei.model.quantities import Quantity
from seimei.model.recipe import Recipe
from seimei.sheets.cell_json import made_safe, pieces_of
from seimei.sheets.list_workbook import Field, ListSheet, list_workbook_bytes
from seimei.text import COLON, Text, joined, one_language, tr
from seimei.workflows.batch.groups import Group
from seimei.workflows.batch.outcome import Outcome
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
    outcomes: Sequence[Outcome]
    written: Mapping[int, str]
    totals: Sequence[Reconciled]
    title: Text
    headlines: Headlines
    figures: Mapping[str, Sequence[float | None]]
    """For each of the headlines, the result of each group."""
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
        numbers = (number for number, outcome in enumerate(self.outcomes) if outcome.status != "ok")
        return {number: list(self._findings(number)) for number in numbers}

    def _findings(self, number: int) -> Iterator[Finding]:
        labels, outcome = self.groups[number].labels, self.outcomes[number]
        if reason := outcome.refusal:
            if name := self.stale.get(number):
                earlier = tr("{name} is from an earlier run.", name=name)
                reason = joined(reason, earlier, between=" ")
            yield Finding(labels, "refused", reason)
        for kind, reasons in (("failed", outcome.failures), ("warning", outcome.warnings)):
            for reason in reasons:
                yield Finding(labels, kind, reason)

    def words(self, text: Text) -> str:
        return text.shown(one_language(self.lang))

    def exception_data(self) -> list[dict[str, Key]]:
        """The exceptions as `--json` prints them."""
        return [{**one.labels, "kind": one.kind, "reason": self.words(one.reason)} for one in self.exceptions]

    def columns(self) -> dict[str, Sequence[Key | float | None]]:
        """The columns of summary.csv."""
        return {column.name: list(column.values) for column in self._results().fields}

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
        fields = _label_fields([group.labels for group in self.groups])
        for name, result in self.headlines.items():
            fields.append(Field(name, result.label, self.figures[name], _decimals(result)))
        fields.append(_field("outcome", [outcome.status for outcome in self.outcomes]))
        if self.written:
            fields.append(_field("workbook", [self.written.get(n) for n in range(len(self.groups))]))
        notes = [outcome.notes for outcome in self.outcomes]
        for number, findings in self._findings_by_group.items():
            notes[number] = (*(one.reason for one in findings), *notes[number])
        words = attrgetter(one_language(self.lang))
        fields.append(_field("notes", [" | ".join(map(words, texts)) or None for texts in notes]))
        return ListSheet(RESULTS_SHEET, joined(self.title, tr("summary"), between=COLON), fields)

    def _exceptions(self) -> ListSheet:
        found = self.exceptions
        fields = _label_fields([one.labels for one in found], self.groups[0].labels)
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
        keys = [key for key in self.groups[0].labels if key != "sex"] or ["sex"]

        def spelled(key: str) -> list[str]:
            return [str(group.labels.get(key, "")) for group in self.groups]

        labels = map(" ".join, zip(*map(spelled, keys), strict=True))
        sexes = repeat("") if "sex" in keys else spelled("sex")
        lines: dict[str, dict[str, float]] = defaultdict(dict)
        for label, sex, value in zip(labels, sexes, self.figures.get(name, ()), strict=False):
            if value is not None:
                lines[label][sex] = value
        if not lines:
            return
        result, is_series = self.headlines[name], keys == ["year"]
        means = {label: sum(line.values()) / len(line) for label, line in lines.items()}
        order = list(lines) if is_series else sorted(means, key=means.__getitem__, reverse=True)
        fields = [Field("", joined(*(_WORDS.get(key) or key_word(key) for key in keys)), order)]
        for sex in dict.fromkeys(sex for line in lines.values() for sex in line):
            values = [lines[label].get(sex) for label in order]
            fields.append(Field(sex, SEX_NAMES.get(sex, result.label), values, _decimals(result)))
        yield ListSheet("Chart", result.label, fields, "lines" if is_series else "dots")


def figures_of(outcomes: Sequence[Outcome], names: Sequence[str]) -> dict[str, Sequence[float | None]]:
    rows = [tuple(map(outcome.results.get, names)) for outcome in outcomes]
    return dict(zip(names, zip(*rows, strict=True), strict=True))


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
    return csv_bytes_of_columns({column.name: column.values for column in sheet.fields})
