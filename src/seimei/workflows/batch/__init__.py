"""One template for every area, year or sex in the files."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import replace

import numpy as np

from seimei.cores import cores
from seimei.errors import InputError
from seimei.inputs.rows import Rows
from seimei.inputs.source_tables import SourceTables
from seimei.model.axes import Key
from seimei.model.book import Book
from seimei.model.recipe import Recipe
from seimei.readers import Reading
from seimei.templates.template import Template
from seimei.text import tr
from seimei.workflows.batch.groups import Grouping, grouped
from seimei.workflows.batch.names import workbook_names
from seimei.workflows.batch.outcome import Done, Outcomes, refused
from seimei.workflows.batch.summary import Headlines, Summary
from seimei.workflows.batch.table import Job, with_table
from seimei.workflows.batch.totals import reconcile
from seimei.workflows.batch.vectorised import vectorised_outcomes
from seimei.workflows.gather import (
    Choices,
    PreparedInputs,
    checked_choices,
    gather,
    read_for,
    with_files,
)

Progress = Callable[[int, int], object]
"""Told how many groups are done, and of how many."""
# Starting a worker costs about as much as this many builds.
_WORTH_A_WORKER = 4


class Batch:
    """The files, read and cut into groups, ready to be built."""

    def __init__(
        self,
        template: Template,
        reading: Reading,
        choices: Choices,
        by: Sequence[str],
        summary_only: bool = False,
        table: bool = False,
    ) -> None:
        self.template, self.choices = template, checked_choices(template, choices)
        if not reading.all_files:
            raise InputError(tr("no data file was given."))
        keys = [key.strip() for listed in by for key in listed.split(",")]
        if not keys:
            raise InputError(tr("no column to split the files by was given."), "--by")
        reading, tables = read_for(template, reading, choices, checked=False)
        self.reading, self.by = reading, keys
        self.writes_table = table or not summary_only
        reference = self.choices.settings.get("reference")
        self.grouping: Grouping = grouped(keys, reading, tables, reference)
        self.names = [] if summary_only else workbook_names(self.grouping.groups)
        """The file name of each group's workbook. Empty if only the summary is wanted."""
        self._examples: dict[int, tuple[Recipe, Book]] = {}

    def run(self, keep: Callable[[str, bytes], None], progress: Progress, jobs: int | None = None) -> Summary:
        """Build every group. `keep` gets each workbook's name and bytes, so that none need stay in memory.

        An exception from `keep` or `progress` stops the run, and any workers with it.
        """
        groups, names = self.grouping.groups, self.names
        outcomes = Outcomes(len(groups))
        if not names and self.choices.rounding == "full":
            for found in vectorised_outcomes(
                self.template, self.grouping, self.choices.settings, self._gather_rows
            ):
                outcomes.add_many(found)
                progress(outcomes.count_known, len(groups))
        progress(outcomes.count_known, len(groups))
        written: dict[int, str] = {}
        with closing(self._built(outcomes, jobs)) as built:
            for number, (outcome, content) in built:
                outcomes.add(number, outcome)
                if content is not None:
                    keep(names[number], content)
                    written[number] = names[number]
                progress(outcomes.count_known, len(groups))
        # The last groups may have been refused before any build.
        progress(len(groups), len(groups))
        summarised = Summary(
            groups=groups,
            outcomes=outcomes,
            written=written,
            totals=list(reconcile(self.grouping)),
            title=self.template.title,
            headlines=self._headlines(outcomes),
            lang=self.choices.lang,
        )
        job = Job(
            template=self.template,
            choices=self.choices,
            by=self.by,
            reading=self.reading,
            tables=self.grouping.tables,
            declared=self._declared,
            writes_table=self.writes_table,
        )
        return with_table(summarised, job)

    def _built(self, outcomes: Outcomes, jobs: int | None) -> Generator[tuple[int, Done]]:
        """Build each group that has no outcome yet."""
        if left := np.flatnonzero(~outcomes.is_known).tolist():
            # A summary often needs no build, and is then spared the time to load all this.
            from seimei.workflows.batch.workers import build_all

            workers = min(jobs or cores(), len(left) // _WORTH_A_WORKER)
            yield from build_all(self._jobs(left, outcomes), bool(self.names), workers)

    def prepared(self, number: int) -> PreparedInputs:
        return self._gather_rows(self.grouping.groups[number], self.grouping.rows_of(number))

    def _declared(self, number: int) -> tuple[Recipe, Book]:
        """The recipe and the book of one group, from which the summary and the table take their words."""
        if number not in self._examples:
            recipe = self.prepared(number).recipe
            self._examples[number] = recipe, self.template.declare(recipe)
        return self._examples[number]

    def _gather_rows(self, labels: Mapping[str, Key], rows: Sequence[Rows]) -> PreparedInputs:
        """Prepare a group as `build` would with `--where`, which the Record sheet keeps for next year.

        Beside a reference, the group is named by a setting instead, as `--where` would drop the reference.
        """
        grouping, choices = self.grouping, self.choices
        if "area" in labels and "area" in choices.settings:
            # That setting names the whole batch, and each area's own workbook has its own name.
            choices = replace(choices, settings={**choices.settings, "area": str(labels["area"])})
        if key := grouping.reference_key:
            choices = replace(choices, settings={**choices.settings, key: str(labels[key])})
        source_tables = SourceTables(rows)
        prepared = gather(self.template, source_tables, choices)
        own = {key: str(labels[key]) for key in grouping.by if key not in grouping.reference_by}
        reading = replace(self.reading, where={**self.reading.where, **own})
        return prepared._replace(recipe=with_files(prepared.recipe, reading, grouping.tables, source_tables))

    def _jobs(self, numbers: Sequence[int], outcomes: Outcomes) -> Iterator[tuple[int, PreparedInputs]]:
        for number in numbers:
            try:
                prepared = self.prepared(number)
            except Exception as error:
                outcomes.add(number, refused(error))
            else:
                yield number, prepared

    def _headlines(self, outcomes: Outcomes) -> Headlines:
        """Each result as the template declares it, from the first group that has it."""
        found: Headlines = {}
        for number in sorted(set(outcomes.first_with.values())):
            _, book = self._declared(number)
            found |= {result.name.removeprefix("result_"): result for result in book.results}
        return found
