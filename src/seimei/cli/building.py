"""The options and the output of every command that builds a workbook."""

from __future__ import annotations

import json
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from seimei.cli.app import (
    pairs,
)
from seimei.cli.language import said
from seimei.cli.parser_words import help_text
from seimei.text import Text, one_language, tr

if TYPE_CHECKING:
    from seimei.readers import Reading
    from seimei.workflows.build import Built

FAILED_CHECKS = 1
TemplateName = Annotated[
    str, typer.Argument(metavar="TEMPLATE", help=help_text(tr("See `seimei templates`.")))
]
Files = Annotated[list[Path] | None, typer.Argument(metavar="FILE...", help=help_text(tr("Data files.")))]
InputFiles = Annotated[
    list[str] | None,
    typer.Option("--input", metavar="NAME=FILE", help=help_text(tr("Take one column from this file."))),
]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="NAME=VALUE", help=help_text(tr("A setting, as in girl_share=0.487."))),
]
Flavour = Annotated[
    str, typer.Option(metavar="formulas|addin", help=help_text(tr("Plain formulas, or worksheet functions.")))
]
Rounding = Annotated[
    str, typer.Option(metavar="full|printed", help=help_text(tr("Round along the way as the paper did.")))
]
Lang = Annotated[
    str, typer.Option(metavar="both|ja|en", help=help_text(tr("The language of labels, and of messages.")))
]


def reading_of(
    files: list[Path] | None,
    inputs: list[str] | None,
    where: list[str] | None,
    columns: list[str] | None,
    sheet: str | None,
    encoding: str | None,
    layouts: list[Path] | None,
) -> Reading:
    from seimei.api import arguments

    return arguments.reading_of(
        files or [],
        inputs=pairs(inputs, "--input"),
        where=pairs(where, "--where"),
        columns=pairs(columns, "--column"),
        sheet=sheet,
        encoding=encoding,
        layout=layouts or [],
    )


def print_results(built: Built) -> None:
    width = max(map(len, built.results))
    for quantity, (name, value) in zip(built.layout.book.results, built.results.items(), strict=True):
        shown = "#N/A" if value is None else f"{value:,.{quantity.decimals}f}"
        print(f"  {name:<{width}} {shown:>12}  {said(quantity.label)}")


def print_notes(notes: Iterable[Text]) -> None:
    for note in notes:
        print(f"  - {said(note)}")


def print_json(built: Built, notes: Sequence[Text]) -> None:
    """Its words are in the workbook's language, whatever the system's."""
    lang = one_language(built.layout.recipe.lang)
    lists = {"notes": notes, "warnings": built.warnings}
    words = {key: [text.shown(lang) for text in texts] for key, texts in lists.items()}
    print(json.dumps({"results": built.results, **words}))


def report(built: Built, output: Path, as_json: bool) -> None:
    """Print the results and notes, and stop with status 1 if a check failed."""
    notes = [*built.notes, *built.check_lines("WARN"), *built.check_lines("FAIL")]
    if as_json:
        print_json(built, notes)
    else:
        print(output)
        print_results(built)
        print_notes(notes)
    if not built.passed:
        raise typer.Exit(FAILED_CHECKS)
