"""What the owner has changed in a workbook since it was built, and what that means for its figures."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator
from functools import cached_property

from openpyxl.utils import range_boundaries

from seimei.auditing.findings import Finding, Spot, listed, printable, same
from seimei.auditing.formats import invisible
from seimei.auditing.ours.audited_workbook import NOTES, formula_in
from seimei.auditing.ours.cells import Fault, compare_cells
from seimei.auditing.ours.structure import declaration, shift_finding
from seimei.auditing.ours.visibility import hidden
from seimei.sheets.grid import Place, address
from seimei.text import Text, joined, tr
from seimei.workflows.additions import additions
from seimei.workflows.loaded_workbook import LoadedWorkbook

_MOST_CELLS = 20
_FORMULA = tr("an overwritten or altered formula")
_RESTORED = tr("an overwritten or altered formula, which is now the template's again")
_NO_NUMBER = tr("an input that is not stored as a number")
_LABEL = tr("a changed label")
_TYPED_FORMULA = tr("a formula in an input cell (its value is used)")
_OUTSIDE = tr("cells added outside the tables")
_STALE = tr("the workbook shows other figures than a fresh calculation gives")
_RECORD = tr("an edit to the Record sheet")
_TYPED_OVER = tr("inputs that were changed after the build")


class UserEdits:
    def __init__(self, book: LoadedWorkbook) -> None:
        self.book, self.audited = book, book.audited
        comparison = compare_cells(self.audited)
        self._faults = comparison.faults
        self.retyped_titles = comparison.retyped_titles
        """The owner's own words for titles, by their places as built. None contradicts the captions."""
        self._shifts = [shift for shift in self.audited.shifts.all if shift.sheet != NOTES]

    def _at_fault(self, role: str, *causes: str) -> list[Spot]:
        def fits(fault: Fault) -> bool:
            own = self.audited.cell(fault.spot).role
            return role == ("formula" if own == "call" else own) and (not causes or fault.cause in causes)

        return [fault.spot for fault in self._faults if fits(fault)]

    def _lines(self, spots: Iterable[Spot], words: Text) -> Iterator[Text]:
        """One line for each sheet, listing these cells by the addresses that they now have."""
        places: dict[str, list[Place]] = {}
        for title, place in filter(None, map(self.audited.now, spots)):
            places.setdefault(title, []).append(place)
        return (_line(title, found, words) for title, found in places.items())

    @cached_property
    def _stale(self) -> list[Spot]:
        """The figures on the template's own pages whose stored results are not those of the inputs."""
        layout, stale = self.audited.layout, []
        for sheet in ("About", *(name for name, page in layout.sheets.items() if page.published)):
            for place, fresh in self.book.built.values[sheet].items():
                saved = self.audited.value((sheet, place))
                # A spreadsheet counts warnings, such as of a retyped input, that seimei does not evaluate.
                is_count = layout.sheets[sheet].cells[place].quantity is layout.quantities["check_warnings"]
                if saved is not None and not is_count and not same(fresh, saved):
                    stale.append((sheet, place))
        return stale

    @cached_property
    def overridden(self) -> list[Text]:
        """The edits that make the owner's figures differ from those of the inputs, even on recalculation."""
        return self._overridden(_FORMULA)

    def undone(self) -> list[Text]:
        """The same edits, as a rollover reports them."""
        return self._overridden(_RESTORED)

    def _overridden(self, of_a_formula: Text) -> list[Text]:
        lines = [
            *map(_finding_line, declaration(self.audited)),
            *self._lines(self._at_fault("formula"), of_a_formula),
            *self._lines(self._at_fault("typed", "input_text", "input_words", "input_error"), _NO_NUMBER),
        ]
        if self._shifts and not lines:
            # A number in an inserted row enters the sums around it, and a deleted row breaks them.
            return list(self._lines(self._stale, _STALE))
        return lines

    @property
    def is_stale(self) -> bool:
        return bool(self._stale)

    @property
    def retyped_inputs(self) -> list[Spot]:
        return self._at_fault("typed", "input", "input_formula")

    def cautions(self) -> list[Text]:
        return [
            *self._lines(self._stale, _STALE),
            *self._lines(self.retyped_inputs, _TYPED_OVER),
        ]

    @property
    def relabelled(self) -> list[Spot]:
        """The labels and titles that the owner has put into other words."""
        return [*self._at_fault("label", "label", "title"), *self.retyped_titles]

    def replaced(self) -> list[Text]:
        """The edits that change no figure, but that no new workbook can keep."""
        audited = self.audited
        typed = [
            (name, place)
            for name, sheet in audited.layout.sheets.items()
            for place, cell in sheet.cells.items()
            if cell.role == "typed"
            and (now := audited.now((name, place)))
            and formula_in(audited.saved.cells(now[0]).get(now[1]))
        ]
        return [
            *self._lines(typed, _TYPED_FORMULA),
            *self._lines((fault.spot for fault in self._faults if fault.cause == "record_edited"), _RECORD),
        ]

    def extras(
        self, labels: Collection[Spot] = (), sheets: Collection[str] = (), cells: Collection[Spot] = ()
    ) -> list[Text]:
        """Everything else that the owner has changed or added, except for the cells of Notes.

        The changed `labels`, added `sheets` and added `cells` are kept, and so need no line.
        """
        relabelled = [spot for spot in self.relabelled if spot not in labels]
        audited = self.audited
        lines = [
            *self._lines([*relabelled, *self._at_fault("label", "label_text")], _LABEL),
            *self.replaced(),
        ]
        for title, places in audited.added.items():
            name, sheet = audited.names.get(title), printable(title)
            places = [place for place in places if (title, place) not in cells]
            if name is None and title not in sheets:
                lines.append(tr("The added sheet {sheet}.", sheet=sheet))
            elif places and name not in (None, NOTES):
                lines.append(_line(title, places, _OUTSIDE))
            if name not in (None, title):
                lines.append(tr("The name {sheet} for the sheet {name}.", sheet=sheet, name=name))
        findings = [*(shift_finding(audited, shift, 0) for shift in self._shifts), *hidden(audited)]
        lines += map(_finding_line, findings)
        return [*lines, *additions(audited)]

    def unseen(self) -> tuple[set[str], set[Spot]]:
        """The template's sheets and cells that the owner has hidden, made invisible or deleted."""
        audited, layout = self.audited, self.audited.layout
        sheets = layout.sheets.keys() - audited.titles.keys()
        lines: set[tuple[str | None, int, int]] = set()
        for finding in (one for one in hidden(audited) if one.kind == "hidden"):
            if finding.cell is None:
                sheets.add(audited.names.get(finding.sheet or "", ""))
                continue
            left, top, right, bottom = range_boundaries(finding.cell)
            axis, first, last = (0, top, bottom) if top else (1, left, right)
            lines.update((finding.sheet, axis, line) for line in range(first or 0, (last or 0) + 1))
        blank: dict[tuple[int, ...], bool] = {}

        def is_unseen(spot: Spot) -> bool:
            now = audited.now(spot)
            if now is None or any((now[0], axis, line) in lines for axis, line in enumerate(now[1])):
                return True
            cell = audited.saved.cells(now[0]).get(now[1])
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


def _finding_line(finding: Finding) -> Text:
    return joined(finding.where, finding.cause, between=": ")
