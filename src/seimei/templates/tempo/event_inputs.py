"""First marriages and births, in whichever form the files have them."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from seimei.engine.smam import UPPER_AGE
from seimei.errors import InputError
from seimei.inputs.labelled_array import LabelledArray
from seimei.inputs.recipe_builder import RecipeBuilder
from seimei.templates.shared.statuses import STATUSES
from seimei.templates.tempo import lexis
from seimei.templates.tempo.strands import Strand, take_orders, take_strands
from seimei.text import tr

_MEANS = ("mean_age", "never")
MARRIAGE_FORMS = {
    "share_single": ("share_single",),
    "single": ("single", "population"),
    "first_marriage_rate": ("first_marriage_rate",),
    "means": _MEANS,
    "statuses": ("population",),
}
FERTILITY_FORMS = {"fertility": ("fertility",), "means": _MEANS, "tfr": ("tfr", "mab")}
RATES = ("first_marriage_rate", "fertility")
YOUNGEST = 15
# Bongaarts and Feeney's change in the mean age runs from the year before to the year after.
YEARS_TO_ADJUST = 3


def settings_for(form: str) -> set[str]:
    if form in RATES:
        return {"form", "upper_age", "before"}
    return {"means": {"form", "upper_age"}, "tfr": set[str]()}.get(form, {"form"})


def take_marriage(builder: RecipeBuilder, form: str) -> None:
    for strand in take_strands(builder, MARRIAGE_FORMS[form][0]):
        if form in RATES:
            _take_rates(builder, strand, form)
        elif form == "means":
            _take_means(builder, strand, "year")
        else:
            _take_single(builder, strand, form)


def take_fertility(builder: RecipeBuilder, form: str) -> None:
    """Totals and mean ages by order also come in beside `means`, for the adjusted TFR."""
    strands = take_orders(builder, FERTILITY_FORMS[form][0])
    if form == "tfr" or (form == "means" and builder.files.has("tfr")):
        take_orders(builder, "tfr")
        _take_totals(builder, strands)
    for strand in strands:
        if form in RATES:
            _take_rates(builder, strand, form)
        elif form == "means":
            _take_means(builder, strand, "year_means" if "year" in builder.axes else "year")


def _take_totals(builder: RecipeBuilder, strands: list[Strand]) -> None:
    for column in FERTILITY_FORMS["tfr"]:
        for strand in strands:
            builder.add(strand.name(column), lexis.take_series(builder, column, strand.where, ("year",)))
    if len(builder.axes["year"]) < YEARS_TO_ADJUST:
        raise InputError(
            "the adjusted TFR needs the year before and the year after. Give three or more.", "tfr"
        )
    if builder.files.has("tfr", {"order": "total"}):
        total = lexis.take_series(builder, "tfr", {"order": "total"}, ("year",))
        if total.keys[0] == builder.axes["year"] and not np.isnan(total.values).any():
            builder.add("tfr_given", total)


def _take_means(builder: RecipeBuilder, strand: Strand, axis: str) -> None:
    known = next((source.axes[0] for source in builder.sources.values() if source.column == "never"), None)
    for column in _MEANS:
        series = lexis.take_series(builder, column, strand.where, ("year",))
        if len(series.keys[0]) < 2:
            raise InputError("tempo is a change from one date to the next. Give two years or more.", column)
        known = known or builder.axis_like(axis, series.keys[0])
        builder.add(strand.name(column), series, [known])
    builder.add_setting("upper_age", UPPER_AGE)


def _take_single(builder: RecipeBuilder, strand: Strand, form: str) -> None:
    """The never-married share, or its counts, from age 15 to the group that starts at 50."""
    wanted = {column: (column, strand.where) for column in MARRIAGE_FORMS[form]}
    if form == "statuses":
        wanted = {status: ("population", {**strand.where, "status": status}) for status in STATUSES}
        builder.note(
            tr(
                "The share never married is of the four statuses together, which shares out unknown "
                "status pro rata."
            )
        )
    ages = None
    for name, (column, where) in wanted.items():
        series = lexis.take_series(builder, column, where).settled(open_last=False)
        bounds = np.array(series.groups.bounds)
        start = max(int((bounds <= YOUNGEST).sum()) - 1, 0)
        series = series.part(start, max(int((bounds <= UPPER_AGE).sum()), start + 1))
        if series.keys[0] != (ages := ages or series.keys[0]):
            raise InputError(
                f"its age groups are not those of {next(iter(wanted))}. Use the same for both.", name
            )
        lexis.add_by_age(builder, strand, series, name)


def _take_rates(builder: RecipeBuilder, strand: Strand, column: str) -> None:
    series = _to_upper_age(builder, lexis.take_series(builder, column, strand.where, consecutive=True))
    lexis.check_single_ages(series)
    if column == "fertility" and not builder.files.blank:
        lower = series.groups.lower[:, None]
        barren = np.isnan(series.values) & ((lower < YOUNGEST) | (lower >= UPPER_AGE))
        if barren.any():
            series = replace(series, values=np.where(barren, 0, series.values))
            builder.note(tr("A blank below 15 or from 50 counts as no births."))
    if (last := str(series.keys[0][-1])).endswith("+"):
        builder.note(tr("{last} counts as the single age {last_2}.", last=last, last_2=last[:-1]))
    lexis.add_by_age(builder, strand, series)
    lexis.note_before(builder, Strand(), len(series.groups), tr("Tempo and quantum"))


def _to_upper_age(builder: RecipeBuilder, series: LabelledArray) -> LabelledArray:
    upper, bounds = builder.number("upper_age"), series.groups.bounds
    if upper is None:
        return series
    if upper - 1 not in bounds:
        raise InputError(
            f"{upper:g} is not an age from {bounds[0] + 1:g} to {bounds[-1] + 1:g}.", "--set upper_age"
        )
    builder.note(tr("Rates from age {upper:g} are left out, as set.", upper=upper))
    return series.part(0, bounds.index(upper - 1) + 1)
