"""The rates with their limits, the working of each method, and the figures."""

from __future__ import annotations

from collections.abc import Iterator

from seimei.engine.confidence import FEW_DEATHS
from seimei.engine.standards import STANDARDS
from seimei.inputs.adjustments.reference import ReferencePopulation
from seimei.model.axes import axis_of
from seimei.model.blocks import Chart, Column, Columns, Steps, Table, Total
from seimei.model.book import Book, Page
from seimei.model.equations import Equations
from seimei.model.recipe import Recipe
from seimei.templates.shared.captions import population_text, subject
from seimei.templates.standardised_rates.equations import (
    BRESLOW,
    DOBSON,
    MEASURES,
    compared_populations,
    equations_of,
    measure_axis,
    rate_unit,
)
from seimei.templates.standardised_rates.facts import (
    RateFacts,
    has_deaths_by_age,
    has_direct,
    has_indirect,
    rate_base,
)
from seimei.text import COLON, Text, joined, tr, tr_in

TITLE = tr("Age-standardised rates")
_OBSERVED = Column("D", MEASURES["observed"])
# The lines of the page Limits, each with its working.
_STEPS = {
    "observed": "",
    "crude": "",
    "level": "",
    "tail": "(1 − level) / 2",
    "z": "",
    "few": "",
    "observed_lower": "O (1 − 1/(9O) − z/(3√O))³",
    "observed_upper": "(O+1) (1 − 1/(9(O+1)) + z/(3√(O+1)))³",
    "variance": "Σ w² D / P²",
    "se": "",
    "direct": "Σ w m",
    "direct_lower": "R + SE (OL − O) / √O",
    "direct_upper": "R + SE (OU − O) / √O",
    "expected": "Σ P m′",
    "crude_reference": "ΣD′ / ΣP′",
    "smr": "O / E",
    "smr_lower": "OL / E",
    "smr_upper": "OU / E",
    "indirect": "C′ O / E",
    "indirect_lower": "C′ OL / E",
    "indirect_upper": "C′ OU / E",
}


def declare(recipe: Recipe) -> Book:
    equations, pages = equations_of(recipe), [_summary(recipe)]
    if has_direct(recipe):
        pages.append(_direct(recipe))
    if has_indirect(recipe):
        pages.append(_indirect(recipe))
    return equations.book(
        title=TITLE,
        subject=_subject(recipe),
        source=tr("Method: {source}.", source=f"{BRESLOW}; {DOBSON}" if has_direct(recipe) else BRESLOW),
        conventions=[*_conventions(recipe), tr("A rate with no unit beside it is a person-year.")],
        pages=[*pages, _limits(equations), _figures(recipe)],
    )


def _subject(recipe: Recipe) -> Text:
    facts = RateFacts.of(recipe)
    ages = tr("ages {ages}", ages=facts.ages) if facts.ages else ""
    return joined(facts.cause, population_text("status", facts.status), subject(recipe), ages)


def _titled(recipe: Recipe, title: Text) -> Text:
    return joined(title, _subject(recipe), between=COLON)


def _conventions(recipe: Recipe) -> Iterator[Text]:
    if has_direct(recipe):
        built_in = STANDARDS.get(RateFacts.of(recipe).standard)
        name = built_in.name if built_in else tr("an input")
        yield tr("The standard for the direct method is {name}.", name=name)
        limits = tr("The direct rate has Dobson's limits, or none (#N/A) with under {few_deaths} deaths.")
        yield limits.format(few_deaths=FEW_DEATHS)
    if has_indirect(recipe):
        named = ReferencePopulation.of(recipe)
        name = population_text(named.reference_key, named.reference) if named.reference else tr("an input")
        reference = tr(
            "The reference for the indirect method is {name}. Its rates are taken to have no error."
        )
        yield reference.format(name=name)
    limits = tr(
        "The limits of the number of deaths are Byar's, or the exact Poisson limits under {few_deaths}."
    )
    yield limits.format(few_deaths=FEW_DEATHS)


def _summary(recipe: Recipe) -> Page:
    table = Table(
        _titled(recipe, TITLE),
        measure_axis(recipe),
        ["shown", "shown_lower", "shown_upper"],
        totals=[Total({"shown_lower": "level", "shown_upper": "level"}, tr("Confidence level"))],
        notes=list(_conventions(recipe)),
        numbered=False,
    )
    return Page("Rates", [table])


def _direct(recipe: Recipe) -> Page:
    base = rate_base(recipe)
    columns: Columns = [
        *("D", "P", Column("m", scale=base, decimals=1, working="(1)/(2)")),
        *("S", Column("w", working="(4)/Σ(4)"), Column("wm", scale=base, decimals=2, working="(3)×(5)")),
        Column("v", scale=base**2, decimals=4),
    ]
    totals = {name: f"sum_{name}" for name in "DPSw"} | {"m": "crude", "wm": "direct", "v": "variance"}
    return Page("Direct", [_by_age(recipe, tr("The direct method"), columns, totals)])


def _indirect(recipe: Recipe) -> Page:
    rates = Column("m_reference", scale=rate_base(recipe), decimals=1, working="(1)/(2)")
    columns: Columns = ["D_reference", "P_reference", rates, "P", Column("E", working="(3)×(4)")]
    if has_deaths_by_age(recipe):
        columns = [*columns, _OBSERVED]
    totals = {name: f"sum_{name}" for name in ("D_reference", "P_reference", "P", "D")}
    totals |= {"m_reference": "crude_reference", "E": "expected"}
    return Page("Indirect", [_by_age(recipe, tr("The indirect method"), columns, totals)])


def _by_age(recipe: Recipe, title: Text, columns: Columns, totals: dict[str, str]) -> Table:
    unit, foot = tr("Rates are {unit}", unit=rate_unit(recipe)), Total(totals, tr("Total"))
    return Table(_titled(recipe, title), axis_of(recipe), columns, unit=unit, totals=[foot])


def _limits(equations: Equations) -> Page:
    declared = {quantity.name for quantity in equations.quantities}
    steps = Steps(
        _titled(equations.recipe, tr("The limits, step by step")),
        [Column(name, working=working) for name, working in _STEPS.items() if name in declared],
        notes=[
            tr(
                "A rate with no unit beside it is a person-year. "
                "With few deaths, OL and OU are gamma quantiles."
            )
        ],
    )
    return Page("Limits", [steps])


def _figures(recipe: Recipe) -> Page:
    age, shares = axis_of(recipe), [f"share_{name}" for name in compared_populations(recipe)]
    title, share = _titled(recipe, tr("Figure 1. Age composition")), tr_in("part of a whole", "Share")
    charts = [Chart(title, age, shares, kind="bar", y_title=share, y_format="0.00")]
    if has_indirect(recipe) and has_deaths_by_age(recipe):
        title = _titled(recipe, tr("Figure 2. Observed and expected deaths"))
        charts.append(
            Chart(title, age, [_OBSERVED, "E"], kind="bar", y_title=tr("Persons"), y_format="#,##0")
        )
    return Page("Figures", charts)
