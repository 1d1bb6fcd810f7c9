"""The options and the output of every command that builds a workbook."""

from __future__ import annotations

import json
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from seimei.cli.app import pairs
from seimei.errors import InputError
from seimei.files import NamedBytes, check_writable, write_whole

if TYPE_CHECKING:
    from seimei.readers import Reading
    from seimei.workflows.build import Built

FAILED_CHECKS = 1
TemplateName = Annotated[
    str, typer.Argument(metavar="TEMPLATE", help="See `seimei templates`. テンプレート名")
]
Files = Annotated[list[Path] | None, typer.Argument(metavar="FILE...", help="Data files. 入力ファイル")]
InputFiles = Annotated[
    list[str] | None,
    typer.Option("--input", metavar="NAME=FILE", help="Take one column from this file. 列の取得元を指定する"),
]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="NAME=VALUE", help="A setting, as in girl_share=0.487. 設定"),
]
Flavour = Annotated[
    str, typer.Option(metavar="formulas|addin", help="Plain formulas, or worksheet functions. 数式の種類")
]
Rounding = Annotated[
    str, typer.Option(metavar="full|printed", help="Round along the way as the paper did. 丸め方")
]
Lang = Annotated[str, typer.Option(metavar="both|ja|en", help="The language of labels. 表示言語")]


def reading_of(
    files: list[Path] | None,
    inputs: list[str] | None,
    where: list[str] | None,
    columns: list[str] | None,
    sheet: str | None,
) -> Reading:
    from seimei.readers import Reading

    named = {name: NamedBytes.from_path(path) for name, path in pairs(inputs, "--input").items()}
    return Reading(
        [NamedBytes.from_path(path) for path in files or []],
        named,
        pairs(where, "--where"),
        pairs(columns, "--column"),
        sheet,
    )


def check_output(output: Path, flavour: str, force: bool, sources: Sequence[NamedBytes] = ()) -> None:
    if output.suffix.lower() not in (".xlsx", ".xlsm"):
        raise InputError(f"{output} must end in .xlsx, or in .xlsm to carry the add-in's wrappers.", "-o")
    if output.suffix.lower() == ".xlsm" and flavour.lower() != "addin":
        raise InputError("plain formulas need no macros. Write an .xlsx, or add --flavour addin.", "-o")
    check_writable(output, force, sources)


def save(built: Built, output: Path, force: bool) -> None:
    content = built.content()
    if output.suffix.lower() == ".xlsm":
        from seimei_addin.excel import embed

        content = embed(content, built.layout.recipe.lang)
    write_whole(output, content, force)


def print_results(built: Built) -> None:
    lang = "ja" if built.layout.recipe.lang == "ja" else "en"
    width = max(map(len, built.results))
    for quantity, (name, value) in zip(built.layout.book.results, built.results.items(), strict=True):
        shown = "#N/A" if value is None else f"{value:,.{quantity.decimals}f}"
        print(f"  {name:<{width}} {shown:>12}  {quantity.label.shown(lang)}")


def report(built: Built, output: Path, as_json: bool, more: Sequence[str] = ()) -> None:
    """Print the results and notes, and stop with status 1 if a check failed."""
    lang = "ja" if built.layout.recipe.lang == "ja" else "en"
    notes = [*(note.shown(lang) for note in built.layout.recipe.notes), *more]
    notes += [
        f"{status}: {label.shown(lang)}" for status in ("WARN", "FAIL") for label in built.checks(status)
    ]
    if as_json:
        print(json.dumps({"results": built.results, "notes": notes}))
    else:
        print(output)
        print_results(built)
        for note in notes:
            print(f"  - {note}")
    if not built.passed:
        raise typer.Exit(FAILED_CHECKS)
