"""`seimei build`."""

from __future__ import annotations

from seimei.api.saving import (
    check_workbook_path,
    save_workbook,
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
from seimei.cli.parser_words import help_text
from seimei.text import tr


@app.command(help=help_text(tr("Build a workbook from data files.")))
def build(
    template: building.TemplateName,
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
    force: Force = False,
    as_json: AsJson = False,
) -> None:
    from seimei.templates import template_named
    from seimei.workflows.build import build
    from seimei.workflows.gather import Choices, gather_files

    reading = building.reading_of(files, inputs, where, columns, sheet, encoding, layouts)
    check_workbook_path(output, flavour, force, reading.sources)
    choices = Choices(pairs(settings, "--set"), flavour, rounding, lang)
    built = build(gather_files(template_named(template), reading, choices))
    save_workbook(built, output, force, reading.sources)
    building.report(built, output, as_json)
