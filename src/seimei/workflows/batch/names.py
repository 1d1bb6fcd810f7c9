"""A file name for each group, whatever its labels hold."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable

from seimei.workflows.batch.groups import Group

_LONGEST = 60
_DEVICE = re.compile(r"con|prn|aux|nul|(?:com|lpt)\d", re.IGNORECASE)


def workbook_names(groups: Iterable[Group]) -> list[str]:
    """Letters, digits, - and _ only. No two are the same to a file system that ignores case."""
    names, taken = [], {"summary", "table"}
    for group in groups:
        words = (re.sub(r"[^\w-]+", "-", unicodedata.normalize("NFKC", str(v))) for v in group.values())
        stem = "_".join(word.strip("-") for word in words)[:_LONGEST].strip("-_") or "group"
        if _DEVICE.fullmatch(stem):
            stem += "_"
        name, count = stem, 1
        while name.casefold() in taken:
            count += 1
            name = f"{stem}-{count}"
        taken.add(name.casefold())
        names.append(f"{name}.xlsx")
    return names
