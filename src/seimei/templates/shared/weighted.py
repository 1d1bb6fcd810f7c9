"""A life table in the groups of the shares that weight it: `start`, `lived`, `alive` and `expectancy`."""

from __future__ import annotations

import numpy as np

from seimei.engine.abridging import abridge
from seimei.engine.intervals import OPEN
from seimei.engine.life_table import LifeTable
from seimei.engine.stationary import ROUNDING_RISE
from seimei.model import units
from seimei.model.axes import axis_of, locating, lower_bounds
from seimei.model.blocks import Column, Table
from seimei.model.book import Page
from seimei.model.quantities import At, Check, Quantity, Round, constant
from seimei.model.recipe import Inputs, Recipe
from seimei.templates.shared import mortality
from seimei.templates.shared.axes import bounds_and_widths, given
from seimei.templates.shared.captions import titled
from seimei.templates.shared.counts import counted_name
from seimei.templates.shared.mortality import LABELS
from seimei.templates.template import EngineValues
from seimei.text import Text, joined, tr

UNIT = tr("Units: persons and years")


def _is_given(recipe: Recipe) -> bool:
    return recipe.facts["given"] == "person_years"


def person_decimals(recipe: Recipe) -> int:
    return int(recipe.facts["person_decimals"])


def weighted_quantities(recipe: Recipe) -> list[Quantity]:
    """The life table that `take_life_table` added, and its columns over `age`."""
    age, table, persons = axis_of(recipe), mortality.age_axis(recipe), person_decimals(recipe)
    if _is_given(recipe):
        own, L, l = _given_columns(recipe), "L" if "last_ex" in recipe.inputs else "person_years", "lx"
    else:
        own, L, l = [mortality.radix_input(recipe), *mortality.life_table_quantities(recipe)], "L", "l"

    def at_start(at: At) -> str:
        return l if at["x"].key in table.keys else f"{l}[x({at['x'].lower:g})]"

    return [
        *own,
        bounds_and_widths(age, lower="start")[0],
        Quantity(
            "lived",
            LABELS["L"],
            f"SUM({L})",
            over=age,
            symbol="nLx",
            decimals=persons,
            unit=units.TABLE_YEARS,
        ),
        Quantity(
            "alive", LABELS["l"], at_start, over=age, symbol="lx", decimals=persons, unit=units.TABLE_PERSONS
        ),
        Quantity(
            "expectancy",
            LABELS["e"],
            "SUM(lived[x:]) / alive",
            over=age,
            symbol="ex",
            decimals=2,
            printed=Round(2),
            unit=units.YEARS,
        ),
    ]


def _given_columns(recipe: Recipe) -> list[Quantity]:
    """L and l as typed, and whether they can belong to one table."""
    table = mortality.age_axis(recipe)
    share = tr("Allowance for rounding, as a share of the radix")
    outside = "person_years / n > lx + slack, person_years / n < lx[x + 1] - slack"
    quantities = [
        *bounds_and_widths(table),
        given(recipe, "person_years", LABELS["L"], symbol="nLx", unit=units.TABLE_YEARS),
        given(recipe, "lx", LABELS["l"], unit=units.TABLE_PERSONS),
        constant("slack_share", share, ROUNDING_RISE, symbol="", unit=units.SHARE),
        Quantity(
            "slack",
            tr("Allowance for rounding"),
            "slack_share * lx[x.first]",
            symbol="",
            decimals=person_decimals(recipe),
            unit=units.TABLE_PERSONS,
        ),
        Quantity(
            "misfit",
            tr("1 if L and l do not fit"),
            f"IF(OR(lx[x + 1] > lx, {outside}), 1, 0)",
            over=table,
            last="IF(person_years * lx > 0, 0, 1)",
            symbol="",
            decimals=0,
            unit=units.NUMBER,
        ),
    ]
    if "last_ex" not in recipe.inputs:
        return quantities
    closed = joined(LABELS["L"], tr("table closed"))
    return [
        *quantities,
        given(recipe, "last_ex", LABELS["last_ex"], symbol="e", unit=units.YEARS),
        Quantity(
            "L",
            closed,
            "person_years",
            over=table,
            last="lx * last_ex",
            symbol="nLx",
            decimals=person_decimals(recipe),
            unit=units.TABLE_YEARS,
        ),
    ]


def life_table_page(recipe: Recipe) -> Page:
    """The life table in its own ages."""
    table = mortality.age_axis(recipe)
    columns: list[str | Column]
    if _is_given(recipe):
        columns = ["lx", "L" if "last_ex" in recipe.inputs else "person_years"]
    else:
        counts = ("deaths", "population") if recipe.facts["given"] == "counts" else ()
        columns = [Column(counted_name(recipe, name, table), decimals=0) for name in counts]
        columns += ["m", "a", "q", *(Column(name, decimals=person_decimals(recipe)) for name in "ldLT"), "e"]
    title = titled(recipe, tr("Life table"))
    return Page("LifeTable", [Table(title, table, columns, unit=UNIT, notes=weighted_conventions(recipe))])


def weighted_conventions(recipe: Recipe) -> list[Text]:
    if not _is_given(recipe):
        return mortality.life_table_conventions(recipe)
    if "last_ex" in recipe.inputs:
        return [tr("The life table's L and l are inputs. The last L is l times the life expectancy given.")]
    return [tr("The life table's L and l are inputs. The last L covers every older age too.")]


def weighted_checks(recipe: Recipe) -> list[Check]:
    if not _is_given(recipe):
        return mortality.life_table_checks(recipe)
    label = tr("Ages at which L and l do not fit one table")
    return [Check(label, "SUM(misfit)", 0), mortality.open_group_check("start", "expectancy")]


def run_weighted(recipe: Recipe, inputs: Inputs) -> tuple[LifeTable, EngineValues]:
    """The engine's table over `age`, and its values for these quantities."""
    table, answers = mortality.age_axis(recipe), {}
    if _is_given(recipe):
        L, l = inputs["person_years"], inputs["lx"]
        if "last_ex" in inputs:
            L = np.concatenate([L[..., :-1], l[..., -1:] * inputs["last_ex"][..., None]], axis=-1)
    else:
        own = mortality.run_life_table(recipe, inputs)
        L, l, answers = own.nLx, own.lx, mortality.life_table_answers(own)
    with locating(table, survivors="lx"):
        grouped = abridge(lower_bounds(table), L, l, lower_bounds(axis_of(recipe)), last_width=OPEN)
    return grouped, {**answers, "lived": grouped.nLx, "alive": grouped.lx, "expectancy": grouped.ex}


def headline_ages(recipe: Recipe, *usual: int) -> dict[int, int]:
    """The first age, and those of the usual ones at which a group starts, with their positions."""
    return {int(p.lower): p.number for p in axis_of(recipe).points if p.first or p.lower in usual}
