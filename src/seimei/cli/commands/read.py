"""`seimei read`: how a file was understood."""

from __future__ import annotations

import sys
from itertools import chain
from pathlib import Path
from typing import Annotated

import typer

from seimei.cli.app import Columns, SheetName, Where, app, pairs
from seimei.csv_text import csv_text
from seimei.files import NamedBytes


@app.command()
def read(
    file: Annotated[Path, typer.Argument(help="A text file or a workbook. テキストファイルまたはブック")],
    where: Where = None,
    column: Columns = None,
    sheet: SheetName = None,
) -> None:
    """Print a file's table as tidy CSV, and how it was read. ファイルの表を整形して表示する"""
    from seimei.readers import read_table

    table = read_table(
        NamedBytes.from_path(file),
        where=pairs(where, "--where"),
        columns=pairs(column, "--column"),
        sheet=sheet,
    )
    for note in table.decisions + table.adjustments:
        print(note.en, file=sys.stderr)
    frame = table.frame
    rows = zip(*(frame[name].tolist() for name in frame.columns), strict=True)
    text = csv_text(chain([list(frame.columns)], rows))
    if sys.stdout.isatty() or not hasattr(sys.stdout, "buffer"):
        sys.stdout.write(text)
    else:
        # Sent to a file, the table must not lose the characters that the console's code page lacks.
        sys.stdout.flush()
        sys.stdout.buffer.write(text.encode("utf-8"))
