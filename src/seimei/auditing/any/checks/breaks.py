"""A cell that breaks the run of formulas in its column or row."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby, pairwise

from seimei.auditing.any.checks.run_ends import fault_at_end, is_near_miss, reads_only_figures
from seimei.auditing.any.checks.wording import break_fault
from seimei.auditing.any.inspection import Fault
from seimei.auditing.any.model.cells import ACROSS, beside, first_of, is_words, where
from seimei.auditing.any.model.patterns import Pattern
from seimei.auditing.any.model.runs import Run
from seimei.auditing.any.model.workbook import AnyWorkbook
from seimei.auditing.findings import Spot, is_number, printable
from seimei.auditing.formula_tree import Symbol
from seimei.text import tr

_FEWEST_WITNESSES, _MANY_WITNESSES = 4, 6
_FARTHEST_END, _FARTHEST_TYPED = 3, 12


def broken_runs(workbook: AnyWorkbook) -> Iterator[Fault]:
    """The runs along a table's ages come first, as theirs is the likelier formula where two runs cross."""
    runs = [run for run in workbook.runs.all if run.measure or len(run.members) >= _FEWEST_WITNESSES]
    runs = [run for run in runs if run.stretch[0][0] in workbook.sheets]
    for run in sorted(runs, key=lambda run: (run.measure is None, -len(run.members))):
        yield from _slipped_anchor(workbook, run)
        inside, ends = _departures(workbook, run)
        for index in sorted((*inside, *ends)):
            spot, fit = run.stretch[index], workbook.runs.fit(run, index)
            own = workbook.cells.formulas.get(spot)
            if own and fit and own.meaning(spot[1]) == fit.meaning(spot[1]):
                continue
            if run.measure is None and _has_its_own_reason(workbook, run, spot, fit):
                continue
            if index in ends:
                yield from filter(None, [fault_at_end(workbook, run, index, fit)])
            elif fit and (run.measure or _is_sure(workbook, run, index, fit)):
                yield break_fault(workbook, spot, fit)


def _departures(workbook: AnyWorkbook, run: Run) -> tuple[list[int], list[int]]:
    """The cells that break the run, and those just past its ends, which may rightly differ."""
    inside: list[int] = []
    ends: list[int] = []
    for _, numbered in groupby(enumerate(run.breaks), key=lambda pair: pair[1] - pair[0]):
        block = [index for _, index in numbered]
        is_short = 2 * len(block) <= len(run.members)
        is_between_tables = run.measure is None and _follows_a_gap(run, block)
        (inside if is_short and not is_between_tables else ends).extend(block)
    if len(run.breaks) >= 3 and _is_periodic(run.breaks):
        inside, ends = [], []
    taken = workbook.runs.of[run.direction]
    for start, way in ((run.members[0], -1), (run.members[-1], 1)):
        for distance in range(1, 1 + (_FARTHEST_TYPED if run.measure else 1)):
            index = start + way * distance
            if not 0 <= index < len(run.stretch) or run.stretch[index] in taken:
                break
            if distance > _FARTHEST_END and run.stretch[index] not in workbook.cells.stored:
                break
            ends.append(index)
    return inside, ends


def _follows_a_gap(run: Run, block: list[int]) -> bool:
    """Whether an empty line lies beside these cells, so that one block may end and another begin."""
    positions = [run.stretch[index][1][run.direction] for index in range(block[0] - 1, block[-1] + 2)]
    return positions[-1] - positions[0] >= len(positions)


def _is_periodic(breaks: list[int]) -> bool:
    """As with a subtotal after every five rows."""
    starts = [after for before, after in pairwise([-2, *breaks]) if after - before > 1]
    return len(starts) >= 3 and len({after - before for before, after in pairwise(starts)}) == 1


def _has_its_own_reason(workbook: AnyWorkbook, run: Run, spot: Spot, fit: Pattern | None) -> bool:
    """Whether the cell keeps to the line that crosses the run, or is a total of the run's own cells."""
    cells, other = workbook.cells, 1 - run.direction
    if spot in workbook.runs.of[other] or spot in cells.leads or spot in workbook.tables.age_cells:
        return True
    if within := workbook.tables.measure_at.get(spot):
        measure, index = within
        return not (measure.is_computed and measure.table.is_special(index) and len(run.members) >= 5)
    own, crossing = cells.formulas.get(spot), [beside(spot, other, -1), beside(spot, other, 1)]
    if own is None:
        # A line of inputs between lines of formulas.
        witness = run.stretch[run.nearest(run.stretch.index(spot))]
        return any(
            not cells.is_computed(neighbour)
            and not cells.is_label(neighbour)
            and (neighbour in cells.filled) == (spot in cells.filled)
            and cells.is_computed(beside(witness, other, way))
            for way, neighbour in zip((-1, 1), crossing, strict=True)
        )
    if any(cells.formulas.get(one) is own and workbook.runs.has(one) for one in crossing):
        return True
    return _cells_of_own_line(own, spot, run) > max(_cells_of_own_line(fit, spot, run) if fit else 0, 1)


def _cells_of_own_line(pattern: Pattern, spot: Spot, run: Run) -> int:
    other = 1 - run.direction
    on_line = (a for a in pattern.areas(spot[1]) if a.sheet == spot[0] and a[1 + other] == spot[1][other])
    return sum(area.shape[run.direction] for area in on_line if area.shape[other] == 1)


def _is_sure(workbook: AnyWorkbook, run: Run, index: int, fit: Pattern) -> bool:
    """Outside a table by age, a line may be a list of unlike things, so more evidence is needed."""
    spot, is_long = run.stretch[index], len(run.members) >= _MANY_WITNESSES
    if not reads_only_figures(workbook, fit, spot):
        return False
    if spot not in workbook.cells.filled:
        return workbook.graph.is_read(spot) or (is_long and len(run.breaks) == 1)
    own = workbook.cells.formulas.get(spot)
    if own is None or is_near_miss(workbook, run, index, fit):
        return True
    is_reworded = own.areas(spot[1]) == fit.areas(spot[1]) and _without_words(own) == _without_words(fit)
    return is_long and fit.tree.kind != "reference" and not is_reworded


def _without_words(pattern: Pattern) -> list[Symbol]:
    return [one for one in pattern.symbols if isinstance(one, str) or not isinstance(one.value, str)]


def _slipped_anchor(workbook: AnyWorkbook, run: Run) -> Iterator[Fault]:
    """A formula that was filled down without the `$` that should have held one reference in place."""
    formulas, values, spots = workbook.cells.formulas, workbook.values, run.spots
    first = formulas[spots[0]]
    for number, area in enumerate(first.areas(spots[0][1])):
        anchor = first_of(area)
        if area.shape != (1, 1) or run.steps[4 * number + run.direction] != 1:
            continue
        is_alongside = (
            area.sheet == spots[0][0] and abs(anchor[1][run.direction] - spots[0][1][run.direction]) < 2
        )
        # A labelled figure may stand beside a table by age, level with its first row.
        is_set_apart = run.measure is not None and workbook.cells.is_label(beside(anchor, ACROSS, -1))
        if (
            (is_alongside and not is_set_apart)
            or anchor in workbook.tables.measure_at
            or not is_number(values.get(anchor))
        ):
            continue
        read = [values.get(first_of(formulas[spot].references[number].area(spot[1]))) for spot in spots[1:21]]
        lost = sum(value is None or is_words(value) for value in read)
        if first.tree.kind == "reference" or lost < (
            1 if area.sheet == spots[0][0] and not is_alongside else len(read) / 3
        ):
            continue
        mend = {}
        for spot in spots[1:]:
            areas = formulas[spot].areas(spot[1])
            mend[spot] = formulas[spot].reading([*areas[:number], area, *areas[number + 1 :]], spot[1])
        cause = tr(
            "The first formula of this line reads {anchor}, but the reference has no $, so its copies slide "
            "off that cell. {formula} would fit.",
            anchor=where(anchor),
            formula=printable(mend[spots[1]].text(spots[1][1])),
        )
        yield Fault("formula", spots[1:], cause, mend)
