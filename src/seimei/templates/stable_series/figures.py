"""Figure 1, the rates year by year, and Figure 2, stable against actual ages."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from seimei.errors import InputError
from seimei.labels.spelling import normal
from seimei.labels.years import parse_year
from seimei.model import units
from seimei.model.axes import YEAR, Axis
from seimei.model.blocks import Chart
from seimei.model.book import Page
from seimei.model.quantities import Quantity, constant, in_scope
from seimei.model.recipe import Recipe
from seimei.templates.shared.captions import titled
from seimei.templates.stable import structure
from seimei.templates.stable_series import actual, rates
from seimei.templates.stable_series.years import SCOPE, Year, by_year, latest, year_axis, year_title, years_of
from seimei.text import plain, tr

_USUAL_COUNT = 4


def _trend(recipe: Recipe) -> tuple[Axis, str]:
    """The years of one series, so that no line joins the two, and the rates that all of them have."""
    series = latest(years_of(recipe)).series
    years = [year for year in years_of(recipe) if year.series == series]
    names = "bdr" if set(years) & set(rates.with_births(recipe)) else "r"
    return replace(year_axis(recipe, "", years), name="year_trend"), names


def _compared(recipe: Recipe) -> list[Year]:
    """The years of Figure 2: the main series of each where that has both populations."""
    able = {year.year: year for year in actual.in_bands(recipe, actual.stable_ages, actual.actual_ages)[::-1]}
    years = list(able.values())[::-1]
    if "figure_years" not in recipe.settings:
        spaced = np.linspace(0, len(years) - 1, min(_USUAL_COUNT, len(years))).round()
        return [years[int(number)] for number in spaced]
    try:
        wanted = [parse_year(word) for word in re.split(r"[,、 ]+", normal(recipe.settings["figure_years"]))]
    except InputError as error:
        raise error.at(None, "--set figure_years") from None
    if lacking := [year for year in wanted if year not in able]:
        cause = f"{lacking[0]} does not have both a stable and an actual age composition."
        raise InputError(cause, "--set figure_years")
    return [year for year in years if year.year in wanted or year == years[-1]]


def _groups(year: Year, stable: Axis, real: Axis) -> Axis:
    """Five-year groups as far as both populations have them, or else the three bands."""
    name = year.name("age_figure")
    starts = range(0, int(min(stable.points[-1].lower, real.points[-1].lower, 100)) + 1, 5)
    five = structure.open_ended(stable, name, starts) and structure.open_ended(real, name, starts)
    if five is None:
        return replace(actual.BANDS, name=name)
    # Twenty labels such as 10-14 do not fit side by side.
    short = {point.key: plain(f"{point.lower:g}") for point in five.points[:-1]}
    return replace(five, label=tr("Age (five-year groups)"), names=short)


def _pairs(recipe: Recipe) -> Iterator[tuple[Year, Axis, actual.Spread, actual.Spread]]:
    for year in _compared(recipe):
        stable, real = actual.stable_ages(recipe, year), actual.actual_ages(recipe, year)
        if stable and real:
            yield year, _groups(year, stable.age, real.age), stable, real


def quantities(recipe: Recipe) -> Iterator[Quantity]:
    axis, names = _trend(recipe)
    whole = rates.with_births(recipe)

    def drawn(name: str) -> Quantity:
        # A chart passes over #N/A, but would draw a dash as zero.
        rule = by_year(lambda year: f"{name}_1000" if name == "r" or year in whole else "NA()")
        return Quantity(
            f"{name}_drawn",
            rates.PER_1000[name],
            rule,
            over=axis,
            symbol=name,
            decimals=2,
            unit=units.rate_per(1000),
        )

    middles = [np.mean([int(end) for end in str(Year.of(key).year).split("-")]) for key in axis.keys]
    trend = [constant("when", YEAR, middles, over=axis, symbol="", decimals=None), *map(drawn, names)]
    yield from in_scope(SCOPE, trend)
    for year, groups, stable, real in _pairs(recipe):
        for name, label, spread in (("actual", actual.ACTUAL, real), ("stable", actual.STABLE, stable)):
            formula = f"100 * SUM({spread.values}) / {spread.total}"
            yield Quantity(
                f"{name}_drawn",
                label,
                formula,
                over=groups,
                symbol="%",
                decimals=2,
                scope=year.scope,
                unit=units.PER_CENT,
            )


def page(recipe: Recipe) -> Page:
    axis, names = _trend(recipe)
    title = titled(recipe, tr("Figure 1. Trend of the intrinsic vital rates"))
    series = [f"{name}_drawn_{SCOPE}" for name in names]
    note = tr("The reference series is not drawn.")
    charts = [
        Chart(
            title,
            axis,
            series,
            kind="line" if len(axis) > 1 else "bar",
            x=f"when_{SCOPE}",
            markers=True,
            y_title=tr("Per 1,000"),
            y_format="0",
            notes=[note] * (len(axis) < len(years_of(recipe))),
        )
    ]
    for year, groups, _, _ in _pairs(recipe):
        title = year_title(recipe, year, tr("Figure 2. Actual and stable ages"))
        series = [year.name(f"{name}_drawn") for name in ("actual", "stable")]
        charts.append(Chart(title, groups, series, kind="bar", y_title=plain("%"), y_format="0"))
    return Page("Figures", charts)
