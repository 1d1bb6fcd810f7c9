"""A number as a spreadsheet's number format shows it."""

from __future__ import annotations

import re
from decimal import ROUND_HALF_UP, Context, Decimal

_PIECE = re.compile(
    r'"[^"]*"|\[[^]]*]|[\\_*].|General|G/標準|[#0?][#0?,]*(?:\.[#0?]*,*)?(?:E[-+]0+)?|\.[#0?]+|.',
    re.IGNORECASE | re.DOTALL,
)
_DIGITS = re.compile(r"\.?[#0?]")
_GENERAL = ("general", "g/標準", "@")
# Enough digits for the largest number, with the most decimals that a format can ask for.
_ROUNDING = Context(prec=600, rounding=ROUND_HALF_UP)


def number_text(value: float, pattern: str) -> str:
    """Such as `△1,234.5` for -1234.46 and `#,##0.0;△#,##0.0`. Colours and padding are ignored."""
    sections: list[list[str]] = [[]]
    for piece in _PIECE.findall(pattern):
        if piece == ";":
            sections.append([])
        else:
            sections[-1].append(piece)
    chosen = 1 if value < 0 and len(sections) > 1 else 2 if value == 0 and len(sections) > 2 else 0
    # A spreadsheet rounds the 15 digits that it keeps, so 1.005 becomes 1.01.
    size = Decimal(f"{abs(value):.15g}") * 100 ** sections[chosen].count("%")
    text = "".join(_piece_text(piece, size) for piece in sections[chosen]).strip()
    return f"-{text}" if value < 0 and chosen == 0 and re.search("[1-9]", text) else text


def is_plain(pattern: str) -> bool:
    """Whether `number_text` shows it as a spreadsheet would: no dates, fractions or conditions."""
    pieces = _PIECE.findall(pattern)
    sections = "".join(
        "0" if _DIGITS.match(one) else one for one in pieces if _DIGITS.match(one) or one == ";"
    )
    return "00" not in sections and not any(
        re.fullmatch(r"[ymdhsge/]|\[[<>=].*|\[DBNum.*", piece, re.IGNORECASE) for piece in pieces
    )


def _piece_text(piece: str, size: Decimal) -> str:
    if piece.lower() in _GENERAL:
        return f"{float(size):.10g}"
    if _DIGITS.match(piece):
        return _digits(piece, size)
    if piece.startswith("[$"):
        return piece[2:-1].partition("-")[0]
    if piece[0] in "[_*":
        return ""
    return piece[1:] if piece[0] == "\\" else piece.strip('"')


def _digits(piece: str, size: Decimal) -> str:
    mantissa, _, exponent = piece.upper().partition("E")
    whole, _, fraction = mantissa.rstrip(",").partition(".")
    if exponent:
        return f"{float(size):.{len(fraction)}E}"
    thousands = len(mantissa) - len(mantissa.rstrip(","))
    rounded = _ROUNDING.quantize(size / 1000**thousands, Decimal(1).scaleb(-len(fraction)))
    before, _, after = format(rounded, ",f" if "," in whole else "f").partition(".")
    after = after.rstrip("0").ljust(len(fraction.rstrip("#?")), "0")
    return before.lstrip("0").zfill(whole.count("0")) + (f".{after}" if after else "")
