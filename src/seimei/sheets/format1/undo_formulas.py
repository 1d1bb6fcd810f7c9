"""Gives a plan's formulas the form that they had in format 1."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from seimei.model.quantities import Quantity
from seimei.sheets.format1.entries import Rewritten
from seimei.sheets.plan import Plan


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
