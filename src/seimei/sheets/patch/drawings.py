"""Our charts on a saved sheet. Each plots the new cells, with the look and place that its owner gave it."""

from __future__ import annotations

import copy
from collections.abc import Iterator
from typing import NamedTuple

from lxml import etree
from openpyxl.xml.constants import CHART_NS

from seimei.sheets.grid import Area, Place
from seimei.sheets.patch.following import anchored_at, move_anchor
from seimei.sheets.patch.formats import contents
from seimei.sheets.patch.grid_merge import Versions
from seimei.sheets.patch.package import RELATION_ID, Element, local_name, remove
from seimei.sheets.patch.plan import ROWS, Move, Remarks
from seimei.sheets.patch.references import areas_in, overlap
from seimei.sheets.patch.spreadsheet import MAIN, Worksheet, insert_in_order
from seimei.text import tr

CHART = f"{{{CHART_NS}}}"
_REDRAWN = tr("a chart of the template has other series or labels now, so it has the template's look again")
_SCALING = ("logBase", "orientation", "max", "min", "extLst")
_AXIS_END = ("crossBetween", "majorUnit", "minorUnit", "dispUnits", "extLst")


class Chart(NamedTuple):
    anchor: Element
    frame: Element
    """The element that refers to the chart's part."""
    part: str
    root: Element
    place: Place
    plotted: list[Area]


def charts_on(sheet: Worksheet) -> Iterator[Chart]:
    package = sheet.book.package
    for drawing in package.relations(sheet.part, "drawing"):
        parts = {relation.id: relation.part for relation in package.relations(drawing.part, "chart")}
        for anchor in package.xml(drawing.part):
            start = anchor.find("{*}from")
            for frame in anchor.iter(f"{CHART}chart") if start is not None else ():
                if (part := parts.get(frame.get(RELATION_ID, ""))) and start is not None:
                    root = package.xml(part)
                    values = (one.findtext(f"*/{CHART}f") for one in root.iter(f"{CHART}val", f"{CHART}yVal"))
                    plotted = [area for formula in values for area in areas_in(formula or "", "")]
                    yield Chart(anchor, frame, part, root, anchored_at(start) or (1, 1), plotted)


class OurCharts:
    """Made before the saved sheet follows its cells, and finished after."""

    def __init__(self, sheets: Versions, move: Move) -> None:
        self._sheets = sheets
        saved, self._added = list(charts_on(sheets.saved)), list(charts_on(sheets.fresh))
        self._found: list[tuple[Chart, Chart, Chart | None]] = []
        for built in charts_on(sheets.built):
            successor = self._successor(built, move)
            if successor:
                self._added.remove(successor)
            # A chart that the owner has deleted stays deleted, and one given other series is theirs now.
            same = [chart for chart in saved if sorted(chart.plotted) == sorted(built.plotted)]
            if same:
                own = min(same, key=lambda chart: abs(chart.place[0] - built.place[0]))
                saved.remove(own)
                self._found.append((own, built, successor))

    def _successor(self, built: Chart, move: Move) -> Chart | None:
        """The new chart in the same place, or else one that plots some of the same figures."""
        row, plotted = (
            move.line(self._sheets.saved.title, ROWS, built.place[0]),
            map(move.area, built.plotted),
        )
        areas = [area for area in plotted if area]

        def likeness(chart: Chart) -> tuple[bool, bool]:
            return any(overlap(a, b) for a in areas for b in chart.plotted), chart.place[0] == row

        return max((chart for chart in self._added if any(likeness(chart))), key=likeness, default=None)

    @property
    def parts(self) -> set[str]:
        return {own.part for own, _, _ in self._found}

    def finish(self, remarks: Remarks) -> set[str]:
        """Returns the parts of our charts in the copy."""
        saved, _, fresh = self._sheets
        package, parts = saved.book.package, set()
        for own, built, new in self._found:
            drawing = package.related(saved.part, "drawing") or ""
            if new and own.place == built.place:
                move_anchor(own.anchor, new.place)
            if new and _form(built.root) == _form(new.root):
                _replot(own, built, new)
                parts.add(own.part)
                continue
            package.unrelate(drawing, own.frame.get(RELATION_ID, ""))
            if new is None:
                remove(own.anchor)
                continue
            parts.add(part := package.adopt(fresh.book.package, new.part))
            own.frame.set(RELATION_ID, package.relate(drawing, "chart", part))
            remarks.note(_REDRAWN, saved.title)
        for chart in self._added:
            drawing = _drawing_of(saved, fresh)
            root = package.xml(drawing)
            parts.add(part := package.adopt(fresh.book.package, chart.part))
            chart.frame.set(RELATION_ID, package.relate(drawing, "chart", part))
            last = max((int(one.get("id", 0)) for one in root.iter("{*}cNvPr")), default=0)
            for number, properties in enumerate(chart.anchor.iter("{*}cNvPr"), last + 1):
                properties.set("id", str(number))
            root.append(chart.anchor)
        return parts


def _drawing_of(saved: Worksheet, fresh: Worksheet) -> str:
    """The sheet's drawing, which is made if it has none."""
    package, source = saved.book.package, fresh.book.package
    if part := package.related(saved.part, "drawing"):
        return part
    model = source.related(fresh.part, "drawing") or ""
    root = source.xml(model)
    part = package.add(
        model, etree.tostring(etree.Element(root.tag, nsmap=root.nsmap)), source.content_type(model)
    )
    saved.insert(etree.Element(f"{MAIN}drawing", {RELATION_ID: package.relate(saved.part, "drawing", part)}))
    return part


def _form(chart: Element) -> list[str]:
    """A chart's types, series and titles, without its figures."""
    names = (
        element.text or "" if local_name(element) == "t" else local_name(element) for element in chart.iter()
    )
    words = {element.text for element in chart.iter("{*}t")}
    return [name for name in names if name in words or name == "ser" or name.endswith("Chart")]


def _replot(own: Chart, built: Chart, fresh: Chart) -> None:
    own_series = dict(zip(own.plotted, own.root.iter(f"{CHART}ser"), strict=False))
    for area, was, now in zip(
        built.plotted, *(c.root.iter(f"{CHART}ser") for c in (built, fresh)), strict=False
    ):
        for tag in ("tx", "cat", "val", "xVal", "yVal"):
            old, before, after = (series.find(CHART + tag) for series in (own_series[area], was, now))
            if old is not None and after is not None and (tag != "tx" or contents(before) != contents(after)):
                own_series[area].replace(old, copy.deepcopy(after))
    axes = (
        [one for one in chart.root.iter() if local_name(one).endswith("Ax") and len(one)]
        for chart in (own, built, fresh)
    )
    for own_axis, was, now in zip(*axes, strict=False):
        _rescale(own_axis, was, now)


def _rescale(own: Element, built: Element, fresh: Element) -> None:
    """Take the new ends and step of an axis. The owner's own end stays, unless it now cuts figures off."""
    for name in ("min", "max", "majorUnit"):
        mine, before, after = (axis.find(f".//{CHART}{name}") for axis in (own, built, fresh))
        theirs, was, now = (
            None if one is None else float(one.get("val", 0)) for one in (mine, before, after)
        )
        if was == now:
            continue
        if theirs is not None and theirs != was and name != "majorUnit":
            if now is None or (theirs <= now if name == "min" else theirs >= now):
                continue
        elif theirs != was:
            continue
        remove(mine)
        parent = own if name == "majorUnit" else own.find(f"{CHART}scaling")
        if after is not None and parent is not None:
            insert_in_order(parent, copy.deepcopy(after), _AXIS_END if name == "majorUnit" else _SCALING)
