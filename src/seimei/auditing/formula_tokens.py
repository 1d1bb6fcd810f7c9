"""A formula's meaning, whichever way a spreadsheet has spelled it."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection

from openpyxl.utils import column_index_from_string, get_column_letter

from seimei.sheets.grid import Area

Token = Area | float | str
BROKEN = "#REF!"
_TEXT = r'"(?:[^"]|"")*"'
_PREFIX = r"(?:(?P<prefix>'(?:[^']|'')+'|[^\s'\"!(),+\-*/^&=<>:;{}%]{1,300})!)?"
_CELLS = (
    r"(?P<a>\$?)(?P<left>[A-Za-z]{1,3})(?P<b>\$?)(?P<top>\d{1,7})"
    r"(?::(?P<c>\$?)(?P<right>[A-Za-z]{1,3})(?P<d>\$?)(?P<bottom>\d{1,7}))?(?![\w(.])"
)
_TOKEN = re.compile(
    rf"(?P<text>{_TEXT})|(?P<error>#(?:N/A|[A-Z/0]+[!?]))|{_PREFIX}(?:{_CELLS}|(?P<name>[^\W\d][\w.]*))"
    r"|(?P<number>(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)|\S"
)
_REFERENCE = re.compile(rf"{_TEXT}|(?<![\w.]){_PREFIX}{_CELLS}")
# What Excel and xlwings Lite put before a function that the file format does not know.
_MARKS = re.compile(r"^(?:_XLFN\.|_XLWS\.|_XLUDF\.|_XLL\.|_XLDUDF_)+")
_ADD_IN = re.compile(r"(?:.*[\\/])?seimei\.xlam'?", re.IGNORECASE)
_FILE = re.compile(r"\[|\.(?:xl\w{1,2}|ods|csv)'?$", re.IGNORECASE)


def is_add_in(path: str) -> bool:
    return bool(_ADD_IN.fullmatch(path.lstrip("'")))


def _area(found: re.Match[str], sheet: str) -> Area:
    prefix = found["prefix"] or sheet
    if found["prefix"] and prefix.startswith("'"):
        prefix = prefix[1:-1].replace("''", "'")
    top, left = int(found["top"]), column_index_from_string(found["left"])
    if not found["right"]:
        return Area(prefix, top, left, top, left)
    bottom, right = int(found["bottom"]), column_index_from_string(found["right"])
    return Area(prefix, min(top, bottom), min(left, right), max(top, bottom), max(left, right))


def tokens(formula: str, sheet: str, add_ins: Collection[str] = ()) -> list[Token]:
    """Without what changes no value: case, spaces, `$`, and the marks and path before a function.

    `add_ins` are the file's own numbers for its links to the add-in, such as `[1]`.
    """
    found: list[Token] = []
    for match in _TOKEN.finditer(formula.removeprefix("=").removeprefix("+")):
        prefix = match["prefix"]
        if match["left"]:
            found.append(_area(match, sheet))
        elif match["name"]:
            own = not prefix or prefix in add_ins or is_add_in(prefix)
            found.append(f"{prefix}!" * (not own) + _MARKS.sub("", match["name"].upper()))
        else:
            found.append(float(match[0]) if match["number"] else match[0])
    return found


def areas(formula: str, sheet: str) -> list[Area]:
    return [_area(found, sheet) for found in _REFERENCE.finditer(formula) if found["left"]]


def other_files(formula: str, add_ins: Collection[str] = ()) -> list[str]:
    """The other files that a formula reads, as it names them: by a number such as `[1]`, or by a path."""
    prefixes = re.findall(r"('(?:[^']|'')+'|[\w.\[\]]{1,300})!", re.sub(_TEXT, "", formula))
    files = [p for p in prefixes if _FILE.search(p) and p not in add_ins and not is_add_in(p)]
    return [name.strip("'").partition("]")[0] + "]" * ("]" in name) for name in files]


def quoted(sheet: str) -> str:
    plain = re.fullmatch(r"(?![A-Za-z]{1,3}\d+$)[^\W\d]\w*", sheet)
    return sheet if plain else "'" + sheet.replace("'", "''") + "'"


def with_areas(formula: str, sheet: str, spell: Callable[[Area], str]) -> str:
    """The formula with other words for each reference."""
    return _REFERENCE.sub(lambda found: spell(_area(found, sheet)) if found["left"] else found[0], formula)


def moved(formula: str, sheet: str, move: Callable[[Area], Area | None]) -> str:
    """The formula as a spreadsheet rewrites it when the cells that it reads are moved or deleted."""

    def rewritten(found: re.Match[str]) -> str:
        if not found["left"]:
            return found[0]
        area = move(_area(found, sheet))
        if area is None:
            return BROKEN
        text = f"{quoted(area.sheet)}!" if found["prefix"] else ""
        text += f"{found['a']}{get_column_letter(area.left)}{found['b']}{area.top}"
        if found["right"]:
            text += f":{found['c']}{get_column_letter(area.right)}{found['d']}{area.bottom}"
        return text

    return _REFERENCE.sub(rewritten, formula)
