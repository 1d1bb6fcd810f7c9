"""What is wrong with a workbook, and why. The audited file is only ever read."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from seimei.auditing.findings import Audit, Finding
from seimei.auditing.reference import Reading
from seimei.auditing.workbook import audit_workbook
from seimei.errors import InputError
from seimei.sheets.read_workbook import NotOurs, open_stored

__all__ = ["Audit", "Finding", "Reading", "audit"]


def audit(path: Path, against: Sequence[Path] = (), reading: Reading | None = None) -> Audit:
    """A workbook of ours against its template, or anyone's life table against its own identities.

    `reading` applies to the files of `against`, or else to the life table.
    """
    from seimei.auditing.life_table import audit_life_table

    try:
        stored = open_stored(path)
    except NotOurs as error:
        if against:
            raise InputError(f"{error.cause} --against needs a workbook of seimei's.", path.name) from None
        return audit_life_table(path, reading or Reading())
    if not against and reading not in (None, Reading()):
        raise InputError(
            "seimei built it, so --where, --column and --sheet apply only with --against.", path.name
        )
    return audit_workbook(stored, against, reading or Reading())
