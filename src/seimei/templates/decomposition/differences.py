"""Arriaga's method by age, and Kitagawa's: their quantities, pages and checks."""

from __future__ import annotations

from collections.abc import Iterator

from seimei.model import units
from seimei.model.axes import axis_of
from seimei.model.blocks import Column, Group, Table, Total
from seimei.model.book import Page
from seimei.model.quantities import Quantity
from seimei.model.recipe import Recipe
from seimei.templates.decomposition.inputs import SIDES
from seimei.templates.decomposition.tables import ALL_AGES, common_ages, of_side, title_of, whom
from seimei.templates.shared.counts import counted_name
from seimei.text import COLON, Text, joined, tr

ARRIAGA, KITAGAWA = "Arriaga (1984)", "Kitagawa (1955)"
CONTRIBUTION = tr("Contribution")
DIFFERENCE = tr("Difference in life expectancy (years)")
_CRUDE = tr("Crude death rate")
_STANDARDISED = tr("Death rate standardised on the mean age composition")
_PARTS = {"composition": tr("Difference due to age composition"), "rates": tr("Difference due to rates")}


def has_counts(recipe: Recipe) -> bool:
    return all(recipe.facts.get(f"given_{side}") == "counts" for side in SIDES)


def _of_difference(part: Text) -> Text:
    return joined(tr("Difference in life expectancy"), part, between=COLON)


def arriaga_quantities(recipe: Recipe) -> Iterator[Quantity]:
    age = common_ages(recipe)
    direct, indirect = (tr("Direct effect"), tr("Indirect and interaction effects"))
    formula = "S_from * (LS_to / S_to - LS_from / S_from)"
    yield Quantity(
        "direct",
        direct,
        formula,
        over=age,
        symbol="",
        decimals=3,
        source=ARRIAGA,
        unit=units.YEARS,
        full_label=_of_difference(direct),
    )
    formula = "TS_to[x + 1] * (S_from / S_to - S_from[x + 1] / S_to[x + 1])"
    yield Quantity(
        "indirect",
        indirect,
        formula,
        last="0",
        over=age,
        symbol="",
        decimals=3,
        source=ARRIAGA,
        unit=units.YEARS,
        full_label=_of_difference(indirect),
    )
    yield Quantity(
        "contribution",
        CONTRIBUTION,
        "direct + indirect",
        over=age,
        symbol="nΔx",
        decimals=3,
        source=ARRIAGA,
        function="DECOMP_ARRIAGA(age_common, S_from, eS_from, S_to, eS_to)",
        unit=units.YEARS,
        full_label=_of_difference(CONTRIBUTION),
    )
    yield Quantity(
        "sum_direct", direct, "SUM(direct)", decimals=3, unit=units.YEARS, full_label=_of_difference(direct)
    )
    yield Quantity(
        "sum_indirect",
        indirect,
        "SUM(indirect)",
        decimals=3,
        unit=units.YEARS,
        full_label=_of_difference(indirect),
    )
    yield Quantity("difference", DIFFERENCE, "SUM(contribution)", symbol="Δe", decimals=3, unit=units.YEARS)


def arriaga_page(recipe: Recipe) -> Page:
    tables = [Group(whom(recipe, side), [f"{name}_{side}" for name in ("S", "LS", "eS")]) for side in SIDES]
    totals = {"direct": "sum_direct", "indirect": "sum_indirect", "contribution": "difference"}
    table = Table(
        title_of(recipe, tr("The difference in life expectancy, by age")),
        common_ages(recipe),
        [*tables, "direct", "indirect", Column("contribution", working="(7)+(8)")],
        unit=tr("Unit: years. The radix is 1"),
        totals=[Total(totals, ALL_AGES)],
        notes=[
            tr(
                "The direct effect is the change in years lived within the group. The others are "
                "the years that its added survivors live afterwards."
            )
        ],
    )
    return Page("Arriaga", [table])


def kitagawa_quantities(recipe: Recipe) -> Iterator[Quantity]:
    age = axis_of(recipe)
    counts = {
        side: [f"{counted_name(recipe, name, age, side)}_{side}" for name in ("deaths", "population")]
        for side in SIDES
    }
    share = tr("Share")
    for side, (_, people) in counts.items():
        yield Quantity(
            "c",
            share,
            f"{people} / SUM({people}[x.all])",
            over=age,
            symbol="ncx",
            scope=side,
            unit=units.SHARE,
            full_label=tr("Share of the population"),
        )
        yield Quantity(
            "sum_c",
            share,
            "SUM(c)",
            scope=side,
            unit=units.SHARE,
            full_label=tr("Sum of the shares of the population"),
        )
        yield Quantity(
            "crude",
            of_side(recipe, _CRUDE, side),
            "SUMPRODUCT(c, m)",
            decimals=7,
            scope=side,
            unit=units.RATE,
        )
        formula = "SUMPRODUCT(c_from + c_to, m) / 2"
        yield Quantity(
            "standardised",
            of_side(recipe, _STANDARDISED, side),
            formula,
            decimals=7,
            scope=side,
            unit=units.RATE,
        )
    call = f"DECOMP_KITAGAWA(age, {', '.join(counts['from'] + counts['to'])})"
    formulas = "(c_to - c_from) * (m_from + m_to) / 2", "(m_to - m_from) * (c_from + c_to) / 2"
    for column, ((name, label), formula) in enumerate(zip(_PARTS.items(), formulas, strict=True), 1):
        yield Quantity(
            f"{name}_by_age",
            label,
            formula,
            over=age,
            symbol="",
            decimals=7,
            source=KITAGAWA,
            function=f"{call}[0, {column}]",
            unit=units.RATE,
            full_label=joined(_CRUDE, label, between=COLON),
        )
        yield Quantity(
            name,
            label,
            f"SUM({name}_by_age)",
            decimals=7,
            unit=units.RATE,
            full_label=joined(_CRUDE, label, between=COLON),
        )


def kitagawa_page(recipe: Recipe) -> Page:
    sides = [
        Group(whom(recipe, side), [f"c_{side}", Column(f"m_{side}", scale=1000, decimals=3)])
        for side in SIDES
    ]
    parts = [Column(f"{name}_by_age", scale=1000, decimals=3) for name in _PARTS]
    totals = {f"{name}_by_age": name for name in _PARTS}
    totals |= {
        f"{name}_{side}": f"{whole}_{side}"
        for side in SIDES
        for name, whole in (("c", "sum_c"), ("m", "crude"))
    }
    table = Table(
        title_of(recipe, tr("The difference in crude death rates")),
        axis_of(recipe),
        [*sides, *parts],
        unit=tr("Rates are per 1,000"),
        totals=[
            Total(totals, ALL_AGES),
            Total({f"m_{side}": f"standardised_{side}" for side in SIDES}, tr("Standardised")),
        ],
        notes=[
            tr(
                "(5) = ((3) − (1)) × ((2) + (4)) / 2, and (6) = ((4) − (2)) × ((1) + (3)) / 2. The "
                "standard is the mean of (1) and (3)."
            )
        ],
    )
    return Page("Kitagawa", [table])
