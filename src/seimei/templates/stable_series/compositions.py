"""The stable age compositions: every year side by side (Part 2), and one year to a page (Part 1)."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from seimei.model import units
from seimei.model.axes import Axis, Key
from seimei.model.blocks import Column, Table, Total
from seimei.model.book import Page
from seimei.model.quantities import Quantity
from seimei.model.recipe import Recipe
from seimei.templates.shared.captions import titled
from seimei.templates.stable import structure
from seimei.templates.stable_series.actual import Spread, stable_ages
from seimei.templates.stable_series.years import MAIN, Year, has_every_age, latest, year_title, years_of
from seimei.text import Text, tr

_OLDEST = 100
_YEARS_ACROSS = 7
_PANELS = (35, 70)
_GIVEN = tr("For a year with no life table the shares are inputs, and only their sums are computed.")


class _Shown(NamedTuple):
    year: Year
    spread: Spread
    age: Axis
    five: Axis | None

    @property
    def shares(self) -> str:
        """A copy where ages are pooled, or where the table, having no subtotals, would become the home."""
        as_it_is = self.five and len(self.age) == len(self.spread.age)
        return self.spread.values if as_it_is else self.year.name("c_shown")


def _shown(recipe: Recipe) -> list[_Shown]:
    """Years whose tables end at different ages over 100 still share their rows."""
    found = []
    for year in years_of(recipe):
        if spread := stable_ages(recipe, year):
            starts = [point.lower for point in spread.age.points if point.lower <= _OLDEST]
            age = structure.open_ended(spread.age, "age_shown", starts) or spread.age
            found.append(_Shown(year, spread, age, structure.five_year_groups(age)))
    return found


def quantities(recipe: Recipe) -> Iterator[Quantity]:
    for one in _shown(recipe):
        year, spread = one.year, one.spread
        for name, groups in (("c_shown", one.shares != spread.values and one.age), ("c_five", one.five)):
            if groups:
                formula = f"SUM({spread.values})"
                yield Quantity(
                    name,
                    structure.SHARE,
                    formula,
                    over=groups,
                    symbol="c(x)",
                    decimals=6,
                    scope=year.scope,
                    unit=units.SHARE,
                )


def pages(recipe: Recipe) -> Iterator[Page]:
    shown = _shown(recipe)
    alike: dict[tuple[Key, ...], list[_Shown]] = {}
    for one in shown:
        if one.year.series == MAIN:
            alike.setdefault(one.age.keys, []).append(one)
    groups = (
        group[start : start + _YEARS_ACROSS]
        for group in alike.values()
        for start in range(0, len(group), _YEARS_ACROSS)
    )
    for number, group in enumerate(groups, 1):
        title = titled(recipe, tr("Part 2, Table 4. Stable age composition"))
        columns = [Column(one.shares, one.year.stub(recipe.lang), symbol="", decimals=6) for one in group]
        yield Page("Part2Table4" + f"_{number}" * (number > 1), [_table(recipe, title, group, columns, 1)])
    tables = [
        _table(
            recipe,
            year_title(recipe, one.year, tr("Part 1, Table 4. Stable age composition")),
            [one],
            [Column(one.shares, structure.SHARE, decimals=6)],
            _PANELS if one.five else 1,
        )
        for one in shown
        if one.year.series != MAIN or one.year == latest([other.year for other in shown])
    ]
    if tables:
        yield Page("Part1Table4", tables)


def _table(
    recipe: Recipe,
    title: Text,
    group: Sequence[_Shown],
    columns: Sequence[Column],
    panels: int | Sequence[Key],
) -> Table:
    return Table(
        title,
        group[0].age,
        columns,
        notes=[_GIVEN] * any(not has_every_age(recipe, one.year) for one in group),
        totals=[Total({one.shares: one.spread.total for one in group})],
        subtotals={one.shares: one.year.name("c_five") for one in group if one.five},
        panels=panels,
        numbered=False,
    )
