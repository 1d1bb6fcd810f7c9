"""`seimei publish`."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Annotated

import typer

from seimei.cli import building
from seimei.cli.app import AsJson, Force, app
from seimei.files import NamedBytes


@app.command()
def publish(
    book: Annotated[Path, typer.Argument(help="The workbook. It is only read. 公表するブック")],
    output: Annotated[Path, typer.Option("--output", "-o", help="The folder to write to. 出力先フォルダー")],
    no_pdf: Annotated[bool, typer.Option("--no-pdf", help="Make no PDF. PDF を作らない")] = False,
    force: Force = False,
    as_json: AsJson = False,
) -> None:
    """Write the files for release: tables, data, PDF and manifest. 公表用ファイルを作る"""
    from seimei.workflows.loaded_workbook import open_workbook
    from seimei.workflows.publish import publish
    from seimei_addin.libreoffice.pdf import pdf_of

    opened = open_workbook(NamedBytes.from_path(book))
    outcome = publish(opened, output, force, None if no_pdf else pdf_of)
    lang = "ja" if opened.recipe.lang == "ja" else "en"
    notes, refusals = ([line.shown(lang) for line in lines] for lines in (outcome.notes, outcome.refusals))
    if as_json:
        print(json.dumps({"files": list(map(str, outcome.files)), "notes": notes, "refusals": refusals}))
    else:
        if refusals:
            print(f"Nothing is published. Mend {book.name} first; `seimei audit` gives the details.")
        for line in (*outcome.files, *(f"  - {line}" for line in (*refusals, *notes))):
            print(line)
    if refusals:
        raise typer.Exit(building.FAILED_CHECKS)
