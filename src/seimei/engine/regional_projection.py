"""A region's population by sex and age, from cohort ratios and the child-woman ratio.

National Institute of Population and Social Security Research (IPSS), Regional Population Projections
for Japan (2023). With cohort change ratios it is the method of Hamilton and Perry (1962).
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from seimei.engine.arrays import Flags, Floats, as_floats, batch_shape, by_age, finite, require
from seimei.engine.cohort_ratios import even_groups
from seimei.engine.result import Result
from seimei.text import tr

MOST_CHILDREN_A_YEAR = 0.4
"""The most children of each year of age that there can be to a woman."""
SEX_RATIOS = (20, 500)
"""Wide enough for a village, yet it tells boys to 100 girls from a share or a plain ratio."""
HIGHEST_MEDIAN_RATIO = 5


@dataclass(frozen=True, eq=False)
class RegionalProjection(Result):
    """`males` and `females` are (..., steps + 1, ages), from the base. The others have no axis of ages."""

    PER_TABLE = ("years", "total", "rounded_total")

    ages: Floats
    years: Floats
    """Counted from the base."""
    males: Floats
    females: Floats
    total: Floats
    rounded_total: Floats
    """The sum of the cells, each rounded to a whole person, which is what IPSS prints."""


@dataclass(frozen=True, eq=False)
class ChildRatios(Result):
    """One value for each population. `sex_ratio` is boys to 100 girls, in the first age group."""

    AXIS = None

    child_woman_ratio: Floats
    sex_ratio: Floats


def project_region(
    ages: ArrayLike,
    males: ArrayLike,
    females: ArrayLike,
    male_ratios: ArrayLike,
    female_ratios: ArrayLike,
    child_woman_ratio: ArrayLike,
    sex_ratio: ArrayLike,
    mothers: tuple[float, float],
    *,
    last_width: float | None = None,
) -> RegionalProjection:
    """P(x+n, t+n) = P(x, t) × ratio(x), from a base of shape (..., ages). The last two groups merge.

    A ratio stands at the age at the start. It is the survival ratio plus the net migration rate, or a
    cohort change ratio. The first group is `child_woman_ratio` × the projected women of the ages
    `mothers`, such as (20, 44), divided by `sex_ratio`, the boys to 100 girls.

    Cohort ratios are (..., steps, ages), and the other two (..., steps), for the end of each step.
    An assumption that has one step, or no such axis, holds throughout.
    """
    lower, n = even_groups(ages, last_width)
    base = [by_age(males, "males", lower.size), by_age(females, "females", lower.size)]
    ratios = [_checked_ratios(male_ratios, "male_ratios", lower.size)]
    ratios.append(_checked_ratios(female_ratios, "female_ratios", lower.size))
    per_woman = np.atleast_1d(finite(child_woman_ratio, "child_woman_ratio"))
    cause = tr("{value} is not a credible number of children to one woman. Is it per 100 or per 1,000?")
    require((per_woman >= 0) & (per_woman <= MOST_CHILDREN_A_YEAR * n), "child_woman_ratio", cause, per_woman)
    boys = np.atleast_1d(finite(sex_ratio, "sex_ratio"))
    cause = tr("{value} is not a credible number of boys to 100 girls. Give about 105.")
    require((boys >= SEX_RATIOS[0]) & (boys <= SEX_RATIOS[1]), "sex_ratio", cause, boys)
    are_mothers = _mothers(lower, mothers)
    shape = batch_shape(
        males=(*base[0].shape[:-1], 1),
        females=(*base[1].shape[:-1], 1),
        male_ratios=ratios[0].shape[:-1],
        female_ratios=ratios[1].shape[:-1],
        child_woman_ratio=per_woman.shape,
        sex_ratio=boys.shape,
    )
    *tables, steps = shape
    carried = np.stack([np.broadcast_to(each, (*shape, lower.size)) for each in ratios])
    born = np.stack([np.broadcast_to(per_woman * part / (100 + boys), shape) for part in (boys, 100)])
    people = np.zeros((2, *tables, steps + 1, lower.size))
    people[0, ..., 0, :], people[1, ..., 0, :] = base
    for step in range(steps):
        moved, later = people[..., step, :] * carried[..., step, :], people[..., step + 1, :]
        later[..., 1:] = moved[..., :-1]
        later[..., -1] += moved[..., -1]
        later[..., 0] = born[..., step] * (later[1] @ are_mothers)
    return RegionalProjection(
        ages=lower,
        years=n * np.arange(steps + 1, dtype=np.float64),
        males=people[0],
        females=people[1],
        total=people.sum(axis=(0, -1)),
        rounded_total=np.floor(people + 0.5).sum(axis=(0, -1)),
    )


def child_ratios(
    ages: ArrayLike,
    males: ArrayLike,
    females: ArrayLike,
    mothers: tuple[float, float],
    *,
    last_width: float | None = None,
) -> ChildRatios:
    """The first group over the women of the ages `mothers`, and its sex ratio, from counts (..., ages)."""
    lower, _ = even_groups(ages, last_width)
    men, women = by_age(males, "males", lower.size), by_age(females, "females", lower.size)
    batch_shape(males=men.shape, females=women.shape)
    boys, girls, possible_mothers = men[..., 0], women[..., 0], women @ _mothers(lower, mothers)
    require(possible_mothers.all(), "females", tr("there are no women of the mothers' ages."))
    return ChildRatios((boys + girls) / possible_mothers, 100 * boys / np.where(girls > 0, girls, np.nan))


def _checked_ratios(ratios: ArrayLike, argument: str, count: int) -> Floats:
    checked = by_age(ratios, argument, count)
    middle = np.median(checked, axis=-1)
    cause = tr(
        "the ratios are around {value}, where about 1 is expected. Include survival, and use no per cent."
    )
    ok = (middle > 1 / HIGHEST_MEDIAN_RATIO) & (middle < HIGHEST_MEDIAN_RATIO)
    require(ok, argument, cause, middle)
    return np.atleast_2d(checked)


def _mothers(lower: Floats, mothers: tuple[float, float]) -> Flags:
    span = as_floats(mothers, "mothers")
    fits = span.shape == (2,) and 0 < span[0] <= span[1] and span[0] in lower and span[1] + 1 in lower
    require(fits, "mothers", tr("give a span of whole age groups, such as 20-44 or 15-49."))
    return np.asarray((lower >= span[0]) & (lower <= span[1]))
