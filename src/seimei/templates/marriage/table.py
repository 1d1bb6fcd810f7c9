"""The table by duration, for its own year and for the year compared: quantities, checks and answers."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from seimei.engine.arrays import NEXT_TO_NOBODY, Floats
from seimei.engine.marriage import marriage_table
from seimei.errors import InputError
from seimei.model import units
from seimei.model.axes import Axis, axis_of, locating, lower_bounds
from seimei.model.quantities import At, Check, Digits, Quantity, Round, in_scope, result, scoped
from seimei.model.recipe import Inputs, Recipe
from seimei.templates.marriage import divorces, late_registration, spouses
from seimei.templates.marriage.counts import MARRIED
from seimei.templates.shared.axes import given
from seimei.templates.shared.captions import year_text
from seimei.templates.shared.status_mortality import mortality_answers
from seimei.templates.template import EngineValues
from seimei.text import COLON, Text, joined, plain, tr

COMPARED = "compared"
RISKS = {
    **{name: (label, symbol) for name, label, symbol in spouses.RISKS.values()},
    "divorce": (divorces.LABEL, "D(t)"),
}
CAUSES = {"husband": tr("Husband's death"), "wife": tr("Wife's death"), "divorce": tr("Divorce")}
SURVIVORS = tr("Marriages lasting")
EXPECTANCY = tr("Years left")
_UNITS = {"e": units.YEARS, "l": units.TABLE_COUPLES}
_WEDDINGS = {25: tr("Marriages lasting 25 years"), 50: tr("Marriages lasting 50 years")}
# Σl shows its decimals from this many rows before l does.
_SUMS_EARLIER = 4


def scopes(recipe: Recipe) -> list[str]:
    return ["", COMPARED] if "compare_year" in recipe.facts else [""]


def durations(recipe: Recipe, scope: str) -> Axis:
    return axis_of(recipe, scoped("duration", scope))


def year_of(recipe: Recipe, scope: str) -> Text:
    return year_text(recipe.facts.get("compare_year" if scope else "year", ""))


def scope_labels(recipe: Recipe) -> dict[str, Text]:
    return {scope: _of_year(recipe, scope, plain("")) for scope in scopes(recipe)}


def _of_year(recipe: Recipe, scope: str, label: Text) -> Text:
    return joined(label, year_of(recipe, scope)) if len(scopes(recipe)) > 1 else label


def _is_rounded_up(recipe: Recipe, scope: str) -> bool:
    """Tachi and Kawakami, whose table is Table 4, round l up, cut e short, and count one more year of l."""
    return recipe.printed and scope == COMPARED


def _decimals(recipe: Recipe, scope: str, earlier: int = 0) -> Digits:
    start = recipe.facts.get(scoped("fractions_from", scope))
    if start is None or _is_rounded_up(recipe, scope):
        return 0

    def digits(at: At) -> int:
        return 2 * (at["t"].number >= int(start) - earlier)

    return digits


def table_quantities(recipe: Recipe, scope: str) -> list[Quantity]:
    axis, digits, up = durations(recipe, scope), _decimals(recipe, scope), _is_rounded_up(recipe, scope)
    arguments = f"({axis.name}, q_husband, q_wife, divorce, radix)"
    quantities: list[Quantity] = [
        given(
            recipe, name, _of_year(recipe, scope, label), scope, symbol=symbol, most=1, unit=units.PROBABILITY
        )
        if scoped(name, scope) in recipe.inputs
        else Quantity(
            name, label, f"{name}_all", over=axis, symbol=symbol, printed=Round(5), unit=units.PROBABILITY
        )
        for name, (label, symbol) in RISKS.items()
    ]
    quantities += [
        Quantity(
            "q",
            tr("Any of the three"),
            " + ".join(RISKS),
            over=axis,
            symbol="q(t)",
            unit=units.PROBABILITY,
            full_label=tr("Probability that a marriage ends, by any cause"),
        ),
        Quantity(
            "l",
            SURVIVORS,
            "l[t - 1] * (1 - q[t - 1])",
            over=axis,
            first="radix",
            symbol="l(t)",
            decimals=digits,
            printed=Round(digits, "ROUNDUP" if up else "ROUND"),
            source="Kono, equation 4",
            function=f"MARRIAGE_LX{arguments}",
            unit=units.TABLE_COUPLES,
        ),
        Quantity(
            "sum_l",
            tr("Sum from t"),
            "l + sum_l[t + 1]",
            over=axis,
            last="l + l_after" if up else "l",
            symbol="Σl(t)",
            decimals=_decimals(recipe, scope, _SUMS_EARLIER),
            unit=units.TABLE_COUPLES,
            full_label=tr("Marriages lasting, summed from t"),
        ),
        Quantity(
            "e",
            EXPECTANCY,
            "sum_l / l - 1 / 2",
            over=axis,
            symbol="e(t)",
            decimals=2,
            printed=Round(2, "ROUNDDOWN" if up else "ROUND"),
            source="Kono, equation 5",
            function=f"MARRIAGE_EX{arguments}",
            unit=units.YEARS,
            full_label=tr("Expected years of marriage left"),
        ),
    ]
    if up:
        label, after = (tr("Lasting a year past the last row"), "l[t.last] * MAX(0, 1 - q[t.last])")
        quantities.append(
            Quantity(
                "l_after",
                label,
                after,
                symbol="l",
                decimals=0,
                printed=Round(0, "ROUNDUP"),
                unit=units.TABLE_COUPLES,
            )
        )
    for (cause, label), risk in zip(CAUSES.items(), RISKS, strict=True):
        quantities += [
            Quantity(
                f"by_{cause}",
                label,
                f"l * {risk}",
                over=axis,
                last=f"l * {risk} / q",
                symbol="",
                decimals=1,
                unit=units.TABLE_COUPLES,
                full_label=joined(tr("Marriages ended in the year"), label, between=COLON),
            ),
            Quantity(
                f"share_{cause}",
                label,
                f"SUM(by_{cause}[t:]) / l",
                over=axis,
                symbol="",
                decimals=4,
                unit=units.SHARE,
                full_label=joined(tr("Share of marriages that will end"), label, between=COLON),
            ),
        ]
    return in_scope(scope, quantities)


def table_checks(recipe: Recipe, scope: str) -> Iterator[Check]:
    q, l = scoped("q", scope), scoped("l", scope)
    shares = " + ".join(f"{scoped(f'share_{cause}', scope)}[t.first]" for cause in CAUSES)
    for label, formula, limit in (
        (
            tr("Durations before the last at which the three risks reach 1"),
            f"SUMPRODUCT(({q}[:t.last - 1] >= 1) * 1)",
            0,
        ),
        (
            tr("Share of marriages that last to the final row"),
            f"IF({q}[t.last] >= 1, 0, {l}[t.last] / radix)",
            NEXT_TO_NOBODY,
        ),
        (tr("The shares of the three causes, less 1"), f"{shares} - 1", 0.001 if recipe.printed else 1e-9),
    ):
        yield Check(_of_year(recipe, scope, label), formula, limit)


def headlines(recipe: Recipe, scope: str) -> Iterator[tuple[str, Text, str, int, int]]:
    """Each result's name and label, its quantity and duration, and its decimals."""
    yield "e0", tr("Expected years of marriage"), "e", 0, 2
    for t, label in _WEDDINGS.items():
        if t < len(durations(recipe, scope)):
            yield f"l{t}", label, "l", t, 0
    for cause, words in CAUSES.items():
        label = Text(
            f"{words.ja}で終わる割合", f"Share ended by {'the ' * (cause != 'divorce')}{words.en.lower()}"
        )
        yield f"share_{cause}", label, f"share_{cause}", 0, 4


def results(recipe: Recipe) -> Iterator[Quantity]:
    for scope in scopes(recipe):
        for name, label, quantity, t, decimals in headlines(recipe, scope):
            formula, symbol = f"{scoped(quantity, scope)}[t({t})]", f"{quantity}({t})" * (len(quantity) == 1)
            yield result(
                scoped(name, scope),
                _of_year(recipe, scope, label),
                formula,
                decimals,
                symbol,
                unit=_UNITS.get(quantity, units.SHARE),
            )


def risk_answers(recipe: Recipe, inputs: Inputs) -> dict[str, Floats]:
    """From counts to the three risks over `duration_all`."""
    answers = mortality_answers(recipe, inputs, MARRIED) | late_registration.cohort_answers(recipe, inputs)
    answers |= divorces.divorce_answers(recipe, inputs, answers["cohort"])
    return answers | spouses.spouse_answers(recipe, inputs, answers)


def engine(recipe: Recipe, inputs: Inputs) -> EngineValues:
    answers = risk_answers(recipe, inputs) if recipe.facts["given"] == "counts" else {}
    for scope in scopes(recipe):
        axis = durations(recipe, scope)
        risks = [
            inputs[scoped(name, scope)]
            if scoped(name, scope) in inputs
            else answers[f"{name}_all"][..., : len(axis)]
            for name in RISKS
        ]
        with locating(axis, year_of(recipe, scope).en, durations="risks"):
            try:
                table = marriage_table(
                    lower_bounds(axis), risks[0], risks[1], risks[2], float(inputs["radix"].flat[0])
                )
            except InputError as error:
                remedy = " Use --set last_duration=DURATION." * (
                    not scope and ("End" in error.cause or "duration_all" in recipe.axes)
                )
                raise InputError(error.cause + remedy, error.argument, error.position) from None
        sums = table.sum_lx
        if _is_rounded_up(recipe, scope):
            sums = sums + (table.lx * np.maximum(0, 1 - table.qx))[..., -1:]
        columns = {"q": table.qx, "l": table.lx, "sum_l": sums, "e": sums / table.lx - 0.5}
        columns |= {name: getattr(table, name) for c in CAUSES for name in (f"by_{c}", f"share_{c}")}
        columns |= {f"result_{name}": columns[one][..., t] for name, _, one, t, _ in headlines(recipe, scope)}
        answers |= {scoped(name, scope): values for name, values in columns.items()}
    return dict(answers)
