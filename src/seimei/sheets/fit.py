"""Column widths, row heights and page breaks, so that nothing is clipped and a table fits A4."""

from __future__ import annotations

import functools
import math
from collections import defaultdict
from collections.abc import Mapping
from itertools import accumulate, pairwise
from typing import NamedTuple

from seimei.sheets.grid import Area, Place, Sheet, Value
from seimei.sheets.looks import BODY_SIZE, LINE_HEIGHT, ROW
from seimei.sheets.number_formats import number_text
from seimei.sheets.styles import KINDS
from seimei.sheets.text_size import lines_needed, text_width

# Widths are in digits of the body font, and heights in points.
PORTRAIT, LANDSCAPE = 92, 137
SMALLEST_SCALE = 80
"""In per cent. It keeps a table's figures, headings and notes at 8 points or more."""
MOST_GROWN = 1.45
# The widest tables that fit a page at that scale, even where a wider font stands in for Yu Gothic.
WIDEST_PORTRAIT, WIDEST_LANDSCAPE = 101, 149
TALL_ROW, HIGHEST_ROW = 18.0, 409.0
LONGEST_WORD = 15
PAGE_HEIGHT = {False: 760, True: 510}
"""By whether the page is in landscape."""
_NARROWEST, _EMPTY_NUMBER, _WIDEST_WORDS, _WIDEST_HEAD = 7, 11, 42, 10
_ADDRESS = 16
# A remainder's sign, which can differ between processors, must not decide a width.
AS_GOOD_AS_ZERO = 1e-9
# A title is given room for captions that are typed in later.
_LATER_CAPTIONS = " " + "x" * 20


class Fit(NamedTuple):
    widths: list[float]
    heights: dict[int, float]
    merges: list[Area]
    breaks: list[int]
    landscape: bool
    one_page_wide: bool
    pages_tall: int
    """So many pages is the sheet shrunk to. With 0 it takes as many as it needs."""
    column_breaks: list[int]
    """The last column of each page across, but for the last page."""
    page_height: float
    """How much of the rows' height a page holds, unless it is shrunk to `pages_tall`."""
    repeated_rows: int = 0
    """So many of the first rows are printed on every page."""


def fit(sheet: Sheet, values: Mapping[Place, Value]) -> Fit:
    widths = list(sheet.widths) or _widths(sheet, values)
    if sum(widths) < PORTRAIT:
        # A narrow table grows a little; an empty column beside it gives titles and charts the page's width.
        widths = [width * min(PORTRAIT / sum(widths), MOST_GROWN) for width in widths]
        if PORTRAIT - sum(widths) > 1:
            widths.append(PORTRAIT - sum(widths))
    one_page = sum(widths) <= WIDEST_LANDSCAPE
    column_breaks = [] if one_page else _column_breaks(sheet, widths)
    stub = sheet.headings[-1].right if column_breaks else 0
    parts = pairwise([stub, *column_breaks, len(widths)])
    landscape = sum(widths[:stub]) + max(sum(widths[left:right]) for left, right in parts) > WIDEST_PORTRAIT
    across = len(widths) if one_page else max(1, sum(end <= LANDSCAPE for end in accumulate(widths)))
    across = min([across, *column_breaks])
    merges = sheet.merges + [Area(sheet.name, row, 1, row, across) for row in sheet.paragraphs if across > 1]
    heights = _heights(sheet, widths, merges)
    shrink = (
        max(1, sum(widths) / (LANDSCAPE if landscape else PORTRAIT)) if one_page else 100 / SMALLEST_SCALE
    )
    # A sheet that is only a little too long is shrunk, so that no note is left alone on a page.
    height = sum(heights[row] for row in range(1, (sheet.last_printed_row or sheet.last_row) + 1))
    is_short = one_page and height <= PAGE_HEIGHT[landscape] * 100 / SMALLEST_SCALE
    page = PAGE_HEIGHT[landscape] * shrink
    breaks = [] if is_short else block_breaks(sheet, heights, page)
    widths = [round(width, 2) for width in widths]
    return Fit(
        widths, heights, merges, breaks, landscape, one_page, 1 if is_short else 0, column_breaks, page
    )


def _column_breaks(sheet: Sheet, widths: list[float]) -> list[int]:
    """Share a wide table evenly among its pages, between groups of columns where that can be done."""
    if not sheet.headings:
        return []
    heading, ends = sheet.headings[-1], [0, *accumulate(widths)]
    spanning = (area for area in sheet.merges if heading.top <= area.top <= heading.bottom)
    inside = {column for area in spanning for column in range(area.left, area.right)}
    room, start, breaks = WIDEST_LANDSCAPE - ends[heading.right], heading.right, []
    while start < len(widths) - 1 and (rest := ends[-1] - ends[start]) > room:
        even = ends[start] + rest / math.ceil(rest / room)
        fitting = [end for end in range(start + 1, len(widths)) if ends[end] - ends[start] <= room]
        start = min((end in inside, abs(ends[end] - even), end) for end in fitting or [start + 1])[2]
        breaks.append(start)
    return breaks


def _widths(sheet: Sheet, values: Mapping[Place, Value]) -> list[float]:
    # What is there only for seimei to read gets no room of its own.
    readable = {place: cell for place, cell in sheet.cells.items() if cell.style.kind != "data"}
    widths = [float(_NARROWEST)] * max(column for _, column in readable)
    spanning = {(area.top, area.left) for area in sheet.merges if area.left < area.right}
    spanning |= {(row, 1) for row in sheet.paragraphs}
    shown: dict[tuple[int, str], list[Value | None]] = defaultdict(list)
    labels = set()
    for place, cell in readable.items():
        if place in spanning:
            continue
        if cell.role == "label":
            labels.add((place[1], cell.style.kind, cell.content))
        else:
            shown[place[1], cell.style.number_format].append(values.get(place))
    needs = [(column, _label_width(kind, content)) for column, kind, content in labels]
    for (column, pattern), cells in shown.items():
        numbers = [value for value in cells if isinstance(value, float)]
        extremes: list[float | None] = [min(numbers), max(numbers)] if numbers else []
        if len(numbers) < len(cells):
            extremes.append(None)
        needs += [(column, _number_width(pattern, value)) for value in extremes]
    for column, needed in needs:
        widths[column - 1] = max(widths[column - 1], needed)
    return widths


def _number_width(pattern: str, value: float | None) -> float:
    if value is None or pattern == "General":
        return max(_EMPTY_NUMBER, len(pattern))
    if not (pattern.startswith("#,##0") and pattern.endswith("0_ ")):
        # An office's own format.
        return text_width(number_text(value, pattern)) * 1.08 + 3
    whole = len(f"{value:,.0f}") if not -9 < value < 9 else 1 + (value < -AS_GOOD_AS_ZERO)
    # Room for next year's figure to be a digit longer, and for bold totals.
    return (whole + len(pattern) - len("#,##0_ ")) * 1.05 + 1.5


@functools.lru_cache(maxsize=4096)
def _label_width(name: str, content: Value | None) -> float:
    if name == "address":
        return _ADDRESS
    if content is None:
        return 0
    kind = KINDS[name]
    lines = str(content).split("\n")
    longest = max(map(text_width, lines))
    if kind.wraps:
        word = max((len(word) for line in lines for word in line.split() if word.isascii()), default=0)
        most = _WIDEST_WORDS if name == "words" else _WIDEST_HEAD
        word = word if name == "words" else min(word, LONGEST_WORD)
        longest = max(min(longest, most), min(word, _WIDEST_WORDS))
    return longest * kind.size / BODY_SIZE + 1.5 + kind.indent


def _heights(sheet: Sheet, widths: list[float], merges: list[Area]) -> dict[int, float]:
    heights = {row: TALL_ROW if row in sheet.tall else ROW for row in range(1, sheet.last_row + 1)}
    merged = {(area.top, area.left): area for area in merges}
    for (row, column), cell in sheet.cells.items():
        if cell.role != "label" or not isinstance(cell.content, str) or cell.style.kind == "data":
            continue
        if area := merged.get((row, column)):
            bottom, width = area.bottom, sum(widths[column - 1 : area.right])
            height = sum(heights[r] for r in range(row, bottom + 1))
        else:
            bottom, width, height = row, widths[column - 1], heights[row]
        text = cell.content
        if (row, column) in sheet.titles:
            text = text.replace("\n", _LATER_CAPTIONS + "\n") + _LATER_CAPTIONS
        short = _height_needed(text, cell.style.kind, width) - height
        if short > 0:
            heights[bottom] = min(round(heights[bottom] + short, 1), HIGHEST_ROW)
    return heights


@functools.lru_cache(maxsize=4096)
def _height_needed(text: str, kind_name: str, width: float) -> float:
    kind = KINDS[kind_name]
    if not kind.wraps:
        # One line alone needs no room for the space between lines.
        return (text.count("\n") + 1) * kind.size * LINE_HEIGHT if "\n" in text else kind.size * 1.3
    room = (width - 1.5 - kind.indent) * BODY_SIZE / kind.size / (1.08 if kind.bold else 1)
    return sum(lines_needed(line, max(room, 1)) for line in text.split("\n")) * kind.size * LINE_HEIGHT


def block_breaks(sheet: Sheet, heights: dict[int, float], page: float) -> list[int]:
    """Start a page before a block that would fit on one but not on what is left of this one."""
    breaks, used = [], 0.0
    for start, stop in pairwise([*sheet.block_rows, (sheet.last_printed_row or sheet.last_row) + 1]):
        height = sum(heights[row] for row in range(start, stop))
        if used > page * 0.15 and used + height > page and (height <= page or used > page * 0.7):
            breaks.append(start - 1)
            used = 0
        used = (used + height) % page
    return breaks
