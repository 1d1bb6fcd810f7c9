"""Results quoted apart from their table: a life expectancy, a total fertility rate, a pasted copy."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import takewhile

import numpy as np

from seimei.auditing.any.inspection import Fault, Inspection
from seimei.auditing.any.model.age_tables import Measure
from seimei.auditing.any.model.cells import ACROSS, area_named, beside, bounds, significant_digits, where
from seimei.auditing.any.model.table_meanings import figures_of
from seimei.auditing.findings import Spot, is_number
from seimei.labels.headings import measure_or_none
from seimei.labels.spelling import squeezed
from seimei.model.quantities import decimals_needed
from seimei.text import tr

_IDENTITY = "TFR = Σ n f"
# A published rate may come from single ages, though the table shows groups.
_FROM_SINGLE_AGES = 0.03
_MAY_BE_TFR = re.compile("(?i)tfr|total|合計")
_MAY_BE_EXPECTANCY = re.compile("(?i)expectancy|[寿余]命|^e ?[(_]?\\d")
_EXPECTANCY = re.compile(
    r"(?P<healthy>healthy|disability-?free|健康)?"
    r"(?:lifeexpectancyat(?:birth|(?:age)?(\d+))|(?:平均)?寿命|(\d+)歳(?:時?の|時)?平均余命|e[(_]?(\d+)\)?)"
    r"(?:[(,](?:males?|females?|men|women|years|[男女][性子]?|年)\)?)*"
)
_FEWEST_PASTED_DIGITS = 11


def pasted_copies(inspection: Inspection) -> Iterator[Fault]:
    """A typed number that stands alone, and is some formula's result to more digits than anyone types."""
    workbook = inspection.workbook
    cells = workbook.cells
    typed = {
        f"{value:.13e}": spot
        for spot, value in cells.stored.items()
        if isinstance(value, float)
        and not cells.is_computed(spot)
        and spot not in workbook.tables.measure_at
        and spot[0] in workbook.sheets
        and significant_digits(value) >= _FEWEST_PASTED_DIGITS
        and cells.is_label(beside(spot, ACROSS, -1))
    }
    for source in (*cells.formulas, *cells.leads) if typed else ():
        spot = typed.get(f"{value:.13e}") if is_number(value := workbook.values.get(source)) else None
        if spot and spot not in inspection.blamed and spot not in workbook.graph.ancestors([source]):
            cause = tr(
                "It is a pasted copy of the result in {cell}, and will not follow it.", cell=where(source)
            )
            yield Fault("constant", [spot], cause, {spot: value}, (None, None))


def wrong_expectancies(inspection: Inspection) -> Iterator[Fault]:
    """A figure that is labelled as a life expectancy at some age, and is that of none of the tables."""
    workbook, mended = inspection.workbook, inspection.mended
    for label, spot in _labelled(inspection, _MAY_BE_EXPECTANCY):
        said, found = _EXPECTANCY.fullmatch(squeezed(label)), mended.get(spot)
        if said is None or not is_number(found):
            continue
        age = float(next(filter(None, said.groups()[1:]), 0))
        own = [
            measure.spots[index]
            for measure, symbol in workbook.symbols.items()
            if symbol == ("h" if said["healthy"] else "e")
            for index in np.flatnonzero(measure.table.lower == age)
        ]
        values = [value for value in map(mended.get, own) if is_number(value)]
        if not own or len(values) < len(own):
            continue
        nearest = min(own, key=lambda cell: abs(mended[cell] - found))
        digits = min(decimals_needed([found]), decimals_needed([mended[nearest]]))
        if abs(mended[nearest] - found) <= 0.5001 * 10.0**-digits + 1e-9:
            inspection.vouched.add(spot)
        elif _is_meant_to_quote(inspection, spot, own, mended[nearest] / (found or 1)):
            cause = tr("It is not the figure that its table has in {cell}.", cell=where(nearest))
            yield Fault("identity", [spot], cause, {spot: mended[nearest]})


def _is_meant_to_quote(inspection: Inspection, spot: Spot, own: list[Spot], ratio: float) -> bool:
    """A formula must copy a cell of one of these tables. A typed figure must be near, and feed nothing."""
    workbook = inspection.workbook
    if spot not in workbook.formulas:
        return 0.85 < ratio < 1.15 and not workbook.graph.is_read(spot)
    read, tables = workbook.graph.precedents(spot), workbook.tables.measure_at
    return len(read) == 1 and any(
        read[0] in tables and tables[read[0]][0].table is tables[c][0].table for c in own
    )


def wrong_fertility_totals(inspection: Inspection) -> Iterator[Fault]:
    """Only where there is no doubt which rates the figure is the total of."""
    workbook, mended = inspection.workbook, inspection.mended
    rates = [measure for measure, symbol in workbook.symbols.items() if symbol == "f"]
    labelled = _labelled(inspection, _MAY_BE_TFR) if rates else ()
    totals = [spot for label, spot in labelled if measure_or_none(label) == "tfr"]
    for spot in totals:
        if workbook.cells.is_computed(spot):
            read = set(workbook.graph.ancestors([spot]))
            own = [measure for measure in rates if not read.isdisjoint(measure.spots)]
        else:
            own = [measure for measure in rates if measure.table.sheet == spot[0]]
            own = own if sum(other[0] == spot[0] for other in totals) == 1 else []
        found = mended.get(spot)
        if len(own) != 1 or not is_number(found) or (summed := _summed(inspection, own[0], spot)) is None:
            continue
        inspection.identities[_IDENTITY] += 1
        inspection.vouched.add(spot)
        total, slack = summed
        # The rates, or the total, may be for 1,000 women.
        scale = min((1, 1e-3, 1e3), key=lambda scale: abs(np.log(abs(found) + 1e-9) - np.log(total * scale)))
        if abs(found - total * scale) > slack * scale + 0.5 * 10.0 ** -decimals_needed([found]):
            cause = tr(
                "It is not the sum of the rates in {rates}, each times the width of its age group.",
                rates=area_named(bounds(own[0].spots)),
            )
            yield Fault("identity", [spot], cause, {spot: total * scale})


def _labelled(inspection: Inspection, words: re.Pattern[str]) -> Iterator[tuple[str, Spot]]:
    """Each label with these words that has just one figure to its right, and that figure's cell."""
    workbook = inspection.workbook
    for spot, value in workbook.cells.stored.items():
        if isinstance(value, str) and spot[0] in workbook.sheets and words.search(value):
            after = [beside(spot, ACROSS, steps) for steps in range(1, 9)]
            figures = [cell for cell in after if cell in workbook.cells.filled]
            figures = list(takewhile(lambda cell: not workbook.cells.is_label(cell), figures))
            if len(figures) == 1 and figures[0] not in workbook.tables.measure_at:
                yield value, figures[0]


def _summed(inspection: Inspection, measure: Measure, total: Spot) -> tuple[float, float] | None:
    """The sum and its margin. None if a rate is unknown, or the groups with births differ in width."""
    cells, rates = inspection.workbook.cells, figures_of(measure, inspection.mended)
    if any(spot in cells.filled and spot not in inspection.mended for spot in measure.spots):
        return None
    if not inspection.blamed.isdisjoint(spot for spot in measure.spots if spot not in inspection.mended):
        return None
    widths = np.diff(measure.table.lower)
    used = set(np.append(widths, widths[-1])[rates > 0].tolist())
    if len(used) != 1:
        return None
    width = used.pop()
    summed = width * float(np.nansum(rates))
    margin = width * np.count_nonzero(rates > 0) * 0.5 * 10.0 ** -decimals_needed(rates)
    is_typed_from_groups = width > 1 and not cells.is_computed(total)
    return summed, margin + (_FROM_SINGLE_AGES if is_typed_from_groups else 1e-9) * summed
