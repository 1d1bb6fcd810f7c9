"""The new year in a copy of the owner's own file, and the lines that say what became of their work."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from typing import NamedTuple

from lxml import etree

from seimei.auditing.findings import listed, printable
from seimei.auditing.formula_tokens import areas
from seimei.auditing.lines import lines_address
from seimei.auditing.ours.audited_workbook import NOTES, formula_in
from seimei.auditing.ours.structure import shift_finding
from seimei.errors import InputError, Option, Remedy
from seimei.model.captions import Captions
from seimei.sheets.grid import Area, Cell, Layout, address
from seimei.sheets.patch.correspondence import Correspondence
from seimei.sheets.patch.plan import Plan, Remarks, Spot
from seimei.sheets.patch.references import holds
from seimei.sheets.patch.workbook import patched
from seimei.sheets.standard import RECORD
from seimei.sheets.write import workbook_bytes
from seimei.text import Text, joined, tr
from seimei.workflows.build import Built
from seimei.workflows.loaded_workbook import LoadedWorkbook
from seimei.workflows.rollover.calendar import moved_keys, moved_years
from seimei.workflows.rollover.moves import Rearranged, SavedToCopy
from seimei.workflows.rollover.typed_years import with_years_moved, years_named
from seimei.workflows.user_edits import UserEdits

_MOST_NAMED, _LONGEST_EXCERPT = 20, 24
_TITLES = ("title", "subtitle", "banner")
_LABEL = tr("a changed label that no longer fits its cell, or that formulas read")
_SET_ASIDE = tr("inserted lines that would change the figures, and now stand after the last line")
_RENAMED = tr("your sheet has a new name, as the template now uses its old one")
_FRESH = Remedy(tr("Make a new workbook from the template alone."), Option("--fresh"))


class OwnCopy(NamedTuple):
    content: bytes
    carried: list[Text]
    lost: list[Text]
    warnings: list[Text]


class OwnersFile:
    def __init__(self, old: LoadedWorkbook, edits: UserEdits, keeps_macros: bool) -> None:
        self._old, self._audited, self._edits, self._keeps_macros = old, old.audited, edits, keeps_macros

    @cached_property
    def _as_built(self) -> bytes:
        return workbook_bytes(self._audited.layout, self._old.built.values)

    def copy_with(self, new: Built) -> OwnCopy:
        old, audited, recipe = self._old, self._audited, new.layout.recipe
        is_series = old.template.is_series(old.recipe)
        years = moved_years(old.recipe, recipe, is_series)
        source = (
            [("source", old.captions.source)] if old.captions.source == Captions.of(recipe).source else []
        )
        if old.saved.file.content == self._as_built:
            # Nobody has saved it since it was built, so it holds nothing of the owner's.
            return OwnCopy(new.content(), [], [], list(_outdated(source, years)))
        keys = {} if is_series else moved_keys(audited.layout.recipe, recipe)
        match = Correspondence(audited.layout, old.built.values, new.layout, new.values, keys)
        move, remarks = SavedToCopy(audited, new, match), Remarks()
        retyped = dict(self._retyped(new, match, years, remarks))
        plan = Plan(
            built_to_saved=Rearranged(audited.titles, audited.shifts),
            fresh_to_copy=move.fresh_to_copy,
            saved_to_copy=move,
            origins=move,
            owners_sheets=frozenset({NOTES}),
            retyped=retyped,
            keeps_macros=self._keeps_macros,
        )
        try:
            copy = patched(old.saved.file.content, self._as_built, new.content(), plan)
        except (etree.XMLSyntaxError, LookupError, ValueError) as error:
            cause = tr("a part of the file is damaged, so it cannot be copied.")
            raise InputError(cause, old.name, remedies=[_FRESH]) from error
        for shift in move.set_aside:
            start = audited.shifts.start(shift)
            lines = lines_address(shift.axis, start, start + shift.lines - 1)
            remarks.note(_SET_ASIDE, f"{audited.titles[shift.sheet]}!{lines}")
        for title, new_title in move.renamed.items():
            remarks.note(_RENAMED, f"{title} → {new_title}")
        carried = [
            tr("Your title now reads: {title}", title=printable(words)) for words in retyped.values() if words
        ]
        if old.saved.has_macros and self._keeps_macros:
            carried.append(tr("The macros are as they were. Any cell address in them has not been changed."))
        return OwnCopy(
            copy.content,
            carried=[*carried, *_lines(remarks.changed), *_lines(copy.remarks.changed)],
            lost=[*self._restored(), *_lines(remarks.lost), *_lines(copy.remarks.lost)],
            warnings=list(_outdated([*source, *copy.texts], years)),
        )

    def _restored(self) -> Iterator[Text]:
        for shift in self._audited.shifts.all:
            if shift.lines < 0 and shift.sheet != NOTES:
                finding = shift_finding(self._audited, shift, 0)
                yield joined(finding.where, finding.cause, between=": ")
        if self._old.saved.has_macros and not self._keeps_macros:
            yield tr("The macros, as an .xlsx file cannot hold them.")

    def _retyped(
        self, new: Built, match: Correspondence, years: Mapping[int, int], remarks: Remarks
    ) -> Iterator[tuple[Spot, str | None]]:
        """The labels that keep the owner's words. Any other that they changed is ours again, and is named."""
        audited, spots = self._audited, self._edits.relabelled
        read = _areas_read(new.layout) if spots else set()
        is_same_subject = _subject(self._old.captions) == _subject(Captions.of(new.layout.recipe))
        for spot in spots:
            if (saved := audited.now(spot)) is None:
                continue
            was, now = audited.cell(spot), match.cell(*spot)
            cell = new.layout.sheets[now[0]].cells.get(now[1]) if now and now[0] == spot[0] else None
            is_read = now is not None and any(a.sheet == now[0] and holds(a, now[1]) for a in read)
            if (
                cell is None
                or is_read
                or spot[0] == RECORD
                or not _still_fits(was, cell, years, is_same_subject)
            ):
                remarks.lose(_LABEL, f"{saved[0]}!{address(saved[1])}")
                continue
            words = audited.value(spot)
            is_typed = isinstance(words, str) and not formula_in(audited.saved.cells(saved[0]).get(saved[1]))
            is_dated = was.style.kind in _TITLES or was.content != cell.content
            moved = with_years_moved(words, years) if is_typed and is_dated else words
            yield saved, None if moved == words else moved


def _subject(captions: Captions) -> tuple[str, str]:
    return captions.area, captions.sex


def _still_fits(was: Cell, now: Cell, years: Mapping[int, int], is_same_subject: bool) -> bool:
    """Whether the owner's words for a label can stand for the new one."""
    if now.role != "label":
        return False
    if was.content == now.content:
        return True
    if was.style.kind in _TITLES and now.style.kind in _TITLES:
        return is_same_subject
    return isinstance(was.content, str) and with_years_moved(was.content, years) == now.content


def _areas_read(layout: Layout) -> set[Area]:
    return {
        area
        for name, sheet in layout.sheets.items()
        for cell in sheet.cells.values()
        if cell.role in ("formula", "call") and cell.content
        for area in areas(str(cell.content), name)
    }


def _lines(remarks: Mapping[Text, list[str]]) -> Iterator[Text]:
    for words, places in remarks.items():
        where = listed([printable(place) for place in dict.fromkeys(places)], _MOST_NAMED)
        yield tr("{subject}: {detail}.", subject=where, detail=words) if where else words


def _outdated(texts: Iterable[tuple[str, str]], years: Mapping[int, int]) -> Iterator[Text]:
    """A warning of the owner's words that name last year."""
    last = max(years, default=0)
    named = [
        f"{where} ({printable(words.strip()[:_LONGEST_EXCERPT])})" if words != where else where
        for where, words in texts
        if last in years_named(words)
    ]
    if named:
        places = listed(list(dict.fromkeys(named)), _MOST_NAMED)
        yield tr("Check the text that was kept and still names {year}: {places}", year=last, places=places)
