"""Population momentum: the growth still to come if fertility fell or rose to replacement at once.

Preston and Guillot (1997), Genus 53(3-4); Preston, Heuveline and Guillot (2001), equation 7.21.
"""

from __future__ import annotations

from dataclasses import dataclass

from numpy.typing import ArrayLike

from seimei.engine.arrays import Floats, batch_shape, by_age, require, sum_from
from seimei.engine.given_table import whole_life
from seimei.engine.projection import checked_fertility, checked_girl_share
from seimei.engine.result import Result
from seimei.text import tr


@dataclass(frozen=True, eq=False)
class Momentum(Result):
    """`momentum` is the final female population over today's. `cx`, `stationary_cx` and `wx` add to 1."""

    PER_TABLE = ("nrr", "mean_age", "momentum")

    ages: Floats
    cx: Floats
    stationary_cx: Floats
    wx: Floats
    nrr: Floats
    mean_age: Floats
    momentum: Floats


def momentum(
    ages: ArrayLike,
    population: ArrayLike,
    fertility: ArrayLike,
    person_years: ArrayLike,
    girl_share: ArrayLike,
    input_radix: float | None = None,
    *,
    last_width: float | None = None,
) -> Momentum:
    """M = Σ w c / cs, where w is n × the share of net maternity above a group's midpoint, over its mean age.

    Arrays are (..., ages), for females of every age. Fertility is scaled alike at all ages, to an NRR of 1.
    """
    lower, n, lived = whole_life(ages, person_years, input_radix, last_width)
    people, rates = by_age(population, "population", lower.size), checked_fertility(fertility, lower.size)
    share = checked_girl_share(girl_share)
    leading = {"population": people, "fertility": rates, "person_years": lived}
    batch_shape(girl_share=share.shape, **{name: values.shape[:-1] for name, values in leading.items()})
    net = rates * share[..., None] * lived
    nrr, size = net.sum(axis=-1), people.sum(axis=-1)
    require(nrr > 0, "fertility", tr("there are no births at any age, so no level of it gives replacement."))
    require(size > 0, "population", tr("it is 0 at every age."))
    replacing = net / nrr[..., None]
    mean_age = replacing @ (lower + n / 2)
    w = n * (sum_from(replacing) - replacing / 2) / mean_age[..., None]
    c, stationary = people / size[..., None], lived / lived.sum(axis=-1, keepdims=True)
    return Momentum(lower, c, stationary, w, nrr, mean_age, (w * c / stationary).sum(axis=-1))
