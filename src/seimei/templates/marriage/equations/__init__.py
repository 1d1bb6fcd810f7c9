"""The marriage life table, and the steps from counts to its three risks."""

from __future__ import annotations

from seimei.model.equations import Equations
from seimei.model.recipe import Recipe
from seimei.templates.marriage import facts
from seimei.templates.marriage.equations import divorces, spouses, table
from seimei.templates.shared import greville
from seimei.templates.shared.life_table.equations import declare_radix
from seimei.templates.shared.status_mortality.equations import check_open_group, declare_mortality
from seimei.templates.shared.status_mortality.facts import tables_of


def equations_of(recipe: Recipe) -> Equations:
    equations = Equations(recipe)
    years = [equations.section(scope=scope) for scope in facts.scopes_of(recipe)]
    declare_radix(equations)
    for year in years:
        table.declare_table(year)
        table.check_table(year)
        table.declare_results(year)
    for year in years:
        table.declare_endings(year)
    if facts.from_counts(recipe):
        married = tables_of(recipe, facts.MARRIED)
        greville.declare_multipliers(equations)
        divorces.declare_divorce(equations)
        divorces.declare_cohorts(equations)
        for mortality in married:
            spouses.declare_spouse(equations, mortality)
            check_open_group(equations, mortality)
        declare_mortality(equations, facts.MARRIED)
    return equations
