"""What is wrong with a workbook, and why. The audited file is only ever read.

`ours` audits a workbook that seimei built, and `any` a file that anyone made. Both use the other modules.
"""

from __future__ import annotations

from seimei.auditing.any.life_table import audit_life_table
from seimei.auditing.findings import Audit, Finding
from seimei.auditing.ours.audit_workbook import audit_workbook
from seimei.errors import InputError, Option, Remedy
from seimei.files import NamedBytes
from seimei.readers import Reading
from seimei.sheets.read_workbook import NotOurs, open_saved
from seimei.text import tr

__all__ = ["Audit", "Finding", "audit"]


def audit(file: NamedBytes, reading: Reading | None = None) -> Audit:
    """Audit a workbook of ours against its declaration, or anyone's life table against its identities.

    `reading` holds the files of `--against`, and how to read them. With no files, its options apply to
    the life table.
    """
    reading = reading or Reading()
    try:
        saved = open_saved(file)
    except NotOurs as error:
        if reading.files:
            advice = tr("Comparing with another file needs a workbook of seimei's.")
            raise error.with_remedies(Remedy(advice)) from None
        return audit_life_table(file, reading)
    if reading.options and not reading.files:
        raise InputError(
            tr("seimei built it, so the options for reading apply only to a file to compare it with."),
            file.name,
            remedies=[Remedy(tr("Leave them out, or name that file."), Option("--against", value="FILE"))],
        )
    return audit_workbook(saved, reading)
