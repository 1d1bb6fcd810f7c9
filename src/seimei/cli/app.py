"""The `seimei` command, and the options that its subcommands share."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated, Literal

import typer

from seimei import __version__
from seimei.cli.parser_words import help_text
from seimei.errors import InputError
from seimei.text import tr

app = typer.Typer(
    name="seimei",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)

Output = Annotated[Path, typer.Option("--output", "-o", help=help_text(tr("Where to write.")))]
Force = Annotated[bool, typer.Option("--force", help=help_text(tr("Replace a file that exists.")))]
AsJson = Annotated[bool, typer.Option("--json", help=help_text(tr("Print one JSON object.")))]
Where = Annotated[
    list[str] | None,
    typer.Option(
        "--where",
        metavar="[FILE:]COLUMN=VALUE",
        help=help_text(tr("Keep these rows, as in year=2020, or census.csv:year=2020 for one file.")),
    ),
]
Columns = Annotated[
    list[str] | None,
    typer.Option(
        "--column",
        metavar="NAME=HEADING",
        help=help_text(tr("Name a column, as in deaths=死亡数.")),
    ),
]
SheetName = Annotated[str | None, typer.Option("--sheet", help=help_text(tr("Read this sheet only.")))]
Encoding = Annotated[
    str | None,
    typer.Option(
        "--encoding", metavar="NAME", help=help_text(tr("The encoding of text files, as in cp932."))
    ),
]
Layouts = Annotated[
    list[Path] | None,
    typer.Option(
        "--layout",
        metavar="FILE",
        help=help_text(tr("Read by this layout, from `seimei read --save-layout`.")),
    ),
]
MessageLang = Annotated[
    Literal["both", "ja", "en"] | None,
    typer.Option("--lang", help=help_text(tr("The language of messages: ja for 日本語, en for English."))),
]
ReportLang = Annotated[
    Literal["both", "ja", "en"] | None,
    typer.Option("--lang", help=help_text(tr("The language of messages, and of the report's labels."))),
]


def pairs(items: list[str] | None, option: str) -> dict[str, str]:
    """Repeated NAME=VALUE options."""
    found: dict[str, str] = {}
    for item in items or []:
        name, equals, value = (part.strip() for part in item.partition("="))
        if not (name and equals and value):
            raise InputError(tr("{text!r} is not of the form NAME=VALUE.", text=item), option)
        if found.setdefault(name, value) != value:
            raise InputError(
                tr(
                    "{name} is given twice, as {first} and {second}.",
                    name=name,
                    first=found[name],
                    second=value,
                ),
                option,
            )
    return found


def _print_version(asked: bool) -> None:
    if asked:
        print(f"seimei {__version__}")
        raise typer.Exit


@app.callback(
    help=help_text(
        tr("Demography for spreadsheets.\n\nExit status: 0 done, 1 findings or failed checks, 2 bad input.")
    )
)
def _options(
    version: Annotated[
        bool,
        typer.Option(
            "--version", callback=_print_version, is_eager=True, help=help_text(tr("Print the version."))
        ),
    ] = False,
    lang: MessageLang = None,
) -> None:
    """The options that stand before a command. `choose_language` has already acted on `--lang`."""
