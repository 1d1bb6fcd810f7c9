"""PROJECT_REGION, the ratios that it takes, and the households of its population."""

from __future__ import annotations

from typing import Any

from seimei.engine.arrays import Floats
from seimei.engine.cohort_ratios import cohort_change_ratios, even_groups, survival_ratios
from seimei.engine.households import households
from seimei.engine.intervals import OPEN, intervals
from seimei.engine.regional_projection import child_ratios, project_region
from seimei.errors import InputError
from seimei.functions import samples
from seimei.functions.blocks import block, locating_block
from seimei.functions.cells import Rows, as_rows, column, number, single
from seimei.functions.families.headship import YOUNGEST_HEAD
from seimei.functions.families.regrouping import PERSON_YEARS
from seimei.functions.ranges import AgeRange
from seimei.functions.registry import Example, declare
from seimei.functions.series import YearRange
from seimei.labels.ages import age_groups
from seimei.labels.sexes import sex_or_none
from seimei.text import tr

SOURCE = "IPSS, Regional Population Projections for Japan (2023)"
_SEXES = ("male", "female")


def _by_sex(ages: AgeRange, value: Any, argument: str) -> Floats:
    """Two lines, of males and then females. Headings in the other order are refused, in any language."""
    named = [sex_or_none(cell) for row in as_rows(value) for cell in row if isinstance(cell, str)]
    if [sex for sex in named if sex in _SEXES][:2] == ["female", "male"]:
        raise InputError(tr("put the males first, and then the females."), argument)
    return block(ages, value, argument, _SEXES)


def _mothers(mothers: Any) -> tuple[float, float]:
    span = age_groups([single(mothers, "mothers")], "mothers")
    return float(span.lower[0]), float(span.lower[0] + (span.last_width or OPEN) - 1)


def _step(
    ages: Any, population: Any, ratios: Any, child_woman_ratio: Any, sex_ratio: Any, mothers: Any
) -> Rows:
    axis = AgeRange(ages)
    (males, females), by_sex = _by_sex(axis, population, "population"), _by_sex(axis, ratios, "ratios")
    per_woman, boys = number(child_woman_ratio, "child_woman_ratio"), number(sex_ratio, "sex_ratio")
    span = _mothers(mothers)
    try:
        with axis.locating(male_ratios="ratios", female_ratios="ratios"):
            later = project_region(
                axis.lower,
                males,
                females,
                by_sex[0],
                by_sex[1],
                per_woman,
                boys,
                span,
                last_width=axis.last_width,
            )
    except InputError as error:
        # The position of one of these is a step, and not an age.
        if error.argument in ("child_woman_ratio", "sex_ratio"):
            raise error.at(None, position=()) from None
        raise
    return axis.columns({"male": later.males[-1], "female": later.females[-1]})


def _children(ages: Any, population: Any, mothers: Any) -> Rows:
    axis = AgeRange(ages)
    (males, females), span = _by_sex(axis, population, "population"), _mothers(mothers)
    with axis.locating(females="population"):
        found = child_ratios(axis.lower, males, females, span, last_width=axis.last_width)
    return [[float(found.child_woman_ratio), float(found.sex_ratio)]]


def _change_ratios(ages: Any, years: Any, population: Any) -> Rows:
    axis = AgeRange(ages)
    with axis.locating():
        _, width = even_groups(axis.lower, axis.last_width)
    dates = YearRange(years).dates(width)
    heads = [f"{year:g}" for year in dates]
    counts = block(axis, population, "population", heads)
    with locating_block(axis, "population", heads):
        return axis.beside(cohort_change_ratios(axis.lower, dates, counts), "ratio")


def _survival(ages: Any, person_years: Any) -> Rows:
    axis = AgeRange(ages)
    with axis.locating():
        found = survival_ratios(
            axis.lower, axis.numbers(person_years, "person_years"), last_width=axis.last_width
        )
    return axis.beside(found.ratios, "survival_ratio")


def _households(ages: Any, population: Any, rates: Any, institutional: Any) -> Rows:
    axis = AgeRange(ages)
    with axis.locating(headship_rate="rates"):
        lower, widths = intervals(axis.lower, OPEN)
        found = households(
            lower,
            axis.numbers(population, "population"),
            axis.numbers(rates, "rates", may_be_blank=lower + widths <= YOUNGEST_HEAD),
            None if institutional is None else axis.numbers(institutional, "institutional"),
        )
    return axis.beside(found, "households")


_AGES = tr("Age groups of one width, from 0. The last is open")
_POPULATION = {"ages": _AGES, "population": tr("Two columns: males, and then females")}
_MOTHERS = {"mothers": tr("The women's ages in the child-woman ratio, as text: 20-44 or 15-49")}
_GROUPS = column(["0-19", "20-39", "40-59", "60+"])
_TOWN = {"ages": _GROUPS, "population": [[105, 100], [90, 100], [80, 90], [40, 60]]}

declare(
    "PROJECT_REGION",
    tr("Males and females one step ahead, by cohort ratios and the child-woman ratio. Repeat for each step."),
    SOURCE,
    _POPULATION
    | {
        "ratios": tr(
            "Two columns, by age at the start: the survival ratio plus the net migration rate, or the "
            "cohort change ratio"
        ),
        "child_woman_ratio": tr("Children in the first group to one woman, at the end of the step"),
        "sex_ratio": tr("Boys to 100 girls in the first group, such as 105"),
    }
    | _MOTHERS,
    Example(
        _TOWN
        | {"ratios": [[0.8, 0.82], [1, 1], [0.5, 0.6], [0.5, 0.6]]}
        | {"child_woman_ratio": 2, "sex_ratio": 105, "mothers": "20-39"},
        [[84, 80], [84, 82], [90, 100], [60, 90]],
        1e-9,
        "Closed form: 82 women reach 20-39, and have 164 children",
    ),
    _step,
)
declare(
    "PROJECT_CHILD_RATIOS",
    tr("A row of the child-woman ratio, and the boys to 100 girls in the first age group."),
    SOURCE,
    _POPULATION | _MOTHERS,
    Example(
        _TOWN | {"mothers": "20-39"}, [[2.05, 105]], 1e-9, "Closed form: 105 boys, 100 girls and 100 women"
    ),
    _children,
)
declare(
    "PROJECT_CHANGE_RATIOS",
    tr("Cohort change ratios by age at the start, as the mean over the steps between two or more counts."),
    "Hamilton and Perry (1962)",
    {
        "ages": _AGES,
        "years": tr("The years of the counts, as far apart as the age groups are wide"),
        "population": tr("One sex's population, with the ages down and one column for each year"),
    },
    Example(
        {"ages": _GROUPS, "years": [[2000, 2020]], "population": [[100, 70], [100, 80], [90, 110], [60, 90]]},
        column([0.8, 1.1, 0.6, 0.6]),
        1e-12,
        "Closed form: 80/100, 110/100 and 90/(90 + 60)",
    ),
    _change_ratios,
)
declare(
    "PROJECT_SURVIVAL",
    tr("Survival ratios by age at the start, from a life table. The last two groups share theirs."),
    f"{samples.PRESTON}, chapter 6",
    {"ages": _AGES, "person_years": PERSON_YEARS},
    Example(
        {"ages": _GROUPS, "person_years": column([19, 17.1, 15.39, 15.39])},
        column([0.9, 0.9, 0.5, 0.5]),
        1e-12,
        "Closed form: 17.1/19, 15.39/17.1 and 15.39/(15.39 + 15.39)",
    ),
    _survival,
)
declare(
    "PROJECT_HOUSEHOLDS",
    tr("Households by the age of the head: the population times its headship rate."),
    "United Nations (1973), Manual VII",
    {
        "ages": tr("Age groups, as lower bounds or labels"),
        "population": tr("The population at each age"),
        "rates": tr("The share of each age who head a household. Blank is allowed below 15"),
        "[institutional]": tr("Those in institutions, if the rates leave them out. Default none"),
    },
    Example(
        {"ages": _GROUPS, "population": column([100, 100, 90, 60]), "rates": column([0, 0.4, 0.5, 0.6])},
        column([0, 40, 45, 36]),
        1e-12,
        "Closed form: each population times its rate",
    ),
    _households,
)
