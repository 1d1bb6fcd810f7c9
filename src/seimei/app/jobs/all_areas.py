"""All areas: `seimei batch`."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from seimei.app.batch_run import BatchRun
from seimei.app.command_line import data_arguments, option_arguments
from seimei.app.desk import Desk
from seimei.app.fields import Group, row_groups, setting_groups, switch
from seimei.app.jobs.job import BUILDING_FLAGS, Download, Job, Result, zipped
from seimei.app.jobs.make import choices_of
from seimei.app.survey import Survey
from seimei.app.work import Work
from seimei.column_names import key_name
from seimei.errors import InputError
from seimei.labels.names import label_name
from seimei.model.batch_results import Measure
from seimei.model.units import unless_in_label
from seimei.sheets.canvas import number_style
from seimei.sheets.number_formats import number_text
from seimei.templates import template_named
from seimei.text import Text, tr, tr_in
from seimei.workflows.batch import Batch
from seimei.workflows.batch.outcome import OUTCOMES
from seimei.workflows.batch.summary import TABLE, Summary

FOLDER = "all-areas"
_MOST_ROWS, _MOST_EXCEPTIONS, _GROUPS_TRIED = 5000, 50, 10


class Row(NamedTuple):
    """One group on the page. Each figure is its value, by which it sorts, and its text."""

    labels: list[Text]
    figures: list[tuple[float | None, str]]
    status: str
    outcome: Text
    reasons: list[Text]


@dataclass(frozen=True, kw_only=True)
class Batched(Result):
    summary: Summary

    @cached_property
    def _keys(self) -> list[str]:
        return list(dict.fromkeys(key for group in self.summary.groups for key in group))

    @property
    def _measures(self) -> Sequence[Measure]:
        """The results in the units of the yearbook table."""
        recipe = self.summary.table_recipe
        return recipe.batch.measures if recipe and recipe.batch else ()

    @property
    def headings(self) -> list[tuple[Text, Text | str]]:
        """Each with its unit."""
        results = ((one.label, unless_in_label(one.unit, one.label)) for one in self._measures)
        return [*((key_name(key), "") for key in self._keys), *results, (tr("Outcome"), "")]

    @cached_property
    def rows(self) -> list[Row]:
        return [self._row(number) for number in range(min(len(self.summary.groups), _MOST_ROWS))]

    @property
    def is_cut_short(self) -> bool:
        return len(self.summary.groups) > _MOST_ROWS

    @property
    def grave_exceptions(self) -> list[Text]:
        """The first of those that are more than warnings."""
        return [one.line for one in self.summary.exceptions if one.kind != "warning"][:_MOST_EXCEPTIONS]

    def _row(self, number: int) -> Row:
        labels, status = self.summary.groups[number], self.summary.statuses[number]
        return Row(
            labels=[label_name(key, labels.get(key, "")) for key in self._keys],
            figures=[_figure(measure, number) for measure in self._measures],
            status=status,
            outcome=OUTCOMES[status],
            reasons=[reason for _, reason in self.summary.outcomes.reasons(number)],
        )


def _figure(measure: Measure, number: int) -> tuple[float | None, str]:
    if (value := measure.figures[number]) is None:
        return None, "…"
    return value, number_text(
        value * measure.scale, number_style("number", measure.decimals, "").number_format
    )


def _is_ready(work: Work) -> bool:
    return bool(work.files and work.template and work.named("--by"))


def _batch(work: Work) -> Batch:
    template, by = template_named(work.template), list(work.named("--by"))
    return Batch(template, work.reading(), choices_of(work), by, "--summary-only" in work.options, table=True)


def _ask_first(work: Work, desk: Desk) -> None:
    """What would stop every group, such as a year that is not chosen, is raised once, before the start."""
    if not _is_ready(work):
        return
    batch, errors = _batch(work), []
    count = len(batch.grouping.groups)
    for number in range(0, count, max(count // _GROUPS_TRIED, 1)):
        try:
            batch.prepared(number)
        except InputError as error:
            errors.append(error)
        else:
            return
    raise next((error for error in errors if any(one.options for one in error.remedies)), errors[0])


def start(work: Work, desk: Desk) -> BatchRun | None:
    return BatchRun(lambda: _batch(work), desk.turn) if _is_ready(work) else None


def finished(work: Work, run: BatchRun) -> Batched | None:
    """The result of a run that has come to its end. One that was refused raises its error."""
    if run.error:
        raise run.error
    if run.summary is None:
        return None
    files = {**run.workbooks, **run.summary.files()}
    downloads = {f"{FOLDER}.zip": Download(tr("Save all the files (zip)"), lambda: zipped(files))}
    if TABLE in files:
        downloads[TABLE] = Download(tr("Save the table alone"), lambda: files[TABLE])
    given = [*data_arguments(work), *option_arguments(work)]
    return Batched(
        summary=run.summary,
        arguments=["batch", work.template, *given, "--table", "-o", FOLDER],
        downloads=downloads,
        workbook=TABLE if TABLE in files else None,
    )


def _groups(work: Work, survey: Survey, desk: Desk) -> list[Group]:
    if not work.template:
        return []
    by = [switch(work, f"--by {key}", key_name(key)) for key in survey.choices]
    only = switch(work, "--summary-only", tr("Only the summary, with no workbook for each (much quicker)"))
    return [
        Group(tr("One table for each"), by),
        *row_groups(work, survey),
        *setting_groups(work, template_named(work.template), survey),
        Group(tr("What to make"), [only]),
    ]


JOB = Job(
    name="all-areas",
    title=tr_in("job", "All areas"),
    purpose=tr("The same table for every municipality, sex, year or cause, with one summary of them all."),
    flags=(*BUILDING_FLAGS, "--by", "--summary-only"),
    files=tr("Data files"),
    has_template=True,
    groups=_groups,
    run=_ask_first,
)
