"""Mortality by age and year, in whichever form the files have it, and where its table ends."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from seimei.engine.intervals import OPEN
from seimei.engine.tempo import HUMAN_SPAN, dies_out
from seimei.errors import InputError
from seimei.inputs.labelled_array import LabelledArray
from seimei.inputs.recipe_builder import RecipeBuilder
from seimei.model.axes import Key
from seimei.templates.shared.counts import EMPTY, TOP_AGES
from seimei.templates.tempo import lexis
from seimei.templates.tempo.strands import Strand, take_strands
from seimei.text import Text, tr

FORMS = {"qx": ("qx",), "mx": ("mx",), "counts": ("deaths", "population"), "cohort_dx": ("cohort_dx",)}
_CENTENARIANS = 100
_CONVERSIONS = {
    "constant": tr(
        "Rates became probabilities by q = 1 − exp(−m), a constant hazard within each age, age 0 included."
    ),
    "half": tr(
        "Rates became probabilities by q = m / (1 + m/2), deaths spread evenly over each age, age 0 included."
    ),
}


def settings_for(form: str) -> set[str]:
    return {"before", *["last_age"] * (form != "cohort_dx"), *["conversion"] * (form in ("mx", "counts"))}


def take(builder: RecipeBuilder, form: str) -> None:
    for strand in take_strands(builder, FORMS[form][0]):
        columns = [
            lexis.take_series(builder, column, strand.where, consecutive=True) for column in FORMS[form]
        ]
        for series in columns:
            builder.axis("year", series.keys[1])
            if series.groups.bounds[0] or len(series.groups) < 2:
                raise series.fault(
                    (0,), "a cohort is followed for life, so the ages must run from 0 to the oldest."
                )
            lexis.check_single_ages(series)
        if _ends_by_itself(builder, form, columns[0]):
            lexis.add_by_age(builder, strand, columns[0])
            oldest = len(columns[0].groups) - 1
        else:
            oldest = _close(builder, strand, columns)
            builder.facts[strand.name("closed")] = "yes"
            for series in columns:
                add = lexis.add_counts_by_age if form == "counts" else lexis.add_by_age
                add(builder, strand, series.part(0, oldest))
        if form in ("mx", "counts"):
            builder.note(_CONVERSIONS[builder.settings.get("conversion", "constant")])
        later = "M3, T3" if form == "cohort_dx" else "M2, T2"
        lexis.note_before(builder, strand, oldest, Text(f"M1, {later}", f"M1, {later.replace(',', ' and')}"))


def _ends_by_itself(builder: RecipeBuilder, form: str, series: LabelledArray) -> bool:
    """Where every cohort dies out as it is, q = 1 at one more age would hide a period table's shortfall."""
    if form != "qx" or "last_age" in builder.settings or series.groups.last_width == OPEN:
        return form == "cohort_dx"
    if builder.files.blank:
        return len(series.groups) < HUMAN_SPAN
    return dies_out(lexis.turned(series.values))


def _close(builder: RecipeBuilder, strand: Strand, columns: Sequence[LabelledArray]) -> int:
    """The age that gets q = 1: as set, or else the first that lacks a figure of its own in some year."""
    count = min(len(series.groups) - (series.groups.last_width == OPEN) for series in columns)
    last_age = builder.number("last_age")
    gaps: list[Key] = []
    if last_age is not None:
        if last_age not in range(1, count + 1):
            raise InputError(f"{last_age:g} is not an age from 1 to {count}.", "--set last_age")
        count = int(last_age)
    for series in () if builder.files.blank else columns:
        values = series.values[:count]
        lacking = np.isnan(values) | ((values == 0) & (series.column == "population"))
        if not lacking.any():
            continue
        age, year = (int(i) for i in np.argwhere(lacking)[0])
        is_gap = np.isnan(values[age, year]) and not np.isnan(values[age:, year]).all()
        if last_age is not None or age < (_CENTENARIANS if is_gap else TOP_AGES):
            nobody = (
                "nobody is of this age, so there is no rate. End the table earlier with --set last_age=AGE."
            )
            raise series.fault((age, year), EMPTY if np.isnan(values[age, year]) else nobody)
        # A year whose rows just end here, as an older workbook's do, has no gap to report.
        count, years = age, np.flatnonzero(lacking[age]).tolist()
        gaps = [series.keys[1][i] for i in years if series.origin((age, i))]
    builder.note(
        strand.about(
            tr(
                "The table is closed at age {count}. All who reach it die within the year (q = 1), and "
                "no data from that age on are used.",
                count=count,
            )
        )
    )
    if gaps:
        builder.note(
            strand.about(
                tr(
                    "{count} is the first age at which some year has no rate ({gaps}).",
                    count=count,
                    gaps=gaps[0],
                )
            )
        )
    _note_wild_rates(builder, strand, columns, count)
    return count


def _note_wild_rates(
    builder: RecipeBuilder, strand: Strand, columns: Sequence[LabelledArray], count: int
) -> None:
    rates = columns[0].values[TOP_AGES:count]
    if len(columns) > 1:
        rates = rates / columns[1].values[TOP_AGES:count]
    wild = np.argwhere((rates == 0) | (rates > 1))
    if len(wild):
        age = TOP_AGES + wild[0][0]
        builder.note(
            strand.about(
                tr(
                    "{count} rates from age {age} are 0 or above 1. They are used as they are, unsmoothed.",
                    count=len(wild),
                    age=age,
                )
            )
        )
