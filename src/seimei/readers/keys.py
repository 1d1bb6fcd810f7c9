"""The keys of a tidy table, and what the labels of each mean."""

from __future__ import annotations

import re
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd

from seimei.labels.ages import age_or_none
from seimei.labels.headings import measure_or_none
from seimei.labels.marks import CODED, is_under_a_year, is_unknown
from seimei.labels.sexes import is_total, sex_or_none
from seimei.labels.spelling import normal, squeezed
from seimei.labels.statuses import status_or_none
from seimei.labels.years import year_or_none
from seimei.readers.coded_labels import Labels
from seimei.readers.grid import CODE, Flags, Grid, Ints, factorised
from seimei.readers.table import UNKNOWN

KEY_ORDER = ("year", "area", "area_code", "sex", "status", "order", "cause", "cohort", "age", "duration")
AXES = ("age", "duration")
ASIDE = "aside"
SUMMARY = re.compile(r"(?i)平均年齢|中位数|割合|指数|(?:mean|median|average) age")
_BRACKETED_END = re.compile(
    r"^(総\s*数)\s*[(（][^)）]*[)）]$|^(\d+)\s*[(（\[]([日週月年]|days?|weeks?|months?|years?)[)）\]]$"
)
_KEPT_LABELS: WeakKeyDictionary[Grid, dict[tuple[int, int, int], Labels]] = WeakKeyDictionary()
_SPOUSES = {"夫": "male", "妻": "female"}


def constant(label: int | str, count: int) -> Labels:
    return Labels(np.zeros(count, dtype=np.intp), [label])


def column_labels(grid: Grid, rows: Ints, column: int) -> Labels:
    """`rows` ascend. The labels of an unbroken run are kept, as detection and reading both ask for them."""
    span = int(rows[0]), int(rows[-1]) + 1
    is_unbroken = span[1] - span[0] == len(rows)
    kept = _KEPT_LABELS.setdefault(grid, {}) if is_unbroken else {}
    if (column, *span) not in kept:
        codes, distinct = factorised(grid.codes[slice(*span) if is_unbroken else rows, column], CODE)
        kept[column, *span] = Labels(codes, [grid.spelled(code) for code in distinct.tolist()])
    return kept[column, *span]


def side_by_side(left: Labels, right: Labels) -> Labels:
    """Two columns read as one, as with 令和 and 2."""
    count = len(right.names)
    codes, pairs = pd.factorize(left.codes.astype(np.intp) * count + right.codes)
    return Labels(codes, [f"{left.names[pair // count]}{right.names[pair % count]}" for pair in pairs])


def in_one_spelling(labels: Labels) -> Labels:
    """Labels that differ only in case or width, such as BELGIUM and Belgium, become the commoner one."""
    codes, spellings = pd.factorize(np.array([normal(str(name)) for name in labels.names], dtype=object))
    if len(spellings) == len(labels.names):
        return labels
    rarest_first = np.argsort(np.bincount(labels.codes, minlength=len(codes)), kind="stable")
    names = {codes[old]: labels.names[old] for old in rarest_first.tolist()}
    return Labels(codes[labels.codes], [names[code] for code in range(len(spellings))])


def understood(key: str, text: str) -> int | str | None:
    """The standard label, or None for a year or a sex that cannot be read. Ages are left as they are."""
    if key == "year":
        # The Human Mortality Database gives a year twice, as 1959- and 1959+, where the territory changed.
        if re.fullmatch(r"\d{4}[-+]", text):
            return text
        return year_or_none(text) or year_or_none(text.partition("_")[0])
    if key == "sex":
        return UNKNOWN if is_unknown(text) else sex_or_none(text) or _SPOUSES.get(text)
    if key == "status":
        return status_or_none(text) or text
    if key == "duration":
        return duration_or_none(text) or text
    if key in ("order", "cause") and is_total(text):
        return "total"
    if key == "cause" and squeezed(text) in ("allcauses", "allcause", "all-cause", "全死因"):
        return "total"
    if key == "order" and (found := re.fullmatch(r"第?(\d+)子?(以上|\+|p|~)?", squeezed(text))):
        return found[1] + "+" * bool(found[2])
    return text


def plain_labels(labels: list[str]) -> list[str]:
    """Labels without what publishers add: `1_男`, `死亡者_15～19歳`, `総数（年齢）`, `0（週）`."""
    labels = [CODED.sub("", label) for label in labels]
    prefixes = {label.rpartition("_")[0] for label in labels if label}
    if len(prefixes) == 1 and not (prefix := prefixes.pop()).isascii() and not year_or_none(prefix):
        labels = labels if measure_or_none(prefix) else [label.rpartition("_")[2] for label in labels]
    return [_BRACKETED_END.sub(lambda found: found[1] or found[2] + found[3], label) for label in labels]


def duration_or_none(text: str) -> str | None:
    """The years that have passed, from `調査年` or `調査年の2年前`."""
    found = re.fullmatch(r"(?:調査年|当年|本年)(?:の(\d+)年(以)?前)?", squeezed(text))
    return found and (f"{found[1]}+" if found[2] else found[1] or "0")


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
