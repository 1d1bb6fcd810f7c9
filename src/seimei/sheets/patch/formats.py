"""Gives new cells the owner's formats, but for what the new build itself changes."""

from __future__ import annotations

import copy
import functools
import re
from collections.abc import Hashable, Sequence

from lxml import etree
from openpyxl.styles.numbers import BUILTIN_FORMATS, BUILTIN_FORMATS_MAX_SIZE

from seimei.sheets.patch.package import Element, local_name, remove
from seimei.sheets.patch.spreadsheet import MAIN, child_of, insert_in_order

_LISTS = (
    *("numFmts", "fonts", "fills", "borders", "cellStyleXfs", "cellXfs"),
    *("cellStyles", "dxfs", "tableStyles", "colors", "extLst"),
)
_FONT = (
    *("b", "i", "strike", "condense", "extend", "outline", "shadow", "u", "vertAlign"),
    *("sz", "color", "name", "family", "charset", "scheme"),
)
_BORDER = ("start", "end", "left", "right", "top", "bottom", "diagonal", "vertical", "horizontal")
# For each list that a style points into: the attribute that points, and the one that switches it on.
_PARTS = {
    "fonts": ("fontId", "applyFont", _FONT),
    "fills": ("fillId", "applyFill", ("patternFill", "gradientFill")),
    "borders": ("borderId", "applyBorder", _BORDER),
}


def contents(element: Element | None) -> Hashable:
    """Equal for two elements that say the same, whatever their prefixes and the order of their attributes."""
    if element is None:
        return None
    return str(element.tag), frozenset(element.items()), element.text or "", tuple(map(contents, element))


def take_changed_children(own: Element, built: Element, fresh: Element, order: Sequence[str]) -> None:
    for name in order:
        new = fresh.find(MAIN + name)
        if contents(built.find(MAIN + name)) != contents(new):
            remove(own.find(MAIN + name))
            if new is not None:
                insert_in_order(own, copy.deepcopy(new), order)


def _entry(styles: Element, listing: str, number: int | str) -> Element:
    return child_of(styles, listing, _LISTS)[int(number)]


def _number_format(styles: Element, style: Element) -> str:
    number = style.get("numFmtId", "0")
    custom = styles.find(f"{MAIN}numFmts/*[@numFmtId='{number}']")
    return BUILTIN_FORMATS.get(int(number), number) if custom is None else custom.get("formatCode", "")


def _unescaped(number_format: str) -> str:
    return re.sub(r'[\\"]|\[\$-\w+\]', "", number_format)


class Formats:
    """The styles of the copy. It only ever appends, so the owner's own cells keep their numbers."""

    def __init__(self, own: Element, built: Element, fresh: Element) -> None:
        self._own, self._built, self._fresh = own, built, fresh
        self._known: dict[str, dict[Hashable, int]] = {}
        self.adopted = functools.cache(self._adopted)
        self.merged = functools.cache(self._merged)

    def _number_of(self, listing: str, entry: Element) -> str:
        entries = child_of(self._own, listing, _LISTS)
        if listing not in self._known:
            self._known[listing] = {contents(one): n for n, one in reversed(list(enumerate(entries)))}
        number = self._known[listing].setdefault(contents(entry), len(entries))
        if number == len(entries):
            entries.append(copy.deepcopy(entry))
            entries.set("count", str(len(entries)))
        return str(number)

    def _take_number_format(self, style: Element, fresh: Element) -> None:
        number = fresh.get("numFmtId", "0")
        if int(number) >= BUILTIN_FORMATS_MAX_SIZE:
            code = _number_format(self._fresh, fresh)
            listed = child_of(self._own, "numFmts", _LISTS)
            numbers = {one.get("formatCode"): int(one.get("numFmtId", 0)) for one in listed}
            taken = [int(one.get("numFmtId", 0)) for one in self._own.iter(f"{MAIN}numFmt")]
            number = str(numbers.get(code, max([BUILTIN_FORMATS_MAX_SIZE - 1, *taken]) + 1))
            if code not in numbers:
                etree.SubElement(listed, f"{MAIN}numFmt", numFmtId=number, formatCode=code)
                listed.set("count", str(len(listed)))
        style.set("numFmtId", number)
        style.set("applyNumberFormat", "1")

    def _adopted(self, fresh_number: str) -> str:
        """The copy's number for a style of the new build."""
        fresh = _entry(self._fresh, "cellXfs", fresh_number)
        style = copy.deepcopy(fresh)
        self._take_number_format(style, fresh)
        for listing, (pointer, switch, _) in _PARTS.items():
            style.set(pointer, self._number_of(listing, _entry(self._fresh, listing, fresh.get(pointer, 0))))
            style.set(switch, "1")
        return self._number_of("cellXfs", style)

    def _merged(self, own_number: str, built_number: str, fresh_number: str, is_same_cell: bool) -> str:
        """The owner's style, with what differs between the style as built and the new one."""
        own = _entry(self._own, "cellXfs", own_number)
        built, fresh = (
            _entry(self._built, "cellXfs", built_number),
            _entry(self._fresh, "cellXfs", fresh_number),
        )
        style = copy.deepcopy(own)
        was = _number_format(self._built, built)
        is_owners = is_same_cell and _unescaped(_number_format(self._own, own)) != _unescaped(was)
        if was != _number_format(self._fresh, fresh) and not is_owners:
            self._take_number_format(style, fresh)
        for listing, (pointer, switch, order) in _PARTS.items():
            before = _entry(self._built, listing, built.get(pointer, 0))
            after = _entry(self._fresh, listing, fresh.get(pointer, 0))
            if contents(before) != contents(after):
                part = copy.deepcopy(_entry(self._own, listing, own.get(pointer, 0)))
                take_changed_children(part, before, after, order)
                style.set(pointer, self._number_of(listing, part))
                style.set(switch, "1")
        take_changed_children(style, built, fresh, ("alignment", "protection", "extLst"))
        return own_number if contents(style) == contents(own) else self._number_of("cellXfs", style)

    def adopt_conditional(self, rule: Element) -> None:
        """Point a conditional format of the new build at the copy's styles."""
        if local_name(rule) == "cfRule" and (number := rule.get("dxfId")):
            rule.set("dxfId", self._number_of("dxfs", _entry(self._fresh, "dxfs", number)))
