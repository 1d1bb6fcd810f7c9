"""The prevalence of a condition, as a share or as counts, beside a life table or the nation's figures."""

from __future__ import annotations

import re
from collections.abc import Sequence

from seimei.engine import confidence
from seimei.engine.intervals import OPEN
from seimei.errors import InputError, Option, Remedy
from seimei.inputs.adjustments.common_ages import CommonAges
from seimei.inputs.adjustments.open_group import OpenGroup
from seimei.inputs.adjustments.reference import REFERENCE
from seimei.inputs.count_reader import CountReader
from seimei.inputs.counts import add_counts
from seimei.inputs.labelled_array import LabelledArray
from seimei.inputs.recipe_builder import RecipeBuilder
from seimei.labels.ages import AgeGroups
from seimei.labels.spelling import squeezed
from seimei.model.axes import Key
from seimei.model.scope import WHOLE, Scope
from seimei.model.settings import Setting
from seimei.templates.healthy_life.facts import (
    HIGHEST_CARE_LEVEL,
    INSURED_FROM,
    SHARE_AGES,
    WHOLE_AGES,
    HealthFacts,
)
from seimei.templates.shared import calibrated_table as calibration
from seimei.templates.shared.confidence import LEVEL
from seimei.templates.shared.life_table.facts import LifeTableFacts
from seimei.templates.shared.weighted import inputs as weighted
from seimei.text import tr

NEEDS = tr(
    "age; prevalence, or unhealthy and sample_size, or certified by care_level; and {needs}. For standard "
    "errors, sample_size",
    needs=weighted.NEEDS,
)
_FORMS = {"prevalence": ("prevalence",), "counts": ("unhealthy", "sample_size"), "care": ("certified",)}
CONDITION = Setting(
    "condition",
    tr("Which columns give the prevalence. Default: the first that the files have"),
    tuple(_FORMS),
)
CARE_LEVEL = Setting(
    "care_level", tr("The lowest care level that counts as unhealthy. Default 2"), number=True
)
VARIANCE = Setting(
    "variance",
    tr("total adds the life table's variance, and needs deaths. Default: total if all comes from counts"),
    ("prevalence", "total"),
)
SETTINGS = (
    *(VARIANCE, LEVEL, *weighted.SETTINGS, CONDITION, CARE_LEVEL),
    REFERENCE._replace(
        help=tr("The area in the files, such as the nation, on which the table is calibrated")
    ),
)
_NATIONAL = (*calibration.REFERENCE_COUNTS, *calibration.REFERENCE_TABLE)
KINDS = {
    **weighted.KINDS,
    "population": tr("Mortality"),
    **dict.fromkeys(("prevalence", "sample_size", "unhealthy", "certified"), tr("Prevalence")),
    **dict.fromkeys(_NATIONAL, calibration.NATION),
}


def take(builder: RecipeBuilder) -> None:
    condition = builder.choose(_FORMS, CONDITION.name)
    is_counted = condition != "prevalence"
    is_calibrated = REFERENCE.name in builder.settings or (is_counted and any(map(builder.has, _NATIONAL)))
    own, reference = calibration.own_and_reference(builder) if is_calibrated else (WHOLE, None)
    # A file that has the area's prevalence alone need not name the area.
    scope = Scope(prefer={key: (value,) for key, value in own.where.items()})
    reader = CountReader(builder, "deaths", own) if is_calibrated else weighted.settle_period(builder)
    facts = HealthFacts(
        condition=condition,
        care_level=_care_level(builder, condition),
        calibrated=is_calibrated,
        variance="total" if is_calibrated or (is_counted and reader) else "prevalence",
    )
    builder.record(facts)

    def take_table() -> AgeGroups:
        if not (reader and is_calibrated):
            return weighted.take_table(builder)
        return calibration.take_calibrated(
            reader, reference, calibration.USUAL_LAST_AGE if is_counted else None
        )

    if is_counted:
        table = take_table()
        shares = reader.for_scope(scope) if reader else CountReader(builder, _FORMS[condition][0], scope)
        _take_level_and_deaths(builder, _take_counts(shares, facts, table), "age")
    else:
        prevalence = weighted.to_the_end(builder, builder.read("prevalence", scope))
        _take_prevalence(builder, weighted.within_table(builder, prevalence, take_table()), scope)


def _take_prevalence(builder: RecipeBuilder, prevalence: LabelledArray, scope: Scope) -> None:
    bounds = prevalence.groups.bounds
    weighted.settle_groups(builder, bounds)
    ages = builder.axis_like("age", prevalence.keys[0])
    builder.add("prevalence", prevalence, [ages])
    if not (builder.files.blank or builder.has("sample_size", scope)):
        cause = tr("it serves the standard errors, which need a sample_size column.")
        builder.refuse_settings([VARIANCE.name, LEVEL.name], cause)
        return
    surveyed = _fitting(builder, builder.read("sample_size", scope), bounds)
    surveyed = surveyed.part(surveyed.groups.bounds.index(bounds[0]), len(surveyed.groups))
    if len(surveyed.groups) > len(prevalence.groups):
        remedy = Remedy(tr("Give one size for each group of prevalence."))
        raise InputError(tr("it has more age groups than prevalence."), surveyed.column, remedies=[remedy])
    builder.add("sample_size", surveyed, [ages])
    _take_level_and_deaths(builder, bounds, ages)


def _take_level_and_deaths(builder: RecipeBuilder, bounds: Sequence[float], axis: str) -> None:
    builder.add_setting(LEVEL.name, confidence.LEVEL)
    if builder.settings.get(VARIANCE.name) == "total" and not LifeTableFacts.of(builder).from_counts:
        deaths = _fitting(builder, CountReader(builder, "deaths").events("deaths"), bounds)
        add_counts(builder, "deaths", deaths.between(bounds[0]), axis)


def _fitting(builder: RecipeBuilder, counts: LabelledArray, bounds: Sequence[float]) -> LabelledArray:
    """The counts with their last group open. They are refused unless they make up the prevalence's groups."""
    if odd := [bound for bound in bounds if bound not in counts.groups.bounds]:
        cause = tr("it has no group that starts at {age:g}, as prevalence has.", age=odd[0])
        raise InputError(cause, counts.column)
    return weighted.to_the_end(builder, counts)


def _care_level(builder: RecipeBuilder, condition: str) -> int:
    if condition != "care":
        builder.refuse_settings(
            [CARE_LEVEL.name], tr("it applies to counts of certified people by care level.")
        )
        return 0
    level = float(builder.settings.get(CARE_LEVEL.name, 2))
    if level not in range(1, HIGHEST_CARE_LEVEL + 1):
        raise InputError(tr("give a care level from 1 to 5."), CARE_LEVEL.flag)
    return int(level)


def _care_label(reader: CountReader, level: int) -> Key:
    """What the files call a level of care. The two levels of support are never counted."""
    files, usual = reader.builder.files, f"care {level}"
    for label in (
        [usual] if files.blank else files.distinct("care_level", "certified", prefer=reader.scope.prefer)
    ):
        if re.fullmatch(f"(?:要介護|care(?:level)?){level}", squeezed(label)):
            return label
    advice = tr("Give each level. Or, if the counts are already those of the unhealthy, say so.")
    cause = tr("no care_level is care {level}.", level=level)
    raise InputError(
        cause, "certified", remedies=[Remedy(advice, Option("--column", "unhealthy", "HEADING"))]
    )


def _read_counts(reader: CountReader, facts: HealthFacts) -> tuple[dict[str, LabelledArray], LabelledArray]:
    """The numerator's parts and the denominator, all as they were counted."""
    builder, parts = reader.builder, {}
    denominator = "sample_size" if builder.files.blank or reader.has("sample_size") else "population"
    for name, level in facts.parts.items():
        where = {"care_level": _care_label(reader, level)} if level else {}
        part, whole = reader.part_and_whole(_FORMS[facts.condition][0], denominator, of_part=where)
        parts[name] = weighted.to_the_end(builder, part)
    if denominator == "population":
        builder.note(tr("The denominator of the prevalence is the population, as counted."))
    [whole] = OpenGroup(builder).without_empty_top([whole])
    return parts, OpenGroup(builder).opened(whole, whatever_last_age=denominator != "population")


def _take_counts(reader: CountReader, facts: HealthFacts, table: AgeGroups) -> Sequence[float]:
    """Add the counts. Returns the groups of the healthy table: the denominator's, as far as they can be."""
    builder, (parts, whole) = reader.builder, _read_counts(reader, facts)
    finest = OpenGroup(builder).for_counts(
        CommonAges.of({"lx": table, whole.column: whole.groups}), people=[whole]
    )
    shares = CommonAges.of({whole.column: finest} | {name: part.groups for name, part in parts.items()})
    first = shares.bounds[0]
    starts_at_birth = facts.condition == "care" and table.bounds[0] < first <= INSURED_FROM
    counted = tuple(
        age for age in finest.bounds if age <= shares.bounds[-1] and (starts_at_birth or age >= first)
    )
    bounds = (*(age for age in table.bounds if starts_at_birth and age < counted[0]), *counted)
    if starts_at_birth:
        builder.note(tr("Nobody under {age:g} is insured for care, so the prevalence there is 0.", age=first))
    spans = zip(shares.labels, shares.bounds, shares.edges[1:], strict=True)
    wide = [label for label, start, end in spans if any(start < age < end for age in counted)]
    if wide:
        note = tr("The one prevalence of ages {ages} is used for each narrower group within it.")
        builder.note(note.format(ages=", ".join(wide)))
    weighted.settle_groups(builder, bounds)
    builder.axis(SHARE_AGES, shares.labels)
    builder.axis(WHOLE_AGES, AgeGroups(counted, OPEN).labels)
    for name, part in parts.items():
        add_counts(builder, name, part.between(first), SHARE_AGES, noted_as=part.column)
    add_counts(builder, "sample_size", whole.between(counted[0]), WHOLE_AGES)
    return bounds
