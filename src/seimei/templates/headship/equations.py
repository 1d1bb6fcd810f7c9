"""The rate h and its no-accession form h′, the six expectancies, and the flows from group to group."""

from __future__ import annotations

from typing import NamedTuple

from seimei.engine.headship import INDICATORS
from seimei.functions.families.headship import SOURCE, YOUNGEST_HEAD
from seimei.inputs.counts import AdjustedCounts
from seimei.model.axes import AGE, Axis, Key, axis_of
from seimei.model.equations import Equations, Label
from seimei.model.quantities import At, Round
from seimei.model.recipe import Recipe
from seimei.model.units import FLOW_SHARE, NUMBER, SHARE, TABLE_FLOW, TABLE_PERSONS, TABLE_YEARS, YEARS, Unit
from seimei.plausibility import shares
from seimei.templates.headship.facts import (
    BASE,
    HEADLINES,
    HeadshipFacts,
    Subject,
    has_flows,
    headlines,
    rated_axis,
    words_of,
)
from seimei.templates.shared.life_table.facts import deaths_and_population
from seimei.templates.shared.weighted.equations import check_weighted_table, declare_weighted_table
from seimei.templates.shared.weighted.facts import headline_ages, person_decimals
from seimei.text import COLON, Text, joined, tr, tr_in

IGNORED, INCLUDED = tr("Mortality ignored"), tr("Mortality included")
ALL_CAUSES, DEATH = tr_in("of separation", "All causes"), tr("Death")
_ACCESSION, _NO_ACCESSION, _EVERYONE = tr("with accession"), tr("no accession"), tr("Everyone")
_SYMBOLS = {name: f"e{number}" for number, name in enumerate(INDICATORS, 1)}


class _Row(NamedTuple):
    """Of Table 1."""

    mortality: Text
    accession: Text
    for_members: str | None


# By the indicator for everyone.
_TABLE_1 = {
    "gross": _Row(IGNORED, _ACCESSION, None),
    "gross_no_accession": _Row(IGNORED, _NO_ACCESSION, "gross_per_head"),
    "durand": _Row(INCLUDED, _ACCESSION, None),
    "no_accession": _Row(INCLUDED, _NO_ACCESSION, "wolfbein_wool"),
}


def _table_1_rows() -> Axis:
    names: dict[Key, Text] = {}
    for name, row in _TABLE_1.items():
        symbols = ", ".join(_SYMBOLS[one] for one in (name, row.for_members) if one)
        names[name] = joined(joined(row.mortality, row.accession), f"({symbols})", between=" ")
    return Axis("case", "case", tr("Indicator"), tuple(names), names)


TABLE_1_ROWS = _table_1_rows()


def equations_of(recipe: Recipe) -> Equations:
    equations, words = Equations(recipe), words_of(recipe)
    table = equations.section(over=axis_of(recipe), source=SOURCE)
    _declare_rate(equations, words)
    declare_weighted_table(equations)
    _declare_no_accession(table, words)
    _declare_stationary(table, words)
    _declare_expectancies(table, words)
    _declare_flows(table, words)
    _declare_table_1(equations, words)
    for name, x, _ in headlines(recipe):
        kind, symbol = indicator_label(name, words), f"{_SYMBOLS[name]}({x})"
        label = joined(tr("Years at {x}", x=x), kind, between=COLON)
        alone = joined(words.expectancy, tr("at age {x}", x=x), kind)
        equations.result(f"{name}_{x} = {name}[x({x})]", symbol, label, YEARS, decimals=2, full_label=alone)
    _check_rate(equations)
    check_weighted_table(equations)
    return equations


def _members_only(words: Subject) -> Text:
    return tr_in("whom an indicator covers", "{members}", members=words.members)


def indicator_kinds(words: Subject) -> dict[str, Text]:
    """What tells each indicator from the other two that treat mortality alike."""
    three = ((_EVERYONE, _ACCESSION), (_EVERYONE, _NO_ACCESSION), (_members_only(words), _NO_ACCESSION))
    return {name: joined(*kind) for name, kind in zip(INDICATORS, (*three, *three), strict=True)}


def indicator_label(name: str, words: Subject) -> Text:
    mortality = IGNORED if name in INDICATORS[:3] else INCLUDED
    return tr("{mortality}; {kind}", mortality=mortality, kind=indicator_kinds(words)[name])


def _declare_rate(equations: Equations, words: Subject) -> None:
    """The inputs for the rate, and `h` over every age."""
    recipe = equations.recipe
    facts, rated = HeadshipFacts.of(recipe), rated_axis(recipe)
    if facts.from_counts:
        members = AdjustedCounts(recipe, facts.rate_column, rated).declare(equations, "H", words.headcount)
        formula = f"{members.name} / {_declare_base(equations)}"
    else:
        formula = equations.given(facts.rate_column, "h", words.rate, SHARE, most=1).name

    def rate(at: At) -> str:
        return formula if at["x"].lower >= rated.start else "0"

    rounding = Round(5) if facts.from_counts else None
    equations.let("h", "nhx", words.rate, SHARE, over=axis_of(recipe), formula=rate, printed=rounding)
    equations.judge(shares.HEADSHIP.without(shares.ABOVE_ONE.name), "h")


def _declare_base(equations: Equations) -> str:
    """Returns the formula of the rate's denominator."""
    recipe = equations.recipe
    if BASE not in recipe.inputs:
        return f"SUM({deaths_and_population(recipe)[1].name})"
    base = AdjustedCounts(recipe, BASE, rated_axis(recipe))
    return base.declare(equations, "P", tr("Population at the base of the rate")).name


def _without_accession(label: Text) -> Text:
    return tr("{label}, no accession", label=label)


def _declare_no_accession(table: Equations, words: Subject) -> None:
    let, whole, rate = table.let, table.section().let, _without_accession(words.rate)
    let("width = start[x + 1] - start", "n", "Width", YEARS, last="expectancy", decimals=2)
    whole("peak = MAX(h)", "max h", tr("The highest rate", rate=words.rate), SHARE)
    let("before_peak = IF(MAX(h[:x]) < peak, 1, 0)", "", "1 before the peak", NUMBER, decimals=0)
    let("h_prime = IF(before_peak == 1, peak, h)", "nh′x", rate, SHARE)
    exact = "h_exact = (h_prime[x - 1] + h_prime) / 2"
    label, alone = tr("h′ at exact age x", rate=words.rate), joined(rate, tr("at exact age x"))
    let(exact, "h̄′x", label, SHARE, first="h_prime", printed=Round(5), full_label=alone)
    let("nh = width * h", "n·h", "Width × rate", YEARS)
    let("nh_prime = width * h_prime", "n·h′", "Width × rate, no accession", YEARS)
    whole("sum_h = SUM(h)", "Σh", "Sum of the rates", NUMBER)
    whole("sum_nh = SUM(nh)", "Σnh", tr("Total rate", rate=words.rate), YEARS, decimals=4)


def _declare_stationary(table: Equations, words: Subject) -> None:
    digits = person_decimals(table.recipe)
    let, whole_persons = table.section(over=table.over, source=SOURCE, decimals=digits).let, Round(digits)
    lived, lived_prime = words.stationary, _without_accession(words.stationary)
    let("nLh = lived * h", "nLhx", lived, TABLE_YEARS, printed=whole_persons)
    let("Th = SUM(nLh[x:])", "Thx", tr("{label}, above x", label=lived), TABLE_YEARS)
    let("nLh_prime = lived * h_prime", "nLh′x", lived_prime, TABLE_YEARS, printed=whole_persons)
    let("Th_prime = SUM(nLh_prime[x:])", "Th′x", tr("{label}, above x", label=lived_prime), TABLE_YEARS)
    surviving = tr("Surviving {members}", members=words.members.lower())
    let("lh_prime = alive * h_exact", "lh′x", surviving, TABLE_PERSONS, printed=whole_persons)


def _declare_expectancies(table: Equations, words: Subject) -> None:
    let = table.section(over=table.over, source=SOURCE, decimals=2).let

    def indicator(equation: str) -> None:
        name = equation.partition(" = ")[0]
        label, call = indicator_label(name, words), f"HEADSHIP_EX(age, h, lived, alive, {name!r})"
        alone = joined(words.expectancy, label, between=COLON)
        let(equation, _SYMBOLS[name], label, YEARS, printed=Round(2), function=call, full_label=alone)

    indicator("gross = SUM(nh[x:])")
    indicator("gross_no_accession = SUM(nh_prime[x:])")
    indicator("gross_per_head = IF(h_exact > 0, SUM(nh_prime[x:]) / h_exact, NA())")
    indicator("durand = Th / alive")
    indicator("no_accession = Th_prime / alive")
    indicator("wolfbein_wool = IF(lh_prime > 0, Th_prime / lh_prime, NA())")
    gap = tr_in("from life expectancy", "Difference", expectancy=words.expectancy)
    less = tr("Life expectancy less {expectancy}", expectancy=words.expectancy.lower())
    for name in ("durand", "wolfbein_wool"):
        alone = joined(less, indicator_label(name, words), between=COLON)
        let(f"{name}_gap = expectancy - {name}", f"ex−{_SYMBOLS[name]}", gap, YEARS, full_label=alone)


def _declare_flows(table: Equations, words: Subject) -> None:
    """Accessions, and separations by death and by retirement, from each group to the next."""
    flowing, persons = has_flows(table.recipe), person_decimals(table.recipe)

    def flow(equation: str, symbol: str, label: Label, unit: Unit, *, rounded: bool = True) -> None:
        name, _, formula = equation.partition(" = ")

        def rule(at: At) -> str | None:
            number = at["x"].number
            if not flowing[number]:
                return None
            # New inputs may lengthen the open group until it can no longer stand in.
            return f"IF(width[x + 1] <= width, {formula}, NA())" if number == len(flowing) - 2 else formula

        digits = persons if unit == TABLE_FLOW else 5
        rounding = Round(digits) if rounded else None
        table.let(name, symbol, label, unit, formula=rule, decimals=digits, printed=rounding)

    def rate_by(cause: Text) -> Text:
        return tr("Separation rate by {cause}", cause=cause.lower())

    def count_by(cause: Text) -> Text:
        return tr("Separations by {cause}", cause=cause.lower())

    flow("survival = lived[x + 1] / lived", "p", tr("Survival ratio"), FLOW_SHARE, rounded=False)
    flow("net_separations = nLh - nLh[x + 1]", "", tr("Net separations"), TABLE_FLOW)
    joining = tr("Accession rate", members=words.members)
    flow("accession_rate = before_peak * (h[x + 1] - h) * survival", "nAx", joining, FLOW_SHARE)
    flow("accessions = lived * accession_rate", "", tr("Accessions"), TABLE_FLOW)
    leaving = "IF(nLh_prime > 0, 1 - nLh_prime[x + 1] / nLh_prime, NA())"
    flow(f"separation_rate = {leaving}", "nqsx", rate_by(ALL_CAUSES), FLOW_SHARE)
    dying = "IF(before_peak == 1, separation_rate, (1 - survival) * (2 - separation_rate) / (1 + survival))"
    flow(f"death_rate = {dying}", "nqdx", rate_by(DEATH), FLOW_SHARE)
    flow("retirement_rate = separation_rate - death_rate", "nqrx", rate_by(words.retirement), FLOW_SHARE)
    flow("separations = nLh_prime - nLh_prime[x + 1]", "nSx", tr("Separations"), TABLE_FLOW)
    died = "IF(OR(before_peak == 1, nLh_prime == 0), before_peak * separations, nLh_prime * death_rate)"
    flow(f"separations_dying = {died}", "", count_by(DEATH), TABLE_FLOW)
    flow("retirements = separations - separations_dying", "", count_by(words.retirement), TABLE_FLOW)
    against = "against = IF(IF(before_peak == 1, h[x + 1] < h, h[x + 1] > h), 1, 0)"
    table.let(against, "", "1 if the rate turns back", NUMBER, last="0", decimals=0, source="")


def _declare_table_1(equations: Equations, words: Subject) -> None:
    """Its two halves: the expectancies for everyone, and those for members only."""
    ages = tuple(headline_ages(equations.recipe, *HEADLINES))
    across = Axis("headline", "headline", AGE, ages, {x: tr("Age {x}", x=x) for x in ages})
    let = equations.section(over=(TABLE_1_ROWS, across), decimals=2).let

    def everyone(at: At) -> str | None:
        return f"{at['case'].key}[x({at['headline'].key})]"

    def members(at: At) -> str | None:
        name = _TABLE_1[str(at["case"].key)].for_members
        return name and f"{name}[x({at['headline'].key})]"

    for name, label, rule in (("everyone", _EVERYONE, everyone), ("members", _members_only(words), members)):
        let(name, "", label, YEARS, formula=rule, full_label=joined(words.expectancy, label, between=COLON))


def _check_rate(equations: Equations) -> None:
    check = equations.check
    check('COUNTIF(h, ">1")', tr("Ages at which the rate is above 1"), 0)
    check("IF(peak > 0, 0, 1)", tr("1 if every rate is 0"), 0)
    turns = tr(
        "Ages at which the rate falls before its peak or rises after it (no accession assumes one peak)"
    )
    check("SUM(against)", turns, 0, warning=True)
    if axis_of(equations.recipe).start > YOUNGEST_HEAD:
        missed = tr(
            "1 if the first group has the highest rate (the true peak may lie below the table's ages)"
        )
        check("1 - before_peak[x.first]", missed, 0, warning=True)
