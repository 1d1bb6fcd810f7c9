"""`seimei.batch`."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from pathlib import Path

import pandas as pd

from seimei.api.arguments import File, Files, as_typed, reading_of
from seimei.api.saving import BatchFolder
from seimei.errors import InputError
from seimei.files import NamedBytes
from seimei.templates import template_named
from seimei.text import tr
from seimei.workflows import batch as batching
from seimei.workflows.batch.summary import SUMMARY, Summary
from seimei.workflows.gather import Choices


class Batch:
    """One template, built for every group. `publish`, `rollover` and `compare` take one, for its table.

    Attributes:
        results: A DataFrame with the columns of summary.csv: each group's labels, headline results,
            `outcome`, `workbook` and `notes`.
        exceptions: Each exception, the gravest first, with its group's labels, `"kind"` and `"reason"`.
        warnings: The exceptions of the kind `"warning"`, each as a line that names its group.
        notes: Remarks on the run as a whole, such as absent prefectures. `save` adds one that names any
            other workbooks in the folder.
        passed: Whether every exception is a mere warning.
    """

    def __init__(
        self,
        summary: Summary,
        workbooks: Mapping[str, bytes],
        names: Sequence[str],
        sources: Sequence[NamedBytes],
    ) -> None:
        self._summary, self._workbooks, self._names, self._sources = summary, workbooks, names, sources
        self.results = pd.DataFrame(summary.columns())
        self.exceptions = summary.exception_data()
        self.warnings = [summary.words(one.line) for one in summary.exceptions if one.kind == "warning"]
        self.notes = [summary.words(note) for note in summary.notes]
        self.passed = summary.passed

    @cached_property
    def files(self) -> dict[str, bytes]:
        """The bytes of each group's workbook, of the table and of the summaries, by file name."""
        return {**self._workbooks, **self._summary.files()}

    def __bytes__(self) -> bytes:
        """Those of table.xlsx, or without it of summary.xlsx, from which the same table is made."""
        return self._summary.table or self.files[SUMMARY]

    def save(self, path: str | os.PathLike[str], *, force: bool = False) -> None:
        """Write the files into a folder, the summary last. Existing files are replaced only with `force`."""
        has_table = self._summary.table is not None
        with BatchFolder(Path(path), self._names, force, self._sources, has_table=has_table) as folder:
            for name, content in self._workbooks.items():
                folder.add(name, content)
            saved = folder.finish(self._summary)
        self.notes = [saved.words(note) for note in saved.notes]

    def __repr__(self) -> str:
        return f"Batch({len(self.results)} groups, {len(self.exceptions)} exceptions)"


def batch(
    template: str,
    files: Files = (),
    *,
    by: str | Sequence[str],
    inputs: Mapping[str, File] | None = None,
    where: Mapping[str, object] | None = None,
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    layout: Files = (),
    settings: Mapping[str, object] | None = None,
    flavour: str = "formulas",
    rounding: str = "full",
    lang: str = "both",
    summary_only: bool = False,
    table: bool = False,
    jobs: int | None = 1,
    progress: Callable[[int, int], object] | None = None,
) -> Batch:
    """Build a workbook for every area, year or sex, as `seimei batch` does. They are kept in memory.

    Args:
        template: The template's name, such as `"life-table"`.
        files: The data: a path, bytes or a DataFrame; a list of these; or `{name: bytes or DataFrame}`.
        by: The column or columns whose values make the groups, as in `["area", "sex"]`.
        inputs: Files that supply one column and no other, as in `{"population": "census.csv"}`.
        where: The rows to keep, as in `{"year": 2020}`. A key such as `"census.csv:year"` is for one file.
        columns: What a column is, where the reader cannot tell, as in `{"deaths": "死亡数"}`.
        sheet: The one sheet to read of each file that is a workbook.
        encoding: The encoding of the text files, such as `"cp932"`, where the reader cannot tell.
        layout: A layout that `seimei read --save-layout` wrote, or a list of them.
        settings: The template's settings, as in `{"girl_share": 0.487}`.
        flavour: `"formulas"` for plain formulas, or `"addin"` for worksheet functions.
        rounding: `"full"`, or `"printed"` to round along the way as the paper did.
        lang: The language of labels: `"both"`, `"ja"` or `"en"`. Notes are in English unless it is `"ja"`.
        summary_only: Make no workbook for each group, and no table.xlsx, which is much quicker.
        table: Make table.xlsx even with `summary_only`.
        jobs: The number of cores to build on, or None for all. With several, Python runs your script's
            top level again in each worker, so make the call under `if __name__ == "__main__":`.
        progress: Called as the work goes on, with the number of groups done and the number in all.

    Raises:
        InputError: A file or an option cannot be used at all. A bad group raises nothing: see `exceptions`.
    """
    if jobs is not None and jobs < 1:
        raise InputError(tr("it must be 1 or more."), "jobs")
    reading = reading_of(
        files, inputs=inputs, where=where, columns=columns, sheet=sheet, encoding=encoding, layout=layout
    )
    choices = Choices(as_typed(settings), flavour, rounding, lang)
    job = batching.Batch(
        template_named(template), reading, choices, [by] if isinstance(by, str) else by, summary_only, table
    )
    workbooks: dict[str, bytes] = {}
    summary = job.run(workbooks.__setitem__, progress or (lambda done, count: None), jobs)
    return Batch(summary, workbooks, job.names, reading.sources)
