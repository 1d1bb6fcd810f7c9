"""Puts the three files together."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import count
from typing import NamedTuple

from lxml import etree
from openpyxl.xml.constants import SHARED_STRINGS, SHEET_MAIN_NS, XLSX

from seimei.sheets.grid import Area, Place, address
from seimei.sheets.patch import sheet_settings
from seimei.sheets.patch.caches import Caches
from seimei.sheets.patch.drawings import OurCharts, charts_on
from seimei.sheets.patch.following import Follower
from seimei.sheets.patch.formats import Formats
from seimei.sheets.patch.grid_merge import GridMerge, Versions, is_filled
from seimei.sheets.patch.names import Names, dropped_names, merged_names, moved_names
from seimei.sheets.patch.package import RELATION_ID, ROOT, Element, Package, remove
from seimei.sheets.patch.plan import Move, Plan, Remarks, Spot
from seimei.sheets.patch.references import rewritten
from seimei.sheets.patch.results import renew_results, renew_watchers
from seimei.sheets.patch.spreadsheet import FORMULA, MAIN, VALUE, Spreadsheet, Worksheet, child_of, words_of
from seimei.text import tr

_WORKBOOK_ORDER = """
    fileVersion fileSharing workbookPr workbookProtection bookViews sheets functionGroups externalReferences
    definedNames calcPr oleSize customWorkbookViews pivotCaches smartTagPr smartTagTypes webPublishing
    fileRecoveryPr webPublishObjects extLst
""".split()  # noqa: SIM905
_SHEET_GONE = tr("what you added to a sheet that the new workbook lacks")
_SIGNATURE = tr("the digital signature, which was for the old file")
_PRECISION = tr('"Precision as displayed", which would round every figure')
_BREAKS = ("rowBreaks", "colBreaks")


class Patched(NamedTuple):
    content: bytes
    remarks: Remarks
    texts: list[tuple[str, str]]
    """The owner's own words in the copy, each with where it stands."""


def patched(saved: bytes, built: bytes, fresh: bytes, plan: Plan) -> Patched:
    """A copy of `saved` with the sheets of `fresh`. The same three files always give the same bytes."""
    return _Patch(saved, built, fresh, plan).run()


def has_macros(content: bytes) -> bool:
    book = Spreadsheet(content)
    return book.package.related(book.part, "vbaProject") is not None


def without_macros(content: bytes) -> bytes:
    """An .xlsm as an .xlsx. An .xlsx comes back as it is."""
    book = Spreadsheet(content)
    if book.package.content_type(book.part) == XLSX:
        return content
    _drop_macros(book)
    return book.package.content()


def _drop_macros(book: Spreadsheet) -> None:
    for relation in book.package.relations(book.part, "vbaProject"):
        book.package.unrelate(book.part, relation.id)
    book.package.set_content_type(book.part, XLSX)


class _WithDisplaced:
    """A move that also knows the owner's cells which had to give way to ours."""

    def __init__(self, move: Move, displaced: Mapping[Spot, Place]) -> None:
        self._move, self._displaced = move, displaced
        self.title, self.affects, self.place = move.title, move.affects, move.place
        self.line, self.nearest_line = move.line, move.nearest_line

    def area(self, area: Area) -> Area | None:
        first, last = (self._displaced.get((area.sheet, corner)) for corner in (area[1:3], area[3:]))
        if first and last:
            return Area(self.title(area.sheet) or "", *first, *last)
        return None if first or last else self._move.area(area)


class _Patch:
    def __init__(self, saved: bytes, built: bytes, fresh: bytes, plan: Plan) -> None:
        self._original, self._copy = Spreadsheet(saved), Spreadsheet(saved)
        self._built, self._fresh, self._plan = Spreadsheet(built), Spreadsheet(fresh), plan
        self._package, self._remarks = self._copy.package, Remarks()
        self._formats = Formats(self._copy.styles, self._built.styles, self._fresh.styles)
        self._sheets: dict[str, Worksheet] = {}
        """The copy's, by their new titles."""
        self._ours: set[str] = set()
        """The new titles of the sheets that come from the new build."""
        self._our_charts: set[str] = set()
        self._owners_cells: dict[Spot, Spot] = {}
        """By their places in the copy, with those in the saved file."""

    def run(self) -> Patched:
        plan, saved_names = self._plan, self._copy.names()
        to_saved, to_copy = Follower(plan.built_to_saved), Follower(plan.fresh_to_copy)
        built_names, fresh_names = moved_names(self._built, to_saved), moved_names(self._fresh, to_copy)
        self._prepare_fresh(to_copy)
        versions = self._versions(to_saved)
        grids = {title: GridMerge(one, plan, self._formats, self._remarks) for title, one in versions.items()}
        for grid in grids.values():
            grid.merge_cells()
        displaced = {
            (title, old): new for title, grid in grids.items() for old, new in grid.displaced.items()
        }
        move = _WithDisplaced(plan.saved_to_copy, displaced)
        follower = Follower(move, self._remarks, dropped_names(saved_names, built_names, fresh_names))

        for title, sheet in self._copy.sheets.items():
            new_title = move.title(title)
            if new_title is None:
                self._drop(sheet)
            elif title in grids:
                self._merge(versions[title], grids[title], follower, new_title)
            else:
                self._keep(sheet, follower, new_title)
        self._list_sheets()
        added_to = [title for title, grid in grids.items() if grid.owners]
        self._write_names(
            merged_names(
                saved_names,
                built_names,
                fresh_names,
                plan=plan,
                follower=follower,
                added_to=added_to,
                remarks=self._remarks,
            )
        )
        follower.pivot_sources(self._copy)
        self._copy.sheets = self._sheets
        self._renew_results()
        texts = list(self._texts())
        self._write_strings()
        self._tidy()
        return Patched(self._package.content(), self._remarks, texts)

    def _prepare_fresh(self, follower: Follower) -> None:
        """Allow for the owner's sheet titles and inserted lines, and number the new texts after theirs."""
        is_moved = any(map(follower.move.affects, self._fresh.sheets))
        first_string = len(self._copy.strings)
        self._copy.strings += self._fresh.strings
        for sheet in self._fresh.sheets.values():
            if is_moved:
                follower.cells(sheet, sheet.cells)
                follower.sheet(sheet)
                for formula in sheet.root.iterfind(f".//{FORMULA}[@ref]"):
                    formula.set("ref", follower.formula(formula.get("ref", ""), sheet.title, ""))
            for number in _string_numbers(sheet):
                number.text = str(first_string + int(number.text or 0))

    def _versions(self, to_saved: Follower) -> dict[str, Versions]:
        """Our sheets that all three files have, by their saved titles."""
        versions = {}
        for name, built in self._built.sheets.items():
            title = self._plan.built_to_saved.title(name)
            if (
                title in self._copy.sheets
                and name in self._fresh.sheets
                and name not in self._plan.owners_sheets
            ):
                to_saved.sheet(built)
                versions[title] = Versions(self._copy.sheets[title], built, self._fresh.sheets[name])
        return versions

    def _keep(self, sheet: Worksheet, follower: Follower, title: str) -> None:
        follower.cells(sheet, sheet.cells)
        follower.sheet(sheet)
        follower.comments(sheet, lambda place: place)
        self._sheets[title] = sheet
        self._owners_cells |= {
            (title, p): (sheet.title, p) for p, cell in sheet.cells.items() if is_filled(cell)
        }

    def _merge(self, sheets: Versions, grid: GridMerge, follower: Follower, title: str) -> None:
        saved = sheets.saved
        charts, merged = OurCharts(sheets, follower.move), grid.merged_ranges(follower)
        our_breaks = [name for name in _BREAKS if not sheet_settings.has_own_breaks(sheets, name)]
        sheet_settings.remove_ours(sheets)
        follower.cells(saved, grid.owners)
        follower.sheet(saved, settled=charts.parts)
        follower.comments(saved, grid.place_of)
        grid.write()
        saved.set_items("mergeCells", merged)
        for name in our_breaks:
            remove(saved.find(name))
            if (breaks := sheets.fresh.find(name)) is not None:
                saved.insert(breaks)
        sheet_settings.add_ours(sheets, self._formats)
        sheet_settings.update_page(sheets)
        self._our_charts |= charts.finish(self._remarks)
        self._sheets[title] = saved
        self._ours.add(title)
        self._owners_cells |= {(title, new): (saved.title, old) for old, new in grid.owners.items()}

    def _drop(self, sheet: Worksheet) -> None:
        is_ours = self._plan.origins.is_ours
        has_cells = any(is_filled(cell) and not is_ours(sheet.title, p) for p, cell in sheet.cells.items())
        drawings = (self._package.xml(one.part) for one in self._package.relations(sheet.part, "drawing"))
        built = (
            one
            for name, one in self._built.sheets.items()
            if self._plan.built_to_saved.title(name) == sheet.title
        )
        has_drawings = sum(map(len, drawings)) > sum(len(list(charts_on(one))) for one in built)
        if has_cells or has_drawings or self._package.related(sheet.part, "comments"):
            self._remarks.lose(_SHEET_GONE, sheet.title)
        self._package.unrelate(self._copy.part, self._copy.entries[sheet.title].get(RELATION_ID, ""))

    def _adopt(self, fresh: Worksheet, title: str, number: int) -> Element:
        """Add a sheet that the saved file lacks. Returns its entry for the list of sheets."""
        for cell in fresh.cells.values():
            cell.set("s", self._formats.adopted(cell.get("s", "0")))
        for rule in fresh.root.iter(f"{MAIN}cfRule"):
            self._formats.adopt_conditional(rule)
        for view in fresh.root.iter(f"{MAIN}sheetView"):
            view.attrib.pop("tabSelected", "")
        part = self._package.adopt(self._fresh.package, fresh.part)
        self._sheets[title] = Worksheet(self._copy, title, part)
        self._ours.add(title)
        self._our_charts |= {chart.part for chart in charts_on(self._sheets[title])}
        relation = self._package.relate(self._copy.part, "worksheet", part)
        return etree.Element(f"{MAIN}sheet", {"name": title, "sheetId": str(number), RELATION_ID: relation})

    def _list_sheets(self) -> None:
        """The owner's order stays. A new sheet comes after the one that it follows in the new build."""
        old = list(self._copy.entries.values())
        numbers = count(1 + max(int(entry.get("sheetId", 0)) for entry in old))
        entries = []
        for title, entry in self._copy.entries.items():
            if new_title := self._plan.saved_to_copy.title(title):
                entry.set("name", new_title)
                entries.append(entry)
        position = 0
        for name, fresh in self._fresh.sheets.items():
            title = self._plan.fresh_to_copy.title(name) or name
            if title not in self._sheets:
                entries.insert(position, self._adopt(fresh, title, next(numbers)))
            position = 1 + [entry.get("name") for entry in entries].index(title)
        child_of(self._copy.root, "sheets", _WORKBOOK_ORDER)[:] = entries
        for view in self._copy.root.iter(f"{MAIN}workbookView"):
            active = old[min(int(view.get("activeTab", 0)), len(old) - 1)]
            view.set("activeTab", str(entries.index(active) if active in entries else 0))
            view.attrib.pop("firstSheet", "")

    def _write_names(self, names: Names) -> None:
        titles = [entry.get("name") for entry in self._copy.root.iterfind(f"{MAIN}sheets/*")]
        for (sheet, _), element in names.items():
            if sheet:
                element.set("localSheetId", str(titles.index(sheet)))
        child_of(self._copy.root, "definedNames", _WORKBOOK_ORDER)[:] = list(names.values())

    def _renew_results(self) -> None:
        formulas = {
            spot: origin
            for spot, origin in self._owners_cells.items()
            if self._sheets[spot[0]].cells[spot[1]].find(FORMULA) is not None
        }
        if retyped := [spot for spot, origin in self._owners_cells.items() if origin in self._plan.retyped]:
            cells = (
                ((title, p), cell) for title in self._ours for p, cell in self._sheets[title].cells.items()
            )
            ours = [spot for spot, cell in cells if cell.find(FORMULA) is not None and spot not in formulas]
            renew_watchers(self._copy, retyped, ours)
        renew_results(self._original, self._copy, formulas, self._ours, self._remarks)
        caches = Caches(self._copy, self._ours | {title for title, _ in formulas})
        for title, sheet in self._sheets.items():
            for drawing in self._package.relations(sheet.part, "drawing"):
                caches.renew_text_boxes(self._package.xml(drawing.part), title)
                for chart in self._package.relations(drawing.part, "chart", "chartEx"):
                    caches.renew_chart(self._package.xml(chart.part))

    def _texts(self) -> Iterator[tuple[str, str]]:
        for (title, place), origin in self._owners_cells.items():
            sheet = self._sheets[title]
            value, formula = sheet.value(place), sheet.formula(place)
            if formula is not None:
                value = rewritten(formula, lambda token: token.text if token.text.startswith('"') else " ")
            if value and not self._plan.retyped.get(origin):
                yield f"{title}!{address(place)}", str(value).removesuffix(".0")
        for title, sheet in self._sheets.items():
            yield title, title
            yield from ((title, line.text or "") for line in sheet.items("headerFooter"))
            for relation in self._package.relations(sheet.part, "comments"):
                for comment in self._package.xml(relation.part).iter(f"{MAIN}comment"):
                    yield f"{title}!{comment.get('ref')}", "".join(map(words_of, comment))
            for drawing in self._package.relations(sheet.part, "drawing"):
                charts = (chart.part for chart in self._package.relations(drawing.part, "chart", "chartEx"))
                for part in (drawing.part, *charts):
                    yield from (
                        (title, words) for words in _paragraphs(self._package, part, self._our_charts)
                    )

    def _write_strings(self) -> None:
        """The texts of the owner's sheets keep their numbers. Ours fill the gaps, so last year's are gone."""
        pool = self._copy.strings
        numbers = {title: _string_numbers(sheet) for title, sheet in self._sheets.items()}
        kept = {
            int(one.text or 0) for title, held in numbers.items() if title not in self._ours for one in held
        }
        texts = {number: pool[number] for number in kept}
        gaps = (number for number in count() if number not in kept)
        new_numbers = {number: number for number in kept}
        for one in (one for title, held in numbers.items() if title in self._ours for one in held):
            if (old := int(one.text or 0)) not in new_numbers:
                new_numbers[old] = next(gaps)
                texts[new_numbers[old]] = pool[old]
            one.text = str(new_numbers[old])
        part = self._package.related(self._copy.part, "sharedStrings")
        if part is None:
            part = self._package.add(
                "xl/sharedStrings.xml", f'<sst xmlns="{SHEET_MAIN_NS}"/>'.encode(), SHARED_STRINGS
            )
            self._package.relate(self._copy.part, "sharedStrings", part)
        table = self._package.xml(part)
        table[:] = [texts[n] if n in texts else _empty_string() for n in range(max(texts) + 1)]
        table.attrib.pop("count", "")
        table.set("uniqueCount", str(len(table)))

    def _tidy(self) -> None:
        """Remove what describes the old file, and have the spreadsheet calculate when it opens this one."""
        package, book = self._package, self._copy
        for relation in package.relations(book.part, "calcChain"):
            package.unrelate(book.part, relation.id)
        for relation in package.relations(ROOT, "thumbnail", "origin"):
            package.unrelate(ROOT, relation.id)
            if relation.kind == "origin":
                self._remarks.lose(_SIGNATURE, "")
        for relation in package.relations(ROOT, "extended-properties"):
            for listing in list(
                package.xml(relation.part).iterchildren("{*}HeadingPairs", "{*}TitlesOfParts")
            ):
                remove(listing)
        if not self._plan.keeps_macros:
            _drop_macros(book)
        calculation = child_of(book.root, "calcPr", _WORKBOOK_ORDER)
        calculation.set("fullCalcOnLoad", "1")
        if calculation.get("fullPrecision") in ("0", "false"):
            calculation.set("fullPrecision", "1")
            self._remarks.lose(_PRECISION, "")


def _string_numbers(sheet: Worksheet) -> list[Element]:
    return sheet.root.findall(f"{MAIN}sheetData/*/*[@t='s']/{VALUE}")


def _empty_string() -> Element:
    text = etree.Element(f"{MAIN}si")
    etree.SubElement(text, f"{MAIN}t")
    return text


def _paragraphs(package: Package, part: str, our_charts: set[str]) -> Iterator[str]:
    """The typed words of shapes or of a chart. In a chart of ours, only a heading is the owner's."""
    root = package.xml(part)
    paragraphs = root.iterfind("{*}chart/{*}title//{*}p") if part in our_charts else root.iter("{*}p")
    return ("".join(run.text or "" for run in one.iterfind("{*}r/{*}t")) for one in paragraphs)
