"""The audit of a workbook of ours, with what `explain` and the report need of the workbook."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from seimei.auditing.findings import Audit, Spot
from seimei.auditing.ours.audited_workbook import AuditedWorkbook


@dataclass(kw_only=True)
class WorkbookAudit(Audit):
    audited: AuditedWorkbook
    values: dict[Spot, Any] = field(default_factory=dict)
    """What its cells come to as it stands, faults included, by their places as built."""
