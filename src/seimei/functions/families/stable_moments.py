"""MOMENTS_: the moments of a stable population, and its rates from the moments alone."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any

from seimei.engine.intrinsic_rate import intrinsic_rate
from seimei.engine.stable_moments import METHODS, births_from_moments, rate_from_moments
from seimei.engine.stable_population import life_moments
from seimei.errors import InputError
from seimei.functions.cells import Answer, column, number, number_or, word
from seimei.functions.families import stable
from seimei.functions.ranges import AgeRange
from seimei.functions.registry import Example, declare
from seimei.functions.series import NumberRange
from seimei.text import Text, tr


def _chosen(ages: AgeRange, moments: Sequence[Any], power: Any) -> Answer:
    values = [float(moment) for moment in moments]
    if power is None:
        return [values] if ages.across else column(values)
    n = number(power, "power")
    if n not in range(len(values)):
        raise InputError(
            tr("{power:g} is not a whole number from 0 to {last}.", power=n, last=len(values) - 1), "power"
        )
    return values[int(n)]


def _net(
    ages: Any, fertility: Any, person_years: Any, girl_share: Any, power: Any, input_radix: Any
) -> Answer:
    ages = AgeRange(ages)
    with ages.locating():
        result = intrinsic_rate(
            ages.lower,
            stable.read_fertility(ages, fertility),
            ages.numbers(person_years, "person_years"),
            number(girl_share, "girl_share"),
            "rough",
            number_or(input_radix, "input_radix", None),
            last_width=ages.last_width,
        )
    return _chosen(ages, [result.nrr, result.R1, result.R2], power)


def _life(ages: Any, person_years: Any, power: Any, last_ex: Any, input_radix: Any) -> Answer:
    ages = AgeRange(ages)
    with ages.locating():
        result = life_moments(
            ages.lower,
            ages.numbers(person_years, "person_years"),
            number_or(last_ex, "last_ex", None),
            number_or(input_radix, "input_radix", None),
            last_width=ages.last_width,
        )
    return _chosen(ages, [result.L0, result.L1, result.L2, result.L3], power)


def _rate(name: str, method: Any, **moments: Any) -> Answer:
    rows = NumberRange(moments["moment_0"], "moment_0")
    R0, R1, R2 = (rows.numbers(moments[f"moment_{n}"], f"moment_{n}") for n in range(3))
    with rows.locating(**{f"R{n}": f"moment_{n}" for n in range(3)}):
        result = rate_from_moments(R0, R1, R2, word(method, "method", METHODS))
    return rows.answer(getattr(result, name), name)


def _births(name: str, r: Any, **moments: Any) -> Answer:
    rows = NumberRange(moments["moment_0"], "moment_0")
    given = [rows.numbers(moments[f"moment_{n}"], f"moment_{n}") for n in range(4)]
    with rows.locating(**{f"L{n}": f"moment_{n}" for n in range(4)}):
        result = births_from_moments(rows.numbers(r, "r"), *given)
    return rows.answer(getattr(result, name), name)


def _power(last: int) -> Text:
    return tr("The power n, from 0 to {last}. Default: all of them", last=last)


def _moment_arguments(symbol: str, terms: str, count: int) -> dict[str, Text]:
    formulas = [f"{symbol}{n} = Σ {x}{terms}" for n, x in enumerate(("", "x ", "x² ", "x³ ")[:count])]
    return {
        f"moment_{n}": tr("{formula} on radix 1: one, or one a year", formula=formula)
        for n, formula in enumerate(formulas)
    }


declare(
    "MOMENTS_NET",
    tr("The moments R0, R1 and R2 of net maternity: Σ xⁿ f L."),
    f"{stable.SOURCE}, Part 1 Table 1",
    stable.REPRODUCTION | {"[power]": _power(2), "[input_radix]": stable.INPUT_RADIX},
    Example(
        {
            "ages": column(["20-29", "30-39"]),
            "fertility": column([0.1, 0.05]),
            "person_years": column([9, 8]),
            "girl_share": 1,
        },
        column([1.3, 36.5, 1052.5]),
        1e-9,
        "In closed form: 0.9 × 25ⁿ + 0.4 × 35ⁿ",
    ),
    _net,
)
declare(
    "MOMENTS_LIFE",
    tr("The moments L0 to L3 of the life table: Σ xⁿ L."),
    f"{stable.SOURCE}, Part 1 Table 2",
    {
        "ages": stable.EVERY_AGE,
        "person_years": stable.PERSON_YEARS,
        "[power]": _power(3),
        "[last_ex]": stable.LAST_EX,
        "[input_radix]": stable.INPUT_RADIX,
    },
    Example(
        {"ages": column(["0-39", "40-79", "80+"]), "person_years": column([39, 30, 2]), "last_ex": 5},
        column([71, 2750, 138050, 8020250]),
        1e-6,
        "In closed form: 39 × 20ⁿ + 30 × 60ⁿ + 2 × 85ⁿ",
    ),
    _life,
)

_NET_1930 = {"moment_0": 1.52125, "moment_1": 45.42222, "moment_2": 1419.99579}
for _name, _measure, _expected, _tolerance in (
    ("r", tr("The intrinsic rate of increase r"), 0.0141921, 2e-7),
    ("T", tr("The mean length of a generation"), 29.56108, 2e-5),
):
    declare(
        f"MOMENTS_{_name.upper()}",
        tr("{measure}, from R0, R1 and R2.", measure=_measure),
        f"{stable.SOURCE}, equations 8 and 9",
        _moment_arguments("R", "f L", 3) | {"[method]": tr("lotka (default) or rough")},
        Example(_NET_1930, _expected, _tolerance, f"{stable.SOURCE}, Part 2 Table 2, 1930"),
        partial(_rate, _name),
    )

_LIFE_1930 = {
    "r": 0.0141921,
    "moment_0": 46.57154,
    "moment_1": 1549.32834,
    "moment_2": 73815.62906,
    "moment_3": 4109271.21303,
}
for _name, _measure, _expected in (
    ("b", tr("The intrinsic birth rate b"), 0.0328677),
    ("d", tr("The intrinsic death rate d"), 0.0186756),
):
    declare(
        f"MOMENTS_{_name.upper()}",
        tr("{measure}, by the series in r and L0 to L3.", measure=_measure),
        f"{stable.SOURCE}, equations 10 and 11",
        {"r": stable.RATE} | _moment_arguments("L", "L", 4),
        Example(_LIFE_1930, _expected, 6e-7, f"{stable.SOURCE}, Part 2 Table 3, 1930"),
        partial(_births, _name),
    )
