"""Whether a cell's format shows its value."""

from __future__ import annotations

import re
from typing import Any

from openpyxl.styles.colors import COLOR_INDEX

from seimei.auditing.findings import is_number, printable
from seimei.text import Text, tr

SMALLEST_FONT = 4
_LEAST_CONTRAST = 0.12
_PIECE = re.compile(r'"[^"]*"|\[[^]]*]|[\\_*].|General|G/標準|[eE][-+]0+|.', re.IGNORECASE | re.DOTALL)
_CONDITION = re.compile(r"\[[<>=]")
_WHITE = ("[white]", "[color2]", "[color 2]", "[白]")
# The first colours of Office's theme: light 1, dark 1, light 2, dark 2.
_THEME = (1.0, 0.0, 0.9, 0.3)


def lightness(colour: Any, default: float) -> float:
    """From 0 for black to 1 for white."""
    if colour is None or colour.type == "auto":
        return default
    if colour.type == "theme":
        light = _THEME[colour.theme] if colour.theme < len(_THEME) else 0.4 + colour.theme / 50
    elif colour.type == "indexed" and colour.indexed >= len(COLOR_INDEX):
        return default
    else:
        code = COLOR_INDEX[colour.indexed] if colour.type == "indexed" else colour.rgb
        red, green, blue = bytes.fromhex(code[-6:])
        light = (0.299 * red + 0.587 * green + 0.114 * blue) / 255
    return float(light + colour.tint * (1 - light if colour.tint > 0 else light))


def blends(ink: float, paper: float) -> bool:
    return abs(ink - paper) < _LEAST_CONTRAST


def invisible(cell: Any) -> Text | None:
    """Why an openpyxl cell's font cannot be read."""
    font, fill = cell.font, cell.fill
    if font.sz is not None and font.sz < SMALLEST_FONT:
        return tr("The font is {size:g} point, too small to read.", size=font.sz)
    paper = lightness(fill.fgColor, 1) if getattr(fill, "patternType", None) == "solid" else 1
    if blends(lightness(font.color, 0), paper):
        return tr("The text has the colour of its background, so it cannot be seen.")
    return None


def misstated(pattern: str, value: object, decimals: int | None, scaled: bool = False) -> Text | None:
    """How a number format hides or misstates a value that the template shows to so many decimals."""
    sections: list[list[str]] = [[]]
    for piece in _PIECE.findall(pattern):
        if piece == ";":
            sections.append([])
        else:
            sections[-1].append(piece)
    if not is_number(value):
        how = (
            None
            if len(sections) < 4 or "@" in sections[3]
            else tr("The number format {code} does not show its text.")
        )
    elif any(_CONDITION.match(piece) for section in sections for piece in section):
        how = tr("The number format {code} shows different things for different values.")
    else:
        chosen = 1 if value < 0 and len(sections) > 1 else 2 if value == 0 and len(sections) > 2 else 0
        how = _misstated(sections[chosen], value, decimals, scaled, signed=chosen == 0)
    return how and how.format(code=printable(pattern))


def _misstated(
    pieces: list[str], value: float, decimals: int | None, scaled: bool, signed: bool
) -> Text | None:
    """What is wrong with one section of a format, with `{code}` still to be filled in."""
    codes = "".join(piece for piece in pieces if len(piece) == 1)
    words = "".join(piece for piece in pieces if piece[0] in '"\\') + re.sub("[0#?.,%]", "", codes)
    general = any(piece.lower() in ("general", "g/標準", "@") for piece in pieces)
    if any(piece.lower() in _WHITE for piece in pieces):
        return tr("The number format {code} shows the value in white.")
    if re.search("[ymdhs/]", codes, re.IGNORECASE):
        return tr("The number format {code} shows the value as a date, a time or a fraction.")
    if re.search(r"\d", words) and not (value == 0 and not re.search("[1-9]", words)):
        return tr("The number format {code} shows digits that are not in the value.")
    if not (general or re.search("[0#?]", codes)):
        return None if value == 0 and words.strip('"\\ ') else tr("The number format {code} hides the value.")
    if value and (signed or value < 0) and bool(re.search("[-−△▲(]", words)) == signed:
        return tr("The number format {code} shows the wrong sign.")
    if re.search(r"[0#?],+(?![0#?,])", codes):
        return tr("The number format {code} shows the value divided by 1,000.")
    if "%" in codes and (scaled or abs(value) > 1):
        return tr("The number format {code} shows the value times 100.")
    if general or any(re.match("[eE][-+]", piece) for piece in pieces):
        return None
    shown = len(re.findall("[0#?]", codes.partition(".")[2])) + 2 * codes.count("%")
    if (decimals is None or shown < decimals) and round(value, shown) != round(value, decimals or 12):
        return tr("The number format {code} rounds away digits that the table shows.")
    return None
