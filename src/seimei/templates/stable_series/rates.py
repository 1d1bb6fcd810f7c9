"""The rates of every year, from its moments; and the crude and reproduction rates beside them."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace

from seimei.model import units
from seimei.model.axes import Axis
from seimei.model.quantities import Check, Quantity, Round, Rule, in_scope, scoped
from seimei.model.recipe import Recipe
from seimei.templates.shared.axes import given
from seimei.templates.stable import birth_rate, growth, methods, structure
from seimei.templates.stable.growth import NET_MOMENTS, step
from seimei.templates.stable.structure import LIFE_MOMENTS
from seimei.templates.stable_series.years import (
    SCOPE,
    SERIES,
    Year,
    by_year,
    every_line,
    has_every_age,
    has_fertility,
    typed,
    year_axis,
    years_of,
)
from seimei.text import Text, joined, tr, tr_in

COMPARED = {
    "crude_birth_rate": tr("Crude birth rate of females"),
    "crude_death_rate": tr("Crude death rate of females"),
    "tfr": tr("Total fertility"),
    "grr": growth.GROSS,
}
PER_1000 = {"r": tr("Rate of increase"), "b": tr("Birth rate"), "d": tr_in("stable series", "Death rate")}
_INTRINSIC = {"r": growth.RATE, "b": birth_rate.BIRTH_RATE, "d": birth_rate.DEATH_RATE}
_UNITS = {
    **growth.MOMENT_UNITS,
    **structure.MOMENT_UNITS,
    **dict.fromkeys(("crude_birth_rate", "crude_death_rate"), units.RATE),
    "tfr": units.BIRTHS,
    "grr": units.DAUGHTERS,
}
_MOST = {"crude_birth_rate": 0.2, "crude_death_rate": 0.2, "tfr": 15, "grr": 8}
# What no human population falls outside, though the arithmetic would go through.
_PLAUSIBLE = {"alpha": (18, 42), "beta": (-100, -5), "u": (15, 55), "v": (-1100, -150)}


def with_births(recipe: Recipe) -> list[Year]:
    """The years that have L0 to L3, and so b and d."""
    return [year for year in years_of(recipe) if has_every_age(recipe, year) or typed(recipe, year, "L0")]


def typed_inputs(recipe: Recipe) -> Iterator[Quantity]:
    for series, whose in SERIES.items():
        for column, label in (NET_MOMENTS | LIFE_MOMENTS | COMPARED).items():
            if scoped(column, series) in recipe.inputs:
                yield given(
                    recipe, column, joined(label, whose), series, most=_MOST.get(column), unit=_UNITS[column]
                )


def rates_from_moments(net: Axis, life: Axis | None, moment: Callable[[str], Rule]) -> list[Quantity]:
    """The paper's steps for each point of an axis. `life` has those points that have L0 to L3."""
    calls = {"r_lotka": "MOMENTS_R(R0, R1, R2)", "T_lotka": "MOMENTS_T(R0, R1, R2)"}
    steps = [
        *_moments(NET_MOMENTS, moment),
        *(replace(quantity, function=calls.get(quantity.name)) for quantity in growth.lotka_steps()),
        step("r", growth.RATE, "r_lotka", "r", 7, unit=units.PER_YEAR),
        _per_1000("r", "1000 * r"),
    ]
    found = [replace(quantity, over=net, each=net) for quantity in steps]
    if life is None:
        return found
    steps = [
        *_moments(LIFE_MOMENTS, moment),
        *birth_rate.series_steps("MOMENTS_B(r, L0, L1, L2, L3)"),
        step(
            "d",
            birth_rate.DEATH_RATE,
            "b_series - r",
            "d",
            7,
            function="MOMENTS_D(r, L0, L1, L2, L3)",
            unit=units.RATE,
        ),
        _per_1000("b", "1000 * b_series"),
        _per_1000("d", "b_1000 - r_1000"),
    ]
    return found + [replace(quantity, over=life, each=life) for quantity in steps]


def _moments(labels: Mapping[str, Text], moment: Callable[[str], Rule]) -> list[Quantity]:
    return [
        Quantity(name, label, moment(name), source=growth.PAPER, unit=_UNITS[name])
        for name, label in labels.items()
    ]


def _per_1000(name: str, formula: str) -> Quantity:
    return step(
        f"{name}_1000",
        PER_1000[name],
        formula,
        name,
        2,
        printed=Round(2),
        unit=units.rate_per(1000),
        full_label=_INTRINSIC[name],
    )


def quantities(recipe: Recipe) -> list[Quantity]:
    every, whole = every_line(recipe), with_births(recipe)

    def moment(name: str) -> Rule:
        return by_year(lambda year: typed(recipe, year, name) or year.name(name))

    life = year_axis(recipe, "year_life", whole) if whole else None
    found = [*rates_from_moments(every, life, moment), *_rough(every), *_reproduction(recipe, every)]
    return [*typed_inputs(recipe), *in_scope(SCOPE, found)]


def _rough(every: Axis) -> list[Quantity]:
    source = f"{growth.PAPER}, Part 5"
    rough = (methods.METHOD.names or {})["rough"]
    steps = [
        Quantity(
            "r_rough",
            rough,
            "R0 ** (1 / alpha) - 1",
            symbol="r′",
            decimals=7,
            function="MOMENTS_R(R0, R1, R2, 'rough')",
            unit=units.PER_YEAR,
        ),
        Quantity(
            "rough_1000",
            rough,
            "1000 * r_rough",
            symbol="r′",
            decimals=2,
            printed=Round(2),
            unit=units.rate_per(1000),
            full_label=joined(growth.RATE, rough),
        ),
        Quantity(
            "gap_1000",
            tr("Gap"),
            "rough_1000 - r_1000",
            symbol="r′−r",
            decimals=2,
            unit=units.rate_per(1000),
            full_label=tr("Error of the rough rule for the intrinsic rate of increase"),
        ),
        Quantity(
            "gap_percent",
            tr("Gap, per cent"),
            "IF(gap_1000 == 0, 0, IF(r_1000 == 0, NA(), 100 * gap_1000 / r_1000))",
            symbol="",
            decimals=2,
            unit=units.PER_CENT,
            full_label=tr("Relative error of the rough rule for the intrinsic rate of increase"),
        ),
    ]
    return [replace(quantity, over=every, each=every, source=source) for quantity in steps]


def _reproduction(recipe: Recipe, every: Axis) -> list[Quantity]:
    def gross(year: Year) -> str | None:
        return year.name("GRR") if has_fertility(recipe, year) else typed(recipe, year, "grr")

    def total(year: Year) -> str | None:
        if recipe.facts.get(year.name("fertility_given")) not in ("fertility", "births"):
            return typed(recipe, year, "tfr")
        return (
            f"GRR / {year.name('girl_share') if year.name('girl_share') in recipe.inputs else 'girl_share'}"
        )

    return [
        Quantity("GRR", growth.GROSS, by_year(gross), over=every, unit=units.DAUGHTERS),
        Quantity("TFR", COMPARED["tfr"], by_year(total), over=every, unit=units.BIRTHS),
    ]


def checks(recipe: Recipe) -> Iterator[Check]:
    """A misplaced digit in a moment shows as a mean or a variance that no population has."""
    for name, (least, most) in _PLAUSIBLE.items():
        if name in ("alpha", "beta") or with_births(recipe):
            symbol, values = {"alpha": "α", "beta": "β"}.get(name, name), scoped(name, SCOPE)
            label = tr(
                "How far {symbol} falls outside {least} to {most} (a wrong moment)",
                symbol=symbol,
                least=least,
                most=most,
            )
            formula = f"MAX(0, {least} - MIN({values}), MAX({values}) - {most})"
            yield Check(label, formula, 0.005, warning=True)
