"""The two methods and their limits, as quantities."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from seimei.engine.confidence import FEW_DEATHS
from seimei.engine.intervals import OPEN
from seimei.engine.standards import STANDARDS
from seimei.labels.ages import AgeGroups
from seimei.model import units
from seimei.model.axes import axis_from, axis_of
from seimei.model.quantities import Quantity, constant
from seimei.model.recipe import Recipe
from seimei.templates.shared.axes import given
from seimei.templates.shared.counts import counted
from seimei.templates.shared.mortality import LABELS
from seimei.templates.standardised_rates.inputs import NONE, OWN, REFERENCE
from seimei.text import Text, joined, tr, tr_in

DOBSON = "Dobson, Kuulasmaa, Eberle and Scherer (1991)"
BRESLOW = "Breslow and Day (1987), chapter 2"
ENDS = {"lower": tr("lower limit"), "upper": tr("upper limit")}
MEASURES = {
    "observed": tr("Observed deaths"),
    "expected": tr("Expected deaths"),
    "crude": tr("Crude rate"),
    "direct": tr("Directly standardised rate"),
    "smr": tr("Standardised mortality ratio"),
    "indirect": tr("Indirectly standardised rate"),
}
_UNITS = {"observed": units.PERSONS, "expected": units.PERSONS, "smr": units.RATIO}
_STANDARD = tr("Standard population")
_RATE_DECIMALS = 7


def has_direct(recipe: Recipe) -> bool:
    return recipe.facts["standard"] != NONE


def has_indirect(recipe: Recipe) -> bool:
    return REFERENCE[0] in recipe.inputs


def has_ages(recipe: Recipe) -> bool:
    """Whether deaths are by age, and not just their total."""
    return bool(recipe.inputs["deaths"].over)


def label_of(name: str) -> Text:
    """Of a measure such as `smr`, or of one of its limits, such as `smr_lower`."""
    measure, _, end = name.partition("_")
    return joined(MEASURES[measure], ENDS.get(end, ""), between=Text("の", ", "))


def _measure(name: str, formula: str, symbol: str = "", **options: Any) -> Quantity:
    options.setdefault("decimals", _RATE_DECIMALS)
    unit = _UNITS.get(name.partition("_")[0], units.RATE)
    return Quantity(name, label_of(name), formula, symbol=symbol, unit=unit, **options)


def _column(recipe: Recipe, name: str, label: Text, symbol: str, short: str) -> Iterator[Quantity]:
    """An input and its adjustments; then the column that the tables show, and its sum."""
    age = axis_of(recipe)
    steps = counted(recipe, name, label, age, symbol=symbol)
    yield from steps
    yield Quantity(
        short,
        label,
        steps[-1].name,
        over=age,
        symbol=symbol,
        decimals=steps[-1].decimals,
        unit=steps[-1].unit,
    )
    yield Quantity(
        f"sum_{short}",
        label,
        f"SUM({short})",
        symbol=f"Σ{symbol}",
        decimals=steps[-1].decimals,
        unit=steps[-1].unit,
    )


def count_quantities(recipe: Recipe) -> Iterator[Quantity]:
    """The deaths and the population, and the limits of the number of deaths."""
    yield from _column(recipe, "population", LABELS["population"], "P", "P")
    if has_ages(recipe):
        yield from _column(recipe, "deaths", LABELS["deaths"], "D", "D")
    else:
        yield given(recipe, "deaths", LABELS["deaths"], symbol="O", unit=units.PERSONS)
    total = "sum_D" if has_ages(recipe) else "deaths"
    # Shares of the unknown ages must not leave 10 deaths at 9.999...
    total = f"ROUND({total}, 9)" if "deaths_unknown" in recipe.inputs else total
    yield _measure("observed", total, "O", decimals=recipe.inputs["deaths"].decimals)
    yield _measure("crude", "observed / sum_P", "O/ΣP")
    yield given(recipe, "level", tr("Confidence level"), least=0.5, most=0.999999, unit=units.PROBABILITY)
    yield Quantity(
        "tail",
        tr("Probability in each tail"),
        "(1 - level) / 2",
        symbol="α/2",
        decimals=4,
        unit=units.PROBABILITY,
    )
    yield Quantity("z", tr("Normal quantile"), "NORMSINV(1 - tail)", decimals=6, unit=units.NUMBER)
    yield constant("few", tr("Fewer deaths than this are few"), FEW_DEATHS, symbol="", unit=units.PERSONS)
    byar = {
        "lower": "observed * (1 - 1 / (9 * observed) - z / (3 * SQRT(observed))) ** 3",
        "upper": "(observed + 1) * (1 - 1 / (9 * (observed + 1)) + z / (3 * SQRT(observed + 1))) ** 3",
    }
    exact = {
        "lower": "IF(observed > 0, GAMMAINV(tail, observed, 1), 0)",
        "upper": "GAMMAINV(1 - tail, observed + 1, 1)",
    }
    for end, symbol in zip(ENDS, ("OL", "OU"), strict=True):
        formula = f"IF(observed < few, {exact[end]}, {byar[end]})"
        yield _measure(f"observed_{end}", formula, symbol, decimals=2, source=BRESLOW)


def direct_quantities(recipe: Recipe) -> Iterator[Quantity]:
    age, name = axis_of(recipe), recipe.facts["standard"]
    if name == OWN:
        yield from _column(recipe, "standard_population", _STANDARD, "S", "S")
    else:
        known = STANDARDS[name]
        own = axis_from("age_standard", AgeGroups(known.ages, OPEN).labels)
        yield constant(
            "model",
            known.name,
            known.population,
            over=own,
            symbol="S",
            source=known.source,
            unit=units.PERSONS,
        )
        yield Quantity(
            "S",
            _STANDARD,
            "SUM(model)",
            over=age,
            decimals=0,
            function=f"STD_POPULATION(age, {name!r})",
            unit=units.PERSONS,
        )
        yield Quantity("sum_S", _STANDARD, "SUM(S)", symbol="ΣS", decimals=0, unit=units.PERSONS)
    yield Quantity(
        "m", tr_in("stable series", "Death rate"), "D / P", over=age, decimals=_RATE_DECIMALS, unit=units.RATE
    )
    yield Quantity(
        "w",
        tr("Weight"),
        "S / sum_S",
        over=age,
        unit=units.SHARE,
        full_label=tr("Share of the standard population"),
    )
    yield Quantity(
        "wm", tr("Weighted rate"), "w * m", over=age, symbol="w·m", decimals=_RATE_DECIMALS, unit=units.RATE
    )
    yield Quantity(
        "v",
        tr("Term of the variance"),
        "w * wm / P",
        over=age,
        symbol="w²D/P²",
        decimals=14,
        unit=units.RATE_2,
        full_label=tr("Term of the variance of the directly standardised rate"),
    )
    yield Quantity(
        "sum_w",
        tr("Weight"),
        "SUM(w)",
        symbol="Σw",
        unit=units.SHARE,
        full_label=tr("Sum of the shares of the standard population"),
    )
    yield Quantity(
        "variance",
        tr("Variance"),
        "SUM(v)",
        symbol="SE²",
        decimals=14,
        unit=units.RATE_2,
        full_label=tr("Variance of the directly standardised rate"),
    )
    yield Quantity(
        "se",
        tr("Standard error"),
        "SQRT(variance)",
        symbol="SE",
        decimals=_RATE_DECIMALS,
        unit=units.RATE,
        full_label=tr("Standard error of the directly standardised rate"),
    )
    call = "STD_DIRECT(age, D, P, S, level)"
    yield _measure("direct", "SUM(wm)", "R", function=f"{call}[1, 1]")
    for column, end in enumerate(ENDS, 2):
        formula = f"IF(observed < few, NA(), direct + se * (observed_{end} - observed) / SQRT(observed))"
        yield _measure(f"direct_{end}", formula, source=DOBSON, function=f"{call}[1, {column}]")


def indirect_quantities(recipe: Recipe) -> Iterator[Quantity]:
    age = axis_of(recipe)
    yield from _column(recipe, REFERENCE[0], tr("Reference deaths"), "D′", "D_reference")
    yield from _column(recipe, REFERENCE[1], tr("Reference population"), "P′", "P_reference")
    yield Quantity(
        "m_reference",
        tr("Reference death rate"),
        "D_reference / P_reference",
        over=age,
        symbol="m′",
        decimals=_RATE_DECIMALS,
        unit=units.RATE,
    )
    yield Quantity(
        "E", MEASURES["expected"], "P * m_reference", over=age, symbol="P·m′", decimals=1, unit=units.PERSONS
    )
    yield _measure("expected", "SUM(E)", "E", decimals=1)
    yield Quantity(
        "crude_reference",
        tr("Crude rate of the reference"),
        "sum_D_reference / sum_P_reference",
        symbol="C′",
        decimals=_RATE_DECIMALS,
        unit=units.RATE,
    )
    arguments = "(age, observed, P, D_reference, P_reference, level)"
    for column, end in enumerate(("", "_lower", "_upper"), 1):
        yield _measure(
            f"smr{end}",
            f"observed{end} / expected",
            "" if end else "SMR",
            decimals=4,
            source=BRESLOW,
            function=f"STD_SMR{arguments}[1, {column}]",
        )
        yield _measure(
            f"indirect{end}",
            f"smr{end} * crude_reference",
            source=BRESLOW,
            function=f"STD_INDIRECT{arguments}[1, {column}]",
        )


def headlines(recipe: Recipe) -> list[str]:
    limited = ["direct"] * has_direct(recipe) + ["smr", "indirect"] * has_indirect(recipe)
    names = [name + end for name in limited for end in ("", "_lower", "_upper")]
    return [*names, "crude", "observed", *["expected"] * has_indirect(recipe)]
