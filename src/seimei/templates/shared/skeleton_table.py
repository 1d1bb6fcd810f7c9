"""The skeleton life table, from deaths and population: x, n, m, c, l, L, d, q, T and e."""

from __future__ import annotations

from seimei.engine.life_table import LifeTable
from seimei.engine.skeleton import skeleton
from seimei.model.axes import locating, lower_bounds
from seimei.model.equations import Equations
from seimei.model.quantities import Round
from seimei.model.recipe import Inputs, Recipe
from seimei.model.scope import WHOLE, Scope
from seimei.model.settings import Setting
from seimei.model.units import SHARE
from seimei.templates.shared.life_table import nax
from seimei.templates.shared.life_table.columns import column
from seimei.templates.shared.life_table.equations import declare_counts
from seimei.templates.shared.life_table.facts import age_axis, deaths_and_population
from seimei.text import Text, tr

SOURCE = "The skeleton method of Doering and Forbes, as Kono gives it"
SEPARATION = Setting(
    "separation", tr("The skeleton method's separation factor c, for every age"), number=True
)
SEPARATION_LABEL = tr("Separation factor")


def declare_separation(equations: Equations) -> None:
    """The setting, if it was given. Once, however many tables a workbook has."""
    if SEPARATION.name in equations.recipe.inputs:
        equations.unscoped().given(SEPARATION.name, "c", SEPARATION_LABEL, SHARE, most=1)


def declare_skeleton(equations: Equations) -> None:
    """Everything but the radix and the setting `separation`."""
    recipe, scope = equations.recipe, equations.scope
    age, (deaths, population) = age_axis(recipe, scope), deaths_and_population(recipe, scope)
    table, working = equations.section(over=age, source=SOURCE), equations.section(over=age)
    is_set = SEPARATION.name in recipe.inputs
    call = f"({age.name}, {deaths.name}, {population.name}, {SEPARATION.name if is_set else None}, radix)"

    table.intervals()
    column(table, f"m = {declare_counts(table)}")
    if not is_set:
        nax.declare_a_rule(working, "andreev-kingkade", "m", "total")
        nax.declare_constant_hazard(working, "m")
    share = SEPARATION.name if is_set else "IF(nm > 1, a_constant, a_rule) / n"
    table.let(f"c = {share}", None, SEPARATION_LABEL, SHARE, last="", decimals=4)
    column(table, "l = l[x - 1] - d[x - 1]", first="radix", function=f"SKELETON_LX{call}")
    column(table, "L = l / (1 / n + (1 - c) * m)", last="l / m", function=f"SKELETON_NLX{call}")
    column(table, "d = m * L", last="l")
    column(table, "q = d / l", printed=Round(5), function=f"SKELETON_QX{call}")
    column(table, "T = SUM(L[x:])")
    column(table, "e = T / l", printed=Round(2), function=f"SKELETON_EX{call}")
    column(table, "a = n * c", last="1 / m")


def skeleton_conventions(recipe: Recipe) -> list[Text]:
    method = tr("The skeleton method: L = l / (1/n + (1 − c) m) and d = m L. The open group has L = l/m.")
    default = tr(
        "The separation factor c is 1/2, except under age 5 (Andreev-Kingkade and Coale-Demeny, "
        "mean of the sexes) and where n·m is over 1 (a constant hazard)."
    )
    return [method] if SEPARATION.name in recipe.inputs else [method, default]


def run_skeleton(recipe: Recipe, inputs: Inputs, scope: Scope = WHOLE) -> LifeTable:
    """The engine's table for the same inputs."""
    age = age_axis(recipe, scope)
    deaths, population = (counts.values(inputs) for counts in deaths_and_population(recipe, scope))
    separation = float(inputs[SEPARATION.name].flat[0]) if SEPARATION.name in inputs else None
    with locating(age, scope.suffix):
        return skeleton(lower_bounds(age), deaths, population, separation, float(inputs["radix"].flat[0]))
