"""Table 1, and the steps from its moments to Lotka's r."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from seimei.model import units
from seimei.model.axes import Axis, axis_of, input_axes
from seimei.model.quantities import At, Quantity, Round
from seimei.model.recipe import Recipe
from seimei.templates.shared.axes import bounds_and_widths, given
from seimei.templates.shared.counts import counted
from seimei.text import Text, tr, tr_in

PAPER = "Kobayashi and others (1964)"
RATE = tr("Intrinsic rate of increase")
GENERATION = tr("Length of a generation")
MIDPOINT = tr_in("stable", "Midpoint")
PERSON_YEARS = tr("Female person-years")
DAUGHTERS = tr("Daughters a woman-year")
GROSS = tr("Gross reproduction rate")
NET_MOMENTS = {
    "R0": tr("Net reproduction rate"),
    "R1": tr("First moment of net maternity"),
    "R2": tr("Second moment of net maternity"),
}
MOMENT_UNITS = {"R0": units.DAUGHTERS, "R1": units.DAUGHTER_YEARS, "R2": units.DAUGHTER_YEARS_2}
ARGUMENTS = "age_fertile, f, L_fertile, 1"


def step(
    name: str, label: Text, formula: str, symbol: str, decimals: int, equation: str = "", **more: Any
) -> Quantity:
    """A line of the paper's worked example."""
    source = f"{PAPER}, equation {equation}" if equation else f"{PAPER}, Part 1"
    return Quantity(name, label, formula, symbol=symbol, decimals=decimals, source=source, **more)


def fertility_quantities(recipe: Recipe) -> Iterator[Quantity]:
    """`f`, daughters a woman-year, from whichever input there is."""
    fertile, form = axis_of(recipe, "age_fertile"), recipe.facts["fertility_given"]
    share = ""
    if form != "daughter_fertility":
        yield given(
            recipe, "girl_share", tr("Share of births that are girls"), least=1e-9, most=1, unit=units.SHARE
        )
        share = " * girl_share"
    own = input_axes(recipe, form)[0]
    if form == "births":
        births = counted(recipe, "births", tr("Births"), fertile, symbol="B")
        women = counted(recipe, "women", tr("Women"), fertile, symbol="W")
        yield from (*births, *women)
        before = births[-2].name if len(births) > 1 else ""

        def rate(at: At) -> str:
            ends = [f"{before}[x.first]"] * (at["x"].first and own.start < fertile.start)
            ends += [f"{before}[x.last]"] * (
                at["x"].last and own.points[-1].lower >= at["x"].lower + at["x"].width
            )
            return f"({' + '.join([births[-1].name, *ends])}) / {women[-1].name}{share}"

        yield Quantity("f", DAUGHTERS, rate, over=fertile, symbol="fF(x)", printed=Round(5), unit=units.RATE)
        return
    label = DAUGHTERS if form == "daughter_fertility" else tr("Births a woman-year")
    yield given(recipe, form, label, symbol="f", most=1, unit=units.RATE)
    rates = form
    if own.keys != fertile.keys:
        yield from bounds_and_widths(own, "x_fertility", "n_fertility")
        rates = f"SUMPRODUCT({form}, n_fertility) / n_fertile"
    yield Quantity(
        "f", DAUGHTERS, rates + share, over=fertile, symbol="fF(x)", printed=Round(5), unit=units.RATE
    )


def growth_quantities(recipe: Recipe) -> list[Quantity]:
    return [*fertility_quantities(recipe), *net_maternity(axis_of(recipe, "age_fertile")), *lotka_steps()]


def net_maternity(fertile: Axis) -> list[Quantity]:
    """From `f` and `LF` to the moments R0, R1 and R2."""
    return [
        *bounds_and_widths(fertile, "x_fertile", "n_fertile"),
        step("mid", MIDPOINT, "x_fertile + n_fertile / 2", "x+n/2", 1, over=fertile, unit=units.AGE),
        step("L_fertile", PERSON_YEARS, "SUM(LF)", "LF(x)", 5, over=fertile, unit=units.YEARS_A_BIRTH),
        step(
            "fL",
            tr("Net maternity"),
            "f * L_fertile",
            "fL",
            5,
            over=fertile,
            printed=Round(5),
            unit=units.DAUGHTERS,
        ),
        step(
            "xfL",
            tr("First moment"),
            "mid * fL",
            "x·fL",
            6,
            over=fertile,
            unit=units.DAUGHTER_YEARS,
            full_label=NET_MOMENTS["R1"],
        ),
        step(
            "x2fL",
            tr("Second moment"),
            "mid * xfL",
            "x²·fL",
            7,
            over=fertile,
            unit=units.DAUGHTER_YEARS_2,
            full_label=NET_MOMENTS["R2"],
        ),
        step(
            "sum_f",
            DAUGHTERS,
            "SUM(f)",
            "Σf",
            5,
            unit=units.RATE,
            full_label=tr("Sum of the rates of bearing daughters"),
        ),
        step(
            "GRR",
            GROSS,
            "SUMPRODUCT(n_fertile, f)",
            "GRR",
            5,
            function="STABLE_GRR(age_fertile, f, 1)",
            unit=units.DAUGHTERS,
        ),
        step(
            "R0",
            NET_MOMENTS["R0"],
            "SUM(fL)",
            "R0",
            5,
            function=f"STABLE_NRR({ARGUMENTS}, 1)",
            unit=units.DAUGHTERS,
        ),
        step(
            "R1",
            NET_MOMENTS["R1"],
            "SUM(xfL)",
            "R1",
            6,
            function=f"MOMENTS_NET({ARGUMENTS}, 1, 1)",
            unit=units.DAUGHTER_YEARS,
        ),
        step(
            "R2",
            NET_MOMENTS["R2"],
            "SUM(x2fL)",
            "R2",
            7,
            function=f"MOMENTS_NET({ARGUMENTS}, 2, 1)",
            unit=units.DAUGHTER_YEARS_2,
        ),
    ]


def lotka_steps() -> list[Quantity]:
    """From R0, R1 and R2 to r and T."""
    return [
        step("alpha", tr("Mean age of net maternity"), "R1 / R0", "α", 7, unit=units.AGE),
        step("alpha_squared", tr("Square of α"), "alpha**2", "α²", 7, unit=units.YEARS_2),
        step(
            "R2_over_R0",
            tr("Mean squared age"),
            "R2 / R0",
            "R2/R0",
            6,
            unit=units.YEARS_2,
            full_label=tr("Mean squared age of net maternity"),
        ),
        step(
            "beta",
            tr("Minus the variance"),
            "alpha_squared - R2_over_R0",
            "β",
            6,
            unit=units.YEARS_2,
            full_label=tr("Minus the variance of the age of net maternity"),
        ),
        step("ln_R0", tr("Natural logarithm of R0"), "LN(R0)", "ln R0", 7, unit=units.NUMBER),
        step(
            "square_root",
            tr("Square root"),
            "SQRT(alpha_squared + 2 * beta * ln_R0)",
            "√",
            6,
            "8",
            unit=units.YEARS,
            full_label=tr("Square root of α² + 2β ln R0"),
        ),
        step(
            "square_root_minus_alpha",
            tr("Square root less α"),
            "square_root - alpha",
            "√−α",
            6,
            "8",
            unit=units.YEARS,
            full_label=tr("Square root of α² + 2β ln R0, less α"),
        ),
        # With births in one group only, β is 0 and the quadratic is a line.
        step(
            "r_lotka",
            RATE,
            "IF(ABS(beta) < 0.001, 2 * ln_R0 / (alpha + square_root), square_root_minus_alpha / beta)",
            "r",
            7,
            "8",
            printed=Round(7),
            unit=units.PER_YEAR,
        ),
        step("half_beta_r", tr("Correction to α"), "beta * r_lotka / 2", "βr/2", 6, "9", unit=units.YEARS),
        step("T_lotka", GENERATION, "alpha + half_beta_r", "T", 6, "9", unit=units.YEARS),
    ]
