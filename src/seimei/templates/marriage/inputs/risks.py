"""The three risks by duration as the files give them, for the table's own year and for the year compared."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from seimei.engine.arrays import Floats
from seimei.errors import InputError, Option, Remedy
from seimei.inputs.labelled_array import LabelledArray
from seimei.inputs.recipe_builder import RecipeBuilder
from seimei.inputs.rows import Rows
from seimei.inputs.source_tables import SourceTables, listed
from seimei.labels.years import parse_year
from seimei.model.axes import Key
from seimei.model.scope import WHOLE, Scope
from seimei.model.settings import Setting
from seimei.templates.marriage.facts import COMPARED, RISKS, Fractions, MarriageFacts
from seimei.text import tr

COMPARE_YEAR = Setting("compare_year", tr("The year that Tables 4 and 5 compare"))
MOST_DURATIONS = 150
# What the readers make of the paper's headings, bare and with their (t).
_AS_PRINTED = {
    **dict.fromkeys(("QH", "qh_t"), "q_husband"),
    **dict.fromkeys(("QW", "qw_t"), "q_wife"),
    **dict.fromkeys(("D", "d_t"), "divorce"),
}


def take_own_year(builder: RecipeBuilder, last_duration: float | None) -> Key:
    """The risks of the year that is set, or else of the latest. Returns that year, if the files name it."""
    files, is_set = _with_tidy_columns(builder.files), "year" in builder.settings
    if not (files.blank or files.has("q_husband")):
        raise files.lacking(
            tr("q_husband, q_wife and divorce by duration; or, to start from counts, divorces by duration")
        )
    years = _years_with_risks(files)
    year = _chosen(builder, "year", years) if is_set and len(years) > 1 else max(years, key=str, default="")
    _take_risks(builder, files, Scope(where={"year": year}) if years else WHOLE, last_duration)
    if len(years) > 1 or not is_set:
        builder.record(replace(MarriageFacts.of(builder), year=str(year)))
    return year


def take_compared_year(builder: RecipeBuilder, own_year: Key) -> None:
    """The other year that has risks, or the one that is set. Beside counts, risks need name no year."""
    files, is_set = _with_tidy_columns(builder.files), COMPARE_YEAR.name in builder.settings
    facts, others = MarriageFacts.of(builder), [year for year in _years_with_risks(files) if year != own_year]
    if others:
        year = _chosen(builder, COMPARE_YEAR.name, others) if is_set or len(others) > 1 else others[0]
        _take_risks(builder, files, replace(COMPARED, where={"year": year}))
    elif is_set:
        year = year_set(builder, COMPARE_YEAR.name)
        undated = files.only([rows for rows in files.tables if "year" not in rows.keys])
        if not (files.blank or (facts.given == "counts" and undated.has("q_husband"))):
            raise files.lacking(
                tr("q_husband, q_wife and divorce for {year}, the year to compare", year=year)
            )
        _take_risks(builder, undated, COMPARED)
    else:
        return
    builder.record(replace(facts, compare_year=str(year)))


def _with_tidy_columns(files: SourceTables) -> SourceTables:
    return files.only([_renamed(rows) for rows in files.tables])


def _renamed(rows: Rows) -> Rows:
    """With the paper's symbols as tidy columns. D alone could be anything, so it needs QH beside it."""
    if rows.values.keys().isdisjoint(("QH", "qh_t")):
        return rows
    headings = {_AS_PRINTED.get(heading, heading): heading for heading in rows.values}
    values = {name: rows.values[heading] for name, heading in headings.items()}
    return replace(rows, values=values, origin=lambda row, name: rows.origin(row, headings[name]))


def _years_with_risks(files: SourceTables) -> list[Key]:
    return [] if files.blank else files.distinct("year", "q_husband")


def _chosen(builder: RecipeBuilder, setting: str, years: Sequence[Key]) -> Key:
    """The one of `years` that a setting names."""
    remedy = Remedy(tr("Choose one."), Option("--set", setting, years[-1], years))
    if setting not in builder.settings:
        raise InputError(tr("the files have several years: {years}.", years=listed(years)), remedies=[remedy])
    year = year_set(builder, setting)
    if year not in years:
        cause = tr("{year} is not among the years to choose from: {years}.", year=year, years=listed(years))
        raise InputError(cause, f"--set {setting}", remedies=[remedy])
    return year


def year_set(builder: RecipeBuilder, setting: str) -> Key:
    try:
        return parse_year(builder.settings[setting])
    except InputError as error:
        raise error.at(None, f"--set {setting}") from None


def _take_risks(
    builder: RecipeBuilder, files: SourceTables, scope: Scope, last_duration: float | None = None
) -> None:
    columns = [files.take(risk.name, ("duration",), scope.where).settled(open_last=False) for risk in RISKS]
    most = MOST_DURATIONS if last_duration is None else int(last_duration) + 1
    if not files.blank:
        most = min(most, max(map(_filled_length, columns)))
    for column in columns:
        labels = column.groups.labels[:most]
        if wrong := [t for t, label in enumerate(labels) if label != str(t)]:
            raise column.fault((wrong[0],), tr("give single years of duration from 0, the last one too."))
        if len(labels) < 2:
            raise column.fault((), tr("a marriage life table needs at least two durations."))
        builder.add(scope.name(column.column), column.part(0, len(labels)), [scope.name("duration")])
    husband, wife, divorce = (builder.values[scope.name(risk.name)] for risk in RISKS)
    record_fractions(builder, scope, husband + wife + divorce)


def _filled_length(column: LabelledArray) -> int:
    return int(np.flatnonzero(~np.isnan(column.values))[-1]) + 1


def share_lasting(q: Floats) -> Floats:
    """At each duration, from the sum of the three risks."""
    return np.cumprod(np.append(1, 1 - q[:-1]))


def record_fractions(builder: RecipeBuilder, scope: Scope, q: Floats) -> None:
    """From the duration at which l would round to nothing, the paper prints it to two decimals."""
    rounds_to_nothing = share_lasting(q) * builder.values["radix"] < 0.5
    if rounds_to_nothing.any():
        builder.record(Fractions(int(np.argmax(rounds_to_nothing))), scope)
