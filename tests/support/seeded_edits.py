"""Random edits to a workbook's formulas, tried one at a time in LibreOffice."""

import random
from typing import NamedTuple

from seimei.sheets.grid import address
from seimei.sheets.self_checks import ALTERED, VERDICT_ON_ABOUT
from tests.support.editing import REFERENCE

KINDS = ("right constant", "wrong constant", "cleared", "scaled", "reference", "operator", "rounded")
# Checks and Twins are the checking itself, and a title may be retyped.
NOT_EDITED = ("Checks", "Twins")
SMALLEST_CHANGE = 1e-11


class Outcome(NamedTuple):
    cells: str
    kind: str
    matters: bool
    """It removed a formula, or changed its value."""
    verdict: str
    where: list
    """The addresses that Checks gives."""
    verdict_after_undo: str

    @property
    def is_caught(self):
        return self.verdict == "FAIL" and self.cells in self.where


def where_cell(layout, check):
    """The sheet and address at which Checks gives the first cell that fails this check."""
    number = list(layout.quantities["check_status"].axes[0].names.values()).index(check.label)
    row, column = layout.homes["check_status"].place((number,))
    return "Checks", (row, column + 1)


def tried(office, built, path, count, seed):
    layout, choose = built.layout, random.Random(seed)
    places = {
        name: found
        for name, sheet in layout.sheets.items()
        if name not in NOT_EDITED
        and (found := [place for place, cell in sheet.cells.items() if cell.role in ("formula", "call")])
    }
    arrays = [(name, p) for name, found in places.items() for p in found if layout.sheets[name].cells[p].call]
    edits, kinds = [], []
    for number in range(count):
        # A sheet first, so that small sheets get their share. The add-in's arrays get a third.
        sheet = choose.choice(list(places))
        sheet, place = (
            choose.choice(arrays) if arrays and number % 3 == 0 else (sheet, choose.choice(places[sheet]))
        )
        cell, kind = layout.sheets[sheet].cells[place], choose.choice(KINDS)
        area = cell.call and cell.call.area
        formula = layout.sheets[sheet].cells[area.top, area.left].content if area else cell.content
        edits.append((sheet, area.address() if area else address(place), _entry(kind, formula, choose)))
        kinds.append(kind)
    verdict = layout.area("result_verdict")
    read = [(verdict.sheet, verdict.address())]
    read += [(s, address(p)) for s, p in (where_cell(layout, check) for check in (ALTERED, VERDICT_ON_ABOUT))]
    replies = office.ask("try_edits", path.resolve().as_uri(), edits, read)
    return [
        Outcome(
            f"{sheet}!{cells}",
            kind,
            not str(entry).startswith("=") or _differ(*values),
            shown[0],
            shown[1:],
            undone,
        )
        for (sheet, cells, entry), kind, (*values, shown, undone) in zip(edits, kinds, replies, strict=True)
    ]


def _entry(kind, formula, choose):
    """A formula; None to clear; or a factor by which the cell's own value is typed into it."""
    if kind in ("right constant", "wrong constant", "cleared"):
        return {"right constant": 1.0, "wrong constant": 1.001, "cleared": None}[kind]
    references = [found for found in REFERENCE.finditer(formula) if found[3]]
    if kind == "reference" and references:
        # A range loses its last row, and a single cell slips to the row below.
        found = choose.choice(references)
        group, step = (9, -1) if found[9] else (5, 1)
        return f"{formula[: found.start(group)]}{int(found[group]) + step}{formula[found.end(group) :]}"
    for old, new in ("*/", "/*", "+-") if kind == "operator" else ():
        if old in formula:
            return formula.replace(old, new, 1)
    return f"=ROUND({formula[1:]},2)" if kind == "rounded" else f"=({formula[1:]})*1.000001"


def _differ(before, after):
    return any(
        abs(one - other) > SMALLEST_CHANGE * abs(one)
        if isinstance(one, float) and isinstance(other, float)
        else one != other
        for rows in zip(before, after, strict=True)
        for one, other in zip(*rows, strict=True)
    )
