"""An area's life table, calibrated on the nation's counts and life table, as in Hashimoto's program."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from seimei.engine.calibrated_health import calibrated_health
from seimei.engine.intervals import OPEN
from seimei.engine.life_table import LifeTable, life_table
from seimei.errors import InputError
from seimei.inputs.adjustments.common_ages import CommonAges
from seimei.inputs.adjustments.open_group import OpenGroup
from seimei.inputs.adjustments.reference import REFERENCE, ReferencePopulation
from seimei.inputs.count_reader import CountReader
from seimei.inputs.counts import AdjustedCounts, add_counts
from seimei.inputs.labelled_array import LabelledArray
from seimei.inputs.recipe_builder import RecipeBuilder
from seimei.labels.ages import AgeGroups
from seimei.model.axes import locating, lower_bounds
from seimei.model.blocks import Column, Columns, Group, Table
from seimei.model.book import Page
from seimei.model.equations import Equations
from seimei.model.quantities import Round
from seimei.model.recipe import Inputs, Recipe
from seimei.model.scope import WHOLE, Scope
from seimei.model.units import RATE, RATIO, TABLE_PERSONS, TABLE_YEARS
from seimei.plausibility import counts, open_group
from seimei.templates.shared.captions import titled
from seimei.templates.shared.life_table.columns import COLUMNS, DEATHS, POPULATION, column
from seimei.templates.shared.life_table.equations import declare_counts, judge_open_group
from seimei.templates.shared.life_table.facts import age_axis, deaths_and_population
from seimei.templates.shared.life_table.inputs import GIVEN, record_life_table
from seimei.templates.shared.weighted.inputs import TABLE_AGES, record_radix
from seimei.templates.shared.weighted.pages import PERSONS_AND_YEARS
from seimei.templates.template import EngineValues
from seimei.text import COLON, Text, joined, tr, tr_in

REFERENCE_COUNTS = ("reference_deaths", "reference_population")
REFERENCE_TABLE = ("reference_lx", "reference_Tx")
NATION = tr_in("reference of a calibration", "Nation")
CONVENTIONS = [
    tr(
        "The death rates are divided by a correction c: the nation's deaths over its population, against "
        "d/L of its life table. nax is that of the nation's table, and the open group has e = 1/m."
    ),
    tr(
        "The inputs are those of Hashimoto's program for healthy life expectancy. The calibration and the "
        "standard errors are not confirmed against the official program."
    ),
]
USUAL_LAST_AGE = 85


def own_and_reference(builder: RecipeBuilder) -> tuple[Scope, Scope | None]:
    """The area's rows, and the nation's. None if the nation's counts have columns of their own."""
    if builder.files.blank or any(map(builder.has, REFERENCE_COUNTS)):
        return WHOLE, None
    own, reference = ReferencePopulation.decide(builder)
    if reference and "area" not in reference.where:
        raise InputError(tr("the reference must be an area, such as the nation."), REFERENCE.flag)
    return own, reference


def take_calibrated(reader: CountReader, reference: Scope | None, last_age: float | None) -> AgeGroups:
    """Add both populations' counts and the nation's l and T. Returns the table's groups.

    The open group starts at `last_age`, if a group starts there and the user has not set another.
    """
    builder, top = reader.builder, OpenGroup(reader.builder)
    cause = tr("a calibrated table comes from deaths and population, and from the nation's table.")
    builder.refuse_settings(["nax", "last_ex", "q0", "a0"], cause)
    if builder.settings.get(GIVEN.name, "counts") != "counts":
        raise InputError(cause, GIVEN.flag)
    needed = () if reference else REFERENCE_COUNTS
    forms = {"own": (*needed, *REFERENCE_TABLE)}
    if REFERENCE.name in builder.settings:
        forms["published"] = (*needed, "lx", "Tx")
    area = reference.where["area"] if reference else builder.settings.get(REFERENCE.name)
    nation = Scope(prefer={"area": (area,)}) if area else WHOLE
    columns = forms[builder.files.choose(forms, None, prefer=nation.prefer)][-2:]

    own = reader.events("deaths"), reader.people("population")
    national = (
        ReferencePopulation.in_rows(reader, reference, "deaths", "population")
        if reference
        else ReferencePopulation.in_columns(reader, *REFERENCE_COUNTS)
    )
    arrays = [top.opened(array) for pair in (own, national) for array in top.without_empty_top(pair)]
    counted = dict(zip(("deaths", "population", *REFERENCE_COUNTS), arrays, strict=True))
    table = {
        name: builder.read(one, nation).opened() for name, one in zip(REFERENCE_TABLE, columns, strict=True)
    }
    groups = top.as_set(CommonAges.of({name: array.groups for name, array in (counted | table).items()}))
    if top.last_age is None and last_age in groups.bounds[1:]:
        reason = tr("The table follows the official program's ages")
        groups = top.widened(groups, groups.bounds.index(last_age) + 1, reason)
    groups = top.for_counts(groups, people=arrays[1::2], events=arrays[::2])
    builder.axis(TABLE_AGES, groups.labels)
    for name, array in counted.items():
        add_counts(builder, name, array, TABLE_AGES)
    for name, array in table.items():
        builder.add(name, _at_starts(array, groups), [TABLE_AGES])
    record_life_table(builder, "counts", axis=TABLE_AGES)
    record_radix(builder, float(builder.values["radix"]))
    return groups


def _at_starts(array: LabelledArray, groups: AgeGroups) -> LabelledArray:
    """l and T belong to exact ages, so a wider group has those of its first age."""
    rows = [array.groups.bounds.index(age) for age in groups.bounds]
    return replace(
        array,
        keys=(groups.labels,),
        intervals=AgeGroups(groups.bounds, OPEN),
        values=array.values[rows],
        origin=lambda index: array.origin((rows[index[0]],)),
        is_assumed_open=False,
    )


def _national_counts(recipe: Recipe) -> list[AdjustedCounts]:
    return [AdjustedCounts(recipe, name, age_axis(recipe)) for name in REFERENCE_COUNTS]


def _of_nation(label: Text) -> Text:
    return joined(NATION, label, between=COLON)


def declare_calibrated(equations: Equations) -> None:
    """The usual columns, x to e. A star marks the nation."""
    table, (deaths, population) = (
        equations.section(over=age_axis(equations.recipe)),
        _national_counts(equations.recipe),
    )
    let, call = table.let, f"({TABLE_AGES}, m, 'mx', a, 'total', None, radix)"
    table.intervals()
    rate = declare_counts(table)
    deaths.declare(table, "D*", _of_nation(DEATHS))
    population.declare(table, "P*", _of_nation(POPULATION))
    table.judge(counts.DEATHS, deaths.name, population.name, whom=NATION)
    table.given("reference_lx", "l*", _of_nation(COLUMNS["l"].label), TABLE_PERSONS)
    table.given("reference_Tx", "T*", _of_nation(COLUMNS["T"].label), TABLE_YEARS)

    dying, lived = (
        "reference_d = reference_lx - reference_lx[x + 1]",
        "reference_L = reference_Tx - reference_Tx[x + 1]",
    )
    let(dying, "d*", _of_nation(COLUMNS["d"].label), TABLE_PERSONS, last="reference_lx", decimals=0)
    let(lived, "L*", _of_nation(COLUMNS["L"].label), TABLE_YEARS, last="reference_Tx", decimals=0)
    let(f"reference_m = {deaths.name} / {population.name}", "m*", _of_nation(COLUMNS["m"].label), RATE)
    let(
        "correction = reference_m / (reference_d / reference_L)",
        "c",
        "Correction of the death rate",
        RATIO,
        decimals=4,
    )
    column(table, f"m = {rate} / correction")
    column(table, "a = (reference_L - n * reference_lx[x + 1]) / reference_d", last="1 / m")
    column(table, "q = n * m / (1 + (n - a) * m)", last="1", printed=Round(5), function=f"LT_QX{call}")
    column(table, "l = l[x - 1] - d[x - 1]", first="radix", function=f"LT_LX{call}")
    column(table, "d = l * q")
    column(table, "L = n * l[x + 1] + a * d", last="l / m", function=f"LT_NLX{call}")
    column(table, "T = SUM(L[x:])")
    column(table, "e = T / l", printed=Round(2), function=f"LT_EX{call}")
    judge_open_group(table, open_group.MOST_REACHING_IN_A_STEP)
    outside = "SUMPRODUCT((a[:x.last - 1] < 0) + (a[:x.last - 1] > n[:x.last - 1]))"
    table.check(outside, "Ages at which the nation's l and T do not fit one table", 0)


def calibrated_pages(recipe: Recipe, person_decimals: int) -> list[Page]:
    """The area's life table, and the nation's figures behind its correction."""
    age, own = age_axis(recipe), [Column(one.name, decimals=0) for one in deaths_and_population(recipe)]
    persons = (Column(name, decimals=person_decimals) for name in "ldLT")
    columns: Columns = [*own, "correction", Column("m", working="(1)/(2)/(3)"), "a", "q", *persons, "e"]
    deaths, population = _national_counts(recipe)
    national = [
        Column(deaths.name, DEATHS, decimals=0),
        Column(population.name, POPULATION, decimals=0),
        Column("reference_m", COLUMNS["m"].label, working="(1)/(2)"),
        *(Column(f"reference_{name}", COLUMNS[name[0]].label) for name in ("lx", "Tx", "d", "L")),
    ]
    steps: Columns = [Group(NATION, national), Column("correction", working="(3)×(7)/(6)")]
    titles = titled(recipe, tr("Life table")), titled(recipe, tr("Calibration on the nation"))
    return [
        Page("LifeTable", [Table(titles[0], age, columns, unit=PERSONS_AND_YEARS, notes=CONVENTIONS)]),
        Page("Calibration", [Table(titles[1], age, steps, unit=PERSONS_AND_YEARS)]),
    ]


def run_calibrated(recipe: Recipe, inputs: Inputs) -> tuple[LifeTable, EngineValues]:
    age = age_axis(recipe)
    deaths, population = (one.values(inputs) for one in deaths_and_population(recipe))
    national_deaths, national_population = (one.values(inputs) for one in _national_counts(recipe))
    national = national_deaths, national_population, inputs["reference_lx"], inputs["reference_Tx"]
    # The shares may have wider groups than the table, so they are applied afterwards.
    nobody = np.zeros(len(age))
    with locating(age):
        found = calibrated_health(lower_bounds(age), deaths, population, nobody, nobody, *national)
        table = life_table(lower_bounds(age), found.mx, nax=found.nax, radix=float(inputs["radix"]))
    return table, {"correction": found.correction}
