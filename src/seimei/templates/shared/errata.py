"""The Errata sheet of a workbook that is built from a paper's own inputs."""

from __future__ import annotations

from seimei.model.blocks import Listing
from seimei.model.book import Page
from seimei.printed.errata import errata
from seimei.text import tr, tr_in

_HEADINGS = (tr("Place"), tr("Printed"), tr("Correct"), tr_in("errata", "Cause"))
_NOTE = tr(
    "This workbook computes the correct values. The printed ones are model-checked readings of a scan."
)


def errata_page(workbook: str) -> Page:
    rows = [
        (f"{one.table}: {one.row}, {one.column}", one.printed, one.correct, one.cause)
        for one in errata()
        if one.workbook == workbook.partition("/")[0]
    ]
    nothing = [("–", "–", "–", tr("No slip is known."))]
    return Page("Errata", [Listing(tr("Errata in the paper"), _HEADINGS, rows or nothing, [_NOTE])])
