"""Recalculates any workbook, as far as its formulas can be trusted to IronCalc or are calls of ours."""

from __future__ import annotations

import functools
import math
import random
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from seimei.auditing.any.model.calls import Caller, Outcome, our_functions, spread
from seimei.auditing.any.model.cells import Cells, bounds, is_error_value
from seimei.auditing.any.model.graph import Graph
from seimei.auditing.any.model.patterns import Pattern, Piece, Reference, speller
from seimei.auditing.any.model.trust import is_compared, is_tried
from seimei.auditing.findings import Spot, same
from seimei.sheets.calculate import Calculator
from seimei.sheets.grid import Place

Values = dict[Spot, Any]
Edits = Mapping[Spot, Any]
"""What to put into some cells: a `Pattern`, a value, or None to clear one."""
# What IronCalc answers where it has no answer.
_NO_ANSWER = ("#CIRC!", "#ERROR!", "#N/IMPL!", "#N/IMPL", "#SPILL!", "#CALC!", "#NAME?")
_LONGEST_CHAIN_OF_CALLS = 50
# A saved number may have lost its digits after the fifteenth.
_LOST_DIGITS, _NUDGES = 2e-14, 6


class Recalculation:
    def __init__(self, cells: Cells, graph: Graph) -> None:
        self._cells, self._graph = cells, graph
        self._aliases = {title: f"s{number}_" for number, title in enumerate(cells.sheets)}
        last = dict.fromkeys(cells.sheets, (1, 1))
        for (sheet, direction, number), positions in cells.lines.items():
            if not direction:
                last[sheet] = max(last[sheet][0], positions[-1]), number
        self._caller = Caller(last)
        self._speller = functools.cache(self._new_speller)
        self.is_call = functools.cache(lambda pattern: bool(our_functions(pattern)))
        self._is_tried, self._is_compared = functools.cache(is_tried), functools.cache(is_compared)
        self.confirmed: set[Spot] = set()
        """The formulas that gave their stored values."""
        self.values: Values = dict(cells.stored)
        """The stored values; and where a formula has none, its result if that can be had."""
        unstored = {spot: pattern for spot, pattern in cells.formulas.items() if spot not in cells.stored}
        self.values |= self._calculated(unstored, {})

    def outcome(self, spot: Spot, values: Values | None = None) -> Outcome:
        """What a formula that calls our functions makes of the cells that it reads."""
        known = self.values if values is None else values
        if any(self._cells.is_computed(read) and read not in known for read in self._graph.precedents(spot)):
            return Outcome(None, [])
        return self._caller.outcome(self._cells.formulas[spot], spot, known.get)

    def result(self, pattern: Pattern, spot: Spot) -> Any:
        """What another formula would give in this cell. None if that cannot be trusted."""
        if self.is_call(pattern):
            rows = self._caller.outcome(pattern, spot, self.values.get).rows
            return rows and rows[0][0]
        return self._from_values({spot: pattern}).get(spot) if self._is_compared(pattern) else None

    def differing(self, spots: Iterable[Spot]) -> Values:
        """Apply each plain formula to the values that it reads, and return the results that are not stored.

        Each is taken by itself, so a formula that cannot be evaluated is no bar to those that read it.
        """
        formulas, stored = self._cells.formulas, self._cells.stored
        tried = {spot: formulas[spot] for spot in spots if spot in stored and self._can_try(spot)}
        results = self._from_values(tried)
        self.confirmed.update(spot for spot, result in results.items() if same(result, stored[spot]))
        doubted = {s: tried[s] for s in results if s not in self.confirmed and self._is_trusted(s, tried[s])}
        for seed in range(_NUDGES if doubted else 0):
            nudged = self._from_values(doubted, random.Random(seed))
            doubted = {spot: doubted[spot] for spot in doubted if same(nudged.get(spot), results[spot])}
        return {spot: results[spot] for spot in doubted}

    def what_if(self, edits: Edits) -> Values:
        """The values after some edits. A cell whose value cannot then be had is absent."""
        formulas, leads = self._cells.formulas, self._cells.leads
        # The graph does not count a range as reading a cell that is empty.
        holes = [spot for spot in edits if spot not in self._cells.filled]
        start = [*edits, *(reader for hole in holes for reader in self._ranges_over(hole))]
        moved = {leads.get(spot, spot) for spot in (*start, *self._graph.dependents(start))}
        live = {spot: formulas[spot] for spot in moved if spot in formulas and spot not in edits}
        live |= {spot: entry for spot, entry in edits.items() if isinstance(entry, Pattern)}
        typed = {spot: entry for spot, entry in edits.items() if spot not in live}
        values = self.values | typed
        for spot in live:
            for output in self._cells.outputs(spot):
                values.pop(output, None)
        return values | self._calculated(live, typed)

    def _ranges_over(self, hole: Spot) -> list[Spot]:
        sheet, (row, column) = hole
        around = [
            (sheet, (row + down, column + across)) for down, across in ((-1, 0), (1, 0), (0, -1), (0, 1))
        ]
        return self._graph.readers(*around)

    def _can_try(self, spot: Spot) -> bool:
        is_array = spot in self._cells.arrays and self._cells.arrays[spot].shape != (1, 1)
        return not is_array and self._is_tried(self._cells.formulas[spot])

    def _is_trusted(self, spot: Spot, pattern: Pattern) -> bool:
        """Hosts and locales differ on whether a text, or TRUE, counts as a number."""
        if not self._is_compared(pattern):
            return False
        if pattern.tree.kind == "reference":
            return True
        read = (self.values.get((a.sheet, a[1:3])) for a in pattern.areas(spot[1]) if a.shape == (1, 1))
        return not any(isinstance(value, str | bool) and not is_error_value(value) for value in read)

    def _new_speller(self, pattern: Pattern) -> Callable[[Place], str]:
        """IronCalc gets addresses on sheets of our own naming, and never a name from the file."""
        pieces: list[Piece] = []
        written = (piece for piece in pattern.pieces if isinstance(piece, Reference) or piece.strip())
        for piece, symbol in zip(written, pattern.symbols, strict=True):
            if isinstance(piece, Reference):
                pieces.append(self._addressed(piece))
            elif isinstance(symbol, str):
                pieces.append(symbol)
            elif symbol.kind == "error" or type(symbol.value) is float:
                pieces.append(str(symbol.value).upper())
            else:
                pieces.append(piece)
        return speller(pieces)

    def _addressed(self, reference: Reference) -> Reference:
        return reference._replace(prefix=f"{self._aliases[reference.sheet]}!", name="")

    def _calculator(self, formulas: Mapping[Spot, Pattern], more: Iterable[str] = ()) -> Calculator:
        patterns = set(formulas.values())
        read = {reference.sheet for pattern in patterns for reference in pattern.references}
        titles = read | {sheet for sheet, _ in formulas}
        return Calculator([*(alias for title, alias in self._aliases.items() if title in titles), *more])

    def _read_by(self, formulas: Mapping[Spot, Pattern]) -> list[Spot]:
        own = [spot for spot, pattern in formulas.items() if self._cells.formulas.get(spot) is pattern]
        others = formulas.keys() - set(own)
        areas = (area for spot in others for area in formulas[spot].areas(spot[1]))
        read = (*self._graph.precedents(*own), *self._graph.cells_in(areas))
        return [spot for spot in read if spot[0] in self._aliases]

    def _enter(self, calculator: Calculator, spot: Spot, value: Any) -> None:
        if isinstance(value, float) and not math.isfinite(value):
            value = "#NUM!"
        if isinstance(value, bool) or is_error_value(value):
            calculator.set_formula(self._aliases[spot[0]], spot[1], f"={str(value).upper()}")
        else:
            calculator.set_value(self._aliases[spot[0]], spot[1], value)

    def _from_values(self, formulas: Mapping[Spot, Pattern], nudge: random.Random | None = None) -> Values:
        """The formulas stand on sheets apart from the values, so that none reads another."""
        if not formulas:
            return {}
        apart = {sheet: f"f{self._aliases[sheet]}" for sheet, _ in formulas}
        calculator, unknown = self._calculator(formulas, apart.values()), []
        for spot in self._read_by(formulas):
            value = self.values.get(spot)
            if value is None:
                unknown += [spot] if self._cells.is_computed(spot) else []
                continue
            if nudge and isinstance(value, float) and not value.is_integer():
                value *= 1 + nudge.uniform(-_LOST_DIGITS, _LOST_DIGITS)
            self._enter(calculator, spot, value)
        for (sheet, place), pattern in formulas.items():
            calculator.set_formula(apart[sheet], place, self._speller(pattern)(place))
        calculator.evaluate()
        blind = set(self._graph.readers(*unknown))
        results = {spot: calculator.value(apart[spot[0]], spot[1]) for spot in formulas if spot not in blind}
        return {spot: result for spot, result in results.items() if result not in _NO_ANSWER}

    def _calculated(self, live: Mapping[Spot, Pattern], typed: Values) -> Values:
        """The results of formulas that read each other. All other cells keep their values."""
        calls = {spot: pattern for spot, pattern in live.items() if self.is_call(pattern)}
        plain = {spot: p for spot, p in live.items() if spot not in calls and self._can_follow(spot, p)}
        if not (plain or calls):
            return {}
        unknown = live.keys() - plain.keys() - calls.keys()
        calculator = self._calculator(plain | calls)
        for spot in self._read_by(plain | calls):
            if spot not in live and spot not in typed:
                if spot in self.values:
                    self._enter(calculator, spot, self.values[spot])
                elif self._cells.is_computed(spot) and self._cells.leads.get(spot) not in live:
                    unknown.add(spot)
        for spot, value in typed.items():
            if calculator.has_sheet(self._aliases[spot[0]]):
                self._enter(calculator, spot, value)
        for (sheet, place), pattern in plain.items():
            calculator.set_formula(self._aliases[sheet], place, self._speller(pattern)(place))
        results = self._settled(calculator, calls, unknown)
        results |= {spot: calculator.value(self._aliases[spot[0]], spot[1]) for spot in plain}
        lost = {*unknown, *self._graph.dependents(unknown)}
        # The graph does not know what an edited formula reads.
        edited = [spot for spot, pattern in live.items() if self._cells.formulas.get(spot) is not pattern]
        while blind := [
            spot
            for spot in edited
            if lost and spot not in lost and not lost.isdisjoint(self._read_by({spot: live[spot]}))
        ]:
            lost.update(blind, self._graph.dependents(blind))
        for spot in lost:
            results.pop(spot, None)
        return {spot: result for spot, result in results.items() if result not in _NO_ANSWER}

    def _can_follow(self, spot: Spot, pattern: Pattern) -> bool:
        if spot in self._cells.arrays and self._cells.arrays[spot].shape != (1, 1):
            return False
        is_confirmed = spot in self.confirmed and self._cells.formulas[spot] is pattern
        return is_confirmed or self._is_compared(pattern)

    def _settled(self, calculator: Calculator, calls: Mapping[Spot, Pattern], unknown: set[Spot]) -> Values:
        """Evaluate, make each call and enter its answer, until no answer changes. It adds to `unknown`."""

        def value_at(spot: Spot) -> Any:
            return calculator.value(self._aliases[spot[0]], spot[1])

        order = self._graph.order
        answers: Values = {}
        for _ in range(_LONGEST_CHAIN_OF_CALLS):
            calculator.evaluate()
            before, beyond = dict(answers), set()
            for spot in sorted(calls, key=lambda spot: order.get(spot, len(order))):
                rows = self._caller.outcome(calls[spot], spot, value_at).rows
                if rows is None:
                    beyond.add(spot)
                    continue
                for output, value in spread(rows, self._cells.arrays.get(spot) or bounds([spot])).items():
                    answers[output] = value
                    self._enter(calculator, output, value)
            if answers == before:
                unknown |= beyond
                return answers
        unknown.update(calls)
        return {}
