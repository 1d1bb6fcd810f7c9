"""Single-age q for each sex and marital status, as given or split from the skeleton tables."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from seimei.engine.age_split import split_probabilities
from seimei.engine.arrays import Floats
from seimei.engine.intervals import OPEN
from seimei.model import units
from seimei.model.axes import Axis, axis_from, axis_of, input_axes, locating, lower_bounds
from seimei.model.quantities import Check, Quantity, Round, in_scope
from seimei.model.recipe import Inputs, Recipe
from seimei.templates.shared import greville
from seimei.templates.shared.axes import given
from seimei.templates.shared.mortality import LABELS, OLDEST_MEAN_AGE
from seimei.templates.shared.status_intake import SEXES
from seimei.templates.shared.status_skeleton import five_year_q, skeleton_answers, skeleton_quantities
from seimei.templates.shared.statuses import whom
from seimei.text import COLON, Text, joined, tr

KONO = tr(
    "Method: Kono, A Marriage Life Table for Japanese Couples, with Life Tables by Marital Status: 1955."
)


class Lives(NamedTuple):
    """One sex and status. `ages` are its single years, with the top age last; `closed` leaves that out."""

    sex: str
    status: str
    ages: Axis
    closed: Axis

    @property
    def scope(self) -> str:
        return f"{self.sex}_{self.status}"

    @property
    def label(self) -> Text:
        return whom(self.sex, self.status)


def from_counts(recipe: Recipe) -> bool:
    return recipe.facts["mortality"] == "counts"


def closed_groups(recipe: Recipe) -> Axis:
    return axis_from("age_five", recipe.axes["age"][:-1])


def lives_of(recipe: Recipe, statuses: Sequence[str]) -> list[Lives]:
    """The tables that the recipe has inputs for."""
    found = []
    for sex, status in ((sex, status) for sex in SEXES for status in statuses):
        if f"qx_{sex}_{status}" in recipe.inputs:
            [closed] = input_axes(recipe, f"qx_{sex}_{status}")
            top = f"{closed.points[-1].lower + 1:g}"
        elif f"deaths_{sex}_{status}" in recipe.inputs:
            groups = axis_of(recipe)
            years = range(int(groups.start), int(groups.points[-1].lower))
            closed, top = axis_from("age_single", tuple(map(str, years))), str(groups.keys[-1])
        else:
            continue
        found.append(Lives(sex, status, axis_from(f"{closed.name}_top", (*closed.keys, top)), closed))
    return found


def sexes_of(tables: Sequence[Lives]) -> list[str]:
    return list(dict.fromkeys(lives.sex for lives in tables))


def last_ex_of(recipe: Recipe, lives: Lives) -> str | None:
    """The formula for e at the top age: an input, or 1/m of the open group. None if there is neither."""
    typed = (name for name in (f"last_ex_{lives.scope}", "last_ex") if name in recipe.inputs)
    return next(typed, f"e5_{lives.scope}[x.last]" if from_counts(recipe) else None)


def mortality_quantities(recipe: Recipe, statuses: Sequence[str]) -> Iterator[Quantity]:
    """Everything up to each table's `q`, but for `radix` and Greville's multipliers."""
    tables = lives_of(recipe, statuses)
    if from_counts(recipe):
        yield from skeleton_quantities(recipe, sexes_of(tables), statuses)
    if "last_ex" in recipe.inputs:
        yield given(recipe, "last_ex", LABELS["last_ex"], symbol="e", unit=units.YEARS)
    for lives in tables:
        if f"last_ex_{lives.scope}" in recipe.inputs:
            yield given(
                recipe,
                "last_ex",
                joined(LABELS["last_ex"], lives.label),
                lives.scope,
                symbol="e",
                unit=units.YEARS,
            )
        if from_counts(recipe):
            yield from in_scope(lives.scope, _split(recipe, lives))
            continue
        label = joined(LABELS["q"], lives.label, between=Text(" ", ": "))
        yield given(recipe, "qx", label, lives.scope, symbol="qx", most=1, unit=units.PROBABILITY)
        yield Quantity(
            "q",
            LABELS["q"],
            "qx",
            over=lives.ages,
            last="1",
            symbol="qx",
            scope=lives.scope,
            unit=units.PROBABILITY,
        )


def _split(recipe: Recipe, lives: Lives) -> list[Quantity]:
    groups, q5 = closed_groups(recipe), five_year_q(recipe, lives.sex)
    return [
        Quantity("H", tr("Five-year hazard"), f"-LN(1 - {q5})", over=groups, decimals=6, unit=units.NUMBER),
        *greville.graduation("h", tr("Hazard"), "h", "H", groups, lives.closed, unit=units.RATE),
        Quantity(
            "q",
            LABELS["q"],
            "1 - EXP(-h)",
            over=lives.ages,
            last="1",
            symbol="qx",
            printed=Round(5),
            function=f"AGE_SPLIT_QX(age, {q5})",
            unit=units.PROBABILITY,
        ),
    ]


def open_group_checks(recipe: Recipe, statuses: Sequence[str]) -> Iterator[Check]:
    for lives in lives_of(recipe, statuses):
        if (end := last_ex_of(recipe, lives)) is None:
            continue
        top = int(lives.ages.points[-1].lower)
        label = tr(
            "life expectancy at {top}+ is implausible (years by which the mean age at death passes "
            "{oldest_mean_age})",
            top=top,
            oldest_mean_age=OLDEST_MEAN_AGE,
        )
        excess = f"MAX(0, {end} - {max(OLDEST_MEAN_AGE - top, 5)})"
        yield Check(joined(lives.label, label, between=COLON), excess, 0.005, warning=True)


def mortality_answers(recipe: Recipe, inputs: Inputs, statuses: Sequence[str]) -> dict[str, Floats]:
    """The engine's values of the same quantities. Inputs may have leading batch axes."""
    tables, answers = lives_of(recipe, statuses), {}
    if not from_counts(recipe):
        for lives in tables:
            q = inputs[f"qx_{lives.scope}"]
            answers[f"q_{lives.scope}"] = np.append(q, np.ones_like(q[..., :1]), axis=-1)
        return answers
    age = axis_of(recipe)
    for sex in sexes_of(tables):
        answers |= skeleton_answers(recipe, inputs, sex, statuses)
    for lives in tables:
        with locating(age, f"{lives.sex}, {lives.status},", qx="deaths"):
            q5 = answers[f"{five_year_q(recipe, lives.sex)}_{lives.scope}"]
            single = split_probabilities(lower_bounds(age), q5, last_width=OPEN)
        answers |= {f"h_{lives.scope}": single.hazard[..., :-1], f"q_{lives.scope}": single.qx}
    return answers


def last_ex_value(recipe: Recipe, inputs: Inputs, answers: Inputs, lives: Lives) -> Floats | None:
    if (name := last_ex_of(recipe, lives)) is None:
        return None
    return inputs[name] if name in inputs else answers[f"e5_{lives.scope}"][..., -1]
