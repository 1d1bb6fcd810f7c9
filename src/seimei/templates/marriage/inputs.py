"""The input of a marriage life table: which year, which year to compare, and risks or counts."""

from __future__ import annotations

import contextlib
import copy
from dataclasses import replace

import numpy as np

from seimei.engine.arrays import RADIX, Floats
from seimei.engine.divorce import LAST_DURATION
from seimei.errors import InputError
from seimei.inputs.labelled_array import LabelledArray
from seimei.inputs.recipe_builder import RecipeBuilder
from seimei.inputs.source_tables import BlankTables, Rows, SourceTables
from seimei.labels.years import parse_year
from seimei.model.axes import Key
from seimei.model.quantities import scoped
from seimei.model.recipe import Recipe
from seimei.model.scope import Where
from seimei.model.settings import Setting
from seimei.templates.marriage.counts import REGISTERED, lacking, take_counts, with_keys
from seimei.templates.marriage.table import COMPARED, RISKS, risk_answers
from seimei.templates.shared import status_intake
from seimei.text import tr

NEEDS = tr(
    "duration, with q_husband, q_wife and divorce. Or divorces by duration, marriages by year, "
    "marriages by sex and age, and the mortality of the married as marital-status takes it; "
    "optionally marriages_registered by year and duration"
)
_FOR_COUNTS = (
    Setting(
        "fit_from", tr("The first duration to which the tail of divorce is fitted. Default 0"), number=True
    ),
    *status_intake.SETTINGS,
)
SETTINGS = (
    Setting("given", tr("Which input to use. Default counts, if the files have them"), ("counts", "risks")),
    Setting("compare_year", tr("The year that Tables 4 and 5 compare")),
    Setting("last_duration", tr("The last duration of the table"), number=True),
    Setting("radix", tr("Marriages at duration 0. Default 100,000"), number=True),
    *_FOR_COUNTS,
)
_MARRIAGE, _DIVORCE = tr("Marriage"), tr("Divorce")
KINDS = {
    **status_intake.KINDS,
    **dict.fromkeys(("q_husband", "q_wife"), status_intake.KINDS["qx"]),
    **dict.fromkeys(("divorce", "divorces"), _DIVORCE),
    **dict.fromkeys(("marriages", "first_marriages", "remarriages", REGISTERED), _MARRIAGE),
}
# What the readers make of the paper's headings, bare and with their (t).
_AS_PRINTED = dict(zip(("QH", "QW", "D", "qh_t", "qw_t", "d_t"), (*RISKS, *RISKS), strict=True))
_LONGEST = 150
# From counts, the table ends once fewer than this share of the marriages are left, as Kono's does.
_ENDED = 1e-6


def take(builder: RecipeBuilder) -> None:
    files, settings = builder.files, builder.settings
    divorces = with_keys(files, "duration")
    has_counts = not files.blank and divorces.has("divorces")
    form = builder.facts["given"] = settings.get("given", "counts" if has_counts else "risks")
    risks = copy.copy(files)
    risks.tables = [_renamed(rows) for rows in files.tables]
    builder.add_setting("radix", RADIX)
    last = builder.number("last_duration")
    if last is not None and last not in range(1, _LONGEST):
        raise InputError(f"it must be a whole number from 1 to {_LONGEST - 1}.", "--set last_duration")
    years = [] if files.blank else risks.distinct("year", "q_husband")
    if form == "counts":
        year = _counts_year(builder, divorces)
        take_counts(builder, int(year))
        _end_table(builder, last)
    else:
        if unused := [setting.name for setting in _FOR_COUNTS if setting.name in settings]:
            raise InputError("it has no use in a table that starts from risks.", f"--set {unused[0]}")
        if not (files.blank or risks.has("q_husband")):
            raise lacking(
                "q_husband, q_wife and divorce by duration; or, to start from counts, divorces by duration"
            )
        year = (
            _chosen(builder, "year", years)
            if len(years) > 1 and "year" in settings
            else max(years, key=str, default="")
        )
        _take_risks(builder, risks, {"year": year} if years else {}, "", last)
    if year and (len(years) > 1 or "year" not in settings):
        builder.facts["year"] = str(year)
    _take_compared(builder, risks, [other for other in years if other != year])


def _renamed(rows: Rows) -> Rows:
    """With the paper's symbols as tidy columns. D alone could be anything, so it needs QH beside it."""
    if rows.values.keys().isdisjoint(("QH", "qh_t")):
        return rows
    headings = {_AS_PRINTED.get(heading, heading): heading for heading in rows.values}
    values = {name: rows.values[heading] for name, heading in headings.items()}
    return replace(rows, values=values, origin=lambda row, name: rows.origin(row, headings[name]))


def _chosen(builder: RecipeBuilder, setting: str, years: list[Key]) -> Key:
    listed = ", ".join(map(str, years))
    if setting not in builder.settings:
        raise InputError(
            f"the files have several years: {listed}. Choose one, as in --set {setting}={years[-1]}."
        )
    year = _year_set(builder, setting)
    if year not in years:
        raise InputError(f"{year} is not among the years to choose from: {listed}.", f"--set {setting}")
    return year


def _year_set(builder: RecipeBuilder, setting: str) -> Key:
    try:
        return parse_year(builder.settings[setting])
    except InputError as error:
        raise error.at(None, f"--set {setting}") from None


def _counts_year(builder: RecipeBuilder, divorces: SourceTables) -> Key:
    years = [] if divorces.blank else divorces.distinct("year", "divorces")
    if not (divorces.blank or divorces.has("divorces")):
        raise lacking("divorces by duration")
    if years:
        year = _chosen(builder, "year", years) if len(years) > 1 or "year" in builder.settings else years[0]
    elif "year" in builder.settings:
        year = _year_set(builder, "year")
    else:
        raise InputError(
            "their year decides which marriages they belong to. Give --set year=YEAR.", "divorces"
        )
    if not isinstance(year, int):
        raise InputError(f"they must be those of one calendar year, not of {year}.", "divorces")
    return year


def _take_compared(builder: RecipeBuilder, risks: SourceTables, others: list[Key]) -> None:
    """The other year that has risks, or the one chosen. Beside counts, risks need not name their year."""
    is_set = "compare_year" in builder.settings
    if others:
        year = _chosen(builder, "compare_year", others) if is_set or len(others) > 1 else others[0]
    elif is_set:
        year = _year_set(builder, "compare_year")
        risks = copy.copy(risks)
        risks.tables = [rows for rows in risks.tables if "year" not in rows.keys]
        if not (risks.blank or (builder.facts["given"] == "counts" and risks.has("q_husband"))):
            raise lacking(f"q_husband, q_wife and divorce for {year}, the year to compare")
    else:
        return
    builder.facts["compare_year"] = str(year)
    _take_risks(builder, risks, {"year": year} if others else {}, COMPARED, None)


def _take_risks(
    builder: RecipeBuilder, risks: SourceTables, where: Where, scope: str, last: float | None
) -> None:
    found = [risks.take(column, ("duration",), where).settled(open_last=False) for column in RISKS]
    for name, series in zip(RISKS, found, strict=True):
        groups = series.groups
        wrong = [i for i, label in enumerate(groups.labels) if label != str(i)]
        stop = len(groups) if builder.files.blank else max(map(_filled, found))
        stop = min(stop, len(groups), _LONGEST if last is None else int(last) + 1)
        if wrong and wrong[0] < stop:
            raise series.fault((wrong[0],), "give single years of duration from 0, the last one too.")
        if stop < 2:
            raise series.fault((), "a marriage life table needs at least two durations.")
        builder.add(scoped(name, scope), series.part(0, stop), [scoped("duration", scope)])
    _note_fractions(builder, scope, np.sum([builder.values[scoped(name, scope)] for name in RISKS], axis=0))


def _filled(series: LabelledArray) -> int:
    return int(np.flatnonzero(~np.isnan(series.values))[-1]) + 1


def _end_table(builder: RecipeBuilder, last: float | None) -> None:
    """Fix the durations of a table from counts. Where it ends, unless set, depends on the risks."""
    count = len(builder.axes["duration_all"])
    total = np.zeros(count)
    if not builder.files.blank:
        recipe = Recipe(
            "", 1, settings=builder.settings, facts=builder.facts, axes=builder.axes, inputs=builder.sources
        )
        # The build refuses the same fault, and can name its cell.
        with contextlib.suppress(InputError):
            answers = risk_answers(recipe, builder.values)
            total = np.sum([answers[f"{name}_all"] for name in RISKS], axis=0)
    ended = (total >= 1) | (_surviving(total) < _ENDED)
    if last is None and isinstance(builder.files, BlankTables):
        last = max(builder.files.ages.bounds[-1], 1)
    elif last is None:
        last = max(int(np.argmax(ended)), 1) if ended.any() else LAST_DURATION
    builder.axis("duration", builder.axes["duration_all"][: int(last) + 1])
    _note_fractions(builder, "", total[: int(last) + 1])


def _surviving(risks: Floats) -> Floats:
    return np.cumprod(np.append(1, 1 - risks[:-1]))


def _note_fractions(builder: RecipeBuilder, scope: str, risks: Floats) -> None:
    """From the duration at which l would round to nothing, the paper prints it to two decimals."""
    few = _surviving(risks) * builder.values["radix"] < 0.5
    if few.any():
        builder.facts[scoped("fractions_from", scope)] = str(np.argmax(few))
