"""The files for release, from a workbook that passes its checks."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from seimei import __version__
from seimei.csv_text import csv_text
from seimei.errors import InputError, SeimeiError
from seimei.files import check_writable, write_together
from seimei.sheets.values_only import rows_bytes
from seimei.text import Text, plain, tr
from seimei.workflows.build import build
from seimei.workflows.gather import PreparedInputs
from seimei.workflows.loaded_workbook import LoadedWorkbook
from seimei.workflows.publish.data import data_tables
from seimei.workflows.publish.printed import Printed
from seimei.workflows.user_edits import UserEdits

TABLES, DATA, PDF, MANIFEST = "tables.xlsx", "data.xlsx", "tables.pdf", "manifest.json"


@dataclass
class Outcome:
    """With any `refusals`, nothing was written."""

    refusals: list[Text]
    files: list[Path] = field(default_factory=list)
    notes: list[Text] = field(default_factory=list)


def publish(
    book: LoadedWorkbook, folder: Path, force: bool = False, pdf_of: Callable[[bytes], bytes] | None = None
) -> Outcome:
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file. Name a folder.", "-o")
    user_edits = UserEdits(book)
    if refusals := [*_failures(book), *user_edits.overridden]:
        return Outcome(refusals)
    printed = Printed(book.built, *user_edits.unseen())
    if not printed.shown:
        return Outcome([tr("Every figure is hidden.")])
    notes = [Text(f"WARN: {label.ja}", f"WARN: {label.en}") for label in book.built.checks("WARN")]
    notes += user_edits.cautions()
    notes += [Text(f"公表しないもの: {ja}", f"Left out: {en}") for ja, en in user_edits.extras()]
    tables = data_tables(printed)
    # Without its byte order mark, Excel reads a CSV file in the computer's own code page.
    contents = {f"{name}.csv": csv_text(rows).encode("utf-8-sig") for name, rows in tables.items()}
    contents = {
        TABLES: printed.content(),
        DATA: rows_bytes(printed.layout.book, book.recipe, tables),
        **contents,
    }
    for name in (*contents, *[PDF] * bool(pdf_of), MANIFEST):
        check_writable(folder / name, force, [book.stored.file])
    if pdf_of:
        try:
            contents[PDF] = pdf_of(contents[TABLES])
        except SeimeiError as error:
            notes.append(tr("There is no PDF: {error}", error=error))
    contents[MANIFEST] = _manifest(book, printed, contents)
    write_together({folder / name: content for name, content in contents.items()}, force)
    others = sorted(path.name for path in folder.iterdir() if path.name not in contents)
    if listed := ", ".join(others):
        notes.append(tr("Also in the folder, and no part of this release: {listed}", listed=listed))
    return Outcome([], [folder / name for name in contents], notes)


def _failures(book: LoadedWorkbook) -> list[Text]:
    """The workbook's own checks, and then all that a build would have refused."""
    if not book.built.passed:
        return [Text(f"FAIL: {label.ja}", f"FAIL: {label.en}") for label in book.built.checks("FAIL")]
    try:
        build(PreparedInputs(book.recipe, dict(book.inputs)))
    except InputError as error:
        return [plain(error)]
    return []


def _manifest(book: LoadedWorkbook, printed: Printed, contents: Mapping[str, bytes]) -> bytes:
    recipe, results = book.recipe, book.built.results
    manifest = {
        "seimei": __version__,
        "template": recipe.template,
        "revision": recipe.revision,
        "subject": {key: recipe.facts[key] for key in ("year", "area", "sex") if key in recipe.facts},
        "workbook": {"name": book.name, "sha256": book.stored.sha256},
        "sources": [{"name": name, "sha256": sha256} for name, sha256 in recipe.files],
        "results": {
            name: value for name, value in results.items() if (f"result_{name}", ()) in printed.shown
        },
        "files": [
            {"name": name, "bytes": len(content), "sha256": hashlib.sha256(content).hexdigest()}
            for name, content in contents.items()
        ],
    }
    return (json.dumps(manifest, ensure_ascii=False, indent=2) + "\n").encode("utf-8", "replace")
