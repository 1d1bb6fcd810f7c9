"""Whether the template's own formulas hold for these inputs: its errors, its checks, and the engine."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from seimei.auditing.audited_workbook import AuditedWorkbook
from seimei.auditing.findings import Audit, Finding, Spot, apart, is_number, printable, spelled
from seimei.auditing.graph import Graph
from seimei.auditing.what_if import Cells, Formula, WhatIf
from seimei.engine.arrays import Floats
from seimei.errors import InputError
from seimei.labels.numbers import is_error
from seimei.sheets.resolve import Formulas
from seimei.sheets.standard import inputs_of
from seimei.templates import template_named
from seimei.templates.template import agreeing
from seimei.text import Text, tr


def numbers_in(subject: AuditedWorkbook, values: Cells, name: str) -> Floats:
    quantity = subject.layout.quantities[name]
    found = (values.get(subject.home(name, index)) for index in quantity.indices())
    return np.array([v if is_number(v) else np.nan for v in found], dtype=np.float64).reshape(quantity.shape)


def finding_at(subject: AuditedWorkbook, kind: str, spot: Spot, cause: Text, *values: Any) -> Finding:
    area = subject.bounds([spot])
    sheet, cell = (area.sheet, area.address()) if area else (spot[0], None)
    return Finding(kind, sheet, cell, cause, subject.described(spot), *values)


def check_soundness(
    audit: Audit, subject: AuditedWorkbook, graph: Graph, trial: WhatIf, values: Cells
) -> None:
    """`values` are the inputs, none of them blank, and what the template makes of them."""
    recipe = subject.layout.recipe
    given = [quantity.full_name for quantity in inputs_of(subject.layout.book)]
    inputs = {name: numbers_in(subject, values, f"input_{name}") for name in given}
    errors = list(_errors(subject, graph, values))
    try:
        with np.errstate(all="ignore"):
            answers = template_named(recipe.template).cross_check(recipe, inputs)
    except InputError as error:
        audit.findings += errors[:1] or [_refusal(subject, error)]
        audit.not_checked.append(tr("The engine's values. It refuses the inputs: {error}", error=error))
        return
    audit.findings += errors or _checks(audit, subject, values)
    if recipe.printed:
        values = values | (trial.run(_unrounded(subject)) or {})
    count, differing = 0, []
    for name, answer in answers.items():
        found = numbers_in(subject, values, name)
        expected = np.asarray(answer, dtype=np.float64).reshape(found.shape)
        count += int(np.isfinite(expected).sum())
        wrong = np.argwhere(~agreeing(found, expected))
        differing += [(subject.home(name, tuple(i)), float(expected[tuple(i)])) for i in wrong.tolist()]
    how = tr(", before printed rounding") if recipe.printed else Text("", "")
    audit.checked.append((tr("values against the engine{how}", how=how), count))
    if differing and not errors:
        spot, number = differing[0]
        cause = tr(
            "The template's formulas differ from the engine in {count:,} cells, such as this.",
            count=len(differing),
        )
        shown = apart(number if is_number(number) else "#N/A", values.get(spot), subject.decimals(spot))
        audit.findings.append(finding_at(subject, "engine", spot, cause, *shown))


def _unrounded(subject: AuditedWorkbook) -> Cells:
    edits: Cells = {}
    for name, quantity in subject.layout.quantities.items():
        if quantity.printed is not None:
            formulas = Formulas(subject.layout, quantity)
            texts = ((index, formulas.text(index, rounded=False)) for index in quantity.indices())
            edits |= {subject.home(name, index): Formula(text) for index, text in texts if text}
    return edits


def _errors(subject: AuditedWorkbook, graph: Graph, values: Cells) -> Iterator[Finding]:
    """Where each error starts, once for a quantity. #N/A is how a template says that there is no answer."""
    wrong = {spot: value for spot, value in values.items() if isinstance(value, str) and value != "#N/A"}
    wrong = {spot: value for spot, value in wrong.items() if is_error(value)}
    seen = set()
    for spot, value in wrong.items():
        cell = subject.cell(spot)
        if cell.quantity not in seen and wrong.keys().isdisjoint(graph.precedents(spot)):
            seen.add(cell.quantity)
            formula = printable(subject.formula_now(subject.lead(spot)))
            cause = tr(
                "With these inputs, {formula} gives an error. Check the inputs that it reads.",
                formula=formula,
            )
            yield finding_at(subject, "error", spot, cause, "", value)


def _refusal(subject: AuditedWorkbook, error: InputError) -> Finding:
    cause = tr("The engine refuses these inputs: {error}", error=error)
    quantity = subject.layout.quantities.get(f"input_{error.argument}")
    if quantity is not None and error.position in set(quantity.indices()):
        return finding_at(subject, "input", subject.home(quantity.full_name, error.position), cause)
    return Finding("input", subject.titles.get("Input"), None, cause)


def _checks(audit: Audit, subject: AuditedWorkbook, values: Cells) -> list[Finding]:
    axis, failed = subject.layout.quantities["check_status"].axes[0], []
    for number, label in enumerate((axis.names or {}).values()):
        spot, limit, status = (
            subject.home(f"check_{name}", (number,)) for name in ("value", "limit", "status")
        )
        if values[status] == "WARN":
            audit.warnings.append(label)
        elif values[status] != "OK":
            cause = tr("With these inputs, the check fails.")
            shown = f"≤ {spelled(values[limit])}", spelled(values[spot], subject.decimals(spot))
            failed.append(finding_at(subject, "check", spot, cause, *shown))
    return failed
