"""Deaths and population across years: the move to mid-year, and the pooling of several years."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from seimei.engine.arrays import Floats
from seimei.errors import InputError
from seimei.inputs.labelled_array import LabelledArray
from seimei.inputs.recipe_builder import RecipeBuilder
from seimei.inputs.source_tables import ANY
from seimei.labels.years import year_or_none
from seimei.model import units
from seimei.model.axes import Key, axis_of
from seimei.model.quantities import At, Quantity, constant, scoped
from seimei.model.recipe import Inputs, Recipe
from seimei.model.scope import Prefer, Where
from seimei.model.settings import Setting
from seimei.templates.shared.axes import given
from seimei.text import Text, joined, tr

MONTH = Setting(
    "population_month",
    tr("The month on whose first day people were counted. Another year's count moves them to mid-year"),
    number=True,
)
POOL = Setting("pool", tr("Add up several years of counts"), ("years",))
SETTINGS = (MONTH, POOL)
_JULY = 7
_TABLE_YEARS = "year_table"


def take_counts(
    builder: RecipeBuilder, scope: str = "", where: Where = ANY, prefer: Prefer = ANY
) -> tuple[LabelledArray, LabelledArray]:
    """Deaths and population by age, and by year too where a setting needs several."""
    files, month = builder.files, builder.number(MONTH.name)
    if month is None and POOL.name not in builder.settings:
        return files.take("deaths", where=where, prefer=prefer), files.take(
            "population", where=where, prefer=prefer
        )
    years = _table_years(builder, where)
    counted = _years_of(builder, "population", where)
    facts, name = builder.facts, scoped("population", scope)
    if len(years) > 1:
        listed = ", ".join(map(str, years))
        builder.note(tr("The counts of {listed} are added up.", listed=listed))
    if len(years) > 1 and len(counted) <= 1:
        if counted and not years[0] <= counted[0] <= years[-1]:
            raise InputError(f"it is for {counted[0]}, outside the years of the deaths.", "population")
        facts[f"repeats_{name}"] = str(len(years))
        builder.note(
            tr(
                "The population is for one year, and is multiplied by {count} to give person-years.",
                count=len(years),
            )
        )
    elif missing := [year for year in years if year not in counted]:
        raise InputError(f"there is none for {missing[0]}, which is a year of the deaths.", "population")
    else:
        counted = years if month is None else counted
    if month is not None:
        counted = _moved(builder, name, month, years, counted)
    builder.axis(_TABLE_YEARS, years)
    facts["year"] = str(years[0]) if len(years) == 1 else f"{years[0]}-{years[-1]}"
    return _take(builder, "deaths", years, where, prefer), _take(
        builder, "population", counted, where, prefer
    )


@contextmanager
def suggesting_a_pool(builder: RecipeBuilder) -> Iterator[None]:
    """For a template with these settings: several years of counts have a second remedy."""
    try:
        yield
    except InputError as error:
        if (
            "--where year=" not in error.cause
            or MONTH.name in builder.settings
            or not builder.files.has("deaths")
        ):
            raise
        cause = f"{error.cause} To add years up, choose a run, as in year=2018-2020, and --set pool=years."
        raise InputError(cause, error.argument, error.position, error.place) from None


def _years_of(builder: RecipeBuilder, column: str, where: Where) -> list[int]:
    found = builder.files.distinct("year", column, where)
    if periods := [year for year in found if not isinstance(year, int)]:
        raise InputError(f"{periods[0]} is not a single year. Leave it out with --where.", column)
    return sorted(map(int, found))


def _table_years(builder: RecipeBuilder, where: Where) -> list[int]:
    """The years of the deaths, or those of them that `--set year` names."""
    option = f"--set {POOL.name if POOL.name in builder.settings else MONTH.name}"
    if builder.files.blank:
        raise InputError("it needs data files. Type the counts as they are after this step.", option)
    years = _years_of(builder, "deaths", where)
    if named := year_or_none(builder.settings.get("year", "")):
        first, last = (int(end) for end in (str(named)[:4], str(named)[-4:]))
        years = [year for year in years if first <= year <= last]
    if not years:
        cause = f"there are none for {named}." if named else f"{option} needs a year column."
        raise InputError(cause, "deaths")
    if len(years) > 1 and POOL.name not in builder.settings:
        raise InputError(
            f"they run from {years[0]} to {years[-1]}. Choose the table's year with --set year={years[-1]}, "
            "or add them up with --set pool=years.",
            "deaths",
        )
    return years


def _moved(
    builder: RecipeBuilder, name: str, month: float, years: list[int], counted: list[int]
) -> list[int]:
    """The years of population that the move to mid-year reads."""
    if month not in range(1, 13):
        raise InputError(f"{month:g} is not a month, from 1 to 12.", f"--set {MONTH.name}")
    if len(counted) < 2:
        year = counted[0] if counted else years[0]
        span = f"{year - 1}-{year}" if month > _JULY else f"{year}-{year + 1}"
        raise InputError(
            f"moving it to mid-year needs another year's count. Give both, as in --where year={span}.",
            "population",
        )
    others = {year: _other_year(year, counted, month) for year in years}
    builder.add_setting(MONTH.name)
    builder.facts[f"moved_{name}"] = ",".join(map(str, others.values()))
    pairs = ", ".join(f"{min(pair)}-{max(pair)}" for pair in others.items())
    builder.note(
        tr(
            "The population on the first day of month {month:g} is moved to 1 July, at each age's rate "
            "of growth over {pairs}.",
            month=month,
            pairs=pairs,
        )
    )
    return sorted({*years, *others.values()})


def _other_year(year: int, counted: list[int], month: float) -> int:
    """The nearest count on the far side of mid-year, or failing that on the near side."""
    others = (other for other in counted if other != year)
    return min(others, key=lambda other: ((other < year) != (month > _JULY), abs(other - year)))


def _take(
    builder: RecipeBuilder, column: str, years: list[int], where: Where, prefer: Prefer
) -> LabelledArray:
    if len(years) < 2:
        chosen = {**where, "year": years[0]} if years else where
        return builder.files.take(column, where=chosen, prefer=prefer)
    series = builder.files.take(column, ("age", "year"), where, prefer)
    at = [series.keys[1].index(year) for year in years]
    unknown = None if series.unknown is None or not series.unknown[at].any() else series.unknown[at]
    return replace(
        series,
        keys=(series.keys[0], tuple(years)),
        values=series.values[:, at],
        origin=lambda index: series.origin((index[0], at[index[1]])),
        unknown=unknown,
    )


def at_risk(builder: RecipeBuilder, population: LabelledArray) -> Floats:
    """The population without any year that only gives a rate of growth."""
    if len(population.over) == 1:
        return population.values
    return population.values[:, np.isin(population.keys[1], builder.axes[_TABLE_YEARS])]


def month_inputs(recipe: Recipe) -> list[Quantity]:
    """Declared once, however many populations a workbook has."""
    if MONTH.name not in recipe.inputs:
        return []
    label = tr("Month of the population count")
    shift = tr("Years from the count to 1 July")
    return [
        given(recipe, MONTH.name, label, symbol="month", least=1, most=12, unit=units.MONTH),
        Quantity(
            "to_mid_year", shift, f"({_JULY} - {MONTH.name}) / 12", symbol="h", decimals=4, unit=units.YEARS
        ),
    ]


def _others(recipe: Recipe, name: str) -> dict[Key, int]:
    """For each of the table's years, the year whose count gives its growth. Empty if nothing is moved."""
    listed = recipe.facts.get(f"moved_{name}")
    return dict(zip(recipe.axes[_TABLE_YEARS], map(int, listed.split(",")), strict=True)) if listed else {}


def year_steps(recipe: Recipe, raw: Quantity, counts: Quantity) -> list[Quantity]:
    """From `counts`, which are `raw` over the table's ages, to one column."""
    age, steps = counts.axes[0], [counts]

    def step(suffix: str, words: Text, formula: str) -> Quantity:
        lived = suffix == "all_years" and raw.name.startswith("population")
        unit = units.PERSON_YEARS if lived else raw.unit
        return Quantity(
            f"{raw.name}_{suffix}",
            joined(raw.label, words),
            formula,
            over=age,
            symbol=raw.symbol,
            decimals=steps[-1].decimals,
            scope=raw.scope,
            unit=unit,
        )

    if others := _others(recipe, raw.full_name):
        over = (age, axis_of(recipe, _TABLE_YEARS))

        def growth(at: At) -> str:
            year = int(at["y"].key)
            early, late = sorted((year, others[year]))
            before, after = (f"{counts.name}[y({end})]" for end in (early, late))
            ratio = (
                f"{after} / {before}" if late - early == 1 else f"({after} / {before})**(1 / {late - early})"
            )
            return f"IF({before} * {after} > 0, {ratio} - 1, 0)"

        rate = tr("Yearly growth of the population")
        steps.append(
            Quantity(
                f"{raw.name}_growth",
                rate,
                growth,
                over=over,
                symbol="r",
                scope=raw.scope,
                unit=units.PER_YEAR,
            )
        )
        moved = step("mid_year", tr("at mid-year"), f"{counts.name} * (1 + {steps[-1].name})**to_mid_year")
        steps.append(replace(moved, over=over, decimals=1))
    if len(steps[-1].axes) > 1:
        steps.append(step("all_years", tr("over the period"), f"SUM({steps[-1].name})"))
    if repeats := recipe.facts.get(f"repeats_{raw.full_name}"):
        whole = step("all_years", tr("over the period"), f"{counts.name} * {raw.name}_repeats")
        count = tr("Years pooled")
        steps += [
            constant(
                f"{raw.name}_repeats", count, int(repeats), symbol="", scope=raw.scope, unit=units.YEARS
            ),
            whole,
        ]
    return steps[1:]


def over_years(recipe: Recipe, inputs: Inputs, name: str, counts: Floats) -> Floats:
    """The same, for the engine. Counts by year are (..., years, ages)."""
    axes = recipe.inputs[name].axes
    if len(axes) == 1:
        return counts * int(recipe.facts.get(f"repeats_{name}", 1))
    others = _others(recipe, name)
    if not others:
        return np.asarray(counts.sum(axis=-2))
    now, then = (counts[..., list(map(recipe.axes[axes[1]].index, y)), :] for y in (others, others.values()))
    gaps = np.array([other - int(year) for year, other in others.items()])[:, None]
    change = np.divide(then, now, out=np.ones(now.shape), where=now * then > 0)
    shift = (_JULY - inputs[MONTH.name][..., None, None]) / 12
    return np.asarray((now * change ** (shift / gaps)).sum(axis=-2))
