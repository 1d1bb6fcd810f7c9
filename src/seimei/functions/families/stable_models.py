"""The GRR, fertility scaled to a level, and broad age bands: what stable models are compared by."""

from __future__ import annotations

from typing import Any

import numpy as np

from seimei.engine.age_shares import BANDS, age_shares, stable_index
from seimei.engine.reproduction import MEASURES, gross_reproduction, rescale_fertility
from seimei.errors import InputError
from seimei.functions.cells import Rows, column, number, number_or, word
from seimei.functions.families import stable
from seimei.functions.ranges import AgeRange
from seimei.functions.registry import Example, declare
from seimei.text import tr


def _gross(ages: Any, fertility: Any, girl_share: Any) -> float:
    ages = AgeRange(ages)
    with ages.locating():
        rates, share = stable.read_fertility(ages, fertility), number(girl_share, "girl_share")
        return float(gross_reproduction(ages.lower, rates, share, last_width=ages.last_width))


def _rescale(
    ages: Any, fertility: Any, girl_share: Any, target: Any, measure: Any, person_years: Any, input_radix: Any
) -> Rows:
    groups = AgeRange(ages)
    with groups.locating():
        result = rescale_fertility(
            groups.lower,
            stable.read_fertility(groups, fertility),
            number(girl_share, "girl_share"),
            number(target, "target"),
            word(measure, "measure", MEASURES),
            None if person_years is None else groups.numbers(person_years, "person_years"),
            number_or(input_radix, "input_radix", None),
            last_width=groups.last_width,
        )
    return groups.beside(result.fertility, "fertility")


def _bands(ages: AgeRange, bands: Any) -> AgeRange:
    """The bands, which by default run as the ages do."""
    if bands is None:
        return AgeRange([list(BANDS)] if ages.across else column(BANDS), "bands")
    chosen = AgeRange(bands, "bands")
    if chosen.last_width is not None and np.isfinite(chosen.last_width):
        end = chosen.lower[-1] + chosen.last_width
        if ages.last_width is None or end != ages.lower[-1] + ages.last_width:
            raise InputError(tr("the bands must cover every age. Add one from {end:g}.", end=end), "bands")
    return chosen


def _shares(ages: Any, population: Any, bands: Any) -> Rows:
    ages = AgeRange(ages)
    chosen = _bands(ages, bands)
    with ages.locating():
        result = age_shares(ages.lower, ages.numbers(population, "population"), chosen.lower)
    return chosen.beside(result.shares, "share")


def _index(ages: Any, stable: Any, actual: Any, bands: Any) -> Rows:
    ages = AgeRange(ages)
    chosen = _bands(ages, bands)
    with ages.locating():
        model, real = ages.numbers(stable, "stable"), ages.numbers(actual, "actual")
        result = stable_index(ages.lower, model, real, chosen.lower)
    return chosen.beside(result.index, "index")


_MODELS = f"{stable.SOURCE}, Part 5 Table 2"
_MODEL_II = {
    "ages": column(range(15, 50, 5)),
    "fertility": column([0.00816, 0.04331, 0.04921, 0.04353, 0.0334, 0.01437, 0.00191]),
    "girl_share": 1,
}
_FERTILITY = {"ages": stable.AGES, "fertility": stable.FERTILITY, "girl_share": stable.GIRL_SHARE}

declare(
    "STABLE_GRR",
    tr("The gross reproduction rate. With births of both sexes and a girl_share of 1, the TFR."),
    f"{stable.SOURCE}, Part 1",
    _FERTILITY,
    Example(_MODEL_II, 0.96943, 3e-5, f"{_MODELS}, Model II"),
    _gross,
)
declare(
    "STABLE_RESCALE",
    tr("Fertility rates with the same age pattern, scaled to a given NRR or GRR."),
    f"{stable.SOURCE}, Part 5",
    _FERTILITY
    | {
        "target": tr("The reproduction rate to reach"),
        "measure": tr("What the target is: nrr or grr"),
        "[person_years]": tr("Female person-years L(x). Required for nrr"),
        "[input_radix]": stable.INPUT_RADIX,
    },
    Example(
        _MODEL_II | {"target": 0.96505, "measure": "grr"},
        column([0.00812, 0.04312, 0.04899, 0.04333, 0.03325, 0.0143, 0.0019]),
        1e-5,
        f"{_MODELS}, Model III",
    ),
    _rescale,
)

_BANDS = tr("The bands, as lower bounds or labels. Default 0-14, 15-64, 65+")
declare(
    "AGE_SHARES",
    tr("The share of a population in each broad age band."),
    f"{stable.SOURCE}, Part 2 Table 1",
    {"ages": stable.EVERY_AGE, "population": tr("Counts or shares at each age"), "[bands]": _BANDS},
    Example(
        {"ages": column(["0-14", "15-39", "40-64", "65+"]), "population": column([30, 70, 60, 40])},
        column([0.15, 0.65, 0.2]),
        1e-12,
        "In closed form: 30, 130 and 40 of 200",
    ),
    _shares,
)
declare(
    "STABLE_INDEX",
    tr("100 × the stable share / the actual share, in each broad age band."),
    f"{stable.SOURCE}, Part 3 Table 2",
    {
        "ages": stable.EVERY_AGE,
        "stable": tr("The stable population at each age, as counts or shares"),
        "actual": tr("The actual population at each age, as counts or shares"),
        "[bands]": _BANDS,
    },
    Example(
        {
            "ages": column(["0-14", "15-64", "65+"]),
            "stable": column([18.47, 64.63, 16.9]),
            "actual": column([28.72, 64.93, 6.35]),
        },
        column([64.3, 99.5, 266.1]),
        0.05,
        f"{stable.SOURCE}, Part 3 Table 2, 1960",
    ),
    _index,
)
