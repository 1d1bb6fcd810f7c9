"""`seimei rollover`."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Annotated

import typer

from seimei.cli import building
from seimei.cli.app import AsJson, Columns, Force, Output, SheetName, Where, app, pairs
from seimei.files import NamedBytes


@app.command()
def rollover(
    old: Annotated[Path, typer.Argument(help="Last year's workbook. It is only read. 前年のブック")],
    output: Output,
    files: building.Files = None,
    inputs: building.InputFiles = None,
    where: Where = None,
    columns: Columns = None,
    sheet: SheetName = None,
    settings: building.Settings = None,
    unset: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Drop one of OLD's settings. 設定を引き継がない")
    ] = None,
    flavour: Annotated[
        str | None, typer.Option(metavar="formulas|addin", help="As for build. 数式の種類")
    ] = None,
    rounding: Annotated[str | None, typer.Option(metavar="full|printed", help="As for build. 丸め方")] = None,
    lang: Annotated[str | None, typer.Option(metavar="both|ja|en", help="As for build. 表示言語")] = None,
    force: Force = False,
    as_json: AsJson = False,
) -> None:
    """Make next year's workbook from last year's. 前年のブックから今年のブックを作る

    Settings, options and notes are OLD's unless given. With no files, the new year is left to type in.
    """
    from seimei.workflows.loaded_workbook import open_workbook
    from seimei.workflows.rollover import Request, rollover

    reading = building.reading_of(files, inputs, where, columns, sheet)
    opened = open_workbook(NamedBytes.from_path(old))
    building.check_output(
        output, flavour or opened.recipe.flavour, force, [opened.stored.file, *reading.all_files]
    )
    built = rollover(opened, Request(reading, pairs(settings, "--set"), unset or (), flavour, rounding, lang))
    building.save(built, output, force)
    previous, language = built.layout.recipe.previous, "ja" if built.layout.recipe.lang == "ja" else "en"
    assert previous is not None
    lines = [line.shown(language) for line in previous.carried]
    lead = "引き継げなかったもの: " if language == "ja" else "Not carried over: "
    lines += [lead + line.shown(language) for line in previous.lost]
    if reading.all_files:
        building.report(built, output, as_json, lines)
    elif as_json:
        print(json.dumps({"results": built.results, "notes": lines}))
    else:
        print(f"{output}\n  Type into the empty coloured cells of the Input sheet.")
        for line in lines:
            print(f"  - {line}")
