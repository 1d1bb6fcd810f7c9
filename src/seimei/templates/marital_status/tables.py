"""Table 2: l, L, T and e at single ages for each sex and status, the results, and the engine's answers."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from seimei.engine.arrays import require_last
from seimei.engine.marital_status import status_table
from seimei.labels.sexes import SEX_NAMES
from seimei.model import units
from seimei.model.axes import locating, lower_bounds
from seimei.model.quantities import At, Check, Quantity, Round, in_scope, result
from seimei.model.recipe import Inputs, Recipe
from seimei.templates.shared.mortality import column
from seimei.templates.shared.status_intake import FIRST_AGE
from seimei.templates.shared.status_mortality import (
    Lives,
    closed_groups,
    from_counts,
    last_ex_of,
    last_ex_value,
    lives_of,
    mortality_answers,
    sexes_of,
)
from seimei.templates.shared.status_skeleton import five_year_q, is_corrected
from seimei.templates.shared.statuses import STATUSES
from seimei.templates.template import EngineValues
from seimei.text import COLON, Text, joined, tr

# Counting no years past the top age, as Kono does, then takes a few hundredths of a year off the first e.
MOST_AT_TOP = 0.01


def table_quantities(recipe: Recipe, lives: Lives) -> list[Quantity]:
    end, ages = last_ex_of(recipe, lives), lives.ages
    arguments = f"({ages.name}, q, {end or 0}, radix)"
    options = {"source": "Kono, Table 2", "printed": Round(0)}
    quantities = [
        column(
            "l",
            ages,
            "l[x - 1] * (1 - q[x - 1])",
            first="radix",
            function=f"MARITAL_LX{arguments}",
            **options,
        ),
        column("L", ages, "(l + l[x + 1]) / 2", last=f"l * {end}" if end else "0", symbol="Lx", **options),
        column("T", ages, "SUM(L[x:])", **options),
        column(
            "e",
            ages,
            "T / l",
            last=end or "",
            function=end and f"MARITAL_EX{arguments}",
            **options | {"printed": Round(2)},
        ),
    ]
    if from_counts(recipe):
        q5 = five_year_q(recipe, lives.sex)

        def gap(at: At) -> str:
            start = int(at["x"].lower)
            return f"1 - l[x({start + int(at['x'].width)})] / l[x({start})] - {q5}"

        label = tr("Difference in five-year q")
        quantities.append(
            Quantity(
                "gap", label, gap, over=closed_groups(recipe), symbol="", decimals=6, unit=units.PROBABILITY
            )
        )
    return in_scope(lives.scope, quantities)


def table_checks(recipe: Recipe, lives: Lives) -> Iterator[Check]:
    def check(label: Text, formula: str, limit: float) -> Check:
        return Check(joined(lives.label, label, between=COLON), formula, limit)

    l, gap = f"l_{lives.scope}", f"gap_{lives.scope}"
    if from_counts(recipe):
        label = tr("largest difference in five-year q after the split")
        yield check(label, f"MAX(MAX({gap}), -MIN({gap}))", 0.005 if recipe.printed else 1e-9)
    if last_ex_of(recipe, lives) is None:
        label = tr("share alive at the top age (if large, last_ex is needed)")
        yield check(label, f"{l}[x.last] / radix", MOST_AT_TOP)


def _headlines(recipe: Recipe) -> Iterator[tuple[str, Text, str, int]]:
    """Each life expectancy that is a result: its name, its label, its quantity and its age."""
    tables = lives_of(recipe, STATUSES)
    kinds = {"e": ("", tr("Life expectancy (years)"))}
    if from_counts(recipe):
        kinds["e5"] = ("skeleton_", tr("Uncorrected skeleton life expectancy"))
    for quantity, (prefix, label) in kinds.items():
        for lives in tables:
            first = int(lives.ages.start)
            starts = (closed_groups(recipe) if quantity == "e5" else lives.closed).points
            for age in (int(point.lower) for point in starts if point.lower in (first, FIRST_AGE)):
                words = joined(label, lives.label, between=Text(" ", ": "))
                yield f"{prefix}e{age}_{lives.scope}", words, f"{quantity}_{lives.scope}", age


def _corrected_sexes(recipe: Recipe) -> list[str]:
    return [sex for sex in sexes_of(lives_of(recipe, STATUSES)) if is_corrected(recipe, sex)]


def results(recipe: Recipe) -> Iterator[Quantity]:
    for name, label, quantity, age in _headlines(recipe):
        yield result(
            name,
            label,
            f"{quantity}[x({age})]",
            3 if quantity.startswith("e5") else 2,
            f"e({age})",
            unit=units.YEARS,
        )
    for sex in _corrected_sexes(recipe):
        label = tr("Chi-square distance from the reference table")
        yield result(
            f"distance_{sex}",
            joined(label, SEX_NAMES[sex], between=Text(" ", ": ")),
            f"distance_{sex}",
            6,
            "χ²",
            unit=units.NUMBER,
        )


def engine(recipe: Recipe, inputs: Inputs) -> EngineValues:
    answers, radix = mortality_answers(recipe, inputs, STATUSES), float(inputs["radix"].flat[0])
    tables = lives_of(recipe, STATUSES)
    for lives in tables:
        end = last_ex_value(recipe, inputs, answers, lives)
        with locating(lives.ages, f"{lives.sex}, {lives.status},"):
            table = status_table(
                lower_bounds(lives.ages), answers[f"q_{lives.scope}"], 0 if end is None else end, radix
            )
            cause = (
                f"over {MOST_AT_TOP:.0%} are alive at this top age. Add older ages, or give their life "
                "expectancy with --set last_ex=YEARS."
            )
            require_last(
                (end is not None) | (table.lx[..., -1] <= MOST_AT_TOP * radix), "qx", cause, len(lives.ages)
            )
        if end is None:
            table.ex[..., -1] = np.nan
        columns = {"l": table.lx, "L": table.nLx, "T": table.Tx, "e": table.ex}
        answers |= {f"{name}_{lives.scope}": values for name, values in columns.items()}
    for name, _, quantity, age in _headlines(recipe):
        axis = closed_groups(recipe) if quantity.startswith("e5") else tables[0].ages
        answers[f"result_{name}"] = answers[quantity][..., axis.find(age)]
    return {
        **answers,
        **{f"result_distance_{sex}": answers[f"distance_{sex}"] for sex in _corrected_sexes(recipe)},
    }
