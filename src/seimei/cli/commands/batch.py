"""`seimei batch`."""

from __future__ import annotations

import json
import signal
import sys
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from seimei.api.saving import (
    BatchFolder,
)
from seimei.cli import building
from seimei.cli.app import (
    AsJson,
    Columns,
    Encoding,
    Force,
    Layouts,
    Output,
    SheetName,
    Where,
    app,
    pairs,
)
from seimei.cli.language import said
from seimei.cli.parser_words import help_text
from seimei.text import COMMA, joined, tr

if TYPE_CHECKING:
    from seimei.workflows.batch.summary import Summary

By = Annotated[
    list[str],
    typer.Option("--by", metavar="COLUMN", help=help_text(tr("One table for each value, as in --by area."))),
]
SummaryOnly = Annotated[
    bool, typer.Option("--summary-only", help=help_text(tr("Write no workbook for each group.")))
]
WithTable = Annotated[
    bool, typer.Option("--table", help=help_text(tr("Write table.xlsx even with --summary-only.")))
]
Jobs = Annotated[
    int | None, typer.Option("--jobs", min=1, metavar="N", help=help_text(tr("Cores to use. Default: all.")))
]
_MOST_LISTED = 20


@app.command(help=help_text(tr("Build a workbook for every area, year or sex.")))
def batch(
    template: building.TemplateName,
    by: By,
    output: Output,
    files: building.Files = None,
    inputs: building.InputFiles = None,
    where: Where = None,
    columns: Columns = None,
    sheet: SheetName = None,
    encoding: Encoding = None,
    layouts: Layouts = None,
    settings: building.Settings = None,
    flavour: building.Flavour = "formulas",
    rounding: building.Rounding = "full",
    lang: building.Lang = "both",
    summary_only: SummaryOnly = False,
    table: WithTable = False,
    jobs: Jobs = None,
    force: Force = False,
    as_json: AsJson = False,
) -> None:
    with _stoppable():
        from seimei.templates import template_named
        from seimei.workflows.batch import Batch
        from seimei.workflows.gather import Choices

        reading = building.reading_of(files, inputs, where, columns, sheet, encoding, layouts)
        choices = Choices(pairs(settings, "--set"), flavour, rounding, lang)
        job = Batch(template_named(template), reading, choices, by, summary_only, table)
        folder = BatchFolder(output, job.names, force, reading.sources, has_table=job.writes_table)
        with folder, _progress() as progress:
            summary = folder.finish(job.run(folder.add, progress, jobs))
    _report(summary, output, as_json)
    if not summary.passed:
        raise typer.Exit(building.FAILED_CHECKS)


@contextmanager
def _stoppable() -> Iterator[None]:
    """A request to end is treated like Ctrl+C, so that a file in the making is removed."""
    usual = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    except KeyboardInterrupt:
        stopped = tr("stopped. Every file is whole. Run it again with --force.")
        print(f"seimei: {said(stopped)}", file=sys.stderr)
        raise
    finally:
        signal.signal(signal.SIGTERM, usual)


@contextmanager
def _progress() -> Iterator[Callable[[int, int], None]]:
    """A bar on a terminal, and in a log a line for each tenth."""
    if sys.stderr.isatty():
        from rich.console import Console
        from rich.progress import Progress

        with Progress(console=Console(stderr=True), transient=True) as bar:
            task = bar.add_task(said(tr("Building")))
            yield lambda done, count: bar.update(task, completed=done, total=count)
        return
    shown = {0}

    def line(done: int, count: int) -> None:
        if (tenth := 10 * done // count) not in shown:
            shown.add(tenth)
            print(said(tr("{done:,} of {count:,}", done=done, count=count)), file=sys.stderr, flush=True)

    yield line


def _report(summary: Summary, folder: Path, as_json: bool) -> None:
    from seimei.workflows.batch.outcome import OUTCOMES

    if as_json:
        notes = [summary.words(note) for note in summary.notes]
        print(
            json.dumps(
                {"groups": len(summary.groups), "exceptions": summary.exception_data(), "notes": notes}
            )
        )
        return
    counts = Counter(summary.statuses)
    tally = [
        tr("{count:,} {outcome}", count=counts[status], outcome=word)
        for status, word in OUTCOMES.items()
        if counts[status]
    ]
    groups = tr("{count:,} groups ({tally})", count=len(summary.groups), tally=joined(*tally, between=COMMA))
    print(f"{folder / 'summary.csv'}: {said(groups)}")
    if totals := [total for total in summary.totals if not total.absent_prefectures]:
        agreeing = sum(total.agrees for total in totals)
        print(
            said(
                tr(
                    "The areas add up to {agreeing:,} of the {count:,} totals in the files.",
                    agreeing=agreeing,
                    count=len(totals),
                )
            )
        )
    for note in summary.notes:
        print(said(note))
    for one in summary.exceptions[:_MOST_LISTED]:
        print(f"  {said(OUTCOMES[one.kind])}: {said(one.line)}")
    if (count := len(summary.exceptions)) > _MOST_LISTED:
        rest = tr("{file} lists all {count:,}.", file=folder / "exceptions.csv", count=count)
        print(f"  ... {said(rest)}")
    if summary.table:
        ready = tr("{file} is the table to print, publish and roll over.", file=folder / "table.xlsx")
        print(said(ready))
    elif summary.table_recipe:
        later = tr(
            "For the table to print, add --table. publish and rollover take {folder} as it is.", folder=folder
        )
        print(said(later))
