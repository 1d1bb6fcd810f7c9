"""The rows of a table that hold no figures of their own, by their labels."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from seimei.labels.ages import age_or_none
from seimei.labels.marks import is_missing, is_repeat, is_under_a_year, is_unknown
from seimei.labels.sexes import is_total
from seimei.labels.units import states_unit
from seimei.labels.years import year_or_none
from seimei.readers.coded_labels import Labels
from seimei.readers.grid import BLANK, MARK, NUMBER, Flags, Grid, Ints
from seimei.readers.keys import ASIDE, AXES, SUMMARY, column_labels, infant_rows

_OTHER_KIND = re.compile(r"(?i)割合|構成比|指数|percent|\b(?:shares?|proportions?|ratios?)\b")


def rows_to_set_aside(
    grid: Grid,
    rows: Ints,
    keys: dict[str, Labels],
    labelling: Sequence[int],
    values: Sequence[int],
    remarks: Sequence[int],
) -> dict[int, str]:
    """The reason for each such row. The last three arguments are the table's columns, by their role."""
    reasons: dict[int, str] = {}

    def set_aside(which: Flags, reason: str) -> None:
        for row in rows[which].tolist():
            reasons.setdefault(row, reason)

    for key, labels in keys.items():
        if ASIDE in labels.names:
            set_aside(labels.where(ASIDE.__eq__), "label")
        if key in (*AXES, "sex", "status", "year"):
            set_aside(labels.where(is_repeat), "repeat")
    for column in remarks:
        # A total may be marked among the remarks, with the keys that it sums up left blank.
        is_marked = column_labels(grid, rows, column).where(is_total)
        if is_marked.any():
            set_aside(is_marked & (grid.kind_at[rows][:, list(labelling)] == BLANK).any(axis=1), "summary")
    name = next((key for key in (*AXES, "year") if key in keys), None)
    if name is None:
        return reasons
    axis = keys[name]
    kinds = [grid.kind_at[:, column].take(rows) for column in values]
    has_number = np.logical_or.reduce([kind == NUMBER for kind in kinds])
    if name == "age":
        set_aside(infant_rows(axis), "infant")
        set_aside(axis.where(SUMMARY.search), "summary")
    if "" in axis.names or "year" in keys:
        is_unlabelled = axis.where(lambda text: not text)
        for key, labels in keys.items():
            if key == "year" or (key not in (*AXES, "sex", "status") and is_unlabelled.any()):
                set_aside(labels.where(is_total) & (is_unlabelled | (key == "year")), "summary")
    if has_number.all():
        return reasons
    # Beside another table, a line such as 年齢別割合（％） starts figures of another kind in this one alone.
    starts_other = ~has_number & axis.where(lambda text: _OTHER_KIND.search(text) or states_unit(text))
    set_aside(np.logical_or.accumulate(starts_other), "summary")
    is_label = axis.where(
        lambda text: age_or_none(text) or year_or_none(text) or is_unknown(text) or is_under_a_year(text)
    )
    is_worded = axis.where(lambda text: text and not is_missing(text))
    has_value = has_number | (np.logical_or.reduce([kind == MARK for kind in kinds]) & is_worded)
    set_aside(~has_value & ~is_label & ~axis.where(re.compile(r"^\d").search), "note")
    return reasons
