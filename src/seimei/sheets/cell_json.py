"""JSON as text cells can hold it: in pieces, and with nothing that a spreadsheet would change."""

from __future__ import annotations

import re

_CHARACTERS_A_CELL = 8000
# What XML cannot hold, or a spreadsheet may change: it reads _x0041_ as the letter A.
_FRAGILE = re.compile("[\x7f-\x9f\u2028\u2029\ud800-\udfff\ufeff\ufffe\uffff]")
_ESCAPE_LIKE = re.compile("x(?=[0-9A-Fa-f]{1,4}_)")


def made_safe(json_text: str) -> str:
    """The same JSON, with its fragile characters written as escapes."""
    return _ESCAPE_LIKE.sub(r"\\u0078", _FRAGILE.sub(lambda found: f"\\u{ord(found[0]):04x}", json_text))


def pieces_of(text: str) -> list[str]:
    return [text[at : at + _CHARACTERS_A_CELL] for at in range(0, len(text), _CHARACTERS_A_CELL)]
