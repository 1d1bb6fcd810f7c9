"""Any workbook, with all that the checks, `explain`, `compare` and the report's map work out from it."""

from __future__ import annotations

from collections.abc import Collection
from functools import cached_property

from seimei.auditing.any.meanings import Meanings, symbols_in
from seimei.auditing.any.model.age_tables import AgeTable, AgeTables, Measure, is_heading
from seimei.auditing.any.model.cells import ACROSS, DOWN, Cells, beside, is_error_value
from seimei.auditing.any.model.graph import Graph
from seimei.auditing.any.model.recalculation import Recalculation
from seimei.auditing.any.model.runs import Runs
from seimei.auditing.any.model.table_meanings import meanings_of
from seimei.auditing.findings import NOTHING, Spot, is_number, printable
from seimei.text import COMMA, Text, joined, plain, tr

_FARTHEST_LABEL, _LONGEST_LABEL = 4, 60


class AnyWorkbook:
    def __init__(
        self, cells: Cells, sheets: Collection[str] | None = None, columns: dict[str, str] | None = None
    ) -> None:
        """Only `sheets` are audited, if they are given. `columns` are the headings that the user named."""
        self.cells = cells
        self.sheets = [title for title in cells.sheets if sheets is None or title in sheets]
        self._columns = columns or {}
        audited = set(self.sheets)
        self.formulas = {spot: pattern for spot, pattern in cells.formulas.items() if spot[0] in audited}
        """Those of the audited sheets."""
        self.graph = Graph(cells)
        self.recalculation = Recalculation(cells, self.graph)
        self.values = self.recalculation.values
        self.tables = AgeTables(cells, self.values)

    @cached_property
    def runs(self) -> Runs:
        return Runs(self.cells, self.tables)

    @cached_property
    def meanings(self) -> list[tuple[AgeTable, Meanings[Measure]]]:
        """What the columns of each table are. A table of both sexes comes once for each."""
        return [
            (table, meanings)
            for table in self.tables.all
            if table.sheet in self.sheets
            for meanings in meanings_of(table, self.values, self._columns)
        ]

    @cached_property
    def symbols(self) -> dict[Measure, str]:
        """Such as `l` or `T`, for the columns whose meaning is known."""
        return {measure: s for _, meanings in self.meanings for s, measure in meanings.columns.items()}

    @cached_property
    def headlines(self) -> list[Spot]:
        """What a reader would quote: labelled figures that stand alone, and e at the first age."""
        alone = [
            spot
            for spot in self.formulas
            if spot not in self.tables.measure_at
            and (is_number(value := self.values.get(spot)) or is_error_value(value))
            and (not self.runs.has(spot) or not self.graph.is_read(spot))
            and self._words_before(spot, ACROSS)
        ]
        firsts = [m.spots[0] for m, symbol in self.symbols.items() if symbol in ("e", "h") and m.is_computed]
        # A column of nothing but errors has no values to bear its heading out.
        firsts += [
            measure.spots[0]
            for table in self.tables.all
            for measure in table.measures
            if table.sheet in self.sheets
            and measure not in self.symbols
            and is_error_value(self.values.get(measure.spots[0]))
            and any("e" in symbols_in(heading) for heading in measure.headings[:2])
        ]
        return [*firsts, *sorted(alone, key=self.graph.is_read)]

    def heading(self, spot: Spot) -> str:
        """The words that name a cell's column in a table, or else those to its left and above it."""
        if spot in self.tables.measure_at:
            words = self.tables.measure_at[spot][0].headings[:1]
        else:
            left, above = self._words_before(spot, ACROSS), self._words_before(spot, DOWN)
            words = [left, above] if self._is_in_grid(spot) or not left else [left]
        return ", ".join(printable(" ".join(part.split()))[:_LONGEST_LABEL] for part in words if part)

    def described(self, *spots: Spot) -> Text:
        """Such as "lx, age 24". Cells of several columns have no one description."""
        found = [self.tables.measure_at.get(spot) for spot in spots]
        measures = {within and within[0] for within in found}
        if found[0] is None or len(measures) > 1:
            return plain(self.heading(spots[0])) if len(spots) == 1 else NOTHING
        indices, labels = [within[1] for within in found if within], found[0][0].table.labels
        first, last = printable(labels[min(indices)]), printable(labels[max(indices)])
        ages = tr("age {age}", age=first)
        if first != last:
            ages = tr("ages {first} to {last}", first=first, last=last)
        return joined(self.heading(spots[0]), ages, between=COMMA)

    def _is_in_grid(self, spot: Spot) -> bool:
        """Whether the words above a cell name it too. Not so if only empty cells part it from its label."""
        before, above = beside(spot, ACROSS, -1), beside(spot, DOWN, -1)
        if self.runs.has(spot) or before in self.cells.filled:
            return self.runs.has(spot) or not self.cells.is_label(before)
        return above in self.tables.measure_at or self.runs.has(above) or self.cells.is_label(above)

    def _words_before(self, spot: Spot, direction: int) -> str:
        """The nearest words to the left or above, past any figures but not past a wide gap."""
        if direction == DOWN and (above := self.tables.measure_at.get(beside(spot, DOWN, -1))):
            return next(iter(above[0].headings), "")
        empty = 0
        for steps in range(1, min(spot[1][direction], 40)):
            other = beside(spot, direction, -steps)
            if is_heading(value := self.values.get(other)):
                return str(value)
            empty = 0 if other in self.cells.filled else empty + 1
            if empty >= (_FARTHEST_LABEL if direction == ACROSS else 2):
                break
        return ""
