"""QH(t) and QW(t): each sex's ages at marriage, followed through the mortality of the married.

The n(a,0) who marry at age a are n(a,0) s(a+t) / s(a) after t years, where s is survival by age. So a sum
over ages at marriage is one SUMPRODUCT, and the workbook needs no table of every age by every duration.
"""

from __future__ import annotations

from collections.abc import Iterator
from math import inf

import numpy as np

from seimei.engine.adjust import scale_to_total
from seimei.engine.arrays import Floats
from seimei.engine.marriage import spouse_mortality
from seimei.errors import InputError
from seimei.model import units
from seimei.model.axes import Axis, axis_from, axis_of, last_width, locating, lower_bounds
from seimei.model.blocks import Column, Group, Table
from seimei.model.book import Page
from seimei.model.quantities import At, Quantity, constant, in_scope
from seimei.model.recipe import Inputs, Recipe
from seimei.templates.marriage.counts import MARRIED
from seimei.templates.marriage.late_registration import MARRIAGES, estimated_years
from seimei.templates.shared.counts import counted, counted_name, counted_values
from seimei.templates.shared.mortality import LABELS
from seimei.templates.shared.status_mortality import Lives, last_ex_of, last_ex_value, lives_of
from seimei.text import COLON, joined, tr, tr_in

SPOUSES = {"male": tr("Husbands"), "female": tr("Wives")}
RISKS = {"male": ("q_husband", tr("Husband dies"), "QH(t)"), "female": ("q_wife", tr("Wife dies"), "QW(t)")}
CONVENTIONS = (
    tr("Q(t) = Σ n(a,t) q(a+t) / Σ n(a,t). Only their own deaths thin the n(a,t) who married at age a."),
    tr(
        "A group of ages at marriage is spread evenly, and an open one stands at its first age. "
        "Younger ages than the married table's take its first q. From its top age, q is 1 − "
        "exp(−1/e), or the last q where e is not known."
    ),
)
_KINDS = {"marriages": MARRIAGES, "first_marriages": tr("First marriages"), "remarriages": tr("Remarriages")}


def _groups(recipe: Recipe, sex: str) -> Axis:
    return axis_of(recipe, f"age_married_{sex}")


def _spread(groups: Axis) -> list[int]:
    return [1 if point.width == inf else int(point.width) for point in groups.points]


def _single_ages(recipe: Recipe) -> tuple[Axis, Axis]:
    """The ages at which either sex marries, and all that they reach."""
    groups = [_groups(recipe, sex) for sex in SPOUSES]
    start = int(min(axis.start for axis in groups))
    stop = int(max(axis.start + sum(_spread(axis)) for axis in groups))
    oldest = stop + len(recipe.axes["duration_all"]) - 1
    # Not from labels: the oldest may lie past any age that a label can have.
    reached = Axis(
        "age_reached",
        "x",
        groups[0].label,
        tuple(map(str, range(start, oldest))),
        None,
        (1.0,) * (oldest - start),
        start,
    )
    return axis_from("age_at_marriage", reached.keys[: stop - start]), reached


def _kinds(recipe: Recipe, sex: str) -> list[str]:
    return [name for name in _KINDS if f"{name}_{sex}" in recipe.inputs]


def _is_scaled(recipe: Recipe) -> bool:
    return int(recipe.facts["year"]) in estimated_years(recipe)


def spouse_quantities(recipe: Recipe) -> Iterator[Quantity]:
    """Ends with `q_husband_all` and `q_wife_all`. The formulas find the married tables' `q`, and `cohort`."""
    for lives in lives_of(recipe, MARRIED):
        for kind in _kinds(recipe, lives.sex):
            whose = joined(_KINDS[kind], SPOUSES[lives.sex])
            yield from counted(recipe, kind, whose, _groups(recipe, lives.sex), lives.sex, unit=units.PERSONS)
        yield from in_scope(lives.sex, _ages_at_marriage(recipe, lives.sex))
        yield from in_scope(lives.sex, _followed(recipe, lives))
        name, label, symbol = RISKS[lives.sex]
        end = last_ex_of(recipe, lives)
        table = (
            f"{lives.ages.name}, q_{lives.scope}, {end}" if end else f"{lives.closed.name}, qx_{lives.scope}"
        )
        weddings = f"age_married_{lives.sex}, {'scaled' if _is_scaled(recipe) else 'wed'}_{lives.sex}"
        yield Quantity(
            f"{name}_all",
            label,
            f"dying_{lives.sex} / alive_{lives.sex}",
            over=axis_of(recipe, "duration_all"),
            symbol=symbol,
            decimals=6,
            function=f"MARRIAGE_QX(duration_all, {weddings}, {table})",
            unit=units.PROBABILITY,
        )


def _ages_at_marriage(recipe: Recipe, sex: str) -> Iterator[Quantity]:
    groups, kinds = _groups(recipe, sex), _kinds(recipe, sex)
    total = " + ".join(counted_name(recipe, name, groups, sex) for name in kinds)
    yield Quantity("wed", MARRIAGES, total, over=groups, symbol="", decimals=0, unit=units.PERSONS)
    if _is_scaled(recipe):
        yield Quantity(
            "scaled",
            tr("With late registrations"),
            "wed * cohort[y.last] / SUM(wed[x.all])",
            over=groups,
            symbol="",
            decimals=0,
            function=f"ADJUST_LATE({groups.name}, wed, cohort[y.last])",
            unit=units.PERSONS,
            full_label=tr("Marriages, with late registrations"),
        )
    yield constant(
        "spread", tr("Spread over years"), _spread(groups), over=groups, symbol="", unit=units.YEARS
    )


def _followed(recipe: Recipe, lives: Lives) -> Iterator[Quantity]:
    groups, (wed, reached) = _groups(recipe, lives.sex), _single_ages(recipe)
    q, end = f"q_{lives.scope}", last_ex_of(recipe, lives)

    def newly_wed(at: At) -> str:
        inside = 0 <= at["x"].lower - groups.start < sum(_spread(groups))
        return f"{'scaled' if _is_scaled(recipe) else 'wed'} / spread" if inside else "0"

    def risk(at: At) -> str:
        if at["x"].lower < lives.ages.start:
            return f"{q}[x.first]"
        if at["x"].lower < lives.ages.points[-1].lower:
            return q
        return f"1 - EXP(-1 / {end})" if end else f"{q}[x.last - 1]"

    def summed(at: At, *names: str) -> str:
        ages = f"x.first + {at['t'].number}:x.first + {at['t'].number + len(wed) - 1}"
        return f"SUMPRODUCT(weight, {', '.join(f'{name}[{ages}]' for name in names)})"

    every = axis_of(recipe, "duration_all")
    yield Quantity("n0", MARRIAGES, newly_wed, over=wed, symbol="n(a,0)", decimals=1, unit=units.PERSONS)
    yield Quantity(
        "weight",
        tr_in("marriage", "Weight"),
        "n0 / survival",
        over=wed,
        symbol="n(a,0)/s(a)",
        decimals=1,
        unit=units.PERSONS,
        full_label=tr("Marriages over survival"),
    )
    yield Quantity("risk", LABELS["q"], risk, over=reached, symbol="q(x)", unit=units.PROBABILITY)
    yield Quantity(
        "survival",
        tr("Survival"),
        "survival[x - 1] * (1 - risk[x - 1])",
        over=reached,
        first="1",
        symbol="s(x)",
        decimals=6,
        unit=units.PROBABILITY,
    )
    yield Quantity(
        "alive",
        tr("Alive"),
        lambda at: summed(at, "survival"),
        over=every,
        symbol="Σn",
        decimals=1,
        unit=units.PERSONS,
        full_label=tr("Those who married and are alive"),
    )
    yield Quantity(
        "dying",
        tr("Dying"),
        lambda at: summed(at, "survival", "risk"),
        over=every,
        symbol="Σn·q",
        decimals=1,
        unit=units.PERSONS,
        full_label=tr("Those who married and die in the year"),
    )


def spouse_pages(recipe: Recipe) -> Iterator[Page]:
    def by_sex(*names: str) -> list[Group]:
        return [Group(label, [f"{name}_{sex}" for name in names]) for sex, label in SPOUSES.items()]

    wed, reached = _single_ages(recipe)
    tables = lives_of(recipe, MARRIED)
    title = tr("Marriages by age")
    grouped = [
        Table(
            joined(title, label, between=COLON),
            _groups(recipe, sex),
            [f"wed_{sex}", *[f"scaled_{sex}"] * _is_scaled(recipe), f"spread_{sex}"],
            numbered=False,
        )
        for sex, label in SPOUSES.items()
    ]
    single = Table(tr("Marriages at single ages"), wed, by_sex("n0", "weight"), numbered=False)
    yield Page("Ages", [*grouped, single])
    longest = max((lives.ages for lives in tables), key=len)
    columns = [Column(f"q_{lives.scope}", SPOUSES[lives.sex]) for lives in tables]
    yield Page("Married", [Table(tr("Mortality of the married"), longest, columns, numbered=False)])
    title = tr("Risk and survival at each age reached")
    yield Page(
        "Survival", [Table(title, reached, by_sex("risk", "survival"), notes=CONVENTIONS[1:], numbered=False)]
    )
    deaths = [
        Group(label, [f"alive_{sex}", f"dying_{sex}", f"{RISKS[sex][0]}_all"])
        for sex, label in SPOUSES.items()
    ]
    title = tr("Deaths by duration of marriage")
    yield Page(
        "Deaths",
        [Table(title, axis_of(recipe, "duration_all"), deaths, notes=CONVENTIONS[:1], numbered=False)],
    )


def spouse_answers(recipe: Recipe, inputs: Inputs, earlier: Inputs) -> dict[str, Floats]:
    """The engine's values of the same quantities. `earlier` has those of mortality, and `cohort`."""
    every = axis_of(recipe, "duration_all")
    answers: dict[str, Floats] = {}
    for lives in lives_of(recipe, MARRIED):
        sex, groups = lives.sex, _groups(recipe, lives.sex)
        wed = np.sum(
            [counted_values(recipe, inputs, name, groups, sex) for name in _kinds(recipe, sex)], axis=0
        )
        end = last_ex_value(recipe, inputs, earlier, lives)
        ages = lives.closed if end is None else lives.ages
        try:
            if _is_scaled(recipe):
                wed = scale_to_total(lower_bounds(groups), wed, earlier["cohort"][..., -1])
            risks = spouse_mortality(
                lower_bounds(every),
                lower_bounds(groups),
                wed,
                lower_bounds(ages),
                earlier[f"q_{lives.scope}"][..., : len(ages)],
                end,
                last_marriage_width=last_width(groups),
            )
        except InputError as error:
            axis = {"durations": every, "marriage_ages": groups}.get(error.argument or "", ages)
            cause = error.cause.replace("or label the last age as open", "or give --set last_ex=YEARS")
            names = {"marriage_ages": "marriages", "events": "marriages", "ages": "qx"}
            with locating(
                axis, f"{sex},", total=f"the eventual marriages of {recipe.facts['year']}", **names
            ):
                raise InputError(
                    cause, error.argument, error.position, None if error.position else sex
                ) from None
        answers |= {f"alive_{sex}": risks.alive, f"{RISKS[sex][0]}_all": risks.qx}
    return answers
