"""What changes a printed page or lets a wrong entry in: print areas, page headers, and removed validation."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

from seimei.auditing.findings import Finding, sentences, spelled
from seimei.auditing.formula_tokens import areas
from seimei.auditing.ours.audited_workbook import NOTES, AuditedWorkbook
from seimei.auditing.ours.titles import contradictions
from seimei.model.captions import Captions
from seimei.model.quantities import Typed
from seimei.sheets.grid import Area, Place, Sheet
from seimei.sheets.standard import RECORD
from seimei.text import tr, tr_count

_HEADERS = ("oddHeader", "evenHeader", "firstHeader")
_FULL_DATE = re.compile(r"\d{4}[-/.]\d+[-/.]\d+|\d+[-/.]\d+[-/.]\d{4}|\w*\d+年\s*\d+月|\d+ [A-Z][a-z]+ \d{4}")
_CODES = re.compile(r'&(?:"[^"]*"|K[0-9A-Fa-f]{6}|\d+|[A-Z])')


def page_findings(audited: AuditedWorkbook) -> Iterator[Finding]:
    for name, title in audited.titles.items():
        if name not in (NOTES, RECORD) and title in audited.saved.values:
            worksheet = audited.saved.workbook[title]
            yield from _print_area(audited, name, worksheet)
            yield from _headers(audited, name, worksheet)


def _print_area(audited: AuditedWorkbook, name: str, worksheet: Any) -> Iterator[Finding]:
    """To leave a whole table out is a choice. To print part of one is easily done by mistake."""
    printed = areas(f"=SUM({worksheet.print_area})", worksheet.title) if worksheet.print_area else []
    for table in _tables(audited.layout.sheets[name]) if printed else ():
        now = [(place, found[1]) for place in table if (found := audited.now((name, place)))]
        lost = [place for place, at in now if not any(_holds(area, at) for area in printed)]
        if 0 < len(lost) < len(now) and (area := audited.bounds((name, place) for place in lost)):
            cause = tr_count(
                "The print area {area} cuts a table: {count:,} of its figures is not printed.",
                "The print area {area} cuts a table: {count:,} of its figures are not printed.",
                len(lost),
                area=", ".join(one.address() for one in printed),
            )
            yield Finding("page", worksheet.title, area.address(), cause)


def _tables(sheet: Sheet) -> Iterator[list[Place]]:
    figures = [place for place, cell in sheet.cells.items() if cell.quantity and cell.role != "label"]
    starts = sorted(sheet.block_rows) or [1]
    for top, end in zip(starts, [*starts[1:], sheet.last_row + 1], strict=True):
        yield [place for place in figures if top <= place[0] < end]


def _holds(area: Area, place: Place) -> bool:
    return area.top <= place[0] <= area.bottom and area.left <= place[1] <= area.right


def _headers(audited: AuditedWorkbook, name: str, worksheet: Any) -> Iterator[Finding]:
    """Footers are left alone: they hold the source, and the date of issue."""
    sheet, recipe = audited.layout.sheets[name], audited.layout.recipe
    words = [
        str(cell.content) for place, cell in sheet.cells.items() if place[0] <= 3 and cell.role == "label"
    ]
    titles = [title.text(audited.captions).shown("both", " ") for title in sheet.titles.values()]
    for header in (getattr(worksheet, kind) for kind in _HEADERS):
        for typed in (_CODES.sub("", part.text or "") for part in (header.left, header.center, header.right)):
            # A full date is the day of printing or of issue.
            undated = _FULL_DATE.sub("", typed)
            wrong = list(
                contradictions(undated, " ".join(titles or words), audited.captions, Captions.of(recipe))
            )
            if typed.strip() and wrong:
                cause = sentences(
                    tr("The page header {words} contradicts the title.", words=spelled(typed)), *wrong
                )
                yield Finding("page", worksheet.title, None, cause)


def removed_validation(audited: AuditedWorkbook) -> Iterator[Finding]:
    layout = audited.layout
    for name, quantity in layout.quantities.items():
        if (
            not (isinstance(quantity, Typed) and quantity.editable)
            or layout.homes[name].sheet not in audited.titles
        ):
            continue
        built = layout.area(name)
        rules = audited.saved.workbook[audited.titles[built.sheet]].data_validations.dataValidation
        guarded = [
            Area("", one.min_row, one.min_col, one.max_row, one.max_col)
            for rule in rules
            if rule.type in ("decimal", "whole", "custom") and rule.showErrorMessage
            for one in rule.sqref.ranges
        ]
        spots = [(built.sheet, place) for place in built.places()]
        bare = [
            spot
            for spot in spots
            # Cells that moved without their validation are the finding of the rows that were inserted.
            if (now := audited.now(spot))
            and not any(_holds(area, at) for area in guarded for at in (now[1], spot[1]))
        ]
        if area := audited.bounds(bare):
            cause = tr("The validation of this input has been removed, so any entry is accepted.")
            places = [now[1] for now in map(audited.now, bare) if now]
            yield Finding(
                "validation", area.sheet, area.address(), cause, audited.described(*bare), places=places
            )
