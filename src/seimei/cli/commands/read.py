"""`seimei read`: how a file was understood."""

from __future__ import annotations

import sys
from itertools import chain
from pathlib import Path
from typing import Annotated

import typer

from seimei.cli.app import (
    Columns,
    Encoding,
    Force,
    Layouts,
    MessageLang,
    SheetName,
    Where,
    app,
)
from seimei.cli.building import reading_of
from seimei.cli.language import said, terminal_language
from seimei.cli.parser_words import help_text
from seimei.csv_text import csv_text
from seimei.files import NamedBytes, check_writable, write_whole
from seimei.text import tr


@app.command(help=help_text(tr("Print a file's table as tidy CSV, and how it was read.")))
def read(
    file: Annotated[Path, typer.Argument(help=help_text(tr("A text file or a workbook.")))],
    where: Where = None,
    column: Columns = None,
    sheet: SheetName = None,
    encoding: Encoding = None,
    layouts: Layouts = None,
    save_layout: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help=help_text(tr("Write how the file is laid out, as TOML to edit."))),
    ] = None,
    force: Force = False,
    lang: MessageLang = None,
) -> None:
    from seimei.readers.saving import saved_layout

    reading, data = (
        reading_of(None, None, where, column, sheet, encoding, layouts),
        NamedBytes.from_path(file),
    )
    if save_layout:
        check_writable(save_layout, force, [data, *reading.sources])
        write_whole(save_layout, saved_layout(reading.laid_out(data), terminal_language()).encode(), force)
        print(said(tr("The layout was saved as {path}.", path=save_layout)), file=sys.stderr)
    table = reading.table_of(data)
    for note in table.decisions + table.adjustments:
        print(said(note), file=sys.stderr)
    for warning in table.warnings:
        print(said(tr("Warning: {warning}", warning=warning)), file=sys.stderr)
    frame = table.frame
    rows = zip(*(frame[name].tolist() for name in frame.columns), strict=True)
    text = csv_text(chain([list(frame.columns)], rows))
    if sys.stdout.isatty() or not hasattr(sys.stdout, "buffer"):
        sys.stdout.write(text)
    else:
        # Sent to a file, the table must not lose the characters that the console's code page lacks.
        sys.stdout.flush()
        sys.stdout.buffer.write(text.encode("utf-8"))
