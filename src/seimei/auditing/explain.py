"""One cell in words: what it is, how it is computed, and from which inputs."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from openpyxl.utils import coordinate_to_tuple, range_boundaries

from seimei.auditing.audited_workbook import AuditedWorkbook, formula_in
from seimei.auditing.findings import Audit, Finding, Spot, is_number, listed, printable, spelled
from seimei.auditing.formula_tokens import tokens, with_areas
from seimei.auditing.graph import Graph
from seimei.auditing.workbook import audit_workbook
from seimei.errors import InputError
from seimei.files import NamedBytes
from seimei.model.quantities import Input, Quantity, Typed
from seimei.readers import Reading
from seimei.sheets.grid import Area
from seimei.sheets.read_workbook import open_stored
from seimei.sheets.resolve import Formulas
from seimei.text import Text, joined, plain, tr

_MOST_SPELLED_OUT = 6
_DIGITS = 9


class Step(NamedTuple):
    """The cells of one quantity that the explained cell follows from."""

    where: str
    what: Text
    value: str
    """Empty for several cells."""
    equation: str


@dataclass
class Explanation:
    where: str
    what: Text
    lang: str
    lines: list[tuple[Text, Text]] = field(default_factory=list)
    """Each with its caption."""
    chain: list[Step] = field(default_factory=list)
    inputs: list[Step] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    """The audit's, at this cell or any that it follows from."""

    def add(self, heading: Text, words: Text | str) -> None:
        if words:
            self.lines.append((heading, plain(words)))


def explain(file: NamedBytes, reference: str) -> Explanation:
    """`reference` is a cell such as `Table!E12`, or the defined name of one."""
    audit = audit_workbook(open_stored(file), Reading())
    subject = audit.subject
    assert subject is not None
    spot = _spot(subject, reference)
    cell, graph = subject.cell(spot), Graph(subject.layout)
    told = Explanation(subject.address(spot), subject.described(spot), audit.lang)
    if cell.role == "label" or cell.quantity is None:
        told.what = tr("A label") if cell.quantity is None else told.what
        told.add(tr("Holds"), spelled(subject.value(spot)))
    else:
        told.add(tr("Value"), _value(audit, subject, spot))
        own = cell.quantity.of if isinstance(cell.quantity, Typed) else cell.quantity
        if unit := own.unit_at(cell.index):
            times = tr("shown times {scale:,g}", scale=cell.scale)
            told.add(tr("Unit"), unit if cell.scale == 1 else joined(unit, times))
        if isinstance(cell.quantity, Typed):
            _input(told, subject, graph, spot, cell.quantity)
        else:
            _computed(told, audit, subject, spot, cell.quantity)
    ancestors = [each for each in graph.ancestors(spot) if each[1] in subject.layout.sheets[each[0]].cells]
    _chain(told, audit, subject, ancestors)
    cells = {now for now in map(subject.now, (spot, *ancestors)) if now}
    told.findings = [
        f for f in audit.findings if _is_among(f, cells) or (f.effect and spot in f.effect.changed)
    ]
    return told


def _spot(subject: AuditedWorkbook, reference: str) -> Spot:
    text = reference.strip().removeprefix("=")
    named = subject.layout.names.get(text) or subject.layout.names.get(f"result_{text}")
    if named is not None and named.shape == (1, 1):
        return named.sheet, (named.top, named.left)
    sheet, _, cell = text.rpartition("!")
    if not (sheet and re.fullmatch(r"\$?[A-Za-z]{1,3}\$?[1-9]\d{0,6}", cell)):
        results = listed([name for name in subject.layout.names if name.startswith("result_")])
        raise InputError(f"name one cell, as in 'Input!B12', or a result: {results}.", printable(reference))
    titles = {title.casefold(): name for title, name in subject.names.items()}
    name = titles.get(sheet.strip("'").replace("''", "'").casefold())
    if name is None:
        sheets = printable(", ".join(subject.names))
        raise InputError(f"the template has no such sheet. It has: {sheets}.", printable(reference))
    place = subject.shifts.place_before(name, coordinate_to_tuple(cell.replace("$", "").upper()))
    known = place and subject.layout.sheets[name].cells.get(place)
    if not (place and known) or (known.quantity is None and known.content is None):
        raise InputError("the template has nothing in this cell.", printable(reference))
    return name, place


def _held(audit: Audit, subject: AuditedWorkbook, spot: Spot) -> object:
    cell = subject.layout.sheets[spot[0]].cells.get(spot[1])
    return audit.values.get(spot) if cell and cell.role in ("formula", "call") else subject.value(spot)


def _short(value: object) -> str:
    if not is_number(value):
        return spelled(value)
    text = f"{value:.{_DIGITS}g}"
    return f"{value:.15f}".rstrip("0")[: _DIGITS + 6] if "e-0" in text else text


def _value(audit: Audit, subject: AuditedWorkbook, spot: Spot) -> Text:
    value = _held(audit, subject, spot)
    full, shown = spelled(value), spelled(value, subject.decimals(spot))
    return plain(full) if full == shown else tr("{full}, shown as {shown}", full=full, shown=shown)


def _input(told: Explanation, subject: AuditedWorkbook, graph: Graph, spot: Spot, typed: Typed) -> None:
    recipe, name = subject.layout.recipe, typed.of.full_name
    if not typed.editable:
        told.add(tr("Role"), tr("The record of an input as built. No formula reads it."))
        return
    source, files = recipe.inputs[name], printable(", ".join(file for file, _ in recipe.files))
    origin = tr("A setting, or typed in")
    if source.column and files:
        origin = tr("The column {column} of {files}", column=source.column, files=files)
    told.add(tr("Input"), origin)
    record = subject.home(f"record_{name}", subject.cell(spot).index)
    told.add(tr("As built"), f"{spelled(subject.value(record))} ({subject.address(record)})")
    fed = graph.dependents([spot])
    results = [q.name for q in subject.layout.book.results if subject.home(q.name) in fed]
    among = listed(results, 12) or "–"
    told.add(tr("Feeds"), tr("{count:,} cells. Results: {among}", count=len(fed), among=among))


def _computed(
    told: Explanation, audit: Audit, subject: AuditedWorkbook, spot: Spot, quantity: Quantity
) -> None:
    layout, home = subject.layout, _computed_at(subject, spot)
    cell = subject.cell(home)
    quantity = cell.quantity or quantity
    if home != spot:
        told.add(tr("Refers to"), subject.formula_now(spot))
        told.add(tr("Computed at"), joined(subject.address(home), subject.described(home), between="  "))
    told.add(tr("Equation"), _equation(subject, home))
    told.add(tr("Source"), quantity.source or layout.book.source)
    lead = subject.lead(home)
    formula = str(subject.cell(lead).content)
    told.add(tr("Formula"), subject.formula_now(lead) + f"  ({subject.address(lead)})" * (lead != home))
    if cell.call is not None:
        formula = Formulas(layout, quantity).text(cell.index, rounded=False) or ""
        told.add(tr("As a plain formula"), formula and subject.formula_now(home, formula))

    def numbers(area: Area) -> str:
        values = [_short(_held(audit, subject, (area.sheet, place))) for place in area.places()]
        if len(values) == 1:
            return f"({values[0]})" if values[0].startswith("-") else values[0]
        if len(values) > _MOST_SPELLED_OUT:
            values = [*values[:2], f"... {len(values) - 3} more ...", values[-1]]
        return "{" + ", ".join(values) + "}"

    told.add(tr("With numbers"), with_areas(formula, home[0], numbers))
    now = subject.now(spot)
    own = now and formula_in(subject.stored.cells(now[0]).get(now[1]))
    if now and any(_is_among(finding, {now}) for finding in audit.findings):
        told.add(tr("The cell holds"), printable(own) if own else spelled(subject.value(spot)))


def _computed_at(subject: AuditedWorkbook, spot: Spot) -> Spot:
    """The cell that does the work, past those that only refer to it, whether scaled or not."""
    while (cell := subject.cell(spot)).quantity is not None:
        home = subject.home(cell.quantity.full_name, cell.index)
        match tokens(str(cell.content), spot[0]):
            case _ if home != spot:
                spot = home
            case [Area(sheet, row, column) as area] if area.shape == (1, 1):
                if subject.cell((sheet, (row, column))).role == "label":
                    break
                spot = sheet, (row, column)
            case _:
                break
    return spot


def _equation(subject: AuditedWorkbook, spot: Spot) -> str:
    cell = subject.cell(spot)
    if cell.quantity is None or not (rule := cell.quantity.rule(cell.index)):
        return ""
    rounding = cell.quantity.printed if subject.layout.recipe.printed else None
    if rounding is not None:
        rule = f"{rounding.mode}({rule}, {cell.quantity.digits(rounding.digits, cell.index)})"
    return f"{cell.quantity.full_name} = {rule.replace('**', '^').replace('==', '=')}"


def _chain(told: Explanation, audit: Audit, subject: AuditedWorkbook, ancestors: list[Spot]) -> None:
    """One step for each quantity, nearest first. A copy and an input's guard only pass a value on."""
    reached: dict[Quantity, list[Spot]] = {}
    for spot in ancestors:
        cell = subject.cell(spot)
        if cell.quantity and not isinstance(cell.quantity, Input) and subject.layout.is_home(*spot, cell):
            reached.setdefault(cell.quantity, []).append(spot)
    for quantity, spots in reached.items():
        value = _short(_held(audit, subject, spots[0])) if len(spots) == 1 else ""
        if isinstance(quantity, Typed):
            told.inputs.append(Step(subject.address(*spots), subject.described(*spots), value, ""))
            continue
        equations = [_equation(subject, spot) for spot in spots]
        usual = max(dict.fromkeys(equations), key=equations.count)
        is_constant = re.fullmatch(r"\w+ = [-\d.e]+|", usual) is not None
        told.chain.append(
            Step(subject.address(*spots), subject.described(*spots), value, usual * (not is_constant))
        )


def _is_among(finding: Finding, cells: set[Spot]) -> bool:
    if finding.sheet is None or finding.cell is None or finding.kind in ("inserted", "deleted", "hidden"):
        return False
    left, top, right, bottom = (edge or 0 for edge in range_boundaries(finding.cell))
    if finding.places:
        return any((finding.sheet, place) in cells for place in finding.places)
    return any(
        sheet == finding.sheet and top <= r <= bottom and left <= c <= right for sheet, (r, c) in cells
    )
