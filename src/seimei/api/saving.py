"""Putting a workflow's bytes on the disk: never over an input, only with `force`, whole or not at all."""

from __future__ import annotations

import contextlib
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from seimei.errors import InputError, Option, Remedy
from seimei.files import NamedBytes, check_writable, write_together, write_whole
from seimei.text import Text, tr

if TYPE_CHECKING:
    from seimei.workflows.batch.summary import Summary
    from seimei.workflows.build import Built
    from seimei.workflows.publish import Release


def check_workbook_path(path: Path, flavour: str, force: bool, sources: Sequence[NamedBytes]) -> None:
    if path.suffix.lower() not in (".xlsx", ".xlsm"):
        cause = tr("{path} must end in .xlsx, or in .xlsm to carry the add-in's wrappers.", path=path)
        raise InputError(cause, "-o")
    if path.suffix.lower() == ".xlsm" and flavour.lower() != "addin":
        remedy = Remedy(tr("Write an .xlsx, or use worksheet functions."), Option("--flavour", value="addin"))
        raise InputError(tr("plain formulas need no macros."), "-o", remedies=[remedy])
    check_writable(path, force, sources)


def save_workbook(built: Built, path: Path, force: bool, sources: Sequence[NamedBytes]) -> None:
    """An .xlsm gets the add-in's wrappers too."""
    recipe = built.layout.recipe
    check_workbook_path(path, recipe.flavour, force, sources)
    content = built.content()
    if path.suffix.lower() == ".xlsm":
        from seimei_addin.excel import embed

        content = embed(content, recipe.lang)
    write_whole(path, content, force)


def check_report_path(path: Path, force: bool, sources: Sequence[NamedBytes], flag: str = "-o") -> None:
    if path.suffix.lower() != ".xlsx":
        raise InputError(tr("{path} must end in .xlsx.", path=path), flag)
    check_writable(path, force, sources)


def check_folder(folder: Path) -> None:
    if folder.exists() and not folder.is_dir():
        raise InputError(tr("{path} is a file.", path=folder), "-o", remedies=[Remedy(tr("Name a folder."))])


def save_release(release: Release, folder: Path, force: bool, book: NamedBytes) -> list[Text]:
    """Write the files together. Returns a note on any others in the folder, which might pass for ours."""
    check_folder(folder)
    for name in release.files:
        check_writable(folder / name, force, [book])
    write_together({folder / name: content for name, content in release.files.items()}, force)
    others = ", ".join(sorted(path.name for path in folder.iterdir() if path.name not in release.files))
    return [tr("Also in the folder, and no part of this release: {listed}", listed=others)] if others else []


class BatchFolder:
    """Where a batch is written. The summary comes last, so a folder that has one holds a complete run."""

    def __init__(
        self, folder: Path, names: Sequence[str], force: bool, sources: Sequence[NamedBytes]
    ) -> None:
        from seimei.workflows.batch.summary import FILES

        check_folder(folder)
        for name in (*FILES, *names):
            check_writable(folder / name, force, sources)
        self.folder, self.names, self.force = folder, names, force
        self._earlier_summary = [folder / name for name in FILES] if force else []

    def add(self, name: str, content: bytes) -> None:
        """Write one group's workbook. An earlier summary would no longer be true, so it is removed first."""
        while self._earlier_summary:
            with contextlib.suppress(OSError):
                self._earlier_summary.pop(0).unlink()
        write_whole(self.folder / name, content, self.force)

    def finish(self, summary: Summary) -> Summary:
        """Write the summary, and return it with the earlier workbooks that this run could not replace."""
        missed = {number: name for number, name in enumerate(self.names) if number not in summary.written}
        stale = {number: name for number, name in missed.items() if (self.folder / name).exists()}
        summary = replace(summary, stale=stale)
        write_together({self.folder / name: content for name, content in summary.files().items()}, self.force)
        return summary
