"""The series that gives the birth rate from r and the moments of person-years."""

from __future__ import annotations

from seimei.model import units
from seimei.model.quantities import Quantity, Round
from seimei.templates.stable.growth import step
from seimei.text import tr

BIRTH_RATE = tr("Intrinsic birth rate")
DEATH_RATE = tr("Intrinsic death rate")


def series_steps(function: str | None) -> list[Quantity]:
    """From r and L0 to L3 to b, which `function` gives in the add-in flavour."""
    return [
        step("u", tr("Mean age of the stationary population"), "L1 / L0", "u", 7, unit=units.AGE),
        step("u_squared", tr("Square of u"), "u**2", "u²", 6, unit=units.YEARS_2),
        step(
            "L2_over_L0",
            tr("Mean squared age"),
            "L2 / L0",
            "L2/L0",
            6,
            unit=units.YEARS_2,
            full_label=tr("Mean squared age of the stationary population"),
        ),
        step(
            "v",
            tr("Minus the variance"),
            "u_squared - L2_over_L0",
            "v",
            6,
            unit=units.YEARS_2,
            full_label=tr("Minus the variance of age in the stationary population"),
        ),
        step("u_cubed", tr("Cube of u"), "u**3", "u³", 6, unit=units.YEARS_3),
        step(
            "u_L2_over_L0", tr("u times the mean square"), "u * L2_over_L0", "u·L2/L0", 6, unit=units.YEARS_3
        ),
        step("L3_over_L0", tr("Mean cubed age"), "L3 / L0", "L3/L0", 6, unit=units.YEARS_3),
        step(
            "w",
            tr("Third coefficient"),
            "u_cubed - 3 / 2 * u_L2_over_L0 + L3_over_L0 / 2",
            "w",
            6,
            unit=units.YEARS_3,
            full_label=tr("Third coefficient of the series for the birth rate"),
        ),
        step(
            "u_r",
            tr("First term"),
            "u * r",
            "ur",
            10,
            "11",
            unit=units.NUMBER,
            full_label=tr("First term of the series for the birth rate"),
        ),
        step(
            "half_v_r2",
            tr("Second term"),
            "v * r**2 / 2",
            "vr²/2",
            10,
            "11",
            unit=units.NUMBER,
            full_label=tr("Second term of the series for the birth rate"),
        ),
        step(
            "third_w_r3",
            tr("Third term"),
            "w * r**3 / 3",
            "wr³/3",
            10,
            "11",
            unit=units.NUMBER,
            full_label=tr("Third term of the series for the birth rate"),
        ),
        step(
            "int_A_dr",
            tr("Integral of the mean age"),
            "u_r + half_v_r2 + third_w_r3",
            "∫A′dr",
            10,
            "11",
            unit=units.NUMBER,
        ),
        step(
            "exp_int_A_dr",
            tr("Exponential of the integral"),
            "EXP(int_A_dr)",
            "exp",
            5,
            "10",
            unit=units.NUMBER,
        ),
        step(
            "b_series",
            tr("Intrinsic birth rate, by the series"),
            "exp_int_A_dr / L0",
            "b",
            7,
            "10",
            printed=Round(7),
            function=function,
            unit=units.RATE,
        ),
    ]
