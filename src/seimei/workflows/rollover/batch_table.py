"""The table of a batch: the batch is run again on the new files, as it was run on the old."""

from __future__ import annotations

from dataclasses import replace

from seimei.column_names import column_word, column_words, spelt_in_english
from seimei.errors import InputError, Option, Remedy, SeimeiError
from seimei.model.batch_results import BatchResults
from seimei.readers import Reading
from seimei.readers.recorded_options import general_options, on_top_of
from seimei.templates import template_named
from seimei.templates.batch_table.arrangement import results_of
from seimei.text import SENTENCE_GAP, joined, tr
from seimei.workflows.batch import Batch
from seimei.workflows.batch.summary import Summary
from seimei.workflows.gather import Choices, PreparedInputs
from seimei.workflows.loaded_workbook import LoadedWorkbook
from seimei.workflows.rollover.batch_warnings import batch_warnings
from seimei.workflows.rollover.carrying import Request, Rolled
from seimei.workflows.rollover.single import moved_on


def from_files(old: LoadedWorkbook, request: Request, choices: Choices) -> Rolled:
    earlier = results_of(old.recipe)
    request = replace(request, reading=_with_inputs(old, earlier, request.reading))
    year = moved_on(old, request, choices)

    def run(titled: bool) -> Summary:
        chosen = replace(choices, settings=year.settings(titled))
        batch = Batch(template_named(earlier.template), year.reading, chosen, earlier.by, summary_only=True)
        return batch.run(lambda name, content: None, lambda done, count: None, jobs=1)

    summary = run(titled=not year.is_in_files)
    if summary.table_recipe is None:
        reasons = [*summary.table_notes, *(finding.line for finding in summary.exceptions[:1])]
        cause = tr("no table can be made from these files.")
        raise SeimeiError(joined(cause, *reasons, between=SENTENCE_GAP))
    again = tr(
        "The batch was run again: {template}, by {keys}.",
        template=spelt_in_english(earlier.title, earlier.template),
        keys=column_words(earlier.by),
    )
    count = summary.statuses.count("warning")
    footnoted = tr("The warnings about {count:,} of the groups stand as notes to the tables.", count=count)
    return Rolled(
        PreparedInputs(summary.table_recipe, {}),
        carried=[again, footnoted] if count else [again],
        lost=year.lost,
        warnings=list(batch_warnings(earlier, results_of(summary.table_recipe), summary)),
        summary=summary,
    )


def empty(old: LoadedWorkbook, request: Request, choices: Choices) -> Rolled:
    raise InputError(
        tr("the table of a batch has no cells to type data into."),
        old.name,
        remedies=[Remedy(tr("Give the new year's data files."))],
    )


def _with_inputs(old: LoadedWorkbook, earlier: BatchResults, asked: Reading) -> Reading:
    """Give each `--input` of the old batch its new file: that of the same name, or else with its column."""
    for column, old_name in earlier.input_files.items():
        if column in asked.inputs:
            continue
        files = [file for file in asked.files if file.name == old_name]
        if not files:
            unselected = replace(on_top_of(general_options(old.recipe.options), asked), where={})
            tables = zip(asked.files, unselected.tables(checked=False), strict=False)
            files = [file for file, table in tables if column in table.values]
        if len(files) != 1:
            raise InputError(
                tr(
                    "it took {column} from {file}, and no one new file takes that file's place.",
                    column=column_word(column),
                    file=old_name,
                ),
                old.name,
                remedies=[Remedy(tr("Name that file."), Option("--input", column, "FILE"))],
            )
        others = [file for file in asked.files if file is not files[0]]
        asked = replace(asked, files=others, inputs={**asked.inputs, column: files[0]})
    return asked
