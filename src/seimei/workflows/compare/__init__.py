"""What changed between two workbooks of one template, and why."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

from seimei.errors import InputError
from seimei.text import Text, plain, tr
from seimei.workflows.compare.changes import (
    Change,
    SettingChange,
    input_changes,
    result_changes,
    setting_changes,
)
from seimei.workflows.compare.split import DATA, SETTINGS, Part, split
from seimei.workflows.loaded_workbook import LoadedWorkbook
from seimei.workflows.user_edits import UserEdits

NO_AGE = tr("No one age")


@dataclass(frozen=True)
class Comparison:
    old: LoadedWorkbook
    new: LoadedWorkbook
    results: list[Change]
    settings: list[SettingChange]
    inputs: list[Change]
    headline: Change
    parts: list[Part]
    """They add up to the change in `headline`. There are none if either workbook has no answer."""
    notes: list[Text]

    def by_cause(self) -> dict[Text, float]:
        return _largest_first({DATA: 0.0, SETTINGS: 0.0} | self._summed(lambda part: part.cause))

    def by_kind(self) -> dict[Text, float]:
        return _largest_first(self._summed(lambda part: part.kind))

    def by_age(self) -> dict[Text, float]:
        """Youngest first."""
        sums = self._summed(lambda part: NO_AGE if part.age is None else plain(part.age))
        return dict(sorted(sums.items(), key=lambda item: item[0] == NO_AGE))

    def _summed(self, group_of: Callable[[Part], Text]) -> dict[Text, float]:
        groups: dict[Text, list[float]] = {}
        for part in self.parts:
            groups.setdefault(group_of(part), []).append(part.change)
        return {group: math.fsum(changes) for group, changes in groups.items()}


def _largest_first(sums: dict[Text, float]) -> dict[Text, float]:
    return dict(sorted(sums.items(), key=lambda item: -abs(item[1])))


def compare(old: LoadedWorkbook, new: LoadedWorkbook, result: str | None = None) -> Comparison:
    """`result` names the headline to split. By default it is the first that both workbooks have."""
    if old.recipe.template != new.recipe.template:
        raise InputError(
            f"{old.name} is a {old.recipe.template} workbook, and {new.name} is a {new.recipe.template} one. "
            "Compare two of the same template."
        )
    results = result_changes(old, new)
    by_name = {one.name: one for one in results}
    if result is None:
        answered = (name for name in new.built.results if by_name[name].change is not None)
        result = next(answered, next(iter(new.built.results)))
    elif (result := result.removeprefix("result_")) not in by_name:
        raise InputError(f"there is no result {result!r}. Use one of: {', '.join(by_name)}.", "--result")
    headline, notes = by_name[result], [*_remarks(old), *_remarks(new)]
    if headline.change is None:
        notes.append(
            tr(
                "{result} has no answer in one of the workbooks, so its change cannot be split.",
                result=result,
            )
        )
    parts = [] if headline.change is None else split(old, new, result)
    return Comparison(
        old, new, results, setting_changes(old, new), input_changes(old, new), headline, parts, notes
    )


def _remarks(book: LoadedWorkbook) -> list[Text]:
    lines = [Text(f"FAIL: {ja}", f"FAIL: {en}") for ja, en in book.built.checks("FAIL")]
    lines += [
        Text(f"{ja} ここでは入力から計算し直した値を使う。", f"{en} The figures here are calculated afresh.")
        for ja, en in UserEdits(book).overridden
    ]
    return [Text(f"{book.name}: {ja}", f"{book.name}: {en}") for ja, en in lines]
