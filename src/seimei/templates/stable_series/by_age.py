"""The working of a year that comes by age: `stable`'s own quantities and checks, on a sheet of its own."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from dataclasses import replace

from seimei.model import units
from seimei.model.axes import axis_of
from seimei.model.blocks import Table
from seimei.model.book import Page
from seimei.model.quantities import Check, Quantity, scoped
from seimei.model.recipe import Recipe
from seimei.templates.stable import checks, growth, structure, workings
from seimei.templates.stable_series.years import (
    SCOPE,
    Year,
    has_every_age,
    has_fertility,
    has_mortality,
    in_year,
    one_year,
    year_title,
)
from seimei.text import COLON, joined, tr

# The series has its own bands and groups, and takes exp(−rx) in one step, not through a logarithm.
_NOT_NEEDED = ("ln_10", "r_x", "log10_exp", "c_five", "c_band")
_COLUMNS = {
    "mid_all": "",
    "LF": "",
    "xL": "(1)×(2)",
    "x2L": "(1)×(3)",
    "x3L": "(1)×(4)",
    "exp_rx": "",
    "exp_rx_L": "(2)×(6)",
    "c": "b×(7)",
}


def quantities(recipe: Recipe, year: Year) -> list[Quantity]:
    own, found = one_year(recipe, year), list[Quantity]()
    if has_mortality(recipe, year):
        found += [*structure.person_years_quantities(own), *checks.survival(own)]
    if has_fertility(recipe, year):
        found += [*growth.fertility_quantities(own), *growth.net_maternity(axis_of(own, "age_fertile"))]
    if has_every_age(recipe, year):
        found += [
            growth.step("r", growth.RATE, _in_series("r", year), "r", 7, unit=units.PER_YEAR),
            *structure.life_moments(own),
        ]
        found += [
            replace(quantity, formula="EXP(-r * mid_all)") if quantity.name == "exp_rx" else quantity
            for quantity in structure.composition(own)
            if quantity.name not in _NOT_NEEDED
        ]
    return in_year(recipe, year, found)


def _in_series(name: str, year: Year) -> str:
    return f"{scoped(name, SCOPE)}[y({year.key!r})]"


def pages(recipe: Recipe, year: Year) -> Iterator[Page]:
    own, scope = one_year(recipe, year), year.scope
    tables = []
    if has_fertility(recipe, year):
        title = year_title(recipe, year, tr("Moments of net maternity"))
        tables.append(workings.net_maternity_table(title, axis_of(own, "age_fertile"), scope))
    if has_every_age(recipe, year):
        sums = {"LF": "L0", "xL": "L1", "x2L": "L2", "x3L": "L3", "exp_rx_L": "sum_exp_rx_L", "c": "sum_c"}
        totals = [
            workings.total(sums, scope),
            workings.total({"exp_rx": "r"}, scope, "r"),
            workings.total({"exp_rx_L": "b_exact"}, scope, "b = 1/Σ"),
        ]
        title = year_title(recipe, year, tr("Moments of person-years, and ages"))
        columns = [
            replace(column, decimals=5) if column.name in (year.name("x2L"), year.name("x3L")) else column
            for column in workings.worked(_COLUMNS, scope)
        ]
        tables.append(Table(title, axis_of(own), columns, unit=workings.UNIT, totals=totals))
    if tables:
        yield Page(f"Year{scope}", tables)
    if own.facts["given"] != "person_years":
        title = year_title(recipe, year, tr("Life table"))
        yield Page(f"Life{scope}", [workings.life_table(title, axis_of(own), scope)])


def year_checks(recipe: Recipe, year: Year, declared: Collection[str]) -> Iterator[Check]:
    """`declared` holds the full name of every quantity in the workbook."""
    own = one_year(recipe, year)
    found = list(checks.survival_checks(own))
    if has_every_age(recipe, year):
        found += checks.structure_checks(own)
    if has_fertility(recipe, year):
        residual = tr("Residual of Lotka's equation")
        formula = f"SUMPRODUCT(EXP(-{_in_series('r', year)} * mid) * fL) - 1"
        found.append(Check(residual, formula, 1e-3, warning=True))

    def renamed(word: re.Match[str]) -> str:
        if word[0] == "b_series":
            return _in_series(word[0], year)
        return year.name(word[0]) if year.name(word[0]) in declared else word[0]

    for check in found:
        # A word just inside a subscript is an axis's symbol, though x is the name of a quantity too.
        formula = re.sub(r"(?<![\w.\[:])[A-Za-z]\w*", renamed, check.formula)
        yield check._replace(label=joined(year.label, check.label, between=COLON), formula=formula)
