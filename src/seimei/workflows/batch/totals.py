"""The areas' counts, added up and set against their total."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from seimei.column_names import column_word, key_word
from seimei.labels.areas import AREA_KEYS, is_outside_any_prefecture, is_prefecture, parents_of
from seimei.labels.headings import COUNTS
from seimei.labels.names import label_word
from seimei.model.axes import Key
from seimei.readers.grid import Ints
from seimei.readers.keys import AXES
from seimei.readers.table import Table
from seimei.text import SENTENCE_GAP, Text, joined, tr
from seimei.workflows.batch.cuts import numbered, numbered_by_value
from seimei.workflows.batch.groups import Grouping

_NO_AREAS = ("year", "sex", "status", "order", "cause", *AXES)
PREFECTURES = 47
# The smallest prefecture has 0.4% of the nation. A far smaller shortfall is no absent prefecture.
_LEAST_ABSENT_SHARE = 0.001


class Reconciled(NamedTuple):
    """One count of one total, such as the deaths of men in the whole country."""

    labels: dict[str, Key]
    column: str
    total: float
    parts: float
    agrees: bool
    worst: Text | None
    """The age at which the two differ most, with that difference. None if they agree at every age."""
    absent_prefectures: int = 0
    """How many prefectures the file lacks, where that is why the rest fall short of the nation."""

    @property
    def outcome(self) -> str:
        return "ok" if self.agrees else "partial" if self.absent_prefectures else "differs"

    @property
    def reason(self) -> Text:
        parts, total = f"{self.parts:,.10g}", f"{self.total:,.10g}"
        sums = tr(
            "{column}: the areas add up to {parts}, and the total is {total}.",
            column=column_word(self.column),
            parts=parts,
            total=total,
        )
        worst = tr("They differ most at {age}.", age=self.worst) if self.worst else ""
        return joined(sums, worst, between=SENTENCE_GAP)


def reconcile(grouping: Grouping) -> Iterator[Reconciled]:
    by_area = bool(set(AREA_KEYS) & set(grouping.by))
    wanted = AREA_KEYS if by_area else [key for key in grouping.by if key not in _NO_AREAS][:1]
    for table in grouping.tables:
        keys = [key for key in wanted if key in table.keys]
        if keys and (columns := [name for name in table.values if name in COUNTS]):
            yield from _in_table(table, keys, columns)


def _in_table(table: Table, keys: list[str], columns: list[str]) -> Iterator[Reconciled]:
    coded = [table.coded(key) for key in keys]
    numbers, first = numbered(coded)
    rows = zip(*(own.taken(first).objects() for own in coded), strict=True)
    areas: list[Any] = [dict(zip(keys, row, strict=True)) for row in rows]
    parents = parents_of(areas)
    if not parents:
        return
    others = [key for key in table.keys if key not in keys]
    owner = np.array([parents.get(i, -1) for i in range(len(areas))])[numbers]
    wholes = np.flatnonzero(np.isin(np.arange(len(areas)), list(parents.values()))[numbers])
    sums, sizes = _added_up(table, np.flatnonzero(owner >= 0), owner, others, columns)
    totals, _ = _added_up(table, wholes, numbers, others, columns)
    ages = [key for key in others if key in AXES]
    kept = ["_area", *(key for key in others if key not in ages)]
    for column in columns:
        both = pd.concat({"total": totals[column], "parts": sums[column], "size": sizes}, axis=1)
        decimals = table.decimals(table.numbers.index[int(wholes[0])], column)
        # Whole persons add up exactly. Anything else was rounded, area by area.
        both["allowed"] = 1e-6 + (0.5 * 10.0**-decimals if decimals else 0) * (both["size"].fillna(0) + 1)
        for number, of_area in both.reset_index().groupby("_area", sort=False):
            area = int(str(number))
            members = [areas[i] for i, parent in parents.items() if parent == area]
            absent = 0 if area in parents else _absent_prefectures(members, of_area)
            for labels, cells in of_area.groupby(kept, sort=False, observed=True):
                if cells["total"].notna().any() and cells["parts"].notna().any():
                    named = areas[area] | dict(zip(kept[1:], labels[1:], strict=True))
                    compared = _compared(named, column, cells, ages[:1])
                    if absent and not compared.agrees and _only_falls_short(cells, len(members)):
                        compared = compared._replace(absent_prefectures=absent)
                    yield compared


def _added_up(
    table: Table, rows: Ints, areas: Ints, others: Sequence[str], columns: Sequence[str]
) -> tuple[pd.DataFrame, pd.Series[int]]:
    """The sums and the number of these rows, by the `others` and by `areas`, which has one for every row."""
    # Codes are far quicker to group than text.
    areas, coded = areas[rows], {key: table.coded(key).taken(rows) for key in others}
    cell, first = numbered_by_value([areas, *(own.codes for own in coded.values())])
    labels = {key: own.taken(first).objects() for key, own in coded.items()}
    index = pd.DataFrame({"_area": areas[first], **labels}).set_index(["_area", *others]).index
    sums = {name: np.bincount(cell, np.nan_to_num(table.numbers[name].to_numpy()[rows])) for name in columns}
    return pd.DataFrame(sums, index), pd.Series(np.bincount(cell), index)


def _absent_prefectures(members: Sequence[Mapping[str, Key]], cells: pd.DataFrame) -> int:
    """How many prefectures a file lacks. It is 0 unless the nation's members are whole prefectures."""
    if not all(is_prefecture(area) or is_outside_any_prefecture(area) for area in members):
        return 0
    present = [area for area in members if not is_outside_any_prefecture(area)]
    if not present:
        return 0
    shortfall = (cells["total"] - cells["parts"]).sum()
    return (
        max(PREFECTURES - len(present), 0) if shortfall >= _LEAST_ABSENT_SHARE * cells["total"].sum() else 0
    )


def _only_falls_short(cells: pd.DataFrame, members: int) -> bool:
    """Whether every member has rows here, and at no age do they exceed the total."""
    exceeds = cells["parts"] - cells["total"] > cells["allowed"]
    return bool(cells["size"].max() == members and not exceeds.any())


def _compared(labels: dict[str, Key], column: str, cells: pd.DataFrame, ages: list[str]) -> Reconciled:
    total, parts = float(cells["total"].sum()), float(cells["parts"].sum())
    # An age can be compared only where every area has it.
    gaps = (cells["parts"] - cells["total"])[cells["size"] == cells["size"].max()]
    gaps = gaps[gaps.abs() > cells["allowed"][gaps.index]]
    worst = None
    if ages and len(gaps):
        row = gaps.abs().idxmax()
        age = label_word(ages[0], cells[ages[0]][row])
        worst = joined(key_word(ages[0]), age, f"({gaps[row]:+,.10g})", between=" ")
    return Reconciled(
        labels, column, total, parts, abs(parts - total) <= cells["allowed"].sum() and not worst, worst
    )
