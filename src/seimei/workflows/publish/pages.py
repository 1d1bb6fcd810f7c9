"""The pages that readers get: a summary, and then the template's tables and charts."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import NamedTuple

from seimei.model.blocks import Block, Column, Paragraphs, Steps
from seimei.model.book import Page
from seimei.model.quantities import Index, Quantity
from seimei.model.units import PERSONS, unless_in_label
from seimei.sheets import standard
from seimei.sheets.canvas import number_style
from seimei.sheets.grid import DASH, Cell, Layout, Place, Value
from seimei.sheets.layout import place_page
from seimei.sheets.number_formats import number_text
from seimei.sheets.reader_wording import MEANINGS, NOT_APPLICABLE, NOT_AVAILABLE
from seimei.sheets.titles import NO_SOURCE
from seimei.sheets.values_only import ValueSheet, sheets_bytes, value_sheet
from seimei.text import Text, plain, tr
from seimei.workflows.publish import wording
from seimei.workflows.publish.errata_places import place_in_a_paper
from seimei.workflows.publish.office import OfficeStyle
from seimei.workflows.publish.printed import ABOUT, SUBJECT_LINE, Printed
from seimei.workflows.publish.units import Conversion, TableUnits, converted_columns, scaled_unit, steps_on

_UNIT_COLUMN = 4
_CLEAR_OF_THE_RULE = "General_ ;-General_ ;General_ ;@_ "
"""A mark ends where the figures above and below it do."""


class Headline(NamedTuple):
    label: Text
    figure: str
    unit: Text


class Pages:
    """`sheets` is what the workbook, the PDF and the web page all show."""

    def __init__(self, printed: Printed, office: OfficeStyle) -> None:
        self.printed, self.office, self.lang = printed, office, printed.recipe.lang
        self.layout = _with_summary(printed, office)
        self.titles_used = {
            spot
            for spot in office.titles
            if spot[0] != ABOUT or spot[1] in printed.layout.sheets[ABOUT].titles
        }
        """Those of the office's retyped titles that have a place on the pages."""
        self._source = _source_line(printed, office)
        self._keys = wording.named_keys(self.layout)
        self._units = TableUnits(printed)
        self._footnotes = [note.shown(self.lang) for note in wording.footnotes(printed)]
        self._level = wording.confidence_level(printed)
        self.sheets = [self._summary() if name == ABOUT else self._page(name) for name in printed.sheets]
        self.sheets += office.own_sheets
        for page in self.sheets:
            self._add_small_print(page)

    def workbook(self, *, for_pdf: bool = False) -> bytes:
        return sheets_bytes(self.layout, self.sheets, for_pdf=for_pdf)

    def headlines(self) -> list[Headline]:
        """The results as the summary shows them."""
        page, found = next(page for page in self.sheets if page.sheet.name == ABOUT), []
        for place, declared in steps_on(self.layout.sheets[ABOUT]):
            cell, number = page.sheet.cells[place], page.numbers.get(place)
            figure = str(cell.content) if number is None else number_text(number, cell.style.number_format)
            shown = str(page.sheet.cells[place[0], _UNIT_COLUMN].content or "")
            assert declared.quantity is not None
            label, own = declared.quantity.label, declared.quantity.unit_at(())
            # The cell has the workbook's language, and any scale that the figure is printed in.
            unit = Text(*own) if own and shown.partition("\n")[0] in own else plain(shown)
            found.append(Headline(label, figure, unless_in_label(unit, label)))
        return found

    def _lookup(self, sheet: str, quantity: Quantity, index: Index) -> Value:
        value = self.printed.value((quantity.full_name, index), sheet)
        if isinstance(value, str) and value.startswith("#"):
            return NOT_AVAILABLE
        return NOT_APPLICABLE if value is None else value

    def _page(self, name: str) -> ValueSheet:
        page = value_sheet(self.layout, name, self._lookup)
        for place, cell in page.sheet.cells.items():
            if isinstance(cell.content, str):
                page.write(place, self._for_readers(cell.content, cell.style.kind, name, place))
        for place, cell in page.sheet.cells.items():
            if cell.content in MEANINGS and cell.style.kind in ("number", "total", "shaded"):
                page.set_number_format(place, _CLEAR_OF_THE_RULE)
        for place, cell in self.layout.sheets[name].cells.items():
            if _is_lone_count(cell) and place in page.numbers and float(page.numbers[place]).is_integer():
                page.set_number_format(place, number_style("number", 0, "").number_format)
        if name == ABOUT:
            return page
        for (sheet, place), words in self.office.titles.items():
            if sheet == name:
                page.write(place, words)
        for (sheet, place), pattern in self.office.number_formats.items():
            if sheet == name:
                page.set_number_format(place, pattern)
        for place, conversion in self._units.conversions(name).items():
            _convert(page, place, 10.0**conversion.power)
            label = str(page.sheet.cells[place[0], 1].content or "")
            page.write((place[0], 1), _with_unit(label, conversion.unit, self.lang))
        if not self.office.has_restyled(name):
            self._convert_columns(page)
        return page

    def _convert_columns(self, page: ValueSheet) -> None:
        """Each heading then states its column's unit."""
        sheet = self.layout.sheets[page.sheet.name]
        for column in converted_columns(sheet, self.printed):
            for place in column.places:
                _convert(page, place, column.scale)
            heading = str(page.sheet.cells[column.heading].content or "")
            page.write(column.heading, _with_unit(heading, column.unit, self.lang))
        if sheet.for_readers and (unit := sheet.for_readers.unit):
            for row in (row for row in sheet.paragraphs if sheet.cells[row, 1].style.kind == "unit"):
                page.write((row, 1), unit.shown(self.lang))

    def _for_readers(self, words: str, kind: str, sheet: str, place: Place) -> str | None:
        if words == DASH and kind not in ("head", "mark", "symbol"):
            return NOT_APPLICABLE
        if kind == "symbol" and words in self._keys:
            return None
        words = wording.label(words, self._keys)
        return place_in_a_paper(words, self.lang) if (sheet, place[1]) == (standard.ERRATA, 1) else words

    def _summary(self) -> ValueSheet:
        """About is laid out afresh, so the office's changes are matched by their words and their figures."""
        page, built = self._page(ABOUT), self.printed.layout.sheets[ABOUT]
        retyped = {built.cells[spot[1]].content: spot for spot in self.office.titles if spot[0] == ABOUT}
        for place, cell in self.layout.sheets[ABOUT].cells.items():
            if cell.quantity is None and cell.content is not None and cell.content in retyped:
                page.write(place, self.office.titles[retyped[cell.content]])
                self.titles_used.add(retyped[cell.content])
        conversions = self._units.conversions(ABOUT)
        before = {cell.quantity: place for place, cell in steps_on(built)}
        for place, cell in steps_on(self.layout.sheets[ABOUT]):
            unit = scaled_unit(cell)
            if pattern := self.office.number_formats.get((ABOUT, before[cell.quantity])):
                page.set_number_format(place, pattern)
                unit = None if "%" in pattern else unit
            if (conversion := conversions.get(before[cell.quantity])) and unit:
                self._show_as_the_table_does(page, place, conversion)
                unit = conversion.unit
            page.write((place[0], _UNIT_COLUMN), unit.shown(self.lang) if unit else None)
        return page

    def _show_as_the_table_does(self, page: ValueSheet, place: Place, conversion: Conversion) -> None:
        _convert(page, place, 10.0**conversion.power)
        if conversion.like and place in page.numbers:
            # A headline may be rounded already, and rounding it again could change its last digit.
            figure, cell = conversion.like
            if isinstance(value := self.printed.value(figure), int | float):
                page.numbers[place] = value * cell.scale
                page.set_number_format(place, cell.style.number_format)

    def _add_small_print(self, page: ValueSheet) -> None:
        name, cells = page.sheet.name, page.sheet.cells
        legend = wording.legend({cell.content for cell in cells.values()}, self.lang)
        is_ours = name in self.printed.sheets and bool(page.numbers or page.plots)
        notes = [
            *self.office.added_notes.get(name, ()),
            *([legend] if legend else []),
            *([self._level.shown(self.lang)] if self._level and is_ours and self._lacks_level(name) else []),
            *(self._footnotes if is_ours and name != ABOUT else ()),
        ]
        # A page may be copied on its own. Some templates' pages have the line already.
        is_stated = any(cell.content == self._source for cell in cells.values())
        if self._source and is_ours and name not in (ABOUT, standard.ERRATA) and not is_stated:
            notes.append(self._source)
        page.add_notes(notes)

    def _lacks_level(self, name: str) -> bool:
        """Whether a sheet shows confidence limits, and not their level."""
        sheet = self.layout.sheets[name]
        shown = {cell.quantity.name for cell in sheet.cells.values() if cell.quantity}
        has_bars = any(drawing.kind == "ranked" for drawing in sheet.drawings.values())
        has_limits = has_bars or any("lower" in one.split("_") for one in shown)
        return has_limits and wording.LEVEL not in shown and name != ABOUT


def _is_lone_count(cell: Cell) -> bool:
    """A number of people that stands alone, or among other measures. It needs no decimals if it is whole."""
    if cell.quantity is None or (cell.quantity.axes and not callable(cell.quantity.unit)):
        return False
    return cell.scale == 1 and cell.quantity.unit_at(cell.index) == PERSONS


def _source_line(printed: Printed, office: OfficeStyle) -> str | None:
    """The line of About that names the source of the data, in the office's words if it has retyped it."""
    about, source = printed.layout.sheets[ABOUT], printed.recipe.settings.get("source")
    line = standard.DATA_SOURCE.format(words=source or NO_SOURCE).shown(printed.recipe.lang)
    for (sheet, place), words in office.titles.items():
        if sheet == ABOUT and about.cells[place].content == line:
            return words
    return line if source else None


def _with_summary(printed: Printed, office: OfficeStyle) -> Layout:
    """The workbook with a reader's About, which has no checks, files or previous results."""
    layout, recipe = printed.layout, printed.recipe
    book, results = layout.book, {result.full_name for result in layout.book.results}
    # The cells of this column are filled once each result's unit is settled.
    items = [Column(result.name, working=" ") for result in book.results]
    subject, source = book.subject, recipe.settings.get("source")
    stated = [standard.DATA_SOURCE.format(words=source)] if source else []
    about = layout.sheets[ABOUT]
    # The lines for the subject and the source may have been typed over while their captions were empty.
    for place in (place for place in about.titles if place[0] > 1 and (ABOUT, place) in office.titles):
        line = plain(office.titles[ABOUT, place] or "")
        subject, stated = (line, stated) if place == SUBJECT_LINE else (subject, [line])
    conventions = [wording.for_readers(words, layout) for words in book.conventions]
    if level := wording.confidence_level(printed):
        conventions.append(level)
    blocks: list[Block] = [
        Paragraphs(book.title, [subject]),
        Steps(tr("Headline results"), items, wording.footnotes(printed), tr("Unit")),
        Paragraphs(tr("Source"), [book.source, *stated]),
        Paragraphs(tr("Conventions"), [*conventions, standard.ROUNDINGS[recipe.rounding]]),
        Paragraphs(tr("Adjustments to the data"), wording.adjustments(layout) or [tr("None.")]),
    ]
    released = replace(
        layout,
        recipe=recipe,
        sheets={name: sheet for name, sheet in layout.sheets.items() if name != ABOUT},
        homes={
            name: home for name, home in layout.homes.items() if home.sheet != ABOUT and name not in results
        },
    )
    place_page(released, Page(ABOUT, blocks))
    return released


def _convert(page: ValueSheet, place: Place, scale: float) -> None:
    """Multiply a figure, and show as many digits as before."""
    if place in page.numbers:
        page.numbers[place] *= scale
        power = round(math.log10(scale))
        decimals = page.sheet.cells[place].style.number_format.partition(";")[0].partition(".")[2].count("0")
        page.set_number_format(place, number_style("number", decimals - power, "").number_format)


def _with_unit(label: str, unit: Text, lang: str) -> str:
    """A label has a line for each language."""
    lines, units = label.split("\n"), unit.shown(lang).split("\n")
    if len(lines) != len(units):
        return f"{label} [{unit.shown(lang, ' / ')}]"
    return "\n".join(f"{line} [{words}]" for line, words in zip(lines, units, strict=True))
