"""`seimei new`."""

from __future__ import annotations

from typing import Annotated

import typer

from seimei.api.saving import (
    check_workbook_path,
    save_workbook,
)
from seimei.cli import building
from seimei.cli.app import (
    Force,
    Output,
    app,
    pairs,
)
from seimei.cli.language import said
from seimei.cli.parser_words import help_text
from seimei.text import tr


@app.command(help=help_text(tr("Make an empty template to type into.")))
def new(
    template: building.TemplateName,
    output: Output,
    ages: Annotated[
        str | None, typer.Option(help=help_text(tr("As in 0..100+ or 0,1,5,10,...,85+.")))
    ] = None,
    years: Annotated[str | None, typer.Option(help=help_text(tr("As in 2015..2024 or 1990,2000.")))] = None,
    settings: building.Settings = None,
    flavour: building.Flavour = "formulas",
    rounding: building.Rounding = "full",
    lang: building.Lang = "both",
    force: Force = False,
) -> None:
    from seimei.templates import template_named
    from seimei.workflows.gather import Choices
    from seimei.workflows.new import new

    check_workbook_path(output, flavour, force, [])
    built = new(
        template_named(template), Choices(pairs(settings, "--set"), flavour, rounding, lang), ages, years
    )
    save_workbook(built, output, force, [])
    advice = tr("Type into the coloured cells of the Input sheet: {inputs}", inputs=", ".join(built.inputs))
    print(f"{output}\n  {said(advice)}")
