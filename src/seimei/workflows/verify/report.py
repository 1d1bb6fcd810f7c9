"""The counts of all the printed tables together, as `--json` gives them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from seimei.text import Text
from seimei.workflows.verify.classes import CLASSES, VERDICTS
from seimei.workflows.verify.tally import Tally
from seimei.workflows.verify.tolerances import tolerance_in_words

Summaries = Sequence[Mapping[str, Any]]
"""Tables as `Tally.summary` gives them."""


def report_of(tallies: Iterable[Tally], lang: str = "en") -> dict[str, Any]:
    """`classes` and `totals` each count every figure once. `totals` is the coarser of the two."""
    tables = [tally.summary(lang) for tally in tallies]
    return {
        "totals": {verdict: sum(table[verdict] for table in tables) for verdict in VERDICTS},
        "tables": tables,
        "figures": sum(table["figures"] for table in tables),
        "classes": class_totals(tables),
        "class_meanings": {key: one.meaning.shown(lang) for key, one in CLASSES.items()},
        "classes_in_totals": {
            verdict: [key for key, one in CLASSES.items() if one.verdict == verdict] for verdict in VERDICTS
        },
    }


def class_totals(tables: Summaries) -> dict[str, int]:
    """The number of figures in each class, over these tables."""
    return {key: sum(table["classes"][key] for table in tables) for key in CLASSES}


def tables_by_tolerances(tables: Summaries) -> dict[tuple[Text, ...], list[str]]:
    """Each list of tolerances in words, with the names of the tables that share it."""
    names = defaultdict(list)
    for table in tables:
        if table["tolerances"]:
            names[tuple(map(tolerance_in_words, table["tolerances"]))].append(table["table"])
    return names


def tables_by_note(tables: Summaries) -> dict[str, list[str]]:
    """Each note, with the names of the tables that have it. No names are given if all of them do."""
    names = defaultdict(list)
    for table in tables:
        for note in table["notes"]:
            names[note].append(table["table"])
    return {note: [] if len(having) == len(tables) else having for note, having in names.items()}
