"""How a workbook departs from its template, by the audit's comparison, and what follows for its figures."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cached_property

from openpyxl.utils import range_boundaries

from seimei.auditing.audited_workbook import NOTES, formula_in
from seimei.auditing.cells import Fault, compare_cells
from seimei.auditing.findings import Spot, listed, printable, same
from seimei.auditing.formats import invisible
from seimei.auditing.structure import shift_finding
from seimei.auditing.visibility import hidden
from seimei.sheets.grid import Place, address
from seimei.text import Text, joined, tr
from seimei.workflows.additions import additions
from seimei.workflows.loaded_workbook import LoadedWorkbook

_MOST_CELLS = 20
_FORMULA = tr("an overwritten or altered formula")
_NO_NUMBER = tr("an input that is not stored as a number")
_LABEL = tr("a changed label")
_TYPED_FORMULA = tr("a formula in an input cell (its value is used)")
_OUTSIDE = tr("cells added outside the tables")
_STALE = tr("the workbook shows other figures than a fresh calculation gives")
_TYPED_OVER = tr("inputs that were changed after the build")


class UserEdits:
    def __init__(self, book: LoadedWorkbook) -> None:
        self.book, self.subject = book, book.subject
        self._faults = compare_cells(self.subject).faults
        self._shifts = [shift for shift in self.subject.shifts.all if shift.sheet != NOTES]

    def _at_fault(self, role: str, *causes: str) -> list[Spot]:
        def fits(fault: Fault) -> bool:
            own = self.subject.cell(fault.spot).role
            return role == ("formula" if own == "call" else own) and (not causes or fault.cause in causes)

        return [fault.spot for fault in self._faults if fits(fault)]

    def _lines(self, spots: Iterable[Spot], words: Text) -> Iterator[Text]:
        """One for each sheet, with the addresses that the template's cells now have."""
        places: dict[str, list[Place]] = {}
        for title, place in filter(None, map(self.subject.now, spots)):
            places.setdefault(title, []).append(place)
        return (_line(title, found, words) for title, found in places.items())

    @cached_property
    def _stale(self) -> list[Spot]:
        """The figures on the template's own pages whose stored results are not those of the inputs."""
        layout, stale = self.subject.layout, []
        for sheet in ("About", *(page.name for page in layout.book.pages)):
            for place, fresh in self.book.built.values[sheet].items():
                stored = self.subject.value((sheet, place))
                if stored is not None and not same(fresh, stored):
                    stale.append((sheet, place))
        return stale

    @cached_property
    def overridden(self) -> list[Text]:
        """The edits that make the owner's figures differ from those of the inputs, even on recalculation."""
        lines = [
            *self._lines(self._at_fault("formula"), _FORMULA),
            *self._lines(self._at_fault("typed", "input_text", "input_words", "input_error"), _NO_NUMBER),
        ]
        if self._shifts and not lines:
            # A number in an inserted row enters the sums around it, and a deleted row breaks them.
            return list(self._lines(self._stale, _STALE))
        return lines

    def cautions(self) -> list[Text]:
        return [
            *self._lines(self._stale, _STALE),
            *self._lines(self._at_fault("typed", "input", "input_formula"), _TYPED_OVER),
        ]

    def extras(self) -> list[Text]:
        """All else that the owner has changed or added, bar the Notes sheet's cells."""
        subject = self.subject
        typed = [
            (name, place)
            for name, sheet in subject.layout.sheets.items()
            for place, cell in sheet.cells.items()
            if cell.role == "typed"
            and (now := subject.now((name, place)))
            and formula_in(subject.stored.cells(now[0]).get(now[1]))
        ]
        lines = [*self._lines(self._at_fault("label"), _LABEL), *self._lines(typed, _TYPED_FORMULA)]
        for title, places in subject.added.items():
            name, sheet = subject.names.get(title), printable(title)
            if name is None:
                lines.append(tr("The added sheet {sheet}.", sheet=sheet))
            elif places and name != NOTES:
                lines.append(_line(title, places, _OUTSIDE))
            if name not in (None, title):
                lines.append(tr("The name {sheet} for the sheet {name}.", sheet=sheet, name=name))
        findings = [*(shift_finding(subject, shift, 0) for shift in self._shifts), *hidden(subject)]
        lines += [joined(one.where, one.cause, between=": ") for one in findings]
        return [*lines, *additions(subject)]

    def unseen(self) -> tuple[set[str], set[Spot]]:
        """The template's sheets and cells that the owner has hidden, made invisible or deleted."""
        subject, layout = self.subject, self.subject.layout
        sheets = layout.sheets.keys() - subject.titles.keys()
        lines: set[tuple[str | None, int, int]] = set()
        for finding in (one for one in hidden(subject) if one.kind == "hidden"):
            if finding.cell is None:
                sheets.add(subject.names.get(finding.sheet or "", ""))
                continue
            left, top, right, bottom = range_boundaries(finding.cell)
            axis, first, last = (0, top, bottom) if top else (1, left, right)
            lines.update((finding.sheet, axis, line) for line in range(first or 0, (last or 0) + 1))
        blank: dict[tuple[int, ...], bool] = {}

        def is_unseen(spot: Spot) -> bool:
            now = subject.now(spot)
            if now is None or any((now[0], axis, line) in lines for axis, line in enumerate(now[1])):
                return True
            cell = subject.stored.cells(now[0]).get(now[1])
            if cell is not None and (style := tuple(cell._style or ())) not in blank:
                blank[style] = bool(invisible(cell)) or not cell.number_format.strip('; "@')
            return cell is not None and cell.number_format != "@" and blank[style]

        spots = (
            (name, p) for name, sheet in layout.sheets.items() for p, c in sheet.cells.items() if c.quantity
        )
        return sheets, set(filter(is_unseen, spots))


def _line(title: str, places: list[Place], words: Text) -> Text:
    cells = listed([address(place) for place in sorted(places)], _MOST_CELLS)
    where = f"{printable(title)}!{cells}"
    if len(places) > _MOST_CELLS:
        where += f" ({len(places):,})"
    return tr("{subject}: {detail}.", subject=where, detail=words)
