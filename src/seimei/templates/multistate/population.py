"""The first three adjustments: unknown status, mid-year, and the two sexes' married in balance."""

from __future__ import annotations

from seimei.engine import adjust
from seimei.engine.arrays import Floats, require
from seimei.model import units
from seimei.model.axes import locating, lower_bounds
from seimei.model.quantities import Quantity, in_scope, scoped
from seimei.model.recipe import Inputs, Recipe
from seimei.model.units import Unit
from seimei.templates.multistate.cases import SEXES, Case, cases_of
from seimei.templates.multistate.count_inputs import MONTH, MOST_GROWTH
from seimei.templates.multistate.states import STATE_NAMES, STATUS
from seimei.templates.shared.axes import given
from seimei.templates.shared.counts import counted, counted_values
from seimei.templates.shared.mortality import LABELS
from seimei.templates.shared.statuses import counted_by_status, name_by_status, values_by_status
from seimei.text import Text, joined, tr

SOURCE = "Ikenoue and Takahashi, section 2-3"
GROWTH = tr("Yearly growth")
MID_YEAR = tr("Mid-year population")
PREVIOUS = tr("Population a year before")
_JULY = 7


def counted_cases(recipe: Recipe) -> list[Case]:
    """Those with a table, and the other sex where only its counts are used."""
    both = dict.fromkeys(one for case in cases_of(recipe) for one in (case, case.partner))
    return [case for case in both if f"{scoped('deaths', case.period)}_{case.sex}_married" in recipe.inputs]


def by_status(recipe: Recipe, case: Case, column: str, status: str) -> str:
    """The deaths or the population once unknown ages and statuses are shared out."""
    return name_by_status(recipe, scoped(column, case.period), case.groups(recipe), case.sex, status)


def is_balanced(recipe: Recipe) -> bool:
    return recipe.settings.get("balance") == "yes"


def at_mid_year(recipe: Recipe, case: Case, state: str) -> str:
    moved = MONTH in recipe.inputs
    return case.name(f"P_{state}") if moved else by_status(recipe, case, "population", STATUS[state])


def at_risk(recipe: Recipe, case: Case, state: str) -> str:
    balanced = state == "m" and is_balanced(recipe)
    return case.name("P_balanced") if balanced else at_mid_year(recipe, case, state)


def shared_inputs(recipe: Recipe) -> list[Quantity]:
    if MONTH not in recipe.inputs:
        return []
    quantities = [
        given(recipe, MONTH, tr("Month of the count"), symbol="", least=1, most=12, unit=units.MONTH),
        Quantity("months", tr("Months after 1 July"), f"{MONTH} - {_JULY}", decimals=0, unit=units.MONTHS),
    ]
    if "growth" in recipe.inputs:
        quantities.append(
            given(
                recipe,
                "growth",
                GROWTH,
                symbol="r",
                least=-MOST_GROWTH,
                most=MOST_GROWTH,
                unit=units.PER_YEAR,
            )
        )
    return quantities


def population_quantities(recipe: Recipe, case: Case) -> list[Quantity]:
    """With the deaths by status, which are adjusted alike."""
    age, total = case.groups(recipe), by_status(recipe, case, "population", "total")
    quantities = [
        quantity
        for column, symbol in (("population", "P"), ("deaths", "D"))
        for quantity in counted_by_status(
            recipe,
            scoped(column, case.period),
            joined(LABELS[column], case.when, between=" "),
            age,
            case.sex,
            symbol,
        )
    ]
    steps = []

    def step(
        name: str,
        label: Text,
        formula: str,
        function: str | None = None,
        decimals: int = 0,
        unit: Unit = units.PERSONS,
    ) -> None:
        steps.append(
            Quantity(
                name, label, formula, over=age, decimals=decimals, source=SOURCE, function=function, unit=unit
            )
        )

    if MONTH in recipe.inputs:
        r = "growth"
        if case.name("previous_population") in recipe.inputs:
            previous = counted(recipe, "previous_population", case.labelled(PREVIOUS), age, case.scope, "P")
            quantities += previous
            step(r := "r", GROWTH, f"{total} / {previous[-1].name} - 1", decimals=5, unit=units.PER_YEAR)
        call = f"ADJUST_MID_YEAR({age.name}, {total}, {r}, months)"
        step("P", MID_YEAR, f"{total} / (1 + {r}) ** (months / 12)", call)
        for state, status in STATUS.items():
            part = by_status(recipe, case, "population", status)
            call = f"ADJUST_UNKNOWN({age.name}, {part}, {total}, P)"
            step(f"P_{state}", joined(MID_YEAR, STATE_NAMES[state]), f"{part} * P / {total}", call)
    if is_balanced(recipe):
        married = [at_mid_year(recipe, Case(case.year, sex), "m") for sex in SEXES]
        own = at_mid_year(recipe, case, "m")
        label = case.labelled(tr("All the married"))
        steps.append(Quantity("married", label, f"SUM({own})", decimals=0, source=SOURCE, unit=units.PERSONS))
        step(
            "P_balanced",
            tr("Married, in balance with the other sex"),
            f"{own} * (married + {case.partner.name('married')}) / 2 / married",
            f"ADJUST_MARRIED({age.name}, {', '.join(married)})[0, {SEXES.index(case.sex) + 1}]",
        )
    return quantities + in_scope(case.scope, steps)


def status_values(recipe: Recipe, inputs: Inputs, case: Case, column: str) -> dict[str, Floats]:
    return values_by_status(recipe, inputs, scoped(column, case.period), case.groups(recipe), case.sex)


def population_values(recipe: Recipe, inputs: Inputs, case: Case) -> dict[str, Floats]:
    """The population at risk in each state, from the engine."""
    own = _mid_year_values(recipe, inputs, case)
    if not is_balanced(recipe):
        return own
    married = (_mid_year_values(recipe, inputs, Case(case.year, sex))["m"] for sex in SEXES)
    both = adjust.balance_married(lower_bounds(case.groups(recipe)), *married)
    return own | {"m": (both.husbands, both.wives)[SEXES.index(case.sex)]}


def _mid_year_values(recipe: Recipe, inputs: Inputs, case: Case) -> dict[str, Floats]:
    age, counts = case.groups(recipe), status_values(recipe, inputs, case, "population")
    if MONTH not in recipe.inputs:
        return {state: counts[status] for state, status in STATUS.items()}
    ages, total = lower_bounds(age), counts["total"]
    with locating(age, case.whom.en):
        require(total > 0, "population", "nobody is this age, so there is nobody to move to mid-year.")
        if case.name("previous_population") in recipe.inputs:
            before = counted_values(recipe, inputs, "previous_population", age, case.scope)
            cause = "{value} is too far from the population a year later. Check its unit and its ages."
            require((before > total / 2) & (before < total * 2), "previous_population", cause, before)
            growth = total / before - 1
        else:
            growth = inputs["growth"][..., None]
        moved = adjust.mid_year(ages, total, growth, float(inputs[MONTH].flat[0]) - _JULY)
        return {s: adjust.share_unknown(ages, counts[status], total, moved) for s, status in STATUS.items()}
