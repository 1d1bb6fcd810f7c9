"""What changed between two versions of any workbook: its formulas, its inputs, and the results that moved."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any, NamedTuple

from seimei.auditing.any.model.cells import area_named, bounds, where
from seimei.auditing.any.model.read_cells import read_cells
from seimei.auditing.any.model.workbook import AnyWorkbook
from seimei.auditing.any.to_findings import headline_name
from seimei.auditing.findings import Spot, is_number, listed, printable, spelled
from seimei.auditing.lines import lines_named
from seimei.errors import InputError
from seimei.files import NamedBytes
from seimei.sheets.list_workbook import Field, ListSheet, list_workbook_bytes
from seimei.text import COLON, Text, joined, one_language, tr, tr_in
from seimei.workflows.compare.matching import Matching

_SAVED_DIGITS = 1e-13


class CellChange(NamedTuple):
    """`old` and `new` are values, or formulas as text. None is an empty cell."""

    place: str
    """In the new workbook."""
    what: Text
    old: Any
    new: Any

    @property
    def change(self) -> float | None:
        return self.new - self.old if is_number(self.old) and is_number(self.new) else None

    @property
    def relative(self) -> float:
        return abs(self.change / self.old) if self.change is not None and self.old else float("inf")


@dataclass
class CellComparison:
    old: str
    new: str
    results: list[CellChange] = field(default_factory=list)
    formulas: list[CellChange] = field(default_factory=list)
    """Like changes down a column or along a row are one, shown by its first cell."""
    inputs: list[CellChange] = field(default_factory=list)
    """The largest relative change comes first."""
    labels: list[CellChange] = field(default_factory=list)
    notes: list[Text] = field(default_factory=list)

    @property
    def sections(self) -> list[tuple[str, Text, list[CellChange]]]:
        """Each with the name of its sheet in the report."""
        return [
            ("Results", tr("Results"), self.results),
            ("Formulas", tr("Changed formulas"), self.formulas),
            ("Inputs", tr("Changed inputs"), self.inputs),
            ("Labels", tr("Changed labels"), self.labels),
        ]


def compare_cells(old_file: NamedBytes, new_file: NamedBytes) -> CellComparison:
    old, new = _model(old_file), _model(new_file)
    matching = Matching(old, new)
    if not matching.sheets:
        raise InputError(tr("{old} and {new} have no sheet in common.", old=old_file.name, new=new_file.name))
    comparison = CellComparison(old_file.name, new_file.name, notes=list(_structure(old, new, matching)))
    earlier = {now: spot for spot in old.cells.filled if (now := matching.spot(spot))}
    rewritten: dict[Spot, Spot | None] = {}
    for spot in sorted(earlier.keys() | {s for s in new.cells.filled if s[0] in matching.sheets.values()}):
        was = earlier.get(spot)
        if spot in new.formulas or was in old.formulas:
            if not (was and _is_same_formula(old, was, new, spot, matching)):
                rewritten[spot] = was
        elif spot not in new.cells.leads and was not in old.cells.leads:
            change = CellChange(
                where(spot), new.described(spot), was and old.values.get(was), new.values.get(spot)
            )
            if _differ(change.old, change.new):
                is_figure = is_number(change.old) or is_number(change.new)
                (comparison.inputs if is_figure else comparison.labels).append(change)
    comparison.formulas = list(_formula_changes(old, new, rewritten))
    comparison.inputs.sort(key=lambda change: -change.relative)
    for spot in new.headlines:
        if (was := earlier.get(spot)) and _differ(old.values.get(was), new.values.get(spot)):
            name = joined(headline_name(new, spot))
            comparison.results.append(
                CellChange(where(spot), name, old.values.get(was), new.values.get(spot))
            )
    comparison.notes.append(
        tr("The results are those that the files store. Audit each to see whether they are up to date.")
    )
    return comparison


def _model(file: NamedBytes) -> AnyWorkbook:
    cells = read_cells(file)
    if cells is None:
        raise InputError(tr("it is not an .xlsx workbook, or it is damaged."), file.name)
    return AnyWorkbook(cells)


def _differ(old: object, new: object) -> bool:
    return abs(new - old) > _SAVED_DIGITS * abs(old) if is_number(old) and is_number(new) else old != new


def _is_same_formula(old: AnyWorkbook, was: Spot, new: AnyWorkbook, spot: Spot, matching: Matching) -> bool:
    """Whether it reads the same cells in the same way, wherever they have moved."""
    before, after = old.formulas.get(was), new.formulas.get(spot)
    if before is None or after is None:
        return False
    areas = list(map(matching.area, before.areas(was[1])))
    filled = old.cells.arrays.get(was)
    if (filled and matching.area(filled)) != new.cells.arrays.get(spot):
        return False
    if before.symbols == after.symbols and areas == after.areas(spot[1]):
        return True
    return before.meaning(was[1], areas) == after.meaning(spot[1])


def _formula_changes(
    old: AnyWorkbook, new: AnyWorkbook, rewritten: dict[Spot, Spot | None]
) -> Iterator[CellChange]:
    def patterns(spot: Spot) -> tuple[object, object]:
        was = rewritten[spot]
        return was and old.formulas.get(was), new.formulas.get(spot)

    def content(book: AnyWorkbook, spot: Spot | None) -> Any:
        if spot is None or spot not in book.formulas:
            return spot and book.values.get(spot)
        array = book.cells.arrays.get(spot)
        return book.cells.formula(spot) + (f" ({array.address()})" if array else "")

    left = dict(rewritten)
    for spot, was in rewritten.items():
        if spot not in left:
            continue
        group = [spot]
        for down, across in ((1, 0), (0, 1)):
            while (after := (spot[0], (group[-1][1][0] + down, group[-1][1][1] + across))) in left:
                if patterns(after) != patterns(spot):
                    break
                group.append(after)
            if len(group) > 1:
                break
        for one in group:
            del left[one]
        yield CellChange(
            area_named(bounds(group)), new.described(*group), content(old, was), content(new, spot)
        )


def _structure(old: AnyWorkbook, new: AnyWorkbook, matching: Matching) -> Iterator[Text]:
    for title in old.sheets:
        now = matching.sheets.get(title)
        if now is None:
            yield tr("The sheet {sheet} was removed.", sheet=printable(title))
        elif now != title:
            yield tr("The sheet {old} is now called {new}.", old=printable(title), new=printable(now))
    if added := [printable(title) for title in new.sheets if title not in matching.sheets.values()]:
        yield tr("New sheets: {names}.", names=listed(added))
    for is_new, words in ((False, tr("only in the old workbook")), (True, tr("only in the new workbook"))):
        for title, axis, numbers in matching.unmatched(is_new):
            for _, numbered in groupby(enumerate(numbers), key=lambda pair: pair[1] - pair[0]):
                lines = [number for _, number in numbered]
                yield joined(printable(title), lines_named(axis, lines[0], lines[-1]), words, between=COLON)
    if old.cells.settings != new.cells.settings:
        yield joined(old.cells.settings.described, new.cells.settings.described, between=" → ")


def cell_comparison_data(comparison: CellComparison, lang: str | None = None) -> dict[str, Any]:
    """What `--json` prints: the keys of a comparison of our workbooks, and `formulas` and `labels`."""

    def entries(changes: list[CellChange], with_change: bool) -> list[dict[str, Any]]:
        return [
            {"name": one.what.en, "place": one.place, "old": one.old, "new": one.new}
            | ({"change": one.change} if with_change else {})
            for one in changes
        ]

    return {
        "results": entries(comparison.results, with_change=True),
        "settings": [],
        "inputs": entries(comparison.inputs, with_change=True),
        "split": None,
        "notes": [note.shown(one_language(lang)) for note in comparison.notes],
        "formulas": entries(comparison.formulas, with_change=False),
        "labels": entries(comparison.labels, with_change=False),
    }


def cell_report_bytes(comparison: CellComparison, lang: str | None = None) -> bytes:
    """A list for each kind of change. Formulas are shown as text."""
    lang, files = lang or "both", printable(f"{comparison.old} → {comparison.new}")

    def shown(value: Any) -> str | float | None:
        return value if value is None or isinstance(value, str) or is_number(value) else spelled(value)

    sheets = []
    for name, title, changes in comparison.sections:
        fields = [
            Field("place", tr("Cell"), [one.place for one in changes]),
            Field("name", tr("Item"), [one.what.shown(one_language(lang)) for one in changes]),
            Field("old", tr("Old"), [shown(one.old) for one in changes]),
            Field("new", tr("New"), [shown(one.new) for one in changes]),
        ]
        if any(one.change is not None for one in changes):
            fields.append(Field("change", tr("Change"), [one.change for one in changes]))
        sheets.append(ListSheet(name, joined(title, files, between=COLON), fields))
    heading = tr_in("heading of remarks", "Notes")
    notes = Field("note", heading, [note.shown(lang) for note in comparison.notes])
    return list_workbook_bytes([*sheets, ListSheet("Notes", heading, [notes])], lang)
