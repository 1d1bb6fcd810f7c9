"""The words for ages and sexes in each language, from words.txt."""

from __future__ import annotations

import functools
import pkgutil

from seimei.labels.spelling import squeezed


@functools.cache
def words(meaning: str) -> frozenset[str]:
    """Every word with this meaning, spelt as `squeezed` spells a cell."""
    return frozenset(squeezed(word) for listed in _sections()[meaning] for word in listed.split(","))


@functools.cache
def _sections() -> dict[str, list[str]]:
    # A cell's first answer waits for this, and importing a TOML parser would take far longer.
    sections: dict[str, list[str]] = {}
    for line in (pkgutil.get_data("seimei.labels", "words.txt") or b"").decode().splitlines():
        if line.startswith("["):
            lines = sections[line.strip("[]")] = []
        elif line and not line.startswith("#"):
            lines.append(line.partition(":")[2])
    return sections
