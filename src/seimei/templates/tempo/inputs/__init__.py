"""The settings, and which subject and form of input the files are for."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from seimei.engine.diagonals import BEFORE
from seimei.engine.tempo import CONVERSIONS
from seimei.engine.tempo_quantum import FORMS as SPLITS
from seimei.errors import InputError, Remedy
from seimei.inputs.adjustments.open_group import OpenGroup
from seimei.inputs.adjustments.pooled_years import POOL
from seimei.inputs.recipe_builder import RecipeBuilder
from seimei.inputs.source_tables import SourceTables
from seimei.labels.years import year_or_none
from seimei.model.settings import Setting
from seimei.templates.tempo.facts import FORMS, SUBJECTS, TempoFacts
from seimei.templates.tempo.inputs.events import take_fertility, take_marriage
from seimei.templates.tempo.inputs.growth import take_growth
from seimei.templates.tempo.inputs.mortality import take_mortality
from seimei.text import tr

SETTINGS = (
    Setting("subject", tr("What is analysed. Default: by the files' columns"), tuple(SUBJECTS)),
    Setting("given", tr("Which columns to use. Default: the first that the files have"), tuple(FORMS)),
    Setting(
        "before",
        tr(
            "Rates before the first year. Default unknown: years that need them are #N/A. "
            "constant: as in the first year"
        ),
        BEFORE,
    ),
    Setting(
        "last_age",
        tr(
            "The age that gets q = 1. Default: the first that lacks a rate in some year. "
            "For growth, where the open group starts"
        ),
        number=True,
    ),
    Setting("conversion", tr("From m to q. Default constant: 1 − exp(−m). half: m / (1 + m/2)"), CONVERSIONS),
    Setting(
        "form", tr("The split into tempo and quantum. Default corrected; printed is the paper's"), SPLITS
    ),
    Setting(
        "upper_age",
        tr("The age ω at which marriages or births end. Default 50, or where the rates end"),
        number=True,
    ),
    POOL._replace(help=tr("Always refused, as tempo is a change from year to year")),
)
_FORMS_FOR_SETTING = {
    "before": (*SUBJECTS["mortality"], "first_marriage_rate", "fertility"),
    "last_age": ("qx", "mx", "counts", "population"),
    "conversion": ("mx", "counts"),
    "form": (*SUBJECTS["marriage"], "fertility"),
    "upper_age": ("first_marriage_rate", "fertility", "means"),
}
_TAKE = {
    "mortality": take_mortality,
    "marriage": take_marriage,
    "fertility": take_fertility,
    "growth": take_growth,
}


def take(builder: RecipeBuilder) -> None:
    leave_out = Remedy(tr("Leave it out."))
    one_period = tr("adding the years up would leave one period, and tempo is a change from year to year.")
    builder.refuse_settings([POOL.name], one_period, leave_out)
    _date_the_files(builder)
    facts = _choose(builder)
    unused = [name for name, forms in _FORMS_FOR_SETTING.items() if facts.given not in forms]
    cause = tr("it has no meaning for {subject} given as {form}.", subject=facts.subject, form=facts.given)
    builder.refuse_settings(unused, cause, leave_out)
    builder.record(facts)
    for column in FORMS[facts.given]:
        OpenGroup(builder).leave_out_unlike_tops(column)
    _TAKE[facts.subject](builder, facts)
    years = builder.axes["year"]
    if "year" in builder.settings and len(years) > 1:
        builder.facts["year"] = f"{years[0]}-{years[-1]}"


def _date_the_files(builder: RecipeBuilder) -> None:
    """A file with no year of its own is for the year that was set."""
    year, files = year_or_none(builder.settings.get("year", "")), builder.files
    if year is not None:
        files.tables = [
            replace(rows, keys={"year": np.full(len(rows.labels), year, dtype=object), **rows.keys})
            for rows in files.tables
        ]


def _choose(builder: RecipeBuilder) -> TempoFacts:
    """The first subject and form that the settings allow and the files have."""
    subject, given = builder.settings.get("subject"), builder.settings.get("given")
    every = (TempoFacts(subject=name, given=form) for name, forms in SUBJECTS.items() for form in forms)
    allowed = [facts for facts in every if subject in (None, facts.subject) and given in (None, facts.given)]
    if not allowed:
        forms = ", ".join(SUBJECTS[str(subject)])
        cause = tr("{subject} is given as one of: {forms}.", subject=subject, forms=forms)
        raise InputError(cause, "--set given")
    fitting = [facts for facts in allowed if _keys_fit(builder.files, facts)] or allowed
    form = builder.files.choose({facts.given: FORMS[facts.given] for facts in fitting}, None)
    return next(facts for facts in fitting if facts.given == form)


def _keys_fit(files: SourceTables, facts: TempoFacts) -> bool:
    """Where two forms have the same columns, a status or a birth order tells them apart."""
    if files.blank:
        return True
    if facts.given == "statuses":
        return files.has("population", {"status": "never_married"})
    return (facts.subject, facts.given) != ("marriage", "means") or not files.distinct("order", "never")
