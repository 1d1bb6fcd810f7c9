"""What the office has made its own in a workbook: titles, number formats, notes and whole sheets."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from seimei.auditing.findings import Spot, is_number
from seimei.auditing.formats import invisible, misstated
from seimei.auditing.ours.audited_workbook import AuditedWorkbook
from seimei.errors import InputError, Option, Remedy
from seimei.model.captions import Captions
from seimei.sheets.grid import Cell, Place
from seimei.sheets.number_formats import is_plain
from seimei.sheets.standard import DATA_SOURCE, RECORD
from seimei.sheets.values_only import ValueSheet
from seimei.text import tr
from seimei.workflows.publish.own_sheets import own_sheet, visible_cells
from seimei.workflows.publish.printed import ABOUT, Printed

# A unit, a symbol or the label of a row says what a figure is, so those stay the template's.
_WORDED_FREELY = ("title", "subtitle", "prose", "note", "head", "head_left")


@dataclass
class OfficeStyle:
    """Each spot is a place as built."""

    titles: dict[Spot, str | None] = field(default_factory=dict)
    """Titles, notes and column headings that have been retyped. None is one that has been cleared."""
    number_formats: dict[Spot, str] = field(default_factory=dict)
    added_notes: dict[str, list[str]] = field(default_factory=dict)
    """By the template's sheet: the lines that the office has typed under its tables."""
    own_sheets: list[ValueSheet] = field(default_factory=list)
    added_cells: set[Spot] = field(default_factory=set)
    """Where those notes stand in the workbook as it is now."""

    def has_restyled(self, sheet: str) -> bool:
        """Whether it has given a sheet words or formats of its own, which are for the workbook's units."""
        return sheet in self.added_notes or any(
            one == sheet for one, _ in (*self.titles, *self.number_formats)
        )


def office_style(
    audited: AuditedWorkbook, printed: Printed, relabelled: Sequence[Spot], include: Sequence[str]
) -> OfficeStyle:
    """`relabelled` holds every label that has changed. `include` names sheets as the workbook has them."""
    style = OfficeStyle(
        titles={spot: _words(audited, spot) for spot in relabelled if _is_title(audited, printed, spot)},
        number_formats=dict(_number_formats(audited, printed)),
    )
    style.titles = dict(_source_lines(audited, printed)) | style.titles
    theirs = [
        sheet.title
        for sheet in audited.saved.workbook.worksheets
        if sheet.sheet_state == "visible" and audited.names.get(sheet.title) in (None, *printed.sheets)
    ]
    for title in include:
        if title not in theirs:
            advice = tr("Use one of: {names}.", names=", ".join(theirs))
            raise InputError(
                tr("the workbook has no sheet {name} that can be published.", name=title),
                "--include",
                remedies=[Remedy(advice, Option("--include", choices=tuple(theirs)))],
            )
    for title in (title for title in theirs if title in include):
        if title not in audited.names:
            style.own_sheets.append(own_sheet(audited.saved, title, taken=[*printed.sheets, RECORD]))
        elif lines := _lines_below(audited, title):
            style.added_notes[audited.names[title]] = list(lines.values())
            style.added_cells.update((title, place) for place in lines)
    return style


def sheets_with_own_lines(audited: AuditedWorkbook) -> list[str]:
    """The template's published sheets under whose tables the office has typed something."""
    ours = {title: audited.layout.sheets.get(name) for title, name in audited.names.items()}
    return [
        title for title, sheet in ours.items() if sheet and sheet.published and _lines_below(audited, title)
    ]


def _source_lines(audited: AuditedWorkbook, printed: Printed) -> Iterator[tuple[Spot, str | None]]:
    """The source under a table does not follow its caption by formula, as that on About does."""
    lang, built, now = printed.recipe.lang, Captions.of(audited.layout.recipe).source, audited.captions.source
    for sheet in (printed.layout.sheets[name] for name in printed.sheets if name != ABOUT and now != built):
        for row in sheet.paragraphs:
            if sheet.cells[row, 1].content == DATA_SOURCE.format(words=built).shown(lang):
                yield (sheet.name, (row, 1)), DATA_SOURCE.format(words=now).shown(lang) if now else None


def _is_title(audited: AuditedWorkbook, printed: Printed, spot: Spot) -> bool:
    if spot[0] not in printed.sheets or audited.cell(spot).style.kind not in _WORDED_FREELY:
        return False
    labels = (run for runs in audited.layout.labels.values() for run in runs if run.sheet == spot[0])
    is_a_key = is_number(audited.cell(spot).content) or any(spot[1] in run.places() for run in labels)
    return not is_a_key and not str(audited.value(spot)).startswith("#")


def _words(audited: AuditedWorkbook, spot: Spot) -> str | None:
    now, value = audited.now(spot), audited.value(spot)
    if now is None or value is None or invisible(audited.saved.cells(now[0])[now[1]]):
        return None
    return str(value).replace("_x000D_", "").replace("\r", "")


def _number_formats(audited: AuditedWorkbook, printed: Printed) -> Iterator[tuple[Spot, str]]:
    """Those that differ from the template's, unless they would misstate the figure."""
    for sheet in printed.sheets:
        for place, cell, figure in printed.figures_on(sheet):
            now, value = audited.now((sheet, place)), printed.value(figure, sheet)
            saved = audited.saved.cells(now[0]).get(now[1]) if now else None
            if saved is not None and is_number(value) and _is_fair(saved.number_format, value, cell):
                yield (sheet, place), saved.number_format


def _is_fair(pattern: str, value: float, cell: Cell) -> bool:
    if pattern in (cell.style.number_format, "General", "@") or not is_plain(pattern):
        return False
    return misstated(pattern, value * cell.scale, decimals=0, scaled=cell.scale != 1) is None


def _lines_below(audited: AuditedWorkbook, title: str) -> dict[Place, str]:
    """The words that stand under all of the template's cells."""
    name = audited.names[title]
    own = audited.bounds((name, place) for place in audited.layout.sheets[name].cells)
    values, visible = audited.saved.values[title], visible_cells(audited.saved, title)
    return {
        place: values[place]
        for place in audited.added[title]
        if own and place[0] > own.bottom and place in visible and isinstance(values.get(place), str)
    }
