"""What a rule is made of. Each test is written once, in the workbook's formula language."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from enum import Enum, auto
from typing import NamedTuple

from seimei.engine.arrays import Flags, Floats
from seimei.plausibility.ages import Ages, Selection, every_age
from seimei.text import Text, tr

CHANCE = 2
"""What chance may add to the square root of a Poisson count: four standard deviations of 1/2."""
UTMOST_CHANCE = 2.5
"""The same for a refusal: five standard deviations."""


class Severity(Enum):
    WARNING = auto()
    REFUSAL = auto()
    ENGINE_REFUSAL = auto()
    """A refusal that the engine makes too, since its methods cannot compute with such figures."""


class Rule(NamedTuple):
    name: str
    """A fixed word, which is also the `kind` of its error."""
    severity: Severity
    label: Text
    """What holds for sound figures, as a line of the Checks sheet."""
    broken_if: str
    """A formula over the inputs and workings of the rule's kind."""
    message: Text
    """What is wrong, and the likely slip. `{value}` is the value of `shows`."""
    shows: str = "0"
    ages: Selection = every_age
    """The ages that it judges. Where there are none, the rule does not apply."""
    by_age: bool = True
    """Whether it judges each of those ages, or all of them together."""

    @property
    def refuses(self) -> bool:
        return self.severity is not Severity.WARNING


class Working(NamedTuple):
    """A step that rules share: a column by age, which is 0 outside `ages`, or one figure for the table."""

    label: Text
    formula: str
    ages: Selection = every_age
    by_age: bool = True


class Constant(NamedTuple):
    """A column that depends on the ages alone, such as a bound, or 1 for the ages in a band."""

    label: Text
    values: Callable[[Ages], Floats | Flags]


class Kind(NamedTuple):
    """A kind of quantity, such as deaths among people, and all that is known to be wrong with one."""

    inputs: Mapping[str, Sequence[str]]
    """Each input's name in the formulas, and the measures that its heading may name. None listed allows any.

    Messages are about the first input.
    """
    rules: Sequence[Rule]
    workings: Mapping[str, Working | Constant] = {}
    single: Sequence[str] = ()
    """The inputs that may be one figure for the whole table."""

    def without(self, *names: str) -> Kind:
        """The same kind, less the rules of these names."""
        return self._replace(rules=[rule for rule in self.rules if rule.name not in names])


WIDTH = Constant(tr("Width"), lambda ages: ages.widths)


def above(count: str, expected: str, chance: float) -> str:
    """The formula for a count that is above what is expected, by more than chance explains."""
    return f"SQRT({count}) > SQRT({expected}) + {chance}" if chance else f"{count} > {expected}"


def below(count: str, expected: str, chance: float) -> str:
    """The formula for a count that is below what is expected, by more than chance explains."""
    return above(expected, count, chance)
