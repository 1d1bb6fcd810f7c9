"""`f`, the daughters born in a year to a woman of each age, from whichever input there is."""

from __future__ import annotations

from collections.abc import Callable

from seimei.inputs.counts import AdjustedCounts
from seimei.model.axes import input_axes
from seimei.model.equations import Equations
from seimei.model.quantities import At, Round
from seimei.model.units import RATE, SHARE
from seimei.plausibility import counts, fertility
from seimei.templates.stable.equations.paper import DAUGHTER_RATE
from seimei.templates.stable.facts import FertilityFacts, fertile_ages
from seimei.text import tr


def declare_fertility(equations: Equations, *, rounded: bool = True) -> None:
    """With `rounded`, printed rounding cuts `f` to the paper's five decimals."""
    facts = FertilityFacts.of(equations.recipe)
    if facts.counts_sons:
        equations.given("girl_share", None, "Share of births that are girls", SHARE, least=1e-9, most=1)
        equations.judge(fertility.GIRL_SHARE, "girl_share")
    rate = _from_births(equations) if facts.fertility_given == "births" else _from_rates(equations, facts)

    def daughters(at: At) -> str:
        return f"{rate(at)} * girl_share" if facts.counts_sons else rate(at)

    let = equations.section(over=fertile_ages(equations.recipe)).let
    let("f", "fF(x)", DAUGHTER_RATE, RATE, formula=daughters, printed=Round(5) if rounded else None)


def _from_rates(equations: Equations, facts: FertilityFacts) -> Callable[[At], str]:
    """Rates in finer groups than the table's are averaged."""
    form = facts.fertility_given
    label = tr("Births a woman-year") if facts.counts_sons else DAUGHTER_RATE
    [own] = equations.given(form, "f", label, RATE, most=1).axes
    equations.judge(fertility.FERTILITY, form)
    equations.judge(fertility.WHOLE_SCHEDULE, form)
    if own.keys == fertile_ages(equations.recipe).keys:
        return lambda at: form
    equations.section(over=own).intervals("x_fertility", "n_fertility")
    return lambda at: f"SUMPRODUCT({form}, n_fertility) / n_fertile"


def _from_births(equations: Equations) -> Callable[[At], str]:
    """Births in an open group at either end are counted in the group next to it."""
    recipe = equations.recipe
    fertile, (own, *years) = fertile_ages(recipe), input_axes(recipe, "births")
    births = AdjustedCounts(recipe, "births", fertile).declare(equations, "B", tr("Births"))
    women = AdjustedCounts(recipe, "women", fertile).declare(equations, "W", tr("Women"))
    equations.judge(counts.BIRTHS, births.name, women.name)
    ungrouped = AdjustedCounts(recipe, "births", own, as_counted=True).name

    def rate(at: At) -> str:
        age, ends = at["x"], []
        if age.first and own.start < fertile.start:
            ends.append(f"{ungrouped}[x.first]")
        if age.last and own.points[-1].lower >= age.lower + age.width:
            ends.append(f"{ungrouped}[x.last]")
        terms = [births.name, *(f"SUM({end})" if years else end for end in ends)]
        return f"({' + '.join(terms)}) / {women.name}"

    return rate
