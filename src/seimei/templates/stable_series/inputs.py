"""Each year's inputs: its moments where the files have them, and otherwise its rates by age."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from seimei.errors import InputError
from seimei.inputs.recipe_builder import RecipeBuilder
from seimei.inputs.source_tables import SourceTables
from seimei.model.quantities import scoped
from seimei.model.settings import Setting
from seimei.templates.shared import mortality_intake
from seimei.templates.stable import inputs as stable
from seimei.templates.stable.growth import NET_MOMENTS
from seimei.templates.stable.inputs import FERTILITY, MORTALITY, WOMEN
from seimei.templates.stable.structure import LIFE_MOMENTS
from seimei.templates.stable_series import model_inputs
from seimei.templates.stable_series.rates import COMPARED
from seimei.templates.stable_series.sorting import by_line, stacked, taken_for_main
from seimei.templates.stable_series.year_intake import MOMENTS, MOTHERS, YearIntake, naming, report
from seimei.templates.stable_series.years import MAIN, REFERENCE, Year
from seimei.text import Text, joined, tr

KINDS = {
    **dict.fromkeys((*FERTILITY, "girl_share", *NET_MOMENTS), tr("Fertility")),
    **dict.fromkeys(LIFE_MOMENTS, tr("Mortality")),
    "stable_share": tr("Stable age composition"),
    **dict.fromkeys((*COMPARED, "actual_share"), tr("Actual population")),
}
NEEDS = Text(
    f"year と、各年の積率 (R0～R2、L0～L3) または年齢別の値: {stable.NEEDS.ja}。"
    f"任意で series、girl_share、stable_share、actual_share、{'、'.join(COMPARED)}",
    f"year; and for each year its moments (R0 to R2, L0 to L3), or else {stable.NEEDS.en}. "
    f"Optional: series, girl_share, stable_share, actual_share, {', '.join(COMPARED)}",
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
    mortality_intake.NAX,
    mortality_intake.LAST_AGE,
    Setting("figure_years", tr("The years of Figure 2, as in 1930,1950. The latest is always drawn")),
    *model_inputs.SETTINGS,
)
_COLUMNS = {*KINDS, "ex", "nax", *(column for columns in MORTALITY.values() for column in columns)}


def take(builder: RecipeBuilder) -> None:
    if "year" in builder.settings:
        raise InputError("a series takes its years from a year column. Leave it out.", "--set year")
    builder.facts["sex"] = "female"
    lines = [YearIntake(year, files, builder) for year, files in by_line(builder.files, _COLUMNS).items()]
    series = _usable(builder, [line for line in lines if line.year.series in (MAIN, REFERENCE)])
    for word in taken_for_main(builder.files):
        builder.note(tr("The series {word!r} is taken for the main series.", word=word))
    builder.axis("year", list(dict.fromkeys(line.year.year for line in series)))
    builder.axis("year_line", [line.year.key for line in series])
    for line in series:
        with naming(line.year):
            line.take()
    models = model_inputs.take(builder, series, lines)
    for name in (MAIN, REFERENCE):
        for column in (*NET_MOMENTS, *LIFE_MOMENTS, *COMPARED):
            wanting = [line for line in series if line.year.series == name and column in line.yearly]
            if wanting:
                _take_yearly(builder, column, wanting)
    for line in (*series, *models):
        line.hand_over()
    _note_once(builder, {line.year: line.own.notes for line in (*series, *models)})


def _usable(builder: RecipeBuilder, lines: Sequence[YearIntake]) -> list[YearIntake]:
    """The years that have fertility and mortality. Files often cover more years of one than of the other."""
    fertile = [line for line in lines if line.fertility]
    if not fertile:
        forms = {MOMENTS: tuple(NET_MOMENTS), **FERTILITY}
        builder.files.choose(forms, None, prefer=MOTHERS)
        raise InputError(
            "no year of the main or the reference series has its fertility or its R0, R1 and R2."
        )
    usable = [line for line in fertile if line.fertility == MOMENTS or line.mortality_by_age]
    if fertile[-1] not in usable:
        with naming(fertile[-1].year):
            fertile[-1].own.files.choose(MORTALITY, None, prefer=WOMEN)
    reasons = {
        line.year: [
            tr("left out, for want of mortality by age.")
            if line.fertility
            else tr("left out, for want of fertility.")
        ]
        for line in lines
        if line not in usable
    }
    _note_once(builder, reasons)
    return usable


def _take_yearly(builder: RecipeBuilder, column: str, lines: Sequence[YearIntake]) -> None:
    first = lines[0].year
    files: SourceTables = (
        builder.files if builder.files.blank else stacked([n.own.files for n in lines], column)
    )
    series = files.take(column, ("year",), prefer=WOMEN)
    series = replace(series, where={key: value for key, value in first.where.items() if key != "year"})
    name = scoped(column, first.series)
    builder.add(name, series, [builder.axis_like(f"year_{name}", series.keys[0])])
    report(builder.files, files)


def _note_once(builder: RecipeBuilder, notes: Mapping[Year, Sequence[Text]]) -> None:
    """Each note once, after the years to which it applies."""
    years: dict[Text, list[Year]] = {}
    for year, texts in notes.items():
        for text in texts:
            years.setdefault(text, []).append(year)
    for text, listed in years.items():
        builder.note(joined(_runs(listed), text, between=": "))


def _runs(years: Sequence[Year]) -> str:
    """Such as 1947-1959, 1961."""
    runs: list[list[str]] = []
    for year, before in zip(years, (None, *years), strict=False):
        if before and isinstance(before.key, int) and year.key == before.key + 1:
            runs[-1][1:] = [str(year.key)]
        else:
            runs.append([str(year.key)])
    return ", ".join("-".join(run) for run in runs)
