"""Mortality without counts: rates, probabilities, and the columns of a life table."""

from __future__ import annotations

import numpy as np

from seimei.engine.arrays import Flags
from seimei.engine.faults import RATES_TOO_HIGH
from seimei.engine.intervals import OPEN
from seimei.engine.stationary import ROUNDING_RISE
from seimei.plausibility import death_rules
from seimei.plausibility.ages import OLDEST, Ages, Selection, every_age, first_half, second_half
from seimei.plausibility.rules import Constant, Kind, Rule, Severity, Working
from seimei.plausibility.shares import ABOVE_ONE
from seimei.text import tr

CHILDHOOD_LOSS, CHILDHOOD_YEARS = 0.1, 150
"""The hazard before the first group is at most the loss, plus these years at the mean rate below 50."""
HIGHEST_RISK_OF_NEWLYWEDS = 0.1
HIGHEST_BY_STATUS = 2
"""Times the ceiling for everybody. Japan's never married of 1955 passed that ceiling."""

_ALL_CAUSES = death_rules.all_causes(chance=0)
# Each year of age weighs the same. A rate of 0 says only that the population is small, so it is left out.
_AS_COUNTS = death_rules.CONSTANTS | {
    "people": Working(tr("Years of age with deaths"), "IF(rate > 0, width, 0)"),
    "events": Working(tr("Hazard over the group"), "IF(rate > 0, rate * width, 0)"),
}


def _with_rate(formula: str, ages: Selection = every_age) -> dict[str, Working | Constant]:
    return _AS_COUNTS | {"rate": Working(death_rules.RATE_LABEL, formula, ages)}


def _before_last(ages: Ages) -> Flags:
    return ~ages.last


DEATH_RATES = Kind(
    inputs={"rate": ("mx",)},
    rules=[
        Rule(
            name=RATES_TOO_HIGH,
            severity=Severity.ENGINE_REFUSAL,
            label=tr("Death rates are not per 1,000"),
            broken_if="3 * SUM(above_one) > SUM(counted)",
            message=tr("a third of the rates are above 1. If they are per 1,000, divide by 1,000."),
            ages=lambda ages: ages.starting() & (len(ages) >= 4),
            by_age=False,
        ),
        *_ALL_CAUSES,
        Rule(
            name="rates_end_in_one",
            severity=Severity.WARNING,
            label=tr("The rates do not end in 1, as probabilities do"),
            broken_if="rate == 1",
            message=tr("the last rate is exactly 1. Are these probabilities of dying (qx), and not rates?"),
            # Above this age, one death in one person-year is common.
            ages=lambda ages: ages.last & ages.starting(below=106),
        ),
    ],
    workings=_AS_COUNTS
    | {
        "above_one": Working(tr("Rates above 1"), "IF(rate > 1, 1, 0)"),
        "counted": Constant(tr("Ages counted"), every_age),
    },
)

RATES_IN_ANY_UNIT = Kind(inputs={"rate": ("mx",)}, rules=death_rules.pattern(chance=0), workings=_AS_COUNTS)
"""Death rates of which only the proportions matter."""

TWO_SETS_OF_RATES = Kind(
    inputs={"first": ("mx",), "second": ("mx",)},
    rules=[
        Rule(
            name="units_differ",
            severity=Severity.WARNING,
            label=tr("Both sets of death rates are in one unit"),
            broken_if="MAX(SUM(first), SUM(second)) > 8 * MIN(SUM(first), SUM(second))",
            message=tr("the rates are {value:.3g} times the other population's. Are both in one unit?"),
            shows="SUM(first) / SUM(second)",
            by_age=False,
        )
    ],
)

PROBABILITIES = Kind(
    inputs={"values": ("qx",)},
    rules=[
        ABOVE_ONE,
        *_ALL_CAUSES,
        Rule(
            name="open_probability_below_one",
            severity=Severity.WARNING,
            label=tr("Everyone in the open group dies in it"),
            broken_if="values < 1",
            message=tr(
                "q is {value:.3g}, but in an open group it is 1. Are these death rates (mx), or is the "
                "top of the table cut off?"
            ),
            shows="values",
            ages=lambda ages: ages.last & (ages.last_width == OPEN),
        ),
    ],
    workings=_with_rate("IF(values < 1, -LN(1 - values) / width, 0)", lambda ages: ages.closed),
)

_TOO_HIGH, _FALLS = death_rules.too_high(chance=0)[0], death_rules.pattern(chance=0)[0]
_FALLS_IN_SUM = _FALLS._replace(broken_if="SUMPRODUCT(younger, rate) > 1.01 * SUMPRODUCT(older, rate)")
YEARLY_RISKS = Kind(
    inputs={"rate": ("mx", "qx")},
    rules=[_TOO_HIGH._replace(broken_if="rate > ceiling"), _FALLS_IN_SUM],
    workings=death_rules.CONSTANTS,
)
"""m, or q at single ages, in a series. Its rules need no working column for each year."""

STATUS_RISKS = YEARLY_RISKS._replace(
    rules=[
        _TOO_HIGH._replace(
            broken_if=f"rate > {HIGHEST_BY_STATUS} * ceiling", ages=lambda ages: ages.starting(40, OLDEST)
        ),
        _FALLS_IN_SUM,
    ]
)
"""The same for one marital status. The few who are widowed young can show any rate."""

_RISING = tr("Survivors do not rise with age")
SURVIVORS = Kind(
    inputs={"values": ("lx",)},
    rules=[
        Rule(
            name="survivors_rise",
            severity=Severity.ENGINE_REFUSAL,
            label=_RISING,
            broken_if="values > values[x - 1]",
            message=tr("{value:g} is more than at the age before. Are the ages reversed?"),
            shows="values",
            ages=lambda ages: ages.after_first,
        ),
        *_ALL_CAUSES,
    ],
    workings=_with_rate(
        "IF(values * values[x + 1] > 0, LN(values / values[x + 1]) / width, 0)", _before_last
    ),
)

TABLE_DEATHS = Kind(
    inputs={"values": ("dx", "deaths")},
    rules=[
        *_ALL_CAUSES,
        Rule(
            name="open_group_deaths_few",
            severity=Severity.WARNING,
            label=tr("An open group that starts before 75 holds many deaths"),
            broken_if="values < 2 * values[x - 1]",
            message=tr("there are too few deaths for all the ages from here on. Is the table cut off?"),
            ages=lambda ages: ages.last & ages.after_first & ages.starting(below=75),
        ),
    ],
    workings=_with_rate("IF(alive[x + 1] > 0, LN(alive / alive[x + 1]) / width, 0)", _before_last)
    | {"alive": Working(tr("Survivors"), "SUM(values[x:])")},
)
"""The deaths d(x) of a life table."""

_FROM_PERSON_YEARS = _with_rate(
    "IF(alive * alive[x + 1] > 0, 2 * LN(alive / alive[x + 1]) / (width + width[x + 1]), 0)", _before_last
) | {
    # The last group may be open, whatever its label says.
    "alive": Working(tr("Person-years to a year of age"), "values / width", _before_last),
    "radix": Working(tr("Radix"), "10 ** ROUNDUP(ROUND(LOG10(MAX(MAX(alive), 1)), 9), 0)", by_age=False),
}
_PERSON_YEARS = {"values": ("person_years", "population")}
PERSON_YEARS = Kind(
    inputs=_PERSON_YEARS,
    rules=[
        Rule(
            name="person_years_rise",
            severity=Severity.ENGINE_REFUSAL,
            label=_RISING,
            broken_if=f"alive > alive[x - 1] + {ROUNDING_RISE} * radix",
            message=tr(
                "L/n is higher than at the age before, but survivors cannot rise. Is this the L column?"
            ),
            ages=lambda ages: ages.after_first & ~ages.last,
        ),
        *_ALL_CAUSES,
        Rule(
            name="open_group_years_few",
            severity=Severity.WARNING,
            label=tr("An open group that starts before 75 holds many person-years"),
            broken_if="values < values[x - 1]",
            message=tr("there are too few person-years for all the ages from here on. Is the table cut off?"),
            ages=lambda ages: (
                ages.last & ages.after_first & ages.starting(below=75) & (ages.last_width == OPEN)
            ),
        ),
    ],
    workings=_FROM_PERSON_YEARS,
)

GUESSED_RADIX = Kind(
    inputs=_PERSON_YEARS,
    rules=[
        Rule(
            name="radix_doubtful",
            severity=Severity.WARNING,
            label=tr("The person-years fit the radix that was taken for them"),
            broken_if=f"alive < radix * EXP(-{CHILDHOOD_LOSS} - {CHILDHOOD_YEARS} * young_rate)",
            message=tr(
                "the radix was taken to be {value:,.0f}, which leaves too few alive for such low "
                "mortality. If the life table has another radix, give it, or scale L to a power of ten."
            ),
            shows="radix",
            ages=lambda ages: ~ages.after_first & (ages.lower[0] <= 20) & (len(ages) > 2),
        )
    ],
    workings=_FROM_PERSON_YEARS
    | {
        "young": Constant(tr("Ages below 50"), lambda ages: ages.starting(below=50)),
        "young_rate": Working(
            tr("Mean death rate below 50"),
            "SUMPRODUCT(young, events) / MAX(SUMPRODUCT(young, people), 1)",
            by_age=False,
        ),
    },
)
"""Person-years whose radix was not given, so that the least power of ten that fits is taken."""


def _end_of_long_marriages(durations: Ages) -> Flags:
    return np.asarray(durations.last & (durations.lower[-1] - durations.lower[0] >= 30))


_NEWLYWEDS = Rule(
    name="early_risk_high",
    severity=Severity.WARNING,
    label=tr("No risk in the first ten years of marriage is higher than in any known population"),
    broken_if=f"values > {HIGHEST_RISK_OF_NEWLYWEDS}",
    message=tr(
        "a probability of {value:.3g} is too high so early in a marriage. Is it in per cent, or are the "
        "durations reversed?"
    ),
    shows="values",
    ages=lambda durations: durations.starting(below=10),
)
DIVORCE_RISKS = Kind(inputs={"values": ()}, rules=[ABOVE_ONE, _NEWLYWEDS])
"""Probabilities of divorce, by single years of marriage."""

SPOUSE_RISKS = Kind(
    inputs={"values": ("qx",)},
    rules=[
        *DIVORCE_RISKS.rules,
        Rule(
            name="spouse_mortality_falls",
            severity=Severity.WARNING,
            label=tr("A spouse's mortality rises as the marriage lasts"),
            broken_if="SUMPRODUCT(earlier, values) > 1.01 * SUMPRODUCT(later, values)",
            message=tr(
                "mortality falls as the marriage lasts. Are the durations reversed, or is this the "
                "probability of divorce?"
            ),
            ages=_end_of_long_marriages,
        ),
    ],
    workings={
        "earlier": Constant(tr("Earlier durations"), lambda durations: first_half(durations.starting())),
        "later": Constant(tr("Later durations"), lambda durations: second_half(durations.starting())),
    },
)
"""A husband's or wife's probabilities of dying, by single years of marriage."""
