"""Results far from those of any population. With no counts, these rules cannot allow for chance."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from seimei.engine.arrays import Floats
from seimei.plausibility.ages import Ages
from seimei.plausibility.rules import Constant, Kind, Rule, Severity
from seimei.text import Text, tr

# Years of life left at each age, with straight lines between.
SHORTEST_LIFE = {0: 20, 20: 18, 40: 11, 65: 4, 75: 2.5}
LONGEST_LIFE = {0: 95, 65: 32, 80: 18, 90: 11, 100: 7}


def _between(points: Mapping[int, float], ages: Ages) -> Floats:
    return np.asarray(np.interp(ages.lower, list(points), list(points.values()))).round(1)


LIFE_EXPECTANCY = Kind(
    inputs={"values": ("ex",)},
    rules=[
        Rule(
            name="life_short",
            severity=Severity.WARNING,
            label=tr("Life is no shorter than in any known population"),
            broken_if="values < shortest",
            message=tr(
                "a life expectancy of {value:.3g} years is shorter than in almost any known population. "
                "Are the rates in per cent, or probabilities taken for rates, or is the table cut off?"
            ),
            shows="values",
            ages=lambda ages: ages.lower <= max(SHORTEST_LIFE),
        ),
        Rule(
            name="life_long",
            severity=Severity.WARNING,
            label=tr("Life is no longer than in any known population"),
            broken_if="values > longest",
            message=tr(
                "a life expectancy of {value:.3g} years is longer than in any known population. Is the "
                "table cut off, is the life expectancy at the last age wrong, or are deaths missing?"
            ),
            shows="values",
            ages=lambda ages: ages.lower <= max(LONGEST_LIFE),
        ),
    ],
    workings={
        "shortest": Constant(tr("Shortest credible life"), lambda ages: _between(SHORTEST_LIFE, ages)),
        "longest": Constant(tr("Longest credible life"), lambda ages: _between(LONGEST_LIFE, ages)),
    },
)


def _one_figure(name: str, measure: Text, least: float, most: float, slip: Text) -> Kind:
    message = tr(
        "{value} is outside the range of known populations, {least:g} to {most:g}. {slip}",
        value="{value:.3g}",
        least=least,
        most=most,
        slip=slip,
    )
    rule = Rule(
        name=name,
        severity=Severity.WARNING,
        label=tr("{measure} is within the range of known populations", measure=measure),
        broken_if=f"OR(value < {least}, value > {most})",
        message=message,
        shows="value",
        by_age=False,
    )
    return Kind(inputs={"value": ()}, rules=[rule], single=["value"])


_GIRLS_ONLY = tr("Check the unit of the rates, and whether they count all births or girls only.")
TFR = _one_figure("tfr_unusual", tr("The total fertility rate"), 0.5, 10, _GIRLS_ONLY)
NRR = _one_figure("nrr_unusual", tr("The net reproduction rate"), 0.25, 4.5, _GIRLS_ONLY)
INTRINSIC_RATE = _one_figure(
    "intrinsic_rate_unusual",
    tr("The intrinsic rate of increase"),
    -0.045,
    0.055,
    tr("Is a rate in per cent or per 1,000?"),
)
