"""The standard populations that are built in."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from seimei.engine.arrays import Floats, choice, require
from seimei.engine.intervals import OPEN, intervals
from seimei.errors import InputError
from seimei.text import Text, tr

# No table of rates stops at 85-89, but many stop at 70-74, so below this age a bare number is in doubt.
SURELY_OPEN = 85


class Standard(NamedTuple):
    """The last group is open."""

    name: Text
    source: str
    ages: tuple[int, ...]
    population: tuple[float, ...]


# fmt: off
STANDARDS = {
    "japan-1985": Standard(
        tr("Japan's 1985 model population"),
        "Ministry of Health and Welfare, Japan",
        tuple(range(0, 90, 5)),
        tuple(1000 * thousands for thousands in (
            8180, 8338, 8497, 8655, 8814, 8972, 9130, 9289, 9400,
            8651, 7616, 6581, 5546, 4511, 3476, 2441, 1406, 784,
        )),
    ),
    "japan-2015": Standard(
        tr("Japan's 2015 model population"),
        "Ministry of Health, Labour and Welfare, Japan",
        (0, 1, *range(5, 100, 5)),
        tuple(1000 * thousands for thousands in (
            978, 4048, 5369, 5711, 6053, 6396, 6738, 7081, 7423, 7766, 8108,
            8451, 8793, 9135, 9246, 7892, 6306, 4720, 3134, 1548, 423,
        )),
    ),
    "europe-2013": Standard(
        tr("European Standard Population 2013"),
        "Eurostat (2013), Revision of the European Standard Population",
        (0, 1, *range(5, 100, 5)),
        (
            1000, 4000, 5500, 5500, 5500, 6000, 6000, 6500, 7000, 7000, 7000,
            7000, 6500, 6000, 5500, 5000, 4000, 2500, 1500, 800, 200,
        ),
    ),
    # The published percentages, times 1,000. They add up to 100.035.
    "who-2000": Standard(
        tr("WHO World Standard Population 2000-2025"),
        "Ahmad and others (2001), Age Standardization of Rates: A New WHO Standard",
        tuple(range(0, 105, 5)),
        (
            8860, 8690, 8600, 8470, 8220, 7930, 7610, 7150, 6590, 6040, 5370,
            4550, 3720, 2960, 2210, 1520, 910, 440, 150, 40, 5,
        ),
    ),
}
# fmt: on


def groups_to_keep(lower: Floats, standard: str, last_width: float | None) -> NDArray[np.intp]:
    """The positions of the groups that remain when those finer than the standard's are added up.

    If the groups do not fit into the standard's, all remain, and `standard_population` says why.
    """
    bounds = np.array([*STANDARDS[choice(standard, "standard", STANDARDS)].ages, OPEN])
    edges = np.append(lower, lower[-1] + (last_width or OPEN))
    shared = np.isin(edges, bounds)
    inside_one = edges[1:] <= bounds[np.searchsorted(bounds, lower, side="right")]
    has_known_end = last_width is not None or lower[-1] >= SURELY_OPEN
    fits = has_known_end and shared[0] and shared[-1] and (inside_one | (shared[:-1] & shared[1:])).all()
    return np.flatnonzero(shared[:-1]) if fits else np.arange(lower.size)


def standard_population(ages: ArrayLike, standard: str, *, last_width: float | None = None) -> Floats:
    """A built-in standard, summed into the groups of `ages`. None of its own groups is ever split."""
    name = choice(standard, "standard", STANDARDS)
    known = STANDARDS[name]
    lower, widths = intervals(ages, OPEN if last_width is None else last_width)
    last = (lower.size - 1,)
    if last_width is None and lower[-1] < SURELY_OPEN:
        cause = tr(
            "the standard depends on where this group ends. Write it as a label: {age:g}+ if open.",
            age=lower[-1],
        )
        raise InputError(cause, "ages", last)
    bounds = np.array([*known.ages, OPEN])
    groups = f"{', '.join(map(str, known.ages[:4]))}, ... {known.ages[-1]}+"
    cause = tr("{name} has no group that starts here. Add your counts up into its groups: {groups}.")
    require(np.isin(lower, bounds), "ages", cause, name=name, groups=groups)
    if lower[-1] + widths[-1] not in bounds:
        cause = tr(
            "{name} has no group that ends where this one does. Add your counts up into its groups: "
            "{groups}.",
            name=name,
            groups=groups,
        )
        raise InputError(cause, "ages", last)
    below = np.cumsum([0, *known.population], dtype=np.float64)
    return np.diff(below[np.searchsorted(bounds, [*lower, lower[-1] + widths[-1]])])
