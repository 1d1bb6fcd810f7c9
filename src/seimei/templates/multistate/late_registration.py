"""The eventual total of a year's marriages or divorces: as given, or from the delays of earlier years."""

from __future__ import annotations

from seimei.engine.arrays import Floats
from seimei.errors import InputError
from seimei.inputs.recipe_builder import RecipeBuilder
from seimei.model import units
from seimei.model.axes import input_axes
from seimei.model.quantities import Quantity
from seimei.model.recipe import Inputs, Recipe
from seimei.templates.multistate import cases
from seimei.templates.multistate.cases import Case
from seimei.templates.multistate.states import EVENT_NAMES
from seimei.templates.shared import delays
from seimei.templates.shared.axes import given
from seimei.text import joined, tr

EVENTS = ("first_marriages", "remarriages", "divorces")
ENDINGS = ("", "_eventual", "_registered")
_EVENTUAL = tr("eventual total")


def _triangle(case: Case, event: str) -> str:
    """Every year of a sex shares one table of delays."""
    return f"{event}_registered_{case.sex}"


def take_eventual(builder: RecipeBuilder, case: Case) -> None:
    every_year = Case("", case.sex)
    for event in EVENTS:
        if cases.has(builder, case, f"{event}_eventual"):
            total = cases.take(builder, case, f"{event}_eventual", over=())
            builder.add(case.name(f"{event}_eventual"), total)
            how = tr("the total given")
        elif cases.has(builder, every_year, column := f"{event}_registered"):
            series = cases.take(builder, every_year, column, over=delays.OVER)
            if case.year not in series.keys[1]:
                raise InputError(f"it has nothing for {case.year or 'the year of the table'}.", column)
            delays.add_delays(builder, _triangle(case, event), series)
            how = tr("the total that earlier years' delays imply")
        else:
            continue
        builder.note(
            tr(
                "{name}: for late registration, each age is scaled up to {how}.",
                name=case.name(event),
                how=how,
            )
        )


def is_late(recipe: Recipe, case: Case, event: str) -> bool:
    return case.name(f"{event}_eventual") in recipe.inputs or _is_estimated(recipe, case, event)


def _is_estimated(recipe: Recipe, case: Case, event: str) -> bool:
    name = _triangle(case, event)
    return (
        case.name(f"{event}_eventual") not in recipe.inputs
        and delays.has_delays(recipe, name)
        and case.year in input_axes(recipe, f"{name}_0")[0].keys
    )


def eventual_quantity(recipe: Recipe, case: Case, event: str) -> Quantity:
    name, label = f"{event}_eventual", case.labelled(joined(EVENT_NAMES[event], _EVENTUAL))
    if not _is_estimated(recipe, case, event):
        return given(recipe, name, label, case.scope, symbol="", unit=units.EVENTS)
    formula = f"{_triangle(case, event)}_eventual[y({case.year})]"
    return Quantity(name, label, formula, decimals=0, scope=case.scope, unit=units.EVENTS)


def ladder_quantities(recipe: Recipe) -> list[Quantity]:
    sexes = dict.fromkeys(Case("", case.sex) for case in cases.cases_of(recipe))
    return [
        quantity
        for sex in sexes
        for event in EVENTS
        if delays.has_delays(recipe, _triangle(sex, event))
        for quantity in delays.delay_quantities(
            recipe, _triangle(sex, event), sex.labelled(EVENT_NAMES[event])
        )
    ]


def eventual_value(recipe: Recipe, inputs: Inputs, case: Case, event: str) -> Floats:
    if not _is_estimated(recipe, case, event):
        return inputs[case.name(f"{event}_eventual")]
    name = _triangle(case, event)
    at = input_axes(recipe, f"{name}_0")[0].keys.index(case.year)
    return delays.eventual_totals(recipe, inputs, name)[..., at]
