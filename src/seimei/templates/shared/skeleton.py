"""The skeleton life table from deaths and population, as quantities: x, n, m, c, L, d, l, q, T and e."""

from __future__ import annotations

from seimei.engine.life_table import LifeTable
from seimei.engine.skeleton import skeleton
from seimei.model import units
from seimei.model.axes import locating, lower_bounds
from seimei.model.quantities import Quantity, Round, in_scope, scoped
from seimei.model.recipe import Inputs, Recipe
from seimei.model.settings import Setting
from seimei.templates.shared import nax
from seimei.templates.shared.axes import bounds_and_widths, given
from seimei.templates.shared.counts import counted_name, counted_values
from seimei.templates.shared.mortality import age_axis, column, life_table_answers, rates_from_counts
from seimei.templates.template import EngineValues
from seimei.text import Text, tr

SOURCE = "The skeleton method of Doering and Forbes, as Kono gives it"
LABEL = tr("Separation factor")
SEPARATION = Setting(
    "separation", tr("The skeleton method's separation factor c, for every age"), number=True
)


def skeleton_quantities(recipe: Recipe, scope: str = "") -> list[Quantity]:
    """Everything but `radix` and, where the recipe has it, the input `separation`."""
    age = age_axis(recipe, scope)
    counts = ", ".join(counted_name(recipe, name, age, scope) for name in ("deaths", "population"))
    typed = "separation" in recipe.inputs
    working = (
        []
        if typed
        else [*nax.rule_quantities("andreev-kingkade", age, "mx", "total"), *nax.constant_hazard(age, "m")]
    )
    arguments = f"({age.name}, {counts}, {'separation' if typed else None}, radix)"

    def step(name: str, formula: str, function: str = "", **options: str | Round) -> Quantity:
        call = f"SKELETON_{function}{arguments}" if function else None
        return column(name, age, formula, function=call, source=SOURCE, **options)

    share = "separation" if typed else "IF(nm > 1, a_constant, a_rule) / n"
    return in_scope(
        scope,
        [
            *bounds_and_widths(age),
            *rates_from_counts(recipe, age, scope),
            *working,
            Quantity("c", LABEL, share, over=age, last="", decimals=4, source=SOURCE, unit=units.SHARE),
            step("l", "l[x - 1] - d[x - 1]", "LX", first="radix"),
            step("L", "l / (1 / n + (1 - c) * m)", "NLX", last="l / m"),
            step("d", "m * L", last="l"),
            step("q", "d / l", "QX", printed=Round(5)),
            step("T", "SUM(L[x:])"),
            step("e", "T / l", "EX", printed=Round(2)),
        ],
    )


def separation_inputs(recipe: Recipe) -> list[Quantity]:
    return (
        [given(recipe, "separation", LABEL, symbol="c", most=1, unit=units.SHARE)]
        if "separation" in recipe.inputs
        else []
    )


def skeleton_conventions(recipe: Recipe) -> list[Text]:
    method = tr("The skeleton method: L = l / (1/n + (1 − c) m) and d = m L. The open group has L = l/m.")
    default = tr(
        "The separation factor c is 1/2, except under age 5 (Andreev-Kingkade and Coale-Demeny, "
        "mean of the sexes) and where n·m is over 1 (a constant hazard)."
    )
    return [method] if "separation" in recipe.inputs else [method, default]


def run_skeleton(recipe: Recipe, inputs: Inputs, scope: str = "") -> LifeTable:
    age = age_axis(recipe, scope)
    deaths, population = (
        counted_values(recipe, inputs, name, age, scope) for name in ("deaths", "population")
    )
    separation = float(inputs["separation"].flat[0]) if "separation" in inputs else None
    with locating(age, scope):
        return skeleton(lower_bounds(age), deaths, population, separation, float(inputs["radix"].flat[0]))


def skeleton_answers(table: LifeTable, scope: str = "") -> EngineValues:
    return {
        name: values
        for name, values in life_table_answers(table, scope).items()
        if name != scoped("a", scope)
    }
