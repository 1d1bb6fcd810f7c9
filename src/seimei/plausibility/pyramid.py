"""A population in the reverse order of its ages, in five-year groups that end at 80+, 85+ or 90+.

Many old people and few children are no sign of that, since aged towns have both. Each of the two signs
here joins an aged shape to something that an aged town does not have. docs/plausibility.md gives the bounds.
"""

from __future__ import annotations

import numpy as np

from seimei.engine.arrays import Flags
from seimei.plausibility.ages import Ages
from seimei.plausibility.rules import CHANCE, Constant, Kind, Rule, Severity, above, below
from seimei.text import tr


def _last_closed(ages: Ages) -> Flags:
    return ages.within(ages.lower[-1] - 5, ages.lower[-1])


def _three_before(ages: Ages) -> Flags:
    return ages.within(ages.lower[-1] - 20, ages.lower[-1] - 5)


def _all_if_in_fives(ages: Ages) -> Flags:
    top = ages.lower[-1]
    is_whole = ages.lower[0] == 0 and top in (80, 85, 90) and not ages.closed[-1]
    is_in_fives = np.array_equal(ages.lower[ages.lower >= 5], np.arange(5, top + 1, 5))
    return np.full(len(ages), is_whole and is_in_fives)


_BANDS = {
    "under_5": Constant(tr("Ages below 5"), lambda ages: ages.within(0, 5)),
    "parents": Constant(tr("Ages 20 to 39"), lambda ages: ages.within(20, 40)),
    "three_before": Constant(tr("The three groups before the last closed group"), _three_before),
    "last_closed": Constant(tr("The last closed group"), _last_closed),
    "open_group": Constant(tr("The open group"), lambda ages: ages.last),
}
_UNDER_5, _PARENTS, _THREE_BEFORE, _LAST_CLOSED, _OPEN = (f"SUMPRODUCT({band}, people)" for band in _BANDS)

# Where the first groups are 0 and 1-4, reversing puts a single year of age in the open group.
_ENDS_ABRUPTLY = "AND({}, {})".format(
    below(_OPEN, f"{_LAST_CLOSED} / 3", CHANCE), above(_LAST_CLOSED, f"0.6 * {_THREE_BEFORE} / 3", CHANCE)
)
# Otherwise the few in the open group become the children, who are then too few for their parents.
_LACKS_CHILDREN = "AND({}, AND({} > 0, {}))".format(
    below(_UNDER_5, f"0.25 * {_PARENTS} / 4", CHANCE),
    _UNDER_5,
    above(_LAST_CLOSED, f"2 * {_UNDER_5}", CHANCE),
)

UPSIDE_DOWN = Kind(
    inputs={"people": ()},
    rules=[
        Rule(
            name="population_upside_down",
            severity=Severity.WARNING,
            label=tr("The population does not look reversed by age"),
            broken_if=f"OR({_ENDS_ABRUPTLY}, {_LACKS_CHILDREN})",
            message=tr(
                "the old are many, yet there are very few in the open group or below age 5. Are the values "
                "in the reverse order of the ages?"
            ),
            ages=_all_if_in_fives,
            by_age=False,
        )
    ],
    workings=_BANDS,
)
