"""The ministry's steps: crude q, graduation, the old-age curve, the first year, and L and μ by a quartic."""

from __future__ import annotations

import numpy as np

from seimei.engine import childhood
from seimei.engine.arrays import NEXT_TO_NOBODY
from seimei.engine.first_year import DAYS, DAYS_IN_DECEMBER, MONTHS
from seimei.engine.greville import EXTENSION, REACH, WEIGHTS
from seimei.engine.ministry_table import CURVE_END
from seimei.engine.quartic import TERMS, quartic_weights
from seimei.model import units
from seimei.model.axes import AGE, Axis, axis_of, lower_bounds, part_of
from seimei.model.equations import Equations
from seimei.model.quantities import At, Round
from seimei.model.units import NUMBER, PER_YEAR, PERSONS, PROBABILITY, RATE, TABLE_PERSONS, TABLE_YEARS, YEARS
from seimei.templates.shared.life_table.columns import COLUMNS, column
from seimei.templates.shared.life_table.equations import declare_counts
from seimei.templates.shared.life_table.facts import LifeTableFacts, deaths_and_population
from seimei.templates.shared.life_table.nax import declare_broken_lines
from seimei.templates.shared.ministry_table.facts import (
    BANDS,
    MinistryFacts,
    counted_axis,
    has_bands,
    infant_deaths,
    point_axis,
    printed_axis,
)
from seimei.templates.shared.old_age_law import (
    BY_CURVE,
    FORCE,
    FROM_ORIGIN,
    ORIGIN,
    declare_condition,
    fitted_axis,
)
from seimei.text import tr

SOURCE = "Japan's health ministry, the complete and prefectural life tables"
PARAMETERS = {"A": tr("Constant of the curve"), "B": tr("Level of the curve"), "C": tr("Slope of the curve")}
_GREVILLE = "Greville (1981)"
_SURVIVING = tr("Probability of surviving")
_EVEN_MU = "(8 * ({l}[x - 1] - {l}[x + 1]) - ({l}[x - 2] - {l}[x + 2])) / (12 * {l})"
_EVEN_L = "(11 * {l}[x - 2] - 74 * {l}[x - 1] + 456 * {l} + 346 * {l}[x + 1] - 19 * {l}[x + 2]) / 720"
# From this age, the five points of a quartic are whole years.
_EVEN_FROM = 3
# Infant deaths by week and the deaths at age 0 come from one register, and differ by no more than this.
_SAME_DEATHS = 0.02


def declare_weights(equations: Equations) -> None:
    """Greville's weights. Once, however many tables a workbook has."""
    if equations.recipe.flavour == "formulas":
        around = Axis("distance", "j", tr("Years from x"), tuple(range(-REACH, REACH + 1)))
        above = Axis("distance_above", "j", tr("Years from x"), tuple(range(1, REACH + 1)))
        equations.constant("greville", "w", "Weight of graduation", NUMBER, WEIGHTS, over=around)
        equations.constant("extension", "w′", "Weight for ages below 1", NUMBER, EXTENSION, over=above)


def declare_ministry(equations: Equations) -> None:
    """One table, but for the radix and `declare_weights`."""
    _declare_crude(equations)
    _declare_graduation(equations)
    _declare_fit(equations)
    if has_bands(equations.recipe, equations.scope):
        _declare_first_year(equations)
    _declare_survivors(equations)
    _declare_quartic(equations)
    _declare_printed(equations)
    if has_bands(equations.recipe, equations.scope):
        _declare_printed_bands(equations)
    _declare_checks(equations)


def _declare_infant_rule(equations: Equations, name: str, given: str, infant: str) -> None:
    sex = LifeTableFacts.of(equations.recipe, equations.scope).infant_sex
    lines = {name: ("a(0)", childhood.ANDREEV_KINGKADE)}
    declare_broken_lines(equations, lines, given, sex, infant=infant, stem=f"piece_{given}")


def _declare_crude(equations: Equations) -> None:
    table = equations.section(over=counted_axis(equations.recipe, equations.scope))
    column(table, f"m = {declare_counts(table)}")
    _declare_infant_rule(equations, "a_crude", "mx", "m[x.first]")
    first = "m / (1 + (1 - a_crude) * m)"
    table.let("q_crude = m / (1 + m / 2)", "q′", "Crude probability of dying", PROBABILITY, first=first)


def _declare_graduation(equations: Equations) -> None:
    ages = counted_axis(equations.recipe, equations.scope)
    let, label = equations.section(over=ages, source=_GREVILLE).let, tr("Graduated probability of dying")
    if equations.recipe.flavour == "addin":
        # The function gives #N/A at the last four ages, which the printed column leaves out.
        mean = "q_by_function"
        let(f"{mean} = NA()", "q″", label, PROBABILITY, function=f"GRADUATE_QX({ages.name}, q_crude)")
    else:
        mean = f"SUMPRODUCT(greville, q_extended[x - {REACH}:x + {REACH}])"
        keys = (*map(str, range(1 - REACH, 0)), *ages.keys)
        extended = Axis(f"{ages.name}_extended", "x", AGE, keys, None, (1.0,) * len(keys), 1 - REACH)

        def extend(at: At) -> str:
            return "q_crude" if at["x"].lower > 0 else f"SUMPRODUCT(extension, q_extended[x + 1:x + {REACH}])"

        let(
            "q_extended",
            "q′",
            "Crude q, with artificial values below age 1",
            PROBABILITY,
            over=extended,
            formula=extend,
        )

    def graduated(at: At) -> str | None:
        return mean if 0 < at["x"].number < len(ages) - REACH else None

    let("q_graduated", "q″", label, PROBABILITY, formula=graduated)


def _declare_fit(equations: Equations) -> None:
    """Weighted least squares of the curve on the force of mortality of the graduated table."""
    recipe, scope = equations.recipe, equations.scope
    facts, D = MinistryFacts.of(recipe, scope), deaths_and_population(recipe, scope)[0].name
    around = part_of(axis_of(recipe), scope.name("age_around"), facts.fit_from - 2, facts.fit_to + 2)
    let, steps = equations.section(over=fitted_axis(recipe, scope)).let, equations.section(decimals=10)

    alive = "l_graduated = l_graduated[x - 1] * (1 - q_graduated[x - 1])"
    let(alive, "l″", "Share alive, by the graduated q", PROBABILITY, over=around, first="1")
    equations.constant("law_from", "x0", ORIGIN, units.AGE, facts.law_from)
    let("z = x - law_from", "z", FROM_ORIGIN, YEARS, decimals=0)
    let(f"mu_crude = {_EVEN_MU.format(l='l_graduated')}", "μ′", "Crude force of mortality", RATE)
    weight = f"weight = IF({D} > 0, {D} / (q_crude**2 * (1 - q_crude)), 0)"
    let(weight, "w", "Weight in the fit", NUMBER, decimals=0)
    let("g = EXP(curve_C * z)", "g", "Growth of the curve", NUMBER)
    let("h = z * g", "h", "z times that growth", YEARS)
    let("mu_curve = curve_A + curve_B * g", "μ", BY_CURVE, RATE)
    let("miss = mu_crude - mu_curve", "r", "Crude less fitted", RATE)

    # One step of Gauss and Newton: the regression of the misses on g and h.
    for name in "gh":
        mean = tr("Weighted mean of {name}", name=name)
        steps.let(f"mean_{name} = SUMPRODUCT(weight, {name}) / SUM(weight)", "", mean, NUMBER)
        let(f"{name}_apart = {name} - mean_{name}", f"{name}′", tr("{name} less its mean", name=name), NUMBER)
    factors = {"g": "g_apart", "h": "h_apart", "r": "miss"}
    for one, other in ("gg", "gh", "hh", "gr", "hr"):
        products = f"S{one}{other} = SUMPRODUCT(weight, {factors[one]}, {factors[other]}) / SUM(weight)"
        steps.let(products, None, "Weighted mean of products", NUMBER)
    steps.let("on_g = (Sgr * Shh - Shr * Sgh) / (Sgg * Shh - Sgh**2)", "", "Regression of r on g", NUMBER)
    steps.let("on_h = (Shr * Sgg - Sgr * Sgh) / (Sgg * Shh - Sgh**2)", "", "Regression of r on h", NUMBER)
    better = "curve_A + SUMPRODUCT(weight, miss) / SUM(weight) - on_g * mean_g - on_h * mean_h"
    equations.fitted("curve_A", "A", PARAMETERS["A"], RATE, better=better)
    equations.fitted("curve_B", "B", PARAMETERS["B"], RATE, better="curve_B + on_g")
    equations.fitted("curve_C", "C", PARAMETERS["C"], PER_YEAR, better="curve_C + on_h / (curve_B + on_g)")
    for parameter, misses in {"A": "miss", "B": "miss, g", "C": "miss, h"}.items():
        declare_condition(
            equations, parameter, f"SUMPRODUCT(weight, {misses}) / SUMPRODUCT(weight, mu_crude)"
        )


def _declare_first_year(equations: Equations) -> None:
    """Each band's deaths, over the births of a year that is moved back by the band's ages."""
    D = infant_deaths(equations.recipe, equations.scope).declare(equations, "D", tr("Infant deaths")).name
    by_month = equations.section(over=axis_of(equations.recipe, "month"), decimals=0)
    bands, days = equations.section(over=BANDS), [*DAYS, *(np.nan for _ in MONTHS[:-1])]

    def moved(at: At) -> str:
        if at["x"].number < len(DAYS):
            return "SUM(births_now) + days * births_a_day"
        months = MONTHS[at["x"].number - len(DAYS)]
        return f"SUM(births_before[k({13 - months}):]) + SUM(births_now[:k({12 - months})])"

    equations.given("births", "B", "Births", PERSONS)
    by_month.let("births_before = SUM(births[y.first:y.last - 1])", "", "Births a year before", PERSONS)
    by_month.let("births_now = SUM(births[y.first + 1:y.last])", "", "Births in the table's period", PERSONS)
    a_day = f"births_a_day = (births_before[k.last] - births_now[k.last]) / {DAYS_IN_DECEMBER}"
    equations.let(a_day, "", "Fall in a day's births, from December to December", PERSONS, decimals=2)
    bands.constant("days", "", "Age in days", NUMBER, days)
    bands.let(
        "births_moved", "B′", "Births of the year, moved back by this age", PERSONS, formula=moved, decimals=1
    )
    mean, last = (
        "band_births = (births_moved + births_moved[x + 1]) / 2",
        "(births_moved + SUM(births_before)) / 2",
    )
    bands.let(mean, "B", "Births at risk", PERSONS, last=last, decimals=1)
    bands.let(f"band_share = {D} / band_births", "D/B", "Share of births that die", PROBABILITY, decimals=6)
    dying = "q_band = band_share / (1 - SUM(band_share[:x - 1]))"
    bands.let(dying, "q", COLUMNS["q"].label, PROBABILITY, first="band_share", decimals=6)


def _declare_survivors(equations: Equations) -> None:
    recipe, scope = equations.recipe, equations.scope
    law_from, points = MinistryFacts.of(recipe, scope).law_from, point_axis(recipe, scope)
    table = equations.section(over=points, source=SOURCE)
    infant = "q_band" if has_bands(recipe, scope) else "q0" if "q0" in recipe.inputs else "q_crude"
    hazard = "curve_A + curve_B / curve_C * (EXP(curve_C) - 1) * EXP(curve_C * (x - law_from))"

    def by_curve(at: At) -> str | None:
        return f"1 - EXP(-({hazard}))" if law_from <= round(at["x"].lower) <= CURVE_END else None

    def adopted(at: At) -> str:
        if at["x"].key in ("0", *BANDS.keys):
            return infant
        return "q_graduated" if int(at["x"].key) < law_from else "q_curve"

    if "q0" in recipe.inputs:
        table.given("q0", None, "Probability of dying at age 0", PROBABILITY, most=1)
    table.constant("x", "x", "Exact age", units.AGE, lower_bounds(points).round(12), decimals=3)
    table.let("q_curve", "q‴", "Probability of dying on the curve", PROBABILITY, formula=by_curve)
    table.let("q_point", "q", COLUMNS["q"].label, PROBABILITY, formula=adopted, last="")
    alive = "l_point = l_point[x - 1] * (1 - q_point[x - 1])"
    table.let(alive, "l", COLUMNS["l"].label, TABLE_PERSONS, first="radix", decimals=2)


def _declare_quartic(equations: Equations) -> None:
    """L, and μ for a complete table. Below age 3 the points are uneven, so each has its own weights."""
    recipe, scope = equations.recipe, equations.scope
    facts, points, is_banded = (
        MinistryFacts.of(recipe, scope),
        point_axis(recipe, scope),
        has_bands(recipe, scope),
    )
    is_straight, skipped = facts.kind == "prefectural", 0 if is_banded else 1
    weights, keys = quartic_weights(lower_bounds(points)[skipped:]), points.keys[skipped:]
    uneven = keys[: keys.index("1" if is_straight else str(_EVEN_FROM))]
    table = equations.section(over=points, source=SOURCE)

    def weighted(name: str, at: At) -> str:
        first, *_, last = (keys[number] for number in weights.neighbours[keys.index(at["x"].key)])
        return f"SUMPRODUCT({name}, l_point[x({first!r}):x({last!r})])"

    def lived(at: At) -> str | None:
        if at["x"].number >= len(points) - 2:
            return None
        if at["x"].key == "0":
            return "l_point[x + 1] + a_infant * l_point * q_point"
        if at["x"].key in uneven:
            return weighted("weight_L", at)
        return "(l_point + l_point[x + 1]) / 2" if is_straight else _EVEN_L.format(l="l_point")

    def force(at: At) -> str | None:
        if at["x"].key == "0" or round(at["x"].lower) > facts.last_row:
            return None
        return (
            f"{weighted('weight_mu', at)} / l_point"
            if at["x"].key in uneven
            else _EVEN_MU.format(l="l_point")
        )

    if uneven:
        terms = Axis("term", "j", tr("Point of the quartic"), tuple(range(1, TERMS + 1)))
        by_point = equations.section(over=(terms, Axis("uneven", "x", AGE, uneven, points.names)))
        by_point.constant("weight_L", "", "Weight of l in L", YEARS, weights.for_nLx[: len(uneven)].T)
        if facts.is_complete:
            by_point.constant("weight_mu", "", "Weight of l in μ·l", RATE, weights.for_mu[: len(uneven)].T)
    if not is_banded:
        _declare_infant_rule(equations, "a_infant", "qx", "q_point[x.first]")
    table.let("L_point", "L", COLUMNS["L"].label, TABLE_YEARS, formula=lived, decimals=2)
    if facts.is_complete:
        table.let("mu_point", "μ", FORCE, RATE, formula=force)


def _declare_printed(equations: Equations) -> None:
    recipe, scope = equations.recipe, equations.scope
    facts, is_banded = MinistryFacts.of(recipe, scope), has_bands(recipe, scope)
    table, last = equations.section(over=printed_axis(recipe, scope), source=SOURCE), f"x('{facts.last_row}')"
    infant_years = f"SUM(L_point[:x({BANDS.keys[-1]!r})])" if is_banded else None
    if facts.is_complete:
        beyond = f"beyond = SUM(L_point[x('{facts.last_row + 1}'):])"
        equations.let(beyond, "", "Person-years beyond the last row", TABLE_YEARS, decimals=2)
        column(table, "l = l_point", first="radix")
        column(table, "d = l - l_point[x + 1]")
        column(table, "L = L_point", first=infant_years)
        column(table, "T = SUM(L[x:]) + beyond")
        table.let("p = 1 - q", "npx", _SURVIVING, PROBABILITY)
        table.let("mu = mu_point", "μ(x)", FORCE, RATE, first="mu_point[x.first]" if is_banded else "")
    else:
        column(table, "l = l_point", first="radix", last=f"l_point[{last}]")
        column(table, "d = l - l[x + 1]", last="l")
        column(table, "L = L_point", first=infant_years, last=f"SUM(L_point[{last}:])")
        column(table, "T = SUM(L[x:])")
    column(table, "q = d / l")
    column(table, "e = T / l", printed=Round(2))


def _declare_printed_bands(equations: Equations) -> None:
    let = equations.section(over=BANDS, source=SOURCE).let
    rows = {
        "l": "l_point",
        "d": "band_l - l_point[x + 1]",
        "q": "band_d / band_l",
        "L": "L_point",
        "T": "SUM(band_L[x:]) + T[x(1)]",
        "e": "band_T / band_l",
    }
    for name, formula in rows.items():
        usual = COLUMNS[name]
        let(f"band_{name} = {formula}", usual.symbol, usual.label, usual.unit, decimals=usual.decimals)
    if MinistryFacts.of(equations.recipe, equations.scope).is_complete:
        let("band_p = 1 - band_q", "npx", _SURVIVING, PROBABILITY)
        let("band_mu = mu_point", "μ(x)", FORCE, RATE)


def _declare_checks(equations: Equations) -> None:
    recipe, scope = equations.recipe, equations.scope
    q, l, count = scope.name("q_point"), scope.name("l_point"), len(point_axis(recipe, scope)) - 1
    outside = f'COUNTIF({q}, "<0") + COUNTIF({q}, ">1") + {count} - COUNT({q})'
    equations.check(outside, scope.labelled(tr("Ages at which q is outside 0 to 1")), 0)
    left = tr("Share alive where the curve ends, at age {age}", age=CURVE_END + 1)
    equations.check(f"{l}[x.last] / radix", scope.labelled(left), NEXT_TO_NOBODY)
    if has_bands(recipe, scope):
        infants, deaths = (
            infant_deaths(recipe, scope).full_name,
            deaths_and_population(recipe, scope)[0].full_name,
        )
        label = scope.labelled(tr("Infant deaths by week and month, over the deaths at age 0, less 1"))
        equations.check(f"SUM({infants}) / MAX({deaths}[x.first], 1) - 1", label, _SAME_DEATHS, warning=True)
