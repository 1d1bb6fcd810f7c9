"""Table 4 of Parts 1 and 2: each line's stable age composition, in the groups that are printed."""

from __future__ import annotations

from typing import NamedTuple

from seimei.model.axes import Axis
from seimei.model.equations import Equations
from seimei.model.recipe import Recipe
from seimei.model.scope import Scope
from seimei.model.units import SHARE
from seimei.templates.stable.equations.paper import AGE_SHARE
from seimei.templates.stable.facts import five_year_groups, open_ended
from seimei.templates.stable_series.equations.actual import ByAge, stable_ages
from seimei.templates.stable_series.facts import lines_of

_OLDEST = 100


class Composition(NamedTuple):
    line: Scope
    whole: ByAge
    age: Axis
    """The rows, which end at 100+, so that lines whose tables end at different ages can share them."""
    five: Axis | None
    """The groups of its subtotals."""

    @property
    def needs_copy(self) -> bool:
        """Where ages are added up. Also where the table has no subtotals, or it would become their home."""
        return not self.five or len(self.age) != len(self.whole.age)

    @property
    def shown(self) -> str:
        """The full name of the shares that the table shows."""
        return self.line.name("c_shown" if self.needs_copy else self.whole.name)


def compositions_of(recipe: Recipe) -> list[Composition]:
    found = []
    for line in lines_of(recipe):
        if whole := stable_ages(recipe, line):
            starts = [point.lower for point in whole.age.points if point.lower <= _OLDEST]
            age = open_ended(whole.age, "age_shown", starts) or whole.age
            found.append(Composition(line, whole, age, five_year_groups(age)))
    return found


def declare_compositions(equations: Equations) -> None:
    for one in compositions_of(equations.recipe):
        let, shares = equations.section(scope=one.line, decimals=6).let, one.line.name(one.whole.name)
        if one.needs_copy:
            let(f"c_shown = SUM({shares})", "c(x)", AGE_SHARE, SHARE, over=one.age)
        if one.five:
            let(f"c_five = SUM({shares})", "c(x)", AGE_SHARE, SHARE, over=one.five)
