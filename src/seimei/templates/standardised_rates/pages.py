"""The pages of `standardised-rates`: the rates with their limits, and the working of each method."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from seimei.engine.confidence import FEW_DEATHS
from seimei.model import units
from seimei.model.axes import Axis, axis_of
from seimei.model.blocks import Chart, Column, Steps, Table, Total
from seimei.model.book import Book, Page
from seimei.model.quantities import At, Check, Quantity, Round, constant, result
from seimei.model.recipe import Recipe
from seimei.model.units import Unit
from seimei.templates.standardised_rates import rates
from seimei.templates.standardised_rates.captions import conventions, per_of, subject_of, title_of, unit_of
from seimei.templates.standardised_rates.rates import has_ages, has_direct, has_indirect
from seimei.text import COLON, Text, joined, plain, tr, tr_in

TITLE = tr("Age-standardised rates")
_ALL_AGES = tr("Total")
_WORKING = {
    "tail": "(1 − level) / 2",
    "observed_lower": "O (1 − 1/(9O) − z/(3√O))³",
    "observed_upper": "(O+1) (1 − 1/(9(O+1)) + z/(3√(O+1)))³",
    "variance": "Σ w² D / P²",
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


def _summary(recipe: Recipe) -> tuple[list[Quantity], Table]:
    """Every measure in the unit in which it is printed, beside its limits."""
    names = [name for name in rates.MEASURES if name in rates.headlines(recipe)]
    stated = {"observed": plain(""), "expected": plain(""), "smr": tr("reference = 100")}
    labels = {name: joined(rates.MEASURES[name], stated.get(name, unit_of(recipe))) for name in names}
    axis = Axis("measure", "measure", tr("Measure"), tuple(names), dict(labels.items()))
    scales = [{"observed": 1, "expected": 1, "smr": 100}.get(name, per_of(recipe)) for name in names]

    def unit(at: At) -> Unit:
        others = {"observed": units.PERSONS, "expected": units.PERSONS, "smr": units.INDEX}
        return others.get(str(at["measure"].key), units.rate_per(per_of(recipe)))

    def shown(end: str, label: Text) -> Quantity:
        def formula(at: At) -> str | None:
            name = at["measure"].key
            return None if end and name in ("expected", "crude") else f"{name}{end} * scale"

        return Quantity(
            f"shown{end}",
            label,
            formula,
            over=axis,
            symbol="",
            decimals=1,
            unit=unit,
            full_label=joined(tr("Measure of mortality"), label, between=COLON),
        )

    columns = [shown("", tr("Value")), shown("_lower", tr("Lower limit")), shown("_upper", tr("Upper limit"))]
    table = Table(
        title_of(recipe, TITLE),
        axis,
        [column.name for column in columns],
        totals=[Total({"shown_lower": "level", "shown_upper": "level"}, tr("Confidence level"))],
        notes=list(conventions(recipe)),
        numbered=False,
    )
    return [
        constant("scale", tr("Printed times"), scales, over=axis, symbol="", unit=units.NUMBER),
        *columns,
    ], table


def _method_pages(recipe: Recipe) -> Iterator[Page]:
    age, per, unit = axis_of(recipe), per_of(recipe), unit_of(recipe)
    in_units = tr("Rates are {unit}", unit=unit)
    if has_direct(recipe):
        columns: list[str | Column] = [
            "D",
            "P",
            Column("m", scale=per, decimals=1, working="(1)/(2)"),
            "S",
            Column("w", working="(4)/Σ(4)"),
            Column("wm", scale=per, decimals=2, working="(3)×(5)"),
            Column("v", scale=per**2, decimals=4),
        ]
        sums = {
            "D": "sum_D",
            "P": "sum_P",
            "m": "crude",
            "S": "sum_S",
            "w": "sum_w",
            "wm": "direct",
            "v": "variance",
        }
        title = title_of(recipe, tr("The direct method"))
        yield Page("Direct", [Table(title, age, columns, unit=in_units, totals=[Total(sums, _ALL_AGES)])])
    if has_indirect(recipe):
        columns = [
            "D_reference",
            "P_reference",
            Column("m_reference", scale=per, decimals=1, working="(1)/(2)"),
            "P",
            Column("E", working="(3)×(4)"),
            *[Column("D", rates.MEASURES["observed"])] * has_ages(recipe),
        ]
        sums = {name: f"sum_{name}" for name in ("D_reference", "P_reference", "P", "D")}
        sums |= {"m_reference": "crude_reference", "E": "expected"}
        title = title_of(recipe, tr("The indirect method"))
        yield Page("Indirect", [Table(title, age, columns, unit=in_units, totals=[Total(sums, _ALL_AGES)])])


def _steps(recipe: Recipe, declared: set[str]) -> Steps:
    names = ["observed", "crude", "level", "tail", "z", "few", *list(_WORKING)[1:]]
    names.insert(names.index("variance") + 1, "se")
    return Steps(
        title_of(recipe, tr("The limits, step by step")),
        [Column(name, working=_WORKING.get(name, "")) for name in names if name in declared],
        notes=[tr("Rates are a person-year. With few deaths, OL and OU are gamma quantiles.")],
    )


def _figures(recipe: Recipe) -> tuple[list[Quantity], list[Chart]]:
    age, shares, charts = axis_of(recipe), [], []
    compared = {"P": tr("This population")}
    if has_direct(recipe):
        compared["S"] = tr("The standard")
    if has_indirect(recipe):
        compared["P_reference"] = tr("The reference")
    for name, label in compared.items():
        shares.append(
            Quantity(f"share_{name}", label, f"{name} / sum_{name}", over=age, symbol="c", unit=units.SHARE)
        )
    charts.append(
        Chart(
            title_of(recipe, tr("Figure 1. Age composition")),
            age,
            [share.name for share in shares],
            kind="bar",
            y_title=tr_in("standardised rates", "Share"),
            y_format="0%",
        )
    )
    if has_indirect(recipe) and has_ages(recipe):
        charts.append(
            Chart(
                title_of(recipe, tr("Figure 2. Observed and expected deaths")),
                age,
                [Column("D", rates.MEASURES["observed"]), "E"],
                kind="bar",
                y_title=tr("Persons"),
                y_format="#,##0",
            )
        )
    return shares, charts


def _checks(recipe: Recipe) -> Iterator[Check]:
    yield Check(
        tr("Crude rate above 1 (is the population in thousands?)"),
        "MAX(0, crude - 1" + ", crude_reference - 1" * has_indirect(recipe) + ")",
        0,
    )
    if has_ages(recipe):
        yield Check(tr("Ages with deaths but no population"), "SUMPRODUCT((P == 0) * (D > 0))", 0)
    if has_direct(recipe):
        yield Check(tr("Sum of the weights, less 1"), "sum_w - 1")
        yield Check(
            tr(
                "Deaths short of {few_deaths} (the direct rate is unreliable, and has no limits)",
                few_deaths=FEW_DEATHS,
            ),
            "MAX(0, few - observed)",
            0,
            warning=True,
        )


def _results(recipe: Recipe, quantities: list[Quantity]) -> Iterator[Quantity]:
    """Printed rounding keeps one decimal in the tables' unit, as official rates have."""
    named = {quantity.name: quantity for quantity in quantities}
    for name in rates.headlines(recipe):
        digits = {"observed": 1, "expected": 1, "smr": 3}.get(
            name.partition("_")[0], len(str(per_of(recipe)))
        )
        headline = result(
            name, named[name].label, name, digits, named[name].shown_symbol, unit=named[name].unit
        )
        yield replace(headline, printed=Round(digits))


def declare(recipe: Recipe) -> Book:
    quantities = list(rates.count_quantities(recipe))
    sources = [rates.BRESLOW]
    if has_direct(recipe):
        quantities += rates.direct_quantities(recipe)
        sources.append(rates.DOBSON)
    if has_indirect(recipe):
        quantities += rates.indirect_quantities(recipe)
    shown, summary = _summary(recipe)
    shares, charts = _figures(recipe)
    per_person = tr("Headline rates are a person-year.")
    return Book(
        TITLE,
        subject_of(recipe),
        tr("Method: {names}.", names="; ".join(sources)),
        [*conventions(recipe), per_person],
        [*quantities, *shown, *shares],
        list(_results(recipe, quantities)),
        [
            Page("Rates", [summary]),
            *_method_pages(recipe),
            Page("Limits", [_steps(recipe, {quantity.name for quantity in quantities})]),
            Page("Figures", charts),
        ],
        list(_checks(recipe)),
    )
