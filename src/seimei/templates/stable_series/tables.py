"""The tables that have a line or a column for each year."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from seimei.model.axes import Axis
from seimei.model.blocks import Column, Columns, Group, Table
from seimei.model.book import Page
from seimei.model.quantities import scoped
from seimei.model.recipe import Recipe
from seimei.templates.shared.captions import titled
from seimei.templates.stable import growth, methods, workings
from seimei.templates.stable_series import actual, rates
from seimei.templates.stable_series.years import REFERENCE, SCOPE, Year, every_line, year_axis
from seimei.text import Text, tr, tr_in

_YEARS_ACROSS = 4
_INTRINSIC = tr("Intrinsic vital rates (‰)")
_REFERENCE = tr("* For reference. It rests on other sources than the main series, even in the same year.")


def _column(name: str, decimals: int | None = None, label: Text | None = None, working: str = "") -> Column:
    return Column(scoped(name, SCOPE), label, decimals=decimals, working=working)


def _footnote(rows: Axis) -> list[Text]:
    return [_REFERENCE] * any(Year.of(key).series == REFERENCE for key in rows.keys)


def _table(title: Text | None, rows: Axis, columns: Columns, *notes: Text, numbered: bool = False) -> Table:
    return Table(title, rows, columns, notes=[*notes, *_footnote(rows)], numbered=numbered)


def _across(title: Text, rows: Axis, decimals: Mapping[str, int]) -> list[Table]:
    """A table for every few years, so that a page never breaks inside one."""
    columns = [_column(quantity, digits) for quantity, digits in decimals.items()]
    parts = (
        replace(rows, name="year_across", keys=rows.keys[start : start + _YEARS_ACROSS])
        for start in range(0, len(rows), _YEARS_ACROSS)
    )
    return [
        Table(None if number else title, part, columns, notes=_footnote(part), transposed=True)
        for number, part in enumerate(parts)
    ]


def _intrinsic(recipe: Recipe, order: str) -> Group:
    names = order if rates.with_births(recipe) else "r"
    return Group(_INTRINSIC, [Column(f"{name}_1000_{SCOPE}", symbol="") for name in names])


def part_2(recipe: Recipe) -> Iterator[Page]:
    every, whole = every_line(recipe), rates.with_births(recipe)
    columns: list[Column | Group] = [
        _intrinsic(recipe, "rbd"),
        Column(f"T_lotka_{SCOPE}", symbol="", decimals=2),
    ]
    if actual.in_bands(recipe, actual.stable_ages):
        columns.append(_column("stable_percent", label=tr("Age composition (%)")))
    title = tr("Part 2, Table 1. Summary of the stable population")
    yield Page("Part2Table1", [_table(titled(recipe, title), every, columns)])
    title = tr("Part 2, Table 2. Intrinsic rate of increase and length of a generation")
    decimals = {**dict.fromkeys(("R0", "R1", "R2", "alpha", "beta"), 5), "r_lotka": 7, "T_lotka": 5}
    yield Page("Part2Table2", _across(titled(recipe, title), every, decimals))
    if whole:
        title = tr("Part 2, Table 3. Intrinsic birth and death rates")
        decimals = {
            **dict.fromkeys(("L0", "L1", "L2", "L3", "u", "v", "w", "int_A_dr"), 5),
            "b_series": 7,
            "d": 7,
        }
        life = year_axis(recipe, "year_life", whole)
        yield Page("Part2Table3", _across(titled(recipe, title), life, decimals))


def part_3(recipe: Recipe) -> Iterator[Page]:
    every = every_line(recipe)
    crude = [_column(f"crude_{name}_1000") for name in "bdr"]
    labels = {"TFR": tr_in("stable series", "Total fertility"), "GRR": tr("Gross"), "R0": tr("Net")}
    reproduction = [
        Column(scoped(name, SCOPE), label, symbol="", decimals=2) for name, label in labels.items()
    ]
    columns: list[Column | Group] = [
        _intrinsic(recipe, "bdr"),
        Group(tr("Crude vital rates (‰)"), crude),
        Group(tr("Reproduction rates"), reproduction),
    ]
    title = tr("Part 3, Table 1. Intrinsic rates, crude rates and reproduction rates")
    note = tr("The crude birth rate is of daughters to all females. Total fertility counts sons too.")
    yield Page("Part3Table1", [_table(titled(recipe, title), every, columns, note)])
    if years := actual.in_bands(recipe, actual.stable_ages, actual.actual_ages):
        columns = [
            _column("stable_percent", label=tr("Stable population (%)")),
            _column("actual_percent", label=tr("Actual population (%)")),
            _column("index"),
        ]
        title = tr("Part 3, Table 2. Stable and actual age composition")
        both = year_axis(recipe, "year_both", years)
        yield Page("Part3Table2", [_table(titled(recipe, title), both, columns)])


def part_5(recipe: Recipe) -> Page:
    compared = [
        _column("r_1000", label=(methods.METHOD.names or {})["lotka"]),
        _column("rough_1000"),
        _column("gap_1000", working="(2)−(1)"),
    ]
    lengths = [_column("T_lotka", 2, actual.STABLE), _column("alpha", 2, tr("Stationary population"))]
    columns: list[Column | Group] = [
        Group(tr("Intrinsic rate of increase (‰)"), compared),
        _column("gap_percent", working="100×(3)/(1)"),
        Group(growth.GENERATION, lengths),
    ]
    title = tr("Part 5, Table 1. Lotka's method and the rough rule")
    note = tr("The rough rule is r′ = R0^(1/α) − 1.")
    return Page(
        "Part5Table1", [_table(titled(recipe, title), every_line(recipe), columns, note, numbered=True)]
    )


def steps(recipe: Recipe) -> Iterator[Page]:
    """Part 1's worked examples, for every year. These are the homes of the formulas."""
    names = list(workings.R_STEPS)
    title = titled(recipe, tr("From the moments to r and T"))
    yield Page("Steps1", _stacked(title, every_line(recipe), names, ["ln_R0"]))
    if whole := rates.with_births(recipe):
        names = list(workings.B_STEPS)
        names = [*names[: names.index("b_exact")], "d"]
        title = titled(recipe, tr("From the moments to b and d"))
        yield Page(
            "Steps2", _stacked(title, year_axis(recipe, "year_life", whole), names, ["u_squared", "u_r"])
        )


def _stacked(title: Text, rows: Axis, names: Sequence[str], breaks: Sequence[str]) -> list[Table]:
    """Too many steps for one table: a further one starts at each of `breaks`."""
    return [
        _table(None if start else title, rows, [_column(name) for name in names[start:stop]])
        for start, stop in pairwise([0, *map(names.index, breaks), len(names)])
    ]
