"""The share of each age who are in some state."""

from __future__ import annotations

from seimei.plausibility.ages import adults
from seimei.plausibility.death_rules import HALVES
from seimei.plausibility.rules import Kind, Rule, Severity
from seimei.text import tr

ABOVE_ONE = Rule(
    name="above_one",
    severity=Severity.ENGINE_REFUSAL,
    label=tr("No share, probability or birth rate is above 1"),
    broken_if="values > 1",
    message=tr("{value:g} is above 1. If it is in per cent or per 1,000, divide by 100 or 1,000."),
    shows="values",
)
_TINY = Rule(
    name="shares_tiny",
    severity=Severity.WARNING,
    label=tr("The share reaches 1% at some age"),
    broken_if="MAX(values) < 0.01",
    message=tr("the share is below 1% at every age. Has it been divided by 100 twice?"),
    by_age=False,
)

SHARES = Kind(inputs={"values": ()}, rules=[ABOVE_ONE])

PREVALENCE = Kind(
    inputs={"values": ("prevalence",)},
    rules=[
        ABOVE_ONE,
        Rule(
            name="prevalence_falls",
            severity=Severity.WARNING,
            label=tr("Ill health is not more common among the young than the old"),
            broken_if="SUMPRODUCT(younger, values) > 1.25 * SUMPRODUCT(older, values)",
            message=tr("the share falls with age. Is it the share in good health, or are the ages reversed?"),
            ages=adults,
            by_age=False,
        ),
    ],
    workings=HALVES,
)

NEVER_MARRIED = Kind(
    inputs={"values": ()},
    rules=[
        ABOVE_ONE,
        _TINY._replace(ages=lambda ages: ages.starting() & (ages.lower[0] <= 20)),
        Rule(
            name="never_married_rises",
            severity=Severity.WARNING,
            label=tr("The share never married does not leap with age"),
            broken_if="values > values[x - 1] + 0.1",
            message=tr(
                "the share never married leaps to {value:.3g}. Is it the share ever married, or are the "
                "ages reversed?"
            ),
            shows="values",
            ages=lambda ages: ages.after_first & ages.starting(below=51),
        ),
    ],
)

HEADSHIP = Kind(
    inputs={"values": ()},
    rules=[
        ABOVE_ONE,
        _TINY,
        Rule(
            name="children_as_heads",
            severity=Severity.WARNING,
            label=tr("Few children are heads or at work"),
            broken_if="values > 0.05",
            message=tr("a share of {value:.3g} is too high for children. Are the ages shifted or reversed?"),
            shows="values",
            ages=lambda ages: ages.within(0, 10),
        ),
    ],
)
"""The share who head a household, or are in the labour force."""
