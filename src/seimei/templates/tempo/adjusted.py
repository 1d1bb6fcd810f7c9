"""Bongaarts and Feeney's tempo-adjusted TFR, from each birth order's total and mean age."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from seimei.engine.adjusted_tfr import MOST_BIRTHS, MOTHERS_AGES, adjusted_tfr
from seimei.engine.arrays import Floats
from seimei.errors import InputError
from seimei.model import units
from seimei.model.axes import axis_of
from seimei.model.blocks import Column, Group, Table
from seimei.model.quantities import Quantity, in_scope
from seimei.model.recipe import Recipe
from seimei.templates.shared.axes import given
from seimei.templates.shared.captions import titled
from seimei.templates.tempo import lexis
from seimei.templates.tempo.event_inputs import RATES, YEARS_TO_ADJUST
from seimei.templates.tempo.strands import Strand, strands_of
from seimei.text import joined, tr

TFR = tr("Total fertility rate")
MAB = tr("Mean age at birth")
ADJUSTED = tr("Adjusted TFR")
_CHANGE = tr("Change in the mean age")
SOURCE = "Bongaarts and Feeney (1998), Population and Development Review 24(2)"
CONVENTION = tr(
    "Bongaarts and Feeney's adjusted TFR is Σ TFRi / (1 − ri), where ri is the change a year in "
    "the mean age at births of order i, from the date before to the date after. The first and last "
    "years have none, and it is #N/A where some ri is 1 or more."
)


def has_totals(recipe: Recipe) -> bool:
    return recipe.facts["given"] in RATES or "tfr_1" in recipe.inputs


def has_adjusted(recipe: Recipe) -> bool:
    return has_totals(recipe) and len(recipe.axes["year"]) >= YEARS_TO_ADJUST


def over_orders(recipe: Recipe, name: str) -> str:
    return " + ".join(strand.name(name) for strand in strands_of(recipe))


def _of_order(recipe: Recipe, strand: Strand) -> list[Quantity]:
    year, found = axis_of(recipe, "year"), list[Quantity]()
    if recipe.facts["given"] not in RATES:
        youngest, oldest = MOTHERS_AGES
        found += [
            given(recipe, "tfr", strand.words(TFR), strand.scope, most=MOST_BIRTHS, unit=units.BIRTHS),
            given(
                recipe, "mab", strand.words(MAB), strand.scope, least=youngest, most=oldest, unit=units.AGE
            ),
        ]
    if has_adjusted(recipe):
        change, rule = "(mab[y + 1] - mab[y - 1]) / (t[y + 1] - t[y - 1])", "IF(r < 1, tfr / (1 - r), NA())"
        function = "TEMPO_ADJUSTED_TFR(year, tfr, mab)"
        found += [
            Quantity("r", _CHANGE, change, over=year, first="", last="", decimals=3, unit=units.YEARS_A_YEAR),
            Quantity(
                "adjusted",
                ADJUSTED,
                rule,
                over=year,
                first="",
                last="",
                decimals=3,
                function=function,
                unit=units.BIRTHS,
            ),
        ]
    return in_scope(strand.scope, found)


def quantities(recipe: Recipe) -> list[Quantity]:
    year = axis_of(recipe, "year")
    found = [quantity for strand in strands_of(recipe) for quantity in _of_order(recipe, strand)]
    found += [
        lexis.dates(year, "t"),
        Quantity(
            "tfr", TFR, over_orders(recipe, "tfr"), over=year, symbol="TFR", decimals=3, unit=units.BIRTHS
        ),
    ]
    if "tfr_given" in recipe.inputs:
        found += [
            given(recipe, "tfr_given", tr("Total fertility rate: all orders"), unit=units.BIRTHS),
            Quantity(
                "tfr_gap", tr("Gap to all orders"), "ABS(tfr - tfr_given)", over=year, unit=units.BIRTHS
            ),
        ]
    if has_adjusted(recipe):
        sums = (
            ("adjusted", ADJUSTED, over_orders(recipe, "adjusted"), "TFR*"),
            ("adjusted_tempo", tr("Tempo effect"), "tfr - adjusted", "TFR − TFR*"),
        )
        found += [
            Quantity(
                name,
                label,
                formula,
                over=year,
                first="",
                last="",
                symbol=symbol,
                decimals=3,
                unit=units.BIRTHS,
                full_label=joined(label, tr("Bongaarts and Feeney")),
            )
            for name, label, formula, symbol in sums
        ]
    return found


def table(recipe: Recipe) -> Table:
    groups = [
        Group(label, [Column(s.name(name), s.label, symbol="") for s in strands_of(recipe)])
        for name, label in (("tfr", TFR), ("mab", MAB), ("r", _CHANGE), ("adjusted", ADJUSTED))
    ]
    title = titled(recipe, tr("The adjusted TFR by birth order"))
    return Table(title, axis_of(recipe, "year"), groups, notes=[CONVENTION], numbered=False)


def run_adjusted(recipe: Recipe, by_order: Mapping[str, Floats]) -> dict[str, Floats]:
    """`by_order` has each order's `tfr` and `mab`, under their full names."""
    strands, years = strands_of(recipe), recipe.axes["year"]
    tfr, mab = (np.stack([by_order[s.name(name)] for s in strands], axis=-2) for name in ("tfr", "mab"))
    if not has_adjusted(recipe):
        return {"tfr": tfr.sum(axis=-2)}
    try:
        found = adjusted_tfr(np.array(years), tfr, mab)
    except InputError as error:
        if len(error.position) < 2:
            raise
        order, year = error.position[-2:]
        cause = "this order has no births in this year, so it has no mean age. Pool it with the order before."
        place = f"order {recipe.axes['order'][order]}, year {years[year]}"
        raise InputError(
            error.cause if tfr[error.position] else cause, "mab", error.position, place
        ) from None
    answers = {"tfr": found.tfr, "adjusted": found.adjusted, "adjusted_tempo": found.tempo}
    return answers | {s.name("adjusted"): found.adjusted_orders[..., i, :] for i, s in enumerate(strands)}
