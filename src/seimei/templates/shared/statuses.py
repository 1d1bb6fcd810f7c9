"""One sex's counts by marital status, over one set of ages, with unknown status shared out in each.

The input for married men's `deaths` is `deaths_male_married`. Ages are pooled first, as in `counts`.
"""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from seimei.engine.adjust import share_unknown
from seimei.engine.arrays import Floats
from seimei.inputs.labelled_array import LabelledArray
from seimei.inputs.recipe_builder import RecipeBuilder
from seimei.inputs.source_tables import SourceTables
from seimei.labels.sexes import SEX_NAMES
from seimei.model.axes import Axis, axis_from, locating, lower_bounds, sum_into
from seimei.model.quantities import Quantity, scoped
from seimei.model.recipe import Inputs, Recipe
from seimei.templates.shared.counts import add_counts, counted, counted_name, counted_values
from seimei.text import Text, joined, tr, tr_in

STATUSES = ("never_married", "married", "widowed", "divorced")
STATUS_NAMES = {
    "never_married": tr("Never married"),
    "married": tr("Married"),
    "widowed": tr_in("marital status", "Widowed"),
    "divorced": tr("Divorced"),
    "unknown": tr("Status unknown"),
    "total": tr_in("marital status", "All statuses"),
}
# Rounded parts may pass their rounded total by this share of it.
_ROUNDING = 0.005


def whom(sex: str, status: str) -> Text:
    return joined(SEX_NAMES[sex], Text(STATUS_NAMES[status].ja, STATUS_NAMES[status].en.lower()))


def take_by_status(files: SourceTables, column: str, sex: str) -> dict[str, LabelledArray]:
    """The four statuses by age, and `unknown` and `total` where the files have them."""
    wheres = {status: {"sex": sex, "status": status} for status in STATUS_NAMES}
    return {
        status: files.take(column, where=where)
        for status, where in wheres.items()
        if status in STATUSES or files.has(column, where)
    }


def add_by_status(
    builder: RecipeBuilder, name: str, sex: str, counts: Mapping[str, LabelledArray], axis: str
) -> None:
    """Add them as inputs, to be brought onto `axis`. A total is kept only if it is above its parts."""
    ages = axis_from(axis, builder.axes[axis])
    kept = {status: series for status, series in counts.items() if status != "total"}
    if "total" in counts:
        pooled = {
            status: sum_into(series.values, axis_from("age", series.keys[0]), ages)
            for status, series in counts.items()
        }
        total = pooled.pop("total")
        excess = total - np.sum(list(pooled.values()), axis=0)
        if (short := excess < -_ROUNDING * total).any():
            at = counts["total"].groups.bounds.index(ages.points[int(np.argmax(short))].lower)
            raise counts["total"].fault((at,), "the statuses add up to more than this total. Correct them.")
        if (excess > 1e-9 * total).any():
            kept = {status: counts[status] for status in (*STATUSES, "total")}
    for status, series in kept.items():
        _add(builder, name, f"{sex}_{status}", series, axis)
    if len(kept) > len(STATUSES):
        builder.note(tr("{name}: unknown status is shared out pro rata within each sex and age.", name=name))


def _add(builder: RecipeBuilder, name: str, scope: str, series: LabelledArray, axis: str) -> None:
    """As `add_counts`, but ten columns that are pooled alike get one note."""
    full, keys = scoped(name, scope), builder.axes[axis]
    if series.unknown is not None or series.keys[0] == keys:
        add_counts(builder, full, series, axis)
        return
    builder.add(full, series, [builder.axis_like(f"age_{full}", series.keys[0])])
    builder.note(
        tr(
            "{name}: {count} groups are pooled into the {count_2} from {keys} to {keys_2}.",
            name=name,
            count=len(series.groups),
            count_2=len(keys),
            keys=keys[0],
            keys_2=keys[-1],
        )
    )


def _extra(recipe: Recipe, name: str, sex: str) -> str | None:
    """Which input tells how many are of unknown status, if any does."""
    return next(
        (status for status in ("unknown", "total") if f"{name}_{sex}_{status}" in recipe.inputs), None
    )


def counted_by_status(
    recipe: Recipe, name: str, label: Text, axis: Axis, sex: str, symbol: str = ""
) -> list[Quantity]:
    """The inputs and their adjustments. `name_by_status` names the last of each, and their sum."""
    extra = _extra(recipe, name, sex)
    labels = {status: joined(label, whom(sex, status), between=Text(" ", ": ")) for status in STATUS_NAMES}
    steps = {
        status: counted(recipe, name, labels[status], axis, f"{sex}_{status}", symbol)
        for status in (*STATUSES, *filter(None, [extra]))
    }
    last = {status: found[-1] for status, found in steps.items()}
    quantities = [quantity for found in steps.values() for quantity in found]
    known = " + ".join(last[status].full_name for status in STATUSES)

    def step(suffix: str, words: Text, formula: str, status: str = "") -> Quantity:
        decimals = 1 if status else last["married"].decimals
        scope = scoped(sex, status)
        return Quantity(
            f"{name}_{suffix}",
            words,
            formula,
            over=axis,
            symbol=symbol,
            decimals=decimals,
            scope=scope,
            unit=last["married"].unit,
        )

    if extra is None:
        return [*quantities, step("all", labels["total"], known)]
    classed, everyone = f"{name}_classed_{sex}", f"{name}_all_{sex}"
    return [
        *quantities,
        step("classed", joined(label, SEX_NAMES[sex], tr("status known")), known),
        step("all", labels["total"], f"{classed} + " * (extra == "unknown") + last[extra].full_name),
        *(
            step(
                "adjusted",
                joined(labels[status], tr("with its share of unknown status")),
                f"IF({everyone} > 0, {last[status].full_name} * {everyone} / {classed}, 0)",
                status,
            )
            for status in STATUSES
        ),
    ]


def name_by_status(recipe: Recipe, name: str, axis: Axis, sex: str, status: str) -> str:
    """The full name of one status's counts, or of the `total`, once every adjustment is made."""
    if status == "total":
        return f"{name}_all_{sex}"
    scope = f"{sex}_{status}"
    last = f"{name}_adjusted" if _extra(recipe, name, sex) else counted_name(recipe, name, axis, scope)
    return scoped(last, scope)


def values_by_status(recipe: Recipe, inputs: Inputs, name: str, axis: Axis, sex: str) -> dict[str, Floats]:
    """The same, for the engine, by status. Inputs may have leading batch axes."""
    parts = {status: counted_values(recipe, inputs, name, axis, f"{sex}_{status}") for status in STATUSES}
    known = np.sum(list(parts.values()), axis=0)
    if (extra := _extra(recipe, name, sex)) is None:
        return parts | {"total": known}
    total = counted_values(recipe, inputs, name, axis, f"{sex}_{extra}") + known * (extra == "unknown")
    with locating(axis, sex, counts=name, known=name, total=name):
        shared = {key: share_unknown(lower_bounds(axis), part, known, total) for key, part in parts.items()}
    return shared | {"total": total}
