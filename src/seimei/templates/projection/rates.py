"""The base population and the rates that stay as they are, over the projection's age groups."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from seimei.labels.sexes import SEX_NAMES
from seimei.model import units
from seimei.model.axes import axis_of
from seimei.model.quantities import At, Input, Quantity, in_scope
from seimei.model.recipe import Recipe
from seimei.templates.shared import mortality
from seimei.templates.shared.axes import bounds_and_widths, given
from seimei.templates.shared.counts import counted
from seimei.templates.shared.mortality import LABELS
from seimei.templates.stable.growth import DAUGHTERS, fertility_quantities
from seimei.text import Text, joined, tr

MIGRATION = tr("Net migration")


def sexes_of(recipe: Recipe) -> tuple[str, ...]:
    return ("male", "female") if recipe.facts["sexes"] == "both" else ("female",)


def has_migration(recipe: Recipe) -> bool:
    return "migration_years" in recipe.inputs


def has_life_table(recipe: Recipe, sex: str) -> bool:
    """Whether the workbook computes one, and person-years are no input."""
    return recipe.facts[f"given_{sex}"] != "person_years"


def of_sex(label: Text, sex: str) -> Text:
    return joined(label, Text(SEX_NAMES[sex].ja, SEX_NAMES[sex].en.lower()))


def rate_quantities(recipe: Recipe) -> Iterator[Quantity]:
    age, fertile = axis_of(recipe), axis_of(recipe, "age_fertile")
    yield from bounds_and_widths(age, "x_group", "n_group")
    yield Quantity(
        "step", tr("Years in a step"), "n_group[x.first]", symbol="n", decimals=0, unit=units.YEARS
    )
    if "radix" in recipe.inputs:
        yield mortality.radix_input(recipe)
    if "input_radix" in recipe.inputs:
        yield given(recipe, "input_radix", LABELS["radix"], symbol="l0", least=1e-9, unit=units.PERSONS)
    if has_migration(recipe):
        yield given(
            recipe, "migration_years", tr("Years that net migration covers"), least=1e-9, unit=units.YEARS
        )
    for sex in sexes_of(recipe):
        for quantity in (*_mortality(recipe, sex), *_people(recipe, sex)):
            yield (
                replace(quantity, label=of_sex(quantity.label, sex))
                if isinstance(quantity, Input)
                else quantity
            )

    def daughters(at: At) -> str:
        return "SUMPRODUCT(f, n_fertile) / step" if fertile.match(at["x"]) else "0"

    yield from (replace(quantity, printed=None) for quantity in fertility_quantities(recipe))
    yield bounds_and_widths(fertile, width="n_fertile")[1]
    yield Quantity("F", DAUGHTERS, daughters, over=age, symbol="fF(x)", unit=units.RATE)


def _mortality(recipe: Recipe, sex: str) -> list[Quantity]:
    """`lived`, L on a radix of 1, and `s`, the share that lives to be in each group."""
    age, own = axis_of(recipe), mortality.age_axis(recipe, sex)
    if has_life_table(recipe, sex):
        table, lived = mortality.life_table_quantities(recipe, sex), "SUM(L) / radix"
    else:
        power = "10 ** ROUNDUP(LOG10(MAX(person_years[x.first] / n[x.first], 1)), 0)"
        radix = "input_radix" if "input_radix" in recipe.inputs else power
        table = [
            given(recipe, "person_years", LABELS["L"], sex, symbol="nLx", unit=units.TABLE_YEARS),
            bounds_and_widths(own)[1],
            Quantity("l0", LABELS["radix"], radix, decimals=0, unit=units.PERSONS),
        ]
        table, lived = in_scope(sex, table), "SUM(person_years) / l0"
    survival = Quantity(
        "s",
        tr("Survival into the group"),
        "lived / lived[x - 1]",
        first="lived / step",
        last="lived / (lived[x - 1] + lived)",
        over=age,
        symbol="S",
        unit=units.SHARE,
    )
    return [
        *table,
        *in_scope(
            sex,
            [
                Quantity("lived", LABELS["L"], lived, over=age, symbol="nLx", unit=units.YEARS_A_BIRTH),
                survival,
            ],
        ),
    ]


def _people(recipe: Recipe, sex: str) -> Iterator[Quantity]:
    """`base`, today's population, and `M`, the net migrants in one step."""
    age = axis_of(recipe)
    steps = counted(recipe, "population", LABELS["population"], age, sex, "P")
    if recipe.facts[f"given_{sex}"] == "counts":
        # The life table has declared them, up to a pooling of its own.
        steps = [step for step in steps if step.name != "population_pooled"]
    else:
        yield from steps
    label = tr("Base population")
    yield Quantity(
        "base",
        label,
        f"SUM({steps[-1].name})",
        over=age,
        symbol="N",
        decimals=0,
        scope=sex,
        unit=units.PERSONS,
    )
    if has_migration(recipe):
        typed, *steps = counted(recipe, "net_migration", MIGRATION, age, sex, "I")
        assert isinstance(typed, Input)
        yield from (replace(typed, least=None), *steps)
        formula = f"{[typed, *steps][-1].name} * step / migration_years"
        yield Quantity(
            "M",
            tr("Net migrants in a step"),
            formula,
            over=age,
            symbol="I",
            decimals=0,
            scope=sex,
            unit=units.PERSONS,
        )
