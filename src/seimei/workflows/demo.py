"""Every template, built from the bundled data."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

from seimei.files import write_whole
from seimei.printed import INPUTS
from seimei.templates import registered
from seimei.templates.template import Template
from seimei.workflows.build import Built, build
from seimei.workflows.gather import PreparedInputs, gather_bundled

# Folder, flavour and rounding. Worksheet functions do not round along the way.
TWINS = (("", "formulas", "printed"), ("addin", "addin", "full"))


def gather_demo(
    template: Template, flavour: str = "formulas", rounding: str = "full", lang: str = "both"
) -> PreparedInputs:
    return gather_bundled(template, template.demo, flavour, rounding, lang)


def demo(folder: Path, lang: str = "both", force: bool = False) -> Iterator[tuple[Path, Built]]:
    """Write the workbooks one by one, and beside them the files that they are built from."""
    jobs = [
        (folder / sub / f"{name}.xlsx", template, flavour, rounding)
        for name, template in registered().items()
        for sub, flavour, rounding in TWINS
    ]
    copies = {folder / "inputs" / path.name: path for path in sorted(INPUTS.iterdir())}
    for path, template, flavour, rounding in jobs:
        built = build(gather_demo(template, flavour, rounding, lang))
        _write(path, built.content(), force)
        yield path, built
    for path, source in copies.items():
        _write(path, source.read_bytes(), force)


def _write(path: Path, content: bytes, force: bool) -> None:
    """A second run finds its own files unchanged, and has nothing to replace."""
    if not (path.is_file() and path.read_bytes() == content):
        write_whole(path, content, force)
