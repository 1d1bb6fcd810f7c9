"""What is wrong with a workbook, and why. The audited file is only ever read."""

from __future__ import annotations

from seimei.auditing.findings import Audit, Finding
from seimei.auditing.workbook import audit_workbook
from seimei.errors import InputError
from seimei.files import NamedBytes
from seimei.readers import Reading
from seimei.sheets.read_workbook import NotOurs, open_stored

__all__ = ["Audit", "Finding", "audit"]


def audit(file: NamedBytes, reading: Reading | None = None) -> Audit:
    """A workbook of ours against its template, or anyone's life table against its own identities.

    `reading` holds the files of `--against`, and how to read them. With no files, its options apply to
    the life table.
    """
    from seimei.auditing.life_table import audit_life_table

    reading = reading or Reading()
    try:
        stored = open_stored(file)
    except NotOurs as error:
        if reading.files:
            raise InputError(f"{error.cause} --against needs a workbook of seimei's.", file.name) from None
        return audit_life_table(file, reading)
    if reading.options and not reading.files:
        raise InputError(
            "seimei built it, so --where, --column and --sheet apply only with --against.", file.name
        )
    return audit_workbook(stored, reading)
