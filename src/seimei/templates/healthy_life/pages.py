"""The table of health expectancies, their standard errors, and the figures."""

from __future__ import annotations

from seimei.functions.families.sullivan import SOURCE
from seimei.model.axes import axis_of
from seimei.model.blocks import Chart, Column, Group, Table, Total
from seimei.model.book import Book, Page
from seimei.model.quantities import Check, result
from seimei.model.recipe import Recipe
from seimei.templates.healthy_life.quantities import (
    HEADLINE_AGES,
    expectancy_quantities,
    has_total_variance,
    is_surveyed,
    limit_quantities,
    results_of,
)
from seimei.templates.shared import weighted
from seimei.templates.shared.captions import subject, titled
from seimei.text import COLON, Text, joined, plain, tr

TITLE = tr("Healthy life expectancy by Sullivan's method")
_METHOD = tr(
    "Each group's person-years are divided by the prevalence, the share of people with the condition."
)
_NO_ERRORS = tr("There are no standard errors, since the numbers surveyed (sample_size) were not given.")
_SAMPLE = tr(
    "Standard errors assume a separate simple random sample in each group. 1−α is the confidence level."
)
_VARIANCES = {
    False: tr("The life table's own variance is left out."),
    True: tr("The life table's own variance, after Chiang, is added."),
}
_LIMIT_LABELS = {
    "se": tr("Standard error of the healthy years"),
    "lower": tr("Lower limit of the healthy years"),
    "upper": tr("Upper limit of the healthy years"),
}
_EVERY_ERROR = tr("Ages with no standard error (nobody surveyed, or no deaths)")


def _variance_notes(recipe: Recipe) -> list[Text]:
    return [_SAMPLE, _VARIANCES[has_total_variance(recipe)]] if is_surveyed(recipe) else [_NO_ERRORS]


def declare(recipe: Recipe) -> Book:
    surveyed = is_surveyed(recipe)
    quantities = [
        *expectancy_quantities(recipe),
        *(limit_quantities(recipe) if surveyed else ()),
        *weighted.weighted_quantities(recipe),
    ]
    named = {quantity.name: quantity for quantity in quantities}
    results = []
    for x in weighted.headline_ages(recipe, *HEADLINE_AGES):
        for key, name in results_of(recipe).items():
            label = _LIMIT_LABELS.get(name, named[name].label)
            label = joined(tr("At {x}", x=x), label, between=COLON)
            decimals = 3 if name in ("se", "healthy_share") else 2
            results.append(result(key.format(x=x), label, f"{name}[x({x})]", decimals, unit=named[name].unit))
    return Book(
        TITLE,
        subject(recipe),
        tr("Method: {source}.", source=SOURCE),
        [_METHOD, *_variance_notes(recipe), *weighted.weighted_conventions(recipe)],
        quantities,
        results,
        [
            _table(recipe),
            *([_limits(recipe)] if surveyed else []),
            _figures(recipe),
            weighted.life_table_page(recipe),
        ],
        [
            *weighted.weighted_checks(recipe),
            *([Check(_EVERY_ERROR, f"{len(axis_of(recipe))} - COUNT(lower)", 0)] if surveyed else []),
        ],
    )


def _table(recipe: Recipe) -> Page:
    columns: list[str | Column] = [
        *("alive", "lived", "expectancy", "prevalence", "healthy_nLx", "healthy_Tx"),
        Column("healthy_ex", working="(6)/(1)"),
        Column("unhealthy_ex", working="(3)−(7)"),
        Column("healthy_share", working="(7)/(3)"),
    ]
    title = titled(recipe, tr("Table 1. {title}", title=TITLE))
    return Page("Table", [Table(title, axis_of(recipe), columns, unit=weighted.UNIT, notes=[_METHOD])])


def _limits(recipe: Recipe) -> Page:
    terms = ["survey_term", *["mortality_term"] * has_total_variance(recipe), "terms_above"]
    limits = Group(tr("Confidence limits"), ["lower", "upper"])
    table = Table(
        titled(recipe, tr("Table 2. Standard errors and confidence limits")),
        axis_of(recipe),
        ["sample_size", "variance_prevalence", *terms, "healthy_ex", "se", limits],
        unit=weighted.UNIT,
        totals=[Total({"lower": "level", "upper": "level"}, plain("1−α"))],
        notes=_variance_notes(recipe),
    )
    return Page("Limits", [table])


def _figures(recipe: Recipe) -> Page:
    age = axis_of(recipe)
    return Page(
        "Figures",
        [
            Chart(
                titled(recipe, tr("Figure 1. Years without and with the condition")),
                age,
                ["healthy_ex", "unhealthy_ex"],
                kind="stacked",
                y_title=tr("Years"),
                y_format="0",
            ),
            Chart(titled(recipe, tr("Figure 2. Prevalence")), age, ["prevalence"], kind="bar", y_format="0%"),
        ],
    )
