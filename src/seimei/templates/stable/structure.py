"""Tables 2 and 3: the birth and death rates, and the age composition."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from seimei.engine.intervals import OPEN
from seimei.labels.ages import AgeGroups
from seimei.model import units
from seimei.model.axes import Axis, axis_of, interval_axis, last_width, regrouped
from seimei.model.quantities import At, Quantity, Round, constant
from seimei.model.recipe import Recipe
from seimei.templates.shared import mortality
from seimei.templates.shared.axes import bounds_and_widths, given
from seimei.templates.stable.birth_rate import BIRTH_RATE, DEATH_RATE, series_steps
from seimei.templates.stable.growth import MIDPOINT, PERSON_YEARS, step
from seimei.text import tr, tr_in

SHARE = tr_in("stable", "Share of the population")
LIFE_MOMENTS = {
    "L0": tr("Total person-years"),
    "L1": tr("First moment of person-years"),
    "L2": tr("Second moment of person-years"),
    "L3": tr("Third moment of person-years"),
}
MOMENT_UNITS = {"L0": units.YEARS_A_BIRTH, "L1": units.YEARS_2, "L2": units.YEARS_3, "L3": units.YEARS_4}
_STABLE_SHARE = tr("Share of the stable population")
BANDS = {"0_14": 0, "15_64": 15, "65_plus": 65}
BAND_LABELS = (tr("Share aged 0-14"), tr("Share aged 15-64"), tr("Share aged 65+"))
# The paper's own value, with which its eight-decimal logarithms return.
_PRINTED_LN_10 = 2.302585
_LEAST_LAST_AGE = 70


def covers_all_ages(age: Axis) -> bool:
    """Whether there are person-years enough for b and c(x), and not only for r."""
    return age.start == 0 and (last_width(age) == OPEN or age.points[-1].lower >= _LEAST_LAST_AGE)


def five_year_groups(age: Axis) -> Axis | None:
    groups = open_ended(age, "age_five", range(0, int(age.points[-1].lower) + 1, 5))
    return groups if groups and len(groups) + 1 < len(age) else None


def broad_bands(age: Axis) -> Axis | None:
    return open_ended(age, "age_band", list(BANDS.values()))


def open_ended(age: Axis, name: str, starts: Sequence[float]) -> Axis | None:
    """Wider groups of a whole population, whose last is everybody older even if the ages stop at 100."""
    groups = regrouped(age, name, starts)
    return groups and interval_axis(name, age.symbol, age.label, AgeGroups(tuple(starts), OPEN).labels)


def open_expectancy(recipe: Recipe) -> str | None:
    """The quantity that holds e in the open group, if anything does."""
    if recipe.facts["given"] != "person_years":
        return "e[x.last]"
    return "last_ex" if "last_ex" in recipe.inputs else None


def person_years_quantities(recipe: Recipe) -> Iterator[Quantity]:
    """`LF`: female person-years on a radix of 1."""
    age = axis_of(recipe)

    def decimals(at: At) -> int:
        return 6 if at["x"].lower >= 99 else 5

    lived = Quantity(
        "LF",
        PERSON_YEARS,
        "L / radix",
        over=age,
        symbol="LF(x)",
        decimals=decimals,
        printed=Round(decimals),
        unit=units.YEARS_A_BIRTH,
    )
    if recipe.facts["given"] != "person_years":
        yield mortality.radix_input(recipe)
        yield from mortality.life_table_quantities(recipe)
        yield lived
        return
    yield from bounds_and_widths(age)
    yield given(recipe, "person_years", PERSON_YEARS, symbol="L", unit=units.TABLE_YEARS)
    if "last_ex" in recipe.inputs:
        yield given(recipe, "last_ex", mortality.LABELS["last_ex"], symbol="e", unit=units.YEARS)
    if "input_radix" in recipe.inputs:
        yield given(
            recipe, "input_radix", mortality.LABELS["radix"], symbol="l0", least=1e-9, unit=units.PERSONS
        )
    else:
        power = "10 ** ROUNDUP(LOG10(MAX(person_years[x.first] / n[x.first], 1)), 0)"
        yield Quantity(
            "input_radix", mortality.LABELS["radix"], power, symbol="l0", decimals=0, unit=units.PERSONS
        )
    yield replace(lived, formula="person_years / input_radix")


def structure_quantities(recipe: Recipe) -> Iterator[Quantity]:
    end = open_expectancy(recipe)
    yield from life_moments(recipe)
    yield from series_steps(f"STABLE_B(age, LF, r, 'series', {end}, 1)")
    yield from composition(recipe)
    chosen = "b_series" if recipe.facts["birth_method"] == "series" else "b_exact"
    call = f"STABLE_D(age, LF, r, {recipe.facts['birth_method']!r}, {end}, 1)"
    yield step("b", BIRTH_RATE, chosen, "b", 7, unit=units.RATE)
    yield step("death_rate", DEATH_RATE, "b - r", "d", 7, function=call, unit=units.RATE)


def life_moments(recipe: Recipe) -> list[Quantity]:
    """From `LF` to the moments L0 to L3."""
    age, end = axis_of(recipe), open_expectancy(recipe)
    last = f"x + {end or 'n[x - 1] / 2'}" if last_width(age) == OPEN else None
    sums = (("LF", 6), ("xL", 6), ("x2L", 7), ("x3L", 8))
    return [
        step("mid_all", MIDPOINT, "x + n / 2", "x+n/2", 1, over=age, last=last, unit=units.AGE),
        step(
            "xL",
            tr("First moment"),
            "mid_all * LF",
            "x·L",
            6,
            over=age,
            printed=Round(6),
            unit=units.YEARS_2,
            full_label=LIFE_MOMENTS["L1"],
        ),
        step(
            "x2L",
            tr("Second moment"),
            "mid_all**2 * LF",
            "x²·L",
            7,
            over=age,
            printed=Round(7),
            unit=units.YEARS_3,
            full_label=LIFE_MOMENTS["L2"],
        ),
        step(
            "x3L",
            tr("Third moment"),
            "mid_all**3 * LF",
            "x³·L",
            8,
            over=age,
            printed=Round(8),
            unit=units.YEARS_4,
            full_label=LIFE_MOMENTS["L3"],
        ),
        *(
            step(
                name,
                label,
                f"SUM({terms})",
                name,
                digits,
                function=f"MOMENTS_LIFE(age, LF, {n}, {end}, 1)",
                unit=MOMENT_UNITS[name],
            )
            for n, ((name, label), (terms, digits)) in enumerate(zip(LIFE_MOMENTS.items(), sums, strict=True))
        ),
    ]


def composition(recipe: Recipe) -> Iterator[Quantity]:
    """From `r` and `LF` to c(x)."""
    age, end = axis_of(recipe), open_expectancy(recipe)
    logarithm = tr("Natural logarithm of 10")
    yield (
        constant("ln_10", logarithm, _PRINTED_LN_10, symbol="ln 10", unit=units.NUMBER)
        if recipe.printed
        else Quantity("ln_10", logarithm, "LN(10)", symbol="ln 10", decimals=6, unit=units.NUMBER)
    )
    yield step("r_x", tr("Rate times age"), "r * mid_all", "r(x+n/2)", 8, over=age, unit=units.NUMBER)
    yield step(
        "log10_exp",
        tr("Common logarithm"),
        "-r_x / ln_10",
        "−(2)·log10 e",
        8,
        over=age,
        unit=units.NUMBER,
        full_label=tr("Common logarithm of the discount"),
    )
    yield step(
        "exp_rx",
        tr("Discount"),
        "10**log10_exp",
        "exp(−rx)",
        5,
        over=age,
        printed=Round(5),
        unit=units.NUMBER,
    )
    yield step(
        "exp_rx_L",
        tr("Discounted person-years"),
        "exp_rx * LF",
        "exp(−rx)L",
        6,
        over=age,
        printed=Round(6),
        unit=units.YEARS_A_BIRTH,
    )
    yield step(
        "sum_exp_rx_L",
        tr("Total discounted person-years"),
        "SUM(exp_rx_L)",
        "Σexp(−rx)L",
        6,
        "12",
        unit=units.YEARS_A_BIRTH,
    )
    yield step(
        "b_exact",
        tr("Intrinsic birth rate, exactly"),
        "1 / sum_exp_rx_L",
        "b",
        7,
        "12",
        printed=Round(7),
        function=f"STABLE_B(age, LF, r, 'exact', {end}, 1)",
        unit=units.RATE,
    )
    yield step(
        "c",
        SHARE,
        "b_exact * exp_rx_L",
        "c(x)",
        6,
        "12",
        over=age,
        printed=Round(6),
        function=f"STABLE_CX(age, LF, r, {end})",
        unit=units.SHARE,
        full_label=_STABLE_SHARE,
    )
    yield step("sum_c", SHARE, "SUM(c)", "Σc", 6, unit=units.SHARE)
    for name, groups in (("c_five", five_year_groups(age)), ("c_band", broad_bands(age))):
        if groups:
            yield step(
                name, SHARE, "SUM(c)", "c(x)", 6, over=groups, unit=units.SHARE, full_label=_STABLE_SHARE
            )
