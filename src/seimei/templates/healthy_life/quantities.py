"""Sullivan's method as formulas, and the same from the engine."""

from __future__ import annotations

from typing import Any

from seimei.engine.confidence import LEVEL
from seimei.engine.intervals import OPEN
from seimei.engine.sullivan import sullivan
from seimei.functions.families.sullivan import SOURCE
from seimei.model import units
from seimei.model.axes import Axis, axis_of, locating, sum_into
from seimei.model.quantities import Quantity
from seimei.model.recipe import Inputs, Recipe
from seimei.templates.shared import mortality
from seimei.templates.shared.axes import given
from seimei.templates.shared.counts import counted, counted_name, counted_values
from seimei.templates.shared.weighted import headline_ages, person_decimals, run_weighted
from seimei.templates.template import EngineValues
from seimei.text import Text, tr

HEADLINE_AGES = (65,)
# A result's name, in which x is the age, and its quantity.
RESULTS = {
    "e{x}": "expectancy",
    "healthy_e{x}": "healthy_ex",
    "unhealthy_e{x}": "unhealthy_ex",
    "healthy_e{x}_share": "healthy_share",
}
LIMIT_RESULTS = {"healthy_e{x}_se": "se", "healthy_e{x}_lower": "lower", "healthy_e{x}_upper": "upper"}
_ARGUMENTS = "age, prevalence, lived, alive"


def is_surveyed(recipe: Recipe) -> bool:
    return "sample_size" in recipe.inputs


def has_total_variance(recipe: Recipe) -> bool:
    return recipe.settings.get("variance") == "total"


def results_of(recipe: Recipe) -> dict[str, str]:
    return RESULTS | (LIMIT_RESULTS if is_surveyed(recipe) else {})


def _column(age: Axis, name: str, label: Text, formula: str, symbol: str, **options: Any) -> Quantity:
    return Quantity(name, label, formula, over=age, symbol=symbol, source=SOURCE, **options)


def expectancy_quantities(recipe: Recipe) -> list[Quantity]:
    age, persons = axis_of(recipe), person_decimals(recipe)
    lived = tr("Healthy person-years")
    above = tr("Healthy person-years above x")
    share = tr("Healthy share of life")
    healthy = tr("Healthy life expectancy")
    call = f"SULLIVAN_EX({_ARGUMENTS})"
    return [
        given(recipe, "prevalence", tr("Prevalence"), symbol="πx", most=1, unit=units.SHARE),
        _column(
            age,
            "healthy_nLx",
            lived,
            "(1 - prevalence) * lived",
            "(1−π)L",
            decimals=persons,
            unit=units.TABLE_YEARS,
        ),
        _column(
            age,
            "healthy_Tx",
            above,
            "SUM(healthy_nLx[x:])",
            "Σ(1−π)L",
            decimals=persons,
            unit=units.TABLE_YEARS,
        ),
        _column(
            age,
            "healthy_ex",
            healthy,
            "healthy_Tx / alive",
            "HEx",
            decimals=2,
            function=call,
            unit=units.YEARS,
        ),
        _column(
            age,
            "unhealthy_ex",
            tr("Years with the condition"),
            "expectancy - healthy_ex",
            "ex−HEx",
            decimals=2,
            unit=units.YEARS,
        ),
        _column(
            age, "healthy_share", share, "healthy_Tx / SUM(lived[x:])", "HEx/ex", decimals=3, unit=units.SHARE
        ),
    ]


def limit_quantities(recipe: Recipe) -> list[Quantity]:
    age, total = axis_of(recipe), has_total_variance(recipe)
    arguments = f"{_ARGUMENTS}, sample_size, {'died' if total else None}"
    squares = 2 * person_decimals(recipe)

    def limit(name: str, label: Text, sign: str, pick: int) -> Quantity:
        call = f"SULLIVAN_CI({arguments}, level)[0, {pick}]"
        return _column(
            age,
            name,
            label,
            f"healthy_ex {sign} z * se",
            "",
            decimals=2,
            function=call,
            unit=units.YEARS,
            full_label=tr("{label} confidence limit of healthy life expectancy", label=label),
        )

    return [
        given(recipe, "sample_size", tr("People surveyed"), symbol="Nx", unit=units.PERSONS),
        given(
            recipe, "level", tr("Confidence level"), symbol="1−α", least=0.5, most=1, unit=units.PROBABILITY
        ),
        Quantity("z", tr("Normal quantile"), "NORMSINV((1 + level) / 2)", unit=units.NUMBER),
        _column(
            age,
            "variance_prevalence",
            tr("Variance of prevalence"),
            "IF(sample_size >= 1, prevalence * (1 - prevalence) / sample_size, IF(prevalence == 0, 0, NA()))",
            "π(1−π)/N",
            decimals=6,
            unit=units.NUMBER,
        ),
        _column(
            age,
            "survey_term",
            tr("Term for the survey"),
            "lived**2 * variance_prevalence",
            "L²Var(π)",
            decimals=squares,
            unit=units.TABLE_YEARS_2,
            full_label=tr("Term of the variance of healthy life expectancy, for the survey"),
        ),
        *(_mortality_terms(recipe, age) if total else ()),
        _column(
            age,
            "terms_above",
            tr("Terms above x"),
            "SUM(survey_term[x:])" + " + SUM(mortality_term[x:])" * total,
            "Σ",
            decimals=squares,
            unit=units.TABLE_YEARS_2,
            full_label=tr("Terms of the variance of healthy life expectancy, above x"),
        ),
        _column(
            age,
            "se",
            tr("Standard error"),
            "SQRT(terms_above) / alive",
            "SE",
            decimals=3,
            function=f"SULLIVAN_SE({arguments})",
            unit=units.YEARS,
            full_label=tr("Standard error of healthy life expectancy"),
        ),
        limit("lower", tr("Lower"), "-", 2),
        limit("upper", tr("Upper"), "+", 3),
    ]


def _deaths_axis(recipe: Recipe) -> Axis:
    return mortality.age_axis(recipe) if recipe.facts["given"] == "counts" else axis_of(recipe)


def _mortality_terms(recipe: Recipe, age: Axis) -> list[Quantity]:
    """Chiang's variance, for the healthy years alone."""
    labels, own = mortality.LABELS, _deaths_axis(recipe)
    deaths = [] if recipe.facts["given"] == "counts" else counted(recipe, "deaths", labels["deaths"], own)
    return [
        *deaths,
        _column(
            age,
            "died",
            labels["deaths"],
            f"SUM({counted_name(recipe, 'deaths', own)})",
            "D",
            decimals=0,
            unit=units.PERSONS,
        ),
        _column(
            age, "dying", labels["q"], "1 - alive[x + 1] / alive", "nqx", last="", unit=units.PROBABILITY
        ),
        _column(
            age,
            "years_lost",
            tr("Years of the interval lost by a death"),
            "IF(dying > 0, ((start[x + 1] - start) * alive - lived) / (alive * dying), 0)",
            "n−a",
            last="",
            decimals=3,
            unit=units.YEARS,
        ),
        _column(
            age,
            "variance_dying",
            tr("Variance of q"),
            "IF(died > 0, dying**2 * (1 - dying) / died, 0)",
            "q²(1−q)/D",
            last="",
            decimals=9,
            unit=units.NUMBER,
        ),
        _column(
            age,
            "mortality_term",
            tr("Term for the life table"),
            "(alive * (years_lost * (1 - prevalence) + healthy_ex[x + 1])) ** 2 * variance_dying",
            "",
            last="(alive * healthy_ex) ** 2 / died",
            decimals=2 * person_decimals(recipe),
            unit=units.TABLE_YEARS_2,
            full_label=tr("Term of the variance of healthy life expectancy, for the life table"),
        ),
    ]


def engine(recipe: Recipe, inputs: Inputs) -> EngineValues:
    age, deaths = axis_of(recipe), None
    table, answers = run_weighted(recipe, inputs)
    if has_total_variance(recipe):
        own = _deaths_axis(recipe)
        deaths = sum_into(counted_values(recipe, inputs, "deaths", own), own, age)
    level = float(inputs["level"].flat[0]) if "level" in inputs else LEVEL
    with locating(age):
        health = sullivan(
            table.ages,
            inputs["prevalence"],
            table.nLx,
            table.lx,
            inputs.get("sample_size"),
            level,
            deaths,
            last_width=OPEN,
        )
    columns = {
        name: getattr(health, "ex" if name == "expectancy" else name) for name in results_of(recipe).values()
    }
    for x, at in headline_ages(recipe, *HEADLINE_AGES).items():
        answers |= {
            f"result_{key.format(x=x)}": columns[name][..., at] for key, name in results_of(recipe).items()
        }
    return {**answers, **columns, "healthy_nLx": health.healthy_nLx, "healthy_Tx": health.healthy_Tx}
