"""`life-table`: the usual columns, from deaths and population, m, q, l or d."""

from __future__ import annotations

from seimei.engine.arrays import Flags
from seimei.engine.confidence import LEVEL
from seimei.errors import InputError
from seimei.inputs.recipe_builder import RecipeBuilder
from seimei.model import units
from seimei.model.axes import Axis
from seimei.model.blocks import Chart, Column, Table
from seimei.model.book import Book, Page
from seimei.model.quantities import Quantity, result
from seimei.model.recipe import Inputs, Recipe
from seimei.templates.shared import limits, mortality, mortality_intake, skeleton, years
from seimei.templates.shared.captions import subject, titled
from seimei.templates.shared.counts import counted_name, likeness
from seimei.templates.template import Demo, EngineValues, Setting, Template, Vectorised
from seimei.text import Text, tr

TITLE = tr("Life table")
HEADLINE_AGES = (20, 65)


def take(builder: RecipeBuilder) -> None:
    with years.suggesting_a_pool(builder):
        _take(builder)


def _take(builder: RecipeBuilder) -> None:
    settings = builder.settings
    if settings.get("method") == "skeleton":
        unused = [name for name in ("nax", "last_ex", "q0", "a0") if name in settings]
        if unused or settings.get("given", "counts") != "counts":
            raise InputError(
                "the skeleton method takes only deaths, population and separation.",
                f"--set {[*unused, 'given'][0]}",
            )
        mortality_intake.take_counts(builder)
        if "separation" in settings:
            builder.add_setting("separation")
    elif "separation" in settings:
        raise InputError("it belongs to the skeleton method. Add --set method=skeleton.", "--set separation")
    else:
        mortality_intake.take_mortality(builder)
    if builder.facts["given"] == "counts":
        builder.add_setting("level", LEVEL)
    elif "level" in settings:
        raise InputError("confidence limits need deaths and population.", "--set level")


def _headline_ages(age: Axis) -> dict[int, int]:
    """The ages whose life expectancy is a headline, and their positions."""
    return {int(p.lower): p.number for p in age.points if p.first or p.lower in HEADLINE_AGES}


def declare(recipe: Recipe) -> Book:
    age = mortality.age_axis(recipe)
    counts: list[str | Column] = []
    from_counts = recipe.facts["given"] == "counts"
    if from_counts:
        counts = [Column(counted_name(recipe, name, age), decimals=0) for name in ("deaths", "population")]
    quantities: list[Quantity]
    if recipe.settings.get("method") == "skeleton":
        quantities = [*skeleton.separation_inputs(recipe), *skeleton.skeleton_quantities(recipe)]
        quantities.append(mortality.column("a", age, "n * c", last="1 / m", source=skeleton.SOURCE))
        columns = [*counts, Column("m", working="(1)/(2)"), "c", "l", "L", Column("d", working="(3)×(6)")]
        columns += [Column("q", working="(7)/(5)"), "T", Column("e", working="(9)/(5)")]
        conventions, source = skeleton.skeleton_conventions(recipe), skeleton.SOURCE
    else:
        quantities = mortality.life_table_quantities(recipe)
        columns = [*counts, "m", "a", "q", "l", "d", "L", "T", "e"]
        conventions, source = mortality.life_table_conventions(recipe), mortality.SOURCE
    method = tr("Method: {source}.", source=source)
    closed = Axis(
        age.name, age.symbol, age.label, age.keys[:-1], None, age.widths and age.widths[:-1], age.start
    )
    unit = tr("Units: persons and years")
    results = [
        result(
            f"e{x}",
            tr("Life expectancy at age {x} (years)", x=x),
            f"e[x({x})]",
            2,
            f"e({x})",
            unit=units.YEARS,
        )
        for x in _headline_ages(age)
    ]
    pages = [Page("Table", [Table(titled(recipe, TITLE), age, columns, unit=unit, notes=conventions)])]
    checks = mortality.life_table_checks(recipe)
    if from_counts:
        quantities += [*years.month_inputs(recipe), *limits.limit_quantities(recipe)]
        results[1:1] = [
            result(
                f"{results[0].name.removeprefix('result_')}_{end}",
                label,
                f"e_{end}[x.first]",
                2,
                unit=units.YEARS,
            )
            for end, label in limits.ends(results[0].shown_symbol).items()
        ]
        pages.append(limits.limits_page(recipe))
        checks += limits.limit_checks(recipe)
    return Book(
        TITLE,
        subject(recipe),
        method,
        conventions,
        [mortality.radix_input(recipe), *quantities],
        results,
        [
            *pages,
            Page(
                "Figures",
                [
                    Chart(
                        titled(recipe, tr("Figure 1. Survivors")),
                        age,
                        ["l"],
                        x="x",
                        y_title=mortality.LABELS["l"],
                        y_format="#,##0",
                    ),
                    Chart(
                        titled(recipe, tr("Figure 2. Death rates")),
                        closed,
                        ["m"],
                        x="x",
                        y_title=mortality.LABELS["m"],
                        log=True,
                    ),
                ],
            ),
        ],
        checks,
    )


def _run(recipe: Recipe, inputs: Inputs) -> tuple[EngineValues, dict[Text, Flags]]:
    if recipe.settings.get("method") == "skeleton":
        table = skeleton.run_skeleton(recipe, inputs)
    else:
        table = mortality.run_life_table(recipe, inputs)
    answers, warnings = mortality.life_table_answers(table), mortality.open_group_warning(table)
    for x, at in _headline_ages(mortality.age_axis(recipe)).items():
        answers[f"result_e{x}"] = table.ex[..., at]
    if recipe.facts["given"] == "counts":
        found, first = limits.run_limits(recipe, inputs, table), f"result_e{table.ages[0]:g}"
        answers |= limits.limit_answers(found)
        answers |= {f"{first}_lower": found.lower[..., 0], f"{first}_upper": found.upper[..., 0]}
        warnings |= limits.limit_warnings(recipe, inputs, found)
    return answers, warnings


def _run_many(recipe: Recipe, inputs: Inputs) -> tuple[EngineValues, dict[Text, Flags]] | None:
    """From four ages on, the engine refuses all counts that would fail a check."""
    return _run(recipe, inputs) if recipe.facts["given"] == "counts" and len(recipe.axes["age"]) > 3 else None


TEMPLATE = Template(
    "life-table",
    TITLE,
    tr("age, with {needs}. Optionally nax", needs=mortality_intake.NEEDS),
    [
        Setting("method", tr("The method. Default standard"), ("standard", "skeleton")),
        *mortality_intake.SETTINGS,
        mortality_intake.SEX,
        *mortality_intake.INFANTS,
        *years.SETTINGS,
        skeleton.SEPARATION,
        limits.LEVEL,
    ],
    take,
    declare,
    lambda recipe, inputs: _run(recipe, inputs)[0],
    Demo(
        ["japan-2020-qx.csv"],
        {"sex": "female"},
        {"source": "厚生労働省 第23回生命表 / Ministry of Health, Labour and Welfare, 23rd Life Tables"},
    ),
    vectorised=Vectorised(likeness, _run_many),
)
