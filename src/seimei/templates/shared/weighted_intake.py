"""The input of a life table that shares by age will weight: L and l as given, or the data for them."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from seimei.engine.arrays import RADIX, Floats
from seimei.engine.given_table import given_table
from seimei.engine.intervals import OPEN
from seimei.errors import InputError
from seimei.inputs.labelled_array import LabelledArray
from seimei.inputs.recipe_builder import RecipeBuilder
from seimei.labels.ages import AgeGroups, age_groups
from seimei.model.recipe import Source
from seimei.templates.shared import mortality_intake
from seimei.templates.shared.counts import TOP_AGES, position_of
from seimei.text import tr

FORMS = {"person_years": ("person_years", "lx"), **mortality_intake.FORMS}
NEEDS = tr("a life table as person_years and lx, or {needs}", needs=mortality_intake.NEEDS)
SETTINGS = (
    mortality_intake.GIVEN._replace(words=tuple(FORMS)),
    *mortality_intake.SETTINGS[1:],
    *mortality_intake.INFANTS,
    mortality_intake.SEX,
)
KINDS = dict.fromkeys(
    ("person_years", "deaths", "mx", "qx", "lx", "dx", "nax", "ex", "last_ex", "q0", "a0"), tr("Mortality")
)
# A published e and the L/l beside it differ by no more than this through rounding.
_ROUNDING_YEARS = 0.06


def take_life_table(builder: RecipeBuilder) -> tuple[float, ...]:
    """Add the life table over `age_table`, and return the ages at which a weighted group may start."""
    if builder.files.choose(FORMS, builder.settings.get("given")) == "person_years":
        radix = _take_columns(builder)
    else:
        mortality_intake.take_mortality(builder, axis="age_table")
        radix = float(builder.values["radix"])
    # As many digits as whole persons have on the usual radix.
    builder.facts["person_decimals"] = str(max(0, round(np.log10(RADIX / radix))) if radix > 0 else 0)
    bounds, last_age = age_groups(builder.axes["age_table"]).bounds, builder.number("last_age")
    if last_age is None or builder.facts["given"] != "person_years":
        return bounds
    return bounds[: position_of(bounds, last_age) + 1]


def _take_columns(builder: RecipeBuilder) -> float:
    """Add L and l as given, and return l at the first age."""
    if unused := [name for name in ("nax", "radix", "q0", "a0") if name in builder.settings]:
        raise InputError(
            "it does not apply to person_years. Choose another input with --set given.", f"--set {unused[0]}"
        )
    lived, alive = (builder.files.take(column) for column in FORMS["person_years"])
    if odd := set(lived.groups.bounds) ^ set(alive.groups.bounds):
        raise InputError(f"it and lx must have the same ages, but differ at {min(odd):g}.", lived.column)
    builder.facts |= {"given": "person_years", "ages": "age_table"}
    if not builder.files.blank:
        lived, alive = _while_any_live(builder, lived, alive)
    _take_last_ex(builder, lived, alive)
    if not builder.files.blank:
        _refuse_unsound(lived, alive, builder.values.get("last_ex"))
    for series in (lived, alive):
        builder.add(series.column, series.opened(), ["age_table"])
    return float(alive.values[0])


def _while_any_live(
    builder: RecipeBuilder, lived: LabelledArray, alive: LabelledArray
) -> tuple[LabelledArray, LabelledArray]:
    """Without the top ages, at which a published table has rounded everyone away."""
    bounds = lived.groups.bounds
    living = np.flatnonzero((lived.values > 0) & (alive.values > 0))
    stop = int(living[-1]) + 1 if living.size else len(bounds)
    if stop == len(bounds) or bounds[stop] < TOP_AGES:
        return lived, alive
    for series in (lived, alive):
        if np.isnan(series.values[stop]) and alive.values[stop - 1] > alive.values[0] / 100:
            raise series.fault((stop,), "the cell is empty or holds no number, but many are still alive.")
    builder.note(
        tr(
            "The life table has nobody left from age {bounds:g}, so those ages are left out.",
            bounds=bounds[stop],
        )
    )
    return lived.part(0, stop), alive.part(0, stop)


def _take_last_ex(builder: RecipeBuilder, lived: LabelledArray, alive: LabelledArray) -> None:
    """As set; else the file's own e, where it shows that the last L does not run to the end of life."""
    if "last_ex" in builder.settings:
        builder.add_setting("last_ex")
    elif builder.files.has("ex") and alive.values[-1] > 0:
        published, age = builder.files.take("ex"), lived.groups.bounds[-1]
        if age not in published.groups.bounds:
            return
        years = published.values[published.groups.bounds.index(age)]
        if years > (lived.values[-1] + 1e-5 * alive.values[0]) / alive.values[-1] + _ROUNDING_YEARS:
            builder.add_value("last_ex", years, Source("ex", where={"age": f"{age:g}+"}))
            builder.note(
                tr(
                    "The last L leaves out older ages, so the table is closed with the file's own "
                    "e({age:g}).",
                    age=age,
                )
            )


def _refuse_unsound(lived: LabelledArray, alive: LabelledArray, last_ex: Floats | None) -> None:
    """Only here is it still known whether the last age was labelled as open."""
    years, width = lived.values, lived.groups.last_width
    if width is None and 0 < years[-1] < alive.values[-1]:
        # With under a year to live, a bare last age is a single year unless next to nobody is left.
        width = 1
    if last_ex is not None:
        if not last_ex > 0:
            raise InputError("it must be above 0.", "--set last_ex")
        years, width = np.append(years[:-1], alive.values[-1] * last_ex), OPEN
    try:
        given_table(lived.groups.lower, years, alive.values, width)
    except InputError as error:
        series = alive if error.argument == "survivors" else lived
        advice = " Or give --set last_ex=YEARS." * (error.argument == "ages")
        raise series.fault(error.position[-1:], error.cause + advice) from None


def to_the_end(series: LabelledArray) -> LabelledArray:
    """A share or a count whose last group is open, as a weight for every remaining year of life must be."""
    if series.groups.last_width not in (None, OPEN):
        raise series.fault(
            (len(series.groups) - 1,),
            "the last group is closed, so the oldest ages are missing. Add them, or, if this group stands "
            f"for everyone older too, label it {series.groups.bounds[-1]:g}+.",
        )
    return series.opened()


def within_table(builder: RecipeBuilder, shares: LabelledArray, table: Sequence[float]) -> LabelledArray:
    """The shares from the life table's first age on. Each of their groups must be made of the table's."""
    bounds = shares.groups.bounds
    start = next((i for i, bound in enumerate(bounds) if bound >= table[0]), len(bounds) - 1)
    if odd := [i for i in range(start, len(bounds)) if bounds[i] not in table]:
        ends = f" Its open group is {table[-1]:g}+." * (bounds[odd[0]] > table[-1])
        raise shares.fault(
            (odd[0],),
            f"no group of the life table starts at {bounds[odd[0]]:g}.{ends} Shares cannot be pooled, so "
            "give them in wider groups, or give a finer life table.",
        )
    if start:
        builder.note(
            tr(
                "{column}: ages below {bounds:g} are not in the life table, and are left out.",
                column=shares.column,
                bounds=bounds[start],
            )
        )
    return shares.part(start, len(bounds))


def settle_groups(builder: RecipeBuilder, bounds: Sequence[float]) -> None:
    """Fix `age`, the groups of the weighted table."""
    if len(bounds) < 2:
        raise InputError("the life table and the shares have fewer than two age groups in common.")
    builder.axis("age", AgeGroups(tuple(bounds), OPEN).labels)
    table = age_groups(builder.axes["age_table"]).bounds
    if bounds[0] > table[0]:
        builder.note(tr("The shares start at age {bounds:g}, and so does the table.", bounds=bounds[0]))
    if len(bounds) < len(table) - table.index(bounds[0]):
        builder.note(
            tr(
                "The life table is abridged to {count} groups, ending in {bounds:g}+: L is summed, and "
                "l is taken at the start of each.",
                count=len(bounds),
                bounds=bounds[-1],
            )
        )
