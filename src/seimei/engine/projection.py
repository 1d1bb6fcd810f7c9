"""The cohort-component projection, with rates that stay as they are.

Preston, Heuveline and Guillot (2001), Demography, chapter 6. Females are projected first, and their
births then feed the males.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from seimei.engine.arrays import Floats, batch_shape, by_age, finite, require
from seimei.engine.given_table import whole_life
from seimei.engine.result import Result
from seimei.errors import InputError
from seimei.text import tr

MOST_STEPS = 2_000


@dataclass(frozen=True, eq=False)
class Projection(Result):
    """`population` is (..., years, ages), where `years` counts from 0 in steps of one age group."""

    ages: Floats
    years: Floats
    survival: Floats
    """(..., ages): the share that lives to be in each group, from the one before or from birth."""
    births: Floats
    """(..., steps): all births in each step, of whichever sexes the fertility rates count."""
    population: Floats

    def columns(self) -> dict[str, Any]:
        return {"ages": self.ages, "years": self.years[:, None], "population": self.population}


def project_females(
    ages: ArrayLike,
    population: ArrayLike,
    fertility: ArrayLike,
    person_years: ArrayLike,
    girl_share: ArrayLike,
    years: float,
    migration: ArrayLike | None = None,
    input_radix: float | None = None,
    *,
    last_width: float | None = None,
) -> Projection:
    """N(x+n, t+n) = N(x, t) L(x+n)/L(x); B = n Σ f (N(t) + N(t+n))/2; N(0, t+n) = B girl_share L(0)/n.

    Arrays are (..., ages), in groups of one width n. `migration` is the net number of migrants in each
    step: half of them come at its start, and half at its end.
    """
    lower, n, survival = _survival(ages, person_years, input_radix, last_width)
    rates = checked_fertility(fertility, lower.size)
    require((rates == 0) | (lower > 0), "fertility", tr("the first age group can have no births."))
    share = checked_girl_share(girl_share)
    steps = finite(years, "years") / n
    if steps.ndim or not 1 <= round(float(steps)) <= MOST_STEPS or abs(steps - steps.round()) > 1e-9:
        cause = tr(
            "give a multiple of {width:g}, the width of an age group, from {width:g} to {most:,g}.",
            width=n,
            most=n * MOST_STEPS,
        )
        raise InputError(cause, "years")
    others = batch_shape(fertility=rates.shape[:-1], girl_share=share.shape)
    people, half = _start(population, migration, survival, others, round(float(steps)))
    births = np.empty((*people.shape[:-2], people.shape[-2] - 1))
    for step in range(births.shape[-1]):
        present = _after_migration(people[..., step, :], half)
        aged = _aged(present, survival)
        births[..., step] = n * (rates * (present + aged) / 2).sum(axis=-1)
        aged[..., 0] = births[..., step] * share * survival[..., 0]
        people[..., step + 1, :] = _after_migration(aged, half)
    return Projection(lower, n * np.arange(people.shape[-2], dtype=np.float64), survival, births, people)


def project_males(
    ages: ArrayLike,
    population: ArrayLike,
    births: ArrayLike,
    person_years: ArrayLike,
    girl_share: ArrayLike,
    migration: ArrayLike | None = None,
    input_radix: float | None = None,
    *,
    last_width: float | None = None,
) -> Projection:
    """As `project_females`, whose `births` of both sexes, (..., steps), also set the number of steps."""
    lower, n, survival = _survival(ages, person_years, input_radix, last_width)
    born, share = np.atleast_1d(finite(births, "births")), checked_girl_share(girl_share)
    require(born >= 0, "births", tr("{value} is negative."), born)
    require(share < 1, "girl_share", tr("1 leaves no boys. Give births of both sexes, and about 0.488."))
    others = batch_shape(births=born.shape[:-1], girl_share=share.shape)
    people, half = _start(population, migration, survival, others, born.shape[-1])
    for step in range(born.shape[-1]):
        aged = _aged(_after_migration(people[..., step, :], half), survival)
        aged[..., 0] = born[..., step] * (1 - share) * survival[..., 0]
        people[..., step + 1, :] = _after_migration(aged, half)
    return Projection(lower, n * np.arange(people.shape[-2], dtype=np.float64), survival, born, people)


def checked_fertility(fertility: ArrayLike, count: int) -> Floats:
    """Rates for every age of life, so the last group has none."""
    rates = by_age(fertility, "fertility", count, most=1)
    cause = tr("the last age group is open, so it can have no births. Give every age of life.")
    require((rates == 0) | (np.arange(count) < count - 1), "fertility", cause)
    return rates


def checked_girl_share(girl_share: ArrayLike) -> Floats:
    share = finite(girl_share, "girl_share")
    cause = tr("{value} is not a share of births. Give about 0.488, or 1 for rates of daughters only.")
    require((share > 0) & (share <= 1), "girl_share", cause, share)
    return share


def _survival(
    ages: ArrayLike, person_years: ArrayLike, input_radix: float | None, last_width: float | None
) -> tuple[Floats, float, Floats]:
    """The ages, their one width, and the survival ratios. The last two groups survive together."""
    lower, widths, lived = whole_life(ages, person_years, input_radix, last_width)
    cause = tr("a projection needs groups of one width. Add 0 and 1-4 up into 0-4, or use single ages.")
    require(np.isclose(widths, widths[0]), "ages", cause)
    before = np.concatenate([np.full_like(lived[..., :1], widths[0]), lived[..., :-1]], axis=-1)
    before[..., -1] += lived[..., -1]
    return lower, float(widths[0]), lived / before


def _start(
    population: ArrayLike, migration: ArrayLike | None, survival: Floats, others: tuple[int, ...], steps: int
) -> tuple[Floats, Floats]:
    """Room for every step's population with the first filled in, and half of a step's migrants."""
    count = survival.shape[-1]
    base = by_age(population, "population", count)
    moved = np.zeros(count) if migration is None else np.atleast_1d(finite(migration, "migration"))
    if moved.shape[-1] != count:
        raise InputError(
            tr("it has {length} values, but there are {count} ages.", length=moved.shape[-1], count=count),
            "migration",
        )
    shape = batch_shape(
        population=base.shape[:-1], person_years=survival.shape[:-1], migration=moved.shape[:-1], rates=others
    )
    people = np.empty((*shape, steps + 1, count))
    people[..., 0, :] = base
    return people, moved / 2


def _after_migration(people: Floats, migrants: Floats) -> Floats:
    left = people + migrants
    require(left >= 0, "migration", tr("more people leave than live here. Lower it, or project fewer years."))
    return left


def _aged(people: Floats, survival: Floats) -> Floats:
    """The survivors one step later, with nobody yet in the first group."""
    moved = np.zeros(people.shape)
    moved[..., 1:] = people[..., :-1]
    moved[..., -1] += people[..., -1]
    return moved * survival
