"""The headings over each column of a block, from all the rows of its header."""

from __future__ import annotations

import re
from bisect import bisect
from collections.abc import Sequence

from seimei.labels.ages import age_or_none
from seimei.labels.headings import key_or_none, measure_or_none, tidy_name
from seimei.labels.marks import CODED, is_note_number, is_unknown
from seimei.labels.sexes import is_total, sex_or_none
from seimei.labels.units import is_plain_unit
from seimei.labels.years import year_or_none
from seimei.readers.blocks import is_code, is_key_heading, is_line_of_codes
from seimei.readers.facets import Context, facets_of
from seimei.readers.grid import Grid
from seimei.readers.keys import duration_or_none, plain_labels
from seimei.readers.naming import Captioned, ColumnOptions
from seimei.readers.table import UNKNOWN

Line = dict[int, str]
# Their labels look like ages, years or nothing known, so only a caption can tell.
_ONLY_BY_CAPTION = ("spouse_age", "duration", "order", "cause", "cohort", "area")


def headings(grid: Grid, header: Sequence[int], columns: Sequence[int]) -> dict[int, list[str]]:
    """The words over each column, from the top down. A heading spans the blank cells to its right."""
    lines = _lines(grid, header)
    found: dict[int, list[str]] = {column: [] for column in columns}
    starts: set[int] = set()
    for depth, line in enumerate(lines):
        spanning = ""
        for column in range(max(columns, default=0) + 1):
            text = line.get(column, "")
            if text or column in starts:
                spanning = "" if is_key_heading(text) or text.startswith("/") else text
            if column in found:
                is_headed_below = any(column in lower for lower in lines[depth + 1 :])
                text = text or (spanning if is_headed_below else "")
                if is_note_number(text) or (is_code(text) and is_headed_below):
                    continue
                if text and text not in found[column]:
                    found[column].append(text)
        starts |= set(line)
    return found


def _lines(grid: Grid, header: Sequence[int]) -> list[Line]:
    lines: list[Line] = []
    for row in header:
        line = {column: CODED.sub("", text) for column, text in grid.texts(row).items()}
        if is_line_of_codes(grid, row):
            continue
        if lines and all(map(is_plain_unit, line.values())):
            # In a row of units, this is "number", and does not head the rows' numbers.
            line = {column: text for column, text in line.items() if text.lower() != "no."}
        caption = next((column for column, text in line.items() if text.startswith("/")), None)
        if caption is not None:
            across = [column for column in line if column > caption]
            line.update(zip(across, plain_labels([line[column] for column in across]), strict=True))
        lines.append(line)
    for depth in reversed(range(len(lines) - 1)):
        aligned = (_aligned_left(lines[depth], lower) for lower in lines[depth + 1 :])
        lines[depth] = next(filter(None, aligned), lines[depth])
    return lines


def _aligned_left(line: Line, lower: Line) -> Line | None:
    """A heading typed over the middle of a set of columns, with no merged cells, belongs to the whole set.

    None if the lower line has no sets that have one heading each.
    """
    leftmost = min((column for column, text in line.items() if not is_key_heading(text)), default=0)
    stub = [c for c, text in (*line.items(), *lower.items()) if c < leftmost and is_key_heading(text)]
    start = max(stub, default=-1)
    own = {c: text for c, text in lower.items() if c > start and not is_key_heading(text) and text != "x"}
    if not own:
        return None
    first, last = min(own), max(own)
    labels = [column for column, text in line.items() if first <= column <= last and not is_key_heading(text)]
    at_totals = [column for column, text in own.items() if column == first or is_total(text)]
    at_repeats = [column for column, text in own.items() if text == own[first]]
    is_centred = any(abs(2 * c - first - last) <= 1 and measure_or_none(line[c]) for c in labels)
    is_labels = all(year_or_none(text) or age_or_none(text) or is_total(text) for text in own.values())
    is_one_set = (is_centred and is_labels) or all(map(sex_or_none, own.values()))
    for starts in (at_repeats, at_totals):
        is_one_each = [bisect(starts, column) for column in labels] == list(range(1, len(starts) + 1))
        sets = [[own[c] for c in own if bisect(starts, c) == i + 1] for i in range(len(starts))]
        is_distinct = starts is at_repeats or all(len(set(texts)) == len(texts) for texts in sets)
        if is_one_each and is_distinct and (len(starts) > 1 or is_one_set):
            if starts is at_repeats and set(labels) <= set(at_totals):
                return line
            moved = dict(zip(labels, starts, strict=True))
            return {moved.get(column, column): text for column, text in line.items()}
    return None


def captions(grid: Grid, header: Sequence[int], choices: ColumnOptions) -> dict[int, Captioned]:
    """e-Stat says what runs across in a cell such as `/配偶者の年齢`, just before the labels."""
    found: dict[int, dict[str, tuple[str, str]]] = {}
    lines = _lines(grid, header)
    stub = {key_or_none(text) for line in lines for text in line.values() if not text.startswith("/")}
    for line in lines:
        at = next((column for column, text in line.items() if text.startswith("/")), None)
        if at is None:
            continue
        labels = {column: text for column, text in line.items() if column > at}
        key = _captioned_key(line[at][1:], list(labels.values()), has_ages="age" in stub)
        is_wanted = key not in _ONLY_BY_CAPTION and choices.mentions(*labels.values())
        for column, text in labels.items():
            said = found.setdefault(column, {})
            if key and not is_wanted:
                said[text] = key, "total" if is_total(text) else UNKNOWN if is_unknown(text) else text
    return dict(found)


def _captioned_key(caption: str, labels: list[str], has_ages: bool) -> str | None:
    """None where the labels speak for themselves, as sexes and measures do."""
    key = key_or_none(caption)
    each = [facets_of(label, Context(ages_down=has_ages)) for label in labels]
    if key == "duration" and not any(map(duration_or_none, labels)) and re.search("解消", caption):
        key = None
    if key in _ONLY_BY_CAPTION:
        return key
    if any(facets.measures for facets in each) or not any(facets.unread for facets in each):
        return None
    if key is None or (key == "age" and has_ages):
        return tidy_name(caption)
    return key if key == "status" else None
