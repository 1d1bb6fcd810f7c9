"""AGE_SPLIT: age groups to single years."""

from __future__ import annotations

from typing import Any

from seimei.engine.age_split import METHODS, age_split, split_probabilities
from seimei.functions.cells import Rows, column, word
from seimei.functions.ranges import AgeRange
from seimei.functions.registry import Example, declare
from seimei.functions.samples import KONO
from seimei.text import tr

_AGES = tr("Lower bounds or labels of the groups. The last must be a label, such as 80-84 or 85+")
_FIVES = column(["20-24", "25-29", "30-34", "35-39", "40-44", "45+"])


def _split(ages: Any, totals: Any, method: Any) -> Rows:
    groups = AgeRange(ages)
    counts = groups.numbers(totals, "totals")
    with groups.locating():
        split = age_split(groups.lower, counts, word(method, "method", METHODS), last_width=groups.last_width)
    return groups.beside(split.values, "value")


def _split_qx(ages: Any, qx: Any) -> Rows:
    groups = AgeRange(ages)
    with groups.locating():
        split = split_probabilities(groups.lower, groups.numbers(qx, "qx"), last_width=groups.last_width)
    return groups.beside(split.qx, "qx")


declare(
    "AGE_SPLIT",
    tr("Splits group totals into single years, keeping each total. An open group is the last value."),
    f"Greville's multipliers, from {KONO}, Table 1; Sprague's and Beers's, from Shryock and Siegel",
    {
        "ages": _AGES,
        "totals": tr("The total of each group"),
        "[method]": tr(
            "greville (default), sprague or beers, for at least five five-year groups; or "
            "monotone, which takes any widths and is never negative"
        ),
    },
    Example(
        {"ages": _FIVES, "totals": column([15, 40, 65, 90, 115, 500])},
        column([*range(1, 26), 500]),
        1e-9,
        "Closed form: the numbers 1 to 25, summed in fives",
    ),
    _split,
)
declare(
    "AGE_SPLIT_QX",
    tr("Single-year q from five-year q, keeping each group's survival. An open group gives 1."),
    f"Greville's multipliers, from {KONO}, Table 1, applied to the hazard −ln(1 − q)",
    {"ages": _AGES, "qx": tr("The probability of dying in each five-year group")},
    Example(
        {"ages": _FIVES, "qx": column([0.40951] * 5 + [1])},
        column([0.1] * 25 + [1]),
        1e-9,
        "Closed form: 1 − 0.9⁵ = 0.40951",
    ),
    _split_qx,
)
