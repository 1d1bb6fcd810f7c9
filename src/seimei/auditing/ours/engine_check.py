"""Tests the formulas as built on these inputs: for error values, by their checks, and against the engine."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from seimei.auditing.findings import Audit, Finding, Spot, is_number, printable, spelled, spelled_apart
from seimei.auditing.ours.audited_workbook import AuditedWorkbook
from seimei.auditing.ours.graph import Graph
from seimei.auditing.ours.what_if import Cells, Formula, WhatIf
from seimei.engine.arrays import Floats
from seimei.errors import InputError
from seimei.labels.numbers import is_error
from seimei.sheets.layout import unrounded_formulas
from seimei.sheets.standard import inputs_of
from seimei.templates.layout import engine_values
from seimei.templates.template import agreeing
from seimei.text import Text, tr


def numbers_in(audited: AuditedWorkbook, values: Cells, name: str) -> Floats:
    quantity = audited.layout.quantities[name]
    found = (values.get(audited.home(name, index)) for index in quantity.indices())
    return np.array([v if is_number(v) else np.nan for v in found], dtype=np.float64).reshape(quantity.shape)


def finding_at(audited: AuditedWorkbook, kind: str, spot: Spot, cause: Text, *values: Any) -> Finding:
    area = audited.bounds([spot])
    sheet, cell = (area.sheet, area.address()) if area else (spot[0], None)
    return Finding(kind, sheet, cell, cause, audited.described(spot), *values)


def check_against_engine(
    audit: Audit, audited: AuditedWorkbook, graph: Graph, what_if: WhatIf, values: Cells
) -> None:
    """`values` are the inputs, none of them blank, and what the template makes of them."""
    recipe = audited.layout.recipe
    given = [quantity.full_name for quantity in inputs_of(audited.layout.book)]
    inputs = {name: numbers_in(audited, values, f"input_{name}") for name in given}
    errors = list(_errors(audited, graph, values))
    try:
        answers = engine_values(audited.layout, inputs)
    except InputError as error:
        audit.findings += errors[:1] or [_refusal(audited, error)]
        audit.not_checked.append(
            tr("The engine's values. It refuses the inputs: {error}", error=error.message)
        )
        return
    audit.findings += errors or _checks(audit, audited, values)
    if recipe.printed:
        unrounded = {spot: Formula(text) for spot, text in unrounded_formulas(audited.layout).items()}
        values = values | (what_if.run(unrounded) or {})
    count, differing = 0, []
    for name, expected in answers.items():
        found = numbers_in(audited, values, name)
        count += int(np.isfinite(expected).sum())
        wrong = np.argwhere(~agreeing(found, expected))
        differing += [(audited.home(name, tuple(i)), float(expected[tuple(i)])) for i in wrong.tolist()]
    what = (
        tr("values against the engine, before printed rounding")
        if recipe.printed
        else tr("values against the engine")
    )
    audit.checked.append((what, count))
    if differing and not errors:
        spot, number = differing[0]
        cause = tr(
            "The template's formulas differ from the engine in {count:,} cells, such as this.",
            count=len(differing),
        )
        shown = spelled_apart(
            number if is_number(number) else "#N/A", values.get(spot), audited.decimals(spot)
        )
        audit.findings.append(finding_at(audited, "engine", spot, cause, *shown))


def _errors(audited: AuditedWorkbook, graph: Graph, values: Cells) -> Iterator[Finding]:
    """A finding where an error starts, once for each quantity. #N/A is no error: it means "no answer"."""
    wrong = {spot: value for spot, value in values.items() if isinstance(value, str) and value != "#N/A"}
    wrong = {spot: value for spot, value in wrong.items() if is_error(value)}
    seen = set()
    for spot, value in wrong.items():
        cell = audited.cell(spot)
        if cell.quantity not in seen and wrong.keys().isdisjoint(graph.precedents(spot)):
            seen.add(cell.quantity)
            formula = printable(audited.formula_now(audited.lead(spot)))
            cause = tr(
                "With these inputs, {formula} gives an error. Check the inputs that it reads.",
                formula=formula,
            )
            yield finding_at(audited, "error", spot, cause, "", value)


def _refusal(audited: AuditedWorkbook, error: InputError) -> Finding:
    cause = tr("The engine refuses these inputs: {error}", error=error.message)
    quantity = audited.layout.quantities.get(f"input_{error.argument}")
    if quantity is not None and error.position in set(quantity.indices()):
        return finding_at(audited, "input", audited.home(quantity.full_name, error.position), cause)
    return Finding("input", audited.titles.get("Input"), None, cause)


def _checks(audit: Audit, audited: AuditedWorkbook, values: Cells) -> list[Finding]:
    axis, failed = audited.layout.quantities["check_status"].axes[0], []
    for number, label in enumerate((axis.names or {}).values()):
        spot, limit, status = (
            audited.home(f"check_{name}", (number,)) for name in ("value", "limit", "status")
        )
        if values[status] == "WARN":
            audit.warnings.append(label)
        elif values[status] != "OK":
            cause = tr("With these inputs, the check fails.")
            shown = f"≤ {spelled(values[limit])}", spelled(values[spot], audited.decimals(spot))
            failed.append(finding_at(audited, "check", spot, cause, *shown))
    return failed
