"""What an owner can add to a workbook outside its cells."""

from __future__ import annotations

import io
import re
import zipfile
from collections.abc import Iterator
from typing import Any

from seimei.auditing.findings import listed, printable
from seimei.auditing.ours.audited_workbook import AuditedWorkbook
from seimei.sheets.grid import address
from seimei.text import Text, tr

_MOST_NAMED = 20
_SHAPE = re.compile(rb"<(?:\w+:)?(?:sp|pic|cxnSp)[ >]")


def _is_ours(audited: AuditedWorkbook, title: str, cell: Any) -> bool:
    """Whether a link is one of the contents list on About."""
    return audited.names[title] == "About" and cell.value in audited.layout.sheets


def additions(audited: AuditedWorkbook) -> Iterator[Text]:
    workbook, layout = audited.saved.workbook, audited.layout
    cells = [
        (f"{title}!{address(place)}", cell)
        for title in audited.names
        for place, cell in audited.saved.cells(title).items()
        if cell.comment or (cell.hyperlink and not _is_ours(audited, title, cell))
    ]
    names = [
        name for name in workbook.defined_names if name not in layout.names and not name.startswith("_xl")
    ]
    for words, found in (
        (tr("Comments"), [where for where, cell in cells if cell.comment]),
        (tr("Hyperlinks"), [where for where, cell in cells if cell.hyperlink]),
        (tr("Added names"), names),
        (tr("Chart sheets"), [sheet.title for sheet in workbook.chartsheets]),
    ):
        if named := listed(list(map(printable, found)), _MOST_NAMED):
            yield tr("{subject}: {detail}.", subject=words, detail=named)
    # openpyxl drops shapes and pictures as it reads, so they are counted in the file itself.
    with zipfile.ZipFile(io.BytesIO(audited.saved.file.content)) as archive:
        parts = archive.namelist()
        drawings = (archive.read(part) for part in parts if re.fullmatch(r"xl/drawings/[^/]*\.xml", part))
        shapes = sum(len(_SHAPE.findall(drawing)) for drawing in drawings)
    charts = sum(bool(re.fullmatch(r"xl/charts/chart\w*\.xml", part)) for part in parts)
    charts -= sum(len(layout.sheets[name].drawings) for name in audited.titles)
    if charts > 0:
        yield tr("Added charts: {charts}.", charts=charts)
    if shapes:
        yield tr("Pictures, shapes and text boxes: {shapes}.", shapes=shapes)
    if audited.saved.has_macros:
        yield tr("Any macros other than the add-in's own.")
