"""The tables that have a row or a column for each line."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from seimei.model.axes import Axis
from seimei.model.blocks import Column, Columns, Group, Table
from seimei.model.book import Page
from seimei.model.recipe import Recipe
from seimei.templates.shared.captions import titled
from seimei.templates.stable.equations.methods import METHOD_NAMES
from seimei.templates.stable.equations.paper import GENERATION, LIFE_MOMENTS, NET_MOMENTS
from seimei.templates.stable.pages import B_STEPS, R_STEPS
from seimei.templates.stable_series.equations.actual import STABLE, actual_ages, lines_in_bands, stable_ages
from seimei.templates.stable_series.facts import (
    ALL_YEARS,
    REFERENCE,
    every_line,
    line_axis,
    line_keyed,
    lines_with_births,
    series_of,
)
from seimei.text import Text, tr, tr_in

_YEARS_ACROSS = 4
_REFERENCE = tr("* For reference. It rests on other sources than the main series, even in the same year.")


def part_2(recipe: Recipe) -> Iterator[Page]:
    every = every_line(recipe)
    columns: list[Column | Group] = [_intrinsic(recipe, "rbd"), Column("T_lotka_year", symbol="", decimals=2)]
    if lines_in_bands(recipe, stable_ages):
        columns.append(Column("stable_percent_year", tr("Age composition (%)")))
    title = tr("Part 2, Table 1. Summary of the stable population")
    yield Page("Part2Table1", [_table(titled(recipe, title), every, columns)])

    title = tr("Part 2, Table 2. Intrinsic rate of increase and length of a generation")
    decimals = {**dict.fromkeys((*NET_MOMENTS, "alpha", "beta"), 5), "r_lotka": 7, "T_lotka": 5}
    yield Page("Part2Table2", _across(titled(recipe, title), every, decimals))

    if whole := lines_with_births(recipe):
        title = tr("Part 2, Table 3. Intrinsic birth and death rates")
        decimals = {**dict.fromkeys((*LIFE_MOMENTS, "u", "v", "w", "int_A_dr"), 5), "b_series": 7, "d": 7}
        yield Page(
            "Part2Table3", _across(titled(recipe, title), line_axis(recipe, "year_life", whole), decimals)
        )


def part_3(recipe: Recipe) -> Iterator[Page]:
    labels = {"TFR": tr_in("beside gross and net", "Total fertility"), "GRR": tr("Gross"), "R0": tr("Net")}
    reproduction = [
        Column(ALL_YEARS.name(name), label, symbol="", decimals=2) for name, label in labels.items()
    ]
    columns: Columns = [
        _intrinsic(recipe, "bdr"),
        Group(tr("Crude vital rates (‰)"), [f"crude_{rate}_1000_year" for rate in "bdr"]),
        Group(tr("Reproduction rates"), reproduction),
    ]
    title = tr("Part 3, Table 1. Intrinsic rates, crude rates and reproduction rates")
    note = tr("The crude birth rate is of daughters to all females. Total fertility counts sons too.")
    yield Page("Part3Table1", [_table(titled(recipe, title), every_line(recipe), columns, note)])

    if lines := lines_in_bands(recipe, stable_ages, actual_ages):
        columns = [
            Column("stable_percent_year", tr("Stable population (%)")),
            Column("actual_percent_year", tr("Actual population (%)")),
            "index_year",
        ]
        title = titled(recipe, tr("Part 3, Table 2. Stable and actual age composition"))
        yield Page("Part3Table2", [_table(title, line_axis(recipe, "year_both", lines), columns)])


def part_5(recipe: Recipe) -> Page:
    gap = Column("gap_1000_year", working="(2)−(1)")
    lengths = [
        Column("T_lotka_year", STABLE, decimals=2),
        Column("alpha_year", tr("Stationary population"), decimals=2),
    ]
    lotka = Column("r_1000_year", METHOD_NAMES["lotka"])
    columns: Columns = [
        Group(tr("Intrinsic rate of increase (‰)"), [lotka, "rough_1000_year", gap]),
        Column("gap_percent_year", working="100×(3)/(1)"),
        Group(GENERATION, lengths),
    ]
    title = titled(recipe, tr("Part 5, Table 1. Lotka's method and the rough rule"))
    note = tr("The rough rule is r′ = R0^(1/α) − 1.")
    return Page("Part5Table1", [_table(title, every_line(recipe), columns, note, numbered=True)])


def steps(recipe: Recipe) -> Iterator[Page]:
    """Part 1's worked examples, for every line. These sheets hold the formulas."""
    title = titled(recipe, tr("From the moments to r and T"))
    yield Page("Steps1", _stacked(title, every_line(recipe), list(R_STEPS), breaks=["ln_R0"]))
    if whole := lines_with_births(recipe):
        names = [*(name for name in B_STEPS if name not in ("b_exact", "death_rate")), "d"]
        title, rows = titled(recipe, tr("From the moments to b and d")), line_axis(recipe, "year_life", whole)
        yield Page("Steps2", _stacked(title, rows, names, breaks=["u_squared", "u_r"]))


def _intrinsic(recipe: Recipe, order: str) -> Group:
    rates = order if lines_with_births(recipe) else "r"
    return Group(tr("Intrinsic vital rates (‰)"), [Column(f"{rate}_1000_year", symbol="") for rate in rates])


def _footnotes(rows: Axis) -> list[Text]:
    return [_REFERENCE] if any(series_of(line_keyed(key)) == REFERENCE for key in rows.keys) else []


def _table(title: Text | None, rows: Axis, columns: Columns, *notes: Text, numbered: bool = False) -> Table:
    return Table(title, rows, columns, notes=[*notes, *_footnotes(rows)], numbered=numbered)


def _across(title: Text, rows: Axis, decimals: Mapping[str, int]) -> list[Table]:
    """With the years across, and a table for every few of them, so that a page never breaks inside one."""
    columns = [Column(ALL_YEARS.name(name), decimals=digits) for name, digits in decimals.items()]
    parts = (
        replace(rows, name="year_across", keys=rows.keys[start : start + _YEARS_ACROSS])
        for start in range(0, len(rows), _YEARS_ACROSS)
    )
    return [
        Table(None if number else title, part, columns, notes=_footnotes(part), transposed=True)
        for number, part in enumerate(parts)
    ]


def _stacked(title: Text, rows: Axis, names: Sequence[str], breaks: Sequence[str]) -> list[Table]:
    """The steps are too many for one table, so a further one starts at each of `breaks`."""
    return [
        _table(None if start else title, rows, [ALL_YEARS.name(name) for name in names[start:stop]])
        for start, stop in pairwise([0, *map(names.index, breaks), len(names)])
    ]
