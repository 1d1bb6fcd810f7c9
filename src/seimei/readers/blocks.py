"""Where the tables of a grid are: titles, header rows, labels of sections, and rows of numbers."""

from __future__ import annotations

import re
from bisect import bisect, insort
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import groupby, pairwise

import numpy as np

from seimei.errors import InputError
from seimei.labels.ages import age_or_none, date_readings
from seimei.labels.headings import key_or_none, measure_or_none
from seimei.labels.marks import is_missing, is_note_number, is_unknown
from seimei.labels.sexes import is_total, sex_or_none
from seimei.labels.statuses import status_or_none
from seimei.labels.units import states_unit
from seimei.labels.years import year_or_none
from seimei.readers.facets import age_among_words
from seimei.readers.grid import BLANK, MARK, NUMBER, WORDS, Flags, Grid, Ints
from seimei.text import tr

_MOST_HEADER_ROWS = 12
_CODE = re.compile(r"[A-Za-z]\w*\.\d{4,}|[A-Z]\d{5,}(?:_\d+[A-Z]*)?")
_UNIT_NOTE = re.compile(r"[(（\[]?\s*(?:単位|units?\b).*", re.I)


@dataclass
class Section:
    """Rows of numbers, and the lines of words that stand just above them."""

    labels: list[int]
    rows: Ints


@dataclass
class Block:
    """One header, and everything under it as far as the next."""

    grid: Grid
    titles: list[int]
    header: list[int]
    sections: list[Section] = field(default_factory=list)

    @property
    def rows(self) -> Ints:
        runs = [section.rows for section in self.sections]
        return runs[0] if len(runs) == 1 else np.concatenate(runs)


def find_blocks(grid: Grid, named: frozenset[str]) -> tuple[list[Block], list[int]]:
    """The blocks of a grid, and the lines beneath the last. `named` holds the user's key headings."""
    filled = np.flatnonzero(grid.kind_at.any(axis=1))
    if not len(filled):
        return [], []
    is_data = data_rows(grid, filled)
    _unmark_axes(grid, filled, is_data)
    blocks: list[Block] = []
    waiting: list[int] = []
    above: list[int] = []
    for rows, are_data in _runs(filled, is_data):
        if not are_data:
            above = rows.tolist()
            waiting += above
            continue
        header = _header(grid, above, rows, named, is_first=not blocks)
        if header:
            blocks.append(Block(grid, [row for row in waiting if row < header[0]], header))
            waiting = [row for row in waiting if row > header[-1]]
        elif not blocks:
            # A title block may hold numbers too, as in `表番号：, 4`.
            waiting += rows[:50].tolist()
            continue
        blocks[-1].sections.append(Section(waiting, rows))
        waiting = []
    return blocks, waiting


def _runs(rows: Ints, is_data: Flags) -> Iterator[tuple[Ints, bool]]:
    edges = [0, *(np.flatnonzero(np.diff(is_data)) + 1).tolist(), len(rows)] if len(rows) else []
    return ((rows[start:end], bool(is_data[start])) for start, end in pairwise(edges))


def is_code(text: str) -> bool:
    """Whether a heading is a publisher's code, such as `sx.0001` or `T001082001`."""
    return bool(_CODE.fullmatch(text))


def is_line_of_codes(grid: Grid, row: int) -> bool:
    """Whether a line of a header holds codes, or the levels that the census puts just under them."""
    texts = grid.texts(row)
    if any(map(_heads_codes, texts.values())) or (
        len(texts) > 1 and all("." in t and is_code(t) for t in texts.values())
    ):
        return True
    is_levels = row > 0 and all(text.isdecimal() and len(text) == 1 for text in texts.values())
    above = grid.texts(row - 1) if is_levels else {}
    return is_levels and above.keys() == texts.keys() and all(map(is_code, above.values()))


@lru_cache(maxsize=4096)
def is_key_heading(text: str) -> bool:
    return not is_missing(text) and key_or_none(text) is not None


@lru_cache(maxsize=4096)
def _is_age(text: str) -> bool:
    return not is_note_number(text) and bool(age_or_none(text) or date_readings(text))


def data_rows(grid: Grid, filled: Ints) -> Flags:
    """Most rows with a number are data. Only those that might not be are looked at one by one."""
    is_data: Flags = np.asarray((grid.kind_at == NUMBER).any(axis=1))[filled]
    for i in np.flatnonzero(~is_data).tolist():
        is_data[i] = _is_empty_data(grid, filled[i], filled[i - 1] if i and is_data[i - 1] else None)
    for i in np.flatnonzero(is_data & (grid.filled_in_row[filled] == 1)).tolist():
        # A year alone on its line heads a section, unless it stands in a column of years.
        [(column, text)] = grid.texts(filled[i]).items()
        near = [grid.text(row, column) for row in filled[max(i - 1, 0) : i + 2] if row != filled[i]]
        is_data[i] = not year_or_none(text) or all(
            year_or_none(cell) or is_key_heading(cell) for cell in near
        )
    heads_codes = [code for code in np.flatnonzero(grid.kinds == WORDS) if _heads_codes(grid.cells[code])]
    if heads_codes:
        is_data &= ~np.isin(grid.codes[filled], heads_codes).any(axis=1)
    for i in np.flatnonzero(is_data[1:] & ~is_data[:-1]).tolist():
        is_data[i + 1] = not is_line_of_codes(grid, filled[i + 1])
    return is_data


def _unmark_axes(grid: Grid, filled: Ints, is_data: Flags) -> None:
    """Years or ages that run across are numbers, but belong to the header."""
    is_wide = grid.filled_in_row[filled] > 1
    headers = np.flatnonzero(~is_data & is_wide).tolist()
    axes: dict[tuple[str, ...], Ints] = {}
    for i in np.flatnonzero(is_data & np.r_[True, ~is_data[:-1] | (np.diff(filled) > 1)]).tolist():
        while i < len(filled) and is_data[i]:
            texts = grid.texts(filled[i])
            run = tuple(text for column, text in texts.items() if grid.kind_at[filled[i], column] == NUMBER)
            before = bisect(headers, i)
            over = _lowest_headings(grid, filled, headers[max(before - _MOST_HEADER_ROWS, 0) : before])
            is_again = len(run) > 1 and run in axes and all(map(year_or_none, run))
            if not (is_again or _is_axis(grid, filled[i], over, follows_data=i > 0 and is_data[i - 1])):
                break
            is_data[i] = False
            axes[run] = grid.codes[filled[i]]
            insort(headers, i)
            i += 1
    for codes in axes.values():
        is_data &= ~(grid.codes[filled] == codes).all(axis=1)


def _lowest_headings(grid: Grid, filled: Ints, headers: list[int]) -> dict[int, str]:
    """The last line of a header, with the headings of any keys that stand higher up, to its left."""
    over = grid.texts(filled[headers[-1]]) if headers else {}
    for upper, lower in reversed(list(pairwise(headers))):
        if lower - upper > 1:
            break
        texts = grid.texts(filled[upper])
        over = {c: text for c, text in texts.items() if c < min(over) and is_key_heading(text)} | over
    return over


def _heads_codes(text: str) -> bool:
    """e-Stat heads each row of codes with `/表章項目 コード`."""
    return text.startswith("/") and text.endswith("コード")


def _is_empty_data(grid: Grid, row: int, data_above: int | None) -> bool:
    """Whether a row with no number is a row of the table all the same, with its values missing."""
    texts = grid.texts(row)
    if any(is_key_heading(text) or text.startswith("/") for text in texts.values()):
        return False
    if len(texts) > 1 and grid.kinds[grid.codes[row, max(texts)]] == MARK:
        return texts[max(texts)] != "x" or data_above is not None
    if sum(bool(age_or_none(text)) and _is_age(text) for text in texts.values()) == 1:
        return True
    column, text = next(iter(texts.items()))
    if data_above is None or len(texts) == 1:
        return False
    pair = text, grid.text(data_above, column)
    return is_unknown(text) or all(map(year_or_none, pair)) or all(map(_is_age, pair))


def _is_axis(grid: Grid, row: int, over: dict[int, str], follows_data: bool) -> bool:
    """Whether the numbers of a row are years or ages that head columns. `over` is the last header row."""
    texts = grid.texts(row)
    numbered = [column for column, text in texts.items() if grid.kinds[grid.codes[row, column]] == NUMBER]
    if not numbered:
        return False
    stub = [text for column, text in texts.items() if column < numbered[0]]
    run = [
        text
        for column, text in texts.items()
        if column >= numbered[0] and not (is_total(text) or is_unknown(text) or is_key_heading(text))
    ]
    years = [year_or_none(text) for text in run]
    if len(over) > 1 and is_key_heading(over.get(numbered[0], "")) and numbered[0] > min(texts):
        return False
    if any(map(is_key_heading, stub)):
        return all(years) or (len(run) > 1 and all(map(_is_age, run)))
    if any(age_or_none(text) or year_or_none(text) or is_total(text) for text in stub):
        return False
    has_corner = not stub and min(texts) > 0
    # Under a heading for each of its cells, a row is data however much it looks like years.
    is_headed = len(over) > 1 and is_key_heading(over.get(numbered[0], ""))
    if is_headed or (not has_corner and all(column in over for column in numbered)):
        return False
    # Below an empty row inside a table, a short row of small counts may run like ages by chance.
    least = 5 if follows_data else 1 if has_corner else 2
    if all(years):
        return len(run) >= least
    lower = [age.lower for text in run if (age := age_or_none(text))]
    if has_corner:
        lower = [age for age, _ in groupby(lower)]
    regular = sum(after - before in (1, 4, 5, 10) for before, after in pairwise(lower))
    is_regular = regular >= max(2, least - 1, 0.7 * (len(lower) - 1))
    return is_regular and all(map(_is_age, run)) and (bool(stub) or has_corner)


def _header(grid: Grid, above: list[int], rows: Ints, named: frozenset[str], is_first: bool) -> list[int]:
    """The header rows among the lines above some numbers. Empty if those lines head nothing."""
    used = np.flatnonzero(grid.kinds[grid.codes[rows[:200]]].any(axis=0))
    lines = {row: grid.texts(row) for row in above[-3 * _MOST_HEADER_ROWS :]}

    def names_key(row: int) -> bool:
        return any(
            text.casefold() in named or key_or_none(text) not in (None, "aside", "unit")
            for text in lines[row].values()
            if len(lines[row]) > 1 or len(text) < 12
        )

    def is_label(text: str) -> bool:
        is_age = age_or_none(text) and not is_note_number(text)
        return bool(sex_or_none(text) or status_or_none(text) or year_or_none(text) or is_age)

    def heads_columns(row: int) -> bool:
        texts = [text for column, text in lines[row].items() if column > used[0]]
        is_aged = sum(age_among_words(text) is not None for text in texts) > 2
        return (is_aged or any(is_label(text) or measure_or_none(text) for text in texts)) and len(
            lines[row]
        ) > 1

    wide = [row for row in lines if len(lines[row]) > 1]
    anchors = [row for row in wide if names_key(row) or heads_columns(row)]
    if not anchors:
        # One value column under a blank corner, or headings that are all the user's own.
        # A column of flags beside the numbers needs no heading.
        to_head = {c for c in used[1:].tolist() if (grid.kind_at[rows[:200], c] == NUMBER).any()}
        anchors = [row for row in lines if to_head and to_head <= set(lines[row])]
        has_labels = any(map(is_label, grid.texts(rows[0]).values()))
        if not (anchors and is_first and has_labels) or len(rows) < 2:
            return []
    header = [anchors[-1]]
    for row in [row for row in lines if row > anchors[-1]]:
        column, text = next(iter(lines[row].items()))
        is_own_unit = column > used[0] and states_unit(text) and not _UNIT_NOTE.fullmatch(text)
        if row in wide or (is_own_unit and not measure_or_none(text)):
            header.append(row)
    for row in reversed([row for row in lines if row < anchors[-1]]):
        first, text = next(iter(lines[row].items()))
        has_key = any(map(names_key, header))
        if has_key and header[0] - row > 1 and len(lines[row]) == 1:
            break
        is_over_panels = len(lines[row]) > 1 and all(map(is_label, lines[row].values()))
        # Whatever its language, a line is part of the header if it holds codes, has the same stub again,
        # heads a stub that the line below leaves blank, or has a cell over each of several like sets.
        is_twin = len(lines[row]) > 1 and (
            any(map(is_code, lines[row].values()))
            or lines[header[0]].get(first) == text
            or (header[0] - row == 1 and first not in lines[header[0]] and names_key(row))
            or _heads_sets(lines[row], lines[header[0]])
        )
        if first <= used[0] and not (is_over_panels or is_twin or (is_key_heading(text) and names_key(row))):
            break
        if len(lines[row]) == 1 and _UNIT_NOTE.fullmatch(text):
            break
        header.insert(0, row)
    if len(header) > _MOST_HEADER_ROWS:
        raise InputError(
            tr(
                "the header at {place} has more than {most} rows.",
                place=grid.place(header[0]),
                most=_MOST_HEADER_ROWS,
            )
        )
    return header


def _heads_sets(line: dict[int, str], lower: dict[int, str]) -> bool:
    starts = list(line)[1:]
    first = lower.get(starts[0])
    return len(starts) > 1 and starts == [column for column, text in lower.items() if text == first]


def block_at(
    grid: Grid, titles: Sequence[int], header: Sequence[int], span: range, labels: Sequence[int]
) -> Block:
    """The block that a layout describes. The rows in `labels` are lines of words, whatever they hold."""
    filled = np.flatnonzero(grid.kind_at.any(axis=1))
    is_inside = (filled >= span.start) & (filled < span.stop) & ~np.isin(filled, header)
    is_data = (data_rows(grid, filled) & ~np.isin(filled, labels))[is_inside]
    block = Block(grid, list(titles), list(header))
    waiting: list[int] = []
    for rows, are_data in _runs(filled[is_inside], is_data):
        if are_data:
            block.sections.append(Section(waiting, rows))
        waiting = [] if are_data else rows.tolist()
    return block


def likeliest_block(grid: Grid) -> Block | None:
    """The longest run of numbers, under the lines just above it that have several cells."""
    filled = np.flatnonzero(grid.kind_at.any(axis=1))
    runs = [rows for rows, are_data in _runs(filled, data_rows(grid, filled)) if are_data]
    if not runs:
        return None
    rows = max(runs, key=len)
    titles: list[int] = filled[filled < rows[0]].tolist()
    header: list[int] = []
    while titles and len(grid.texts(titles[-1])) > 1 and len(header) < _MOST_HEADER_ROWS:
        header.insert(0, titles.pop())
    return Block(grid, titles[-_MOST_HEADER_ROWS:], header, [Section([], rows)])


def without_line_numbers(grid: Grid) -> Grid:
    """The census's text files number every line, titles and headings too, in a first column."""
    if grid.codes.shape[0] < 3 or grid.codes.shape[1] < 3 or grid.numbers[grid.codes[0, 0]] != 1:
        return grid
    numbers = grid.numbers[grid.codes[grid.kind_at.any(axis=1), 0]]
    if (
        not np.array_equal(numbers, np.arange(1, len(numbers) + 1))
        or WORDS not in grid.kind_at[:_MOST_HEADER_ROWS]
    ):
        return grid
    codes = grid.codes.copy(order="F")
    codes[:, 0] = len(grid.cells)
    kinds = np.append(grid.kinds, np.int8(BLANK))
    return replace(
        grid, codes=codes, cells=[*grid.cells, ""], numbers=np.r_[grid.numbers, np.nan], kinds=kinds
    )
