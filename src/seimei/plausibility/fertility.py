"""Birth rates by the mother's age, and the share of births that are girls."""

from __future__ import annotations

import numpy as np

from seimei.engine.arrays import Flags
from seimei.plausibility.ages import Ages
from seimei.plausibility.rules import WIDTH, Constant, Kind, Rule, Severity, Working
from seimei.plausibility.shares import ABOVE_ONE
from seimei.text import tr

FEWEST_BIRTHS, MOST_BIRTHS = 0.25, 10
"""Over a woman's life. The lower bound allows for rates of daughters only."""
YOUNGEST_MEAN_AGE, OLDEST_MEAN_AGE = 22, 36
MOST_OUTSIDE_CHILDBEARING = 0.002
LATE_TO_EARLY = 3
"""How many times the fertility before 20 that from 45 on may be."""
FEWEST_GIRLS, MOST_GIRLS = 0.44, 0.5


def outside_childbearing(ages: Ages) -> Flags:
    return ages.within(0, 10) | ages.starting(55)


def _whole_span(ages: Ages) -> Flags:
    """The childbearing ages, if the table has all those at which births are common. Else none."""
    return np.asarray(~outside_childbearing(ages) & (ages.lower[0] <= 20) & (ages.lower[-1] >= 35))


FERTILITY = Kind(
    inputs={"values": ("fertility", "daughter_fertility")},
    rules=[
        ABOVE_ONE,
        Rule(
            name="fertility_level",
            severity=Severity.WARNING,
            label=tr("Total fertility is within the range of known populations"),
            broken_if=f"OR(total < {FEWEST_BIRTHS}, total > {MOST_BIRTHS})",
            message=tr(
                "the rates add up to {value:.3g} births a woman, which is far from any known population. "
                "Give births a woman-year, of all orders."
            ),
            shows="total",
            ages=_whole_span,
            by_age=False,
        ),
        Rule(
            name="births_outside_childbearing",
            severity=Severity.WARNING,
            label=tr("There are next to no births before age 10 or from 55"),
            broken_if=f"values > {MOST_OUTSIDE_CHILDBEARING}",
            message=tr("women do not give birth at this age. Are the ages shifted or reversed?"),
            ages=outside_childbearing,
        ),
        Rule(
            name="mean_age_at_birth",
            severity=Severity.WARNING,
            label=tr("The mean age at birth is within the range of known populations"),
            broken_if=f"OR(moment < {YOUNGEST_MEAN_AGE} * total, moment > {OLDEST_MEAN_AGE} * total)",
            message=tr(
                "the mean age at birth is {value:.1f}, which is far from any known population. Are the "
                "ages shifted or reversed?"
            ),
            shows="moment / total",
            ages=_whole_span,
            by_age=False,
        ),
        Rule(
            name="late_fertility_high",
            severity=Severity.WARNING,
            label=tr("Fertility from age 45 is not far above that before 20"),
            broken_if=f"AND(teenage > 0, SUMPRODUCT(late, width, values) > {LATE_TO_EARLY} * teenage)",
            message=tr("fertility is far higher than before age 20. Are the ages shifted or reversed?"),
            ages=lambda ages: ages.starting(45, 55) & (ages.lower[0] <= 15),
            by_age=False,
        ),
    ],
    workings={
        "width": WIDTH,
        "middle": Constant(tr("Middle of the age group"), lambda ages: ages.lower + ages.widths / 2),
        "early": Constant(tr("Ages below 20"), lambda ages: ages.starting(below=20)),
        "late": Constant(tr("Ages from 45"), lambda ages: ages.starting(45)),
        "total": Working(tr("Births a woman"), "SUMPRODUCT(width, values)", by_age=False),
        "teenage": Working(tr("Births a woman before 20"), "SUMPRODUCT(early, width, values)", by_age=False),
        "moment": Working(tr("Sum of the ages at birth"), "SUMPRODUCT(middle, width, values)", by_age=False),
    },
)


def _inner_ends(ages: Ages) -> Flags:
    """The first group if it starts after 15, and the last if it ends before 45."""
    first, last = ages.lower == ages.lower[0], ages.lower == ages.lower[-1]
    return np.asarray((first & (ages.lower > 15)) | (last & (ages.lower + ages.widths < 45)))


WHOLE_SCHEDULE = Kind(
    inputs={"values": ()},
    rules=[
        Rule(
            name="fertility_cut_short",
            severity=Severity.WARNING,
            label=tr("The birth rates cover the childbearing ages"),
            broken_if=f"values > {MOST_OUTSIDE_CHILDBEARING}",
            message=tr("the table stops here while births are still common. Give every age from 15 to 49."),
            ages=_inner_ends,
        )
    ],
)
"""Birth rates that are to be summed over a woman's life."""

GIRL_SHARE = Kind(
    inputs={"value": ()},
    rules=[
        Rule(
            name="girl_share_unusual",
            severity=Severity.WARNING,
            label=tr("A little under half of the births are girls"),
            broken_if=f"OR(value < {FEWEST_GIRLS}, AND(value > {MOST_GIRLS}, value < 1))",
            message=tr("{value:.3g} is far from the usual 0.488. Is it the share of boys?"),
            shows="value",
            by_age=False,
        )
    ],
    single=["value"],
)
