"""What the headings of a workbook's table suggest, before `meanings` tests that against the values."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping

import numpy as np

from seimei.auditing.any.meanings import SYMBOLS, Meanings, settle, symbols_in
from seimei.auditing.any.model.age_tables import AgeTable, Measure
from seimei.auditing.any.model.recalculation import Values
from seimei.auditing.findings import is_number
from seimei.engine.arrays import Floats
from seimei.labels.spelling import squeezed


def figures_of(measure: Measure, values: Values) -> Floats:
    """NaN where a cell holds no number."""
    found = map(values.get, measure.spots)
    return np.array([value if is_number(value) else np.nan for value in found], dtype=np.float64)


def widths_of(table: AgeTable, all_die: bool = False) -> Floats:
    """The width of an open group is infinite, and that of a bare last age NaN."""
    is_open = table.ages[-1].upper == np.inf or all_die
    return np.append(np.diff(table.lower), np.inf if is_open else np.nan)


def meanings_of(table: AgeTable, values: Values, columns: Mapping[str, str]) -> Iterator[Meanings[Measure]]:
    """Where headings repeat, the first of each kind belong together, then the second, and so on."""
    given = {squeezed(heading): SYMBOLS.get(name) for name, heading in columns.items()}
    figures = {measure: figures_of(measure, values) for measure in table.measures}
    named = {measure: _suggested(measure, given) for measure in table.measures}
    n = widths_of(table)
    with np.errstate(all="ignore"):
        _tell_shared_words_apart(named, figures, n)
    seen: Counter[str] = Counter()
    groups: list[dict[Measure, str | None]] = []
    for measure, symbol in named.items():
        if symbol:
            groups += [{}] if seen[symbol] == len(groups) else []
            groups[seen[symbol]][measure] = symbol
            seen[symbol] += 1
    free = {measure: figures[measure] for measure, symbol in named.items() if symbol is None}
    for group in groups:
        meanings = settle(group, {measure: figures[measure] for measure in group} | free, n)
        meanings.is_one_of_several = len(groups) > 1
        for symbol in {"q", "m"} & meanings.columns.keys() - meanings.scales.keys():
            # Nearly the largest, as one faulty cell must not settle the unit.
            high = np.nanquantile(figures[meanings.columns[symbol]], 0.85, method="lower")
            meanings.scales[symbol] = 1 if high <= 1 else 1_000 if high <= 1_000 else 100_000
        free = {measure: own for measure, own in free.items() if measure not in meanings.columns.values()}
        yield meanings


def _suggested(measure: Measure, given: Mapping[str, str | None]) -> str | None:
    for heading in measure.headings:
        if squeezed(heading) in given:
            return given[squeezed(heading)]
    found = [symbols_in(heading) for heading in measure.headings[:2]]
    by_symbol, by_words = (next(filter(None, part), None) for part in zip(*found, (None, None), strict=True))
    return by_symbol or by_words


def _tell_shared_words_apart(
    named: dict[Measure, str | None], figures: Mapping[Measure, Floats], n: Floats
) -> None:
    """The ministry calls q 死亡率, d 死亡数, and both L and T 定常人口."""
    survivors = [figures[measure] for measure, symbol in named.items() if symbol == "l"]
    for measure, symbol in named.items():
        own = figures[measure]
        for l in survivors:
            # Where a fault has left nobody alive, any column would fit.
            dying = np.where(l[:-1] > l[1:], l[:-1] - l[1:], np.nan)
            if symbol == "m" and np.mean(np.isclose(own[:-1] * l[:-1], dying, rtol=1e-6, atol=0)) > 0.75:
                named[measure] = "q"
            elif symbol == "D" and np.mean(np.abs(own[:-1] - dying) <= 1e-5 * l[0]) > 0.75:
                named[measure] = "d"
            elif symbol == "L" and 3 * n[0] * l[0] < own[0] < 130 * l[0] and np.mean(np.diff(own) < 0) > 0.9:
                named[measure] = "T"
