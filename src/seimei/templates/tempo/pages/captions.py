"""The source, sheet names, titles and chart legends that every subject has."""

from __future__ import annotations

import math
from collections.abc import Sequence

from seimei.model.axes import Key
from seimei.model.recipe import Recipe
from seimei.model.scope import Scope
from seimei.templates.shared.captions import titled
from seimei.text import Text, joined, tr

SOURCE = tr(
    "Method: Hirosima Kiyosi, Is life expectancy overestimated? Total vital rate theorem applied "
    "to mortality."
)
_MOST_LINES = 6


def sheet_name(scope: Scope, name: str) -> str:
    """Such as `Summary_male`, or `Table2` for a numbered scope."""
    return name + scope.suffix if scope.suffix.isdigit() else scope.name(name)


def title_for(recipe: Recipe, scope: Scope, text: Text) -> Text:
    return titled(recipe, joined(text, scope.label))


def few_enough_to_chart(keys: Sequence[Key]) -> list[Key]:
    """Some of the keys, evenly spaced and ending with the last."""
    step = max(1, math.ceil(len(keys) / _MOST_LINES))
    return list(reversed(keys[::-step]))
