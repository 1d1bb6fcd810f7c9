"""From counts by status to corrected five-year q: registration, the skeleton tables, and the reference.

A table's scope is its sex and status. Its five-year columns are m, c, l5, L5, d5, q5, T5 and e5.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from seimei.engine.arrays import Floats, require
from seimei.engine.marital_status import compare_with_reference, corrected_qx, registered_population
from seimei.engine.skeleton import skeleton
from seimei.labels.sexes import SEX_NAMES
from seimei.model import units
from seimei.model.axes import axis_of, input_axes, locating, lower_bounds, sum_into
from seimei.model.quantities import At, Quantity, in_scope
from seimei.model.recipe import Inputs, Recipe
from seimei.templates.shared.axes import bounds_and_widths, given
from seimei.templates.shared.mortality import LABELS, column
from seimei.templates.shared.skeleton import LABEL, SOURCE, separation_inputs
from seimei.templates.shared.statuses import counted_by_status, name_by_status, values_by_status
from seimei.text import joined, tr

SHARE = tr("Share registered")
_REFERENCE = tr("q of the reference table")
_MOVED = ("married", "never_married")


def is_corrected(recipe: Recipe, sex: str) -> bool:
    return f"reference_qx_{sex}" in recipe.inputs


def skeleton_statuses(recipe: Recipe, sex: str, statuses: Sequence[str]) -> list[str]:
    """The reference is compared with a table for all statuses together."""
    return [*statuses, *["total"] * is_corrected(recipe, sex)]


def counts_of(recipe: Recipe, sex: str, status: str) -> tuple[str, str]:
    """The full names of the deaths and the population that go into one table."""
    deaths, population = (
        name_by_status(recipe, name, axis_of(recipe), sex, status) for name in ("deaths", "population")
    )
    registered = f"registered_share_{sex}" in recipe.inputs and status in _MOVED
    return deaths, f"population_registered_{sex}_{status}" if registered else population


def five_year_q(recipe: Recipe, sex: str) -> str:
    """The name, within a table's scope, of the q that is split."""
    return "q5_corrected" if is_corrected(recipe, sex) else "q5"


def skeleton_quantities(recipe: Recipe, sexes: Sequence[str], statuses: Sequence[str]) -> Iterator[Quantity]:
    """The formulas find `radix`, which the template declares."""
    age = axis_of(recipe)
    yield from bounds_and_widths(age)
    yield from separation_inputs(recipe)
    for sex in sexes:
        for name, symbol in (("deaths", "D"), ("population", "P")):
            yield from counted_by_status(recipe, name, LABELS[name], age, sex, symbol)
        if f"registered_share_{sex}" in recipe.inputs:
            yield from in_scope(sex, _registration(recipe, sex))
            yield from _registered(recipe, sex)
        if f"separation_{sex}" in recipe.inputs:
            yield given(
                recipe, "separation", joined(LABEL, SEX_NAMES[sex]), sex, symbol="c", most=1, unit=units.SHARE
            )
        for status in skeleton_statuses(recipe, sex, statuses):
            yield from in_scope(f"{sex}_{status}", _table(recipe, sex, status))
        if is_corrected(recipe, sex):
            yield from in_scope(sex, _comparison(recipe, sex))
            yield from (_corrected(recipe, sex, status) for status in statuses)


def _registration(recipe: Recipe, sex: str) -> list[Quantity]:
    age = axis_of(recipe)
    share = given(
        recipe, "registered_share", joined(SHARE, SEX_NAMES[sex]), sex, symbol="r", most=1, unit=units.SHARE
    )

    def ratio(at: At) -> str:
        return "registered_share" if at["x"].number < len(share.axes[0]) else "1"

    married = name_by_status(recipe, "population", age, sex, "married")
    moved = tr("Married but unregistered")
    return [
        share,
        Quantity("r", SHARE, ratio, over=age, unit=units.SHARE),
        Quantity(
            "unregistered",
            moved,
            f"{married} * (1 - r)",
            over=age,
            symbol="U",
            decimals=0,
            unit=units.PERSONS,
        ),
    ]


def _registered(recipe: Recipe, sex: str) -> Iterator[Quantity]:
    age = axis_of(recipe)
    census = [name_by_status(recipe, "population", age, sex, status) for status in _MOVED]
    for number, (status, sign) in enumerate(zip(_MOVED, "-+", strict=True)):
        yield Quantity(
            "population_registered",
            tr("Population by registered status"),
            f"{census[number]} {sign} unregistered_{sex}",
            over=age,
            symbol="P′",
            decimals=0,
            function=f"MARITAL_REGISTERED(age, {', '.join(census)}, r_{sex})[0, {number + 1}]",
            scope=f"{sex}_{status}",
            unit=units.PERSONS,
        )


def _table(recipe: Recipe, sex: str, status: str) -> list[Quantity]:
    age, (deaths, population) = axis_of(recipe), counts_of(recipe, sex, status)
    typed = next((name for name in ("separation", f"separation_{sex}") if name in recipe.inputs), None)
    by_age = typed not in (None, "separation")

    def step(name: str, formula: str, function: str = "", **ends: str) -> Quantity:
        arguments = f"(age, {deaths}, {population}, {'c' if by_age else typed}, radix)"
        call = f"SKELETON_{function}{arguments}" if function else None
        return replace(column(name, age, formula, function=call, source=SOURCE, **ends), name=f"{name}5")

    # Past n·m = 1, c is that of a constant hazard, which keeps q below 1.
    default = "IF(n * m > 1, 1 / (n * m) - 1 / (EXP(n * m) - 1), 1 / 2)"
    return [
        column("m", age, f"{deaths} / {population}", source=SOURCE),
        # The open group has no use for c, but a worksheet function needs a number beside each age.
        Quantity(
            "c",
            LABEL,
            typed or default,
            over=age,
            last="0" * by_age,
            decimals=4,
            source=SOURCE,
            unit=units.SHARE,
        ),
        step("l", "l5[x - 1] - d5[x - 1]", "LX", first="radix"),
        step("L", "l5 / (1 / n + (1 - c) * m)", "NLX", last="l5 / m"),
        step("d", "m * L5", last="l5"),
        step("q", "d5 / l5", "QX"),
        step("T", "SUM(L5[x:])"),
        step("e", "T5 / l5", "EX"),
    ]


def _comparison(recipe: Recipe, sex: str) -> list[Quantity]:
    age, own = axis_of(recipe), f"q5_{sex}_total"
    typed = given(
        recipe,
        "reference_qx",
        joined(_REFERENCE, SEX_NAMES[sex]),
        sex,
        symbol="q′",
        most=1,
        unit=units.PROBABILITY,
    )
    quantities: list[Quantity] = [typed]
    pooled = "reference_qx"
    if typed.axes[0].keys != age.keys[:-1]:
        label = joined(tr("Hazard of the reference table"), SEX_NAMES[sex])
        quantities.append(
            Quantity("reference_hazard", label, "-LN(1 - reference_qx)", over=typed.over, unit=units.NUMBER)
        )
        pooled = "1 - EXP(-SUM(reference_hazard))"
    arguments = f"(age, {own}, q5_reference)"
    return [
        *quantities,
        Quantity("q5_reference", _REFERENCE, pooled, over=age, last="1", symbol="q′", unit=units.PROBABILITY),
        Quantity(
            "distance_term",
            tr("Term of the chi-square distance"),
            f"({own} - q5_reference) ** 2 / q5_reference",
            over=age,
            symbol="(q−q′)²/q′",
            decimals=8,
            unit=units.NUMBER,
        ),
        Quantity(
            "distance",
            tr("Chi-square distance"),
            "SUM(distance_term)",
            symbol="χ²",
            decimals=8,
            function=f"MARITAL_DISTANCE{arguments}",
            unit=units.NUMBER,
        ),
        Quantity(
            "k",
            tr("Correction factor"),
            f"{own} / q5_reference",
            over=age,
            function=f"MARITAL_FACTOR{arguments}",
            unit=units.RATIO,
        ),
    ]


def _corrected(recipe: Recipe, sex: str, status: str) -> Quantity:
    return Quantity(
        "q5_corrected",
        tr("Corrected probability of dying"),
        f"q5 / k_{sex}",
        over=axis_of(recipe),
        symbol="q/k",
        function=f"MARITAL_CORRECTED(age, q5, k_{sex})",
        scope=f"{sex}_{status}",
        unit=units.PROBABILITY,
    )


def skeleton_answers(recipe: Recipe, inputs: Inputs, sex: str, statuses: Sequence[str]) -> dict[str, Floats]:
    """The engine's values of the same quantities. Inputs may have leading batch axes."""
    age = axis_of(recipe)
    ages = lower_bounds(age)
    answers: dict[str, Floats] = {}
    deaths, population = (values_by_status(recipe, inputs, n, age, sex) for n in ("deaths", "population"))
    if (share := inputs.get(f"registered_share_{sex}")) is not None:
        with locating(age, sex, ratio="registered_share"):
            moved = registered_population(
                ages, population["married"], population["never_married"], _padded(share, len(age), 1)
            )
        population |= {"married": moved.married, "never_married": moved.never_married}
    separation = None
    if "separation" in inputs:
        separation = np.asarray(inputs["separation"].flat[0])
    elif f"separation_{sex}" in inputs:
        separation = _padded(inputs[f"separation_{sex}"], len(age), 0)
    radix = float(inputs["radix"].flat[0])
    for status in skeleton_statuses(recipe, sex, statuses):
        with locating(age, f"{sex}, {status},"):
            table = skeleton(ages, deaths[status], population[status], separation, radix)
        columns = {"m": table.mx, "l5": table.lx, "L5": table.nLx, "q5": table.qx, "e5": table.ex}
        answers |= {f"{name}_{sex}_{status}": values for name, values in columns.items()}
    if not is_corrected(recipe, sex):
        return answers
    [own], typed = input_axes(recipe, f"reference_qx_{sex}"), inputs[f"reference_qx_{sex}"]
    with locating(own, f"{sex},"):
        require(typed < 1, "reference_qx", "nobody survives this age. End earlier, with --set last_age=AGE.")
    reference = _padded(-np.expm1(sum_into(np.log1p(-typed), own, age)), len(age), 1)
    with locating(age, f"{sex},", reference="reference_qx", factors="the correction factor"):
        found = compare_with_reference(ages, answers[f"q5_{sex}_total"], reference)
        for scope in (f"{sex}_{status}" for status in statuses):
            answers[f"q5_corrected_{scope}"] = corrected_qx(ages, answers[f"q5_{scope}"], found.factors)
    return answers | {f"k_{sex}": found.factors, f"distance_{sex}": found.distance}


def _padded(values: Floats, count: int, fill: float) -> Floats:
    return np.concatenate([values, np.full((*values.shape[:-1], count - values.shape[-1]), fill)], axis=-1)
