"""Forecast death rates as the mortality of a projection: one life table for each step.

A step's rates are the geometric mean of those of its first and last years. Under a Lee-Carter forecast, those
are the rates of its middle.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from seimei.engine.arrays import Floats
from seimei.engine.lee_carter import positive_rates
from seimei.engine.life_table import life_table
from seimei.errors import InputError, Remedy
from seimei.inputs.adjustments.open_group import OpenGroup
from seimei.inputs.recipe_builder import RecipeBuilder
from seimei.inputs.rows import Rows
from seimei.inputs.source_tables import SourceTables
from seimei.labels.ages import AgeGroups
from seimei.model.axes import Axis, axis_of, input_axes, locating, lower_bounds, sum_into
from seimei.model.equations import Equations
from seimei.model.recipe import Inputs, Recipe
from seimei.model.scope import Scope
from seimei.model.settings import Setting
from seimei.model.units import RATE, YEARS_A_BIRTH
from seimei.plausibility import mortality
from seimei.templates.shared.life_table.columns import COLUMNS
from seimei.templates.shared.yearly_tables import declare_ages, declare_person_years
from seimei.text import Text, tr

COLUMN = "forecast_mx"
FORECAST_RATE = tr("Forecast death rate")
FOLLOWS_FORECAST = tr(
    "Mortality follows the forecast. Each step has a life table from the geometric mean of the death rates "
    "of its first and last years."
)
REPLACES_OTHER_MORTALITY = tr(
    "Mortality is that of the forecast. Any other mortality in the files is not used."
)
_LEAST_RATE = 1e-12


def follows_forecast(recipe: Recipe) -> bool:
    return any(source.column == COLUMN for source in recipe.inputs.values())


def forecast_groups(builder: RecipeBuilder, sex: Scope) -> AgeGroups:
    last = _last_year(builder, sex)
    rates = builder.read(COLUMN, replace(sex, where={**sex.where, "year": last}))
    return OpenGroup(builder).opened(rates, whatever_last_age=True).groups


def steps_to_follow(
    builder: RecipeBuilder, sexes: Sequence[Scope], start: int, width: int, years: Setting, wanted: int
) -> int:
    """`wanted` steps if the setting `years` asks for them, or else as many of them as the forecast covers."""
    last = min(_last_year(builder, sex) for sex in sexes)
    covered = (last - start) // width
    is_set = years.name in builder.settings
    needed = wanted if is_set else 1
    if covered < needed:
        cause = tr("the forecast ends in {last}, but rates for {year} are needed.")
        remedies = [Remedy(tr("Build a longer forecast."))]
        if covered > 0:
            remedies.append(Remedy(tr("Or project fewer years."), years.option(covered * width)))
        raise InputError(cause.format(last=last, year=start + needed * width), COLUMN, remedies=remedies)
    if covered < wanted:
        builder.note(tr("The projection stops where the forecast of mortality does."))
    return min(wanted, covered)


def take_forecast(builder: RecipeBuilder, sex: Scope, dates: Sequence[int]) -> None:
    """Add the rates of each date. Before the forecast starts, they are its file's own observed rates."""
    files = builder.files.only([_with_past(rows) for rows in builder.files.tables if COLUMN in rows.values])
    rates = _of_dates(files, dates).take(COLUMN, ("age", "year"), sex.where, sex.prefer)
    rates, name = rates.picked("year", dates).opened(), sex.name(COLUMN)
    axes = builder.axis_like(f"age_{name}", rates.keys[0]), builder.axis("year_forecast", dates)
    builder.add(name, rates, axes)


def _of_dates(files: SourceTables, dates: Sequence[int]) -> SourceTables:
    """With none of these dates, all the rows stay, so that the error names the years that are missing."""
    narrowed = files.of_years(dates)
    return narrowed if narrowed.has(COLUMN) else files


def _with_past(rows: Rows) -> Rows:
    if "mx" not in rows.values:
        return rows
    forecast = rows.values[COLUMN]
    return replace(rows, values={COLUMN: np.where(np.isnan(forecast), rows.values["mx"], forecast)})


def _last_year(builder: RecipeBuilder, sex: Scope) -> int:
    years = builder.files.distinct("year", COLUMN, sex.where, prefer=sex.prefer)
    if not builder.has(COLUMN, sex):
        remedy = Remedy(tr("Give one forecast for each sex, built with that sex chosen or set."))
        raise builder.files.lacking(COLUMN, sex.where, sex.prefer).with_remedies(remedy)
    if not years or not all(isinstance(year, int) for year in years):
        raise InputError(tr("each of its rates needs a single calendar year."), COLUMN)
    return max(map(int, years))


def declare_step_tables(equations: Equations, future: Axis, label: Text) -> None:
    """`lived_in_step`: person-years on a radix of 1, by the projection's ages and by step.

    The scope of `equations` is one sex, and `label` is for its input.
    """
    recipe, sex = equations.recipe, equations.scope
    own_ages = input_axes(recipe, sex.name(COLUMN))[0]
    equations.given(COLUMN, "nmx", label, RATE, least=_LEAST_RATE)
    equations.judge(mortality.DEATH_RATES, COLUMN)
    tables = equations.section(over=(own_ages, future))
    tables.let(f"m = SQRT({COLUMN}[y - 1] * {COLUMN})", "m", "Death rate in the step", RATE, decimals=6)
    declare_ages(equations, own_ages)
    declare_person_years(tables, "m", sex.suffix)
    tables.let(
        "lived_in_step = SUM(L)", "", COLUMNS["L"].label, YEARS_A_BIRTH, over=(axis_of(recipe), future)
    )


def lived_in_steps(recipe: Recipe, inputs: Inputs, sex: Scope) -> Floats:
    """The engine's `lived_in_step`, of shape (..., steps, ages)."""
    own_ages = input_axes(recipe, sex.name(COLUMN))[0]
    with locating(own_ages, sex.label, mx=COLUMN):
        rates = positive_rates(inputs[sex.name(COLUMN)].swapaxes(-1, -2), len(own_ages))
        in_step = np.sqrt(rates[..., :-1, :] * rates[..., 1:, :])
        table = life_table(lower_bounds(own_ages), in_step, sex=sex.suffix, radix=1)
    return sum_into(table.nLx, own_ages, axis_of(recipe))
