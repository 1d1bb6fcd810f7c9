"""What one fault does to the other cells and to the headline results, with every other fault mended."""

from __future__ import annotations

from collections.abc import Collection
from functools import cached_property

from seimei.auditing.findings import Change, Effect, Spot, decimals_to_tell_apart, is_number, same, spelled
from seimei.auditing.formula_tokens import BROKEN
from seimei.auditing.ours.audited_workbook import AuditedWorkbook
from seimei.auditing.ours.cells import Comparison
from seimei.auditing.ours.graph import Graph
from seimei.auditing.ours.shifts import Shift, Shifts
from seimei.auditing.ours.what_if import Cells, WhatIf
from seimei.sheets.record import damaged_record
from seimei.sheets.standard import VERDICT


class Effects:
    def __init__(self, audited: AuditedWorkbook, comparison: Comparison) -> None:
        self.audited, self.comparison = audited, comparison
        self.graph = Graph(audited.layout)
        self.what_if = WhatIf(audited.layout, comparison.built)
        computed = self.what_if.run()
        if computed is None:
            raise damaged_record().at(None, audited.saved.file.name)
        self.built = comparison.built | computed
        """What the formulas as built make of the inputs as built."""
        self.retyped = {
            spot: value
            for spot, value in comparison.present.items()
            if not same(value, comparison.built[spot])
        }

    @cached_property
    def present(self) -> Cells:
        """What the formulas as built make of the inputs as they are now."""
        return (
            self.built | self.retyped | (self.what_if.run(self.retyped) or {}) if self.retyped else self.built
        )

    def of_edits(self, edits: Cells, reached: Collection[Spot] | None = None) -> tuple[Effect, Cells]:
        """The effect, and the values with these edits. An input is weighed against the inputs as built.

        A stale value has changed only the cells that it has `reached`.
        """
        is_input = not self.comparison.built.keys().isdisjoint(edits)
        before = self.built if is_input else self.present
        dependents = self.graph.dependents(edits)
        after = before | (self.what_if.run(edits if is_input else self.retyped | edits, before) or {})
        if reached is not None:
            after = before | {spot: after[spot] for spot in reached}
        return self._effect(dependents, before, after), after

    def of_differing_from(self, inputs: Cells) -> Effect:
        """The effect of having the present inputs in place of these."""
        before = self.present | (self.what_if.run(self.retyped | inputs) or {})
        return self._effect(self.graph.dependents(inputs), before, self.present)

    def of_shift(self, shift: Shift) -> Effect | None:
        alone, cells = Shifts([shift]), self.audited.layout.sheets[shift.sheet].cells
        lost = [(shift.sheet, place) for place in cells if shift.takes(place[shift.axis])]
        resized = {
            reader
            for area, readers in self.graph.readers.items()
            if area.sheet == shift.sheet and (alone.area(area) or area).shape != area.shape
            for reader in readers
        }
        dependents = (resized | self.graph.dependents([*lost, *resized])).difference(lost)
        after = WhatIf(self.audited.layout, self.comparison.present, alone).run()
        if after is None:
            return None
        return self._effect(dependents, self.present, self.present | dict.fromkeys(lost, BROKEN) | after)

    def _effect(self, dependents: Collection[Spot], before: Cells, after: Cells) -> Effect:
        changed = frozenset(spot for spot in dependents if not same(before[spot], after[spot]))
        results = []
        for name in (*(result.name for result in self.audited.layout.book.results), VERDICT):
            spot = self.audited.home(name)
            was, now = before.get(spot), after.get(spot)
            if not same(was, now):
                digits = decimals_to_tell_apart(was, now, self.audited.decimals(spot))
                by = ""
                if is_number(was) and is_number(now):
                    by = ("+" if now > was else "") + spelled(now - was, digits)
                shown = (spelled(value, digits).strip('"') for value in (was, now))
                results.append(Change(name.removeprefix("result_"), next(shown), next(shown), by))
        return Effect(len(dependents), changed, tuple(results))
