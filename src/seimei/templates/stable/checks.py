"""The checks on a stable population."""

from __future__ import annotations

from collections.abc import Iterator

from seimei.engine.arrays import NEXT_TO_NOBODY
from seimei.engine.intervals import OPEN
from seimei.engine.stationary import LEAST_SURVIVAL, ROUNDING_RISE
from seimei.model import units
from seimei.model.axes import axis_of, last_width
from seimei.model.quantities import Check, Quantity
from seimei.model.recipe import Recipe
from seimei.templates.shared import mortality
from seimei.templates.stable import structure
from seimei.text import tr


def survival(recipe: Recipe) -> list[Quantity]:
    """What the checks on person-years read."""
    age = axis_of(recipe)
    last = "" if last_width(age) == OPEN else None
    rise = tr("Rise in the share alive")
    return [
        Quantity("alive", tr("Share alive"), "LF / n", over=age, last=last, symbol="L/n", unit=units.SHARE),
        Quantity(
            "alive_rise",
            rise,
            "alive - alive[x - 1]",
            over=age,
            first="0",
            last="",
            symbol="ΔL/n",
            unit=units.SHARE,
        ),
    ]


def checks(recipe: Recipe, whole: bool) -> Iterator[Check]:
    yield Check(tr("Residual of Newton's method"), "sum_newton[k.last] - 1")
    yield Check(
        tr("Residual of Coale's iteration"),
        "sum_coale[k.last] - 1",
        warning=recipe.facts["method"] != "coale",
    )
    yield from survival_checks(recipe)
    if whole:
        yield from structure_checks(recipe)


def survival_checks(recipe: Recipe) -> Iterator[Check]:
    yield Check(tr("How far L/n passes 1"), "MAX(0, MAX(alive) - 1)")
    yield Check(tr("Largest rise in L/n"), "MAX(alive_rise)", ROUNDING_RISE)
    low = tr("How far L/n starts below 0.2 (a wrong radix)")
    yield Check(low, f"MAX(0, {LEAST_SURVIVAL} - alive[x.first])")
    if recipe.facts["given"] != "person_years":
        yield from mortality.life_table_checks(recipe)


def structure_checks(recipe: Recipe) -> Iterator[Check]:
    total = tr("Sum of the shares, less 1")
    yield Check(total, "sum_c - 1", 1e-4 if recipe.printed else 1e-9)
    gap = tr("Gap between the series b and the exact b")
    yield Check(gap, "b_series - b_exact", 1e-3, warning=True)
    if structure.open_expectancy(recipe) is None:
        left = tr("Share alive in the last group (if large, old ages are missing)")
        yield Check(left, "LF[x.last] / n[x.last - 1]", 10 * NEXT_TO_NOBODY, warning=True)
