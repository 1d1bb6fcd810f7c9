"""One spelling of each area's name in all the files of a job."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from seimei.labels.spelling import squeezed
from seimei.readers.table import Table


def with_shared_spellings(tables: Sequence[Table]) -> list[Table]:
    """A name that an earlier file has, but for spaces, case or width, is spelt as there: 全　国 as 全国."""
    usual: dict[str, int | str] = {}
    shared = []
    for table in tables:
        if len(tables) > 1 and (areas := table.labels.get("area")):
            words = list(map(squeezed, areas.names))
            counts = Counter(words)
            # Names that this file itself keeps apart stay apart.
            names = [
                usual.setdefault(word, name) if counts[word] == 1 else name
                for word, name in zip(words, areas.names, strict=True)
            ]
            table = replace(table, labels={**table.labels, "area": areas._replace(names=names)})
        shared.append(table)
    return shared
