"""The table of health expectancies, their standard errors, and the figures."""

from __future__ import annotations

from seimei.functions.families.sullivan import SOURCE
from seimei.model.axes import axis_of
from seimei.model.blocks import Chart, Column, Columns, Group, Table, Total
from seimei.model.book import Book, Page
from seimei.model.recipe import Recipe
from seimei.templates.healthy_life.equations import equations_of
from seimei.templates.healthy_life.facts import (
    SHARE_AGES,
    HealthFacts,
    has_total_variance,
    is_surveyed,
    parts_and_whole,
    size_name,
)
from seimei.templates.shared import calibrated_table as calibration
from seimei.templates.shared.captions import subject, titled
from seimei.templates.shared.weighted.facts import person_decimals
from seimei.templates.shared.weighted.pages import PERSONS_AND_YEARS, life_table_page, table_conventions
from seimei.text import Text, plain, tr

TITLE = tr("Healthy life expectancy by Sullivan's method")
_METHOD = tr(
    "Each group's person-years are divided by the prevalence, the share of people with the condition."
)


def declare(recipe: Recipe) -> Book:
    limits = [_limits(recipe)] if is_surveyed(recipe) else []
    facts = HealthFacts.of(recipe)
    counted = [_prevalence(recipe)] if facts.is_counted else []
    if facts.calibrated:
        tables, conventions = (
            calibration.calibrated_pages(recipe, person_decimals(recipe)),
            calibration.CONVENTIONS,
        )
    else:
        tables, conventions = [life_table_page(recipe)], table_conventions(recipe)
    return equations_of(recipe).book(
        title=TITLE,
        subject=subject(recipe),
        source=tr("Method: {source}.", source=SOURCE),
        conventions=[_METHOD, *_care_notes(recipe), *_variance_notes(recipe), *conventions],
        pages=[_table(recipe), *limits, _figures(recipe), *counted, *tables],
    )


def _care_notes(recipe: Recipe) -> list[Text]:
    level = HealthFacts.of(recipe).care_level
    note = tr("The condition is being certified at care level {level} or above.", level=level)
    return [note] if level else []


def _variance_notes(recipe: Recipe) -> list[Text]:
    if not is_surveyed(recipe):
        return [tr("There are no standard errors, since the numbers surveyed (sample_size) were not given.")]
    sample = tr(
        "Standard errors assume a separate simple random sample in each group. 1−α is the confidence level."
    )
    notes = [sample]
    if "year" in recipe.inputs["sample_size"].over:
        notes.append(
            tr("Where the same people were counted in several years, the standard errors are too small.")
        )
    if has_total_variance(recipe):
        return [*notes, tr("The life table's own variance, after Chiang, is added.")]
    return [*notes, tr("The life table's own variance is left out.")]


def _prevalence(recipe: Recipe) -> Page:
    parts, title = parts_and_whole(recipe)[0], titled(recipe, tr("Prevalence"))
    levels = [Column(part.name, decimals=0) for part in parts if HealthFacts.of(recipe).care_level]
    columns: Columns = [*levels, "numerator", "denominator", "share"]
    return Page("Prevalence", [Table(title, axis_of(recipe, SHARE_AGES), columns, notes=_care_notes(recipe))])


def _table(recipe: Recipe) -> Page:
    columns: Columns = [
        *("alive", "lived", "expectancy", "prevalence", "healthy_nLx", "healthy_Tx"),
        Column("healthy_ex", working="(6)/(1)"),
        Column("unhealthy_ex", working="(3)−(7)"),
        Column("healthy_share", working="(7)/(3)"),
    ]
    title = titled(recipe, tr("Table 1. {title}", title=TITLE))
    unconfirmed = calibration.CONVENTIONS[1:] if HealthFacts.of(recipe).calibrated else []
    notes = [_METHOD, *_care_notes(recipe), *unconfirmed]
    return Page("Table", [Table(title, axis_of(recipe), columns, unit=PERSONS_AND_YEARS, notes=notes)])


def _limits(recipe: Recipe) -> Page:
    terms = ["survey_term", "mortality_term"] if has_total_variance(recipe) else ["survey_term"]
    limits = Group(tr("Confidence limits"), ["lower", "upper"])
    table = Table(
        titled(recipe, tr("Table 2. Standard errors and confidence limits")),
        axis_of(recipe),
        [size_name(recipe), "variance_prevalence", *terms, "terms_above", "healthy_ex", "se", limits],
        unit=PERSONS_AND_YEARS,
        totals=[Total({"lower": "level", "upper": "level"}, plain("1−α"))],
        notes=_variance_notes(recipe),
    )
    return Page("Limits", [table])


def _figures(recipe: Recipe) -> Page:
    age, years = axis_of(recipe), titled(recipe, tr("Figure 1. Years without and with the condition"))
    charts = [
        Chart(years, age, ["healthy_ex", "unhealthy_ex"], kind="stacked", y_title=tr("Years"), y_format="0"),
        Chart(titled(recipe, tr("Figure 2. Prevalence")), age, ["prevalence"], kind="bar", y_format="0.00"),
    ]
    return Page("Figures", charts)
