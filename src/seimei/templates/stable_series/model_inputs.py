"""Part 5's models: whose fertility is Model I, whose age pattern Models II and III, and whose mortality."""

from __future__ import annotations

from collections.abc import Sequence

from seimei.errors import InputError
from seimei.inputs.recipe_builder import RecipeBuilder
from seimei.labels.ages import AgeGroups, age_groups
from seimei.labels.years import parse_year
from seimei.model.axes import axis_from
from seimei.model.settings import Setting
from seimei.templates.stable.structure import covers_all_ages
from seimei.templates.stable_series.year_intake import MOMENTS, YearIntake, naming
from seimei.templates.stable_series.years import MAIN, MODEL, PATTERN
from seimei.text import tr

SETTINGS = (
    Setting(
        "model_year",
        tr("The year of Model I. Default: the rows whose series is model, or else the last year by age"),
    ),
    Setting(
        "pattern_year",
        tr(
            "The year whose age pattern Models II and III keep. Default: the rows whose series is "
            "pattern, or else the first year by age"
        ),
    ),
    Setting("target_nrr", tr("The NRR of Model II. Default: that of Model I"), number=True),
    Setting("target_grr", tr("The GRR of Model III. Default: that of Model I"), number=True),
)


def take(
    builder: RecipeBuilder, series: Sequence[YearIntake], lines: Sequence[YearIntake]
) -> list[YearIntake]:
    """Settle the models, if the years allow any. Returns the lines that serve the models alone."""
    by_age = [line for line in series if line.fertility != MOMENTS]
    by_age = [line for line in by_age if line.year.series == MAIN] or by_age
    extra = [line for line in lines if line.year.series in (MODEL, PATTERN) and line.fertility]
    model = _chosen(builder, MODEL, [*extra, *series]) or next(filter(_is_whole, by_age[::-1]), None)
    pattern = _chosen(builder, PATTERN, [*extra, *series]) or next(iter(by_age), None)
    asked = [setting.name for setting in SETTINGS if setting.name in builder.settings]
    if model is None or pattern is None or (model is pattern and not asked):
        if asked or extra:
            cause = (
                "the models need a year with fertility and mortality at every age, and a fertility pattern."
            )
            raise InputError(cause, f"--set {asked[0]}" if asked else "series")
        return []
    same_year = (line for line in (model, *series) if line.year.year == model.year.year)
    life = next(filter(_is_whole, same_year), None)
    if life is None:
        raise InputError(f"Model I needs the mortality of {model.year.year} at every age.", "series")
    builder.facts["model_life"] = str(life.year.key)
    for role, line in ((MODEL, model), (PATTERN, pattern)):
        with naming(line.year):
            if line in extra:
                line.take_fertility(life.own.axes["age"])
            builder.axis(f"age_{role}", _fitted(line, life))
        builder.facts[role] = str(line.year.key)
    for name in ("target_nrr", "target_grr"):
        if name in builder.settings:
            builder.add_setting(name)
    for line in extra:
        if line not in (model, pattern):
            builder.note(tr("{key}: not used.", key=line.year.key))
    return [line for line in extra if line in (model, pattern)]


def _chosen(builder: RecipeBuilder, role: str, lines: Sequence[YearIntake]) -> YearIntake | None:
    """The year that the user set, or else the latest rows that are given for this role alone."""
    setting = f"{role}_year"
    if setting not in builder.settings:
        return next((line for line in lines[::-1] if line.year.series == role), None)
    try:
        year = parse_year(builder.settings[setting])
    except InputError as error:
        raise error.at(None, f"--set {setting}") from None
    other = PATTERN if role == MODEL else MODEL
    fitting = [line for line in lines if line.fertility != MOMENTS and line.year.series != other]
    found = next((line for line in fitting if line.year.year == year), None)
    if found is None:
        listed = ", ".join(sorted({str(line.year.year) for line in fitting})) or "none"
        raise InputError(f"{year} has no fertility by age. These years do: {listed}.", f"--set {setting}")
    return found


def _is_whole(line: YearIntake) -> bool:
    return "age" in line.own.axes and covers_all_ages(axis_from("age", line.own.axes["age"]))


def _fitted(line: YearIntake, life: YearIntake) -> Sequence[str]:
    """The finest groups that this fertility and the models' life table both allow."""
    own = age_groups(line.own.axes["age_fertile"])
    end = own.bounds[-1] + (own.last_width or 1)
    edges = sorted({*own.bounds, end} & set(age_groups(life.own.axes["age"]).bounds))
    if not edges or (edges[0], edges[-1]) != (own.bounds[0], end):
        cause = f"its ages do not fit the life table of {life.year.key}. Choose another --set pattern_year."
        raise InputError(cause, line.fertility)
    return AgeGroups(tuple(edges[:-1]), edges[-1] - edges[-2]).labels
