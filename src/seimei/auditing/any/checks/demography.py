"""Tests computed tables against the identities of demography, once the faults of their formulas are mended.

So a fault that both a formula and an identity point at is one finding, and an identity adds only what the
formulas could not show: a wrong formula at a first or last age, or in a whole column.
"""

from __future__ import annotations

from collections.abc import Collection

import numpy as np

from seimei.auditing.any.checks.wording import would_fit
from seimei.auditing.any.identities import DERIVED, Identity, Term
from seimei.auditing.any.inspection import Fault, Inspection
from seimei.auditing.any.meanings import Meanings, doubted_column
from seimei.auditing.any.model.age_tables import AgeTable, Measure
from seimei.auditing.any.model.cells import area_named, bounds, first_of
from seimei.auditing.any.model.patterns import Pattern
from seimei.auditing.any.model.recalculation import Values
from seimei.auditing.any.model.table_meanings import figures_of, widths_of
from seimei.auditing.findings import Spot, is_number, listed, printable, sentences
from seimei.engine.arrays import Floats
from seimei.model.quantities import decimals_needed
from seimei.text import tr

_Failure = tuple[Identity, int]
_OPEN_GROUP = Identity("L = l / m", lambda n, L, l, m: L * m - l, "open", is_definition=True)
_BY_VALUES = {identity.text for identity in DERIVED}
_RATES = {identity.text for identity in DERIVED if not identity.is_definition}
_SHARES = {"u": "0 ≤ π ≤ 1", "q": "0 ≤ q ≤ 1"}
_ACCURACY, _UNROUNDED = 1e-9, 10
_MOST_BROKEN, _MOST_EXCEPTIONS, _MOST_TRIALS = 4, 0.06, 60


def check_identities(inspection: Inspection, skipped_sheets: Collection[str | None]) -> None:
    """A table that only shows another comes after it, and so has no findings of its own."""
    workbook = inspection.workbook

    def depth(found: tuple[AgeTable, Meanings[Measure]]) -> int:
        return max((workbook.graph.order.get(m.spots[-1], 0) for m in found[1].columns.values()), default=0)

    for table, meanings in sorted(workbook.meanings, key=depth):
        if table.sheet not in skipped_sheets and len(meanings.columns) > 1:
            _TableTest(inspection, table, meanings).run()
            doubted = (area_named(bounds(measure.spots)) for measure in meanings.doubted)
            inspection.not_checked += map(doubted_column, doubted)


class _TableTest:
    def __init__(self, inspection: Inspection, table: AgeTable, meanings: Meanings[Measure]) -> None:
        self._inspection, self._workbook = inspection, inspection.workbook
        self._table, self._meanings, self._columns = table, meanings, meanings.columns
        last_q = inspection.mended.get(self._columns["q"].spots[-1]) if "q" in self._columns else None
        self._n = widths_of(table, all_die=last_q == meanings.scales.get("q", 1))
        self._identities = [one for one in meanings.identities(scaled=True) if one.rows != "halves"]
        if self._closes_with_m():
            self._identities.append(_OPEN_GROUP.scaled(meanings.scales))

    def _closes_with_m(self) -> bool:
        """Whether the last L is a bare formula of two cells, of which one is a death rate."""
        if not _OPEN_GROUP.applies_to(self._columns):
            return False
        spot = self._columns["L"].spots[-1]
        pattern = self._workbook.cells.formulas.get(spot)
        if pattern is None or len(pattern.symbols) != 3 or self._meanings.scales.get("m", 1) != 1:
            return False
        return any(first_of(area) in self._columns["m"].spots for area in pattern.areas(spot[1]))

    def run(self) -> None:
        inspection = self._inspection
        inspection.add(self._impossible_shares())
        ends = self._ends(inspection.mended)
        unfit: list[_Failure] = []
        failures: list[_Failure] = []
        for identity in list(self._identities):
            tested, broken = self._test(identity, ends)
            most = _MOST_BROKEN if identity.is_definition else max(2, _MOST_EXCEPTIONS * len(tested))
            if len(broken) > most or (len(broken) > 1 and len(broken) == len(tested)):
                self._identities.remove(identity)
                unfit += [(identity, row) for row in broken] if self._must_hold(identity) else []
                self._note_rates(identity)
            elif tested:
                inspection.identities[identity.text] += len(tested)
                failures += [(identity, row) for row in broken]
                sound = set(tested) - set(broken) if not identity.is_bound else ()
                inspection.vouched.update(self._spot(term, row) for row in sound for term in identity.terms)
        if unfit:
            inspection.add([self._column_fault(unfit)])
            return
        while failures := [failure for failure in failures if self._suspects(failure)]:
            count = len(inspection.faults)
            inspection.add([self._blame(failures[0])])
            if len(inspection.faults) == count or count > _MOST_TRIALS:
                failures = failures[1:]
            if count <= _MOST_TRIALS:
                left = self._failures(inspection.mended)
                failures = [failure for failure in failures if failure in left]

    def _impossible_shares(self) -> list[Fault]:
        """A typed prevalence or q outside 0 to 1, as when typed in per cent. Several suggest a unit."""
        faults = []
        for symbol, bound in _SHARES.items():
            if symbol in self._columns and not self._columns[symbol].is_computed:
                measure = self._columns[symbol]
                shares = figures_of(measure, self._inspection.mended) / self._meanings.scales.get(symbol, 1)
                outside = [measure.spots[row] for row in np.flatnonzero((shares < 0) | (shares > 1))]
                if len(outside) == 1 and self._workbook.graph.is_read(outside[0]):
                    faults.append(Fault("identity", outside, tr("It breaks {identity}.", identity=bound)))
        return faults

    def _starts_its_sums(self, identity: Identity) -> bool:
        """Whether it is about a column of sums whose last cell just copies another cell of the table.

        Nothing then lies beyond the last age, even if that is not labelled as open.
        """
        if identity.subject not in "TGV":
            return False
        spot = self._columns[identity.subject].spots[-1]
        pattern = self._workbook.cells.formulas.get(spot)
        if pattern is None or pattern.tree.kind != "reference":
            return False
        copied = [first_of(area) for area in pattern.areas(spot[1])]
        return any(measure.spots[-1] in copied for measure in self._table.measures)

    def _must_hold(self, identity: Identity) -> bool:
        """A typed column may be there only for comparison, and repeated headings may be wrongly paired."""
        is_computed = all(self._columns[name].is_computed or name in "qu" for name, _ in identity.terms)
        is_sure = not self._meanings.is_one_of_several and identity.text not in _BY_VALUES
        return identity.is_definition and is_computed and is_sure

    def _note_rates(self, identity: Identity) -> None:
        if identity.text in _RATES:
            self._inspection.not_checked.append(
                tr(
                    "{identity} in {column}, which does not keep to it: the rates may be smoothed.",
                    identity=identity.text,
                    column=area_named(bounds(self._columns[identity.subject].spots)),
                )
            )

    def _spot(self, term: Term, row: int) -> Spot:
        return self._columns[term[0]].spots[row + term[1]]

    def _ends(self, values: Values) -> dict[str, tuple[Floats, Floats]]:
        """The least and greatest that each figure may stand for, if its column is rounded."""
        ends = {}
        for symbol, measure in self._columns.items():
            figures = np.append(figures_of(measure, values), np.nan)
            decimals = decimals_needed(figures[2:-2], _UNROUNDED)
            is_exact = decimals == _UNROUNDED or (symbol in "DPB" and not decimals)
            slack = _ACCURACY * np.abs(figures) + (1e-12 if is_exact else 0.5 * 10.0**-decimals)
            ends[symbol] = figures - slack, figures + slack
        return ends

    def _test(
        self, identity: Identity, ends: dict[str, tuple[Floats, Floats]]
    ) -> tuple[list[int], list[int]]:
        """The rows at which an identity can be tested, and those at which it fails."""
        n, count = self._n, len(self._n)
        rows = np.isinf(n) if identity.rows == "open" else np.isfinite(n) | (identity.rows == "all")
        if identity.rows == "open" and self._starts_its_sums(identity):
            rows[-1] = True
        terms = {
            (s, step): (ends[s][0][step : count + step], ends[s][1][step : count + step])
            for s, step in identity.terms
        }
        for least, _ in terms.values():
            rows = rows & ~np.isnan(least)
        with np.errstate(invalid="ignore"):
            broken = rows & identity.fails(n, terms)
        return np.flatnonzero(rows).tolist(), np.flatnonzero(broken).tolist()

    def _failures(self, values: Values) -> list[_Failure]:
        ends = self._ends(values)
        return [(identity, row) for identity in self._identities for row in self._test(identity, ends)[1]]

    def _suspects(self, failure: _Failure) -> list[Term]:
        """The terms that may be at fault. A formula that keeps to its run is cleared, if any other is not."""
        identity, row = failure
        workbook = self._workbook
        unusual = [term for term in identity.terms if not workbook.runs.has(self._spot(term, row))]
        unusual = [term for term in unusual if self._spot(term, row) not in workbook.cells.leads]
        if identity.is_definition:
            return unusual or ([] if identity.text in _BY_VALUES else identity.terms[:1])
        if identity.is_bound:
            return [term for term in unusual if term[0] == "L"]
        # Offices have their own methods at the first and last ages. Elsewhere only a typed figure fails.
        typed = [term for term in unusual if not workbook.cells.is_computed(self._spot(term, row))]
        if identity.text in _RATES:
            return typed if identity.terms[0] in typed and self._table.lower[row] > 0 else []
        return [] if self._table.is_special(row) else typed

    def _blame(self, failure: _Failure) -> Fault:
        """Try each suspect at the value that the identity asks of it, and blame the one that mends most."""
        identity, row = failure
        inspection, workbook = self._inspection, self._workbook
        figures = {term: (inspection.mended.get(self._spot(term, row), np.nan),) for term in identity.terms}
        trials = []
        for term in self._suspects(failure):
            spot = self._spot(term, row)
            least, most = identity.allows(self._n[row], figures, term)  # type: ignore[arg-type]
            value = least if least == most else None
            left = 0
            if value is not None and len(inspection.faults) <= _MOST_TRIALS:
                left = len(self._failures(inspection.values_after({spot: value})))
            feeds_others = not set(workbook.graph.readers(spot)).isdisjoint(
                self._spot(t, row) for t in identity.terms
            )
            is_input = not self._columns[term[0]].is_computed and term != identity.terms[0]
            trials.append(((value is None, left, is_input, feeds_others), spot, value))
        _, spot, value = min(trials, key=lambda trial: trial[0])
        cause = tr("It breaks {identity}.", identity=identity.text)
        kind = "identity"
        if spot in workbook.cells.formulas:
            kind = "formula"
            cause = tr(
                "The formula {formula} breaks {identity}.",
                formula=workbook.cells.formula(spot),
                identity=identity.text,
            )
        if value is None:
            return Fault(kind, [spot], cause)
        fit = self._formula_giving(spot, value, [self._spot(term, row) for term in identity.terms])
        return Fault(kind, [spot], sentences(cause, would_fit(fit, spot)), {spot: fit or value})

    def _formula_giving(self, spot: Spot, value: float, terms: list[Spot]) -> Pattern | None:
        """The cell's formula with one reference moved to a term of the identity, if that gives the value."""
        own = self._workbook.cells.formulas.get(spot)
        areas = own.areas(spot[1]) if own else []
        for number, area in enumerate(areas[:4]):
            for term in terms if own and area.shape == (1, 1) and area.sheet == spot[0] else ():
                assert own is not None
                moved = own.reading([*areas[:number], bounds([term]), *areas[number + 1 :]], spot[1])
                result = self._workbook.recalculation.result(moved, spot) if term != spot else None
                if is_number(result) and abs(result - value) <= 1e-6 * abs(value):
                    return moved
        return None

    def _column_fault(self, unfit: list[_Failure]) -> Fault:
        """Blame the column that is in most of the failing identities, and is worked out last."""
        identities = list(dict.fromkeys(identity for identity, _ in unfit))
        rows = sorted({row for identity, row in unfit if identity is identities[0]})
        middle = rows[len(rows) // 2]

        def guilt(symbol: str) -> tuple[int, int]:
            count = sum(any(name == symbol for name, _ in identity.terms) for identity in identities)
            terms = [term for term in identities[0].terms if term[0] == symbol]
            return count, max(self._workbook.graph.order.get(self._spot(term, middle), -1) for term in terms)

        symbol = max((name for name, _ in identities[0].terms), key=guilt)
        step = max(step for name, step in identities[0].terms if name == symbol) if symbol == "l" else 0
        spots = [self._spot((symbol, step), row) for row in rows]
        cause = tr(
            "{identity} fails at {count:,} ages: {ages}. Check what the columns mean, their units, "
            "and whether one has slipped by a row.",
            identity=identities[0].text,
            count=len(rows),
            ages=listed([printable(self._table.labels[row]) for row in rows]),
        )
        return Fault("identity", spots, cause)
