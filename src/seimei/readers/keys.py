"""Key columns: which columns of a block label its rows, and what each label means."""

from __future__ import annotations

import re
from collections.abc import Callable

import numpy as np
import pandas as pd

from seimei.labels.ages import age_or_none, date_readings
from seimei.labels.headings import key_or_none, measure_or_none, tidy_name
from seimei.labels.marks import CODED, is_repeat, is_under_a_year, is_unknown
from seimei.labels.sexes import is_total, sex_or_none
from seimei.labels.spelling import squeezed
from seimei.labels.statuses import status_or_none
from seimei.labels.years import year_or_none
from seimei.readers.coded_labels import Labels
from seimei.readers.grid import BLANK, MARK, NUMBER, WORDS, Flags, Grid, Ints
from seimei.readers.table import UNKNOWN

KEY_ORDER = ("year", "area", "area_code", "sex", "status", "order", "cause", "cohort", "age", "duration")
AXES = ("age", "duration")
ASIDE = "aside"
_AGE_UNITS = re.compile("[日週月年歳]|[かヶ]月|days?|weeks?|months?|years?|歳以上|[~+]")
_SAMPLE = 2_000


def constant(label: int | str, count: int) -> Labels:
    return Labels(np.zeros(count, dtype=np.intp), [label])


def column_labels(grid: Grid, rows: Ints, column: int) -> Labels:
    codes, distinct = pd.factorize(grid.codes[rows, column])
    return Labels(codes, [grid.spelled(code) for code in distinct])


def side_by_side(left: Labels, right: Labels) -> Labels:
    """Two columns read as one, as with 令和 and 2."""
    count = len(right.names)
    codes, pairs = pd.factorize(left.codes * count + right.codes)
    return Labels(codes, [f"{left.names[pair // count]}{right.names[pair % count]}" for pair in pairs])


def understood(key: str, text: str) -> int | str | None:
    """The standard label, or None for a year or a sex that cannot be read. Ages are left as they are."""
    if key == "year":
        # The Human Mortality Database gives a year twice, as 1959- and 1959+, where the territory changed.
        if re.fullmatch(r"\d{4}[-+]", text):
            return text
        return year_or_none(text) or year_or_none(text.partition("_")[0])
    if key == "sex":
        return UNKNOWN if is_unknown(text) else sex_or_none(text)
    if key == "status":
        return status_or_none(text) or text
    if key in ("order", "cause") and is_total(text):
        return "total"
    if key == "cause" and squeezed(text) in ("allcauses", "allcause", "all-cause", "全死因"):
        return "total"
    if key == "order" and (found := re.fullmatch(r"第?(\d+)子?(以上|\+|p|~)?", squeezed(text))):
        return found[1] + "+" * bool(found[2])
    return text


def role(grid: Grid, rows: Ints, column: int, parts: list[str], is_first: bool) -> str | None:
    """The key that a column holds, by its heading or else by its cells. None for a column of values."""
    codes = grid.codes[rows[:: 1 + len(rows) // _SAMPLE], column]
    counts = np.bincount(grid.kinds[codes], minlength=4)
    is_text = counts[WORDS] > counts[NUMBER] + counts[MARK]
    named = next(filter(None, map(key_or_none, reversed(parts))), None)
    if len(parts) > 1 and measure_or_none(parts[-1]) and not is_text:
        named = None
    if not (named or is_text or is_first):
        return None
    labels = [
        CODED.sub("", grid.spelled(code)) for code in pd.unique(codes)[:200] if grid.kinds[code] != BLANK
    ]

    def mostly(test: Callable[[str], object]) -> bool:
        telling = [
            label for label in labels if not (is_total(label) or is_unknown(label) or is_repeat(label))
        ]
        return 2 * sum(bool(test(label)) for label in telling) > len(telling)

    if named in (None, "age", "year") and is_text and mostly(measure_or_none):
        return "measure"
    if named:
        return named
    if any(measure_or_none(part) for part in parts[-1:]):
        return None
    if not parts and all(_AGE_UNITS.fullmatch(squeezed(label)) for label in labels):
        return "age_unit"
    if not is_text:
        return _numbered_role(labels, parts)
    if mostly(year_or_none) and not mostly(date_readings):
        return "year"
    if mostly(lambda label: age_or_none(label) or is_under_a_year(label) or date_readings(label)):
        return (
            "age" if is_first or not parts or "age" in "".join(parts).lower() else tidy_name(" ".join(parts))
        )
    for key, test in (("sex", sex_or_none), ("status", status_or_none)):
        if mostly(test):
            return key
    if (
        parts
        and (sex_or_none(parts[-1]) or year_or_none(parts[-1]) or age_or_none(parts[-1]))
        and not is_first
    ):
        return None
    return tidy_name(" ".join(parts)) or "label"


def _numbered_role(labels: list[str], parts: list[str]) -> str | None:
    """A first column of numbers with no heading of its own is years or ages if it runs like them."""
    if parts[-1:] == ["t"] and labels[:2] in (["0", "1"], ["0", "5"]):
        return "duration"
    if parts and not sex_or_none(parts[-1]):
        return None
    numbers = [label for label in labels if label.isdecimal()]
    if len(numbers) > 1 and all(map(year_or_none, numbers)) and not parts:
        return "year"
    if len(numbers) < len(labels) and all(age_or_none(label) or is_total(label) for label in labels):
        return "age" if any(re.search(r"[^\d.]", label) for label in labels) else None
    steps = np.diff([int(number) for number in numbers if len(number) < 4])
    return "age" if len(steps) == len(numbers) - 1 > 1 and np.isin(steps, (1, 4, 5, 10)).all() else None


def infant_rows(ages: Labels) -> Flags:
    """Rows for days, weeks and months. The ministry prints the unit once: 0週, 1, 2, 3, 4, 2月, 3, 6, 0年."""
    marked = ages.where(is_under_a_year)
    if not marked.any():
        return marked
    is_bare = ages.where(lambda text: squeezed(text).isdecimal() and squeezed(text) != "0")
    is_zero = ages.where(lambda text: (age := age_or_none(text)) and age.lower == 0)
    infant = marked.copy()
    for start in np.flatnonzero(marked).tolist():
        end = start + 1
        while end < len(marked) and is_bare[end]:
            end += 1
        if end < len(marked) and end - start <= 12 and (marked[end] or is_zero[end]):
            infant[start:end] = True
    return infant
