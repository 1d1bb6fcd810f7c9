"""The engine's graduated table for the same inputs, and the fit of its curve."""

from __future__ import annotations

import numpy as np

from seimei.engine.arrays import RADIX, Floats
from seimei.engine.first_year import first_year
from seimei.engine.makeham import MakehamCurve
from seimei.engine.ministry_columns import MinistryColumns
from seimei.engine.ministry_table import MinistryTable, ministry_table
from seimei.errors import InputError, Remedy
from seimei.model.axes import axis_of, locating, lower_bounds
from seimei.model.recipe import Inputs, Recipe
from seimei.model.scope import Scope
from seimei.templates.shared.life_table.facts import LifeTableFacts, deaths_and_population
from seimei.templates.shared.ministry_table.facts import BANDS, MinistryFacts, has_bands, infant_deaths
from seimei.templates.shared.old_age_law import FIT_FROM, FIT_TO
from seimei.templates.template import EngineValues
from seimei.text import tr


def fit_ministry(recipe: Recipe, inputs: Inputs, scope: Scope) -> dict[str, Floats]:
    curve = _run(recipe, inputs, scope, None).curve
    return {scope.name(f"curve_{name}"): np.asarray(getattr(curve, name)) for name in "ABC"}


def ministry_values(recipe: Recipe, inputs: Inputs, scope: Scope) -> EngineValues:
    facts, (A, B, C) = (
        MinistryFacts.of(recipe, scope),
        (inputs[scope.name(f"curve_{name}")] for name in "ABC"),
    )
    table, scale = _run(recipe, inputs, scope, MakehamCurve(A, B, C, facts.law_from)), inputs["radix"] / RADIX

    def printed(rows: MinistryColumns, prefix: str) -> EngineValues:
        persons = {"l": rows.lx, "d": rows.dx, "L": rows.nLx, "T": rows.Tx}
        columns = {name: scale * values for name, values in persons.items()} | {"q": rows.qx, "e": rows.ex}
        if facts.is_complete:
            columns["mu"] = rows.mu
        return {prefix + name: values for name, values in columns.items()}

    values = printed(table, "") | (printed(table.first_year, "band_") if table.first_year else {})
    values |= {"q_crude": table.crude_qx, "q_graduated": np.append(np.nan, table.graduated_qx[1:])}
    values |= {"mu_crude": table.crude_mu, "weight": table.weights}
    values |= {f"condition_{name}": value for name, value in zip("ABC", table.conditions, strict=True)}
    return {scope.name(name): found for name, found in values.items()}


def _infant_qx(recipe: Recipe, inputs: Inputs, scope: Scope) -> Floats | None:
    if not has_bands(recipe, scope):
        return inputs.get("q0")
    births = inputs[scope.name("births")]
    by_month = np.append(births[:, :-1].sum(axis=1), births[:, 1:].sum(axis=1))
    with locating(BANDS, scope.suffix, monthly_births="births"):
        return first_year(infant_deaths(recipe, scope).values(inputs), by_month).qx


def _run(recipe: Recipe, inputs: Inputs, scope: Scope, curve: MakehamCurve | None) -> MinistryTable:
    facts, age, infant_qx = (
        MinistryFacts.of(recipe, scope),
        axis_of(recipe),
        _infant_qx(recipe, inputs, scope),
    )
    deaths, population = (counts.values(inputs) for counts in deaths_and_population(recipe, scope))
    try:
        with locating(age, scope.suffix):
            return ministry_table(
                lower_bounds(age),
                deaths,
                population,
                facts.kind,
                facts.law_from,
                facts.fit_from,
                facts.fit_to,
                facts.last_row,
                infant_qx=infant_qx,
                sex=LifeTableFacts.of(recipe, scope).infant_sex,
                curve=curve,
                last_width=1,
            )
    except InputError as error:
        if error.position and error.position[-1] < facts.fit_from:
            raise
        remedy = Remedy(tr("Choose the ages to fit."), FIT_FROM.option("AGE"), FIT_TO.option("AGE"))
        raise error.with_remedies(*error.remedies, remedy) from None
