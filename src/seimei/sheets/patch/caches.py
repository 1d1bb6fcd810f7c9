"""Renews the copies of cells that charts and linked text boxes hold."""

from __future__ import annotations

from collections.abc import Collection

from lxml import etree

from seimei.sheets.patch.drawings import CHART
from seimei.sheets.patch.package import Element, local_name, remove
from seimei.sheets.patch.references import LAST_ROW, areas_in, tokens
from seimei.sheets.patch.results import Formulas
from seimei.sheets.patch.spreadsheet import Spreadsheet, Stored
from seimei.sheets.xlsx_xml import ERRORS


def _words(value: Stored) -> str:
    return f"{value:.15g}" if isinstance(value, float) else "" if value is None else str(value)


class Caches:
    def __init__(self, book: Spreadsheet, changed: Collection[str]) -> None:
        """`changed` are the sheets whose cells may hold something else than they did."""
        self._book, self._changed, self._formulas = book, changed, Formulas(book)

    def _values(self, formula: str) -> list[Stored] | None:
        """What a reference holds now: None if it is as it was, and nothing if that cannot be told."""
        text = self._formulas.without_names(formula, "")
        areas = [area for area in areas_in(text, "") if area.sheet in self._book.sheets]
        if "#REF!" in text or any(token.function for token in tokens(text)):
            return []
        if not any(area.sheet in self._changed for area in areas):
            return None
        places = ((a.sheet, place) for a in areas if a.bottom < LAST_ROW for place in a.places())
        return [self._book.sheets[sheet].value(place) for sheet, place in places]

    def renew_chart(self, chart: Element) -> None:
        for formula in list(chart.iter("{*}f")):
            values, reference = self._values(formula.text or ""), formula.getparent()
            if values is None or reference is None:
                continue
            kind = local_name(reference).removesuffix("Ref")
            if reference.tag in (f"{CHART}numRef", f"{CHART}strRef"):
                _fill(reference, kind, values)
                continue
            # Categories of several levels, and the newer kinds of chart, are left for a spreadsheet to fill.
            for point in list(reference.iter("{*}pt")):
                remove(point)

    def renew_text_boxes(self, drawing: Element, sheet: str) -> None:
        for shape in drawing.iterfind(".//*[@textlink]"):
            link = shape.get("textlink", "")
            values = self._values(link) if "!" in link else [] if link and sheet in self._changed else None
            for number, text in enumerate(shape.iterfind(".//{*}fld/{*}t")) if values is not None else ():
                # A number would need its cell's format.
                text.text = values[0] if values and isinstance(values[0], str) and not number else ""


def _fill(reference: Element, kind: str, values: list[Stored]) -> None:
    cache = reference.find(f"{CHART}{kind}Cache")
    if cache is None:
        cache = etree.Element(f"{CHART}{kind}Cache")
        reference.insert(1, cache)
    usable = (isinstance(one, float) if kind == "num" else one not in ERRORS for one in values)
    points = {
        str(n): _words(values[n]) for n, is_usable in enumerate(usable) if is_usable and values[n] is not None
    }
    held = {point.get("idx"): point.findtext(f"{CHART}v") for point in cache.iterfind(f"{CHART}pt")}
    if held == points and cache.find(f"{CHART}ptCount[@val='{len(values)}']") is not None:
        return
    cache[:] = cache.findall(f"{CHART}formatCode")
    etree.SubElement(cache, f"{CHART}ptCount", val=str(len(values)))
    for number, words in points.items():
        etree.SubElement(etree.SubElement(cache, f"{CHART}pt", idx=number), f"{CHART}v").text = words
