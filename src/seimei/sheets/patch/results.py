"""Brings the stored results of the owner's formulas up to date, or removes them.

IronCalc lacks some functions and is wrong about others. So it is trusted on a formula only if, from last
year's figures, it gives the result that the owner's spreadsheet stored. A spreadsheet calculates the rest.
"""

from __future__ import annotations

import contextlib
import math
from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import NamedTuple

from lxml import etree

from seimei.sheets.calculate import Calculator
from seimei.sheets.grid import Area, Place, address
from seimei.sheets.patch.package import Element, remove
from seimei.sheets.patch.plan import Remarks, Spot
from seimei.sheets.patch.references import Token, area_of, areas_in, holds, rewritten, tokens
from seimei.sheets.patch.spreadsheet import FORMULA, VALUE, Spreadsheet, Stored
from seimei.sheets.xlsx_xml import ERRORS
from seimei.text import clean, tr

_UNCALCULATED = tr("a formula that shows no result until a spreadsheet has calculated it")
_READ_ANYWHERE = ("INDIRECT", "OFFSET")
_VOLATILE = ("NOW", "TODAY", "RAND", "RANDBETWEEN", "CELL", "INFO")
_DEEPEST_NAME = 8


class Formula(NamedTuple):
    text: str
    """With each defined name replaced by what it refers to."""
    areas: list[Area]
    reads_anywhere: bool
    """Whether it may read cells that `areas` does not list."""
    is_calculable: bool
    filled: list[Place]
    """The cells that hold its results."""


class Formulas:
    """Reads the formulas of one file."""

    def __init__(self, book: Spreadsheet) -> None:
        self.book, self._names = book, {key: name.text or "" for key, name in book.names().items()}

    def without_names(self, formula: str, sheet: str, depth: int = 0) -> str:
        def meaning(token: Token) -> str:
            name = token.name.lower()
            text = self._names.get((token.sheet or sheet, name)) or self._names.get((None, name))
            is_own = not token.is_in_other_file or token.sheet == "[0]"
            if text is None or not is_own or depth > _DEEPEST_NAME:
                return token.text
            text = self.without_names(text, sheet, depth + 1)
            return text if [one.text for one in tokens(text)] == [text] else f"({text})"

        return rewritten(formula, meaning)

    def at(self, spot: Spot) -> Formula:
        sheet = self.book.sheets[spot[0]]
        text = self.without_names(sheet.formula(spot[1]) or "", spot[0])
        [element] = sheet.cells[spot[1]].findall(FORMULA)
        is_array = element.get("t") in ("array", "dataTable")
        pieces = list(tokens(text))
        reads_anywhere = element.get("t") == "dataTable" or any(
            one.is_table_column or one.spans_sheets or one.function in _READ_ANYWHERE for one in pieces
        )
        is_unknown = any(one.function in _VOLATILE or one.is_in_other_file for one in pieces)
        filled = (
            area_of("", element.get("ref", "")).places() if is_array and element.get("ref") else [spot[1]]
        )
        return Formula(
            text=text,
            areas=areas_in(text, spot[0]),
            reads_anywhere=reads_anywhere,
            is_calculable=not (is_array or reads_anywhere or is_unknown),
            filled=list(filled),
        )


def _within(area: Area, places: Collection[Place]) -> Iterator[Place]:
    if area.shape[0] * area.shape[1] < len(places):
        return (place for place in area.places() if place in places)
    return (place for place in places if holds(area, place))


def _with_dependents(start: Iterable[Spot], formulas: Mapping[Spot, Formula]) -> set[Spot]:
    """These formulas, and all that read them, however indirectly."""
    owners: dict[str, dict[Place, Spot]] = {}
    for spot, formula in formulas.items():
        owners.setdefault(spot[0], {}).update(dict.fromkeys(formula.filled, spot))
    readers: dict[Area, list[Spot]] = {}
    for spot, formula in formulas.items():
        for area in formula.areas:
            readers.setdefault(area, []).append(spot)
    areas_over: dict[Spot, list[Area]] = {}
    for area in readers:
        for place in _within(area, owners.get(area.sheet, {})):
            areas_over.setdefault(owners[area.sheet][place], []).append(area)
    found = set(start)
    waiting = list(found)
    while waiting:
        reached = {
            spot for area in areas_over.get(waiting.pop(), ()) for spot in readers.pop(area, ())
        } - found
        found |= reached
        waiting += reached
    return found


def _calculated(book: Spreadsheet, formulas: Mapping[Spot, Formula]) -> dict[Spot, Stored]:
    """The formulas' results, from what the other cells have stored."""
    calculator = Calculator(book.sheets)
    for area in {
        area for formula in formulas.values() for area in formula.areas if area.sheet in book.sheets
    }:
        sheet = book.sheets[area.sheet]
        for place in _within(area, sheet.cells):
            value = sheet.value(place)
            if isinstance(value, bool) or (value in ERRORS and sheet.cells[place].get("t") == "e"):
                calculator.set_formula(area.sheet, place, f"={value}".upper())
            elif value is not None:
                calculator.set_value(area.sheet, place, value)
    for spot, formula in formulas.items():
        calculator.set_formula(*spot, "=#NAME?")
        with contextlib.suppress(Exception):  # IronCalc raises its own errors for what it cannot read.
            calculator.set_formula(*spot, f"={formula.text}")
    calculator.evaluate()
    return {spot: calculator.value(*spot) for spot in formulas}


def _agree(found: Stored, stored: Stored) -> bool:
    """An error that matches an error shows nothing."""
    if isinstance(found, int | float) and isinstance(stored, int | float):
        return math.isclose(found, stored, rel_tol=1e-9, abs_tol=1e-12)
    return stored is not None and stored not in ERRORS and found == stored


def _is_storable(value: Stored) -> bool:
    if isinstance(value, str):
        return not value.startswith("#") or value in ERRORS - {"#NAME?"}
    return value is not None and math.isfinite(value)


def _store(cell: Element, value: Stored) -> None:
    remove(cell.find(VALUE))
    for name in ("t", "vm"):
        cell.attrib.pop(name, "")
    if value is None:
        return
    stored = etree.Element(VALUE)
    cell.insert(1, stored)
    if isinstance(value, str):
        cell.set("t", "e" if value in ERRORS else "str")
        stored.text = clean(value)
    elif isinstance(value, bool):
        cell.set("t", "b")
        stored.text = str(int(value))
    else:
        stored.text = repr(value + 0).removesuffix(".0")


def renew_results(
    saved: Spreadsheet,
    copy: Spreadsheet,
    origins: Mapping[Spot, Spot],
    ours: Collection[str],
    remarks: Remarks,
) -> None:
    """`origins` has the owner's formulas in the copy, each with its place in the saved file."""
    reader = Formulas(copy)
    formulas = {spot: reader.at(spot) for spot in origins}
    read_ours = (
        spot
        for spot, one in formulas.items()
        if one.reads_anywhere
        or "#REF!" in one.text
        or spot[0] in ours
        or any(a.sheet in ours for a in one.areas)
    )
    outdated = _with_dependents(read_ours, formulas)
    if not outdated:
        return
    now = {spot: one for spot, one in formulas.items() if spot in outdated and one.is_calculable}
    old_reader = Formulas(saved)
    before = _calculated(saved, {origins[spot]: old_reader.at(origins[spot]) for spot in now})
    after = _calculated(copy, now)
    stored = {spot: saved.sheets[title].value(place) for spot, (title, place) in origins.items()}

    def is_known(spot: Spot) -> bool:
        if spot not in outdated:
            return stored[spot] is not None
        return spot in now and _agree(before[origins[spot]], stored[spot]) and _is_storable(after[spot])

    unknown = _with_dependents((spot for spot in formulas if not is_known(spot)), formulas)
    for spot in sorted(outdated):
        cells = copy.sheets[spot[0]].cells
        for place in formulas[spot].filled:
            if place in cells:
                _store(cells[place], None if spot in unknown else after[spot])
        if spot in unknown and stored[spot] is not None:
            remarks.note(_UNCALCULATED, f"{spot[0]}!{address(spot[1])}")


def renew_watchers(copy: Spreadsheet, retyped: Collection[Spot], ours: Collection[Spot]) -> None:
    """Calculate again those of our formulas that watch a cell in which the owner's words were kept."""
    reader = Formulas(copy)
    formulas = {spot: reader.at(spot) for spot in ours}
    watchers = (
        spot
        for spot, formula in formulas.items()
        if any(
            area.sheet == sheet and holds(area, place) for area in formula.areas for sheet, place in retyped
        )
    )
    outdated = _with_dependents(watchers, formulas)
    for (sheet, place), value in _calculated(copy, {spot: formulas[spot] for spot in outdated}).items():
        _store(copy.sheets[sheet].cells[place], value if _is_storable(value) else None)
