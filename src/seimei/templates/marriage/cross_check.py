"""The same quantities from the engine. Inputs may have leading batch axes."""

from __future__ import annotations

import numpy as np

from seimei.engine.adjust import scale_to_total
from seimei.engine.arrays import Floats
from seimei.engine.divorce import divorce_risks
from seimei.engine.faults import ENDS_TOO_EARLY, NOBODY_LEFT
from seimei.engine.marriage import marriage_table, spouse_mortality
from seimei.errors import InputError, Remedy
from seimei.model.axes import Key, axis_of, last_width, locating, lower_bounds
from seimei.model.recipe import Inputs, Recipe
from seimei.model.scope import WHOLE, Scope
from seimei.templates.marriage import facts
from seimei.templates.marriage.facts import CAUSES, REGISTERED, RISKS
from seimei.templates.shared.status_mortality import facts as mortality
from seimei.templates.shared.status_mortality.cross_check import Values, last_ex_value, mortality_values
from seimei.templates.shared.status_mortality.inputs import LAST_EX
from seimei.templates.template import EngineValues
from seimei.text import plain, tr


def engine_values(recipe: Recipe, inputs: Inputs) -> EngineValues:
    values = risks_from_counts(recipe, inputs) if facts.from_counts(recipe) else {}
    for scope in facts.scopes_of(recipe):
        count = len(facts.durations(recipe, scope))
        risks = [
            inputs[scope.name(name)] if scope.name(name) in inputs else values[f"{name}_all"][..., :count]
            for name, _, _ in RISKS
        ]
        columns = _table_values(recipe, scope, risks, float(inputs["radix"].flat[0]))
        values |= {scope.name(name): column for name, column in columns.items()}
    return dict(values)


def _table_values(recipe: Recipe, scope: Scope, risks: list[Floats], radix: float) -> Values:
    durations = facts.durations(recipe, scope)
    try:
        with locating(durations, scope.label, durations="risks"):
            table = marriage_table(lower_bounds(durations), risks[0], risks[1], risks[2], radix)
    except InputError as error:
        if scope != WHOLE or not (error.kind == NOBODY_LEFT or facts.from_counts(recipe)):
            raise
        remedy = Remedy(tr("Set the last duration."), facts.LAST_DURATION.option("DURATION"))
        raise error.with_remedies(*error.remedies, remedy) from None
    sums = table.sum_lx
    if facts.is_rounded_up(recipe, scope):
        sums = sums + (table.lx * np.maximum(0, 1 - table.qx))[..., -1:]
    values = {"q": table.qx, "l": table.lx, "sum_l": sums, "e": sums / table.lx - 0.5}
    values |= {name: getattr(table, name) for cause in CAUSES for name in (f"by_{cause}", f"share_{cause}")}
    values["result_e0"] = values["e"][..., 0]
    values |= {f"result_l{t}": table.lx[..., t] for t in facts.anniversaries(recipe, scope)}
    return values | {f"result_share_{cause}": values[f"share_{cause}"][..., 0] for cause in CAUSES}


def risks_from_counts(recipe: Recipe, inputs: Inputs) -> Values:
    """The three risks over `duration_all`, and the steps that lead to them."""
    values = mortality_values(recipe, inputs, facts.MARRIED) | _cohort_values(recipe, inputs)
    values |= _divorce_values(recipe, inputs, values[facts.cohorts_of(recipe).name])
    for married in mortality.tables_of(recipe, facts.MARRIED):
        values |= _spouse_values(recipe, inputs, values, married)
    return values


def _cohort_values(recipe: Recipe, inputs: Inputs) -> Values:
    by_year: dict[Key, Floats] = {}
    if "marriages" in inputs:
        by_year.update(
            zip(recipe.axes["year_marriages"], np.moveaxis(inputs["marriages"], -1, 0), strict=True)
        )
    if (late := facts.registrations_of(recipe)).is_given:
        by_year.update(zip(late.estimated_years, np.moveaxis(late.values(inputs), -1, 0), strict=True))
    each = np.stack([by_year[year] for year in recipe.axes["year_cohort"]], axis=-1)
    used, years = facts.cohorts_of(recipe), facts.divorce_years(recipe)
    runs = [each[..., year - years[0] :][..., : len(used.years)] for year in years]
    return {"cohort": each, used.name: np.sum(runs, axis=0)}


def _divorce_values(recipe: Recipe, inputs: Inputs, marriages: Floats) -> Values:
    groups, cohorts = axis_of(recipe, "duration_divorces"), facts.cohorts_of(recipe)
    try:
        risks = divorce_risks(
            durations=lower_bounds(groups),
            divorces=facts.divorces_of(recipe).values(inputs),
            marriage_years=np.array(cohorts.years.keys),
            marriages=marriages,
            year=cohorts.last_year,
            last_duration=len(facts.all_durations(recipe)) - 1,
            fit_from=facts.fit_from(recipe),
            last_width=last_width(groups),
        )
    except InputError as error:
        with locating(cohorts.years if error.argument == "marriages" else groups):
            raise
    values = {"crude": risks.crude, "graduated": risks.graduated, "divorce_all": risks.divorce}
    return values | ({"tail_a": risks.a, "tail_b": risks.b} if facts.has_tail(recipe) else {})


def _spouse_values(recipe: Recipe, inputs: Inputs, earlier: Inputs, married: Scope) -> Values:
    """`earlier` has the values of mortality and of the cohorts."""
    sex, durations = mortality.sex_of(married), facts.all_durations(recipe)
    groups, last_ex = facts.marriage_ages(recipe, sex), last_ex_value(recipe, inputs, earlier, married)
    ages = (
        mortality.closed_ages(recipe, married) if last_ex is None else mortality.single_ages(recipe, married)
    )
    marriages = np.sum([counts.values(inputs) for counts in facts.marriages_by_age(recipe, sex)], axis=0)
    try:
        if facts.is_scaled(recipe):
            eventual = earlier[facts.cohorts_of(recipe).name][..., -1]
            marriages = scale_to_total(lower_bounds(groups), marriages, eventual)
        risks = spouse_mortality(
            durations=lower_bounds(durations),
            marriage_ages=lower_bounds(groups),
            marriages=marriages,
            ages=lower_bounds(ages),
            qx=earlier[married.name("q")][..., : len(ages)],
            last_ex=last_ex,
            last_marriage_width=last_width(groups),
        )
    except InputError as error:
        fault = error.at(None if error.position else plain(sex))
        if error.kind == ENDS_TOO_EARLY:
            remedy = Remedy(tr("Or give the life expectancy at the top age."), LAST_EX.option("YEARS"))
            fault = fault.with_remedies(remedy)
        axis = {"durations": durations, "marriage_ages": groups}.get(error.argument or "", ages)
        with locating(
            axis, f"{sex},", total=REGISTERED, marriage_ages="marriages", events="marriages", ages="qx"
        ):
            raise fault from None
    return {f"alive_{sex}": risks.alive, f"{facts.DEATH_OF[sex].name}_all": risks.qx}
