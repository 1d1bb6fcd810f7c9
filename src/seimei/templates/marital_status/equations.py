"""Table 2: l, L, T and e at single ages for each sex and status, with its checks and results."""

from __future__ import annotations

from seimei.model.equations import Equations
from seimei.model.quantities import At, Round
from seimei.model.recipe import Recipe
from seimei.model.units import NUMBER, PROBABILITY, TABLE_YEARS, YEARS
from seimei.templates.marital_status.facts import MOST_AT_TOP, STATUS, headlines
from seimei.templates.shared import greville
from seimei.templates.shared.counts_by_status import BEFORE_WHOM
from seimei.templates.shared.life_table.columns import COLUMNS, column
from seimei.templates.shared.life_table.equations import declare_radix
from seimei.templates.shared.status_mortality import facts
from seimei.templates.shared.status_mortality.equations import check_open_group, declare_mortality
from seimei.templates.shared.statuses import STATUSES
from seimei.text import COLON, Text, joined, tr

SOURCE = "Kono, Table 2"
_WHOLE_PERSONS = Round(0)


def equations_of(recipe: Recipe) -> Equations:
    equations, tables = Equations(recipe), facts.tables_of(recipe, STATUSES)
    declare_radix(equations)
    greville.declare_multipliers(equations)
    declare_mortality(equations, STATUSES)
    for table in tables:
        check_open_group(equations, table)
    for table in tables:
        _declare_table(equations.section(scope=table))
        if facts.from_counts(recipe):
            _check_split(equations.section(scope=table))
    if facts.from_counts(recipe):
        for sex in facts.by_sex(tables):
            _declare_summary(equations.section(scope=facts.sex_scope(sex), over=STATUS, decimals=2))
    _declare_results(equations)
    return equations


def _declare_table(equations: Equations) -> None:
    recipe, scope = equations.recipe, equations.scope
    ages, last_ex = facts.single_ages(recipe, scope), facts.last_ex_formula(recipe, scope)
    table, whole = equations.section(over=ages, source=SOURCE, decimals=0), _WHOLE_PERSONS
    call = f"({ages.name}, q, {last_ex or 0}, radix)"
    last_years, ex_call = (f"l * {last_ex}", f"MARITAL_EX{call}") if last_ex else ("0", None)

    column(table, "l = l[x - 1] * (1 - q[x - 1])", first="radix", printed=whole, function=f"MARITAL_LX{call}")
    table.let("L = (l + l[x + 1]) / 2", "Lx", COLUMNS["L"].label, TABLE_YEARS, last=last_years, printed=whole)
    column(table, "T = SUM(L[x:])", printed=whole)
    column(table, "e = T / l", last=last_ex or "", printed=Round(2), function=ex_call)
    if last_ex is None:
        label = joined(
            scope.label, tr("share alive at the top age (if large, last_ex is needed)"), between=COLON
        )
        equations.check(f"{scope.name('l')}[x.last] / radix", label, MOST_AT_TOP)


def _check_split(equations: Equations) -> None:
    """Five years of Table 2 must give back the q that was split."""
    recipe, scope = equations.recipe, equations.scope

    def difference(at: At) -> str:
        start, end = int(at["x"].lower), int(at["x"].lower + at["x"].width)
        return f"1 - l[x({end})] / l[x({start})] - {facts.five_year_q(recipe, scope)}"

    let = equations.section(over=facts.closed_groups(recipe), decimals=6).let
    gap = let("gap", "", "Difference in five-year q", PROBABILITY, formula=difference).full_name
    label = joined(scope.label, tr("largest difference in five-year q after the split"), between=COLON)
    equations.check(f"MAX(MAX({gap}), -MIN({gap}))", label, 0.005 if recipe.printed else 1e-9)


def _declare_summary(summary: Equations) -> None:
    """For one sex, by status: e at the first age beside the skeleton table's, and e of the open group."""
    groups = facts.closed_groups(summary.recipe)
    first, top = f"e({groups.start:g})", f"e({groups.start + sum(groups.widths or ()):g})"

    def line(name: str, formula: str, symbol: str, label: Text) -> None:
        def of_status(at: At) -> str:
            return formula.format(table=f"{summary.scope.suffix}_{at['k'].key}")

        alone = joined(tr("Life expectancy"), label, between=COLON)
        summary.let(name, symbol, label, YEARS, formula=of_status, full_label=alone)

    line("summary_single", "e_{table}[x.first]", first, tr("Table 2"))
    line("summary_skeleton", "e5_{table}[x.first]", first, tr("Skeleton"))
    line("summary_difference", "summary_single - summary_skeleton", "", tr("Difference"))
    line("summary_open", "e_{table}[x.last]", top, tr("Open group"))


def _declare_results(equations: Equations) -> None:
    recipe, result = equations.recipe, equations.result
    for table, x, _ in headlines(recipe, skeleton=False):
        label = joined(tr("Life expectancy (years)"), table.label, between=BEFORE_WHOM)
        result(f"e{x}_{table.suffix} = e_{table.suffix}[x({x})]", f"e({x})", label, YEARS, decimals=2)
    for table, x, _ in headlines(recipe, skeleton=True):
        label = joined(tr("Uncorrected skeleton life expectancy"), table.label, between=BEFORE_WHOM)
        equation = f"skeleton_e{x}_{table.suffix} = e5_{table.suffix}[x({x})]"
        result(equation, f"e({x})", label, YEARS, decimals=3)
    for sex in facts.SEXES:
        if facts.has_reference(recipe, sex):
            label = tr("Chi-square distance from the reference table")
            label = joined(label, facts.sex_scope(sex).label, between=BEFORE_WHOM)
            result(f"distance_{sex} = distance_{sex}", "χ²", label, NUMBER, decimals=6)
