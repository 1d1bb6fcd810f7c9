"""D(t), by Kono's steps a to d."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from seimei.engine.age_split import SPAN
from seimei.engine.arrays import Floats
from seimei.engine.divorce import divorce_risks
from seimei.errors import InputError
from seimei.model import units
from seimei.model.axes import Axis, axis_from, axis_of, last_width, locating, lower_bounds
from seimei.model.blocks import Block, Column, Columns, Steps, Table
from seimei.model.book import Page
from seimei.model.quantities import At, Check, Quantity, constant
from seimei.model.recipe import Inputs, Recipe
from seimei.templates.marriage.late_registration import MARRIAGES
from seimei.templates.shared import greville
from seimei.templates.shared.counts import counted, counted_name, counted_values
from seimei.text import COLON, joined, tr, tr_in

LABEL = tr("Probability of divorce")
CONVENTION = tr(
    "Divorce: (a) D″ is divorces over the marriages that they come from; (b) long durations follow "
    "a·bᵗ; (c) D′ is D″ summed in fives and split by Table 1, or evenly where that goes below "
    "zero; (d) D(t) = D′(t) / (1 − the sum of the earlier D′)."
)
_DIVORCES = tr("Divorces")
_RATE = tr("Divorce rate")


def _fives(recipe: Recipe) -> Axis:
    starts = range(0, len(recipe.axes["duration_all"]), SPAN)
    return axis_from("duration_five", tuple(f"{t}-{t + SPAN - 1}" for t in starts))


def _counted_name(recipe: Recipe) -> str:
    return counted_name(recipe, "divorces", axis_of(recipe, "duration_divorces"))


def _fit_from(recipe: Recipe) -> float:
    return float(recipe.settings.get("fit_from", 0))


def divorce_quantities(recipe: Recipe) -> Iterator[Quantity]:
    """Ends with `divorce_all`. The formulas find `cohort` and Greville's multipliers."""
    groups, every = axis_of(recipe, "duration_observed"), axis_of(recipe, "duration_all")
    year, divorces, end = int(recipe.facts["year"]), _counted_name(recipe), len(recipe.axes["year_cohort"])

    def exposed(at: At) -> str:
        latest = year - int(at["t"].lower)
        return f"SUM(cohort[y({latest - int(at['t'].width) + 1}):y({latest})])"

    yield from counted(recipe, "divorces", _DIVORCES, axis_of(recipe, "duration_divorces"), unit=units.EVENTS)
    yield Quantity(
        "exposed",
        MARRIAGES,
        exposed,
        over=groups,
        symbol="ΣM",
        full_label=tr("Marriages of the years that match the duration"),
        decimals=0,
        source="Kono, step a",
        unit=units.EVENTS,
    )
    yield Quantity(
        "observed",
        _RATE,
        f"{divorces} / exposed",
        over=groups,
        symbol="D″",
        decimals=6,
        source="Kono, step a",
        unit=units.PER_MARRIAGE,
    )
    if "duration_fitted" in recipe.axes:
        yield from _tail(axis_of(recipe, "duration_fitted"))
    yield constant("t", tr_in("marriage", "Duration"), lower_bounds(every), over=every, unit=units.YEARS)
    yield Quantity(
        "crude",
        tr("Divorce rate, with its tail"),
        lambda at: "observed" if at["t"].number < end else "tail_a * tail_b ** t",
        over=every,
        symbol="D″",
        decimals=6,
        source="Kono, step b",
        unit=units.PER_MARRIAGE,
    )
    fives = _fives(recipe)
    yield Quantity(
        "crude_five",
        tr("Five-year sum"),
        "SUM(crude)",
        over=fives,
        symbol="ΣD″",
        decimals=6,
        unit=units.PER_MARRIAGE,
        full_label=tr("Five-year sum of the divorce rates"),
    )
    yield from greville.graduation(
        "graduated", tr("Graduated rate"), "D′", "crude_five", fives, every, unit=units.PER_MARRIAGE
    )
    yield Quantity(
        "undivorced",
        tr("Share not yet divorced"),
        "undivorced[t - 1] - graduated[t - 1]",
        over=every,
        first="1",
        symbol="1−ΣD′",
        decimals=6,
        unit=units.SHARE,
    )
    arguments = f"{divorces}, year_cohort, cohort, {year}, {len(every) - 1}, {_fit_from(recipe)}"
    yield Quantity(
        "divorce_all",
        LABEL,
        "graduated / undivorced",
        over=every,
        symbol="D(t)",
        decimals=6,
        source="Kono, step d",
        function=f"MARRIAGE_DIVORCE(duration_divorces, {arguments})",
        unit=units.PROBABILITY,
    )


def _tail(fitted: Axis) -> Iterator[Quantity]:
    middles = [point.lower + (point.width - 1) / 2 for point in fitted.points]
    yield constant("t_mean", tr("Mean duration"), middles, over=fitted, symbol="t", unit=units.YEARS)
    yield Quantity(
        "log_observed", tr("Log of the rate"), "LN(observed)", over=fitted, symbol="ln D″", unit=units.NUMBER
    )
    for name, label, function, unit in (
        ("a", tr("Level at duration 0"), "INTERCEPT", units.PER_MARRIAGE),
        ("b", tr("Ratio from year to year"), "SLOPE", units.RATIO),
    ):
        formula = f"EXP({function}(log_observed, t_mean))"
        yield Quantity(
            f"tail_{name}",
            label,
            formula,
            symbol=name,
            decimals=6,
            source="ln D″ = ln a + t ln b",
            unit=unit,
            full_label=joined(tr("Tail of the divorce rates"), label, between=COLON),
        )


def divorce_pages(recipe: Recipe) -> Iterator[Page]:
    fitted = "duration_fitted" in recipe.axes
    rates: list[Block] = [
        Table(
            tr("Step a. Divorce rates by duration"),
            axis_of(recipe, "duration_observed"),
            [Column(_counted_name(recipe), decimals=0), "exposed", Column("observed", working="(1)/(2)")],
        )
    ]
    if fitted:
        title = tr("Step b. The fitted tail")
        rates += [
            Table(title, axis_of(recipe, "duration_fitted"), ["t_mean", "log_observed"], numbered=False),
            Steps(None, ["tail_a", "tail_b"]),
        ]
    title = tr("Step c. Five-year sums")
    yield Page(
        "Divorces", [*rates, Table(title, _fives(recipe), ["crude_five", "graduated_least"], numbered=False)]
    )
    columns: Columns = [
        "t",
        "crude",
        "graduated_split",
        "graduated",
        "undivorced",
        Column("divorce_all", working="(4)/(5)"),
    ]
    title = tr("Steps b to d. From divorce rates to probabilities")
    yield Page("Graduation", [Table(title, axis_of(recipe, "duration_all"), columns, notes=[CONVENTION])])


def divorce_checks(recipe: Recipe) -> Iterator[Check]:
    yield Check(
        tr("Divorce rates: the sum after graduation, less the sum before"), "SUM(graduated) - SUM(crude)"
    )
    yield Check(tr("Divorce rates: the excess of their sum over 1"), "MAX(0, SUM(crude) - 1)")
    if "duration_fitted" in recipe.axes:
        yield Check(tr("The excess of b over 1 (a tail that does not fall)"), "MAX(0, tail_b - 1)")


def divorce_answers(recipe: Recipe, inputs: Inputs, cohorts: Floats) -> dict[str, Floats]:
    """The engine's values of the same quantities. Inputs may have leading batch axes."""
    groups, years = axis_of(recipe, "duration_divorces"), axis_of(recipe, "year_cohort")
    try:
        risks = divorce_risks(
            lower_bounds(groups),
            counted_values(recipe, inputs, "divorces", groups),
            np.array(years.keys),
            cohorts,
            int(recipe.facts["year"]),
            len(recipe.axes["duration_all"]) - 1,
            _fit_from(recipe),
            last_width=last_width(groups),
        )
    except InputError as error:
        with locating(years if error.argument == "marriages" else groups):
            cause = error.cause.replace("Set fit_from", "Give --set fit_from=DURATION,")
            raise InputError(cause, error.argument, error.position) from None
    answers = {"crude": risks.crude, "graduated": risks.graduated, "divorce_all": risks.divorce}
    return answers | ({"tail_a": risks.a, "tail_b": risks.b} if "duration_fitted" in recipe.axes else {})
