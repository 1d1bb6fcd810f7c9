"""Compares two files: by their template if seimei built both, and otherwise cell by cell."""

from __future__ import annotations

from typing import Any

from seimei.errors import InputError, Remedy
from seimei.files import NamedBytes
from seimei.sheets.read_workbook import NotOurs
from seimei.text import tr
from seimei.workflows.compare import Comparison, compare, comparison_data
from seimei.workflows.compare.cell_by_cell import (
    CellComparison,
    cell_comparison_data,
    cell_report_bytes,
    compare_cells,
)
from seimei.workflows.compare.report import report_bytes
from seimei.workflows.loaded_workbook import open_workbook


def compare_files(old: NamedBytes, new: NamedBytes, result: str | None = None) -> Comparison | CellComparison:
    try:
        books = open_workbook(old), open_workbook(new)
    except NotOurs:
        comparison = compare_cells(old, new)
        if result is not None:
            cause = tr("a change can be split only between two workbooks that seimei built.")
            raise InputError(cause, "--result", remedies=[Remedy(tr("Leave it out."))]) from None
        return comparison
    return compare(*books, result)


def data_of(comparison: Comparison | CellComparison, lang: str | None = None) -> dict[str, Any]:
    if isinstance(comparison, CellComparison):
        return cell_comparison_data(comparison, lang)
    return comparison_data(comparison, lang)


def report_of(comparison: Comparison | CellComparison, lang: str | None = None) -> bytes:
    if isinstance(comparison, CellComparison):
        return cell_report_bytes(comparison, lang)
    return report_bytes(comparison, lang)
