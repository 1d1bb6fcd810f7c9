"""The sheets that an office has added to a workbook of ours, audited as anyone's are."""

from __future__ import annotations

from openpyxl.utils import range_boundaries

from seimei.auditing.any.audit_file import inspect
from seimei.auditing.any.inspection import Inspection
from seimei.auditing.any.model.read_cells import read_cells
from seimei.auditing.any.model.workbook import AnyWorkbook
from seimei.auditing.findings import Audit, Finding, Spot, listed, printable
from seimei.auditing.ours.audited_workbook import formula_in
from seimei.auditing.ours.result import WorkbookAudit
from seimei.text import COLON, COMMA, joined, tr


def audit_added_sheets(audit: WorkbookAudit) -> None:
    """Call it last, so that what follows from a fault in the template's cells is not reported again."""
    audited = audit.audited
    titles = [
        title
        for title in audited.saved.values
        if title not in audited.names and any(map(formula_in, audited.saved.cells(title).values()))
    ]
    cells = read_cells(audit.file) if titles else None
    if cells is None:
        return
    workbook = audit.added = AnyWorkbook(cells, titles)
    # Links and hidden sheets are findings already, wherever they are.
    known = [spot for spot, pattern in workbook.formulas.items() if pattern.files]
    known += [spot for finding in audit.findings if finding.effect for spot in _spots(finding)]
    own = Audit(audit.file, audit.title)
    inspect(Inspection(workbook, known), own)
    audit.findings += [finding for finding in own.findings if finding.cell]
    added = tr("Added sheets ({names})", names=listed(list(map(printable, titles))))
    audit.checked += [
        (joined(what, tr("on added sheets"), between=COMMA), count) for what, count in own.checked
    ]
    audit.not_checked += [joined(added, text, between=COLON) for text in own.not_checked]
    audit.warnings += own.warnings


def _spots(finding: Finding) -> list[Spot]:
    if finding.sheet is None or finding.cell is None:
        return []
    left, top, right, bottom = range_boundaries(finding.cell)
    places = finding.places or ([(top, left)] if top and left and (top, left) == (bottom, right) else [])
    return [(finding.sheet, place) for place in places]
