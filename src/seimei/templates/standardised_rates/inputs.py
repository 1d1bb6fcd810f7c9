"""The counts, the standard and the reference, and the age groups on which they meet."""

from __future__ import annotations

from collections.abc import Mapping

from seimei.engine import confidence
from seimei.engine.intervals import OPEN
from seimei.engine.standards import STANDARDS
from seimei.errors import InputError, Option, Remedy
from seimei.inputs.adjustments.common_ages import CommonAges
from seimei.inputs.adjustments.open_group import LAST_AGE, OpenGroup
from seimei.inputs.adjustments.pooled_years import POOL
from seimei.inputs.adjustments.reference import REFERENCE, ReferencePopulation
from seimei.inputs.count_reader import CountReader
from seimei.inputs.counts import add_counts
from seimei.inputs.labelled_array import LabelledArray
from seimei.inputs.recipe_builder import RecipeBuilder
from seimei.labels.ages import AgeGroups, age_groups, age_label
from seimei.model.scope import Scope
from seimei.model.settings import Setting
from seimei.templates.shared.confidence import LEVEL
from seimei.templates.shared.life_table.inputs import SEX
from seimei.templates.standardised_rates.facts import (
    NONE,
    OWN,
    REFERENCE_COUNTS,
    REFERENCE_POPULATION,
    STANDARD_COLUMN,
    RateFacts,
)
from seimei.text import clean, tr

Columns = Mapping[str, LabelledArray]
"""The counts by age, by the names of their inputs."""
NEEDS = tr(
    "age, deaths and population. Direct: --set standard, or standard_population. Indirect: --set "
    "reference, or reference_deaths and reference_population"
)
STANDARD = Setting(
    "standard",
    tr("The standard for the direct method. Default: own, if there is a standard_population column"),
    (*STANDARDS, OWN, NONE),
)
AGES = Setting("ages", tr("The ages to cover, as 0-74 or 65+. Default all"))
PER = Setting(
    "per", tr("The unit of the rates in the tables. Default 100000"), ("1000", "10000", "100000"), number=True
)
SETTINGS = (STANDARD, REFERENCE, AGES, LAST_AGE, POOL, LEVEL, PER, SEX)


def take(builder: RecipeBuilder) -> None:
    files = builder.files
    standard = builder.settings.get(STANDARD.name, OWN if files.blank or files.has(STANDARD_COLUMN) else NONE)
    own, reference = ReferencePopulation.decide(builder)
    reader = CountReader(builder, "deaths", own)
    columns = _own_counts(reader, standard)
    cause, status = (_one_value_of(builder, key) for key in ("cause", "status"))
    if standard == OWN:
        columns[STANDARD_COLUMN] = _own_standard(builder, own)
    columns |= _reference_counts(reader, reference, standard)

    columns = _with_known_ends(builder, columns)
    groups = _groups(builder, columns, standard)
    start, end = groups.edges[0], groups.edges[-1]
    ages = "" if (start, end) == (0, OPEN) else age_label(start, end - start)
    if ages:
        builder.note(tr("The rates are for ages {span} only.", span=ages))
    builder.record(RateFacts(standard=standard, ages=ages, cause=cause, status=status))
    builder.axis("age", groups.labels)
    for name, array in columns.items():
        add_counts(builder, name, array.between(start, end), "age")
    builder.add_setting(LEVEL.name, confidence.LEVEL)


def _own_counts(reader: CountReader, standard: str) -> dict[str, LabelledArray]:
    """Deaths and population. Deaths that are only a total become an input here, and are not returned."""
    builder = reader.builder
    if not reader.has("deaths") or builder.files.distinct("age", "deaths", reader.scope.where):
        return {"deaths": reader.events("deaths"), "population": reader.people("population")}
    if standard != NONE or AGES.name in builder.settings:
        cause = tr("a total without ages serves only the indirect method, for all ages together.")
        raise InputError(cause, "deaths", remedies=[Remedy(tr("Give the deaths by age."))])
    add_counts(builder, "deaths", reader.events("deaths", over=()), None)
    return {"population": reader.people("population")}


def _one_value_of(builder: RecipeBuilder, key: str) -> str:
    """The cause or the status that the counts read so far are for. Empty if they are for all."""
    value = next(iter(builder.files.described.get(key, ())), "total")
    return "" if value == "total" else clean(str(value))


def _own_standard(builder: RecipeBuilder, own: Scope) -> LabelledArray:
    """A standard is a set of weights, so it is neither added up over years nor moved to mid-year."""
    files = builder.files
    sexes = [*files.described.get("sex", {}), *([own.where["sex"]] if "sex" in own.where else [])]
    where = own.where if builder.has(STANDARD_COLUMN, own) else {}
    return builder.read(STANDARD_COLUMN, Scope(where=where, prefer={"sex": ("total", *sexes)}))


def _reference_counts(reader: CountReader, reference: Scope | None, standard: str) -> Columns:
    """The reference's deaths and population, or nothing if there is no indirect method."""
    builder = reader.builder
    is_left_room_for = builder.files.blank and (standard == NONE or REFERENCE.name in builder.settings)
    if reference:
        pair = ReferencePopulation.in_rows(reader, reference, "deaths", "population")
    elif is_left_room_for or any(map(builder.has, REFERENCE_COUNTS)):
        pair = ReferencePopulation.in_columns(reader, *REFERENCE_COUNTS)
    elif standard != NONE:
        return {}
    else:
        built_in = Option("--set", STANDARD.name, "japan-2015", tuple(STANDARDS))
        remedies = [
            Remedy(tr("Choose a standard: {names}.", names=", ".join(STANDARDS)), built_in),
            Remedy(tr("Or give a standard_population column, or a reference for the indirect method.")),
        ]
        raise InputError(tr("there is nothing to standardise on."), STANDARD.flag, remedies=remedies)
    return dict(zip(REFERENCE_COUNTS, pair, strict=True))


def _with_known_ends(builder: RecipeBuilder, columns: Columns) -> dict[str, LabelledArray]:
    """The weight of the last group depends on where it ends, so a bare last age must be settled."""
    ends_early = AGES.name in builder.settings and _span(builder, columns)[1] != OPEN
    top, every = OpenGroup(builder), list(columns.values())
    return {name: top.with_known_end(array, every, ends_early=ends_early) for name, array in columns.items()}


def _span(builder: RecipeBuilder, columns: Columns) -> tuple[float, float]:
    """The first age to cover, and the end of the last: as set, or else all that the counts have."""
    if AGES.name in builder.settings:
        try:
            groupings = [age_groups([builder.settings[AGES.name]])]
        except InputError as error:
            raise error.at(None, AGES.flag, ()) from None
    else:
        groupings = [columns[name].groups for name in ("deaths", "population") if name in columns]
    return min(groups.edges[0] for groups in groupings), max(groups.edges[-1] for groups in groupings)


def _groups(builder: RecipeBuilder, columns: Columns, standard: str) -> AgeGroups:
    """The finest groups that every input allows. No input may stop short of the ages to cover."""
    start, end = _span(builder, columns)
    span = age_label(start, end - start)
    groupings = {name: array.groups for name, array in columns.items()}
    if standard in STANDARDS:
        groupings[standard] = AgeGroups(STANDARDS[standard].ages, OPEN)
    for name, own in groupings.items():
        if start not in own.edges or end not in own.edges:
            cause = tr("its groups, {first} to {last}, do not make up the ages {span}.")
            cause = cause.format(first=own.labels[0], last=own.labels[-1], span=span)
            remedy = Remedy(tr("Give those ages, or choose ages that every input has."), AGES.option("40-74"))
            raise InputError(cause, name, remedies=[remedy])
    top = OpenGroup(builder)
    groups = AgeGroups.from_edges([edge for edge in CommonAges.of(groupings).edges if start <= edge <= end])
    divisors = [REFERENCE_POPULATION] if standard == NONE else ["population", REFERENCE_POPULATION]
    people = [columns[name].between(start, end) for name in divisors if name in columns]
    groups = top.for_counts(top.as_set(groups) if end == OPEN else groups, people=people)
    if len(groups) < 2:
        cause = tr("the inputs allow only the one group {span}, so there is nothing to standardise.")
        raise InputError(cause.format(span=span))
    return groups
