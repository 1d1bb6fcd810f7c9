"""The level and the pattern of mortality, whatever form it is given in.

The formulas are over `events`, `people` and their ratio, `rate`. Where there are no counts, `chance` is 0.
docs/plausibility.md derives the bounds.
"""

from __future__ import annotations

import numpy as np

from seimei.engine.arrays import Flags, Floats
from seimei.plausibility.ages import OLDEST, Ages, adults, below_oldest, every_age, first_half, second_half
from seimei.plausibility.rules import WIDTH, Constant, Rule, Severity, Working, above, below
from seimei.text import tr

# The highest credible death rate from each age on.
CEILINGS = {0: 0.4, 1: 0.2, 5: 0.1, 15: 0.04, 40: 0.08, 60: 0.15, 70: 0.3, 80: 0.45, 85: 0.7, OLDEST: 2}
CEILING_AT_80_TO_89 = 0.4
FLOOR_AT_40, FLOOR_SLOPE = 0.00015, 0.1
OUT_OF_STEP = 4
"""How many times its neighbours' rates an age's rate may be, or they its."""
HIGHEST_FALLING_CAUSE = 0.002
"""The highest credible death rate of younger adults from a cause that falls with age."""


def _ceilings(ages: Ages) -> Floats:
    """The highest ceiling that each group reaches. Most of an open group is younger than the oldest ages."""
    starts, ceilings = np.array(list(CEILINGS)), np.array(list(CEILINGS.values()))
    ends = np.where(ages.lower < OLDEST, np.minimum(ages.upper, OLDEST), ages.upper)
    reached = (starts < ends[:, None]) & (np.append(starts[1:], np.inf) > ages.lower[:, None])
    return np.asarray((ceilings * reached).max(axis=-1))


def _from_40(ages: Ages) -> Flags:
    return ages.starting(40, OLDEST)


def _eighties(ages: Ages) -> Flags:
    return ages.within(80, OLDEST)


def _floors(ages: Ages) -> Floats:
    growth = np.exp(FLOOR_SLOPE * (np.minimum(ages.lower, OLDEST) - 40))
    return np.where(_from_40(ages), (FLOOR_AT_40 * growth).round(5), 0)


HALVES = {
    "younger": Constant(tr("Younger adult ages"), lambda ages: first_half(adults(ages))),
    "older": Constant(tr("Older adult ages"), lambda ages: second_half(adults(ages))),
}
CONSTANTS: dict[str, Working | Constant] = {
    "width": WIDTH,
    "ceiling": Constant(tr("Highest credible death rate"), _ceilings),
    "floor": Constant(tr("Lowest credible death rate"), _floors),
    "from_40": Constant(tr("Ages 40 to 89"), _from_40),
    "eighties": Constant(tr("Ages 80 to 89"), _eighties),
    **HALVES,
}
RATE_LABEL = tr("Death rate")
TOO_HIGH = tr(
    "a death rate of {value:.3g} is higher than in any known population. Is it in per cent or per 1,000, "
    "is the population in tens or hundreds, or are the ages reversed?"
)


def too_high(chance: float) -> list[Rule]:
    """These hold for one cause as for all."""
    died, lived = "SUMPRODUCT(eighties, events)", "SUMPRODUCT(eighties, people)"
    return [
        Rule(
            name="death_rate_high",
            severity=Severity.WARNING,
            label=tr("No death rate is higher than in any known population"),
            broken_if=above("events", "ceiling * people", chance),
            message=TOO_HIGH,
            shows="rate",
            ages=every_age if chance else below_oldest,
        ),
        Rule(
            name="old_age_mortality_high",
            severity=Severity.WARNING,
            label=tr("Mortality at 80 to 89 is no higher than in any known population"),
            broken_if=above(died, f"{CEILING_AT_80_TO_89} * {lived}", chance),
            message=TOO_HIGH,
            shows=f"{died} / {lived}",
            ages=_eighties,
            by_age=False,
        ),
    ]


def too_low(chance: float) -> Rule:
    return Rule(
        name="mortality_low",
        severity=Severity.WARNING,
        label=tr("Mortality is no lower than in any known population"),
        broken_if=below("SUMPRODUCT(from_40, events)", "SUMPRODUCT(floor, people)", chance),
        message=tr(
            "mortality is far lower than in any known population. Are these the deaths from one cause "
            "only, or is a unit wrong?"
        ),
        ages=_from_40,
        by_age=False,
    )


def pattern(chance: float) -> list[Rule]:
    """These hold for all causes together, in any unit."""
    young, old = "SUMPRODUCT(younger, people)", "SUMPRODUCT(older, people)"
    young_deaths = "SUMPRODUCT(younger, events)"
    at_one_rate = f"({young_deaths} + SUMPRODUCT(older, events)) * {young} / ({young} + {old})"
    lower, higher = "MIN(rate[x - 1], rate[x + 1])", "MAX(rate[x - 1], rate[x + 1])"
    spike = above("events", f"{OUT_OF_STEP} * people * {higher}", chance)
    dip = below("events", f"people * {lower} / {OUT_OF_STEP}", chance)
    return [
        Rule(
            name="mortality_falls",
            severity=Severity.WARNING,
            label=tr("Adult mortality rises with age"),
            # The hundredth keeps one rate at every age from breaking the rule by rounding.
            broken_if=f"IF({old} > 0, {above(young_deaths, f'1.01 * {at_one_rate}', chance)}, 0 > 1)",
            message=tr("mortality falls with age. Are the values in the reverse order of the ages?"),
            ages=adults,
            by_age=False,
        ),
        Rule(
            name="out_of_step",
            severity=Severity.WARNING,
            label=tr("No death rate is far from those at the ages on both sides"),
            broken_if=f"AND({lower} > 0, OR({spike}, {dip}))",
            message=tr(
                "a death rate of {value:.3g} is far from those at the ages on both sides. Is a digit "
                "missing or doubled?"
            ),
            shows="rate",
            ages=lambda ages: ages.starting(35, OLDEST) & ages.after_first & ~ages.last,
        ),
    ]


def falls_from_a_high_level(chance: float) -> Rule:
    """One cause may fall with age, as accidents do, but it then kills few of the young."""
    falls = pattern(chance)[0]
    is_high = above(
        "SUMPRODUCT(younger, events)", f"{HIGHEST_FALLING_CAUSE} * SUMPRODUCT(younger, people)", chance
    )
    return falls._replace(
        name="cause_falls_from_high_level",
        label=tr("Adult mortality does not fall with age from a high level"),
        broken_if=f"AND({is_high}, {falls.broken_if})",
    )


def all_causes(chance: float) -> list[Rule]:
    return [*too_high(chance), too_low(chance), *pattern(chance)]
