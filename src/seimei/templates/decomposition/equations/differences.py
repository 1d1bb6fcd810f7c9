"""Arriaga's method for the difference in life expectancy, and Kitagawa's for that in crude death rates."""

from __future__ import annotations

from seimei.model.axes import axis_of
from seimei.model.equations import Equations
from seimei.model.units import RATE, SHARE, YEARS
from seimei.templates.decomposition.facts import common_ages, of_side, sides_of
from seimei.templates.shared.life_table.facts import deaths_and_population
from seimei.text import COLON, Text, joined, tr

ARRIAGA, KITAGAWA = "Arriaga (1984)", "Kitagawa (1955)"


def declare_arriaga(equations: Equations) -> None:
    by_age = equations.section(over=common_ages(equations.recipe), source=ARRIAGA, decimals=3).let
    let = equations.section(decimals=3).let
    direct, indirect, both = tr("Direct effect"), tr("Indirect and interaction effects"), tr("Contribution")

    def alone(part: Text) -> Text:
        return joined(tr("Difference in life expectancy"), part, between=COLON)

    by_age("direct = S_from * (LS_to / S_to - LS_from / S_from)", "", direct, YEARS, full_label=alone(direct))
    later = "indirect = TS_to[x + 1] * (S_from / S_to - S_from[x + 1] / S_to[x + 1])"
    by_age(later, "", indirect, YEARS, last="0", full_label=alone(indirect))
    call = "DECOMP_ARRIAGA(age_common, S_from, eS_from, S_to, eS_to)"
    by_age("contribution = direct + indirect", "nΔx", both, YEARS, function=call, full_label=alone(both))
    let("sum_direct = SUM(direct)", None, direct, YEARS, full_label=alone(direct))
    let("sum_indirect = SUM(indirect)", None, indirect, YEARS, full_label=alone(indirect))
    let("difference = SUM(contribution)", "Δe", "Difference in life expectancy (years)", YEARS)
    label = tr("Sum of the contributions, less the difference in e")
    equations.check("difference - (eS_to[x.first] - eS_from[x.first])", label)


def declare_kitagawa(equations: Equations) -> None:
    recipe, age, crude = equations.recipe, axis_of(equations.recipe), tr("Crude death rate")
    counts = {
        side: [one.full_name for one in deaths_and_population(recipe, side)] for side in sides_of(recipe)
    }
    for side, (_, people) in counts.items():
        let, alone = equations.section(scope=side).let, tr("Share of the population")
        let(f"c = {people} / SUM({people}[x.all])", "ncx", "Share", SHARE, over=age, full_label=alone)
        let("sum_c = SUM(c)", None, "Share", SHARE, full_label=tr("Sum of the shares of the population"))
        let("crude = SUMPRODUCT(c, m)", None, of_side(crude, side), RATE, decimals=7)
        label = of_side(tr("Death rate standardised on the mean age composition"), side)
        let("standardised = SUMPRODUCT(c_from + c_to, m) / 2", None, label, RATE, decimals=7)
    call = f"DECOMP_KITAGAWA(age, {', '.join(name for pair in counts.values() for name in pair)})"
    by_age = equations.section(over=age, source=KITAGAWA, decimals=7).let

    def part(equation: str, label: Text, pick: int) -> None:
        name, _, formula = equation.partition(" = ")
        alone = joined(crude, label, between=COLON)
        by_age(f"{name}_by_age = {formula}", "", label, RATE, function=f"{call}[0, {pick}]", full_label=alone)
        equations.let(f"{name} = SUM({name}_by_age)", None, label, RATE, decimals=7, full_label=alone)

    part("composition = (c_to - c_from) * (m_from + m_to) / 2", tr("Difference due to age composition"), 1)
    part("rates = (m_to - m_from) * (c_from + c_to) / 2", tr("Difference due to rates"), 2)
    label = tr("Sum of the two parts, less the difference in crude rates")
    equations.check("composition + rates - (crude_to - crude_from)", label)
