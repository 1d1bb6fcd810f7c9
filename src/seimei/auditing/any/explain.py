"""One cell of any workbook in words: its formula, and the labelled cells that it follows from."""

from __future__ import annotations

import re

from openpyxl.utils import coordinate_to_tuple

from seimei.auditing.any.audit_file import audit_workbook_model
from seimei.auditing.any.model.calls import our_functions
from seimei.auditing.any.model.cells import area_named, bounds, first_of, where
from seimei.auditing.any.model.patterns import Reference
from seimei.auditing.any.model.workbook import AnyWorkbook
from seimei.auditing.any.to_findings import headline_name
from seimei.auditing.explanation import Explanation, Step, is_among, short, spelled_out
from seimei.auditing.findings import Spot, listed, printable, same, spelled
from seimei.auditing.formula_tokens import quoted, unquoted
from seimei.errors import InputError
from seimei.files import NamedBytes
from seimei.functions.registry import registered
from seimei.readers import Reading
from seimei.text import COLON, joined, tr

_MOST_STEPS, _MOST_CELLS_SPELLED = 40, 10_000


def explain_any(file: NamedBytes, workbook: AnyWorkbook, reference: str) -> Explanation:
    """`reference` is a cell such as `Sheet1!E12`, or the defined name of one."""
    spot = _spot(workbook, reference)
    findings = audit_workbook_model(file, workbook, Reading())[0].findings
    explanation = Explanation(where(spot), workbook.described(spot), "both")
    explanation.add(tr("Value"), _value(workbook, spot))
    lead = workbook.cells.leads.get(spot, spot)
    if lead in workbook.cells.formulas:
        _formula(explanation, workbook, spot, lead)
    else:
        explanation.add(tr("Input"), tr("Typed in"))
    fed = set(workbook.graph.dependents([spot]))
    results = listed([headline_name(workbook, one) for one in workbook.headlines if one in fed]) or "–"
    explanation.add(tr("Feeds"), tr("{count:,} cells. Results: {results}", count=len(fed), results=results))
    ancestors = [one for one in workbook.graph.ancestors([spot]) if one[0] in workbook.cells.sheets]
    _chain(explanation, workbook, [one for one in ancestors if workbook.cells.leads.get(one) != lead])
    cells = {spot, *ancestors}
    explanation.findings = [
        one for one in findings if is_among(one, cells) or (one.effect and spot in one.effect.changed)
    ]
    return explanation


def _spot(workbook: AnyWorkbook, reference: str) -> Spot:
    cells, text = workbook.cells, reference.strip().removeprefix("=")
    if (named := cells.names.get(text.casefold())) and named.shape == (1, 1):
        return first_of(named)
    sheet, _, cell = text.rpartition("!")
    first = next(iter(cells.sheets))
    if not (re.fullmatch(r"\$?[A-Za-z]{1,3}\$?[1-9]\d{0,6}", cell) and (sheet or len(cells.sheets) == 1)):
        raise InputError(
            tr("name one cell, as in {example}.", example=printable(f"{quoted(first)}!B12")),
            printable(reference),
        )
    title = {title.casefold(): title for title in cells.sheets}.get(
        unquoted(sheet or quoted(first)).casefold()
    )
    if title is None:
        sheets = printable(", ".join(cells.sheets))
        raise InputError(
            tr("the workbook has no such sheet. It has: {sheets}.", sheets=sheets), printable(reference)
        )
    spot = title, coordinate_to_tuple(cell.replace("$", "").upper())
    if spot not in cells.filled:
        raise InputError(tr("this cell is empty."), printable(reference))
    return spot


def _value(workbook: AnyWorkbook, spot: Spot) -> str:
    return spelled(workbook.values[spot]) if spot in workbook.values else "–"


def _formula(explanation: Explanation, workbook: AnyWorkbook, spot: Spot, lead: Spot) -> None:
    cells, pattern = workbook.cells, workbook.cells.formulas[lead]
    over = f"  ({area_named(cells.arrays[lead])})" if lead in cells.arrays else ""
    explanation.add(tr("Formula"), cells.formula(lead) + over)

    def numbers(reference: Reference) -> str:
        area = reference.area(lead[1])
        if area.sheet not in cells.sheets or area.shape[0] * area.shape[1] > _MOST_CELLS_SPELLED:
            return reference.name or reference.prefix + area.address()
        return spelled_out([workbook.values.get((area.sheet, place)) for place in area.places()])

    if pattern.references:
        pieces = (piece if isinstance(piece, str) else numbers(piece) for piece in pattern.pieces)
        explanation.add(tr("With numbers"), "=" + "".join(map(printable, pieces)))
    fresh = workbook.recalculation.what_if({lead: pattern}).get(spot)
    if fresh is not None and not same(fresh, workbook.values.get(spot)):
        explanation.add(tr("Calculated afresh"), spelled(fresh))
    for function in map(registered().__getitem__, our_functions(pattern)):
        explanation.add(tr("Method"), joined(function.signature, function.help, between=COLON))
        explanation.add(tr("Source"), function.source)
    if not pattern.is_followed:
        explanation.add(tr("Not checked"), tr("It may read other cells than those listed here."))


def _chain(explanation: Explanation, workbook: AnyWorkbook, ancestors: list[Spot]) -> None:
    """A step for each column of a table, each run of like formulas, and each other cell."""
    cells, runs = workbook.cells, workbook.runs
    groups: dict[object, list[Spot]] = {}
    for spot in ancestors:
        within = workbook.tables.measure_at.get(spot)
        line: object = (
            within[0] if within else runs.of[0].get(spot) or runs.of[1].get(spot) or cells.leads.get(spot)
        )
        if spot in workbook.tables.age_cells:
            line = next((table for table in workbook.tables.all if spot in table.spots), line)
        groups.setdefault((line or spot, cells.is_computed(spot)), []).append(spot)
    for spots in groups.values():
        is_computed = cells.is_computed(spots[0])
        steps = explanation.chain if is_computed else explanation.inputs
        if len(steps) >= _MOST_STEPS:
            steps[_MOST_STEPS:] = [Step("...", tr("And more."), "", "")]
            continue
        value = short(workbook.values.get(spots[0])) if len(spots) == 1 else ""
        equation = ""
        if is_computed:
            usual = next((spot for spot in spots if runs.has(spot)), spots[0])
            lead = cells.leads.get(usual, usual)
            methods = (registered()[name].source for name in our_functions(cells.formulas[lead]))
            equation = "  ".join([where(lead).rpartition("!")[2] + cells.formula(lead), *methods])
        what = workbook.described(*spots) if spots[0] not in workbook.tables.age_cells else tr("Age")
        steps.append(Step(area_named(bounds(spots)), what, value, equation))
