"""What Figure 1, the rates year by year, and Figure 2, stable against actual ages, draw."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from seimei.errors import InputError
from seimei.labels.spelling import normal
from seimei.labels.years import parse_year
from seimei.model.axes import YEAR, Axis
from seimei.model.equations import Equations
from seimei.model.recipe import Recipe
from seimei.model.scope import Scope
from seimei.model.units import PER_CENT
from seimei.templates.stable.facts import open_ended
from seimei.templates.stable_series.equations.actual import (
    ACTUAL,
    STABLE,
    THREE_BANDS,
    ByAge,
    actual_ages,
    lines_in_bands,
    stable_ages,
)
from seimei.templates.stable_series.equations.lines import by_line
from seimei.templates.stable_series.equations.rates import PER_1000, VITAL_RATES
from seimei.templates.stable_series.facts import (
    ALL_YEARS,
    latest,
    line_axis,
    line_keyed,
    lines_of,
    lines_with_births,
    series_of,
    year_of,
)
from seimei.text import plain, tr

_USUAL_COUNT = 4


def declare_figures(equations: Equations) -> None:
    recipe = equations.recipe
    (years, rates), whole = trend_of(recipe), lines_with_births(recipe)
    trend = equations.section(scope=ALL_YEARS, over=years, decimals=2)
    middles = [np.mean([int(end) for end in str(year_of(line_keyed(key))).split("-")]) for key in years.keys]
    trend.constant("when", "", YEAR, None, middles, decimals=None)

    def declare_drawn(rate: str) -> None:
        # A chart passes over #N/A, but would draw a dash as zero.
        formula = by_line(lambda line: f"{rate}_1000" if rate == "r" or line in whole else "NA()")
        trend.let(f"{rate}_drawn", rate, VITAL_RATES[rate], PER_1000, formula=formula)

    for rate in rates:
        declare_drawn(rate)
    for line, groups, stable, actual in compared_ages(recipe):
        let = equations.section(scope=line, over=groups, decimals=2).let
        let(f"actual_drawn = {actual.percent(line)}", "%", ACTUAL, PER_CENT)
        let(f"stable_drawn = {stable.percent(line)}", "%", STABLE, PER_CENT)


def trend_of(recipe: Recipe) -> tuple[Axis, list[str]]:
    """The years and the rates of Figure 1. It draws one series only, so that no stroke joins the two."""
    series = series_of(latest(lines_of(recipe)))
    lines = [line for line in lines_of(recipe) if series_of(line) == series]
    rates = ["b", "d", "r"] if set(lines) & set(lines_with_births(recipe)) else ["r"]
    return replace(line_axis(recipe, "", lines), name="year_trend"), rates


def compared_ages(recipe: Recipe) -> Iterator[tuple[Scope, Axis, ByAge, ByAge]]:
    """Each line of Figure 2, with its groups, its stable population and its actual one."""
    for line in _compared_lines(recipe):
        stable, actual = stable_ages(recipe, line), actual_ages(recipe, line)
        if stable and actual:
            yield line, _groups(line, stable.age, actual.age), stable, actual


def _compared_lines(recipe: Recipe) -> list[Scope]:
    """One for each year that is drawn: that of the main series, if it has both populations."""
    by_year = {year_of(line): line for line in reversed(lines_in_bands(recipe, stable_ages, actual_ages))}
    lines = list(reversed(by_year.values()))
    if "figure_years" not in recipe.settings:
        spaced = np.linspace(0, len(lines) - 1, min(_USUAL_COUNT, len(lines))).round()
        return [lines[int(number)] for number in spaced]
    try:
        wanted = [parse_year(word) for word in re.split(r"[,、 ]+", normal(recipe.settings["figure_years"]))]
    except InputError as error:
        raise error.at(None, "--set figure_years") from None
    if lacking := [year for year in wanted if year not in by_year]:
        cause = tr("{year} does not have both a stable and an actual age composition.", year=lacking[0])
        raise InputError(cause, "--set figure_years")
    return [line for line in lines if year_of(line) in wanted or line == lines[-1]]


def _groups(line: Scope, stable: Axis, actual: Axis) -> Axis:
    """Five-year groups as far as both populations have them, or else the three bands."""
    name = line.name("age_figure")
    starts = range(0, int(min(stable.points[-1].lower, actual.points[-1].lower, 100)) + 1, 5)
    five = open_ended(stable, name, starts) and open_ended(actual, name, starts)
    if five is None:
        return replace(THREE_BANDS, name=name)
    # Twenty labels such as 10-14 do not fit side by side.
    short = {point.key: plain(f"{point.lower:g}") for point in five.points[:-1]}
    return replace(five, label=tr("Age (five-year groups)"), names=short)
