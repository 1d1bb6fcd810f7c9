"""Every template, built from the bundled data."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import PurePosixPath

from seimei.printed import INPUTS
from seimei.templates import registered
from seimei.templates.template import Template
from seimei.workflows.build import Built, build
from seimei.workflows.gather import PreparedInputs, gather_bundled
from seimei.workflows.ready_made import ready_made

# Folder, flavour and rounding. Worksheet functions do not round along the way.
TWINS = (("", "formulas", "printed"), ("addin", "addin", "full"))


def gather_demo(
    template: Template, flavour: str = "formulas", rounding: str = "full", lang: str = "both"
) -> PreparedInputs:
    return gather_bundled(template, template.demo, flavour, rounding, lang)


def demo(lang: str = "both") -> Iterator[tuple[str, bytes, Built | None]]:
    """Each workbook, and then the files that they are built from, with its path inside the demo's folder."""
    for name, template in registered().items():
        for folder, flavour, rounding in TWINS:
            built = build(gather_demo(template, flavour, rounding, lang))
            yield str(PurePosixPath(folder, f"{name}.xlsx")), built.content(), built
    for name, built in ready_made(lang):
        yield name, built.content(), None
    for path in sorted(INPUTS.iterdir()):
        yield f"inputs/{path.name}", path.read_bytes(), None
