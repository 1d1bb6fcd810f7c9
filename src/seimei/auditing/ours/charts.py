"""A chart of the template's that has been pointed at other cells."""

from __future__ import annotations

import io
import zipfile
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import ParseError, fromstring

from openpyxl.packaging.relationship import get_dependents, get_rels_path

from seimei.auditing.findings import Audit, Finding, printable
from seimei.auditing.formula_tokens import areas, quoted
from seimei.auditing.ours.audited_workbook import AuditedWorkbook
from seimei.sheets.charts import native_chart
from seimei.sheets.grid import Area, Drawing, Layout
from seimei.text import tr

_Series = tuple[str, str]
"""The ranges of a series, as they are written: what it is drawn along, and its values."""


def check_charts(audit: Audit, audited: AuditedWorkbook) -> None:
    """A chart that was deleted, or that the office added, is no finding."""
    layout, count = audited.layout, 0
    drawn = {
        name: sheet.drawings
        for name, sheet in layout.sheets.items()
        if sheet.drawings and name in audited.titles
    }
    found = _charts(audit.file.content, {audited.titles[name] for name in drawn}) if drawn else {}
    for name, drawings in drawn.items():
        title = audited.titles[name]
        charts = found.get(title, [])
        for row, drawing in drawings.items():
            built = _ranges(layout, drawing)
            if any(_differing(audited, built, series) is None for _, series in charts):
                count += 1
                continue
            place = audited.shifts.place(name, (row, 1))
            # Ours is the one that stands where it was built.
            near = [series for top, series in charts if place and abs(top - place[0]) <= 2]
            for wanted, written in filter(None, (_differing(audited, built, series) for series in near[:1])):
                count += 1
                cause = tr("The chart does not draw the cells that it was built with.")
                cell = f"A{place[0]}" if place else None
                audit.findings.append(Finding("chart", title, cell, cause, expected=wanted, found=written))
    audit.checked.append((tr("charts, for the cells that they draw"), count))


def _ranges(layout: Layout, drawing: Drawing) -> list[tuple[Area, Area]]:
    """Of each series, as the chart was written: what it is drawn along, and its values."""

    def area(source: Any) -> Area:
        [found] = areas(f"={(source.numRef or source.strRef).f}", "")
        return found

    return [
        (area(one.xVal or one.cat), area(one.yVal or one.val)) for one in native_chart(drawing, layout).series
    ]


def _differing(
    audited: AuditedWorkbook, built: list[tuple[Area, Area]], series: list[_Series]
) -> tuple[str, str] | None:
    """The first range that is not as it should be, and what stands for it. The series may be in any order."""

    def is_same(area: Area, written: str) -> bool:
        # Cells that moved without the chart are the finding of the rows that were inserted.
        now = audited.area_now(area)
        return now is None or areas(f"={written}", "") in ([now], [area])

    def spelled(area: Area) -> str:
        now = audited.area_now(area) or area
        return printable(f"{quoted(now.sheet)}!{now.address('$')}")

    others = [one for one in series if not any(is_same(values, one[1]) for _, values in built)]
    for along, values in built:
        own = next((one for one in series if is_same(values, one[1])), None)
        if own is None:
            return spelled(values), printable(others[0][1] if others else "–")
        if not is_same(along, own[0]):
            return spelled(along), printable(own[0] or "–")
    return None


def _charts(content: bytes, titles: set[str]) -> dict[str, list[tuple[int, list[_Series]]]]:
    """The first row and the series of each chart on these sheets. openpyxl cannot read every chart."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        names = set(archive.namelist())

        def related(path: str) -> dict[str, Any]:
            listing = get_rels_path(path)  # type: ignore[no-untyped-call]
            return {str(one.Id): one for one in get_dependents(archive, listing)} if listing in names else {}

        def charts_in(drawing: str) -> Iterator[tuple[int, list[_Series]]]:
            parts = related(drawing)
            for anchor in fromstring(archive.read(drawing)):
                for chart in anchor.iterfind(".//{*}chart"):
                    xml = fromstring(archive.read(parts[next(iter(chart.attrib.values()))].target))
                    series = [
                        (_formula(one, "cat", "xVal"), _formula(one, "val", "yVal"))
                        for one in xml.iterfind(".//{*}ser")
                    ]
                    yield int(anchor.findtext("{*}from/{*}row") or 0) + 1, series

        book = next(name for name in names if name.endswith("/workbook.xml"))
        sheets, found = related(book), {}
        for sheet in fromstring(archive.read(book)).iterfind("{*}sheets/*"):
            number = next(value for key, value in sheet.items() if key.endswith("}id"))
            if sheet.get("name") in titles:
                drawings = [
                    one.target
                    for one in related(sheets[number].target).values()
                    if one.Type.endswith("/drawing")
                ]
                try:
                    found[sheet.attrib["name"]] = [chart for path in drawings for chart in charts_in(path)]
                except (LookupError, ParseError, ValueError):
                    continue
        return found


def _formula(series: Any, *tags: str) -> str:
    return next(filter(None, (series.findtext(f"{{*}}{tag}/*/{{*}}f") for tag in tags)), "")
