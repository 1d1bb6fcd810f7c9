"""Which lines Part 5's models take their fertility, age pattern and mortality from."""

from __future__ import annotations

from collections.abc import Sequence

from seimei.errors import InputError, Remedy
from seimei.inputs.adjustments.common_ages import CommonAges
from seimei.inputs.recipe_builder import RecipeBuilder
from seimei.labels.ages import AgeGroups, age_groups
from seimei.labels.years import parse_year
from seimei.model.settings import Setting
from seimei.templates.stable_series.facts import (
    MAIN,
    MODEL,
    PATTERN,
    ModelFacts,
    key_of,
    locating_line,
    series_of,
    year_of,
)
from seimei.templates.stable_series.inputs.line import MOMENTS, LineInputs
from seimei.text import tr

MODEL_YEAR = Setting(
    "model_year",
    tr("The year of Model I. Default: the rows whose series is model, or else the last year by age"),
)
PATTERN_YEAR = Setting(
    "pattern_year",
    tr(
        "The year whose age pattern Models II and III keep. Default: the rows whose series is "
        "pattern, or else the first year by age"
    ),
)
TARGETS = (
    Setting("target_nrr", tr("The NRR of Model II. Default: that of Model I"), number=True),
    Setting("target_grr", tr("The GRR of Model III. Default: that of Model I"), number=True),
)
SETTINGS = (MODEL_YEAR, PATTERN_YEAR, *TARGETS)


def take(
    builder: RecipeBuilder, shown: Sequence[LineInputs], lines: Sequence[LineInputs]
) -> list[LineInputs]:
    """Settle the models, if the lines allow any. Returns the lines that they use beside those `shown`."""
    by_age = [line for line in shown if line.fertility != MOMENTS]
    by_age = [line for line in by_age if series_of(line.scope) == MAIN] or by_age
    extra = [line for line in lines if series_of(line.scope) in (MODEL, PATTERN) and line.fertility]
    last_whole = next((line for line in reversed(by_age) if line.has_every_age), None)
    model = _chosen(builder, MODEL, MODEL_YEAR, [*extra, *shown]) or last_whole
    pattern = _chosen(builder, PATTERN, PATTERN_YEAR, [*extra, *shown]) or next(iter(by_age), None)
    asked = [setting for setting in SETTINGS if setting.name in builder.settings]
    if model is None or pattern is None or (model is pattern and not asked):
        if asked or extra:
            cause = tr(
                "the models need a year with fertility and mortality at every age, and a fertility pattern."
            )
            raise InputError(cause, asked[0].flag if asked else "series")
        return []

    year = year_of(model.scope)
    life = next(
        (line for line in (model, *shown) if year_of(line.scope) == year and line.has_every_age), None
    )
    if life is None:
        raise InputError(tr("Model I needs the mortality of {year} at every age.", year=year), "series")
    for role, line in ((MODEL, model), (PATTERN, pattern)):
        with locating_line(line.scope):
            if line in extra:
                line.take_for_models(life.own.axes["age"])
            builder.axis(f"age_{role}", _fitted(line, life).labels)
    builder.record(ModelFacts(*(str(key_of(line.scope)) for line in (model, pattern, life))))
    for target in TARGETS:
        if target.name in builder.settings:
            builder.add_setting(target.name)
    for line in extra:
        if line not in (model, pattern):
            builder.note(tr("{key}: not used.", key=key_of(line.scope)))
    return [line for line in extra if line in (model, pattern)]


def _chosen(
    builder: RecipeBuilder, role: str, setting: Setting, lines: Sequence[LineInputs]
) -> LineInputs | None:
    """The year that the user set, or else the latest rows that are given for this role alone."""
    if setting.name not in builder.settings:
        return next((line for line in reversed(lines) if series_of(line.scope) == role), None)
    try:
        year = parse_year(builder.settings[setting.name])
    except InputError as error:
        raise error.at(None, setting.flag) from None
    other_role = PATTERN if role == MODEL else MODEL
    fitting = [line for line in lines if line.fertility != MOMENTS and series_of(line.scope) != other_role]
    found = next((line for line in fitting if year_of(line.scope) == year), None)
    if found is None:
        years = ", ".join(sorted({str(year_of(line.scope)) for line in fitting}))
        remedies = [Remedy(tr("These years do: {years}.", years=years))] if years else []
        raise InputError(tr("{year} has no fertility by age.", year=year), setting.flag, remedies=remedies)
    return found


def _fitted(line: LineInputs, life: LineInputs) -> AgeGroups:
    """The finest groups that this line's fertility and the models' life table both allow."""
    fertile, ages = age_groups(line.own.axes["age_fertile"]), age_groups(life.own.axes["age"])
    if not {fertile.edges[0], fertile.edges[-1]} <= set(ages.bounds):
        cause = tr("its ages do not fit the life table of {year}.", year=key_of(life.scope))
        remedy = Remedy(tr("Choose another year."), PATTERN_YEAR.option("YEAR"))
        raise InputError(cause, line.fertility, remedies=[remedy])
    return CommonAges.of({"fertility": fertile, "mortality": ages})
