"""The tables by age: the stable age compositions, and each line's own working."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from seimei.model.axes import Key, axis_of
from seimei.model.blocks import Column, Table, Total
from seimei.model.book import Page
from seimei.model.recipe import Recipe
from seimei.model.scope import Scope
from seimei.templates.shared.captions import titled
from seimei.templates.shared.life_table.columns import COLUMNS
from seimei.templates.stable.equations.paper import AGE_SHARE
from seimei.templates.stable.facts import fertile_ages, has_life_table
from seimei.templates.stable.pages import UNIT, net_maternity_table, total, worked
from seimei.templates.stable_series.equations.compositions import Composition, compositions_of
from seimei.templates.stable_series.facts import (
    MAIN,
    has_every_age,
    has_fertility,
    has_mortality,
    heading_of,
    latest,
    recipe_of,
    series_of,
)
from seimei.text import Text, joined, tr

_YEARS_ACROSS = 7
_PANEL_STARTS = (35, 70)
_GIVEN = tr("For a year with no life table the shares are inputs, and only their sums are computed.")
_WORKINGS = {
    "mid_all": "",
    "LF": "",
    "xL": "(1)×(2)",
    "x2L": "(1)×(3)",
    "x3L": "(1)×(4)",
    "exp_rx": "",
    "exp_rx_L": "(2)×(6)",
    "c": "b×(7)",
}


def line_title(recipe: Recipe, line: Scope, text: Text) -> Text:
    """A title that names one line in place of the whole span of years."""
    return joined(titled(replace(recipe, axes={}), text), line.label)


def compositions(recipe: Recipe) -> Iterator[Page]:
    """The main series side by side (Part 2), and the latest and each reference line alone (Part 1)."""
    every = compositions_of(recipe)
    title = titled(recipe, tr("Part 2, Table 4. Stable age composition"))
    for number, group in enumerate(_side_by_side(every), 1):
        columns = [
            Column(one.shown, heading_of(one.line, recipe.lang), symbol="", decimals=6) for one in group
        ]
        name = "Part2Table4" if number == 1 else f"Part2Table4_{number}"
        yield Page(name, [_composition_table(recipe, title, group, columns)])
    tables = []
    for one in every:
        if series_of(one.line) != MAIN or one.line == latest([other.line for other in every]):
            title = line_title(recipe, one.line, tr("Part 1, Table 4. Stable age composition"))
            table = _composition_table(recipe, title, [one], [Column(one.shown, AGE_SHARE, decimals=6)])
            tables.append(replace(table, panels=_PANEL_STARTS) if one.five else table)
    if tables:
        yield Page("Part1Table4", tables)


def _side_by_side(every: Sequence[Composition]) -> Iterator[list[Composition]]:
    """Those of the main series, a few at a time that have the same age groups."""
    alike: dict[tuple[Key, ...], list[Composition]] = {}
    for one in every:
        if series_of(one.line) == MAIN:
            alike.setdefault(one.age.keys, []).append(one)
    for group in alike.values():
        for start in range(0, len(group), _YEARS_ACROSS):
            yield group[start : start + _YEARS_ACROSS]


def _composition_table(
    recipe: Recipe, title: Text, group: Sequence[Composition], columns: Sequence[Column]
) -> Table:
    return Table(
        title,
        group[0].age,
        columns,
        notes=[] if all(has_every_age(recipe, one.line) for one in group) else [_GIVEN],
        totals=[Total({one.shown: one.line.name(one.whole.total) for one in group})],
        subtotals={one.shown: one.line.name("c_five") for one in group if one.five},
        numbered=False,
    )


def workings(recipe: Recipe, line: Scope) -> Iterator[Page]:
    """The moments of a line that comes by age, and its life table where one is computed."""
    own, tables = recipe_of(recipe, line), []
    if has_fertility(recipe, line):
        title = line_title(recipe, line, tr("Moments of net maternity"))
        tables.append(net_maternity_table(title, fertile_ages(own), line))
    if has_every_age(recipe, line):
        sums = {"LF": "L0", "xL": "L1", "x2L": "L2", "x3L": "L3", "exp_rx_L": "sum_exp_rx_L", "c": "sum_c"}
        r, b = total({"exp_rx": "r"}, line, "r"), total({"exp_rx_L": "b_exact"}, line, "b = 1/Σ")
        title = line_title(recipe, line, tr("Moments of person-years, and ages"))
        columns = [
            replace(column, decimals=5) if column.name in (line.name("x2L"), line.name("x3L")) else column
            for column in worked(_WORKINGS, line)
        ]
        tables.append(Table(title, axis_of(own), columns, unit=UNIT, totals=[total(sums, line), r, b]))
    if tables:
        yield Page(f"Year{line.suffix}", tables)
    if has_mortality(recipe, line) and has_life_table(own):
        title = line_title(recipe, line, tr("Life table"))
        yield Page(f"Life{line.suffix}", [Table(title, axis_of(own), [line.name(name) for name in COLUMNS])])
