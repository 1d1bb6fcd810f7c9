"""Each year's inputs: its moments where the files have them, and otherwise its figures by age."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from seimei.errors import InputError, Remedy
from seimei.inputs.adjustments.open_group import LAST_AGE
from seimei.inputs.adjustments.pooled_years import POOL
from seimei.inputs.recipe_builder import RecipeBuilder
from seimei.model.axes import Key
from seimei.model.scope import Scope
from seimei.model.settings import Setting
from seimei.templates.shared.life_table.inputs import NAX
from seimei.templates.stable import inputs as stable
from seimei.templates.stable.equations.paper import LIFE_MOMENTS, NET_MOMENTS
from seimei.templates.stable.facts import SexFacts
from seimei.templates.stable.inputs import FERTILITY, MORTALITY, MOTHERS, WOMEN
from seimei.templates.stable_series.facts import (
    COMPARED,
    MAIN,
    REFERENCE,
    SERIES,
    key_of,
    locating_line,
    series_of,
    year_of,
)
from seimei.templates.stable_series.inputs import models, rows
from seimei.templates.stable_series.inputs.line import MOMENTS, LineInputs
from seimei.text import Text, joined, tr

KINDS = {
    **dict.fromkeys((*FERTILITY, "girl_share", *NET_MOMENTS), tr("Fertility")),
    **dict.fromkeys(LIFE_MOMENTS, tr("Mortality")),
    "stable_share": tr("Stable age composition"),
    **dict.fromkeys((*COMPARED, "actual_share"), tr("Actual population")),
}
NEEDS = tr(
    "year; and for each year its moments (R0 to R2, L0 to L3), or else {needs}. Optional: series, "
    "girl_share, stable_share, actual_share, crude_birth_rate, crude_death_rate, tfr, grr",
    needs=stable.NEEDS,
)
SETTINGS = (
    Setting(
        "girl_share",
        tr("The share of births that are girls, in years that have none in a girl_share column"),
        number=True,
    ),
    Setting(
        "fertility_given", tr("The fertility columns to prefer. Default: the moments"), (MOMENTS, *FERTILITY)
    ),
    Setting("given", tr("The mortality columns to prefer. Default: the moments"), (MOMENTS, *MORTALITY)),
    NAX,
    LAST_AGE,
    Setting("figure_years", tr("The years of Figure 2, as in 1930,1950. The latest is always drawn")),
    *models.SETTINGS,
)
_COLUMNS = {*KINDS, "ex", "nax", *(column for columns in MORTALITY.values() for column in columns)}


def take(builder: RecipeBuilder) -> None:
    cause = tr("a series takes its years from a year column.")
    builder.refuse_settings(["year"], cause, Remedy(tr("Leave it out.")))
    builder.record(SexFacts("female"))
    periods = _periods(builder) if POOL.name in builder.settings else {}
    lines = [
        LineInputs(line, files, builder, is_pooled=periods.get(series_of(line)) == year_of(line))
        for line, files in rows.by_line(builder, _COLUMNS, periods).items()
    ]
    shown = _usable(builder, [line for line in lines if series_of(line.scope) in (MAIN, REFERENCE)])
    for word in rows.taken_for_main(builder.files):
        builder.note(tr("The series {word!r} is taken for the main series.", word=word))
    builder.axis("year", list(dict.fromkeys(year_of(line.scope) for line in shown)))
    builder.axis("year_line", [key_of(line.scope) for line in shown])
    for line in shown:
        with locating_line(line.scope):
            line.take()
    used = [*shown, *models.take(builder, shown, lines)]
    for series in (MAIN, REFERENCE):
        for column in rows.YEARLY:
            if having := [
                line for line in shown if series_of(line.scope) == series and column in line.yearly
            ]:
                _take_yearly(builder, column, series, having)
    for line in used:
        line.hand_over()
    _note_once(builder, {line.scope: line.own.notes for line in used})


def _periods(builder: RecipeBuilder) -> dict[str, Key]:
    """For each series that has counts of events to pool, their period."""
    found = {
        series: LineInputs(Scope(), rows.years_with_events(builder.files, series), builder).period_of_counts()
        for series in SERIES
    }
    return {series: period for series, period in found.items() if period}


def _usable(builder: RecipeBuilder, lines: Sequence[LineInputs]) -> list[LineInputs]:
    """The lines that have fertility and mortality. Files often cover more years of one than of the other."""
    fertile = [line for line in lines if line.fertility]
    if not fertile:
        builder.files.choose({MOMENTS: tuple(NET_MOMENTS), **FERTILITY}, None, prefer=MOTHERS.prefer)
        cause = tr("no year of the main or the reference series has its fertility or its R0, R1 and R2.")
        raise InputError(cause)
    usable = [line for line in fertile if line.fertility == MOMENTS or line.mortality]
    if fertile[-1] not in usable:
        with locating_line(fertile[-1].scope):
            fertile[-1].own.choose(MORTALITY, scope=WOMEN)  # This says which columns would do.
    no_mortality = tr("left out, for want of mortality by age.")
    no_fertility = tr("left out, for want of fertility.")
    left_out = (line for line in lines if line not in usable)
    _note_once(builder, {line.scope: [no_mortality if line.fertility else no_fertility] for line in left_out})
    return usable


def _take_yearly(builder: RecipeBuilder, column: str, series: str, lines: Sequence[LineInputs]) -> None:
    """Add a column with one value a year as an input over the years of these lines."""
    files = builder.files
    if not files.blank:
        files = files.only(rows.without_ages([line.files for line in lines], column))
    where: dict[str, Key] = {} if series == MAIN else {"series": series}
    array, name = files.take(column, ("year",), prefer=WOMEN.prefer), Scope(series).name(column)
    builder.add(name, replace(array, where=where), [builder.axis_like(f"year_{name}", array.keys[0])])


def _note_once(builder: RecipeBuilder, notes: Mapping[Scope, Sequence[Text]]) -> None:
    """Write each note once, after the years to which it applies."""
    keys: dict[Text, list[Key]] = {}
    for line, texts in notes.items():
        for text in texts:
            keys.setdefault(text, []).append(key_of(line))
    for text, years in keys.items():
        builder.note(joined(_runs(years), text, between=": "))


def _runs(years: Sequence[Key]) -> str:
    """Such as 1947-1959, 1961."""
    runs: list[list[Key]] = []
    for year in years:
        if runs and isinstance(year, int) and runs[-1][-1] == year - 1:
            runs[-1][1:] = [year]
        else:
            runs.append([year])
    return ", ".join("-".join(map(str, run)) for run in runs)
