"""The equations of Kobayashi and others (1964), Parts 2 to 5, with a module for each part of the working."""

from __future__ import annotations

from seimei.model.equations import Equations
from seimei.model.recipe import Recipe
from seimei.model.units import DAUGHTERS, PER_YEAR, RATE, SHARE, YEARS, Unit
from seimei.templates.stable.equations import paper
from seimei.templates.stable.facts import BANDS
from seimei.templates.stable_series.equations import actual, compositions, figures, lines, models, rates
from seimei.templates.stable_series.facts import (
    has_fertility,
    has_models,
    key_of,
    latest,
    lines_of,
    lines_with_births,
    typed_cell,
)
from seimei.text import Text, joined


def equations_of(recipe: Recipe) -> Equations:
    equations = Equations(recipe)
    rates.declare_rates(equations)
    actual.declare_comparison(equations)
    for line in lines_of(recipe):
        with lines.equations_of_line(equations, line) as own:
            lines.declare_by_age(own, recipe, line)
            actual.declare_populations(own, recipe, line)
    compositions.declare_compositions(equations)
    figures.declare_figures(equations)
    _declare_results(equations)
    if has_models(recipe):
        models.declare_models(equations)
    return equations


def _declare_results(equations: Equations) -> None:
    """Those of `stable`, as far as the latest line has them."""
    recipe = equations.recipe
    line = latest(lines_of(recipe))

    def headline(name: str, quantity: str, symbol: str, label: Text, unit: Unit, decimals: int) -> None:
        equation = f"{name} = {lines.line_cell(line, quantity)}"
        equations.result(equation, symbol, joined(label, line.label), unit, decimals=decimals)

    headline("r", "r", "r", paper.GROWTH_RATE, PER_YEAR, 7)
    if line in lines_with_births(recipe):
        headline("b", "b_series", "b", paper.BIRTH_RATE, RATE, 7)
        headline("d", "d", "d", paper.DEATH_RATE, RATE, 7)
    headline("nrr", "R0", "R0", paper.NRR, DAUGHTERS, 5)
    if has_fertility(recipe, line) or typed_cell(recipe, line, "grr"):
        headline("grr", "GRR", "GRR", paper.GRR, DAUGHTERS, 5)
    headline("generation_length", "T_lotka", "T", paper.GENERATION, YEARS, 2)
    if line in actual.lines_in_bands(recipe, actual.stable_ages):
        for band, start in BANDS.items():
            share = f"share_{band} = stable_percent_year[y({key_of(line)!r}), x({start})] / 100"
            equations.result(share, "", joined(paper.BAND_SHARES[band], line.label), SHARE, decimals=4)
