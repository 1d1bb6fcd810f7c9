"""Whom a Japanese table counts: its own nationals, foreigners, or everybody."""

from __future__ import annotations

import re
from typing import Literal

from seimei.labels.sexes import is_total
from seimei.labels.spelling import squeezed

Nationality = Literal["japanese", "foreign", "all"]
_WORDS: dict[Nationality, str] = {
    "japanese": "日本人|japanese(?:population|nationals?|residents)|^japanese$",
    "foreign": "外国人|foreign(?:ers|nationals?|residents|population)|^foreign$",
    "all": r"国籍総数|総人口|[(【]総計[)】]|allnationalities",
}


def nationality_or_none(label: object) -> Nationality | None:
    """What a label such as `うち日本人` or `総人口` says. A bare total stands for all nationalities."""
    named = _named_in(squeezed(label))
    return "all" if is_total(label) else named[0] if len(named) == 1 else None


def nationality_in(text: str) -> Nationality | None:
    """Whom the titles and headings of a table say that it counts, if they settle that."""
    text = squeezed(text)
    if named := _named_in(text):
        return named[0] if len(named) == 1 else None
    # Unless they say otherwise, the vital statistics count Japanese nationals and the census everybody.
    if re.search("人口動態(?:調査|統計)", text):
        return "japanese"
    return "all" if "国勢調査" in text else None


def _named_in(text: str) -> list[Nationality]:
    return [name for name, pattern in _WORDS.items() if re.search(pattern, text)]
