"""`seimei demo`."""

from __future__ import annotations

from pathlib import Path

from seimei.cli import building
from seimei.cli.app import (
    Force,
    Output,
    app,
)
from seimei.cli.language import said
from seimei.cli.parser_words import help_text
from seimei.files import write_whole
from seimei.text import tr


@app.command(help=help_text(tr("Build every template from the bundled data.")))
def demo(output: Output = Path("seimei-demo"), lang: building.Lang = "both", force: Force = False) -> None:
    from seimei.workflows.demo import demo

    for name, content, built in demo(lang):
        path = output / name
        # A second run finds its own files unchanged, and has nothing to replace.
        if not (path.is_file() and path.read_bytes() == content):
            write_whole(path, content, force)
        if built and built.layout.recipe.flavour == "formulas":
            print(path)
            building.print_results(built)
    folders = tr(
        "The add-in flavour is in {addin}, and the data in {inputs}.",
        addin=output / "addin",
        inputs=output / "inputs",
    )
    print(said(folders))
