"""One template for every area, year or sex in the files."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from seimei.errors import InputError
from seimei.files import check_writable, write_whole
from seimei.inputs.source_tables import SourceTables
from seimei.readers import Reading
from seimei.templates.template import Template
from seimei.workflows.batch import summary
from seimei.workflows.batch.groups import Group, Grouping, grouped
from seimei.workflows.batch.names import workbook_names
from seimei.workflows.batch.outcome import Outcome, refused
from seimei.workflows.batch.summary import Summary
from seimei.workflows.batch.totals import reconcile
from seimei.workflows.batch.vectorised import vectorised_outcomes
from seimei.workflows.batch.workers import build_all, cores
from seimei.workflows.gather import (
    Choices,
    PreparedInputs,
    checked_choices,
    gather,
    read_tables,
    rows_of,
    with_files,
)

Progress = Callable[[int, int], None]
"""Told how many groups are done, and of how many."""
# Starting a worker costs about as much as this many builds.
_WORTH_A_WORKER = 4


class Batch:
    def __init__(self, template: Template, reading: Reading, choices: Choices, by: Sequence[str]) -> None:
        self.template, self.reading, self.choices = template, reading, checked_choices(template, choices)
        if not reading.all_files:
            raise InputError("no data file was given.")
        tables = read_tables(reading, checked=False)
        self.grouping: Grouping = grouped(by, tables, rows_of(reading, tables), len(reading.inputs))

    def run(
        self, folder: Path, workbooks: bool, force: bool, progress: Progress, jobs: int | None = None
    ) -> Summary:
        """The summary is written last, so a folder that has one from this run is complete."""
        groups = self.grouping.groups
        names = workbook_names(groups) if workbooks else []
        for name in (*summary.FILES, *names):
            check_writable(folder / name, force, self.reading.all_files)
        outcomes: dict[int, Outcome] = {}
        if self.template.vectorised and not workbooks and self.choices.rounding == "full":
            outcomes.update(vectorised_outcomes(self.template.vectorised, self.grouping, self._gather))
        left = [number for number in range(len(groups)) if number not in outcomes]
        workers = min(jobs or cores(), len(left) // _WORTH_A_WORKER)
        progress(len(outcomes), len(groups))
        written: dict[int, str] = {}
        for number, (outcome, content) in build_all(self._jobs(left, outcomes), workbooks, workers):
            outcomes[number] = outcome
            if content is not None:
                if force and not written:
                    summary.withdraw(folder)
                write_whole(folder / names[number], content, force)
                written[number] = names[number]
            progress(len(outcomes), len(groups))
        stale = {n: name for n, name in enumerate(names) if n not in written and (folder / name).exists()}
        whole = Summary(
            groups,
            [outcomes[number] for number in range(len(groups))],
            written,
            stale,
            list(reconcile(self.grouping)),
            self.choices.lang,
        )
        whole.write(folder, self.template, self._labels(whole), force)
        return whole

    def _gather(self, group: Group) -> PreparedInputs:
        """As `build` would with `--where`, which the Record sheet keeps for next year."""
        source_tables = SourceTables(self.grouping.rows_of(group))
        prepared = gather(self.template, source_tables, self.choices)
        where = {**self.reading.where, **{key: str(group.labels[key]) for key in self.grouping.by}}
        reading = replace(self.reading, where=where)
        return prepared._replace(
            recipe=with_files(prepared.recipe, reading, self.grouping.tables, source_tables)
        )

    def _jobs(
        self, numbers: Sequence[int], outcomes: dict[int, Outcome]
    ) -> Iterator[tuple[int, PreparedInputs]]:
        for number in numbers:
            try:
                prepared = self._gather(self.grouping.groups[number])
            except Exception as error:
                outcomes[number] = refused(error)
            else:
                yield number, prepared

    def _labels(self, whole: Summary) -> summary.Headlines:
        """Each result as the template declares it, from the first group that has it."""
        found: summary.Headlines = {}
        for group, outcome in zip(whole.groups, whole.outcomes, strict=True):
            if not outcome.results.keys() <= found.keys():
                results = self.template.declare(self._gather(group).recipe).results
                found |= {result.name.removeprefix("result_"): result for result in results}
        return found
