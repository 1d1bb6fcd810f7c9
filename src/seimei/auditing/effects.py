"""What one fault does to the other cells and to the headline results, with every other fault mended."""

from __future__ import annotations

from collections.abc import Collection
from functools import cached_property

from seimei.auditing.audited_workbook import AuditedWorkbook
from seimei.auditing.cells import Comparison
from seimei.auditing.findings import Change, Effect, Spot, is_number, same, spelled, telling
from seimei.auditing.formula_tokens import BROKEN
from seimei.auditing.graph import Graph
from seimei.auditing.shifts import Shift, Shifts
from seimei.auditing.what_if import Cells, WhatIf
from seimei.sheets.standard import VERDICT


class Effects:
    def __init__(self, subject: AuditedWorkbook, comparison: Comparison) -> None:
        self.subject, self.comparison = subject, comparison
        self.graph = Graph(subject.layout)
        self.trial = WhatIf(subject.layout, comparison.built)
        self.built = comparison.built | (self.trial.run() or {})
        """What the template makes of the inputs as built."""
        self.retyped = {
            spot: value
            for spot, value in comparison.present.items()
            if not same(value, comparison.built[spot])
        }

    @cached_property
    def present(self) -> Cells:
        """What it makes of the inputs as they are now."""
        return (
            self.built | self.retyped | (self.trial.run(self.retyped) or {}) if self.retyped else self.built
        )

    def of_edits(self, edits: Cells, reached: Collection[Spot] | None = None) -> tuple[Effect, Cells]:
        """The effect, and the values with these edits. An input is weighed against the inputs as built.

        A stale value has changed only the cells that it has `reached`.
        """
        is_input = not self.comparison.built.keys().isdisjoint(edits)
        before = self.built if is_input else self.present
        dependents = self.graph.dependents(edits)
        after = before | (self.trial.run(edits if is_input else self.retyped | edits, before) or {})
        if reached is not None:
            after = before | {spot: after[spot] for spot in reached}
        return self._effect(dependents, before, after), after

    def of_not(self, inputs: Cells) -> Effect:
        """The effect of having the present inputs in place of these."""
        before = self.present | (self.trial.run(self.retyped | inputs) or {})
        return self._effect(self.graph.dependents(inputs), before, self.present)

    def of_shift(self, shift: Shift) -> Effect | None:
        alone, cells = Shifts([shift]), self.subject.layout.sheets[shift.sheet].cells
        lost = [(shift.sheet, place) for place in cells if shift.takes(place[shift.axis])]
        resized = {
            reader
            for area, readers in self.graph.readers.items()
            if area.sheet == shift.sheet and (alone.area(area) or area).shape != area.shape
            for reader in readers
        }
        dependents = (resized | self.graph.dependents([*lost, *resized])).difference(lost)
        after = WhatIf(self.subject.layout, self.comparison.present, alone).run()
        if after is None:
            return None
        return self._effect(dependents, self.present, self.present | dict.fromkeys(lost, BROKEN) | after)

    def _effect(self, dependents: Collection[Spot], before: Cells, after: Cells) -> Effect:
        changed = frozenset(spot for spot in dependents if not same(before[spot], after[spot]))
        results = []
        for name in (*(result.name for result in self.subject.layout.book.results), VERDICT):
            spot = self.subject.home(name)
            was, now = before.get(spot), after.get(spot)
            if not same(was, now):
                digits = telling(was, now, self.subject.decimals(spot))
                by = (
                    "+" * (now > was) + spelled(now - was, digits)
                    if is_number(was) and is_number(now)
                    else ""
                )
                shown = (spelled(value, digits).strip('"') for value in (was, now))
                results.append(Change(name.removeprefix("result_"), next(shown), next(shown), by))
        return Effect(len(dependents), changed, tuple(results))
