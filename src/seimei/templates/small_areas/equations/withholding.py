"""The mark for a withheld figure on every page, and the checks that enough are withheld."""

from __future__ import annotations

from seimei.model.equations import Equations
from seimei.model.recipe import Recipe
from seimei.model.units import NUMBER, PERSONS
from seimei.templates.small_areas.equations.priors import in_pool
from seimei.templates.small_areas.facts import WITHHELD, causes_of, pool_axis, suppresses
from seimei.text import tr

MARK = "X"


def declare_threshold(equations: Equations) -> None:
    equations.given("suppress", "", "Counts below this are withheld", PERSONS, least=2)


def declare_flags(equations: Equations) -> None:
    """Which areas are withheld, and whether their total is: it would give away a wholly withheld pool."""
    recipe = equations.recipe
    if not suppresses(recipe):
        return
    equations.given(WITHHELD, "", equations.scope.labelled(tr("Withheld (1) or shown (0)")), NUMBER, most=1)
    pools = equations.section(over=(pool_axis(recipe), *causes_of(recipe)), decimals=0).let
    pools(
        "shown", "", tr("Areas shown"), NUMBER, formula=in_pool(recipe, f"SUMPRODUCT(1 - {WITHHELD}[pool])")
    )
    total = equations.section(over=causes_of(recipe), decimals=0).let
    total(
        "total_withheld = IF(MIN(shown) == 0, 1, 0)", "", tr("The total is withheld (1) or shown (0)"), NUMBER
    )


def unless_withheld(recipe: Recipe, formula: str, flag: str = WITHHELD) -> str:
    """The formula of a figure that a page shows."""
    return f'IF({flag} == 1, "{MARK}", {formula})' if suppresses(recipe) else formula


def check(equations: Equations) -> None:
    """Counts that are typed in later may need other areas withheld. `count` is each area's true count."""
    recipe, scope = equations.recipe, equations.scope
    pools = equations.section(over=(pool_axis(recipe), *causes_of(recipe)), decimals=0).let
    flags, counts = f"{WITHHELD}[pool]", "count[pool]"
    bare = in_pool(recipe, f"SUMPRODUCT(({counts} < suppress) * ({flags} != 1))")
    label = tr("Small counts that are not withheld")
    pools("bare", "", label, NUMBER, formula=bare)
    equations.check(f"SUM({scope.name('bare')})", scope.labelled(label), 0)
    too_few = f"OR(SUM({flags}) < 2, SUMPRODUCT({counts}, {flags}) < suppress)"
    label = tr("Pools whose withheld counts could be worked out from their total")
    pools(
        "exposed",
        "",
        label,
        NUMBER,
        formula=in_pool(recipe, f"IF(AND(SUM({flags}) > 0, shown > 0, {too_few}), 1, 0)"),
    )
    equations.check(f"SUM({scope.name('exposed')})", scope.labelled(label), 0)
