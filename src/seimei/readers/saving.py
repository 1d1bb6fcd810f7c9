"""A file's layout as text to edit, whether or not the file could be read."""

from __future__ import annotations

from seimei.errors import InputError
from seimei.labels.ages import age_or_none
from seimei.labels.marks import is_repeat, is_under_a_year, is_unknown
from seimei.labels.sexes import is_total
from seimei.readers.keys import AXES, understood
from seimei.readers.layout_file import layout_text
from seimei.readers.notes import Notes
from seimei.readers.parts import labelled_rows
from seimei.readers.reading import LaidOut, table_of

_MOST_SUGGESTED = 150


def saved_layout(found: LaidOut, lang: str) -> str:
    """Commented TOML. If the file is refused, it says why and lists the labels that were not understood."""
    try:
        table = table_of(found, lenient=True)
        table.refuse_faults(table.numbers.index)
    except InputError as error:
        return layout_text(found.layout, _unread_labels(found), error.with_remedies().message, lang)
    return layout_text(found.layout, {}, None, lang)


def _unread_labels(found: LaidOut) -> dict[str, list[str]]:
    grids = {grid.sheet: grid for grid in found.grids}
    unread: dict[str, dict[str, None]] = {}
    for table in found.layout.tables:
        _, keys = labelled_rows(grids[table.sheet], table, found.layout.labels, Notes())
        for key, labels in keys.items():
            for text in map(str, labels.names):
                if text and not _is_understood(key, text):
                    unread.setdefault(key, {})[text] = None
    return {key: list(texts)[:_MOST_SUGGESTED] for key, texts in unread.items()}


def _is_understood(key: str, text: str) -> bool:
    label = understood(key, text)
    if key in AXES:
        return any(
            test(str(label)) for test in (age_or_none, is_total, is_unknown, is_repeat, is_under_a_year)
        )
    return label is not None
