"""The defined names of the copy: ours as in the new build, and the owner's following their cells."""

from __future__ import annotations

from collections.abc import Collection

from seimei.sheets.patch.following import Follower
from seimei.sheets.patch.package import Element
from seimei.sheets.patch.plan import Plan, Remarks
from seimei.sheets.patch.references import areas_in
from seimei.sheets.patch.spreadsheet import Spreadsheet
from seimei.text import tr

Names = dict[tuple[str | None, str], Element]
"""By the sheet that each is local to, if any, and the name in lower case."""
_TAKEN = tr("a name that the template now uses itself")
_OF_PAGES = ("_xlnm.print_area", "_xlnm.print_titles", "_xlnm._filterdatabase")


def moved_names(book: Spreadsheet, follower: Follower) -> Names:
    """The names of a file that we wrote, rewritten for another. One whose sheet is gone is left out."""
    names = {}
    for (sheet, name), element in book.names().items():
        title = sheet and follower.move.title(sheet)
        if title or not sheet:
            names[title, name] = _followed(element, sheet, follower)
    return names


def _followed(element: Element, sheet: str | None, follower: Follower) -> Element:
    name, formula = element.get("name", ""), element.text or ""
    if sheet and name.lower() in _OF_PAGES:
        element.text = follower.regions(formula, sheet)
    else:
        element.text = follower.formula(formula, sheet or "", name)
    return element


def dropped_names(saved: Names, built: Names, fresh: Names) -> dict[str, str]:
    """What those of our names referred to that the new build lacks."""
    return {
        key[1]: saved[key].text or "" for key in built if key[0] is None and key in saved and key not in fresh
    }


def merged_names(
    saved: Names,
    built: Names,
    fresh: Names,
    *,
    plan: Plan,
    follower: Follower,
    added_to: Collection[str],
    remarks: Remarks,
) -> Names:
    """`added_to` are our sheets on which the owner has cells of their own."""
    names = dict(fresh)
    for sheet, name in built.keys() - saved.keys():
        if sheet and sheet in added_to:
            # The owner prints the whole sheet, and our print area would leave their cells out.
            names.pop((plan.saved_to_copy.title(sheet), name), None)
    for (sheet, name), element in saved.items():
        title, was = sheet and plan.saved_to_copy.title(sheet), built.get((sheet, name))
        if sheet and not title:
            continue
        if was is not None and (sheet is None or _areas(was) == _areas(element)):
            continue
        if sheet is None and (None, name) in fresh:
            remarks.lose(_TAKEN, element.get("name", ""))
        elif _followed(element, sheet, follower).text or name not in _OF_PAGES:
            names[title, name] = element
    return names


def _areas(name: Element) -> set[tuple[int, ...]]:
    return {area[1:] for area in areas_in(name.text or "", "")}
