"""The rate h, its no-accession form h′, and the six expectancies."""

from __future__ import annotations

from typing import Any

from seimei.engine.headship import INDICATORS
from seimei.functions.families.headship import SOURCE
from seimei.model import units
from seimei.model.axes import Axis, axis_of, input_axes
from seimei.model.quantities import At, Quantity, Round
from seimei.model.recipe import Recipe
from seimei.model.units import Unit
from seimei.templates.headship.subjects import Subject, words_of
from seimei.templates.shared import mortality
from seimei.templates.shared.axes import given
from seimei.templates.shared.counts import counted, counted_name
from seimei.templates.shared.weighted import person_decimals
from seimei.text import COLON, Text, joined, tr, tr_in

IGNORED = tr("Mortality ignored")
INCLUDED = tr("Mortality included")
ACCESSION = tr("with accession")
NO_ACCESSION = tr("no accession")
EVERYONE = tr("Everyone")
SYMBOLS = {name: f"e{number}" for number, name in enumerate(INDICATORS, 1)}


def members_only(words: Subject) -> Text:
    return Text(f"{words.members.ja}を対象", words.members.en)


def kinds_of(words: Subject) -> dict[str, Text]:
    """What tells each indicator from the other two that treat mortality alike."""
    three = [
        joined(EVERYONE, ACCESSION),
        joined(EVERYONE, NO_ACCESSION),
        joined(members_only(words), NO_ACCESSION),
    ]
    return dict(zip(INDICATORS, three * 2, strict=True))


def label_of(name: str, words: Subject) -> Text:
    return joined(
        IGNORED if name in INDICATORS[:3] else INCLUDED, kinds_of(words)[name], between=Text("・", "; ")
    )


def rated_axis(recipe: Recipe) -> Axis:
    """The groups that have a rate. Any before them are children."""
    if "rate_ages" in recipe.facts:
        return axis_of(recipe, recipe.facts["rate_ages"])
    return input_axes(recipe, recipe.facts["rate_column"])[0]


def rate_quantities(recipe: Recipe) -> list[Quantity]:
    """The inputs for the rate, and `h` over every age."""
    words, rated, column = words_of(recipe), rated_axis(recipe), recipe.facts["rate_column"]
    quantities: list[Quantity]
    if "rate_ages" not in recipe.facts:
        quantities, formula = (
            [given(recipe, column, words.rate, symbol="h", most=1, unit=units.SHARE)],
            column,
        )
    else:
        quantities = counted(recipe, column, words.headcount, rated, symbol="H")
        members = quantities[-1].name
        if "base_population" in recipe.inputs:
            label = tr("Population at the base of the rate")
            quantities += counted(recipe, "base_population", label, rated, symbol="P")
            formula = f"{members} / {quantities[-1].name}"
        else:
            formula = f"{members} / SUM({counted_name(recipe, 'population', mortality.age_axis(recipe))})"

    def rate(at: At) -> str:
        return formula if at["x"].lower >= rated.start else "0"

    rounding = Round(5) if "rate_ages" in recipe.facts else None
    return [
        *quantities,
        Quantity(
            "h", words.rate, rate, over=axis_of(recipe), symbol="nhx", printed=rounding, unit=units.SHARE
        ),
    ]


def expectancy_quantities(recipe: Recipe) -> list[Quantity]:
    words, age, digits = words_of(recipe), axis_of(recipe), person_decimals(recipe)

    def column(name: str, label: Text, formula: Any, symbol: str, **options: Any) -> Quantity:
        return Quantity(name, label, formula, over=age, symbol=symbol, source=SOURCE, **options)

    def persons(
        name: str, label: Text, formula: str, symbol: str, unit: Unit = units.TABLE_YEARS
    ) -> Quantity:
        return column(name, label, formula, symbol, decimals=digits, printed=Round(digits), unit=unit)

    def years(name: str, formula: str) -> Quantity:
        call = f"HEADSHIP_EX(age, h, lived, alive, {name!r})"
        label = label_of(name, words)
        return column(
            name,
            label,
            formula,
            SYMBOLS[name],
            decimals=2,
            printed=Round(2),
            function=call,
            unit=units.YEARS,
            full_label=joined(words.expectancy, label, between=COLON),
        )

    def unjoined(label: Text) -> Text:
        return tr("{label}, no accession", label=label)

    def short_of(name: str) -> Text:
        ja, en = words.expectancy
        less = Text(f"平均余命 − {ja}", f"Life expectancy less {en.lower()}")
        return joined(less, label_of(name, words), between=COLON)

    def above(label: Text) -> Text:
        return tr("{label}, above x", label=label)

    gap = tr_in("headship", "Difference", expectancy=words.expectancy)
    exact = tr("h′ at exact age x", rate=words.rate)
    survivors = tr("Surviving {members}", members=words.members.lower())
    return [
        column(
            "width", tr("Width"), "start[x + 1] - start", "n", last="expectancy", decimals=2, unit=units.YEARS
        ),
        Quantity("peak", tr("The highest rate", rate=words.rate), "MAX(h)", symbol="max h", unit=units.SHARE),
        column(
            "before_peak",
            tr("1 before the peak"),
            "IF(MAX(h[:x]) < peak, 1, 0)",
            "",
            decimals=0,
            unit=units.NUMBER,
        ),
        column("h_prime", unjoined(words.rate), "IF(before_peak == 1, peak, h)", "nh′x", unit=units.SHARE),
        column(
            "h_exact",
            exact,
            "(h_prime[x - 1] + h_prime) / 2",
            "h̄′x",
            first="h_prime",
            printed=Round(5),
            unit=units.SHARE,
            full_label=joined(unjoined(words.rate), tr("at exact age x")),
        ),
        column("nh", tr("Width × rate"), "width * h", "n·h", unit=units.YEARS),
        column("nh_prime", tr("Width × rate, no accession"), "width * h_prime", "n·h′", unit=units.YEARS),
        Quantity("sum_h", tr("Sum of the rates"), "SUM(h)", symbol="Σh", unit=units.NUMBER),
        Quantity(
            "sum_nh", tr("Total rate", rate=words.rate), "SUM(nh)", symbol="Σnh", decimals=4, unit=units.YEARS
        ),
        persons("nLh", words.stationary, "lived * h", "nLhx"),
        column("Th", above(words.stationary), "SUM(nLh[x:])", "Thx", decimals=digits, unit=units.TABLE_YEARS),
        persons("nLh_prime", unjoined(words.stationary), "lived * h_prime", "nLh′x"),
        column(
            "Th_prime",
            above(unjoined(words.stationary)),
            "SUM(nLh_prime[x:])",
            "Th′x",
            decimals=digits,
            unit=units.TABLE_YEARS,
        ),
        persons("lh_prime", survivors, "alive * h_exact", "lh′x", units.TABLE_PERSONS),
        years("gross", "SUM(nh[x:])"),
        years("gross_no_accession", "SUM(nh_prime[x:])"),
        years("gross_per_head", "IF(h_exact > 0, SUM(nh_prime[x:]) / h_exact, NA())"),
        years("durand", "Th / alive"),
        years("no_accession", "Th_prime / alive"),
        years("wolfbein_wool", "IF(lh_prime > 0, Th_prime / lh_prime, NA())"),
        column(
            "durand_gap",
            gap,
            "expectancy - durand",
            "ex−e4",
            decimals=2,
            unit=units.YEARS,
            full_label=short_of("durand"),
        ),
        column(
            "wolfbein_wool_gap",
            gap,
            "expectancy - wolfbein_wool",
            "ex−e6",
            decimals=2,
            unit=units.YEARS,
            full_label=short_of("wolfbein_wool"),
        ),
    ]
