"""All on one of our sheets that is no cell and no drawing: validations, rules, links and the page set-up."""

from __future__ import annotations

import contextlib
from collections.abc import Hashable

from seimei.sheets.grid import address
from seimei.sheets.patch.formats import Formats, contents
from seimei.sheets.patch.grid_merge import Versions
from seimei.sheets.patch.package import RELATION_ID, Element, local_name, remove
from seimei.sheets.patch.references import holds, overlap, rewritten
from seimei.sheets.patch.spreadsheet import MAIN, Worksheet, child_of, insert_in_order

_RULES = f"{MAIN}conditionalFormatting/{MAIN}cfRule"
_PROPERTIES = ("tabColor", "outlinePr", "pageSetUpPr")


def _plain(value: str | None) -> Hashable:
    """An attribute or a formula, without what differs in how spreadsheets write it."""
    text = {"true": "1", "false": "0"}.get(value or "", value or "")
    with contextlib.suppress(ValueError):
        return float(f"{float(text):.6g}")
    return rewritten(text, lambda token: "" if token.cells else token.text).upper()


def _gist(rule: Element) -> Hashable:
    formulas = [_plain(child.text) for child in rule if local_name(child).startswith("formula")]
    # LibreOffice gives a list a second formula, of 0.
    return rule.get("type"), tuple(formulas[:1] if rule.get("type") == "list" else formulas)


def _cells_of(rule: Element) -> str | None:
    parent = rule.getparent()
    return rule.get("sqref") or (None if parent is None else parent.get("sqref"))


def _breaks(sheet: Worksheet, name: str) -> list[str | None]:
    return [one.get("id") for one in sheet.items(name)]


def remove_ours(sheets: Versions) -> None:
    """Take from the saved sheet what we put there. What is left is the owner's."""
    saved, built, _ = sheets
    for path in (f"{MAIN}dataValidations/*", _RULES):
        ours = [(_gist(rule), saved.areas(_cells_of(rule))) for rule in built.root.iterfind(path)]
        for rule in saved.root.findall(path):
            same = [area for gist, areas in ours if gist == _gist(rule) for area in areas]
            if any(overlap(one, other) for one in saved.areas(_cells_of(rule)) for other in same):
                remove(rule)
    for rules in saved.root.findall(f"{MAIN}conditionalFormatting"):
        if not len(rules):
            remove(rules)
    linked = {link.get("ref") for link in built.items("hyperlinks")}
    owners = [
        one for one in saved.items("hyperlinks") if one.get("ref") not in linked or one.get(RELATION_ID)
    ]
    saved.set_items("hyperlinks", owners)
    saved.set_items("dataValidations", saved.items("dataValidations"))
    remove(saved.find("mergeCells"))


def has_own_breaks(sheets: Versions, name: str) -> bool:
    return _breaks(sheets.saved, name) != _breaks(sheets.built, name)


def add_ours(sheets: Versions, formats: Formats) -> None:
    """Add the new build's validations, rules and links to the owner's, which take precedence."""
    saved, _, fresh = sheets
    own = saved.items("dataValidations")
    validated = [area for one in own for area in saved.areas(one.get("sqref"))]
    ours = fresh.items("dataValidations")
    for one in ours:
        areas = saved.areas(one.get("sqref"))
        if any(overlap(area, other) for area in areas for other in validated):
            places = (place for area in areas for place in area.places())
            one.set("sqref", " ".join(address(p) for p in places if not any(holds(a, p) for a in validated)))
    saved.set_items("dataValidations", [*own, *(one for one in ours if one.get("sqref"))])

    last = max((int(rule.get("priority", 0)) for rule in saved.root.iter("{*}cfRule")), default=0)
    for rule in fresh.root.iterfind(_RULES):
        formats.adopt_conditional(rule)
        rule.set("priority", str(last + int(rule.get("priority", 1))))
    for rules in fresh.root.findall(f"{MAIN}conditionalFormatting"):
        saved.insert(rules)

    links = {one.get("ref"): one for one in (*fresh.items("hyperlinks"), *saved.items("hyperlinks"))}
    saved.set_items("hyperlinks", links.values())


def update_page(sheets: Versions) -> None:
    """Make our changes to the page set-up and the frozen panes, unless the owner has made their own."""
    saved, built, fresh = sheets
    for name in ("printOptions", "pageMargins", "pageSetup"):
        _update_attributes(saved.find(name), built.find(name), fresh.find(name))
    properties = f"{MAIN}sheetPr/{MAIN}pageSetUpPr"
    _update_attributes(*(sheet.root.find(properties) for sheet in sheets))
    colour = f"{MAIN}sheetPr/{MAIN}tabColor"
    if saved.root.find(colour) is None and (new := fresh.root.find(colour)) is not None:
        child_of(saved.child("sheetPr"), "tabColor", _PROPERTIES).attrib.update(new.attrib)

    views = [sheet.root.find(f"{MAIN}sheetViews/{MAIN}sheetView") for sheet in sheets]
    own, was, now = map(_frozen, views)
    if own == was != now and views[0] is not None and views[2] is not None:
        for child in (*views[0].findall(f"{MAIN}pane"), *views[0].findall(f"{MAIN}selection")):
            remove(child)
        for child in list(views[2]):
            insert_in_order(views[0], child, ("pane", "selection", "pivotSelection", "extLst"))


def _frozen(view: Element | None) -> tuple[Hashable, ...]:
    pane = None if view is None else view.find(f"{MAIN}pane")
    return () if pane is None else tuple(_plain(pane.get(split, "0")) for split in ("xSplit", "ySplit"))


def _update_attributes(own: Element | None, built: Element | None, fresh: Element | None) -> None:
    if own is None or built is None or fresh is None or contents(built) == contents(fresh):
        return
    for name in dict.fromkeys((*built.keys(), *fresh.keys())):
        was, now, theirs = built.get(name), fresh.get(name), own.get(name)
        if was == now or (theirs and was and _plain(theirs) != _plain(was)):
            continue
        if now is None:
            own.attrib.pop(name, "")
        else:
            own.set(name, now)
