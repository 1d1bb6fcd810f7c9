"""Gives a plan's formulas the form that they had in format 1."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

from seimei.model.quantities import Quantity
from seimei.sheets.format1.entries import Rewritten
from seimei.sheets.grid import Layout
from seimei.sheets.plan import Plan

_JOINED_CRITERION = re.compile(r'"([<>=]*)"&(-?[\d.]+(?:E[-+]\d+)?)')


def restore_criteria(layout: Layout) -> None:
    """Format 1 wrote a criterion of COUNTIF as one text: `">1.25"`."""
    for sheet in layout.sheets.values():
        for cell in sheet.cells.values():
            if cell.role == "formula" and "&" in (formula := str(cell.content)):
                cell.content = _JOINED_CRITERION.sub(lambda found: f'"{found[1]}{found[2].lower()}"', formula)


def with_released_formulas(plan: Plan, entries: Sequence[Rewritten]) -> Plan:
    for entry in entries:
        plan = _undone(plan, entry)
    return plan


def _undone(plan: Plan, entry: Rewritten) -> Plan:
    def released(formula: str | None) -> str | None:
        return formula and formula.replace(entry.today, entry.released)

    def rewritten(quantity: Quantity) -> Quantity:
        if entry.quantity not in (quantity.name, quantity.full_name):
            return quantity
        rule = quantity.formula
        return replace(
            quantity,
            formula=lambda at: released(rule if isinstance(rule, str) else rule(at)),
            first=released(quantity.first),
            last=released(quantity.last),
            function=released(quantity.function),
        )

    if entry.quantity == "check_value":
        return replace(plan, checks=[c._replace(formula=released(c.formula) or "") for c in plan.checks])
    return replace(plan, quantities=list(map(rewritten, plan.quantities)))
