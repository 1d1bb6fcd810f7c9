"""Empty cells, and numbers stored as text, that formulas take for numbers."""

from __future__ import annotations

import functools
from collections.abc import Iterator

from seimei.auditing.any.inspection import Fault, Inspection, some
from seimei.auditing.any.model.cells import ACROSS, DOWN, beside, is_words
from seimei.auditing.any.model.patterns import Pattern
from seimei.auditing.findings import Spot, is_number
from seimei.auditing.formula_tree import Node
from seimei.labels.ages import age_or_none
from seimei.labels.numbers import number_or_none
from seimei.text import tr

_NUMERIC = frozenset(
    {"ABS", "EXP", "INT", "LN", "LOG", "LOG10", "POWER", "ROUND", "ROUNDDOWN", "ROUNDUP", "SQRT"}
)
_OVER_RANGES = frozenset({"SUM", "SUMPRODUCT", "AVERAGE", "MIN", "MAX", "PRODUCT", "SUBTOTAL"})
_TESTING = frozenset({"IF", "IFS", "ISBLANK", "ISNUMBER", "COUNT", "N"})
_MOST_COPIES = 3


class Operands:
    def __init__(self, inspection: Inspection) -> None:
        self._workbook, self._blamed = inspection.workbook, inspection.blamed
        self._as_numbers = functools.cache(self._taken_as_numbers)

    def _taken_as_numbers(self, pattern: Pattern) -> list[int]:
        """The references that a formula calculates with, and does not just copy, test or look up."""

        def takes_numbers(node: Node) -> bool:
            if node.kind == "function":
                return node.value in _NUMERIC | _OVER_RANGES
            return node.kind == "negative" or (node.kind == "operators" and node.value[0] in "+-*/^")

        if self._workbook.recalculation.is_call(pattern):
            return list(range(len(pattern.references)))
        taken = (child for node in pattern.tree.walk() if takes_numbers(node) for child in node.children)
        return [child.value for child in taken if child.kind == "reference"]

    def _users(self, spot: Spot, depth: int = 0) -> list[Spot]:
        """The sound formulas that calculate with a cell, or with a copy of it."""
        workbook, users = self._workbook, []
        for reader in workbook.graph.readers(spot):
            pattern = workbook.formulas.get(reader)
            if pattern is None or reader in self._blamed:
                continue
            if pattern.tree.kind == "reference" and depth < _MOST_COPIES:
                users += self._users(reader, depth + 1)
            elif self._takes_in(reader, spot):
                users.append(reader)
        return users

    def texts(self) -> Iterator[Fault]:
        cells, tables = self._workbook.cells, self._workbook.tables
        for spot, value in cells.stored.items():
            if not isinstance(value, str) or spot in tables.age_cells or cells.is_computed(spot):
                continue
            number = number_or_none(value)
            is_heading = any(beside(spot, d, 1) in tables.measure_at for d in (DOWN, ACROSS))
            if number is None or (is_heading and spot not in tables.measure_at):
                continue
            if not self._is_among_ages(spot) and (users := self._users(spot)):
                cause = tr(
                    "The number is stored as text. A sum skips it, and other formulas may misread it. "
                    "It is read by {cells}.",
                    cells=some(users, 3),
                )
                yield Fault("text", [spot], cause, {spot: number}, (number, value))

    def _is_among_ages(self, spot: Spot) -> bool:
        """As "0" is above "1-4", in a table too short to have been found."""
        after = (self._workbook.values.get(beside(spot, direction, 1)) for direction in (DOWN, ACROSS))
        return spot not in self._workbook.tables.measure_at and any(
            is_words(v) and age_or_none(v) for v in after
        )

    def blanks(self) -> Iterator[Fault]:
        workbook = self._workbook
        groups: dict[object, dict[Spot, list[Spot]]] = {}
        for spot, users in (*self._blanks_read_alone(), *self._holes_in_ranges()):
            if users and spot not in self._blamed:
                within = workbook.tables.measure_at.get(spot)
                groups.setdefault(within[0] if within else spot, {}).setdefault(spot, users)
        for found in groups.values():
            (spot, users), *_ = found.items()
            if (
                len(users) == 1
                and spot not in workbook.tables.measure_at
                and not self._is_a_place_for_input(spot)
            ):
                cause = tr(
                    "The formula {formula} reads {cell}, which is empty and counts as 0.",
                    formula=workbook.cells.formula(users[0]),
                    cell=some([spot]),
                )
                yield Fault("blank", users, cause)
            else:
                cause = tr("The cell is empty, but {cells} takes it for a number.", cells=some(users, 3))
                yield Fault("blank", list(found), cause)

    def _is_a_place_for_input(self, spot: Spot) -> bool:
        cells = self._workbook.cells
        is_among_figures = any(
            all(is_number(cells.stored.get(beside(spot, direction, way))) for way in (-1, 1))
            for direction in (DOWN, ACROSS)
        )
        return is_among_figures or cells.is_label(beside(spot, ACROSS, -1))

    def _blanks_read_alone(self) -> Iterator[tuple[Spot, list[Spot]]]:
        workbook = self._workbook
        for spot in workbook.graph.empty_cells_read():
            if spot[0] not in workbook.cells.sheets or self._is_one_of_many_read(spot):
                continue
            users = [
                user
                for user in self._users(spot)
                if workbook.formulas[user].functions.isdisjoint(_TESTING)
                and not self._runs_off_the_end(user, spot)
                and not (self._takes_in(user, spot) and self._takes_it_as_left_out(user))
            ]
            yield spot, users

    def _takes_it_as_left_out(self, user: Spot) -> bool:
        """Our functions refuse an empty cell, unless the argument is optional."""
        recalculation = self._workbook.recalculation
        if not recalculation.is_call(self._workbook.formulas[user]):
            return False
        return not any(call.refusal for call in recalculation.outcome(user).calls)

    def _is_one_of_many_read(self, spot: Spot) -> bool:
        """Whether a formula was filled over all the ages, though the column has figures only at some."""
        if not self._is_outside_its_figures(spot):
            return False
        cells, graph = self._workbook.cells, self._workbook.graph
        others = self._workbook.tables.measure_at[spot][0].spots
        return any(other != spot and other not in cells.filled and graph.is_read(other) for other in others)

    def _is_outside_its_figures(self, spot: Spot) -> bool:
        """As fertility is left empty before 15 and after 49. One empty cell alone is more likely a gap."""
        within = self._workbook.tables.measure_at.get(spot)
        if within is None:
            return False
        filled = [cell in self._workbook.cells.filled for cell in within[0].spots]
        before, after = filled[: within[1]], filled[within[1] + 1 :]
        return not (any(before) and any(after)) and filled.count(False) > 1

    def _runs_off_the_end(self, user: Spot, blank: Spot) -> bool:
        """As T = L + T(x+n) does at the last age, when it was filled down with the rest."""
        if blank in self._workbook.tables.measure_at:
            return False
        for direction, members in enumerate(self._workbook.runs.of):
            run = members.get(user)
            for way, end in ((1, 0), (-1, -1)) if run else ():
                if run and user == run.stretch[run.members[end]]:
                    inward = (beside(blank, direction, way * steps) for steps in (1, 2))
                    if any(cell in self._workbook.cells.filled for cell in inward):
                        return True
        return False

    def _holes_in_ranges(self) -> Iterator[tuple[Spot, list[Spot]]]:
        """The empty cells of a table's column, where that is otherwise full and a range passes over them."""
        workbook = self._workbook
        for measure in (measure for table in workbook.tables.all for measure in table.measures):
            empty = [spot for spot in measure.spots if spot not in workbook.cells.filled]
            holes = [spot for spot in empty if not self._is_outside_its_figures(spot)]
            if not holes or 4 * len(holes) > len(measure.spots) - len(empty):
                continue
            readers = workbook.graph.readers(*(spot for spot in measure.spots if spot not in empty))
            users = [
                reader
                for reader in readers
                if reader in workbook.formulas
                and reader not in self._blamed
                and workbook.formulas[reader].functions.isdisjoint(_TESTING)
            ]
            for hole in holes:
                over = [user for user in users if self._takes_in(user, hole)]
                yield hole, [user for user in over if not self._takes_it_as_left_out(user)]

    def _takes_in(self, user: Spot, spot: Spot) -> bool:
        """Whether a formula calculates with this cell."""
        pattern, (sheet, (row, column)) = self._workbook.formulas[user], spot
        areas = (pattern.references[number].area(user[1]) for number in self._as_numbers(pattern))
        return any(
            a.sheet == sheet and a.top <= row <= a.bottom and a.left <= column <= a.right for a in areas
        )
