"""The files for release, from a workbook that passes its checks."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from seimei import __version__
from seimei.csv_text import csv_text
from seimei.errors import InputError, SeimeiError
from seimei.sheets.values_only import rows_bytes
from seimei.text import Text, tr
from seimei.workflows.build import refuse_as_a_build_would
from seimei.workflows.loaded_workbook import LoadedWorkbook
from seimei.workflows.publish.data import data_tables
from seimei.workflows.publish.printed import Printed
from seimei.workflows.user_edits import UserEdits

TABLES, DATA, PDF, MANIFEST = "tables.xlsx", "data.xlsx", "tables.pdf", "manifest.json"


@dataclass
class Release:
    """The files to publish, by name and with the manifest last. With any `refusals` there are none."""

    refusals: list[Text]
    files: dict[str, bytes] = field(default_factory=dict)
    results: dict[str, float | None] = field(default_factory=dict)
    """The headline results that the files show."""
    notes: list[Text] = field(default_factory=list)


def publish(book: LoadedWorkbook, pdf_of: Callable[[bytes], bytes] | None = None) -> Release:
    """`pdf_of` prints a workbook. Without it there is no PDF."""
    user_edits = UserEdits(book)
    if refusals := [*_failures(book), *user_edits.overridden]:
        return Release(refusals)
    printed = Printed(book.built, *user_edits.unseen())
    if not printed.shown:
        return Release([tr("Every figure is hidden.")])
    notes = [*user_edits.cautions(), *(tr("Left out: {what}", what=edit) for edit in user_edits.extras())]
    tables = data_tables(printed)
    # Without its byte order mark, Excel reads a CSV file in the computer's own code page.
    contents = {f"{name}.csv": csv_text(rows).encode("utf-8-sig") for name, rows in tables.items()}
    contents = {
        TABLES: printed.content(),
        DATA: rows_bytes(printed.layout.book, book.recipe, tables),
        **contents,
    }
    if pdf_of:
        try:
            contents[PDF] = pdf_of(contents[TABLES])
        except SeimeiError as error:
            notes.append(tr("There is no PDF: {error}", error=error.message))
    results = {name: v for name, v in book.built.results.items() if (f"result_{name}", ()) in printed.shown}
    contents[MANIFEST] = _manifest(book, results, contents)
    return Release([], contents, results, notes)


def _failures(book: LoadedWorkbook) -> list[Text]:
    """The workbook's own checks, and then all that a build would have refused."""
    if not book.built.passed:
        return book.built.check_lines("FAIL")
    try:
        refuse_as_a_build_would(book.built)
    except InputError as error:
        return [error.message]
    return []


def _manifest(
    book: LoadedWorkbook, results: Mapping[str, float | None], contents: Mapping[str, bytes]
) -> bytes:
    recipe = book.recipe
    manifest = {
        "seimei": __version__,
        "template": recipe.template,
        "revision": recipe.revision,
        "subject": {key: recipe.facts[key] for key in ("year", "area", "sex") if key in recipe.facts},
        "workbook": {"name": book.name, "sha256": book.saved.sha256},
        "sources": [{"name": name, "sha256": sha256} for name, sha256 in recipe.files],
        "results": results,
        "files": [
            {"name": name, "bytes": len(content), "sha256": hashlib.sha256(content).hexdigest()}
            for name, content in contents.items()
        ],
    }
    return (json.dumps(manifest, ensure_ascii=False, indent=2) + "\n").encode("utf-8", "replace")
