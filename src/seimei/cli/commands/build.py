"""`seimei build`."""

from __future__ import annotations

from seimei.cli import building
from seimei.cli.app import AsJson, Columns, Force, Output, SheetName, Where, app, pairs


@app.command()
def build(
    template: building.TemplateName,
    output: Output,
    files: building.Files = None,
    inputs: building.InputFiles = None,
    where: Where = None,
    columns: Columns = None,
    sheet: SheetName = None,
    settings: building.Settings = None,
    flavour: building.Flavour = "formulas",
    rounding: building.Rounding = "full",
    lang: building.Lang = "both",
    force: Force = False,
    as_json: AsJson = False,
) -> None:
    """Build a workbook from data files. データからブックを作る"""
    from seimei.templates import template_named
    from seimei.workflows.build import build
    from seimei.workflows.gather import Choices, gather_files

    reading = building.reading_of(files, inputs, where, columns, sheet)
    building.check_output(output, flavour, force, reading.all_files)
    choices = Choices(pairs(settings, "--set"), flavour, rounding, lang)
    built = build(gather_files(template_named(template), reading, choices))
    building.save(built, output, force)
    building.report(built, output, as_json)
