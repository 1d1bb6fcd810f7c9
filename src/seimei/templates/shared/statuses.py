"""The marital statuses, and their names."""

from __future__ import annotations

from seimei.labels.sexes import SEX_NAMES
from seimei.text import Text, joined, tr, tr_in

STATUSES = ("never_married", "married", "widowed", "divorced")
STATUS_NAMES = {
    "never_married": tr("Never married"),
    "married": tr("Married"),
    "widowed": tr_in("marital status", "Widowed"),
    "divorced": tr("Divorced"),
    "unknown": tr("Status unknown"),
    "total": tr_in("marital status", "All statuses"),
}


def whom(sex: str, status: str) -> Text:
    """Such as "Males, married"."""
    return joined(SEX_NAMES[sex], STATUS_NAMES[status].lower())
