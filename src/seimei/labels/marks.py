"""What official tables print in place of a number, beside one, or in place of an age."""

from __future__ import annotations

import re

from seimei.labels.numbers import is_error
from seimei.labels.spelling import normal, squeezed

CODED = re.compile(r"^R?\d+_(?=[^\x00-\x7f]|\d+\D)")
"""The code before a label in the census workbooks, as in `1_男` and `01_0～4歳`."""
# Eurostat's letters: break, confidential, definition differs, estimated, forecast, provisional...
_FLAGS = "[bcdefnprsuz]{1,3}"
_MISSING = re.compile(
    rf"[-ー─]+|[.・·‥]+|\*+|x|×|:(?:{_FLAGS})?|n/?a|n\.a\.?|nan|null|none|<na>|\[[cuxz]\]"
    "|notapplicable|notavailable|suppressed|unreliable"
)
_FLAGGED = re.compile(rf"(.*\d) ?(?:{_FLAGS}|\({_FLAGS}\)|\[{_FLAGS}\]|\*+|†)", re.DOTALL)
_UNKNOWN = re.compile(
    r"(?:年齢|年令|期間|配偶関係|性別?)?[「(]?(?:不詳|不明)[」)]?"
    r"|(?:age)?\(?(?:unknown|unk|notstated|notknown|unspecified)\)?(?:age)?"
)
_REPEAT = re.compile(r"再掲|^\(?うち|^\(?ofwhich|^小計$|^sub-?total$")
_INFANT = re.compile(
    r"(?:<|under)?\d+(?:[-~]\d+)?(?:日|週間?|[かヶヵカケ箇]?月|days?|weeks?|months?)(?:未満)?"
)


def is_missing(cell: object) -> bool:
    """Whether a cell holds a mark such as `…`, `x`, `:` or `-`, or an error value."""
    return is_error(cell) or bool(_MISSING.fullmatch(squeezed(cell)))


def is_dash(cell: object) -> bool:
    """In a count of a Japanese official table, this mark means that there were none."""
    return squeezed(cell) in ("-", "ー", "─")


def without_flag(text: str) -> str:
    """`83.0` for `83.0e`. Footnote digits are left on, so that `12¹ e` is still no number."""
    found = _FLAGGED.fullmatch(text.strip()) if len(text) < 40 else None
    return found[1] if found else text


def is_unknown(cell: object) -> bool:
    return bool(_UNKNOWN.fullmatch(squeezed(cell)))


def is_repeat(cell: object) -> bool:
    """Whether a label, such as `（再掲）65歳以上`, says that its row counts people again."""
    return bool(_REPEAT.search(squeezed(cell)))


def is_under_a_year(cell: object) -> bool:
    """Whether an age is in days, weeks or months."""
    return bool(_INFANT.fullmatch(squeezed(cell)))


def is_note_number(cell: object) -> bool:
    """`(1)` or `(4)=(2)×(3)` over a column, or `1)` before a footnote."""
    return isinstance(cell, str) and bool(re.fullmatch(r"\(?\d\d?\)(?: ?=.*)?", normal(cell)))
