"""Gives a compiled workbook's labels the words that they had in format 1."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from msgspec import Struct, structs

from seimei.model.recipe import Recipe
from seimei.sheets.declaration.from_layout import declaration_of
from seimei.sheets.declaration.schema import Labels
from seimei.sheets.declaration.to_layout import layout_from
from seimei.sheets.format1.entries import Reworded
from seimei.sheets.grid import Layout
from seimei.text import Text

_PLACEHOLDER = re.compile(r"\\\{(\w+)\\\}")


def with_released_wording(layout: Layout, entries: Sequence[Reworded]) -> Layout:
    """It goes through a declaration, where the labels of cells, charts and quantities are all plain data."""
    if not entries:
        return layout
    declaration = declaration_of(layout, {})
    for entry in entries:
        declaration = _reworded(declaration, _undoing(entry, layout))
    return layout_from(declaration, layout.recipe)


def _undoing(entry: Reworded, layout: Layout) -> Callable[[str], str]:
    today = _PLACEHOLDER.sub(r"(?P<\1>.+?)", re.escape(entry.today))
    # The recipe's words were stored in the workbook, so they are matched first and left as they are.
    stored = {*_words_of(layout.recipe), *(value for _, _, value in layout.record)}
    kept = sorted((words for words in stored if re.search(today, words)), key=len, reverse=True)
    pattern = re.compile("|".join([*map(re.escape, kept), f"(?P<_today>{today})"]))

    def released(found: re.Match[str]) -> str:
        return entry.released.format_map(found.groupdict()) if found["_today"] else found[0]

    return lambda words: pattern.sub(released, words)


def _words_of(recipe: Recipe) -> Iterator[str]:
    previous = recipe.previous
    lines = (*previous.carried, *previous.lost, *previous.warnings) if previous else ()
    yield from (words for line in (*recipe.notes, *lines) for words in line)
    yield from (name for name, _ in recipe.files)
    yield from (key for keys in recipe.axes.values() for key in keys if isinstance(key, str))


def _reworded(data: Any, reword: Callable[[str], str]) -> Any:
    """A copy of any part of a declaration, with each text and each label cell reworded."""
    match data:
        case Text():
            return Text(*map(reword, data))
        case Labels():
            contents = [reword(cell) if isinstance(cell, str) else cell for cell in data.contents]
            return structs.replace(data, contents=contents)
        case Struct():
            return type(data)(**_reworded(structs.asdict(data), reword))
        case dict():
            return {key: _reworded(value, reword) for key, value in data.items()}
        case list():
            return [_reworded(value, reword) for value in data]
        case tuple():
            return tuple(_reworded(value, reword) for value in data)
    return data
