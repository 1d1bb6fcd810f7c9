"""The working of a line that comes by age: the equations and checks of `stable`, under the line's name."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from dataclasses import replace

from seimei.model.equations import Equations
from seimei.model.quantities import At, Input
from seimei.model.recipe import Recipe
from seimei.model.scope import Scope
from seimei.model.units import PER_YEAR
from seimei.templates.stable.equations import birth_rate, composition, fertility, growth, paper, person_years
from seimei.templates.stable.facts import fertile_ages
from seimei.templates.stable_series.facts import (
    ALL_YEARS,
    has_every_age,
    has_fertility,
    has_mortality,
    key_of,
    line_keyed,
    recipe_of,
    shared_inputs,
)
from seimei.text import COLON, joined

# A word just inside a subscript is an axis's symbol, though x is the name of a quantity too.
_QUANTITY_NAME = re.compile(r"(?<![\w.\[:])[A-Za-z]\w*")


def by_line(formula: Callable[[Scope], str | None]) -> Callable[[At], str | None]:
    """A formula that depends on the line, for a quantity that runs over the lines."""
    return lambda at: formula(line_keyed(at["y"].key))


def line_cell(line: Scope, quantity: str) -> str:
    """The formula of one line's cell in a quantity that runs over the lines."""
    return f"{ALL_YEARS.name(quantity)}[y({key_of(line)!r})]"


@contextmanager
def equations_of_line(equations: Equations, line: Scope) -> Iterator[Equations]:
    """Equations for one line, written as if it were a whole workbook. They then join the series."""
    own, shared = Equations(recipe_of(equations.recipe, line)), shared_inputs(equations.recipe, line)
    yield own
    for quantity in own.quantities:
        if not isinstance(quantity, Input):
            equations.add(replace(quantity, scope=line.suffix))
        elif quantity.name not in shared:
            equations.add(replace(quantity, scope=line.suffix, label=joined(quantity.label, line.label)))
        elif all(declared.full_name != quantity.name for declared in equations.quantities):
            equations.add(quantity)
    equations.judged.extend(one._replace(scope=line.suffix, whom=line.label) for one in own.judged)
    equations.required.extend(one._replace(scope=line.suffix, whom=line.label) for one in own.required)
    names = {quantity.name for quantity in own.quantities} - set(shared)
    for check in own.checks:
        label = joined(line.label, check.label, between=COLON)
        equations.check(_in_full_names(check.formula, names, line), label, check.limit, warning=check.warning)


def _in_full_names(formula: str, names: Collection[str], line: Scope) -> str:
    return _QUANTITY_NAME.sub(lambda word: line.name(word[0]) if word[0] in names else word[0], formula)


def declare_by_age(own: Equations, recipe: Recipe, line: Scope) -> None:
    """From the line's figures by age to its moments, and from its r to its age composition."""
    r = line_cell(line, "r")
    if has_mortality(recipe, line):
        person_years.declare_person_years(own)
        person_years.check_person_years(own)
    if has_fertility(recipe, line):
        fertility.declare_fertility(own)
        growth.declare_net_maternity(own, fertile_ages(own.recipe))
    if has_every_age(recipe, line):
        own.let(f"r = {r}", "r", paper.GROWTH_RATE, PER_YEAR, decimals=7, source=paper.PART_1)
        birth_rate.declare_life_moments(own)
        composition.declare_discount(own)
        composition.declare_composition(own)
        composition.check_composition(own, b_series=line_cell(line, "b_series"))
    if has_fertility(recipe, line):
        own.check(f"SUMPRODUCT(EXP(-{r} * mid) * fL) - 1", "Residual of Lotka's equation", 1e-3, warning=True)
